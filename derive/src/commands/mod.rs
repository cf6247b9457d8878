//! The subcommands.

pub mod functions;
