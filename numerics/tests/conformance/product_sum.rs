//! Sums of products against exact rationals.

use std::any::type_name;

use dashu_ratio::RBig;
use waj_numerics::{BoundedSum, Complex, Field, ProductSum, Real, Scalar, ScaledSum};

use crate::arithmetic::{exact, random};
use crate::{Check, on_every_type};

const TERMS: usize = 24;

/// Checks that each lane is within `epsilons` ε of its `scale` from the exact value.
#[track_caller]
fn assert_close<T: Real>(found: T, value: impl Fn(usize) -> RBig, scale: T, epsilons: f64) {
    for lane in 0..T::LANES {
        let error = (exact(found.lane(lane)) - value(lane)).to_f64_fast().abs();
        let error = error / scale.lane(lane).to_f64() / T::EPSILON;
        assert!(error <= epsilons, "{}: {error} ε", type_name::<T>());
    }
}

struct Sums;

impl Check for Sums {
    fn check<T: Real>() {
        let mut rng = fastrand::Rng::with_seed(2);
        for round in 0..24 / T::LANES {
            let mut terms =
                [(); TERMS].map(|()| [(); 2].map(|()| T::from_fn(|_| random(&mut rng))));
            if round % 3 == 1 {
                // The second half cancels the first, but for the roundings.
                let three = T::from_f64(3.0);
                for i in 0..TERMS / 2 {
                    terms[TERMS / 2 + i] = [-terms[i][0] * three, terms[i][1] / three];
                }
            } else if round % 3 == 2 {
                // The sum reaches its bound.
                terms = terms.map(|[_, b]| [terms[0][0], b.abs()]);
            }
            let value = |lane| {
                let products = terms.map(|[a, b]| exact(a.lane(lane)) * exact(b.lane(lane)));
                products.into_iter().fold(RBig::ZERO, |sum, x| sum + x)
            };
            let [mut size, mut largest, mut factors] = [T::ZERO; 3];
            for [a, b] in terms {
                size += (a * b).abs();
                largest = largest.max(a.abs());
                factors += b.abs();
            }
            let (mut scaled, mut bounded) = (ScaledSum::ZERO, BoundedSum::new(largest, factors));
            for [a, b] in terms {
                scaled.add(Complex::new(a, -a), b);
                bounded.add(Complex::new(a, -a), b);
            }
            assert_close(scaled.total().re, value, size, 4.0);
            assert_close(-scaled.total().im, value, size, 4.0);

            let total = bounded.added_to(Complex::real(size));
            let shifted = |lane| value(lane) + exact(size.lane(lane));
            assert_close(total.re, shifted, largest * factors, TERMS as f64);
            assert_close(-total.im, value, largest * factors, TERMS as f64);
        }
    }
}

#[test]
fn sums_keep_the_precision_of_their_terms() {
    on_every_type::<Sums>();
}

struct LongSum;

impl Check for LongSum {
    /// Terms of one sign are the worst case, since every partial sum is large.
    fn check<T: Real>() {
        const LENGTH: usize = 500;
        let mut rng = fastrand::Rng::with_seed(4);
        let (mut sum, mut values) = (ProductSum::ZERO, vec![RBig::ZERO; T::LANES]);
        for _ in 0..LENGTH {
            let [a, b] = [(); 2].map(|()| T::from_fn(|_| Field::ratio(rng.i64(1..2000), 997)));
            sum.add(a, b);
            for (lane, value) in values.iter_mut().enumerate() {
                *value += exact(a.lane(lane)) * exact(b.lane(lane));
            }
        }
        let total = sum.total();
        assert_close(
            total,
            |lane| values[lane].clone(),
            total,
            LENGTH as f64 / 8.0,
        );
    }
}

#[test]
fn a_long_sum_loses_less_than_its_length() {
    on_every_type::<LongSum>();
}

struct Horner;

impl Check for Horner {
    /// (x − 1)¹² in powers of x, which cancel near 1.
    fn check<T: Real>() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..24 / T::LANES {
            let x = T::from_fn(|_| Field::ratio(rng.i64(500..1500), 997));
            let (mut sum, mut coefficient) = (ProductSum::new(T::ONE), 1);
            for k in 1..=12 {
                coefficient = -coefficient * (13 - k) / k;
                sum.horner(x, T::from_f64(f64::from(coefficient)));
            }
            let value = |lane| (exact(x.lane(lane)) - RBig::ONE).pow(12);
            assert_close(sum.total(), value, (x + T::ONE).powi(12), 2.0);
        }
    }
}

#[test]
fn horners_rule_keeps_the_precision_of_its_terms() {
    on_every_type::<Horner>();
}
