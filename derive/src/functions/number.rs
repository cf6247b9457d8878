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
