//! Numbers the monomials of the functions, in the order that `src/tables.rs` describes.

use std::collections::{BTreeMap, BTreeSet};

use crate::functions::PI;
use crate::source::Source;
use crate::vector::Vector;
use crate::{Monomial, Polynomial};

pub struct Monomials {
    /// That of each variable.
    weights: Vec<usize>,
    /// Each with the name of the place at which it ends.
    groups: [(&'static str, Vec<Monomial>); 5],
    numbers: BTreeMap<Monomial, usize>,
}

/// The two factors of a product. Any other monomial is itself times one.
fn split(monomial: &Monomial) -> [Monomial; 2] {
    let last = if monomial.ends_with(&[PI, PI]) { 2 } else { 1 };
    match monomial.len().saturating_sub(last) {
        0 => [monomial.clone(), Vec::new()],
        rest => [monomial[..rest].to_vec(), monomial[rest..].to_vec()],
    }
}

fn weight(monomial: &Monomial, weights: &[usize]) -> usize {
    monomial.iter().map(|&variable| weights[variable]).sum()
}

impl Monomials {
    /// The variables, which have these weights, and the products that some polynomials need.
    pub fn new<'a>(weights: Vec<usize>, polynomials: impl Iterator<Item = &'a Polynomial>) -> Self {
        let terms = polynomials.flat_map(Polynomial::terms);
        let mut pending = Vec::from_iter(terms.map(|term| term.0.factors().to_vec()));
        let mut products = BTreeSet::new();
        while let Some(monomial) = pending.pop() {
            let factors = split(&monomial);
            if !factors[1].is_empty() && products.insert(monomial) {
                pending.extend(factors);
            }
        }
        let symbols = (0..weights.len()).map(|v| vec![v; if v == PI { 2 } else { 1 }]);
        let (fourth, lower): (Vec<_>, Vec<_>) = symbols.partition(|s| weight(s, &weights) == 4);
        let of_weight = |wanted| {
            let products = products.iter().filter(|p| weight(p, &weights) == wanted);
            products.cloned().collect()
        };
        let groups: [(&str, Vec<Monomial>); 5] = [
            ("SECOND_PRODUCTS", [vec![Vec::new()], lower].concat()),
            ("THIRD_PRODUCTS", of_weight(2)),
            ("FOURTH_FUNCTIONS", of_weight(3)),
            ("FOURTH_PRODUCTS", fourth),
            ("MONOMIALS", of_weight(4)),
        ];
        let all = groups.iter().flat_map(|group| group.1.clone());
        Self {
            weights,
            numbers: all.zip(0..).collect(),
            groups,
        }
    }

    /// The number of monomials up to the last of a weight.
    pub fn through(&self, last: usize) -> usize {
        let numbers = self.numbers.iter();
        let of_weight = numbers.filter(|(monomial, _)| weight(monomial, &self.weights) == last);
        of_weight.map(|(_, number)| number + 1).max().unwrap_or(0)
    }

    pub fn vector(&self, polynomial: &Polynomial) -> Vector {
        let terms = polynomial.terms();
        Vector::from_iter(terms.map(|(m, c)| (self.numbers[m.factors()], c.clone())))
    }

    pub fn write(&self, source: &mut Source) {
        let mut end = 0;
        for (name, group) in &self.groups {
            end += group.len();
            source.constant(name, end);
        }
        let all = self.groups.iter().flat_map(|group| &group.1);
        let factors = all.map(|monomial| split(monomial).map(|factor| self.numbers[&factor]));
        source.table(
            "FACTORS",
            "[u16; 2]",
            factors.map(|pair| format!("{pair:?}")),
        );
    }
}
