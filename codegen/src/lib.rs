//! A compiler from Mathematica expressions to straight-line Rust.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod emit;
mod error;
mod evaluate;
mod expressions;
mod generator;
#[doc(hidden)]
pub mod graph;
mod kernel;
pub mod limits;
mod meaning;
mod program;
mod progress;
#[doc(hidden)]
pub mod simplify;
mod store;
mod syntax;

pub use error::{Error, Result};
pub use expressions::Expressions;
pub use generator::{Generator, compile};
pub use graph::{Constant, Counts};
pub use kernel::Summary;
pub use meaning::Output;
pub use program::Domain;
pub use progress::Progress;
pub use simplify::Effort;
