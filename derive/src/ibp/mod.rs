//! Integration-by-parts reduction of a family, over prime fields.
//!
//! A [`Reduction`] is learnt once, at a random point: seeds are chosen (`seeds`), their identities (`identities`)
//! are eliminated to find the equations that matter (`laporta`, `system`), and the solution of those is recorded as
//! a tape (`plan`). Every later point, over any prime, replays the tape on SIMD lanes. A [`Substitution`] is
//! the same map transposed: it takes values of the masters to values of the integrals.

mod blocks;
mod cells;
mod factorise;
mod identities;
mod laporta;
mod plan;
mod rows;
mod sectors;
mod seeds;
mod substitution;
mod system;
#[cfg(test)]
mod tests;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use waj_numerics::prime::{Fp, LANES, Prime, Residues};

use plan::{Direction, Plan};
pub(crate) use sectors::{Sectors, scales};
pub use substitution::Substitution;
use system::{Source, System, Unknown};

use crate::algebra::Random;
use crate::family::{Combination, Family, Integral, Linear, Point};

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
    /// The tape's input cells, by what they hold.
    linear_cells: Vec<(Linear, usize)>,
    basis_cells: FxHashMap<(usize, Integral), usize>,
    /// The row of each target. One that has none drops out of the combinations that the reduction was learnt for.
    rows: FxHashMap<Integral, Option<usize>>,
    masters: Vec<Integral>,
    equations: usize,
}

/// The memory that a tape works on.
#[derive(Default)]
pub(crate) struct Workspace {
    pub(crate) cells: Vec<Residues>,
    pub(crate) rows: Vec<Residues>,
}

impl Workspace {
    /// Makes room for so many cells and so many entries of rows.
    pub(crate) fn reserve(&mut self, sizes: [usize; 2]) {
        for (memory, size) in [&mut self.cells, &mut self.rows].into_iter().zip(sizes) {
            memory.resize(size.max(memory.len()), Residues::default());
        }
    }
}

impl Reduction {
    /// Learns to reduce the targets to masters of its own choice.
    pub fn learn(family: &Family, targets: &[Integral]) -> Result<Self, IbpError> {
        let (point, generic) = generic_problem(targets);
        Self::learn_at(family, point, &generic, None)
    }

    /// Learns to reduce the targets to a basis, which is given as a function of the point.
    pub fn learn_onto(
        family: &Family,
        targets: &[Integral],
        basis: impl Fn(Point) -> Vec<Combination>,
    ) -> Result<Self, IbpError> {
        let (point, generic) = generic_problem(targets);
        Self::learn_at(family, point, &generic, Some(&basis(point)))
    }

    /// Learns to reduce the rows of a problem at a random point, and those of the same problem at any other.
    pub fn learn_for(family: &Family, problem: &Problem) -> Result<Self, IbpError> {
        let mut random = Random::new("generic derivative");
        let mut generic = Combination::new();
        for row in &problem.rows {
            let weight = random.element(problem.point.eps.prime());
            generic.extend(row.iter().map(|&(integral, c)| (integral, weight * c)));
        }
        Self::learn_at(family, problem.point, &generic, Some(&problem.basis))
    }

    /// Learns to reduce a family of combinations, from a random member `generic` at a random point.
    ///
    /// This needs fewer equations than its integrals would one by one, and is valid for that family only.
    pub fn learn_at(
        family: &Family,
        point: Point,
        generic: &Combination,
        basis: Option<&[Combination]>,
    ) -> Result<Self, IbpError> {
        let sectors = Sectors::new(family);
        let system = System::learn(&sectors, point, generic, basis)?;
        let integral = |unknown: u32| match system.unknowns[unknown as usize] {
            Unknown::Integral(integral) => Some(integral),
            Unknown::Basis(_) => None,
        };
        let mut rows: FxHashMap<_, _> = generic
            .iter()
            .filter_map(|term| Some((sectors.normalise(term.0)?, None)))
            .collect();
        let plan = Plan::new(&system, Direction::Down, |unknown| {
            integral(unknown).is_some_and(|name| rows.contains_key(&name))
        });
        rows.extend(
            plan.inputs
                .iter()
                .enumerate()
                .filter_map(|(row, &unknown)| Some((integral(unknown)?, Some(row)))),
        );

        let (mut linear_cells, mut basis_cells) = (Vec::new(), FxHashMap::default());
        for (cell, &source) in plan.sources.iter().enumerate() {
            match system.sources[source as usize] {
                Source::Linear(linear) => linear_cells.push((linear, cell)),
                Source::Basis(element, integral) => {
                    basis_cells.extend([((element, integral), cell)])
                }
            }
        }
        let masters = system
            .masters
            .iter()
            .copied()
            .filter_map(integral)
            .collect();
        Ok(Self {
            sectors,
            plan,
            linear_cells,
            basis_cells,
            rows,
            masters,
            equations: system.equations.len(),
        })
    }

    /// The masters that it chose, lightest first. There are none if it was learnt onto a basis.
    pub fn masters(&self) -> &[Integral] {
        &self.masters
    }

    /// The number of equations that it solves.
    pub fn equations(&self) -> usize {
        self.equations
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
        let add = |sum: &mut u64, value: Fp| *sum = prime.add(*sum, value.value());
        let mut workspace = Workspace::default();
        let mut results = vec![Vec::new(); problems.len()];
        let total = problems[0].rows.len();
        for first in (0..total).step_by(MAX_WIDTH) {
            let width = MAX_WIDTH.min(total - first);
            self.prepare(&mut workspace, in_lanes.map(|problem| problem.point), width);
            for (lane, problem) in in_lanes.into_iter().enumerate() {
                for (element, combination) in problem.basis.iter().enumerate() {
                    for &(integral, value) in combination {
                        if let Some(cell) = self.basis_cell(element, integral) {
                            add(&mut workspace.cells[cell].0[lane], value);
                        }
                    }
                }
                for (column, combination) in problem.rows[first..first + width].iter().enumerate() {
                    for &(integral, value) in combination {
                        if let Some(row) = self.row(integral)? {
                            add(&mut workspace.rows[row * width + column].0[lane], value);
                        }
                    }
                }
            }
            let masters = self.replay(prime, &mut workspace, width)?;
            for (lane, result) in results.iter_mut().enumerate() {
                let row = |column: usize| {
                    masters
                        .iter()
                        .map(|row| prime.element(row[column].0[lane]))
                        .collect()
                };
                result.extend((0..width).map(row));
            }
        }
        Ok(results)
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

    /// The cell that takes an integral's coefficient in an element of the basis, if the tape reads it.
    pub(crate) fn basis_cell(&self, element: usize, integral: Integral) -> Option<usize> {
        self.basis_cells
            .get(&(element, self.sectors.normalise(integral)?))
            .copied()
    }

    /// The tape's input cells that hold a sum of invariants, ε and a constant.
    pub(crate) fn linear_cells(&self) -> &[(Linear, usize)] {
        &self.linear_cells
    }

    /// The numbers of the tape's cells and rows.
    pub(crate) fn size(&self) -> [usize; 2] {
        [self.plan.cells, self.plan.rows]
    }

    /// Sets the workspace up for a point in each lane. The basis and the `width` combinations are left zero.
    fn prepare(&self, workspace: &mut Workspace, points: [Point; LANES], width: usize) {
        workspace.reserve([self.plan.cells, self.plan.rows * width]);
        workspace.cells[..self.plan.sources.len()].fill(Residues::default());
        workspace.rows[..self.plan.inputs.len() * width].fill(Residues::default());
        let variables = points.each_ref().map(Point::variables);
        for &(linear, cell) in &self.linear_cells {
            workspace.cells[cell].0 = variables
                .each_ref()
                .map(|values| linear.evaluate(values).value());
        }
    }

    /// Reduces the combinations, and returns the row of each master.
    pub(crate) fn replay<'a>(
        &self,
        prime: Prime,
        workspace: &'a mut Workspace,
        width: usize,
    ) -> Result<Vec<&'a [Residues]>, IbpError> {
        let Workspace { cells, rows } = workspace;
        self.plan
            .tape
            .run(prime, cells, rows, width)
            .map_err(|_| IbpError::SingularPoint)?;
        Ok(self
            .plan
            .outputs
            .iter()
            .map(|&row| &rows[row as usize * width..][..width])
            .collect())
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
