//! Brackets and momentum-twistor variables, against invariants and traces of Pauli matrices.

use waj::{Complex, Point};

use crate::support::points;

fn assert_near(found: Complex, expected: Complex) {
    assert!(
        (found - expected).norm() < 1e-9 * expected.norm(),
        "{found} is not {expected}"
    );
}

/// tr₊ for a positive sign and tr₋ for a negative one. Each number lists the legs of one momentum.
fn trace(point: &Point, mut sign: f64, momenta: &[&str]) -> Complex {
    let mut product = [[Complex::ONE, Complex::ZERO], [Complex::ZERO, Complex::ONE]];
    for legs in momenta {
        let sum = |axis: usize| -> f64 {
            let component = |leg: u8| point.momenta()[usize::from(leg - b'1')][axis];
            legs.bytes().map(component).sum()
        };
        let (energy, [x, y, z]) = (sum(0), [1, 2, 3].map(|axis| sign * sum(axis)));
        let matrix = [
            [(energy + z).into(), Complex::new(x, -y)],
            [Complex::new(x, y), (energy - z).into()],
        ];
        product = product.map(|row| [0, 1].map(|k| row[0] * matrix[0][k] + row[1] * matrix[1][k]));
        sign = -sign;
    }
    product[0][0] + product[1][1]
}

#[test]
fn brackets_give_the_invariants_and_tr5() {
    for p in points("one-loop.points.txt") {
        for (i, j) in (1..=6).flat_map(|i| (1..i).map(move |j| (i, j))) {
            assert_near(p.angle(i, j) * p.square(j, i), p.invariant(&[i, j]).into());
        }
        let plus = p.square(1, 2) * p.angle(2, 3) * p.square(3, 4) * p.angle(4, 1);
        assert_near(plus - plus.conj(), p.tr5());
    }
}

#[test]
fn twistor_variables_are_the_papers_traces() {
    for point in points("one-loop.points.txt") {
        let s = |legs: &[usize]| point.invariant(legs);
        let plus = |momenta: &[&str]| trace(&point, 1.0, momenta);
        let minus = |momenta: &[&str]| trace(&point, -1.0, momenta);
        let first_four = ["1", "2", "3", "4"];
        assert_near(plus(&first_four) - minus(&first_four), point.tr5());
        let expected = [
            s(&[1, 2]).into(),
            -plus(&first_four) / s(&[1, 2]) / s(&[3, 4]),
            plus(&["1", "3", "4", "1", "56", "2"]) / s(&[1, 3]) / plus(&["1", "4", "56", "2"]),
            (s(&[2, 3]) / s(&[1, 2])).into(),
            -minus(&["1", "23", "156", "56", "2", "3"])
                / s(&[2, 3])
                / minus(&["1", "56", "2", "3"]),
            (s(&[1, 2, 3]) / s(&[1, 2])).into(),
        ];
        for (found, expected) in point.twistor_variables().unwrap().into_iter().zip(expected) {
            assert_near(found, expected);
        }
    }
}
