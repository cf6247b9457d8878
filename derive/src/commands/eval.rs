//! `waj-derive eval`: the amplitudes at physical points, from the diagrams.

use std::error::Error;
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Map, Value, json};
use waj_derive::oracle::{Evaluation, Oracle, Vertex};
use waj_process::{Channel, Colour, Helicity, Part, Term, setting};

use super::full;

/// A value of `--colour`.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Terms {
    /// Those of the paper, exactly, at mu = 1 GeV
    Leading,
    /// Also 1/Nc and nf/Nc
    Best,
    /// Every term, in wide floating point
    Full,
}

/// Evaluate points straight from the diagrams, with no use of the reconstructed coefficients
#[derive(clap::Args)]
pub struct Arguments {
    /// A file of points or of Les Houches events, or - for standard input [default: the benchmark point]
    points: Option<PathBuf>,

    /// A channel, such as u_dbar; may be repeated [default: all twelve]
    #[arg(long = "channel", value_name = "NAME")]
    channels: Vec<Channel>,

    /// The highest loop order
    #[arg(long, default_value_t = 2, value_parser = clap::value_parser!(u8).range(..=2))]
    loops: u8,

    /// The terms in the number of colours
    #[arg(long, value_enum, default_value_t = Terms::Leading)]
    colour: Terms,

    /// Only this loop term, such as 2.nf_inv_nc; may be repeated
    #[arg(long = "term", value_name = "TERM", value_parser = super::one_of(Colour::Best.terms()[1..].into()),
          conflicts_with_all = ["loops", "colour", "bare"])]
    terms: Vec<Term>,

    /// The anomalous WWgamma coupling kappa - 1
    #[arg(
        long,
        value_name = "X",
        default_value_t = 0.0,
        allow_negative_numbers = true
    )]
    dkappa: f64,

    /// The anomalous WWgamma coupling lambda
    #[arg(
        long,
        value_name = "X",
        default_value_t = 0.0,
        allow_negative_numbers = true
    )]
    lambda: f64,

    /// Print the bare sub-amplitudes over their trees, as `waj amplitudes --bare --json` does
    #[arg(long)]
    bare: bool,

    /// Accepted as `waj eval` accepts it: the output is always JSON lines
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    full: full::Options,
}

pub fn run(arguments: &Arguments) -> Result<(), Box<dyn Error>> {
    let channels = if arguments.channels.is_empty() {
        &Channel::ALL[..]
    } else {
        &arguments.channels
    };
    let vertex = Vertex {
        dkappa: setting::check("dkappa", arguments.dkappa, setting::ANOMALOUS)?,
        lambda: setting::check("lambda", arguments.lambda, setting::ANOMALOUS)?,
    };
    let colour = match arguments.colour {
        Terms::Full if arguments.bare => {
            return Err("--bare is not available with --colour full".into());
        }
        Terms::Full => {
            return full::run(
                arguments.points.as_deref(),
                &arguments.channels,
                arguments.loops,
                vertex,
                &arguments.full,
            );
        }
        Terms::Best => Colour::Best,
        Terms::Leading => Colour::Leading,
    };
    if let Some(option) = arguments.full.first_given() {
        return Err(format!("{option} needs --colour full").into());
    }
    let points = waj_events::points(arguments.points.as_deref())?;
    let terms = colour
        .terms()
        .iter()
        .copied()
        .filter(|term| (1..=arguments.loops).contains(&term.loops()));
    let terms: Vec<Term> = if arguments.terms.is_empty() {
        terms.collect()
    } else {
        arguments.terms.clone()
    };

    let progress = ProgressBar::no_length().with_message("learning the reductions");
    progress.set_style(ProgressStyle::with_template("{spinner} {elapsed} {msg}")?);
    progress.enable_steady_tick(Duration::from_millis(200));
    let oracle = Oracle::new(&terms, arguments.bare)?;
    progress.set_style(ProgressStyle::with_template(
        "{spinner} {elapsed} {msg} {wide_bar} {pos}/{len} amplitudes",
    )?);

    for (number, point) in points.iter().enumerate() {
        let stage = format!("point {number}, {} of {}", number + 1, points.len());
        if progress.is_hidden() {
            eprintln!("evaluating {stage}");
        }
        progress.set_message(stage);
        let evaluation = oracle
            .evaluate(point, channels, vertex, &progress)
            .map_err(|error| format!("point {number}: {error}"))?;
        for &channel in channels {
            let lines = if arguments.bare {
                Some(bare_lines(&evaluation, number, channel, &terms))
            } else {
                squared_line(&evaluation, number, channel, &terms).map(|line| vec![line])
            };
            let lines =
                lines.ok_or_else(|| format!("point {number}: the amplitude is singular"))?;
            progress.suspend(|| {
                lines
                    .iter()
                    .try_for_each(|line| writeln!(io::stdout(), "{line}"))
            })?;
        }
    }
    progress.finish_and_clear();
    Ok(())
}

fn squared_line(
    evaluation: &Evaluation,
    point: usize,
    channel: Channel,
    terms: &[Term],
) -> Option<Value> {
    let value = |term| {
        evaluation
            .interference(channel, term)
            .filter(|x| x.is_finite())
    };
    let h0 = value(Term::Tree)?;
    let mut line = json!({"point": point, "channel": channel.name(), "h0": h0});
    for &term in terms {
        line[format!("h{}", term.loops())][term.key()] = json!(value(term)? / h0);
    }
    Some(line)
}

fn bare_lines(
    evaluation: &Evaluation,
    point: usize,
    channel: Channel,
    terms: &[Term],
) -> Vec<Value> {
    let line = |helicity: Helicity, part: Part| {
        let series = |&term: &Term| {
            let powers = evaluation.bare(channel, term, helicity, part)?.into_iter();
            Some((
                term.name().to_owned(),
                powers
                    .map(|(power, pair)| (power.to_string(), json!(pair)))
                    .collect(),
            ))
        };
        let terms: Map<String, Value> = terms.iter().filter_map(series).collect();
        json!({"point": point, "channel": channel.name(), "helicity": helicity.name(), "part": part.name(), "terms": terms})
    };
    Helicity::ALL
        .into_iter()
        .flat_map(|helicity| Part::ALL.iter().map(move |&part| line(helicity, part)))
        .collect()
}
