use std::f64::consts::PI;

use waj_numerics::{Backend, Complex, DoubleDouble, Field, QuadDouble, Real, Scalar, TripleDouble};

use crate::evaluate::Case;
use crate::tables::FIRST_FUNCTIONS;
use crate::{Point, Precision, Values};

type Q = QuadDouble;

/// The outgoing particles of a collision, in GeV.
#[derive(Clone, Copy, Debug)]
struct Event {
    /// Of the photon and the jet.
    transverse: [f64; 2],
    azimuth: f64,
    /// Of the photon, the jet and the massive particle.
    rapidities: [f64; 3],
    /// The leg that is the jet.
    jet: usize,
}

impl Event {
    /// Transverse momenta fall as dp/p³, and rapidities are flat.
    fn lhc(rng: &mut fastrand::Rng) -> Self {
        Self {
            transverse: [15.0, 20.0].map(|least| least / (1.0 - rng.f64()).sqrt()),
            azimuth: PI * rng.f64(),
            rapidities: [2.5, 4.5, 3.0].map(|limit| limit * (2.0 * rng.f64() - 1.0)),
            jet: rng.usize(2..5),
        }
    }

    /// With a soft photon or jet, with either near a beam, with both collinear, with no recoil, or in a plane.
    fn extreme(rng: &mut fastrand::Rng) -> Self {
        let (mut event, small) = (Self::lhc(rng), 0.1_f64.powf(1.0 + 5.0 * rng.f64()));
        match rng.usize(0..7) {
            leg @ 0..2 => event.transverse[leg] *= small * small,
            leg @ 2..4 => {
                event.transverse[leg - 2] *= small;
                event.rapidities[leg - 2] -= small.ln();
            }
            4 => (event.azimuth, event.rapidities[0]) = (small, event.rapidities[1] + small),
            5 => {
                (event.azimuth, event.transverse[0]) =
                    (PI - small, event.transverse[1] * (1.0 + small))
            }
            _ => event.azimuth = small * small,
        }
        event
    }

    fn point(&self) -> Point {
        let ([photon, jet], s56) = (self.transverse.map(Q::from), Q::from(80.4).square());
        let product = photon * jet * Q::from(2.0) * Q::from(self.azimuth).cos();
        let transverse = [
            photon,
            jet,
            (s56 + photon * photon + jet * jet + product).sqrt(),
        ];
        let [plus, minus] = [1.0, -1.0].map(|sign| {
            [0, 1, 2].map(|k| transverse[k] * Q::from(sign * self.rapidities[k]).exp())
        });
        let [first, second] = [plus, minus].map(|all| all[0] + all[1] + all[2]);
        let beams = Vec::from_iter((2..5).filter(|&leg| leg != self.jet));
        let mut s = [[Q::ZERO; 5]; 5];
        for (i, j, value) in [
            (beams[0], beams[1], first * second),
            (beams[0], 1, -first * minus[0]),
            (beams[0], self.jet, -first * minus[1]),
            (beams[1], 1, -second * plus[0]),
            (beams[1], self.jet, -second * plus[1]),
            (
                1,
                self.jet,
                plus[0] * minus[1] + minus[0] * plus[1] - product,
            ),
        ] {
            s[i.min(j)][i.max(j)] = value;
        }
        let unit = Q::from((-(first * second).to_f64().log2()).round().exp2());
        let pairs = [s[1][2], s[1][3], s[1][4], s[2][3], s[2][4], s[3][4]].map(|own| own * unit);
        let triple = |[i, j, k]: [usize; 3]| (s[i][j] + s[i][k] + s[j][k]) * unit;
        let triples = [[2, 3, 4], [1, 3, 4], [1, 2, 4], [1, 2, 3]].map(triple);
        Point::new(s56 * unit, pairs, triples).unwrap()
    }
}

/// The largest error through weight three, and at weight four.
fn errors<S: Scalar, W: Scalar>(found: &Values<S>, exact: &Values<W>) -> [f64; 2] {
    let widen = |own: S| W::from_limbs(own.to_limbs());
    [
        0..FIRST_FUNCTIONS[4],
        FIRST_FUNCTIONS[4]..FIRST_FUNCTIONS[5],
    ]
    .map(|range| {
        let errors = range.map(|k| {
            let own = Complex::new(widen(found.functions[k].re), widen(found.functions[k].im));
            (own - exact.functions[k]).abs().to_f64()
        });
        errors.fold(0.0, |most, own| {
            if own.is_nan() {
                f64::INFINITY
            } else {
                Real::max(most, own)
            }
        })
    })
}

/// On a path that stays three times closer to the real line.
fn closer<S: Precision>(point: &Point, tolerance: Option<f64>) -> Values<S> {
    let first_attempt = 1;
    S::integrate(
        Case {
            point,
            tolerance,
            first_attempt,
        },
        Backend::best(),
    )
}

/// Half are like those of the LHC, and half are extreme.
fn events(seed: u64, count: usize) -> impl Iterator<Item = Event> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..count).map(move |place| [Event::lhc, Event::extreme][place % 2](&mut rng))
}

/// Holds the errors of some values below their estimates and below `most`, and gives their largest share of an estimate.
fn check<S: Scalar, W: Scalar>(
    found: &Values<S>,
    exact: &Values<W>,
    most: f64,
    event: &Event,
) -> f64 {
    let errors = errors(found, exact);
    for (error, estimate) in errors.into_iter().zip(found.errors) {
        assert!(
            error < estimate.min(most),
            "{error:e} and {estimate:e} at {event:?}"
        );
    }
    f64::max(errors[0] / found.errors[0], errors[1] / found.errors[1])
}

fn check_estimates(seed: u64, count: usize) -> [f64; 2] {
    let mut worst = [0f64; 2];
    for event in events(seed, count) {
        let point = event.point();
        let exact = closer::<DoubleDouble>(&point, None);
        let plain = point.evaluate::<f64>(None, Backend::best());
        let wide = point.evaluate::<DoubleDouble>(Some(1e-17), Backend::best());
        worst[0] = worst[0].max(check(&plain, &exact, 1e-8, &event));
        worst[1] = worst[1].max(check(&wide, &exact, 1e-15, &event));
    }
    worst
}

#[test]
fn two_paths_agree_within_the_estimates() {
    let worst = check_estimates(2, 60);
    assert!(
        worst[0] > 0.01,
        "the estimates are far too cautious: {worst:?}"
    );
}

#[test]
#[ignore = "takes two minutes"]
fn two_paths_agree_within_the_estimates_at_many_points() {
    println!(
        "The largest errors, over their estimates: {:?}",
        check_estimates(3, 3000)
    );
}

#[test]
fn each_width_gains_its_digits() {
    for event in events(4, 2) {
        let point = event.point();
        let exact = closer::<QuadDouble>(&point, None);
        check(
            &point.evaluate::<DoubleDouble>(None, Backend::best()),
            &exact,
            1e-24,
            &event,
        );
        check(
            &point.evaluate::<TripleDouble>(None, Backend::best()),
            &exact,
            1e-39,
            &event,
        );
        check(
            &point.evaluate::<QuadDouble>(Some(1e-50), Backend::best()),
            &exact,
            1e-48,
            &event,
        );
    }
}

#[test]
fn every_back_end_gives_the_functions() {
    for event in events(5, 4) {
        let point = event.point();
        let exact = closer::<DoubleDouble>(&point, None);
        for backend in Backend::available() {
            check(&point.evaluate::<f64>(None, backend), &exact, 1e-8, &event);
        }
    }
}

#[test]
fn a_point_that_is_no_scattering_is_refused() {
    let (pairs, triples) = ([-0.25; 6].map(Q::from), [-0.75; 4].map(Q::from));
    assert!(Point::new(Q::from(-1.5), pairs, triples).is_none());
    assert!(Point::new(Q::from(f64::NAN), [Q::from(f64::NAN); 6], triples).is_none());
}

#[test]
fn a_node_close_to_the_pole_of_a_letter_raises_the_estimate() {
    check_plain(&Event {
        transverse: [34.574482391072564, 34.245817149340624],
        azimuth: 3.131995416055682,
        rapidities: [-1.1114589853144135, 2.1221852824150953, 0.2944512671204871],
        jet: 2,
    });
}

#[test]
fn a_letter_that_cancels_off_the_real_axis_raises_the_estimate() {
    check_plain(&Event {
        transverse: [17.056120177246427, 47.09993338972949],
        azimuth: 2.6040583428617943,
        rapidities: [0.921294289767931, -0.3314251913615411, -1.8487883234339721],
        jet: 2,
    });
}

fn check_plain(event: &Event) {
    let (point, backend) = (event.point(), Backend::best());
    let exact = closer::<DoubleDouble>(&point, None);
    check(&point.evaluate::<f64>(None, backend), &exact, 1e-8, event);
}
