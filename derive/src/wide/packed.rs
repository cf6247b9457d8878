//! The SIMD types of `waj_numerics` as packs.

use std::ops::Neg;

use waj_numerics::{ProductSum, Real as Lanes, Scalar};

use super::{Pack, Real, operators};
use crate::algebra::{Number, Rational};

/// Each operation is a call of code that is compiled for the lanes' instruction set.
#[derive(Clone, Copy, Debug)]
pub struct Packed<T>(pub T);

/// Calls one function for each type and operation, however often the operation is written.
macro_rules! outlined {
    ($a:ident $operator:tt $b:ident) => {{
        #[inline(never)]
        fn apply<T: Lanes>(a: T, b: T) -> T {
            T::vectorize(
                #[inline(always)]
                || a $operator b,
            )
        }
        Packed(apply($a.0, $b.0))
    }};
}

operators!([T: Lanes] Packed<T>, |a, b| outlined!(a + b), outlined!(a - b), outlined!(a * b), outlined!(a / b));

impl<T: Lanes> Neg for Packed<T> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(T::vectorize(
            #[inline(always)]
            || -self.0,
        ))
    }
}

impl<T: Lanes> Number for Packed<T> {
    fn rational(self, value: &Rational) -> Self {
        Self::splat(Packed::from_rational(value))
    }

    fn int(self, value: i64) -> Self {
        Self(T::from_f64(value as f64))
    }
}

impl<T: Lanes> Pack for Packed<T> {
    type Scalar = Packed<T::Scalar>;
    const LANES: usize = T::LANES;

    fn from_fn(mut lane: impl FnMut(usize) -> Self::Scalar) -> Self {
        Self(T::vectorize(
            #[inline(always)]
            || T::from_fn(|index| lane(index).0),
        ))
    }

    fn lane(self, index: usize) -> Self::Scalar {
        Packed(T::vectorize(
            #[inline(always)]
            || self.0.lane(index),
        ))
    }

    #[inline(always)]
    fn dot(start: Self, pairs: impl Iterator<Item = (Self, Self)>) -> Self {
        Self(T::vectorize(
            #[inline(always)]
            || {
                let mut sum = ProductSum::new(start.0);
                for (a, b) in pairs {
                    sum.add(a.0, b.0);
                }
                sum.total()
            },
        ))
    }

    #[inline(always)]
    fn dots(start: [Self; 2], terms: impl Iterator<Item = (Self, [Self; 2])>) -> [Self; 2] {
        T::vectorize(
            #[inline(always)]
            || {
                let (mut x, mut y) = (ProductSum::new(start[0].0), ProductSum::new(start[1].0));
                for (a, [b, c]) in terms {
                    x.add(a.0, b.0);
                    y.add(a.0, c.0);
                }
                [Self(x.total()), Self(y.total())]
            },
        )
    }

    #[inline(always)]
    fn complex_dot(
        start: [Self; 2],
        pairs: impl Iterator<Item = ([Self; 2], [Self; 2])>,
    ) -> [Self; 2] {
        T::vectorize(
            #[inline(always)]
            || {
                let (mut x, mut y) = (ProductSum::new(start[0].0), ProductSum::new(start[1].0));
                for ([a, b], [c, d]) in pairs {
                    x.add(a.0, c.0);
                    y.add(a.0, d.0);
                    x.add(-b.0, d.0);
                    y.add(b.0, c.0);
                }
                [Self(x.total()), Self(y.total())]
            },
        )
    }
}

impl<T: Scalar> Real for Packed<T> {
    const DIGITS: usize = 31 * T::LIMBS / 2;

    fn from_f64(x: f64) -> Self {
        Self(T::from_f64(x))
    }

    fn to_f64(self) -> f64 {
        self.0.to_f64()
    }
}
