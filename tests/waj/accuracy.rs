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

/// Repeats share integrations by the address of their point, within blocks of 512 points.
#[test]
fn a_repeat_at_two_loops_does_not_depend_on_its_batch() {
    let evaluator = Evaluator::default();
    let points: Vec<_> = LhcPoints::new(5).take(260).collect();
    let channels = [Channel::UG, Channel::GD];
    let batch = evaluator.evaluate_batch(&points, &channels);
    let repeated = |result: &&Remainders| result.precision() == Precision::DoubleDouble;
    assert!(batch.iter().filter(repeated).count() > 50);

    // Here each point stands at two addresses, and the second block begins between those of one point.
    let mut events = vec![(Point::benchmark(), Channel::UG)];
    events.extend(
        points
            .iter()
            .flat_map(|&point| channels.map(|channel| (point, channel))),
    );
    assert_eq!(evaluator.evaluate_pairs(&events)[1..], batch);
    for (found, &(point, channel)) in batch.iter().zip(&events[1..]).step_by(13) {
        assert_eq!(*found, evaluator.evaluate(&point, channel));
    }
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
    /// The true digits of plain `f64` and of `auto`, in each point's worst channel.
    digits: [Vec<f64>; 2],
}

/// The true digits of a result, at μ = 1 GeV, M_W and √ŝ.
fn true_digits(point: &Point, found: &Remainders, exact: &Remainders) -> f64 {
    let scales = [1.0, Evaluator::W_MASS, point.invariant(&[2, 4]).sqrt()];
    let errors = scales.map(|mu| difference(found, exact, Scale::new(mu).unwrap()));
    -errors.into_iter().fold(1e-17, f64::max).log10()
}

/// Audits the highest order compiled in against double-double, or against quad-double where `f64`
/// keeps so few digits that double-double may not be exact enough to judge by.
fn audit(points: &[Point]) -> Audit {
    let at = |precision| evaluator(waj::highest_loop_order(), precision);
    let mut audit = Audit::default();
    for points in points.chunks(2000) {
        let [auto, plain, mut exact] =
            [Precision::Auto, Precision::Double, Precision::DoubleDouble]
                .map(|precision| at(precision).evaluate_batch(points, &Channel::ALL));
        let doubtful: Vec<_> = (0..exact.len())
            .filter(|&n| true_digits(&points[n / 12], &plain[n], &exact[n]) < 3.0)
            .collect();
        let again: Vec<_> = doubtful
            .iter()
            .map(|n| (points[n / 12], Channel::ALL[n % 12]))
            .collect();
        for (n, result) in doubtful
            .into_iter()
            .zip(at(Precision::QuadDouble).evaluate_pairs(&again))
        {
            exact[n] = result;
        }
        for (index, point) in points.iter().enumerate() {
            let channels = || 12 * index..12 * (index + 1);
            let digits =
                |results: &[Remainders], n: usize| true_digits(point, &results[n], &exact[n]);
            let any = |test: &dyn Fn(&Remainders, f64) -> bool| {
                usize::from(channels().any(|n| test(&auto[n], digits(&auto, n))))
            };
            let least = |results| {
                channels()
                    .map(|n| digits(results, n))
                    .fold(f64::INFINITY, f64::min)
            };
            audit.repeated += any(&|found, _| found.precision() != Precision::Double);
            audit.flagged += any(&|found, _| found.is_flagged());
            audit.below_target += any(&|found, digits| !found.is_flagged() && digits < 8.0);
            audit.overclaimed += any(&|found, digits| found.digits().unwrap() > digits + 1.0);
            audit.digits[0].push(least(&plain));
            audit.digits[1].push(least(&auto));
        }
    }
    audit
}

fn check_estimates(stream: LhcPoints, count: usize) {
    let Audit {
        repeated,
        flagged,
        below_target,
        overclaimed,
        digits,
    } = audit(&stream.take(count).collect::<Vec<_>>());
    println!("{count} points at loop order {}", waj::highest_loop_order());
    for (name, mut digits) in ["f64", "auto"].into_iter().zip(digits) {
        digits.sort_by(f64::total_cmp);
        let quantiles = [0, count / 1000, count / 100, count / 2].map(|rank| digits[rank]);
        println!("digits of {name} (least, 0.1%, 1%, median): {quantiles:.1?}");
    }
    println!("repeated in higher precision: {repeated}; flagged: {flagged}");
    println!(
        "below 8 digits and not flagged: {below_target}; over one digit too many claimed: {overclaimed}"
    );
    assert_eq!((below_target, flagged), (0, 0));
    assert!(1000 * overclaimed < count);
}

#[test]
fn estimates_hold_on_small_samples() {
    check_estimates(LhcPoints::new(5), 200);
    check_estimates(LhcPoints::with_flat_rapidities(5), 50);
}

#[test]
#[ignore = "takes a quarter of an hour"]
fn estimates_hold_on_a_large_sample() {
    check_estimates(LhcPoints::new(6), 100_000);
}

#[test]
#[ignore = "takes minutes"]
fn estimates_hold_with_flat_rapidities() {
    check_estimates(LhcPoints::with_flat_rapidities(6), 10_000);
}
