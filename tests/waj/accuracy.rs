//! The precisions, the back ends, and the independence of a result from its batch.

use waj::{Channel, Colour, Evaluator, Point, Precision, Scale};
use waj_numerics::Backend;

use crate::limits::Limit;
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

/// Repeats share integrations by the address of their point.
#[test]
#[cfg(feature = "two-loop")]
fn a_repeat_at_two_loops_does_not_depend_on_its_batch() {
    let evaluator = Evaluator::default();
    let points: Vec<_> = waj::LhcPoints::new(5).take(260).collect();
    let channels = [Channel::UG, Channel::GD];
    let batch = evaluator.evaluate_batch(&points, &channels);
    let repeated = |result: &&waj::Remainders| result.precision() == Precision::DoubleDouble;
    assert!(batch.iter().filter(repeated).count() > 50);

    // Here each point stands at two addresses, and the lanes are filled otherwise.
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

/// Near a limit, each channel of a point may end on another rung.
#[test]
fn a_climb_does_not_depend_on_its_batch() {
    let points = Vec::from_iter(Limit::PHOTON_ALONG_JET.points(1, &[1e-2, 1e-5]).take(10));
    for colour in [Colour::Leading, Colour::Best] {
        let evaluator = Evaluator::builder().colour(colour).build().unwrap();
        let batch = evaluator.evaluate_batch(&points, &Channel::ALL);
        assert!(
            batch
                .iter()
                .any(|found| found.precision() == Precision::DoubleDouble)
        );
        for (n, found) in batch.iter().enumerate().step_by(7) {
            assert_eq!(
                *found,
                evaluator.evaluate(&points[n / 12], Channel::ALL[n % 12])
            );
        }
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
