//! A basis for some vectors, in which they are short and hardly cancel.
//!
//! It is a reduced row echelon form, so the coordinates of a vector are its own entries at the pivots. Its numbers are those of
//! the space, however the given vectors mix.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use waj_numerics::prime::{Fp, Prime};

use crate::algebra::{Matrix, Number, Row, SparseEchelon, columns, lift};

/// A pivot must have this share of the largest that there could be. A larger share forces pivots that fill the basis.
const LEAST_PIVOT: f64 = 0.01;

const MOST_PRIMES: usize = 32;

/// Some vectors, of which a few span the rest.
pub(super) struct Spanned {
    /// The places of those few. They are the shortest.
    pub chosen: Vec<usize>,
    /// Each vector as a sum of them, over the first prime.
    relations: Vec<Vec<(usize, Fp)>>,
}

impl Spanned {
    pub fn new<K: Ord + Hash>(all: &[Row<K>]) -> Self {
        let (one, places) = (Prime::nth(0).one(), columns(all).1);
        let mut order = Vec::from_iter(0..all.len());
        order.sort_by_key(|&place| all[place].len());
        let mut span = SparseEchelon::new(one.prime(), places.len());
        let (mut chosen, mut relations) = (Vec::new(), Vec::new());
        for place in order {
            let entries = all[place].iter();
            let relation = span.insert(entries.map(|(key, c)| (places[key], one.rational(c))));
            relations.push(relation.unwrap_or_else(|| {
                chosen.push(place);
                vec![(chosen.len() - 1, one)]
            }));
        }
        Self { chosen, relations }
    }

    /// The basis, from the chosen vectors in any linear form. The pivots are entries that few of all the vectors have.
    /// `None` if its numbers are huge.
    pub fn basis<K: Clone + Ord + Hash>(
        &self,
        chosen: &[Row<K>],
        may_be_pivot: impl Fn(&K) -> bool,
    ) -> Option<Vec<Row<K>>> {
        let (keys, places) = columns(chosen);
        let (one, size) = (Prime::nth(0).one(), keys.len());
        let (mut floats, mut images) = (Vec::new(), Vec::new());
        for row in chosen {
            let (mut float, mut image) = (vec![0.0; size], Vec::new());
            for (key, c) in row.iter().filter(|entry| may_be_pivot(&entry.0)) {
                float[places[key]] = c.to_f64().value();
                image.push((places[key], one.rational(c)));
            }
            floats.push(float);
            images.push(image);
        }
        let mut order = pivots(floats, &self.uses(&images, size));
        let others = Vec::from_iter((0..size).filter(|own| order.binary_search(own).is_err()));
        order.extend(others);
        let keys = Vec::from_iter(order.into_iter().map(|place| keys[place]));
        reduced(chosen, &keys)
    }

    /// How many of the vectors have each entry.
    fn uses(&self, chosen: &[Vec<(usize, Fp)>], size: usize) -> Vec<usize> {
        let mut uses = vec![0; size];
        for relation in &self.relations {
            let mut sum = vec![Prime::nth(0).zero(); size];
            for &(row, multiple) in relation {
                (chosen[row].iter()).for_each(|&(place, c)| sum[place] += multiple * c);
            }
            (uses.iter_mut().zip(sum)).for_each(|(uses, own)| *uses += usize::from(!own.is_zero()));
        }
        uses
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Takes away the part along a vector, of which this is the `square`.
fn project(vector: &mut [f64], along: &[f64], square: f64) {
    let multiple = dot(vector, along) / square;
    (vector.iter_mut().zip(along)).for_each(|(own, other)| *own -= multiple * other);
}

/// As many columns as there are rows, in ascending order. Each is the least used of those that are far from the span of the earlier.
fn pivots(mut rows: Vec<Vec<f64>>, uses: &[usize]) -> Vec<usize> {
    for done in 0..rows.len() {
        let (units, [row, ..]) = rows.split_at_mut(done) else {
            break;
        };
        // The second pass of Gram–Schmidt removes the roundings of the first.
        (units.iter().chain(&*units)).for_each(|unit| project(row, unit, 1.0));
        let norm = dot(row, row).sqrt();
        row.iter_mut().for_each(|own| *own /= norm);
    }
    let column = |place: usize| Vec::from_iter(rows.iter().map(|row| row[place]));
    let mut columns = Vec::from_iter((0..uses.len()).map(column));
    let next = |_| {
        let squares = Vec::from_iter(columns.iter().map(|own| dot(own, own)));
        let least = squares.iter().copied().fold(0.0, f64::max) * LEAST_PIVOT.powi(2);
        let far = (0..uses.len()).filter(|&place| squares[place] >= least);
        let pivot = far.min_by_key(|&place| uses[place])?;
        let along = columns[pivot].clone();
        for own in &mut columns {
            project(own, &along, squares[pivot]);
        }
        Some(pivot)
    };
    let mut all = Vec::from_iter((0..rows.len()).filter_map(next));
    all.sort_unstable();
    all
}

/// The reduced row echelon form, with the columns in the order of some keys.
fn reduced<K: Clone + Eq + Hash>(rows: &[Row<K>], keys: &[&K]) -> Option<Vec<Row<K>>> {
    let places = FxHashMap::from_iter(keys.iter().copied().zip(0..));
    let (size, mut entries) = (keys.len(), Vec::new());
    let numbers = lift(MOST_PRIMES, |prime| {
        let mut matrix = Matrix::zeros(prime, rows.len(), size);
        for (row, own) in rows.iter().enumerate() {
            (own.iter()).for_each(|(key, c)| matrix.set(row, places[key], prime.one().rational(c)));
        }
        let matrix = matrix.row_reduce().0;
        let entry = |place: &usize| matrix.get(place / size, place % size);
        if entries.is_empty() {
            entries.extend((0..rows.len() * size).filter(|own| !entry(own).is_zero()));
        }
        Ok::<_, ()>(entries.iter().map(entry).collect())
    });
    let mut all = vec![Row::new(); rows.len()];
    for (place, c) in entries.into_iter().zip(numbers.ok()??) {
        all[place / size].push((keys[place % size].clone(), c));
    }
    Some(all)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn basis(rows: &[[i64; 4]]) -> Vec<[i64; 4]> {
        let sparse = |row: &[i64; 4]| {
            let entries = row.iter().enumerate().filter(|own| *own.1 != 0);
            Row::from_iter(entries.map(|(place, &c)| (place, c.into())))
        };
        let rows = Vec::from_iter(rows.iter().map(sparse));
        let spanned = Spanned::new(&rows);
        let chosen = Vec::from_iter(spanned.chosen.iter().map(|&own| rows[own].clone()));
        let dense = |row: Row<usize>| {
            let mut all = [0; 4];
            for (place, c) in row {
                all[place] = (c.to_f64().value() * 1e3).round() as i64;
            }
            all
        };
        let basis = spanned.basis(&chosen, |_| true).unwrap();
        basis.into_iter().map(dense).collect()
    }

    #[test]
    fn vectors_that_are_nearly_parallel_give_the_basis_of_their_space() {
        let big = 1_000_003;
        let found = basis(&[[big, big, 1, 1], [big, big, 2, 2], [0; 4], [7, 7, 9, 9]]);
        assert_eq!(found, [[1000, 1000, 0, 0], [0, 0, 1000, 1000]]);
    }

    #[test]
    fn a_pivot_is_seldom_used_but_not_tiny() {
        let found = basis(&[[1, 1, 0, 0], [2, 0, 1, 0], [3, 1, 1, 0], [4, 0, 2, 0]]);
        assert_eq!(found, [[1000, 1000, 0, 0], [2000, 0, 1000, 0]]);
        assert_eq!(basis(&[[1, 1000, 0, 0]]), [[1, 1000, 0, 0]]);
    }
}
