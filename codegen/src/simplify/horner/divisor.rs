//! Finds, inside a polynomial, multiples of another that is being computed anyway.
//!
//! This is the weak division of logic synthesis, with coefficients. A multiple of the divisor is taken out only if
//! every one of its terms is there, with the same sign and at least its size. So no term appears that was not there
//! before, the sum of the terms' magnitudes stays what it was, and the cut brings no new cancellation.

use std::hash::BuildHasher;

use fastrand::Rng;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::simplify::algebra::{Algebra, Coefficient, Polynomial, Term};

/// The longest divisor, and the most terms of a dividend that one search looks at.
const MAX_TERMS: usize = 64;

/// The fewest terms that a multiple of the divisor must take out whole.
const MIN_CANCELLED: usize = 2;

/// A hash of the ratio of two terms.
fn signature(algebra: &Algebra, low: Term, high: Term) -> u64 {
    let [a, b] = [high, low].map(|term| algebra.monomials.logarithm(term.monomial));
    FxBuildHasher.hash_one((
        a.wrapping_sub(b),
        algebra
            .coefficients
            .ratio(high.coefficient, low.coefficient),
    ))
}

/// Polynomials, by the ratio of their highest term to their lowest.
pub struct Divisors(FxHashMap<u64, Vec<Polynomial>>);

impl Divisors {
    pub fn new(algebra: &Algebra, polynomials: impl Iterator<Item = Polynomial>) -> Self {
        let mut divisors = FxHashMap::<_, Vec<_>>::default();
        for polynomial in polynomials {
            let terms = algebra.terms(polynomial);
            if terms.len() <= MAX_TERMS {
                let signature = signature(algebra, terms[0], terms[terms.len() - 1]);
                divisors.entry(signature).or_default().push(polynomial);
            }
        }
        Self(divisors)
    }

    /// The longest of a random few whose end terms fit two terms of `polynomial`.
    pub fn propose(
        &self,
        algebra: &Algebra,
        polynomial: Polynomial,
        rng: &mut Rng,
    ) -> Option<Polynomial> {
        let terms = algebra.terms(polynomial);
        let (&low, higher) = terms[rng.usize(..terms.len() - 1)..].split_first()?;
        let fitting = higher
            .iter()
            .take(MAX_TERMS)
            .zip(2..)
            .filter_map(|(&high, span)| {
                let divisor = *rng.choice(self.0.get(&signature(algebra, low, high))?)?;
                let length = algebra.terms(divisor).len();
                (divisor != polynomial && length <= span)
                    .then(|| (rng.usize(..4 * length), divisor))
            });
        fitting.max().map(|(_, divisor)| divisor)
    }
}

/// The quotient and the remainder of [`Algebra::terms`], the remainder with a zero for each term that has gone.
pub fn weak_division(
    algebra: &mut Algebra,
    polynomial: Polynomial,
    divisor: Polynomial,
) -> (Vec<Term>, Vec<Term>) {
    let (mut rest, divisor) = (
        algebra.terms(polynomial).to_vec(),
        algebra.terms(divisor).to_vec(),
    );
    let logarithm = |term: &Term| algebra.monomials.logarithm(term.monomial);
    let positions: FxHashMap<_, _> = rest.iter().map(logarithm).zip(0usize..).collect();
    let offsets: Vec<_> = divisor
        .iter()
        .map(|term| logarithm(term).wrapping_sub(logarithm(&divisor[0])))
        .collect();
    let (mut quotient, mut matches) = (Vec::new(), Vec::new());
    for low in 0..rest.len() {
        let base = algebra.monomials.logarithm(rest[low].monomial);
        let negative = rest[low].coefficient.is_negative() != divisor[0].coefficient.is_negative();
        matches.clear();
        matches.extend(offsets.iter().zip(&divisor).map_while(|(offset, term)| {
            let at = *positions.get(&base.wrapping_add(*offset))?;
            let found = rest[at].coefficient;
            let fits = found != Coefficient::ZERO
                && negative == (found.is_negative() != term.coefficient.is_negative());
            fits.then_some((at, [found, term.coefficient]))
        }));
        let coefficients = &mut algebra.coefficients;
        let size =
            |[found, own]: [Coefficient; 2]| coefficients.log2(found) - coefficients.log2(own);
        let least = matches
            .iter()
            .map(|entry| entry.1)
            .min_by(|&a, &b| size(a).total_cmp(&size(b)));
        let Some(least) = least.filter(|_| matches.len() == divisor.len()) else {
            continue;
        };
        if matches
            .iter()
            .filter(|entry| coefficients.same_ratio(entry.1, least))
            .count()
            < MIN_CANCELLED
        {
            continue;
        }
        let coefficient = coefficients.div(least[0], least[1]);
        for &(at, [found, own]) in &matches {
            rest[at].coefficient = match coefficients.mul(coefficient, own) {
                taken if taken == found => Coefficient::ZERO,
                taken => coefficients.add(found, -taken),
            };
        }
        let monomial = algebra
            .monomials
            .quotient(rest[low].monomial, divisor[0].monomial);
        quotient.push(Term {
            coefficient,
            monomial,
        });
    }
    (quotient, rest)
}
