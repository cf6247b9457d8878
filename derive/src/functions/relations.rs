//! Writes each weight of each pure integral as a polynomial in algebraically independent functions.
//!
//! Two pure functions of one weight differ by a constant if their differentials agree. A differential is a sum of
//! dlogs of letters times functions of lower weight, which are polynomials in independent symbols already. So at
//! each weight the differentials of all products of known symbols, and then those of the integrals, are evaluated
//! with random residues in place of the symbols and the dlogs, and the matrix is reduced. An integral that is
//! independent of everything before it becomes a new function. Every other is a combination, up to a constant that
//! its value at the Euclidean origin shows to be a rational multiple of π², ζ(3) or π⁴.

use std::collections::BTreeMap;

use dashu_int::UBig;
use waj_numerics::prime::{Fp, Prime};

use super::alphabet::{Alphabet, Letter};
use super::basis::integrals;
use super::boundary::ORIGIN;
use super::constants::{dilog_of_complement, log, pi_squared, zeta3};
use super::equations::Entry;
use super::error::FunctionsError;
use super::fixed::Real;
use super::kinematics::{Expression, OfInvariants, in_invariants};
use super::stored;
use super::symbol::{Monomial, Polynomial, Symbol};
use super::transport::Values;
use crate::algebra::{Dual, Matrix, Number, Random, Rational, small_rational};
use crate::family::Loops;

/// The functions `f[2,1]` to `f[2,7]` are Li₂(1 − r), for r the ratio of these.
pub(super) const DILOGS: [[&str; 2]; 7] = [
    ["s34", "s134"],
    ["s14", "s134"],
    ["s56", "s134"],
    ["s23", "s234"],
    ["s34", "s234"],
    ["s56", "s234"],
    ["s56 s34", "s134 s234"],
];

/// A constant must be within 2 to the minus this power of a fraction with a denominator up to `MAX_DENOMINATOR`.
const MATCHED_PLACES: usize = 240;
const MAX_DENOMINATOR: u32 = 10_000_000;

/// The function basis, and the integrals in it.
pub(super) struct Relations {
    /// For each integral, its weights 0 to 4.
    pub expansions: Vec<[Polynomial; 5]>,
    /// The functions that are defined as one weight of an integral, each with that integral.
    pub definitions: Vec<(Symbol, usize)>,
}

/// What is known of a symbol.
struct Known {
    at_origin: Real,
    /// The coefficient of each letter's dlog in its differential.
    differential: Vec<(usize, Polynomial)>,
}

type Symbols = BTreeMap<Symbol, Known>;

pub(super) fn find(entries: &[Entry], values: &Values) -> Result<Relations, FunctionsError> {
    let mut symbols = classical_symbols(ORIGIN);
    let mut relations = Relations {
        expansions: vec![Default::default(); integrals().len()],
        definitions: Vec::new(),
    };
    for weight in 0..5 {
        let differentials = differentials(entries, &relations.expansions, weight);
        let products = Vec::from_iter(monomials(&Vec::from_iter(symbols.keys().copied()), weight));
        let is_constant = |monomial: &Monomial| {
            monomial
                .factors()
                .iter()
                .all(|s| symbols[s].differential.is_empty())
        };
        let (constants, mut columns): (Vec<_>, Vec<_>) =
            products.into_iter().partition(is_constant);
        let (reduced, pivots) = sample(&symbols, &columns, &differentials).row_reduce();
        let first = columns.len();
        if !pivots.iter().copied().take(first).eq(0..first) {
            return Err(FunctionsError::Unlucky);
        }
        for &pivot in &pivots[first..] {
            let (i, count) = (
                pivot - first,
                symbols
                    .keys()
                    .filter(|s| matches!(s, Symbol::Function { .. }) && s.weight() == weight)
                    .count(),
            );
            let symbol = Symbol::function(weight, count + 1);
            symbols.insert(
                symbol,
                Known {
                    at_origin: values[weight][i].re,
                    differential: differentials[i].clone(),
                },
            );
            relations.definitions.push((symbol, i));
            columns.push(symbol.into());
        }
        let at_origin = |polynomial: &Polynomial| {
            polynomial.evaluate(|c| Real::from(c), |s| symbols[&s].at_origin)
        };
        for (i, expansion) in relations.expansions.iter_mut().enumerate() {
            let failure = || FunctionsError::NoRelation(integrals()[i].name(), weight);
            let term = |(row, monomial): (usize, &Monomial)| {
                Some((
                    monomial.clone(),
                    small_rational(reduced.get(row, first + i))?,
                ))
            };
            let mut sum: Polynomial = columns
                .iter()
                .enumerate()
                .map(term)
                .collect::<Option<_>>()
                .ok_or_else(failure)?;
            for constant in &constants {
                let size = at_origin(&Polynomial::from_iter([(constant.clone(), Rational::ONE)]));
                let ratio = (values[weight][i].re - at_origin(&sum)) / size;
                sum.add_term(constant.clone(), recognise(ratio).ok_or_else(failure)?);
            }
            if !(values[weight][i] - at_origin(&sum).into())
                .is_within(Real::unit_in_place(MATCHED_PLACES))
            {
                return Err(failure());
            }
            expansion[weight] = sum;
        }
    }
    Ok(relations)
}

/// The differential of each symbol of the committed files: the coefficient of each letter's dlog.
pub(crate) fn stored_differentials() -> BTreeMap<Symbol, Vec<(usize, Polynomial)>> {
    let classical = classical_symbols(ORIGIN).into_iter();
    let mut known = BTreeMap::from_iter(classical.map(|(s, known)| (s, known.differential)));
    let expansions = [Loops::One, Loops::Two].map(stored::expansions).concat();
    let entries = stored::equations();
    for weight in 2..5 {
        let differentials = differentials(&entries, &expansions, weight);
        for (expansion, differential) in expansions.iter().zip(differentials) {
            if let [(monomial, c)] = Vec::from_iter(expansion[weight].terms())[..]
                && let (&[symbol], true) = (monomial.factors(), c.is_one())
            {
                known.entry(symbol).or_insert(differential);
            }
        }
    }
    known
}

/// The values of the constants, logarithms and dilogarithms at a Euclidean point.
pub(crate) fn classical_values(point: [i64; 6]) -> BTreeMap<Symbol, Real> {
    let symbols = classical_symbols(point).into_iter();
    symbols
        .map(|(symbol, known)| (symbol, known.at_origin))
        .collect()
}

/// Those symbols, with that point as their origin.
fn classical_symbols(point: [i64; 6]) -> Symbols {
    let origin = point.map(Real::int);
    let mut symbols = Symbols::new();
    for (symbol, at_origin) in [(Symbol::PiSquared, pi_squared()), (Symbol::Zeta3, zeta3())] {
        symbols.insert(
            symbol,
            Known {
                at_origin,
                differential: Vec::new(),
            },
        );
    }
    for (k, s) in origin.into_iter().enumerate() {
        let differential = vec![(k, Polynomial::constant(1))];
        symbols.insert(
            Symbol::function(1, k + 1),
            Known {
                at_origin: log(-s),
                differential,
            },
        );
    }
    let letter = |polynomial: Expression| {
        let candidates = [-polynomial.clone(), polynomial].map(Letter::Even);
        Alphabet::planar()
            .letters
            .iter()
            .position(|letter| candidates.contains(letter))
            .expect("it is a letter")
    };
    let factors =
        |product: &'static str| product.split(' ').map(|name| letter(in_invariants(name)));
    let log_of = |product| {
        factors(product)
            .map(|k| Polynomial::from(Symbol::function(1, k + 1)))
            .sum::<Polynomial>()
    };
    for ([top, bottom], index) in DILOGS.into_iter().zip(1..) {
        // d Li₂(1 − r) = −log r × dlog(1 − r).
        let log_r = log_of(top) - log_of(bottom);
        let mut differential = Vec::from_iter(factors(bottom).map(|k| (k, log_r.clone())));
        let [top, bottom] = [top, bottom].map(in_invariants);
        let at_origin = dilog_of_complement(top.at(&origin) / bottom.at(&origin));
        differential.push((letter(bottom - top), -log_r));
        symbols.insert(
            Symbol::function(2, index),
            Known {
                at_origin,
                differential,
            },
        );
    }
    symbols
}

/// The differential of each integral at one weight, from the expansions at the weight below.
fn differentials(
    entries: &[Entry],
    expansions: &[[Polynomial; 5]],
    weight: usize,
) -> Vec<Vec<(usize, Polynomial)>> {
    let mut sums = vec![BTreeMap::<usize, Polynomial>::new(); expansions.len()];
    for entry in entries.iter().filter(|_| weight > 0) {
        let sum = sums[entry.row].entry(entry.letter).or_default();
        for (monomial, coefficient) in expansions[entry.column][weight - 1].terms() {
            sum.add_term(monomial.clone(), coefficient * &entry.coefficient);
        }
    }
    sums.into_iter().map(Vec::from_iter).collect()
}

/// All products of the symbols that have a given weight.
pub(crate) fn monomials(symbols: &[Symbol], weight: usize) -> Vec<Monomial> {
    if weight == 0 {
        return vec![Monomial::one()];
    }
    let starting_with = |(position, &symbol): (usize, &Symbol)| {
        let rests = weight
            .checked_sub(symbol.weight())
            .map(|rest| monomials(&symbols[position..], rest));
        rests
            .into_iter()
            .flatten()
            .map(move |rest| &rest * &symbol.into())
    };
    symbols.iter().enumerate().flat_map(starting_with).collect()
}

/// The differentials of some products and then of the integrals, in columns, at more random points than columns.
fn sample(
    symbols: &Symbols,
    products: &[Monomial],
    integrals: &[Vec<(usize, Polynomial)>],
) -> Matrix {
    let (prime, mut random) = (Prime::nth(0), Random::new("function basis"));
    let mut numbers = BTreeMap::<&Monomial, usize>::new();
    let mut flatten = |differential| flattened(differential, prime, &mut numbers);
    let of_symbols = Vec::from_iter(symbols.values().map(|known| flatten(&known.differential)));
    let of_integrals = Vec::from_iter(integrals.iter().map(&mut flatten));
    let columns = products.len() + integrals.len();
    let row = |_| {
        let dlogs = Vec::from_iter(
            Alphabet::planar()
                .letters
                .iter()
                .map(|_| random.element(prime)),
        );
        let values = BTreeMap::from_iter(
            symbols
                .keys()
                .map(|&symbol| (symbol, random.element(prime))),
        );
        let mut monomials = vec![prime.zero(); numbers.len()];
        for (monomial, &number) in &numbers {
            monomials[number] = monomial
                .factors()
                .iter()
                .fold(prime.one(), |product, symbol| product * values[symbol]);
        }
        let slope = |terms: &Vec<(usize, usize, Fp)>| {
            terms
                .iter()
                .fold(prime.zero(), |sum, &(letter, monomial, c)| {
                    sum + c * dlogs[letter] * monomials[monomial]
                })
        };
        let duals = values
            .iter()
            .zip(&of_symbols)
            .map(|((&symbol, &value), terms)| {
                (
                    symbol,
                    Dual {
                        value,
                        slope: slope(terms),
                    },
                )
            });
        let duals = BTreeMap::from_iter(duals);
        let of_product = |product: &Monomial| {
            product
                .factors()
                .iter()
                .fold(Dual::constant(prime.one()), |product, symbol| {
                    product * duals[symbol]
                })
                .slope
        };
        Vec::from_iter(
            products
                .iter()
                .map(of_product)
                .chain(of_integrals.iter().map(slope)),
        )
    };
    Matrix::from_rows(prime, columns, &Vec::from_iter((0..=columns).map(row)))
}

/// A differential's terms: a letter, the number of a monomial, and a coefficient. New monomials get new numbers.
fn flattened<'a>(
    differential: &'a Vec<(usize, Polynomial)>,
    prime: Prime,
    numbers: &mut BTreeMap<&'a Monomial, usize>,
) -> Vec<(usize, usize, Fp)> {
    let mut terms = Vec::new();
    for (letter, polynomial) in differential {
        for (monomial, coefficient) in polynomial.terms() {
            let next = numbers.len();
            terms.push((
                *letter,
                *numbers.entry(monomial).or_insert(next),
                prime.zero().rational(coefficient),
            ));
        }
    }
    terms
}

/// The simple fraction that a number is, if it is one.
fn recognise(number: Real) -> Option<Rational> {
    let margin = Real::unit_in_place(MATCHED_PLACES);
    let fraction = Rational::simplest_in(
        (number - margin).to_rational(),
        (number + margin).to_rational(),
    );
    (*fraction.denominator() <= UBig::from(MAX_DENOMINATOR)).then_some(fraction)
}
