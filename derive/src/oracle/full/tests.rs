use std::path::Path;
use std::sync::LazyLock;

use waj::{Colour, Couplings, Evaluator, Scale, Scheme, Term};

use super::*;
use crate::full::Flavours;
use crate::full::tests::AMPLITUDES;

static ORACLE: LazyLock<FullColour> = LazyLock::new(|| FullColour::new(AMPLITUDES.clone()));

fn data(name: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../tests/data")
        .join(name)
}

fn rows(name: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(data(name)).unwrap();
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    lines
        .map(|line| line.split('\t').map(str::to_owned).collect())
        .collect()
}

fn task<'a>(point: &'a Point, channels: &'a [Channel], scales: &'a [f64]) -> Task<'a> {
    Task {
        point,
        channels,
        vertex: Vertex::default(),
        scales,
        digits: 10.0,
    }
}

/// Re H/H⁽⁰⁾ of a term at one of the scales.
fn ratio(result: &Remainders, scale: usize, structure: Structure) -> f64 {
    let place = AMPLITUDES
        .structures()
        .iter()
        .position(|&known| known == structure)
        .unwrap();
    result.product(scale, 0, place) / result.product(scale, 0, 0)
}

fn assert_close(ours: f64, known: f64, tolerance: f64) {
    assert!(
        (ours - known).abs() < tolerance * known.abs().max(1.0),
        "{ours} against {known}"
    );
}

/// `waj` has the terms of the leading colour from other diagrams and other functions. It has the dependence of the new
/// terms on μ from the renormalisation group, with their values at √ŝ taken as zero.
#[test]
fn the_known_terms_and_the_running_of_the_new_ones_are_those_of_waj() {
    let (point, channel) = (Point::benchmark(), Channel::GD);
    let (scales, vertex) = (
        [31.0, point.invariant(&[2, 4]).sqrt()],
        Vertex {
            dkappa: 0.3,
            lambda: -0.2,
        },
    );
    let ours = ORACLE
        .on_rung(
            1,
            Task {
                vertex,
                ..task(&point, &[channel], &scales)
            },
        )
        .unwrap()
        .remove(0);
    let evaluator = Evaluator::builder()
        .colour(Colour::Best)
        .dkappa(0.3)
        .lambda(-0.2)
        .target_digits(13.0)
        .build()
        .unwrap();
    let (known, mu) = (
        evaluator.evaluate(&point, channel),
        Scale::new(scales[0]).unwrap(),
    );
    assert!(ours.digits > 11.0);
    assert_close(ours.product(0, 0, 0) / known.h0(), 1.0, 1e-12);
    for &term in Colour::Best.terms() {
        assert_close(
            ratio(&ours, 0, Structure::of(term)),
            known.ratio(term, mu).unwrap(),
            1e-11,
        );
    }
    for colours in [2_u8, 3] {
        let couplings = Couplings::new(0.1)
            .and_then(|all| all.with_colours(colours.into()))
            .unwrap()
            .with_flavours(0);
        let hard = known.hard_function(&couplings, Scheme::Catani, mu);
        let (a, n) = (0.1 / (4.0 * std::f64::consts::PI), f64::from(colours));
        let two_loops =
            (hard.nnlo().unwrap() - hard.one_loop_squared().unwrap()) / (2.0 * a * a * hard.born());
        let change = |structure| ratio(&ours, 0, structure) - ratio(&ours, 1, structure);
        let running = change(Structure::new(2, 0, 0)) + change(Structure::new(2, -2, 0)) / (n * n);
        assert_close(
            running,
            two_loops - n * n * known.ratio(Term::TwoLoopNc2, mu).unwrap(),
            1e-10,
        );
        assert_close(change(Structure::PHOTON_ON_LOOP), 0.0, 1e-11);
    }
}

/// A mirror image that is turned and boosted, with the charge conjugated. It has other sᵢⱼ, and so another path.
#[test]
#[ignore = "takes two minutes"]
fn lorentz_transformations_and_cp_leave_every_term_as_it_is() {
    let point = Point::benchmark();
    let transformed = |[e, x, y, z]: [f64; 4]| {
        [
            1.25 * e + 0.75 * x,
            0.75 * e + 1.25 * x,
            0.6 * y + 0.8 * z,
            0.8 * y - 0.6 * z,
        ]
    };
    let image =
        Point::new([0, 3, 2, 1, 5, 4].map(|row| transformed(point.momenta()[row]))).unwrap();
    let [first, second] =
        [(point, Channel::UG), (image, Channel::GUbar)].map(|(point, channel)| {
            ORACLE
                .evaluate(task(&point, &[channel], &[50.0]))
                .unwrap()
                .remove(0)
        });
    for &structure in AMPLITUDES.structures() {
        assert_close(
            ratio(&first, 0, structure),
            ratio(&second, 0, structure),
            1e-10,
        );
    }
}

/// The W's mass would break it, so this takes one production amplitude of each kind.
#[test]
#[ignore = "takes two minutes"]
fn a_common_factor_of_the_momenta_and_the_scale_drops_out() {
    type Double = Packed<DoubleDouble>;
    struct InUnit(f64);
    impl Job for InUnit {
        type Output = Vec<Complex<Double>>;
        fn run<L: Lanes>(self) -> Self::Output {
            let crossing = Crossing::new(&Point::benchmark(), Channel::UDbar, Vertex::default());
            let mut all = requests::<Double>(&crossing, HELICITIES[1], self.0).unwrap();
            all.retain(|request| request.legs == CyclicOrder::LEADING);
            let station = Station::<Packed<DoubleDouble<L>>>::new(24, STATION).unwrap();
            let (values, roots) = station
                .values(
                    all[0]
                        .spinors
                        .invariants(CyclicOrder::LEADING)
                        .map(|s| s.0[0]),
                )
                .unwrap();
            let (table, precision) = (
                Table::new(&values, &roots),
                Precision::<Packed<QuadDoubleLanes<L>>>::new(16, 1e-2),
            );
            let bare = AMPLITUDES
                .bare::<Packed<DoubleDouble<L>>, _>(&table, &all, &precision)
                .unwrap();
            let finite = |bare: &Bare<Double>| {
                let series =
                    Vec::from_iter(bare.iter().map(|series| std::array::from_fn(|k| series[k])));
                remainders(
                    AMPLITUDES.structures(),
                    &series,
                    &table,
                    CyclicOrder::LEADING,
                    Real::from_f64(-4.0 * self.0.ln()),
                )
            };
            bare.iter()
                .flat_map(finite)
                .map(|series| series[4])
                .collect()
        }
    }
    let [first, second] = [8.0, 13.7].map(|unit| Backend::default().run(InUnit(unit)));
    let tree = first[0].size();
    assert!(first.len() == 4 * AMPLITUDES.structures().len() && tree > 0.0);
    for (a, b) in first.into_iter().zip(second) {
        assert!((a - b).size() < 1e-11 * a.size().max(tree));
    }
}

/// The photon's energy is not zero, which leaves up to 3e-9 of a value. That grows in step with the energy.
#[test]
#[ignore = "takes half an hour"]
fn a_soft_photon_gives_w_plus_jet_in_all_twelve_channels() {
    let point = waj_events::points(Some(&data("soft-photon.points.txt"))).unwrap()[0];
    let results = ORACLE
        .on_rung(3, task(&point, &Channel::ALL, &[100.0]))
        .unwrap();
    let rows = Vec::from_iter(
        rows("soft-photon.values.tsv")
            .into_iter()
            .filter(|row| row[0] == "0"),
    );
    assert_eq!(rows.len(), results.len());
    let mut all = Vec::new();
    for (channel, result) in Channel::ALL.into_iter().zip(results) {
        let row = rows.iter().find(|row| row[1] == channel.name()).unwrap();
        let powers = [
            (1, 1, 0),
            (1, -1, 0),
            (1, 0, 1),
            (2, 2, 0),
            (2, 0, 0),
            (2, -2, 0),
            (2, 1, 1),
            (2, -1, 1),
            (2, 0, 2),
        ];
        let ours = powers.map(|(loops, colours, flavours)| {
            ratio(&result, 0, Structure::new(loops, colours, flavours))
        });
        let misses = Vec::from_iter(
            ours.iter()
                .zip(&row[2..])
                .map(|(ours, known)| (ours, known.parse::<f64>().unwrap()))
                .map(|(ours, known)| (ours - known).abs() / known.abs().max(1.0)),
        );
        eprintln!(
            "{channel}: {:.1} digits, nc0 {:.1e}, inv_nc2 {:.1e}",
            result.digits, misses[4], misses[5]
        );
        all.extend(misses);
    }
    assert!(all.iter().all(|&miss| miss < 1e-8), "{all:?}");
}

/// A soft gluon leaves the amplitude of Wγ times a factor that depends on the partons alone, as the change of scheme does.
/// So the logarithms of the two amplitudes differ by the same at both points, and for both helicities of the photon.
///
/// The amplitude is the sum of those of W⁺ and W⁻, in which a fault of the table cancels: see `tests/data/README.md`.
#[test]
#[ignore = "takes a quarter of an hour"]
fn a_soft_gluon_gives_w_plus_photon() {
    type Value = Complex<Float<2>>;
    let points = waj_events::points(Some(&data("soft-gluon.points.txt"))).unwrap();
    let results = Vec::from_iter(points.iter().map(|point| {
        ORACLE
            .on_rung(3, task(point, &[Channel::UDbar, Channel::DUbar], &[100.0]))
            .unwrap()
    }));
    let orders = |terms: &[[f64; 2]]| {
        let mut sums = [Value::from_f64([0.0; 2]); 3];
        for (structure, &value) in AMPLITUDES.structures().iter().zip(terms) {
            if let Flavours::Power(nf) = structure.flavours {
                let factor = 3_f64.powi(structure.colours) * 5_f64.powi(nf);
                let sum = &mut sums[usize::from(structure.loops)];
                *sum = *sum + Value::from_f64(value).scaled(Real::from_f64(factor));
            }
        }
        [1, 2].map(|loops| sums[loops] / sums[0])
    };
    let difference = |rows: &[Vec<String>]| {
        let known = |row: usize, k: usize| {
            Value::from_f64([k, k + 1].map(|k| rows[row][k].parse().unwrap()))
        };
        let logarithm = |[plus, minus]: [[Value; 2]; 2]| {
            let [a, b] = [0, 1].map(|row| known(row, 3));
            let [first, second] = [0, 1].map(|k| (a * plus[k] + b * minus[k]) / (a + b));
            [first, second - first * first / first.int(2)]
        };
        let point: usize = rows[0][0].parse().unwrap();
        let helicity = if rows[0][1] == "+" { 0 } else { 2 };
        let ours = logarithm([0, 1].map(|k| orders(&results[point][k].amplitudes[0][helicity])));
        let known = logarithm([0, 1].map(|row| [5, 7].map(|k| known(row, k))));
        [0, 1].map(|k| ours[k] - known[k])
    };
    let differences = Vec::from_iter(rows("soft-gluon.values.tsv").chunks(2).map(difference));
    let misses = Vec::from_iter(
        differences[1..]
            .iter()
            .map(|own| [0, 1].map(|k| (own[k] - differences[0][k]).size())),
    );
    eprintln!("{misses:?}, on {:.0e}", differences[0][1].size());
    assert!(misses.len() == 3 && misses.iter().flatten().all(|&miss| miss < 1e-4));
}
