//! `waj-derive merge`.

use std::error::Error;
use std::io;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use waj_events::Output;

/// Join the shards of `waj-derive eval --colour full`
#[derive(clap::Args)]
pub struct Arguments {
    /// The files that the runs with --shard wrote, in any order
    #[arg(required = true)]
    shards: Vec<PathBuf>,

    /// Write the results to this file, gzipped if it ends in .gz
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn run(Arguments { shards, out }: &Arguments) -> Result<(), Box<dyn Error>> {
    let output = out
        .as_ref()
        .map(|path| Output::new(path, shards))
        .transpose()?;
    Ok(waj_events::merge(
        shards,
        output,
        None,
        NonZeroUsize::MIN,
        &mut io::stdout(),
    )?)
}
