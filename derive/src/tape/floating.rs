//! A tape in wide floating point, where a cell has hundreds of bytes and an inversion is cheap.

use super::{Kind, Tape};
use crate::wide::Pack;

/// An instruction: its kind, its target and its terms.
type Step<'a> = (Kind, usize, &'a [[u32; 2]]);

/// The cells that a step sets, and those that it reads.
fn cells_of((kind, target, terms): Step) -> (Option<usize>, impl Iterator<Item = usize>) {
    let (set, read) = match kind {
        Kind::Cell => (Some(target), 0..2),
        Kind::Row => (None, 0..1),
        Kind::NegatedInverses => (Some(terms[0][0] as usize), 1..2),
    };
    (
        set,
        terms
            .iter()
            .flat_map(move |term| &term[read.clone()])
            .map(|&cell| cell as usize),
    )
}

impl Tape {
    fn steps(&self) -> Vec<Step<'_>> {
        let mut remaining = self.terms.as_slice();
        let step = |instruction: &super::Instruction| {
            let terms;
            (terms, remaining) = remaining.split_at(instruction.terms as usize);
            (instruction.kind, instruction.target as usize, terms)
        };
        self.instructions.iter().map(step).collect()
    }

    /// The same program, with each cell computed just before the first row that needs it, and in the place of one that
    /// is no longer needed. The first `inputs` of the `count` cells stay. Returns the new number of cells too.
    ///
    /// Each cell must be set once, and each inversion must stand alone.
    pub fn interleaved(&self, inputs: usize, count: usize) -> (Self, usize) {
        let (steps, mut order) = (self.steps(), Vec::new());
        let (mut origins, mut readers) = (vec![None; count], vec![0_u32; count]);
        for (place, &step) in steps.iter().enumerate() {
            let (set, read) = cells_of(step);
            read.for_each(|cell| readers[cell] += 1);
            if let Some(cell) = set {
                origins[cell] = Some(place);
                continue;
            }
            let (first, mut pending) = (order.len(), vec![place]);
            while let Some(place) = pending.pop() {
                pending.extend(
                    cells_of(steps[place])
                        .1
                        .filter_map(|cell| origins[cell].take()),
                );
                order.push(place);
            }
            order[first..].sort_unstable();
        }

        let (mut tape, mut free, mut used) = (Self::default(), Vec::new(), inputs);
        let mut places = Vec::from_iter(0..count as u32);
        for step @ (kind, target, terms) in order.into_iter().map(|place| steps[place]) {
            let (set, read) = cells_of(step);
            if let Some(cell) = set {
                places[cell] = free.pop().unwrap_or(used as u32);
                used = used.max(places[cell] as usize + 1);
            }
            let moved = |&[a, b]: &[u32; 2]| {
                [
                    places[a as usize],
                    if matches!(kind, Kind::Row) {
                        b
                    } else {
                        places[b as usize]
                    },
                ]
            };
            tape.push(
                kind,
                set.map_or(target as u32, |cell| places[cell]),
                &Vec::from_iter(terms.iter().map(moved)),
            );
            for cell in read {
                readers[cell] -= 1;
                free.extend((readers[cell] == 0 && cell >= inputs).then_some(places[cell]));
            }
        }
        (tape, used)
    }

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
