//! Fixed-point numbers with 96 decimal places.
//!
//! Everything that they hold is of order one, so an exponent would only cost time. Their arithmetic is on integers,
//! and gives the same bits on every machine.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use dashu_base::SquareRoot;
use dashu_int::{IBig, UBig};

use crate::algebra::{Number, Rational};

const LIMBS: usize = 6;

/// The number of binary places. The top limb holds the integer part.
pub(super) const PLACES: usize = 64 * (LIMBS - 1);

/// A real number in two's complement, lowest limb first. It wraps at ±2⁶³.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Real([u64; LIMBS]);

impl Real {
    pub const ZERO: Self = Self::int(0);
    pub const ONE: Self = Self::int(1);

    pub const fn int(value: i64) -> Self {
        let mut limbs = [0; LIMBS];
        limbs[LIMBS - 1] = value as u64;
        Self(limbs)
    }

    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        Self::int(numerator) / Self::int(denominator)
    }

    /// 2 to the power −`places`.
    pub fn unit_in_place(places: usize) -> Self {
        Self::from_units(IBig::ONE << (PLACES - places))
    }

    fn from_units(units: IBig) -> Self {
        let mut bytes = [if units < IBig::ZERO { 0xff } else { 0 }; 8 * LIMBS];
        let given = units.to_le_bytes();
        assert!(given.len() <= bytes.len(), "a fixed-point number overflows");
        bytes[..given.len()].copy_from_slice(&given);
        Self(std::array::from_fn(|i| {
            u64::from_le_bytes(bytes.as_chunks().0[i])
        }))
    }

    fn units(self) -> IBig {
        IBig::from_le_bytes(self.0.map(u64::to_le_bytes).as_flattened())
    }

    pub fn to_rational(self) -> Rational {
        Rational::from_parts(self.units(), UBig::ONE << PLACES)
    }

    pub fn is_zero(self) -> bool {
        self.0.iter().fold(0, |bits, limb| bits | limb) == 0
    }

    pub fn is_negative(self) -> bool {
        self.0[LIMBS - 1] >> 63 == 1
    }

    pub fn abs(self) -> Self {
        if self.is_negative() { -self } else { self }
    }

    /// Whether the magnitude is below that of `bound`.
    pub fn is_within(self, bound: Self) -> bool {
        (self.abs() - bound).is_negative()
    }

    /// The nearest integer.
    pub fn round(self) -> i64 {
        (self.0[LIMBS - 1].wrapping_add(self.0[LIMBS - 2] >> 63)) as i64
    }

    /// The root of a number that is not negative.
    pub fn sqrt(self) -> Self {
        Self::from_units((self.units() << PLACES).sqrt().into())
    }

    /// The exact product with an integer.
    pub fn times(self, factor: i64) -> Self {
        let mut carry = 0;
        let product = Self(self.0.map(|limb| {
            let wide = u128::from(limb) * u128::from(factor.unsigned_abs()) + carry;
            carry = wide >> 64;
            wide as u64
        }));
        if factor < 0 { -product } else { product }
    }

    /// The number rounded to `places` decimals, or `0` if they all vanish.
    pub fn to_decimal(self, places: usize) -> String {
        let half = IBig::ONE << (PLACES - 1);
        let digits = (self.abs().units() * IBig::from(10).pow(places) + half) >> PLACES;
        if digits.is_zero() {
            return "0".into();
        }
        let digits = format!("{:0>width$}", digits.to_string(), width = places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        format!(
            "{}{whole}.{fraction}",
            if self.is_negative() { "-" } else { "" }
        )
    }

    #[cfg(test)]
    pub fn from_decimal(text: &str) -> Self {
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let digits: IBig = format!("{whole}{fraction}")
            .parse()
            .expect("a decimal number");
        Self::from(&Rational::from_parts(
            digits,
            UBig::from(10_u8).pow(fraction.len()),
        ))
    }
}

impl From<&Rational> for Real {
    fn from(value: &Rational) -> Self {
        match i64::try_from(value.numerator()) {
            Ok(integer) if value.is_int() => Self::int(integer),
            _ => Self::from_units((value.numerator() << PLACES) / value.denominator()),
        }
    }
}

impl Add for Real {
    type Output = Self;

    #[inline]
    fn add(mut self, other: Self) -> Self {
        let mut carry = 0;
        for (limb, addend) in self.0.iter_mut().zip(other.0) {
            let wide = u128::from(*limb) + u128::from(addend) + carry;
            (*limb, carry) = (wide as u64, wide >> 64);
        }
        self
    }
}

impl Sub for Real {
    type Output = Self;

    #[inline]
    fn sub(mut self, other: Self) -> Self {
        let mut borrow = 0;
        for (limb, subtrahend) in self.0.iter_mut().zip(other.0) {
            let wide = i128::from(*limb) - i128::from(subtrahend) + borrow;
            (*limb, borrow) = (wide as u64, wide >> 64);
        }
        self
    }
}

impl Neg for Real {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

impl Mul for Real {
    type Output = Self;

    /// Multiplies the limbs as unsigned numbers, from one column below the last place, then corrects for the signs.
    #[inline]
    fn mul(self, other: Self) -> Self {
        let (mut limbs, mut carried) = ([0; LIMBS], 0_u128);
        for column in LIMBS - 2..2 * LIMBS - 1 {
            let (mut sum, mut overflow) = (carried, 0_u128);
            for i in column.saturating_sub(LIMBS - 1)..=column.min(LIMBS - 1) {
                let (next, carry) =
                    sum.overflowing_add(u128::from(self.0[i]) * u128::from(other.0[column - i]));
                (sum, overflow) = (next, overflow + u128::from(carry));
            }
            if column >= LIMBS - 1 {
                limbs[column + 1 - LIMBS] = sum as u64;
            }
            carried = sum >> 64 | overflow << 64;
        }
        let correction = |sign: Self, factor: Self| {
            let mask = (sign.0[LIMBS - 1] as i64 >> 63) as u64;
            Self(std::array::from_fn(|i| {
                if i == 0 { 0 } else { factor.0[i - 1] & mask }
            }))
        };
        Self(limbs) - correction(self, other) - correction(other, self)
    }
}

impl Div for Real {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        Self::from_units((self.units() << PLACES) / other.units())
    }
}

impl Number for Real {
    fn rational(self, value: &Rational) -> Self {
        value.into()
    }
}

/// A complex number. Work on an imaginary part that is exactly zero is skipped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Complex {
    pub re: Real,
    pub im: Real,
}

impl Complex {
    pub const ZERO: Self = Self {
        re: Real::ZERO,
        im: Real::ZERO,
    };
    pub const ONE: Self = Self {
        re: Real::ONE,
        im: Real::ZERO,
    };

    #[inline]
    fn map(self, linear: impl Fn(Real) -> Real) -> Self {
        Self {
            re: linear(self.re),
            im: if self.im.is_zero() {
                self.im
            } else {
                linear(self.im)
            },
        }
    }

    #[inline]
    pub fn scaled(self, factor: Real) -> Self {
        self.map(|part| part * factor)
    }

    #[inline]
    pub fn times(self, factor: i64) -> Self {
        self.map(|part| part.times(factor))
    }

    /// Whether both parts are below `bound` in magnitude.
    pub fn is_within(self, bound: Real) -> bool {
        self.re.is_within(bound) && self.im.is_within(bound)
    }

    /// The root with a positive real part, or on the positive imaginary axis.
    pub fn sqrt(self) -> Self {
        let (re, im) = (self.re.units(), self.im.units());
        let modulus = IBig::from((&re * &re + &im * &im).sqrt());
        let large = Real::from_units((modulus + self.re.abs().units()) >> 1).sqrt();
        let small = self.im.abs() / large.times(2);
        let (re, im) = if self.re.is_negative() {
            (small, large)
        } else {
            (large, small)
        };
        Self {
            re,
            im: if self.im.is_negative() { -im } else { im },
        }
    }

    /// This number or its negative, whichever is nearer to `guide`.
    pub fn aligned_with(self, guide: Self) -> Self {
        if (self.re * guide.re + self.im * guide.im).is_negative() {
            self.times(-1)
        } else {
            self
        }
    }
}

impl From<Real> for Complex {
    fn from(re: Real) -> Self {
        Self { re, im: Real::ZERO }
    }
}

impl Add for Complex {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            re: self.re + other.re,
            im: self.im + other.im,
        }
    }
}

impl AddAssign for Complex {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Complex {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self {
            re: self.re - other.re,
            im: self.im - other.im,
        }
    }
}

impl Mul for Complex {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let product = self.scaled(other.re);
        if other.im.is_zero() {
            return product;
        }
        let turned = self.scaled(other.im);
        Self {
            re: product.re - turned.im,
            im: product.im + turned.re,
        }
    }
}

impl Div for Complex {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let [a, b, c, d] = [self.re, self.im, other.re, other.im].map(Real::units);
        let norm = &c * &c + &d * &d;
        let part = |product: IBig| Real::from_units((product << PLACES) / &norm);
        Self {
            re: part(&a * &c + &b * &d),
            im: part(b * c - a * d),
        }
    }
}

impl Number for Complex {
    fn rational(self, value: &Rational) -> Self {
        Real::from(value).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_agrees_with_fractions() {
        let values = [(-22, 7), (355, 113), (-1, 1001), (4, 1), (-123_457, 3)]
            .map(|(a, b)| Real::ratio(a, b));
        let close = |x: Real, exact: Rational| {
            (x - Real::from(&exact)).is_within(Real::unit_in_place(PLACES - 4))
        };
        for a in values {
            for b in values {
                let (x, y) = (a.to_rational(), b.to_rational());
                assert!(close(a * b, &x * &y) && close(a / b, &x / &y) && close(a - b, &x - &y));
                let z = Complex { re: a, im: b };
                assert!((z / z.sqrt() - z.sqrt()).is_within(Real::unit_in_place(PLACES - 24)));
            }
            assert!(close(a.times(-7), a.to_rational() * Rational::from(-7)));
        }
        assert_eq!(values.map(Real::round), [-3, 3, 0, 4, -41152]);
        assert_eq!(
            values.map(|x| x.to_decimal(2)),
            ["-3.14", "3.14", "0", "4.00", "-41152.33"]
        );
    }
}
