//! The numbers that an integrand's tape starts from, and their values at a point.

use std::array::from_fn;

use super::spinors::{Component, FourVector, Spinor, Spinors, States, angle};
use super::vectors::Basis;
use crate::algebra::Number;
use crate::diagrams::Boson;
use crate::family::{Linear, Momentum, Ordered, gram_cofactors, relabelled};

/// A four-vector, as twice its scalar product with each leg of the family.
pub(super) type Direction = [Linear; 4];

/// Each loop momentum, in four dimensions, is a sum of directions, each times the square of a line or times one.
pub(super) type Directions = [Vec<(Option<usize>, Direction)>; 2];

pub(super) fn directions(Ordered { family, .. }: Ordered) -> Directions {
    from_fn(|which| {
        let forms = [1, 2, 3, 4]
            .map(|leg| family.twice_product(Momentum::of_loop(which), Momentum::of_leg(leg)));
        let of_line =
            |line: usize| forms.map(|form| Linear::default().plus(form.lines[line], Linear::ONE));
        let lines = (0..family.lines().len()).map(|line| (Some(line), of_line(line)));
        let all = lines.chain([(None, forms.map(|form| form.constant))]);
        all.filter(|(_, direction)| *direction != Direction::default())
            .collect()
    })
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Input {
    Integer(i64),
    Invariant(usize),
    OverInvariant(Linear),
    /// Twice the scalar product of a polarisation with an external vector.
    Product(Boson, Basis),
    /// Twice the scalar product of a polarisation with a direction.
    Projection(Boson, Direction),
    /// ⟨4|Γ|2] for a string Γ of external vectors.
    Sandwich(Vec<Basis>),
    /// A component of Γ|2].
    Ket(Vec<Basis>, usize),
    /// A component of ⟨4|w̸.
    Bra(Direction, usize),
    /// A component of ⟨4|[w̸, w̸′]/2.
    WedgeBra([Direction; 2], usize),
}

/// What all states at one point have in common.
pub(super) struct Frame<'a, T> {
    spinors: &'a Spinors<T>,
    invariants: [T; 6],
    /// For each leg of the family, the vector whose doubled product is one with that leg and zero with the others.
    duals: [FourVector<T>; 4],
    half: T,
}

impl<'a, T: Component + Number> Frame<'a, T> {
    /// `None` if the Gram determinant vanishes.
    pub(super) fn new(spinors: &'a Spinors<T>, Ordered { order, .. }: Ordered) -> Option<Self> {
        let invariants = spinors.invariants(order);
        let (cofactors, determinant) = gram_cofactors(&invariants);
        let (reciprocal, half) = (determinant.reciprocal()?, determinant.int(2).reciprocal()?);
        let momenta = [1, 2, 3, 4].map(|leg| spinors.momentum(relabelled(leg, order)));
        let duals = cofactors.map(|row| combination(momenta, row).scaled(reciprocal));
        Some(Self {
            spinors,
            invariants,
            duals,
            half,
        })
    }

    /// `None` if it divides by zero.
    pub(super) fn value(&self, input: &Input, states: &States<T>) -> Option<T> {
        let int = |n: i64| self.half.int(n);
        let direction = |direction: Direction| {
            combination(
                self.duals,
                direction.map(|part| int(part.0[0].into()) + part.at(&self.invariants)),
            )
        };
        let polarisation = |boson: Boson| match boson {
            Boson::W => states.w,
            Boson::Gluon => states.gluon,
            Boson::Photon => states.photon,
        };
        let vector = |basis: Basis| match basis {
            Basis::Leg(leg) => self.spinors.momentum(leg),
            Basis::Polarisation(boson) => polarisation(boson),
            Basis::Loop(_) => unreachable!("loop momenta are not inputs"),
        };
        let ket = |string: &[Basis]| {
            let apply = |spinor: Spinor<T>, (k, &basis): (usize, &Basis)| match k % 2 {
                0 => vector(basis).on_square(spinor),
                _ => vector(basis).on_angle(spinor),
            };
            string
                .iter()
                .rev()
                .enumerate()
                .fold(self.spinors.lambda_tilde[1], apply)
        };
        let bra = |spinor: Spinor<T>| angle(self.spinors.lambda[3], spinor);
        let unit = |component: usize| [0, 1].map(|k| int(i64::from(k == component)));
        Some(match *input {
            Input::Integer(n) => int(n),
            Input::Invariant(k) => self.invariants[k],
            Input::OverInvariant(square) => square.at(&self.invariants).reciprocal()?,
            Input::Product(boson, other) => polarisation(boson).twice_dot(vector(other)),
            Input::Projection(boson, along) => polarisation(boson).twice_dot(direction(along)),
            Input::Sandwich(ref string) => bra(ket(string)),
            Input::Ket(ref string, component) => ket(string)[component],
            Input::Bra(along, component) => bra(direction(along).on_square(unit(component))),
            Input::WedgeBra(pair, component) => {
                let [v, w] = pair.map(direction);
                let product = |v: FourVector<T>, w: FourVector<T>| {
                    bra(v.on_square(w.on_angle(unit(component))))
                };
                (product(v, w) - product(w, v)) * self.half
            }
        })
    }
}

fn combination<T: Component>(vectors: [FourVector<T>; 4], factors: [T; 4]) -> FourVector<T> {
    (1..4).fold(vectors[0].scaled(factors[0]), |sum, k| {
        sum + vectors[k].scaled(factors[k])
    })
}
