//! The pure integrals of each graph, up to the order of its legs, and the bases that they give the families.

use std::array::from_fn;
use std::collections::BTreeMap;

use waj_process::CyclicOrder;

use super::alphabet::Roots;
use super::numerator::{Factor, Numerator, Placement, Setting};
use crate::algebra::{Dual, Number};
use crate::family::{
    Combination, Family, Integral, Loops, Momentum, Motion, Point, Sector, orders,
};
use crate::functions::{PureIntegral, Variable, pure_basis};

/// A pure integral: a root, times a numerator over the lines of its graph.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pure {
    /// Its place in the catalogue's graphs.
    pub graph: usize,
    pub root: Roots,
    pub numerator: Numerator,
}

/// A sector of a family in the leading order.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Graph {
    pub family: &'static Family,
    pub sector: Sector,
}

impl Graph {
    /// Its way into a family, when it is taken in an order.
    pub fn placement(self, family: &Family, order: CyclicOrder) -> Option<Placement> {
        let line = |i: usize| self.family.lines()[i].in_order(order);
        let fits = self.family.loops() == family.loops();
        let (routing, corner) =
            fits.then(|| family.route(&Vec::from_iter(self.sector.propagators().map(line))))??;
        Some(Placement {
            order,
            routing,
            corner,
        })
    }

    /// The orders in which it is the other graph.
    pub fn orders_as(self, other: Self) -> impl Iterator<Item = CyclicOrder> {
        let family = other.family.below(other.sector);
        let is_alike = self.sector.lines() == other.sector.lines();
        orders().filter(move |&order| is_alike && self.placement(&family, order).is_some())
    }
}

/// A pure integral of the catalogue, in a family.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Element {
    pub pure: usize,
    pub placement: Placement,
}

/// Graphs, none of which is another in some order, and their pure integrals. A graph comes after those below it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Catalogue {
    pub graphs: Vec<Graph>,
    pub integrals: Vec<Pure>,
}

impl Catalogue {
    /// The planar integrals of one and two loops.
    pub fn planar() -> Self {
        let mut catalogue = Self::default();
        for loops in [Loops::One, Loops::Two] {
            let family = Family::planar(loops);
            let mut by_sector: BTreeMap<_, Vec<&PureIntegral>> = BTreeMap::new();
            for pure in pure_basis(loops) {
                by_sector
                    .entry((pure.sector.count_ones(), pure.sector))
                    .or_default()
                    .push(pure);
            }
            for ((_, sector), integrals) in by_sector {
                let graph = Graph {
                    family,
                    sector: Sector(sector),
                };
                if !catalogue.has(graph) {
                    let number = catalogue.graphs.len();
                    catalogue.integrals.extend(
                        integrals
                            .iter()
                            .map(|pure| from_planar(family, number, pure)),
                    );
                    catalogue.graphs.push(graph);
                }
            }
        }
        catalogue
    }

    /// Whether a graph is one of these in some order.
    pub fn has(&self, graph: Graph) -> bool {
        self.graphs
            .iter()
            .any(|known| known.orders_as(graph).next().is_some())
    }

    /// Every pure integral that a family has, each in the first order that puts it in its sector.
    pub fn basis(&self, family: &Family) -> Vec<Element> {
        let mut basis = Vec::new();
        for (number, graph) in self.graphs.iter().enumerate() {
            let mut placements =
                Vec::from_iter(orders().filter_map(|order| graph.placement(family, order)));
            placements.sort_by_key(|placement| placement.corner);
            placements.dedup_by_key(|placement| placement.corner);
            for placement in placements {
                let own =
                    (0..self.integrals.len()).filter(|&pure| self.integrals[pure].graph == number);
                basis.extend(own.map(|pure| Element { pure, placement }));
            }
        }
        basis
    }

    /// The root of an element.
    pub fn root(&self, element: Element) -> Roots {
        self.integrals[element.pure]
            .root
            .in_order(element.placement.order)
    }

    /// An element over its root, as integrals and their coefficients at several values of ε.
    pub fn terms<T: Number, const N: usize>(
        &self,
        element: Element,
        setting: &Setting<T>,
        eps: [T; N],
    ) -> Vec<(Integral, [T; N])> {
        let powers = std::iter::successors(Some(eps.map(|x| x.int(1))), |last| {
            Some(from_fn(|k| last[k] * eps[k]))
        });
        let powers = Vec::from_iter(powers.take(5));
        let term = |((integral, power), value): ((Integral, usize), T)| {
            (integral, powers[power].map(|scale| scale * value))
        };
        let terms = setting.expand(&self.integrals[element.pure].numerator, element.placement);
        terms.into_iter().map(term).collect()
    }

    /// Some elements at a point, each over its root.
    pub fn combinations(
        &self,
        family: &Family,
        elements: &[Element],
        point: Point,
    ) -> Vec<Combination> {
        let setting = Setting::new(family, point.invariants);
        elements
            .iter()
            .map(|&element| {
                self.terms(element, &setting, [point.eps])
                    .into_iter()
                    .map(|(integral, [c])| (integral, c))
                    .collect()
            })
            .collect()
    }

    /// Their derivatives with respect to one invariant, each over its root.
    pub fn derivatives(
        &self,
        family: &Family,
        elements: &[Element],
        point: Point,
        direction: usize,
    ) -> Vec<Combination> {
        let invariants = point.along(direction);
        let (setting, motion) = (
            Setting::new(family, invariants),
            Motion::new(family, &invariants),
        );
        let derivative = |&element: &Element| {
            let of_root = self.root(element).dlog(&invariants);
            let mut sum = Combination::new();
            for (integral, [c]) in self.terms(element, &setting, [Dual::constant(point.eps)]) {
                sum.push((integral, c.slope + of_root * c.value));
                motion.add_change(integral, c.value, &mut sum);
            }
            sum
        };
        elements.iter().map(derivative).collect()
    }
}

fn from_planar(family: &Family, graph: usize, pure: &PureIntegral) -> Pure {
    let factor = |variable: Variable| match variable {
        Variable::Eps => Factor::Eps.into(),
        Variable::Invariant(k) => Factor::Square(Momentum::of_invariant(k)).into(),
        Variable::OverInvariant(k) => Factor::Over(Momentum::of_invariant(k)).into(),
        Variable::Mu(a, b) => Factor::Mu(a, b).into(),
        Variable::Line(i) => Factor::Square(family.lines()[i]).into(),
        Variable::OverLine(i) => Factor::Over(family.lines()[i]).into(),
        Variable::Root(_) => Numerator::constant(1),
        Variable::OverGram => unreachable!("a numerator has no Gram determinant"),
    };
    Pure {
        graph,
        root: Roots([pure.root() as usize, 0]),
        numerator: pure
            .numerator
            .evaluate(|number| Numerator::constant(number.clone()), factor),
    }
}
