//! Partial fractions before the fit.
//!
//! The leading residue of a coefficient at a pole is mostly divisible by other letters, so it has far fewer unknowns than the
//! whole numerator. Two planes show those letters (`planes`), and generic lines give the polynomial that is left (`lines`).
//! That term is subtracted, and the next residue is taken in the same way, until the rest is cheaper on the grid (`plan`).

mod lines;
mod plan;
mod planes;
mod slice;

use rayon::prelude::*;
use waj_numerics::prime::Prime;

use super::basis::Target;
use super::{Error, Sampler};
use crate::brackets::{Fraction, Ring, Spinors, Values};
use crate::simplify::partial_fractions;
use lines::{Lines, Rest, Samples};
use plan::{Plan, SMALL};
use planes::{Planes, Shadow};

/// The samples over the first prime that some functions are expected to take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Forecast {
    /// Those that show which letters divide the residues.
    pub planes: usize,
    /// Those that give the residues.
    pub lines: usize,
    /// Those that give what is left, at most.
    pub grid: usize,
}

/// A target, and what is known of it.
struct Function<'a> {
    place: usize,
    target: &'a Target,
    known: Vec<Fraction>,
    /// That of the rest.
    shadow: Shadow,
    samples: Samples,
}

fn size(target: &Target) -> usize {
    target.numerator.ansatz_size(target.used)
}

fn plane_samples(targets: &[&Target]) -> usize {
    let dimensions = targets.iter().map(|target| target.numerator.dimension());
    Planes::samples(dimensions.max().unwrap_or(0) as usize)
}

/// The targets that are not small, on the planes. `None` if the planes alone would cost half of what the grid does.
fn start<'a>(
    sampler: &Sampler,
    targets: &[&'a Target],
) -> Result<Option<(Planes, Vec<Function<'a>>)>, Error> {
    let large = targets.iter().enumerate().filter(|own| size(own.1) > SMALL);
    let (places, large): (Vec<usize>, Vec<&Target>) = large.unzip();
    if large
        .iter()
        .all(|target| size(target) < 2 * plane_samples(&large))
    {
        return Ok(None);
    }
    let (planes, shadows) = Planes::new(sampler, &large)?;
    let function = |(place, shadow)| Function {
        place,
        target: targets[place],
        known: Vec::new(),
        shadow,
        samples: Vec::new(),
    };
    Ok(Some((
        planes,
        places.into_iter().zip(shadows).map(function).collect(),
    )))
}

/// What the targets will cost. It takes the samples of the planes.
pub(super) fn forecast(sampler: &Sampler, targets: &[&Target]) -> Result<Forecast, Error> {
    let Some((planes, functions)) = start(sampler, targets)? else {
        return Ok(Forecast {
            grid: targets.iter().copied().map(size).max().unwrap_or(0),
            ..Forecast::default()
        });
    };
    let plan = Plan::new(
        &planes,
        &Vec::from_iter(functions.iter().map(|own| &own.shadow)),
        &[],
    );
    Ok(Forecast {
        planes: plane_samples(&Vec::from_iter(functions.iter().map(|own| own.target))),
        lines: plan.samples() - plan.grid,
        grid: plan.grid,
    })
}

/// The same targets, with as many of their terms known as pays.
pub(super) fn take(
    sampler: &Sampler,
    ring: &Ring,
    targets: &[&Target],
) -> Result<Vec<Target>, Error> {
    let mut taken = Vec::from_iter(targets.iter().map(|&target| target.clone()));
    let Some((planes, mut functions)) = start(sampler, targets)? else {
        return Ok(taken);
    };
    // The true terms may lead another way than those that stood in for them, so there may be a further plan.
    let mut lines = Lines::default();
    loop {
        let shadows = Vec::from_iter(functions.iter().map(|own| &own.shadow));
        let Plan { lengths, grid } = Plan::new(&planes, &shadows, &lines.lengths);
        if sampler.sampling.progress && lengths != lines.lengths {
            let samples: usize = lengths.iter().sum();
            eprintln!("residues: {samples} samples on lines should leave {grid} for the grid");
        }
        let (targets, samples): (Vec<_>, _) = functions
            .iter_mut()
            .map(|own| (own.target, &mut own.samples))
            .unzip();
        lines.extend(sampler, lengths, &targets, samples)?;
        let steps = functions.par_iter_mut().with_max_len(1);
        if steps
            .map(|own| own.take(ring, &planes, &lines, grid))
            .sum::<usize>()
            == 0
        {
            break;
        }
    }
    for Function {
        place,
        known,
        shadow,
        ..
    } in functions
    {
        let target = &mut taken[place];
        (target.known, target.powers, target.numerator) = (known, shadow.powers, shadow.degree);
    }
    Ok(taken)
}

impl Function<'_> {
    /// Takes residues while the rest has more unknowns than `grid` and the lines suffice, and returns how many.
    fn take(&mut self, ring: &Ring, planes: &Planes, lines: &Lines, grid: usize) -> usize {
        let (mut rest, mut count) = (Rest::new(lines, &self.samples, &self.target.powers), 0);
        while planes.unknowns(&self.shadow) > grid {
            let fit = |residue| {
                Some((
                    rest.fit(ring, (&self.shadow, &self.known), &residue)?,
                    residue,
                ))
            };
            let Some((numerator, residue)) =
                planes.residues(&self.shadow).into_iter().find_map(fit)
            else {
                break;
            };
            planes.subtract(&mut self.shadow, &residue, Some(&numerator));
            let powers = residue.powers;
            self.known
                .extend(partial_fractions(ring, Fraction { numerator, powers }));
            count += 1;
        }
        count
    }
}

/// The numerator of each target at each of some points.
fn numerators(
    sampler: &Sampler,
    stage: &str,
    points: &[Spinors],
    targets: &[&Target],
) -> Result<Vec<Vec<u64>>, Error> {
    let columns = Target::columns(targets.iter().copied());
    let readers = targets
        .iter()
        .map(|target| target.reader(&columns, Prime::nth(0)));
    let readers: Vec<_> = readers.collect::<Result<_, _>>()?;
    let at_point = |(row, point): (Vec<u64>, &Spinors)| {
        let at = Values::at(point)?;
        let all = readers.iter().zip(targets);
        Some(Vec::from_iter(all.map(|(read, own)| {
            (read(&row) * at.product(&own.powers, -1)).value()
        })))
    };
    let rows = sampler.sample(stage, points, &columns)?.into_par_iter();
    let rows: Vec<_> = rows
        .zip(points)
        .map(at_point)
        .collect::<Option<_>>()
        .ok_or(Error::Degenerate)?;
    let column = |target: usize| rows.iter().map(|row| row[target]).collect();
    Ok((0..targets.len()).map(column).collect())
}
