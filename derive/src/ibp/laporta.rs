//! Gaussian elimination in Laporta's order, at one numerical point, to find out which equations are needed.
//!
//! Each equation has its heaviest unknown eliminated until that unknown is one that no earlier equation solves for.
//! The multipliers are kept. A combination of unknowns can then be reduced, and the reduction traced back to the
//! original equations: those that enter with a weight of zero are not needed.

use std::collections::BinaryHeap;

use waj_numerics::prime::Prime;

/// A sparse vector of residues.
pub(super) type Sparse = Vec<(u32, u64)>;

/// A solved equation: `unknown = Σ tail`.
struct Pivot {
    unknown: u32,
    tail: Sparse,
    /// The caller's name for the equation that it came from.
    equation: u32,
    /// The row `Σ tail − unknown` is `scale · (equation + Σ steps)`, where the steps are rows of earlier pivots.
    steps: Sparse,
    scale: u64,
}

pub(super) struct Laporta {
    prime: Prime,
    weights: Vec<u64>,
    pivot_of: Vec<Option<u32>>,
    pivots: Vec<Pivot>,
    /// The row being reduced, dense. `None` marks an unknown that is not in the queue.
    row: Vec<Option<u64>>,
    queue: BinaryHeap<(u64, u32)>,
}

impl Laporta {
    pub(super) fn new(prime: Prime) -> Self {
        Self {
            prime,
            weights: Vec::new(),
            pivot_of: Vec::new(),
            pivots: Vec::new(),
            row: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    /// Declares the next unknown.
    pub(super) fn add_unknown(&mut self, weight: u64) -> u32 {
        self.weights.push(weight);
        self.pivot_of.push(None);
        self.row.push(None);
        self.weights.len() as u32 - 1
    }

    /// Adds an equation, and returns the unknown that it solves for, unless it follows from the earlier ones.
    pub(super) fn add_equation(&mut self, equation: u32, terms: &[(u32, u64)]) -> Option<u32> {
        let mut steps = Sparse::new();
        self.load(terms);
        let (unknown, lead) = self.next_unsolved(&mut steps)?;
        let scale = self.prime.neg(self.prime.inv(lead)?);
        let mut tail = Sparse::with_capacity(self.queue.len());
        for (_, other) in self.queue.drain() {
            let value = self.row[other as usize].take().filter(|&value| value != 0);
            tail.extend(value.map(|value| (other, self.prime.mul(value, scale))));
        }
        self.pivot_of[unknown as usize] = Some(self.pivots.len() as u32);
        self.pivots.push(Pivot {
            unknown,
            tail,
            equation,
            steps,
            scale,
        });
        Some(unknown)
    }

    /// Reduces a combination. Returns the unknowns that are left, and the equations that were needed.
    pub(super) fn reduce(&mut self, terms: &[(u32, u64)]) -> (Vec<u32>, Vec<u32>) {
        let mut steps = Sparse::new();
        self.load(terms);
        let left = std::iter::from_fn(|| self.next_unsolved(&mut steps))
            .map(|(unknown, _)| unknown)
            .collect();

        let mut weights = vec![0; self.pivots.len()];
        for (pivot, weight) in steps {
            weights[pivot as usize] = weight;
        }
        let mut needed = Vec::new();
        for (index, pivot) in self.pivots.iter().enumerate().rev() {
            let weight = self.prime.mul(weights[index], pivot.scale);
            if weight != 0 {
                needed.push(pivot.equation);
                for &(earlier, factor) in &pivot.steps {
                    let sum = &mut weights[earlier as usize];
                    *sum = self.prime.mul_add(weight, factor, *sum);
                }
            }
        }
        needed.reverse();
        (left, needed)
    }

    /// The unknowns that have been solved for, in the order of their equations.
    pub(super) fn solved(&self) -> impl Iterator<Item = u32> {
        self.pivots.iter().map(|pivot| pivot.unknown)
    }

    /// Drops the equations and keeps the unknowns.
    pub(super) fn clear(&mut self) {
        self.pivots.clear();
        self.pivot_of.fill(None);
    }

    fn load(&mut self, terms: &[(u32, u64)]) {
        accumulate(
            self.prime,
            &self.weights,
            &mut self.row,
            &mut self.queue,
            terms,
            1,
        );
    }

    /// Substitutes pivots into the row until its heaviest unknown has none, and takes that term out.
    fn next_unsolved(&mut self, steps: &mut Sparse) -> Option<(u32, u64)> {
        while let Some((_, unknown)) = self.queue.pop() {
            let Some(value) = self.row[unknown as usize]
                .take()
                .filter(|&value| value != 0)
            else {
                continue;
            };
            let Some(pivot) = self.pivot_of[unknown as usize] else {
                return Some((unknown, value));
            };
            steps.push((pivot, value));
            let tail = &self.pivots[pivot as usize].tail;
            accumulate(
                self.prime,
                &self.weights,
                &mut self.row,
                &mut self.queue,
                tail,
                value,
            );
        }
        None
    }
}

/// `row += factor · terms`.
fn accumulate(
    prime: Prime,
    weights: &[u64],
    row: &mut [Option<u64>],
    queue: &mut BinaryHeap<(u64, u32)>,
    terms: &[(u32, u64)],
    factor: u64,
) {
    for &(unknown, value) in terms {
        let entry = row[unknown as usize].get_or_insert_with(|| {
            queue.push((weights[unknown as usize], unknown));
            0
        });
        *entry = prime.mul_add(factor, value, *entry);
    }
}
