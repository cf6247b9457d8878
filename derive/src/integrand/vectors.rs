//! The nine vectors that numerators are written in.

use crate::diagrams::Boson;
use crate::family::Momentum;

/// A basis vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Basis {
    /// The momentum of leg 1, 2, 3 or 4.
    Leg(usize),
    /// A loop momentum.
    Loop(usize),
    Polarisation(Boson),
}

/// The order of Dirac matrices in a string. p̸₄ vanishes at its left end, and p̸₂ at its right end.
pub(super) const BASIS: [Basis; 9] = [
    Basis::Leg(4),
    Basis::Loop(0),
    Basis::Loop(1),
    Basis::Polarisation(Boson::W),
    Basis::Polarisation(Boson::Gluon),
    Basis::Polarisation(Boson::Photon),
    Basis::Leg(1),
    Basis::Leg(3),
    Basis::Leg(2),
];

/// An integer combination of [`BASIS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Vector(pub [i8; BASIS.len()]);

impl Vector {
    pub(super) fn polarisation(boson: Boson) -> Self {
        Self(BASIS.map(|basis| i8::from(basis == Basis::Polarisation(boson))))
    }

    pub(super) fn momentum(momentum: Momentum) -> Self {
        Self(BASIS.map(|basis| match basis {
            Basis::Leg(leg) => momentum.0[leg + 1],
            Basis::Loop(which) => momentum.0[which],
            Basis::Polarisation(_) => 0,
        }))
    }

    /// The places in [`BASIS`] that occur, with their multiples.
    pub(super) fn terms(self) -> impl Iterator<Item = (usize, i64)> {
        self.0
            .into_iter()
            .map(i64::from)
            .enumerate()
            .filter(|(_, n)| *n != 0)
    }
}
