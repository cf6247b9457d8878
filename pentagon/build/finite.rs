//! The functions of weight four in the finite remainders, from `data/finite.m`.
//!
//! Their differentials have few functions of weight three. Those are formed at the nodes, and integrated in place of the
//! monomials.

use std::collections::{BTreeMap, BTreeSet};

use dashu_ratio::RBig;

use crate::alphabet::Alphabet;
use crate::basis::{Basis, Function};
use crate::circuit::Circuit;
use crate::form::Differential;
use crate::functions::{Functions, S234, normalised};
use crate::vector::Vector;
use crate::{Polynomial, Result, files};

/// One term of a differential: a letter, a function of weight three, and a coefficient.
type Term = (usize, usize, RBig);

pub struct Finite {
    /// Of all weights.
    functions: Vec<Polynomial>,
    /// By the number of each function of weight four.
    equations: BTreeMap<usize, Vec<Term>>,
}

impl Finite {
    pub fn read(names: &[String]) -> Result<Self> {
        let file = files::read("finite")?;
        let functions = file.polynomials("finite", &files::variables(names))?;
        let mut equations = BTreeMap::<usize, Vec<Term>>::new();
        for ([row, column, letter], c) in files::equations(&file)? {
            if row.max(column) >= functions.len() {
                return Err("data/finite.m: an equation has a function that is not listed".into());
            }
            equations.entry(row).or_default().push((letter, column, c));
        }
        Ok(Self {
            functions,
            equations,
        })
    }

    pub fn polynomials(&self) -> &[Polynomial] {
        &self.functions
    }

    /// Those of weight four.
    pub fn fourth(&self) -> impl Iterator<Item = &Polynomial> {
        self.equations.keys().map(|&row| &self.functions[row])
    }

    /// The basis that has these, and the same functions of weight three as `all` has.
    pub fn basis(&self, all: &Functions, alphabet: &Alphabet) -> Result<Basis> {
        let is_kept = |term: &&Term| term.0 != S234;
        let used = self.equations.values().flatten().filter(is_kept);
        let used = BTreeSet::from_iter(used.map(|term| term.1));
        let at_nodes = |&third: &usize| all.vector(&normalised(&self.functions[third]));
        let mut cofactors = Circuit::new(all.monomials_through(3));
        let outputs = cofactors.extend(&Vec::from_iter(used.iter().map(at_nodes)));
        let outputs = BTreeMap::from_iter(used.into_iter().zip(outputs));

        let (mut fourth, mut integrands) = (Vec::new(), Vec::new());
        for (&row, terms) in &self.equations {
            let odd_in_tr5 = all.is_odd_in_tr5(&self.functions[row]);
            let (mut differential, mut integrand) = (Differential::new(), Differential::new());
            for (letter, third, c) in terms.iter().filter(is_kept) {
                let c = alphabet.made_real(*letter, odd_in_tr5, c);
                let (place, (value, factor)) = (all.place_of_letter(*letter)?, &outputs[third]);
                let sum = differential.entry(place).or_default();
                sum.add_multiple(&c, &at_nodes(third));
                integrand.entry(place).or_default().add(*value, c * factor);
            }
            let slope = terms.iter().map(|(letter, third, c)| {
                self.functions[*third].scaled(&(-c * RBig::from(alphabet.dimension(*letter))))
            });
            let slope: Polynomial = slope.sum();
            if !all.is_constant(&slope) {
                let number = row + 1;
                return Err(format!("data/finite.m: g[{number}] is not linear in ln μ").into());
            }
            let mut lower = vec![Vector::default(); 3];
            lower.push(all.vector(&slope));
            integrands.push(integrand);
            fourth.push(Function {
                odd_in_tr5,
                loops: 1,
                lower,
                differential,
            });
        }
        Ok(Basis {
            third: all.of_weight(3)?,
            fourth,
            cofactors,
            integrands,
        })
    }
}
