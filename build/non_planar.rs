//! The functions g of `expressions/non-planar/finite.m`, in which the files of the non-planar terms are written.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs;

use dashu_ratio::RBig;
use waj_codegen::Expressions;
use waj_codegen::polynomial::Polynomial;
use waj_process::Quantity;

use super::Result;
use super::file::{Matrix, finite_digest};
use super::sums::{Space, Term};
use super::term::paths;

const FILE: &str = "expressions/non-planar/finite.m";

pub struct NonPlanar {
    digest: Option<u64>,
    /// The closed form of each function, or the function itself.
    terms: Vec<Vec<Term>>,
}

/// The terms of each closed form. One that is not known has none.
fn closed_forms(file: &Expressions) -> Result<Vec<Vec<Term>>> {
    let names = RefCell::new(Vec::new());
    let meaning = |name: &str, power: i32| {
        names.borrow_mut().push(name.to_owned());
        let first = names.borrow().iter().position(|known| known == name)?;
        Some(Polynomial::from(first).pow(power.try_into().ok()?))
    };
    let (all, names) = (file.polynomials("closedForms", &meaning)?, names.borrow());
    let terms = |own: &Polynomial<usize>| {
        Vec::from_iter(own.terms().map(|(monomial, c)| {
            let mut factors = Vec::from_iter(monomial.factors().iter().map(|&k| names[k].clone()));
            factors.sort();
            (c.clone(), factors)
        }))
    };
    Ok(all.iter().map(terms).collect())
}

impl NonPlanar {
    pub fn read() -> Result<Self> {
        let text = fs::read_to_string(FILE)?;
        let (digest, file) = (finite_digest(&text), Expressions::parse(FILE, text)?);
        let mut terms = closed_forms(&file)?;
        terms.resize(file.integers::<usize>("weights")?.len(), Vec::new());
        for (own, number) in terms.iter_mut().zip(1..).filter(|own| own.0.is_empty()) {
            own.push((RBig::ONE, vec![format!("g[{number}]")]));
        }
        Ok(Self { digest, terms })
    }

    /// Refuses a term whose files are in other functions.
    pub fn check(&self, quantity: Quantity) -> Result<()> {
        for path in paths(quantity) {
            let text = fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?;
            if finite_digest(&text) != self.digest {
                let command = self.command();
                return Err(
                    format!("{path} is not in the functions of {FILE}: run `{command}`").into(),
                );
            }
        }
        Ok(())
    }
}

impl Space for NonPlanar {
    fn takes(&self, _: &Matrix) -> bool {
        true
    }

    fn coordinates(&mut self, terms: Vec<Term>) -> Option<BTreeMap<usize, RBig>> {
        let entry = |(c, factors): Term| {
            let name = factors.concat();
            let number: usize = name.strip_prefix("g[")?.strip_suffix(']')?.parse().ok()?;
            (1..=self.terms.len())
                .contains(&number)
                .then(|| (number - 1, c))
        };
        terms.into_iter().map(entry).collect()
    }

    fn terms(&self, function: usize) -> &[Term] {
        &self.terms[function]
    }

    fn command(&self) -> &'static str {
        "waj-derive finite --non-planar"
    }
}
