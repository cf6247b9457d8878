//! Shares the diagrams out among the families and their orders.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use waj_process::CyclicOrder;

use super::structure::{Flavours, Structure};
use crate::diagrams::{Diagram, Source, coloured};
use crate::family::{Family, Loops, Momentum, Ordered, orders};
use crate::integrand::Integrand;

/// The diagrams of one loop order that one family takes in one order.
pub(super) struct Piece {
    pub family: Ordered,
    pub loops: u8,
    /// Their sums are the terms, in the order in which those were asked for.
    pub integrands: Vec<(Source, Integrand)>,
}

type Weighted = (Diagram, Vec<i64>);

/// The pieces of some terms with so many loops, for some sources of the photon.
pub(super) fn pieces(structures: &[Structure], sources: &[Source], loops: u8) -> Vec<Piece> {
    let mut diagrams: Vec<(Source, Weighted)> = Vec::new();
    for &source in sources {
        for (diagram, colour) in coloured(source, loops.into()) {
            let flavours = match source {
                Source::Loop => Flavours::Charges,
                _ => Flavours::Power((!diagram.quark_loop.is_empty()).into()),
            };
            let multiple = |term: &Structure| {
                let is_own = (term.loops, term.flavours) == (loops, flavours);
                colour
                    .get(&term.colours)
                    .filter(|_| is_own)
                    .copied()
                    .unwrap_or(0)
            };
            let multiples = Vec::from_iter(structures.iter().map(multiple));
            if multiples.iter().any(|&multiple| multiple != 0) {
                diagrams.push((source, (diagram, multiples)));
            }
        }
    }
    let lines = |diagram: &Diagram| {
        let inside = diagram
            .propagators
            .iter()
            .filter(|line| line.chain().is_some());
        Vec::from_iter(BTreeSet::from_iter(inside.map(|&line| line.max(-line))))
    };
    diagrams.sort_by_cached_key(|(_, (diagram, _))| Reverse(lines(diagram).len()));

    let order = [None, Some(Loops::One), Some(Loops::Two)][usize::from(loops)];
    let mut groups: Vec<(Ordered, BTreeMap<Source, Vec<Weighted>>)> = Vec::new();
    for (source, (diagram, multiples)) in diagrams {
        let (place, diagram) = place(&mut groups, order, &lines(&diagram), &diagram);
        groups[place]
            .1
            .entry(source)
            .or_default()
            .push((diagram, multiples));
    }
    let piece = |(family, sources): (Ordered, BTreeMap<Source, Vec<Weighted>>)| {
        let integrand = |(source, diagrams): (Source, Vec<Weighted>)| {
            (source, Integrand::of(family, order, &diagrams))
        };
        // Some cancel by Furry's theorem.
        let integrands = sources
            .into_iter()
            .map(integrand)
            .filter(|(_, own)| !own.integrals().is_empty());
        Piece {
            family,
            loops,
            integrands: integrands.collect(),
        }
    };
    groups.into_par_iter().with_max_len(1).map(piece).collect()
}

/// Routes a diagram in the simplest family that has its graph, and if it can in an order that is in use.
fn place<T: Default>(
    groups: &mut Vec<(Ordered, T)>,
    loops: Option<Loops>,
    lines: &[Momentum],
    diagram: &Diagram,
) -> (usize, Diagram) {
    let on_chain = |chain| {
        lines
            .iter()
            .filter(|line| line.chain() == Some(chain))
            .count()
    };
    let is_planar = (0..3).any(|chain| on_chain(chain) < 2);
    let fits = |family: &Family| {
        family.loops() == loops.unwrap_or(Loops::One) && family.is_planar() == is_planar
    };
    let used = groups.iter().map(|group| group.0);
    let all = Family::all()
        .flat_map(|family| orders().map(move |order: CyclicOrder| Ordered { family, order }));
    let routed = |family: Ordered| match loops {
        None => Some((family, diagram.clone())),
        Some(_) => family
            .route(lines)
            .map(|(routing, _)| (family, diagram.map(|p| p.routed(routing)))),
    };
    let found = used
        .chain(all)
        .filter(|ordered| fits(ordered.family))
        .find_map(routed);
    let (family, diagram) = found.expect("the families have every graph");
    let is_same = |(other, _): &(Ordered, T)| {
        (other.family.name(), other.order) == (family.family.name(), family.order)
    };
    let place = groups.iter().position(is_same).unwrap_or_else(|| {
        groups.push((family, T::default()));
        groups.len() - 1
    });
    (place, diagram)
}
