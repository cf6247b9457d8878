//! `waj digits`: the histogram of correct digits over a sample of points.
//!
//! Every point is evaluated in plain `f64` and in the chosen precision, and counts with its worst channel.

use std::io::{self, Write};
use std::path::PathBuf;

use indicatif::ProgressBar;
use waj::{LhcPoints, Point, Precision, Scale};
use waj_events::{Failure, Input, ordered, say};

use crate::audit::{Audit, MOST_DIGITS, Verdict};
use crate::options::{self, Channels, Order, Physics, Threads};
use crate::plot::{Anchor, Axis, COLOURS, Figure, INK, Panel, Pen, Target};

const BIN_WIDTH: f64 = 0.5;
const BINS: usize = (MOST_DIGITS / BIN_WIDTH) as usize;

/// The points that one thread evaluates together.
const BATCH: usize = 256;

#[derive(clap::Args)]
pub struct Arguments {
    /// A file of points or of Les Houches events, or `-` [default: LHC-like points]
    points: Option<PathBuf>,
    #[command(flatten)]
    order: Order,
    /// Where to write the picture
    #[arg(long, value_name = "FILE.svg")]
    out: PathBuf,
    /// The number of LHC-like points
    #[arg(long, value_name = "N", default_value_t = 10_000, conflicts_with = "points",
          value_parser = clap::value_parser!(u32).range(1..))]
    sample: u32,
    /// The seed of the LHC-like points
    #[arg(long, value_name = "N", default_value_t = 1, conflicts_with = "points")]
    seed: u64,
    #[command(flatten)]
    channels: Channels,
    /// The renormalisation scale
    #[arg(long, value_name = "GEV", default_value = "1", value_parser = options::scale,
          allow_negative_numbers = true)]
    mu: Scale,
    #[command(flatten)]
    physics: Physics,
    #[command(flatten)]
    threads: Threads,
}

pub fn run(arguments: &Arguments, out: &mut impl Write) -> Result<(), Failure> {
    if arguments.physics.precision == Precision::QuadDouble {
        return Err(Failure::Usage(
            "there is no higher precision to judge qd by".to_owned(),
        ));
    }
    let (physics, channels) = (&arguments.physics, arguments.channels.list());
    let (builder, scales) = (physics.builder(), |_: &Point| vec![arguments.mu]);
    let audit = Audit::new(builder, physics.precision, physics.digits, channels, scales)?;
    let target = Target::new(&arguments.out, arguments.points.as_slice())?;
    let mut source = match &arguments.points {
        Some(path) => Source::File(Box::new(Input::open(
            Some(path),
            BATCH,
            arguments.order.legs,
        )?)),
        None => Source::Sample(LhcPoints::new(arguments.seed).take(arguments.sample as usize)),
    };
    let progress = match source {
        Source::File(_) => ProgressBar::new_spinner(),
        Source::Sample(_) => ProgressBar::new(arguments.sample.into()),
    };
    let (mut tally, mut faults) = (Tally::default(), 0);
    let judge = |batch: Batch| Ok((audit.judge(&batch.points), batch.faults));
    ordered::map(
        arguments.threads.count(),
        || source.next_batch(),
        judge,
        |(verdicts, messages)| {
            messages
                .iter()
                .for_each(|message| progress.suspend(|| say(&format!("error: {message}"))));
            faults += messages.len();
            verdicts.iter().for_each(|verdict| tally.add(verdict));
            progress.set_position(tally.points);
            Ok(())
        },
    )?;
    progress.finish_and_clear();
    if tally.points > 0 {
        target.write(&arguments.draw(&tally).finish())?;
        arguments.write_table(&tally, out)?;
    }
    match faults {
        0 => Ok(()),
        _ => Err(Failure::Input(format!(
            "not all of the input could be read; points counted: {}",
            tally.points
        ))),
    }
}

enum Source {
    File(Box<Input>),
    Sample(std::iter::Take<LhcPoints>),
}

/// Some points, and a message for each that could not be read.
#[derive(Default)]
struct Batch {
    points: Vec<Point>,
    faults: Vec<String>,
}

impl Source {
    fn next_batch(&mut self) -> Result<Option<Batch>, Failure> {
        let mut batch = Batch::default();
        match self {
            Self::Sample(points) => {
                batch.points.extend(points.take(BATCH));
                Ok((!batch.points.is_empty()).then_some(batch))
            }
            Self::File(input) => Ok(input.next_block()?.map(|block| {
                for entry in block.entries(|_| Ok(())) {
                    match entry {
                        Ok(entry) => batch.points.push(entry.point),
                        Err(fault) => batch.faults.push(fault.message),
                    }
                }
                batch.faults.extend(block.damage);
                batch
            })),
        }
    }
}

/// Counts of points.
#[derive(Default)]
struct Tally {
    points: u64,
    /// By correct digits, in plain `f64` and in the chosen precision.
    histograms: [[u64; BINS]; 2],
    repeated: u64,
    flagged: u64,
    silently_below_target: u64,
    overclaimed: u64,
    unjudged: u64,
}

impl Tally {
    fn add(&mut self, verdict: &Verdict) {
        self.points += 1;
        for (histogram, digits) in self.histograms.iter_mut().zip(verdict.digits) {
            histogram[((digits / BIN_WIDTH) as usize).min(BINS - 1)] += 1;
        }
        self.repeated += u64::from(verdict.repeated);
        self.flagged += u64::from(verdict.flagged);
        self.silently_below_target += u64::from(verdict.silently_below_target);
        self.overclaimed += u64::from(verdict.overclaimed);
        self.unjudged += u64::from(verdict.unjudged);
    }
}

impl Arguments {
    /// The name and the counts of each histogram. Plain `f64` is not shown twice.
    fn histograms<'a>(&self, tally: &'a Tally) -> Vec<(Precision, &'a [u64; BINS])> {
        let mut rows: Vec<_> = [Precision::Double, self.physics.precision]
            .into_iter()
            .zip(&tally.histograms)
            .collect();
        rows.dedup();
        rows
    }

    /// Sentences on the sample, and on how the chosen precision fared.
    fn summary(&self, tally: &Tally) -> Vec<String> {
        let Physics {
            loops,
            precision,
            digits,
            ..
        } = self.physics;
        let kind = if self.points.is_some() {
            ""
        } else {
            "LHC-like "
        };
        let channels = match self.channels.list() {
            [channel] => format!("channel {channel}"),
            channels => format!("worst of {} channels", channels.len()),
        };
        let Tally {
            points,
            repeated,
            flagged,
            silently_below_target,
            overclaimed,
            unjudged,
            ..
        } = tally;
        let mut lines = vec![
            format!(
                "{points} {kind}points, loop order {loops}, {channels}, mu = {} GeV.",
                self.mu.gev()
            ),
            format!(
                "{precision}: {silently_below_target} below {digits} digits and not flagged, {flagged} flagged."
            ),
        ];
        if precision == Precision::Auto {
            lines.push(format!(
                "auto: {repeated} repeated in higher precision, {overclaimed} with an estimate over one digit too high."
            ));
        }
        if *unjudged > 0 {
            lines.push(format!(
                "auto: {unjudged} needed quad-double, where nothing wider can test the estimate."
            ));
        }
        lines.extend(self.physics.remarks().chain(self.physics.missing_terms()));
        lines
    }

    fn write_table(&self, tally: &Tally, out: &mut impl Write) -> io::Result<()> {
        let histograms = self.histograms(tally);
        self.summary(tally)
            .iter()
            .try_for_each(|line| writeln!(out, "# {line}"))?;
        write!(out, "# from    to")?;
        histograms
            .iter()
            .try_for_each(|(precision, _)| write!(out, " {precision:>10}"))?;
        writeln!(out)?;
        for bin in
            (0..BINS).skip_while(|&bin| histograms.iter().all(|(_, counts)| counts[bin] == 0))
        {
            write!(
                out,
                "{:>6.1}{:>6.1}",
                BIN_WIDTH * bin as f64,
                BIN_WIDTH * (bin + 1) as f64
            )?;
            histograms
                .iter()
                .try_for_each(|(_, counts)| write!(out, " {:>10}", counts[bin]))?;
            writeln!(out)?;
        }
        Ok(())
    }

    fn draw(&self, tally: &Tally) -> Figure {
        let summary = self.summary(tally);
        let title = "Correct digits, measured against higher precision";
        let mut figure = Figure::new(680.0, 412.0 + 19.0 * summary.len() as f64, title);
        figure.heading([70.0, 26.0], Anchor::Start, title);
        let x = Axis::linear(0.0, MOST_DIGITS);
        let y = Axis::logarithmic([0.7, tally.points as f64].into_iter());
        let panel = Panel {
            left: 70.0,
            top: 40.0,
            width: 590.0,
            height: 320.0,
            x,
            y,
        };
        figure.frame(&panel, Some("correct digits"), "points");
        let mut keys = (1..).map(|line| [panel.left + 14.0, panel.top + 22.0 * f64::from(line)]);
        let styles = [(COLOURS[1], false), (COLOURS[0], true)]
            .map(|(colour, dashed)| Pen { colour, dashed });
        for (((precision, counts), pen), key) in self
            .histograms(tally)
            .into_iter()
            .zip(styles)
            .zip(&mut keys)
        {
            let steps = (0..).zip(counts).flat_map(|(bin, &count)| {
                [bin, bin + 1].map(|edge| panel.at([BIN_WIDTH * f64::from(edge), count as f64]))
            });
            figure.line(steps, pen);
            figure.key(key, pen, precision.name());
        }
        let (pen, [target, _]) = (
            Pen {
                colour: INK,
                dashed: true,
            },
            panel.at([self.physics.digits, 1.0]),
        );
        figure.line([[target, panel.top], [target, panel.bottom()]], pen);
        figure.key(keys.next().expect("the places never end"), pen, "target");
        for (line, text) in summary.iter().enumerate() {
            figure.text(
                [panel.left, 418.0 + 19.0 * line as f64],
                Anchor::Start,
                text,
            );
        }
        figure
    }
}
