//! The fields that formulas are evaluated in, and derivatives along a direction.

use std::ops::{Add, Div, Mul, Sub};

use waj_numerics::prime::Fp;

use crate::algebra::{Rational, image};

pub(super) trait Number:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// A fraction, in the field that `self` belongs to.
    fn rational(self, value: &Rational) -> Self;
}

impl Number for Fp {
    fn rational(self, value: &Rational) -> Self {
        match i64::try_from(value.numerator()) {
            Ok(integer) if value.is_int() => self.prime().int(integer),
            _ => image(value, self.prime()).expect("denominators are far below the prime"),
        }
    }
}

/// A value with its derivative along one direction.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dual<T> {
    pub value: T,
    pub slope: T,
}

impl<T: Number> Dual<T> {
    pub fn constant(value: T) -> Self {
        Self {
            value,
            slope: value.rational(&Rational::ZERO),
        }
    }

    /// The derivative of the logarithm.
    pub fn dlog(self) -> T {
        self.slope / self.value
    }
}

impl<T: Number> Add for Dual<T> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            slope: self.slope + other.slope,
        }
    }
}

impl<T: Number> Sub for Dual<T> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            value: self.value - other.value,
            slope: self.slope - other.slope,
        }
    }
}

impl<T: Number> Mul for Dual<T> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self {
            value: self.value * other.value,
            slope: self.value * other.slope + self.slope * other.value,
        }
    }
}

impl<T: Number> Div for Dual<T> {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let value = self.value / other.value;
        Self {
            value,
            slope: (self.slope - value * other.slope) / other.value,
        }
    }
}

impl<T: Number> Number for Dual<T> {
    fn rational(self, value: &Rational) -> Self {
        Self::constant(self.value.rational(value))
    }
}
