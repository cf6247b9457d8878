//! Invariants, square roots and loop-momentum products, as polynomials in dual coordinates.

use std::fmt;
use std::sync::LazyLock;

use waj_codegen::polynomial::{Indeterminate, Polynomial};
use waj_numerics::prime::Fp;

use super::formula::formula;
use crate::algebra::{Number, Rational};
use crate::family::{RUNG, invariant_between};

/// The six invariants' names.
pub(crate) const INVARIANTS: [&str; 6] = ["s56", "s134", "s23", "s34", "s14", "s234"];

/// A square root of a polynomial in the invariants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Root {
    /// No root.
    One,
    /// tr₅, whose square is det(2 pᵢ·pⱼ).
    Tr5,
    /// The root of the Källén function of s56, s23 and s14.
    Triangle,
    /// The root of (s134 + s234)² − 4 s56 s34.
    Crossed,
}

impl Root {
    /// The three true roots.
    pub const ALL: [Self; 3] = [Self::Tr5, Self::Triangle, Self::Crossed];

    /// The root's name in expression files.
    pub fn name(self) -> &'static str {
        ["1", "tr5", "sqrtD3", "sqrtD3x"][self as usize]
    }

    /// The root's square at the given invariants.
    pub fn square(self, invariants: &[Fp; 6]) -> Fp {
        self.radicand().at(invariants)
    }

    pub(super) fn radicand(self) -> &'static Expression {
        static RADICANDS: LazyLock<[Expression; 4]> = LazyLock::new(|| {
            [
                Expression::constant(1),
                determinant(&gram_matrix()),
                in_invariants("(s56 - s23 - s14)^2 - 4 s23 s14"),
                in_invariants("(s134 + s234)^2 - 4 s56 s34"),
            ]
        });
        &RADICANDS[self as usize]
    }
}

/// What an integrand is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Variable {
    Eps,
    Invariant(usize),
    OverInvariant(usize),
    /// 1/tr₅².
    OverGram,
    Root(Root),
    /// The Minkowski product of the extra-dimensional parts of two loop momenta, 0 for la and 1 for lb.
    Mu(usize, usize),
    /// The square of a line's momentum.
    Line(usize),
    OverLine(usize),
}

impl Indeterminate for Variable {
    fn write_power(self, power: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Eps => f.write_str("eps"),
            Self::Invariant(k) | Self::OverInvariant(k) => f.write_str(INVARIANTS[k]),
            Self::OverGram => f.write_str("(tr5^2)"),
            Self::Root(root) => f.write_str(root.name()),
            Self::Mu(a, b) => write!(f, "mu[{},{}]", a + 1, b + 1),
            Self::Line(i) | Self::OverLine(i) => write!(f, "d[{}]", i + 1),
        }?;
        match self {
            Self::OverInvariant(_) | Self::OverGram | Self::OverLine(_) => write!(f, "^(-{power})"),
            _ if power > 1 => write!(f, "^{power}"),
            _ => Ok(()),
        }
    }
}

pub(crate) type Expression = Polynomial<Variable>;

/// Reads a polynomial in the six invariants.
pub(crate) fn in_invariants(text: &str) -> Expression {
    formula(text, &|name, power| {
        let k = INVARIANTS.iter().position(|&known| known == name)?;
        Some(Expression::from(Variable::Invariant(k)).pow(power.try_into().ok()?))
    })
}

/// A polynomial in the invariants alone.
pub(crate) trait OfInvariants {
    fn at<T: Number>(&self, invariants: &[T; 6]) -> T;
}

impl OfInvariants for Expression {
    fn at<T: Number>(&self, invariants: &[T; 6]) -> T {
        self.evaluate(
            |number| invariants[0].rational(number),
            |variable| match variable {
                Variable::Invariant(k) => invariants[k],
                other => unreachable!("{other:?} is not an invariant"),
            },
        )
    }
}

/// The reflection of the dual pentagon that keeps the W leg in place.
pub(super) fn mirror(point: usize) -> usize {
    (6 - point) % 5
}

/// (xᵢ − xⱼ)².
pub(super) fn distance(i: usize, j: usize) -> Expression {
    invariant_between(i, j).map_or_else(Expression::default, |k| Variable::Invariant(k).into())
}

/// 2 xᵢ·xⱼ for i and j from 1 to 4.
fn gram_matrix() -> Vec<Vec<Expression>> {
    let entry = |i, j| distance(0, i) + distance(0, j) - distance(i, j);
    (1..5)
        .map(|i| (1..5).map(|j| entry(i, j)).collect())
        .collect()
}

/// [`Variable::Mu`] in terms of propagators: a ratio of two Gram determinants.
pub(super) fn mu(a: usize, b: usize) -> Expression {
    let line = |i| Expression::from(Variable::Line(i));
    let with_point = |l: usize, i: usize| line(5 * l + i) - line(5 * l) - distance(0, i);
    let separation = if a == b {
        Expression::default()
    } else {
        line(RUNG)
    };
    let mut matrix = gram_matrix();
    for (row, i) in matrix.iter_mut().zip(1..) {
        row.push(with_point(a, i));
    }
    let corner = line(5 * a) + line(5 * b) - separation;
    matrix.push((1..5).map(|i| with_point(b, i)).chain([corner]).collect());
    let half = Rational::ONE / Rational::from(2);
    determinant(&matrix).scaled(&half) * Variable::OverGram.into()
}

/// Expands along the last column.
fn determinant(rows: &[Vec<Expression>]) -> Expression {
    let Some(last) = rows.len().checked_sub(1) else {
        return Expression::constant(1);
    };
    let cofactor = |i: usize| {
        let minor = determinant(&[&rows[..i], &rows[i + 1..]].concat());
        if (last - i).is_multiple_of(2) {
            minor
        } else {
            -minor
        }
    };
    (0..=last).map(|i| &rows[i][last] * &cofactor(i)).sum()
}
