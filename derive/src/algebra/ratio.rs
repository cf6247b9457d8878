//! Rational functions of one variable, from their values.
//!
//! The extended Euclidean algorithm on the nodes' vanishing polynomial and the interpolating polynomial lists every
//! rational function through the points. All but the true one have as many free coefficients as there are points;
//! the true one has fewer, and shows as a quotient of degree above one.

use waj_numerics::prime::Fp;

use super::{Interpolator, Poly};

/// A rational function of one variable in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ratio {
    /// The numerator.
    pub numerator: Poly,
    /// The denominator. Its lowest coefficient that is not zero is 1.
    pub denominator: Poly,
}

impl Ratio {
    /// The function with these values at random nodes, whatever its degrees.
    ///
    /// Returns `None` unless at least one point is spare: degrees n over d need n + d + 2 points.
    pub fn interpolate(nodes: &Interpolator, values: &[Fp]) -> Option<Self> {
        let prime = nodes.vanishing().prime();
        let mut previous = (nodes.vanishing().clone(), Poly::constant(prime.zero()));
        let mut current = (nodes.polynomial(values), Poly::constant(prime.one()));
        if current.0.is_zero() && !values.is_empty() {
            return Some(Self {
                numerator: current.0,
                denominator: current.1,
            });
        }
        let (mut best, mut widest) = (None, 1);
        while let Some(degree) = current.0.degree() {
            let gap = previous.0.degree()? - degree;
            if gap > widest {
                (best, widest) = (Some(current.clone()), gap);
            }
            let (quotient, remainder) = previous.0.div_rem(&current.0);
            let cofactor = &previous.1 - &(&quotient * &current.1);
            previous = std::mem::replace(&mut current, (remainder, cofactor));
        }
        let (numerator, denominator) = best?;
        let scale = denominator.coefficient(denominator.valuation()?).inv()?;
        Some(Self {
            numerator: numerator.scaled(scale),
            denominator: denominator.scaled(scale),
        })
    }

    /// The value at `x`, or `None` at a pole.
    pub fn eval(&self, x: Fp) -> Option<Fp> {
        Some(self.numerator.eval(x) * self.denominator.eval(x).inv()?)
    }

    /// The lowest power of the Laurent series at 0, and `count` coefficients from there. Zero starts at power 0.
    pub fn laurent(&self, count: usize) -> (i32, Vec<Fp>) {
        let below = self.denominator.valuation().unwrap_or(0);
        let above = self.numerator.valuation().unwrap_or(below);
        let mut series: Vec<Fp> = Vec::with_capacity(count);
        for k in 0..count {
            let known = (0..k).map(|j| series[j] * self.denominator.coefficient(below + k - j));
            let rest = known.fold(self.numerator.coefficient(above + k), |rest, term| {
                rest - term
            });
            series.push(rest / self.denominator.coefficient(below));
        }
        (above as i32 - below as i32, series)
    }
}

#[cfg(test)]
mod tests {
    use waj_numerics::prime::Prime;

    use super::*;
    use crate::algebra::Random;

    #[test]
    fn one_spare_point_is_needed_and_is_enough() {
        let (p, mut random) = (Prime::nth(0), Random::new("ratio"));
        let function = |x: Fp| (p.int(2) + x) / (x * x * (p.one() - x));
        let mut fit = |count| {
            let nodes: Vec<Fp> = (0..count).map(|_| random.element(p)).collect();
            let values: Vec<Fp> = nodes.iter().map(|&x| function(x)).collect();
            Ratio::interpolate(&Interpolator::new(p, &nodes).unwrap(), &values)
        };
        assert_eq!(fit(5), None);
        let ratio = fit(6).unwrap();
        assert_eq!(ratio.eval(p.int(7)), Some(function(p.int(7))));
        assert_eq!(ratio.laurent(3), (-2, [2, 3, 3].map(|n| p.int(n)).to_vec()));
    }
}
