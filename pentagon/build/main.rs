//! Turns the Mathematica files in `data/` into the tables that `src/tables.rs` describes.

mod alphabet;
mod basis;
mod circuit;
mod files;
mod finite;
mod form;
mod functions;
mod monomials;
mod series;
mod source;
mod vector;

use std::path::Path;
use std::process::ExitCode;

/// Variables are numbered by their place in a list of names.
type Polynomial = waj_codegen::polynomial::Polynomial<usize>;

/// Variables in increasing order, each as often as its power.
type Monomial = Vec<usize>;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn write_tables() -> Result<()> {
    let alphabet = alphabet::Alphabet::read()?;
    let functions = functions::Functions::read(&alphabet)?;
    let mut source = source::Source::default();
    functions.write(&alphabet, &mut source)?;
    series::write(&mut source);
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
