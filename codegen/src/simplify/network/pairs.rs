//! Greedy extraction of the pairs of operands that recur, across all sums or across all products.
//!
//! Two sums share a pair if they hold the same two wires with coefficients in the same ratio. A product is treated
//! as a row whose coefficients are all 1. Each round lists the pairs and sorts them, to count them. It then takes
//! those that occur at least half as often as the most frequent one, in that order, gives each a gate, and puts the
//! gate in the pair's place; a pair that has meanwhile lost occurrences goes back into the queue. Longer common
//! parts build up over the rounds. Where rows are so long that there would be too many pairs, only entries within a
//! window of each other are paired.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Gate, Network, Row, Wire, push};
use crate::simplify::algebra::{Coefficient, Residue};

const MAX_ROUNDS: usize = 60;
/// The pairs that all rounds together may list, over those that one round may.
const FULL_ROUNDS: usize = 12;

/// Two wires, the ratio of their coefficients, and the row that holds them.
type Occurrence = (Wire, Wire, Residue, u32);

/// The positions of two wires in a sorted row, unless one has been taken out, which leaves a coefficient of zero.
fn positions(row: &Row, wires: [Wire; 2]) -> Option<[usize; 2]> {
    let find = |wire| {
        let at = row.binary_search_by_key(&wire, |entry| entry.0).ok()?;
        (row[at].1 != Coefficient::ZERO).then_some(at)
    };
    Some([find(wires[0])?, find(wires[1])?])
}

impl Network<'_> {
    /// At most about `limit` pairs of wires that are each in several rows, sorted.
    fn occurrences(&self, rows: &[Row], limit: usize) -> Vec<Occurrence> {
        let mut counts = vec![0u32; self.gates.len()];
        rows.iter()
            .flatten()
            .for_each(|entry| counts[entry.0.index()] += 1);
        let recurs = |entry: &&(Wire, Coefficient)| counts[entry.0.index()] > 1;
        let lengths: Vec<_> = rows
            .iter()
            .map(|row| row.iter().filter(recurs).count())
            .collect();
        let pairs = |window: usize| {
            lengths
                .iter()
                .map(|&n| n * window.min(n / 2))
                .sum::<usize>()
        };
        let mut window = lengths.iter().copied().max().unwrap_or(0);
        while window > 1 && pairs(window) > limit {
            window /= 2;
        }

        let (mut occurrences, mut entries) = (Vec::new(), Row::new());
        for (row, index) in rows.iter().zip(0..) {
            entries.clear();
            entries.extend(row.iter().filter(recurs));
            for (at, a) in entries.iter().enumerate() {
                let later = entries[at + 1..].iter().take(window).filter(|b| b.0 != a.0);
                occurrences
                    .extend(later.map(|b| (a.0, b.0, self.coefficients.ratio(a.1, b.1), index)));
            }
        }
        occurrences.sort_unstable();
        occurrences.dedup();
        occurrences
    }

    /// Replaces the recurring pairs in `rows` by new gates, which `gate` makes.
    fn extract(&mut self, rows: &mut [Row], limit: usize, gate: impl Fn(Row) -> Gate) {
        rows.iter_mut().for_each(|row| row.sort_unstable());
        let mut listed = 0;
        for _ in 0..MAX_ROUNDS {
            let occurrences = self.occurrences(rows, limit);
            listed += occurrences.len();
            let pairs = occurrences.chunk_by(|a, b| (a.0, a.1, a.2) == (b.0, b.1, b.2));
            let pairs: Vec<_> = pairs.filter(|pair| pair.len() > 1).collect();
            let mut queue: BinaryHeap<_> = pairs
                .iter()
                .enumerate()
                .map(|(at, pair)| (pair.len(), Reverse(at)))
                .collect();
            let Some(&(most, _)) = queue.peek() else {
                return;
            };
            // The later rounds lower the bar to the bottom, since no more may follow.
            let hurry = listed > FULL_ROUNDS / 2 * limit;
            let least = if hurry { 2 } else { (most / 2).max(2) };
            while let Some((count, Reverse(at))) = queue.pop().filter(|top| top.0 >= least) {
                let wires = [pairs[at][0].0, pairs[at][0].1];
                let held = pairs[at]
                    .iter()
                    .filter_map(|o| Some((o.3 as usize, positions(&rows[o.3 as usize], wires)?)));
                let held: Vec<_> = held.collect();
                if held.len() < count {
                    queue.push((held.len(), Reverse(at)));
                    continue;
                }
                let model = held[0].1.map(|at| rows[held[0].0][at].1);
                let ratio = self.coefficients.div(model[1], model[0]);
                let new = push(
                    &mut self.gates,
                    gate(vec![(wires[0], Coefficient::ONE), (wires[1], ratio)]),
                );
                for (index, [a, b]) in held {
                    let row = &mut rows[index];
                    if self.coefficients.same_ratio([row[a].1, row[b].1], model) {
                        row.push((new, row[a].1));
                        (row[a].1, row[b].1) = (Coefficient::ZERO, Coefficient::ZERO);
                    }
                }
            }
            rows.iter_mut()
                .for_each(|row| row.retain(|entry| entry.1 != Coefficient::ZERO));
            if listed > FULL_ROUNDS * limit {
                return;
            }
        }
    }

    fn extract_from(
        &mut self,
        limit: usize,
        row: impl Fn(&Gate) -> Option<Row>,
        gate: impl Fn(Row) -> Gate,
    ) {
        let wires = self.sorted().0.into_iter();
        let (wires, mut rows): (Vec<_>, Vec<_>) = wires
            .filter_map(|wire| Some((wire, row(self.gate(wire))?)))
            .unzip();
        self.extract(&mut rows, limit, &gate);
        for (wire, row) in wires.into_iter().zip(rows) {
            self.gates[wire.index()] = gate(row);
        }
    }

    pub(super) fn extract_from_sums(&mut self, limit: usize) {
        let row = |gate: &Gate| match gate {
            Gate::Sum(row) => Some(row.clone()),
            _ => None,
        };
        self.extract_from(limit, row, Gate::Sum);
    }

    pub(super) fn extract_from_products(&mut self, limit: usize) {
        let row = |gate: &Gate| match gate {
            Gate::Product(factors) => Some(
                factors
                    .iter()
                    .map(|&factor| (factor, Coefficient::ONE))
                    .collect(),
            ),
            _ => None,
        };
        self.extract_from(limit, row, |row| {
            Gate::Product(row.into_iter().map(|entry| entry.0).collect())
        });
    }
}
