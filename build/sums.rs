//! The matrices of a term's files as one linear map, from monomials of special functions to their different sums.
//!
//! A remainder of weight four is written in the functions g of a `finite.m`, in which its sums are short.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use dashu_ratio::RBig;
use waj_codegen::{Assembly, Expressions, Value};
use waj_pentagon_tables::{Combinations, Functions};

use super::{Result, file::Matrix};

/// The names of some factors, in order and with repeats.
pub type Monomial = Vec<String>;

/// A number times a monomial.
pub type Term = (RBig, Monomial);

/// The span of the functions g of a `finite.m`.
pub trait Space {
    /// Whether a remainder's file is compiled in these functions.
    fn takes(&self, file: &Matrix) -> bool;

    /// The coefficient of each function in a polynomial, or `None` if that is outside the space.
    fn coordinates(&mut self, terms: Vec<Term>) -> Option<BTreeMap<usize, RBig>>;

    /// How the program has a function.
    fn terms(&self, function: usize) -> &[Term];

    /// That which remakes the file.
    fn command(&self) -> &'static str;
}

impl Space for waj_pentagon_tables::Space {
    fn takes(&self, file: &Matrix) -> bool {
        file.has_weight_four()
    }

    fn coordinates(&mut self, terms: Vec<Term>) -> Option<BTreeMap<usize, RBig>> {
        self.coordinates(terms)
    }

    fn terms(&self, function: usize) -> &[Term] {
        self.terms(function)
    }

    fn command(&self) -> &'static str {
        "waj-derive finite"
    }
}

/// For each power of ε and each contraction of a file, the coefficient and the sum of each product that adds to it.
pub type Products = Vec<Vec<[usize; 2]>>;

/// The space of the planar functions g. It also writes `finite.basis` to `out`, with which the program integrates them.
pub fn finite(out: Option<&Path>) -> Result<waj_pentagon_tables::Space> {
    let functions = Functions::read()?;
    let file = Expressions::read("expressions/functions/finite.m")?;
    let combinations = Combinations::read(&functions, &file)?;
    out.map_or(Ok(()), |out| combinations.write(&functions, out, "finite"))?;
    waj_pentagon_tables::Space::of(&combinations, &functions)
}

/// A monomial, times one of the functions g or not.
type Column = (Monomial, Option<usize>);

pub struct Sums<'a> {
    is_bare: bool,
    finite: &'a mut dyn Space,
    /// The different sums, and the number of each.
    rows: BTreeMap<Vec<(Column, RBig)>, usize>,
}

impl<'a> Sums<'a> {
    pub fn new(is_bare: bool, finite: &'a mut dyn Space) -> Self {
        let rows = BTreeMap::new();
        Self {
            is_bare,
            finite,
            rows,
        }
    }

    pub fn add(&mut self, file: &Matrix) -> Result<Products> {
        let poles = 2 * i32::from(self.is_bare);
        let is_finite = !self.is_bare && self.finite.takes(file);
        let is_outside = |factor: &String| !is_finite || factor.starts_with("inverse");
        let mut products = vec![Vec::new(); 3 + 6 * poles as usize];
        for ((eps, [contraction, coefficient]), terms) in file.sums() {
            let (mut parts, mut row) = (BTreeMap::<Monomial, Vec<_>>::new(), Vec::new());
            for (factors, c) in terms {
                let (outer, inner) = factors.into_iter().partition(is_outside);
                let part = parts.entry(outer).or_default();
                part.push((c.re().clone(), inner));
            }
            for (outer, terms) in parts {
                if is_finite {
                    let command = self.finite.command();
                    let lacks = || format!("it has a sum that finite.m lacks: run `{command}`");
                    let terms = self
                        .finite
                        .coordinates(terms)
                        .ok_or_else(lacks)?
                        .into_iter();
                    row.extend(terms.map(|(g, c)| ((outer.clone(), Some(g)), c)));
                } else {
                    row.extend(terms.into_iter().map(|(c, _)| ((outer.clone(), None), c)));
                }
            }
            let output = products.get_mut((3 * (eps + poles) + contraction as i32) as usize);
            let output = output.ok_or(format!("an entry of matrix multiplies eps^{eps}"))?;
            let count = self.rows.len();
            output.push([coefficient, *self.rows.entry(row).or_insert(count)]);
        }
        Ok(products)
    }

    /// The value of each sum, from those of the monomials.
    pub fn values(&self, kernel: &mut Assembly, monomials: &mut Monomials) -> Result<Vec<Value>> {
        let columns = BTreeSet::from_iter(self.rows.keys().flatten().map(|term| &term.0));
        let mut rows = Vec::new();
        for (monomial, g) in &columns {
            let one = [(RBig::ONE, Vec::new())];
            let mut row = Vec::new();
            for (c, factors) in g.map_or(&one[..], |g| self.finite.terms(g)) {
                let factors = [&factors[..], monomial].concat();
                row.push((c.clone(), monomials.value(kernel, &factors)?));
            }
            rows.push(row);
        }
        let values = BTreeMap::from_iter(columns.into_iter().zip(kernel.linear_map(&rows)));
        let mut rows = vec![Vec::new(); self.rows.len()];
        for (terms, &number) in &self.rows {
            rows[number].extend(terms.iter().map(|(column, c)| (c.clone(), values[column])));
        }
        Ok(kernel.linear_map(&rows))
    }
}

/// The monomials that a kernel has met. Each comes after the two that it is the product of.
pub struct Monomials {
    /// Whether they are its inputs `monomial[0]`, `monomial[1]`, …. If not, it forms them.
    pub are_inputs: bool,
    /// The number and the value of each.
    pub all: BTreeMap<Monomial, (usize, Value)>,
}

impl Monomials {
    fn value(&mut self, kernel: &mut Assembly, factors: &[String]) -> Result<Value> {
        if let Some(known) = self.all.get(factors) {
            return Ok(known.1);
        }
        let (start, last) = factors.split_at(factors.len().saturating_sub(1));
        let pair = if start.is_empty() {
            None
        } else {
            Some((self.value(kernel, start)?, self.value(kernel, last)?))
        };
        let value = match pair {
            _ if self.are_inputs => {
                kernel.formula(&format!("monomial[{}]", self.all.len()), &[])?
            }
            Some(pair) => kernel.dot([pair]),
            None => kernel.formula(last.first().map_or("1", |name| name), &[])?,
        };
        self.all.insert(factors.into(), (self.all.len(), value));
        Ok(value)
    }

    /// The special functions among their factors.
    pub fn symbols(&self) -> Vec<String> {
        let singles = self.all.keys().filter(|monomial| monomial.len() == 1);
        let is_symbol = |name: &&String| !matches!(&name[..], "Pi" | "Zeta[3]");
        singles.flatten().filter(is_symbol).cloned().collect()
    }
}
