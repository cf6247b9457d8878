//! `waj digits`: the histogram of correct digits over a sample of points.
//!
//! Every point is evaluated in plain `f64`, in the chosen precision, and in a precision higher than
//! either, which is the judge. That is double-double where `f64` shows it to be enough, and
//! quad-double elsewhere. Errors are measured as [`Remainders::digits`] defines them. A point counts
//! with its worst channel.

use std::io::{self, Write};
use std::path::PathBuf;

use indicatif::ProgressBar;
use waj::{Channel, Evaluator, LhcPoints, Point, Precision, Remainders, Scale, Term};

use crate::failure::Failure;
use crate::input::Input;
use crate::options::{self, Channels, Physics};
use crate::plot::{Anchor, Axis, COLOURS, Figure, INK, Panel, Pen, Target};
use crate::stream::{Threads, ordered, say};

/// Results are `f64`, so no more digits than these can be told.
const MOST_DIGITS: f64 = 16.0;

const BIN_WIDTH: f64 = 0.5;
const BINS: usize = (MOST_DIGITS / BIN_WIDTH) as usize;

/// With so many digits in `f64`, double-double has more than [`MOST_DIGITS`].
const ENOUGH_FOR_DOUBLE_DOUBLE: f64 = 3.0;

/// The points that one thread evaluates together.
const BATCH: usize = 256;

#[derive(clap::Args)]
pub struct Arguments {
    /// A file of points or of Les Houches events, or `-` [default: LHC-like points]
    points: Option<PathBuf>,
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
    let audit = Audit::new(arguments)?;
    let target = Target::new(&arguments.out, arguments.points.as_slice())?;
    let mut source = match &arguments.points {
        Some(path) => Source::File(Box::new(Input::open(Some(path), BATCH)?)),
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
        |(more, messages)| {
            messages
                .iter()
                .for_each(|message| progress.suspend(|| say(&format!("error: {message}"))));
            faults += messages.len();
            tally = tally.merge(more);
            progress.set_position(tally.points);
            Ok(())
        },
    )?;
    progress.finish_and_clear();
    if tally.points > 0 {
        target.write(arguments.draw(&tally))?;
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
                        Err(fault) => batch.faults.push(fault),
                    }
                }
                batch.faults.extend(block.damage);
                batch
            })),
        }
    }
}

/// Counts of points.
#[derive(Clone, Copy, Default)]
struct Tally {
    points: u64,
    /// By correct digits, in plain `f64` and in the chosen precision.
    histograms: [[u64; BINS]; 2],
    repeated: u64,
    flagged: u64,
    silently_below_target: u64,
    overclaimed: u64,
}

impl Tally {
    fn merge(self, other: Self) -> Self {
        let sum = |row: usize| {
            std::array::from_fn(|bin| self.histograms[row][bin] + other.histograms[row][bin])
        };
        Self {
            points: self.points + other.points,
            histograms: [sum(0), sum(1)],
            repeated: self.repeated + other.repeated,
            flagged: self.flagged + other.flagged,
            silently_below_target: self.silently_below_target + other.silently_below_target,
            overclaimed: self.overclaimed + other.overclaimed,
        }
    }
}

struct Audit<'a> {
    plain: Evaluator,
    chosen: Evaluator,
    double_double: Evaluator,
    quad_double: Evaluator,
    channels: &'a [Channel],
    mu: Scale,
    target_digits: f64,
}

impl<'a> Audit<'a> {
    fn new(arguments: &'a Arguments) -> Result<Self, Failure> {
        let at = |precision| {
            Physics {
                precision,
                ..arguments.physics.clone()
            }
            .evaluator()
        };
        Ok(Self {
            plain: at(Precision::Double)?,
            chosen: arguments.physics.evaluator()?,
            double_double: at(Precision::DoubleDouble)?,
            quad_double: at(Precision::QuadDouble)?,
            channels: arguments.channels.list(),
            mu: arguments.mu,
            target_digits: arguments.physics.digits,
        })
    }

    fn judge(&self, points: &[Point]) -> Tally {
        let width = self.channels.len();
        let [plain, chosen, mut exact] = [&self.plain, &self.chosen, &self.double_double]
            .map(|evaluator| evaluator.evaluate_batch(points, self.channels));
        let is_doubtful =
            |&index: &usize| self.digits(&plain[index], &exact[index]) < ENOUGH_FOR_DOUBLE_DOUBLE;
        let doubtful: Vec<_> = (0..exact.len()).filter(is_doubtful).collect();
        let again: Vec<_> = doubtful
            .iter()
            .map(|index| (points[index / width], self.channels[index % width]))
            .collect();
        for (index, result) in doubtful
            .into_iter()
            .zip(self.quad_double.evaluate_pairs(&again))
        {
            exact[index] = result;
        }
        let by_point = plain
            .chunks(width)
            .zip(chosen.chunks(width))
            .zip(exact.chunks(width));
        by_point
            .map(|((plain, chosen), exact)| self.tally(plain, chosen, exact))
            .fold(Tally::default(), Tally::merge)
    }

    /// The tally of one point, from its results in each channel.
    fn tally(&self, plain: &[Remainders], chosen: &[Remainders], exact: &[Remainders]) -> Tally {
        let [plain_digits, chosen_digits] = [plain, chosen].map(|results| {
            results
                .iter()
                .zip(exact)
                .map(|(found, exact)| self.digits(found, exact))
                .collect::<Vec<_>>()
        });
        let any = |test: &dyn Fn(&Remainders, f64) -> bool| {
            u64::from(
                chosen
                    .iter()
                    .zip(&chosen_digits)
                    .any(|(result, &digits)| test(result, digits)),
            )
        };
        let histogram = |digits: &[f64]| {
            let worst = digits.iter().copied().fold(MOST_DIGITS, f64::min);
            let bin = ((worst / BIN_WIDTH) as usize).min(BINS - 1);
            std::array::from_fn(|other| u64::from(other == bin))
        };
        Tally {
            points: 1,
            histograms: [histogram(&plain_digits), histogram(&chosen_digits)],
            repeated: any(&|result, _| result.precision() != Precision::Double),
            flagged: any(&|result, _| result.is_flagged()),
            silently_below_target: any(&|result, digits| {
                !result.is_flagged() && digits < self.target_digits
            }),
            overclaimed: any(&|result, digits| {
                result.digits().is_some_and(|claim| claim > digits + 1.0)
            }),
        }
    }

    /// The correct digits of a result. Nothing can judge quad-double, so its own estimate stands.
    fn digits(&self, found: &Remainders, exact: &Remainders) -> f64 {
        if found.precision() == Precision::QuadDouble {
            return found.digits().unwrap_or(0.0);
        }
        let errors = Term::ALL.iter().filter_map(|&term| {
            let (found, exact) = found.ratio(term, self.mu).zip(exact.ratio(term, self.mu))?;
            let floor = if term.loops() < 2 { 1.0 } else { 10.0 };
            Some((found - exact) / exact.abs().max(floor))
        });
        let digits = |error: f64| {
            if error.is_nan() {
                0.0
            } else {
                -error.abs().log10()
            }
        };
        errors
            .chain([found.h0() / exact.h0() - 1.0])
            .map(digits)
            .fold(MOST_DIGITS, f64::min)
            .max(0.0)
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
        lines.extend(self.physics.missing_terms());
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
