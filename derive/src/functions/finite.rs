//! The few combinations of the functions that the finite remainders are made of.
//!
//! A remainder has far fewer of them than there are monomials, and their differentials need no others. So the program
//! integrates only those of weight four, and forms each of the rest once for all coefficients.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::Path;

use dashu_base::Abs;
use waj_codegen::span::Span;
use waj_process::Quantity;
use waj_process::file::Production;

use super::equations::Entry;
use super::files;
use super::relations;
use super::sparse::{self, entries};
use super::symbol::{self, Monomial, Polynomial, Symbol, root_of, weight_of};
use crate::algebra::Rational;
use crate::output::Amplitude;

/// The polynomial that multiplies each letter's dlog.
pub(crate) type Differential = BTreeMap<usize, Polynomial>;

/// The coefficients in the differential of a function of weight four have between one and two times this Euclidean norm.
/// The program gives one error for all of them, and theirs are then alike.
const NORM_OF_DIFFERENTIAL: u32 = 128;

/// The text of `finite.m`, from those finite remainders in a folder that have functions of weight four.
pub fn derive(folder: &Path) -> Result<String, Box<dyn Error>> {
    let mut by_weight: [Vec<Polynomial>; 5] = Default::default();
    for quantity in Quantity::all().filter(|term| !term.is_bare() && !term.is_ratio()) {
        for amplitude in Amplitude::ALL {
            let path = folder.join(format!("{amplitude}/{quantity}.m"));
            let file = Production::read(&path)?;
            if !file.matrix.has_weight_four() {
                continue;
            }
            let parts =
                pure_parts(&file).map_err(|cause| format!("{}: {cause}", path.display()))?;
            for ((_, weight, _), part) in parts {
                by_weight[weight].push(part);
            }
        }
    }

    let of_symbols = relations::stored_differentials();
    let [lower @ .., third, fourth] = by_weight;
    let fourth = sparse::basis(fourth).into_iter().map(|function| {
        let function = primitive(&function);
        function.scaled(&balancing_factor(&differential(&function, &of_symbols)))
    });
    let fourth = Vec::from_iter(fourth);
    let differentials = Vec::from_iter(fourth.iter().map(|g| differential(g, &of_symbols)));
    let cofactors = differentials.iter().flat_map(Differential::values).cloned();
    let third = third.into_iter().chain(cofactors).collect();
    let lower = lower.into_iter().chain([third]).flat_map(sparse::basis);
    let mut functions = Vec::from_iter(lower.map(|function| primitive(&function)));

    let (mut span, mut equations) = (Span::default(), Vec::new());
    for function in &functions {
        span.coordinates(entries(function));
    }
    for (row, differential) in (functions.len()..).zip(differentials) {
        for (letter, cofactor) in differential {
            let terms = span.coordinates(entries(&cofactor)).into_iter();
            equations.extend(terms.map(|(column, coefficient)| Entry {
                row,
                column,
                letter,
                coefficient,
            }));
        }
    }
    equations.sort();
    functions.extend(fourth);
    Ok(files::finite_file(&functions, &equations))
}

/// A row of a file's matrix, a weight, and the root in which a part is odd.
type Place = ([usize; 2], usize, usize);

/// What multiplies each coefficient of a file, split by weight and by root. The inverse roots are left out.
fn pure_parts(file: &Production) -> Result<BTreeMap<Place, Polynomial>, String> {
    let mut parts = BTreeMap::<Place, Polynomial>::new();
    for ([contraction, coefficient, monomial], number) in &file.matrix.entries {
        let mut term = Polynomial::constant(number.re().clone());
        for (name, power) in &file.matrix.monomials[*monomial] {
            if *power > 0 {
                let factor = symbol::meaning(&name.replace(' ', ""), *power);
                term = term * factor.ok_or(format!("{name} is not of the leading cyclic order"))?;
            }
        }
        for (monomial, c) in entries(&term) {
            let (weight, root) = (weight_of(&monomial), root_of(&monomial) as usize);
            if weight > 4 {
                return Err(format!("{monomial} is above weight four"));
            }
            let part = parts.entry(([*contraction, *coefficient], weight, root));
            part.or_default().add_term(monomial, c);
        }
    }
    Ok(parts)
}

/// That of a function, from those of the symbols.
pub(crate) fn differential(
    function: &Polynomial,
    of_symbols: &BTreeMap<Symbol, Vec<(usize, Polynomial)>>,
) -> Differential {
    let mut differential = Differential::new();
    for (monomial, c) in function.terms() {
        for (place, symbol) in monomial.factors().iter().enumerate() {
            let mut others = monomial.factors().to_vec();
            others.remove(place);
            let others = Monomial::from_iter(others);
            for (letter, cofactor) in &of_symbols[symbol] {
                let sum = differential.entry(*letter).or_default();
                for (factor, d) in cofactor.terms() {
                    sum.add_term(&others * factor, c * d);
                }
            }
        }
    }
    differential.retain(|_, cofactor| !cofactor.is_zero());
    differential
}

/// The multiple in which the commonest size of a coefficient is one, and the last term is positive.
fn primitive(function: &Polynomial) -> Polynomial {
    let mut sizes = BTreeMap::<Rational, usize>::new();
    for (_, c) in function.terms() {
        *sizes.entry(c.clone().abs()).or_default() += 1;
    }
    let commonest = sizes.into_iter().max_by_key(|&(_, count)| count);
    let factor = Rational::ONE / commonest.map_or(Rational::ONE, |(size, _)| size);
    match function.terms().last() {
        Some((_, last)) if *last < Rational::ZERO => function.scaled(&-factor),
        _ => function.scaled(&factor),
    }
}

/// The power of two that gives a differential its [norm](NORM_OF_DIFFERENTIAL).
fn balancing_factor(differential: &Differential) -> Rational {
    let terms = differential.values().flat_map(Polynomial::terms);
    let squares = terms.fold(Rational::ZERO, |sum, (_, c)| sum + c * c);
    let least = Rational::from(NORM_OF_DIFFERENTIAL.pow(2));
    let powers =
        (0..64).map(|exponent| Rational::from(1u64 << exponent) / Rational::from(1u64 << 32));
    let mut enough = powers.filter(|factor| &squares * factor * factor >= least);
    enough.next().unwrap_or(Rational::ONE)
}
