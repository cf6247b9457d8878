//! Mathematica syntax for functions of brackets.

use std::collections::BTreeSet;

use crate::algebra::Rational;
use crate::brackets::{BRACKETS, Expression, Monomial, PAIRS, Powers, bracket_name, letters};

const WIDTH: usize = 116;

/// Names for the letters that a file uses.
pub(super) struct Names(Vec<usize>);

impl Names {
    pub fn new<'a>(products: impl Iterator<Item = &'a Powers>) -> Self {
        let used: BTreeSet<usize> = products
            .flat_map(Powers::iter)
            .map(|factor| factor.0)
            .collect();
        Self(
            used.into_iter()
                .filter(|&letter| letter >= BRACKETS)
                .collect(),
        )
    }

    fn name(&self, letter: usize) -> String {
        self.0
            .binary_search(&letter)
            .map_or_else(|_| bracket_name(letter), |place| format!("q{}", place + 1))
    }

    /// The statements that define the invariants and the letters.
    pub fn definitions(&self) -> String {
        let mut pairs = PAIRS.map(|pair| pair.map(|leg| leg + 1));
        pairs.sort_unstable();
        let is_used = |[i, j]: &[usize; 2]| {
            self.0
                .iter()
                .any(|&letter| letters()[letter].text.contains(&format!("s{i}{j}")))
        };
        let invariants = pairs
            .into_iter()
            .filter(is_used)
            .map(|[i, j]| format!("s{i}{j} = -ang[{i},{j}]*sq[{i},{j}];\n"));
        let factors = self
            .0
            .iter()
            .map(|&letter| format!("{} = {};\n", self.name(letter), letters()[letter].text));
        invariants.chain(factors).collect()
    }

    /// `number` times the letters, times `factor` if there is one.
    pub fn product(&self, number: &Rational, powers: &Powers, factor: Option<String>) -> String {
        let side = |sign: i32| {
            let factors = powers.iter().filter(|factor| factor.1 * sign > 0);
            let mut factors: Vec<_> = factors
                .map(|(letter, exponent)| (letter >= BRACKETS, letter, exponent.abs()))
                .collect();
            factors.sort_by_key(|&(named, letter, _)| {
                (
                    named,
                    if named {
                        String::new()
                    } else {
                        bracket_name(letter)
                    },
                )
            });
            factors
                .into_iter()
                .map(|(_, letter, exponent)| power(&self.name(letter), exponent))
                .collect::<Vec<_>>()
        };
        let (mut above, below) = (side(1), side(-1));
        above.extend(factor);
        let above = match (above.join("*"), number.to_string().as_str()) {
            (factors, number) if factors.is_empty() => number.to_owned(),
            (factors, "1") => factors,
            (factors, "-1") => format!("-{factors}"),
            (factors, number) => format!("{number}*{factors}"),
        };
        match below.as_slice() {
            [] => above,
            [only] => format!("{above}/{only}"),
            _ => format!("{above}/({})", below.join("*")),
        }
    }

    pub fn expression(&self, expression: &Expression) -> String {
        let brackets = |monomial: Monomial| (0..BRACKETS).zip(monomial.exponents().map(i32::from));
        sum(expression
            .0
            .iter()
            .map(|(powers, terms)| match terms.as_slice() {
                [(monomial, number)] => self.product(
                    number,
                    &powers.iter().chain(brackets(*monomial)).collect(),
                    None,
                ),
                _ => {
                    let terms = terms.iter().map(|(monomial, number)| {
                        self.product(number, &brackets(*monomial).collect(), None)
                    });
                    self.product(&Rational::ONE, powers, Some(format!("({})", sum(terms))))
                }
            }))
    }
}

pub(super) fn power(base: &str, exponent: i32) -> String {
    match exponent {
        1 => base.to_owned(),
        ..=0 => format!("{base}^({exponent})"),
        _ => format!("{base}^{exponent}"),
    }
}

fn sum(terms: impl Iterator<Item = String>) -> String {
    terms.collect::<Vec<_>>().join(" + ").replace("+ -", "- ")
}

/// `text` broken at its spaces into lines, the first with `indent` and the others with `hanging`.
pub(super) fn wrap(text: &str, indent: &str, hanging: &str) -> String {
    let (mut lines, mut line) = (String::new(), indent.to_owned());
    for (index, word) in text.split(' ').enumerate() {
        if index > 0 && line.len() + word.len() >= WIDTH && !matches!(word, "+" | "-") {
            lines = lines + &line + "\n";
            line = hanging.to_owned();
        } else if index > 0 {
            line.push(' ');
        }
        line += word;
    }
    lines + &line
}
