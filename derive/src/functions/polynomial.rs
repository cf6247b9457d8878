//! Sparse polynomials with rational coefficients, in any kind of variable.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::fmt;
use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};

use super::Symbol;
use crate::algebra::Rational;

/// What a polynomial can be written in.
pub trait Indeterminate: Copy + Ord {
    /// Writes a positive power of this variable in Mathematica's syntax.
    fn write_power(self, power: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result;
}

/// A product of variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Monomial<V = Symbol>(Vec<V>);

impl<V: Indeterminate> Monomial<V> {
    /// The empty product.
    pub fn one() -> Self {
        Self(Vec::new())
    }

    /// The factors in ascending order, each as often as it occurs.
    pub fn factors(&self) -> &[V] {
        &self.0
    }
}

impl<V: Indeterminate> From<V> for Monomial<V> {
    fn from(variable: V) -> Self {
        Self(vec![variable])
    }
}

impl<V: Indeterminate> FromIterator<V> for Monomial<V> {
    fn from_iter<I: IntoIterator<Item = V>>(factors: I) -> Self {
        let mut factors = Vec::from_iter(factors);
        factors.sort_unstable();
        Self(factors)
    }
}

impl<V: Indeterminate> Mul for &Monomial<V> {
    type Output = Monomial<V>;

    fn mul(self, other: Self) -> Monomial<V> {
        self.0.iter().chain(&other.0).copied().collect()
    }
}

impl<V: Indeterminate> fmt::Display for Monomial<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            return f.write_str("1");
        }
        for (position, run) in self.0.chunk_by(V::eq).enumerate() {
            if position > 0 {
                f.write_str("*")?;
            }
            run[0].write_power(run.len(), f)?;
        }
        Ok(())
    }
}

/// A sum of monomials with rational coefficients.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial<V = Symbol>(BTreeMap<Monomial<V>, Rational>);

impl<V> Default for Polynomial<V> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<V: Indeterminate> Polynomial<V> {
    /// A number.
    pub fn constant(value: impl Into<Rational>) -> Self {
        Self::from_iter([(Monomial::one(), value.into())])
    }

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The terms in ascending order. No coefficient is zero.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Monomial<V>, &Rational)> {
        self.0.iter()
    }

    /// Adds one term.
    pub fn add_term(&mut self, monomial: Monomial<V>, coefficient: Rational) {
        match self.0.entry(monomial) {
            Entry::Vacant(_) if coefficient.is_zero() => {}
            Entry::Vacant(entry) => {
                entry.insert(coefficient);
            }
            Entry::Occupied(mut entry) => {
                *entry.get_mut() += coefficient;
                if entry.get().is_zero() {
                    entry.remove();
                }
            }
        }
    }

    /// The product with a number.
    pub fn scaled(&self, factor: &Rational) -> Self {
        self.terms().map(|(m, c)| (m.clone(), c * factor)).collect()
    }

    /// A power.
    pub fn pow(&self, exponent: usize) -> Self {
        (0..exponent).fold(Self::constant(1), |power, _| &power * self)
    }

    /// The value in any ring, given the images of numbers and of variables.
    pub fn evaluate<T>(&self, number: impl Fn(&Rational) -> T, variable: impl Fn(V) -> T) -> T
    where
        T: Add<Output = T> + Mul<Output = T>,
    {
        let term = |(monomial, coefficient): (&Monomial<V>, &Rational)| {
            let factors = monomial.0.iter().map(|&v| variable(v));
            factors.fold(number(coefficient), T::mul)
        };
        let sum = self.terms().map(term).reduce(T::add);
        sum.unwrap_or_else(|| number(&Rational::ZERO))
    }

    /// The result of putting a polynomial in place of each variable.
    pub fn substitute(&self, variable: impl Fn(V) -> Self) -> Self {
        self.evaluate(|c| Self::constant(c.clone()), variable)
    }
}

impl<V: Indeterminate> From<V> for Polynomial<V> {
    fn from(variable: V) -> Self {
        Self::from_iter([(variable.into(), Rational::ONE)])
    }
}

impl<V: Indeterminate> FromIterator<(Monomial<V>, Rational)> for Polynomial<V> {
    fn from_iter<I: IntoIterator<Item = (Monomial<V>, Rational)>>(terms: I) -> Self {
        let mut sum = Self::default();
        for (monomial, coefficient) in terms {
            sum.add_term(monomial, coefficient);
        }
        sum
    }
}

impl<V: Indeterminate> Sum for Polynomial<V> {
    fn sum<I: Iterator<Item = Self>>(summands: I) -> Self {
        summands.fold(Self::default(), Add::add)
    }
}

impl<V: Indeterminate> Add for Polynomial<V> {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        for (monomial, coefficient) in other.0 {
            self.add_term(monomial, coefficient);
        }
        self
    }
}

impl<V: Indeterminate> Neg for Polynomial<V> {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0.into_iter().map(|(m, c)| (m, -c)).collect())
    }
}

impl<V: Indeterminate> Sub for Polynomial<V> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(-other)
    }
}

impl<V: Indeterminate> Mul for &Polynomial<V> {
    type Output = Polynomial<V>;

    fn mul(self, other: Self) -> Polynomial<V> {
        self.terms()
            .flat_map(|(m, c)| other.terms().map(move |(n, d)| (m * n, c * d)))
            .collect()
    }
}

impl<V: Indeterminate> Mul for Polynomial<V> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        &self * &other
    }
}

/// Mathematica's syntax.
impl<V: Indeterminate> fmt::Display for Polynomial<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_zero() {
            return f.write_str("0");
        }
        for (position, (monomial, coefficient)) in self.terms().enumerate() {
            let negative = *coefficient < Rational::ZERO;
            let (sign, size) = match (negative, position) {
                (true, 0) => ("-", -coefficient),
                (true, _) => (" - ", -coefficient),
                (false, 0) => ("", coefficient.clone()),
                (false, _) => (" + ", coefficient.clone()),
            };
            if monomial.0.is_empty() {
                write!(f, "{sign}{size}")?;
            } else if size.is_one() {
                write!(f, "{sign}{monomial}")?;
            } else {
                write!(f, "{sign}{size}*{monomial}")?;
            }
        }
        Ok(())
    }
}
