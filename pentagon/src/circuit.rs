//! Constant linear maps, as the short programs that the build finds for them.
//!
//! Their coefficients are short binary fractions. So the long programs need only one version, in
//! f64, and need not round: a number is cut into *slices* so short that no sum of them is rounded, and the program
//! runs on each slice in turn.

use waj_numerics::{Lanes, ProductSum, Real, first_places, vectorized, with_spare};

use crate::lanes::{convert, join, split};
use crate::tables::{self, Row};

const DIGITS: f64 = f64::MANTISSA_DIGITS as f64;

/// Values are numbered: first the inputs, and then the steps, each a combination of earlier values.
pub(crate) struct Circuit {
    /// That of its code.
    pub(crate) number: usize,
    pub(crate) inputs: usize,
    /// The number of inputs and steps.
    pub(crate) values: usize,
    /// If the inputs are integers of so many bits less than f64 has, no sum is rounded.
    pub(crate) growth_bits: i32,
    /// Each row of the map is a value times a factor.
    pub(crate) outputs: Row,
}

impl Circuit {
    /// Computes the values that follow the inputs.
    #[inline(always)]
    pub(crate) fn run<L: Lanes>(&self, values: &mut [L]) {
        tables::run_circuit(self.number, values);
    }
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

/// How the inputs of a circuit are cut.
#[derive(Clone, Copy)]
pub(crate) struct Slicing {
    /// The number of slices.
    pub(crate) count: usize,
    growth: f64,
}

impl Slicing {
    /// For outputs that are good to at least so many `bits` of a bound on the inputs.
    pub(crate) fn new(circuit: &Circuit, bits: f64) -> Self {
        let (count, growth) = (1, f64::from(circuit.growth_bits));
        let exact = (bits - DIGITS) / Self { count, growth }.slice_bits();
        Self {
            count: count + exact.ceil().max(0.0) as usize,
            growth,
        }
    }

    fn slice_bits(self) -> f64 {
        DIGITS - self.growth - 1.0
    }

    /// The bits that the outputs have. The last slice is rounded, and has all the bits of f64.
    pub(crate) fn bits(self) -> f64 {
        DIGITS + self.slice_bits() * (self.count - 1) as f64
    }

    /// Takes the next slice off each of the `inputs`, which were within a `bound` before the first.
    #[inline(always)]
    pub(crate) fn cut<L: Lanes, T: Real>(
        self,
        slice: usize,
        bound: L,
        inputs: &mut [T],
        parts: &mut [L],
    ) {
        // Adding this rounds to a multiple of its last place.
        let exponent = L::splat(self.growth - slice as f64 * self.slice_bits());
        let shift = L::splat(3.0).ldexp(bound.exponent() + exponent);
        for (input, part) in inputs.iter_mut().zip(parts) {
            *part = convert(*input);
            if slice + 1 < self.count {
                *part = (*part + shift) - shift;
                *input = without_leading_part(*input, *part);
            }
        }
    }
}

/// The `outputs` of a circuit in a type with as many lanes as `L`. They are good to at
/// least so many `bits` of a `bound` on the `inputs`, which are used up.
#[inline(never)]
pub(crate) fn apply_sliced<L: Lanes, T: Real>(
    circuit: &Circuit,
    inputs: &mut [T],
    (bound, bits): (&L, f64),
    outputs: &mut [T],
) {
    let slicing = Slicing::new(circuit, bits);
    with_spare(|Values(values): &mut Values<L>| {
        let values = first_places(values, circuit.values);
        vectorized!(T, {
            for slice in 0..slicing.count {
                slicing.cut(slice, *bound, inputs, values);
                circuit.run(values);
                for (output, term) in outputs.iter_mut().zip(circuit.outputs) {
                    let part: T = convert(values[term.index()]);
                    *output = if slice == 0 {
                        part
                    } else {
                        part.loose_mul_add(T::ONE, *output)
                    };
                    if slice + 1 == slicing.count {
                        *output = scaled(*output, term.limbs());
                    }
                }
            }
        });
    });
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
