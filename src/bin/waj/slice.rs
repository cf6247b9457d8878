//! `waj slice`: the six W⁺ channels on the univariate slice of arXiv:2201.04075, Section 5.
//!
//! In the centre-of-mass frame at √s = 100 GeV, the photon carries the fraction u₁ = 1/7 of a
//! beam's energy, and the jet the fraction u₂, which varies. The angle between them keeps the mass
//! of the lepton pair at 60 GeV. The neutrino has a fixed direction, and the energy that leaves the
//! positron massless. At the lower end of u₂ the jet is parallel to the photon, which is singular,
//! so the points lie at the middles of equal steps.

use std::f64::consts::FRAC_PI_3;
use std::io::Write;
use std::path::PathBuf;

use waj::{Channel, Point, Remainders, Scale, Term};
use waj_events::{Failure, ordered, say};

use crate::options::{self, Physics, Threads};
use crate::plot::{Anchor, Axis, COLOURS, Figure, INK, Panel, Pen, Target};

const BEAM_ENERGY: f64 = 50.0;
const LEPTON_PAIR_MASS: f64 = 60.0;
const U1: f64 = 1.0 / 7.0;
const U2: [f64; 2] = [87.0 / 175.0, 29.0 / 50.0];
const PHI: f64 = 0.1;
const PHI_LL: f64 = FRAC_PI_3;

const CHANNELS: [(Channel, &str); 6] = [
    (Channel::UDbar, "u d\u{304}"),
    (Channel::DbarU, "d\u{304} u"),
    (Channel::UG, "u g"),
    (Channel::GU, "g u"),
    (Channel::DbarG, "d\u{304} g"),
    (Channel::GDbar, "g d\u{304}"),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// Where to write the picture
    #[arg(long, value_name = "FILE.svg")]
    out: PathBuf,
    /// The number of points on the slice
    #[arg(long, value_name = "N", default_value_t = 200,
          value_parser = clap::value_parser!(u32).range(2..=100_000))]
    steps: u32,
    /// The renormalisation scale
    #[arg(long, value_name = "GEV", default_value = "1", value_parser = options::scale,
          allow_negative_numbers = true)]
    mu: Scale,
    /// The number of colours
    #[arg(long, value_name = "N", default_value_t = 3)]
    nc: u16,
    /// The number of massless flavours
    #[arg(long, value_name = "N", default_value_t = 5)]
    nf: u16,
    #[command(flatten)]
    physics: Physics,
    #[command(flatten)]
    threads: Threads,
    /// Also print the numbers that are drawn
    #[arg(long)]
    table: bool,
}

/// One point of the slice in one channel.
struct Sample {
    u2: f64,
    channel: Channel,
    /// H⁽ᴸ⁾ by loop order, in GeV⁻⁴.
    orders: Vec<f64>,
    flagged: bool,
}

pub fn run(arguments: &Arguments, out: &mut impl Write) -> Result<(), Failure> {
    let evaluator = arguments.physics.builder().build()?;
    let target = Target::new(&arguments.out, &[])?;
    let step = (U2[1] - U2[0]) / f64::from(arguments.steps);
    let u2: Vec<_> = (0..arguments.steps)
        .map(|n| U2[0] + (f64::from(n) + 0.5) * step)
        .collect();
    let evaluate = |u2: &[f64]| {
        let points: Vec<_> = u2.iter().map(|&u2| point(u2)).collect();
        let results = evaluator.evaluate_batch(&points, &CHANNELS.map(|(channel, _)| channel));
        let sample = |(index, result)| arguments.sample(u2[index / CHANNELS.len()], result);
        Ok::<Vec<_>, Failure>(results.iter().enumerate().map(sample).collect())
    };
    let (mut batches, mut samples) = (u2.chunks(32), Vec::new());
    ordered::map(
        arguments.threads.count(),
        || Ok(batches.next()),
        evaluate,
        |batch| {
            samples.extend(batch);
            Ok(())
        },
    )?;

    target.write(&arguments.draw(&samples).finish())?;
    arguments
        .caveats(&samples)
        .for_each(|caveat| say(&format!("warning: {caveat}")));
    if arguments.table {
        arguments.write_table(&samples, out)?;
    }
    Ok(())
}

fn point(u2: f64) -> Point {
    let mass_fraction = (0.5 * LEPTON_PAIR_MASS / BEAM_ENERGY).powi(2);
    let one_minus_cos = 2.0 * (mass_fraction - 1.0 + U1 + u2) / (U1 * u2);
    let (cos, sin) = (
        1.0 - one_minus_cos,
        (one_minus_cos * (2.0 - one_minus_cos)).sqrt(),
    );
    let photon = [U1, U1, 0.0, 0.0];
    let jet = [1.0, cos, -PHI.sin() * sin, -PHI.cos() * sin].map(|x| u2 * x);
    let w: [f64; 4] =
        std::array::from_fn(|axis| [2.0, 0.0, 0.0, 0.0][axis] - photon[axis] - jet[axis]);
    let direction = [1.0, 0.0, -PHI_LL.sin(), -PHI_LL.cos()];
    let u3 = 2.0 * mass_fraction / (w[0] - w[2] * direction[2] - w[3] * direction[3]);
    let neutrino = direction.map(|x| u3 * x);
    let positron = std::array::from_fn(|axis| w[axis] - neutrino[axis]);
    let momenta = [
        photon,
        [-1.0, 0.0, 0.0, -1.0],
        jet,
        [-1.0, 0.0, 0.0, 1.0],
        neutrino,
        positron,
    ];
    Point::new(momenta.map(|p| p.map(|x| BEAM_ENERGY * x)))
        .expect("the inside of the slice is physical")
}

impl Arguments {
    fn sample(&self, u2: f64, result: &Remainders) -> Sample {
        let mut orders = vec![0.0; usize::from(self.physics.loops) + 1];
        for &term in self.physics.colour.terms() {
            let factor = term.factor(self.nc.into(), self.nf.into());
            if let Some(ratio) = result.ratio(term, self.mu) {
                orders[usize::from(term.loops())] += factor * ratio * result.h0();
            }
        }
        Sample {
            u2,
            channel: result.channel(),
            orders,
            flagged: result.is_flagged(),
        }
    }

    /// What the reader must be told wherever the numbers go.
    fn caveats(&self, samples: &[Sample]) -> impl Iterator<Item = String> {
        let partial = self
            .physics
            .missing_terms()
            .map(|missing| format!("{missing} The sums hold the other terms."));
        let flagged = samples.iter().filter(|sample| sample.flagged).count();
        (self.physics.remarks())
            .chain(partial)
            .chain((flagged > 0).then(|| format!("{flagged} flagged results are not drawn.")))
    }

    fn write_table(&self, samples: &[Sample], out: &mut impl Write) -> std::io::Result<()> {
        writeln!(
            out,
            "# Re H in GeV^-4 by loop order, for mu = {} GeV, Nc = {}, nf = {}.",
            self.mu.gev(),
            self.nc,
            self.nf
        )?;
        self.caveats(samples)
            .try_for_each(|caveat| writeln!(out, "# {caveat}"))?;
        write!(out, "# {:>12}  channel", "u2")?;
        (0..=self.physics.loops)
            .try_for_each(|loops| write!(out, " {:>18}", format!("h{loops}")))?;
        writeln!(out)?;
        for Sample {
            u2,
            channel,
            orders,
            flagged,
        } in samples
        {
            write!(out, "{u2:.12}  {channel:<7}")?;
            orders
                .iter()
                .try_for_each(|value| write!(out, " {value:>18.11e}"))?;
            writeln!(out, "{}", if *flagged { "  # flagged" } else { "" })?;
        }
        Ok(())
    }

    /// For each channel, every order on a logarithmic axis, above each loop order over the tree.
    fn draw(&self, samples: &[Sample]) -> Figure {
        const TOP: f64 = 84.0;
        const MAIN: f64 = 160.0;
        const STRIP: f64 = 72.0;
        let loops = usize::from(self.physics.loops);
        let caveats: Vec<_> = self.caveats(samples).collect();
        let row_height = MAIN + STRIP * loops as f64 + 66.0;
        let title = "W⁺γ + jet on the univariate slice of arXiv:2201.04075";
        let mut figure = Figure::new(
            990.0,
            TOP + 2.0 * row_height - 20.0 + 20.0 * caveats.len() as f64,
            title,
        );
        self.draw_header(&mut figure, title);
        for (place, (channel, name)) in CHANNELS.into_iter().enumerate() {
            let samples: Vec<_> = samples
                .iter()
                .filter(|sample| sample.channel == channel)
                .collect();
            let curve = |value: &dyn Fn(&[f64]) -> f64| -> Vec<_> {
                samples
                    .iter()
                    .map(|s| {
                        [
                            s.u2,
                            if s.flagged {
                                f64::NAN
                            } else {
                                value(&s.orders)
                            },
                        ]
                    })
                    .collect()
            };
            let curves: Vec<_> = (0..=loops).map(|order| curve(&|h| h[order])).collect();
            let mut panel = Panel {
                left: 70.0 + 328.0 * (place / 2) as f64,
                top: TOP + row_height * (place % 2) as f64,
                width: 248.0,
                height: MAIN,
                x: Axis::linear(U2[0], U2[1]),
                y: Axis::logarithmic(curves.iter().flatten().map(|[_, h]| h.abs())),
            };
            let x_label = |order| (order == loops).then_some("u_{2}");
            figure.heading(
                [panel.left + 0.5 * panel.width, panel.top - 7.0],
                Anchor::Middle,
                name,
            );
            figure.frame(&panel, x_label(0), "|Re H^{(L)}|  [GeV^{−4}]");
            for (curve, colour) in curves.iter().zip(COLOURS) {
                trace(
                    &mut figure,
                    &panel,
                    curve,
                    Pen {
                        colour,
                        dashed: false,
                    },
                    1.0,
                );
                trace(
                    &mut figure,
                    &panel,
                    curve,
                    Pen {
                        colour,
                        dashed: true,
                    },
                    -1.0,
                );
            }
            for (order, colour) in (1..=loops).zip(&COLOURS[1..]) {
                let ratios = curve(&|h| h[order] / h[0]);
                let y = Axis::around(ratios.iter().map(|&[_, ratio]| ratio));
                panel = Panel {
                    top: panel.bottom(),
                    height: STRIP,
                    y,
                    ..panel
                };
                figure.frame(
                    &panel,
                    x_label(order),
                    &format!("H^{{({order})}}/H^{{(0)}}"),
                );
                for run in ratios.split(|[_, ratio]| !ratio.is_finite()) {
                    figure.line(
                        run.iter().map(|&xy| panel.at(xy)),
                        Pen {
                            colour,
                            dashed: false,
                        },
                    );
                }
            }
        }
        for (line, caveat) in caveats.iter().enumerate() {
            figure.text(
                [20.0, TOP + 2.0 * row_height - 10.0 + 20.0 * line as f64],
                Anchor::Start,
                caveat,
            );
        }
        figure
    }

    fn draw_header(&self, figure: &mut Figure, title: &str) {
        figure.heading([20.0, 24.0], Anchor::Start, title);
        let settings = format!(
            "μ = {} GeV,  N_{{c}} = {},  n_{{f}} = {}",
            self.mu.gev(),
            self.nc,
            self.nf
        );
        figure.text([974.0, 24.0], Anchor::End, &settings);
        let mut left = 20.0;
        for ((order, name), colour) in (0..=self.physics.loops)
            .zip(["tree", "one loop", "two loops"])
            .zip(COLOURS)
        {
            let whole = Term::ALL
                .iter()
                .all(|term| term.loops() != order || term.is_compiled());
            let name = if whole {
                name.to_owned()
            } else {
                format!("{name} (partial)")
            };
            figure.key(
                [left, 48.0],
                Pen {
                    colour,
                    dashed: false,
                },
                &name,
            );
            left += 56.0 + 6.5 * name.len() as f64;
        }
        figure.key(
            [left, 48.0],
            Pen {
                colour: INK,
                dashed: true,
            },
            "negative",
        );
    }
}

/// Draws the size of a curve wherever it has the given sign.
fn trace(figure: &mut Figure, panel: &Panel, curve: &[[f64; 2]], pen: Pen, sign: f64) {
    for run in curve
        .split(|[_, y]| !y.is_normal() || y.signum() != sign)
        .filter(|run| !run.is_empty())
    {
        figure.line(run.iter().map(|&[x, y]| panel.at([x, y.abs()])), pen);
    }
}

#[cfg(test)]
mod tests;
