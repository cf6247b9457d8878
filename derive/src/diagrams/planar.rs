//! The planar Feynman diagrams of the W-production amplitudes.
//!
//! The quark line runs along the edge of a disc, from antiquark 2 to quark 4. The W and the photon attach to its
//! outside, and everything coloured lies inside, so a diagram is a planar graph of gluons (`maps`) together with the
//! places of the two electroweak vertices. Each face of the graph is a dual point, and the momentum of a line is the
//! difference of the points on its two sides.
//!
//! Gluon 3 lies inside at leading colour. In an abelian cyclic order it attaches to the outside, as the photon does.

use waj_process::CyclicOrder;

use super::diagram::{Boson, Diagram, Index, Process, Vertex};
use super::maps::{Field, Map, maps};
use crate::family::{Family, Linear, Loops, Momentum, REGIONS};

/// A face of a diagram.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Region {
    /// One of the dual points x₀…x₄.
    Outer(usize),
    /// The first or the second loop.
    Loop(usize),
}

/// The dual points before and after a leg, whose momentum is the second minus the first.
fn sides(order: CyclicOrder, leg: usize) -> (usize, usize) {
    let place = order.place(leg);
    (place + 1, (place + 2) % REGIONS)
}

/// The bosons on the outside of the quark line, from leg 4 on, each with the dual point that follows it.
fn outside(process: Process, order: CyclicOrder) -> Vec<(Boson, usize)> {
    let boson = |leg: &usize| match leg {
        1 if process == Process::FourPoint => None,
        1 => Some((Boson::Photon, sides(order, 1).1)),
        _ => Some((Boson::Gluon, sides(order, 3).1)),
    };
    let [before, after] = [&order.0[order.place(4) + 1..], &order.0[..order.place(2)]]
        .map(|legs| legs.iter().filter_map(boson));
    before.chain([(Boson::W, 1)]).chain(after).collect()
}

/// The ascending lists of `length` numbers up to `most`.
fn placements(length: usize, most: usize) -> Vec<Vec<usize>> {
    if length == 0 {
        return vec![Vec::new()];
    }
    let ending = |last| {
        let starts = placements(length - 1, last).into_iter();
        starts.map(move |start| [start, vec![last]].concat())
    };
    (0..=most).flat_map(ending).collect()
}

/// The diagrams at tree level (`None`) or at a loop order, without tadpoles and self-energies of external legs.
pub(crate) fn diagrams(process: Process, order: CyclicOrder, loops: Option<Loops>) -> Vec<Diagram> {
    let couplings = usize::from(!order.is_abelian()) + 2 * loops.map_or(0, Loops::count);
    let bosons = outside(process, order);
    let mut diagrams = Vec::new();
    for attached in 0..=couplings {
        for graph in maps(1 + attached, couplings - attached, order.is_abelian())
            .iter()
            .filter_map(|map| Graph::new(map, 1 + attached, order))
        {
            let all = placements(bosons.len(), attached);
            diagrams.extend(all.iter().map(|places| graph.dress(&bosons, places)));
        }
    }
    let on_shell = |p: &Momentum| p.chain().is_none() && p.external_square() == Linear::default();
    diagrams.retain(|diagram| !diagram.propagators.iter().any(on_shell));
    diagrams
}

/// A map with its faces named. Boundary end 0 is gluon 3 if that lies inside, and the others meet the quark line, from
/// leg 4 to leg 2.
struct Graph<'a> {
    map: &'a Map,
    order: CyclicOrder,
    boundary: usize,
    /// The face that follows each end, going round its vertex.
    faces: Vec<Region>,
}

impl<'a> Graph<'a> {
    /// `None` if a line has the same face on both sides, and so ends in a tadpole.
    fn new(map: &'a Map, boundary: usize, order: CyclicOrder) -> Option<Self> {
        // The boundary acts as one more vertex, which turns the other way.
        let mut next: Vec<usize> = (0..map.fields.len())
            .map(|end| (end + boundary - 1) % boundary)
            .collect();
        for ends in &map.vertices {
            for (k, &end) in ends.iter().enumerate() {
                next[end] = ends[(k + 1) % ends.len()];
            }
        }
        let mut faces = vec![None; next.len()];
        let inner = sides(order, 2).1..=sides(order, 4).0;
        let mut names = inner.map(Region::Outer).chain((0..).map(Region::Loop));
        for mut end in 0..next.len() {
            let name = if faces[end].is_none() {
                names.next()
            } else {
                None
            };
            while faces[end].is_none() {
                faces[end] = name;
                end = map.partners[next[end]];
            }
        }
        let faces: Vec<Region> = faces.into_iter().collect::<Option<_>>()?;
        let mut lines = map.partners.iter().copied().enumerate();
        let tadpole = lines.any(|(end, other)| end != other && faces[end] == faces[other]);
        (!tadpole).then_some(Self {
            map,
            order,
            boundary,
            faces,
        })
    }

    /// What flows out of its vertex through `end`.
    fn momentum(&self, end: usize) -> Momentum {
        self.between(self.faces[end], self.faces[self.map.partners[end]])
    }

    /// The first dual point minus the second. The planar family's line (l + x)² joins the points x and −l.
    fn between(&self, first: Region, second: Region) -> Momentum {
        let position = |region| match region {
            Region::Outer(i) => Family::planar(Loops::One).lines()[i]
                .external()
                .in_order(self.order),
            Region::Loop(which) => -Momentum::of_loop(which),
        };
        position(first) - position(second)
    }

    fn index(&self, end: usize) -> Index {
        match end.min(self.map.partners[end]) {
            0 => Index::Polarisation(Boson::Gluon),
            label => Index::Gluon(label),
        }
    }

    /// The diagram in which each boson on the [`outside`] comes after so many gluons, counted from leg 4.
    fn dress(&self, bosons: &[(Boson, usize)], places: &[usize]) -> Diagram {
        let internal = |&end: &usize| end != 0 && end < self.map.partners[end];
        let mut propagators: Vec<_> = (0..self.faces.len())
            .filter(internal)
            .map(|end| self.momentum(end))
            .collect();

        let mut quark_line = Vec::new();
        let mut outside = Region::Outer(sides(self.order, 4).1);
        for passed in 0..self.boundary {
            let inside = self.faces[(passed + 1) % self.boundary];
            if passed > 0 {
                quark_line.extend([
                    self.index(passed),
                    Index::Momentum(self.between(outside, inside)),
                ]);
            }
            let placed = bosons.iter().zip(places);
            for (&(boson, next), _) in placed.filter(|(_, place)| **place == passed) {
                outside = Region::Outer(next);
                quark_line.extend([
                    Index::Polarisation(boson),
                    Index::Momentum(self.between(outside, inside)),
                ]);
            }
        }
        // The last stretch is the external antiquark.
        quark_line.pop();
        propagators.extend(quark_line.iter().filter_map(Index::momentum));

        let vertices = self
            .map
            .vertices
            .iter()
            .filter_map(|ends| {
                Vertex::of(
                    ends,
                    &self.map.fields,
                    |end| self.index(end),
                    |end| self.momentum(end),
                )
            })
            .collect();
        Diagram {
            quark_line,
            quark_loop: self.quark_loop(),
            vertices,
            propagators,
        }
    }

    /// Walks against the flow. A quark vertex has its ends in the order in, gluon, out, with consecutive numbers.
    fn quark_loop(&self) -> Vec<Index> {
        let first = self
            .map
            .fields
            .iter()
            .position(|&field| field == Field::QuarkIn);
        let earlier =
            |&end: &usize| Some(self.map.partners[end] - 2).filter(|&end| Some(end) != first);
        let matrices = |end: usize| {
            [
                self.index(end + 1),
                Index::Momentum(self.momentum(self.map.partners[end])),
            ]
        };
        std::iter::successors(first, earlier)
            .flat_map(matrices)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_numbers_of_diagrams_are_the_papers() {
        // Section 3.4 of arXiv:2201.04075. Its N_c² counts are not of colour-ordered diagrams, and do not compare.
        for (process, trees, one_loop, quark_loops) in [
            (Process::FivePoint, 3, 20, 32),
            (Process::FourPoint, 2, 7, 13),
        ] {
            let diagrams = |loops| diagrams(process, CyclicOrder::LEADING, loops);
            assert_eq!(diagrams(None).len(), trees);
            assert_eq!(diagrams(Some(Loops::One)).len(), one_loop);
            let two_loops = diagrams(Some(Loops::Two));
            assert_eq!(
                two_loops
                    .iter()
                    .filter(|diagram| !diagram.quark_loop.is_empty())
                    .count(),
                quark_loops
            );
        }
    }

    #[test]
    fn an_abelian_order_has_one_quark_loop_diagram_for_each_of_one_loop() {
        // A gluon spans two of n + 1 stretches of the quark line, or one of the n − 1 inner ones.
        for (process, one_loop) in [(Process::FivePoint, 8), (Process::FourPoint, 4)] {
            for order in CyclicOrder::ALL
                .into_iter()
                .filter(|order| order.is_abelian())
            {
                let count = |loops, has_quark_loop: bool| {
                    let all = diagrams(process, order, loops).into_iter();
                    all.filter(|diagram| diagram.quark_loop.is_empty() != has_quark_loop)
                        .count()
                };
                assert_eq!(count(None, false), 1);
                assert_eq!(count(Some(Loops::One), false), one_loop);
                assert_eq!(count(Some(Loops::Two), true), one_loop);
            }
        }
    }
}
