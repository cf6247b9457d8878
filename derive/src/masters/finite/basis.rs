//! A basis for some polynomials, in which they are short, and whose own functions are cheap.
//!
//! It starts as the shortest independent ones. Then a multiple of one function is taken from another, as long as that saves
//! more terms than it makes. The search runs over a prime field, and only its steps are taken exactly.

use std::collections::{BTreeMap, BTreeSet};

use dashu_int::ops::BitTest;
use rustc_hash::FxHashMap;
use waj_codegen::polynomial::Polynomial;
use waj_numerics::prime::{Fp, Prime};

use crate::algebra::{Number, Rational, SparseEchelon, small_rational};

/// A step may not multiply a function by more than this, or divide it. Larger numbers would cancel, and cost digits.
const LARGEST_MULTIPLE: u32 = 64;

/// Those whose numbers have fewer bits than this are taken first.
const SMALL_BITS: usize = 24;

/// The terms of something, by their places. Each has its value and what it costs.
type Terms = BTreeMap<usize, (Fp, usize)>;

/// Each `wanted` polynomial comes with the cost of one of its coordinates. `terms` gives those that a function of the basis
/// would cost, at `cost` each. It must be linear, and give some for any function.
pub(super) fn basis<V: Copy + Ord, K: Ord>(
    wanted: impl IntoIterator<Item = (Polynomial<V>, usize)>,
    (terms, cost): (impl Fn(&Polynomial<V>) -> Vec<(K, Rational)>, usize),
) -> Vec<Polynomial<V>> {
    let one = Prime::nth(0).one();
    let mut costs = BTreeMap::<_, usize>::new();
    for (polynomial, cost) in wanted {
        if let Some((_, first)) = polynomial.terms().next() {
            let monic = polynomial.scaled(&(Rational::ONE / first));
            let bits = |c: &Rational| c.numerator().bit_len() + c.denominator().bit_len();
            let height = monic.terms().map(|term| bits(term.1)).max().unwrap_or(0);
            let size = (height / SMALL_BITS, monic.terms().len());
            *costs.entry((size, monic)).or_default() += cost;
        }
    }
    let monomials = costs.keys().flat_map(|own| own.1.terms());
    let monomials = Vec::from_iter(BTreeSet::from_iter(monomials.map(|term| term.0)));
    let mut span = SparseEchelon::new(one.prime(), monomials.len());
    let (mut functions, mut columns) = (Vec::new(), Vec::<Terms>::new());
    for (row, ((_, polynomial), &cost)) in costs.iter().enumerate() {
        let term = |(own, c)| Some((monomials.binary_search(&own).ok()?, one.rational(c)));
        let coordinates = span.insert(polynomial.terms().filter_map(term));
        let coordinates = coordinates.unwrap_or_else(|| {
            functions.push(polynomial.clone());
            columns.push(Terms::new());
            vec![(functions.len() - 1, one)]
        });
        for (function, value) in coordinates {
            columns[function].insert(row, (value, cost));
        }
    }
    let mut places = BTreeMap::new();
    let mut row = |function: &Polynomial<V>| {
        let term = |(key, value): (K, Rational)| {
            let count = places.len();
            let place = *places.entry(key).or_insert(count);
            (place, (one.rational(&value), cost))
        };
        Terms::from_iter(terms(function).into_iter().map(term))
    };
    let mut rows = Vec::from_iter(functions.iter().map(&mut row));
    while improve(&mut functions, &mut rows, &mut columns) {}
    functions
}

/// Tries each pair once, and tells whether any gained. If function a loses q times function b, column b gains q times column a.
fn improve<V: Copy + Ord>(
    functions: &mut [Polynomial<V>],
    rows: &mut [Terms],
    columns: &mut [Terms],
) -> bool {
    let (count, mut has_gained) = (functions.len(), false);
    for (a, b) in (0..count).flat_map(|a| (0..count).map(move |b| (a, b))) {
        let mut shared = Vec::new();
        let added = compare(&rows[a], &rows[b], false, &mut shared)
            + compare(&columns[b], &columns[a], true, &mut shared);
        if a == b || shared.iter().map(|own| own.1).sum::<usize>() <= added {
            continue;
        }
        let mut inverses = Vec::from_iter(shared.iter().map(|own| own.0[1]));
        waj_numerics::prime::invert_all(&mut inverses);
        let mut saved = FxHashMap::<Fp, usize>::default();
        for (([own, _], cost), inverse) in shared.into_iter().zip(inverses) {
            *saved.entry(own * inverse).or_default() += cost;
        }
        let gainful = saved.into_iter().filter(|own| own.1 > added);
        let modest = gainful.filter_map(|(q, cost)| Some((cost, q, modest(q)?)));
        if let Some((_, q, exact)) = modest.max() {
            functions[a] = functions[a].clone() - functions[b].scaled(&exact);
            add(rows, a, -q, b);
            add(columns, b, q, a);
            has_gained = true;
        }
    }
    has_gained
}

fn modest(multiple: Fp) -> Option<Rational> {
    let exact = small_rational(multiple)?;
    let (square, most) = (&exact * &exact, Rational::from(LARGEST_MULTIPLE.pow(2)));
    (square <= most && square * most >= Rational::ONE).then_some(exact)
}

/// The cost of the terms that only `other` has. Those of both go to `shared`, with their two values.
fn compare(
    own: &Terms,
    other: &Terms,
    is_added: bool,
    shared: &mut Vec<([Fp; 2], usize)>,
) -> usize {
    let (mut own, mut added) = (own.iter().peekable(), 0);
    for (place, &(value, cost)) in other {
        while own.next_if(|term| term.0 < place).is_some() {}
        match own.next_if(|term| term.0 == place) {
            Some((_, term)) => shared.push(([term.0, if is_added { -value } else { value }], cost)),
            None => added += cost,
        }
    }
    added
}

fn add(all: &mut [Terms], to: usize, multiple: Fp, from: usize) {
    for (place, (value, cost)) in all[from].clone() {
        let zero = value.prime().zero();
        all[to].entry(place).or_insert((zero, cost)).0 += multiple * value;
    }
    all[to].retain(|_, term| !term.0.is_zero());
}

/// The terms of a polynomial.
pub(super) fn own_terms<V: Copy + Ord>(
    polynomial: &Polynomial<V>,
) -> Vec<(waj_codegen::polynomial::Monomial<V>, Rational)> {
    let terms = polynomial.terms();
    terms.map(|(own, c)| (own.clone(), c.clone())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shared_part_becomes_a_function() {
        let variable = |k: usize, c: i32| Polynomial::from(k).scaled(&c.into());
        let long = (2..8).fold(Polynomial::default(), |sum, k| sum + variable(k, k as i32));
        let rows = [[1, 0], [0, 1], [2, 0], [0, 3], [1, 1]]
            .map(|[a, b]| (long.clone() + variable(0, a) + variable(1, b), 1));
        let found = basis(rows, (own_terms, 1));
        let mut lengths = Vec::from_iter(found.iter().map(|own| own.terms().len()));
        lengths.sort_unstable();
        assert!(lengths.len() == 3 && lengths[..2] == [1, 1], "{lengths:?}");
    }
}
