//! The subcommands.

#[cfg(feature = "eval")]
pub mod eval;
pub mod expressions;
pub mod finite;
#[cfg(feature = "eval")]
mod full;
pub mod functions;
pub mod merge;
pub mod non_planar;

use std::fs;
use std::io::Write;
use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use waj_events::{Failure, Output};

/// Makes a file in one step, and its folder if need be.
fn write(path: &Path, text: &str) -> Result<(), Failure> {
    let folder = path.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder)
        .map_err(|error| Failure::Input(format!("{}: {error}", folder.display())))?;
    Output::new(path, &[])?.write(|file| Ok(file.write_all(text.as_bytes())?))
}

/// Takes the name of one of `choices`.
fn one_of<T: ToString + Copy + Send + Sync + 'static>(
    choices: Vec<T>,
) -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(choices.iter().map(|choice| &*choice.to_string().leak()));
    names.map(move |name| {
        let choice = choices.iter().find(|choice| choice.to_string() == name);
        *choice.expect("only these names pass")
    })
}
