//! Reorders a tape so that its cells stay in the caches.

use super::{Kind, Tape};

/// An instruction: its kind, its target and its terms.
type Step<'a> = (Kind, usize, &'a [[u32; 2]]);

/// The cell that a step sets, and those that it reads. An inversion must stand alone.
fn cells_of((kind, target, terms): Step) -> (Option<usize>, impl Iterator<Item = usize>) {
    let (set, read) = match kind {
        Kind::Cell => (Some(target), 0..2),
        Kind::Row => (None, 0..1),
        Kind::NegatedInverses => (Some(terms[0][0] as usize), 1..2),
    };
    let read = terms.iter().flat_map(move |term| &term[read.clone()]);
    (set, read.map(|&cell| cell as usize))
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

    /// The same program, with each cell computed shortly before the first row that needs it, and in the place of one that
    /// is no longer needed. The first `inputs` of the `count` cells stay. Returns the new number of cells too.
    ///
    /// Cells are computed `window` at a time, so that their pivots share inversions. With zero, each inversion stands alone,
    /// as it must in this tape. Each cell must be set once.
    pub fn interleaved(&self, inputs: usize, count: usize, window: usize) -> (Self, usize) {
        let steps = self.steps();
        let mut readers = vec![0_u32; count];
        for cell in steps.iter().flat_map(|&step| cells_of(step).1) {
            readers[cell] += 1;
        }
        let (mut tape, mut free, mut used) = (Self::default(), Vec::new(), inputs);
        let mut places = Vec::from_iter(0..count as u32);
        let is_inversion = |place: &usize| matches!(steps[*place].0, Kind::NegatedInverses);
        let order = order(&steps, count, window);
        let is_shared = |a: &(usize, u32), b: &(usize, u32)| {
            window > 0 && a.1 == b.1 && is_inversion(&a.0) && is_inversion(&b.0)
        };
        for group in order.chunk_by(is_shared) {
            let group = || group.iter().map(|own| steps[own.0]);
            let (mut terms, mut head) = (Vec::new(), (Kind::Row, 0));
            for step @ (kind, target, own) in group() {
                let set = cells_of(step).0.inspect(|&cell| {
                    places[cell] = free.pop().unwrap_or(used as u32);
                    used = used.max(places[cell] as usize + 1);
                });
                let moved = |&[a, b]: &[u32; 2]| match kind {
                    Kind::Row => [places[a as usize], b],
                    _ => [places[a as usize], places[b as usize]],
                };
                terms.extend(own.iter().map(moved));
                head = (kind, set.map_or(target as u32, |cell| places[cell]));
            }
            tape.push(head.0, head.1, &terms);
            for cell in group().flat_map(|step| cells_of(step).1) {
                readers[cell] -= 1;
                free.extend((readers[cell] == 0 && cell >= inputs).then_some(places[cell]));
            }
        }
        (tape, used)
    }
}

/// The places of the steps in their new order, each with its stage. The inversions of a stage do not depend on each other.
fn order(steps: &[Step], count: usize, window: usize) -> Vec<(usize, u32)> {
    let (mut origins, mut stages) = (vec![None; count], vec![0; count]);
    let (mut order, mut cells, mut rows, mut first) = (Vec::new(), Vec::new(), Vec::new(), 1);
    for (place, &step) in steps.iter().enumerate() {
        if let Some(cell) = cells_of(step).0 {
            origins[cell] = Some(place);
            continue;
        }
        let mut pending = vec![place];
        while let Some(place) = pending.pop() {
            let new = cells_of(steps[place])
                .1
                .filter_map(|cell| origins[cell].take());
            pending.extend(new.inspect(|&place| cells.push(place)));
        }
        rows.push((place, 0));
        if cells.len() < window && place + 1 < steps.len() {
            continue;
        }
        // Odd stages hold sums, and even ones inversions.
        cells.sort_unstable();
        let stage = |place: usize| {
            let (set, read) = cells_of(steps[place]);
            let latest = read.map(|cell| stages[cell]).fold(first, u32::max);
            let stage = (latest | 1) + u32::from(matches!(steps[place].0, Kind::NegatedInverses));
            set.inspect(|&cell| stages[cell] = stage);
            (place, stage)
        };
        let mut staged = Vec::from_iter(cells.drain(..).map(stage));
        if window > 0 {
            staged.sort_by_key(|own| own.1);
        }
        first = staged.iter().map(|own| own.1).fold(first, u32::max) | 1;
        order.extend(staged.into_iter().chain(rows.drain(..)));
    }
    order
}
