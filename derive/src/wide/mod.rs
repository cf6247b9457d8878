//! Wide floating point, for work that would take too many primes.
//!
//! Code is generic over a [`Pack`]: the lanes of one of `waj_numerics`' types, or a [`Float`] of any width.

mod complex;
mod float;
mod packed;

use std::ops::Neg;

pub use complex::Complex;
pub use float::Float;
pub use packed::Packed;

use crate::algebra::{Number, Rational};

/// Numbers that are worked on together.
pub trait Pack: Number + Neg<Output = Self> + Send + Sync + 'static {
    /// One of them.
    type Scalar: Pack<Scalar = Self::Scalar>;
    /// How many.
    const LANES: usize;

    /// Takes each lane from a function.
    fn from_fn(lane: impl FnMut(usize) -> Self::Scalar) -> Self;

    /// One lane.
    fn lane(self, index: usize) -> Self::Scalar;

    /// Σ a b, from `start`. This is where the time goes, so each type has its own loop.
    #[inline]
    fn dot(start: Self, pairs: impl Iterator<Item = (Self, Self)>) -> Self {
        pairs.fold(start, |sum, (a, b)| sum + a * b)
    }

    /// The same for two sums that share their first factors.
    #[inline]
    fn dots(start: [Self; 2], terms: impl Iterator<Item = (Self, [Self; 2])>) -> [Self; 2] {
        terms.fold(start, |[x, y], (a, [b, c])| [x + a * b, y + a * c])
    }

    /// The same for complex numbers, as their parts.
    #[inline]
    fn complex_dot(
        start: [Self; 2],
        pairs: impl Iterator<Item = ([Self; 2], [Self; 2])>,
    ) -> [Self; 2] {
        pairs.fold(start, |[x, y], ([a, b], [c, d])| {
            [x + a * c - b * d, y + a * d + b * c]
        })
    }

    /// One number in all lanes.
    #[inline]
    fn splat(value: Self::Scalar) -> Self {
        Self::from_fn(|_| value)
    }
}

/// A floating-point number.
pub trait Real: Pack<Scalar = Self> {
    /// Its decimal digits.
    const DIGITS: usize;

    /// Exact.
    fn from_f64(x: f64) -> Self;

    /// About the nearest double.
    fn to_f64(self) -> f64;

    /// The nearest to a fraction.
    fn from_rational(value: &Rational) -> Self {
        let small = |n: Option<i64>| {
            n.filter(|n| n.unsigned_abs() < 1 << 53)
                .map(|n| Self::from_f64(n as f64))
        };
        match [
            i64::try_from(value.numerator()).ok(),
            i64::try_from(value.denominator()).ok(),
        ]
        .map(small)
        {
            [Some(whole), _] if value.is_int() => whole,
            [Some(above), Some(below)] => above / below,
            _ => {
                let (mut sum, mut rest) = (Self::from_f64(0.0), value.clone());
                for _ in 0..Self::DIGITS / 15 + 1 {
                    let piece = rest.to_f64().value();
                    rest -= Rational::try_from(piece).unwrap_or_default();
                    sum = sum + Self::from_f64(piece);
                }
                sum
            }
        }
    }

    /// Its value, as far as doubles reach.
    fn to_rational(mut self) -> Rational {
        let mut sum = Rational::ZERO;
        for _ in 0..Self::DIGITS / 15 + 1 {
            let piece = self.to_f64();
            sum += Rational::try_from(piece).unwrap_or_default();
            self = self - Self::from_f64(piece);
        }
        sum
    }

    /// The same number in another type.
    fn converted<T: Real>(self) -> T {
        let first = self.to_f64();
        let step = |(sum, rest): (T, Self), _| {
            let piece = rest.to_f64();
            (sum + T::from_f64(piece), rest - Self::from_f64(piece))
        };
        (1..Self::DIGITS.min(T::DIGITS).div_ceil(16))
            .fold((T::from_f64(first), self - Self::from_f64(first)), step)
            .0
    }

    /// The steps of Newton's method that take a double to this width.
    fn newton_steps() -> u32 {
        Self::DIGITS.div_ceil(14).next_power_of_two().ilog2()
    }
}

/// Implements the four operations, each from an expression in the two operands.
macro_rules! operators {
    ([$($bounds:tt)*] $type:ty, |$a:ident, $b:ident| $add:expr, $sub:expr, $mul:expr, $div:expr) => {
        operators!(@one [$($bounds)*] $type, Add add |$a, $b| $add);
        operators!(@one [$($bounds)*] $type, Sub sub |$a, $b| $sub);
        operators!(@one [$($bounds)*] $type, Mul mul |$a, $b| $mul);
        operators!(@one [$($bounds)*] $type, Div div |$a, $b| $div);
    };
    (@one [$($bounds:tt)*] $type:ty, $trait:ident $name:ident |$a:ident, $b:ident| $value:expr) => {
        impl<$($bounds)*> std::ops::$trait for $type {
            type Output = Self;

            #[inline]
            fn $name(self, other: Self) -> Self {
                let ($a, $b) = (self, other);
                $value
            }
        }
    };
}
use operators;
