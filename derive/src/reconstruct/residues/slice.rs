//! Lines on which every bracket is linear, and the arithmetic at the places where one letter vanishes on them.

use std::array::from_fn;

use waj_numerics::prime::{Fp, Prime};

use crate::algebra::{Interpolator, Matrix, Poly};
use crate::brackets::{Polynomial, Spinors, letters};
use crate::reconstruct::Error;

/// The highest mass dimension of a letter.
const WIDEST: usize = 4;

/// A polynomial modulo a letter, from the constant term up.
pub(super) type Element = [u64; WIDEST];

pub(super) const ONE: Element = [1, 0, 0, 0];

/// A line, as each letter on it.
pub(super) struct Slice {
    pub letters: Vec<Poly>,
}

impl Slice {
    /// The line with these points.
    pub fn new(point: impl Fn(Fp) -> Spinors) -> Result<Self, Error> {
        let nodes = integers(WIDEST + 1);
        let points = Vec::from_iter(nodes.iter().map(|&node| point(node).brackets()));
        let nodes = Interpolator::new(Prime::nth(0), &nodes).ok_or(Error::Degenerate)?;
        let restrict = |letter: &crate::brackets::Letter| {
            let values = Vec::from_iter(points.iter().map(|at| letter.polynomial.eval(at)));
            Some(nodes.polynomial(&values))
                .filter(|own| own.degree() == Some(letter.degree.dimension() as usize))
        };
        let letters = letters().iter().map(restrict).collect::<Option<_>>();
        Ok(Self {
            letters: letters.ok_or(Error::Degenerate)?,
        })
    }

    /// A polynomial in the brackets on the line. The first `nodes` are the integers from zero, one more than its dimension.
    pub fn restrict(&self, polynomial: &Polynomial, nodes: &Interpolator) -> Poly {
        let value = |t| polynomial.eval(&from_fn(|bracket| self.letters[bracket].eval(t)));
        let count = nodes.matrix().rows();
        nodes.polynomial(&Vec::from_iter(integers(count).into_iter().map(value)))
    }
}

/// So many from zero.
pub(super) fn integers(count: usize) -> Vec<Fp> {
    (0..count as u64)
        .map(|k| Prime::nth(0).element(k))
        .collect()
}

/// A letter on a line, as the remainder of its highest power of the line's parameter.
#[derive(Clone, Copy)]
pub(super) struct Modulus {
    prime: Prime,
    pub width: usize,
    tail: Element,
}

impl Modulus {
    pub fn new(letter: &Poly) -> Self {
        let (prime, width) = (letter.prime(), letter.residues().len() - 1);
        let scale = -prime.one() / letter.coefficient(width);
        let tail = from_fn(|k| match k < width {
            true => (letter.coefficient(k) * scale).value(),
            false => 0,
        });
        Self { prime, width, tail }
    }

    /// An element times the parameter, plus a number.
    pub fn shifted(&self, element: Element, constant: u64) -> Element {
        let top = element[self.width - 1];
        from_fn(|k| match k {
            _ if k >= self.width => 0,
            0 => self.prime.mul_add(top, self.tail[0], constant),
            _ => self.prime.mul_add(top, self.tail[k], element[k - 1]),
        })
    }

    /// The remainder of the polynomial with these coefficients.
    pub fn reduce(&self, coefficients: &[u64]) -> Element {
        let (low, high) = coefficients.split_at(coefficients.len().saturating_sub(self.width));
        let start = from_fn(|k| high.get(k).copied().unwrap_or(0));
        low.iter()
            .rfold(start, |rest, &next| self.shifted(rest, next))
    }

    pub fn mul(&self, a: Element, b: Element) -> Element {
        let mut sums = [0_u128; 2 * WIDEST - 1];
        for (i, &a) in a[..self.width].iter().enumerate() {
            for (sum, &b) in sums[i..].iter_mut().zip(&b[..self.width]) {
                *sum += u128::from(a) * u128::from(b);
            }
        }
        for power in (self.width..2 * self.width - 1).rev() {
            let top = u128::from(self.prime.reduce(sums[power]));
            for (sum, &tail) in sums[power - self.width..power].iter_mut().zip(&self.tail) {
                *sum += top * u128::from(tail);
            }
        }
        from_fn(|k| {
            if k < self.width {
                self.prime.reduce(sums[k])
            } else {
                0
            }
        })
    }

    /// The products of an element with the powers of the parameter.
    pub fn multiples(&self, element: Element) -> impl Iterator<Item = Element> {
        std::iter::successors(Some(element), |&own| Some(self.shifted(own, 0))).take(self.width)
    }

    /// `None` if the element shares a zero with the letter.
    pub fn inverse(&self, element: Element) -> Option<Element> {
        let (prime, width) = (self.prime, self.width);
        let columns = Vec::from_iter(self.multiples(element));
        let times = Matrix::from_fn(prime, width, width, |i, j| prime.element(columns[j][i]));
        let solution = times.solve(&Matrix::from_fn(prime, width, 1, |i, _| {
            prime.element(ONE[i])
        }))?;
        Some(from_fn(|k| {
            if k < width {
                solution.get(k, 0).value()
            } else {
                0
            }
        }))
    }
}
