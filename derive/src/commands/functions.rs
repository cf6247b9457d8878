//! `waj-derive functions`.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

/// Derive the pure integrals' equations, boundary values and special functions
#[derive(clap::Args)]
pub struct Arguments {
    /// The folder to write to
    #[arg(long, value_name = "DIR", default_value = "expressions/functions")]
    output: PathBuf,
}

pub fn run(arguments: Arguments) -> Result<(), Box<dyn Error>> {
    let failure = |path: &Path, error| format!("cannot write {}: {error}", path.display());
    let folder = arguments.output;
    fs::create_dir_all(&folder).map_err(|error| failure(&folder, error))?;
    for (name, text) in waj_derive::functions::derive(|stage| eprintln!("{stage}"))? {
        let path = folder.join(name);
        let draft = path.with_extension("m.partial");
        let written = fs::write(&draft, text).and_then(|()| fs::rename(&draft, &path));
        written.map_err(|error| failure(&path, error))?;
    }
    Ok(())
}
