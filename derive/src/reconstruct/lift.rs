//! A sum of known terms, whose numbers are lifted from their images over primes.

use rayon::prelude::*;
use waj_numerics::prime::Fp;

use super::Error;
use crate::algebra::{Crt, Echelon, Matrix, Rational};
use crate::brackets::{Expression, Fraction, Monomial, Powers, Spinors, Values};

/// No number may need more primes than this. The check uses the next one.
pub(super) const MOST_PRIMES: usize = 16;

/// A term without its number.
pub(super) type Term = (Powers, Monomial);

/// The letters at some points.
pub(super) fn values(points: &[Spinors]) -> Result<Vec<Values>, Error> {
    points
        .par_iter()
        .map(Values::at)
        .collect::<Option<_>>()
        .ok_or(Error::Degenerate)
}

/// The terms of some fractions, with their numbers.
pub(super) fn terms(fractions: &[Fraction]) -> impl Iterator<Item = (Term, Fp)> {
    fractions.iter().flat_map(|fraction| {
        let terms = fraction.numerator.terms().iter();
        terms.map(|&(monomial, number)| ((fraction.powers.clone(), monomial), number))
    })
}

/// The value of each term at a point.
pub(super) fn row(terms: &[Term], at: &Values) -> Vec<Fp> {
    let of_fraction = |terms: &[Term]| {
        let letters = at.product(&terms[0].0, 1);
        Vec::from_iter(terms.iter().map(|own| letters * own.1.eval(&at.brackets)))
    };
    let fractions = terms.chunk_by(|a, b| a.0 == b.0);
    fractions.flat_map(of_fraction).collect()
}

/// The reduced form of the matrix with a row for each point: the terms there, and then some `functions` of its place.
pub(super) fn system(
    terms: &[Term],
    at: &[Values],
    functions: impl Fn(usize) -> Vec<Fp>,
) -> (Matrix, Vec<usize>) {
    let prime = at[0].brackets[0].prime();
    let mut echelon = Echelon::new(prime, terms.len() + functions(0).len());
    for (place, at) in at.iter().enumerate() {
        // The points are generic, so no later one would add to the rank.
        if (echelon.insert(&[row(terms, at), functions(place)].concat())).is_none() {
            break;
        }
    }
    echelon.reduced()
}

/// The first of its numbers is scaled to 1, unless another is chosen.
pub(super) struct Lift {
    pub terms: Vec<Term>,
    unit: usize,
    pub known: Crt,
}

impl Lift {
    /// From the numbers over the first prime. `None` if all are zero.
    pub fn new(terms: impl Iterator<Item = (Term, Fp)>) -> Option<Self> {
        Self::with_unit(terms.filter(|term| !term.1.is_zero()), 0)
    }

    /// The same with the number at some place scaled to 1. None may be zero.
    pub fn with_unit(terms: impl Iterator<Item = (Term, Fp)>, unit: usize) -> Option<Self> {
        let (terms, numbers): (Vec<_>, Vec<_>) = terms.unzip();
        let mut lift = Self {
            known: Crt::new(terms.len()),
            terms,
            unit,
        };
        lift.add(&numbers).map(|()| lift)
    }

    /// Adds the numbers over another prime, up to a common factor.
    pub fn add(&mut self, numbers: &[Fp]) -> Option<()> {
        let scale = numbers.get(self.unit)?.inv()?;
        let scaled = Vec::from_iter(numbers.iter().map(|&own| own * scale));
        self.known.add(scale.prime(), &scaled);
        Some(())
    }

    /// The function with coprime integer coefficients, if the primes so far suffice.
    pub fn expression(&self) -> Option<Expression> {
        let coefficients = self.known.rationals()?;
        let scale = coefficients
            .iter()
            .fold(Rational::ONE, |scale, c| (c * &scale).denominator() * scale);
        let mut fractions: Vec<(Powers, Vec<_>)> = Vec::new();
        for ((powers, monomial), coefficient) in self.terms.iter().zip(coefficients) {
            let term = (*monomial, coefficient * &scale);
            match fractions.last_mut().filter(|last| last.0 == *powers) {
                Some(last) => last.1.push(term),
                None => fractions.push((powers.clone(), vec![term])),
            }
        }
        Some(Expression(fractions))
    }
}
