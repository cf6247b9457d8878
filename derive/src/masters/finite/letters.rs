//! The letters in the form in which a program evaluates them: polynomials in the sᵢⱼ, and ratios (a + R)/(a − R).

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use waj_codegen::polynomial::{Indeterminate, Polynomial};
use waj_numerics::prime::Prime;

use crate::algebra::{Matrix, Random, Rational, small_rational};
use crate::family::{Momentum, PAIRS};
use crate::functions::{Expression, Letter, OfInvariants, Root, Variable};
use crate::masters::alphabet::{POINTS, alphabet};

/// The invariants, and the legs of each.
const INVARIANTS: [(&str, &[usize]); 11] = [
    ("s12", &[1, 2]),
    ("s13", &[1, 3]),
    ("s14", &[1, 4]),
    ("s23", &[2, 3]),
    ("s24", &[2, 4]),
    ("s34", &[3, 4]),
    ("s234", &[2, 3, 4]),
    ("s134", &[1, 3, 4]),
    ("s124", &[1, 2, 4]),
    ("s123", &[1, 2, 3]),
    ("s56", &[1, 2, 3, 4]),
];

/// A place among those.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Invariant(usize);

impl Indeterminate for Invariant {
    fn write_power(self, power: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match power {
            1 => f.write_str(INVARIANTS[self.0].0),
            _ => write!(f, "{}^{power}", INVARIANTS[self.0].0),
        }
    }
}

pub(super) type Form = Polynomial<Invariant>;

/// (a + R)/(a − R).
pub(super) struct Ratio {
    pub a: Form,
    /// Those whose product is R, by their numbers in the alphabet.
    pub roots: Vec<usize>,
    /// The power of each divisor in a² − R². It is empty if that is no product of letters.
    pub norm: Vec<(usize, Rational)>,
}

/// Those that some equations have.
#[derive(Default)]
pub(super) struct Letters {
    /// The invariants come first.
    pub divisors: Vec<Form>,
    pub ratios: Vec<Ratio>,
    /// For each root other than tr₅, the divisor that is its square.
    pub squares: BTreeMap<usize, usize>,
    /// For each letter of the alphabet, whether it is made of ratios, their places or that of its divisor, and its power of them.
    images: BTreeMap<usize, (bool, Vec<usize>, Rational)>,
}

fn sum_of_pairs(has: impl Fn(usize) -> bool) -> Form {
    let own = (0..PAIRS.len()).filter(|&pair| PAIRS[pair].into_iter().all(&has));
    own.map(|pair| Form::from(Invariant(pair))).sum()
}

fn in_pairs(expression: &Expression) -> Form {
    let invariant = |variable| match variable {
        Variable::Invariant(k) => sum_of_pairs(|leg| Momentum::of_invariant(k).0[leg + 1] != 0),
        _ => unreachable!("a letter has only invariants"),
    };
    expression.evaluate(|number| Form::constant(number.clone()), invariant)
}

impl Letters {
    /// For some letters and some roots. `None` if tr₅ itself is among the letters, since no form of it keeps its digits.
    pub fn new(letters: &BTreeSet<usize>, roots: &BTreeSet<usize>) -> Option<Self> {
        let mut all = Self::default();
        (all.divisors).extend((0..INVARIANTS.len()).map(|own| Form::from(Invariant(own))));
        roots.iter().for_each(|&root| all.add_root(root));
        let norms = Norms::new();
        for &letter in letters {
            let image = match &alphabet().letters[letter] {
                Letter::Even(own) => (false, vec![all.divisor(own)], Rational::ONE),
                Letter::Root(root) => {
                    all.add_root(*root);
                    let half = Rational::ONE / Rational::from(2);
                    (false, vec![*all.squares.get(root)?], half)
                }
                Letter::Odd(roots, parts) => {
                    let places = parts.iter().map(|a| all.ratio(a, roots, &norms));
                    (true, places.collect(), Rational::ONE)
                }
            };
            all.images.insert(letter, image);
        }
        Some(all)
    }

    /// The places among the divisors and then the ratios whose dlogs add up to a letter's, and their common factor.
    pub fn image(&self, letter: usize) -> (Vec<usize>, &Rational) {
        let (is_odd, places, factor) = &self.images[&letter];
        let first = if *is_odd { self.divisors.len() } else { 0 };
        (places.iter().map(|own| first + own).collect(), factor)
    }

    fn add_root(&mut self, root: usize) {
        if root != Root::Tr5 as usize {
            let square = in_pairs(&alphabet().radicands[root]);
            let place = self.place(square);
            self.squares.insert(root, place);
        }
    }

    fn place(&mut self, form: Form) -> usize {
        let place = self.divisors.iter().position(|known| *known == form);
        place.unwrap_or_else(|| {
            self.divisors.push(form);
            self.divisors.len() - 1
        })
    }

    /// An invariant is not written as a sum, which could cancel.
    fn divisor(&mut self, expression: &Expression) -> usize {
        let form = in_pairs(expression);
        let is_it = |(_, legs): &(&str, &[usize])| {
            let sum = sum_of_pairs(|leg| legs.contains(&leg));
            sum == form || sum == -form.clone()
        };
        let invariant = INVARIANTS.iter().position(is_it);
        invariant.unwrap_or_else(|| self.place(form))
    }

    fn ratio(&mut self, a: &Expression, roots: &[usize], norms: &Norms) -> usize {
        roots.iter().for_each(|&root| self.add_root(root));
        let squares = roots.iter().map(|&root| &alphabet().radicands[root]);
        let square = squares.fold(Expression::constant(1), |all, own| &all * own);
        // With tr₅ alone, R is imaginary, and neither a + R nor a − R can cancel.
        let factors = (roots != [Root::Tr5 as usize]).then(|| norms.factors(&(a * a - square)));
        let factors = factors.flatten().unwrap_or_default().into_iter();
        let norm = factors.map(|(own, power)| (self.divisor(own), power));
        let ratio = Ratio {
            a: in_pairs(a),
            roots: roots.into(),
            norm: norm.collect(),
        };
        self.ratios.push(ratio);
        self.ratios.len() - 1
    }
}

/// Factorises polynomials into the even letters, by their dlogs at random points.
struct Norms {
    letters: Vec<&'static Expression>,
    points: Vec<crate::family::Point>,
}

impl Norms {
    fn new() -> Self {
        let (prime, mut random) = (Prime::nth(0), Random::new("norms"));
        let even = |letter: &'static Letter| match letter {
            Letter::Even(own) => Some(own),
            _ => None,
        };
        let point = |_| alphabet().draw(prime, &mut random).point;
        Self {
            letters: alphabet().letters.iter().filter_map(even).collect(),
            points: (0..POINTS).map(point).collect(),
        }
    }

    fn factors(&self, polynomial: &Expression) -> Option<Vec<(&'static Expression, Rational)>> {
        let dlogs = |polynomials: &[&Expression]| {
            Matrix::from_fn(
                Prime::nth(0),
                6 * POINTS,
                polynomials.len(),
                |row, column| {
                    let point = self.points[row / 6].along(row % 6);
                    polynomials[column].at(&point).dlog()
                },
            )
        };
        let powers = dlogs(&self.letters).solve(&dlogs(&[polynomial]))?;
        let own = (0..self.letters.len()).filter(|&letter| !powers.get(letter, 0).is_zero());
        own.map(|letter| Some((self.letters[letter], small_rational(powers.get(letter, 0))?)))
            .collect()
    }
}
