//! Which integrals the identities are written for.
//!
//! A target needs seeds with its own denominator and any numerator up to its rank. Cancelling a propagator uses up
//! one power of the numerator, so each lower denominator needs one rank less, down to a floor of one.

use rustc_hash::FxHashMap;

use super::sectors::Sectors;
use crate::family::{Integral, Sector};

/// The highest rank that each denominator has been seeded with.
#[derive(Default)]
pub(super) struct Seeds {
    ranks: FxHashMap<Integral, u8>,
}

impl Seeds {
    /// The next seeds to try for integrals that are not reduced, cheapest choice first. `None` if they are masters.
    pub(super) fn next_for(
        &mut self,
        sectors: &Sectors,
        left: &[Integral],
    ) -> Option<Vec<Integral>> {
        // An identity raises one line, so seeds with one power less may do.
        let lowered = |integral: &Integral| {
            let raised = (0..integral.0.len())
                .rev()
                .find(|&line| integral.0[line] > 1);
            let base = integral.denominator();
            (
                raised.map_or(base, |line| base.shifted(line, -1)),
                integral.rank(),
            )
        };
        let with_margin = |margin: u8| {
            Vec::from_iter(
                left.iter()
                    .map(|one| (one.denominator(), one.rank() + margin)),
            )
        };
        // Some raised lines are removed only by the seeds that have another one raised.
        let raised = |rank: u8| {
            let sectors = left
                .iter()
                .filter(|one| one.dots() > 0)
                .map(|one| one.sector());
            let each = |sector: Sector| {
                sector
                    .propagators()
                    .map(move |line| (sector.corner().shifted(line, 1), rank))
            };
            sectors.flat_map(each).collect()
        };
        let choices = [
            left.iter().map(lowered).collect(),
            with_margin(0),
            with_margin(1),
            raised(1),
            raised(2),
        ];
        choices
            .into_iter()
            .map(|wanted| self.cover(sectors, wanted))
            .find(|new| !new.is_empty())
    }

    /// Extends the set to cover each denominator with its rank, and returns the new seeds, lightest first.
    fn cover(&mut self, sectors: &Sectors, mut wanted: Vec<(Integral, u8)>) -> Vec<Integral> {
        let mut seeds = Vec::new();
        while let Some((denominator, rank)) = wanted.pop() {
            let Some(denominator) = sectors.normalise(denominator) else {
                continue;
            };
            let first_new = self.ranks.get(&denominator).map_or(0, |known| known + 1);
            if rank < first_new {
                continue;
            }
            self.ranks.insert(denominator, rank);
            let sector = denominator.sector();
            let free: Vec<usize> = (0..sectors.family().lines().len())
                .filter(|&i| !sector.has(i))
                .collect();
            for degree in first_new..=rank {
                with_numerators(denominator, &free, degree, &mut seeds);
            }
            let lower_rank = if rank > 1 { rank - 1 } else { rank };
            wanted.extend(
                sector
                    .propagators()
                    .map(|i| (denominator.shifted(i, -1), lower_rank)),
            );
        }
        seeds.retain(|&seed| sectors.family().canonical(seed) == seed);
        seeds.sort_by_cached_key(|seed| seed.weight());
        seeds
    }
}

/// Appends `base` times each monomial of the given degree in the `free` propagators.
fn with_numerators(base: Integral, free: &[usize], degree: u8, seeds: &mut Vec<Integral>) {
    if degree == 0 {
        return seeds.push(base);
    }
    for (k, &propagator) in free.iter().enumerate() {
        with_numerators(base.shifted(propagator, -1), &free[k..], degree - 1, seeds);
    }
}
