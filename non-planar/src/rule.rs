//! Gauss–Legendre rules on the unit interval, with the matrix that integrates up to each node.

use std::f64::consts::PI;
use std::sync::OnceLock;

use waj_numerics::{MAX_LANES, ProductSum, Scalar};

/// The most nodes that a rule can have.
pub const MOST_NODES: usize = 128;

/// Newton's steps that take the guess of a node to the precision of quad-double.
const NEWTON_STEPS: usize = 7;

pub struct Rule<S> {
    /// Ascending.
    pub nodes: Vec<S>,
    pub weights: Vec<S>,
    /// For each node in turn, its weight in the integral from zero to each node.
    pub partial: Vec<S>,
    /// The weights of the last two Legendre coefficients.
    pub tails: [Vec<S>; 2],
}

/// The rules of one type, each made when it is first needed.
pub struct Rules<S> {
    rules: [OnceLock<Rule<S>>; MOST_NODES / MAX_LANES],
    make: fn(usize) -> Rule<S>,
}

impl<S: Scalar> Rules<S> {
    /// They are worked out in the wider type `W`.
    pub const fn new<W: Scalar>() -> Self {
        Self {
            rules: [const { OnceLock::new() }; MOST_NODES / MAX_LANES],
            make: Rule::new::<W>,
        }
    }

    /// The number of `nodes` is a multiple of `MAX_LANES`.
    pub fn get(&self, nodes: usize) -> &Rule<S> {
        self.rules[nodes / MAX_LANES - 1].get_or_init(|| (self.make)(nodes))
    }
}

/// The Legendre polynomials through some degree.
fn legendre<W: Scalar>(x: W, degree: usize) -> Vec<W> {
    let (mut values, number) = (vec![W::ONE, x], |n: usize| W::from_f64(n as f64));
    for k in 1..degree {
        let sum = (number(2 * k + 1) * x).mul_sub(values[k], number(k) * values[k - 1]);
        values.push(sum / number(k + 1));
    }
    values
}

impl<S: Scalar> Rule<S> {
    fn new<W: Scalar>(count: usize) -> Self {
        let (n, half) = (W::from_f64(count as f64), W::from_f64(0.5));
        let slope =
            |x: W, all: &[W]| n * x.neg_mul_add(all[count], all[count - 1]) / (W::ONE - x * x);
        let zero = |place: usize| {
            let guess = -(PI * (place as f64 + 0.75) / (count as f64 + 0.5)).cos();
            (0..NEWTON_STEPS).fold(W::from_f64(guess), |x, _| {
                let all = legendre(x, count);
                x - all[count] / slope(x, &all)
            })
        };
        let zeros = Vec::from_iter((0..count).map(zero));
        let values = Vec::from_iter(zeros.iter().map(|&x| legendre(x, count)));
        let weight = |(&x, all): (&W, &Vec<W>)| ((W::ONE - x * x) * slope(x, all).square()).recip();
        let weights = Vec::from_iter(zeros.iter().zip(&values).map(weight));
        let partial = |from: usize, to: usize| {
            let mut sum = ProductSum::new(zeros[to] + W::ONE);
            for k in 1..count {
                sum.add(values[from][k], values[to][k + 1] - values[to][k - 1]);
            }
            weights[from] * half * sum.total()
        };
        let narrow = |value: &dyn Fn(usize) -> W, count: usize| {
            Vec::from_iter((0..count).map(|place| S::from_limbs(value(place).to_limbs())))
        };
        Self {
            nodes: narrow(&|node| (zeros[node] + W::ONE) * half, count),
            weights: narrow(&|node| weights[node], count),
            partial: narrow(&|both| partial(both / count, both % count), count * count),
            tails: [1, 2].map(|back| {
                narrow(
                    &|node| weights[node] * values[node][count - back] * (n + n),
                    count,
                )
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use waj_numerics::{Field, QuadDouble, Real};

    use super::*;

    #[test]
    fn the_exponential_is_integrated_to_every_node() {
        let rule = Rule::<QuadDouble>::new::<QuadDouble>(48);
        let sum = |weights: &mut dyn Iterator<Item = &QuadDouble>| {
            let terms = weights.zip(&rule.nodes).map(|(&w, x)| w * x.exp());
            terms.fold(QuadDouble::ZERO, |sum, term| sum + term)
        };
        let mut errors = vec![sum(&mut rule.weights.iter()) - QuadDouble::ONE.exp_m1()];
        errors.extend(rule.tails.iter().map(|own| sum(&mut own.iter())));
        for (to, x) in rule.nodes.iter().enumerate() {
            errors.push(sum(&mut rule.partial[to..].iter().step_by(48)) - x.exp_m1());
        }
        assert!(
            errors.iter().all(|own| own.abs().to_f64() < 1e-60),
            "{errors:?}"
        );
    }
}
