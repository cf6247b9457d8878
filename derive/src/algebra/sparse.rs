//! Sparse rows of fractions.

use std::collections::BTreeMap;

use waj_numerics::prime::{Fp, Prime};

use super::{Matrix, Number, Rational, lift};

/// The image of a row with `size` columns.
pub fn dense(row: &BTreeMap<usize, Rational>, size: usize, prime: Prime) -> Vec<Fp> {
    let mut images = vec![prime.zero(); size];
    row.iter().for_each(|(&i, c)| images[i] = prime.zero().rational(c));
    images
}

/// The exact inverse of a square matrix, both by rows. `None` if it is singular modulo a prime, or has huge entries.
pub fn sparse_inverse(rows: &[&BTreeMap<usize, Rational>]) -> Option<Vec<BTreeMap<usize, Rational>>> {
    let size = rows.len();
    let entries = lift(8, |prime| {
        let rows = Vec::from_iter(rows.iter().map(|row| dense(row, size, prime)));
        let inverse = Matrix::from_rows(prime, size, &rows).inverse().ok_or(())?;
        Ok::<_, ()>((0..size).flat_map(|i| inverse.row(i)).collect())
    });
    let sparse = |row: &[Rational]| row.iter().cloned().enumerate().filter(|(_, c)| !c.is_zero()).collect();
    Some(entries.ok()??.chunks(size).map(sparse).collect())
}
