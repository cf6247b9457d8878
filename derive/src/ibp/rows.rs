//! The unknowns of a solve, as linear combinations of earlier ones.

use crate::tape::Tape;

/// A cell and the row that it multiplies.
pub(super) type Term = [u32; 2];

/// The inputs come first, and have no terms.
pub(super) struct Rows {
    inputs: usize,
    definitions: Vec<Vec<Term>>,
}

impl Rows {
    pub(super) fn new(inputs: usize) -> Self {
        Self {
            inputs,
            definitions: vec![Vec::new(); inputs],
        }
    }

    pub(super) fn define(&mut self, terms: Vec<Term>) -> u32 {
        self.definitions.push(terms);
        self.definitions.len() as u32 - 1
    }

    /// The transposed map, whose inputs are the `outputs` of this one, and the row in it of each input of this one.
    pub(super) fn transposed(self, outputs: &[u32]) -> (Self, Vec<u32>) {
        let mut transposed = Self::new(outputs.len());
        let mut readers: Vec<Vec<Term>> = vec![Vec::new(); self.definitions.len()];
        let mut rows = vec![None; self.definitions.len()];
        for (row, &output) in (0..).zip(outputs) {
            rows[output as usize] = Some(row);
        }
        for (old, terms) in self.definitions.into_iter().enumerate().rev() {
            let new = *rows[old]
                .get_or_insert_with(|| transposed.define(std::mem::take(&mut readers[old])));
            for [cell, read] in terms {
                readers[read as usize].push([cell, new]);
            }
        }
        (
            transposed,
            rows.into_iter().take(self.inputs).flatten().collect(),
        )
    }

    /// The cells that the rows use.
    pub(super) fn cells(&self) -> impl Iterator<Item = u32> {
        self.definitions.iter().flatten().map(|&[cell, _]| cell)
    }

    /// Records the rows, and returns the number of the inputs and of all.
    pub(super) fn record(&self, cell_places: &[u32], tape: &mut Tape) -> [usize; 2] {
        for (row, terms) in (0..).zip(&self.definitions).skip(self.inputs) {
            let placed = |&[cell, row]: &Term| [cell_places[cell as usize], row];
            tape.set_row(row, &Vec::from_iter(terms.iter().map(placed)));
        }
        [self.inputs, self.definitions.len()]
    }
}
