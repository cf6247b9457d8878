//! The 204 letters and ten roots of the one-mass integrals in all orders of the legs (arXiv:2306.15431).
//!
//! They are the images of the planar letters and of a few more. The planar ones come first, and keep their numbers.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use waj_numerics::prime::{Fp, Prime};
use waj_process::CyclicOrder;

use crate::algebra::{Dual, Matrix, Number, Random, Rational, small_rational};
use crate::family::{Linear, composed, invariants_in, orders};
use crate::functions::{Alphabet, Expression, Letter, OfInvariants, Root, Variable, formula};

/// The square of the root of the non-planar integrals.
const SIGMA: &str =
    "(s12 (s23 + s34) + s13 (s23 + s24) + s23 (s23 + s24 + s34))^2 - 4 s12 s13 s24 s34";

/// A polynomial whose images no planar integral has.
const EVEN: &str =
    "s12 s34 - s13 s14 - s13 s24 - s14 s23 - s23 s24 - (s14 + s24) (s14 + s24 + s34)";

/// The a of the letters (a + R)/(a − R), where R is that root. With the last it is the product of that root and tr₅.
const ODD: [&str; 5] = [
    "s12 (s23 - s34) + s13 (s23 + s24) + s23 (s23 + s24 - s34)",
    "s12 (s23 + s34) - s13 (s23 + s24) + s23 (s23 + s24 + s34)",
    "s12 (s23 + s34) - s13 (s23 + s24) - s23 (s23 + s24 + s34)",
    "s12 (s23 + s34) + s13 (s23 - s24) + s23 (s23 - s24 + s34)",
    "(s12 s34 + s13 s24 - s14 s23) (s12 (s23 + s34) + s13 (s23 + s24) + s23 (s23 + s24 + s34)) - 4 s12 s13 s24 s34",
];

/// Enough points to tell the letters apart, with six directions at each.
pub(super) const POINTS: usize = 44;

/// A sum of logarithms of letters.
pub(super) type Logarithm = Vec<(usize, Rational)>;

/// The alphabet, and what each order makes of its roots and of the logarithms of its letters.
struct Closure {
    alphabet: Alphabet,
    roots: BTreeMap<CyclicOrder, Vec<usize>>,
    letters: BTreeMap<CyclicOrder, Vec<Logarithm>>,
}

static CLOSURE: LazyLock<Closure> = LazyLock::new(close);

pub(crate) fn alphabet() -> &'static Alphabet {
    &CLOSURE.alphabet
}

/// The product of two roots, the later one first. The root 0 is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Roots(pub [usize; 2]);

impl Roots {
    /// One, each root, and its product with tr₅.
    pub fn all() -> impl Iterator<Item = Self> {
        let (count, tr5) = (alphabet().radicands.len(), Root::Tr5 as usize);
        (0..count)
            .map(|root| Self([root, 0]))
            .chain((tr5 + 1..count).map(move |root| Self([root, tr5])))
    }

    /// What they become when their integral is taken in an order. No root changes its sign, and tr₅ stays itself.
    pub fn in_order(self, order: CyclicOrder) -> Self {
        Self(self.0.map(|root| CLOSURE.roots[&order][root]))
    }

    /// The degree in the invariants.
    pub fn degree(self) -> usize {
        let terms = self
            .0
            .iter()
            .filter_map(|&root| alphabet().radicands[root].terms().next());
        terms
            .map(|(monomial, _)| monomial.factors().len() / 2)
            .sum()
    }

    /// The value, from those of all roots.
    pub fn value<T: Number>(self, all: &[T]) -> T {
        all[self.0[0]] * all[self.0[1]]
    }

    /// The derivative of the logarithm.
    pub fn dlog(self, invariants: &[Dual<Fp>; 6]) -> Fp {
        let [first, second] = self
            .0
            .map(|root| alphabet().radicands[root].at(invariants).dlog());
        (first + second) / first.int(2)
    }
}

/// What the logarithm of a letter becomes in an order, up to a constant.
pub(super) fn logarithm_in(letter: usize, order: CyclicOrder) -> &'static Logarithm {
    &CLOSURE.letters[&order][letter]
}

fn seeds() -> Alphabet {
    let mut seeds = Alphabet::planar().clone();
    let sigma = seeds.radicands.len();
    seeds.radicands.push(in_pairs(SIGMA));
    seeds
        .letters
        .extend([Letter::Even(in_pairs(EVEN)), Letter::Root(sigma)]);
    seeds.letters.extend(ODD.iter().zip(1..).map(|(a, number)| {
        let tr5 = (number == ODD.len()).then_some(Root::Tr5 as usize);
        Letter::Odd(tr5.into_iter().chain([sigma]).collect(), vec![in_pairs(a)])
    }));
    seeds
}

fn close() -> Closure {
    let seeds = seeds();
    let mut all = seeds.clone();
    let mut seed_roots = BTreeMap::new();
    for order in orders() {
        let image = |square| place_in(&mut all.radicands, in_order(square, order));
        seed_roots.insert(order, Vec::from_iter(seeds.radicands.iter().map(image)));
    }
    let mut seed_letters = BTreeMap::new();
    for order in orders() {
        let image = |letter: &Letter| {
            place_in(
                &mut all.letters,
                letter.map(|p| in_order(p, order), |root| seed_roots[&order][root]),
            )
        };
        seed_letters.insert(order, Vec::from_iter(seeds.letters.iter().map(image)));
    }

    let (prime, mut random) = (Prime::nth(0), Random::new("letters"));
    let points = Vec::from_iter((0..POINTS).map(|_| all.draw(prime, &mut random)));
    let rows = Vec::from_iter(
        points
            .iter()
            .flat_map(|point| (0..6).map(|k| point.dlogs(k))),
    );
    let (reduced, pivots) = Matrix::from_rows(prime, all.letters.len(), &rows).row_reduce();
    let logarithm = |column: usize| {
        let terms = (0..pivots.len()).filter(|&row| !reduced.get(row, column).is_zero());
        let number =
            |row| small_rational(reduced.get(row, column)).expect("letters have small relations");
        terms.map(|row| (row, number(row))).collect()
    };
    let of_order = |order| {
        let roots = (0..all.radicands.len()).map(|root| image_of(&seed_roots, root, order));
        let letters = pivots
            .iter()
            .map(|&letter| logarithm(image_of(&seed_letters, letter, order)));
        ((order, roots.collect()), (order, letters.collect()))
    };
    let (roots, letters) = orders().map(of_order).unzip();
    all.letters = pivots
        .iter()
        .map(|&letter| all.letters[letter].clone())
        .collect();
    Closure {
        alphabet: all,
        roots,
        letters,
    }
}

/// The place of an item in a list, to which it is added if it is new.
fn place_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter()
        .position(|known| *known == item)
        .unwrap_or_else(|| {
            list.push(item);
            list.len() - 1
        })
}

/// The image of an item, from the images of the seeds in each order.
fn image_of(images: &BTreeMap<CyclicOrder, Vec<usize>>, item: usize, order: CyclicOrder) -> usize {
    let origin = |(&first, own): (&CyclicOrder, &Vec<usize>)| {
        let seed = own.iter().position(|&image| image == item)?;
        Some(images[&composed(first, order)][seed])
    };
    images
        .iter()
        .find_map(origin)
        .expect("every item is the image of a seed")
}

/// Reads a polynomial in the sᵢⱼ.
fn in_pairs(text: &str) -> Expression {
    formula(text, &|name, power| match *name.as_bytes() {
        [b's', i, j] => Some(
            expression(Linear::pair((i - b'0').into(), (j - b'0').into()))
                .pow(power.try_into().ok()?),
        ),
        _ => None,
    })
}

fn expression(linear: Linear) -> Expression {
    let term = |(k, n): (usize, i8)| (Variable::Invariant(k).into(), Rational::from(n));
    linear.invariants().map(term).collect()
}

fn in_order(polynomial: &Expression, order: CyclicOrder) -> Expression {
    let images = invariants_in(order).map(expression);
    polynomial.substitute(|variable| match variable {
        Variable::Invariant(k) => images[k].clone(),
        other => other.into(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_alphabet_has_its_published_size_and_begins_with_the_planar_one() {
        let (all, planar) = (alphabet(), Alphabet::planar());
        assert_eq!((all.letters.len(), all.radicands.len()), (204, 1 + 10));
        assert!(
            all.letters.starts_with(&planar.letters)
                && all.radicands.starts_with(&planar.radicands)
        );
    }
}
