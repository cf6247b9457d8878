//! Reference files, and comparisons.

use std::path::PathBuf;

use waj::{Colour, Evaluator, LhcPoints, Point, Precision, Remainders, Scale, Term};

pub type Momenta = [[f64; 4]; 6];

/// The path of a file in `tests/data`.
pub fn data(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests", "data", name]
        .iter()
        .collect()
}

/// The words of each line of a data file that is not a comment.
pub fn table(name: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(data(name)).unwrap();
    let lines = text
        .lines()
        .filter(|line| !line.starts_with('#') && !line.trim().is_empty());
    lines
        .map(|line| line.split_whitespace().map(str::to_owned).collect())
        .collect()
}

pub fn number(word: &str) -> f64 {
    word.parse().unwrap()
}

pub fn points(name: &str) -> Vec<Point> {
    let momenta = |rows: &[Vec<String>]| {
        std::array::from_fn(|leg| std::array::from_fn(|axis| number(&rows[leg][axis])))
    };
    table(name)
        .chunks(6)
        .map(|rows| Point::new(momenta(rows)).unwrap())
        .collect()
}

pub fn sample(seed: u64, count: usize) -> Vec<Point> {
    LhcPoints::new(seed).take(count).collect()
}

pub fn evaluator(loops: u8, precision: Precision) -> Evaluator {
    Evaluator::builder()
        .loops(loops)
        .precision(precision)
        .build()
        .unwrap()
}

/// The colour that has every term that is compiled in.
pub const WIDEST: Colour = match Term::TwoLoopQ.is_compiled() {
    true => Colour::Full,
    false => Colour::Best,
};

/// Of any colour.
pub fn compiled_terms() -> impl Iterator<Item = Term> {
    Colour::Full
        .terms()
        .iter()
        .copied()
        .filter(|term| term.is_compiled())
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64, what: impl std::fmt::Display) {
    let error = (found / expected - 1.0).abs();
    assert!(
        error <= tolerance,
        "{what}: {found:e} is not {expected:e}; the relative error is {error:.1e}"
    );
}

/// The largest relative difference between two results, as [`Remainders::digits`] measures it. It is
/// infinite if either result is not a number.
pub fn difference(found: &Remainders, expected: &Remainders, mu: Scale) -> f64 {
    let of_ratio = |term: &Term| {
        let (found, expected) = found.ratio(*term, mu).zip(expected.ratio(*term, mu))?;
        Some(
            (found - expected).abs()
                / expected
                    .abs()
                    .max(if term.loops() < 2 { 1.0 } else { 10.0 }),
        )
    };
    let errors = Colour::Full
        .terms()
        .iter()
        .filter_map(of_ratio)
        .chain([(found.h0() / expected.h0() - 1.0).abs()]);
    errors.fold(0.0, |worst, error| {
        if error.is_nan() {
            f64::INFINITY
        } else {
            error.max(worst)
        }
    })
}

/// The point with these outgoing three-momenta (photon, jet, lepton), an antilepton that balances
/// them transversely, and beams along z.
pub fn complete(photon: [f64; 3], jet: [f64; 3], lepton: [f64; 3], antilepton_z: f64) -> Point {
    let balance = |axis: usize| -photon[axis] - jet[axis] - lepton[axis];
    let outgoing = [photon, jet, lepton, [balance(0), balance(1), antilepton_z]]
        .map(|[x, y, z]| [(x * x + y * y + z * z).sqrt(), x, y, z]);
    let [first, second] =
        [1.0, -1.0].map(|sign| outgoing.iter().map(|p| p[0] + sign * p[3]).sum::<f64>() / 2.0);
    let [photon, jet, lepton, antilepton] = outgoing;
    Point::new([
        photon,
        [-first, 0.0, 0.0, -first],
        jet,
        [-second, 0.0, 0.0, second],
        lepton,
        antilepton,
    ])
    .unwrap()
}
