//! The operators that subtract the ultraviolet and infrared poles: Section 2 and Appendix A of arXiv:2201.04075.
//!
//! With x = 1/N_c as a variable of its own, C_F = (N_c − x)/2. N_c is set to one, since each term's power of it follows
//! from its powers of n_f and x. I₁ has a third dipole, between the quarks, which is proportional to x.

use std::collections::BTreeMap;
use std::ops::{Add, Mul, Sub};
use std::sync::LazyLock;

use waj_process::{CyclicOrder, Term};

use crate::algebra::Rational;
use crate::functions::{Polynomial, Symbol};

/// The order at which Taylor series are cut. Two factors with double poles need this much to reach ε⁰.
const ORDER: i32 = 4;

/// Powers of ε, with special functions as their coefficients.
pub(crate) type Operator = Vec<(i32, Polynomial)>;

/// The powers of n_f and of x.
type Powers = [i32; 2];

/// A Laurent series in ε and polynomial in n_f and x, by the powers of all three, with special functions as coefficients.
#[derive(Clone, Debug, Default)]
struct Series(BTreeMap<(i32, Powers), Polynomial>);

impl Series {
    fn one() -> Self {
        number(1, 1)
    }

    fn term(eps: i32, powers: Powers, coefficient: Polynomial) -> Self {
        Self(BTreeMap::from([((eps, powers), coefficient)]))
    }

    /// The coefficient of some powers of n_f and x.
    fn part(self, powers: Powers) -> Operator {
        let own = self.0.into_iter().filter(|(key, _)| key.1 == powers);
        own.map(|(key, coefficient)| (key.0, coefficient)).collect()
    }

    /// The exponential of a series without a constant term.
    fn exp(self) -> Self {
        (1..=ORDER).rev().fold(Self::one(), |inner, n| {
            Self::one() + number(1, n.into()) * self.clone() * inner
        })
    }
}

impl Add for Series {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        for (powers, coefficient) in other.0 {
            let sum = self.0.entry(powers).or_default();
            *sum = std::mem::take(sum) + coefficient;
        }
        self
    }
}

impl Sub for Series {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + number(-1, 1) * other
    }
}

impl Mul for Series {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let pairs = self
            .0
            .iter()
            .flat_map(|left| other.0.iter().map(move |right| (left, right)));
        pairs.filter(|((m, _), (n, _))| m.0 + n.0 <= ORDER).fold(
            Self::default(),
            |sum, ((m, a), (n, b))| {
                sum + Self::term(m.0 + n.0, [0, 1].map(|k| m.1[k] + n.1[k]), a * b)
            },
        )
    }
}

fn number(numerator: i64, denominator: i64) -> Series {
    Series::term(
        0,
        [0, 0],
        Polynomial::constant(Rational::from(numerator) / Rational::from(denominator)),
    )
}

fn symbol(symbol: Symbol) -> Series {
    Series::term(0, [0, 0], symbol.into())
}

/// (multiple · ε) to a power.
fn eps(multiple: i64, power: i32) -> Series {
    let size = multiple.pow(power.unsigned_abs());
    let factor = if power < 0 {
        number(1, size)
    } else {
        number(size, 1)
    };
    factor * Series::term(power, [0, 0], Polynomial::constant(1))
}

fn flavours() -> Series {
    Series::term(0, [1, 0], Polynomial::constant(1))
}

fn over_colours() -> Series {
    Series::term(0, [0, 1], Polynomial::constant(1))
}

fn cf() -> Series {
    number(1, 2) * (Series::one() - over_colours())
}

fn beta0() -> Series {
    number(11, 3) - number(2, 3) * flavours()
}

/// The logarithm of N = e^(εγ)/Γ(1 − ε), at a multiple of ε.
fn log_normalisation(multiple: i64) -> Series {
    let pi2 = || symbol(Symbol::PiSquared);
    number(-1, 12) * pi2() * eps(multiple, 2)
        - number(1, 3) * symbol(Symbol::Zeta3) * eps(multiple, 3)
        - number(1, 360) * pi2() * pi2() * eps(multiple, 4)
}

/// I₁ at a multiple of ε.
fn i1(multiple: i64) -> Series {
    let dipole = |log, collinear: Series| {
        let scale = (log_normalisation(multiple) - eps(multiple, 1) * symbol(log)).exp();
        number(-1, 2) * (eps(multiple, -2) + collinear * eps(multiple, -1)) * scale
    };
    let [s23, s34] = [3, 4].map(|index| Symbol::function(1, index));
    let s24 = s23.reordered(CyclicOrder([2, 4, 3, 1]));
    let with_gluon = || number(3, 4) + number(1, 4) * beta0();
    dipole(s23, with_gluon()) + dipole(s34, with_gluon())
        - over_colours() * dipole(s24, number(3, 2))
}

fn i2() -> Series {
    let (pi2, zeta3) = (|| symbol(Symbol::PiSquared), || symbol(Symbol::Zeta3));
    let tf_nf = || number(1, 2) * flavours();
    let cusp = || number(268, 9) - number(4, 3) * pi2() - number(80, 9) * tf_nf();
    let quark = cf() * cf() * (number(-3, 2) + number(2, 1) * pi2() - number(24, 1) * zeta3())
        + cf() * (number(-961, 54) - number(11, 6) * pi2() + number(26, 1) * zeta3())
        + cf() * tf_nf() * (number(130, 27) + number(2, 3) * pi2());
    let gluon = number(-692, 27)
        + number(11, 18) * pi2()
        + number(2, 1) * zeta3()
        + tf_nf() * (number(4, 1) * cf() + number(256, 27) - number(2, 9) * pi2());
    let one_loop = number(-3, 2) * cf() - number(1, 4) * beta0();
    let h2 = number(2, 1) * quark + gluon - cusp() * one_loop
        + number(1, 2) * pi2() * beta0() * (cf() + number(1, 2));

    let ratio = (log_normalisation(1) - log_normalisation(2)).exp();
    number(-1, 2) * i1(1) * (i1(1) + beta0() * eps(1, -1))
        + ratio * (beta0() * eps(2, -1) + number(1, 8) * cusp()) * i1(2)
        + number(1, 16) * eps(1, -1) * h2
}

/// The operator that changes nothing.
pub(crate) fn identity() -> Operator {
    Series::one().part([0, 0])
}

/// What multiplies the tree, and then the bare one-loop amplitude, in the finite remainder of a loop order.
///
/// The operator on the one-loop amplitude is right through ε², and those on the tree through ε⁰.
fn operators(loops: u8) -> Vec<Series> {
    let running = || beta0() * eps(1, -1);
    let poles = match loops {
        0 => Vec::new(),
        1 => vec![number(2, 1) * i1(1) + number(1, 2) * running()],
        _ => {
            let beta1 = number(34, 3) - (number(10, 3) + number(2, 1) * cf()) * flavours();
            let on_tree =
                number(4, 1) * i2() - i1(1) * running() - number(3, 8) * running() * running()
                    + beta1 * eps(4, -1);
            vec![on_tree, number(2, 1) * i1(1) + number(3, 2) * running()]
        }
    };
    poles.into_iter().map(|pole| number(-1, 1) * pole).collect()
}

/// The part of one of those with some powers of n_f and x. It multiplies the amplitude with `lower` loops.
pub(crate) fn operator(loops: u8, lower: u8, powers: Powers) -> Operator {
    static ALL: LazyLock<[Vec<Series>; 3]> = LazyLock::new(|| [0, 1, 2].map(operators));
    ALL[usize::from(loops)][usize::from(lower)]
        .clone()
        .part(powers)
}

/// The same for a term that takes only the one-loop amplitude of its own colour.
pub(crate) fn subtraction(term: Term) -> Vec<Operator> {
    let (colours, nf) = term.powers();
    let inverse = (i32::from(term.loops()) - colours - nf) / 2;
    let part = |(lower, inverse)| operator(term.loops(), lower, [nf, inverse]);
    (0..term.loops()).zip([inverse, 0]).map(part).collect()
}

/// The finite remainder's term of the highest power of n_f, over the tree. No diagram contributes to it.
pub fn flavour_ratio(term: Term) -> Polynomial {
    let on_tree = subtraction(term).into_iter().take(1).flatten();
    on_tree
        .filter(|(power, _)| *power == 0)
        .map(|(_, c)| c)
        .sum()
}
