//! From a learnt system to a tape that pushes combinations of integrals through it.
//!
//! To reduce a combination R, find the multiple y of each equation for which R + Σ y · equation has no solved
//! unknown left; what remains is in terms of the masters. This is one solve with the transposed matrix for each
//! combination, however many integrals it holds. Only the diagonal blocks of the block-triangular form are
//! factorised, so that the terms in lower sectors create no fill.
//!
//! The tape has a row for each solved unknown and each master. It starts as the unknown's coefficient in R, and
//! ends as the y of one equation, or as the master's coefficient.

use waj_numerics::prime::Tape;

use super::blocks::blocks;
use super::factorise::{Cells, Entry, factorise};
use super::system::System;

pub(super) struct Plan {
    pub(super) tape: Tape,
    /// The number of cells. The first ones are the system's sources.
    pub(super) cells: usize,
    /// The unknown of each row, with the masters last.
    pub(super) rows: Vec<u32>,
}

impl Plan {
    pub(super) fn new(system: &System) -> Self {
        // For each unknown, the equations that hold it, with the cell of its coefficient.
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
        let pattern: Vec<Vec<u32>> = system.solved.iter().map(equations_of).collect();

        let mut tape = Tape::default();
        let mut cells = Cells::new(system.sources.len());
        let mut rows = Vec::new();
        // The row that holds the y of each equation of the blocks so far.
        let mut row_of: Vec<Option<u32>> = vec![None; system.equations.len()];
        let known = |row_of: &[Option<u32>], unknown: u32| -> Vec<[u32; 2]> {
            let terms = occurrences[unknown as usize].iter();
            terms
                .filter_map(|&(equation, cell)| Some([cell, row_of[equation as usize]?]))
                .collect()
        };

        for block in blocks(&pattern) {
            let unknowns: Vec<u32> = block
                .iter()
                .map(|pair| system.solved[pair.0 as usize])
                .collect();
            let mut equations: Vec<u32> = block.iter().map(|pair| pair.1).collect();
            equations.sort_unstable();
            let entry = |&(equation, cell): &(u32, u32)| {
                let column = equations.binary_search(&equation).ok()?;
                Some(Entry::new(
                    column as u32,
                    cell,
                    system.values[cell as usize],
                ))
            };
            let entries = |&unknown: &u32| {
                occurrences[unknown as usize]
                    .iter()
                    .filter_map(entry)
                    .collect()
            };
            let steps = factorise(
                unknowns.iter().map(entries).collect(),
                &mut tape,
                &mut cells,
            );

            let mut row_of_column = vec![0; block.len()];
            for step in &steps {
                row_of_column[step.column as usize] = rows.len() as u32;
                rows.push(unknowns[step.row as usize]);
            }
            let placed = |&[cell, column]: &[u32; 2]| [cell, row_of_column[column as usize]];
            for step in &steps {
                let mut terms = known(&row_of, unknowns[step.row as usize]);
                terms.extend(step.lower.iter().map(placed));
                tape.update_row(
                    row_of_column[step.column as usize],
                    &terms,
                    Some(step.scale),
                );
            }
            for step in steps.iter().rev().filter(|step| !step.upper.is_empty()) {
                let terms: Vec<_> = step.upper.iter().map(placed).collect();
                tape.update_row(row_of_column[step.column as usize], &terms, None);
            }
            for (&equation, &row) in equations.iter().zip(&row_of_column) {
                row_of[equation as usize] = Some(row);
            }
        }
        for &master in &system.masters {
            tape.update_row(rows.len() as u32, &known(&row_of, master), None);
            rows.push(master);
        }
        Self {
            tape,
            cells: cells.most as usize,
            rows,
        }
    }
}
