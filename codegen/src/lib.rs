//! A compiler from Mathematica expressions to straight-line Rust.

#[doc(hidden)]
pub mod graph;
mod progress;
#[doc(hidden)]
pub mod simplify;

pub use graph::{Constant, Counts};
pub use progress::Progress;
pub use simplify::Effort;
