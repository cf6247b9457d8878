//! The special functions and constants that integrals are expanded in.

use std::fmt;

use waj_codegen::polynomial::{self, Indeterminate};
use waj_process::CyclicOrder;

use super::basis::integrals;
use super::committed::definitions;
use super::kinematics::Root;

/// A product of symbols.
pub type Monomial = polynomial::Monomial<Symbol>;

/// A polynomial in symbols.
pub type Polynomial = polynomial::Polynomial<Symbol>;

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
    /// `f[weight, index, order]`: the same of the legs in a cyclic order other than the leading one.
    Reordered {
        /// Its place in [`CyclicOrder::ALL`].
        order: u8,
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

    /// The same function in a cyclic order.
    pub fn reordered(self, order: CyclicOrder) -> Self {
        let (Self::Function { weight, index } | Self::Reordered { weight, index, .. }) = self
        else {
            return self;
        };
        match CyclicOrder::ALL
            .iter()
            .take_while(|&&other| other != order)
            .count() as u8
        {
            0 => Self::Function { weight, index },
            order => Self::Reordered {
                order,
                weight,
                index,
            },
        }
    }

    /// The cyclic order that it belongs to. For a constant it is the leading one.
    pub fn order(self) -> CyclicOrder {
        match self {
            Self::Reordered { order, .. } => CyclicOrder::ALL[usize::from(order)],
            _ => CyclicOrder::LEADING,
        }
    }

    /// The transcendental weight.
    pub fn weight(self) -> usize {
        match self {
            Self::PiSquared => 2,
            Self::Zeta3 => 3,
            Self::Function { weight, .. } | Self::Reordered { weight, .. } => weight.into(),
        }
    }

    /// The square root whose sign this symbol's sign follows.
    pub fn root(self) -> Root {
        match self {
            Self::Function {
                weight: 2,
                index: 8,
            } => Root::Triangle,
            Self::Function {
                weight: weight @ 3..,
                index,
            } => {
                let integral = definitions().get(&[weight.into(), index.into()]);
                integrals()[*integral.unwrap_or_else(|| panic!("there is no function {self}"))]
                    .root()
            }
            Self::Reordered { .. } => self.reordered(CyclicOrder::LEADING).root(),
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
            Self::Reordered { weight, index, .. } => {
                write!(f, "f[{weight},{index},{}]", self.order())?
            }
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

/// The sum of the factors' weights.
pub fn weight_of(monomial: &Monomial) -> usize {
    monomial
        .factors()
        .iter()
        .map(|symbol| symbol.weight())
        .sum()
}

/// The square root in which a monomial is odd. Through weight four there is at most one.
pub fn root_of(monomial: &Monomial) -> Root {
    let roots = monomial.factors().iter().map(|symbol| symbol.root());
    roots.fold(Root::One, |product, root| match (product, root) {
        (Root::One, other) | (other, Root::One) => other,
        _ if product == root => Root::One,
        _ => panic!("{monomial} is odd in two roots"),
    })
}

/// The cyclic order of that root.
pub fn order_of_root(monomial: &Monomial) -> CyclicOrder {
    let mut symbols = monomial.factors().iter();
    let odd = symbols.find(|symbol| symbol.root() != Root::One);
    odd.map_or(CyclicOrder::LEADING, |symbol| symbol.order())
}

/// The name of that root, if there is one.
pub fn planar_roots(monomial: &Monomial) -> Vec<String> {
    match (root_of(monomial), order_of_root(monomial)) {
        (Root::One, _) => Vec::new(),
        (root, CyclicOrder::LEADING) => vec![root.name().into()],
        (root, order) => vec![format!("{}[{order}]", root.name())],
    }
}

/// Reads what `write_power` writes.
pub(crate) fn meaning(name: &str, power: i32) -> Option<Polynomial> {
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
    Some(Polynomial::from(symbol).pow(power))
}
