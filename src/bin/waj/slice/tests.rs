use waj::{Evaluator, Precision};

use super::*;

#[test]
fn points_have_the_invariants_of_the_slice_up_to_both_ends() {
    for u2 in [U2[0] + 4e-7, 0.53, U2[1] - 4e-7] {
        let point = point(u2);
        assert!((point.invariant(&[2, 4]) - 1e4).abs() < 1e-9);
        assert!((point.invariant(&[5, 6]) - 3600.0).abs() < 1e-9);
        assert!((point.invariant(&[1, 3]) - 1e4 * (u2 - 87.0 / 175.0)).abs() < 1e-9);
        assert!((point.invariant(&[1, 2]) + 1e4 / 14.0).abs() < 1e-9);
    }
}

/// Every place on the slice where a sum or difference of the six sᵢⱼ changes sign.
fn zeros_of_linear_letters() -> Vec<f64> {
    const PAIRS: [[usize; 2]; 6] = [[1, 2], [1, 3], [1, 4], [2, 3], [2, 4], [3, 4]];
    let grid = (1..50).map(|step| U2[0] + (U2[1] - U2[0]) * f64::from(step) / 50.0);
    let grid: Vec<f64> = grid.collect();
    let mut zeros = Vec::new();
    for code in 0..3_i32.pow(6) {
        let is_positive = |u2: f64| {
            let point = point(u2);
            let terms = (0..).zip(PAIRS).map(|(place, legs)| {
                f64::from(code / 3_i32.pow(place) % 3 - 1) * point.invariant(&legs)
            });
            terms.sum::<f64>() > 1e-9
        };
        for cell in grid.windows(2) {
            let (mut low, mut high) = (cell[0], cell[1]);
            if is_positive(low) != is_positive(high) {
                for _ in 0..40 {
                    let middle = 0.5 * (low + high);
                    if is_positive(middle) == is_positive(low) {
                        low = middle;
                    } else {
                        high = middle;
                    }
                }
                zeros.push(low);
            }
        }
    }
    zeros.sort_by(f64::total_cmp);
    zeros.dedup_by(|a, b| *a - *b < 1e-9);
    zeros
}

/// Next to each zero, every term must be the cubic through four neighbours. That plain `f64` is far
/// from it at several zeros shows that the coefficients of two loops do have poles there.
#[test]
fn every_term_is_smooth_across_the_spurious_poles() {
    let channels = CHANNELS.map(|(channel, _)| channel);
    let plain = Evaluator::builder().precision(Precision::Double);
    let (plain, auto) = (plain.build().unwrap(), Evaluator::default());
    let mut poles = 0;
    for zero in zeros_of_linear_letters() {
        let points = [0.0, -2.0, -1.0, 1.0, 2.0].map(|step| point(zero + 1e-8 + step * 1e-5));
        let results = auto.evaluate_batch(&points, &channels);
        assert!(!results.iter().any(Remainders::is_flagged), "u2 = {zero}");
        let mut plain_error: f64 = 0.0;
        for (index, plain) in plain
            .evaluate_batch(&points[..1], &channels)
            .iter()
            .enumerate()
        {
            for &term in Term::ALL.iter().filter(|term| term.is_compiled()) {
                let ratio = |result: &Remainders| result.ratio(term, Scale::GEV).unwrap();
                let at = |place: usize| ratio(&results[place * channels.len() + index]);
                let cubic = (4.0 * (at(2) + at(3)) - at(1) - at(4)) / 6.0;
                let error = |value: f64| (value - cubic).abs() / cubic.abs().max(1.0);
                assert!(
                    error(at(0)) < 1e-8,
                    "u2 = {zero}, {term}: {} and {cubic}",
                    at(0)
                );
                plain_error = plain_error.max(error(ratio(plain)));
            }
        }
        poles += usize::from(plain_error > 1e-4);
    }
    println!("{poles} spurious poles");
    assert!(poles >= 2 || !cfg!(feature = "two-loop"));
}
