//! The subcommands.

pub mod expressions;
pub mod functions;
