//! Weights one and two against their definitions.

use waj_numerics::{Backend, Complex, DoubleDouble, Field, Job, Lanes, QuadDouble, Real, Scalar};
use waj_pentagon::{one_loop, triangle_root};

type Q = QuadDouble;

/// Two points in each of the three regions, then crossings with an incoming photon, and Euclidean
/// points with a real and an imaginary root.
const POINTS: [[f64; 6]; 10] = [
    [3.0, 8.0, -3.0, 12.0, -2.0, 6.0],
    [0.001, 9.0, -0.002, 12.0, -7.0, 2.0],
    [3.0, -4.0, -3.0, -3.0, -2.0, 6.0],
    [90.0, -0.5, -1.0, -0.01, -0.02, 95.0],
    [3.0, -4.0, 12.0, -3.0, 1.0, 6.0],
    [0.01, -4.0, 12.0, -3.0, 11.0, 0.5],
    [2.74, 7.14, 0.26, -1.61, 9.64, -2.25],
    [2.74, -4.4, -1.0, 0.26, -3.77, -2.25],
    [-11.0, -1.0, -3.0, -2.0, -0.5, -7.0],
    [-3.0, -1.0, -4.0, -2.0, -5.0, -7.0],
];

/// The Feynman integral with one parameter integrated out, by the trapezoidal rule in ln x.
fn triangle_integral(s: [f64; 3]) -> Complex<Q> {
    let odd = (0..3)
        .find(|&i| s[(i + 1) % 3] * s[(i + 2) % 3] > 0.0)
        .unwrap();
    let [c, a, b] = [0, 1, 2].map(|i| Q::from(-s[(odd + i) % 3]));
    let phase = |m: Q| if m < Q::ZERO { -Q::pi() } else { Q::ZERO };
    let step = Q::ratio(1, 8);
    let (mut sum, mut x, growth) = (Complex::ZERO, Q::from(-150.1).exp(), step.exp());
    for _ in 0..2400 {
        let product = (Q::ONE + x) * (a * x + b);
        let logarithm = Complex::new((product / (c * x)).abs().ln(), phase(a) - phase(c));
        sum += logarithm * (step * x / (product - c * x));
        x *= growth;
    }
    sum
}

fn definitions(s: [f64; 6]) -> Vec<Complex<Q>> {
    let ln = s.map(|s| Complex::new(Q::from(-s), Q::from(-1e-70)).ln());
    let [s56, s134, s23, s34, s14, s234] = ln;
    let ratios = [
        s34 - s134,
        s14 - s134,
        s56 - s134,
        s23 - s234,
        s34 - s234,
        s56 - s234,
        s56 + s34 - s134 - s234,
    ];
    let dilogarithms = ratios.map(|u| {
        // A hair short of the full turn, so that the principal branch is on the right side.
        let r = Complex::new(u.re, u.im * (Q::ONE - Q::from(1e-60))).exp();
        let turns = (u.im - r.arg()).abs() > Q::ONE;
        let monodromy = (Complex::ONE - r).ln().mul_i() * if turns { u.im } else { Q::ZERO };
        (Complex::ONE - r).polylog(2) - if turns { monodromy } else { Complex::ZERO }
    });
    let [a, b, c] = [s[0], s[2], s[4]].map(Q::from);
    let root = Complex::real((a - b - c).square() - Q::from(4.0) * b * c).sqrt();
    if root.im == Q::ZERO {
        assert!((triangle_root(&s.map(Q::from)) - root.re).abs().to_f64() < 1e-58);
    }
    [
        &ln[..],
        &dilogarithms,
        &[root * triangle_integral([s[0], s[2], s[4]])],
    ]
    .concat()
}

fn compare<T: Real>(expected: &[Vec<Complex<Q>>]) {
    for first in (0..POINTS.len()).step_by(T::LANES) {
        let point = |lane: usize| (first + lane) % POINTS.len();
        let s = std::array::from_fn(|i| T::from_fn(|lane| Field::from_f64(POINTS[point(lane)][i])));
        for (index, f) in one_loop(&s).into_iter().enumerate() {
            for lane in 0..T::LANES {
                let [re, im] = [f.re, f.im].map(|x| Q::from_limbs(x.lane(lane).to_limbs()));
                let error = (Complex::new(re, im) - expected[point(lane)][index])
                    .abs()
                    .to_f64();
                // The definitions above are good to 1e-57.
                assert!(
                    error < (200.0 * T::EPSILON).max(1e-57),
                    "{index} at {}: {error:e}",
                    point(lane)
                );
            }
        }
    }
}

#[test]
fn closed_forms_match_the_definitions_on_every_type() {
    struct Compare<'a>(&'a [Vec<Complex<Q>>]);
    impl Job for Compare<'_> {
        type Output = ();
        fn run<T: Lanes>(self) {
            compare::<T>(self.0);
            compare::<DoubleDouble<T>>(self.0);
        }
    }
    let expected = POINTS.map(definitions);
    compare::<Q>(&expected);
    Compare(&expected).run::<f64>();
    Backend::available()
        .into_iter()
        .for_each(|backend| backend.run(Compare(&expected)));
}
