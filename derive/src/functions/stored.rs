//! Reads back the committed files of `expressions/functions/`, which are built into this crate.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::basis::{integrals, offset};
use super::files::FORMAT_VERSION;
use super::{Loops, Polynomial, Root, Symbol, pure_basis};

pub(super) const MASTERS: &str = include_str!("../../../expressions/functions/masters.m");
pub(super) const FUNCTIONS: &str = include_str!("../../../expressions/functions/functions.m");

const STALE: &str =
    "expressions/functions is out of date: run `waj-derive functions` and build again";

/// For each of [`pure_basis`], its coefficients of ε⁰ to ε⁴. Every monomial has its integral's root.
pub fn expansions(loops: Loops) -> &'static [[Polynomial; 5]] {
    static ALL: LazyLock<Vec<[Polynomial; 5]>> = LazyLock::new(|| {
        let rows = items(statement(MASTERS, "masters"));
        assert_eq!(rows.len(), integrals().len(), "{STALE}");
        rows.into_iter()
            .map(|row| fields(row).map(Polynomial::parse))
            .collect()
    });
    &ALL[offset(loops)..][..pure_basis(loops).len()]
}

/// The functions of weights three and four, each with the integral that defines it.
pub(super) fn definitions() -> &'static BTreeMap<Symbol, usize> {
    static DEFINITIONS: LazyLock<BTreeMap<Symbol, usize>> = LazyLock::new(|| {
        let definition = |row| {
            let [weight, index, integral, _] =
                fields(row).map(|n| n.parse::<usize>().expect(STALE));
            (Symbol::function(weight, index), integral - 1)
        };
        items(statement(FUNCTIONS, "functions"))
            .into_iter()
            .map(definition)
            .collect()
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

/// The text of the value that a file gives to `name`.
pub(super) fn statement<'a>(file: &'a str, name: &str) -> &'a str {
    let find = |name| {
        Some(
            file.split_once(&format!("\n{name} = "))?
                .1
                .split_once(';')?
                .0,
        )
    };
    assert_eq!(find("formatVersion"), Some(FORMAT_VERSION), "{STALE}");
    find(name).expect(STALE)
}

/// The texts of a list's items.
pub(super) fn items(list: &str) -> Vec<&str> {
    let inside = list
        .strip_prefix('{')
        .and_then(|rest| rest.strip_suffix('}'))
        .expect(STALE);
    let mut depth = 0;
    let separates = |c| {
        depth += i32::from(matches!(c, '{' | '[')) - i32::from(matches!(c, '}' | ']'));
        c == ',' && depth == 0
    };
    inside.split(separates).map(str::trim).collect()
}

/// The items of a list of known length.
pub(super) fn fields<const N: usize>(list: &str) -> [&str; N] {
    items(list).try_into().expect(STALE)
}
