//! Why a reconstruction stops.

use std::path::PathBuf;

/// Why a reconstruction stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The black box failed.
    #[error("a sample failed: {0}")]
    Sample(String),
    /// A file could not be read or written.
    #[error("{}: {source}", path.display())]
    Io {
        /// The file.
        path: PathBuf,
        /// The cause.
        source: std::io::Error,
    },
    /// A file of samples cannot be used.
    #[error("{}: {reason}", path.display())]
    Samples {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        reason: String,
    },
    /// This shard has done its share of a round, and the rest is with other shards.
    #[error(
        "this shard of \"{0}\" is done: gather the files of all shards in one directory, then run again"
    )]
    ShardDone(String),
    /// A merge lacks samples.
    #[error("\"{stage}\" lacks {missing} of {total} samples: {shards}")]
    Incomplete {
        /// The round of sampling.
        stage: String,
        /// How many samples are absent.
        missing: usize,
        /// How many there should be.
        total: usize,
        /// Which shards they belong to.
        shards: String,
    },
    /// A coefficient is not of the form that the method assumes.
    #[error("{output} {reason}")]
    Form {
        /// The coefficient.
        output: String,
        /// What it does.
        reason: &'static str,
    },
    /// A random point met a pole, which happens about once in 10¹³ points.
    #[error("a random point is degenerate")]
    Degenerate,
    /// The result differs from the black box at fresh points.
    #[error("{0} failed the check at fresh points over a fresh prime")]
    Check(String),
}

impl Error {
    pub(crate) fn io(path: impl Into<PathBuf>) -> impl FnOnce(std::io::Error) -> Self {
        |source| Self::Io {
            path: path.into(),
            source,
        }
    }
}
