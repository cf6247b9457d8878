//! `waj-derive finite`.

use std::error::Error;
use std::path::PathBuf;

use waj_derive::{functions, masters};

/// Find the combinations of the special functions that the finite remainders are made of
#[derive(clap::Args)]
pub struct Arguments {
    /// The directory of the amplitude files
    #[arg(long, value_name = "DIR", default_value = "expressions/amplitudes")]
    amplitudes: PathBuf,

    /// The folder to write finite.m to
    #[arg(long, value_name = "DIR", default_value = "expressions/functions")]
    output: PathBuf,

    /// Those of the non-planar terms. Writes ../non-planar/finite.m beside the amplitudes, and their files in its functions
    #[arg(long, conflicts_with = "output")]
    non_planar: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Box<dyn Error>> {
    if arguments.non_planar {
        let files = masters::finite::derive(&arguments.amplitudes)?;
        return Ok((files.iter()).try_for_each(|(path, text)| super::write(path, text))?);
    }
    let text = functions::finite::derive(&arguments.amplitudes)?;
    Ok(super::write(&arguments.output.join("finite.m"), &text)?)
}
