//! `waj-derive finite`.

use std::error::Error;
use std::path::PathBuf;

/// Find the combinations of the special functions that the finite remainders are made of
#[derive(clap::Args)]
pub struct Arguments {
    /// The directory of the amplitude files
    #[arg(long, value_name = "DIR", default_value = "expressions/amplitudes")]
    amplitudes: PathBuf,

    /// The folder to write finite.m to
    #[arg(long, value_name = "DIR", default_value = "expressions/functions")]
    output: PathBuf,
}

pub fn run(arguments: &Arguments) -> Result<(), Box<dyn Error>> {
    let text = waj_derive::functions::finite::derive(&arguments.amplitudes)?;
    Ok(super::write(&arguments.output.join("finite.m"), &text)?)
}
