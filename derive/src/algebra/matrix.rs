//! Dense matrices over a prime field.

use waj_numerics::prime::{Fp, Prime};

use super::{Echelon, LazyRow, dot};

/// A dense matrix, stored by rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix {
    prime: Prime,
    rows: usize,
    columns: usize,
    entries: Vec<u64>,
}

impl Matrix {
    /// The zero matrix.
    pub fn zeros(prime: Prime, rows: usize, columns: usize) -> Self {
        Self {
            prime,
            rows,
            columns,
            entries: vec![0; rows * columns],
        }
    }

    /// The unit matrix.
    pub fn identity(prime: Prime, size: usize) -> Self {
        Self::from_fn(prime, size, size, |i, j| prime.element((i == j).into()))
    }

    /// The matrix with `entry(row, column)` at each place, asked for row by row.
    pub fn from_fn(
        prime: Prime,
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> Fp,
    ) -> Self {
        let entries = (0..rows * columns)
            .map(|k| entry(k / columns, k % columns).value())
            .collect();
        Self {
            prime,
            rows,
            columns,
            entries,
        }
    }

    /// The matrix with these rows, each of length `columns`.
    pub fn from_rows(prime: Prime, columns: usize, rows: &[impl AsRef<[Fp]>]) -> Self {
        assert!(
            rows.iter().all(|row| row.as_ref().len() == columns),
            "a row has the wrong length"
        );
        Self::from_fn(prime, rows.len(), columns, |i, j| rows[i].as_ref()[j])
    }

    /// The field's prime.
    pub fn prime(&self) -> Prime {
        self.prime
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// One entry.
    pub fn get(&self, row: usize, column: usize) -> Fp {
        self.prime.element(self.residues(row)[column])
    }

    /// Replaces one entry.
    pub fn set(&mut self, row: usize, column: usize, value: Fp) {
        self.residues_mut(row)[column] = value.value();
    }

    /// A copy of one row.
    pub fn row(&self, row: usize) -> Vec<Fp> {
        self.residues(row)
            .iter()
            .map(|&entry| self.prime.element(entry))
            .collect()
    }

    /// One row, as bare residues.
    pub fn residues(&self, row: usize) -> &[u64] {
        &self.entries[row * self.columns..][..self.columns]
    }

    /// One row, as bare residues to change.
    pub fn residues_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.entries[row * self.columns..][..self.columns]
    }

    /// Whether every entry is 0.
    pub fn is_zero(&self) -> bool {
        self.entries.iter().all(|&entry| entry == 0)
    }

    /// The transpose.
    pub fn transpose(&self) -> Self {
        Self::from_fn(self.prime, self.columns, self.rows, |i, j| self.get(j, i))
    }

    /// The product with a column vector.
    pub fn apply(&self, vector: &[Fp]) -> Vec<Fp> {
        assert_eq!(
            vector.len(),
            self.columns,
            "the vector has the wrong length"
        );
        let vector: Vec<u64> = vector.iter().map(|x| x.value()).collect();
        (0..self.rows)
            .map(|i| {
                self.prime
                    .element(dot(self.prime, self.residues(i), &vector))
            })
            .collect()
    }

    /// The product `self · other`. Zeros in `self` cost nothing.
    pub fn mul(&self, other: &Self) -> Self {
        assert_eq!(self.columns, other.rows, "the matrices do not fit");
        let mut product = Self::zeros(self.prime, self.rows, other.columns);
        for i in 0..self.rows {
            let mut sums = LazyRow::new(self.prime, std::iter::repeat_n(0, other.columns));
            for (k, &factor) in self.residues(i).iter().enumerate() {
                sums.add(0, factor, other.residues(k));
            }
            product.residues_mut(i).copy_from_slice(&sums.finish());
        }
        product
    }

    /// The span of the rows.
    pub fn echelon(&self) -> Echelon {
        let mut echelon = Echelon::new(self.prime, self.columns);
        for i in 0..self.rows {
            if echelon.rank() < self.columns {
                echelon.insert_residues(self.residues(i));
            }
        }
        echelon
    }

    /// The reduced row echelon form, without zero rows, and its pivot columns in ascending order.
    ///
    /// The pivots are the earliest independent columns, and column `j` of the form holds the coefficients that
    /// make column `j` of `self` from them.
    pub fn row_reduce(&self) -> (Self, Vec<usize>) {
        self.echelon().reduced()
    }

    /// The rank.
    pub fn rank(&self) -> usize {
        self.echelon().rank()
    }

    /// A matrix whose rows span the solutions of `self · x = 0`. Each ends in a 1 at its own free column.
    pub fn kernel(&self) -> Self {
        let (reduced, pivots) = self.row_reduce();
        let free = (0..self.columns).filter(|column| pivots.binary_search(column).is_err());
        let mut kernel = Self::zeros(self.prime, self.columns - pivots.len(), self.columns);
        for (i, column) in free.enumerate() {
            kernel.set(i, column, self.prime.one());
            for (row, &pivot) in pivots.iter().enumerate() {
                kernel.set(i, pivot, -reduced.get(row, column));
            }
        }
        kernel
    }

    /// The `X` with `self · X = right`, or `None` if there is none or more than one. Spare rows are a check.
    pub fn solve(&self, right: &Self) -> Option<Self> {
        assert_eq!(self.rows, right.rows, "the matrices do not fit");
        let unknowns = self.columns;
        let mut echelon = Echelon::new(self.prime, unknowns + right.columns);
        for i in 0..self.rows {
            let pivot = echelon.insert_residues(&[self.residues(i), right.residues(i)].concat());
            if pivot.is_some_and(|pivot| pivot >= unknowns) {
                return None;
            }
        }
        (echelon.rank() == unknowns).then(|| {
            let (reduced, _) = echelon.reduced();
            Self::from_fn(self.prime, unknowns, right.columns, |i, j| {
                reduced.get(i, unknowns + j)
            })
        })
    }

    /// The inverse of a square matrix, or `None` if it is singular.
    pub fn inverse(&self) -> Option<Self> {
        self.solve(&Self::identity(self.prime, self.columns))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Random;

    fn random(rows: usize, columns: usize) -> Matrix {
        let (prime, mut random) = (Prime::nth(0), Random::new(&format!("{rows} {columns}")));
        Matrix::from_fn(prime, rows, columns, |_, _| random.element(prime))
    }

    #[test]
    fn the_kernel_is_annihilated_and_complements_the_rank() {
        let matrix = random(9, 4).mul(&random(4, 11));
        let kernel = matrix.kernel();
        assert_eq!((matrix.rank(), kernel.rank()), (4, 7));
        assert!(matrix.mul(&kernel.transpose()).is_zero());
    }

    #[test]
    fn solving_needs_a_consistent_system_of_full_rank() {
        let (matrix, solution) = (random(8, 5), random(5, 2));
        assert_eq!(matrix.solve(&matrix.mul(&solution)), Some(solution));
        assert_eq!(matrix.solve(&random(8, 1)), None);
        assert_eq!(random(5, 3).mul(&random(3, 5)).inverse(), None);
    }

    #[test]
    fn pivots_may_come_in_any_order() {
        let p = Prime::nth(0);
        let rows = [[0, 0, 2], [0, 3, 1], [5, 7, 1]].map(|row| row.map(|n| p.int(n)));
        let matrix = Matrix::from_rows(p, 3, &rows);
        assert_eq!(
            matrix.inverse().unwrap().mul(&matrix),
            Matrix::identity(p, 3)
        );
    }

    #[test]
    fn long_sums_do_not_overflow() {
        let p = Prime::nth(0);
        let row = Matrix::from_fn(p, 1, 20_000, |_, _| p.int(-1));
        assert_eq!(row.mul(&row.transpose()).get(0, 0), p.int(20_000));
        assert_eq!(row.apply(&row.row(0)), [p.int(20_000)]);
    }
}
