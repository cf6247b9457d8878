//! Polynomials with rational coefficients, and reading them from an expression file.

use std::collections::{BTreeMap, HashMap};

use dashu_ratio::RBig;
use waj_codegen::Expressions;
use waj_codegen::graph::{Function, Id, Node};

use crate::Result;

/// Variables in increasing order, each as often as its power.
pub type Monomial = Vec<usize>;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Polynomial(pub BTreeMap<Monomial, RBig>);

impl Polynomial {
    pub fn term(monomial: Monomial, coefficient: RBig) -> Self {
        let mut term = Self::default();
        term.add_term(monomial, coefficient);
        term
    }

    fn add_term(&mut self, monomial: Monomial, coefficient: RBig) {
        let sum = self.0.remove(&monomial).unwrap_or_default() + coefficient;
        if !sum.is_zero() {
            self.0.insert(monomial, sum);
        }
    }

    /// Adds `factor` times `other`.
    pub fn add(&mut self, factor: &RBig, other: &Self) {
        for (monomial, coefficient) in &other.0 {
            self.add_term(monomial.clone(), factor * coefficient);
        }
    }

    pub fn scaled(&self, factor: &RBig) -> Self {
        let mut result = Self::default();
        result.add(factor, self);
        result
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        for (left, a) in &self.0 {
            for (right, b) in &other.0 {
                let mut monomial = [left.as_slice(), right].concat();
                monomial.sort_unstable();
                product.add_term(monomial, a * b);
            }
        }
        product
    }

    pub fn degree(&self) -> usize {
        self.0.keys().map(Vec::len).max().unwrap_or(0)
    }

    /// The first coefficient, and the polynomial divided by it.
    pub fn monic(&self) -> (RBig, Self) {
        let leading = self.0.values().next().cloned().unwrap_or(RBig::ONE);
        let rest = self.scaled(&(RBig::ONE / &leading));
        (leading, rest)
    }

    /// The exact quotient of homogeneous polynomials, if there is one.
    pub fn divided_by(&self, divisor: &Self) -> Option<Self> {
        let (leading, scale) = divisor.0.first_key_value()?;
        let (mut remainder, mut quotient) = (self.clone(), Self::default());
        while let Some((monomial, coefficient)) = remainder.0.first_key_value() {
            let mut monomial = monomial.clone();
            for variable in leading {
                monomial.remove(monomial.binary_search(variable).ok()?);
            }
            let term = Self::term(monomial, coefficient / scale);
            remainder.add(&RBig::NEG_ONE, &term.times(divisor));
            quotient.add(&RBig::ONE, &term);
        }
        Some(quotient)
    }
}

/// Expands the expressions of a file, numbering its variables as `names` does.
pub struct Expander<'a> {
    file: &'a Expressions,
    names: &'a [String],
    products: HashMap<Id, Polynomial>,
}

impl<'a> Expander<'a> {
    pub fn new(file: &'a Expressions, names: &'a [String]) -> Self {
        Self {
            file,
            names,
            products: HashMap::new(),
        }
    }

    pub fn expand(&mut self, id: Id) -> Result<Polynomial> {
        let (mut sum, mut terms) = (Polynomial::default(), vec![id]);
        while let Some(term) = terms.pop() {
            let negated = term.is_negated();
            if let Node::Add(a, b) = self.file.graph().node(term) {
                terms.extend([a.negated_if(negated), b.negated_if(negated)]);
                continue;
            }
            if !self.products.contains_key(&term.abs()) {
                let product = self.expand_product(term.abs())?;
                self.products.insert(term.abs(), product);
            }
            sum.add(
                &if negated { RBig::NEG_ONE } else { RBig::ONE },
                &self.products[&term.abs()],
            );
        }
        Ok(sum)
    }

    fn expand_product(&mut self, id: Id) -> Result<Polynomial> {
        let graph = self.file.graph();
        let name = match graph.node(id) {
            Node::Constant(constant) if graph.value(constant).is_real() => {
                return Ok(Polynomial::term(
                    Vec::new(),
                    graph.value(constant).re().clone(),
                ));
            }
            Node::Mul(a, b) => return Ok(self.expand(a)?.times(&self.expand(b)?)),
            Node::Pow(base, exponent) => {
                let base = self.expand(base)?;
                return Ok((1..exponent).fold(base.clone(), |power, _| power.times(&base)));
            }
            Node::Input(input) => self.file.inputs()[input.0 as usize].replace(' ', ""),
            Node::Call(Function::Pi, _) => "Pi".to_owned(),
            Node::Call(Function::Zeta, n)
                if graph.as_constant(n).and_then(|n| n.to_i64()) == Some(3) =>
            {
                "Zeta[3]".to_owned()
            }
            other => return Err(format!("expected a polynomial, found {other:?}").into()),
        };
        let variable = self.names.iter().position(|known| *known == name);
        Ok(Polynomial::term(
            vec![variable.ok_or(format!("unknown symbol {name}"))?],
            RBig::ONE,
        ))
    }

    /// The factors of the numerator of a product of fractions.
    pub fn numerator_factors(&mut self, id: Id) -> Result<Vec<Polynomial>> {
        Ok(match self.file.graph().node(id) {
            Node::Mul(a, b) => [self.numerator_factors(a)?, self.numerator_factors(b)?].concat(),
            Node::Inv(_) => Vec::new(),
            _ => vec![self.expand(id)?],
        })
    }
}
