//! The rational coefficients of weight four, which take the integrals along a path to the changes in the functions.
//!
//! Their circuit runs on [slices](Slicing) of the integrals. Each pair of lanes takes one, of any path, so slices wait
//! until the lanes are full.

use waj_numerics::{Complex, Lanes, MAX_LANES, Real, first_places, vectorized};

use crate::circuit::{Circuit, Slicing, scaled};
use crate::fourth::Fourth;
use crate::goal::Goal;
use crate::lanes::{convert, transposed_pairs};
use crate::tables::THIRD;
use crate::transport::State;

/// The most that the last slice adds to the error, for each unit of its last bit, as measured.
const SLICING_GAIN: f64 = 4500.0;

pub(crate) struct Coefficients<L> {
    /// Each is laid out as the integrals are.
    slices: [Vec<L>; MAX_LANES / 2],
    /// The case of each slice that is waiting.
    cases: Vec<usize>,
    /// Those of the circuit.
    values: Vec<L>,
}

impl<L: Lanes> Default for Coefficients<L> {
    fn default() -> Self {
        Self {
            slices: Default::default(),
            cases: Vec::new(),
            values: Vec::new(),
        }
    }
}

impl<L: Lanes> Coefficients<L> {
    /// Uses up the integrals along the path of one case. Its state is complete after a [`flush`](Self::flush).
    #[inline(never)]
    pub(crate) fn add<T: Real, E: Real>(
        &mut self,
        fourth: &mut Fourth<T>,
        goal: &Goal,
        (states, case): (&mut [State<E::Scalar>], usize),
    ) {
        let circuit = &goal.basis.sums;
        let bound = fourth.bound.take().unwrap_or_default();
        let terms = SLICING_GAIN * bound;
        let slicing = Slicing::new(circuit, goal.bits_for(terms));
        let errors = &mut states[case].errors;
        errors.add_slicing(terms * (-slicing.bits()).exp2());
        for parts in &mut self.slices[..L::LANES / 2] {
            parts.resize(fourth.integrals.len(), L::ZERO);
        }
        for slice in 0..slicing.count {
            let parts = &mut self.slices[self.cases.len()];
            vectorized!(T, {
                slicing.cut(slice, L::splat(bound), &mut fourth.integrals, parts)
            });
            self.cases.push(case);
            if self.cases.len() == L::LANES / 2 {
                self.flush::<E>(circuit, states);
            }
        }
    }

    /// Adds what the waiting slices change to the functions of their cases.
    #[inline(never)]
    pub(crate) fn flush<E: Real>(&mut self, circuit: &Circuit, states: &mut [State<E::Scalar>]) {
        if self.cases.is_empty() {
            return;
        }
        let half = || L::LANES / 2;
        let values = first_places(&mut self.values, circuit.values);
        let (inputs, slices) = (&mut values[..circuit.inputs], &self.slices);
        vectorized!(L, {
            let slice = |slice: usize| &slices[slice % half()][..circuit.inputs / half()];
            let [a, b, c, d] = [slice(0), slice(1), slice(2), slice(3)];
            for (i, inputs) in inputs.chunks_exact_mut(half()).enumerate() {
                inputs.copy_from_slice(&transposed_pairs([a[i], b[i], c[i], d[i]])[..half()]);
            }
        });
        circuit.run(values);
        vectorized!(E, {
            for (first, terms) in (THIRD..)
                .step_by(half())
                .zip(circuit.outputs.chunks(half()))
            {
                let mut changes = [E::ZERO; MAX_LANES / 2];
                for (change, term) in changes.iter_mut().zip(terms) {
                    *change = scaled(convert::<L, E>(values[term.index()]), term.limbs());
                }
                for (&case, change) in self.cases.iter().zip(transposed_pairs(changes)) {
                    let functions = &mut states[case].functions[first..][..half()];
                    let part = |z: Complex<E::Scalar>, lane: usize| [z.re, z.im][lane % 2];
                    let sums = E::from_fn(|i| part(functions[i / 2], i)) + change;
                    for (i, function) in functions.iter_mut().enumerate() {
                        *function = Complex::new(sums.lane(2 * i), sums.lane(2 * i + 1));
                    }
                }
            }
        });
        self.cases.clear();
    }
}
