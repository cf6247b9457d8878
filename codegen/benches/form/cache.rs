//! Keeps the measurements of FORM and gcc, which take minutes, so that an interrupted run resumes.

use std::path::Path;
use std::{fs, io};

/// The figures in `folder/name.tsv`, measured and stored first if that file is not there.
pub fn cached<const N: usize>(
    folder: &Path,
    name: &str,
    measure: impl FnOnce() -> io::Result<[f64; N]>,
) -> io::Result<[f64; N]> {
    let path = folder.join(format!("{name}.tsv"));
    let stored = fs::read_to_string(&path).unwrap_or_default();
    let stored: Vec<f64> = stored.split_whitespace().flat_map(str::parse).collect();
    if let Ok(figures) = stored.try_into() {
        return Ok(figures);
    }
    let figures = measure()?;
    fs::write(path, figures.map(|figure| figure.to_string()).join("\t"))?;
    Ok(figures)
}
