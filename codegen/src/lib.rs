//! A compiler from Mathematica expressions to straight-line Rust.
