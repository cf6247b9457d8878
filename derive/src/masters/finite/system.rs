//! The functions, weight by weight from the top, and their differentials in each other.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use waj_codegen::span::Span;

use super::basis::{basis, own_terms};
use crate::algebra::Rational;
use crate::functions::{Differential, Monomial, Polynomial, Symbol, differential};
use crate::masters::expansions;

/// A sum of multiples of functions, by their numbers.
pub(super) type Sum = waj_codegen::polynomial::Polynomial<usize>;

/// What a term costs in a cofactor, which is formed at every node, and in a differential. One in the amplitudes' sums costs 1.
const COFACTOR_COST: usize = 16;
const DIFFERENTIAL_COST: usize = 4;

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

impl System {
    /// For some polynomials of each weight. Each must be even or odd in each root.
    pub fn new(wanted: [Vec<Polynomial>; 5]) -> Self {
        let of_symbols = expansions().differentials();
        let (mut levels, mut cofactors) = (Vec::new(), Vec::new());
        for (weight, own) in wanted.into_iter().enumerate().rev() {
            let own = own.into_iter().map(|own| (own, 1));
            let costs = |function: &Polynomial| terms(function, weight, &of_symbols);
            let functions = basis(own.chain(cofactors), (costs, DIFFERENTIAL_COST));
            let differentials: Vec<Differential> = (functions.par_iter())
                .map(|own| differential(own, &of_symbols))
                .collect();
            let of_letter = |letter| {
                let all = differentials.iter().filter_map(|own| own.get(&letter));
                basis(all.map(|own| (own.clone(), 1)), (own_terms, 1))
            };
            let all = letters(&differentials).into_par_iter().flat_map(of_letter);
            cofactors = all.map(|own| (own, COFACTOR_COST)).collect();
            levels.push((weight, functions, differentials));
        }
        let mut system = Self::default();
        for (weight, functions, differentials) in levels.into_iter().rev() {
            system.add(weight, functions, &differentials);
        }
        system
    }

    /// Adds the functions of the next weight.
    fn add(&mut self, weight: usize, polynomials: Vec<Polynomial>, differentials: &[Differential]) {
        let first = (self.functions).partition_point(|own| own.weight + 1 < weight);
        let mut below = Span::default();
        for function in &self.functions[first..] {
            below.coordinates(own_terms(&function.polynomial));
        }
        let mut rows = vec![BTreeMap::new(); polynomials.len()];
        for letter in letters(differentials) {
            let cofactor = |differential: &Differential| {
                let terms = differential.get(&letter).map(own_terms).unwrap_or_default();
                let coordinates = below.coordinates(terms).into_iter();
                Sum::from_iter(coordinates.map(|(place, c)| ((first + place).into(), c)))
            };
            let cofactors = Vec::from_iter(differentials.iter().map(cofactor));
            let (start, mut span) = (self.products.len(), Span::default());
            for cofactor in basis(cofactors.iter().map(|own| (own.clone(), 1)), (own_terms, 1)) {
                span.coordinates(own_terms(&cofactor));
                self.products.push(Product { letter, cofactor });
            }
            for (row, cofactor) in rows.iter_mut().zip(&cofactors) {
                let coordinates = span.coordinates(own_terms(cofactor)).into_iter();
                row.extend(coordinates.map(|(place, c)| (start + place, c)));
            }
        }
        for (polynomial, differential) in polynomials.into_iter().zip(rows) {
            self.functions.push(Function {
                weight,
                polynomial,
                differential,
            });
        }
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

fn letters(differentials: &[Differential]) -> Vec<usize> {
    let all = differentials.iter().flat_map(|own| own.keys().copied());
    Vec::from_iter(BTreeSet::from_iter(all))
}

/// The terms that a function costs. The differentials of weight four are summed only once, so there its own terms stand in.
fn terms(
    function: &Polynomial,
    weight: usize,
    of_symbols: &BTreeMap<Symbol, Vec<(usize, Polynomial)>>,
) -> Vec<((Option<usize>, Monomial), Rational)> {
    let is_constant = |symbol: &Symbol| matches!(symbol, Symbol::PiSquared | Symbol::Zeta3);
    let mut own = own_terms(function);
    let mut terms = Vec::new();
    if weight < 4 {
        own.retain(|term| term.0.factors().iter().all(is_constant));
        for (letter, cofactor) in differential(function, of_symbols) {
            let of_letter = own_terms(&cofactor).into_iter();
            terms.extend(of_letter.map(|(monomial, c)| ((Some(letter), monomial), c)));
        }
    }
    terms.extend(own.into_iter().map(|(monomial, c)| ((None, monomial), c)));
    terms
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
