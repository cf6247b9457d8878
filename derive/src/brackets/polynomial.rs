//! Sparse polynomials in up to twelve variables over a prime field.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use rustc_hash::FxHashMap;
use waj_numerics::prime::{Fp, Prime};

use super::BRACKETS;

/// A product of powers of the variables, one byte each. Exponents stay below 128.
///
/// Among monomials of one degree the least comes first in the reverse lexicographic order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Monomial(u128);

impl Monomial {
    /// The empty product.
    pub const ONE: Self = Self(0);
    /// The largest exponent.
    pub const MAX_EXPONENT: i32 = 127;
    const TOP_BITS: u128 = u128::from_le_bytes([0x80; 16]);

    /// A power of one variable.
    pub fn power(variable: usize, exponent: u8) -> Self {
        Self(u128::from(exponent) << (8 * variable))
    }

    /// The monomial with these exponents.
    pub fn new(exponents: [u8; BRACKETS]) -> Self {
        Self(u128::from_le_bytes(from_fn(|k| {
            exponents.get(k).copied().unwrap_or(0)
        })))
    }

    /// The exponent of each variable.
    pub fn exponents(self) -> [u8; BRACKETS] {
        let bytes = self.0.to_le_bytes();
        from_fn(|k| bytes[k])
    }

    /// The sum of the exponents.
    pub fn degree(self) -> usize {
        self.exponents().into_iter().map(usize::from).sum()
    }

    /// The product.
    pub fn times(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }

    /// The quotient, if it is a monomial.
    pub fn over(self, other: Self) -> Option<Self> {
        let borrows = !((self.0 | Self::TOP_BITS) - other.0) & Self::TOP_BITS;
        (borrows == 0).then(|| Self(self.0 - other.0))
    }

    /// The least common multiple.
    pub fn lcm(self, other: Self) -> Self {
        let (a, b) = (self.exponents(), other.exponents());
        Self::new(from_fn(|k| a[k].max(b[k])))
    }

    /// The greatest common divisor.
    pub fn gcd(self, other: Self) -> Self {
        Self(self.0 + other.0 - self.lcm(other).0)
    }

    /// The value when the variables are `values`.
    pub fn eval(self, values: &[Fp; BRACKETS]) -> Fp {
        let powers = values
            .iter()
            .zip(self.exponents())
            .filter(|(_, exponent)| *exponent > 0);
        powers.fold(values[0].prime().one(), |product, (value, exponent)| {
            product * value.pow(exponent.into())
        })
    }
}

/// A sum of monomials in ascending order, so that the leading term comes first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial(Vec<(Monomial, Fp)>);

impl Polynomial {
    /// The sum of these terms, which may repeat monomials.
    pub fn new(terms: impl IntoIterator<Item = (Monomial, Fp)>) -> Self {
        let mut sums: FxHashMap<Monomial, Fp> = FxHashMap::default();
        for (monomial, coefficient) in terms {
            sums.entry(monomial)
                .and_modify(|sum| *sum += coefficient)
                .or_insert(coefficient);
        }
        let mut terms: Vec<_> = sums.into_iter().filter(|term| !term.1.is_zero()).collect();
        terms.sort_unstable();
        Self(terms)
    }

    /// A constant.
    pub fn constant(value: Fp) -> Self {
        Self::new([(Monomial::ONE, value)])
    }

    /// One variable.
    pub fn variable(prime: Prime, index: usize) -> Self {
        Self::new([(Monomial::power(index, 1), prime.one())])
    }

    /// The terms, the leading one first. None is zero.
    pub fn terms(&self) -> &[(Monomial, Fp)] {
        &self.0
    }

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The product with one term, whose coefficient is not zero.
    pub fn times(&self, monomial: Monomial, coefficient: Fp) -> Self {
        Self(
            self.0
                .iter()
                .map(|&(m, c)| (m.times(monomial), c * coefficient))
                .collect(),
        )
    }

    /// Divides by the greatest monomial that divides every term, and returns it.
    pub fn remove_content(&mut self) -> Monomial {
        let content = self
            .0
            .iter()
            .map(|term| term.0)
            .reduce(Monomial::gcd)
            .unwrap_or_default();
        self.0.iter_mut().for_each(|term| term.0.0 -= content.0);
        content
    }

    /// The value when the variables are `values`.
    pub fn eval(&self, values: &[Fp; BRACKETS]) -> Fp {
        self.0
            .iter()
            .fold(values[0].prime().zero(), |sum, &(m, c)| {
                sum + c * m.eval(values)
            })
    }

    /// The image over another prime of a polynomial whose coefficients are small integers.
    pub fn with_prime(&self, prime: Prime) -> Self {
        let image = |c: Fp| match -c {
            negated if negated < c => -prime.element(negated.value()),
            _ => prime.element(c.value()),
        };
        Self(self.0.iter().map(|&(m, c)| (m, image(c))).collect())
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        Polynomial::new(self.0.iter().chain(&other.0).copied())
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        Polynomial::new(
            self.0
                .iter()
                .copied()
                .chain(other.0.iter().map(|&(m, c)| (m, -c))),
        )
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        Polynomial::new(
            self.0
                .iter()
                .flat_map(|&(m, c)| other.0.iter().map(move |&(n, d)| (m.times(n), c * d))),
        )
    }
}
