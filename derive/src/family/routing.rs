//! Changes of the loop momenta that take the lines of a graph to lines of a family.

use waj_process::CyclicOrder;

use super::{Family, Integral, Loops, Momentum, PROPAGATORS};

/// What takes the place of each loop momentum. Its Jacobian is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Routing(pub [Momentum; 2]);

impl Momentum {
    /// The momentum after a change of the loop momenta.
    pub fn routed(self, Routing([first, second]): Routing) -> Self {
        first.times(self.0[0]) + second.times(self.0[1]) + self.external()
    }
}

/// A family with its legs renamed.
#[derive(Clone, Copy, Debug)]
pub struct Ordered {
    /// The family.
    pub family: &'static Family,
    /// The true legs that take the places of its own.
    pub order: CyclicOrder,
}

impl Ordered {
    /// A true momentum, in the family's own legs.
    pub fn own(self, momentum: Momentum) -> Momentum {
        let leading = CyclicOrder::LEADING.0;
        momentum.in_order(CyclicOrder(
            leading.map(|leg| leading[self.order.place(leg)]),
        ))
    }

    /// [`Family::route`], for true momenta.
    pub fn route(self, lines: &[Momentum]) -> Option<(Routing, Integral)> {
        let (routing, powers) = self
            .family
            .route(&Vec::from_iter(lines.iter().map(|&line| self.own(line))))?;
        Some((
            Routing(routing.0.map(|momentum| momentum.in_order(self.order))),
            powers,
        ))
    }
}

impl Family {
    /// Sets a graph's lines down in a sector that is a graph, and gives the powers that they have there. Lines without a
    /// loop momentum are passed over. Of several ways it takes the one that comes first in the order of elimination.
    pub fn route(&self, lines: &[Momentum]) -> Option<(Routing, Integral)> {
        let lines = Vec::from_iter(lines.iter().copied().filter(|line| line.chain().is_some()));
        let targets = || self.lines.iter().flat_map(|&line| [line, -line]);
        let first = *lines.first()?;
        let routings: Vec<Routing> = match self.loops() {
            Loops::One => targets()
                .map(|target| {
                    Routing([
                        (target - first.external()).times(first.0[0]),
                        Momentum::default(),
                    ])
                })
                .collect(),
            Loops::Two => {
                let second = *lines.iter().find(|line| determinant(first, **line) != 0)?;
                let pairs = targets().flat_map(|a| targets().map(move |b| [a, b]));
                pairs
                    .filter_map(|pair| solve([first, second], pair))
                    .collect()
            }
        };
        let powers = |routing: Routing| {
            let mut powers = Integral([0; PROPAGATORS]);
            for line in &lines {
                let image = line.routed(routing);
                powers.0[self.lines.iter().position(|known| known.is_along(image))?] += 1;
            }
            self.is_graph(powers.sector()).then_some((routing, powers))
        };
        let found = routings.into_iter().filter_map(powers);
        found.min_by_key(|(_, powers)| (powers.sector(), *powers))
    }
}

/// That of the loop momenta in two lines.
fn determinant(a: Momentum, b: Momentum) -> i8 {
    a.0[0] * b.0[1] - a.0[1] * b.0[0]
}

/// The routing that takes two lines to two others, if its Jacobian is one.
fn solve([a, b]: [Momentum; 2], [to_a, to_b]: [Momentum; 2]) -> Option<Routing> {
    let sign = determinant(a, b);
    let (u, v) = (to_a - a.external(), to_b - b.external());
    (sign.abs() == 1 && determinant(to_a, to_b).abs() == 1).then(|| {
        Routing([
            (u.times(b.0[1]) - v.times(a.0[1])).times(sign),
            (v.times(a.0[0]) - u.times(b.0[0])).times(sign),
        ])
    })
}

#[cfg(test)]
mod tests {
    use super::super::orders;
    use super::*;

    /// The number of orders in which the top sector of one family can be set down in another.
    fn placements(from: &Family, to: &Family) -> usize {
        let lines = |order| {
            Vec::from_iter(
                from.tops[0]
                    .propagators()
                    .map(|i| from.lines[i].in_order(order)),
            )
        };
        orders()
            .filter(|&order| to.route(&lines(order)).is_some())
            .count()
    }

    #[test]
    fn the_non_planar_graphs_are_distinct_and_have_their_symmetries() {
        let families = Family::non_planar();
        for (i, (family, symmetries)) in families.iter().zip([2, 4, 2, 1, 4]).enumerate() {
            assert_eq!(placements(family, Family::planar(Loops::Two)), 0);
            for (j, other) in families.iter().enumerate() {
                assert_eq!(
                    placements(family, other),
                    if i == j { symmetries } else { 0 }
                );
            }
        }
    }
}
