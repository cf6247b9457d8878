//! The coefficients of the pure masters at given values of ε.
//!
//! Each lane of the reduction takes one pair of a point and a value of ε. A lane keeps its point from one value to the next,
//! so the basis and the integrand are put into lanes once.

use std::array::from_fn;
use std::cell::RefCell;
use std::collections::BTreeMap;

use waj_numerics::prime::{Fp, LANES, Residues};

use super::AmplitudeError;
use super::laurent::{TERMS, nodes};
use super::stages::{Stage, timed};
use crate::algebra::Number;
use crate::family::{Combination, Family, Integral, Loops, Point};
use crate::functions::pure_basis;
use crate::ibp::{Reduction, Workspace};
use crate::integrand::{Integrand, Quadratic, Request};
use crate::tape::{Formula, Tape, Tracer};

thread_local! {
    /// Tens of megabytes at two loops, which are too costly to map afresh for each sample.
    static WORKSPACE: RefCell<Workspace> = RefCell::default();
}

/// The pure integrals of a family, each over its root.
pub(crate) trait Basis {
    fn family(&self) -> &'static Family;

    /// For each, its integrals with their powers of ε, and their coefficients.
    fn terms<T: Number>(&self, invariants: [T; 6]) -> Vec<Vec<((Integral, usize), T)>>;
}

impl Basis for Loops {
    fn family(&self) -> &'static Family {
        Family::planar(*self)
    }

    fn terms<T: Number>(&self, invariants: [T; 6]) -> Vec<Vec<((Integral, usize), T)>> {
        let all = pure_basis(*self).iter();
        all.map(|pure| pure.terms(&invariants)).collect()
    }
}

/// An integrand with its reduction.
pub(crate) struct AtValues {
    integrand: Integrand,
    reduction: Reduction,
    /// The cells of the invariants and of the powers of ε. They lie beyond those of the reduction.
    invariants: [usize; 6],
    powers: [usize; TERMS],
    /// What the reduction's inputs need that does not depend on ε.
    setup: Formula,
    /// The places among the integrand's integrals, each with a power of ε, whose coefficients matter. They take the
    /// rows beyond those of the reduction.
    coefficients: Vec<(usize, usize)>,
    /// Sets the reduction's inputs from all those.
    load: Tape,
}

impl AtValues {
    /// `generic` must have one choice of states, and stand for all requests to come.
    pub(super) fn learn(
        integrand: Integrand,
        basis: &impl Basis,
        generic: Request,
        eps: Fp,
    ) -> Result<Self, AmplitudeError> {
        let (prime, invariants) = (eps.prime(), integrand.invariants(generic.spinors));
        let values = integrand
            .evaluate(&[generic], &mut Vec::new())
            .ok_or(AmplitudeError::Singular)?
            .remove(0);
        let at_eps = |quadratic: &Quadratic| {
            let terms = quadratic.iter().rev();
            terms.fold(prime.zero(), |inner, &c| inner * eps + prime.element(c))
        };
        let integrals = integrand.integrals().iter().copied();
        let combination = Combination::from_iter(integrals.zip(values.iter().map(at_eps)));
        let element = |terms: Vec<((Integral, usize), Fp)>| {
            let term = |((integral, power), c): (_, Fp)| (integral, c * eps.pow(power as u64));
            terms.into_iter().map(term).collect()
        };
        let elements = Vec::from_iter(basis.terms(invariants).into_iter().map(element));
        let reduction = Reduction::learn_at(
            basis.family(),
            Point { invariants, eps },
            &combination,
            Some(&elements),
        )?;

        let [cell_count, row_count] = reduction.size();
        let tracer = Tracer::new(cell_count as u32);
        let (invariants, powers) = (
            from_fn(|_| tracer.input()),
            from_fn(|_| tracer.input().cell),
        );
        let mut cells: BTreeMap<usize, Vec<[u32; 2]>> = BTreeMap::new();
        for &(linear, cell) in reduction.linear_cells() {
            let [constant, slope] = [0, 1].map(|k| invariants[0].int(linear.0[k].into()));
            let terms = [linear.at(&invariants) + constant, slope].map(|term| term.cell);
            cells.insert(cell, vec![[powers[0], terms[0]], [powers[1], terms[1]]]);
        }
        for (element, terms) in basis.terms(invariants).into_iter().enumerate() {
            for ((integral, power), value) in terms {
                if let Some(cell) = reduction.basis_cell(element, integral) {
                    let sum = cells.entry(cell).or_default();
                    sum.push([powers[power], value.cell]);
                }
            }
        }
        let (mut load, mut coefficients) = (Tape::default(), Vec::new());
        for (cell, terms) in cells {
            load.set_cell(cell as u32, &terms);
        }
        for (place, (&integral, values)) in integrand.integrals().iter().zip(values).enumerate() {
            if let Some(row) = reduction.row(integral)? {
                let term = |power: usize| {
                    coefficients.push((place, power));
                    [powers[power], (row_count + coefficients.len() - 1) as u32]
                };
                let occurring = (0..values.len()).filter(|&power| values[power] != 0);
                load.set_row(row as u32, &Vec::from_iter(occurring.map(term)));
            }
        }
        Ok(Self {
            integrand,
            reduction,
            invariants: invariants.map(|input| input.cell as usize),
            powers: powers.map(|cell| cell as usize),
            setup: tracer.finish(),
            coefficients,
            load,
        })
    }

    pub(super) fn reduction(&self) -> &Reduction {
        &self.reduction
    }

    /// Gives `take` the value at each of the first `count` nodes, after the places of its pure integral, of its choice of
    /// states among those of all requests, and of its node. There may be up to [`LANES`] requests, with the same prime and
    /// number of states.
    pub(super) fn values(
        &self,
        requests: &[Request],
        count: usize,
        mut take: impl FnMut([usize; 3], u64),
    ) -> Result<(), AmplitudeError> {
        let (prime, width) = (requests[0].spinors.prime(), requests[0].states.len());
        let period = requests.len().next_power_of_two();
        let request_of: [usize; LANES] = from_fn(|lane| (lane % period).min(requests.len() - 1));
        let mut workspace = WORKSPACE.take();
        let integrand = timed(Stage::Integrand, || {
            self.integrand.evaluate(requests, &mut workspace.rows)
        });
        let integrand = integrand.ok_or(AmplitudeError::Singular)?;
        let outcome = timed(Stage::Loading, || {
            let first = self.reduction.size()[1];
            workspace.reserve([
                self.setup.end as usize,
                (first + self.coefficients.len()) * width,
            ]);
            let rows = workspace.rows[first * width..].chunks_mut(width);
            for (row, &(place, power)) in rows.zip(&self.coefficients) {
                for (column, lanes) in row.iter_mut().enumerate() {
                    lanes.0 = request_of.map(|k| integrand[k * width + column][place][power]);
                }
            }
            let invariants = request_of.map(|k| self.integrand.invariants(requests[k].spinors));
            for (k, &cell) in self.invariants.iter().enumerate() {
                workspace.cells[cell].0 = invariants.map(|own| own[k].value());
            }
            self.setup.run(prime, &mut workspace.cells)
        });
        outcome.map_err(|_| AmplitudeError::Singular)?;

        let (nodes, step) = (nodes(prime, count + LANES), LANES / period);
        for first in (0..count).step_by(step) {
            let node_of = |lane: usize| first + lane / period;
            let outcome = timed(Stage::Loading, || {
                let Workspace { cells, rows } = &mut workspace;
                for (power, &cell) in (0..).zip(&self.powers) {
                    cells[cell] = Residues(from_fn(|lane| nodes[node_of(lane)].pow(power).value()));
                }
                self.load.run(prime, cells, rows, width)
            });
            outcome.map_err(|_| AmplitudeError::Singular)?;
            let masters = timed(Stage::Reduction, || {
                self.reduction.replay(prime, &mut workspace, width)
            })?;
            let is_used = |&lane: &usize| lane % period < requests.len() && node_of(lane) < count;
            for (master, row) in masters.into_iter().enumerate() {
                for (column, residues) in row.iter().enumerate() {
                    for lane in (0..LANES).filter(is_used) {
                        let states = lane % period * width + column;
                        take([master, states, node_of(lane)], residues.0[lane]);
                    }
                }
            }
        }
        WORKSPACE.set(workspace);
        Ok(())
    }
}
