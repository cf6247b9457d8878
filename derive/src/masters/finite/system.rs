//! The functions, and their differentials in each other.
//!
//! The space of each weight is found from the top. Its basis is then chosen from the bottom, by the differentials in the basis of
//! the weight below. There the numbers are small, which they are not in the functions of the masters.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::basis::Spanned;
use crate::algebra::{Coordinates, Rational, Row, Vectors, own_terms};
use crate::functions::{Differential, Monomial, Polynomial, Symbol, differential};
use crate::masters::expansions;

/// A sum of multiples of functions, by their numbers.
pub(super) type Sum = waj_codegen::polynomial::Polynomial<usize>;

/// A letter's dlog times a sum of functions.
pub(super) struct Product {
    pub letter: usize,
    pub cofactor: Sum,
}

pub(super) struct Function {
    pub weight: usize,
    pub polynomial: Polynomial,
    /// The multiple of each product in its differential.
    pub differential: BTreeMap<usize, Rational>,
}

/// Functions that span some polynomials and their own differentials. Both lists are in order of weight.
#[derive(Default)]
pub(super) struct System {
    pub functions: Vec<Function>,
    pub products: Vec<Product>,
}

/// The polynomials that one weight needs, and those that span them with their differentials.
struct Level(Spanned, Vec<(Polynomial, Differential)>);

/// What a number of a function multiplies.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Key {
    /// In the function itself.
    Monomial(Monomial),
    /// In its differential: the dlog of a letter, and a function of the weight below.
    Pair(usize, usize),
}

impl Key {
    /// A function is known from its differential and its constant.
    fn is_defining(&self) -> bool {
        let is_constant = |symbol: &Symbol| matches!(symbol, Symbol::PiSquared | Symbol::Zeta3);
        !matches!(self, Self::Monomial(own) if !own.factors().iter().all(is_constant))
    }
}

impl System {
    /// For some polynomials of each weight. Each must be even or odd in each root. `None` if the prime hid a function.
    pub fn new(wanted: [Vec<Polynomial>; 5]) -> Option<Self> {
        let of_symbols = expansions().differentials();
        let (mut levels, mut cofactors) = (Vec::new(), Vec::new());
        for mut all in wanted.into_iter().rev() {
            all.append(&mut cofactors);
            let spanned = Spanned::new(&Vec::from_iter(all.iter().map(own_terms)));
            let chosen = Vec::from_iter(spanned.chosen.iter().map(|&place| &all[place]));
            let map = Differentials::new(chosen.iter().copied(), &of_symbols);
            let chosen = chosen.into_par_iter().map(|own| (own.clone(), map.of(own)));
            let chosen: Vec<_> = chosen.collect();
            cofactors.extend(chosen.iter().flat_map(|own| own.1.values().cloned()));
            levels.push(Level(spanned, chosen));
        }
        let mut system = Self::default();
        for (weight, level) in levels.iter().rev().enumerate() {
            let basis = system.basis(weight, level)?;
            system.add(weight, basis)?;
        }
        Some(system)
    }

    /// That of the next weight.
    fn basis(&self, weight: usize, Level(spanned, chosen): &Level) -> Option<Vec<Row<Key>>> {
        let first = (self.functions).partition_point(|own| own.weight + 1 < weight);
        let below = Coordinates::new(self.functions[first..].iter().map(|own| &own.polynomial));
        let row = |(polynomial, differential): &(Polynomial, Differential)| {
            let terms = own_terms(polynomial).into_iter();
            let mut row = Row::from_iter(terms.map(|(own, c)| (Key::Monomial(own), c)));
            for (&letter, cofactor) in differential {
                let terms = below.of(cofactor)?.into_iter();
                row.extend(terms.map(|(place, c)| (Key::Pair(letter, first + place), c)));
            }
            Some(row)
        };
        let rows: Option<Vec<_>> = chosen.par_iter().map(row).collect();
        spanned.basis(&rows?, Key::is_defining)
    }

    /// Adds the functions of the next weight, and the products that their differentials have.
    fn add(&mut self, weight: usize, basis: Vec<Row<Key>>) -> Option<()> {
        let (first, count) = (self.functions.len(), basis.len());
        let mut by_letter = BTreeMap::<usize, Vec<Sum>>::new();
        for (place, row) in basis.into_iter().enumerate() {
            let mut polynomial = Polynomial::default();
            for (key, c) in row {
                match key {
                    Key::Monomial(own) => polynomial.add_term(own, c),
                    Key::Pair(letter, function) => {
                        let all = by_letter.entry(letter);
                        let all = all.or_insert_with(|| vec![Sum::default(); count]);
                        all[place].add_term(function.into(), c);
                    }
                }
            }
            let differential = BTreeMap::new();
            self.functions.push(Function {
                weight,
                polynomial,
                differential,
            });
        }
        for (letter, all) in by_letter {
            let rows = Vec::from_iter(all.iter().map(own_terms));
            let spanned = Spanned::new(&rows);
            let chosen = Vec::from_iter(spanned.chosen.iter().map(|&own| rows[own].clone()));
            let cofactors = spanned.basis(&chosen, |_| true)?.into_iter();
            let cofactors = Vec::from_iter(cofactors.map(Sum::from_iter));
            let (coordinates, start) = (Coordinates::new(&cofactors), self.products.len());
            for (function, own) in self.functions[first..].iter_mut().zip(&all) {
                let terms = coordinates.of(own)?.into_iter();
                (function.differential).extend(terms.map(|(place, c)| (start + place, c)));
            }
            let product = |cofactor| Product { letter, cofactor };
            self.products.extend(cofactors.into_iter().map(product));
        }
        Some(())
    }

    /// Scales the functions and the cofactors by powers of two, so that their roundings are alike.
    pub fn balance(&mut self) {
        let (mut scales, mut of_products) = (Vec::<Rational>::new(), Vec::<Rational>::new());
        for function in &mut self.functions {
            let needed = function
                .differential
                .keys()
                .last()
                .map_or(0, |last| last + 1);
            for product in self
                .products
                .iter_mut()
                .take(needed)
                .skip(of_products.len())
            {
                let term = |(own, c): (&waj_codegen::polynomial::Monomial<usize>, &Rational)| {
                    (own.clone(), c / &scales[own.factors()[0]])
                };
                let cofactor = Sum::from_iter(product.cofactor.terms().map(term));
                let scale = to_unit_norm(cofactor.terms().map(|term| term.1));
                product.cofactor = cofactor.scaled(&scale);
                of_products.push(scale);
            }
            for (&product, c) in &mut function.differential {
                *c /= &of_products[product];
            }
            let scale = to_unit_norm(function.differential.values());
            (function.differential.values_mut()).for_each(|c| *c *= &scale);
            function.polynomial = function.polynomial.scaled(&scale);
            scales.push(scale);
        }
    }
}

/// The differentials of some monomials.
struct Differentials {
    monomials: Vec<Monomial>,
    terms: Vectors<(usize, Monomial)>,
}

impl Differentials {
    fn new<'a>(
        functions: impl Iterator<Item = &'a Polynomial>,
        of_symbols: &BTreeMap<Symbol, Vec<(usize, Polynomial)>>,
    ) -> Self {
        let all = functions.flat_map(|own| own.terms().map(|term| term.0));
        let mut monomials = Vec::from_iter(FxHashSet::from_iter(all).into_iter().cloned());
        monomials.sort_unstable();
        let terms = |monomial: &Monomial| {
            let own = Polynomial::from_iter([(monomial.clone(), Rational::ONE)]);
            by_terms(&differential(&own, of_symbols))
        };
        let terms = Vectors::new(&monomials.par_iter().map(terms).collect::<Vec<_>>());
        Self { monomials, terms }
    }

    fn of(&self, function: &Polynomial) -> Differential {
        let place = |monomial| self.monomials.partition_point(|own| own < monomial);
        let (terms, mut all) = (function.terms(), Differential::new());
        for ((letter, monomial), c) in self.terms.sum(terms.map(|(own, c)| (place(own), c))) {
            all.entry(letter).or_default().add_term(monomial, c);
        }
        all
    }
}

pub(super) fn by_terms(differential: &Differential) -> Vec<((usize, Monomial), Rational)> {
    let of_letter = |(&letter, cofactor)| {
        let terms = own_terms(cofactor).into_iter();
        terms.map(move |(monomial, c)| ((letter, monomial), c))
    };
    differential.iter().flat_map(of_letter).collect()
}

/// The power of two that gives some numbers a Euclidean norm from one to two. It is one if there are none.
fn to_unit_norm<'a>(numbers: impl Iterator<Item = &'a Rational>) -> Rational {
    let mut squares = numbers.fold(Rational::ZERO, |sum, c| sum + c * c);
    let (mut scale, two) = (Rational::ONE, Rational::from(2));
    while !squares.is_zero() && (squares < Rational::ONE || squares >= Rational::from(4)) {
        let factor = if squares < Rational::ONE {
            two.clone()
        } else {
            Rational::ONE / &two
        };
        squares *= &factor * &factor;
        scale *= factor;
    }
    scale
}
