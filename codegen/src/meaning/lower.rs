//! Gives every term its value in the graph.
//!
//! Terms are evaluated children first, on an explicit stack. A use of a defined name continues with that name's
//! definition, whose value is then remembered. Names on cycles have become inputs by now, so this ends.

use rustc_hash::FxHashMap;

use super::Budget;
use super::builtins::{self, Head};
use super::names::{self, Meaning, Names};
use super::values::{Compound, Value};
use crate::error::Result;
use crate::graph::{Constant, Graph, Id};
use crate::limits;
use crate::syntax::{Kind, TermId, Tree, number};

/// A reciprocal in the graph, and where the file first takes it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Division {
    pub(crate) reciprocal: Id,
    pub(crate) offset: u32,
}

pub(super) struct Lowering<'t, 's> {
    pub(super) tree: &'t Tree<'s>,
    pub(super) graph: Graph,
    pub(super) compounds: Vec<Compound>,
    pub(super) divisions: Vec<Division>,
    pub(super) budget: Budget,
    names: Names,
    definitions: FxHashMap<TermId, Value>,
}

enum Step {
    Enter(TermId),
    /// The values of the term's operands are on the stack.
    Combine(TermId),
    /// The value of a definition is on the stack, and its right-hand side is wanted.
    Use,
}

impl<'t, 's> Lowering<'t, 's> {
    pub(super) fn new(tree: &'t Tree<'s>, names: Names, budget: Budget) -> Self {
        Self {
            tree,
            graph: Graph::new(),
            compounds: Vec::new(),
            divisions: Vec::new(),
            budget,
            names,
            definitions: FxHashMap::default(),
        }
    }

    pub(super) fn evaluate(&mut self, root: TermId) -> Result<Value> {
        let tree = self.tree;
        let mut steps = vec![Step::Enter(root)];
        let mut values = Vec::new();
        while let Some(step) = steps.pop() {
            match step {
                Step::Enter(term) => {
                    let definition = tree.kind(term).is_definition();
                    match self.names.meaning(term).filter(|_| !definition) {
                        Some(Meaning::Input(input)) => {
                            values.push(Value::Scalar(self.graph.input(input)))
                        }
                        Some(Meaning::Defined(definition)) => {
                            steps.extend([Step::Use, Step::Enter(definition)])
                        }
                        None if definition && self.definitions.contains_key(&term) => {
                            values.push(self.definitions[&term])
                        }
                        None => {
                            steps.push(Step::Combine(term));
                            steps.extend(
                                names::operands(tree, term)
                                    .iter()
                                    .rev()
                                    .map(|&operand| Step::Enter(operand)),
                            );
                        }
                    }
                }
                Step::Combine(term) => {
                    let base = values.len() - names::operands(tree, term).len();
                    let value = self.combine(term, &values[base..])?;
                    values.truncate(base);
                    values.push(value);
                }
                Step::Use => {
                    let value = values.last_mut().expect("a definition has a value");
                    while let Some(Compound::Named(_, right)) = self.compound(*value) {
                        *value = *right;
                    }
                }
            }
        }
        Ok(values[0])
    }

    fn combine(&mut self, term: TermId, operands: &[Value]) -> Result<Value> {
        let tree = self.tree;
        match tree.kind(term) {
            Kind::Number => {
                let value =
                    number::value(tree.text(term)).map_err(|cause| tree.error(term, cause))?;
                self.constant(value.into(), term).map(Value::Scalar)
            }
            Kind::Symbol => self.reserved(term).map(Value::Scalar),
            Kind::String => Ok(Value::Text(term)),
            Kind::Plus => self.thread(operands, term, &mut |this, terms| this.sum(terms, term)),
            Kind::Times => self.thread(operands, term, &mut |this, factors| {
                this.product(factors, term)
            }),
            Kind::Negate => self.thread(operands, term, &mut |_, x| Ok(-x[0])),
            Kind::Reciprocal => {
                self.thread(operands, term, &mut |this, x| this.reciprocal(x[0], term))
            }
            Kind::Power => self.thread(operands, term, &mut |this, x| this.power(x[0], x[1], term)),
            Kind::Dot => operands[1..]
                .iter()
                .try_fold(operands[0], |left, &right| self.dot(left, right, term, 0)),
            Kind::Part => operands[1..]
                .iter()
                .try_fold(operands[0], |list, &index| self.part(list, index, term)),
            Kind::List | Kind::Association => self.make(Compound::List(operands.to_vec()), term),
            Kind::Rule | Kind::Set | Kind::Equal => {
                let value =
                    self.make(Compound::Named(tree.children(term)[0], operands[0]), term)?;
                self.definitions.insert(term, value);
                Ok(value)
            }
            Kind::Call | Kind::Derivative => {
                let (name, arguments) = tree.call(term).expect("any other call is a name");
                match builtins::head(name, arguments.len())
                    .expect("a call of an unknown function is a name")
                {
                    Head::SparseArray => self.sparse_array(operands, term),
                    Head::SeriesData => self.series(operands, term),
                    Head::Program => {
                        let message = format!(
                            "{name} makes a program, but the file must be data: evaluate it and save the result with Put"
                        );
                        Err(tree.error(term, message))
                    }
                    Head::Misused => Err(tree.error(
                        term,
                        format!("{name} does not take {} arguments", arguments.len()),
                    )),
                    head => self.thread(operands, term, &mut |this, x| this.builtin(head, x, term)),
                }
            }
        }
    }

    /// Checks the size of the result of exact arithmetic, and pays for it. The time of a gcd is quadratic.
    fn check_size(&mut self, value: &Constant, term: TermId) -> Result<()> {
        let bits = value.bits();
        if bits > limits::BITS {
            return Err(self.tree.error(
                term,
                format!(
                    "this gives a number beyond the limit of {} digits",
                    limits::DIGITS
                ),
            ));
        }
        let words = bits / 64;
        self.budget
            .spend(8 * words + words * words / 16, self.tree, term)
    }

    pub(super) fn constant(&mut self, value: Constant, term: TermId) -> Result<Id> {
        self.check_size(&value, term)?;
        Ok(self.graph.constant(value))
    }

    pub(super) fn sum(&mut self, terms: &[Id], term: TermId) -> Result<Id> {
        self.fold(terms, Id::ZERO, Graph::add, |a, b| a + b, term)
    }

    pub(super) fn product(&mut self, factors: &[Id], term: TermId) -> Result<Id> {
        self.fold(factors, Id::ONE, Graph::mul, |a, b| a * b, term)
    }

    /// Chains the operands that are not numbers in reading order, and then the exact total of those that are.
    fn fold(
        &mut self,
        operands: &[Id],
        neutral: Id,
        in_graph: fn(&mut Graph, Id, Id) -> Id,
        exactly: fn(&Constant, &Constant) -> Constant,
        term: TermId,
    ) -> Result<Id> {
        let (mut chain, mut number) = (neutral, neutral);
        for &operand in operands {
            if !self.graph.is_constant(operand) {
                chain = in_graph(&mut self.graph, chain, operand);
            } else if number == neutral {
                number = operand;
            } else if let Some((a, b)) = self
                .graph
                .as_constant(number)
                .zip(self.graph.as_constant(operand))
            {
                number = self.constant(exactly(&a, &b), term)?;
            }
        }
        Ok(in_graph(&mut self.graph, chain, number))
    }

    pub(super) fn reciprocal(&mut self, divisor: Id, term: TermId) -> Result<Id> {
        if let Some(value) = self.graph.as_constant(divisor) {
            let inverse = value
                .inv()
                .ok_or_else(|| self.tree.error(term, "division by zero"))?;
            return self.constant(inverse, term);
        }
        let size = self.graph.size();
        let inverse = self.graph.inv(divisor);
        if self.graph.size() > size {
            self.divisions.push(Division {
                reciprocal: inverse,
                offset: self.tree.offset(term),
            });
        }
        Ok(inverse)
    }
}
