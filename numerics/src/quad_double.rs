//! Quad-double arithmetic: an unevaluated sum of four f64, with about 63 digits.
//!
//! Sums and products collect error-free partial results by order of magnitude, keep five orders,
//! and renormalise them to four limbs. Quotients and roots are long division, a limb at a time.
//! Each operation is within a few times 2⁻²¹⁰: of the result, or for a sum, of the larger term.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::double_double::{two_product, two_sum};
use crate::traits::Sealed;
use crate::{Field, Real, Scalar};

/// A number with about 63 digits.
#[derive(Clone, Copy, Debug, Default)]
pub struct QuadDouble([f64; 4]);

/// Adds `term` to `sum`, and returns the rounding error.
#[inline(always)]
fn absorb(sum: &mut f64, term: f64) -> f64 {
    let error;
    (*sum, error) = two_sum(*sum, term);
    error
}

/// Four limbs that do not overlap, from terms of roughly decreasing order.
#[inline(always)]
fn renormalize(mut terms: [f64; 5]) -> QuadDouble {
    if !terms[0].is_finite() {
        return QuadDouble::from_f64(terms[0]);
    }
    for i in (0..4).rev() {
        (terms[i], terms[i + 1]) = two_sum(terms[i], terms[i + 1]);
    }
    let mut limbs = [0.0; 4];
    let (mut filled, mut carry) = (0, terms[0]);
    for &term in &terms[1..] {
        let error = absorb(&mut carry, term);
        if error != 0.0 && filled < 3 {
            limbs[filled] = carry;
            filled += 1;
            carry = error;
        }
    }
    limbs[filled] = carry;
    QuadDouble(limbs)
}

impl QuadDouble {
    /// `self - factor * digit`, the step of long division.
    fn minus_multiple(self, factor: Self, digit: f64) -> Self {
        self - factor * Self::from_f64(digit)
    }
}

impl Add for QuadDouble {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let [mut s0, mut s1, mut s2, mut s3] = self.0;
        let e0 = absorb(&mut s0, other.0[0]);
        let e1 = absorb(&mut s1, other.0[1]);
        let e2 = absorb(&mut s2, other.0[2]);
        let e3 = absorb(&mut s3, other.0[3]);
        let f1 = absorb(&mut s1, e0);
        let (f2, g2) = (absorb(&mut s2, e1), absorb(&mut s2, f1));
        let s4 = e3 + absorb(&mut s3, e2) + absorb(&mut s3, f2) + absorb(&mut s3, g2);
        renormalize([s0, s1, s2, s3, s4])
    }
}

impl Sub for QuadDouble {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for QuadDouble {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let (a, b) = (&self.0, &other.0);
        vectorized!(f64, {
            let (s0, mut s1) = two_product(a[0], b[0]);
            let (p01, mut s2) = two_product(a[0], b[1]);
            let (p10, e10) = two_product(a[1], b[0]);
            let (p02, e02) = two_product(a[0], b[2]);
            let (p11, e11) = two_product(a[1], b[1]);
            let (p20, e20) = two_product(a[2], b[0]);
            let second = [
                e10,
                p02,
                p11,
                p20,
                absorb(&mut s1, p01),
                absorb(&mut s1, p10),
            ];
            let mut s3 = a[0].mul_add(b[3], e02) + a[1].mul_add(b[2], e11);
            s3 += a[2].mul_add(b[1], a[3].mul_add(b[0], e20));
            let mut carried = 0.0;
            for term in second {
                carried += absorb(&mut s2, term);
            }
            renormalize([s0, s1, s2, s3, carried])
        })
    }
}

impl Div for QuadDouble {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let mut digits = [self.0[0] / other.0[0]; 5];
        if digits[0] == 0.0 {
            return Self::ZERO;
        }
        let mut remainder = self;
        for i in 1..5 {
            remainder = remainder.minus_multiple(other, digits[i - 1]);
            digits[i] = remainder.0[0] / other.0[0];
        }
        renormalize(digits)
    }
}

impl Neg for QuadDouble {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self(self.0.map(|limb| -limb))
    }
}

assign_operators!([] QuadDouble);

impl PartialEq for QuadDouble {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for QuadDouble {
    /// By the sign of the difference, since a value has more than one set of limbs.
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        if self.0 == other.0 {
            return Some(Ordering::Equal);
        }
        (*self - *other).0[0].partial_cmp(&0.0)
    }
}

impl From<f64> for QuadDouble {
    fn from(x: f64) -> Self {
        Self::from_f64(x)
    }
}

impl Sealed for QuadDouble {}

impl Field for QuadDouble {
    const ZERO: Self = Self([0.0; 4]);
    const ONE: Self = Self([1.0, 0.0, 0.0, 0.0]);

    #[inline(always)]
    fn from_limbs(limbs: [f64; 4]) -> Self {
        Self(limbs)
    }

    /// The operations are too long to inline, and choose their instructions themselves.
    #[inline(always)]
    fn vectorize<R>(body: impl FnOnce() -> R) -> R {
        body()
    }
}

impl Real for QuadDouble {
    type Scalar = Self;
    type Mask = bool;
    const LANES: usize = 1;
    const LIMBS: usize = 4;
    const EPSILON: f64 = f64::EPSILON * f64::EPSILON * f64::EPSILON * f64::EPSILON / 2.0;

    #[inline]
    fn from_fn(mut lane: impl FnMut(usize) -> Self) -> Self {
        lane(0)
    }
    #[inline]
    fn lane(self, _: usize) -> Self {
        self
    }
    #[inline]
    fn less(self, other: Self) -> bool {
        self < other
    }
    #[inline]
    fn less_eq(self, other: Self) -> bool {
        self <= other
    }
    #[inline]
    fn equal(self, other: Self) -> bool {
        self == other
    }
    #[inline]
    fn select(mask: bool, yes: Self, no: Self) -> Self {
        if mask { yes } else { no }
    }
    #[inline]
    fn abs(self) -> Self {
        if self.0[0] < 0.0 { -self } else { self }
    }

    fn round(self) -> Self {
        let [a, b, c, d] = self.0.map(f64::round_ties_even);
        let nearly = renormalize([a, b, c, d, 0.0]);
        let (left, half) = (self - nearly, Self::from_f64(0.5));
        nearly + Self::from_f64(f64::from(i8::from(left > half) - i8::from(left < -half)))
    }

    fn sqrt(self) -> Self {
        let leading = self.0[0].sqrt();
        let mut root = Self::from_f64(leading);
        if leading > 0.0 && leading.is_finite() {
            for _ in 0..4 {
                root += Self::from_f64((self - root * root).0[0] / (2.0 * leading));
            }
        }
        root
    }

    #[inline]
    fn exponent(self) -> Self {
        Self::from_f64(self.0[0].exponent())
    }
    #[inline]
    fn ldexp(self, exponent: Self) -> Self {
        Self(self.0.map(|limb| limb.ldexp(exponent.0[0])))
    }
}

impl Scalar for QuadDouble {
    const DECIMAL_DIGITS: usize = 63;

    #[inline(always)]
    fn to_limbs(self) -> [f64; 4] {
        self.0
    }
}
