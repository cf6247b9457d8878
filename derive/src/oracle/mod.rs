//! The amplitudes at a physical point straight from the diagrams, with no use of the reconstructed coefficients.
//!
//! For each direction of the quark line that is needed (`line`), the rational coefficients are computed exactly, over as many
//! primes as it takes (`production`, `exact`), and multiplied by the special functions in double-double. The
//! sub-amplitudes are then put together from the Feynman rules of the decay (`assembly`). The scale is μ = 1 GeV,
//! and the W boson has its default mass and width.

mod assembly;
mod exact;
mod full;
mod line;
mod production;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

pub use assembly::Vertex;
use assembly::{Contraction, Crossing, Legs};
pub use full::{FullColour, Remainders, Task};
use indicatif::ProgressBar;
use line::{HELICITIES, Line};
use production::Production;
use rayon::prelude::*;
use waj_numerics::{Complex, DoubleDouble, Field, Scalar};
use waj_process::{Channel, Colour, CyclicOrder, Part, Point, Quantity, Term};

use crate::amplitude::{AmplitudeError, Process, Sampler, flavour_ratio, subtraction};

type Number = Complex<DoubleDouble>;

/// Coefficients by power of ε.
type Laurent = BTreeMap<i32, Number>;

/// Why a point could not be evaluated.
#[derive(Debug, thiserror::Error)]
pub enum OracleError {
    /// The sampling failed.
    #[error(transparent)]
    Amplitude(#[from] AmplitudeError),
    /// The special functions refused the point.
    #[error(transparent)]
    Functions(waj_pentagon::PointError),
    /// The masters of the full colour could not be evaluated.
    #[error(transparent)]
    Masters(#[from] crate::masters::MastersError),
    /// The invariants span too many orders of magnitude.
    #[error("the exact coefficients at this point have more digits than the primes can hold")]
    TooManyDigits,
}

/// The diagrams of some terms, with their reductions.
pub struct Oracle {
    samplers: HashMap<(Process, Quantity), Sampler>,
    colour: Colour,
}

impl Oracle {
    /// Learns the reductions of the tree and of some loop terms. With `bare`, it can give bare amplitudes too, for which
    /// a term of two loops needs that of one loop.
    pub fn new(terms: &[Term], bare: bool) -> Result<Self, OracleError> {
        let wanted = Quantity::all().filter(|quantity| {
            let is_sampled = !quantity.is_ratio() && (bare || !quantity.is_bare());
            is_sampled && (quantity.term() == Term::Tree || terms.contains(&quantity.term()))
        });
        let is_leading = terms.iter().all(|term| Term::ALL.contains(term));
        let colour = if is_leading {
            Colour::Leading
        } else {
            Colour::Best
        };
        let keys: Vec<_> = wanted
            .flat_map(|term| [(Process::FivePoint, term), (Process::FourPoint, term)])
            .collect();
        let learn = |(process, term)| Ok(((process, term), Sampler::new(process, term)?));
        Ok(Self {
            colour,
            samplers: keys
                .into_par_iter()
                .with_max_len(1)
                .map(learn)
                .collect::<Result<_, OracleError>>()?,
        })
    }

    /// Evaluates all that these channels need, on all cores. `progress` counts the finished production amplitudes.
    pub fn evaluate(
        &self,
        point: &Point,
        channels: &[Channel],
        vertex: Vertex,
        progress: &ProgressBar,
    ) -> Result<Evaluation, OracleError> {
        let mut lines = BTreeMap::new();
        let mut jobs = Vec::new();
        for (&channel, part) in channels
            .iter()
            .flat_map(|channel| Part::ALL.iter().map(move |&part| (channel, part)))
        {
            let contraction =
                Crossing::new(point, channel, vertex).contraction(part, HELICITIES[0]);
            let Contraction {
                process,
                legs,
                spinors,
                ..
            } = contraction.ok_or(AmplitudeError::Singular)?;
            if let std::collections::btree_map::Entry::Vacant(entry) = lines.entry(legs) {
                entry.insert(Line::new(&spinors, CyclicOrder::of(self.colour))?);
            }
            jobs.extend(
                self.samplers
                    .keys()
                    .filter(|key| key.0 == process)
                    .map(|&(_, term)| (process, term, legs)),
            );
        }
        jobs.sort_by_key(|&(process, term, legs)| {
            (process as u8, Reverse(term.term().loops()), term, legs)
        });
        jobs.dedup();

        progress.reset();
        progress.set_length(jobs.len() as u64);
        let run = |key @ (process, term, legs): (Process, Quantity, Legs)| {
            let production = Production::new(
                &self.samplers[&(process, term)],
                process,
                &lines[&legs],
                &|| progress.tick(),
            )?;
            progress.inc(1);
            Ok((key, production))
        };
        let productions = jobs
            .into_iter()
            .par_bridge()
            .map(run)
            .collect::<Result<_, OracleError>>()?;
        Ok(Evaluation {
            point: *point,
            vertex,
            lines,
            productions,
        })
    }
}

/// The production amplitudes at one point. Its methods give `None` for a channel or a term that was not asked for.
pub struct Evaluation {
    point: Point,
    vertex: Vertex,
    lines: BTreeMap<Legs, Line>,
    productions: HashMap<(Process, Quantity, Legs), Production>,
}

impl Evaluation {
    /// The sum over helicities of Re A⁽⁰⁾* F, for one term of the finite remainder F.
    pub fn interference(&self, channel: Channel, term: Term) -> Option<f64> {
        let crossing = Crossing::new(&self.point, channel, self.vertex);
        let amplitude = |term, helicities| {
            Part::ALL.iter().try_fold(Number::ZERO, |sum, &part| {
                Some(
                    sum + crossing.factor(part)?
                        * self.remainder(&crossing.contraction(part, helicities)?, term)?,
                )
            })
        };
        let product = |helicities| {
            Some(
                (amplitude(Term::Tree, helicities)?.conj() * amplitude(term, helicities)?)
                    .re
                    .to_f64(),
            )
        };
        HELICITIES.into_iter().map(product).sum()
    }

    /// A term of a bare sub-amplitude over its tree, as powers of ε with real and imaginary parts.
    ///
    /// One loop reaches to ε². Two loops reach to ε⁰, and are the finite remainder with its poles put back.
    pub fn bare(
        &self,
        channel: Channel,
        term: Term,
        helicity: waj_process::Helicity,
        part: Part,
    ) -> Option<Vec<(i32, [f64; 2])>> {
        let helicities = HELICITIES[helicity as usize];
        let contraction =
            Crossing::new(&self.point, channel, self.vertex).contraction(part, helicities)?;
        let one_loop = match term {
            Term::OneLoopNc | Term::TwoLoopNc2 | Term::TwoLoopNcNf => Term::OneLoopNc,
            Term::OneLoopInvNc | Term::TwoLoopNfInvNc => Term::OneLoopInvNc,
            _ => return None,
        };
        let lower = [
            self.sampled(&contraction, Quantity::Remainder(Term::Tree))?,
            self.sampled(&contraction, Quantity::Bare(one_loop))?,
        ];
        let mut series = lower[1].clone();
        if term.loops() == 2 {
            series = (-4..=0).map(|power| (power, Number::ZERO)).collect();
            series.insert(0, self.remainder(&contraction, term)?);
            for (operator, lower) in subtraction(term).iter().zip(&lower) {
                for (shift, factor) in operator {
                    let factor = self.lines[&contraction.legs].polynomial(factor);
                    for (power, &value) in lower {
                        series
                            .entry(power + shift)
                            .and_modify(|sum| *sum -= factor * value);
                    }
                }
            }
        }
        let over_tree = |(power, value): (i32, Number)| {
            let ratio = value / lower[0][&0];
            (power, [ratio.re.to_f64(), ratio.im.to_f64()])
        };
        Some(series.into_iter().map(over_tree).collect())
    }

    fn remainder(&self, contraction: &Contraction, term: Term) -> Option<Number> {
        let finite = |term| {
            self.sampled(contraction, Quantity::Remainder(term))?
                .get(&0)
                .copied()
        };
        if !Quantity::Remainder(term).is_ratio() {
            return finite(term);
        }
        let tree = finite(Term::Tree)?;
        Some(tree * self.lines[&contraction.legs].polynomial(&flavour_ratio(term)))
    }

    fn sampled(&self, contraction: &Contraction, term: Quantity) -> Option<Laurent> {
        let Contraction {
            process,
            legs,
            ref spinors,
            helicities,
            current,
        } = *contraction;
        self.productions.get(&(process, term, legs))?.contract(
            &self.lines[&legs],
            spinors,
            helicities,
            current,
        )
    }
}
