//! The limbs of triple-double and quad-double after cancellation, and of every wide type beside other lanes.

use std::any::type_name;

use dashu_ratio::RBig;
use fastrand::Rng;
use waj_numerics::{Mask, ProductSum, Real, Scalar};

use crate::arithmetic::{exact, random};
use crate::{Check, on_every_type};

/// Zero, a number that fills its limbs, or a few short pieces with gaps and ties between them.
fn awkward<S: Scalar>(rng: &mut Rng) -> S {
    if rng.u8(..4) == 0 {
        return random(rng);
    }
    let (mut sum, mut power) = (S::ZERO, rng.i32(-2..2));
    for _ in 0..rng.u8(..5) {
        sum += S::from_f64(f64::from(rng.i8(-3..=3)) * 2f64.powi(power));
        power -= [rng.i32(51..56), rng.i32(1..110)][rng.usize(..2)];
    }
    sum
}

/// Checks that limb k is of order k: at most 2⁻⁵²ᵏ⁺¹ of the first.
#[track_caller]
fn assert_sorted<S: Scalar>(x: S) {
    let limbs = x.to_limbs();
    for (order, limb) in (0..).zip(limbs) {
        let limit = 2.0 * limbs[0].abs() * f64::EPSILON.powi(order);
        assert!(limb.abs() <= limit, "{x:?}");
    }
}

struct Cancellation;

impl Check for Cancellation {
    fn check<T: Real>() {
        if const { T::LIMBS < 3 } {
            return;
        }
        let mut rng = Rng::with_seed(5);
        for _ in 0..2000 / T::LANES {
            let [a, b, rest] = [(); 3].map(|()| T::from_fn(|_| awkward(&mut rng)));
            let rest = rest * T::from_f64(2f64.powi(-rng.i32(0..220)));
            let (near, c) = (rest - a, rest - a * b);
            let mut sum = ProductSum::new(c);
            sum.add(a, b);
            sum.add(rest, rest);
            let results = [a + near, a.mul_add(b, c), sum.total()];
            for i in 0..T::LANES {
                let [x, y, z, w, r] = [a, b, c, near, rest].map(|v| exact(v.lane(i)));
                let size = |v: T| v.lane(i).to_f64().abs();
                let terms = size(a) * size(b) + size(c);
                let expected = [
                    (&x + &w, size(a) + size(near)),
                    (&x * &y + &z, terms),
                    (&x * &y + &z + r.sqr(), terms + size(rest).powi(2)),
                ];
                for (found, (value, scale)) in results.iter().zip(expected) {
                    let error = (exact(found.lane(i)) - value).to_f64_fast().abs();
                    assert!(
                        error <= 2.0 * T::EPSILON * scale,
                        "{}: {error}",
                        type_name::<T>()
                    );
                    assert_sorted(found.lane(i));
                }
            }
            // What is left is a number like any other.
            for left in results {
                let left = T::select(left.equal(T::ZERO), T::ONE, left.abs());
                let (quotient, root) = (T::pi() / left, left.sqrt());
                for i in 0..T::LANES {
                    let x = exact(left.lane(i));
                    let quotient = exact(quotient.lane(i)) * &x / exact(T::Scalar::pi());
                    for ratio in [quotient, exact(root.lane(i)).sqr() / &x] {
                        let error = (ratio - RBig::ONE).to_f64_fast().abs() / T::EPSILON;
                        assert!(error <= 2.0, "{error} ε at {:?}", left.lane(i));
                    }
                }
            }
        }
    }
}

#[test]
fn what_a_cancellation_leaves_is_renormalised() {
    on_every_type::<Cancellation>();
}

struct ShortValues;

impl Check for ShortValues {
    fn check<T: Real>() {
        let limbs = |x: T| x.lane(T::LANES - 1).to_limbs();
        let [two, three, six] = [2.0, 3.0, 6.0].map(T::from_f64);
        let third = T::ratio(1, 3);
        let cases = [
            (two * three, 6.0),
            (six / three, 2.0),
            ((six * six).sqrt(), 6.0),
            (two.mul_add(three, -six), 0.0),
            (third + -third, 0.0),
            (T::ZERO * third, 0.0),
            (T::ZERO / third, 0.0),
        ];
        for (found, value) in cases {
            assert_eq!(limbs(found), [value, 0.0, 0.0, 0.0], "{}", type_name::<T>());
        }
        if T::LIMBS > 2 {
            let tiny = T::from_f64(1e-200);
            assert_eq!(limbs(T::ONE + tiny - T::ONE), limbs(tiny));
            // A long sum in which the third order cancels the first.
            let sum = ProductSum::new(T::from_limbs([1.0, 1e-200, -1.0, 0.0]));
            assert_eq!(limbs(sum.total()), limbs(tiny));
            // Two sets of limbs for 1 + 2⁻⁵³.
            let step = f64::EPSILON;
            let below = T::from_limbs([1.0, step / 2.0, 0.0, 0.0]);
            let above = T::from_limbs([1.0 + step, -step / 2.0, 0.0, 0.0]);
            assert!((below.equal(above) & below.less(above + tiny)).all());
            let overflowed = T::from_f64(1e9).exp();
            assert!((overflowed.greater(third) & overflowed.equal(T::ZERO.recip())).all());
        }
    }
}

#[test]
fn short_values_stay_exact() {
    on_every_type::<ShortValues>();
}

struct Neighbours;

impl Check for Neighbours {
    fn check<T: Real>() {
        let results = |a: T, b: T| {
            let arithmetic = [a + b, a * b, a / b, a.mul_add(b, a), a.sqrt(), a.round()];
            [
                arithmetic,
                [a.ln(), a.ln_1p(), a.li2(), a.exp(), a.exp_m1(), a.sin()],
            ]
            .concat()
        };
        let bits = |x: T::Scalar| (!x.to_f64().is_nan()).then(|| x.to_limbs().map(f64::to_bits));
        let mut rng = Rng::with_seed(6);
        for _ in 0..40 {
            let [a, b] = [(); 2].map(|()| T::from_fn(|_| awkward(&mut rng)));
            let together = results(a, b);
            for i in 0..T::LANES {
                let alone = results(T::splat(a.lane(i)), T::splat(b.lane(i)));
                for (operation, (together, alone)) in together.iter().zip(alone).enumerate() {
                    assert_eq!(
                        bits(together.lane(i)),
                        bits(alone.lane(i)),
                        "{operation} of {:?}",
                        a.lane(i)
                    );
                }
            }
        }
    }
}

#[test]
fn a_lane_has_the_same_bits_beside_any_others() {
    on_every_type::<Neighbours>();
}
