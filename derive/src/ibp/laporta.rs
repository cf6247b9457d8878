//! Gaussian elimination in Laporta's order, at one numerical point, to find out which equations are needed.
//!
//! Each equation has its heaviest unknown eliminated until that unknown is one that no earlier equation solves for.
//! The multipliers are kept. A combination of unknowns can then be reduced, and the reduction traced back to the
//! original equations: those that enter with a weight of zero are not needed.
//!
//! Inside, an unknown goes by its place in the order of weights, so that a row is an array that is scanned downwards.

use waj_numerics::prime::Prime;

/// A sparse vector of residues.
pub(super) type Sparse = Vec<(u32, u64)>;

/// A solved equation: the unknown at `place` is `Σ tail`.
struct Pivot {
    place: u32,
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
    places: Vec<u32>,
    unknown_at: Vec<u32>,
    pivot_at: Vec<Option<u32>>,
    pivots: Vec<Pivot>,
    row: Row,
}

impl Laporta {
    pub(super) fn new(prime: Prime) -> Self {
        Self {
            prime,
            weights: Vec::new(),
            places: Vec::new(),
            unknown_at: Vec::new(),
            pivot_at: Vec::new(),
            pivots: Vec::new(),
            row: Row::new(0),
        }
    }

    /// Declares the next unknown. It is cheapest to declare many before the next equation.
    pub(super) fn add_unknown(&mut self, weight: u64) -> u32 {
        self.weights.push(weight);
        self.weights.len() as u32 - 1
    }

    /// Adds an equation, and returns the unknown that it solves for, unless the earlier ones take it down to
    /// unknowns of a weight below `floor`, or to zero.
    pub(super) fn add_equation(
        &mut self,
        equation: u32,
        terms: &[(u32, u64)],
        floor: u64,
    ) -> Option<u32> {
        let mut steps = Sparse::new();
        self.load(terms);
        let (place, lead) = self.next_unsolved(&mut steps, floor)?;
        let prime = self.prime;
        let scale = prime.neg(prime.inv(lead)?);
        let tail = self
            .row
            .drain(prime)
            .into_iter()
            .map(|(other, value)| (other, prime.mul(value, scale)))
            .collect();
        self.pivot_at[place as usize] = Some(self.pivots.len() as u32);
        self.pivots.push(Pivot {
            place,
            tail,
            equation,
            steps,
            scale,
        });
        Some(self.unknown_at[place as usize])
    }

    /// Reduces a combination. Returns the unknowns that are left, and the equations that were needed.
    pub(super) fn reduce(&mut self, terms: &[(u32, u64)]) -> (Vec<u32>, Vec<u32>) {
        let mut steps = Sparse::new();
        self.load(terms);
        let mut left = Vec::new();
        while let Some((place, _)) = self.next_unsolved(&mut steps, 0) {
            left.push(self.unknown_at[place as usize]);
        }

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
        self.pivots
            .iter()
            .map(|pivot| self.unknown_at[pivot.place as usize])
    }

    /// Drops the equations and keeps the unknowns.
    pub(super) fn clear(&mut self) {
        self.pivots.clear();
        self.pivot_at.fill(None);
    }

    fn load(&mut self, terms: &[(u32, u64)]) {
        if self.places.len() < self.weights.len() {
            self.place_new_unknowns();
        }
        let placed: Sparse = terms
            .iter()
            .map(|&(unknown, value)| (self.places[unknown as usize], value))
            .collect();
        self.row.load(&placed);
    }

    fn place_new_unknowns(&mut self) {
        let count = self.weights.len();
        let old = self.unknown_at.clone();
        self.unknown_at.extend(old.len() as u32..count as u32);
        self.unknown_at
            .sort_by_key(|&unknown| self.weights[unknown as usize]);
        self.places = vec![0; count];
        for (place, &unknown) in (0..).zip(&self.unknown_at) {
            self.places[unknown as usize] = place;
        }
        let moved: Vec<u32> = old
            .into_iter()
            .map(|unknown| self.places[unknown as usize])
            .collect();
        self.pivot_at = vec![None; count];
        for (index, pivot) in (0..).zip(&mut self.pivots) {
            for place in pivot
                .tail
                .iter_mut()
                .map(|term| &mut term.0)
                .chain([&mut pivot.place])
            {
                *place = moved[*place as usize];
            }
            self.pivot_at[pivot.place as usize] = Some(index);
        }
        self.row = Row::new(count);
    }

    /// Substitutes pivots into the row until its heaviest unknown has none, and takes that term out.
    /// Clears the row if that unknown's weight is below `floor`.
    fn next_unsolved(&mut self, steps: &mut Sparse, floor: u64) -> Option<(u32, u64)> {
        loop {
            let place = self.row.last()?;
            if self.weights[self.unknown_at[place as usize] as usize] < floor {
                self.row.drain(self.prime);
                return None;
            }
            match (
                self.row.take(self.prime, place),
                self.pivot_at[place as usize],
            ) {
                (0, _) => {}
                (value, None) => return Some((place, value)),
                (value, Some(pivot)) => {
                    steps.push((pivot, value));
                    self.row.add(value, &self.pivots[pivot as usize].tail);
                }
            }
        }
    }
}

/// The row being reduced, dense, with entries that are reduced modulo the prime only when they are taken out.
struct Row {
    sums: Vec<u128>,
    /// A bit for each entry that has been added to.
    touched: Vec<u64>,
    /// No bit is set from this word on.
    top: usize,
}

impl Row {
    fn new(length: usize) -> Self {
        Self {
            sums: vec![0; length],
            touched: vec![0; length.div_ceil(64)],
            top: 0,
        }
    }

    fn add(&mut self, factor: u64, terms: &[(u32, u64)]) {
        for &(place, value) in terms {
            self.sums[place as usize] += u128::from(factor) * u128::from(value);
            self.touched[place as usize / 64] |= 1 << (place % 64);
        }
    }

    fn load(&mut self, terms: &[(u32, u64)]) {
        self.top = terms
            .iter()
            .map(|term| term.0 as usize / 64 + 1)
            .max()
            .unwrap_or(0);
        self.add(1, terms);
    }

    /// The last place that has been added to.
    fn last(&mut self) -> Option<u32> {
        self.top = self.touched[..self.top]
            .iter()
            .rposition(|&bits| bits != 0)
            .map_or(0, |word| word + 1);
        let word = self.top.checked_sub(1)?;
        Some(word as u32 * 64 + self.touched[word].ilog2())
    }

    fn take(&mut self, prime: Prime, place: u32) -> u64 {
        self.touched[place as usize / 64] &= !(1 << (place % 64));
        // There may be more products in the sum than one reduction takes.
        let sum = std::mem::take(&mut self.sums[place as usize]);
        prime.reduce(u128::from(prime.reduce(sum >> 32)) << 32 | sum & 0xffff_ffff)
    }

    fn drain(&mut self, prime: Prime) -> Sparse {
        let terms =
            std::iter::from_fn(|| self.last().map(|place| (place, self.take(prime, place))));
        terms.filter(|term| term.1 != 0).collect()
    }
}
