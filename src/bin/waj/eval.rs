//! `waj eval`: H⁽⁰⁾, and Re H/H⁽⁰⁾ for each loop term.

use std::io::{self, Write};
use std::path::PathBuf;

use serde_json::{Value, json};
use waj::{Precision, Remainders, Scale};

use crate::failure::Failure;
use crate::input;
use crate::options::{self, Channels, Physics};

/// The points that are evaluated together.
pub const BATCH: usize = 512;

#[derive(clap::Parser)]
pub struct Arguments {
    /// A file of points, six rows of `E px py pz` each, or `-` [default: the benchmark point]
    points: Option<PathBuf>,
    #[command(flatten)]
    channels: Channels,
    /// The renormalisation scale; repeat it for more scales from the same evaluation
    #[arg(long, value_name = "GEV", default_value = "1", value_parser = options::scale,
          value_delimiter = ',', allow_negative_numbers = true)]
    mu: Vec<Scale>,
    #[command(flatten)]
    physics: Physics,
    /// Print a line of JSON for each point and channel
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments, out: &mut impl Write) -> Result<(), Failure> {
    let evaluator = arguments.physics.evaluator()?;
    let points = input::points(arguments.points.as_deref())?;
    let channels = arguments.channels.list();
    if !arguments.json {
        arguments.write_header(out)?;
    }
    for (batch, points) in points.chunks(BATCH).enumerate() {
        for (index, result) in evaluator
            .evaluate_batch(points, channels)
            .iter()
            .enumerate()
        {
            let point = batch * BATCH + index / channels.len();
            warn_if_flagged(point, result);
            for &mu in &arguments.mu {
                if arguments.json {
                    writeln!(out, "{}", arguments.json_line(point, result, mu))?;
                } else {
                    arguments.write_row(out, point, result, mu)?;
                }
            }
        }
    }
    Ok(())
}

impl Arguments {
    fn json_line(&self, point: usize, result: &Remainders, mu: Scale) -> Value {
        let mut line = json!({"point": point, "channel": result.channel().name()});
        if self.mu.len() > 1 {
            line["mu"] = mu.gev().into();
        }
        line["h0"] = result.h0().into();
        for term in self.physics.loop_terms() {
            line[format!("h{}", term.loops())][term.key()] = result.ratio(term, mu).into();
        }
        add_accuracy(&mut line, result.digits(), result.is_flagged());
        line
    }

    fn write_header(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(
            out,
            "# h0 is in GeV^-4, mu is in GeV, and the loop columns are Re H / H0."
        )?;
        if let Some(missing) = self.physics.missing_terms() {
            writeln!(out, "# {missing}")?;
        }
        write!(out, "# point  channel {:>8} {:>18}", "mu", "h0")?;
        for term in self.physics.loop_terms() {
            write!(out, " {:>16}", format!("h{term}"))?;
        }
        writeln!(out, "{}", accuracy_heading(&self.physics))
    }

    fn write_row(
        &self,
        out: &mut impl Write,
        point: usize,
        result: &Remainders,
        mu: Scale,
    ) -> io::Result<()> {
        write!(
            out,
            "{point:>7}  {:<7} {:>8} {:>18.11e}",
            result.channel(),
            mu.gev(),
            result.h0()
        )?;
        for term in self.physics.loop_terms() {
            match result.ratio(term, mu) {
                Some(ratio) => write!(out, " {ratio:>16.10}")?,
                None => write!(out, " {:>16}", "-")?,
            }
        }
        writeln!(
            out,
            "{}",
            accuracy_cell(result.digits(), result.is_flagged())
        )
    }
}

/// The digits, rounded down to one decimal.
fn rounded(digits: f64) -> f64 {
    (10.0 * digits).floor() / 10.0
}

/// Adds `digits` if they were estimated, and `flagged` if the result is.
pub fn add_accuracy(line: &mut Value, digits: Option<f64>, flagged: bool) {
    if let Some(digits) = digits {
        line["digits"] = rounded(digits).into();
    }
    if flagged {
        line["flagged"] = true.into();
    }
}

/// The end of a table's heading.
pub fn accuracy_heading(physics: &Physics) -> &'static str {
    if physics.precision == Precision::Auto {
        "  digits"
    } else {
        ""
    }
}

/// The end of a table's row.
pub fn accuracy_cell(digits: Option<f64>, flagged: bool) -> String {
    let digits = digits.map_or(String::new(), |digits| format!("{:>8.1}", rounded(digits)));
    digits + if flagged { "  FLAGGED" } else { "" }
}

pub fn warn_if_flagged(point: usize, result: &Remainders) {
    if result.is_flagged() {
        let (channel, precision) = (result.channel(), result.precision());
        eprintln!(
            "warning: point {point}, channel {channel}: the result is not reliable in {precision}"
        );
    }
}
