//! Exact rational numbers of thousands of digits from their images, rounded to double-double.
//!
//! The coefficients at one point share their denominators. They are taken simplest first, each multiplied by the
//! denominators found so far, which leaves most of them whole and about halves the number of primes.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use waj_numerics::prime::{Fp, Prime};
use waj_numerics::{DoubleDouble, Field, Real};

use crate::algebra::Crt;

/// A number is accepted when the primes have this many bits more than it needs.
const SPARE_BITS: usize = 64;

pub(super) struct Lifter {
    crt: Crt,
    count: usize,
    denominator: UBig,
    values: Vec<DoubleDouble>,
}

impl Lifter {
    pub(super) fn new(count: usize) -> Self {
        Self {
            crt: Crt::new(count),
            count,
            denominator: UBig::ONE,
            values: Vec::new(),
        }
    }

    /// Takes the images over one more prime, and returns the numbers if the primes now suffice for all.
    pub(super) fn add(&mut self, prime: Prime, images: &[Fp]) -> Option<&[DoubleDouble]> {
        self.crt.add(prime, images);
        while self.values.len() < self.count {
            let scaled =
                self.crt
                    .rational_times(self.values.len(), &self.denominator, SPARE_BITS)?;
            self.denominator *= scaled.denominator();
            self.values
                .push(quotient(scaled.numerator(), &self.denominator));
        }
        Some(&self.values)
    }
}

fn quotient(numerator: &IBig, denominator: &UBig) -> DoubleDouble {
    let shift = 120 + denominator.bit_len() as isize - numerator.bit_len() as isize;
    let scaled = (numerator << shift.max(0) as usize) / (denominator << (-shift).max(0) as usize);
    let whole = i128::try_from(scaled).expect("the quotient has at most 122 bits");
    let high = whole as f64;
    DoubleDouble::from_sum(high, (whole - high as i128) as f64)
        .ldexp(DoubleDouble::from_f64(-shift as f64))
}

#[cfg(test)]
mod tests {
    use waj_numerics::Scalar;

    use super::*;

    #[test]
    fn a_shared_denominator_is_paid_for_once() {
        // 7/3³⁰⁰, 0 and −5²⁰⁰/3³⁰⁰. On its own the last has 940 bits, and would need 20 primes.
        let mut lifter = Lifter::new(3);
        let (used, values) = (1..)
            .find_map(|used| {
                let p = Prime::nth(used);
                let images =
                    [p.int(7), p.zero(), -p.int(5).pow(200)].map(|n| n / p.int(3).pow(300));
                lifter.add(p, &images).map(|values| (used, values.to_vec()))
            })
            .unwrap();
        assert_eq!(used, 11);
        let [three, five, seven] = [3.0, 5.0, 7.0].map(DoubleDouble::from_f64);
        assert_eq!(values[1].to_f64(), 0.0);
        for (value, expected) in [(values[0], seven), (values[2], -five.powi(200))] {
            assert!(
                (value * three.powi(300) / expected - DoubleDouble::ONE)
                    .to_f64()
                    .abs()
                    < 1e-28
            );
        }
    }
}
