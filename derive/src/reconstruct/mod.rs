//! Analytic rational coefficients from their values over prime fields.
//!
//! [`Relations`] finds the degree and the denominator of every output and the linear relations among them, and
//! [`Survey`] a basis with weak poles. These take few samples, and show what the rest will cost.
//! [`Survey::reconstruct`] then interpolates the numerators, splits them into partial fractions, lifts the numbers to
//! the rationals and checks the result at fresh points over a fresh prime.

mod basis;
mod error;
mod exact;
mod interpolate;
mod lift;
mod line;
mod residues;
mod sampler;
mod shortest;
mod span;
mod store;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use rayon::prelude::*;
use waj_numerics::prime::Fp;

use crate::algebra::Rational;
use crate::brackets::{Degree, Expression, Fraction, Monomial, Ring, Spinors};
use crate::simplify::partial_fractions;
use basis::Target;
pub use error::Error;
pub use residues::Forecast;
pub use sampler::{Sampler, Sampling, Share};
use span::{Span, Table};
pub use store::Shard;
pub(crate) use store::digest;

/// Homogeneous rational functions of the spinor brackets, known only by their values.
///
/// They come in sectors of equal length, such as helicities. Linear relations are sought within each sector.
pub trait BlackBox: Sync {
    /// The number of sectors.
    fn sectors(&self) -> usize;

    /// The number of outputs in each sector.
    fn outputs(&self) -> usize;

    /// What to call the output at `sector * outputs + output` in a message.
    fn name(&self, column: usize) -> String;

    /// All outputs, sector after sector, at each of a few points over one prime.
    fn evaluate(&self, points: &[Spinors]) -> Result<Vec<Vec<Fp>>, String>;
}

/// The outputs of one sector, analytically.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sector {
    /// Linearly independent functions.
    pub functions: Vec<Expression>,
    /// The weight of each function in each output, by function and then output, where it is not zero.
    pub matrix: BTreeMap<(usize, usize), Rational>,
}

/// How hard a set of functions is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Complexity {
    /// The number of functions.
    pub functions: usize,
    /// The highest mass dimension of a numerator, without its letters.
    pub dimension: i32,
    /// The unknowns in the largest numerator.
    pub largest: usize,
    /// The unknowns in all numerators.
    pub total: usize,
}

impl Complexity {
    fn of(numerators: impl Iterator<Item = (Degree, [bool; 4])>) -> Self {
        numerators.fold(Self::default(), |so_far, (degree, used)| {
            let size = degree.ansatz_size(used);
            Self {
                functions: so_far.functions + 1,
                dimension: so_far.dimension.max(degree.dimension()),
                largest: so_far.largest.max(size),
                total: so_far.total + size,
            }
        })
    }
}

/// The denominators of a black box's outputs, and the linear relations among them.
pub struct Relations {
    spans: Vec<Span>,
    table: Table,
}

impl Relations {
    /// Finds them for the sampler's black box.
    pub fn new(sampler: &Sampler) -> Result<Self, Error> {
        span::spans(sampler).map(|(spans, table)| Self { spans, table })
    }

    /// The complexity of the simplest independent outputs of `sectors`.
    pub fn complexity(&self, sectors: &[usize]) -> Complexity {
        let spans = self
            .spans
            .iter()
            .filter(|span| sectors.contains(&span.sector));
        Complexity::of(spans.flat_map(|span| span.numerators().map(|degree| (degree, span.used))))
    }
}

/// What is known of some sectors before their numerators are sampled.
pub struct Survey<'a> {
    spans: Vec<&'a Span>,
    table: &'a Table,
    /// The basis of each span.
    targets: Vec<Vec<Target>>,
}

impl<'a> Survey<'a> {
    /// Finds a basis with weak poles for each of the `sectors`.
    pub fn new(
        sampler: &Sampler,
        relations: &'a Relations,
        sectors: &[usize],
    ) -> Result<Self, Error> {
        let spans: Vec<&Span> = relations
            .spans
            .iter()
            .filter(|span| sectors.contains(&span.sector))
            .collect();
        let targets = basis::bases(sampler, &spans)?;
        Ok(Self {
            spans,
            table: &relations.table,
            targets,
        })
    }

    /// The bases of `sectors`, one after another.
    fn targets_of(&self, sectors: &[usize]) -> impl Iterator<Item = &Target> {
        let bases = self.spans.iter().zip(&self.targets);
        bases
            .filter(|(span, _)| sectors.contains(&span.sector))
            .flat_map(|(_, basis)| basis)
    }

    /// The complexity of the bases of `sectors`.
    pub fn complexity(&self, sectors: &[usize]) -> Complexity {
        Complexity::of(
            self.targets_of(sectors)
                .map(|target| (target.numerator, target.used)),
        )
    }

    /// The samples that [`Survey::reconstruct`] is expected to take for `sectors`, with [`Sampling::residues`].
    pub fn forecast(&self, sampler: &Sampler, sectors: &[usize]) -> Result<Forecast, Error> {
        residues::forecast(sampler, &Vec::from_iter(self.targets_of(sectors)))
    }

    /// The analytic form of the `wanted` sectors, in that order. They must be among those surveyed.
    pub fn reconstruct(&self, sampler: &Sampler, wanted: &[usize]) -> Result<Vec<Sector>, Error> {
        let chosen = self
            .spans
            .iter()
            .zip(&self.targets)
            .filter(|(span, _)| wanted.contains(&span.sector));
        let (spans, bases): (Vec<Span>, Vec<&Vec<Target>>) =
            chosen.map(|(span, basis)| ((*span).clone(), basis)).unzip();
        let targets: Vec<&Target> = bases.iter().copied().flatten().collect();
        if let Some(target) = targets
            .iter()
            .find(|t| t.numerator.angle.max(t.numerator.square) > Monomial::MAX_EXPONENT / 2)
        {
            return Err(Error::Form {
                output: sampler.source.name(target.combination[0].0),
                reason: "has too high a degree",
            });
        }
        let (ring, rests) = (Ring::default(), &mut Vec::new());
        let targets = if sampler.sampling.residues {
            *rests = residues::take(sampler, &ring, &targets)?;
            rests.iter().collect()
        } else {
            targets
        };
        let numerators = interpolate::numerators(sampler, &targets)?;
        let simplify = |(numerator, target): (_, &&Target)| {
            let powers = target.powers.clone();
            let rest = partial_fractions(&ring, Fraction { numerator, powers });
            [target.known.as_slice(), &rest].concat()
        };
        let forms: Vec<Vec<Fraction>> = numerators
            .into_par_iter()
            .zip(&targets)
            .with_max_len(1)
            .map(simplify)
            .collect();
        let expressions = match sampler.sampling.residues {
            true => shortest::expressions(sampler, &spans, &forms)?,
            false => exact::expressions(sampler, &targets, &forms)?,
        };
        let mut rest = expressions.as_slice();
        let bases: Vec<&[Expression]> = bases
            .iter()
            .filter_map(|basis| rest.split_off(..basis.len()))
            .collect();
        let matrices = exact::matrices(sampler, &spans, &bases, self.table)?;

        let mut sectors: BTreeMap<usize, Sector> = wanted
            .iter()
            .map(|&index| (index, Sector::default()))
            .collect();
        for ((span, basis), matrix) in spans.iter().zip(bases).zip(matrices) {
            let sector = sectors.entry(span.sector).or_default();
            for (function, row) in basis.iter().zip(matrix.chunks(span.members.len())) {
                let place =
                    |column: usize| (sector.functions.len(), column % sampler.source.outputs());
                let entries = span
                    .members
                    .iter()
                    .zip(row)
                    .filter(|entry| !entry.1.is_zero());
                sector
                    .matrix
                    .extend(entries.map(|(&column, weight)| (place(column), weight.clone())));
                sector.functions.push(function.clone());
            }
        }
        exact::check(sampler, &sectors)?;
        Ok(wanted.iter().map(|index| sectors[index].clone()).collect())
    }
}
