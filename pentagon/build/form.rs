//! The differentials of one weight, factorised.
//!
//! The matrix that takes monomials to what multiplies one letter's dlog has a low rank. So each
//! letter has a few *cofactors*, which are combinations of monomials, and the differentials are
//! combinations of their products with the dlogs.

use std::collections::{BTreeMap, BTreeSet};

use crate::circuit::{Circuit, Output};
use crate::source::{Source, limbs};
use crate::vector::{Span, Vector};

/// The letters that are integrated with a monomial at a time. Repeats fill its last block.
pub const LETTER_BLOCK: usize = 4;

/// The values that multiply each letter's dlog.
pub type Differential = BTreeMap<usize, Vector>;

/// The letters that each value is integrated with.
pub type Integrands = BTreeMap<usize, Vec<[usize; LETTER_BLOCK]>>;

/// For each of so many letters, the largest sum of the squares of its coefficients in one differential.
pub fn noise<'a>(
    differentials: impl Iterator<Item = &'a Differential>,
    letters: usize,
) -> Vec<f64> {
    let mut noise = vec![0f64; letters];
    for (&letter, row) in differentials.flatten() {
        let squares = row.rounded().iter().map(|term| term.1 * term.1).sum();
        noise[letter] = noise[letter].max(squares);
    }
    noise
}

pub struct Form {
    /// By letter.
    cofactors: BTreeMap<usize, Vec<Vector>>,
    /// Each differential, in terms of the products with all cofactors in turn.
    sums: Vec<Vector>,
}

impl Form {
    pub fn new(differentials: &[Differential]) -> Self {
        let mut by_letter = BTreeMap::<usize, Vec<(usize, &Vector)>>::new();
        for (function, differential) in differentials.iter().enumerate() {
            for (&letter, row) in differential {
                by_letter.entry(letter).or_default().push((function, row));
            }
        }
        let mut form = Self {
            cofactors: BTreeMap::new(),
            sums: vec![Vector::default(); differentials.len()],
        };
        let mut first = 0;
        for (letter, rows) in by_letter {
            let mut span = Span::of(rows.iter().map(|row| row.1.clone()).collect()).sparser();
            for (function, row) in rows {
                for (cofactor, c) in span.coordinates(row).terms() {
                    form.sums[function].add(first + cofactor, c.clone());
                }
            }
            first += span.basis.len();
            form.cofactors.insert(letter, span.basis);
        }
        form
    }

    /// The differentials, if the products are these values.
    fn sums_of(&self, products: &[Output]) -> Vec<Vector> {
        let term = |(i, c): (usize, _)| (products[i].0, c * &products[i].1);
        let sums = self.sums.iter();
        sums.map(|sum| sum.terms().map(term).collect()).collect()
    }

    /// Weight three is needed at every node, so its cofactors are formed there, by straight code.
    pub fn write_third(&self, monomials: usize, source: &mut Source) {
        let mut circuit = Circuit::new(monomials);
        let cofactors = circuit.extend(&Vec::from_iter(self.cofactors.values().flatten().cloned()));
        let (mut body, cofactor) = circuit.statements("cofactor", |i| format!("monomials[{i}]"));

        let letters = self.cofactors.iter();
        let letters = letters.flat_map(|(letter, rows)| rows.iter().map(move |_| letter));
        for (i, ((value, _), letter)) in cofactors.iter().zip(letters).enumerate() {
            let cofactor = cofactor(*value);
            body += &format!("    let product{i} = {cofactor}.loose_mul(dlogs[{letter}]);\n");
        }
        let products = Vec::from_iter(cofactors.into_iter().map(|output| output.1).enumerate());
        let mut circuit = Circuit::new(products.len());
        let outputs = circuit.extend(&self.sums_of(&products));
        let (statements, sum) = circuit.statements("sum", |i| format!("product{i}"));
        body += &statements;
        for (i, (value, factor)) in outputs.iter().enumerate() {
            let (sum, factor) = (sum(*value), limbs(factor));
            body += &format!("    differentials[{i}] = scaled({sum}, {factor});\n");
        }
        let signature = "third_differentials<L: Lanes, T: Real>(\
            monomials: &[T; THIRD_PRODUCTS], dlogs: &Dlogs<T>, differentials: &mut [T; THIRD])";
        source.code(&format!(
            "#[inline(always)]\npub(crate) fn {signature} {{\n{body}}}\n"
        ));
    }

    /// Weight four is needed only at the end. So each pair of a letter and a monomial is
    /// integrated, and a circuit takes those integrals to the cofactors and on to the functions.
    pub fn integrated(&self) -> (Integrands, (Circuit, Vec<Output>)) {
        let mut by_monomial = BTreeMap::<usize, BTreeSet<usize>>::new();
        for (&letter, cofactors) in &self.cofactors {
            for (monomial, _) in cofactors.iter().flat_map(Vector::terms) {
                by_monomial.entry(monomial).or_default().insert(letter);
            }
        }
        let (mut places, mut count, mut integrands) = (BTreeMap::new(), 0, Integrands::new());
        for (monomial, letters) in by_monomial {
            places.extend(
                letters
                    .iter()
                    .map(|&letter| (letter, monomial))
                    .zip(count..),
            );
            let mut letters = Vec::from_iter(letters);
            letters.resize(letters.len().next_multiple_of(LETTER_BLOCK), letters[0]);
            count += letters.len();
            integrands.insert(monomial, letters.as_chunks().0.to_vec());
        }

        let (mut circuit, mut products) = (Circuit::new(count), Vec::new());
        for (&letter, cofactors) in &self.cofactors {
            let integrated = cofactors.iter().map(|cofactor| {
                let terms = cofactor.terms();
                Vector::from_iter(terms.map(|(m, c)| (places[&(letter, m)], c.clone())))
            });
            products.extend(circuit.extend(&Vec::from_iter(integrated)));
        }
        let outputs = circuit.extend(&self.sums_of(&products));
        (integrands, (circuit, outputs))
    }
}
