//! A compiler from Mathematica expressions to straight-line Rust.

mod error;
mod evaluate;
mod expressions;
#[doc(hidden)]
pub mod graph;
pub mod limits;
mod meaning;
mod progress;
#[doc(hidden)]
pub mod simplify;
mod syntax;

pub use error::{Error, Result};
pub use expressions::Expressions;
pub use graph::{Constant, Counts};
pub use meaning::Output;
pub use progress::Progress;
pub use simplify::Effort;
