//! The functions of weight one and two as polynomials in the logarithms, dilogarithms and triangles of all cyclic orders.

use std::collections::BTreeMap;
use std::fmt;

use waj_codegen::polynomial::{self, Indeterminate};
use waj_codegen::span::Span;
use waj_process::CyclicOrder;

use super::system::by_terms;
use crate::algebra::{Rational, own_terms};
use crate::family::{Momentum, orders};
use crate::functions::{Monomial, Polynomial, Symbol, differential, weight_of};
use crate::masters::alphabet::logarithm_in;
use crate::masters::constants::Wide;
use crate::masters::expansions;
use crate::masters::relations::with_constant;
use crate::wide::Complex;

/// The planar functions of weight one and of weight two.
const COUNTS: [usize; 2] = [6, 8];

/// π², or a planar function in a cyclic order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Closed(Symbol, CyclicOrder);

pub(super) type Form = polynomial::Polynomial<Closed>;

impl Indeterminate for Closed {
    fn write_power(self, power: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Symbol::Function { weight, index } if power > 1 => {
                write!(f, "f[{weight},{index},{}]^{power}", self.1)
            }
            Symbol::Function { weight, index } => write!(f, "f[{weight},{index},{}]", self.1),
            constant => constant.write_power(power, f),
        }
    }
}

/// The closed forms, as polynomials in the non-planar functions.
pub(super) struct ClosedForms {
    span: Span<Monomial>,
    /// Those of the span's basis.
    forms: Vec<Form>,
}

impl ClosedForms {
    /// From the value of each symbol at the origin. `None` if a form is no polynomial in them.
    pub fn new(values: &BTreeMap<Symbol, Complex<Wide>>) -> Option<Self> {
        let of_symbols = expansions().differentials();
        let logarithm = |index: usize, order| {
            expansions().logarithm(Momentum::of_invariant(index - 1).in_order(order))
        };
        let mut all = Self {
            span: Span::default(),
            forms: Vec::new(),
        };
        let mut logarithms = Vec::new();
        all.add(&Polynomial::constant(1), Form::constant(1));
        for (order, index) in orders().flat_map(|order| (1..=COUNTS[0]).map(move |k| (order, k))) {
            let own = Form::from(Closed(Symbol::function(1, index), order));
            if all.add(&logarithm(index, order), own.clone()) {
                logarithms.push((logarithm(index, order), own));
            }
        }
        for (place, (left, first)) in logarithms.iter().enumerate() {
            for (right, second) in &logarithms[place..] {
                all.add(&(left * right), first * second);
            }
        }
        let pi_squared = Closed(Symbol::PiSquared, CyclicOrder::LEADING);
        all.add(&Symbol::PiSquared.into(), pi_squared.into());

        let symbols = Vec::from_iter(values.keys().copied().filter(|own| own.weight() <= 2));
        let mut monomials = crate::functions::monomials(&symbols, 2);
        monomials.retain(|own| weight_of(own) == 2 && own.factors() != [Symbol::PiSquared]);
        let mut differentials = Span::default();
        for monomial in &monomials {
            let own = Polynomial::from_iter([(monomial.clone(), Rational::ONE)]);
            differentials.coordinates(by_terms(&differential(&own, &of_symbols)));
        }
        // At the origin, a function has the same value in every order.
        for (order, index) in orders().flat_map(|order| (1..=COUNTS[1]).map(move |k| (order, k))) {
            let (symbol, mut terms) = (Symbol::function(2, index), Vec::new());
            for (letter, cofactor) in &of_symbols[&symbol] {
                let cofactor = cofactor.substitute(|own| match own {
                    Symbol::Function { index, .. } => logarithm(index.into(), order),
                    other => other.into(),
                });
                for (image, power) in logarithm_in(*letter, order) {
                    terms.extend(by_terms(&[(*image, cofactor.scaled(power))].into()));
                }
            }
            let coordinates = differentials.coordinates(terms).into_iter();
            let sum = coordinates.map(|(place, c)| Some((monomials.get(place)?.clone(), c)));
            let sum = with_constant(
                sum.collect::<Option<_>>()?,
                Some(&Symbol::PiSquared.into()),
                values[&symbol],
                &|symbol| values[&symbol],
            );
            all.add(&sum?, Closed(symbol, order).into());
        }
        Some(all)
    }

    /// Tells whether the form is new.
    fn add(&mut self, polynomial: &Polynomial, form: Form) -> bool {
        self.span.coordinates(own_terms(polynomial));
        let is_new = self.span.dimension() > self.forms.len();
        self.forms.extend(is_new.then_some(form));
        is_new
    }

    /// That of a function, if it has one.
    pub fn of(&mut self, function: &Polynomial) -> Option<Form> {
        let coordinates = self.span.coordinates(own_terms(function)).into_iter();
        let terms = coordinates.map(|(place, c)| Some(self.forms.get(place)?.scaled(&c)));
        terms.sum()
    }
}
