//! Constant linear maps, as the short programs that the build finds for them.
//!
//! Their coefficients are short binary fractions. So the long programs need only one version, in
//! f64, and need not round: a number is cut into *slices* so short that no sum of them is rounded, and the program
//! runs on each slice in turn.

use waj_numerics::{Lanes, MAX_LANES, ProductSum, Real, vectorized};

use crate::lanes::{convert, join, pooled, split};
use crate::tables::Row;
use crate::workspace::with_spare;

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

    /// Computes the values that follow the inputs.
    fn run<T: Real>(values: &mut [T]);
}

/// The terms of a step.
pub(crate) trait Chain: Real {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn times(self, factor: f64) -> Self {
        self * Self::from_f64(factor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn plus(self, value: Self, factor: f64) -> Self {
        value.mul_add(Self::from_f64(factor), self)
    }
}

impl<T: Real> Chain for T {}

/// The values of one run.
struct Values<L>(Vec<L>);

impl<L> Default for Values<L> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

/// Whether one run takes both slices of an f64. It then overwrites its inputs, to spare the cache.
const fn runs_in_place<T: Real>() -> bool {
    T::LIMBS == 1 && T::LANES >= 4
}

/// The length that the inputs of a pooled circuit must have.
pub(crate) const fn room<C: Circuit, T: Real>() -> usize {
    if runs_in_place::<T>() {
        C::VALUES
    } else {
        C::INPUTS
    }
}

/// The `outputs` of a circuit whose types have as many lanes as `L`. They are good to at
/// least so many `bits` of a `bound` on the inputs, and the bits that they have are returned. The
/// `inputs` are used up.
///
/// If only the sum of each half of the lanes is wanted, they are `POOLED`. The lanes of a slice are
/// then added up first, so that each lane of a half can take another slice.
#[inline(never)]
pub(crate) fn apply_sliced<C: Circuit, L: Lanes, T: Real, E: Real, const POOLED: bool>(
    inputs: &mut [T],
    (bound, bits): (&L, f64),
    outputs: &mut [E],
) -> f64 {
    let pool = || if POOLED { L::LANES / 2 } else { 1 };
    let per_run = || pool().min(2 * T::LIMBS);
    let growth = f64::from(C::GROWTH_BITS) + f64::from(pool().ilog2());
    // The last slice is rounded, and has all the bits of f64.
    let slice_bits = DIGITS - growth - 1.0;
    let slices = 1 + ((bits - DIGITS) / slice_bits).ceil().max(0.0) as usize;
    let in_place = || const { POOLED && runs_in_place::<T>() };
    let runs = if in_place() {
        1
    } else {
        slices.div_ceil(per_run())
    };
    with_spare(|Values(values): &mut Values<L>| {
        if values.len() < C::VALUES && !in_place() {
            values.resize(C::VALUES, L::ZERO);
        }
        vectorized!(T, {
            for run in 0..runs {
                // Adding one of these rounds to a multiple of its last place.
                let mut shifts = [L::ZERO; MAX_LANES / 2];
                for (slice, shift) in (run * per_run()..).zip(&mut shifts[..per_run()]) {
                    let exponent = L::splat(growth - slice as f64 * slice_bits);
                    *shift = L::splat(3.0).ldexp(bound.exponent() + exponent);
                }
                let is_last = run + 1 == runs;
                for (place, input) in inputs[..C::INPUTS].iter_mut().enumerate() {
                    let (mut rest, mut parts) = (*input, [L::ZERO; MAX_LANES / 2]);
                    for i in 0..per_run() {
                        parts[i] = convert(rest);
                        if !is_last || i + 1 < per_run() {
                            parts[i] = (parts[i] + shifts[i]) - shifts[i];
                            rest = without_leading_part(rest, parts[i]);
                        }
                    }
                    if !is_last {
                        *input = rest;
                    }
                    let value = if POOLED { pooled(parts) } else { parts[0] };
                    if in_place() {
                        *input = convert(value);
                    } else {
                        values[place] = value;
                    }
                }
                if const { POOLED && runs_in_place::<T>() } {
                    C::run(inputs);
                } else {
                    C::run(values);
                }
                for (output, term) in outputs.iter_mut().zip(C::OUTPUTS) {
                    let part: E = if in_place() {
                        convert(inputs[term.index()])
                    } else {
                        convert(values[term.index()])
                    };
                    *output = if run == 0 {
                        part
                    } else {
                        part.loose_mul_add(E::ONE, *output)
                    };
                    if is_last {
                        *output = scaled(*output, term.limbs());
                    }
                }
            }
        });
    });
    DIGITS + slice_bits * (runs * per_run() - 1) as f64
}

/// `x` − `part`, where taking that from the leading limb is exact.
#[cfg_attr(not(debug_assertions), inline(always))]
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
#[cfg_attr(not(debug_assertions), inline(always))]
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
///
/// In f64 the constant keeps two limbs. Its rounding would be the same at every node, and so would
/// not average out.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn scaled<T: Real>(value: T, factor: [f64; 4]) -> T {
    if const { T::LIMBS == 1 } {
        value.mul_add(T::from_f64(factor[0]), value * T::from_f64(factor[1]))
    } else {
        value.tighten() * T::from_limbs(factor)
    }
}
