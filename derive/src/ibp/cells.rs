//! The matrix entries that a solve needs, each computed once.
//!
//! Every entry has a value at the random point where the system was learnt, and two with the same value there are
//! the same function. Neighbouring seeds give much the same arithmetic, so most entries have been seen before.

use rustc_hash::FxHashMap;
use waj_numerics::prime::Fp;

use crate::tape::Tape;

/// The cell that holds the constant one.
pub(super) const ONE: u32 = 0;

enum Definition {
    Source,
    Sum(Vec<[u32; 2]>),
    NegatedInverse(u32),
}

pub(super) struct Cells {
    definitions: Vec<Definition>,
    values: Vec<Fp>,
    with_value: FxHashMap<Fp, u32>,
}

/// Where the cells ended up on the tape.
pub(super) struct Placed {
    /// The place of each cell that is needed.
    pub(super) places: Vec<u32>,
    /// The sources that are needed, which take the first places.
    pub(super) sources: Vec<u32>,
    pub(super) count: usize,
}

impl Cells {
    /// One cell for each source.
    pub(super) fn new(values: &[Fp]) -> Self {
        Self {
            definitions: values.iter().map(|_| Definition::Source).collect(),
            values: values.to_vec(),
            with_value: values
                .iter()
                .enumerate()
                .rev()
                .map(|(cell, &value)| (value, cell as u32))
                .collect(),
        }
    }

    pub(super) fn value(&self, cell: u32) -> Fp {
        self.values[cell as usize]
    }

    /// A sum of products of cells, whose value the caller knows.
    pub(super) fn sum(&mut self, products: &[[u32; 2]], value: Fp) -> u32 {
        self.define(value, || Definition::Sum(products.to_vec()))
    }

    pub(super) fn product(&mut self, a: u32, b: u32) -> u32 {
        self.sum(&[[a, b]], self.value(a) * self.value(b))
    }

    /// Whether that product has a cell already.
    pub(super) fn has_product(&self, a: u32, b: u32) -> bool {
        (self.with_value).contains_key(&(self.value(a) * self.value(b)))
    }

    pub(super) fn negated_inverse(&mut self, cell: u32) -> u32 {
        self.define(-self.value(ONE) / self.value(cell), || {
            Definition::NegatedInverse(cell)
        })
    }

    fn define(&mut self, value: Fp, definition: impl FnOnce() -> Definition) -> u32 {
        *self.with_value.entry(value).or_insert_with(|| {
            self.definitions.push(definition());
            self.values.push(value);
            self.values.len() as u32 - 1
        })
    }

    /// Records the `wanted` cells and all that they depend on.
    pub(super) fn record(&self, wanted: impl Iterator<Item = u32>, tape: &mut Tape) -> Placed {
        let mut needed = vec![false; self.definitions.len()];
        for cell in wanted {
            needed[cell as usize] = true;
        }
        for (cell, definition) in self.definitions.iter().enumerate().rev() {
            if needed[cell] {
                for &operand in definition.operands() {
                    needed[operand as usize] = true;
                }
            }
        }

        let order = Vec::from_iter((0..needed.len()).filter(|&cell| needed[cell]));
        let mut placed = Placed {
            places: vec![0; needed.len()],
            sources: Vec::new(),
            count: order.len(),
        };
        for (place, &cell) in (0..).zip(&order) {
            placed.places[cell] = place;
        }
        let place = |cell: u32| placed.places[cell as usize];
        for cell in order {
            let target = placed.places[cell];
            match &self.definitions[cell] {
                Definition::Source => placed.sources.push(cell as u32),
                Definition::Sum(products) => tape.set_cell(
                    target,
                    &Vec::from_iter(products.iter().map(|pair| pair.map(place))),
                ),
                Definition::NegatedInverse(source) => {
                    tape.set_negated_inverses(&[[target, place(*source)]])
                }
            }
        }
        placed
    }
}

impl Definition {
    fn operands(&self) -> &[u32] {
        match self {
            Self::Source => &[],
            Self::Sum(products) => products.as_flattened(),
            Self::NegatedInverse(cell) => std::slice::from_ref(cell),
        }
    }
}
