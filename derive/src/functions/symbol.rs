//! The special functions and constants that integrals are expanded in.

use std::fmt;

use super::polynomial::Indeterminate;
use super::{Monomial, Polynomial, Root, formula, stored};

/// A transcendental constant, or one of the algebraically independent functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    /// π².
    PiSquared,
    /// ζ(3).
    Zeta3,
    /// `f[weight, index]`.
    Function {
        /// From 1 to 4.
        weight: u8,
        /// From 1 up.
        index: u16,
    },
}

impl Symbol {
    /// `f[weight, index]`.
    pub const fn function(weight: usize, index: usize) -> Self {
        Self::Function {
            weight: weight as u8,
            index: index as u16,
        }
    }

    /// The transcendental weight.
    pub fn weight(self) -> usize {
        match self {
            Self::PiSquared => 2,
            Self::Zeta3 => 3,
            Self::Function { weight, .. } => weight.into(),
        }
    }

    /// The square root whose sign this symbol's sign follows.
    pub fn root(self) -> Root {
        match self {
            Self::Function {
                weight: 2,
                index: 8,
            } => Root::Triangle,
            Self::Function { weight: 3.., .. } => stored::root(self),
            _ => Root::One,
        }
    }
}

impl Indeterminate for Symbol {
    fn write_power(self, power: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::PiSquared => return write!(f, "Pi^{}", 2 * power),
            Self::Zeta3 => f.write_str("Zeta[3]")?,
            Self::Function { weight, index } => write!(f, "f[{weight},{index}]")?,
        }
        if power > 1 {
            write!(f, "^{power}")
        } else {
            Ok(())
        }
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_power(1, f)
    }
}

impl Monomial {
    /// The sum of the factors' weights.
    pub fn weight(&self) -> usize {
        self.factors().iter().map(|symbol| symbol.weight()).sum()
    }

    /// The square root in which this is odd. Through weight four there is at most one.
    pub fn root(&self) -> Root {
        let roots = self.factors().iter().map(|symbol| symbol.root());
        roots.fold(Root::One, |product, root| match (product, root) {
            (Root::One, other) | (other, Root::One) => other,
            _ if product == root => Root::One,
            _ => panic!("{self} is odd in two roots"),
        })
    }
}

impl Polynomial {
    /// Reads what `Display` writes.
    pub(super) fn parse(text: &str) -> Self {
        formula::parse(text, &|name, power| {
            let power = usize::try_from(power).ok()?;
            let (symbol, power) = match name {
                "Pi" if power.is_multiple_of(2) => (Symbol::PiSquared, power / 2),
                "Zeta[3]" => (Symbol::Zeta3, power),
                _ => {
                    let (weight, index) = name
                        .strip_prefix("f[")?
                        .strip_suffix(']')?
                        .split_once(',')?;
                    (
                        Symbol::function(weight.parse().ok()?, index.parse().ok()?),
                        power,
                    )
                }
            };
            Some(Self::from(symbol).pow(power))
        })
    }
}
