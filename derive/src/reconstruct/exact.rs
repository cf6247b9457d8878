//! From the first prime to rational numbers, and the final check.
//!
//! Partial fractions come first, because they leave fewer and smaller numbers. Most functions then need no second
//! prime. For the others a further prime costs one sample for each number that is left.

use std::collections::BTreeMap;

use rayon::prelude::*;
use waj_numerics::prime::{Fp, Prime};

use super::basis::Target;
use super::lift::{Lift, MOST_PRIMES, system, terms, values};
use super::span::{Span, Table};
use super::{Error, Sampler, Sector};
use crate::algebra::{Crt, Matrix, Rational, image};
use crate::brackets::{Expression, Fraction, Spinors, Values};

const CHECK_POINTS: usize = 4;

/// The same function in independent terms, which fixes the coefficients over other primes.
fn independent(lift: &Lift, fractions: &[Fraction]) -> Option<Lift> {
    let (prime, count) = (Prime::nth(0), lift.terms.len());
    let at = values(&Spinors::generic(prime, "terms", count + 1)).ok()?;
    let sum = |row: usize| {
        let terms = fractions.iter().map(|own| own.eval(&at[row]));
        vec![terms.fold(prime.zero(), |sum, own| sum + own)]
    };
    let (reduced, pivots) = system(&lift.terms, &at, sum);
    let solution = pivots
        .iter()
        .enumerate()
        .map(|(row, &pivot)| (lift.terms[pivot].clone(), reduced.get(row, count)));
    Lift::new(solution)
}

fn fit(lift: &mut Lift, at: &[Values], function: impl Fn(usize) -> Fp) -> Option<()> {
    let count = lift.terms.len();
    let (reduced, pivots) = system(&lift.terms, &at[..=count], |row| vec![function(row)]);
    pivots.into_iter().eq(0..count).then_some(())?;
    lift.add(&Vec::from_iter(
        (0..count).map(|row| reduced.get(row, count)),
    ))
}

/// Each target, up to a rational factor, from its partial fractions over the first prime.
pub(super) fn expressions(
    sampler: &Sampler,
    targets: &[&Target],
    forms: &[Vec<Fraction>],
) -> Result<Vec<Expression>, Error> {
    let failure = |index: usize, reason| Error::Form {
        output: sampler.source.name(targets[index].combination[0].0),
        reason,
    };
    let start = |fractions: &Vec<Fraction>| {
        let lift = Lift::new(terms(fractions))?;
        if lift.expression().is_some() {
            Some(lift)
        } else {
            independent(&lift, fractions)
        }
    };
    let mut lifts: Vec<Lift> = forms
        .par_iter()
        .map(start)
        .collect::<Option<_>>()
        .ok_or(Error::Degenerate)?;
    let mut primes = (1..MOST_PRIMES).map(Prime::nth);
    loop {
        let done: Vec<Option<Expression>> = lifts.par_iter().map(Lift::expression).collect();
        let open: Vec<usize> = (0..lifts.len())
            .filter(|&index| done[index].is_none())
            .collect();
        let Some(most) = open.iter().map(|&index| lifts[index].terms.len()).max() else {
            return Ok(done.into_iter().flatten().collect());
        };
        let prime = primes
            .next()
            .ok_or_else(|| failure(open[0], "has numbers that are too large"))?;
        let points = Spinors::generic(prime, "numbers", most + 1);
        let columns = Target::columns(open.iter().map(|&index| targets[index]));
        let (rows, at) = (
            sampler.sample("a further prime", &points, &columns)?,
            values(&points)?,
        );
        lifts
            .par_iter_mut()
            .enumerate()
            .filter(|(index, _)| done[*index].is_none())
            .try_for_each(|(index, lift)| {
                let read = targets[index].reader(&columns, prime)?;
                fit(lift, &at, |row| read(&rows[row]))
                    .ok_or_else(|| failure(index, "changes its form from prime to prime"))
            })?;
    }
}

/// For each span, the rational matrix that makes its members from its `bases`, member by member for each function.
pub(super) fn matrices(
    sampler: &Sampler,
    spans: &[Span],
    bases: &[&[Expression]],
    first: &Table,
) -> Result<Vec<Vec<Rational>>, Error> {
    let failure = |span: &Span| Error::Check(sampler.source.name(span.members[0]));
    let mut known: Vec<Crt> = spans
        .iter()
        .map(|span| Crt::new(span.independent.len() * span.members.len()))
        .collect();
    let mut done: Vec<Option<Vec<Rational>>> = vec![None; spans.len()];
    for (count, prime) in (0..MOST_PRIMES).map(Prime::nth).enumerate() {
        let open = spans.iter().zip(&done).filter(|(_, done)| done.is_none());
        let Some(most) = open.map(|(span, _)| span.independent.len()).max() else {
            break;
        };
        let later;
        let table = if count == 0 {
            first
        } else {
            let points = Spinors::generic(prime, "matrix", most + 1);
            later = Table {
                rows: sampler.sample("linear relations", &points, &sampler.columns())?,
                points,
            };
            &later
        };
        let at = values(&table.points)?;
        let jobs = done
            .par_iter_mut()
            .zip(&mut known)
            .zip(spans.par_iter().zip(bases));
        jobs.filter(|((done, _), _)| done.is_none()).try_for_each(
            |((done, known), (span, basis))| {
                let rows = basis.len() + 1;
                let left: Option<Vec<Vec<Fp>>> = at[..rows]
                    .iter()
                    .map(|at| basis.iter().map(|f| f.eval(at)).collect())
                    .collect();
                let left = Matrix::from_rows(prime, basis.len(), &left.ok_or(Error::Degenerate)?);
                let right = Matrix::from_fn(prime, rows, span.members.len(), |i, j| {
                    prime.element(table.rows[i][span.members[j]])
                });
                let solution = left.solve(&right).ok_or_else(|| failure(span))?;
                known.add(
                    prime,
                    &(0..basis.len())
                        .flat_map(|row| solution.row(row))
                        .collect::<Vec<_>>(),
                );
                *done = known.rationals();
                Ok(())
            },
        )?;
    }
    done.into_iter()
        .zip(spans)
        .map(|(matrix, span)| matrix.ok_or_else(|| failure(span)))
        .collect()
}

/// Compares every output of these sectors with the black box, at points and over a prime that nothing else has used.
pub(super) fn check(sampler: &Sampler, sectors: &BTreeMap<usize, Sector>) -> Result<(), Error> {
    let prime = Prime::nth(MOST_PRIMES);
    let points = Spinors::generic(prime, "check", CHECK_POINTS);
    let outputs = sampler.source.outputs();
    for (row, at) in sampler
        .sample("check", &points, &sampler.columns())?
        .iter()
        .zip(values(&points)?)
    {
        let mut rest: Vec<Fp> = row.iter().map(|&residue| prime.element(residue)).collect();
        for (index, sector) in sectors {
            let functions: Option<Vec<Fp>> = sector
                .functions
                .iter()
                .map(|function| function.eval(&at))
                .collect();
            let functions = functions.ok_or(Error::Degenerate)?;
            for ((function, output), weight) in &sector.matrix {
                rest[index * outputs + output] -=
                    functions[*function] * image(weight, prime).ok_or(Error::Degenerate)?;
            }
        }
        if let Some(column) =
            (0..rest.len()).find(|k| sectors.contains_key(&(k / outputs)) && !rest[*k].is_zero())
        {
            return Err(Error::Check(sampler.source.name(column)));
        }
    }
    Ok(())
}
