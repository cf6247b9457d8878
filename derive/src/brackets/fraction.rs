//! Polynomials times powers of letters, and sums of them with exact coefficients.

use std::collections::BTreeMap;

use waj_numerics::prime::Fp;

use super::{BRACKETS, Degree, Monomial, Polynomial, Spinors, letters};
use crate::algebra::{Rational, image};

/// A product of integer powers of [`letters`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Powers(BTreeMap<usize, i32>);

impl Powers {
    /// The exponent of one letter.
    pub fn get(&self, letter: usize) -> i32 {
        self.0.get(&letter).copied().unwrap_or(0)
    }

    /// Multiplies by a power of one letter.
    pub fn multiply(&mut self, letter: usize, exponent: i32) {
        match self.get(letter) + exponent {
            0 => self.0.remove(&letter),
            sum => self.0.insert(letter, sum),
        };
    }

    /// The letters that occur, in ascending order, with their exponents.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (usize, i32)> + '_ {
        self.0.iter().map(|(&letter, &exponent)| (letter, exponent))
    }

    /// The letters in the denominator, with their orders.
    pub fn poles(&self) -> impl DoubleEndedIterator<Item = (usize, i32)> + '_ {
        self.iter()
            .filter(|factor| factor.1 < 0)
            .map(|(letter, exponent)| (letter, -exponent))
    }

    /// The quotient.
    pub fn over(&self, other: &Self) -> Self {
        let inverse = other.iter().map(|(letter, exponent)| (letter, -exponent));
        self.iter().chain(inverse).collect()
    }

    /// The degree of the polynomial that makes a function of degree `total` with this product.
    pub fn cofactor(&self, total: Degree) -> Degree {
        self.iter().fold(total, |rest, (letter, exponent)| {
            rest.times(letters()[letter].degree, -exponent)
        })
    }
}

impl FromIterator<(usize, i32)> for Powers {
    fn from_iter<I: IntoIterator<Item = (usize, i32)>>(factors: I) -> Self {
        let mut powers = Self::default();
        factors
            .into_iter()
            .for_each(|(letter, exponent)| powers.multiply(letter, exponent));
        powers
    }
}

/// The values of the letters at a generic point.
#[derive(Clone, Debug)]
pub struct Values {
    /// The brackets.
    pub brackets: [Fp; BRACKETS],
    /// Each letter and its reciprocal.
    letters: Vec<[Fp; 2]>,
}

impl Values {
    /// The values at `point`, or `None` if a letter vanishes there.
    pub fn at(point: &Spinors) -> Option<Self> {
        let (brackets, prime) = (point.brackets(), point.prime());
        let values: Vec<Fp> = letters()
            .iter()
            .map(|letter| letter.polynomial.with_prime(prime).eval(&brackets))
            .collect();
        let mut inverses = values.clone();
        waj_numerics::prime::invert_all(&mut inverses)?;
        Some(Self {
            brackets,
            letters: values.into_iter().zip(inverses).map(Into::into).collect(),
        })
    }

    /// The value of one letter.
    pub fn letter(&self, letter: usize) -> Fp {
        self.letters[letter][0]
    }

    /// The value of a product of letters, raised to the power `sign`, which is ±1.
    pub fn product(&self, powers: &Powers, sign: i32) -> Fp {
        powers.iter().fold(
            self.brackets[0].prime().one(),
            |product, (letter, exponent)| {
                product
                    * self.letters[letter][usize::from(sign * exponent < 0)]
                        .pow(exponent.unsigned_abs().into())
            },
        )
    }
}

/// A polynomial in brackets times powers of letters, over a prime field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fraction {
    /// The polynomial.
    pub numerator: Polynomial,
    /// The letters.
    pub powers: Powers,
}

impl Fraction {
    /// The value at a point.
    pub fn eval(&self, values: &Values) -> Fp {
        self.numerator.eval(&values.brackets) * values.product(&self.powers, 1)
    }

    /// About how many operations it takes to evaluate.
    pub fn cost(&self) -> usize {
        let factors = |monomial: Monomial| {
            monomial
                .exponents()
                .iter()
                .filter(|&&exponent| exponent > 0)
                .count()
        };
        let terms = self
            .numerator
            .terms()
            .iter()
            .map(|term| 1 + factors(term.0));
        terms.sum::<usize>() + self.powers.iter().count()
    }
}

/// A sum of fractions with rational coefficients: for each, its letters and the terms of its polynomial.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expression(pub Vec<(Powers, Vec<(Monomial, Rational)>)>);

impl Expression {
    /// The value at a point, or `None` if the prime divides a denominator.
    pub fn eval(&self, values: &Values) -> Option<Fp> {
        let prime = values.brackets[0].prime();
        self.0
            .iter()
            .try_fold(prime.zero(), |total, (powers, terms)| {
                let numerator =
                    terms
                        .iter()
                        .try_fold(prime.zero(), |sum, (monomial, coefficient)| {
                            Some(sum + image(coefficient, prime)? * monomial.eval(&values.brackets))
                        })?;
                Some(total + numerator * values.product(powers, 1))
            })
    }

    /// The number of rational numbers in it.
    pub fn terms(&self) -> usize {
        self.0.iter().map(|fraction| fraction.1.len()).sum()
    }
}
