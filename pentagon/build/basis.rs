//! The tables of one choice of the functions of weight four: a `Basis` of `src/tables.rs`.

use std::collections::BTreeMap;

use crate::alphabet::Layout;
use crate::circuit::Circuit;
use crate::form::{Differential, Form, noise};
use crate::source::{Source, slice};
use crate::vector::Vector;

/// The weight of a letter that a basis does not need.
const NEVER: usize = 5;

/// A function of weight three or four.
pub struct Function {
    pub odd_in_tr5: bool,
    /// As the invariants are multiplied by λ, it gains (−`loops` ln λ)ᵏ/k! times what is k places from the end of `lower`.
    pub loops: usize,
    pub lower: Vec<Vector>,
    /// In the monomials.
    pub differential: Differential,
}

pub struct Basis {
    pub third: Vec<Function>,
    pub fourth: Vec<Function>,
    /// Forms the values that are integrated, from the monomials.
    pub cofactors: Circuit,
    /// The differentials of weight four, in those values.
    pub integrands: Vec<Differential>,
}

impl Basis {
    pub fn write(&self, name: &str, layout: &Layout, source: &mut Source) {
        let mut letter_weights = vec![NEVER; layout.letters()];
        for (weight, functions) in [(4, &self.fourth), (3, &self.third)] {
            for &letter in functions.iter().flat_map(|f| f.differential.keys()) {
                letter_weights[letter] = weight;
            }
        }
        let (integrands, sums) = Form::new(&self.integrands).integrated();
        let monomials = self.cofactors.inputs_of(integrands.keys().copied());
        let integrands = integrands.iter();
        let integrands = integrands.map(|(value, blocks)| format!("({value}, &{blocks:?})"));
        let differentials = self.fourth.iter().map(|f| &f.differential);

        let functions = || self.third.iter().chain(&self.fourth);
        let lower = Vec::from_iter(functions().flat_map(|f| f.lower.clone()));
        let last = lower
            .iter()
            .flat_map(Vector::terms)
            .map(|term| term.0)
            .max();
        let mut circuit = Circuit::new(last.map_or(0, |last| last + 1));
        let outputs = circuit.extend(&lower);
        let definitions = functions().map(|f| {
            let (loops, odd) = (f.loops, f.odd_in_tr5);
            format!("Definition {{ loops: {loops}, odd_in_tr5: {odd} }}")
        });

        let fields = BTreeMap::from([
            ("definitions", slice(definitions)),
            (
                "polynomial_weights",
                slice(layout.polynomial_weights(&letter_weights, NEVER)),
            ),
            ("letter_weights", slice(letter_weights)),
            ("monomials", slice(monomials)),
            ("cofactors", self.cofactors.table()),
            ("integrands", slice(integrands)),
            (
                "noise",
                format!("&{:?}", noise(differentials, layout.letters())),
            ),
            ("sums", sums.0.write(&sums.1, source)),
            ("lower_weights", circuit.write(&outputs, source)),
        ]);
        let fields = fields
            .iter()
            .map(|(name, value)| format!("    {name}: {value},\n"));
        let fields = String::from_iter(fields);
        source.code(&format!(
            "pub(crate) static {name}: Basis = Basis {{\n{fields}}};\n"
        ));
    }
}
