//! Solves the differential equations along a path, one weight after another.
//!
//! The path is cut into segments, and on each the integrand is replaced by its Chebyshev interpolant. The first sheet
//! of a pure integral is singular only where an invariant or a root vanishes: the poles of all other letters cancel
//! in the integrand. So a segment is halved until the dlogs of those nine are resolved, and other letters may vanish
//! on it.
//!
//! The exception is s134 s234 − s56 s34, which is singular once s56 and s34 alone are positive. Its zero is never inside
//! a physical region, and the arc to the base point keeps clear of it, as the tests' relations among the values show.

use std::array;

use dashu_base::Gcd;
use dashu_int::UBig;

use super::alphabet::Alphabet;
use super::basis::integrals;
use super::constants::{cos, pi_squared};
use super::equations::Entry;
use super::error::FunctionsError;
use super::fixed::{Complex, Real};
use super::kinematics::{OfInvariants, Root};
use crate::algebra::{Dual, Rational};

/// How often a segment may be halved.
const MAX_DEPTH: usize = 16;

/// A value for each pure integral.
pub(super) type Vector = Vec<Complex>;

/// A vector for each weight from 0 to 4.
pub(super) type Values = [Vector; 5];

/// How a path leaves the straight line between its ends. The line's parameter is t, and the path's own is u.
#[derive(Clone, Copy)]
pub(super) enum Shape {
    /// t = 1 − (1 − u)², which makes a root that vanishes at the end analytic in u.
    Approach,
    /// t = u + i h u (1 − u). With h > 0, an invariant that grows through zero does so with +i0.
    Arch(i64),
}

/// A path in the space of the six invariants.
#[derive(Clone, Copy)]
pub(super) struct Path {
    pub from: [Real; 6],
    pub to: [Real; 6],
    pub shape: Shape,
}

impl Path {
    /// The invariants and their derivatives at a value of u from 0 to 1.
    pub fn at(&self, u: Real) -> [Dual<Complex>; 6] {
        let rest = Real::ONE - u;
        let (t, speed) = match self.shape {
            Shape::Approach => ((Real::ONE - rest * rest).into(), rest.times(2).into()),
            Shape::Arch(h) => (
                Complex {
                    re: u,
                    im: (u * rest).times(h),
                },
                Complex {
                    re: Real::ONE,
                    im: (rest - u).times(h),
                },
            ),
        };
        array::from_fn(|k| {
            let step = self.to[k] - self.from[k];
            Dual {
                value: Complex::from(self.from[k]) + t.scaled(step),
                slope: speed.scaled(step),
            }
        })
    }
}

/// The value of each [`Root`] that has a positive real part, or else a positive imaginary part.
pub(super) fn principal_roots(invariants: &[Complex; 6]) -> [Complex; 4] {
    let [a, b, c] = Root::ALL.map(|root| root.radicand().at(invariants).sqrt());
    [Complex::ONE, a, b, c]
}

/// The letters of one equation. With each, its columns and their coefficients times a common denominator.
type Row = Vec<(usize, Vec<(usize, i64)>)>;

/// The equations and a quadrature rule, ready for use on any path.
pub(super) struct Solver {
    rows: Vec<Row>,
    denominator: Real,
    /// Chebyshev points of the first kind, ascending in (0, 1).
    nodes: Vec<Real>,
    /// The weights of the integral from 0 to each node, and last to 1.
    weights: Vec<Vec<Real>>,
    /// The weights that give the last two Chebyshev coefficients.
    tail: Vec<Vec<Real>>,
    tolerance: Real,
}

impl Solver {
    /// A solver whose error on a segment is about 2 to the power −`bits`.
    pub fn new(entries: &[Entry], bits: usize) -> Self {
        let common = entries.iter().fold(UBig::ONE, |common, entry| {
            let denominator = entry.coefficient.denominator();
            &common * denominator / (&common).gcd(denominator)
        });
        let common = Rational::from(common);
        let mut rows = vec![Row::new(); integrals().len()];
        for entry in entries {
            let row = &mut rows[entry.row];
            let term = (
                entry.column,
                Real::from(&(&entry.coefficient * &common)).round(),
            );
            match row.iter_mut().find(|(letter, _)| *letter == entry.letter) {
                Some((_, terms)) => terms.push(term),
                None => row.push((entry.letter, vec![term])),
            }
        }

        let (count, pi) = (3 * bits as i64 / 8, pi_squared().sqrt());
        let points =
            Vec::from_iter((0..count).map(|j| -cos(pi * Real::ratio(2 * j + 1, 2 * count))));
        let at_nodes = Vec::from_iter(points.iter().map(|&x| chebyshev(x, count + 1)));
        let coefficient = |k: usize| {
            let norm = Real::ratio(if k == 0 { 1 } else { 2 }, count);
            Vec::from_iter(at_nodes.iter().map(|values| values[k] * norm))
        };
        let coefficients = Vec::from_iter((0..points.len()).map(coefficient));
        let start = antiderivatives(-Real::ONE, count);
        let weights_to = |&x: &Real| {
            let mut weights = vec![Real::ZERO; points.len()];
            for ((end, &start), row) in antiderivatives(x, count)
                .into_iter()
                .zip(&start)
                .zip(&coefficients)
            {
                let integral = (end - start) / Real::int(2);
                weights
                    .iter_mut()
                    .zip(row)
                    .for_each(|(weight, &c)| *weight = *weight + integral * c);
            }
            weights
        };
        Self {
            rows,
            denominator: Real::from(&common),
            nodes: points
                .iter()
                .map(|&x| (x + Real::ONE) / Real::int(2))
                .collect(),
            weights: points.iter().chain([&Real::ONE]).map(weights_to).collect(),
            tail: coefficients[points.len() - 2..].to_vec(),
            tolerance: Real::unit_in_place(bits),
        }
    }

    /// Appends the start and length of each segment that an interval needs.
    fn divide(
        &self,
        path: &Path,
        start: Real,
        depth: usize,
        segments: &mut Vec<(Real, Real)>,
    ) -> Option<()> {
        let length = Real::unit_in_place(depth);
        // The factor 1 − u removes the pole of a root that vanishes at the end.
        let probe = |&node: &Real| {
            let u = start + length * node;
            let invariants = path.at(u);
            let radicands = Root::ALL.map(|root| root.radicand().at(&invariants));
            let dlogs = invariants.into_iter().chain(radicands).map(Dual::dlog);
            Vec::from_iter(dlogs.map(|dlog| dlog.scaled(length * (Real::ONE - u))))
        };
        let probes = Vec::from_iter(self.nodes.iter().map(probe));
        let mut tail = self
            .tail
            .iter()
            .flat_map(|weights| combine(weights, &probes));
        if tail.all(|coefficient| coefficient.is_within(self.tolerance)) {
            segments.push((start, length));
            return Some(());
        }
        (depth < MAX_DEPTH).then_some(())?;
        self.divide(path, start, depth + 1, segments)?;
        self.divide(
            path,
            start + Real::unit_in_place(depth + 1),
            depth + 1,
            segments,
        )
    }

    /// Samples the letters along a path. The roots start from their principal values.
    pub fn lay(&self, path: &Path) -> Result<Track<'_>, FunctionsError> {
        let mut intervals = Vec::new();
        self.divide(path, Real::ZERO, 0, &mut intervals)
            .ok_or(FunctionsError::SingularPath)?;
        let mut roots = principal_roots(&path.from.map(Complex::from));
        let mut forms = Vec::new();
        for (start, length) in intervals {
            let scale = length / self.denominator;
            for &node in &self.nodes {
                let invariants = path.at(start + length * node);
                let next = principal_roots(&invariants.map(|s| s.value));
                roots = array::from_fn(|r| next[r].aligned_with(roots[r]));
                forms.push(
                    Alphabet::planar()
                        .dlogs(&invariants, &roots)
                        .into_iter()
                        .map(|dlog| dlog.scaled(scale))
                        .collect(),
                );
            }
        }
        let values = vec![vec![Complex::ZERO; self.rows.len()]; forms.len()];
        Ok(Track {
            solver: self,
            forms,
            values,
            last_roots: roots,
        })
    }

    /// The integrals at the end of a path from those at its start. The roots are principal at both ends.
    pub fn transport(&self, path: &Path, start: &Values) -> Result<Values, FunctionsError> {
        let mut track = self.lay(path)?;
        let principal = principal_roots(&path.to.map(Complex::from));
        let kept: [bool; 4] =
            array::from_fn(|r| principal[r].aligned_with(track.last_roots[r]) == principal[r]);
        let mut end = start.clone();
        for weight in 1..5 {
            let change = track.raise(&start[weight - 1], weight < 4);
            for ((value, change), integral) in end[weight].iter_mut().zip(change).zip(integrals()) {
                *value = (*value + change).times(if kept[integral.root() as usize] {
                    1
                } else {
                    -1
                });
            }
        }
        Ok(end)
    }

    fn integrand(&self, forms: &[Complex], values: &[Complex]) -> Vector {
        let of_letter = |(letter, terms): &(usize, Vec<(usize, i64)>)| {
            let sum = terms.iter().fold(Complex::ZERO, |sum, &(column, c)| {
                sum + values[column].times(c)
            });
            sum * forms[*letter]
        };
        let of_row = |row: &Row| {
            row.iter()
                .map(of_letter)
                .fold(Complex::ZERO, |sum, term| sum + term)
        };
        self.rows.iter().map(of_row).collect()
    }
}

/// One weight of the solution along a path. It starts at weight 0.
pub(super) struct Track<'a> {
    solver: &'a Solver,
    /// Each letter's dlog, node by node.
    forms: Vec<Vec<Complex>>,
    /// The change of the integrals since the path's start, node by node.
    values: Vec<Vector>,
    last_roots: [Complex; 4],
}

impl Track<'_> {
    /// Given this weight's values at the start, returns the next weight's change over the path.
    ///
    /// The track moves on to that weight if `advance` is set, which is most of the cost.
    pub fn raise(&mut self, start: &[Complex], advance: bool) -> Vector {
        let (solver, count) = (self.solver, self.solver.nodes.len());
        let mut so_far = vec![Complex::ZERO; start.len()];
        for (forms, values) in self.forms.chunks(count).zip(self.values.chunks_mut(count)) {
            let integrand =
                |(forms, change): (&Vec<_>, &Vector)| solver.integrand(forms, &sum(start, change));
            let integrands = Vec::from_iter(forms.iter().zip(&*values).map(integrand));
            if advance {
                for (value, weights) in values.iter_mut().zip(&solver.weights) {
                    *value = sum(&so_far, &combine(weights, &integrands));
                }
            }
            so_far = sum(&so_far, &combine(&solver.weights[count], &integrands));
        }
        so_far
    }
}

fn sum(a: &[Complex], b: &[Complex]) -> Vector {
    a.iter().zip(b).map(|(&a, &b)| a + b).collect()
}

/// A linear combination of vectors.
fn combine(weights: &[Real], vectors: &[Vector]) -> Vector {
    let mut total = vec![Complex::ZERO; vectors[0].len()];
    for (&weight, vector) in weights.iter().zip(vectors) {
        total
            .iter_mut()
            .zip(vector)
            .for_each(|(sum, value)| *sum += value.scaled(weight));
    }
    total
}

/// The first `count` Chebyshev polynomials.
fn chebyshev(x: Real, count: i64) -> Vec<Real> {
    let pairs = std::iter::successors(Some((Real::ONE, x)), |&(a, b)| {
        Some((b, (x * b).times(2) - a))
    });
    pairs.map(|(value, _)| value).take(count as usize).collect()
}

/// An antiderivative of each of the first `count` Chebyshev polynomials.
fn antiderivatives(x: Real, count: i64) -> Vec<Real> {
    let values = chebyshev(x, count + 1);
    let part = |k: i64| values[k as usize] / Real::int(2 * k);
    let antiderivative = |k| match k {
        0 => x,
        1 => part(2),
        _ => part(k + 1) - part(k - 1),
    };
    (0..count).map(antiderivative).collect()
}
