//! The canonical differential equations, fitted to the reduction.
//!
//! A change of the invariants turns an integral into a sum of others ([`Motion`]).
//! Reducing the result onto the pure basis gives the matrix of d M = ε A M at one point, in one
//! direction, modulo a prime. The ansatz A = Σ Aₖ dlog Wₖ is then solved for the constants Aₖ. There are more
//! samples than letters and each has its own ε, so the fit fails unless the equation is ε-factorised and in dlog form.

use waj_numerics::prime::Prime;

use super::alphabet::{Alphabet, Sample};
use super::basis::{PureIntegral, integrals, offset, pure_basis};
use super::error::FunctionsError;
use super::kinematics::OfInvariants;
use crate::algebra::{Dual, Matrix, Random, Rational, small_rational};
use crate::family::{Combination, Family, Loops, Motion, Point};
use crate::ibp::{Problem, Reduction};

/// The number of points in the fit. Each gives six samples.
const POINTS: usize = 16;

/// One term of d M[row] = ε Σ coefficient × dlog W[letter] × M[column].
///
/// Rows and columns count the one-loop integrals first, then the two-loop ones.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Entry {
    pub row: usize,
    pub column: usize,
    pub letter: usize,
    pub coefficient: Rational,
}

impl Entry {
    /// Those of one row, among entries in ascending order.
    pub fn of_row(entries: &[Self], row: usize) -> &[Self] {
        let start = |row| entries.partition_point(|entry| entry.row < row);
        &entries[start(row)..start(row + 1)]
    }
}

/// The derivative of a pure integral with respect to one invariant, divided by its root.
fn derivative(
    integral: &PureIntegral,
    point: Point,
    direction: usize,
    motion: &Motion,
) -> Combination {
    let invariants = point.along(direction);
    let of_root = integral.root().radicand().at(&invariants).dlog() / point.eps.prime().int(2);
    let coefficients = integral.coefficients_in(&invariants, Dual::constant(point.eps));
    let mut sum = Combination::new();
    for (&term, coefficient) in integral.integrals().iter().zip(coefficients) {
        sum.push((term, coefficient.slope + of_root * coefficient.value));
        motion.add_change(term, coefficient.value, &mut sum);
    }
    sum.retain(|(_, coefficient)| !coefficient.is_zero());
    sum
}

/// The basis at a point, and its derivatives with respect to each invariant in turn.
fn problem(family: &Family, basis: &[PureIntegral], point: Point) -> Problem {
    let derivatives = |direction| {
        let motion = Motion::new(family, &point.along(direction));
        basis
            .iter()
            .map(move |integral| derivative(integral, point, direction, &motion))
    };
    Problem {
        point,
        basis: basis
            .iter()
            .map(|integral| integral.combination(point))
            .collect(),
        rows: (0..6).flat_map(derivatives).collect(),
    }
}

/// The first `size` rows and columns of A, as the reduction gives them, for each sample and each invariant in turn.
pub(super) fn reduced_matrices(
    loops: Loops,
    size: usize,
    samples: &[Sample],
) -> Result<Vec<Matrix>, FunctionsError> {
    let basis = &pure_basis(loops)[..size];
    let problems = Vec::from_iter(
        samples
            .iter()
            .map(|sample| problem(Family::planar(loops), basis, sample.point)),
    );
    let prime = problems[0].point.eps.prime();
    let reduction = Reduction::learn_for(Family::planar(loops), &problems[0])?;
    let mut matrices = Vec::new();
    for (sample, rows) in samples.iter().zip(reduction.reduce(&problems)?) {
        let roots = Vec::from_iter(
            basis
                .iter()
                .map(|integral| sample.roots[integral.root() as usize]),
        );
        let divisors = Vec::from_iter(
            roots
                .iter()
                .map(|&root| prime.one() / (root * sample.point.eps)),
        );
        for rows in rows.chunks(size) {
            let entry = |i: usize, j: usize| rows[i][j] * roots[i] * divisors[j];
            matrices.push(Matrix::from_fn(prime, size, size, entry));
        }
    }
    Ok(matrices)
}

/// The equations of one and two loops, in ascending order.
pub(super) fn fit() -> Result<Vec<Entry>, FunctionsError> {
    let (prime, mut random) = (Prime::nth(0), Random::new("differential equations"));
    let samples = Vec::from_iter((0..POINTS).map(|_| Alphabet::planar().draw(prime, &mut random)));
    let forms = Vec::from_iter(
        samples
            .iter()
            .flat_map(|sample| (0..6).map(|k| sample.dlogs(k))),
    );
    let forms = Matrix::from_rows(prime, forms[0].len(), &forms);
    let (mut entries, mut impure) = (Vec::new(), Vec::new());
    for loops in [Loops::One, Loops::Two] {
        let (size, offset) = (pure_basis(loops).len(), offset(loops));
        let matrices = reduced_matrices(loops, size, &samples)?;
        for i in 0..size {
            let values = Matrix::from_fn(prime, matrices.len(), size, |sample, j| {
                matrices[sample].get(i, j)
            });
            let row = forms
                .solve(&values)
                .and_then(|solution| lift_row(&solution, offset + i, offset));
            match row {
                Some(row) => entries.extend(row),
                None => impure.push(integrals()[offset + i].name()),
            }
        }
    }
    if impure.is_empty() {
        Ok(entries)
    } else {
        Err(FunctionsError::NotCanonical(impure.join(", ")))
    }
}

/// One row's entries, from their images by letter and column.
fn lift_row(solution: &Matrix, row: usize, offset: usize) -> Option<Vec<Entry>> {
    let places =
        (0..solution.columns()).flat_map(|j| (0..solution.rows()).map(move |letter| (j, letter)));
    let entry = |(j, letter)| {
        let coefficient = small_rational(solution.get(letter, j))?;
        Some(Entry {
            row,
            column: offset + j,
            letter,
            coefficient,
        })
    };
    places
        .filter(|&(j, letter)| !solution.get(letter, j).is_zero())
        .map(entry)
        .collect()
}
