//! Changes of the overall scale.
//!
//! A master integral of L loops is homogeneous: M(λs) = exp(−Lε ln λ) M(s). Along the path the
//! functions are kept *normalised*, to −s234 = 1. That invariant is positive in every region and of
//! middling size, so the logarithms stay small, and every term with ln(−s234) drops out.

use std::sync::LazyLock;

use waj_numerics::{Complex, Field, QuadDouble, Real, vectorized};

use crate::letters::{Letters, Node};
use crate::one_loop;
use crate::one_loop::{ONE_LOOP_FUNCTIONS, S234, closed_forms};
use crate::tables::{
    self, BASE_POINTS, DEFINITIONS, FOURTH_FUNCTIONS, MASTERS, ONE_LOOP_MASTERS, SECOND_PRODUCTS,
    THIRD, THIRD_FUNCTIONS,
};

/// The normalised functions of weight three and four at the base point, with leg 2, 3 or 4 outgoing.
pub(crate) static BASE_VALUES: LazyLock<[Vec<Complex<QuadDouble>>; 3]> = LazyLock::new(|| {
    std::array::from_fn(|region| {
        let stored = DEFINITIONS
            .iter()
            .map(|definition| definition.at_base[region].map(QuadDouble::from_limbs));
        let functions: Vec<_> = stored.map(|[re, im]| Complex::new(re, im)).collect();
        let closed_forms = one_loop(&BASE_POINTS[region].map(QuadDouble::from_f64));
        rescaled(&closed_forms, &functions, -closed_forms[S234])
    })
});

/// The normalised functions of weight one and two at a node.
#[inline(always)]
pub(crate) fn normalised_closed_forms<T: Real>(
    letters: &Letters<T>,
    node: &Node<T>,
) -> [Complex<T>; ONE_LOOP_FUNCTIONS] {
    let mut invariants = letters.invariants(node);
    let unit = invariants[S234].recip();
    for invariant in &mut invariants {
        *invariant *= unit;
    }
    let mut closed_forms = closed_forms(&invariants, Some(&(letters.kallen(node) * unit.square())));
    for logarithm in &mut closed_forms[..S234] {
        logarithm.im += T::pi();
    }
    closed_forms[S234] = Complex::ZERO;
    closed_forms
}

/// The `functions` of weight three and four, after the invariants are multiplied by exp(`logarithm`).
pub(crate) fn rescaled<T: Real>(
    closed_forms: &[Complex<T>],
    functions: &[Complex<T>],
    logarithm: Complex<T>,
) -> Vec<Complex<T>> {
    let (mut monomials, mut result) = (vec![Complex::ZERO; FOURTH_FUNCTIONS], functions.to_vec());
    vectorized!(T, {
        tables::set_closed_forms(&mut monomials, closed_forms);
        monomials[THIRD_FUNCTIONS..SECOND_PRODUCTS].copy_from_slice(&functions[..THIRD]);
        for monomial in SECOND_PRODUCTS..FOURTH_FUNCTIONS {
            monomials[monomial] = tables::product(monomial, &monomials);
        }
        for (i, (function, definition)) in result.iter_mut().zip(DEFINITIONS).enumerate() {
            let weight = if i < THIRD { 3 } else { 4 };
            let loops = if definition.master < ONE_LOOP_MASTERS {
                1
            } else {
                2
            };
            let mut shift = Complex::ZERO;
            for (lower, row) in (0..weight).zip(MASTERS[definition.master]) {
                shift = (shift + tables::careful_dot(row, &monomials))
                    * (logarithm * T::ratio(-loops, weight - lower));
            }
            *function += shift;
        }
    });
    result
}
