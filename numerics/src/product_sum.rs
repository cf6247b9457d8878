//! Long sums of products.

use crate::{Complex, Real};

/// A sum of products of real numbers, within a few ε of the sum of their sizes.
///
/// It is the loop over [`mul_add`](crate::Field::mul_add), except in double-double. There the two
/// limbs are summed apart and joined at the end (Ogita, Rump and Oishi's Dot2), so that a term waits
/// for one addition of the term before it, and not for ten.
#[derive(Clone, Copy, Debug)]
pub struct ProductSum<T>(T);

impl<T: Real> ProductSum<T> {
    /// The empty sum.
    pub const ZERO: Self = Self(T::ZERO);

    /// A sum that starts at `value`.
    #[inline(always)]
    pub fn new(value: T) -> Self {
        Self(value)
    }

    /// Adds `a * b`.
    #[inline(always)]
    pub fn add(&mut self, a: T, b: T) {
        self.0 = a.loose_mul_add(b, self.0);
    }

    /// The sum so far.
    #[inline(always)]
    pub fn total(self) -> T {
        self.0.tighten()
    }
}

/// The same for complex numbers with real factors.
#[derive(Clone, Copy, Debug)]
pub struct ScaledSum<T>([ProductSum<T>; 2]);

impl<T: Real> ScaledSum<T> {
    /// The empty sum.
    pub const ZERO: Self = Self([ProductSum::ZERO; 2]);

    /// A sum that starts at `value`.
    #[inline(always)]
    pub fn new(value: Complex<T>) -> Self {
        Self([ProductSum::new(value.re), ProductSum::new(value.im)])
    }

    /// Adds `value * factor`.
    #[inline(always)]
    pub fn add(&mut self, value: Complex<T>, factor: T) {
        self.0[0].add(value.re, factor);
        self.0[1].add(value.im, factor);
    }

    /// The sum so far.
    #[inline(always)]
    pub fn total(self) -> Complex<T> {
        Complex::new(self.0[0].total(), self.0[1].total())
    }
}
