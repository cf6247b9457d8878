//! Arithmetic against exact rationals, and the operations on lanes.

use std::any::type_name;

use dashu_ratio::RBig;
use waj_numerics::{Complex, Field, Mask, QuadDouble, Real, Scalar};

use crate::{Check, on_every_type};

pub fn exact(x: impl Scalar) -> RBig {
    x.to_limbs()
        .into_iter()
        .fold(RBig::ZERO, |sum, limb| sum + RBig::try_from(limb).unwrap())
}

/// A number of either sign with all its limbs filled.
pub fn random<S: Scalar>(rng: &mut fastrand::Rng) -> S {
    let scale = 2f64.powi(rng.i32(-20..20));
    let limb = |i| QuadDouble::from_f64((rng.f64() - 0.5) * scale * 2f64.powi(-50 * i));
    S::from_limbs(
        (0..5)
            .map(limb)
            .fold(QuadDouble::ZERO, |sum, x| sum + x)
            .to_limbs(),
    )
}

struct Rounding;

impl Check for Rounding {
    fn check<T: Real>() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..200 / T::LANES {
            let [a, mut b, c] = [(); 3].map(|()| T::from_fn(|_| random(&mut rng)));
            if round % 4 == 0 {
                b = b * T::from_f64(2f64.powi(-rng.i32(20..200))) - a;
            }
            let results = [
                a + b,
                a - b,
                a * b,
                a / b,
                a.mul_add(b, c),
                a.mul_sub(b, c),
                a.neg_mul_add(b, c),
            ];
            let root = a.abs().sqrt();
            for i in 0..T::LANES {
                let [x, y, z] = [a, b, c].map(|v| exact(v.lane(i)));
                let [p, q, r] = [a, b, c].map(|v| v.lane(i).to_f64().abs());
                let expected = [
                    (&x + &y, p + q),
                    (&x - &y, p + q),
                    (&x * &y, p * q),
                    (&x / &y, p / q),
                    (&x * &y + &z, p * q + r),
                    (&x * &y - &z, p * q + r),
                    (&z - &x * &y, p * q + r),
                    (exact(a.abs().lane(i)), p),
                ];
                let found = results
                    .iter()
                    .map(|v| exact(v.lane(i)))
                    .chain([exact(root.lane(i)).sqr()]);
                for (operation, (found, (value, scale))) in found.zip(expected).enumerate() {
                    let error = (found - value).to_f64_fast().abs() / scale / T::EPSILON;
                    assert!(
                        error <= 2.0,
                        "{}: operation {operation}, {error} ε",
                        type_name::<T>()
                    );
                }
                assert_eq!(a.less(-b).lane(i), x < -y);
            }
        }
    }
}

#[test]
fn operations_are_within_two_epsilons() {
    on_every_type::<Rounding>();
}

struct LaneOperations;

impl Check for LaneOperations {
    fn check<T: Real>() {
        let values = [3.0, -1.25, 0.0, 2.75, -7.0, 1e300, -0.1, 1.0].map(T::Scalar::from_f64);
        let x = T::load(&values);
        let mut stored = [T::Scalar::ZERO; 8];
        x.store(&mut stored);
        assert_eq!(stored[..T::LANES], values[..T::LANES]);
        assert_eq!(
            T::from_fn(|i| Field::from_f64(i as f64))
                .sum_lanes()
                .to_f64() as usize,
            (0..T::LANES).sum()
        );

        let (negative, large) = (x.less(T::ZERO), x.abs().greater_eq(T::from_f64(2.75)));
        for (i, value) in values[..T::LANES].iter().map(|v| v.to_f64()).enumerate() {
            let at = |v: T| v.lane(i).to_f64();
            let (n, l) = (value < 0.0, value.abs() >= 2.75);
            let masks = [
                negative & large,
                negative | large,
                negative ^ large,
                !negative,
            ];
            assert_eq!(masks.map(|mask| mask.lane(i)), [n & l, n | l, n ^ l, !n]);
            assert_eq!(at(T::select(negative, -x, x)), value.abs());
            assert_eq!(
                [at(x.min(T::ONE)), at(x.max(T::ONE))],
                [value.min(1.0), value.max(1.0)]
            );
            assert_eq!(at(x.round()), value.round());
            assert_eq!(at(x.exponent()), value.abs().log2().floor().max(-1022.0));
            assert_eq!(at(x.ldexp(T::from_f64(-3.0))), value / 8.0);
        }
        assert!(
            x.equal(x).all() && !x.less(x).any() && large.any() && large.all() == (T::LANES == 1)
        );

        let two = T::from_f64(2.0);
        assert!(two.powi(-3).equal(T::ratio(1, 8)).all() && two.powi(0).equal(T::ONE).all());
        assert!(two.powi(13).equal(T::from_f64(8192.0)).all());
        if T::LIMBS > 1 {
            let nudge = T::from_f64(1e-25);
            assert!(
                (T::from_f64(2.5) + nudge)
                    .round()
                    .equal(T::from_f64(3.0))
                    .all()
            );
            assert!(
                (T::from_f64(3.5) - nudge)
                    .round()
                    .equal(T::from_f64(3.0))
                    .all()
            );
            assert_eq!(exact(T::ratio(i64::MAX, 1).lane(0)), RBig::from(i64::MAX));
        }
    }
}

#[test]
fn lanes_are_independent() {
    on_every_type::<LaneOperations>();
}

struct ComplexArithmetic;

impl Check for ComplexArithmetic {
    fn check<T: Real>() {
        let number = |re, im| Complex::new(T::from_f64(re), T::from_f64(im));
        let (a, b, x) = (number(3.0, -4.0), number(1.0, 1.0), T::from_f64(2.0));
        let huge = T::from_f64(2f64.powi(900));
        let cases = [
            (a * b, number(7.0, -1.0)),
            (a / b, number(-0.5, -3.5)),
            ((a * huge) / (b * huge), number(-0.5, -3.5)),
            ((a / huge) / (b / huge), number(-0.5, -3.5)),
            (a.square(), number(-7.0, -24.0)),
            (a.mul_add(b, a), number(10.0, -5.0)),
            (a.mul_sub(b, a), number(4.0, 3.0)),
            (a.neg_mul_add(b, a), number(-4.0, -3.0)),
            (a.scale_add(x, b), number(7.0, -7.0)),
            ((a + x) * x - x, number(8.0, -8.0)),
            (a.conj().mul_i(), number(-4.0, 3.0)),
            (b.powi(-4), number(-0.25, 0.0)),
            (Complex::real((a * huge).abs() / huge), number(5.0, 0.0)),
        ];
        for (case, (found, expected)) in cases.into_iter().enumerate() {
            assert!(
                (found.re.equal(expected.re) & found.im.equal(expected.im)).all(),
                "case {case}"
            );
        }
    }
}

#[test]
fn complex_arithmetic_is_exact_on_small_integers() {
    on_every_type::<ComplexArithmetic>();
}
