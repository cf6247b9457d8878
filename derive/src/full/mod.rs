//! The amplitudes at full colour, as numbers.
//!
//! Every diagram is routed in a family, in one of the 24 orders of its legs (`pieces`). At a point, the values of the
//! masters go up through each family's reduction (`system`), at a few values of ε. Those give each integral's Laurent series
//! (`precision`), which multiplies its coefficient in the integrand. Then the poles are subtracted (`remainder`).
//! Over a prime field, the same pieces give the samples of the reconstruction (`exact`).

mod cache;
mod exact;
mod pieces;
mod precision;
mod remainder;
mod structure;
mod system;
#[cfg(test)]
pub(crate) mod tests;

use std::array::from_fn;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

pub use cache::CacheError;
pub(crate) use exact::sampler;
use pieces::{Piece, pieces};
pub(crate) use precision::{Precision, Series};
use rayon::prelude::*;
pub(crate) use remainder::{Laurent, remainders};
use rustc_hash::FxHashMap;
pub use structure::{Flavours, Structure};
use system::System;
use waj_process::CyclicOrder;

use crate::algebra::Number;
use crate::diagrams::Source;
use crate::family::{Family, composed};
use crate::integrand::{FourVector, Spinors, States};
use crate::masters::Table;
use crate::wide::{Complex, Pack, Real};

/// The diagrams of some terms, with their reductions.
pub struct Amplitudes {
    structures: Vec<Structure>,
    pieces: Vec<Piece>,
    systems: Vec<System>,
}

/// One production amplitude, contracted with some states.
#[derive(Clone, Copy)]
pub(crate) struct Request<T> {
    pub source: Source,
    /// The legs of the masters' point that its own legs are.
    pub legs: CyclicOrder,
    pub spinors: Spinors<Complex<T>>,
    pub states: States<Complex<T>>,
}

/// The series of each term.
pub(crate) type Bare<T> = Vec<Series<T>>;

impl Amplitudes {
    /// Builds the diagrams and learns the reductions. Those are kept in the folder `cache`, and taken from there.
    pub fn new(structures: &[Structure], cache: Option<&Path>) -> Result<Self, CacheError> {
        let pieces =
            Vec::from_iter((0..=2).flat_map(|loops| pieces(structures, &Source::ALL, loops)));
        let system = |family: &'static Family| {
            let own = pieces
                .iter()
                .filter(|piece| piece.loops > 0 && piece.family.family.name() == family.name());
            let targets = own
                .flat_map(|piece| &piece.integrands)
                .flat_map(|(_, integrand)| integrand.integrals());
            let targets = Vec::from_iter(BTreeSet::from_iter(targets.copied()));
            let learn = || {
                System::new(family, &targets, |learn| {
                    cache::fetch(cache, family, &targets, learn)
                })
            };
            (!targets.is_empty()).then(learn)
        };
        let families = Vec::from_iter(Family::all())
            .into_par_iter()
            .rev()
            .with_max_len(1);
        let systems = families.filter_map(system).collect::<Result<_, _>>()?;
        Ok(Self {
            structures: structures.into(),
            pieces,
            systems,
        })
    }

    /// The terms.
    pub fn structures(&self) -> &[Structure] {
        &self.structures
    }

    /// The bare amplitudes, on all cores. `None` at a point where a propagator or the Gram determinant vanishes exactly.
    pub(crate) fn bare<N: Pack<Scalar: Real>, W: Pack<Scalar: Real>>(
        &self,
        table: &Table<N::Scalar>,
        requests: &[Request<N::Scalar>],
        precision: &Precision<W>,
    ) -> Option<Vec<Bare<N::Scalar>>> {
        let of_piece = |piece| self.of_piece::<N, W>(piece, table, requests, precision);
        let parts: Vec<_> = self
            .pieces
            .par_iter()
            .with_max_len(1)
            .map(of_piece)
            .collect::<Option<_>>()?;
        // In a fixed order, so that the rounding does not depend on the threads.
        parts.into_iter().reduce(|mut total, part| {
            let pairs = total
                .iter_mut()
                .flatten()
                .flatten()
                .zip(part.into_iter().flatten().flatten());
            pairs.for_each(|(sum, value)| *sum = *sum + value);
            total
        })
    }

    fn of_piece<N: Pack<Scalar: Real>, W: Pack<Scalar: Real>>(
        &self,
        piece: &Piece,
        table: &Table<N::Scalar>,
        requests: &[Request<N::Scalar>],
        precision: &Precision<W>,
    ) -> Option<Vec<Bare<N::Scalar>>> {
        let zero = Complex::real(table.zeta3.int(0));
        let mut lines = BTreeMap::new();
        for legs in BTreeSet::from_iter(requests.iter().map(|request| request.legs)) {
            let own = || requests.iter().filter(|request| request.legs == legs);
            let asked = piece
                .integrands
                .iter()
                .filter(|(source, _)| own().any(|request| request.source == *source));
            let integrals = asked.flat_map(|(_, integrand)| integrand.integrals());
            let integrals = Vec::from_iter(BTreeSet::from_iter(integrals.copied()));
            let invariants = own()
                .next()?
                .spinors
                .invariants(piece.family.order)
                .map(|s| s.0[0]);
            let system = self
                .systems
                .iter()
                .find(|system| system.family.name() == piece.family.family.name());
            let series = match system.filter(|_| piece.loops > 0 && !integrals.is_empty()) {
                Some(system) => system.series(
                    &integrals,
                    (table, composed(piece.family.order, legs), invariants),
                    precision,
                ),
                None => vec![from_fn(|k| zero.int((k == 0).into()))],
            };
            lines.insert(
                legs,
                FxHashMap::from_iter(integrals.into_iter().zip(series)),
            );
        }

        let mut sums = vec![vec![[zero; _]; self.structures.len()]; requests.len()];
        for (source, integrand) in &piece.integrands {
            let places =
                Vec::from_iter((0..requests.len()).filter(|&k| requests[k].source == *source));
            for batch in places.chunks(N::LANES) {
                let own = Vec::from_iter(
                    (0..N::LANES).map(|lane| requests[batch[lane.min(batch.len() - 1)]]),
                );
                let (spinors, states) = gather::<N>(&own);
                let terms = Vec::from_iter(
                    integrand
                        .keys()
                        .zip(integrand.coefficients(&spinors, states)?),
                );
                let mut totals = vec![[Complex::<N>::splat(zero); _]; self.structures.len()];
                let tables = Vec::from_iter(own.iter().map(|request| &lines[&request.legs]));
                for terms in terms.chunk_by(|a, b| a.0.0 == b.0.0) {
                    let lanes = Vec::from_iter(tables.iter().map(|table| &table[&terms[0].0.0]));
                    let series: Series<N> = from_fn(|k| Complex::from_fn(|lane| lanes[lane][k]));
                    for &((_, [term, power]), coefficient) in terms {
                        add_shifted(
                            &mut totals[usize::from(term)],
                            power.into(),
                            coefficient,
                            &series,
                        );
                    }
                }
                for (lane, &request) in batch.iter().enumerate() {
                    sums[request] = totals
                        .iter()
                        .map(|total| total.map(|term| term.lane(lane)))
                        .collect();
                }
            }
        }
        Some(sums)
    }
}

/// Adds a series times a coefficient and a power of ε. The error counts only without such a power.
fn add_shifted<P: Pack>(
    sum: &mut Series<P>,
    power: usize,
    coefficient: Complex<P>,
    series: &Series<P>,
) {
    let length = if power == 0 { sum.len() } else { sum.len() - 1 };
    for (sum, &term) in sum[power..length].iter_mut().zip(series) {
        *sum = Complex::dot(*sum, std::iter::once((coefficient, term)));
    }
}

/// A request in each lane.
fn gather<P: Pack>(requests: &[Request<P::Scalar>]) -> (Spinors<Complex<P>>, States<Complex<P>>) {
    let lanes = |of: &dyn Fn(usize) -> Complex<P::Scalar>| Complex::from_fn(of);
    let vector = |of: fn(&States<_>) -> FourVector<_>| {
        FourVector::gathered(
            &Vec::from_iter(requests.iter().map(|request| of(&request.states))),
            lanes,
        )
    };
    let states = States {
        photon: vector(|all| all.photon),
        gluon: vector(|all| all.gluon),
        w: vector(|all| all.w),
    };
    (
        Spinors::gathered(
            &Vec::from_iter(requests.iter().map(|request| request.spinors)),
            lanes,
        ),
        states,
    )
}
