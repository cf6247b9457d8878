//! One list of the pure integrals in all 24 orders of the legs, and its differential equations.
//!
//! Orders that give a graph the same lines count once. The first of them defines the graph's masters, and the integrals of
//! the others are sums of masters.

use std::collections::BTreeMap;

use waj_process::CyclicOrder;

use super::alphabet::{Roots, logarithm_in};
use super::catalogue::{Catalogue, Element};
use crate::algebra::Rational;
use crate::family::{Linear, Loops, Momentum, composed, invariants_in, orders};
use crate::functions::Entry;
use crate::ibp::scales;

/// An integral of the catalogue, and an order.
pub(crate) type Master = (usize, CyclicOrder);

/// Places in the list of masters, and their multiples.
pub(super) type Sum = BTreeMap<usize, Rational>;

/// The masters of all orders.
pub(crate) struct Masters {
    pub catalogue: Catalogue,
    /// By integral, and then by order. A master comes after those below it.
    pub list: Vec<Master>,
    places: BTreeMap<Master, usize>,
    /// The invariants that each master depends on.
    pub(super) scales: Vec<Vec<Linear>>,
    /// For each graph, the orders that leave its lines as they are. The leading order is first.
    pub(super) symmetries: Vec<Vec<CyclicOrder>>,
}

/// What is derived for the leading order, and holds in any.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Equations {
    /// The derivatives. A row is an integral of the catalogue, and a column is a master.
    pub entries: Vec<Entry>,
    /// Each integral in the other orders that leave its graph as it is.
    pub images: BTreeMap<Master, Sum>,
}

impl Masters {
    pub fn new(catalogue: Catalogue) -> Self {
        let symmetries = Vec::from_iter(
            catalogue
                .graphs
                .iter()
                .map(|&graph| Vec::from_iter(graph.orders_as(graph))),
        );
        let mut list = Vec::new();
        for (pure, integral) in catalogue.integrals.iter().enumerate() {
            let mut taken = Vec::new();
            for order in orders() {
                if !taken.contains(&order) {
                    taken.extend(
                        symmetries[integral.graph]
                            .iter()
                            .map(|&own| composed(own, order)),
                    );
                    list.push((pure, order));
                }
            }
        }
        let leading = Vec::from_iter(
            catalogue
                .graphs
                .iter()
                .map(|graph| scales(graph.family, graph.sector)),
        );
        let of_master = |&(pure, order): &Master| {
            let images = invariants_in(order);
            let image = |scale: &Linear| {
                scale
                    .invariants()
                    .fold(Linear::default(), |sum, (k, n)| sum.plus(n, images[k]))
            };
            leading[catalogue.integrals[pure].graph]
                .iter()
                .map(image)
                .collect()
        };
        Self {
            scales: list.iter().map(of_master).collect(),
            catalogue,
            places: list.iter().copied().zip(0..).collect(),
            list,
            symmetries,
        }
    }

    /// The root of a master.
    pub fn root(&self, master: usize) -> Roots {
        let (pure, order) = self.list[master];
        self.catalogue.integrals[pure].root.in_order(order)
    }

    /// The one-loop bubble of a sum of legs.
    pub fn bubble(&self, legs: Momentum) -> usize {
        let is_bubble = |(&(pure, _), scales): (&Master, &Vec<Linear>)| {
            let graph = self.catalogue.graphs[self.catalogue.integrals[pure].graph];
            graph.family.loops() == Loops::One && *scales == [legs.external_square()]
        };
        let place = self.list.iter().zip(&self.scales).position(is_bubble);
        place.expect("every invariant has a bubble")
    }

    /// The master that an element of a family's basis is, in the leading order.
    pub(super) fn place(&self, element: Element) -> usize {
        self.places[&(element.pure, element.placement.order)]
    }

    /// An integral in any order.
    pub(super) fn resolve(&self, equations: &Equations, (pure, order): Master) -> Sum {
        if let Some(&place) = self.places.get(&(pure, order)) {
            return Sum::from([(place, Rational::ONE)]);
        }
        let own = &self.symmetries[self.catalogue.integrals[pure].graph];
        let firsts = self.list.iter().filter(|master| master.0 == pure);
        let mut pairs =
            firsts.flat_map(|master| own.iter().map(move |&symmetry| (symmetry, master.1)));
        let (symmetry, first) = pairs
            .find(|&(a, b)| composed(a, b) == order)
            .expect("the orders are a group");
        let mut sum = Sum::new();
        for (&master, factor) in &equations.images[&(pure, symmetry)] {
            for (place, multiple) in self.in_order(equations, master, first) {
                *sum.entry(place).or_default() += factor * multiple;
            }
        }
        sum.retain(|_, multiple| !multiple.is_zero());
        sum
    }

    fn in_order(&self, equations: &Equations, master: usize, order: CyclicOrder) -> Sum {
        let (pure, own) = self.list[master];
        self.resolve(equations, (pure, composed(own, order)))
    }

    /// The equations of all masters, in ascending order.
    pub(super) fn entries(&self, equations: &Equations) -> Vec<Entry> {
        let (mut entries, mut known) = (Vec::new(), BTreeMap::new());
        for (row, &(pure, order)) in self.list.iter().enumerate() {
            let mut sum: BTreeMap<[usize; 2], Rational> = BTreeMap::new();
            for entry in Entry::of_row(&equations.entries, pure) {
                let columns = known
                    .entry((entry.column, order))
                    .or_insert_with(|| self.in_order(equations, entry.column, order));
                for (&column, multiple) in &*columns {
                    for (letter, power) in logarithm_in(entry.letter, order) {
                        *sum.entry([column, *letter]).or_default() +=
                            &entry.coefficient * multiple * power;
                    }
                }
            }
            let terms = sum.into_iter().filter(|term| !term.1.is_zero());
            entries.extend(terms.map(|([column, letter], coefficient)| Entry {
                row,
                column,
                letter,
                coefficient,
            }));
        }
        entries
    }
}
