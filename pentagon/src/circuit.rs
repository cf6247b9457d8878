//! Constant linear maps, as the short programs that the build finds for them.
//!
//! Their coefficients are short binary fractions. So the long programs need only one version, in
//! f64: a wide number is cut into *slices* so short that no sum of them is rounded, and the program
//! runs on each slice in turn.

use waj_numerics::{Lanes, ProductSum, Real, vectorized};

use crate::lanes::{convert, join, split};
use crate::tables::Row;

const DIGITS: f64 = f64::MANTISSA_DIGITS as f64;

/// Values are numbered: first the inputs, and then the steps, each a combination of earlier values.
pub(crate) trait Circuit {
    const INPUTS: usize;
    /// The number of inputs and steps.
    const VALUES: usize;
    /// If the inputs are integers of so many bits less than f64 has, no sum is rounded.
    const GROWTH_BITS: i32;
    /// Each row of the map is a value times a factor.
    const OUTPUTS: Row;

    /// The bits of each slice but the last, which is rounded and has all those of f64.
    const SLICE_BITS: f64 = DIGITS - Self::GROWTH_BITS as f64 - 1.0;

    /// Computes the values that follow the inputs.
    fn run<T: Real>(values: &mut [T]);

    /// The slices before the last that are needed to keep so many `bits`.
    fn exact_slices(bits: f64) -> usize {
        ((bits - DIGITS) / Self::SLICE_BITS).ceil().max(0.0) as usize
    }

    /// The bits that those slices keep in fact.
    fn bits_kept(bits: f64) -> f64 {
        DIGITS + Self::SLICE_BITS * Self::exact_slices(bits) as f64
    }
}

/// The terms of a step.
pub(crate) trait Chain: Real {
    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self * Self::from_f64(factor)
    }

    #[inline(always)]
    fn plus(self, value: Self, factor: f64) -> Self {
        value.mul_add(Self::from_f64(factor), self)
    }
}

impl<T: Real> Chain for T {}

/// The values of one slice.
pub(crate) struct Slices<L>(Vec<L>);

impl<L> Default for Slices<L> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<L: Lanes> Slices<L> {
    /// The `outputs` of a circuit, to so many `bits` of a `bound` on the inputs. `T` has as many
    /// lanes as `L`. The `inputs` are used up. In f64 they must have room for the steps.
    #[inline(never)]
    pub(crate) fn apply<C: Circuit, T: Real>(
        &mut self,
        inputs: &mut [T],
        (bound, bits): (&L, f64),
        outputs: &mut [T],
    ) {
        if const { T::LIMBS == 1 } {
            C::run(inputs);
            return vectorized!(T, {
                for (output, term) in outputs.iter_mut().zip(C::OUTPUTS) {
                    *output = inputs[term.index()] * term.coefficient::<T>();
                }
            });
        }
        if self.0.len() < C::VALUES {
            self.0.resize(C::VALUES, L::ZERO);
        }
        let exact_slices = C::exact_slices(bits);
        vectorized!(T, {
            outputs.fill(T::ZERO);
            // Adding this rounds to a multiple of its last place.
            let mut shift = L::splat(3.0).ldexp(bound.exponent() + L::splat(C::GROWTH_BITS.into()));
            for slice in 0..=exact_slices {
                for (part, rest) in self.0.iter_mut().zip(&mut inputs[..C::INPUTS]) {
                    if slice < exact_slices {
                        *part = (convert::<T, L>(*rest) + shift) - shift;
                        *rest = without_leading_part(*rest, *part);
                    } else {
                        *part = convert(*rest);
                    }
                }
                C::run(&mut self.0);
                for (output, term) in outputs.iter_mut().zip(C::OUTPUTS) {
                    *output += convert::<L, T>(self.0[term.index()]);
                }
                shift = shift.ldexp(L::splat(-C::SLICE_BITS));
            }
            for (output, term) in outputs.iter_mut().zip(C::OUTPUTS) {
                *output *= term.coefficient::<T>();
            }
        });
    }
}

/// `x` − `part`, where taking that from the leading limb is exact.
#[inline(always)]
pub(crate) fn without_leading_part<L: Lanes, T: Real>(x: T, part: L) -> T {
    if const { T::LIMBS == 2 } {
        let (high, low) = split::<L, T>(x);
        join::<L, T>(high - part, low).tighten()
    } else {
        x - convert(part)
    }
}

/// Σ value × factor, for the short programs. `L` has as many lanes as `T`. In double-double the
/// limbs may overlap, up to the rounding of the terms, until the result is [`scaled`].
#[inline(always)]
pub(crate) fn combination<L: Lanes, T: Real, const N: usize>(terms: [(T, f64); N]) -> T {
    let (first, factor) = terms[0];
    if const { T::LIMBS == 1 } {
        let mut sum = first * T::from_f64(factor);
        for &(value, factor) in &terms[1..] {
            sum = value.mul_add(T::from_f64(factor), sum);
        }
        sum
    } else if const { T::LIMBS == 2 } {
        // Dot2, without the products that the factors' lower limbs would need.
        let ((first, rest), factor) = (split::<L, T>(first), L::splat(factor));
        let mut high = first * factor;
        let mut low = rest.mul_add(factor, first.exact_mul_sub(factor, high));
        for &(value, factor) in &terms[1..] {
            let ((value, rest), factor) = (split::<L, T>(value), L::splat(factor));
            let sum = value * factor + high;
            let added = sum - high;
            let error = value.exact_mul_sub(factor, added) + (high - (sum - added));
            (high, low) = (sum, low + rest.mul_add(factor, error));
        }
        join(high, low)
    } else {
        wide_combination(&terms)
    }
}

#[inline(never)]
fn wide_combination<T: Real>(terms: &[(T, f64)]) -> T {
    vectorized!(T, {
        let mut sum = ProductSum::ZERO;
        for &(value, factor) in terms {
            sum.add(value, T::from_f64(factor));
        }
        sum.total()
    })
}

/// A value of a circuit times any constant, as an ordinary number.
#[inline(always)]
pub(crate) fn scaled<T: Real>(value: T, factor: [f64; 4]) -> T {
    value.tighten() * T::from_limbs(factor)
}
