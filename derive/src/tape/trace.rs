//! Turns a formula that is written for any [`Number`] into a tape.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::{Add, Div, Mul, Sub};

use rustc_hash::FxHashMap;
use waj_numerics::prime::{LANES, Prime, Residues};

use super::{Tape, ZeroPivot};
use crate::algebra::{Number, Rational, image};

/// A recorded formula.
#[derive(Default)]
pub struct Formula {
    tape: Tape,
    constants: BTreeMap<Rational, u32>,
    /// The first cell that it does not use.
    pub end: u32,
}

impl Formula {
    /// Sets all its cells but the inputs.
    pub fn run(&self, prime: Prime, cells: &mut [Residues]) -> Result<(), ZeroPivot> {
        for (value, &cell) in &self.constants {
            cells[cell as usize] = Residues([image(value, prime).ok_or(ZeroPivot)?.value(); LANES]);
        }
        self.tape.run(prime, cells, &mut [], 0)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Sum([[u32; 2]; 2]),
    Product([u32; 2]),
    NegatedInverse(u32),
}

/// Records what is done with its numbers, each operation once.
pub struct Tracer(RefCell<(Formula, FxHashMap<Operation, u32>)>);

/// A cell of a tape that is being recorded.
#[derive(Clone, Copy)]
pub struct Traced<'a> {
    tracer: &'a Tracer,
    /// Its place.
    pub cell: u32,
}

impl Tracer {
    /// One that takes the cells from `first` on.
    pub fn new(first: u32) -> Self {
        let formula = Formula {
            end: first,
            ..Formula::default()
        };
        Self(RefCell::new((formula, FxHashMap::default())))
    }

    /// A new cell, which the caller sets before a run.
    pub fn input(&self) -> Traced<'_> {
        let (formula, _) = &mut *self.0.borrow_mut();
        formula.end += 1;
        self.at(formula.end - 1)
    }

    /// All that was recorded.
    pub fn finish(self) -> Formula {
        self.0.into_inner().0
    }

    fn at(&self, cell: u32) -> Traced<'_> {
        Traced { tracer: self, cell }
    }

    fn record(&self, operation: Operation) -> Traced<'_> {
        let (Formula { tape, end, .. }, known) = &mut *self.0.borrow_mut();
        self.at(*known.entry(operation).or_insert_with(|| {
            match operation {
                Operation::Sum(terms) => tape.set_cell(*end, &terms),
                Operation::Product(factors) => tape.set_cell(*end, &[factors]),
                Operation::NegatedInverse(cell) => tape.set_negated_inverses(&[[*end, cell]]),
            }
            *end += 1;
            *end - 1
        }))
    }
}

impl Traced<'_> {
    fn plus(self, multiple: i64, other: Self) -> Self {
        self.tracer.record(Operation::Sum([
            [self.int(1).cell, self.cell],
            [self.int(multiple).cell, other.cell],
        ]))
    }
}

impl Add for Traced<'_> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.plus(1, other)
    }
}

impl Sub for Traced<'_> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.plus(-1, other)
    }
}

impl Mul for Traced<'_> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let (a, b) = (self.cell, other.cell);
        self.tracer.record(Operation::Product([a.min(b), a.max(b)]))
    }
}

impl Div for Traced<'_> {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        self * (self.int(-1) * self.tracer.record(Operation::NegatedInverse(other.cell)))
    }
}

impl Number for Traced<'_> {
    fn rational(self, value: &Rational) -> Self {
        let (Formula { constants, end, .. }, _) = &mut *self.tracer.0.borrow_mut();
        self.tracer
            .at(*constants.entry(value.clone()).or_insert_with(|| {
                *end += 1;
                *end - 1
            }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn function<T: Number>(x: T, y: T) -> T {
        (x * y - x.rational(&(Rational::from(2) / Rational::from(7)))) / (y + y * x)
    }

    #[test]
    fn a_tape_gives_the_value_of_its_formula_or_reports_a_pole() {
        let (tracer, prime) = (Tracer::new(3), Prime::nth(2));
        let [x, y] = [tracer.input(), tracer.input()];
        let [x, y, result] = [x, y, function(x, y)].map(|value| value.cell as usize);
        let formula = tracer.finish();
        let mut cells = vec![Residues([5; LANES]); formula.end as usize];
        cells[y].0[1] = 11;
        assert_eq!(formula.run(prime, &mut cells), Ok(()));
        assert_eq!(
            cells[result].0[1],
            function(prime.int(5), prime.int(11)).value()
        );
        cells[x].0[4] = prime.int(-1).value();
        assert_eq!(formula.run(prime, &mut cells), Err(ZeroPivot));
    }
}
