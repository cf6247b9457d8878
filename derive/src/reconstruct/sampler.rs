//! Evaluates a black box on all cores, in rounds that can be stored, resumed and shared out.
//!
//! The reconstruction is deterministic, so a second run asks for the same rounds, and resuming is replaying it from
//! the stored samples. A round is known by a hash of its points, its columns and the box's values at a fixed point,
//! so samples of another box, or of an older version of it, are never taken for its own.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use rayon::prelude::*;
use waj_numerics::prime::{Fp, Prime};

use super::store::{Round, Shard, blame, digest};
use super::{BlackBox, Error};
use crate::brackets::Spinors;

/// The points that a black box gets in one call.
const BATCH: usize = 8;

/// How often progress is reported when standard error is not a terminal.
const LOG_INTERVAL: Duration = Duration::from_secs(30);

/// Which samples a run takes itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Share {
    /// All that are not stored.
    #[default]
    All,
    /// Those of one shard in the first large round that is incomplete; then the run stops.
    Shard(Shard),
    /// None of a large round: they must all be stored.
    Merge,
}

/// How to sample.
#[derive(Clone, Debug)]
pub struct Sampling {
    /// Where samples are kept, if anywhere.
    pub directory: Option<PathBuf>,
    /// Which of them this run takes.
    pub share: Share,
    /// The least size of a round that is shared out. Every shard takes the smaller rounds whole.
    pub large_round: usize,
    /// Whether residues are taken before the fit, where that takes fewer samples.
    pub residues: bool,
    /// Whether to show progress on standard error.
    pub progress: bool,
}

impl Default for Sampling {
    fn default() -> Self {
        Self {
            directory: None,
            share: Share::All,
            large_round: 1000,
            residues: false,
            progress: false,
        }
    }
}

/// A black box with the means to sample it.
pub struct Sampler<'a> {
    pub(super) source: &'a dyn BlackBox,
    pub(super) sampling: &'a Sampling,
    fingerprint: u64,
    requested: AtomicUsize,
}

impl<'a> Sampler<'a> {
    /// Prepares to sample `source`.
    pub fn new(source: &'a dyn BlackBox, sampling: &'a Sampling) -> Result<Self, Error> {
        let mut fingerprint = 0;
        if let Some(directory) = &sampling.directory {
            std::fs::create_dir_all(directory).map_err(Error::io(directory))?;
            let values = source
                .evaluate(&Spinors::generic(Prime::nth(0), "fingerprint", 1))
                .map_err(Error::Sample)?;
            fingerprint = digest(values.iter().flatten().map(|value| value.value()));
        }
        Ok(Self {
            source,
            sampling,
            fingerprint,
            requested: AtomicUsize::new(0),
        })
    }

    /// How many samples have been used so far, stored ones included.
    pub fn samples(&self) -> usize {
        self.requested.load(Ordering::Relaxed)
    }

    /// The columns of all outputs.
    pub(super) fn columns(&self) -> Vec<usize> {
        (0..self.source.sectors() * self.source.outputs()).collect()
    }

    /// The residues of the outputs `columns` at each of the `points`.
    pub(super) fn sample(
        &self,
        stage: &str,
        points: &[Spinors],
        columns: &[usize],
    ) -> Result<Vec<Vec<u64>>, Error> {
        self.requested.fetch_add(points.len(), Ordering::Relaxed);
        let mut samples = vec![None; points.len()];
        let round = self.sampling.directory.as_deref().map(|directory| Round {
            directory,
            key: self.key(points, columns),
            columns: columns.len(),
        });
        let found = round
            .as_ref()
            .map(|round| round.load(&mut samples))
            .transpose()?
            .unwrap_or_default();
        let mut missing: Vec<usize> = (0..points.len())
            .filter(|&index| samples[index].is_none())
            .collect();
        let shard = match self.sampling.share {
            _ if points.len() < self.sampling.large_round => Shard::WHOLE,
            Share::Merge if !missing.is_empty() => {
                let (stage, shards) = (stage.into(), blame(&found, &missing));
                return Err(Error::Incomplete {
                    stage,
                    missing: missing.len(),
                    total: points.len(),
                    shards,
                });
            }
            Share::Shard(shard) => shard,
            Share::All | Share::Merge => Shard::WHOLE,
        };
        missing.retain(|&index| shard.owns(index));
        // Shards may share a directory, so each keeps its own copy of the rounds that all of them take.
        let file = if let Share::Shard(own) = self.sampling.share {
            own
        } else {
            shard
        };
        let writer = round
            .filter(|_| !missing.is_empty())
            .map(|round| round.writer(file))
            .transpose()?;
        let progress = Progress::new(stage, missing.len(), self.sampling.progress);
        let state = Mutex::new((samples, writer, progress));
        missing.par_chunks(BATCH).try_for_each(|indices| {
            let rows = self.evaluate(
                &indices
                    .iter()
                    .map(|&index| points[index])
                    .collect::<Vec<_>>(),
            )?;
            let (samples, writer, progress) =
                &mut *state.lock().unwrap_or_else(PoisonError::into_inner);
            for (&index, row) in indices.iter().zip(rows) {
                let values: Vec<u64> = columns.iter().map(|&column| row[column].value()).collect();
                writer
                    .as_mut()
                    .map(|writer| writer.append(index, &values))
                    .transpose()?;
                samples[index] = Some(values);
            }
            progress.advance(indices.len());
            Ok(())
        })?;
        let (samples, ..) = state.into_inner().unwrap_or_else(PoisonError::into_inner);
        samples
            .into_iter()
            .collect::<Option<_>>()
            .ok_or_else(|| Error::ShardDone(stage.into()))
    }

    fn evaluate(&self, points: &[Spinors]) -> Result<Vec<Vec<Fp>>, Error> {
        let rows = self.source.evaluate(points).map_err(Error::Sample)?;
        let outputs = self.source.sectors() * self.source.outputs();
        if rows.len() != points.len() || rows.iter().any(|row| row.len() != outputs) {
            return Err(Error::Sample(
                "the black box gave the wrong number of values".into(),
            ));
        }
        Ok(rows)
    }

    fn key(&self, points: &[Spinors], columns: &[usize]) -> u64 {
        // Format 1 takes the components in the order in which they are drawn.
        let components = points
            .iter()
            .flat_map(|point| [point.lambda, point.lambda_tilde.map(|[x, y]| [y, x])])
            .flatten()
            .flatten();
        let words = components.flat_map(|x| [x.value(), x.prime().modulus()]);
        digest(
            words
                .chain(columns.iter().map(|&column| column as u64))
                .chain([self.fingerprint]),
        )
    }
}

/// A bar on a terminal, and a line now and then in a log.
struct Progress {
    bar: ProgressBar,
    last_line: Option<Instant>,
}

impl Progress {
    fn new(stage: &str, total: usize, shown: bool) -> Self {
        let bar = if shown {
            ProgressBar::no_length()
        } else {
            ProgressBar::hidden()
        };
        bar.set_length(total as u64);
        if let Ok(style) =
            ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len} samples, {eta} left")
        {
            bar.set_style(style);
        }
        let last_line = (shown && !std::io::stderr().is_terminal()).then(Instant::now);
        Self {
            bar: bar.with_message(stage.to_owned()),
            last_line,
        }
    }

    fn advance(&mut self, samples: usize) {
        self.bar.inc(samples as u64);
        if self
            .last_line
            .is_some_and(|time| time.elapsed() > LOG_INTERVAL)
        {
            let (bar, total) = (&self.bar, self.bar.length().unwrap_or(0));
            eprintln!(
                "{}: {}/{total} samples, {} left",
                bar.message(),
                bar.position(),
                HumanDuration(bar.eta())
            );
            self.last_line = Some(Instant::now());
        }
    }
}
