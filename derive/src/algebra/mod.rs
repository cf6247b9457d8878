//! Exact algebra over prime fields: dense matrices, polynomials in one variable, and the way back to rationals.

mod echelon;
mod lift;
mod linear;
mod matrix;
mod number;
mod poly;
mod random;
mod ratio;
mod sparse;

pub use echelon::Echelon;
pub use lift::{Crt, Rational, image, lift, small_rational};
pub use linear::{Coordinates, Vectors};
pub(crate) use linear::{Row, columns, own_terms};
pub use matrix::Matrix;
pub use number::{Dual, Number};
pub use poly::{Interpolator, Poly};
pub use random::Random;
pub use ratio::Ratio;
pub use sparse::{SparseEchelon, dense, sparse_inverse};

use waj_numerics::prime::Prime;

/// How many products of residues may be summed before [`Prime::reduce`] is due.
pub(crate) const LAZY_TERMS: usize = 4000;

/// The scalar product of two slices of residues, over the length of the shorter.
pub fn dot(prime: Prime, a: &[u64], b: &[u64]) -> u64 {
    let chunks = a.chunks(LAZY_TERMS).zip(b.chunks(LAZY_TERMS));
    chunks.fold(0, |sum, (a, b)| {
        let products = a.iter().zip(b).map(|(&a, &b)| wide(a, b));
        prime.reduce(products.sum::<u128>() + u128::from(sum))
    })
}

#[inline]
fn wide(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

/// A linear combination of rows whose entries are reduced only when they are read or would overflow.
struct LazyRow {
    prime: Prime,
    sums: Vec<u128>,
    terms: usize,
}

impl LazyRow {
    fn new(prime: Prime, start: impl IntoIterator<Item = u64>) -> Self {
        let sums = start.into_iter().map(u128::from).collect();
        Self {
            prime,
            sums,
            terms: 0,
        }
    }

    fn get(&self, index: usize) -> u64 {
        self.prime.reduce(self.sums[index])
    }

    /// Adds `factor · row`, with the first entry of `row` at `offset`.
    fn add(&mut self, offset: usize, factor: u64, row: &[u64]) {
        if factor == 0 {
            return;
        }
        if self.terms == LAZY_TERMS {
            self.sums
                .iter_mut()
                .for_each(|sum| *sum = self.prime.reduce(*sum).into());
            self.terms = 0;
        }
        self.terms += 1;
        for (sum, &entry) in self.sums[offset..].iter_mut().zip(row) {
            *sum += wide(factor, entry);
        }
    }

    fn finish(self) -> Vec<u64> {
        self.sums
            .iter()
            .map(|&sum| self.prime.reduce(sum))
            .collect()
    }
}
