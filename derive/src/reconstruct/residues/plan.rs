//! Shares the samples out between the lines, which give residues, and the grid, which gives what is left.

use rayon::prelude::*;

use super::planes::{Planes, Shadow};

/// A rest with no more unknowns than this is left to the grid.
pub(super) const SMALL: usize = 1000;

/// The taking of one residue.
struct Step {
    /// The unknowns of the function before it.
    unknowns: usize,
    /// The points that fix that function on a line.
    length: usize,
    lines: usize,
}

/// What is to be sampled.
#[derive(Clone, Debug, Default)]
pub(super) struct Plan {
    /// The points on each line, in descending order.
    pub lengths: Vec<usize>,
    /// Residues are taken until no function has more unknowns than this.
    pub grid: usize,
}

impl Plan {
    /// The cheapest one that has the points of some lines already. It takes every residue on the planes alone.
    pub fn new(planes: &Planes, shadows: &[&Shadow], lengths: &[usize]) -> Self {
        let courses: Vec<Vec<Step>> = (shadows.par_iter().with_max_len(1))
            .map(|&shadow| course(planes, shadow.clone()))
            .collect();
        let mut steps = Vec::from_iter(courses.iter().flatten());
        steps.sort_by_key(|step| std::cmp::Reverse(step.unknowns));
        let mut plan = Self {
            lengths: lengths.into(),
            grid: usize::MAX / 2,
        };
        let mut best = plan.clone();
        for equal in steps.chunk_by(|a, b| a.unknowns == b.unknowns) {
            plan.grid = equal[0].unknowns.max(SMALL);
            if plan.samples() < best.samples() {
                best = plan.clone();
            }
            for step in equal {
                plan.lengths.resize(plan.lengths.len().max(step.lines), 0);
                let needed = plan.lengths[..step.lines].iter_mut();
                needed.for_each(|length| *length = step.length.max(*length));
            }
        }
        best
    }

    pub fn samples(&self) -> usize {
        self.lengths.iter().sum::<usize>() + self.grid
    }
}

/// The steps that make a function small. The last takes no line.
fn course(planes: &Planes, mut shadow: Shadow) -> Vec<Step> {
    let mut steps = Vec::new();
    loop {
        let unknowns = planes.unknowns(&shadow);
        let residues = (unknowns > SMALL).then(|| planes.residues(&shadow));
        let residue = residues.and_then(|all| all.into_iter().next());
        steps.push(Step {
            unknowns,
            length: (shadow.degree.dimension() + 1).max(0) as usize,
            lines: residue.as_ref().map_or(0, |residue| residue.lines()),
        });
        match residue {
            Some(residue) => planes.subtract(&mut shadow, &residue, None),
            None => return steps,
        }
    }
}
