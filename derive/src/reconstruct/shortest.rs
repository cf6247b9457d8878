//! From a basis that is known over the first prime alone to a rational one with few terms.
//!
//! A function with weak poles is fixed only up to simpler ones, and the search takes multiples of those that may be huge
//! fractions. So the basis is chosen again, among the functions of the span that can be written with the terms of one of
//! its own. Each that is chosen is the only function with its terms, and that defines it over every other prime.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use waj_numerics::prime::{Fp, Prime};

use super::lift::{Lift, MOST_PRIMES, Term, row, system, terms, values};
use super::span::Span;
use super::{Error, Sampler};
use crate::algebra::{Echelon, Matrix, Rational, image, small_rational};
use crate::brackets::{Expression, Fraction, Spinors, Values};

/// So many numbers of a function are tried as its unit.
const UNITS: usize = 8;

/// A function of the span.
struct Candidate {
    terms: Vec<(Term, Fp)>,
    /// Its multiple of each function of the old basis.
    weights: Vec<Fp>,
}

/// A rational basis of each span, one after another. `forms` has a basis of each over the first prime.
pub(super) fn expressions(
    sampler: &Sampler,
    spans: &[Span],
    mut forms: &[Vec<Fraction>],
) -> Result<Vec<Expression>, Error> {
    let mut functions = Vec::new();
    for span in spans {
        let own = forms.split_off(..span.independent.len());
        let basis = basis(own.ok_or(Error::Degenerate)?)?;
        functions.extend(basis.into_iter().map(|lift| Function::new(span, lift)));
    }
    for prime in (1..MOST_PRIMES).map(Prime::nth) {
        let open = Vec::from_iter(functions.iter_mut().filter(|own| own.result.is_none()));
        let Some(count) = open.iter().map(|own| own.points()).max() else {
            break;
        };
        let mut columns = Vec::from_iter(open.iter().flat_map(|own| own.columns()));
        columns.sort_unstable();
        columns.dedup();
        let points = Spinors::generic(prime, "numbers", count);
        let rows = sampler.sample("a further prime", &points, &columns)?;
        let at = values(&points)?;
        let refine = |function: &mut Function| {
            let places = function.columns().map(|own| columns.binary_search(&own));
            let places = Vec::from_iter(places.flatten());
            let outputs = |row: usize| {
                Vec::from_iter(places.iter().map(|&place| prime.element(rows[row][place])))
            };
            (function.refine(&at, outputs))
                .ok_or_else(|| function.failure(sampler, "changes its form from prime to prime"))
        };
        open.into_par_iter().with_max_len(1).try_for_each(refine)?;
    }
    let result = |own: &Function| {
        (own.result.clone()).ok_or_else(|| own.failure(sampler, "has numbers that are too large"))
    };
    functions.iter().map(result).collect()
}

/// The shortest independent candidates.
fn basis(forms: &[Vec<Fraction>]) -> Result<Vec<Lift>, Error> {
    let prime = Prime::nth(0);
    let most = forms.iter().map(|form| terms(form).count()).max();
    let points = Spinors::generic(prime, "terms", most.unwrap_or(0) + forms.len());
    let at = values(&points)?;
    let sum = |form: &[Fraction], at| {
        form.iter()
            .fold(prime.zero(), |sum, own| sum + own.eval(at))
    };
    let all = |at| Vec::from_iter(forms.iter().map(|form| sum(form, at)));
    let table: Vec<Vec<Fp>> = at.par_iter().map(all).collect();
    let of_form = |form: &Vec<Fraction>| {
        candidates(&Vec::from_iter(terms(form).map(|own| own.0)), &at, &table)
    };
    let mut all: Vec<Candidate> = forms.par_iter().with_max_len(1).flat_map(of_form).collect();
    all.sort_by_key(|own| own.terms.len());
    let mut chosen = Echelon::new(prime, forms.len());
    all.retain(|own| chosen.insert(&own.weights).is_some());
    let lift = |own: Candidate| {
        let small = |unit: usize| {
            let scale = prime.one() / own.terms[unit].1;
            let numbers = own.terms.iter().map(|term| term.1 * scale);
            numbers.filter_map(small_rational).count()
        };
        let units = (0..own.terms.len()).step_by(own.terms.len().div_ceil(UNITS));
        let unit = units.rev().max_by_key(|&unit| small(unit))?;
        Lift::with_unit(own.terms.into_iter(), unit)
    };
    let lifts: Option<Vec<Lift>> = all.into_par_iter().map(lift).collect();
    (lifts.filter(|all| all.len() == forms.len())).ok_or(Error::Degenerate)
}

/// Functions that span all those that can be written with some terms. Each is the only one with its own terms.
fn candidates(terms: &[Term], at: &[Values], table: &[Vec<Fp>]) -> Vec<Candidate> {
    let (prime, count) = (Prime::nth(0), terms.len());
    let (reduced, pivots) = system(terms, at, |row| table[row].clone());
    // A row has the numbers of the terms, and then the weights with the opposite sign.
    let relation = |column: usize| {
        let mut row = vec![prime.zero(); reduced.columns()];
        for (place, &pivot) in pivots.iter().enumerate() {
            row[pivot] = reduced.get(place, column);
        }
        row[column] = -prime.one();
        row
    };
    let free = (count..reduced.columns()).filter(|own| pivots.binary_search(own).is_err());
    let mut rows = Vec::from_iter(free.map(relation));
    let mut space = Matrix::from_rows(prime, reduced.columns(), &rows);
    space = space.row_reduce().0;
    rows = (0..space.rows()).map(|row| space.row(row)).collect();
    thin(&mut rows, count);
    let within = |row: &Vec<Fp>| {
        let absent = Vec::from_iter((0..count).filter(|&term| row[term].is_zero()));
        let entry = |term: usize, row: usize| space.get(row, absent[term]);
        let kernel = Matrix::from_fn(prime, absent.len(), space.rows(), entry).kernel();
        let own = kernel.mul(&space).row_reduce().0;
        Vec::from_iter((0..own.rows()).map(|row| own.row(row)))
    };
    let candidate = |row: Vec<Fp>| {
        let own = terms.iter().zip(&row).filter(|own| !own.1.is_zero());
        Candidate {
            terms: own.map(|(term, &number)| (term.clone(), number)).collect(),
            weights: row[count..].into(),
        }
    };
    rows.iter().flat_map(within).map(candidate).collect()
}

/// Subtracts multiples of the rows from each other, for as long as that leaves fewer of their first `count` entries.
fn thin(rows: &mut [Vec<Fp>], count: usize) {
    let mut is_thinner = true;
    while std::mem::take(&mut is_thinner) {
        for other in 0..rows.len() {
            let tool = rows[other].clone();
            let entries = tool[..count].iter().enumerate();
            let inverses = Vec::from_iter(entries.filter_map(|(k, own)| Some((k, own.inv()?))));
            for (_, row) in rows.iter_mut().enumerate().filter(|own| own.0 != other) {
                let mut ratios: FxHashMap<Fp, usize> = FxHashMap::default();
                for &(place, inverse) in &inverses {
                    *ratios.entry(row[place] * inverse).or_default() += 1;
                }
                let gained = ratios.remove(&Prime::nth(0).zero()).unwrap_or(0);
                let best = ratios
                    .into_iter()
                    .max_by_key(|&(ratio, lost)| (lost, ratio));
                if let Some((ratio, _)) = best.filter(|best| best.1 > gained) {
                    (row.iter_mut().zip(&tool)).for_each(|(own, &other)| *own -= ratio * other);
                    is_thinner = true;
                }
            }
        }
    }
}

/// A function of the new basis.
struct Function<'a> {
    span: &'a Span,
    lift: Lift,
    /// The numbers that seem to be known, and so need no samples.
    guesses: Vec<Option<Rational>>,
    result: Option<Expression>,
}

impl<'a> Function<'a> {
    fn new(span: &'a Span, lift: Lift) -> Self {
        let mut function = Self {
            span,
            lift,
            guesses: Vec::new(),
            result: None,
        };
        function.guess();
        function
    }

    fn guess(&mut self) {
        let places = 0..self.lift.terms.len();
        self.guesses = places.map(|own| self.lift.known.rational(own)).collect();
        self.result = self.lift.expression();
    }

    fn columns(&self) -> impl Iterator<Item = usize> + use<'a> {
        self.span.independent.iter().map(|own| own.0)
    }

    /// Those that a further prime takes.
    fn points(&self) -> usize {
        let open = self.guesses.iter().filter(|own| own.is_none());
        open.count() + self.span.independent.len() + 1
    }

    /// Finds the open numbers from the span's `outputs` at some points. If a guess is wrong, only the unit is kept for
    /// the next prime. `None` if that fails too.
    fn refine(&mut self, at: &[Values], outputs: impl Fn(usize) -> Vec<Fp>) -> Option<()> {
        let prime = at[0].brackets[0].prime();
        let guess = |own: &Option<Rational>| own.as_ref().map(|own| image(own, prime));
        let guesses = Vec::from_iter(self.guesses.iter().map(|own| guess(own).flatten()));
        let open = self.lift.terms.iter().zip(&guesses);
        let open = Vec::from_iter(open.filter(|own| own.1.is_none()).map(|own| own.0.clone()));
        let functions = |place: usize| {
            let terms = row(&self.lift.terms, &at[place]).into_iter().zip(&guesses);
            let known = terms.filter_map(|(term, &number)| Some(term * number?));
            [outputs(place), vec![known.fold(prime.zero(), |a, b| a - b)]].concat()
        };
        let (reduced, pivots) = system(&open, at, functions);
        let last = reduced.columns() - 1;
        if !pivots.into_iter().eq(0..last) {
            (open.len() + 1 < guesses.len()).then_some(())?;
            let unit = self
                .guesses
                .iter()
                .position(|own| *own == Some(Rational::ONE));
            self.guesses.fill(None);
            self.guesses[unit?] = Some(Rational::ONE);
            return Some(());
        }
        let mut found = (0..open.len()).map(|row| reduced.get(row, last));
        let numbers = guesses
            .iter()
            .filter_map(|own| own.or_else(|| found.next()));
        self.lift.add(&Vec::from_iter(numbers))?;
        self.guess();
        Some(())
    }

    fn failure(&self, sampler: &Sampler, reason: &'static str) -> Error {
        Error::Form {
            output: sampler.source.name(self.span.members[0]),
            reason,
        }
    }
}
