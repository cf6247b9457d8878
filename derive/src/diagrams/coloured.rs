//! All diagrams with their colour factors: the graphs of `ribbon`, with the W and the photon on their quark lines.

use super::diagram::{Boson, Diagram, Index, Vertex};
use super::ribbon::{Colour, LEGS, Ribbon, ribbons};
use crate::family::{Linear, Momentum};

/// Where the photon comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Source {
    /// The open quark line, between the W and quark 4.
    Quark,
    /// A closed quark loop.
    Loop,
    /// There is no photon.
    None,
}

impl Source {
    pub const ALL: [Self; 3] = [Self::Quark, Self::Loop, Self::None];
}

/// The diagrams with so many loops, without tadpoles and self-energies of external legs.
pub(crate) fn coloured(source: Source, loops: usize) -> Vec<(Diagram, Colour)> {
    let mut all = Vec::new();
    for (graph, colour) in ribbons(loops) {
        // A boson goes on the line that comes in at an end.
        let [open, closed] = graph.quarks();
        for (place, &end) in open.iter().enumerate() {
            let photons = match source {
                Source::Quark => Vec::from_iter(open[..=place].iter().copied().map(Some)),
                Source::Loop => Vec::from_iter(closed.iter().copied().map(Some)),
                Source::None => vec![None],
            };
            let diagrams = photons
                .into_iter()
                .filter_map(|photon| dress(&graph, photon, end));
            all.extend(diagrams.map(|diagram| (diagram, colour.clone())));
        }
    }
    all
}

/// The diagram with the photon and the W on the lines that come in at two ends. On one line, the photon is the nearer.
fn dress(graph: &Ribbon, photon: Option<usize>, w: usize) -> Option<Diagram> {
    let partons = [4, 2, 3].map(Momentum::of_leg);
    let mut bosons = Vec::from_iter(photon.map(|end| (end, Boson::Photon, Momentum::of_leg(1))));
    let others = bosons.iter().map(|boson| boson.2).chain(partons);
    bosons.push((
        w,
        Boson::W,
        others.fold(Momentum::default(), |sum, p| sum - p),
    ));
    let emitted = |end: usize| bosons.iter().filter(move |boson| boson.0 == end);
    let momenta = flow(graph, partons, |end| {
        emitted(end).fold(Momentum::default(), |sum, boson| sum + boson.2)
    });

    let index = |end: usize| match end.min(graph.partners[end]) {
        2 => Index::Polarisation(Boson::Gluon),
        label => Index::Gluon(label),
    };
    let string = |ends: &Vec<usize>| {
        let mut string = Vec::new();
        for &end in ends {
            let mut momentum = -momenta[end];
            string.extend((end >= LEGS).then(|| index(end + 1)));
            string.push(Index::Momentum(momentum));
            for &(_, boson, emitted) in emitted(end) {
                momentum = momentum + emitted;
                string.extend([Index::Polarisation(boson), Index::Momentum(momentum)]);
            }
        }
        string
    };
    let [open, quark_loop] = graph.quarks().each_ref().map(string);
    let quark_line = open[1..open.len() - 1].to_vec();

    let is_internal =
        |&end: &usize| !graph.fields[end].is_quark() && LEGS <= end && end < graph.partners[end];
    let mut propagators = Vec::from_iter(
        (0..momenta.len())
            .filter(is_internal)
            .map(|end| momenta[end]),
    );
    propagators.extend(
        quark_line
            .iter()
            .chain(&quark_loop)
            .filter_map(Index::momentum),
    );
    let is_on_shell =
        |p: &Momentum| p.chain().is_none() && p.external_square() == Linear::default();
    let vertex = |ends: &Vec<usize>| Vertex::of(ends, &graph.fields, index, |end| momenta[end]);
    let vertices = graph.vertices[LEGS..].iter().filter_map(vertex).collect();
    (!propagators.iter().any(is_on_shell)).then_some(Diagram {
        quark_line,
        quark_loop,
        vertices,
        propagators,
    })
}

/// What flows out of its vertex through each end. `emitted` leaves on the line that comes in at an end.
fn flow(
    graph: &Ribbon,
    partons: [Momentum; LEGS],
    emitted: impl Fn(usize) -> Momentum,
) -> Vec<Momentum> {
    let owners = graph.owners();
    let mut momenta = vec![None; owners.len()];
    let set = |momenta: &mut [Option<Momentum>], end: usize, momentum: Momentum| {
        let other = graph.partners[end];
        (momenta[end], momenta[other]) = (
            Some(momentum),
            Some(emitted(end) + emitted(other) - momentum),
        );
    };
    // A tree is grown from the quark. Each line that closes a loop gets a loop momentum.
    let (mut entries, mut loops) = (vec![0], (0..2).map(Momentum::of_loop));
    for place in 0..graph.vertices.len() {
        let entry = entries[place];
        for &end in graph.vertices[owners[entry]]
            .iter()
            .filter(|&&end| end != entry || place == 0)
        {
            let other = graph.partners[end];
            if entries.iter().all(|&known| owners[known] != owners[other]) {
                entries.push(other);
            } else if momenta[end].is_none() {
                set(
                    &mut momenta,
                    end,
                    loops.next().expect("there are at most two loops"),
                );
            }
        }
    }
    for &entry in entries[1..].iter().rev() {
        let others = graph.vertices[owners[entry]]
            .iter()
            .filter_map(|&end| momenta[end]);
        let sum = others.fold(partons.get(entry).copied().unwrap_or_default(), |sum, p| {
            sum + p
        });
        set(&mut momenta, entry, -sum);
    }
    momenta.into_iter().flatten().collect()
}
