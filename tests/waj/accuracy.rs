//! The precisions, the back ends and the estimate of correct digits.

use waj::{Channel, Evaluator, LhcPoints, Point, Precision, Remainders, Scale};
use waj_numerics::Backend;

use crate::support::{complete, difference, evaluator, sample};

#[test]
fn a_result_does_not_depend_on_its_batch() {
    let points = sample(4, 19);
    let evaluator = Evaluator::builder()
        .loops(1)
        .target_digits(11.0)
        .build()
        .unwrap();
    let batch = evaluator.evaluate_batch(&points, &Channel::ALL);
    assert!(
        batch
            .iter()
            .any(|result| result.precision() == Precision::DoubleDouble)
    );
    let events: Vec<_> = (0..40)
        .map(|n| (points[n * 7 % 19], Channel::ALL[n * 5 % 12]))
        .collect();
    for (n, found) in evaluator.evaluate_pairs(&events).iter().enumerate() {
        assert_eq!(*found, batch[n * 7 % 19 * 12 + n * 5 % 12]);
        assert_eq!(*found, evaluator.evaluate(&events[n].0, events[n].1));
    }
    let twice = evaluator.evaluate_batch(&points[..1], &[Channel::GD, Channel::UG, Channel::GD]);
    assert_eq!([&twice[0], &twice[2]], [&batch[9]; 2]);
    assert!(
        evaluator.evaluate_batch(&[], &Channel::ALL).is_empty()
            && evaluator.evaluate_batch(&points, &[]).is_empty()
    );
}

#[test]
fn every_back_end_agrees_with_quad_double() {
    let points = [Point::benchmark()];
    let exact = evaluator(2, Precision::QuadDouble).evaluate_batch(&points, &Channel::ALL);
    for backend in Backend::available() {
        for (precision, tolerance) in [(Precision::Double, 1e-8), (Precision::DoubleDouble, 1e-14)]
        {
            let results = evaluator(2, precision)
                .on_backend(backend)
                .evaluate_batch(&points, &Channel::ALL);
            for (found, exact) in results.iter().zip(&exact) {
                assert_eq!((found.precision(), found.digits()), (precision, None));
                assert!(
                    difference(found, exact, Scale::GEV) < tolerance,
                    "{} {precision}",
                    backend.name()
                );
            }
        }
    }
}

#[test]
fn a_point_that_fails_in_every_precision_is_flagged() {
    // With no width and s56 exactly at the pole, the amplitude is infinite.
    let point = complete([3.0, 0.0, 4.0], [-3.0, 0.0, 0.0], [0.0, 8.0, 0.0], 0.0);
    let on_pole = Evaluator::builder().loops(0).w_mass(16.0).w_width(0.0);
    let result = on_pole.build().unwrap().evaluate(&point, Channel::UDbar);
    assert!(result.is_flagged() && result.digits().unwrap() < 8.0);
    assert_eq!(result.precision(), Precision::QuadDouble);
}

#[test]
fn a_point_on_a_spurious_pole_gets_the_limit() {
    // The jet and the photon lie in one plane with the beams, and s13 + s14 = s13 + s12 = 0.
    let at = |shift: f64| {
        complete(
            [20.0, shift, 0.0],
            [-90.0, 0.0, shift],
            [35.0, 120.0, shift],
            0.0,
        )
    };
    let evaluator = Evaluator::default();
    let [on, near] = [0.0, 1e-5].map(|shift| evaluator.evaluate_batch(&[at(shift)], &Channel::ALL));
    for (on, near) in on.iter().zip(&near) {
        assert!(!on.is_flagged() && !near.is_flagged(), "{}", on.channel());
        assert!(difference(on, near, Scale::GEV) < 1e-4, "{}", on.channel());
    }
}

/// How the estimates of a sample compare with the true errors. Each count is of points.
#[derive(Debug, Default)]
struct Audit {
    repeated: usize,
    flagged: usize,
    below_target: usize,
    overclaimed: usize,
    /// The true digits of plain `f64`, in its worst channel.
    plain_digits: Vec<f64>,
}

/// Audits the highest order compiled in against double-double, at μ = 1 GeV and at μ = M_W.
fn audit(points: &[Point]) -> Audit {
    let evaluators = [Precision::Auto, Precision::Double, Precision::DoubleDouble]
        .map(|precision| evaluator(waj::highest_loop_order(), precision));
    let scales = [Scale::GEV, Scale::new(Evaluator::W_MASS).unwrap()];
    let digits = |found: &Remainders, exact: &Remainders| {
        -scales
            .map(|mu| difference(found, exact, mu))
            .into_iter()
            .fold(1e-17, f64::max)
            .log10()
    };
    let mut audit = Audit::default();
    for points in points.chunks(1000) {
        let [auto, plain, exact] = evaluators
            .each_ref()
            .map(|e| e.evaluate_batch(points, &Channel::ALL));
        for (index, point) in points.iter().enumerate() {
            let channels = 12 * index..12 * (index + 1);
            let auto = &auto[channels.clone()];
            let mut exact = exact[channels.clone()].to_vec();
            let plain = plain[channels]
                .iter()
                .zip(&exact)
                .map(|(found, exact)| digits(found, exact));
            let plain = plain.fold(f64::INFINITY, f64::min);
            // Where `f64` keeps few digits, double-double may not be exact enough to judge by.
            if plain < 4.0 {
                let judge = evaluator(waj::highest_loop_order(), Precision::QuadDouble);
                exact = judge.evaluate_batch(&[*point], &Channel::ALL);
            }
            let any = |test: &dyn Fn(&Remainders, f64) -> bool| {
                usize::from(
                    auto.iter()
                        .zip(&exact)
                        .any(|(found, exact)| test(found, digits(found, exact))),
                )
            };
            audit.repeated += any(&|found, _| found.precision() != Precision::Double);
            audit.flagged += any(&|found, _| found.is_flagged());
            audit.below_target += any(&|found, digits| !found.is_flagged() && digits < 8.0);
            audit.overclaimed += any(&|found, digits| found.digits().unwrap() > digits + 1.0);
            audit.plain_digits.push(plain);
        }
    }
    audit.plain_digits.sort_by(f64::total_cmp);
    audit
}

fn check_estimates(count: usize) {
    println!("LHC-like points");
    check_sample(&sample(5, count));
    println!("Flat rapidities");
    check_sample(
        &LhcPoints::with_flat_rapidities(5)
            .take(count)
            .collect::<Vec<_>>(),
    );
}

fn check_sample(points: &[Point]) {
    let count = points.len();
    let Audit {
        repeated,
        flagged,
        below_target,
        overclaimed,
        plain_digits,
    } = audit(points);
    let quantiles = [0, count / 1000, count / 100, count / 2].map(|rank| plain_digits[rank]);
    println!("{count} points at loop order {}", waj::highest_loop_order());
    println!("digits of plain f64 (least, 0.1%, 1%, median): {quantiles:.1?}");
    println!("repeated in higher precision: {repeated}; flagged: {flagged}");
    println!(
        "below 8 digits and not flagged: {below_target}; over one digit too many claimed: {overclaimed}"
    );
    assert_eq!((below_target, flagged), (0, 0));
    assert!(1000 * overclaimed < count);
}

#[test]
fn estimates_hold_on_a_small_sample() {
    check_estimates(if waj::highest_loop_order() < 2 {
        1000
    } else {
        30
    });
}

/// `WAJ_POINTS` changes the size of the sample.
#[test]
#[ignore = "takes minutes"]
fn estimates_hold_on_a_large_sample() {
    check_estimates(std::env::var("WAJ_POINTS").map_or(100_000, |count| count.parse().unwrap()));
}
