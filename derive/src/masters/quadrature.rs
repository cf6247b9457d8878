//! Gauss–Legendre quadrature on the unit interval, with the nodes in the lanes of packs.

use std::f64::consts::PI;

use crate::algebra::Number;
use crate::wide::{Complex, Pack, Real};

/// A function's values at the nodes, pack by pack.
pub(super) type Samples<P> = Vec<Complex<P>>;

pub(super) struct Rule<P> {
    /// Ascending.
    pub nodes: Vec<P>,
    /// For each pack of nodes, the weight of each node in the integrals from zero to them.
    partial: Vec<Vec<P>>,
    /// The weights of the whole integral, and those of the last two Legendre coefficients.
    whole: Vec<P>,
    tail: [Vec<P>; 2],
}

/// The Legendre polynomials up to degree `count`.
fn legendre<T: Real>(x: T, count: usize) -> Vec<T> {
    let mut values = vec![x.int(1), x];
    for k in 1..count {
        let n = k as i64;
        values.push((x.int(2 * n + 1) * x * values[k] - x.int(n) * values[k - 1]) / x.int(n + 1));
    }
    values
}

impl<P: Pack<Scalar: Real>> Rule<P> {
    /// With at least so many nodes.
    pub fn new(least: usize) -> Self {
        let count = least.next_multiple_of(P::LANES);
        let one = P::Scalar::from_f64(1.0);
        let (n, half) = (one.int(count as i64), one / one.int(2));
        let slope = |x: P::Scalar, values: &[P::Scalar]| {
            n * (values[count - 1] - x * values[count]) / (one - x * x)
        };
        let zero = |j: usize| {
            let guess = P::Scalar::from_f64(-(PI * (j as f64 + 0.75) / (count as f64 + 0.5)).cos());
            (0..P::Scalar::newton_steps() + 4).fold(guess, |x, _| {
                let values = legendre(x, count);
                x - values[count] / slope(x, &values)
            })
        };
        let zeros = Vec::from_iter((0..count).map(zero));
        let values = Vec::from_iter(zeros.iter().map(|&x| legendre(x, count)));
        let weight = |(&x, values): (&P::Scalar, &Vec<_>)| {
            one / ((one - x * x) * slope(x, values) * slope(x, values))
        };
        let weights = Vec::from_iter(zeros.iter().zip(&values).map(weight));
        let partial = |to: usize, j: usize| {
            let terms = (1..count).map(|k| (values[j][k], values[to][k + 1] - values[to][k - 1]));
            weights[j] * half * Pack::dot(zeros[to] + one, terms)
        };
        let packed = |value: &dyn Fn(usize) -> P::Scalar| {
            Vec::from_iter(
                (0..count)
                    .step_by(P::LANES)
                    .map(|first| P::from_fn(|lane| value(first + lane))),
            )
        };
        let of_pack = |first: usize| {
            (0..count)
                .map(|j| P::from_fn(|lane| partial(first + lane, j)))
                .collect()
        };
        Self {
            nodes: packed(&|j| (zeros[j] + one) * half),
            partial: (0..count).step_by(P::LANES).map(of_pack).collect(),
            whole: packed(&|j| weights[j]),
            tail: [1, 2].map(|back| packed(&|j| weights[j] * values[j][count - back] * (n + n))),
        }
    }

    fn sum(weights: &[P], samples: &Samples<P>) -> Complex<P::Scalar> {
        let terms = weights
            .iter()
            .zip(samples)
            .map(|(&weight, sample)| (weight, sample.0));
        let sum = Complex(P::dots([weights[0].int(0); 2], terms));
        (1..P::LANES).fold(sum.lane(0), |total, lane| total + sum.lane(lane))
    }

    /// The integral from zero to one.
    pub fn integral(&self, samples: &Samples<P>) -> Complex<P::Scalar> {
        Self::sum(&self.whole, samples)
    }

    /// `start` plus the integral from zero to each node.
    pub fn antiderivative(&self, start: Complex<P::Scalar>, samples: &Samples<P>) -> Samples<P> {
        let lanes = samples.iter().flat_map(|pack| {
            (0..P::LANES).map(|lane| pack.0.map(|part| P::splat(part.lane(lane))))
        });
        let (lanes, start) = (Vec::from_iter(lanes), start.0.map(P::splat));
        let of_pack = |weights: &Vec<P>| {
            Complex(P::dots(
                start,
                weights.iter().copied().zip(lanes.iter().copied()),
            ))
        };
        self.partial.iter().map(of_pack).collect()
    }

    /// The size of the last Legendre coefficients, which is about the error of the interpolation.
    pub fn error(&self, samples: &Samples<P>) -> f64 {
        self.tail
            .iter()
            .map(|weights| Self::sum(weights, samples).size())
            .sum()
    }
}
