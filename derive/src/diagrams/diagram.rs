//! A Feynman diagram, as the factors of its numerator and its propagators.

use super::maps::Field;
use crate::family::Momentum;

/// Which W-production amplitude.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Process {
    /// With the photon radiated off quark 4.
    FivePoint,
    /// Without the photon.
    FourPoint,
}

/// An external vector boson.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Boson {
    W,
    Gluon,
    Photon,
}

/// What a Lorentz index is contracted with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Index {
    /// The other end of the gluon propagator with this label.
    Gluon(usize),
    Polarisation(Boson),
    Momentum(Momentum),
}

/// A vertex without quarks. Its ends are in cyclic order, and momenta flow out.
#[derive(Clone, Debug)]
pub(crate) enum Vertex {
    ThreeGluon([(Index, Momentum); 3]),
    FourGluon([Index; 4]),
    /// The momentum is the outgoing ghost's. It is reversed if that ghost comes just before the gluon.
    Ghost(Index, Momentum),
}

#[derive(Clone, Debug)]
pub(crate) struct Diagram {
    /// The Dirac matrices between ⟨4| and |2].
    pub(crate) quark_line: Vec<Index>,
    /// The Dirac matrices around the closed quark loop, if there is one.
    pub(crate) quark_loop: Vec<Index>,
    pub(crate) vertices: Vec<Vertex>,
    pub(crate) propagators: Vec<Momentum>,
}

impl Index {
    pub(super) fn momentum(&self) -> Option<Momentum> {
        match *self {
            Self::Momentum(momentum) => Some(momentum),
            _ => None,
        }
    }
}

impl Vertex {
    /// That with some ends of a graph, unless it has quarks. `momentum` flows out through an end.
    pub(super) fn of(
        ends: &[usize],
        fields: &[Field],
        index: impl Fn(usize) -> Index,
        momentum: impl Fn(usize) -> Momentum,
    ) -> Option<Self> {
        match (fields[ends[0]], ends) {
            (Field::Gluon, &[a, b, c]) => Some(Self::ThreeGluon(
                [a, b, c].map(|end| (index(end), momentum(end))),
            )),
            (Field::Gluon, &[a, b, c, d]) => Some(Self::FourGluon([a, b, c, d].map(index))),
            (Field::GhostIn, &[_, gluon, out]) => Some(Self::Ghost(index(gluon), momentum(out))),
            (Field::GhostOut, &[out, gluon, _]) => Some(Self::Ghost(index(gluon), -momentum(out))),
            _ => None,
        }
    }
}

impl Diagram {
    /// The diagram with each momentum replaced.
    pub(crate) fn map(&self, change: impl Fn(Momentum) -> Momentum) -> Self {
        let index = |index: &Index| {
            index
                .momentum()
                .map_or(*index, |p| Index::Momentum(change(p)))
        };
        let vertex = |vertex: &Vertex| match *vertex {
            Vertex::ThreeGluon(ends) => {
                Vertex::ThreeGluon(ends.map(|(index, p)| (index, change(p))))
            }
            Vertex::FourGluon(ends) => Vertex::FourGluon(ends),
            Vertex::Ghost(gluon, p) => Vertex::Ghost(gluon, change(p)),
        };
        Self {
            quark_line: self.quark_line.iter().map(index).collect(),
            quark_loop: self.quark_loop.iter().map(index).collect(),
            vertices: self.vertices.iter().map(vertex).collect(),
            propagators: self.propagators.iter().copied().map(&change).collect(),
        }
    }
}
