//! The fields that formulas are evaluated in, and derivatives along a direction.

use std::ops::{Add, Div, Mul, Sub};

use waj_numerics::prime::Fp;

use super::{Rational, image};

/// A field. Its constants are made from an element, which knows the prime if there is one.
pub trait Number:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// A fraction, in the field that `self` belongs to.
    fn rational(self, value: &Rational) -> Self;

    /// The same for an integer.
    fn int(self, value: i64) -> Self {
        self.rational(&value.into())
    }
}

impl Number for Fp {
    fn rational(self, value: &Rational) -> Self {
        match i64::try_from(value.numerator()) {
            Ok(integer) if value.is_int() => self.prime().int(integer),
            _ => image(value, self.prime()).expect("denominators are far below the prime"),
        }
    }

    fn int(self, value: i64) -> Self {
        self.prime().int(value)
    }
}

/// A value with its derivative along one direction.
#[derive(Clone, Copy, Debug)]
pub struct Dual<T> {
    /// The value.
    pub value: T,
    /// The derivative.
    pub slope: T,
}

impl<T: Number> Dual<T> {
    /// A value that does not change.
    pub fn constant(value: T) -> Self {
        Self {
            value,
            slope: value.int(0),
        }
    }

    /// The square root, given its value.
    pub fn root(self, value: T) -> Self {
        Self {
            value,
            slope: self.slope / (value + value),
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

    fn int(self, value: i64) -> Self {
        Self::constant(self.value.int(value))
    }
}
