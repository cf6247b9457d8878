//! The colour-ordered Feynman rules in Feynman gauge, and the contraction of Lorentz indices in d = 4 − 2ε dimensions.
//!
//! All factors of i and √2 are collected into one half for each loop. What is left is real:
//!
//! | element | factor |
//! |---|---|
//! | quark, gluon and ghost propagators | k̸/k², η/k², 1/k² |
//! | quark vertex | γ^μ |
//! | three gluons (k, μ), (p, ν), (q, ρ) | η^μν (k − p)^ρ + cyclic |
//! | four gluons μ, ν, ρ, λ | 2 η^μρ η^νλ − η^μν η^ρλ − η^μλ η^νρ |
//! | ghost vertex | ± the outgoing ghost's momentum |
//! | closed quark or ghost loop | −1, with tr 1 = 4 |

use super::vectors::Vector;
use crate::diagrams::{Diagram, Index, Vertex};

/// A term of a numerator, with no index left: a number, a power of d, scalar products, and a Dirac string.
pub(super) struct Contracted {
    pub(super) factor: i64,
    pub(super) dimensions: usize,
    pub(super) products: Vec<[Vector; 2]>,
    pub(super) string: Vec<Vector>,
}

/// The numerator of a diagram.
pub(super) fn numerator(diagram: &Diagram) -> Vec<Contracted> {
    let slots = |indices: &[Index]| Vec::from_iter(indices.iter().map(|&index| slot(index)));
    let mut factors = Vec::from_iter(diagram.vertices.iter().map(vertex));
    if !diagram.quark_loop.is_empty() {
        factors.push(trace(-4, &slots(&diagram.quark_loop)));
    }
    let ghosts = diagram
        .vertices
        .iter()
        .any(|vertex| matches!(vertex, Vertex::Ghost(..)));
    let tensor = factors
        .iter()
        .fold(vec![(if ghosts { -1 } else { 1 }, Vec::new())], product);

    let string = slots(&diagram.quark_line);
    let term = |(factor, metrics)| Term {
        factor,
        dimensions: 0,
        metrics,
        string: string.clone(),
    };
    let mut work: Vec<Term> = tensor.into_iter().map(term).collect();
    let mut finished = Vec::new();
    while let Some(mut term) = work.pop() {
        term.contract_metrics();
        match term.closest_pair() {
            Some((first, second)) => term.bring_together(first, second, &mut work),
            None => finished.push(term.finish()),
        }
    }
    finished
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Slot {
    Summed(usize),
    Vector(Vector),
}

fn slot(index: Index) -> Slot {
    match index {
        Index::Gluon(label) => Slot::Summed(label),
        Index::Polarisation(boson) => Slot::Vector(Vector::polarisation(boson)),
        Index::Momentum(momentum) => Slot::Vector(Vector::momentum(momentum)),
    }
}

/// A sum of products of metric tensors.
type Tensor = Vec<(i64, Vec<[Slot; 2]>)>;

fn vertex(vertex: &Vertex) -> Tensor {
    match *vertex {
        Vertex::ThreeGluon(ends) => {
            let term = |first: usize| {
                let [(mu, k), (nu, p), (rho, _)] = [0, 1, 2].map(|step| ends[(first + step) % 3]);
                let difference = Slot::Vector(Vector::momentum(k - p));
                (1, vec![[slot(mu), slot(nu)], [slot(rho), difference]])
            };
            (0..3).map(term).collect()
        }
        Vertex::FourGluon(ends) => {
            let [mu, nu, rho, lambda] = ends.map(slot);
            vec![
                (2, vec![[mu, rho], [nu, lambda]]),
                (-1, vec![[mu, nu], [rho, lambda]]),
                (-1, vec![[mu, lambda], [nu, rho]]),
            ]
        }
        Vertex::Ghost(gluon, momentum) => {
            vec![(1, vec![[slot(gluon), slot(Index::Momentum(momentum))]])]
        }
    }
}

fn product(left: Tensor, right: &Tensor) -> Tensor {
    let times = |(a, first): &(i64, Vec<_>)| {
        let first = first.clone();
        let a = *a;
        right
            .iter()
            .map(move |(b, second)| (a * b, [first.as_slice(), second].concat()))
    };
    left.iter().flat_map(times).collect()
}

/// The trace of Dirac matrices, when that of the unit matrix is `unit`.
fn trace(unit: i64, matrices: &[Slot]) -> Tensor {
    let Some((&first, others)) = matrices.split_first() else {
        return vec![(unit, Vec::new())];
    };
    let paired_with = |k: usize| {
        let sign = if k.is_multiple_of(2) { 1 } else { -1 };
        product(
            vec![(sign, vec![[first, others[k]]])],
            &trace(unit, &[&others[..k], &others[k + 1..]].concat()),
        )
    };
    (0..others.len()).flat_map(paired_with).collect()
}

#[derive(Clone)]
struct Term {
    factor: i64,
    dimensions: usize,
    metrics: Vec<[Slot; 2]>,
    string: Vec<Slot>,
}

impl Term {
    /// Removes every metric tensor that has a summed index.
    fn contract_metrics(&mut self) {
        let summed = |slot: &Slot| matches!(slot, Slot::Summed(_));
        while let Some(place) = self
            .metrics
            .iter()
            .position(|metric| metric.iter().any(summed))
        {
            let [a, b] = self.metrics.swap_remove(place);
            let (index, other) = if summed(&a) { (a, b) } else { (b, a) };
            match self
                .metrics
                .iter_mut()
                .flatten()
                .chain(&mut self.string)
                .find(|slot| **slot == index)
            {
                Some(slot) => *slot = other,
                None => self.dimensions += 1,
            }
        }
    }

    /// The places of the two contracted Dirac matrices that are nearest to each other.
    fn closest_pair(&self) -> Option<(usize, usize)> {
        let pairs =
            (0..self.string.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        pairs
            .filter(|&(first, second)| {
                matches!(self.string[first], Slot::Summed(_))
                    && self.string[first] == self.string[second]
            })
            .min_by_key(|(first, second)| second - first)
    }

    /// Applies γ^μ γ_μ = d, or γ^μ S X γ_μ = 2 X S − γ^μ S γ_μ X.
    fn bring_together(mut self, first: usize, second: usize, work: &mut Vec<Self>) {
        if second == first + 1 {
            self.string.drain(first..=second);
            self.dimensions += 1;
        } else {
            let mut shorter = self.clone();
            shorter.factor *= 2;
            shorter.string[first] = self.string[second - 1];
            shorter.string.drain(second - 1..=second);
            work.push(shorter);
            self.factor = -self.factor;
            self.string.swap(second - 1, second);
        }
        work.push(self);
    }

    fn finish(self) -> Contracted {
        let vector = |slot: Slot| match slot {
            Slot::Vector(vector) => vector,
            Slot::Summed(_) => unreachable!("every index has been contracted"),
        };
        Contracted {
            factor: self.factor,
            dimensions: self.dimensions,
            products: self
                .metrics
                .into_iter()
                .map(|metric| metric.map(vector))
                .collect(),
            string: self.string.into_iter().map(vector).collect(),
        }
    }
}
