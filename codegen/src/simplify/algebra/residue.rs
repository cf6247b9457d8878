//! Residues modulo one fixed 62-bit prime: fingerprints that add and multiply as the numbers they stand for.
//!
//! The prime is not one that the exact check uses, so that a coincidence here cannot hide from the check.

use std::ops::{Add, Mul, Neg, Sub};

use dashu_base::Sign;
use dashu_int::IBig;
use dashu_ratio::RBig;

const PRIME: u64 = 0x2f5a_3c1d_9b67_4e01;

/// `-1 / PRIME` modulo 2^64, by Newton's iteration.
const NEGATED_INVERSE: u64 = {
    let mut inverse = PRIME;
    while PRIME.wrapping_mul(inverse) != 1 {
        inverse = inverse.wrapping_mul(2u64.wrapping_sub(PRIME.wrapping_mul(inverse)));
    }
    inverse.wrapping_neg()
};

/// A residue in Montgomery's form, that is, times 2^64.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Residue(u64);

impl Residue {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(((1u128 << 64) % PRIME as u128) as u64);
    const RADIX: Self = Self((((Self::ONE.0 as u128) << 64) % PRIME as u128) as u64);

    pub fn new(value: u64) -> Self {
        Self(value % PRIME) * Self::RADIX
    }

    pub fn of_integer(value: &IBig) -> Self {
        let (sign, words) = value.as_sign_words();
        let base = Self::new(1 << (dashu_int::Word::BITS - 1)) * Self::new(2);
        let digits = words.iter().rev().map(|&word| Self::new(word as _));
        let magnitude = digits.reduce(|high, low| high * base + low);
        magnitude
            .unwrap_or(Self::ZERO)
            .negated_if(sign == Sign::Negative)
    }

    /// The residue of a fraction, or zero if the prime divides its denominator.
    pub fn of_rational(value: &RBig) -> Self {
        let denominator = Self::of_integer(&value.denominator().clone().into());
        Self::of_integer(value.numerator()) * denominator.inverse()
    }

    /// The fraction with this residue, if there is one so short that it is unlikely to be there by chance.
    pub fn small_fraction(self) -> Option<RBig> {
        const BOUND: i64 = 1 << 16;
        let (mut previous, mut current) = ((PRIME as i64, 0), ((self * Self(1)).0 as i64, 1i64));
        while current.0 > BOUND {
            let quotient = previous.0 / current.0;
            let next = (previous.0 % current.0, previous.1 - quotient * current.1);
            (previous, current) = (current, next);
        }
        (current.1.abs() <= BOUND).then(|| RBig::from(current.0) / RBig::from(current.1))
    }

    /// A pseudo-random residue that depends on `seed` alone.
    pub fn random(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed).u64(1..PRIME))
    }

    pub fn pow(self, exponent: u64) -> Self {
        let Some(top) = exponent.checked_ilog2() else {
            return Self::ONE;
        };
        (0..top)
            .rev()
            .fold(self, |power, bit| match exponent >> bit & 1 {
                0 => power * power,
                _ => power * power * self,
            })
    }

    /// The reciprocal, or zero for zero.
    pub fn inverse(self) -> Self {
        if self == Self::ONE {
            return self;
        }
        self.pow(PRIME - 2)
    }

    pub fn negated_if(self, negate: bool) -> Self {
        if negate { -self } else { self }
    }

    /// The same residue for `x` and `-x`.
    pub fn up_to_sign(self) -> Self {
        self.min(-self)
    }

    fn reduced(value: u64) -> Self {
        Self(value.min(value.wrapping_sub(PRIME)))
    }
}

impl Add for Residue {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::reduced(self.0 + other.0)
    }
}

impl Sub for Residue {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::reduced(self.0 + PRIME - other.0)
    }
}

impl Neg for Residue {
    type Output = Self;

    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

impl Mul for Residue {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let product = u128::from(self.0) * u128::from(other.0);
        let multiple = (product as u64).wrapping_mul(NEGATED_INVERSE);
        Self::reduced(((product + u128::from(multiple) * u128::from(PRIME)) >> 64) as u64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn residues_follow_the_integers() {
        let fraction = RBig::from(-355) / RBig::from(113);
        assert_eq!(
            Residue::of_rational(&fraction).small_fraction(),
            Some(fraction)
        );
        assert_eq!(Residue::random(1).small_fraction(), None);
        let big = IBig::from(-3).pow(201);
        assert_eq!(Residue::of_integer(&big), -Residue::new(3).pow(201));
        assert_eq!(Residue::new(7) * Residue::new(7).inverse(), Residue::ONE);
        assert_eq!(Residue::new(5) - Residue::new(8), -Residue::new(3));
    }
}
