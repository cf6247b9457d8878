//! Writes a sum of monomials in the functions g of `expressions/functions/finite.m`.
//!
//! The sums of a remainder with functions of weight four are short in those. The program integrates the g of weight four
//! themselves, and the kernel forms the others once.

use std::collections::BTreeMap;
use std::path::Path;

use dashu_ratio::RBig;
use waj_codegen::Expressions;
use waj_codegen::polynomial::{Monomial, Polynomial};
use waj_codegen::span::Span;
use waj_process::file::Factors;

use crate::amplitudes::Result;

/// f\[w,i\] is \[w, i\]. π and ζ₃ have the index 0.
type Variable = [u16; 2];

/// A function g, by its number, and the inverse roots that multiply it.
pub type Function = (usize, Factors);

fn variable(name: &str) -> Option<Variable> {
    match name.replace(' ', "").as_str() {
        "Pi" => Some([1, 0]),
        "Zeta[3]" => Some([3, 0]),
        name => {
            let (weight, index) = name
                .strip_prefix("f[")?
                .strip_suffix(']')?
                .split_once(',')?;
            Some([weight.parse().ok()?, index.parse().ok()?])
        }
    }
}

fn name(variable: Variable) -> String {
    match variable {
        [1, 0] => "Pi".to_owned(),
        [_, 0] => "Zeta[3]".to_owned(),
        [weight, index] => format!("f[{weight},{index}]"),
    }
}

fn power(name: &str, power: i32) -> Option<Polynomial<Variable>> {
    Some(Polynomial::from(variable(name)?).pow(power.try_into().ok()?))
}

fn entries(polynomial: &Polynomial<Variable>) -> impl Iterator<Item = (Monomial<Variable>, RBig)> {
    polynomial.terms().map(|(m, c)| (m.clone(), c.clone()))
}

pub struct Finite {
    functions: Vec<Polynomial<Variable>>,
    /// The number of the first that has weight four.
    first_of_fourth: usize,
    span: Span<Monomial<Variable>>,
}

impl Finite {
    pub fn read(path: &Path) -> Result<Self> {
        println!("cargo::rerun-if-changed={}", path.display());
        let functions = Expressions::read(path)?.polynomials("finite", &power)?;
        let mut span = Span::default();
        for function in &functions {
            span.coordinates(entries(function));
        }
        if span.dimension() < functions.len() {
            return Err(format!("{}: the functions are not independent", path.display()).into());
        }
        let weight =
            |monomial: &Monomial<Variable>| monomial.factors().iter().map(|v| v[0]).sum::<u16>();
        let first_of_fourth = functions.partition_point(|g| g.terms().all(|(m, _)| weight(m) < 4));
        Ok(Self {
            functions,
            first_of_fourth,
            span,
        })
    }

    /// The coefficient of each function in a sum.
    pub fn rewrite<'a>(
        &mut self,
        terms: impl Iterator<Item = (&'a Factors, &'a RBig)>,
    ) -> Result<Vec<(Function, RBig)>> {
        let mut by_roots = BTreeMap::<Factors, Vec<_>>::new();
        for (factors, c) in terms {
            let (roots, rest): (Factors, Factors) = factors.iter().cloned().partition(|f| f.1 < 0);
            let mut term = Polynomial::constant(c.clone());
            for (name, exponent) in rest {
                term = term * power(&name, exponent).ok_or(format!("finite.m has no {name}"))?;
            }
            by_roots.entry(roots).or_default().extend(entries(&term));
        }
        let mut sum = Vec::new();
        for (roots, entries) in by_roots {
            let coordinates = self.span.coordinates(entries).into_iter();
            sum.extend(coordinates.map(|(number, c)| ((number, roots.clone()), c)));
        }
        if self.span.dimension() > self.functions.len() {
            return Err("it has a sum that finite.m lacks: run `waj-derive finite`".into());
        }
        Ok(sum)
    }

    /// The terms of a function. One of weight four is the single factor g\[4,i\], counted among those.
    pub fn terms(&self, (number, roots): &Function) -> Vec<(Factors, RBig)> {
        let with_roots = |factors: Factors| [factors, roots.clone()].concat();
        if let Some(index) = number.checked_sub(self.first_of_fourth) {
            return vec![(
                with_roots(vec![(format!("g[4,{}]", index + 1), 1)]),
                RBig::ONE,
            )];
        }
        let factors = |m: Monomial<Variable>| m.factors().iter().map(|&v| (name(v), 1)).collect();
        let terms = entries(&self.functions[*number]);
        terms.map(|(m, c)| (with_roots(factors(m)), c)).collect()
    }
}
