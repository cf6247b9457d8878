//! Writes each weight of each master as a polynomial in algebraically independent functions, the planar ones first.
//!
//! Two pure functions of one weight differ by a constant if their differentials agree. A differential is a sparse vector,
//! with a component for each letter and each monomial of the weight below. Those of all products of known functions are
//! eliminated, and then those of the masters, simplest first. A master that is independent of all before it becomes a new
//! function. Every other is a combination, up to a constant that its value at the origin shows to be a rational multiple of
//! π², ζ(3) or π⁴.

use std::collections::BTreeMap;

use dashu_int::UBig;
use rustc_hash::FxHashMap;
use waj_numerics::prime::{Fp, Prime};

use super::alphabet::alphabet;
use super::constants::Wide;
use super::error::MastersError;
use super::orders::Masters;
use super::planar;
use super::transport::Values;
use crate::algebra::{Crt, Number, Rational, SparseEchelon};
use crate::functions::{Entry, Monomial, Polynomial, Symbol, monomials};
use crate::wide::{Complex, Real};

/// A constant must be within 10 to the minus this power of a fraction with a denominator up to `MAX_DENOMINATOR`.
const MATCHED_DECIMALS: usize = planar::DIGITS - 12;
const MAX_DENOMINATOR: u64 = 1_000_000_000_000_000;

/// Each symbol's value at the origin, and the coefficient of each letter's dlog in its differential.
type Symbols = BTreeMap<Symbol, (Complex<Wide>, Vec<(usize, Polynomial)>)>;

/// The functions beyond the planar ones, and the masters in them all.
pub(super) struct Relations {
    /// Each with the master that defines it.
    pub definitions: Vec<(Symbol, usize)>,
    /// For each weight, each master.
    pub expansions: Vec<Vec<Polynomial>>,
}

/// `constants` are the values of the catalogue's integrals at the origin.
pub(super) fn find(
    masters: &Masters,
    entries: &[Entry],
    constants: &Values<Wide>,
) -> Result<Relations, MastersError> {
    let planar = planar::functions(planar::DIGITS)?.into_iter();
    let mut symbols = Symbols::from_iter(
        planar.map(|(symbol, value, differential)| (symbol, (value, differential))),
    );
    let mut relations = Relations {
        definitions: Vec::new(),
        expansions: Vec::new(),
    };
    for (weight, constants) in constants.iter().enumerate() {
        let is_constant = |monomial: &Monomial| {
            monomial
                .factors()
                .iter()
                .all(|symbol| symbols[symbol].1.is_empty())
        };
        let products = monomials(&Vec::from_iter(symbols.keys().copied()), weight).into_iter();
        let (numbers, mut columns): (Vec<_>, Vec<_>) = products.partition(is_constant);
        let rows = Vec::from_iter((0..masters.list.len()).map(|master| {
            if weight > 0 {
                Entry::of_row(entries, master)
            } else {
                &[]
            }
        }));
        let below = relations.expansions.last().map_or(&[][..], Vec::as_slice);
        // The multiples are too large for one prime.
        let over =
            |prime| combinations(Prime::nth(prime), &symbols, &columns, &rows, below, weight);
        let (first, second) = rayon::join(|| over(0), || over(1));

        let mut expansions = Vec::new();
        for (master, images) in first?.into_iter().zip(second?).enumerate() {
            let value = constants[masters.list[master].0];
            let (Some(first), Some(second)) = images else {
                let earlier = symbols.keys().filter(|symbol| {
                    matches!(symbol, Symbol::Function { .. }) && symbol.weight() == weight
                });
                let symbol = Symbol::function(weight, earlier.count() + 1);
                // No product needs the differential of a function of the last weight.
                let terms = rows[master].iter().filter(|_| weight < 4);
                let differential = terms
                    .map(|entry| (entry.letter, below[entry.column].scaled(&entry.coefficient)));
                symbols.insert(symbol, (value, differential.collect()));
                relations.definitions.push((symbol, master));
                columns.push(symbol.into());
                expansions.push(symbol.into());
                continue;
            };
            let own = first.iter().map(|term| columns[term.0].clone());
            let sum = fractions([&first, &second]).map(|numbers| own.zip(numbers).collect());
            let sum = sum.and_then(|sum| {
                with_constant(sum, numbers.first(), value, &|symbol| symbols[&symbol].0)
            });
            expansions.push(sum.ok_or(MastersError::NoRelation(master + 1, weight))?);
        }
        relations.expansions.push(expansions);
    }
    Ok(relations)
}

/// Places among the products and then the new functions, with their multiples.
type Combination = Vec<(usize, Fp)>;

/// For each master, what its differential is a combination of, or `None` if it is a new function. `below` has the masters at
/// the weight below.
fn combinations(
    prime: Prime,
    symbols: &Symbols,
    products: &[Monomial],
    rows: &[&[Entry]],
    below: &[Polynomial],
    weight: usize,
) -> Result<Vec<Option<Combination>>, MastersError> {
    let (known, letters) = (
        Vec::from_iter(symbols.keys().copied()),
        alphabet().letters.len(),
    );
    let mut lower = weight
        .checked_sub(1)
        .map_or(Vec::new(), |weight| monomials(&known, weight));
    // With the shortest monomials first, most products have a pivot of their own.
    lower.sort_by_key(|monomial| monomial.factors().len());
    let places: FxHashMap<&Monomial, usize> = lower.iter().zip((0..).step_by(letters)).collect();
    let image = |sum: &Polynomial, factor: &Monomial, letter: usize| {
        let term = |(monomial, c): (&Monomial, &Rational)| {
            (
                places[&(monomial * factor)] + letter,
                prime.one().rational(c),
            )
        };
        Vec::from_iter(sum.terms().map(term))
    };

    let mut echelon = SparseEchelon::new(prime, lower.len() * letters);
    for product in products {
        let mut terms = Vec::new();
        for (k, symbol) in product.factors().iter().enumerate() {
            let others = Monomial::from_iter(
                [&product.factors()[..k], &product.factors()[k + 1..]].concat(),
            );
            terms.extend(
                symbols[symbol]
                    .1
                    .iter()
                    .flat_map(|(letter, sum)| image(sum, &others, *letter)),
            );
        }
        if echelon.insert(terms.into_iter()).is_some() {
            return Err(MastersError::Unlucky);
        }
    }
    let below = Vec::from_iter(below.iter().map(|sum| image(sum, &Monomial::one(), 0)));
    let of_entry = |entry: &Entry| {
        let (letter, factor) = (entry.letter, prime.one().rational(&entry.coefficient));
        below[entry.column]
            .iter()
            .map(move |&(place, c)| (place + letter, factor * c))
    };
    Ok(rows
        .iter()
        .map(|row| echelon.insert(row.iter().flat_map(of_entry)))
        .collect())
}

/// The multiples of one combination, from its images over the first two primes.
fn fractions(images: [&Combination; 2]) -> Option<Vec<Rational>> {
    let mut crt = Crt::new(images[0].len());
    for (prime, terms) in images
        .into_iter()
        .enumerate()
        .filter(|(_, terms)| terms.len() == images[0].len())
    {
        crt.add(
            Prime::nth(prime),
            &Vec::from_iter(terms.iter().map(|term| term.1)),
        );
    }
    crt.rationals()
}

/// The sum plus the multiple of a constant that gives it a value, if that multiple is a simple fraction.
pub(super) fn with_constant(
    mut sum: Polynomial,
    constant: Option<&Monomial>,
    value: Complex<Wide>,
    symbols: &dyn Fn(Symbol) -> Complex<Wide>,
) -> Option<Polynomial> {
    let evaluate = |sum: &Polynomial| sum.evaluate(|number| value.rational(number), symbols);
    let mut rest = value - evaluate(&sum);
    if let Some(constant) = constant {
        let size = evaluate(&Polynomial::from_iter([(constant.clone(), Rational::ONE)]));
        let (ratio, margin) = (
            (rest / size).0[0].to_rational(),
            Rational::ONE / Rational::from(10).pow(MATCHED_DECIMALS),
        );
        let multiple = Rational::simplest_in(&ratio - &margin, ratio + margin);
        (*multiple.denominator() <= UBig::from(MAX_DENOMINATOR)).then_some(())?;
        rest = rest - size * value.rational(&multiple);
        sum.add_term(constant.clone(), multiple);
    }
    (rest.size() < 0.1_f64.powi(MATCHED_DECIMALS as i32)).then_some(sum)
}
