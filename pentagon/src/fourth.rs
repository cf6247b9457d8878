//! Weight four along one path.
//!
//! It is needed only at the end, so it is a plain Gauss quadrature. Each product of a dlog and a
//! monomial is summed over the whole path, and the rational coefficients are applied once, to those
//! sums. Half of the lanes hold real parts at some nodes, and the other half the imaginary parts.

use waj_numerics::{Complex, Lanes, MAX_LANES, Real, vectorized};

use crate::circuit::{apply_sliced, room, without_leading_part};
use crate::estimate::Sizes;
use crate::goal::Goal;
use crate::lanes::{self, convert, halves, pooled};
use crate::tables::{FOURTH, FOURTH_NOISE, FourthSums, INTEGRANDS, LETTER_BLOCK, LETTERS};
use crate::third::AtNodes;

/// The most that the last slice adds to the error, for each unit of its last bit, as measured.
const SLICING_GAIN: f64 = 6000.0;
/// A power of two, so that a remainder keeps an index within bounds at no cost.
const LETTER_PLACES: usize = LETTERS.len().next_power_of_two();

pub(crate) struct Fourth<T> {
    /// By half a vector of nodes, which fills both halves of the lanes.
    dlogs: Vec<[T; LETTER_PLACES]>,
    /// One monomial, likewise.
    monomial: Vec<T>,
    /// The integral so far of each of `INTEGRANDS`.
    integrals: Vec<T>,
    /// Whether the `integrals` are of the present path.
    started: bool,
    /// A bound on them.
    bound: f64,
}

impl<T: Real> Default for Fourth<T> {
    fn default() -> Self {
        Self {
            dlogs: Vec::new(),
            monomial: Vec::new(),
            integrals: vec![T::ZERO; room::<FourthSums, T>()],
            started: false,
            bound: 0.0,
        }
    }
}

impl<T: Real> Fourth<T> {
    /// Adds a panel with so many Gauss `nodes`.
    #[inline(never)]
    pub(crate) fn add_panel<L: Lanes>(&mut self, at_nodes: &[AtNodes<T>], nodes: usize) -> Sizes {
        let (vectors, count) = (nodes.div_ceil(T::LANES), 2 * nodes / T::LANES);
        let at_nodes = &at_nodes[..vectors];
        if self.dlogs.len() < 2 * vectors {
            self.dlogs.resize(2 * vectors, [T::ZERO; LETTER_PLACES]);
            self.monomial.resize(2 * vectors, T::ZERO);
        }
        vectorized!(T, {
            for (at_nodes, [lower, upper]) in at_nodes.iter().zip(self.dlogs.as_chunks_mut().0) {
                for (letter, &dlog) in at_nodes.dlogs.iter().enumerate() {
                    [lower[letter], upper[letter]] = halves(dlog, dlog);
                }
            }
            let dlogs = &self.dlogs[..count];
            let (mut variations, mut noise) = ([L::ZERO; LETTER_PLACES], L::ZERO);
            for (letter, &weight) in FOURTH_NOISE.iter().enumerate() {
                let (mut sum, mut squares) = (L::ZERO, L::ZERO);
                for dlogs in dlogs {
                    let dlog = convert::<T, L>(dlogs[letter]);
                    (sum, squares) = (sum + dlog.abs(), dlog.mul_add(dlog, squares));
                }
                (variations[letter], noise) = (sum, squares.mul_add(L::splat(weight), noise));
            }
            let mut magnitude = L::ZERO;
            let mut integrals = self.integrals.as_chunks_mut::<LETTER_BLOCK>().0.iter_mut();
            for &(monomial, blocks) in INTEGRANDS {
                let mut largest = L::ZERO;
                for (at_nodes, parts) in at_nodes.iter().zip(self.monomial.as_chunks_mut().0) {
                    let value = at_nodes.product(monomial.into());
                    *parts = halves(value.re, value.im);
                }
                let values = &self.monomial[..count];
                for &value in values {
                    largest = largest.max(convert::<T, L>(value).abs());
                }
                magnitude = magnitude.max(largest);
                for (letters, integrals) in blocks.iter().zip(&mut integrals) {
                    let mut anchors = [T::ZERO; LETTER_BLOCK];
                    for (anchor, &letter) in anchors.iter_mut().zip(letters) {
                        *anchor = convert::<L, T>(largest)
                            .anchor(convert(variations[usize::from(letter) % LETTER_PLACES]));
                    }
                    let mut sums = anchors;
                    for (&value, dlogs) in values.iter().zip(dlogs) {
                        for (sum, &letter) in sums.iter_mut().zip(letters) {
                            *sum = value
                                .anchored_mul_add(dlogs[usize::from(letter) % LETTER_PLACES], *sum);
                        }
                    }
                    for ((integral, sum), anchor) in integrals.iter_mut().zip(sums).zip(anchors) {
                        *integral = if self.started {
                            sum.anchored_add(anchor, *integral)
                        } else {
                            without_anchor::<L, T>(sum, anchor)
                        };
                    }
                }
            }
            let variation = variations.iter().fold(L::ZERO, |most, &sum| most.max(sum));
            self.bound += lanes::largest(magnitude * variation);
            self.started = true;
            Sizes {
                monomial: lanes::largest(magnitude),
                squared_dlogs: noise.sum_lanes(),
            }
        })
    }

    /// Adds the integrals to the `functions`, and gets ready for the next path. Returns the error
    /// that slicing has added.
    #[inline(never)]
    pub(crate) fn finish<L: Lanes, E: Real>(
        &mut self,
        functions: &mut [Complex<E::Scalar>],
        goal: &Goal,
    ) -> f64 {
        self.started = false;
        let bound = std::mem::take(&mut self.bound);
        let terms = SLICING_GAIN * bound;
        let mut changes = [E::ZERO; FOURTH];
        let accuracy = (&L::splat(bound), goal.bits_for(terms));
        let bits =
            apply_sliced::<FourthSums, L, T, E, true>(&mut self.integrals, accuracy, &mut changes);
        vectorized!(T, {
            let half = T::LANES / 2;
            for (functions, changes) in functions.chunks_mut(half).zip(changes.chunks(half)) {
                let mut parts = [E::ZERO; MAX_LANES / 2];
                parts[..changes.len()].copy_from_slice(changes);
                let sums = pooled(parts);
                for (lane, function) in functions.iter_mut().enumerate() {
                    *function += Complex::new(sums.lane(lane), sums.lane(half + lane));
                }
            }
        });
        terms * (-bits).exp2()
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
