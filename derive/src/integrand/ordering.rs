//! Numerators as integer polynomials, with their Dirac strings in a fixed order.
//!
//! Only the anticommutator is used, so the result holds in d dimensions. A scalar product of two momenta becomes
//! inverse propagators and invariants at once; one with a polarisation vector stays a variable. Each loop momentum
//! is left in a string at most once.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::rules::Contracted;
use super::vectors::{BASIS, Basis, Vector};
use crate::diagrams::Boson;
use crate::family::{Momentum, Ordered, PROPAGATORS};

/// Coefficients are this many times too large, so that they stay whole when a scalar product is halved.
pub(super) const SCALE: i64 = 1 << 8;

/// What a numerator is a polynomial in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Variable {
    Line(usize),
    Invariant(usize),
    Eps,
    /// Twice the scalar product of a polarisation vector with another vector.
    Product(Boson, Basis),
}

static VARIABLES: LazyLock<Vec<Variable>> = LazyLock::new(|| {
    let products = [Boson::W, Boson::Gluon, Boson::Photon]
        .into_iter()
        .flat_map(|boson| {
            let others = BASIS
                .into_iter()
                .filter(move |&other| other < Basis::Polarisation(boson));
            others.map(move |other| Variable::Product(boson, other))
        });
    let scalars = (0..PROPAGATORS)
        .map(Variable::Line)
        .chain((0..6).map(Variable::Invariant));
    scalars.chain([Variable::Eps]).chain(products).collect()
});

/// Bits for each exponent. Two loops need exponents up to three.
const BITS: usize = 3;
/// Where the string starts, with a bit for each of [`BASIS`].
const STRING: usize = 128 - BASIS.len();

/// A product of variables and an ordered Dirac string, packed so that a product of monomials is a sum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Monomial(u128);

impl Monomial {
    fn of(variable: Variable) -> Self {
        let place = VARIABLES.iter().position(|&known| known == variable);
        Self(1 << (BITS * place.expect("every variable is listed")))
    }

    /// The variables, each as often as it occurs.
    pub(super) fn variables(self) -> impl Iterator<Item = Variable> {
        let power = move |place: usize| (self.0 >> (BITS * place)) as usize % (1 << BITS);
        VARIABLES
            .iter()
            .enumerate()
            .flat_map(move |(place, &variable)| std::iter::repeat_n(variable, power(place)))
    }

    /// The Dirac string, from left to right.
    pub(super) fn string(self) -> impl DoubleEndedIterator<Item = Basis> {
        (0..BASIS.len())
            .filter(move |&place| self.has(place))
            .map(|place| BASIS[place])
    }

    fn has(self, place: usize) -> bool {
        self.0 >> (STRING + place) & 1 == 1
    }

    fn toggled(self, place: usize) -> Self {
        Self(self.0 ^ 1 << (STRING + place))
    }
}

pub(super) type Polynomial = FxHashMap<Monomial, i64>;
type Terms = Vec<(Monomial, i64)>;

/// Twice the scalar product of each pair of [`BASIS`].
pub(super) type Products = [[Terms; BASIS.len()]; BASIS.len()];

pub(super) fn products(family: Ordered) -> Products {
    BASIS.map(|v| BASIS.map(|w| twice_product(v.min(w), v.max(w), family)))
}

fn twice_product(v: Basis, w: Basis, family: Ordered) -> Terms {
    let momentum = |basis| match basis {
        Basis::Leg(leg) => family.own(Momentum::of_leg(leg)),
        Basis::Loop(which) => Momentum::of_loop(which),
        Basis::Polarisation(_) => unreachable!("the two vectors are in order"),
    };
    let terms = match (v, w) {
        (Basis::Leg(1), Basis::Polarisation(Boson::Photon))
        | (Basis::Leg(3), Basis::Polarisation(Boson::Gluon)) => vec![],
        (Basis::Polarisation(_), _) if v == w => vec![],
        (_, Basis::Polarisation(boson)) => vec![(Variable::Product(boson, v), 1)],
        _ => {
            let form = family.family.twice_product(momentum(v), momentum(w));
            let lines = form.terms().map(|(line, n)| (Variable::Line(line), n));
            let invariants = form
                .constant
                .invariants()
                .map(|(k, n)| (Variable::Invariant(k), n));
            lines.chain(invariants).collect()
        }
    };
    terms
        .into_iter()
        .map(|(variable, n)| (Monomial::of(variable), n.into()))
        .collect()
}

/// The sum of the terms between ⟨4| and |2], times [`SCALE`].
///
/// Where a string holds both loop momenta, it stands for their antisymmetric product.
pub(super) fn ordered(terms: &[Contracted], table: &Products) -> Polynomial {
    let mut by_string: BTreeMap<&[Vector], Polynomial> = BTreeMap::new();
    for term in terms {
        let sum = by_string.entry(&term.string).or_default();
        for (monomial, n) in scalar_part(term, table) {
            *sum.entry(monomial).or_default() += n;
        }
    }
    let mut sum = Polynomial::default();
    for (string, scalar) in by_string {
        let unit = Polynomial::from_iter([(Monomial::default(), 1)]);
        let mut string = string
            .iter()
            .fold(unit, |left, &vector| times_slashed(&left, vector, table));
        string.retain(|monomial, _| !monomial.has(BASIS.len() - 1));
        add_product(&mut sum, &string, &Terms::from_iter(scalar));
    }

    let (a, b) = (1, 2);
    let both = sum
        .iter()
        .filter(|(monomial, _)| monomial.has(a) && monomial.has(b));
    let symmetric = both
        .map(|(monomial, n)| (monomial.toggled(a).toggled(b), half(*n)))
        .collect();
    add_product(&mut sum, &symmetric, &table[a][b]);
    sum.retain(|_, n| *n != 0);
    sum
}

fn half(n: i64) -> i64 {
    assert!(n % 2 == 0, "the scale of the coefficients is too small");
    n / 2
}

fn scalar_part(term: &Contracted, table: &Products) -> Polynomial {
    let dimension = vec![(Monomial::default(), 4), (Monomial::of(Variable::Eps), -2)];
    let products = term.products.iter().map(|[v, w]| {
        let pairs = v
            .terms()
            .flat_map(|(i, m)| w.terms().map(move |(j, n)| (&table[i][j], m * n)));
        pairs
            .flat_map(|(terms, factor)| {
                terms
                    .iter()
                    .map(move |&(monomial, n)| (monomial, factor * n))
            })
            .collect()
    });
    let number = term
        .products
        .iter()
        .fold(SCALE * term.factor, |n, _| half(n));
    let start = Polynomial::from_iter([(Monomial::default(), number)]);
    std::iter::repeat_n(dimension, term.dimensions)
        .chain(products)
        .fold(start, |left, right| {
            let mut product = Polynomial::default();
            add_product(&mut product, &left, &right);
            product
        })
}

fn add_product(sum: &mut Polynomial, left: &Polynomial, right: &Terms) {
    for (&first, &m) in left.iter().filter(|(_, m)| **m != 0) {
        add_multiple(sum, first, m, right);
    }
}

fn add_multiple(sum: &mut Polynomial, monomial: Monomial, factor: i64, terms: &Terms) {
    for &(other, n) in terms {
        *sum.entry(Monomial(monomial.0 + other.0)).or_default() += factor * n;
    }
}

/// Multiplies by a Dirac matrix on the right, and moves it left to its place.
fn times_slashed(left: &Polynomial, vector: Vector, table: &Products) -> Polynomial {
    let mut result = Polynomial::default();
    for (&monomial, &coefficient) in left.iter().filter(|(_, n)| **n != 0) {
        for (place, multiple) in vector.terms() {
            let mut n = coefficient * multiple;
            for passed in (place + 1..BASIS.len())
                .rev()
                .filter(|&other| monomial.has(other))
            {
                add_multiple(
                    &mut result,
                    monomial.toggled(passed),
                    n,
                    &table[place][passed],
                );
                n = -n;
            }
            let moved = monomial.toggled(place);
            match BASIS[place] {
                Basis::Loop(_) if monomial.has(place) => {
                    for &(square, twice) in &table[place][place] {
                        *result.entry(Monomial(moved.0 + square.0)).or_default() += n * half(twice);
                    }
                }
                _ if monomial.has(place) || place == 0 => {}
                _ => *result.entry(moved).or_default() += n,
            }
        }
    }
    result
}
