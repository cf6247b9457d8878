//! Alphabets, and the 58 letters of the planar one-mass integrals (arXiv:2005.04195).
//!
//! The planar alphabet is closed under the reflection s134 ↔ s234, s23 ↔ s14, so one letter of each pair is listed.

use std::fmt;
use std::sync::LazyLock;

use waj_numerics::prime::{Fp, Prime};

use super::kinematics::{
    Expression, OfInvariants, Root, Variable, distance, in_invariants, mirror,
};
use crate::algebra::{Dual, Number, Random};
use crate::family::{ENDS, Point};

/// The polynomial letters after the invariants themselves.
const EVEN: [&str; 16] = [
    "s134 - s56",
    "s134 - s34",
    "s134 - s14",
    "s23 + s34",
    "s134 - s34 - s14",
    "s134 + s23 - s56",
    "s134 + s23 - s14",
    "s134 + s234 - s56 - s34",
    "s134 s234 - s56 s34",
    "s134 (s234 - s23) - s56 s34",
    "s134 (s23 - s14) + s56 s14",
    "s134 (s23 - s56) + s56 s14",
    "s134 s23 + (s134 - s56) (s134 - s14)",
    "s134 (s234 - s23 + s14) - s56 (s34 + s14)",
    "(s134 + s23 - s14) (s234 - s23 + s14) - s56 s34",
    "(s134 - s56) (s56 (s234 - s23) - s234 s14) + s56 s23 s34",
];

/// The letters (a + R)/(a − R): the roots whose product is R, and a.
#[rustfmt::skip]
const ODD: [(&[Root], &str); 13] = [
    (&[Root::Triangle], "s56 + s23 - s14"),
    (&[Root::Triangle], "s56 - 2 s134 - s23 + s14"),
    (&[Root::Crossed], "s134 + s234"),
    (&[Root::Crossed], "s134 - s234"),
    (&[Root::Crossed], "s134 + s234 - 2 s56"),
    (&[Root::Crossed], "s134 - s234 + 2 s23 - 2 s14"),
    (&[Root::Tr5], "s56 s34 - s134 s234 + s23 (s134 - s34) + s14 (s234 - s34)"),
    (&[Root::Tr5], "s56 s34 - s134 s234 + s23 (s134 + s34) + s14 (s234 - s34)"),
    (&[Root::Tr5], "s56 s34 - s134 s234 + s23 (s134 - s34) - s14 (s234 - s34)"),
    (&[Root::Tr5], "s56 s34 + s134 (s234 - 2 s34) - s23 (s134 + s34) - s14 (s234 - s34)"),
    (&[Root::Tr5], "s56 (2 s134 - 2 s14 - s34) - s134 s234 - s23 (s134 - s34) + s14 (s234 - s34)"),
    (&[Root::Tr5, Root::Triangle],
        "s34 ((s56 - s23 - s14)^2 - 4 s23 s14) + s134 s234 (s23 + s14 - s56) - 2 s56 s23 s14
        + s134 s23 (s56 - s23 + s14) + s234 s14 (s56 + s23 - s14)"),
    (&[Root::Tr5, Root::Crossed],
        "(s134 + s234) (s134 s234 - s56 s34 - s134 s23 - s234 s14) + s34 (s134 - s234) (s23 - s14)
        + 2 s34 (s56 (s23 + s34 + s14) - s134 s234)"),
];

/// The a of a ratio (a + tr₅)/(a − tr₅) that occurs only divided by its mirror image.
const ODD_PAIR: &str =
    "s134 s234 - s56 s34 - s23 (s134 + s34) - s14 (s234 - s34) + 2 s23 (s234 - s23 + s14)";

/// An algebraic function whose dlog occurs in the differential equations. A root goes by its place in its alphabet.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Letter<P = Expression> {
    Even(P),
    Root(usize),
    /// The product of (a + R)/(a − R) over some polynomials a, where R is a product of roots.
    Odd(Vec<usize>, Vec<P>),
}

/// Letters, and the roots in them.
#[derive(Clone, Debug)]
pub(crate) struct Alphabet {
    /// The square of each root. The first is 1, and the next are those of [`Root::ALL`].
    pub radicands: Vec<Expression>,
    pub letters: Vec<Letter>,
}

impl<P> Letter<P> {
    /// The letter with its polynomials and its roots replaced.
    pub fn map<Q>(&self, polynomial: impl Fn(&P) -> Q, root: impl Fn(usize) -> usize) -> Letter<Q> {
        match self {
            Self::Even(own) => Letter::Even(polynomial(own)),
            Self::Root(own) => Letter::Root(root(*own)),
            Self::Odd(roots, parts) => Letter::Odd(
                roots.iter().copied().map(root).collect(),
                parts.iter().map(polynomial).collect(),
            ),
        }
    }

    /// The derivative of its logarithm, given the value of any polynomial and of each root.
    pub fn dlog<T: Number>(&self, value: impl Fn(&P) -> Dual<T>, roots: &[Dual<T>]) -> T {
        match self {
            Self::Even(polynomial) => value(polynomial).dlog(),
            Self::Root(root) => roots[*root].dlog(),
            Self::Odd(factors, parts) => {
                let r = factors
                    .iter()
                    .fold(roots[0], |product, &factor| product * roots[factor]);
                parts.iter().map(value).fold(roots[0].slope, |sum, a| {
                    sum + (a + r).dlog() - (a - r).dlog()
                })
            }
        }
    }
}

impl Alphabet {
    /// The six invariants, 29 more polynomials, the three roots, and 20 letters that are odd in roots.
    pub fn planar() -> &'static Self {
        static PLANAR: LazyLock<Alphabet> = LazyLock::new(|| {
            let invariants = (0..6).map(|k| Variable::Invariant(k).into());
            let even = invariants.chain(EVEN.into_iter().flat_map(with_mirror_image));
            let odd = ODD.into_iter().flat_map(|(roots, text)| {
                let roots = Vec::from_iter(roots.iter().map(|&root| root as usize));
                let images = with_mirror_image(text).into_iter();
                images.map(move |a| Letter::Odd(roots.clone(), vec![a]))
            });
            let pair = in_invariants(ODD_PAIR);
            let pair = Letter::Odd(vec![Root::Tr5 as usize], vec![-mirrored(&pair), pair]);
            let roots = Root::ALL.map(|root| Letter::Root(root as usize));
            let radicands = [Root::One].into_iter().chain(Root::ALL);
            Alphabet {
                radicands: radicands.map(|root| root.radicand().clone()).collect(),
                letters: Vec::from_iter(
                    even.map(Letter::Even).chain(roots).chain(odd).chain([pair]),
                ),
            }
        });
        &PLANAR
    }

    /// The derivative of each letter's logarithm, given the invariants and the value of each root.
    pub fn dlogs<T: Number>(&self, invariants: &[Dual<T>; 6], roots: &[T]) -> Vec<T> {
        let root = |(radicand, &value): (&Expression, &T)| radicand.at(invariants).root(value);
        let roots = Vec::from_iter(self.radicands.iter().zip(roots).map(root));
        let dlog = |letter: &Letter| letter.dlog(|polynomial| polynomial.at(invariants), &roots);
        self.letters.iter().map(dlog).collect()
    }

    /// The polynomial whose zeros are a letter's. Those of an odd letter are among the others'.
    pub fn divisor(&self, letter: usize) -> Option<&Expression> {
        match &self.letters[letter] {
            Letter::Even(polynomial) => Some(polynomial),
            Letter::Root(root) => Some(&self.radicands[*root]),
            Letter::Odd(..) => None,
        }
    }

    /// A random point at which all the roots lie in the prime field.
    pub fn draw(&self, prime: Prime, random: &mut Random) -> Sample<'_> {
        loop {
            let invariants = std::array::from_fn(|_| random.element(prime));
            let roots = self.radicands[1..]
                .iter()
                .map(|square| square.at(&invariants).sqrt());
            if let Some(roots) = [Some(prime.one())].into_iter().chain(roots).collect() {
                let eps = random.element(prime);
                return Sample {
                    alphabet: self,
                    point: Point { invariants, eps },
                    roots,
                };
            }
        }
    }
}

/// A point over a prime field, with the roots of an alphabet.
pub(crate) struct Sample<'a> {
    alphabet: &'a Alphabet,
    pub point: Point,
    pub roots: Vec<Fp>,
}

impl Sample<'_> {
    /// The derivative of each letter's logarithm with respect to one invariant.
    pub fn dlogs(&self, direction: usize) -> Vec<Fp> {
        self.alphabet
            .dlogs(&self.point.along(direction), &self.roots)
    }
}

fn mirrored(polynomial: &Expression) -> Expression {
    polynomial.substitute(|variable| match variable {
        Variable::Invariant(k) => distance(mirror(ENDS[k][0]), mirror(ENDS[k][1])),
        other => other.into(),
    })
}

fn with_mirror_image(text: &str) -> Vec<Expression> {
    let polynomial = in_invariants(text);
    match mirrored(&polynomial) {
        image if image == polynomial || image == -polynomial.clone() => vec![polynomial],
        image => vec![polynomial, image],
    }
}

/// Mathematica's syntax, with `root[1]` and so on for the roots.
impl fmt::Display for Letter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |root: &usize| format!("root[{root}]");
        match self {
            Self::Even(polynomial) => polynomial.fmt(f),
            Self::Root(root) => f.write_str(&name(root)),
            Self::Odd(factors, parts) => {
                let r = Vec::from_iter(factors.iter().map(name)).join("*");
                let ratios = parts.iter().map(|a| format!("({a} + {r})/({a} - {r})"));
                f.write_str(&Vec::from_iter(ratios).join("*"))
            }
        }
    }
}
