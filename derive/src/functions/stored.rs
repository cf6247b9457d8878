//! The expansions and the equations of the pure integrals, as the committed files have them.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use waj_codegen::{Error, Expressions};

use super::basis::{integrals, offset, pure_basis};
use super::committed::{self, BOUNDARY, EQUATIONS, MASTERS, STALE, read};
use super::equations::Entry;
use super::symbol::{self, Polynomial, Symbol};
use crate::algebra::Rational;
use crate::family::Loops;

/// For each of [`pure_basis`], its coefficients of ε⁰ to ε⁴. Every monomial has its integral's root.
pub fn expansions(loops: Loops) -> &'static [[Polynomial; 5]] {
    static ALL: LazyLock<Vec<Polynomial>> = LazyLock::new(|| {
        let all = read(MASTERS)
            .polynomials("masters", &symbol::meaning)
            .expect(STALE);
        assert_eq!(all.len(), 5 * integrals().len(), "{STALE}");
        all
    });
    &ALL.as_chunks().0[offset(loops)..][..pure_basis(loops).len()]
}

/// The differential equations of the pure integrals.
pub(crate) fn equations() -> Vec<Entry> {
    entries_in(&read(EQUATIONS)).expect(STALE)
}

/// The list `equations` of a committed file.
pub(crate) fn entries_in(file: &Expressions) -> Result<Vec<Entry>, Error> {
    let entry = |[row, column, letter, coefficient]: &[Rational; 4]| {
        let [row, column, letter] =
            [row, column, letter].map(|n| usize::try_from(n.numerator() - 1).expect(STALE));
        Entry {
            row,
            column,
            letter,
            coefficient: coefficient.clone(),
        }
    };
    Ok(file
        .rationals("equations")?
        .as_chunks()
        .0
        .iter()
        .map(entry)
        .collect())
}

/// The functions of weights three and four, each with the integral that defines it.
pub(super) fn definitions() -> &'static BTreeMap<Symbol, usize> {
    static DEFINITIONS: LazyLock<BTreeMap<Symbol, usize>> = LazyLock::new(|| {
        let all = committed::definitions().iter();
        all.map(|(&[weight, index], &integral)| (Symbol::function(weight, index), integral))
            .collect()
    });
    &DEFINITIONS
}

/// The Euclidean point, and the five weights of each pure integral there.
pub(crate) fn euclidean_values() -> ([i64; 6], Vec<[Rational; 5]>) {
    let file = read(BOUNDARY);
    let (point, parts) = (
        file.integers("euclideanPoint").expect(STALE),
        file.rationals("euclideanValues").expect(STALE),
    );
    let real = Vec::from_iter(parts.into_iter().step_by(2));
    (point.try_into().expect(STALE), real.as_chunks().0.to_vec())
}
