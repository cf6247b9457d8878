//! Gauss-Legendre rules, with the matrix that integrates up to each node.
//!
//! A Gauss rule of m nodes has the order 2m, but the integrals up to its nodes have only the order
//! m. So the integrand of weight three is taken at m more nodes, which lie between the others and beyond them.
//! The middle gap has none, so that the rule is symmetric.

use std::f64::consts::PI;
use std::sync::OnceLock;

use waj_numerics::{MAX_LANES, ProductSum, Scalar, vectorized};

/// The number of highest Chebyshev coefficients that the error estimate looks at.
pub(crate) const TAIL_ROWS: usize = 3;
/// No entry of a rule's columns is larger.
pub(crate) const LARGEST_ENTRY: f64 = 1.01;
/// The most nodes that a rule can have.
pub(crate) const MOST_NODES: usize = 128;
/// Newton's steps that take the guess of a Gauss node to the precision of quad-double.
const NEWTON_STEPS: usize = 7;

/// A rule on [−1, 1].
pub(crate) struct Rule<S> {
    /// The Gauss nodes, and then as many more. Each negative node is followed by its mirror image.
    pub(crate) nodes: Vec<S>,
    /// The Gauss weights, and then the distances between Gauss nodes at the others.
    pub(crate) weights: Vec<S>,
    /// For each pair of nodes, what its two values times their weight add to. Even rows take their sum, and odd rows the
    /// second less the first.
    ///
    /// A pair of Gauss nodes ±t has the rows A and B. The integrals from −1 to −t and to t are half the whole integral plus
    /// A + B and B − A. Then come the whole integral, and a quarter of the highest Chebyshev coefficients. Zeros fill the lanes.
    pub(crate) columns: Vec<Vec<S>>,
}

/// The rules of one type, each made when it is first needed.
pub(crate) struct Rules<S> {
    rules: [OnceLock<Rule<S>>; MOST_NODES / MAX_LANES],
    make: fn(usize) -> Rule<S>,
}

impl<S: Scalar> Rules<S> {
    /// They are worked out in the wider type `W`.
    pub(crate) const fn new<W: Scalar>() -> Self {
        Self {
            rules: [const { OnceLock::new() }; MOST_NODES / MAX_LANES],
            make: Rule::new::<W>,
        }
    }

    /// The number of `nodes` is a multiple of `MAX_LANES`.
    pub(crate) fn get(&self, nodes: usize) -> &Rule<S> {
        self.rules[nodes / MAX_LANES - 1].get_or_init(|| (self.make)(nodes))
    }
}

/// Pₘ₋₁(x) and Pₘ(x).
fn legendre<W: Scalar>(m: usize, x: W) -> (W, W) {
    (1..m).fold((W::ONE, x), |(lower, p), k| {
        let (odd, order) = (W::from_f64((2 * k + 1) as f64), W::from_f64(k as f64));
        (p, (odd * x * p - order * lower) / (order + W::ONE))
    })
}

/// About the place of a Gauss node, whose `index` need not be whole, and the distance between nodes there.
fn guess(m: usize, index: f64) -> (f64, f64) {
    let step = PI / (m as f64 + 0.5);
    let (sin, cos) = (step * (index + 0.75)).sin_cos();
    (-cos, step * sin)
}

/// A root of Pₘ by Newton's method, and its weight.
fn gauss_node<W: Scalar>(m: usize, index: usize) -> (W, W) {
    let (mut x, mut slope) = (W::from_f64(guess(m, index as f64).0), W::ONE);
    for _ in 0..NEWTON_STEPS {
        let (lower, p) = legendre(m, x);
        slope = W::from_f64(m as f64) * (lower - x * p) / (W::ONE - x.square());
        x -= p / slope;
    }
    let weight = W::from_f64(2.0) / ((W::ONE - x.square()) * slope.square());
    (x, weight)
}

/// T₀(x) to Tₙ(x).
fn chebyshev<W: Scalar>(n: usize, x: W) -> Vec<W> {
    let mut t = vec![W::ONE, x];
    for k in 1..n {
        t.push((x + x).mul_sub(t[k], t[k - 1]));
    }
    t
}

#[inline(never)]
fn dot<W: Scalar>(a: &[W], b: &[W]) -> W {
    vectorized!(W, {
        let mut sum = ProductSum::ZERO;
        for (&a, &b) in a.iter().zip(b) {
            sum.add(a, b);
        }
        sum.total()
    })
}

fn every_other<W: Scalar>(series: &[W]) -> Vec<W> {
    series.iter().copied().step_by(2).collect()
}

/// The order in which each node is farthest from those before it, so that no partial product of
/// their factors is large.
fn leja_order<W: Scalar>(nodes: &[W]) -> Vec<usize> {
    let mut products = vec![1f64; nodes.len()];
    let next = |_| {
        let farthest = (0..nodes.len()).max_by(|&i, &j| products[i].total_cmp(&products[j]));
        let farthest = farthest.unwrap_or_default();
        for (product, node) in products.iter_mut().zip(nodes) {
            *product *= (node.to_f64() - nodes[farthest].to_f64()).abs();
        }
        farthest
    };
    (0..nodes.len()).map(next).collect()
}

/// The Chebyshev series of the product of 2 (x − node) over all `nodes`.
fn nodal_polynomial<W: Scalar>(nodes: &[W]) -> Vec<W> {
    leja_order(nodes)
        .into_iter()
        .fold(vec![W::ONE], |series, index| {
            let mut product = vec![W::ZERO; series.len() + 1];
            for (k, &c) in series.iter().enumerate() {
                product[k + 1] += c;
                product[k.abs_diff(1)] += c;
                product[k] -= (c + c) * nodes[index];
            }
            product
        })
}

/// A Chebyshev series over 2 (x − `root`).
fn deflated<W: Scalar>(series: &[W], root: W) -> Vec<W> {
    let n = series.len() - 1;
    let mut quotient = vec![W::ZERO; n + 2];
    for k in (1..=n).rev() {
        quotient[k - 1] = (root + root).mul_add(quotient[k], series[k] - quotient[k + 1]);
    }
    quotient[0] *= W::from_f64(0.5);
    quotient.truncate(n);
    quotient
}

/// The integrals of T₀ to Tₙ₋₁ from −1 to `x`.
fn chebyshev_integrals<W: Scalar>(n: usize, x: W) -> Vec<W> {
    let (upper, lower) = (chebyshev(n, x), chebyshev(n, -W::ONE));
    let part = |k: usize| (upper[k] - lower[k]) / W::from_f64(2.0 * k as f64);
    let higher = (2..n).map(|k| part(k + 1) - part(k - 1));
    [x + W::ONE, part(2)].into_iter().chain(higher).collect()
}

impl<S: Scalar> Rule<S> {
    /// The rule with `n` nodes in all, worked out in the wider type `W`.
    fn new<W: Scalar>(n: usize) -> Self {
        let m = n / 2;
        let between = (0..m / 2).map(|index| guess(m, index as f64 - 0.5));
        let between = between.map(|(x, step)| (W::from_f64(x), W::from_f64(step)));
        let gauss = (0..m / 2).map(|index| gauss_node::<W>(m, index));
        let mirrored = |(x, weight): (W, W)| [(x, weight), (-x, weight)];
        let (nodes, weights): (Vec<W>, Vec<W>) = gauss.chain(between).flat_map(mirrored).unzip();
        let limits = nodes[..m].iter().step_by(2);
        let integrals: Vec<_> = limits.map(|&x| chebyshev_integrals(n, x)).collect();
        let (whole, nodal) = (chebyshev_integrals(n, W::ONE), nodal_polynomial(&nodes));
        let narrow = |x: W| S::from_limbs(x.to_limbs());
        let columns = nodes.iter().zip(&weights).skip(1).step_by(2);
        let columns = columns.map(|(&node, &weight)| {
            // The cardinal polynomial of the mirror image has the same even part, and the opposite odd part.
            let cardinal = deflated(&nodal, node);
            let factor = (dot(&cardinal, &chebyshev(n, node)) * weight).recip();
            let part = |row: &[W], parity: usize| {
                dot(
                    &every_other(&row[parity..]),
                    &every_other(&cardinal[parity..]),
                )
            };
            let (whole, quarter) = (part(&whole, 0), W::from_f64(0.25));
            let half = whole * W::from_f64(0.5);
            let rows = integrals.iter();
            let rows = rows.flat_map(|row| [part(row, 0) - half, part(row, 1)]);
            let tail = cardinal.iter().rev().take(TAIL_ROWS).map(|&c| c * quarter);
            let entries = rows.chain([whole]).chain(tail);
            let mut column: Vec<_> = entries.map(|entry| narrow(entry * factor)).collect();
            column.resize(column.len().next_multiple_of(MAX_LANES), S::ZERO);
            column
        });
        Self {
            columns: columns.collect(),
            nodes: nodes.into_iter().map(narrow).collect(),
            weights: weights.into_iter().map(narrow).collect(),
        }
    }

    pub(crate) fn gauss_nodes(&self) -> usize {
        self.nodes.len() / 2
    }
}

#[cfg(test)]
mod tests {
    use waj_numerics::{Field, QuadDouble, Real};

    use super::*;

    #[test]
    fn integrates_the_exponential_to_every_gauss_node() {
        for n in [48, 56, MOST_NODES] {
            let rule = Rule::<QuadDouble>::new::<QuadDouble>(n);
            let mut entries = rule.columns.iter().flatten();
            assert!(entries.all(|entry| entry.to_f64().abs() < LARGEST_ENTRY));
            let sample = |node: usize| rule.nodes[node].exp() * rule.weights[node];
            let row = |row: usize| {
                let sign = QuadDouble::from_f64([1.0, -1.0][row % 2]);
                let folded = |pair| sample(2 * pair + 1) + sign * sample(2 * pair);
                let entries: Vec<_> = rule.columns.iter().map(|column| column[row]).collect();
                dot(&entries, &Vec::from_iter((0..n / 2).map(folded)))
            };
            let exact = |limit: QuadDouble| limit.exp() - QuadDouble::e().recip();
            let half = row(n / 2) * QuadDouble::from_f64(0.5);
            let mut errors = vec![row(n / 2) - exact(QuadDouble::ONE)];
            errors.extend((1..=TAIL_ROWS).map(|tail| row(n / 2 + tail)));
            for node in (0..n / 2).step_by(2) {
                let (a, b) = (row(node), row(node + 1));
                errors.push(half + a + b - exact(rule.nodes[node]));
                errors.push(half + b - a - exact(rule.nodes[node + 1]));
            }
            for error in errors {
                assert!(error.abs().to_f64() < 1e-61, "{n}: {error:e}");
            }
        }
    }
}
