//! Analytic rational coefficients from their values over prime fields.
//!
//! [`Survey::new`] takes few samples. It finds the degree and the denominator of every output, the linear relations
//! among them, and a basis with weak poles, and so knows what the rest will cost. [`Survey::reconstruct`] then
//! interpolates the numerators, splits them into partial fractions, lifts the numbers to the rationals and checks the
//! result at fresh points over a fresh prime.

mod basis;
mod error;
mod exact;
mod interpolate;
mod line;
mod sampler;
mod span;
mod store;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use rayon::prelude::*;
use waj_numerics::prime::{Fp, Prime};

use crate::algebra::{Poly, Rational};
use crate::brackets::{Expression, Fraction, Monomial, Ring, Spinors};
use crate::simplify::partial_fractions;
use basis::Target;
pub use error::Error;
use line::Line;
pub use sampler::{Sampler, Sampling, Share};
use span::{Span, Table};
pub use store::Shard;

/// The most lines that the search for a basis uses.
const MOST_LINES: usize = 24;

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

/// What is known of a black box before its numerators are sampled.
pub struct Survey {
    spans: Vec<Span>,
    table: Table,
    /// The basis of each span.
    targets: Vec<Vec<Target>>,
}

impl Survey {
    /// Surveys the sampler's black box.
    pub fn new(sampler: &Sampler) -> Result<Self, Error> {
        let (spans, table) = span::spans(sampler)?;
        let outputs = || {
            spans
                .iter()
                .flat_map(|span| span.independent.iter().map(move |own| (span, own)))
        };
        let columns: Vec<usize> = outputs().map(|(_, own)| own.0).collect();
        let longest = outputs()
            .map(|(span, own)| own.1.cofactor(span.degree).dimension())
            .max()
            .unwrap_or(0);
        let count = spans
            .iter()
            .map(|span| span.independent.len())
            .max()
            .unwrap_or(0)
            .min(MOST_LINES);
        let line = |index| Line::new(&format!("poles {index}"), longest as usize + 1);
        let lines: Vec<Line> = (0..count).map(line).collect::<Result<_, _>>()?;
        let points: Vec<Spinors> = lines
            .iter()
            .flat_map(|line| line.points.iter().copied())
            .collect();
        let rows = sampler.sample("poles", &points, &columns)?;
        let prime = Prime::nth(0);
        let basis = |span: &Span| {
            let first = columns
                .iter()
                .position(|&column| column == span.independent[0].0)
                .unwrap_or(0);
            let numerators = |(line, rows): (&Line, &[Vec<u64>])| -> Vec<Poly> {
                let numerator = |(place, (_, powers)): (usize, &(usize, _))| {
                    let values = rows
                        .iter()
                        .zip(&line.values)
                        .map(|(row, at)| prime.element(row[place]) * at.product(powers, -1));
                    line.nodes.polynomial(&values.collect::<Vec<_>>())
                };
                (first..).zip(&span.independent).map(numerator).collect()
            };
            let numerators: Vec<_> = lines
                .iter()
                .zip(rows.chunks(rows.len() / count))
                .map(numerators)
                .collect();
            basis::weakest_poles(span, &lines, &numerators)
        };
        let targets = spans.par_iter().map(basis).collect();
        Ok(Self {
            spans,
            table,
            targets,
        })
    }

    /// The complexity of the simplest independent outputs of `sectors`, and of the basis with weak poles.
    pub fn complexity(&self, sectors: &[usize]) -> [Complexity; 2] {
        let mut stages = [Complexity::default(); 2];
        for (span, targets) in self
            .spans
            .iter()
            .zip(&self.targets)
            .filter(|(span, _)| sectors.contains(&span.sector))
        {
            for ((_, powers), target) in span.independent.iter().zip(targets) {
                for (stage, degree) in stages
                    .iter_mut()
                    .zip([powers.cofactor(span.degree), target.numerator])
                {
                    let size = degree.ansatz_size(span.used);
                    stage.functions += 1;
                    stage.dimension = stage.dimension.max(degree.dimension());
                    stage.largest = stage.largest.max(size);
                    stage.total += size;
                }
            }
        }
        stages
    }

    /// The analytic form of the `wanted` sectors, in that order.
    pub fn reconstruct(&self, sampler: &Sampler, wanted: &[usize]) -> Result<Vec<Sector>, Error> {
        let chosen = self
            .spans
            .iter()
            .zip(&self.targets)
            .filter(|(span, _)| wanted.contains(&span.sector));
        let (spans, bases): (Vec<Span>, Vec<&Vec<Target>>) =
            chosen.map(|(span, basis)| (span.clone(), basis)).unzip();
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
        let numerators = interpolate::numerators(sampler, &targets)?;
        let ring = Ring::default();
        let simplify = |(numerator, target): (_, &&Target)| {
            partial_fractions(
                &ring,
                Fraction {
                    numerator,
                    powers: target.powers.clone(),
                },
            )
        };
        let forms: Vec<Vec<Fraction>> = numerators
            .into_par_iter()
            .zip(&targets)
            .with_max_len(1)
            .map(simplify)
            .collect();
        let expressions = exact::expressions(sampler, &targets, &forms)?;
        let mut rest = expressions.as_slice();
        let bases: Vec<&[Expression]> = bases
            .iter()
            .filter_map(|basis| rest.split_off(..basis.len()))
            .collect();
        let matrices = exact::matrices(sampler, &spans, &bases, &self.table)?;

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
