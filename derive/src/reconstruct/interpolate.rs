//! Multivariate interpolation of the numerators, with one sample for each unknown and no dense solve.
//!
//! A numerator is a sum of components, each with a fixed power of every angle spinor and a polynomial in the two
//! cross-ratios. The samples sit on a grid: node (a, b) has the a-th set of angle spinors and the b-th set of square
//! spinors, and its k-th sample scales the angle spinors by fixed factors to the power k. The components at a node
//! then follow from a transposed Vandermonde system. A component of orders (m, n) needs only the nodes with a ≤ m and
//! b ≤ n, and at the others it is known and is subtracted. Components that vanish at the first node are dropped.
//! All functions share the grid, so the cost is about that of the largest.

use std::array::from_fn;
use std::collections::BTreeMap;

use rayon::prelude::*;
use waj_numerics::prime::{Fp, Prime, invert_all};

use super::basis::Target;
use super::{Error, Sampler};
use crate::algebra::{Interpolator, Matrix, Poly, Random, dot};
use crate::brackets::{BRACKETS, Component, Monomial, Polynomial, Spinors, Values};

/// The number of samples at each node.
type Counts = BTreeMap<[usize; 2], usize>;

/// The numerator of each target over the first prime.
pub(super) fn numerators(sampler: &Sampler, targets: &[&Target]) -> Result<Vec<Polynomial>, Error> {
    let mut fits: Vec<Fit> = targets.iter().map(|target| Fit::new(target)).collect();
    let orders = fits
        .iter()
        .flat_map(|fit| &fit.unknowns)
        .flat_map(|unknown| unknown.orders());
    let grid = Grid::new(orders.max().unwrap_or(0))?;
    let first = fits.iter().map(|fit| fit.unknowns.len()).max().unwrap_or(0);
    solve_round(
        sampler,
        "support",
        &grid,
        &Counts::from([([0, 0], first)]),
        &mut fits,
    )?;
    let mut counts = Counts::new();
    for fit in &mut fits {
        fit.unknowns.retain(|unknown| !unknown.values.is_zero());
        for (node, count) in fit.counts().into_iter().skip(1) {
            let most = counts.entry(node).or_default();
            *most = count.max(*most);
        }
    }
    solve_round(sampler, "interpolation", &grid, &counts, &mut fits)?;
    Ok(fits.par_iter().map(|fit| fit.polynomial(&grid)).collect())
}

fn solve_round(
    sampler: &Sampler,
    stage: &str,
    grid: &Grid,
    counts: &Counts,
    fits: &mut [Fit],
) -> Result<(), Error> {
    let prime = Prime::nth(0);
    let points: Vec<Spinors> = counts
        .iter()
        .flat_map(|(&node, &count)| grid.points(node).take(count))
        .collect();
    let columns = Target::columns(fits.iter().map(|fit| fit.target));
    let rows = sampler.sample(stage, &points, &columns)?;
    let readers: Vec<_> = fits
        .iter()
        .map(|fit| fit.target.reader(&columns, prime))
        .collect::<Result<_, _>>()?;
    let mut start = 0;
    for (&node, &count) in counts {
        let values: Option<Vec<Values>> = points[start..start + count]
            .par_iter()
            .map(Values::at)
            .collect();
        let values = values.ok_or(Error::Degenerate)?;
        fits.par_iter_mut()
            .zip(&readers)
            .try_for_each(|(fit, read)| {
                let Target { known, powers, .. } = fit.target;
                let rest = |value, at| known.iter().fold(value, |rest, term| rest - term.eval(at));
                let numerators = rows[start..]
                    .iter()
                    .zip(&values)
                    .map(|(row, at)| rest(read(row), at) * at.product(powers, -1));
                fit.solve(grid, node, numerators).ok_or(Error::Degenerate)
            })?;
        start += count;
    }
    Ok(())
}

struct Grid {
    spinors: Vec<Spinors>,
    scales: [Fp; 4],
    /// For the angle and the square brackets, the cross-ratio at each node.
    ratios: [Vec<Fp>; 2],
    /// For each half and each order, the matrix that takes values at the first nodes to coefficients.
    inverses: [Vec<Matrix>; 2],
}

impl Grid {
    fn new(order: usize) -> Result<Self, Error> {
        let (prime, mut random) = (Prime::nth(0), Random::new("scales"));
        let spinors = Spinors::generic(prime, "grid", order + 1);
        let ratio = |b: &[Fp]| Some(b[2] * b[3] * (b[4] * b[5]).inv()?);
        let ratios = |first: usize| {
            spinors
                .iter()
                .map(|point| ratio(&point.brackets()[first..]))
                .collect::<Option<Vec<_>>>()
        };
        let ratios: [Vec<Fp>; 2] = ratios(0).zip(ratios(6)).ok_or(Error::Degenerate)?.into();
        let inverses = |nodes: &[Fp]| {
            let inverse =
                |length| Some(Interpolator::new(prime, &nodes[..length])?.matrix().clone());
            (1..=nodes.len()).map(inverse).collect::<Option<Vec<_>>>()
        };
        let inverses = inverses(&ratios[0])
            .zip(inverses(&ratios[1]))
            .ok_or(Error::Degenerate)?
            .into();
        Ok(Self {
            spinors,
            scales: from_fn(|_| random.element(prime)),
            ratios,
            inverses,
        })
    }

    fn base(&self, [a, b]: [usize; 2]) -> Spinors {
        Spinors {
            lambda: self.spinors[a].lambda,
            lambda_tilde: self.spinors[b].lambda_tilde,
        }
    }

    fn points(&self, node: [usize; 2]) -> impl Iterator<Item = Spinors> {
        let (scales, ones) = (self.scales, [Prime::nth(0).one(); 4]);
        std::iter::successors(Some(self.base(node)), move |point| {
            Some(point.scaled(scales, ones))
        })
    }

    /// The weights of the values at the first nodes in the value at `node`, for a polynomial of degree `order`.
    fn weights(&self, half: usize, order: usize, node: usize) -> Vec<u64> {
        let (inverse, ratio) = (&self.inverses[half][order], self.ratios[half][node]);
        Matrix::from_fn(inverse.prime(), 1, order + 1, |_, k| ratio.pow(k as u64))
            .mul(inverse)
            .residues(0)
            .to_vec()
    }
}

/// A component, and the values of its polynomial in the cross-ratios at the nodes that it needs.
struct Unknown {
    component: Component,
    values: Matrix,
}

impl Unknown {
    fn orders(&self) -> [usize; 2] {
        self.component.halves.map(|half| half.order)
    }

    fn is_open(&self, [a, b]: [usize; 2]) -> bool {
        a < self.values.rows() && b < self.values.columns()
    }

    fn monomial(&self, [a, b]: [usize; 2]) -> Monomial {
        self.component.halves[0]
            .monomial(a)
            .times(self.component.halves[1].monomial(b))
    }

    /// The factor that it gains from one sample of a node to the next.
    fn growth(&self, grid: &Grid) -> Fp {
        let factors = grid
            .scales
            .iter()
            .zip(self.component.counts)
            .map(|(scale, count)| scale.pow(count as u64));
        factors.fold(self.values.prime().one(), |product, factor| {
            product * factor
        })
    }
}

struct Fit<'a> {
    target: &'a Target,
    unknowns: Vec<Unknown>,
}

impl<'a> Fit<'a> {
    fn new(target: &'a Target) -> Self {
        let prime = Prime::nth(0);
        let unknown = |component: Component| {
            let [rows, columns] = component.halves.map(|half| half.order + 1);
            Unknown {
                component,
                values: Matrix::zeros(prime, rows, columns),
            }
        };
        Self {
            target,
            unknowns: target
                .numerator
                .components(target.used)
                .into_iter()
                .map(unknown)
                .collect(),
        }
    }

    fn counts(&self) -> Counts {
        let mut counts = Counts::new();
        for [m, n] in self.unknowns.iter().map(Unknown::orders) {
            (0..=m).for_each(|a| (0..=n).for_each(|b| *counts.entry([a, b]).or_default() += 1));
        }
        counts
    }

    /// Finds the open components at `node` from the numerator's values there. Earlier nodes must be done.
    fn solve(
        &mut self,
        grid: &Grid,
        node: [usize; 2],
        numerators: impl Iterator<Item = Fp>,
    ) -> Option<()> {
        let (open, known): (Vec<_>, Vec<_>) = self
            .unknowns
            .iter_mut()
            .partition(|unknown| unknown.is_open(node));
        let Some(prime) = open.first().map(|unknown| unknown.values.prime()) else {
            return Some(());
        };
        let brackets: [Fp; BRACKETS] = grid.base(node).brackets();
        let mut weights = BTreeMap::new();
        let mut terms: Vec<(Fp, Fp)> = Vec::with_capacity(known.len());
        for unknown in known {
            let orders = unknown.orders();
            let [down, across] = weights
                .entry(orders)
                .or_insert_with(|| [0, 1].map(|k| grid.weights(k, orders[k], node[k])));
            let rows: Vec<u64> = (0..=orders[0])
                .map(|a| dot(prime, unknown.values.residues(a), across))
                .collect();
            let value =
                prime.element(dot(prime, &rows, down)) * unknown.monomial([0, 0]).eval(&brackets);
            terms.push((value, unknown.growth(grid)));
        }
        let subtract = |numerator: Fp| {
            terms.iter_mut().fold(numerator, |rest, (value, growth)| {
                rest - std::mem::replace(value, *value * *growth)
            })
        };
        let moments: Vec<Fp> = numerators.take(open.len()).map(subtract).collect();
        let growths: Vec<Fp> = open.iter().map(|unknown| unknown.growth(grid)).collect();
        let mut scales: Vec<Fp> = open
            .iter()
            .map(|unknown| unknown.monomial([0, 0]).eval(&brackets))
            .collect();
        invert_all(&mut scales)?;
        for ((unknown, value), scale) in open
            .into_iter()
            .zip(vandermonde(&growths, &moments)?)
            .zip(scales)
        {
            unknown.values.set(node[0], node[1], value * scale);
        }
        Some(())
    }

    fn polynomial(&self, grid: &Grid) -> Polynomial {
        Polynomial::new(self.unknowns.iter().flat_map(|unknown| {
            let [m, n] = unknown.orders();
            let coefficients = grid.inverses[0][m]
                .mul(&unknown.values)
                .mul(&grid.inverses[1][n].transpose());
            let places = (0..=m).flat_map(move |a| (0..=n).map(move |b| [a, b]));
            places.map(move |[a, b]| (unknown.monomial([a, b]), coefficients.get(a, b)))
        }))
    }
}

/// The cⱼ with Σ cⱼ nodesⱼᵏ = momentsₖ, or `None` if two nodes are equal.
///
/// With P the product of the (x − nodeⱼ), cⱼ is the polynomial part of P(x) Σ momentsₖ/xᵏ⁺¹, over P′(x), at nodeⱼ.
fn vandermonde(nodes: &[Fp], moments: &[Fp]) -> Option<Vec<Fp>> {
    let prime = nodes.first()?.prime();
    let product = Poly::from_roots(prime, nodes);
    let moments: Vec<u64> = moments.iter().map(|moment| moment.value()).collect();
    let (mut above, mut below) = (
        vec![prime.zero(); nodes.len()],
        vec![prime.zero(); nodes.len()],
    );
    for power in (1..=nodes.len()).rev() {
        let coefficient = prime.element(dot(prime, &product.residues()[power..], &moments));
        let derivative = product.coefficient(power) * prime.element(power as u64);
        for ((above, below), &node) in above.iter_mut().zip(&mut below).zip(nodes) {
            *above = *above * node + coefficient;
            *below = *below * node + derivative;
        }
    }
    invert_all(&mut below)?;
    Some(
        above
            .into_iter()
            .zip(below)
            .map(|(above, below)| above * below)
            .collect(),
    )
}
