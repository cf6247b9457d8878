//! The planar one-mass pentagon functions through weight four.

mod one_loop;

pub use one_loop::{ONE_LOOP_FUNCTIONS, one_loop, triangle_root};
