//! Weight three on one panel, with a node in each lane.
//!
//! Weights one and two are known in closed form at the nodes. The differentials of weight three
//! follow, and a matrix integrates them up to every Gauss node.

use waj_numerics::{BoundedSum, Complex, Field, Lanes, Real, Scalar, vectorized};

use crate::estimate::{Report, Sizes};
use crate::lanes::{convert, convert_parts, largest, size};
use crate::letters::{Dlogs, Letters};
use crate::nodes::{Span, Variable};
use crate::one_loop::ONE_LOOP_FUNCTIONS;
use crate::quadrature::{LARGEST_ENTRY, Rule, TAIL_ROWS};
use crate::tables::{
    self, CLOSED_FORMS, FACTORS, LETTERS, SECOND_PRODUCTS, THIRD, THIRD_FUNCTIONS, THIRD_NOISE,
    THIRD_PRODUCTS,
};

/// The functions that are integrated together, so that no sum waits for its own last term.
const BLOCK: usize = 4;
/// The functions, and zeros that fill the last block.
const PADDED: usize = THIRD.next_multiple_of(BLOCK);

/// The values at one vector of nodes.
#[derive(Clone)]
pub(crate) struct AtNodes<T> {
    pub(crate) dlogs: Dlogs<T>,
    /// The real and the imaginary parts, up to the products of weight two.
    monomials: [[T; THIRD_PRODUCTS]; 2],
}

impl<T: Real> AtNodes<T> {
    #[inline(always)]
    fn get(&self, monomial: usize) -> Complex<T> {
        Complex::new(self.monomials[0][monomial], self.monomials[1][monomial])
    }

    #[inline(always)]
    fn set(&mut self, monomial: usize, value: Complex<T>) {
        (self.monomials[0][monomial], self.monomials[1][monomial]) = (value.re, value.im);
    }

    /// Any monomial through weight three, from its factors.
    #[inline(always)]
    pub(crate) fn product(&self, monomial: usize) -> Complex<T> {
        match FACTORS[monomial].map(usize::from) {
            [alone, 0] => self.get(alone),
            [left, right] => self.get(left) * self.get(right),
        }
    }

    /// Zeros, but for the constants.
    fn new() -> Self {
        let mut new = Self {
            dlogs: [T::ZERO; LETTERS.len()],
            monomials: [[T::ZERO; THIRD_PRODUCTS]; 2],
        };
        let mut constants = [Complex::ZERO; THIRD_FUNCTIONS];
        tables::set_closed_forms(&mut constants, &[Complex::ZERO; ONE_LOOP_FUNCTIONS]);
        for (monomial, constant) in constants.into_iter().enumerate() {
            new.set(monomial, constant);
        }
        new
    }

    /// One part of the differentials of weight three.
    #[inline(never)]
    fn differentials<L: Lanes>(&self, part: usize, differentials: &mut [T; THIRD]) {
        let (monomials, dlogs) = (&self.monomials[part], &self.dlogs);
        vectorized!(
            T,
            tables::third_differentials::<L, T>(monomials, dlogs, differentials)
        );
    }
}

pub(crate) struct Third<T: Real> {
    /// By vector of nodes. Only those with Gauss nodes are kept, and one more is scratch.
    pub(crate) at_nodes: Vec<AtNodes<T>>,
    /// By vector of nodes, then by part, by function and by lane.
    differentials: Vec<T::Scalar>,
    /// For each function, the sum over the nodes of the size of its differential.
    variations: [T; PADDED],
    /// A vector of rows of the integration matrix.
    rows: Vec<T>,
    /// The change in each function over the panel.
    pub(crate) changes: [Complex<T::Scalar>; THIRD],
}

impl<T: Real> Default for Third<T> {
    fn default() -> Self {
        Self {
            at_nodes: Vec::new(),
            differentials: Vec::new(),
            variations: [T::ZERO; PADDED],
            rows: Vec::new(),
            changes: [Complex::ZERO; THIRD],
        }
    }
}

impl<T: Real> Third<T> {
    /// The length in `differentials` of one vector of nodes.
    const STRIDE: usize = 2 * PADDED * T::LANES;

    /// Evaluates the dlogs, the monomials and the differentials, with closed forms of so many `bits`.
    pub(crate) fn differentiate<L: Lanes>(
        &mut self,
        letters: &Letters<T::Scalar>,
        rule: &Rule<T::Scalar>,
        (variable, span): (&Variable<T>, &Span),
        bits: f64,
        report: &mut Report,
    ) {
        let (vectors, kept) = (
            rule.nodes.len() / T::LANES,
            rule.gauss_nodes().div_ceil(T::LANES),
        );
        if self.at_nodes.len() <= kept {
            self.at_nodes.resize(kept + 1, AtNodes::new());
        }
        if self.differentials.len() < vectors * Self::STRIDE {
            self.differentials
                .resize(vectors * Self::STRIDE, Field::ZERO);
        }
        self.variations.fill(T::ZERO);
        for vector in 0..vectors {
            let load = |values: &[T::Scalar]| vectorized!(T, T::load(&values[vector * T::LANES..]));
            let node = variable.node(span, &load(&rule.nodes), &load(&rule.weights));
            let at_nodes = &mut self.at_nodes[vector.min(kept)];
            let closed_forms = letters
                .evaluate(&node, &mut at_nodes.dlogs)
                .closed_forms::<L>(bits);
            self.differentiate_vector::<L>(
                vector,
                vector.min(kept),
                &closed_forms,
                &mut report.third,
            );
        }
    }

    #[inline(never)]
    fn differentiate_vector<L: Lanes>(
        &mut self,
        vector: usize,
        place: usize,
        closed_forms: &[Complex<T>],
        met: &mut Sizes,
    ) {
        let at_nodes = &mut self.at_nodes[place];
        let stored = &mut self.differentials[vector * Self::STRIDE..][..Self::STRIDE];
        vectorized!(T, {
            let mut magnitude = L::pi().square();
            for (monomial, &value) in (CLOSED_FORMS..).zip(closed_forms) {
                at_nodes.set(monomial, value);
                magnitude = magnitude.max(size(value));
            }
            for monomial in SECOND_PRODUCTS..THIRD_PRODUCTS {
                let value = at_nodes.product(monomial);
                at_nodes.set(monomial, value);
                magnitude = magnitude.max(size(value));
            }
            let (mut sizes, mut differentials) = ([L::ZERO; THIRD], [T::ZERO; THIRD]);
            for (part, stored) in stored.chunks_exact_mut(PADDED * T::LANES).enumerate() {
                at_nodes.differentials::<L>(part, &mut differentials);
                for (function, stored) in (0..THIRD).zip(stored.chunks_exact_mut(T::LANES)) {
                    differentials[function].store(stored);
                    sizes[function] =
                        sizes[function].max(convert::<T, L>(differentials[function]).abs());
                }
            }
            for (variation, size) in self.variations.iter_mut().zip(sizes) {
                *variation = convert(convert::<T, L>(*variation) + size);
            }
            let mut noise = L::ZERO;
            for (&dlog, &weight) in at_nodes.dlogs.iter().zip(THIRD_NOISE) {
                noise += convert::<T, L>(dlog).square() * L::splat(weight);
            }
            met.squared_dlogs += noise.sum_lanes();
            met.monomial = met.monomial.max(largest(magnitude));
        });
    }

    /// Integrates from the functions at the `start`, and finds the `report`'s tail and variation.
    #[inline(never)]
    pub(crate) fn integrate<L: Lanes, E: Scalar>(
        &mut self,
        rule: &Rule<T::Scalar>,
        start: &[Complex<E>],
        report: &mut Report,
    ) {
        let whole = rule.gauss_nodes();
        self.rows.resize(rule.nodes.len(), T::ZERO);
        vectorized!(T, {
            let mut tail = L::ZERO;
            let mut variations = [0.0; PADDED];
            for (total, &variation) in variations.iter_mut().zip(&self.variations) {
                *total = convert::<T, L>(variation).sum_lanes();
                report.variation = report.variation.max(*total);
            }
            for (vector, first) in (0..=whole + TAIL_ROWS).step_by(T::LANES).enumerate() {
                for (entries, column) in self.rows.iter_mut().zip(&rule.columns) {
                    *entries = T::load(&column[first..]);
                }
                let row = L::from_fn(|lane| (first + lane) as f64) - L::splat(whole as f64);
                let is_node = convert::<L, T>(-row).greater(T::ZERO);
                let at_nodes = &mut self.at_nodes[vector.min(whole.div_ceil(T::LANES))];
                for (block, start) in (0..).step_by(BLOCK).zip(start.chunks(BLOCK)) {
                    let mut sums = [BoundedSum::new(T::ZERO, T::ZERO); BLOCK];
                    for (sum, &variation) in sums.iter_mut().zip(&variations[block..]) {
                        *sum = BoundedSum::new(T::from_f64(variation), T::from_f64(LARGEST_ENTRY));
                    }
                    let (empty, mut totals) = (sums, [Complex::ZERO; BLOCK]);
                    let stored = self.differentials.chunks_exact(Self::STRIDE);
                    for (entries, stored) in self.rows.chunks_exact(T::LANES).zip(stored) {
                        let re = &stored[block * T::LANES..][..BLOCK * T::LANES];
                        let im = &stored[(PADDED + block) * T::LANES..][..BLOCK * T::LANES];
                        for (lane, &entry) in entries.iter().enumerate() {
                            for (i, sum) in sums.iter_mut().enumerate() {
                                let place = i * T::LANES + lane;
                                sum.add(
                                    Complex::new(T::splat(re[place]), T::splat(im[place])),
                                    entry,
                                );
                            }
                        }
                        // In f64, short sums round less.
                        if T::LIMBS == 1 {
                            for i in 0..BLOCK {
                                (totals[i], sums[i]) = (sums[i].added_to(totals[i]), empty[i]);
                            }
                        }
                    }
                    for (i, (function, &start)) in (block..).zip(start).enumerate() {
                        let high = Complex::select(
                            is_node,
                            Complex::splat(convert_parts(start)),
                            Complex::ZERO,
                        );
                        let value = if T::LIMBS == 1 {
                            // The rounding of the start would be the same at every node.
                            let low = |x: E| T::Scalar::from_f64(x.to_limbs()[1]);
                            let low = Complex::splat(Complex::new(low(start.re), low(start.im)));
                            high + (Complex::select(is_node, low, Complex::ZERO) + totals[i])
                        } else {
                            sums[i].added_to(high)
                        };
                        at_nodes.set(THIRD_FUNCTIONS + function, value);
                        tail = tail.max(L::select(row.greater(L::ZERO), size(value), L::ZERO));
                    }
                }
                if vector == whole / T::LANES {
                    for (monomial, change) in (THIRD_FUNCTIONS..).zip(&mut self.changes) {
                        *change = at_nodes.get(monomial).lane(whole % T::LANES);
                    }
                }
            }
            report.tail = largest(tail);
        });
    }
}
