//! Runs a command over an input of any length: on all cores, in input order, in constant memory.
//!
//! The input comes in blocks, and the command turns each block into a [`Page`] that depends on
//! nothing else. So the output is the same however the blocks are shared among threads, among
//! machines, or between a run and its resumption. Pages go straight to standard output, or into a
//! shard's file. A run with `--out` is shard 1 of 1, merged as soon as it is complete.

mod checkpoint;
pub mod merge;
pub mod ordered;
mod output;
mod page;
mod progress;
mod shard;
mod shards;

use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::{fmt, fs, slice, thread};

use waj::Term;

use self::checkpoint::Checkpoint;
pub use self::output::Output;
pub use self::page::{Page, say};
use self::progress::Progress;
use self::shard::{End, Mark, Shard, Start};
use self::shards::Shards;
use crate::failure::Failure;
use crate::input::{Block, Input};

/// Raised only by a release that corrects results, so that wrong pages are never joined with right ones. Any other
/// release resumes the runs of earlier ones: `tests/files/stored.rs` holds it to that.
const REVISION: u32 = 1;

/// The points of a block: enough to fill the SIMD lanes for the repeats too. It is part of the format of shards.
const BLOCK: usize = 256;

/// Where the points come from, and where and by whom the results are written.
#[derive(clap::Args)]
pub struct Stream {
    /// A file of points (six rows of `E px py pz` each) or of Les Houches events, plain or gzipped,
    /// or `-` [default: the benchmark point]
    points: Option<PathBuf>,
    /// Write the results to this file, gzipped if it ends in .gz; the same command resumes an
    /// interrupted run
    #[arg(long, value_name = "FILE", display_order = 100)]
    out: Option<PathBuf>,
    /// Do only share I of N of the input, for `waj merge` to join with the others
    #[arg(long, value_name = "I/N", requires = "out", display_order = 101)]
    shard: Option<Shard>,
    #[command(flatten)]
    threads: Threads,
}

/// A command's options, as `Debug` prints them, say which runs may be joined. These change no result.
impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any")
    }
}

#[derive(clap::Args)]
pub struct Threads {
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096), display_order = 102)]
    threads: Option<u16>,
}

impl Threads {
    pub fn count(&self) -> NonZeroUsize {
        let given = self
            .threads
            .and_then(|threads| NonZeroUsize::new(threads.into()));
        given
            .or_else(|| thread::available_parallelism().ok())
            .unwrap_or(NonZeroUsize::MIN)
    }
}

impl Stream {
    pub fn open(&self) -> Result<Input, Failure> {
        Ok(Input::open(self.points.as_deref(), BLOCK)?)
    }

    /// Writes the page of every block. `options` are all that the pages depend on but the input.
    pub fn run(
        &self,
        mut input: Input,
        options: &str,
        out: &mut (impl Write + Send),
        page: impl Fn(&Block) -> io::Result<Page> + Sync,
    ) -> Result<(), Failure> {
        let threads = self.threads.count();
        let shard = self.shard.unwrap_or(Shard::WHOLE);
        let work = |block: Block| Ok((mark(&block), block.position, page(&block)?));
        let Some(path) = &self.out else {
            let mut progress = if io::stdout().is_terminal() {
                Progress::hidden()
            } else {
                Progress::new(input.size())
            };
            let deliver = |(_, position, page): (Mark, u64, Page)| {
                out.write_all(&page.text).and_then(|()| out.flush())?;
                progress.pass(&page, position);
                Ok(())
            };
            ordered::map(threads, || next_block_of(shard, &mut input), work, deliver)?;
            return progress.finish().conclude();
        };

        let output = Output::new(path, self.points.as_slice())?;
        let (path, start) = (
            output.checkpoint(),
            Start {
                shard,
                settings: settings(options),
            },
        );
        let mut progress = Progress::new(input.size());
        let mut checkpoint = Checkpoint::open(&path, &start, &mut input, &mut progress)?;
        let deliver = |(mark, position, page)| {
            checkpoint
                .add(mark, &page)
                .map(|()| progress.pass(&page, position))
        };
        ordered::map(threads, || next_block_of(shard, &mut input), work, deliver)?;
        let ((blocks, input), tally) = (input.extent(), progress.finish());
        checkpoint.end(End { blocks, input })?;
        if self.shard.is_some() {
            checkpoint.sync()?;
            output.adopt(&path)?;
        } else {
            let shards = Shards::open(slice::from_ref(&path))?;
            merge::to_file(shards, &output, threads, |page| page.messages.clear())?;
            fs::remove_file(&path).map_err(output::at(&path))?;
        }
        tally.conclude()
    }
}

fn next_block_of(shard: Shard, input: &mut Input) -> Result<Option<Block>, Failure> {
    loop {
        match input.next_block()? {
            Some(block) if !shard.has(block.index) => {}
            block => return Ok(block),
        }
    }
}

fn mark(block: &Block) -> Mark {
    Mark {
        block: block.index,
        input: block.checksum,
    }
}

/// The build and the options, as items with commas between them.
fn settings(options: &str) -> String {
    let terms: Vec<_> = Term::ALL
        .iter()
        .filter(|term| term.is_compiled())
        .map(|term| term.name())
        .collect();
    let options = options.replace(" { ", ", ").replace(" }", "");
    format!(
        "revision: {REVISION}, terms: {}, {options}",
        terms.join(" ")
    )
}
