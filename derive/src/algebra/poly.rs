//! Polynomials in one variable over a prime field.

use std::ops::{Add, Mul, Sub};

use waj_numerics::prime::{Fp, Prime, invert_all};

use super::{LazyRow, Matrix};

/// A dense polynomial in one variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Poly {
    prime: Prime,
    /// From the constant term up. The last is not zero.
    residues: Vec<u64>,
}

impl Poly {
    /// The polynomial with these coefficients, from the constant term up.
    pub fn new(prime: Prime, coefficients: impl IntoIterator<Item = Fp>) -> Self {
        Self::from_residues(prime, coefficients.into_iter().map(Fp::value).collect())
    }

    /// [`Poly::new`] for bare residues.
    pub fn from_residues(prime: Prime, mut residues: Vec<u64>) -> Self {
        while residues.last() == Some(&0) {
            residues.pop();
        }
        Self { prime, residues }
    }

    /// A constant.
    pub fn constant(value: Fp) -> Self {
        Self::new(value.prime(), [value])
    }

    /// The monic polynomial with these roots.
    pub fn from_roots(prime: Prime, roots: &[Fp]) -> Self {
        match roots {
            [] => Self::constant(prime.one()),
            [root] => Self::new(prime, [-*root, prime.one()]),
            _ => {
                let (left, right) = roots.split_at(roots.len() / 2);
                &Self::from_roots(prime, left) * &Self::from_roots(prime, right)
            }
        }
    }

    /// The field's prime.
    pub fn prime(&self) -> Prime {
        self.prime
    }

    /// The coefficients as bare residues, from the constant term to the last that is not zero.
    pub fn residues(&self) -> &[u64] {
        &self.residues
    }

    /// The degree, or `None` for zero.
    pub fn degree(&self) -> Option<usize> {
        self.residues.len().checked_sub(1)
    }

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        self.residues.is_empty()
    }

    /// The coefficient of `x^power`.
    pub fn coefficient(&self, power: usize) -> Fp {
        self.prime
            .element(self.residues.get(power).copied().unwrap_or(0))
    }

    /// The lowest power that occurs, or `None` for zero.
    pub fn valuation(&self) -> Option<usize> {
        self.residues.iter().position(|&residue| residue != 0)
    }

    /// The value at `x`.
    pub fn eval(&self, x: Fp) -> Fp {
        let horner = |sum, &residue| self.prime.mul_add(sum, x.value(), residue);
        self.prime
            .element(self.residues.iter().rev().fold(0, horner))
    }

    /// The product with a number.
    pub fn scaled(&self, factor: Fp) -> Self {
        let scaled = self
            .residues
            .iter()
            .map(|&residue| self.prime.mul(residue, factor.value()));
        Self::from_residues(self.prime, scaled.collect())
    }

    /// The derivative.
    pub fn derivative(&self) -> Self {
        let terms = self.residues.iter().zip(0..).skip(1);
        Self::from_residues(
            self.prime,
            terms
                .map(|(&residue, power)| self.prime.mul(residue, power))
                .collect(),
        )
    }

    /// The quotient and the remainder.
    ///
    /// # Panics
    ///
    /// If `divisor` is zero.
    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let prime = self.prime;
        let degree = divisor.degree().expect("division by the zero polynomial");
        let scale = (prime.one() / divisor.coefficient(degree)).value();
        let mut rest = LazyRow::new(prime, self.residues.iter().copied());
        let mut quotient = vec![0; self.residues.len().saturating_sub(degree)];
        for power in (0..quotient.len()).rev() {
            quotient[power] = prime.mul(rest.get(power + degree), scale);
            rest.add(power, prime.neg(quotient[power]), &divisor.residues);
        }
        rest.sums.truncate(degree);
        (
            Self::from_residues(prime, quotient),
            Self::from_residues(prime, rest.finish()),
        )
    }

    /// Divides by `factor`, which must not be constant, as often as it goes, and returns how often. Zero is left alone.
    pub fn remove_factor(&mut self, factor: &Self) -> usize {
        assert!(factor.degree() > Some(0), "a constant divides for ever");
        let mut count = 0;
        while self.degree() >= factor.degree() {
            let (quotient, remainder) = self.div_rem(factor);
            if !remainder.is_zero() {
                break;
            }
            *self = quotient;
            count += 1;
        }
        count
    }

    fn combine(&self, other: &Self, operation: impl Fn(Fp, Fp) -> Fp) -> Self {
        let length = self.residues.len().max(other.residues.len());
        Self::new(
            self.prime,
            (0..length).map(|k| operation(self.coefficient(k), other.coefficient(k))),
        )
    }
}

impl Add for &Poly {
    type Output = Poly;

    fn add(self, other: Self) -> Poly {
        self.combine(other, Fp::add)
    }
}

impl Sub for &Poly {
    type Output = Poly;

    fn sub(self, other: Self) -> Poly {
        self.combine(other, Fp::sub)
    }
}

impl Mul for &Poly {
    type Output = Poly;

    fn mul(self, other: Self) -> Poly {
        let length = self.residues.len().saturating_add(other.residues.len());
        let mut sums = LazyRow::new(self.prime, std::iter::repeat_n(0, length));
        for (power, &factor) in self.residues.iter().enumerate() {
            sums.add(power, factor, &other.residues);
        }
        Poly::from_residues(self.prime, sums.finish())
    }
}

/// Lagrange interpolation of many functions on the same nodes. It stores n² residues for n nodes.
#[derive(Clone, Debug)]
pub struct Interpolator {
    vanishing: Poly,
    /// Takes values to coefficients.
    inverse_vandermonde: Matrix,
}

impl Interpolator {
    /// Prepares for `nodes`, or returns `None` if two are equal.
    pub fn new(prime: Prime, nodes: &[Fp]) -> Option<Self> {
        let vanishing = Poly::from_roots(prime, nodes);
        let derivative = vanishing.derivative();
        let mut weights: Vec<Fp> = nodes.iter().map(|&node| derivative.eval(node)).collect();
        invert_all(&mut weights)?;
        let mut inverse_vandermonde = Matrix::zeros(prime, nodes.len(), nodes.len());
        for (column, (&node, &weight)) in nodes.iter().zip(&weights).enumerate() {
            let mut quotient = prime.zero();
            for power in (0..nodes.len()).rev() {
                quotient = quotient * node + vanishing.coefficient(power + 1);
                inverse_vandermonde.set(power, column, quotient * weight);
            }
        }
        Some(Self {
            vanishing,
            inverse_vandermonde,
        })
    }

    /// The monic polynomial whose roots are the nodes.
    pub fn vanishing(&self) -> &Poly {
        &self.vanishing
    }

    /// The matrix that takes the values at the nodes to the coefficients.
    pub fn matrix(&self) -> &Matrix {
        &self.inverse_vandermonde
    }

    /// The polynomial of least degree with these values at the nodes.
    pub fn polynomial(&self, values: &[Fp]) -> Poly {
        Poly::new(self.vanishing.prime, self.inverse_vandermonde.apply(values))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn poly(coefficients: &[i64]) -> Poly {
        let p = Prime::nth(0);
        Poly::new(p, coefficients.iter().map(|&n| p.int(n)))
    }

    #[test]
    fn division_undoes_multiplication() {
        let (a, b, rest) = (poly(&[1, -2, 0, 5]), poly(&[3, 0, 7]), poly(&[4, 1]));
        assert_eq!((&(&a * &b) + &rest).div_rem(&b), (a.clone(), rest.clone()));
        assert_eq!(rest.div_rem(&b), (poly(&[]), rest));
        let mut product = &(&a * &b) * &b;
        assert_eq!((product.remove_factor(&b), product), (2, a));
    }

    #[test]
    fn interpolation_recovers_a_polynomial_and_refuses_equal_nodes() {
        let p = Prime::nth(0);
        let (wanted, nodes) = (poly(&[4, 0, -1, 9]), [0, 2, 3, 5, 7, 11].map(|n| p.int(n)));
        let interpolator = Interpolator::new(p, &nodes).unwrap();
        assert_eq!(
            interpolator.polynomial(&nodes.map(|x| wanted.eval(x))),
            wanted
        );
        assert!(Interpolator::new(p, &[p.one(), p.one()]).is_none());
    }
}
