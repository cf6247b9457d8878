//! A tape in wide floating point, where a cell has hundreds of bytes and an inversion is cheap.

use super::{Kind, Tape};
use crate::wide::Pack;

impl Tape {
    /// For each instruction of an interleaved tape, whether some rows need it. `size` has the numbers of cells and of rows.
    pub fn needed(&self, size: [usize; 2], wanted: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let [mut cells, mut rows] = size.map(|count| vec![false; count]);
        wanted.into_iter().for_each(|row| rows[row] = true);
        let (mut needed, mut remaining) =
            (vec![false; self.instructions.len()], self.terms.as_slice());
        for (is_needed, instruction) in needed.iter_mut().zip(&self.instructions).rev() {
            let terms;
            (remaining, terms) = remaining.split_at(remaining.len() - instruction.terms as usize);
            let memory = if matches!(instruction.kind, Kind::Row) {
                &mut rows
            } else {
                &mut cells
            };
            *is_needed = std::mem::take(&mut memory[instruction.target as usize]);
            for &[a, b] in if *is_needed { terms } else { &[] } {
                let [a, b] = [a as usize, b as usize];
                match instruction.kind {
                    Kind::Cell => (cells[a], cells[b]) = (true, true),
                    Kind::Row => (cells[a], rows[b]) = (true, true),
                    Kind::NegatedInverses => cells[b] = true,
                }
            }
        }
        needed
    }

    /// Runs the tape with two right-hand sides, or only the instructions that are `needed`.
    pub fn run_on<P: Pack>(&self, cells: &mut [P], rows: &mut [[P; 2]], needed: Option<&[bool]>) {
        let (mut remaining, zero) = (self.terms.as_slice(), cells[0].int(0));
        for (place, instruction) in self.instructions.iter().enumerate() {
            let terms;
            (terms, remaining) = remaining.split_at(instruction.terms as usize);
            let (terms, target) = (
                terms.iter().map(|&[a, b]| (a as usize, b as usize)),
                instruction.target as usize,
            );
            match instruction.kind {
                _ if needed.is_some_and(|needed| !needed[place]) => {}
                Kind::Cell => {
                    cells[target] = P::dot(zero, terms.map(|(a, b)| (cells[a], cells[b])))
                }
                Kind::Row => {
                    rows[target] = P::dots([zero; 2], terms.map(|(a, b)| (cells[a], rows[b])))
                }
                Kind::NegatedInverses => {
                    terms.for_each(|(a, b)| cells[a] = zero.int(-1) / cells[b])
                }
            }
        }
    }
}
