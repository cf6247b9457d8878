//! Writing tables as Rust source.

use std::collections::BTreeMap;
use std::fmt::Display;

use dashu_ratio::RBig;

use crate::Polynomial;

/// Numbers distinct items in the order that they first occur.
#[derive(Default)]
pub struct Numbering<T> {
    pub items: Vec<T>,
    numbers: BTreeMap<T, usize>,
}

impl<T: Clone + Ord> Numbering<T> {
    pub fn number(&mut self, item: &T) -> usize {
        *self.numbers.entry(item.clone()).or_insert_with(|| {
            self.items.push(item.clone());
            self.items.len() - 1
        })
    }
}

/// The first coefficient, and the polynomial divided by it.
pub fn monic(polynomial: &Polynomial) -> (RBig, Polynomial) {
    let leading = polynomial
        .terms()
        .next()
        .map_or(RBig::ONE, |term| term.1.clone());
    let rest = polynomial.scaled(&(RBig::ONE / &leading));
    (leading, rest)
}

pub fn slice(items: impl IntoIterator<Item: Display>) -> String {
    format!(
        "&[{}]",
        items
            .into_iter()
            .map(|item| item.to_string())
            .collect::<Vec<_>>()
            .join(", ")
    )
}

/// Four f64, each the nearest to what the earlier ones leave.
pub fn limbs(number: &RBig) -> String {
    let mut left = number.clone();
    let limbs = [(); 4].map(|()| {
        let limb = left.to_f64().value();
        left -= RBig::try_from(limb).expect("the tables hold numbers of modest size");
        limb
    });
    format!("{limbs:?}")
}

#[derive(Default)]
pub struct Source {
    text: String,
    coefficients: Numbering<RBig>,
    circuits: usize,
}

impl Source {
    pub fn constant(&mut self, name: &str, value: usize) {
        self.text += &format!("pub(crate) const {name}: usize = {value};\n");
    }

    pub fn code(&mut self, text: &str) {
        self.text += text;
    }

    pub fn table(&mut self, name: &str, element: &str, rows: impl IntoIterator<Item: Display>) {
        self.text += &format!("pub(crate) static {name}: &[{element}] = &[\n");
        self.text
            .extend(rows.into_iter().map(|row| format!("    {row},\n")));
        self.text += "];\n";
    }

    pub fn term(&mut self, index: usize, coefficient: &RBig) -> String {
        format!("Term({index}, {})", self.coefficients.number(coefficient))
    }

    /// A `Row`.
    pub fn row<'a>(&mut self, terms: impl Iterator<Item = (usize, &'a RBig)>) -> String {
        slice(terms.map(|(index, c)| self.term(index, c)))
    }

    /// Adds the body of a circuit, and gives the number by which `run_circuit` knows it.
    pub fn circuit(&mut self, body: &str) -> usize {
        let number = self.circuits;
        self.text += &format!("fn circuit{number}<T: Real>(values: &mut [T]) {{\n{body}}}\n");
        self.circuits += 1;
        number
    }

    pub fn finish(mut self) -> String {
        let coefficients: Vec<_> = self.coefficients.items.iter().map(limbs).collect();
        self.table("COEFFICIENTS", "[f64; 4]", coefficients);
        let arm = |number| format!("        {number} => circuit{number}(values),\n");
        let arms = String::from_iter((0..self.circuits).map(arm));
        self.text
            + "pub(crate) fn run_circuit<T: Real>(number: usize, values: &mut [T]) {\n    match number {\n"
            + &arms
            + "        _ => unreachable!(),\n    }\n}\n"
    }
}
