//! Turns the coefficients of sums into factors of products, so that pairs with a constant can be shared too.
//!
//! The entries of a sum whose coefficients are equal up to sign are added first and multiplied once, except those
//! whose constant is in demand on one of their wires anyway.

use rustc_hash::FxHashMap;

use super::{Gate, Network, Row, Wire, push};
use crate::simplify::algebra::Coefficient;

/// The demand, this entry's included, from which a product with a constant counts as being there anyway.
const IN_DEMAND: u32 = 4;

impl Network<'_> {
    /// `coefficient` times `wire`, as a wire and a sign.
    fn scaled(
        &mut self,
        (wire, coefficient): (Wire, Coefficient),
        is_sole_use: bool,
        numbers: &mut FxHashMap<Coefficient, Wire>,
    ) -> (Wire, Coefficient) {
        if coefficient.is_unit() {
            return (wire, coefficient);
        }
        let magnitude = coefficient.abs();
        let number = *numbers
            .entry(magnitude)
            .or_insert_with(|| push(&mut self.gates, Gate::Number(magnitude)));
        let product = match &mut self.gates[wire.index()] {
            _ if wire == Wire::ONE => number,
            Gate::Product(factors) if is_sole_use => {
                factors.push(number);
                wire
            }
            _ => push(&mut self.gates, Gate::Product(vec![wire, number])),
        };
        (
            product,
            Coefficient::ONE.negated_if(coefficient.is_negative()),
        )
    }

    /// Leaves only coefficients of ±1.
    pub(super) fn attach_constants(&mut self) {
        let (sorted, uses) = self.sorted();
        let demand = self.demand(&sorted, &uses);
        let mut numbers = FxHashMap::default();
        for gate in sorted {
            let (mut alone, mut grouped): (Row, Row) =
                self.entries(gate).partition(|&(wire, coefficient)| {
                    wire == Wire::ONE
                        || coefficient.is_unit()
                        || demand.highest(
                            self.magnitude(coefficient).up_to_sign(),
                            &self.carriers(wire, &uses),
                        ) >= IN_DEMAND
                });
            grouped.sort_unstable_by_key(|&(wire, coefficient)| (coefficient.abs(), wire));
            for group in grouped.chunk_by(|a, b| a.1.abs() == b.1.abs()) {
                let signs = group
                    .iter()
                    .map(|&(wire, c)| (wire, Coefficient::ONE.negated_if(c.is_negative())));
                alone.push(match *group {
                    [only] => only,
                    _ => (
                        push(&mut self.gates, Gate::Sum(signs.collect())),
                        group[0].1.abs(),
                    ),
                });
            }
            for entry in &mut alone {
                *entry = self.scaled(*entry, uses.get(entry.0.index()) == Some(&1), &mut numbers);
            }
            match &mut self.gates[gate.index()] {
                Gate::Sum(row) => *row = alone,
                Gate::Pinned(wire, sign) => (*wire, *sign) = alone[0],
                _ => {}
            }
        }
    }
}
