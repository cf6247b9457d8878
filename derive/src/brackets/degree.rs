//! The grading of the ring of brackets, and a basis of each graded piece.
//!
//! A product of angle brackets in which each leg occurs a given number of times is a fixed monomial times a form in
//! u = ⟨12⟩⟨34⟩ and v = ⟨14⟩⟨23⟩, and the same holds for square brackets. So the polynomials of one mass dimension
//! and one set of little-group weights split into [`Component`]s, each a polynomial in two cross-ratios.

use std::array::from_fn;

use super::{Monomial, PAIRS};

/// How a homogeneous function scales.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Degree {
    /// The net number of angle brackets.
    pub angle: i32,
    /// The net number of square brackets.
    pub square: i32,
    /// For each leg, the power of |i⟩ less the power of |i\].
    pub weights: [i32; 4],
}

impl Degree {
    /// The degree of a product of brackets.
    pub fn of(monomial: Monomial) -> Self {
        let mut degree = Self::default();
        for (index, exponent) in monomial.exponents().map(i32::from).into_iter().enumerate() {
            let (count, sign) = if index < 6 {
                (&mut degree.angle, 1)
            } else {
                (&mut degree.square, -1)
            };
            *count += exponent;
            PAIRS[index % 6]
                .iter()
                .for_each(|&leg| degree.weights[leg] += sign * exponent);
        }
        degree
    }

    /// The degree after multiplying by `power` factors of degree `other`.
    pub fn times(self, other: Self, power: i32) -> Self {
        Self {
            angle: self.angle + power * other.angle,
            square: self.square + power * other.square,
            weights: from_fn(|leg| self.weights[leg] + power * other.weights[leg]),
        }
    }

    /// The mass dimension.
    pub fn dimension(self) -> i32 {
        self.angle + self.square
    }

    /// The components of the polynomials of this degree in the legs that are `used`.
    pub fn components(self, used: [bool; 4]) -> Vec<Component> {
        let range = |leg: usize| {
            let most = if used[leg] {
                self.angle.min(self.square + self.weights[leg])
            } else {
                0
            };
            self.weights[leg].max(0)..=most
        };
        let mut components = Vec::new();
        for n1 in range(0) {
            for n2 in range(1) {
                for n3 in range(2) {
                    let counts = [n1, n2, n3, 2 * self.angle - n1 - n2 - n3];
                    if range(3).contains(&counts[3]) {
                        let square = from_fn(|leg| counts[leg] - self.weights[leg]);
                        components.push(Component {
                            counts,
                            halves: [Half::new(counts, 0), Half::new(square, 6)],
                        });
                    }
                }
            }
        }
        components
    }

    /// The number of independent polynomials of this degree in the legs that are `used`.
    pub fn ansatz_size(self, used: [bool; 4]) -> usize {
        self.components(used).iter().map(Component::size).sum()
    }
}

/// The polynomials in which each of the eight spinors occurs a fixed number of times.
#[derive(Clone, Copy, Debug)]
pub struct Component {
    /// The power of each angle spinor.
    pub counts: [i32; 4],
    /// The angle brackets and the square brackets.
    pub halves: [Half; 2],
}

impl Component {
    /// The number of independent polynomials.
    pub fn size(&self) -> usize {
        self.halves.iter().map(|half| half.order + 1).product()
    }

    /// A basis of them.
    pub fn monomials(self) -> impl Iterator<Item = Monomial> {
        let [angle, square] = self.halves;
        let row =
            move |a| (0..=square.order).map(move |b| angle.monomial(a).times(square.monomial(b)));
        (0..=angle.order).flat_map(row)
    }
}

/// The angle or the square brackets of a [`Component`]: a fixed monomial times a form in u and v.
#[derive(Clone, Copy, Debug)]
pub struct Half {
    /// The degree of the form.
    pub order: usize,
    fixed: Monomial,
    first: usize,
}

impl Half {
    fn new(counts: [i32; 4], first: usize) -> Self {
        let total = counts.iter().sum::<i32>() / 2;
        let (mut fixed, mut free) = (Monomial::ONE, total);
        for pair in [0, 2, 4] {
            let excess = counts[PAIRS[pair][0]] + counts[PAIRS[pair][1]] - total;
            let bracket = first + pair + usize::from(excess < 0);
            fixed = fixed.times(Monomial::power(bracket, excess.unsigned_abs() as u8));
            free -= excess.abs();
        }
        Self {
            order: (free / 2) as usize,
            fixed,
            first,
        }
    }

    /// The basis element with `power` factors of u.
    pub fn monomial(&self, power: usize) -> Monomial {
        let exponents = [power, power, self.order - power, self.order - power];
        (self.first + 2..)
            .zip(exponents)
            .fold(self.fixed, |product, (bracket, exponent)| {
                product.times(Monomial::power(bracket, exponent as u8))
            })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scalars_are_polynomials_in_six_invariants_and_tr5() {
        let sizes = [0, 1, 2, 3].map(|n| {
            Degree {
                angle: n,
                square: n,
                weights: [0; 4],
            }
            .ansatz_size([true; 4])
        });
        assert_eq!(sizes, [1, 6, 21 + 1, 56 + 6]);
    }

    #[test]
    fn every_basis_element_has_the_degree() {
        let degree = Degree {
            angle: 5,
            square: 4,
            weights: [2, -1, -2, 3],
        };
        let components = degree.components([true; 4]);
        assert!(components.len() > 10);
        for [angle, square] in components.iter().map(|component| component.halves) {
            assert_eq!(
                Degree::of(angle.monomial(angle.order).times(square.monomial(0))),
                degree
            );
        }
    }
}
