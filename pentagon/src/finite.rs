//! The few functions of weight four that finite remainders have.
//!
//! `data/finite.m` defines them, as polynomials in the functions of the master integrals. They are integrated in place of
//! those, at a fraction of the cost.

use waj_numerics::{Backend, Complex, Scalar};

use crate::tables::{self, FINITE_BASIS, FINITE_FUNCTIONS};
use crate::{Functions, Orientation, Point, Precision, Root};

/// How many functions of weight four [`FiniteFunctions`] has.
pub const FINITE_COUNT: usize = tables::FINITE_COUNT;

/// The text of `data/finite.m`. It may change with the amplitudes, so a program that has its own copy should compare them.
pub const FINITE_FILE: &str = include_str!("../data/finite.m");

/// The functions of one orientation, with those of the finite remainders at weight four.
#[derive(Clone, Debug)]
pub struct FiniteFunctions<S>(Functions<S>);

impl<S: Scalar> FiniteFunctions<S> {
    /// As [`Functions::weight`] through weight three. At weight four, the last [`FINITE_COUNT`] entries of `data/finite.m`.
    pub fn weight(&self, weight: usize) -> &[Complex<S>] {
        self.0.weight(weight)
    }

    /// As [`Functions::error`].
    pub fn error(&self, weight: usize) -> f64 {
        self.0.error(weight)
    }

    /// As [`Functions::root`].
    pub fn root(&self, root: Root) -> Complex<S> {
        self.0.root(root)
    }
}

/// As [`evaluate_batch_within`](crate::evaluate_batch_within), for only the functions of the finite remainders.
pub fn evaluate_finite<S: Precision>(
    cases: &[(&Point, Orientation, f64)],
    backend: Backend,
) -> Vec<FiniteFunctions<S>> {
    let all = S::evaluate(cases, &FINITE_BASIS, backend);
    all.into_iter().map(FiniteFunctions).collect()
}

/// Those of weight four, from the closed forms and the other functions of the masters.
pub(crate) fn from_masters<S: Scalar>(
    closed_forms: &[Complex<S>],
    integrated: &[Complex<S>],
) -> impl Iterator<Item = Complex<S>> + use<S> {
    let monomials = tables::monomials(closed_forms, integrated);
    let rows = FINITE_FUNCTIONS.iter();
    rows.map(move |row| tables::careful_dot(row, &monomials))
}

#[cfg(test)]
mod tests {
    use waj_numerics::{DoubleDouble, QuadDouble};

    use super::*;
    use crate::{ONE_LOOP_FUNCTIONS, evaluate_batch};

    /// One side integrates `finite.m`'s equations, and the other puts the masters' functions into its polynomials.
    #[test]
    fn they_are_their_polynomials_in_all_regions() {
        fn compare<S: Precision>(point: &Point, bound: f64) {
            let cases = Orientation::ALL.map(|orientation| (point, orientation));
            let all = evaluate_batch::<QuadDouble>(&cases, Backend::best());
            let finite = evaluate_finite::<S>(&cases.map(|c| (c.0, c.1, 0.0)), Backend::best());
            for (all, finite) in all.iter().zip(finite) {
                let (closed_forms, integrated) = all.values.split_at(ONE_LOOP_FUNCTIONS);
                let exact = all.weight(3).iter().copied();
                let exact = exact.chain(from_masters(closed_forms, integrated));
                let found = [3, 4].map(|w| Vec::from_iter(finite.weight(w).iter().map(|z| (z, w))));
                assert_eq!(found[1].len(), FINITE_COUNT);
                for ((z, weight), exact) in found.concat().into_iter().zip(exact) {
                    let [re, im] =
                        [z.re, z.im].map(|x| waj_numerics::Field::from_limbs(x.to_limbs()));
                    let error = (Complex::new(re, im) - exact).abs().to_f64();
                    let estimate = finite.error(weight);
                    assert!(
                        error <= estimate && estimate < bound,
                        "{error:e}, {estimate:e}"
                    );
                }
            }
        }
        for invariants in [
            [2.74, -4.4, 9.64, -3.77, 0.26, 4.98],
            [2.74, -4.4, -1.61, 0.26, -3.77, -2.24],
        ] {
            let point = Point::new(invariants).unwrap();
            for point in [point.parity_image(), point] {
                compare::<f64>(&point, 1e-10);
                compare::<DoubleDouble>(&point, 1e-24);
            }
        }
    }
}
