//! Sparse LU factorisation of one block.
//!
//! Pivots follow Markowitz's rule: in the shortest row and the shortest column, take the entry that can create the least
//! fill. An entry collects its updates as a list of products, and is computed once, when its row or column becomes
//! the pivot's. Values at one point are carried along, so that entries that cancel are dropped.

use std::collections::BTreeSet;

use waj_numerics::prime::Fp;

use super::cells::{Cells, ONE};

/// One step of the factorisation. Rows and columns are numbered within the block.
pub(super) struct Step {
    pub(super) row: u32,
    pub(super) column: u32,
    /// The cell of −1/pivot.
    pub(super) scale: u32,
    /// The row's entries in the columns of earlier steps, as cell and column.
    pub(super) lower: Vec<[u32; 2]>,
    /// The row's entries in the columns of later steps, times the scale, as cell and column.
    pub(super) upper: Vec<[u32; 2]>,
}

pub(super) struct Entry {
    column: u32,
    value: Fp,
    products: Vec<[u32; 2]>,
}

impl Entry {
    /// An entry of the original matrix, which is in the given cell.
    pub(super) fn new(column: u32, cell: u32, value: Fp) -> Self {
        Self {
            column,
            value,
            products: vec![[ONE, cell]],
        }
    }
}

/// Records the factorisation of a regular block, whose rows list their entries by ascending column.
pub(super) fn factorise(rows: Vec<Vec<Entry>>, cells: &mut Cells) -> Vec<Step> {
    let mut lowers = vec![Vec::new(); rows.len()];
    let mut matrix = Matrix::new(rows);
    let mut steps = Vec::new();
    while let Some((row, column)) = matrix.pivot() {
        let mut entries = matrix.take_row(row);
        let pivot = take_entry(&mut entries, column);
        let pivot = cells.sum(&pivot.products, pivot.value);
        let scale = cells.negated_inverse(pivot);
        let mut scaled = |entry: &Entry| {
            let cell = cells.sum(&entry.products, entry.value);
            (entry.column, cells.product(scale, cell))
        };
        let upper: Vec<(u32, u32)> = entries.iter().map(&mut scaled).collect();

        for other in matrix.columns[column as usize].clone() {
            lowers[other as usize].push([matrix.eliminate(other, column, &upper, cells), column]);
        }
        matrix.rank_columns(upper.iter().map(|term| term.0).chain([column]));
        steps.push(Step {
            row,
            column,
            scale,
            lower: std::mem::take(&mut lowers[row as usize]),
            upper: upper.iter().map(|&(column, cell)| [cell, column]).collect(),
        });
    }
    assert_eq!(
        steps.len(),
        lowers.len(),
        "a block of a regular matrix is regular"
    );
    steps
}

fn take_entry(row: &mut Vec<Entry>, column: u32) -> Entry {
    row.remove(row.partition_point(|entry| entry.column < column))
}

/// What remains to be factorised.
struct Matrix {
    rows: Vec<Vec<Entry>>,
    /// The rows that have an entry in each column.
    columns: Vec<Vec<u32>>,
    rows_by_length: BTreeSet<(usize, u32)>,
    columns_by_length: BTreeSet<(usize, u32)>,
    /// The length under which each column stands in `columns_by_length`.
    ranked_lengths: Vec<usize>,
}

impl Matrix {
    fn new(rows: Vec<Vec<Entry>>) -> Self {
        let size = rows.len();
        let mut columns = vec![Vec::new(); size];
        for (row, entries) in (0..).zip(&rows) {
            for entry in entries {
                columns[entry.column as usize].push(row);
            }
        }
        let mut matrix = Self {
            rows_by_length: rows.iter().map(Vec::len).zip(0..).collect(),
            columns_by_length: BTreeSet::new(),
            ranked_lengths: vec![0; size],
            rows,
            columns,
        };
        matrix.rank_columns(0..size as u32);
        matrix
    }

    fn rank_columns(&mut self, changed: impl Iterator<Item = u32>) {
        for column in changed {
            let length = self.columns[column as usize].len();
            let old = std::mem::replace(&mut self.ranked_lengths[column as usize], length);
            self.columns_by_length.remove(&(old, column));
            if length > 0 {
                self.columns_by_length.insert((length, column));
            }
        }
    }

    fn pivot(&self) -> Option<(u32, u32)> {
        let in_row = |&(_, row): &(usize, u32)| {
            self.rows[row as usize]
                .iter()
                .map(move |entry| (row, entry.column))
        };
        let in_column = |&(_, column): &(usize, u32)| {
            self.columns[column as usize]
                .iter()
                .map(move |&row| (row, column))
        };
        let by_rows = self.rows_by_length.iter().take(1).flat_map(in_row);
        let by_columns = self.columns_by_length.iter().take(1).flat_map(in_column);
        by_rows.chain(by_columns).min_by_key(|&(row, column)| {
            (self.rows[row as usize].len() - 1) * (self.columns[column as usize].len() - 1)
        })
    }

    fn take_row(&mut self, row: u32) -> Vec<Entry> {
        let entries = std::mem::take(&mut self.rows[row as usize]);
        self.rows_by_length.remove(&(entries.len(), row));
        for entry in &entries {
            self.unlink(row, entry.column);
        }
        entries
    }

    fn unlink(&mut self, row: u32, column: u32) {
        let rows = &mut self.columns[column as usize];
        if let Some(place) = rows.iter().position(|&other| other == row) {
            rows.swap_remove(place);
        }
    }

    /// Replaces the entry of `row` in `column` by that entry times `upper`, and returns the entry's cell.
    fn eliminate(&mut self, row: u32, column: u32, upper: &[(u32, u32)], cells: &mut Cells) -> u32 {
        let mut old = std::mem::take(&mut self.rows[row as usize]);
        self.rows_by_length.remove(&(old.len(), row));
        self.unlink(row, column);
        let lead = take_entry(&mut old, column);
        let lead_cell = cells.sum(&lead.products, lead.value);

        let mut new = Vec::with_capacity(old.len() + upper.len());
        let mut old = old.into_iter().peekable();
        for &(column, cell) in upper {
            let value = cells.value(cell);
            new.extend(std::iter::from_fn(|| {
                old.next_if(|entry| entry.column < column)
            }));
            let mut entry = old
                .next_if(|entry| entry.column == column)
                .unwrap_or_else(|| {
                    self.columns[column as usize].push(row);
                    Entry {
                        column,
                        value: value.prime().zero(),
                        products: Vec::new(),
                    }
                });
            entry.value += lead.value * value;
            entry.products.push([lead_cell, cell]);
            if entry.value.is_zero() {
                self.unlink(row, column);
            } else {
                new.push(entry);
            }
        }
        new.extend(old);
        self.rows_by_length.insert((new.len(), row));
        self.rows[row as usize] = new;
        lead_cell
    }
}
