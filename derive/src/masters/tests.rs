//! Checks of the committed files.

use std::array::from_fn;
use std::collections::BTreeSet;

use waj_numerics::prime::{Fp, Prime};
use waj_numerics::{Backend, DoubleDouble, Job, Lanes, QuadDoubleLanes};
use waj_process::CyclicOrder;

use super::alphabet::alphabet;
use super::constants::Wide;
use super::numerator::{Factor, Numerator, Placement};
use super::*;
use crate::algebra::{Matrix, Number, Random, Rational, lift};
use crate::family::{Family, Momentum, PAIRS, Point, Routing};
use crate::functions::{OfInvariants, Symbol};
use crate::ibp::{Problem, Reduction};
use crate::wide::{Complex, Packed, Real};

#[test]
fn the_families_have_the_published_numbers_of_pure_integrals() {
    let sizes = Family::non_planar()
        .each_ref()
        .map(|family| stored().masters.catalogue.basis(family).len());
    assert_eq!(sizes, [86, 86, 135, 142, 179]);
}

#[test]
fn the_files_are_written_as_they_are_read() {
    assert!(files::alphabet_file() == include_str!("../../../expressions/non-planar/alphabet.m"));
    assert!(files::basis_file(&stored::catalogue()) == stored::BASIS);
    assert!(files::equations_file(&stored().masters, &stored::equations()) == stored::EQUATIONS);
}

/// The reduced derivatives of every integral of each family, divided by ε, must be the stored ones.
#[test]
fn the_equations_are_eps_factorised_at_fresh_points_over_a_fresh_prime() {
    let (prime, mut random, masters) = (
        Prime::nth(5),
        Random::new("fresh points"),
        &stored().masters,
    );
    let samples = [(); 2].map(|()| alphabet().draw(prime, &mut random));
    for family in Family::all() {
        let basis = masters.catalogue.basis(family);
        let places = Vec::from_iter(basis.iter().map(|&element| masters.place(element)));
        let place = |master| places.iter().position(|&known| known == master);
        let reduced =
            equations::reduced(&masters.catalogue, family, [&basis, &[]], &samples).unwrap();
        for (sample, rows) in samples.iter().zip(reduced) {
            for (direction, rows) in rows.chunks(basis.len()).enumerate() {
                let (dlogs, mut expected) = (
                    sample.dlogs(direction),
                    Matrix::zeros(prime, basis.len(), basis.len()),
                );
                for row in stored().entries.chunk_by(|a, b| a.row == b.row) {
                    for (i, entry) in place(row[0].row)
                        .into_iter()
                        .flat_map(|i| row.iter().map(move |entry| (i, entry)))
                    {
                        let j = place(entry.column).expect("a family's equations close");
                        expected.set(
                            i,
                            j,
                            expected.get(i, j)
                                + dlogs[entry.letter] * dlogs[0].rational(&entry.coefficient),
                        );
                    }
                }
                assert!(
                    Matrix::from_rows(prime, basis.len(), rows) == expected,
                    "{}",
                    family.name()
                );
            }
        }
    }
}

/// dA = 0 holds for any dlog form, which leaves A ∧ A = 0.
#[test]
fn the_equations_of_all_orders_are_integrable() {
    let (prime, mut random) = (Prime::nth(5), Random::new("integrability"));
    let sample = alphabet().draw(prime, &mut random);
    let apply = |direction: usize, vector: &[Fp]| {
        let (dlogs, mut image) = (sample.dlogs(direction), vec![prime.zero(); vector.len()]);
        for entry in &stored().entries {
            image[entry.row] +=
                dlogs[0].rational(&entry.coefficient) * dlogs[entry.letter] * vector[entry.column];
        }
        image
    };
    let vector = Vec::from_iter(stored().masters.list.iter().map(|_| random.element(prime)));
    let images: [_; 6] = from_fn(|direction| apply(direction, &vector));
    for (a, b) in (0..6).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let twice = apply(a, &images[b]);
        assert!(twice.iter().any(|x| !x.is_zero()));
        assert!(twice == apply(b, &images[a]));
    }
}

/// The sᵢⱼ of beams 2 and 4 and of two legs with some energies and directions. The W takes the rest.
fn physical([first, second]: [[f64; 3]; 2]) -> [f64; 6] {
    let leg = |[energy, polar, azimuth]: [f64; 3]| {
        [
            1.0,
            polar.sin() * azimuth.cos(),
            polar.sin() * azimuth.sin(),
            polar.cos(),
        ]
        .map(|x| x * energy)
    };
    let p = [
        leg(first),
        [-0.5, 0.0, 0.0, -0.5],
        leg(second),
        [-0.5, 0.0, 0.0, 0.5],
    ];
    PAIRS.map(|[i, j]| {
        2.0 * (1..4).fold(p[i - 1][0] * p[j - 1][0], |dot, k| {
            dot - p[i - 1][k] * p[j - 1][k]
        })
    })
}

/// Whether each Σ₅ is negative.
fn signs(legs: [[f64; 3]; 2]) -> Vec<bool> {
    let invariants = invariants_from(physical(legs).map(Wide::from_f64));
    let is_sigma = |root: &usize| alphabet::Roots([*root, 0]).degree() == 2;
    let sigmas = (2..alphabet().radicands.len()).filter(is_sigma);
    sigmas
        .map(|root| alphabet().radicands[root].at(&invariants).to_f64() < 0.0)
        .collect()
}

/// Points at which each Σ₅ takes both signs, and two on the sides of one of its zeros.
fn points_across_the_zeros() -> Vec<[[f64; 3]; 2]> {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut leg = || {
        [
            0.02 + 0.5 * rng.f64() * rng.f64(),
            0.2 + 2.7 * rng.f64(),
            6.0 * rng.f64(),
        ]
    };
    let is_physical = |legs: &[[f64; 3]; 2]| {
        physical(*legs).iter().sum::<f64>() > 0.02 && legs[0][0] + legs[1][0] < 0.9
    };
    let candidates = Vec::from_iter(
        (0..400)
            .map(|_| [leg(), leg()])
            .filter(is_physical)
            .map(|legs| (legs, signs(legs))),
    );
    let (mut chosen, mut seen) = (Vec::new(), BTreeSet::new());
    while seen.len() < 12 {
        let news = |signs: &[bool]| {
            signs
                .iter()
                .copied()
                .enumerate()
                .filter(|pair| !seen.contains(pair))
                .count()
        };
        let (legs, own) = candidates
            .iter()
            .max_by_key(|candidate| news(&candidate.1))
            .unwrap();
        assert!(news(own) > 0, "{seen:?}");
        seen.extend(own.iter().copied().enumerate());
        chosen.push(*legs);
    }
    let mut ends = [chosen[0], chosen[1]];
    for _ in 0..20 {
        let middle = from_fn(|leg| from_fn(|k| (ends[0][leg][k] + ends[1][leg][k]) / 2.0));
        ends[usize::from(signs(middle) != signs(ends[0]))] = middle;
    }
    assert!(ends.iter().all(is_physical));
    [chosen, ends.into()].concat()
}

/// A point has every order of the legs, and so every region.
#[test]
#[ignore = "takes two minutes"]
fn two_paths_agree_to_25_digits_in_every_region_and_across_the_zeros_of_sigma() {
    struct Test;
    impl Job for Test {
        type Output = ();
        fn run<L: Lanes>(self) {
            let other = [
                [-0.4, 0.1],
                [0.5, 0.7],
                [-0.2, 0.9],
                [0.3, 0.2],
                [0.9, 0.4],
                [0.1, 0.6],
            ];
            let stations = [STATION, other]
                .map(|pairs| Station::<Packed<QuadDoubleLanes<L>>>::new(22, pairs).unwrap());
            for legs in points_across_the_zeros() {
                let invariants = invariants_from(physical(legs).map(Real::from_f64));
                let at = |k: usize| {
                    stations[k]
                        .values(invariants)
                        .map(|(values, roots)| Table::new(&values, &roots))
                        .unwrap()
                };
                let (first, second) = rayon::join(|| at(0), || at(1));
                let pairs = first
                    .integrals
                    .values()
                    .flatten()
                    .zip(second.integrals.values().flatten());
                let worst = pairs
                    .map(|(&a, &b)| (a - b).size() / a.size().max(1.0))
                    .max_by(f64::total_cmp)
                    .unwrap();
                eprintln!("{legs:.3?} {:?}: {worst:.1e}", signs(legs));
                assert!(worst < 1e-25);
            }
        }
    }
    Backend::default().run(Test);
}

/// The sᵢⱼ are −(1, 2, 3, 5, 7, 11), but for a few millionths. At those integers, pivots of the reductions vanish.
const NEAR_PRIMES: [f64; 6] = {
    const STEP: f64 = 1.0 / (1 << 24) as f64;
    [
        -1.0 + STEP,
        -2.0 - 7.0 * STEP,
        -3.0 + 19.0 * STEP,
        -5.0 - 31.0 * STEP,
        -7.0 + 53.0 * STEP,
        -11.0 - 83.0 * STEP,
    ]
};

/// The scalar integral of each top sector in six dimensions is that of 2 det μ/ε in four. It has weight five, so its value
/// rests on all of weight four along the whole path.
#[test]
#[ignore = "takes three minutes"]
fn the_top_sectors_in_six_dimensions_are_those_of_feyntrop() {
    struct Test;
    impl Job for Test {
        type Output = Vec<f64>;
        fn run<L: Lanes>(self) -> Vec<f64> {
            let masters = &stored().masters;
            let constants = constants::solve::<6>(masters, &stored::equations(), 32).unwrap();
            let constants = constants
                .iter()
                .map(|all| {
                    all.iter()
                        .map(|z| Complex(z.0.map(Real::converted)))
                        .collect()
                })
                .collect();
            let station =
                Station::<Packed<QuadDoubleLanes<L>>>::with_constants(&constants, 28, STATION)
                    .unwrap();
            let (pairs, eps) = (NEAR_PRIMES, Rational::ONE / Rational::from(1_000_000));
            let (values, roots) = station
                .values(invariants_from(pairs.map(Real::from_f64)))
                .unwrap();
            let scalar = |family| {
                let (basis, small) = (masters.catalogue.basis(family), Real::from_rational(&eps));
                let term = |(&element, coefficient): (&Element, Rational)| {
                    let place = masters.place(element);
                    let value = values.iter().rev().fold(roots[0].int(0), |inner, all| {
                        all[place] + inner.scaled(small)
                    });
                    value * value.rational(&(coefficient * Rational::from(2) / &eps))
                        / masters.root(place).value(&roots)
                };
                let terms = basis.iter().zip(determinant(family, pairs, &eps)).map(term);
                terms.fold(roots[0].int(0), |sum, term| sum + term).to_f64()[0]
            };
            Family::non_planar().iter().map(scalar).collect()
        }
    }
    let ours = Backend::default().run(Test);
    // feyntrop with 10⁷ points, whose errors are rough at such exceptional kinematics, and then a direct
    // integration over the Feynman parameters, with twelve shifts of 4·10⁷ quasi-random points.
    let known = [
        (0, 0.022985, 6.5e-5),
        (1, 0.03354, 1.4e-4),
        (2, 0.011263, 6.8e-5),
        (3, 0.011465, 4.2e-5),
        (4, 0.02379, 1.1e-4),
        (4, 0.0239399, 3e-7),
    ];
    eprintln!("{ours:?}");
    for (family, value, error) in known {
        assert!((ours[family] - value).abs() < 3.0 * error, "{family}");
    }
}

/// The coefficients of a family's basis in its top sector with the numerator det μ.
fn determinant(family: &Family, pairs: [f64; 6], eps: &Rational) -> Vec<Rational> {
    let (catalogue, [aa, ab, bb]) = (
        &stored().masters.catalogue,
        [(0, 0), (0, 1), (1, 1)].map(|(a, b)| Numerator::from(Factor::Mu(a, b))),
    );
    let (basis, numerator) = (catalogue.basis(family), aa * bb - ab.pow(2));
    let placement = Placement {
        order: CyclicOrder::LEADING,
        routing: Routing([0, 1].map(Momentum::of_loop)),
        corner: family.tops()[0].corner(),
    };
    let problem = |point: Point| {
        let terms = Setting::new(family, point.invariants).expand(&numerator, placement);
        let rows = vec![
            terms
                .into_iter()
                .map(|((integral, _), c)| (integral, c))
                .collect(),
        ];
        Problem {
            point,
            basis: catalogue.combinations(family, &basis, point),
            rows,
        }
    };
    let reduction = Reduction::learn_for(
        family,
        &problem(Point::random(
            Prime::nth(0),
            &mut fastrand::Rng::with_seed(0),
        )),
    )
    .unwrap();
    let images = |prime: Prime| {
        let point = Point {
            invariants: invariants_from(
                pairs.map(|s| prime.one().rational(&Rational::try_from(s).unwrap())),
            ),
            eps: prime.one().rational(eps),
        };
        reduction
            .reduce(&[problem(point)])
            .map(|mut all| all.remove(0).remove(0))
    };
    lift(400, images).unwrap().unwrap()
}

#[test]
fn a_point_on_a_threshold_is_an_error() {
    let (system, solver) = (
        transport::System::new(0, &[]),
        transport::Solver::<Packed<DoubleDouble>>::new(6),
    );
    let (start, mut guides) = constants::origin();
    let end =
        invariants_from([0.0, -0.1, -0.2, -0.3, -1.0, -0.1].map(|s| Complex::from_f64([s, 0.0])));
    let path = path::Path::new(&start, &end, &Vec::from_iter(path::scales()), false);
    assert_eq!(
        solver.transport(&system, &path, &mut vec![Vec::new()], &mut guides),
        Err(MastersError::SingularPath)
    );
}

pub(crate) type Double = Packed<DoubleDouble>;

/// The masters, the roots and the functions at a physical point. The planar functions are those of `waj-pentagon`.
#[cfg(feature = "eval")]
pub(crate) struct Numbers {
    values: transport::Values<Double>,
    pub roots: Vec<Complex<Double>>,
    pub table: Table<Double>,
    planar: waj_pentagon::Functions<DoubleDouble>,
}

#[cfg(feature = "eval")]
impl Numbers {
    pub fn at(invariants: [Double; 6]) -> Self {
        struct At([Double; 6]);
        impl Job for At {
            type Output = (transport::Values<Double>, Vec<Complex<Double>>);
            fn run<L: Lanes>(self) -> Self::Output {
                let station = Station::<Packed<DoubleDouble<L>>>::new(24, STATION).unwrap();
                station.values(self.0).unwrap()
            }
        }
        let (values, roots) = Backend::default().run(At(invariants));
        let point = waj_pentagon::Point::new(invariants.map(|s| s.0)).unwrap();
        let [planar, ..] = point.evaluate::<DoubleDouble>();
        Self {
            table: Table::new(&values, &roots),
            values,
            roots,
            planar,
        }
    }

    pub fn of(&self, symbol: Symbol) -> Complex<Double> {
        match (symbol, expansions().definitions.get(&symbol)) {
            (_, Some(&master)) => self.values[symbol.weight()][master],
            (Symbol::Function { weight, index }, _) => {
                let own = self.planar.weight(weight.into())[usize::from(index) - 1];
                let [re, im] = self.roots[symbol.root() as usize].to_f64();
                Complex([own.re, own.im].map(Packed)).scaled(Real::from_f64((re + im).signum()))
            }
            (Symbol::PiSquared, _) => Complex::real(self.table.pi_squared),
            _ => Complex::real(self.table.zeta3),
        }
    }
}

/// The planar functions are those of `waj-pentagon`, which has its own constants and its own paths.
#[test]
#[cfg(feature = "eval")]
fn the_masters_are_their_polynomials_in_the_functions_at_a_physical_point() {
    let relations =
        relations::find(&stored().masters, &stored().entries, &stored::constants()).unwrap();
    assert!(
        files::functions_file(&relations)
            == include_str!("../../../expressions/non-planar/functions.m")
    );

    let invariants =
        invariants_from(physical([[0.2, 1.1, 0.3], [0.15, 2.0, 2.9]]).map(Double::from_f64));
    let numbers = Numbers::at(invariants);
    let symbol = |symbol| numbers.of(symbol);
    for (expansions, values) in relations.expansions.iter().zip(&numbers.values) {
        for (expansion, &value) in expansions.iter().zip(values) {
            assert!(
                (expansion.evaluate(|number| value.rational(number), symbol) - value).size()
                    < 1e-17
            );
        }
    }
}

#[test]
#[ignore = "takes a quarter of an hour"]
fn the_derivation_remakes_the_committed_files() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../expressions/non-planar");
    let compare = |name: &str, text: String| {
        assert!(
            std::fs::read_to_string(folder.join(name))? == text,
            "{name} differs"
        );
        Ok(())
    };
    derive(Stage::Basis, |_| (), compare).unwrap();
}
