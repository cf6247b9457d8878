//! Reorders a tape so that its cells stay in the caches, and the processor can foresee its loops.

use super::{Kind, Tape};

/// An instruction: its kind, its target and its terms.
type Step<'a> = (Kind, usize, &'a [[u32; 2]]);

/// The two memories.
const CELLS: usize = 0;
const ROWS: usize = 1;

/// A memory and a place in it.
type Place = (usize, usize);

/// What a step sets. An inversion must stand alone.
fn written((kind, target, terms): Step) -> Place {
    match kind {
        Kind::Cell => (CELLS, target),
        Kind::Row => (ROWS, target),
        Kind::NegatedInverses => (CELLS, terms[0][0] as usize),
    }
}

fn read((kind, _, terms): Step) -> impl Iterator<Item = Place> {
    let (skipped, second) = match kind {
        Kind::Cell => (0, CELLS),
        Kind::Row => (0, ROWS),
        Kind::NegatedInverses => (1, CELLS),
    };
    let places = move |&[a, b]: &[u32; 2]| [(CELLS, a as usize), (second, b as usize)];
    terms.iter().flat_map(places).skip(skipped)
}

/// A reordered tape.
pub struct Interleaved {
    /// The program.
    pub tape: Tape,
    /// Its numbers of cells and of rows.
    pub size: [usize; 2],
    /// Where each of the old rows is, until it has been read for the last time.
    pub rows: Vec<u32>,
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

    /// The same program, with each cell computed shortly before the first row that needs it, and each result in the place of
    /// one that is no longer needed. Of the `size` cells and rows, the first are `inputs`, and those cells stay.
    ///
    /// Cells are computed `window` at a time, so that their pivots share inversions. With zero, each inversion stands alone,
    /// as it must in this tape. Each cell and row must be set once.
    pub fn interleaved(&self, inputs: [usize; 2], size: [usize; 2], window: usize) -> Interleaved {
        let steps = self.steps();
        let mut readers = size.map(|count| vec![0_u32; count]);
        for (memory, place) in steps.iter().flat_map(|&step| read(step)) {
            readers[memory][place] += 1;
        }
        let (mut tape, mut free, mut used) = (Self::default(), [Vec::new(), Vec::new()], inputs);
        let mut places = size.map(|count| Vec::from_iter(0..count as u32));
        let is_inversion = |place: usize| steps[place].0 == Kind::NegatedInverses;
        let is_shared = |a: &(usize, u32), b: &(usize, u32)| {
            window > 0 && a.1 == b.1 && is_inversion(a.0) && is_inversion(b.0)
        };
        for group in order(&steps, size, window).chunk_by(is_shared) {
            let group = || group.iter().map(|own| steps[own.0]);
            let (mut terms, mut head) = (Vec::new(), (Kind::Row, 0));
            for step @ (kind, _, own) in group() {
                let (memory, target) = written(step);
                let place = free[memory].pop().unwrap_or(used[memory] as u32);
                used[memory] = used[memory].max(place as usize + 1);
                places[memory][target] = place;
                let moved =
                    |&[a, b]: &[u32; 2]| [places[CELLS][a as usize], places[memory][b as usize]];
                terms.extend(own.iter().map(moved));
                head = (kind, place);
            }
            tape.push(head.0, head.1, &terms);
            for (memory, place) in group().flat_map(read) {
                readers[memory][place] -= 1;
                if readers[memory][place] == 0 && (memory == ROWS || place >= inputs[CELLS]) {
                    free[memory].push(places[memory][place]);
                }
            }
        }
        let [_, rows] = places;
        Interleaved {
            tape,
            size: used,
            rows,
        }
    }
}

/// The places of the steps in their new order, each with its stage. The inversions of a stage do not depend on each other.
///
/// Within a stage, the steps that do not depend on each other are sorted by their lengths.
fn order(steps: &[Step], size: [usize; 2], window: usize) -> Vec<(usize, u32)> {
    let mut origins = vec![None; size[CELLS]];
    let mut ranks = size.map(|count| vec![(0, 0); count]);
    let (mut order, mut cells, mut rows, mut first) = (Vec::new(), Vec::new(), Vec::new(), 1);
    for (place, &step) in steps.iter().enumerate() {
        if let (CELLS, cell) = written(step) {
            origins[cell] = Some(place);
            continue;
        }
        let mut pending = vec![place];
        while let Some(place) = pending.pop() {
            let needed = read(steps[place]).filter(|own| own.0 == CELLS);
            let new = needed.filter_map(|own| origins[own.1].take());
            pending.extend(new.inspect(|&place| cells.push(place)));
        }
        rows.push(place);
        if cells.len() + rows.len() < window && place + 1 < steps.len() {
            continue;
        }
        cells.sort_unstable();
        for places in [&mut cells, &mut rows] {
            // Odd stages hold sums, and even ones inversions. A level is the length of a chain of sums.
            let rank = |place: usize| {
                let step @ (kind, _, terms) = steps[place];
                let operands = read(step).map(|(memory, place)| ranks[memory][place]);
                let (stage, level) = operands.fold((first, 0), Ord::max);
                let rank = match kind {
                    Kind::NegatedInverses => ((stage | 1) + 1, 0),
                    _ => (stage | 1, level + 1),
                };
                let (memory, target) = written(step);
                ranks[memory][target] = rank;
                (rank, terms.len(), place)
            };
            let mut ranked = Vec::from_iter(places.drain(..).map(rank));
            if window > 0 {
                ranked.sort_unstable();
            }
            first = (ranked.iter().map(|own| own.0.0).fold(first, u32::max) + 1) | 1;
            order.extend(ranked.into_iter().map(|own| (own.2, own.0.0)));
        }
    }
    order
}
