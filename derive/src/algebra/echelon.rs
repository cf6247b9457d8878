//! Gaussian elimination, one row at a time.
//!
//! A new row is reduced by the stored rows in the order they came, in 128-bit sums that are reduced once at the end,
//! so the inner loop is one multiplication and one addition an entry.

use waj_numerics::prime::{Fp, Prime};

use super::{LazyRow, Matrix, dot};

/// A growing set of independent rows.
#[derive(Clone, Debug)]
pub struct Echelon {
    prime: Prime,
    columns: usize,
    /// The pivot column of each row, and the row from there on. It starts with 1, and is 0 at all earlier pivots.
    rows: Vec<(usize, Vec<u64>)>,
}

impl Echelon {
    /// An empty set of rows of length `columns`.
    pub fn new(prime: Prime, columns: usize) -> Self {
        Self {
            prime,
            columns,
            rows: Vec::new(),
        }
    }

    /// The number of independent rows so far.
    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    /// Adds `row`, and returns its pivot column, or `None` if it depends on the rows so far.
    pub fn insert(&mut self, row: &[Fp]) -> Option<usize> {
        self.insert_residues(&row.iter().map(|x| x.value()).collect::<Vec<_>>())
    }

    /// [`Echelon::insert`] for bare residues.
    pub fn insert_residues(&mut self, row: &[u64]) -> Option<usize> {
        let rest = self.remainder_of_residues(row);
        let pivot = rest.iter().position(|&entry| entry != 0)?;
        let scale = self.prime.inv(rest[pivot])?;
        let tail = rest[pivot..]
            .iter()
            .map(|&entry| self.prime.mul(entry, scale));
        self.rows.push((pivot, tail.collect()));
        Some(pivot)
    }

    /// What is left of `row` when the stored rows have cleared every pivot column.
    pub fn remainder(&self, row: &[Fp]) -> Vec<Fp> {
        let rest = self.remainder_of_residues(&row.iter().map(|x| x.value()).collect::<Vec<_>>());
        rest.into_iter()
            .map(|entry| self.prime.element(entry))
            .collect()
    }

    /// [`Echelon::remainder`] for bare residues.
    pub fn remainder_of_residues(&self, row: &[u64]) -> Vec<u64> {
        assert_eq!(row.len(), self.columns, "a row has the wrong length");
        let mut sums = LazyRow::new(self.prime, row.iter().copied());
        for (pivot, tail) in &self.rows {
            sums.add(*pivot, self.prime.neg(sums.get(*pivot)), tail);
        }
        sums.finish()
    }

    /// A solution of the equations whose right sides are the last column, which must have no pivot. Free unknowns are zero.
    pub fn solution(&self) -> Vec<Fp> {
        let mut unknowns = vec![0; self.columns - 1];
        for (pivot, tail) in self.rows.iter().rev() {
            let known = dot(self.prime, tail, &unknowns[*pivot..]);
            unknowns[*pivot] = self.prime.sub(tail[tail.len() - 1], known);
        }
        unknowns
            .into_iter()
            .map(|own| self.prime.element(own))
            .collect()
    }

    /// The reduced row echelon form, without zero rows, and its pivot columns in ascending order.
    pub fn reduced(&self) -> (Matrix, Vec<usize>) {
        let mut rows = self.rows.clone();
        rows.sort_by_key(|row| row.0);
        for i in (0..rows.len()).rev() {
            let start = rows[i].0;
            let mut sums = LazyRow::new(self.prime, rows[i].1.iter().copied());
            for (pivot, tail) in &rows[i + 1..] {
                sums.add(
                    pivot - start,
                    self.prime.neg(rows[i].1[pivot - start]),
                    tail,
                );
            }
            rows[i].1 = sums.finish();
        }
        let mut matrix = Matrix::zeros(self.prime, rows.len(), self.columns);
        for (i, (pivot, tail)) in rows.iter().enumerate() {
            matrix.residues_mut(i)[*pivot..].copy_from_slice(tail);
        }
        (matrix, rows.iter().map(|row| row.0).collect())
    }
}
