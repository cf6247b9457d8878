//! Sparse rows, of fractions and of residues.

use std::collections::BTreeMap;

use waj_numerics::prime::{Fp, Prime};

use super::{Matrix, Number, Rational, lift};

/// The image of a row with `size` columns.
pub fn dense(row: &BTreeMap<usize, Rational>, size: usize, prime: Prime) -> Vec<Fp> {
    let mut images = vec![prime.zero(); size];
    row.iter()
        .for_each(|(&i, c)| images[i] = prime.zero().rational(c));
    images
}

/// The exact inverse of a square matrix, both by rows. `None` if it is singular modulo a prime, or has huge entries.
pub fn sparse_inverse(
    rows: &[&BTreeMap<usize, Rational>],
) -> Option<Vec<BTreeMap<usize, Rational>>> {
    let size = rows.len();
    let entries = lift(8, |prime| {
        let rows = Vec::from_iter(rows.iter().map(|row| dense(row, size, prime)));
        let inverse = Matrix::from_rows(prime, size, &rows).inverse().ok_or(())?;
        Ok::<_, ()>((0..size).flat_map(|i| inverse.row(i)).collect())
    });
    let sparse = |row: &[Rational]| {
        row.iter()
            .cloned()
            .enumerate()
            .filter(|(_, c)| !c.is_zero())
            .collect()
    };
    Some(entries.ok()??.chunks(size).map(sparse).collect())
}

/// A growing set of independent rows, each of which has few of very many columns.
pub struct SparseEchelon {
    prime: Prime,
    columns: usize,
    /// For each column, the rest of the row that begins there with −1. A place beyond the columns stands for a row that
    /// was inserted, and has its multiple.
    pivots: Vec<Option<Vec<(usize, u64)>>>,
    /// The row that is being reduced. It is zero between insertions.
    row: Vec<u64>,
}

impl SparseEchelon {
    /// An empty set.
    pub fn new(prime: Prime, columns: usize) -> Self {
        Self {
            prime,
            columns,
            pivots: vec![None; columns],
            row: vec![0; columns],
        }
    }

    /// Adds a row, whose terms may repeat a column. If it is a combination of the rows that were added, it is left out,
    /// and the result has their numbers and multiples.
    pub fn insert(&mut self, terms: impl Iterator<Item = (usize, Fp)>) -> Option<Vec<(usize, Fp)>> {
        let (prime, row) = (self.prime, &mut self.row);
        terms.for_each(|(column, value)| row[column] = prime.add(row[column], value.value()));
        let mut lead = None;
        for column in 0..self.columns {
            if row[column] != 0 {
                let value = std::mem::take(&mut row[column]);
                let Some(pivot) = &self.pivots[column] else {
                    lead = Some((column, -prime.one() / prime.element(value)));
                    break;
                };
                pivot.iter().for_each(|&(other, entry)| {
                    row[other] = prime.mul_add(value, entry, row[other])
                });
            }
        }
        let start = lead.map_or(self.columns, |lead| lead.0);
        row.extend(lead.map(|_| 1));
        let rest = (start..)
            .zip(&mut row[start..])
            .filter(|(_, entry)| **entry != 0);
        let rest = rest.map(|(place, entry)| (place, prime.element(std::mem::take(entry))));
        let Some((column, scale)) = lead else {
            return Some(
                rest.map(|(place, multiple)| (place - start, -multiple))
                    .collect(),
            );
        };
        self.pivots[column] = Some(
            rest.map(|(place, entry)| (place, (entry * scale).value()))
                .collect(),
        );
        None
    }
}
