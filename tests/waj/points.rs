//! What is refused, and why.

use waj::{Channel, Couplings, Evaluator, LhcPoints, Point, PointError, Scale};

use crate::support::{Momenta, difference, sample};

fn refusal(change: impl Fn(&mut Momenta)) -> PointError {
    let mut momenta = *Point::benchmark().momenta();
    change(&mut momenta);
    Point::new(momenta).unwrap_err()
}

#[test]
fn a_bad_point_is_refused_with_its_cause() {
    assert_eq!(
        refusal(|p| p[2][1] = f64::NAN),
        PointError::NotFinite { leg: 3 }
    );
    assert_eq!(
        refusal(|p| p[5][0] = f64::INFINITY),
        PointError::NotFinite { leg: 6 }
    );
    assert_eq!(
        refusal(|p| p[1] = p[1].map(|c| -c)),
        PointError::Unphysical {
            leg: 2,
            energy: 500.0
        }
    );
    assert!(matches!(
        refusal(|p| p.swap(2, 3)),
        PointError::Unphysical { leg: 3, .. }
    ));
    assert!(matches!(
        refusal(|p| p[4][0] += 1e-3),
        PointError::OffShell { leg: 5, .. }
    ));
    assert!(matches!(
        refusal(|p| p[0][1] = 1e200),
        PointError::OffShell { leg: 1, .. }
    ));
    assert!(matches!(
        refusal(|p| p[0][2] = -p[0][2]),
        PointError::NotConserved {
            component: "py",
            ..
        }
    ));
    assert!(matches!(
        refusal(|p| *p = p.map(|p| p.map(|c| c * 1e200))),
        PointError::OutOfRange { .. }
    ));
    assert_eq!(
        refusal(|p| p[0] = [1e-300, 1e-300, 0.0, 0.0]),
        PointError::Soft { leg: 1 }
    );
    let parallel = [
        [2.0, 2.0, 0.0, 0.0],
        [-8.0, 0.0, 0.0, -8.0],
        [4.0, 4.0, 0.0, 0.0],
        [-8.0, 0.0, 0.0, 8.0],
        [5.0, -3.0, 4.0, 0.0],
        [5.0, -3.0, -4.0, 0.0],
    ];
    assert_eq!(
        refusal(|p| *p = parallel),
        PointError::Collinear { legs: (1, 3) }
    );
    assert!(
        refusal(|p| *p = parallel)
            .to_string()
            .starts_with("p1 (the photon) and p3 (the jet) are collinear")
    );
}

#[test]
fn momenta_rounded_to_ten_digits_are_restored() {
    let evaluator = Evaluator::default();
    let round = |component: f64| format!("{component:.9e}").parse().unwrap();
    let rounded = Point::new(Point::benchmark().momenta().map(|p| p.map(round))).unwrap();
    for channel in Channel::ALL {
        let [found, expected] =
            [rounded, Point::benchmark()].map(|point| evaluator.evaluate(&point, channel));
        assert!(difference(&found, &expected, Scale::GEV) < 1e-7);
    }
}

#[test]
fn a_bad_setting_is_refused() {
    let builder = Evaluator::builder;
    for bad in [
        builder().loops(3),
        builder().w_mass(-1.0),
        builder().w_width(f64::NAN),
        builder().target_digits(15.0),
    ] {
        assert!(bad.build().is_err());
    }
    assert!(Scale::new(0.0).is_err() && Scale::new(f64::INFINITY).is_err());
    assert!(Couplings::new(-0.1).is_err() && Couplings::new(0.1).unwrap().with_colours(1).is_err());
    assert!(
        "ud".parse::<Channel>()
            .unwrap_err()
            .to_string()
            .contains("u_dbar, dbar_u")
    );
}

#[test]
fn the_sample_is_repeatable_and_inside_its_cuts() {
    assert_eq!(sample(7, 5), sample(7, 5));
    assert_ne!(sample(7, 5), sample(8, 5));
    for point in LhcPoints::new(7).take(1000) {
        let [photon, first, jet, second, ..] = *point.momenta();
        assert!(photon[1].hypot(photon[2]) >= 10.0 && jet[1].hypot(jet[2]) >= 10.0);
        assert!(first[0].min(second[0]) >= -6800.0 && point.invariant(&[5, 6]) > 99.99);
    }
}

#[test]
fn the_types_can_cross_threads() {
    fn shareable<T: Send + Sync + 'static>() {}
    shareable::<(
        Evaluator,
        Point,
        waj::Remainders,
        waj::SubAmplitudes,
        waj::SettingError,
        PointError,
    )>();
}
