//! How the integrals of a family change with the invariants.
//!
//! With G the Gram matrix of the legs, δp = ½ δG G⁻¹ p changes G by δG. It turns each line's square into a sum of
//! such squares.

use std::array::from_fn;

use waj_numerics::prime::Fp;

use super::{Combination, Family, Integral, Linear, Momentum, PROPAGATORS};
use crate::algebra::{Dual, Number};

/// The inverse of the matrix of the sᵢⱼ, with the legs counted from zero.
pub fn inverse_gram<T: Number>(invariants: &[T; 6]) -> [[T; 4]; 4] {
    let (cofactors, determinant) = gram_cofactors(invariants);
    let reciprocal = determinant.int(1) / determinant;
    cofactors.map(|row| row.map(|entry| entry * reciprocal))
}

/// The cofactors of that matrix, and its determinant.
pub fn gram_cofactors<T: Number>(invariants: &[T; 6]) -> ([[T; 4]; 4], T) {
    let s: [[T; 4]; 4] = from_fn(|i| from_fn(|j| Linear::pair(i + 1, j + 1).at(invariants)));
    let cofactor = |i: usize, j: usize| {
        let others = Vec::from_iter((0..4).filter(|&k| k != i && k != j));
        match others[..] {
            [a, b, c] => s[0][0].int(2) * s[a][b] * s[b][c] * s[a][c],
            _ => {
                let [a, b] = [others[0], others[1]];
                s[a][b] * (s[i][j] * s[a][b] - s[i][a] * s[j][b] - s[i][b] * s[j][a])
            }
        }
    };
    let determinant = (1..4).fold(s[0][0], |sum, j| sum + s[0][j] * cofactor(0, j));
    (from_fn(|i| from_fn(|j| cofactor(i, j))), determinant)
}

/// The derivative of each line's square: a multiple of each line's square, and a constant.
pub struct Motion(Vec<([Fp; PROPAGATORS], Fp)>);

impl Motion {
    /// That which goes with the invariants' derivatives.
    pub fn new(family: &Family, invariants: &[Dual<Fp>; 6]) -> Self {
        let (values, slopes) = (invariants.map(|s| s.value), invariants.map(|s| s.slope));
        let (prime, inverse) = (values[0].prime(), inverse_gram(&values));
        let of_line = |&line: &Momentum| {
            let (mut of_lines, mut constant) = ([prime.zero(); PROPAGATORS], prime.zero());
            for (leg, row) in (1..).zip(inverse) {
                let change = |other| line.twice_external(Momentum::of_leg(other)).at(&slopes);
                let terms = (1..).zip(row).map(|(other, entry)| change(other) * entry);
                let rate = terms.fold(prime.zero(), |sum, term| sum + term) * prime.ratio(1, 2);
                let form = family.twice_product(line, Momentum::of_leg(leg));
                for (other, n) in form.terms() {
                    of_lines[other] += rate * prime.int(n.into());
                }
                constant += rate * form.constant.at(&values);
            }
            (of_lines, constant)
        };
        Self(family.lines().iter().map(of_line).collect())
    }

    /// Appends `factor` times the derivative of an integral.
    pub fn add_change(&self, integral: Integral, factor: Fp, sum: &mut Combination) {
        for (line, (of_lines, constant)) in self.0.iter().enumerate() {
            if integral.0[line] == 0 {
                continue;
            }
            let factor = factor * factor.prime().int((-integral.0[line]).into());
            let raised = integral.shifted(line, 1);
            let lowered = (0..)
                .zip(of_lines)
                .map(|(other, c)| (raised.shifted(other, -1), c));
            let terms = lowered
                .chain([(raised, constant)])
                .filter(|(_, c)| !c.is_zero());
            sum.extend(terms.map(|(term, &c)| (term, factor * c)));
        }
    }
}
