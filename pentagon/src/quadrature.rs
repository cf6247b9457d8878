//! Gauss-Legendre rules, with the matrix that integrates up to each node.

use std::f64::consts::PI;

use waj_numerics::Scalar;

/// The number of highest Legendre coefficients that the error estimate looks at.
pub(crate) const TAIL_ROWS: usize = 3;

/// A rule on [−1, 1].
pub(crate) struct Rule<S> {
    /// In increasing order.
    pub(crate) nodes: Vec<S>,
    pub(crate) weights: Vec<S>,
    /// Rows that act on an integrand's values times the weights. They give its integral from −1 to
    /// each node, the whole integral, and what each of its highest Legendre terms adds to these.
    pub(crate) rows: Vec<S>,
}

/// P₀(x) to Pₙ(x).
fn legendre<W: Scalar>(n: usize, x: W) -> Vec<W> {
    let mut p = vec![W::ONE, x];
    for k in 1..n {
        let (odd, order) = (W::from_f64((2 * k + 1) as f64), W::from_f64(k as f64));
        p.push((odd * x * p[k] - order * p[k - 1]) / (order + W::ONE));
    }
    p
}

/// A root of Pₙ by Newton's method, and its weight.
fn node_and_weight<W: Scalar>(n: usize, index: usize) -> (W, W) {
    let mut x = W::from_f64(-(PI * (index as f64 + 0.75) / (n as f64 + 0.5)).cos());
    let mut slope = W::ONE;
    for _ in 0..8 {
        let p = legendre(n, x);
        slope = W::from_f64(n as f64) * (p[n - 1] - x * p[n]) / (W::ONE - x.square());
        x -= p[n] / slope;
    }
    (
        x,
        W::from_f64(2.0) / ((W::ONE - x.square()) * slope.square()),
    )
}

impl<S: Scalar> Rule<S> {
    /// The rule with `n` nodes, worked out in the wider type `W`.
    pub(crate) fn new<W: Scalar>(n: usize) -> Self {
        let (nodes, weights): (Vec<W>, Vec<W>) =
            (0..n).map(|index| node_and_weight::<W>(n, index)).unzip();
        let p: Vec<_> = nodes.iter().map(|&x| legendre(n, x)).collect();
        let half = W::from_f64(0.5);

        // The integral of (2k + 1) Pₖ from −1 is Pₖ₊₁ − Pₖ₋₁, or P₁ + 1 for k = 0.
        let mut rows = Vec::new();
        for upper in &p {
            let integrals: Vec<_> = (0..n)
                .map(|k| upper[k + 1] - if k == 0 { -W::ONE } else { upper[k - 1] })
                .collect();
            let entry = |column: &Vec<W>| {
                integrals
                    .iter()
                    .zip(column)
                    .fold(W::ZERO, |sum, (&a, &b)| a.mul_add(b, sum))
            };
            rows.extend(p.iter().map(|column| half * entry(column)));
        }
        rows.extend(vec![W::ONE; n]);
        for k in n - TAIL_ROWS..n {
            rows.extend(p.iter().map(|column| half * column[k]));
        }
        let narrow = |values: Vec<W>| {
            values
                .into_iter()
                .map(|x| S::from_limbs(x.to_limbs()))
                .collect()
        };
        Self {
            nodes: narrow(nodes),
            weights: narrow(weights),
            rows: narrow(rows),
        }
    }
}

#[cfg(test)]
mod tests {
    use waj_numerics::{Field, QuadDouble, Real};

    use super::*;

    #[test]
    fn integrates_the_exponential_to_every_node() {
        let n = 48;
        let rule = Rule::<QuadDouble>::new::<QuadDouble>(n);
        let samples: Vec<_> = rule
            .nodes
            .iter()
            .zip(&rule.weights)
            .map(|(&x, &w)| x.exp() * w)
            .collect();
        let limits = rule
            .nodes
            .iter()
            .copied()
            .chain([QuadDouble::ONE])
            .chain([-QuadDouble::ONE; TAIL_ROWS]);
        for (row, limit) in rule.rows.chunks(n).zip(limits) {
            let sum = row
                .iter()
                .zip(&samples)
                .fold(QuadDouble::ZERO, |sum, (&a, &b)| sum + a * b);
            assert!((sum - limit.exp() + QuadDouble::e().recip()).abs().to_f64() < 1e-61);
        }
    }
}
