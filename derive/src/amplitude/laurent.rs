//! Laurent series in ε from values at a few fixed ε.
//!
//! In a pure basis the poles of a master's coefficient lie at rational values of ε that do not depend on the
//! kinematics. They are found once, by rational interpolation. What is left is a polynomial of known degree, so each
//! term of the series is a fixed linear combination of as many values as that polynomial has coefficients.

use waj_numerics::prime::{Fp, Prime};

use crate::algebra::{Interpolator, Poly, Ratio};

/// The number of terms kept: one for each weight of the masters.
pub(super) const TERMS: usize = 5;

/// The values of ε. They are far from the small rationals at which pivots vanish.
pub(super) fn nodes(prime: Prime, count: usize) -> Vec<Fp> {
    (1000..).take(count).map(|n| prime.int(n)).collect()
}

fn interpolator(nodes: &[Fp]) -> Interpolator {
    Interpolator::new(nodes[0].prime(), nodes).expect("the nodes are distinct")
}

/// How a coefficient depends on ε: as ε^valuation times a polynomial, over linear factors.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    valuation: i32,
    /// The poles other than zero, as fractions, each as often as its order.
    poles: Vec<(i64, i64)>,
    /// The number of values that fix the polynomial.
    pub(super) values: usize,
}

impl Shape {
    /// From values at the first [`nodes`]. `None` if they are too few, or a pole is not at a small fraction.
    pub(super) fn learn(values: &[Fp]) -> Option<Self> {
        let prime = values[0].prime();
        let Ratio {
            numerator,
            mut denominator,
        } = Ratio::interpolate(&interpolator(&nodes(prime, values.len())), values)?;
        let (zeros, degree) = (numerator.valuation()?, numerator.degree()?);
        let mut order_at = |pole: Fp| denominator.remove_factor(&Poly::from_roots(prime, &[pole]));
        let valuation = zeros as i32 - order_at(prime.zero()) as i32;
        let fractions = (1..=6).flat_map(|d| (-24..=24).map(move |n| (n, d)));
        let poles = fractions
            .flat_map(|(n, d)| std::iter::repeat_n((n, d), order_at(prime.ratio(n, d))))
            .collect();
        (denominator.degree() == Some(0)).then_some(Self {
            valuation,
            poles,
            values: degree - zeros + 1,
        })
    }

    /// The power of ε with which the series starts.
    pub(super) fn valuation(&self) -> i32 {
        self.valuation
    }

    /// For each of the [`TERMS`] powers from the valuation up, the weights of the values at the first nodes.
    pub(super) fn weights(&self, prime: Prime) -> [Vec<u64>; TERMS] {
        let nodes = nodes(prime, self.values);
        let interpolator = interpolator(&nodes);
        let poles: Vec<Fp> = self.poles.iter().map(|&(n, d)| prime.ratio(n, d)).collect();
        let denominator = Poly::from_roots(prime, &poles);
        let series = |(place, &node): (usize, &Fp)| {
            let power = node.pow(self.valuation.unsigned_abs().into());
            let mut values = vec![prime.zero(); nodes.len()];
            values[place] = denominator.eval(node)
                * if self.valuation < 0 {
                    power
                } else {
                    prime.one() / power
                };
            // A Lagrange polynomial does not vanish at zero, so its series starts at the constant term.
            Ratio {
                numerator: interpolator.polynomial(&values),
                denominator: denominator.clone(),
            }
            .laurent(TERMS)
            .1
        };
        let by_node: Vec<Vec<Fp>> = nodes.iter().enumerate().map(series).collect();
        std::array::from_fn(|term| by_node.iter().map(|series| series[term].value()).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::dot;

    #[test]
    fn the_series_over_another_prime_comes_from_a_few_values() {
        // (a + ε) / (ε² (1 − 2ε)) = a/ε² + (1 + 2a) (1/ε + 2 + 4ε + 8ε² + …)
        let values = |a: i64, p: Prime, count| -> Vec<Fp> {
            let f = |eps: Fp| (p.int(a) + eps) / (eps * eps * (p.one() - eps - eps));
            nodes(p, count).into_iter().map(f).collect()
        };
        let shape = Shape::learn(&values(77, Prime::nth(0), 8)).unwrap();
        assert_eq!((shape.valuation(), shape.values), (-2, 2));

        let p = Prime::nth(1);
        let values: Vec<u64> = values(3, p, 2).into_iter().map(Fp::value).collect();
        assert_eq!(
            shape.weights(p).map(|weights| dot(p, &weights, &values)),
            [3, 7, 14, 28, 56]
        );
    }
}
