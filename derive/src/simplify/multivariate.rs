//! Multivariate partial fractions in the ring of brackets, pole by pole.
//!
//! The leading residue at a pole is the numerator's remainder on the surface where that letter vanishes. There it
//! is mostly divisible by other letters, those of the denominator above all, and what is left is short. That term is
//! subtracted, which lowers the order of the pole, and the rest is treated in the same way. No step brings a new
//! denominator or raises the order of a pole, and every term scales like the whole, so the form loses no digits in a
//! limit where the single fraction would keep them. The process stops at the step where the sum was cheapest.

use crate::brackets::{Fraction, Polynomial, Ring, letters};

/// A fraction with no more terms than this is left as it is.
const MOST_TERMS_LEFT_WHOLE: usize = 2;

/// The highest mass dimension of a letter that is tried as a factor of a residue without being one of its poles.
const NUMERATOR_DIMENSION: i32 = 2;

/// A sum of fractions that equals `fraction`, and costs no more.
pub fn partial_fractions(ring: &Ring, fraction: Fraction) -> Vec<Fraction> {
    split(ring, fraction, &[])
}

fn cost(fractions: &[Fraction]) -> usize {
    fractions.iter().map(Fraction::cost).sum()
}

/// Takes residues at all poles but the `spent` ones.
fn split(ring: &Ring, mut rest: Fraction, spent: &[usize]) -> Vec<Fraction> {
    let mut best = vec![rest.clone()];
    let mut terms = Vec::new();
    while rest.numerator.terms().len() > MOST_TERMS_LEFT_WHOLE && cost(&terms) < cost(&best) {
        let poles = rest
            .powers
            .poles()
            .rev()
            .filter(|pole| !spent.contains(&pole.0));
        let residues = poles.map(|(letter, _)| (letter, residue(ring, &rest, letter)));
        let Some((letter, term)) = residues.min_by_key(|(_, term)| term.cost()) else {
            break;
        };
        rest = subtract(ring, &rest, &term);
        if term.numerator.terms().len() > MOST_TERMS_LEFT_WHOLE && !rest.numerator.is_zero() {
            terms.extend(split(ring, term, &[spent, &[letter]].concat()));
        } else {
            terms.push(term);
        }
        let tail = (!rest.numerator.is_zero()).then(|| rest.clone());
        if cost(&terms) + cost(tail.as_slice()) < cost(&best) {
            best = terms.iter().cloned().chain(tail).collect();
        }
    }
    best
}

/// A short fraction with the same leading behaviour as `fraction` where the letter `pole` vanishes.
fn residue(ring: &Ring, fraction: &Fraction, pole: usize) -> Fraction {
    let numerator = ring.remainder(&fraction.numerator, Some(pole));
    factor(
        ring,
        Fraction {
            numerator,
            powers: fraction.powers.clone(),
        },
        Some(pole),
    )
}

/// Moves the letters that divide the numerator on `surface` into the powers, those of the denominator first.
fn factor(ring: &Ring, mut fraction: Fraction, surface: Option<usize>) -> Fraction {
    let poles: Vec<(usize, i32)> = fraction.powers.poles().rev().collect();
    let others = (0..letters().len())
        .rev()
        .filter(|&letter| letters()[letter].degree.dimension() <= NUMERATOR_DIMENSION);
    for (letter, most) in poles
        .into_iter()
        .chain(others.map(|letter| (letter, i32::MAX)))
    {
        for _ in (0..most).take_while(|_| Some(letter) != surface) {
            let Some(quotient) = fraction
                .numerator
                .terms()
                .first()
                .and_then(|_| ring.quotient(&fraction.numerator, letter, surface))
            else {
                break;
            };
            fraction.numerator = quotient;
            fraction.powers.multiply(letter, 1);
        }
    }
    fraction
}

/// `whole − part` in lowest terms, where no letter has a lower power in `part` than in `whole`.
fn subtract(ring: &Ring, whole: &Fraction, part: &Fraction) -> Fraction {
    let excess = part.powers.over(&whole.powers);
    let factors = excess
        .iter()
        .flat_map(|(letter, power)| (0..power).map(move |_| &letters()[letter].polynomial));
    let lifted: Polynomial =
        factors.fold(part.numerator.clone(), |product, factor| &product * factor);
    let numerator = ring.remainder(&(&whole.numerator - &lifted), None);
    factor(
        ring,
        Fraction {
            numerator,
            powers: whole.powers.clone(),
        },
        None,
    )
}
