//! Weight three on one panel, with a node in each lane.
//!
//! Weights one and two are known in closed form at the nodes. The differentials of weight three
//! follow, and a matrix integrates them up to every Gauss node. Neighbouring lanes are mirror images in the panel, so
//! the matrix takes the even and the odd part apart, at half the cost.

use waj_numerics::{BoundedSum, Complex, Field, Lanes, MAX_LANES, Real, Scalar, vectorized};

use crate::estimate::{Report, Sizes};
use crate::goal::Goal;
use crate::lanes::{convert, convert_parts, largest, size, sum_and_difference};
use crate::letters::{Dlogs, Letters};
use crate::nodes::{Span, Variable};
use crate::one_loop::ONE_LOOP_FUNCTIONS;
use crate::quadrature::{LARGEST_ENTRY, Rule, TAIL_ROWS};
use crate::tables::{
    self, CLOSED_FORMS, FACTORS, LETTERS, SECOND_PRODUCTS, THIRD, THIRD_FUNCTIONS, THIRD_NOISE,
    THIRD_PRODUCTS,
};

/// The functions, and zeros that fill the last block of those that are integrated together.
const PADDED: usize = THIRD.next_multiple_of(4);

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
    at_nodes: Vec<AtNodes<T>>,
    /// Their sums and differences at pairs of nodes. They are by group of `MAX_LANES` nodes, by function, by part and by limb.
    differentials: Vec<[f64; MAX_LANES]>,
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
    /// The length in `differentials` of one group of nodes.
    const STRIDE: usize = 2 * PADDED * T::LIMBS;

    /// What weight four needs of a panel that has been integrated.
    pub(crate) fn at_gauss_nodes(&self, rule: &Rule<T::Scalar>) -> &[AtNodes<T>] {
        &self.at_nodes[..rule.gauss_nodes().div_ceil(T::LANES)]
    }

    /// Evaluates the dlogs, the monomials and the differentials, with closed forms as short as the `goal` allows.
    pub(crate) fn differentiate<L: Lanes>(
        &mut self,
        letters: &Letters<T::Scalar>,
        rule: &Rule<T::Scalar>,
        (variable, span): (&Variable<T>, &Span),
        goal: &Goal,
        report: &mut Report,
    ) {
        let (vectors, kept) = (
            rule.nodes.len() / T::LANES,
            rule.gauss_nodes().div_ceil(T::LANES),
        );
        if self.at_nodes.len() <= kept {
            self.at_nodes.resize(kept + 1, AtNodes::new());
        }
        let length = rule.nodes.len() / MAX_LANES * Self::STRIDE;
        if self.differentials.len() < length {
            self.differentials.resize(length, [0.0; MAX_LANES]);
        }
        self.variations.fill(T::ZERO);
        let bits = goal.bits();
        for vector in 0..vectors {
            let load = |values: &[T::Scalar]| vectorized!(T, T::load(&values[vector * T::LANES..]));
            let node = variable.node(span, &load(&rule.nodes), &load(&rule.weights));
            let at_nodes = &mut self.at_nodes[vector.min(kept)];
            let weight = if vector < kept { 4 } else { 3 };
            let closed_forms = letters
                .evaluate(&node, (goal.basis, weight), &mut at_nodes.dlogs)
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
        let (group, first) = (vector * T::LANES / MAX_LANES, vector * T::LANES % MAX_LANES);
        let stored = &mut self.differentials[group * Self::STRIDE..][..Self::STRIDE];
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
            for part in 0..2 {
                at_nodes.differentials::<L>(part, &mut differentials);
                for (function, stored) in (0..THIRD).zip(stored.chunks_exact_mut(2 * T::LIMBS)) {
                    let folded = sum_and_difference(differentials[function]);
                    for limb in 0..T::LIMBS {
                        L::from_fn(|i| folded.lane(i).to_limbs()[limb])
                            .store(&mut stored[part * T::LIMBS + limb][first..]);
                    }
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
        // So many functions are integrated together that no sum waits for its own last term, and all fit in registers.
        if const { T::LIMBS == 1 } {
            self.integrate_in_blocks::<L, E, 4>(rule, start, report);
        } else {
            self.integrate_in_blocks::<L, E, 2>(rule, start, report);
        }
    }

    #[inline(always)]
    fn integrate_in_blocks<L: Lanes, E: Scalar, const BLOCK: usize>(
        &mut self,
        rule: &Rule<T::Scalar>,
        start: &[Complex<E>],
        report: &mut Report,
    ) {
        let whole = rule.gauss_nodes();
        self.rows.resize(rule.columns.len(), T::ZERO);
        vectorized!(T, {
            let mut tail = L::ZERO;
            let mut variations = [0.0; PADDED];
            for (total, &variation) in variations.iter_mut().zip(&self.variations) {
                *total = convert::<T, L>(variation).sum_lanes();
                report.variation = report.variation.max(*total);
            }
            // The means of the functions at the two ends. The nodes need them, so the last rows come first.
            let mut means = [Complex::<E>::ZERO; THIRD];
            for vector in (0..=(whole + TAIL_ROWS) / T::LANES).rev() {
                let first = vector * T::LANES;
                for (entries, column) in self.rows.iter_mut().zip(&rule.columns) {
                    *entries = T::load(&column[first..]);
                }
                let row = L::from_fn(|lane| (first + lane) as f64) - L::splat(whole as f64);
                for block in (0..THIRD).step_by(BLOCK) {
                    let sums = self.sums::<BLOCK>(block, &variations[block..]);
                    for (function, sum) in (block..THIRD).zip(sums) {
                        if first + T::LANES > whole {
                            tail = tail.max(L::select(row.greater(L::ZERO), size(sum), L::ZERO));
                        }
                        if vector == whole / T::LANES {
                            self.changes[function] = sum.lane(whole % T::LANES);
                            let change = convert_parts::<_, E>(self.changes[function]);
                            means[function] = change.scale_add(E::from_f64(0.5), start[function]);
                        }
                        if first < whole {
                            let value = from_mean(sum, means[function]);
                            self.at_nodes[vector].set(THIRD_FUNCTIONS + function, value);
                        }
                    }
                }
                if first < whole && first + T::LANES > whole {
                    let is_node = convert::<L, T>(-row).greater(T::ZERO);
                    for dlog in &mut self.at_nodes[vector].dlogs {
                        *dlog = T::select(is_node, *dlog, T::ZERO);
                    }
                }
            }
            report.tail = largest(tail);
        });
    }

    /// The `rows` times the differentials of some functions, which have these `variations`.
    #[inline(always)]
    fn sums<const BLOCK: usize>(&self, first: usize, variations: &[f64]) -> [Complex<T>; BLOCK] {
        let mut sums = [BoundedSum::new(T::ZERO, T::ZERO); BLOCK];
        for (sum, &variation) in sums.iter_mut().zip(&variations[..BLOCK]) {
            *sum = BoundedSum::new(T::from_f64(variation), T::from_f64(LARGEST_ENTRY));
        }
        let (empty, mut totals) = (sums, [Complex::ZERO; BLOCK]);
        let groups = self.differentials.chunks_exact(Self::STRIDE);
        for (entries, group) in self.rows.chunks_exact(MAX_LANES / 2).zip(groups) {
            let stored = &group[2 * first * T::LIMBS..][..2 * BLOCK * T::LIMBS];
            for (pair, &entry) in entries.iter().enumerate() {
                for (sum, stored) in sums.iter_mut().zip(stored.chunks_exact(2 * T::LIMBS)) {
                    let (re, im) = stored.split_at(T::LIMBS);
                    sum.add(Complex::new(repeated(re, pair), repeated(im, pair)), entry);
                }
            }
            // In f64, short sums round less.
            if T::LIMBS == 1 {
                for i in 0..BLOCK {
                    (totals[i], sums[i]) = (sums[i].added_to(totals[i]), empty[i]);
                }
            }
        }
        if T::LIMBS > 1 {
            for i in 0..BLOCK {
                totals[i] = sums[i].added_to(Complex::ZERO);
            }
        }
        totals
    }
}

/// One pair of some numbers that are stored by limb, in each pair of lanes.
#[inline(always)]
fn repeated<T: Real>(limbs: &[[f64; MAX_LANES]], pair: usize) -> T {
    T::from_fn(|lane| {
        let mut number = [0.0; 4];
        for limb in 0..T::LIMBS {
            number[limb] = limbs[limb][2 * pair + lane % 2];
        }
        Field::from_limbs(number)
    })
}

/// A function at a vector of Gauss nodes, from the rows that the rule has for them.
#[inline(always)]
fn from_mean<T: Real, E: Scalar>(rows: Complex<T>, mean: Complex<E>) -> Complex<T> {
    let mut rest = Complex::new(sum_and_difference(rows.re), sum_and_difference(rows.im));
    if T::LIMBS == 1 {
        // The rounding of the mean would be the same at every node.
        let low = |x: E| T::Scalar::from_f64(x.to_limbs()[1]);
        rest += Complex::splat(Complex::new(low(mean.re), low(mean.im)));
    }
    Complex::splat(convert_parts(mean)) + rest
}
