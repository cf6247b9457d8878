//! Learnt reductions on disk. A file's name has a hash of all that its reduction depends on, so none is ever outdated.

use std::fs;
use std::hash::{Hash, Hasher};
use std::io::Write;
use std::path::Path;

use rustc_hash::FxHasher;

use crate::family::{Family, Integral};
use crate::ibp::{IbpError, Substitution};
use crate::masters::basis_text;

/// The start of a file. It changes with the form, and with the meaning of a reduction's inputs.
const HEADER: &[u8] = b"waj reduction 1\n";

/// Why there is no reduction.
#[derive(Debug, thiserror::Error)]
pub enum CacheError {
    /// It could not be learnt.
    #[error(transparent)]
    Reduction(#[from] IbpError),
    /// It could not be kept.
    #[error("cannot write to {0}: {1}")]
    Write(String, std::io::Error),
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = FxHasher::default();
    value.hash(&mut hasher);
    hasher.finish()
}

/// The reduction from the folder, or else from `learn`. A file that is damaged is made again.
pub(super) fn fetch(
    folder: Option<&Path>,
    family: &Family,
    targets: &[Integral],
    learn: &dyn Fn() -> Result<Substitution, IbpError>,
) -> Result<Substitution, CacheError> {
    let Some(folder) = folder else {
        return Ok(learn()?);
    };
    let key = hash((HEADER, family.lines(), targets, basis_text()));
    let path = folder.join(format!("{}-{key:016x}.reduction", family.name()));
    if let Some(known) = fs::read(&path).ok().and_then(|bytes| decode(key, &bytes)) {
        return Ok(known);
    }
    let refusal = |error| CacheError::Write(folder.display().to_string(), error);
    let mut file = fs::create_dir_all(folder)
        .and_then(|()| tempfile::NamedTempFile::new_in(folder))
        .map_err(refusal)?;
    let substitution = learn()?;
    file.write_all(&encode(key, &substitution))
        .map_err(refusal)?;
    file.persist(path)
        .map_err(|failure| refusal(failure.error))?;
    Ok(substitution)
}

fn encode(key: u64, substitution: &Substitution) -> Vec<u8> {
    let body = Vec::from_iter(
        substitution
            .to_words()
            .into_iter()
            .flat_map(u32::to_le_bytes),
    );
    [HEADER, &hash((key, &body)).to_le_bytes(), &body].concat()
}

fn decode(key: u64, bytes: &[u8]) -> Option<Substitution> {
    let (sum, body) = bytes.strip_prefix(HEADER)?.split_first_chunk()?;
    let mut words = body
        .as_chunks()
        .0
        .iter()
        .map(|&word| u32::from_le_bytes(word));
    (u64::from_le_bytes(*sum) == hash((key, body))).then(|| Substitution::from_words(&mut words))?
}
