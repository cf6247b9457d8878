//! The integrals that weight four is made of, along one path.
//!
//! It is needed only at the end, so it is a plain Gauss quadrature. Each product of a dlog and a
//! value of weight three is summed over the whole path, and `coefficients.rs` combines those sums.

use waj_numerics::{
    Complex, DoubleDouble, Field, Lanes, MAX_LANES, Real, ScaledSum, first_places, vectorized,
};

use crate::circuit::without_leading_part;
use crate::estimate::Sizes;
use crate::lanes::{self, convert, interleaved, join, size, split};
use crate::tables::{Basis, FOURTH_FUNCTIONS, LETTER_BLOCK, LETTERS};
use crate::third::AtNodes;

const _: () = assert!(2 * LETTER_BLOCK == MAX_LANES);

pub(crate) struct Fourth<T> {
    /// The monomials and then the cofactors, at one vector of nodes.
    values: Vec<Complex<T>>,
    /// Those that are integrated, each by vector of nodes.
    integrands: Vec<Complex<T>>,
    /// The integral so far of each with each of its letters, in a pair of lanes: its real and its imaginary part.
    pub(crate) integrals: Vec<T>,
    /// A bound on them, or none before the first panel of a path.
    pub(crate) bound: Option<f64>,
}

impl<T: Real> Default for Fourth<T> {
    fn default() -> Self {
        Self {
            values: Vec::new(),
            integrands: Vec::new(),
            integrals: Vec::new(),
            bound: None,
        }
    }
}

impl<T: Real> Fourth<T> {
    /// Fills in the `integrands`, and gives the size of the largest monomial.
    #[inline(never)]
    fn form_integrands<L: Lanes>(&mut self, basis: &Basis, at_nodes: &[AtNodes<T>]) -> f64 {
        let (vectors, count) = (at_nodes.len(), FOURTH_FUNCTIONS + basis.cofactors.len());
        let values = first_places(&mut self.values, count);
        let integrands = first_places(&mut self.integrands, basis.integrands.len() * vectors);
        vectorized!(T, {
            let mut magnitude = L::ZERO;
            for (vector, at_nodes) in at_nodes.iter().enumerate() {
                for monomial in basis
                    .monomials
                    .iter()
                    .map(|&monomial| usize::from(monomial))
                {
                    values[monomial] = at_nodes.product(monomial);
                    magnitude = magnitude.max(size(values[monomial]));
                }
                for (cofactor, &terms) in (FOURTH_FUNCTIONS..).zip(basis.cofactors) {
                    let mut sum = ScaledSum::ZERO;
                    for &(value, factor) in terms {
                        sum.add(values[usize::from(value)], T::from_f64(factor));
                    }
                    values[cofactor] = sum.total();
                }
                let by_vector = integrands.chunks_exact_mut(vectors);
                for (integrand, &(value, _)) in by_vector.zip(basis.integrands) {
                    integrand[vector] = values[usize::from(value)];
                }
            }
            lanes::largest(magnitude)
        })
    }

    /// Adds a panel. Its dlogs are zero on the lanes that hold no Gauss node.
    #[inline(never)]
    pub(crate) fn add_panel<L: Lanes>(&mut self, basis: &Basis, at_nodes: &[AtNodes<T>]) -> Sizes {
        let monomial = self.form_integrands::<L>(basis, at_nodes);
        self.integrals
            .resize(2 * basis.sums.inputs / T::LANES, T::ZERO);
        vectorized!(T, {
            let (mut variations, mut noise) = ([L::ZERO; LETTERS.len()], L::ZERO);
            for (letter, variation) in variations.iter_mut().enumerate() {
                let mut squares = L::ZERO;
                for at_nodes in at_nodes {
                    let dlog = convert::<T, L>(at_nodes.dlogs[letter]);
                    (*variation, squares) = (*variation + dlog.abs(), dlog.mul_add(dlog, squares));
                }
                noise = squares.mul_add(L::splat(basis.noise[letter]), noise);
            }
            let (mut magnitude, is_first) = (L::ZERO, self.bound.is_none());
            let mut integrals = self.integrals.chunks_exact_mut(MAX_LANES / T::LANES);
            let integrands = self.integrands.chunks_exact(at_nodes.len());
            for (&(_, blocks), values) in basis.integrands.iter().zip(integrands) {
                let mut largest = L::ZERO;
                for &value in values {
                    largest = largest.max(size(value));
                }
                magnitude = magnitude.max(largest);
                let products = Products {
                    values,
                    at_nodes,
                    largest,
                    variations: &variations,
                };
                for (&[a, b, c, d], integrals) in blocks.iter().zip(&mut integrals) {
                    // The registers hold fewer sums of the wide types.
                    let sums = if T::LIMBS == 1 {
                        products.sums([a, b, c, d])
                    } else {
                        let ([a, b], [c, d]) = (products.sums([a, b]), products.sums([c, d]));
                        [a, b, c, d]
                    };
                    for (integral, total) in integrals.iter_mut().zip(totals::<L, T>(sums)) {
                        *integral = if is_first {
                            total
                        } else {
                            plus::<L, T>([*integral, total])
                        };
                    }
                }
            }
            let variation = variations.iter().fold(L::ZERO, |most, &sum| most.max(sum));
            *self.bound.get_or_insert(0.0) += (magnitude * variation).sum_lanes();
            Sizes {
                monomial,
                squared_dlogs: noise.sum_lanes(),
            }
        })
    }
}

/// One value at the nodes, to be multiplied by their dlogs.
struct Products<'a, L, T> {
    values: &'a [Complex<T>],
    at_nodes: &'a [AtNodes<T>],
    /// On each lane, a bound on the values, and the sum of the sizes of each dlog.
    largest: L,
    variations: &'a [L; LETTERS.len()],
}

impl<L: Lanes, T: Real> Products<'_, L, T> {
    /// For each of some letters, the sum on each lane.
    #[inline(always)]
    fn sums<const N: usize>(&self, letters: [u8; N]) -> [Complex<T>; N] {
        let (mut places, mut anchors, mut sums) = ([0; N], [T::ZERO; N], [Complex::ZERO; N]);
        for i in 0..N {
            places[i] = usize::from(letters[i]);
            anchors[i] = convert::<L, T>(self.largest).anchor(convert(self.variations[places[i]]));
            sums[i] = Complex::new(anchors[i], anchors[i]);
        }
        for (value, at_nodes) in self.values.iter().zip(self.at_nodes) {
            for (sum, &letter) in sums.iter_mut().zip(&places) {
                sum.re = value.re.anchored_mul_add(at_nodes.dlogs[letter], sum.re);
                sum.im = value.im.anchored_mul_add(at_nodes.dlogs[letter], sum.im);
            }
        }
        for (sum, &anchor) in sums.iter_mut().zip(&anchors) {
            sum.re = without_anchor::<L, T>(sum.re, anchor);
            sum.im = without_anchor::<L, T>(sum.im, anchor);
        }
        sums
    }
}

/// The sum over the lanes of each part in turn, on the lanes of as few vectors as it takes.
#[inline(always)]
fn totals<L: Lanes, T: Real>([a, b, c, d]: [Complex<T>; LETTER_BLOCK]) -> [T; LETTER_BLOCK] {
    let mut sums = [
        plus::<L, T>(interleaved::<T, 1>(a.re, a.im)),
        plus::<L, T>(interleaved::<T, 1>(b.re, b.im)),
        plus::<L, T>(interleaved::<T, 1>(c.re, c.im)),
        plus::<L, T>(interleaved::<T, 1>(d.re, d.im)),
    ];
    if T::LANES >= 4 {
        sums[0] = plus::<L, T>(interleaved::<T, 2>(sums[0], sums[1]));
        sums[1] = plus::<L, T>(interleaved::<T, 2>(sums[2], sums[3]));
    }
    if T::LANES >= 8 {
        sums[0] = plus::<L, T>(interleaved::<T, 4>(sums[0], sums[1]));
    }
    sums
}

/// In double-double the limbs may overlap, up to the rounding of the terms.
#[inline(always)]
fn plus<L: Lanes, T: Real>([a, b]: [T; 2]) -> T {
    if const { T::LIMBS == 2 } {
        let ((a, a_low), (b, b_low)) = (split::<L, T>(a), split::<L, T>(b));
        let sum = DoubleDouble::from_sum(a, b);
        join(sum.high(), sum.low() + (a_low + b_low))
    } else {
        a + b
    }
}

#[inline(always)]
fn without_anchor<L: Lanes, T: Real>(sum: T, anchor: T) -> T {
    match T::LIMBS {
        1 => sum,
        2 => without_leading_part::<L, T>(sum, convert(anchor)),
        _ => sum.anchored_add(anchor, T::ZERO),
    }
}
