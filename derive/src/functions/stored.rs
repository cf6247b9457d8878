//! Reads what is built into this crate: its formulas, and the committed files of `expressions/functions/`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use waj_codegen::Expressions;
use waj_codegen::polynomial::{self, Meaning};

use super::basis::{integrals, offset};
use super::equations::Entry;
use super::files::FORMAT_VERSION;
use super::{Loops, Polynomial, Root, Symbol, pure_basis, symbol};
use crate::algebra::Rational;

pub(super) const MASTERS: &str = include_str!("../../../expressions/functions/masters.m");
pub(super) const FUNCTIONS: &str = include_str!("../../../expressions/functions/functions.m");
pub(super) const EQUATIONS: &str = include_str!("../../../expressions/functions/equations.m");

const STALE: &str =
    "expressions/functions is out of date: run `waj-derive functions` and build again";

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
pub(super) fn equations() -> Vec<Entry> {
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
    let numbers = read(EQUATIONS).rationals("equations").expect(STALE);
    numbers.as_chunks().0.iter().map(entry).collect()
}

/// The functions of weights three and four, each with the integral that defines it.
pub(super) fn definitions() -> &'static BTreeMap<Symbol, usize> {
    static DEFINITIONS: LazyLock<BTreeMap<Symbol, usize>> = LazyLock::new(|| {
        let rows = read(FUNCTIONS).integers("functions").expect(STALE);
        let definition = |&[weight, index, integral, _]: &[usize; 4]| {
            (Symbol::function(weight, index), integral - 1)
        };
        rows.as_chunks().0.iter().map(definition).collect()
    });
    &DEFINITIONS
}

/// The root of a function of weight three or four.
pub(super) fn root(symbol: Symbol) -> Root {
    let integral = definitions()
        .get(&symbol)
        .unwrap_or_else(|| panic!("there is no function {symbol}"));
    integrals()[*integral].root()
}

/// A committed file.
pub(super) fn read(text: &str) -> Expressions {
    let file = Expressions::parse("expressions/functions", text).expect(STALE);
    assert_eq!(
        file.integers::<u32>("formatVersion").expect(STALE),
        [FORMAT_VERSION],
        "{STALE}"
    );
    file
}

/// The polynomial that a formula in this crate's source denotes. It is never a user's, so a fault in it is a panic.
pub(super) fn formula<V: Copy + Ord>(text: &str, meaning: Meaning<V>) -> polynomial::Polynomial<V> {
    let file = Expressions::parse(text, format!("formula = ({text})"));
    let all = file.and_then(|file| file.polynomials("formula", meaning));
    all.expect("a built-in formula is well formed").remove(0)
}
