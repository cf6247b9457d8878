//! Chooses the scale of each sum so that few products with constants are needed.
//!
//! A sum may be multiplied by any number if the sums that use it, directly or through products, divide their
//! coefficients to match. A coefficient is free if it is ±1, or equal to another in its sum. It is nearly free if the
//! same constant multiplies the same wire elsewhere, where the wire may be any factor of a product that has no other
//! use. A few sweeps give each sum in turn the cheapest of the scales that make one affected coefficient 1.

use rustc_hash::FxHashMap;

use super::{Gate, Network, Wire};
use crate::simplify::algebra::{Coefficient, Residue};

const SWEEPS: usize = 3;
/// A sum keeps its scale if more wires than this lead from it to other sums.
const MAX_USERS: usize = 40;
/// The most scales that are tried for one sum.
const MAX_CANDIDATES: usize = 8;
/// No coefficient is moved further from 1 than this many powers of two.
const MAX_LOG2: f64 = 400.0;

/// A coefficient in a gate, and the power of a sum's new scale that it is multiplied by.
#[derive(Clone, Copy)]
struct Site {
    gate: Wire,
    position: usize,
    exponent: i64,
}

/// How many coefficients of each magnitude could be multiplied onto each wire.
#[derive(Default)]
pub(super) struct Demand(FxHashMap<(Residue, Wire), u32>);

impl Demand {
    /// The highest demand for `magnitude` on one of `carriers`.
    pub(super) fn highest(&self, magnitude: Residue, carriers: &[Wire]) -> u32 {
        let demands = carriers
            .iter()
            .filter_map(|&carrier| self.0.get(&(magnitude, carrier)));
        demands.copied().max().unwrap_or(0)
    }

    fn change(&mut self, magnitude: Residue, carriers: &[Wire], by: i32) {
        for &carrier in carriers {
            let demand = self.0.entry((magnitude, carrier)).or_default();
            *demand = demand.saturating_add_signed(by);
        }
    }
}

impl Network<'_> {
    pub(super) fn magnitude(&self, coefficient: Coefficient) -> Residue {
        self.coefficients.residue(coefficient.abs())
    }

    /// The wires with other uses onto which the coefficient of `wire` could be multiplied.
    pub(super) fn carriers(&self, wire: Wire, uses: &[u32]) -> Vec<Wire> {
        let mut carriers = match self.gate(wire) {
            Gate::Product(factors) if uses[wire.index()] == 1 => factors.clone(),
            _ => vec![wire],
        };
        carriers.retain(|&carrier| carrier != Wire::ONE && uses[carrier.index()] > 1);
        carriers
    }

    /// The wires and coefficients of a sum or a pinned value.
    pub(super) fn entries(&self, gate: Wire) -> impl Iterator<Item = (Wire, Coefficient)> {
        let (single, row) = match *self.gate(gate) {
            Gate::Pinned(wire, coefficient) => (Some((wire, coefficient)), &[][..]),
            Gate::Sum(ref row) => (None, &row[..]),
            _ => (None, &[][..]),
        };
        single.into_iter().chain(row.iter().copied())
    }

    pub(super) fn demand(&self, gates: &[Wire], uses: &[u32]) -> Demand {
        let mut demand = Demand::default();
        for (wire, coefficient) in gates.iter().flat_map(|&gate| self.entries(gate)) {
            demand.change(
                self.magnitude(coefficient).up_to_sign(),
                &self.carriers(wire, uses),
                1,
            );
        }
        demand
    }

    fn entry(&mut self, site: Site) -> (Wire, &mut Coefficient) {
        match &mut self.gates[site.gate.index()] {
            Gate::Pinned(wire, coefficient) => (*wire, coefficient),
            Gate::Sum(row) => (row[site.position].0, &mut row[site.position].1),
            _ => unreachable!("a site lies in a sum or a pinned value"),
        }
    }

    /// The coefficients that change with the scale of `sum`, its own first, unless they are too many to follow.
    fn sites(&self, sum: Wire, users: &[Vec<(Wire, usize)>]) -> Option<Vec<Site>> {
        let (mut pending, mut outer, mut steps) = (vec![(sum, -1i64)], Vec::new(), 0);
        while let Some((wire, exponent)) = pending.pop() {
            steps += users[wire.index()].len();
            (steps <= MAX_USERS && exponent.abs() <= 64).then_some(())?;
            for &(gate, position) in &users[wire.index()] {
                match *self.gate(gate) {
                    Gate::Product(_) => pending.push((gate, exponent)),
                    Gate::Reciprocal(_) => pending.push((gate, -exponent)),
                    Gate::Power(_, power) => pending.push((gate, exponent * i64::from(power))),
                    _ => outer.push(Site {
                        gate,
                        position,
                        exponent,
                    }),
                }
            }
        }
        outer.sort_unstable_by_key(|site| (site.gate, site.position));
        outer.dedup_by(|site, kept| {
            let same = (site.gate, site.position) == (kept.gate, kept.position);
            kept.exponent += if same { site.exponent } else { 0 };
            same
        });
        let own = (0..self.entries(sum).count()).map(|position| Site {
            gate: sum,
            position,
            exponent: 1,
        });
        Some(own.chain(outer).collect())
    }

    /// The expected products with constants, in thousandths, if the sum at `sites` is scaled by `scale`.
    fn price(&self, sites: &[Affected], scale: [Residue; 2], demand: &Demand) -> u64 {
        let (mut total, mut own) = (0, Vec::new());
        for affected in sites.iter().filter(|affected| affected.wire != Wire::ONE) {
            let Site {
                gate,
                position,
                exponent,
            } = affected.site;
            let factor = scale[usize::from(exponent < 0)].pow(exponent.unsigned_abs());
            let magnitude = (self.magnitude(affected.coefficient) * factor).up_to_sign();
            if magnitude == Residue::ONE.up_to_sign() {
                continue;
            }
            let price = 1000 / u64::from(1 + demand.highest(magnitude, &affected.carriers)).pow(2);
            let mut others = self.entries(gate).enumerate().take(MAX_USERS);
            if gate == sites[0].site.gate {
                // A tie sends the constant upwards, where it may meet others.
                own.push((magnitude, price + 1));
            } else if !others.any(|(at, (wire, c))| {
                at != position && wire != Wire::ONE && self.magnitude(c).up_to_sign() == magnitude
            }) {
                total += price;
            }
        }
        own.sort_unstable();
        let classes = own.chunk_by(|a, b| a.0 == b.0);
        total
            + classes
                .map(|class| class.iter().map(|entry| entry.1).sum::<u64>().min(1001))
                .sum::<u64>()
    }

    /// The coefficient to divide a sum by, or to multiply it by if the exponent beside it is 1, if that helps.
    fn best_scale(&self, sites: &[Affected], demand: &Demand) -> Option<(Coefficient, i64)> {
        let mut candidates: Vec<_> = sites
            .iter()
            .filter(|a| {
                a.wire != Wire::ONE
                    && a.site.exponent.abs() == 1
                    && a.coefficient.abs() > Coefficient::ONE
            })
            .map(|a| (a.coefficient.abs(), -a.site.exponent))
            .collect();
        candidates.sort_unstable();
        let mut runs: Vec<_> = candidates.chunk_by(|a, b| a == b).collect();
        runs.sort_by_key(|run| std::cmp::Reverse(run.len()));
        let mut best = (self.price(sites, [Residue::ONE; 2], demand), None);
        for &(coefficient, exponent) in runs.iter().take(MAX_CANDIDATES).map(|run| &run[0]) {
            let in_range = sites.iter().all(|affected| {
                let old = self.coefficients.log2(affected.coefficient);
                let new = old
                    + self.coefficients.log2(coefficient)
                        * (exponent * affected.site.exponent) as f64;
                new.abs() <= MAX_LOG2.max(old.abs())
            });
            let mut scale = [
                self.coefficients.residue(coefficient),
                self.coefficients.inverse_residue(coefficient),
            ];
            scale.rotate_left(usize::from(exponent < 0));
            let price = self.price(sites, scale, demand);
            if in_range && price < best.0 {
                best = (price, Some((coefficient, exponent)));
            }
        }
        best.1
    }

    fn rescale(&mut self, sites: Vec<Site>, uses: &[u32], demand: &mut Demand) {
        let affected = sites.into_iter().map(|site| {
            let (wire, &mut coefficient) = self.entry(site);
            Affected {
                site,
                wire,
                coefficient,
                carriers: self.carriers(wire, uses),
            }
        });
        let mut affected: Vec<_> = affected.collect();
        for a in &affected {
            demand.change(self.magnitude(a.coefficient).up_to_sign(), &a.carriers, -1);
        }
        let factors = self
            .best_scale(&affected, demand)
            .and_then(|(scale, exponent)| {
                let powers = affected
                    .iter()
                    .map(|a| self.coefficients.pow(scale, exponent * a.site.exponent));
                powers.collect::<Option<Vec<_>>>()
            });
        for (a, factor) in affected.iter_mut().zip(factors.into_iter().flatten()) {
            a.coefficient = self.coefficients.mul(a.coefficient, factor);
            *self.entry(a.site).1 = a.coefficient;
        }
        for a in &affected {
            demand.change(self.magnitude(a.coefficient).up_to_sign(), &a.carriers, 1);
        }
    }

    pub(super) fn choose_scales(&mut self) {
        let (sorted, uses) = self.sorted();
        let mut users = vec![Vec::new(); self.gates.len()];
        for &gate in &sorted {
            for (position, operand) in self.gate(gate).operands().enumerate() {
                users[operand.index()].push((gate, position));
            }
        }
        let mut demand = self.demand(&sorted, &uses);
        for _ in 0..SWEEPS {
            for &gate in &sorted {
                if matches!(self.gate(gate), Gate::Sum(_))
                    && let Some(sites) = self.sites(gate, &users)
                {
                    self.rescale(sites, &uses, &mut demand);
                }
            }
        }
    }
}

/// A [`Site`] with what stands there.
struct Affected {
    site: Site,
    wire: Wire,
    coefficient: Coefficient,
    carriers: Vec<Wire>,
}
