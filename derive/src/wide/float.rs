//! Binary floating point with a fixed number of limbs. It truncates, and never allocates.

use std::array::from_fn;
use std::ops::Neg;

use super::{Pack, Real, operators};
use crate::algebra::{Number, Rational};

/// The exponent of zero. Twice this still fits.
const ZERO: i32 = i32::MIN / 4;

/// The exponent of what is not a number, as a division by zero gives. It swallows all that it meets.
const UNDEFINED: i32 = i32::MAX / 4;

/// ±fraction × 2^exponent, with a fraction from ½ to 1 in `N` limbs, lowest first.
#[derive(Clone, Copy, Debug)]
pub struct Float<const N: usize> {
    limbs: [u64; N],
    exponent: i32,
    is_negative: bool,
}

impl<const N: usize> Float<N> {
    fn special(exponent: i32) -> Self {
        Self {
            limbs: [0; N],
            exponent,
            is_negative: false,
        }
    }

    #[inline]
    fn normalised(self) -> Self {
        let Some(top) = self.limbs.iter().rposition(|&limb| limb != 0) else {
            return Self::special(ZERO);
        };
        match 64 * (N - 1 - top) as i32 + self.limbs[top].leading_zeros() as i32 {
            0 => self,
            zeros => Self {
                limbs: shifted(&self.limbs, 0, -zeros),
                exponent: self.exponent - zeros,
                ..self
            },
        }
    }

    /// The product, from the upper half of the partial products. Its fraction may be as small as a quarter.
    #[inline(always)]
    fn loose_product(self, other: Self) -> Self {
        let (mut limbs, mut guard) = ([0; N], 0);
        for i in 0..N {
            let factor = u128::from(self.limbs[i]);
            let mut wide = factor * u128::from(other.limbs[N - 1 - i]) + u128::from(guard);
            guard = wide as u64;
            for (limb, &multiple) in limbs.iter_mut().zip(&other.limbs[N - i..]) {
                wide = factor * u128::from(multiple) + u128::from(*limb) + (wide >> 64);
                *limb = wide as u64;
            }
            limbs[i] = (wide >> 64) as u64;
        }
        let exponent = match self.exponent.max(other.exponent) {
            UNDEFINED => UNDEFINED,
            _ => self.exponent + other.exponent,
        };
        Self {
            limbs,
            exponent,
            is_negative: self.is_negative != other.is_negative,
        }
    }

    fn reciprocal(self) -> Self {
        if [ZERO, UNDEFINED].contains(&self.exponent) {
            return Self::special(UNDEFINED);
        }
        let (fraction, one) = (
            Self {
                exponent: 0,
                ..self
            },
            Self::from_f64(1.0),
        );
        let guess = Self::from_f64(1.0 / fraction.to_f64());
        let inverse = (0..Self::newton_steps()).fold(guess, |x, _| x + x * (one - fraction * x));
        Self {
            exponent: inverse.exponent - self.exponent,
            ..inverse
        }
    }
}

/// Limbs divided by a power of two, which may be negative. `above` is the next limb, whose sign goes on for ever.
#[inline(always)]
fn shifted<const N: usize>(limbs: &[u64; N], above: i64, places: i32) -> [u64; N] {
    let (words, bits) = ((places >> 6) as isize, places & 63);
    let join = |high: u64, low: u64| ((u128::from(high) << 64 | u128::from(low)) >> bits) as u64;
    if words == 0 {
        return from_fn(|i| {
            join(
                limbs.get(i + 1).map_or(above as u64, |&limb| limb),
                limbs[i],
            )
        });
    }
    let limb = |i: usize| match usize::try_from(i as isize + words) {
        Ok(place) if place < N => limbs[place],
        Ok(place) => (if place == N { above } else { above >> 63 }) as u64,
        Err(_) => 0,
    };
    from_fn(|i| join(limb(i + 1), limb(i)))
}

/// A sum in two's complement, with the exponent of its largest term. It is normalised only at the end.
struct Sum<const N: usize> {
    limbs: [u64; N],
    whole: i64,
    exponent: i32,
}

impl<const N: usize> Sum<N> {
    #[inline(always)]
    fn of(first: Float<N>) -> Self {
        Self {
            limbs: [0; N],
            whole: 0,
            exponent: first.exponent,
        }
        .plus(first)
    }

    #[inline(always)]
    fn plus(mut self, term: Float<N>) -> Self {
        if term.exponent > self.exponent {
            let places = term.exponent - self.exponent;
            (self.limbs, self.whole) = (
                shifted(&self.limbs, self.whole, places),
                self.whole >> places.min(63),
            );
            self.exponent = term.exponent;
        }
        let (mask, mut carry) = (
            u64::from(term.is_negative).wrapping_neg(),
            u128::from(term.is_negative),
        );
        for (limb, addend) in
            self.limbs
                .iter_mut()
                .zip(shifted(&term.limbs, 0, self.exponent - term.exponent))
        {
            let wide = u128::from(*limb) + u128::from(addend ^ mask) + carry;
            (*limb, carry) = (wide as u64, wide >> 64);
        }
        self.whole += mask as i64 + carry as i64;
        self
    }

    fn total(self) -> Float<N> {
        if self.exponent == UNDEFINED {
            return Float::special(UNDEFINED);
        }
        let Self {
            limbs,
            whole,
            exponent,
        } = self;
        let is_negative = whole < 0;
        let size = if is_negative {
            Self {
                limbs: [0; N],
                whole: -whole,
                exponent,
            }
            .plus(Float {
                limbs,
                exponent,
                is_negative,
            })
        } else {
            self
        };
        let places = 64 - size.whole.leading_zeros() as i32;
        Float {
            limbs: shifted(&size.limbs, size.whole, places),
            exponent: exponent + places,
            is_negative,
        }
        .normalised()
    }
}

operators!(
    [const N: usize] Float<N>,
    |a, b| Sum::of(a).plus(b).total(),
    a + -b,
    Sum::of(a.loose_product(b)).total(),
    Sum::of(a.loose_product(b.reciprocal())).total()
);

impl<const N: usize> Neg for Float<N> {
    type Output = Self;

    fn neg(self) -> Self {
        Self {
            is_negative: !self.is_negative,
            ..self
        }
    }
}

impl<const N: usize> Number for Float<N> {
    fn rational(self, value: &Rational) -> Self {
        Self::from_rational(value)
    }

    fn int(self, value: i64) -> Self {
        let limbs = from_fn(|i| if i == N - 1 { value.unsigned_abs() } else { 0 });
        Self {
            limbs,
            exponent: 64,
            is_negative: value < 0,
        }
        .normalised()
    }
}

impl<const N: usize> Pack for Float<N> {
    type Scalar = Self;
    const LANES: usize = 1;

    fn from_fn(mut lane: impl FnMut(usize) -> Self) -> Self {
        lane(0)
    }

    fn lane(self, _: usize) -> Self {
        self
    }

    fn dot(start: Self, pairs: impl Iterator<Item = (Self, Self)>) -> Self {
        pairs
            .fold(Sum::of(start), |sum, (a, b)| sum.plus(a.loose_product(b)))
            .total()
    }

    fn dots(start: [Self; 2], terms: impl Iterator<Item = (Self, [Self; 2])>) -> [Self; 2] {
        let add = |[x, y]: [Sum<N>; 2], (a, [b, c]): (Self, [Self; 2])| {
            [x.plus(a.loose_product(b)), y.plus(a.loose_product(c))]
        };
        terms.fold(start.map(Sum::of), add).map(Sum::total)
    }

    fn complex_dot(
        start: [Self; 2],
        pairs: impl Iterator<Item = ([Self; 2], [Self; 2])>,
    ) -> [Self; 2] {
        let add = |[mut x, mut y]: [Sum<N>; 2], ([a, b], [c, d]): ([Self; 2], [Self; 2])| {
            // Many first factors are real.
            if b.exponent != ZERO {
                (x, y) = (x.plus(-b.loose_product(d)), y.plus(b.loose_product(c)));
            }
            [x.plus(a.loose_product(c)), y.plus(a.loose_product(d))]
        };
        pairs.fold(start.map(Sum::of), add).map(Sum::total)
    }
}

impl<const N: usize> Real for Float<N> {
    const DIGITS: usize = 19 * N;

    fn from_f64(x: f64) -> Self {
        if !x.is_normal() {
            return Self::special(if x.is_finite() { ZERO } else { UNDEFINED });
        }
        let bits = x.abs().to_bits();
        Self {
            limbs: from_fn(|i| if i == N - 1 { bits << 11 | 1 << 63 } else { 0 }),
            exponent: (bits >> 52) as i32 - 1022,
            is_negative: x < 0.0,
        }
    }

    fn to_f64(self) -> f64 {
        let size = self.limbs[N - 1] as f64 * 2_f64.powi(-64) * 2_f64.powi(self.exponent);
        if self.is_negative { -size } else { size }
    }
}

#[cfg(test)]
mod tests {
    use dashu_base::Abs;

    use super::*;

    #[test]
    fn arithmetic_agrees_with_fractions() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut draw = || {
            let size =
                Rational::from(2).pow(rng.usize(..200)) / Rational::from(2).pow(rng.usize(..200));
            let exact = Rational::from(rng.i32(..)) / Rational::from(rng.u32(1..)) * size;
            let number = Float::<5>::from_rational(&exact);
            (number, number.to_rational())
        };
        let tolerance = Rational::ONE / Rational::from(10).pow(Float::<5>::DIGITS - 1);
        for _ in 0..500 {
            let ((a, x), (b, y)) = (draw(), draw());
            let size = x.clone().abs() + y.clone().abs();
            let cases = [
                (a + b, &x + &y, size.clone()),
                (a - b, &x - &y, size),
                (a * b, &x * &y, &x * &y),
                (a / b, &x / &y, &x / &y),
            ];
            for (value, exact, size) in cases {
                assert!((value.to_rational() - exact).abs() < size.abs() * &tolerance);
            }
        }
    }

    #[test]
    fn zero_is_exact_and_a_division_by_it_is_no_number() {
        let [zero, third] = [0.0, 1.0].map(|x| Float::<3>::from_f64(x) / Float::from_f64(3.0));
        assert_eq!(
            [zero, zero * third, third + -third].map(Real::to_f64),
            [0.0; 3]
        );
        assert!((third / zero * zero + third).to_f64().is_nan());
    }
}
