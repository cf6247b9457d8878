//! The integrals of one graph as vectors over a prime field, with their derivatives.
//!
//! At a point, an integral is a combination of masters whose coefficients depend on ε. Its vector lists its values for
//! many choices of ε and of random numbers in place of the masters. So integrals have the same linear relations as their
//! vectors, with coefficients that are free of ε.

use std::array::from_fn;

use rustc_hash::FxHashMap;
use waj_numerics::prime::{Fp, LANES, Prime, Residues};
use waj_process::CyclicOrder;

use super::catalogue::{Catalogue, Element, Graph};
use super::numerator::{Placement, Setting};
use super::pool::Candidate;
use crate::algebra::{Dual, Echelon, Matrix, Random};
use crate::family::{Combination, Family, Integral, Momentum, Motion, Point, Routing};
use crate::ibp::{IbpError, Sectors, Substitution};

/// The values of ε, in units of the lanes.
const BATCHES: usize = 4;

/// The vectors at one point, as rows.
pub(super) struct Probe {
    /// The point, and a random direction there.
    pub invariants: [Dual<Fp>; 6],
    /// That of each component.
    pub eps: Vec<Fp>,
    pub values: Matrix,
    pub slopes: Matrix,
    /// The pure integrals of the lower graphs.
    pub lower: Matrix,
}

impl Probe {
    /// The span of the lower graphs and some more vectors, all times a power of ε.
    pub fn span(&self, more: &[Vec<Fp>], power: u64) -> Echelon {
        let lower = (0..self.lower.rows()).map(|i| self.lower.row(i));
        let mut span = Echelon::new(self.lower.prime(), self.eps.len());
        for vector in lower.chain(more.iter().cloned()) {
            span.insert(&self.shifted(&vector, power));
        }
        span
    }

    /// A vector times a power of ε.
    pub fn shifted(&self, vector: &[Fp], power: u64) -> Vec<Fp> {
        vector
            .iter()
            .zip(&self.eps)
            .map(|(&x, &eps)| x * eps.pow(power))
            .collect()
    }
}

/// A graph's candidates, with their reduction.
pub(super) struct Prober<'a> {
    catalogue: &'a Catalogue,
    family: Family,
    placement: Placement,
    lower: Vec<Element>,
    pool: &'a [Candidate],
    sectors: Sectors,
    system: Substitution,
}

/// A power of ε, and what it multiplies.
type Scaled = (usize, Combination);

/// Each candidate, and its derivative.
fn expand(
    family: &Family,
    placement: Placement,
    pool: &[Candidate],
    invariants: [Dual<Fp>; 6],
) -> [Vec<Scaled>; 2] {
    let (setting, motion) = (
        Setting::new(family, invariants),
        Motion::new(family, &invariants),
    );
    let of_candidate = |candidate: &Candidate| {
        let (mut value, mut slope, mut power) = (Vec::new(), Vec::new(), 0);
        for ((integral, own), c) in setting.expand(&candidate.numerator, placement) {
            value.push((integral, c.value));
            slope.push((integral, c.slope));
            motion.add_change(integral, c.value, &mut slope);
            power = own;
        }
        ((power, value), (power, slope))
    };
    let (values, slopes) = pool.iter().map(of_candidate).unzip();
    [values, slopes]
}

fn draw(random: &mut Random) -> [Dual<Fp>; 6] {
    let prime = Prime::nth(0);
    from_fn(|_| Dual {
        value: random.element(prime),
        slope: random.element(prime),
    })
}

impl<'a> Prober<'a> {
    pub fn new(
        catalogue: &'a Catalogue,
        graph: Graph,
        pool: &'a [Candidate],
    ) -> Result<Self, IbpError> {
        let family = graph.family.below(graph.sector);
        let lower = catalogue.basis(&family);
        let placement = Placement {
            order: CyclicOrder::LEADING,
            routing: Routing([0, 1].map(Momentum::of_loop)),
            corner: graph.sector.corner(),
        };
        let mut random = Random::new("pool");
        let invariants = draw(&mut random);
        let point = Point {
            invariants: invariants.map(|s| s.value),
            eps: random.element(Prime::nth(0)),
        };
        let [_, slopes] = expand(&family, placement, pool, invariants);
        let all = slopes
            .into_iter()
            .map(|slope| slope.1)
            .chain(catalogue.combinations(&family, &lower, point));
        let mut targets = Vec::from_iter(all.flatten().map(|term| term.0));
        targets.sort_unstable();
        targets.dedup();
        let system = Substitution::learn(&family, point, &targets, None)?;
        Ok(Self {
            catalogue,
            sectors: Sectors::new(&family),
            family,
            placement,
            lower,
            pool,
            system,
        })
    }

    /// The number of masters that the graph adds to those below it.
    pub fn masters(&self) -> usize {
        self.system
            .masters()
            .iter()
            .filter(|master| master.sector() == self.placement.corner.sector())
            .count()
    }

    /// At a random point.
    pub fn probe(&self, random: &mut Random) -> Result<Probe, IbpError> {
        let (prime, invariants) = (Prime::nth(0), draw(random));
        let at = invariants.map(|s| s.value);
        let [values, slopes] = expand(&self.family, self.placement, self.pool, invariants);
        let setting = Setting::new(&self.family, at);
        let width = (3 * self.pool.len().min(12 * self.masters() + 60) + self.lower.len())
            .div_ceil(BATCHES * LANES)
            + 1;

        let mut eps = Vec::new();
        let mut vectors = vec![Vec::new(); 2 * self.pool.len() + self.lower.len()];
        let mut places = FxHashMap::default();
        for _ in 0..BATCHES {
            let lanes: [Fp; LANES] = from_fn(|_| random.element(prime));
            let masters = (0..self.system.masters().len() * width)
                .map(|_| Residues(from_fn(|_| random.element(prime).value())));
            let rows = self.system.run(
                lanes.map(|eps| Point {
                    invariants: at,
                    eps,
                }),
                masters.collect(),
                width,
            )?;
            let mut sum = |terms: &mut dyn Iterator<Item = (Integral, [Fp; LANES])>| {
                let mut sums = vec![[0_u128; LANES]; width];
                for (integral, factors) in terms {
                    let find = || {
                        self.system
                            .rows
                            .get(&self.sectors.normalise(integral)?)
                            .copied()
                    };
                    let own = places
                        .entry(integral)
                        .or_insert_with(find)
                        .map_or(&[][..], |row| &rows[row * width..]);
                    for (sum, row) in sums.iter_mut().zip(own) {
                        *sum = from_fn(|lane| {
                            sum[lane] + u128::from(factors[lane].value()) * u128::from(row.0[lane])
                        });
                    }
                }
                sums.into_flattened()
                    .into_iter()
                    .map(|sum| prime.element(prime.reduce(sum)))
            };
            let (own, lower) = vectors.split_at_mut(2 * self.pool.len());
            for (vector, (power, terms)) in own.iter_mut().zip(values.iter().chain(&slopes)) {
                let powers = lanes.map(|eps| eps.pow(*power as u64));
                let plain = sum(&mut terms.iter().map(|&(integral, c)| (integral, [c; LANES])));
                vector.extend(
                    plain
                        .zip(powers.iter().cycle())
                        .map(|(x, &power)| x * power),
                );
            }
            for (vector, &element) in lower.iter_mut().zip(&self.lower) {
                let terms = self.catalogue.terms(element, &setting, lanes);
                vector.extend(sum(&mut terms.into_iter()));
            }
            eps.extend(lanes.repeat(width));
        }
        let part = |start: usize, count: usize| {
            Matrix::from_rows(prime, eps.len(), &vectors[start..][..count])
        };
        let count = self.pool.len();
        Ok(Probe {
            invariants,
            values: part(0, count),
            slopes: part(count, count),
            lower: part(2 * count, self.lower.len()),
            eps,
        })
    }
}
