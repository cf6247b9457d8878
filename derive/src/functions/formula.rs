//! Reads the formulas that stand in this crate's source.

use waj_codegen::Expressions;
use waj_codegen::polynomial::{self, Meaning};

/// The polynomial that a formula in this crate's source denotes. It is never a user's, so a fault in it is a panic.
pub(crate) fn formula<V: Copy + Ord>(text: &str, meaning: Meaning<V>) -> polynomial::Polynomial<V> {
    let file = Expressions::parse(text, format!("formula = ({text})"));
    let all = file.and_then(|file| file.polynomials("formula", meaning));
    all.expect("a built-in formula is well formed").remove(0)
}
