//! Changes of the overall scale.
//!
//! A master integral of L loops is homogeneous: M(λs) = exp(−Lε ln λ) M(s). Along the path the
//! functions are kept *normalised*, to −s234 = 1. That invariant is positive if leg 1 is outgoing and
//! negative if it is incoming, so it vanishes in no region, and every term with ln(−s234) drops out.

use std::sync::OnceLock;

use waj_numerics::{Complex, Field, Lanes, QuadDouble, Real, first_places, vectorized};

use crate::circuit::apply_sliced;
use crate::lanes::{halves, size};
use crate::letters::INVARIANTS;
use crate::one_loop::S234;
use crate::tables::{
    self, BASE_POINTS, BASE_VALUES, Basis, MASTER_BASIS, REGIONS, SECOND_PRODUCTS, THIRD,
    THIRD_FUNCTIONS, THIRD_PRODUCTS,
};
use crate::{finite, one_loop};

/// The normalised functions of weight three and four at the base point of a region.
pub(crate) fn base_values(basis: &Basis, region: usize) -> &'static [Complex<QuadDouble>] {
    static VALUES: [OnceLock<[Vec<Complex<QuadDouble>>; 2]>; REGIONS] =
        [const { OnceLock::new() }; REGIONS];
    let [of_masters, of_finite] = VALUES[region].get_or_init(|| {
        let stored = BASE_VALUES
            .iter()
            .map(|values| values[region].map(QuadDouble::from_limbs));
        let mut functions: Vec<_> = stored.map(|[re, im]| Complex::new(re, im)).collect();
        let mut closed_forms = one_loop(&BASE_POINTS[region].map(QuadDouble::from_f64));
        let logarithm = -closed_forms[S234];
        rescale::<f64, _>(
            &MASTER_BASIS,
            (&mut closed_forms, &mut functions),
            logarithm,
            (1, -QuadDouble::EPSILON.log2()),
            &mut Default::default(),
        );
        let third = functions[..THIRD].iter().copied();
        let finite = third
            .chain(finite::from_masters(&closed_forms, &functions))
            .collect();
        [functions, finite]
    });
    if std::ptr::eq(basis, &MASTER_BASIS) {
        of_masters
    } else {
        of_finite
    }
}

/// The values of the circuit of lower weights. Each of two vectors holds both parts of half of the lanes.
pub(crate) struct Scratch<T> {
    inputs: [Vec<T>; 2],
    outputs: [Vec<T>; 2],
}

impl<T> Default for Scratch<T> {
    fn default() -> Self {
        Self {
            inputs: Default::default(),
            outputs: Default::default(),
        }
    }
}

/// Changes the closed forms and the other `functions` of a basis, to so many `bits`, as the invariants are
/// multiplied by exp(`logarithm`). Only the first `lanes` count. `L` has as many lanes as `T`.
#[inline(never)]
pub(crate) fn rescale<L: Lanes, T: Real>(
    basis: &Basis,
    (closed_forms, functions): (&mut [Complex<T>], &mut [Complex<T>]),
    logarithm: Complex<T>,
    (lanes, bits): (usize, f64),
    Scratch { inputs, outputs }: &mut Scratch<T>,
) {
    let circuit = &basis.lower_weights;
    let inputs = inputs
        .each_mut()
        .map(|half| first_places(half, circuit.inputs));
    let outputs = outputs
        .each_mut()
        .map(|half| first_places(half, circuit.outputs.len()));
    vectorized!(T, {
        let (mut monomials, mut bound) = ([Complex::ZERO; THIRD_PRODUCTS], L::ZERO);
        tables::set_closed_forms(&mut monomials, closed_forms);
        monomials[THIRD_FUNCTIONS..SECOND_PRODUCTS].copy_from_slice(&functions[..THIRD]);
        for monomial in 0..circuit.inputs {
            let value = if monomial < SECOND_PRODUCTS {
                monomials[monomial]
            } else {
                tables::product(monomial, &monomials)
            };
            if let Some(factor) = monomials.get_mut(monomial) {
                *factor = value;
            }
            bound = bound.max(size(value));
            [inputs[0][monomial], inputs[1][monomial]] = halves(value.re, value.im);
        }
        let bounds = halves(bound, bound);
        for half in 0..(2 * lanes).div_ceil(T::LANES) {
            let accuracy = (&bounds[half], bits);
            apply_sliced::<L, T>(circuit, inputs[half], accuracy, outputs[half]);
        }

        // (−L logarithm)ᵏ/k!, for one and for two loops.
        let mut powers = [[Complex::ONE; 5]; 2];
        for (loops, powers) in (1..).zip(&mut powers) {
            for k in 1..powers.len() {
                powers[k] = powers[k - 1] * logarithm * T::ratio(-loops, k as i64);
            }
        }
        let mut rows = circuit.outputs.iter().enumerate();
        for (i, (function, definition)) in functions.iter_mut().zip(basis.definitions).enumerate() {
            let weight = if i < THIRD { 3 } else { 4 };
            let powers = &powers[definition.loops - 1];
            let mut shift = Complex::ZERO;
            for (&power, (row, term)) in powers[1..=weight].iter().rev().zip(&mut rows) {
                if term.is_zero() {
                    continue;
                }
                let [re, im] = halves(outputs[0][row], outputs[1][row]);
                shift = Complex::new(re, im).mul_add(power, shift);
            }
            *function += shift;
        }
        for function in &mut closed_forms[..INVARIANTS] {
            *function += logarithm;
        }
    });
}
