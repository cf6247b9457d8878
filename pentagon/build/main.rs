//! Turns the Mathematica files in `data/` into the tables that `src/tables.rs` describes.

mod alphabet;
mod files;
mod functions;
mod polynomial;
mod source;

use std::path::Path;
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn write_tables() -> Result<()> {
    let alphabet = alphabet::Alphabet::read()?;
    let functions = functions::Functions::read(&alphabet)?;
    let mut source = source::Source::default();
    alphabet.write(&functions.letters(), &mut source);
    functions.write(&mut source)?;
    Ok(std::fs::write(
        Path::new(&std::env::var("OUT_DIR")?).join("tables.rs"),
        source.finish(),
    )?)
}

fn main() -> ExitCode {
    match write_tables() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
