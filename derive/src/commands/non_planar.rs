//! `waj-derive non-planar`.

use std::error::Error;
use std::path::PathBuf;

use waj_derive::masters::{self, Stage};

/// Derive the pure basis, the equations and the constants of the non-planar integrals
#[derive(clap::Args)]
pub struct Arguments {
    /// The folder to write to
    #[arg(long, value_name = "DIR", default_value = "expressions/non-planar")]
    output: PathBuf,

    /// The first stage; the results of those before it are the committed ones
    #[arg(long, value_enum, default_value_t = Stage::Basis)]
    from: Stage,
}

pub fn run(arguments: &Arguments) -> Result<(), Box<dyn Error>> {
    let write = |name: &str, text: String| Ok(super::write(&arguments.output.join(name), &text)?);
    masters::derive(arguments.from, |news| eprintln!("{news}"), write)
}
