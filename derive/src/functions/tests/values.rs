//! The committed boundary values, against published numbers, other paths, and the expansions.

use std::array;

use super::{BOUNDARY, all_expansions, stored};
use crate::algebra::Number;
use crate::functions::Symbol;
use crate::functions::basis::integrals;
use crate::functions::boundary::{BASE_POINTS, ORIGIN};
use crate::functions::committed::read;
use crate::functions::constants::{dilog_of_complement, log, pi_squared, zeta3};
use crate::functions::fixed::{Complex, Real};
use crate::functions::kinematics::{OfInvariants, in_invariants};
use crate::functions::relations::DILOGS;
use crate::functions::stored::definitions;
use crate::functions::transport::{Path, Shape, Solver, Values};

/// 25 digits, in binary places.
const PUBLISHED_PLACES: usize = 84;

/// The tables under a name, each by integral, weight, and real and imaginary part.
fn read_values<const N: usize>(name: &str) -> [Values; N] {
    let numbers = read(BOUNDARY).rationals(name).unwrap();
    let pairs = numbers.as_chunks().0.iter();
    let numbers = Vec::from_iter(pairs.map(|[re, im]| Complex {
        re: re.into(),
        im: im.into(),
    }));
    let (rows, _) = numbers.as_chunks::<5>();
    assert_eq!(rows.len(), N * integrals().len());
    array::from_fn(|table| {
        let rows = &rows[table * integrals().len()..][..integrals().len()];
        array::from_fn(|weight| rows.iter().map(|row| row[weight]).collect())
    })
}

fn base_values() -> [Values; BASE_POINTS.len()] {
    read_values("baseValues")
}

fn origin_values() -> Values {
    let [values] = read_values("euclideanValues");
    values
}

fn carry(start: &Values, from: [i64; 6], to: [Real; 6], arch: i64) -> Values {
    let path = Path {
        from: from.map(Real::int),
        to,
        shape: Shape::Arch(arch),
    };
    Solver::new(&stored::equations(), 96)
        .transport(&path, start)
        .unwrap()
}

/// Each row of the table has its source, our integral, their ratio, and then `re` or `re,im` for its last weights.
fn compare(table: &str, values: &Values) -> usize {
    let rows = table.lines().filter(|line| !line.starts_with('#'));
    let check = |line: &&str| {
        let fields = Vec::from_iter(line.split('\t'));
        let i = integrals()
            .iter()
            .position(|integral| integral.name() == fields[1])
            .unwrap();
        let ratio = Complex::ONE.rational(&fields[2].parse().unwrap());
        assert!(fields.len() > 3);
        for (weight, text) in (0..5).rev().zip(fields[3..].iter().rev()) {
            let (re, im) = text.split_once(',').unwrap_or((text, "0"));
            let published = Complex {
                re: Real::from_decimal(re),
                im: Real::from_decimal(im),
            };
            let ours = values[weight][i] * ratio;
            assert!(
                (ours - published).is_within(Real::unit_in_place(PUBLISHED_PLACES)),
                "weight {weight} of {} is {},{}, not {text}",
                fields[0],
                ours.re.to_decimal(28),
                ours.im.to_decimal(28),
            );
        }
    };
    rows.inspect(check).count()
}

#[test]
fn masters_match_the_published_polylogarithms() {
    let point = [-189, -13, -224, -44, -1, -208].map(|s| Real::ratio(s, 32));
    assert!(
        compare(
            include_str!("euclidean.tsv"),
            &carry(&origin_values(), ORIGIN, point, 2)
        ) > 200
    );
}

#[test]
fn masters_match_the_published_physical_point() {
    let point = [274, -440, 964, -377, 26, 498].map(|s| Real::ratio(s, 100));
    let values = carry(&origin_values(), ORIGIN, point, 2);
    assert!(
        compare(
            include_str!("../../../../pentagon/tests/pentagon/published.tsv"),
            &values
        ) > 30
    );
}

/// The base values came from the origin directly. Here they are reached by way of another Euclidean point.
#[test]
fn two_paths_give_the_same_values() {
    let detour = [-5, -2, -7, -3, -4, -9];
    let halfway = carry(&origin_values(), ORIGIN, detour.map(Real::int), -2);
    for (base, stored) in BASE_POINTS.into_iter().zip(base_values()) {
        let arrived = carry(&halfway, detour, base.map(Real::int), 3);
        for (a, b) in arrived.iter().flatten().zip(stored.iter().flatten()) {
            assert!((*a - *b).is_within(Real::unit_in_place(PUBLISHED_PLACES)));
        }
    }
}

/// The logarithms and dilogarithms come from their series here, so this tests all 70 digits in every region.
#[test]
fn expansions_hold_in_every_region() {
    let points = BASE_POINTS
        .into_iter()
        .zip(base_values())
        .chain([(ORIGIN, origin_values())]);
    for (point, values) in points {
        let point = point.map(Real::int);
        let log_of = |s: Real| Complex {
            re: log(s.abs()),
            im: if s.is_negative() {
                Real::ZERO
            } else {
                -pi_squared().sqrt()
            },
        };
        let logs = point.map(log_of);
        let dilogs = DILOGS.map(|ratio| {
            let value = |product| in_invariants(product).at(&point);
            let r = value(ratio[0]) / value(ratio[1]);
            // Each factor has its own phase, so r can go right round zero.
            let [top, bottom] = ratio.map(|product| {
                let logs = product.split(' ').map(|factor| log_of(value(factor)));
                logs.fold(Complex::ZERO, |sum, log| sum + log)
            });
            if top.im == bottom.im {
                return dilog_of_complement(r).into();
            }
            let reflected = pi_squared() / Real::int(6) - dilog_of_complement(Real::ONE - r);
            Complex::from(reflected) - (top - bottom).scaled(log(Real::ONE - r))
        });
        let constants = [pi_squared(), zeta3()].map(Complex::from);
        let value = |symbol| match symbol {
            Symbol::PiSquared => constants[0],
            Symbol::Zeta3 => constants[1],
            Symbol::Function { weight: 1, index } => logs[usize::from(index) - 1],
            Symbol::Function {
                weight: 2,
                index: 8,
            } => values[2][6],
            Symbol::Function { weight: 2, index } => dilogs[usize::from(index) - 1],
            _ => values[symbol.weight()][definitions()[&symbol]],
        };
        for (i, expansion) in all_expansions().enumerate() {
            for (polynomial, vector) in expansion.iter().zip(&values) {
                let sum = polynomial.evaluate(|c| Complex::ONE.rational(c), value);
                assert!(
                    (sum - vector[i]).is_within(Real::unit_in_place(233)),
                    "{}",
                    integrals()[i].name()
                );
            }
        }
    }
}
