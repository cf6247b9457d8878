//! Integration-by-parts reduction of the planar family, over prime fields.
//!
//! A [`Reduction`] is learnt once, at a random point: seeds are chosen (`seeds`), their identities (`identities`)
//! are eliminated to find the equations that matter (`laporta`, `system`), and the solution of those is recorded as
//! a tape (`blocks`, `factorise`, `plan`). Every later point, over any prime, replays the tape on SIMD lanes.

mod blocks;
mod factorise;
mod identities;
mod integral;
mod laporta;
mod plan;
mod sectors;
mod seeds;
mod system;
#[cfg(test)]
mod tests;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use waj_numerics::prime::{Fp, LANES, Prime, Residues};

use identities::Linear;
pub(crate) use integral::invariant_between;
pub use integral::{Combination, Integral, Loops, PROPAGATORS, Point, REGIONS, RUNG, Sector};
use plan::Plan;
pub(crate) use sectors::Sectors;
use system::{Source, System, Unknown};

/// The most combinations that go through the tape together. More would not fit in the caches.
const MAX_WIDTH: usize = 48;

/// Why a reduction could not be learnt or replayed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum IbpError {
    /// The basis does not span the targets.
    #[error("the basis lacks the masters {0:?}")]
    MissingMasters(Vec<Integral>),
    /// The basis is not linearly independent.
    #[error("element {0} of the basis is a combination of the earlier ones")]
    DependentBasis(usize),
    /// A combination holds an integral that was not among the targets.
    #[error("the reduction was not learnt for {0:?}")]
    NotLearnt(Integral),
    /// The point is not generic enough.
    #[error("a pivot of the reduction vanishes at this point")]
    SingularPoint,
}

/// Combinations to reduce at one point.
#[derive(Clone, Debug)]
pub struct Problem {
    /// Where.
    pub point: Point,
    /// The basis at that point, if the reduction was learnt onto one.
    pub basis: Vec<Combination>,
    /// The combinations.
    pub rows: Vec<Combination>,
}

/// A learnt reduction.
pub struct Reduction {
    sectors: Sectors,
    plan: Plan,
    sources: Vec<Source>,
    basis_cells: FxHashMap<(usize, Integral), usize>,
    needed_basis: Vec<usize>,
    /// The row of each target. One that has none drops out of the combinations that the reduction was learnt for.
    rows: FxHashMap<Integral, Option<usize>>,
    masters: Vec<Integral>,
    master_count: usize,
}

impl Reduction {
    /// Learns to reduce the targets to masters of its own choice.
    pub fn learn(loops: Loops, targets: &[Integral]) -> Result<Self, IbpError> {
        let (point, generic) = generic_problem(targets);
        Self::learn_at(loops, point, &generic, None)
    }

    /// Learns to reduce the targets to a basis, which is given as a function of the point.
    pub fn learn_onto(
        loops: Loops,
        targets: &[Integral],
        basis: impl Fn(Point) -> Vec<Combination>,
    ) -> Result<Self, IbpError> {
        let (point, generic) = generic_problem(targets);
        Self::learn_at(loops, point, &generic, Some(&basis(point)))
    }

    /// Learns to reduce a family of combinations, from a random member `generic` at a random point.
    ///
    /// This needs fewer equations than its integrals would one by one, and is valid for that family only.
    pub fn learn_at(
        loops: Loops,
        point: Point,
        generic: &Combination,
        basis: Option<&[Combination]>,
    ) -> Result<Self, IbpError> {
        let sectors = Sectors::new(loops);
        let system = System::learn(&sectors, point, generic, basis)?;
        let plan = Plan::new(&system);

        let integral = |&unknown: &u32| match system.unknowns[unknown as usize] {
            Unknown::Integral(integral) => Some(integral),
            Unknown::Basis(_) => None,
        };
        let targets: FxHashSet<Integral> = generic
            .iter()
            .filter_map(|term| sectors.normalise(term.0))
            .collect();
        let mut rows: FxHashMap<_, _> = targets.iter().map(|&target| (target, None)).collect();
        let placed = plan
            .rows
            .iter()
            .enumerate()
            .filter_map(|(row, unknown)| Some((integral(unknown)?, Some(row))));
        rows.extend(placed.filter(|(integral, _)| targets.contains(integral)));
        let basis_cell = |(cell, source): (usize, &Source)| match *source {
            Source::Basis(element, integral) => Some(((element, integral), cell)),
            Source::Linear(_) => None,
        };
        let element = |&(unknown, _): &(u32, u32)| match system.unknowns[unknown as usize] {
            Unknown::Basis(element) => Some(element),
            Unknown::Integral(_) => None,
        };
        Ok(Self {
            needed_basis: system
                .equations
                .iter()
                .flatten()
                .filter_map(element)
                .collect(),
            basis_cells: system
                .sources
                .iter()
                .enumerate()
                .filter_map(basis_cell)
                .collect(),
            masters: system.masters.iter().filter_map(integral).collect(),
            master_count: system.masters.len(),
            sources: system.sources,
            sectors,
            plan,
            rows,
        })
    }

    /// The masters that it chose, lightest first. There are none if it was learnt onto a basis.
    pub fn masters(&self) -> &[Integral] {
        &self.masters
    }

    /// The number of equations that it solves.
    pub fn equations(&self) -> usize {
        self.plan.rows.len() - self.master_count
    }

    /// The multiplications that one point costs with `rows` combinations.
    pub fn multiplications(&self, rows: usize) -> usize {
        self.plan.tape.multiplications(rows)
    }

    /// The coefficient of each master, by problem, row and master, computed on all cores.
    ///
    /// All problems must have the same prime and the same number of rows.
    pub fn reduce(&self, problems: &[Problem]) -> Result<Vec<Vec<Vec<Fp>>>, IbpError> {
        let batches: Result<Vec<_>, _> = problems
            .par_chunks(LANES)
            .map(|batch| self.reduce_batch(batch))
            .collect();
        Ok(batches?.into_iter().flatten().collect())
    }

    fn reduce_batch(&self, problems: &[Problem]) -> Result<Vec<Vec<Vec<Fp>>>, IbpError> {
        let prime = problems[0].point.eps.prime();
        let in_lanes: [&Problem; LANES] =
            std::array::from_fn(|lane| &problems[lane % problems.len()]);
        let points = in_lanes.map(|problem| problem.point);
        let mut cells = self.cells(points, |lane, element| {
            in_lanes[lane].basis[element].clone()
        })?;
        let mut results = vec![Vec::new(); problems.len()];
        let total = problems[0].rows.len();
        for first in (0..total).step_by(MAX_WIDTH) {
            let width = MAX_WIDTH.min(total - first);
            let mut rows = vec![Residues::default(); self.row_count() * width];
            for (lane, problem) in problems.iter().enumerate() {
                for (column, combination) in problem.rows[first..first + width].iter().enumerate() {
                    for &(integral, value) in combination {
                        if let Some(row) = self.row(integral)? {
                            let sum = &mut rows[row * width + column].0[lane];
                            *sum = prime.add(*sum, value.value());
                        }
                    }
                }
            }
            let masters = self.replay(prime, &mut cells, &mut rows, width)?;
            for (lane, result) in results.iter_mut().enumerate() {
                let value = |residues: &Residues| prime.element(residues.0[lane]);
                result.extend((0..width).map(|column| {
                    masters
                        .iter()
                        .skip(column)
                        .step_by(width)
                        .map(value)
                        .collect()
                }));
            }
        }
        Ok(results)
    }

    /// The number of rows that [`Reduction::replay`] works on.
    pub(crate) fn row_count(&self) -> usize {
        self.plan.rows.len()
    }

    /// The row that takes an integral's coefficient, or `None` if the coefficient does not matter.
    pub(crate) fn row(&self, integral: Integral) -> Result<Option<usize>, IbpError> {
        match self.sectors.normalise(integral) {
            None => Ok(None),
            Some(name) => self
                .rows
                .get(&name)
                .copied()
                .ok_or(IbpError::NotLearnt(integral)),
        }
    }

    /// The tape's cells, set up for a point in each lane. `basis` is asked for a lane and an element that is needed.
    pub(crate) fn cells(
        &self,
        points: [Point; LANES],
        basis: impl Fn(usize, usize) -> Combination,
    ) -> Result<Vec<Residues>, IbpError> {
        let mut cells = vec![Residues::default(); self.plan.cells];
        for (lane, point) in points.iter().enumerate() {
            let variables = Linear::variables(point);
            for (cell, source) in cells.iter_mut().zip(&self.sources) {
                if let Source::Linear(linear) = source {
                    cell.0[lane] = linear.evaluate(&variables).value();
                }
            }
            for &element in &self.needed_basis {
                for (integral, value) in system::collect(&self.sectors, &basis(lane, element)) {
                    let cell = self
                        .basis_cells
                        .get(&(element, integral))
                        .ok_or(IbpError::NotLearnt(integral))?;
                    cells[*cell].0[lane] = value.value();
                }
            }
        }
        Ok(cells)
    }

    /// Reduces `width` combinations, and returns the rows of the masters.
    pub(crate) fn replay<'a>(
        &self,
        prime: Prime,
        cells: &mut [Residues],
        rows: &'a mut [Residues],
        width: usize,
    ) -> Result<&'a [Residues], IbpError> {
        self.plan
            .tape
            .run(prime, cells, rows, width)
            .map_err(|_| IbpError::SingularPoint)?;
        Ok(&rows[self.equations() * width..])
    }
}

/// A random point, and a random combination of the targets.
fn generic_problem(targets: &[Integral]) -> (Point, Combination) {
    let (prime, mut rng) = (Prime::nth(0), fastrand::Rng::with_seed(0));
    let point = Point::random(prime, &mut rng);
    (
        point,
        targets
            .iter()
            .map(|&target| (target, prime.element(rng.u64(..))))
            .collect(),
    )
}
