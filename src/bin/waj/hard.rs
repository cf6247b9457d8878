//! `waj hard`: the hard function, order by order.

use std::io::{self, Write};
use std::path::PathBuf;

use serde_json::json;
use waj::{Couplings, Remainders, Scale, Scheme};

use crate::eval::{BATCH, accuracy_cell, accuracy_heading, add_accuracy, warn_if_flagged};
use crate::failure::Failure;
use crate::input;
use crate::options::{self, Channels, Physics};

/// The name and the loop order of each number that is printed.
const COLUMNS: [(&str, u8); 4] = [
    ("born", 0),
    ("nlo", 1),
    ("one_loop_squared", 1),
    ("nnlo", 2),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// A file of points, six rows of `E px py pz` each, or `-` [default: the benchmark point]
    points: Option<PathBuf>,
    #[command(flatten)]
    channels: Channels,
    /// The renormalisation scale; repeat it for more scales from the same evaluation
    #[arg(long, value_name = "GEV", required = true, value_parser = options::scale,
          value_delimiter = ',', allow_negative_numbers = true)]
    mu: Vec<Scale>,
    /// The strong coupling at mu; give one for each --mu
    #[arg(
        long,
        value_name = "VALUE",
        required = true,
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    alpha_s: Vec<f64>,
    /// How the infrared poles are subtracted; `catani` is the paper's scheme
    #[arg(long, value_name = "catani|msbar", default_value_t)]
    scheme: Scheme,
    /// The electromagnetic coupling
    #[arg(long, value_name = "VALUE", default_value_t = Couplings::ALPHA)]
    alpha: f64,
    /// The squared sine of the weak mixing angle
    #[arg(long, value_name = "VALUE", default_value_t = Couplings::SIN2_THETA_W)]
    sin2w: f64,
    /// The number of colours
    #[arg(long, value_name = "N", default_value_t = 3)]
    nc: u32,
    /// The number of massless flavours
    #[arg(long, value_name = "N", default_value_t = 5)]
    nf: u32,
    #[command(flatten)]
    physics: Physics,
    /// Print a line of JSON for each point, channel and scale
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments, out: &mut impl Write) -> Result<(), Failure> {
    let couplings = arguments.couplings()?;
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
            for (&mu, couplings) in arguments.mu.iter().zip(&couplings) {
                arguments.write_line(out, point, result, mu, couplings)?;
            }
        }
    }
    Ok(())
}

impl Arguments {
    /// The couplings at each scale.
    fn couplings(&self) -> Result<Vec<Couplings>, Failure> {
        let (scales, values) = (self.mu.len(), self.alpha_s.len());
        if scales != values {
            let message =
                format!("give one --alpha-s for each --mu: there are {values} for {scales}");
            return Err(Failure::Usage(message));
        }
        let at = |&alpha_s| {
            let couplings = Couplings::new(alpha_s)?.with_electroweak(self.alpha, self.sin2w)?;
            Ok(couplings.with_colours(self.nc)?.with_flavours(self.nf))
        };
        self.alpha_s.iter().map(at).collect()
    }

    fn columns(&self) -> impl Iterator<Item = &'static str> {
        COLUMNS
            .into_iter()
            .filter(|&(_, loops)| loops <= self.physics.loops)
            .map(|(name, _)| name)
    }

    fn write_header(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(
            out,
            "# The hard function in GeV^-4, in the scheme {}, is born + nlo + nnlo.",
            self.scheme
        )?;
        if self.physics.loops > 0 {
            writeln!(out, "# one_loop_squared is a part of nnlo.")?;
        }
        if let Some(missing) = self.physics.missing_terms() {
            writeln!(out, "# {missing}")?;
        }
        write!(out, "# point  channel {:>8}", "mu")?;
        self.columns()
            .try_for_each(|name| write!(out, " {name:>18}"))?;
        writeln!(out, "{}", accuracy_heading(&self.physics))
    }

    fn write_line(
        &self,
        out: &mut impl Write,
        point: usize,
        result: &Remainders,
        mu: Scale,
        couplings: &Couplings,
    ) -> io::Result<()> {
        let hard = result.hard_function(couplings, self.scheme, mu);
        let cells = self.columns().zip([
            Some(hard.born()),
            hard.nlo(),
            hard.one_loop_squared(),
            hard.nnlo(),
        ]);
        if self.json {
            let mut line = json!({
                "point": point, "channel": result.channel().name(), "mu": mu.gev(), "scheme": self.scheme.name(),
            });
            cells.for_each(|(name, value)| line[name] = value.into());
            add_accuracy(&mut line, result.digits(), result.is_flagged());
            return writeln!(out, "{line}");
        }
        write!(out, "{point:>7}  {:<7} {:>8}", result.channel(), mu.gev())?;
        for (_, value) in cells {
            write!(
                out,
                " {:>18}",
                value.map_or("-".to_owned(), |value| format!("{value:.11e}"))
            )?;
        }
        writeln!(
            out,
            "{}",
            accuracy_cell(result.digits(), result.is_flagged())
        )
    }
}
