//! `waj-derive eval --colour full`.

use std::error::Error;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use waj_derive::full::{Amplitudes, Structure};
use waj_derive::oracle::{FullColour, Remainders, Task, Vertex};
use waj_events::{Block, Cause, Entry, Input, Legs, Mu, Output, Page, Run, Settings, Shard};
use waj_process::{Channel, Colour, setting};

/// A point takes seconds, so each is a block of its own. It is part of the format of the shards.
const BLOCK: usize = 1;

const DIGITS: f64 = 10.0;

#[derive(clap::Args)]
#[command(next_help_heading = "With --colour full")]
pub struct Options {
    /// The renormalisation scale, as `waj eval` takes it; repeat it for more scales from the same evaluation [default: 1]
    #[arg(
        long,
        value_name = "GEV",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    mu: Vec<Mu>,

    /// The estimated digits to reach, up to 14 [default: 10]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    digits: Option<f64>,

    /// The order of a point's rows, as `waj eval` takes it
    #[arg(long, value_name = "A,B,...", requires = "points")]
    legs: Option<Legs>,

    /// Write the results to this file, gzipped if it ends in .gz; the same command resumes an interrupted run
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// Do only share I of N of the input, for `waj-derive merge` to join with the others
    #[arg(long, value_name = "I/N", requires = "out")]
    shard: Option<Shard>,

    /// A folder in which the learnt reductions are kept for the next run
    #[arg(long, value_name = "DIR")]
    reductions: Option<PathBuf>,

    /// Check the options and the start of the input, and evaluate nothing
    #[arg(long)]
    dry_run: bool,
}

impl Options {
    /// The name of one that was given.
    pub fn first_given(&self) -> Option<&'static str> {
        let all = [
            ("--mu", !self.mu.is_empty()),
            ("--digits", self.digits.is_some()),
            ("--legs", self.legs.is_some()),
            ("--out", self.out.is_some()),
            ("--reductions", self.reductions.is_some()),
            ("--dry-run", self.dry_run),
        ];
        all.into_iter()
            .find_map(|(name, is_given)| is_given.then_some(name))
    }
}

struct Job<'a> {
    evaluator: FullColour,
    /// With their keys. The tree is first.
    terms: Vec<(Structure, &'static str)>,
    channels: &'a [Channel],
    scales: Vec<Mu>,
    vertex: Vertex,
    digits: f64,
}

pub fn run(
    points: Option<&Path>,
    channels: &[Channel],
    loops: u8,
    vertex: Vertex,
    options: &Options,
) -> Result<(), Box<dyn Error>> {
    let digits = setting::check("digits", options.digits.unwrap_or(DIGITS), 0.0..=14.0)?;
    let scales = if options.mu.is_empty() {
        vec!["1".parse()?]
    } else {
        options.mu.clone()
    };
    let input = Input::open(points, BLOCK, options.legs)?;
    if !input.has_events() {
        scales.iter().try_for_each(|mu| mu.check_for_points())?;
    } else if !channels.is_empty() {
        return Err("--channel is for points: each event is evaluated in its own channel".into());
    }
    let settings = Settings::new("derive eval")
        .with("colour", ["full"])
        .with("loops", [loops])
        .with("mu", &scales)
        .with("digits", [digits])
        .with("channel", channels)
        .with("legs", options.legs)
        .with("dkappa", [vertex.dkappa])
        .with("lambda", [vertex.lambda]);
    let inputs = Vec::from_iter(points.map(Path::to_path_buf));
    let run = Run {
        settings,
        out: options
            .out
            .as_ref()
            .map(|path| Output::new(path, &inputs))
            .transpose()?,
        shard: options.shard,
        threads: NonZeroUsize::new(rayon::current_num_threads()).unwrap_or(NonZeroUsize::MIN),
        reweighter: None,
    };
    if options.dry_run {
        return Ok(());
    }

    let known = Colour::Best
        .terms()
        .iter()
        .map(|&term| (Structure::of(term), term.key()));
    let terms = Vec::from_iter(
        known
            .chain(Structure::NEW)
            .filter(|term| term.0.loops <= loops),
    );
    let structures = Vec::from_iter(terms.iter().map(|term| term.0));
    eprintln!("building the diagrams and their reductions");
    let evaluator =
        FullColour::new(Amplitudes::new(&structures, options.reductions.as_deref())?.into());
    let channels = if channels.is_empty() {
        &Channel::ALL
    } else {
        channels
    };
    let job = Job {
        evaluator,
        terms,
        channels,
        scales,
        vertex,
        digits,
    };
    Ok(run.write(input, &mut io::stdout(), |block| job.page(block))?)
}

impl Job<'_> {
    fn page(&self, block: &Block) -> io::Result<Page> {
        let mut results = Vec::new();
        let entries = block.entries_with(|entry, _| {
            let scales = self.scales.iter().map(|mu| mu.gev(entry));
            let scales: Vec<f64> = scales
                .collect::<Result<_, _>>()
                .map_err(|cause| Cause::Setting.fault(cause))?;
            let channels = entry
                .event
                .map_or(self.channels.into(), |event| vec![event.channel]);
            let task = Task {
                point: &entry.point,
                channels: &channels,
                vertex: self.vertex,
                scales: &scales,
                digits: self.digits,
            };
            let remainders = self
                .evaluator
                .evaluate(task)
                .map_err(|error| Cause::Momenta.fault(error.to_string()))?;
            results.push((channels, scales, remainders));
            Ok(())
        });
        let mut page = Page::new(block, &entries);
        for (entry, (channels, scales, remainders)) in entries.iter().flatten().zip(results) {
            for (channel, remainders) in channels.into_iter().zip(remainders) {
                if remainders.digits < self.digits {
                    page.flag(entry, channel, "the widest arithmetic");
                }
                for scale in scales.iter().copied().enumerate() {
                    writeln!(
                        page.text,
                        "{}",
                        self.line(entry, channel, scale, &remainders)
                    )?;
                }
            }
        }
        Ok(page)
    }

    /// The keys of `waj eval --json`, and those of the new terms.
    fn line(
        &self,
        entry: &Entry,
        channel: Channel,
        (scale, gev): (usize, f64),
        remainders: &Remainders,
    ) -> Value {
        let mut line = json!({"point": entry.number, "channel": channel.name()});
        if !matches!(self.scales[..], [mu] if mu.fixed().is_some()) {
            line["mu"] = gev.into();
        }
        let h0 = remainders.product(scale, 0, 0);
        line["h0"] = h0.into();
        for (place, (structure, key)) in self.terms.iter().enumerate().skip(1) {
            line[format!("h{}", structure.loops)][key] =
                (remainders.product(scale, 0, place) / h0).into();
        }
        let Vertex { dkappa, lambda } = self.vertex;
        if dkappa != 0.0 || lambda != 0.0 {
            (line["dkappa"], line["lambda"]) = (dkappa.into(), lambda.into());
        }
        if let Some(event) = entry.event {
            line["weight"] = event.weight.into();
        }
        line["digits"] = ((10.0 * remainders.digits).floor() / 10.0).into();
        if remainders.digits < self.digits {
            line["flagged"] = true.into();
        }
        line
    }
}
