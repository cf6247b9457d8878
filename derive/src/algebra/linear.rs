//! Exact linear maps of long sparse vectors. They work on whole numbers, since a sum of fractions takes a gcd for each term.

use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;

use dashu_base::Gcd;
use dashu_int::{IBig, UBig};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use waj_codegen::polynomial::{Monomial, Polynomial};
use waj_codegen::span::Span;
use waj_numerics::prime::{Fp, Prime};

use super::{Number, Random, Rational, SparseEchelon};

/// The entries of a vector that are not zero.
pub(crate) type Row<K> = Vec<(K, Rational)>;

/// The keys of some rows in ascending order, and the place of each.
pub(crate) fn columns<K: Ord + Hash>(rows: &[Row<K>]) -> (Vec<&K>, FxHashMap<&K, usize>) {
    let keys = rows.iter().flatten().map(|entry| &entry.0);
    let mut keys = Vec::from_iter(FxHashSet::from_iter(keys));
    keys.sort_unstable();
    let places = keys.iter().copied().zip(0..).collect();
    (keys, places)
}

/// The terms of a polynomial.
pub(crate) fn own_terms<V: Copy + Ord>(polynomial: &Polynomial<V>) -> Row<Monomial<V>> {
    let terms = polynomial.terms();
    terms.map(|(own, c)| (own.clone(), c.clone())).collect()
}

/// Vectors whose entries are named by `K`, ready to be combined.
pub struct Vectors<K> {
    /// In ascending order.
    keys: Vec<K>,
    /// The denominator of each vector, and its numerators with their places among the keys.
    all: Vec<(UBig, Vec<(usize, IBig)>)>,
}

fn common_multiple<'a>(numbers: impl Iterator<Item = &'a UBig>) -> UBig {
    numbers.fold(UBig::ONE, |common, own| match (&common % own).is_zero() {
        true => common,
        false => own / own.gcd(&common) * common,
    })
}

impl<K: Clone + Ord + Hash + Send + Sync> Vectors<K> {
    /// A key may be repeated in a vector.
    pub fn new(vectors: &[Vec<(K, Rational)>]) -> Self {
        let (keys, places) = columns(vectors);
        let whole = |terms: &Vec<(K, Rational)>| {
            let common = common_multiple(terms.iter().map(|term| term.1.denominator()));
            let term = |(key, c): &(K, Rational)| {
                (places[key], c.numerator() * (&common / c.denominator()))
            };
            let terms = terms.iter().map(term).collect();
            (common, terms)
        };
        let all = vectors.par_iter().map(whole).collect();
        let keys = keys.into_iter().cloned().collect();
        Self { keys, all }
    }

    /// The entries, other than zeros, of a sum of multiples of the vectors at some places.
    pub fn sum<'a>(
        &self,
        terms: impl IntoIterator<Item = (usize, &'a Rational)>,
    ) -> impl Iterator<Item = (K, Rational)> {
        let term = |(place, c): (usize, &'a Rational)| {
            let (denominator, entries) = &self.all[place];
            (c.numerator(), c.denominator() * denominator, entries)
        };
        let terms = Vec::from_iter(terms.into_iter().map(term));
        let common = common_multiple(terms.iter().map(|term| &term.1));
        let mut sums = vec![IBig::ZERO; self.keys.len()];
        for (numerator, denominator, entries) in terms {
            let multiple = numerator * (&common / denominator);
            for (place, entry) in entries {
                sums[*place] += &multiple * entry;
            }
        }
        let sums = self.keys.iter().zip(sums).filter(|own| !own.1.is_zero());
        sums.map(move |(key, sum)| (key.clone(), Rational::from_parts(sum, common.clone())))
    }
}

/// Writes polynomials in a basis.
pub struct Coordinates<'a, V> {
    /// For each monomial of the basis: a random value, and its place among the duals if it has one.
    monomials: HashMap<&'a Monomial<V>, (Fp, Option<usize>)>,
    /// For as many monomials as the basis has functions, what each adds to the coordinates.
    duals: Vectors<usize>,
    /// Those of the basis, where the monomials have their random values.
    values: Vec<Fp>,
}

impl<'a, V: Copy + Ord + Hash> Coordinates<'a, V> {
    /// The functions must be independent.
    pub fn new(basis: impl IntoIterator<Item = &'a Polynomial<V>>) -> Self {
        let (basis, one) = (Vec::from_iter(basis), Prime::nth(0).one());
        let mut columns = BTreeMap::<_, Vec<_>>::new();
        for (place, function) in basis.iter().enumerate() {
            for (monomial, c) in function.terms() {
                (columns.entry(monomial).or_default()).push((place, one.rational(c)));
            }
        }
        let mut columns = Vec::from_iter(columns);
        columns.sort_by_key(|own| own.1.len());
        let mut echelon = SparseEchelon::new(one.prime(), basis.len());
        let (mut random, mut count) = (Random::new("coordinates"), 0);
        let (mut monomials, mut values) = (HashMap::new(), vec![one.prime().zero(); basis.len()]);
        for (monomial, column) in columns {
            let is_new = count < basis.len() && echelon.insert(column.iter().copied()).is_none();
            let value = random.element(one.prime());
            (column.into_iter()).for_each(|(place, c)| values[place] += c * value);
            monomials.insert(monomial, (value, is_new.then_some(count)));
            count += usize::from(is_new);
        }
        let mut span = Span::default();
        for function in basis {
            let terms = function.terms();
            span.coordinates(terms.filter_map(|(own, c)| Some((monomials[own].1?, c.clone()))));
        }
        let dual = |place| Vec::from_iter(span.coordinates([(place, Rational::ONE)]));
        let duals = Vectors::new(&Vec::from_iter((0..count).map(dual)));
        Self {
            monomials,
            duals,
            values,
        }
    }

    /// The multiple of each function that occurs, or `None` if the basis does not span the polynomial. That is tested over a prime.
    pub fn of(&self, polynomial: &Polynomial<V>) -> Option<BTreeMap<usize, Rational>> {
        let (mut rest, mut terms) = (Prime::nth(0).zero(), Vec::new());
        for (monomial, c) in polynomial.terms() {
            let (value, place) = *self.monomials.get(monomial)?;
            rest += value * value.rational(c);
            terms.extend(place.map(|place| (place, c)));
        }
        let all = BTreeMap::from_iter(self.duals.sum(terms));
        (all.iter()).for_each(|(&place, c)| rest -= self.values[place] * rest.rational(c));
        rest.is_zero().then_some(all)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fraction(above: i32, below: i32) -> Rational {
        Rational::from(above) / Rational::from(below)
    }

    #[test]
    fn a_sum_is_exact_and_has_no_zeros() {
        let vectors = Vectors::new(&[
            vec![('x', fraction(1, 6)), ('y', fraction(3, 4))],
            vec![('y', fraction(1, 10)), ('z', fraction(1, 7))],
        ]);
        let sum = Vec::from_iter(vectors.sum([(0, &fraction(2, 3)), (1, &fraction(-5, 1))]));
        assert_eq!(sum, [('x', fraction(1, 9)), ('z', fraction(-5, 7))]);
    }

    #[test]
    fn only_what_a_basis_spans_has_coordinates() {
        let [x, y, z, w] = ['x', 'y', 'z', 'w'].map(Polynomial::from);
        let basis = [x.clone() + y.scaled(&fraction(2, 3)), y + z];
        let coordinates = Coordinates::new(&basis);
        let sum = basis[0].scaled(&fraction(3, 5)) - basis[1].clone();
        let expected = [(0, fraction(3, 5)), (1, fraction(-1, 1))];
        assert_eq!(coordinates.of(&sum), Some(expected.into()));
        assert_eq!(coordinates.of(&x), None);
        assert_eq!(coordinates.of(&(sum + w)), None);
    }
}
