//! The tape that turns the sum of all numerators into coefficients of integrals.
//!
//! After `ordering`, the loop momenta are left in at most four places of a term: with each polarisation vector, and
//! at the head of the Dirac string. Only their four-dimensional parts count there, since the rest integrates to zero,
//! so each is a dense polynomial in the inverse propagators. These factors are multiplied out in Horner's manner,
//! once for all diagrams together, and scaleless integrals are dropped as they arise.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::inputs::{Direction, Directions, Input};
use super::ordering::{Monomial, Variable};
use super::vectors::Basis;
use crate::diagrams::Boson;
use crate::family::{Integral, Linear};
use crate::tape::Tape;

/// The powers of a diagram's propagators: those in the loops, and the invariants outside them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Denominator {
    pub(super) loops: Integral,
    pub(super) invariants: Vec<Linear>,
}

/// A factor that is dense in the inverse propagators.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Dense {
    /// Twice the product of a polarisation and a loop momentum.
    Product(Boson, usize),
    /// A component of ⟨4| times one loop momentum, or with `None` the antisymmetric product of both.
    Bra(Option<usize>, usize),
}

/// An integral, and the place of a sum of diagrams with a power of ε.
pub(crate) type Key = (Integral, [u8; 2]);

/// The terms that share their first dense factors.
#[derive(Default)]
struct Node {
    products: FxHashMap<Key, Vec<[u32; 2]>>,
    children: BTreeMap<Dense, Node>,
}

/// A recorded integrand.
pub(super) struct Recording {
    pub(super) tape: Tape,
    pub(super) cells: u32,
    pub(super) inputs: Vec<(Input, u32)>,
    pub(super) outputs: Vec<(Key, u32)>,
}

pub(super) struct Recorder<N> {
    /// The name of an integral, or `None` if it is scaleless.
    normalise: N,
    directions: Directions,
    tape: Tape,
    cells: u32,
    free: Vec<u32>,
    inputs: FxHashMap<Input, u32>,
    products: FxHashMap<[u32; 2], u32>,
    root: Node,
}

impl<N: Fn(Integral) -> Option<Integral>> Recorder<N> {
    pub(super) fn new(normalise: N, directions: Directions) -> Self {
        Self {
            normalise,
            directions,
            tape: Tape::default(),
            cells: 0,
            free: Vec::new(),
            inputs: FxHashMap::default(),
            products: FxHashMap::default(),
            root: Node::default(),
        }
    }

    /// Adds `coefficient · monomial / denominator` to one of the sums.
    pub(super) fn add(
        &mut self,
        sum: u8,
        denominator: &Denominator,
        monomial: Monomial,
        coefficient: i64,
    ) {
        let (mut integral, mut eps, mut dense) = (denominator.loops, 0, Vec::new());
        let mut external: Vec<Input> = denominator
            .invariants
            .iter()
            .copied()
            .map(Input::OverInvariant)
            .collect();
        for variable in monomial.variables() {
            match variable {
                Variable::Line(line) => integral = integral.shifted(line, -1),
                Variable::Eps => eps += 1,
                Variable::Invariant(k) => external.push(Input::Invariant(k)),
                Variable::Product(boson, Basis::Loop(which)) => {
                    dense.push(Dense::Product(boson, which))
                }
                Variable::Product(boson, other) => external.push(Input::Product(boson, other)),
            }
        }
        if (self.normalise)(integral).is_none() {
            return;
        }
        let (loops, string): (Vec<_>, Vec<_>) = monomial
            .string()
            .partition(|basis| matches!(basis, Basis::Loop(_)));
        let ends = match *loops.as_slice() {
            [] => vec![(None, Input::Sandwich(string))],
            [Basis::Loop(which)] => components(Some(which), &string),
            _ => components(None, &string),
        };
        let number = self.input(Input::Integer(coefficient));
        for (bra, ket) in ends {
            let start = self.input(ket);
            let cell = external
                .iter()
                .fold(start, |cell, factor| self.times(cell, factor));
            let node = dense
                .iter()
                .chain(&bra)
                .fold(&mut self.root, |node, &factor| {
                    node.children.entry(factor).or_default()
                });
            node.products
                .entry((integral, [sum, eps]))
                .or_default()
                .push([number, cell]);
        }
    }

    pub(super) fn finish(mut self) -> Recording {
        let root = std::mem::take(&mut self.root);
        let outputs = self.sum(root, true);
        Recording {
            tape: self.tape,
            cells: self.cells,
            inputs: self.inputs.into_iter().collect(),
            outputs,
        }
    }

    /// Records the node's polynomial. The two loops may be exchanged only when no factor is `last` to come.
    fn sum(&mut self, node: Node, last: bool) -> Vec<(Key, u32)> {
        let mut sums: BTreeMap<Key, Vec<[u32; 2]>> = BTreeMap::new();
        let mut spent = Vec::new();
        let mut terms: Vec<(Key, [u32; 2])> = Vec::new();
        for (key, products) in node.products {
            terms.extend(products.into_iter().map(|product| (key, product)));
        }
        for (factor, child) in node.children {
            let child = self.sum(child, false);
            for (lines, coefficient) in self.expand(factor) {
                let lowered = |integral: Integral| {
                    lines
                        .iter()
                        .fold(integral, |integral, &line| integral.shifted(line, -1))
                };
                terms.extend(child.iter().map(|&((integral, label), cell)| {
                    ((lowered(integral), label), [coefficient, cell])
                }));
            }
            spent.extend(child.into_iter().map(|(_, cell)| cell));
        }
        for ((integral, label), product) in terms {
            if let Some(name) = (self.normalise)(integral) {
                sums.entry((if last { name } else { integral }, label))
                    .or_default()
                    .push(product);
            }
        }
        let cells = sums
            .into_iter()
            .map(|(key, products)| (key, self.compute(&products)))
            .collect();
        self.free.extend(spent.into_iter().rev());
        cells
    }

    /// The terms of a dense factor: inverse propagators, and the cell of their coefficient.
    fn expand(&mut self, factor: Dense) -> Vec<(Vec<usize>, u32)> {
        let linear =
            |which: usize, input: &dyn Fn(Direction) -> Input| -> Vec<(Vec<usize>, Input)> {
                let all = self.directions[which].iter();
                all.map(|&(line, along)| (Vec::from_iter(line), input(along)))
                    .collect()
            };
        let terms = match factor {
            Dense::Product(boson, which) => linear(which, &|along| Input::Projection(boson, along)),
            Dense::Bra(Some(which), component) => {
                linear(which, &|along| Input::Bra(along, component))
            }
            Dense::Bra(None, component) => {
                let [first, second] = &self.directions;
                let pairs = first
                    .iter()
                    .flat_map(|a| second.iter().map(move |b| (*a, *b)));
                let term = |((i, v), (j, w)): ((Option<usize>, _), (Option<usize>, _))| {
                    (
                        i.into_iter().chain(j).collect(),
                        Input::WedgeBra([v, w], component),
                    )
                };
                pairs.filter(|(a, b)| a.1 != b.1).map(term).collect()
            }
        };
        terms
            .into_iter()
            .map(|(lines, input)| (lines, self.input(input)))
            .collect()
    }

    /// An input never takes a freed cell, which an earlier instruction writes to.
    fn input(&mut self, input: Input) -> u32 {
        *self.inputs.entry(input).or_insert_with(|| {
            self.cells += 1;
            self.cells - 1
        })
    }

    fn times(&mut self, cell: u32, factor: &Input) -> u32 {
        let pair = [cell, self.input(factor.clone())];
        if let Some(&known) = self.products.get(&pair) {
            return known;
        }
        let product = self.compute(&[pair]);
        self.products.insert(pair, product);
        product
    }

    fn compute(&mut self, products: &[[u32; 2]]) -> u32 {
        let cell = self.free.pop().unwrap_or_else(|| {
            self.cells += 1;
            self.cells - 1
        });
        self.tape.set_cell(cell, products);
        cell
    }
}

fn components(which: Option<usize>, string: &[Basis]) -> Vec<(Option<Dense>, Input)> {
    (0..2)
        .map(|k| (Some(Dense::Bra(which, k)), Input::Ket(string.to_vec(), k)))
        .collect()
}
