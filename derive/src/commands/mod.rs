//! The subcommands.

#[cfg(feature = "eval")]
pub mod eval;
pub mod expressions;
pub mod functions;
