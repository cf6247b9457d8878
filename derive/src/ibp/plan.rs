//! From a learnt system to a tape that pushes combinations of integrals through it.
//!
//! To reduce a combination R, find the multiple y of each equation for which R + Σ y · equation has no solved
//! unknown left; what remains is in terms of the masters. This is one solve with the transposed matrix for each
//! combination, however many integrals it holds. Only the diagonal blocks of the block-triangular form (`blocks`) are
//! factorised (`factorise`), so that the terms in lower sectors create no fill.
//!
//! The tape computes the factors' entries (`cells`) as the substitution forwards and backwards (`rows`) comes to them.

use crate::tape::Tape;

use super::blocks::blocks;
use super::cells::{Cells, ONE};
use super::factorise::{Entry, factorise};
use super::rows::{Rows, Term};
use super::system::System;

/// Going down, so many cells and rows are computed together. They fill a second-level cache.
const WINDOW: usize = 8000;

/// Going down, it costs as much to scale a row as to scale so many of its cells.
const CELLS_A_ROW: usize = 2;

/// What a tape carries through the system.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    /// Coefficients, from the targets to the masters.
    Down,
    /// Values, from the masters to the targets. It is the transposed map, and the masters take the first rows.
    Up,
}

pub(super) struct Plan {
    pub(super) tape: Tape,
    /// The number of cells.
    pub(super) cells: usize,
    /// The system's sources that go in the first cells.
    pub(super) sources: Vec<u32>,
    /// The number of rows.
    pub(super) rows: usize,
    /// The unknowns whose coefficients in R go in the first rows.
    pub(super) inputs: Vec<u32>,
    /// The row in which each master's coefficient ends up, or going [`Direction::Up`] the value of each of `inputs`.
    pub(super) outputs: Vec<u32>,
}

impl Plan {
    /// `is_target` tells the unknowns that R can hold.
    pub(super) fn new(
        system: &System,
        direction: Direction,
        is_target: impl Fn(u32) -> bool,
    ) -> Self {
        let mut occurrences = vec![Vec::new(); system.unknowns.len()];
        for (equation, terms) in (0..).zip(&system.equations) {
            for &(unknown, source) in terms {
                occurrences[unknown as usize].push((equation, source));
            }
        }
        let equations_of = |&unknown: &u32| {
            occurrences[unknown as usize]
                .iter()
                .map(|term| term.0)
                .collect()
        };
        let blocks = blocks(&system.solved.iter().map(equations_of).collect::<Vec<_>>());

        let solved = blocks
            .iter()
            .flatten()
            .map(|pair| system.solved[pair.0 as usize]);
        let inputs: Vec<u32> = solved
            .chain(system.masters.iter().copied())
            .filter(|&unknown| is_target(unknown))
            .collect();
        let mut solver = Solver {
            direction,
            cells: Cells::new(&system.values),
            rows: Rows::new(inputs.len()),
            given: vec![None; system.unknowns.len()],
            multiples: vec![None; system.equations.len()],
            occurrences,
        };
        for (row, &unknown) in (0..).zip(&inputs) {
            solver.given[unknown as usize] = Some([ONE, row]);
        }
        for block in blocks {
            let (unknowns, equations): (Vec<_>, _) = block
                .into_iter()
                .map(|(row, column)| (system.solved[row as usize], column))
                .unzip();
            solver.solve_block(&unknowns, equations);
        }
        let coefficient = |&master: &u32| {
            let terms = solver.scaled(ONE, solver.known(master));
            solver.rows.define(terms)
        };
        let outputs: Vec<u32> = system.masters.iter().map(coefficient).collect();

        let (rows, outputs) = match direction {
            Direction::Down => (solver.rows, outputs),
            Direction::Up => solver.rows.transposed(&outputs),
        };

        let mut tape = Tape::default();
        let cells = solver.cells.record(rows.cells(), &mut tape);
        let [given, rows] = rows.record(&cells.places, &mut tape);
        let window = match direction {
            Direction::Down => WINDOW,
            Direction::Up => 0,
        };
        let placed = tape.interleaved([cells.sources.len(), given], [cells.count, rows], window);
        let place = |row: u32| placed.rows[row as usize];
        Self {
            outputs: outputs.into_iter().map(place).collect(),
            tape: placed.tape,
            cells: placed.size[0],
            sources: cells.sources,
            rows: placed.size[1],
            inputs,
        }
    }
}

struct Solver {
    direction: Direction,
    cells: Cells,
    rows: Rows,
    /// For each unknown, the equations that hold it, with the cell of its coefficient.
    occurrences: Vec<Vec<(u32, u32)>>,
    /// Each unknown's coefficient in R.
    given: Vec<Option<Term>>,
    /// The y of each equation of the blocks so far, unless it is zero.
    multiples: Vec<Option<Term>>,
}

impl Solver {
    fn solve_block(&mut self, unknowns: &[u32], mut equations: Vec<u32>) {
        equations.sort_unstable();
        let entry = |&(equation, cell): &(u32, u32)| {
            let column = equations.binary_search(&equation).ok()?;
            Some(Entry::new(column as u32, cell, self.cells.value(cell)))
        };
        let entries = |&unknown: &u32| {
            self.occurrences[unknown as usize]
                .iter()
                .filter_map(entry)
                .collect()
        };
        let steps = factorise(unknowns.iter().map(entries).collect(), &mut self.cells);

        let mut solution: Vec<Option<Term>> = vec![None; equations.len()];
        let with_solution = |solution: &[Option<Term>], entries: &[[u32; 2]]| -> Vec<(u32, Term)> {
            entries
                .iter()
                .filter_map(|&[cell, column]| Some((cell, solution[column as usize]?)))
                .collect()
        };
        for step in &steps {
            let mut terms = self.known(unknowns[step.row as usize]);
            terms.extend(with_solution(&solution, &step.lower));
            solution[step.column as usize] = self.sum(step.scale, terms);
        }
        for step in steps.iter().rev() {
            let mut terms = with_solution(&solution, &step.upper);
            terms.extend(solution[step.column as usize].map(|term| (ONE, term)));
            solution[step.column as usize] = self.sum(ONE, terms);
        }
        for (equation, multiple) in equations.into_iter().zip(solution) {
            self.multiples[equation as usize] = multiple;
        }
    }

    /// The coefficient of an unknown in R and the equations of the blocks so far.
    fn known(&self, unknown: u32) -> Vec<(u32, Term)> {
        let in_equation =
            |&(equation, cell): &(u32, u32)| Some((cell, self.multiples[equation as usize]?));
        let given = self.given[unknown as usize].map(|term| (ONE, term));
        self.occurrences[unknown as usize]
            .iter()
            .filter_map(in_equation)
            .chain(given)
            .collect()
    }

    fn scaled(&mut self, scale: u32, terms: Vec<(u32, Term)>) -> Vec<Term> {
        let mut times = |a, b| self.cells.product(a, b);
        let mut term = |(cell, [factor, row]): (u32, Term)| {
            let inner = times(cell, factor);
            [times(scale, inner), row]
        };
        terms.into_iter().map(&mut term).collect()
    }

    /// Going down there are many right-hand sides, so factors go into the cells unless that makes many new ones, and a sum of
    /// one term needs no row of its own. Going up there are two, and a row is cheaper than a cell for each of its terms.
    fn sum(&mut self, scale: u32, terms: Vec<(u32, Term)>) -> Option<Term> {
        if self.direction == Direction::Up && !terms.is_empty() {
            let terms = self.scaled(ONE, terms);
            let row = match terms[..] {
                [[ONE, row]] => row,
                _ => self.rows.define(terms),
            };
            return Some([
                ONE,
                if scale == ONE {
                    row
                } else {
                    self.rows.define(vec![[scale, row]])
                },
            ]);
        }
        if scale != ONE && terms.len() > CELLS_A_ROW {
            let inner = self.scaled(ONE, terms.clone());
            let is_new = |term: &&Term| !self.cells.has_product(scale, term[0]);
            if inner.iter().filter(is_new).count() > CELLS_A_ROW {
                let row = self.rows.define(inner);
                return Some([ONE, self.rows.define(vec![[scale, row]])]);
            }
        }
        let terms = self.scaled(scale, terms);
        if terms.len() > 1 {
            Some([ONE, self.rows.define(terms)])
        } else {
            terms.first().copied()
        }
    }
}
