//! `waj merge`: the output of one run, from its shards.

use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::output::Output;
use super::page::{Page, Tally};
use super::progress::Progress;
use super::shards::Shards;
use super::{Threads, ordered};
use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Arguments {
    /// The files that the runs with --shard wrote, in any order
    #[arg(required = true)]
    shards: Vec<PathBuf>,
    /// Write the results to this file, gzipped if it ends in .gz
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
}

pub fn run(arguments: &Arguments, out: &mut (impl Write + Send)) -> Result<(), Failure> {
    let (shards, threads) = (Shards::open(&arguments.shards)?, arguments.threads.count());
    let tally = match &arguments.out {
        Some(path) => to_file(
            shards,
            &Output::new(path, &arguments.shards)?,
            threads,
            |_| {},
        )?,
        None => {
            let progress = if io::stdout().is_terminal() {
                Progress::hidden()
            } else {
                Progress::new(Some(shards.pages()))
            };
            copy(shards, out, progress, threads, Ok)?
        }
    };
    tally.conclude()
}

/// Writes the pages to a file, each after `edit`.
pub(super) fn to_file(
    shards: Shards<'_>,
    output: &Output,
    threads: NonZeroUsize,
    edit: impl Fn(&mut Page) + Sync,
) -> Result<Tally, Failure> {
    let progress = Progress::new(Some(shards.pages()));
    let encode = |mut page: Page| {
        edit(&mut page);
        Ok(Page {
            text: output.encode(page.text)?,
            ..page
        })
    };
    output.write(|file| copy(shards, file, progress, threads, encode))
}

fn copy(
    mut shards: Shards<'_>,
    out: &mut (impl Write + Send),
    mut progress: Progress,
    threads: NonZeroUsize,
    encode: impl Fn(Page) -> Result<Page, Failure> + Sync,
) -> Result<Tally, Failure> {
    let mut pages = 0;
    let deliver = |page: Page| {
        out.write_all(&page.text).and_then(|()| out.flush())?;
        pages += 1;
        progress.pass(&page, pages);
        Ok(())
    };
    ordered::map(threads, || shards.next_page(), encode, deliver)?;
    Ok(progress.finish())
}
