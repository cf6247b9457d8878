//! Reads the formulas that are built into this crate.
//!
//! The syntax is Mathematica's, cut down to sums of products: juxtaposition multiplies, exponents are natural
//! numbers, and only a number or a name can divide.

use super::polynomial::{Indeterminate, Polynomial};
use crate::algebra::Rational;

/// The meaning of a name raised to an integer power.
type Names<'a, V> = &'a dyn Fn(&str, i32) -> Option<Polynomial<V>>;

/// The polynomial that `text` denotes.
///
/// # Panics
///
/// If the text is malformed. It is never a user's.
pub(super) fn parse<V: Indeterminate>(text: &str, names: Names<V>) -> Polynomial<V> {
    let mut reader = Reader { rest: text, names };
    match reader.sum() {
        Some(sum) if reader.peek().is_none() => sum,
        _ => panic!(
            "a built-in formula is malformed before `{:.40}`",
            reader.rest
        ),
    }
}

struct Reader<'a, V> {
    rest: &'a str,
    names: Names<'a, V>,
}

impl<'a, V: Indeterminate> Reader<'a, V> {
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    fn accept(&mut self, token: char) -> bool {
        let found = self.peek() == Some(token);
        self.take(usize::from(found));
        found
    }

    /// A number, or a name with its arguments.
    fn word(&mut self) -> Option<&'a str> {
        self.peek()?;
        let end = self.rest.find(|c: char| !c.is_ascii_alphanumeric());
        let mut length = end.unwrap_or(self.rest.len());
        if self.rest[length..].starts_with('[') {
            length = self.rest.find(']')? + 1;
        }
        Some(self.take(length))
    }

    fn exponent(&mut self) -> Option<u8> {
        if self.accept('^') {
            self.word()?.parse().ok()
        } else {
            Some(1)
        }
    }

    fn sum(&mut self) -> Option<Polynomial<V>> {
        let mut sum = Polynomial::default();
        loop {
            let negative = self.accept('-');
            let term = self.product()?;
            sum = if negative { sum - term } else { sum + term };
            if !self.accept('+') && self.peek() != Some('-') {
                return Some(sum);
            }
        }
    }

    fn product(&mut self) -> Option<Polynomial<V>> {
        let mut product = self.factor(1)?;
        while !matches!(self.peek(), None | Some('+' | '-' | ')')) {
            let sign = if !self.accept('*') && self.accept('/') {
                -1
            } else {
                1
            };
            product = product * self.factor(sign)?;
        }
        Some(product)
    }

    fn factor(&mut self, sign: i32) -> Option<Polynomial<V>> {
        if sign > 0 && self.accept('(') {
            let sum = self.sum()?;
            self.accept(')').then_some(())?;
            return Some(sum.pow(self.exponent()?.into()));
        }
        let word = self.word()?;
        match word.parse::<u64>().map(Rational::from) {
            Ok(number) if sign > 0 => Some(Polynomial::constant(number)),
            Ok(number) => Some(Polynomial::constant(Rational::ONE / number)),
            Err(_) => (self.names)(word, sign * i32::from(self.exponent()?)),
        }
    }
}
