//! The integrals of one family as numbers, from those of the masters.

use std::array::from_fn;
use std::iter::{once, successors};

use waj_numerics::prime::Prime;
use waj_process::CyclicOrder;

use super::precision::{Precision, Series, Workspace};
use crate::algebra::Number;
use crate::family::{Family, Integral, Point, composed};
use crate::ibp::{IbpError, Sectors, Substitution};
use crate::masters::{Element, Setting, Table, stored};
use crate::wide::{Complex, Pack, Real};

/// A family's reduction onto its pure basis.
pub(super) struct System {
    pub family: &'static Family,
    basis: Vec<Element>,
    sectors: Sectors,
    substitution: Substitution,
}

impl System {
    /// `learn` gets the way to make the reduction, so that it may keep the result.
    pub fn new<E>(
        family: &'static Family,
        targets: &[Integral],
        learn: impl FnOnce(&dyn Fn() -> Result<Substitution, IbpError>) -> Result<Substitution, E>,
    ) -> Result<Self, E> {
        let catalogue = &stored().masters.catalogue;
        let basis = catalogue.basis(family);
        let point = Point::random(Prime::nth(0), &mut fastrand::Rng::with_seed(0));
        let substitution = learn(&|| {
            Substitution::learn(
                family,
                point,
                targets,
                Some(&catalogue.combinations(family, &basis, point)),
            )
        })?;
        Ok(Self {
            family,
            basis,
            sectors: Sectors::new(family),
            substitution,
        })
    }

    /// The series of some integrals, for the family in an order with some invariants.
    ///
    /// Each master is taken as the polynomial in ε that its five weights make.
    pub fn series<T: Real, W: Pack<Scalar: Real>>(
        &self,
        integrals: &[Integral],
        (table, order, invariants): (&Table<T>, CyclicOrder, [T; 6]),
        precision: &Precision<W>,
    ) -> Vec<Series<T>> {
        let (substitution, catalogue) = (&self.substitution, &stored().masters.catalogue);
        let invariants = invariants.map(Real::converted::<W::Scalar>);
        let setting = Setting::new(self.family, invariants);
        let mut basis = Vec::new();
        for (place, element) in self.basis.iter().enumerate() {
            let terms = setting.expand(
                &catalogue.integrals[element.pure].numerator,
                element.placement,
            );
            let in_cell = |((integral, power), value)| {
                Some((
                    *substitution
                        .basis_cells
                        .get(&(place, self.sectors.normalise(integral)?))?,
                    power,
                    value,
                ))
            };
            basis.extend(terms.into_iter().filter_map(in_cell));
        }
        let master = |element: &Element| {
            let series = table.integrals[&(element.pure, composed(element.placement.order, order))];
            series.map(|weight| weight.0.map(Real::converted::<W::Scalar>).map(W::splat))
        };
        let masters = Vec::from_iter(self.basis.iter().map(master));
        // An integral that has no row is zero.
        let places = Vec::from_iter(
            integrals
                .iter()
                .map(|integral| substitution.rows.get(integral).copied()),
        );
        let needed = substitution
            .tape
            .needed(substitution.size, places.iter().flatten().copied());

        let (nodes, zero) = (
            precision.nodes(self.family.loops()),
            W::splat(invariants[0].int(0)),
        );
        let mut sums = vec![[zero; 2]; integrals.len() * nodes.width()];
        precision.with_workspace(|Workspace { cells, rows }| {
            cells.resize(cells.len().max(substitution.size[0]), zero);
            rows.resize(rows.len().max(substitution.size[1]), [zero; 2]);
            for (pack, &eps) in nodes.packs.iter().enumerate() {
                let powers = Vec::from_iter(
                    successors(Some(eps.int(1)), |&power| Some(power * eps)).take(5),
                );
                for &(linear, cell) in &substitution.linear_cells {
                    let [constant, slope] = [0, 1].map(|k| eps.int(linear.0[k].into()));
                    cells[cell] = W::splat(linear.at(&invariants)) + constant + eps * slope;
                }
                substitution
                    .basis_cells
                    .values()
                    .for_each(|&cell| cells[cell] = zero);
                for &(cell, power, value) in &basis {
                    cells[cell] = W::dot(cells[cell], once((powers[power], W::splat(value))));
                }
                for (row, weights) in rows.iter_mut().zip(&masters) {
                    *row = W::dots([zero; 2], powers.iter().copied().zip(*weights));
                }
                substitution.tape.run_on(cells, rows, Some(&needed));
                for (sums, place) in sums.chunks_mut(nodes.width()).zip(&places) {
                    place.inspect(|&row| nodes.add(sums, pack, rows[row]));
                }
            }
        });
        let term = |sums: &[[W; 2]], k: usize| {
            Complex(sums[k / W::LANES].map(|part| part.lane(k % W::LANES).converted()))
        };
        sums.chunks(nodes.width())
            .map(|sums| from_fn(|k| term(sums, k)))
            .collect()
    }
}
