//! Complex numbers over any pack.

use std::ops::Neg;

use super::{Pack, Real, operators};
use crate::algebra::{Number, Rational};

/// The real and the imaginary part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Complex<T>(pub [T; 2]);

impl<T: Pack> Complex<T> {
    /// With no imaginary part.
    pub fn real(value: T) -> Self {
        Self([value, value.int(0)])
    }

    /// The conjugate.
    pub fn conj(self) -> Self {
        Self([self.0[0], -self.0[1]])
    }

    /// The product with a real number.
    pub fn scaled(self, factor: T) -> Self {
        Self(self.0.map(|part| part * factor))
    }
}

operators!(
    [T: Pack] Complex<T>,
    |a, b| Self([a.0[0] + b.0[0], a.0[1] + b.0[1]]),
    Self([a.0[0] - b.0[0], a.0[1] - b.0[1]]),
    a.product(b),
    a.quotient(b)
);

impl<T: Pack> Complex<T> {
    #[inline(never)]
    fn product(self, other: Self) -> Self {
        Self::dot(self.int(0), std::iter::once((self, other)))
    }

    fn quotient(self, other: Self) -> Self {
        let [re, im] = other.0;
        (self * other.conj()).scaled(re.int(1) / (re * re + im * im))
    }
}

impl<T: Pack> Neg for Complex<T> {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0.map(T::neg))
    }
}

impl<T: Pack> Number for Complex<T> {
    fn rational(self, value: &Rational) -> Self {
        Self::real(self.0[0].rational(value))
    }

    fn int(self, value: i64) -> Self {
        Self::real(self.0[0].int(value))
    }
}

impl<T: Pack> Pack for Complex<T> {
    type Scalar = Complex<T::Scalar>;
    const LANES: usize = T::LANES;

    fn from_fn(mut lane: impl FnMut(usize) -> Self::Scalar) -> Self {
        let mut lanes = [lane(0); waj_numerics::MAX_LANES];
        (1..T::LANES).for_each(|index| lanes[index] = lane(index));
        Self([0, 1].map(|part| T::from_fn(|index| lanes[index].0[part])))
    }

    fn lane(self, index: usize) -> Self::Scalar {
        Complex(self.0.map(|part| part.lane(index)))
    }

    #[inline(always)]
    fn dot(start: Self, pairs: impl Iterator<Item = (Self, Self)>) -> Self {
        Self(T::complex_dot(start.0, pairs.map(|(a, b)| (a.0, b.0))))
    }
}

impl<T: Real> Complex<T> {
    /// Exact.
    pub fn from_f64(parts: [f64; 2]) -> Self {
        Self(parts.map(T::from_f64))
    }

    /// The nearest doubles.
    pub fn to_f64(self) -> [f64; 2] {
        self.0.map(T::to_f64)
    }

    /// The modulus, roughly.
    pub fn size(self) -> f64 {
        let [re, im] = self.to_f64();
        re.hypot(im)
    }

    /// The square root that is nearer to `guide`, in doubles.
    pub fn rough_root(self, guide: [f64; 2]) -> [f64; 2] {
        let [re, im] = self.to_f64();
        let large = ((re.hypot(im) + re.abs()) / 2.0).sqrt();
        let small = im / (2.0 * large);
        let root = if re < 0.0 {
            [small, large]
        } else {
            [large, small]
        };
        let is_opposite = root[0] * guide[0] + root[1] * guide[1] < 0.0;
        root.map(|part| if is_opposite { -part } else { part })
    }
}

impl<T: Pack<Scalar: Real>> Complex<T> {
    /// The square root, from a guess in doubles.
    pub fn root_from(self, guess: Self) -> Self {
        let half = self.0[0].int(1) / self.0[0].int(2);
        (0..T::Scalar::newton_steps()).fold(guess, |root, _| (root + self / root).scaled(half))
    }
}
