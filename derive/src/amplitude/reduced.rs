//! A bare amplitude as Laurent series that multiply the pure master integrals.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use waj_numerics::prime::{Fp, LANES, Prime};

use super::AmplitudeError;
use super::cache::PerPrime;
use super::laurent::{Shape, TERMS};
use super::stages::{Stage, timed};
use super::values::{AtValues, Basis};
use crate::algebra::{Number, Random, Rational, dot};
use crate::ibp::Reduction;
use crate::integrand::{Integrand, Request, Spinors};

/// The numbers of values of ε with which the coefficients' dependence on it is sought.
const LEARNING_VALUES: [usize; 3] = [24, 48, 96];

/// The first terms of a master's coefficient.
pub(super) type Coefficient = [u64; TERMS];

/// For each pure integral of a family, the numbers of some masters and their multiples in it.
pub(crate) type Images<T = Rational> = Vec<Vec<(usize, T)>>;

/// A master that occurs.
pub(super) struct Master {
    /// Its number.
    pub(super) index: usize,
    pub(super) shape: Shape,
}

/// What is kept for each prime: the images of each part, and the weights of each master.
type Tables = (Vec<Images<u64>>, Vec<[Vec<u64>; TERMS]>);

pub(crate) struct Reduced {
    parts: Vec<(AtValues, Images)>,
    masters: Vec<Master>,
    tables: PerPrime<Tables>,
}

impl Reduced {
    /// The sum of some integrands with one number of loops. Their reductions are learnt on all cores.
    pub(crate) fn new<B: Basis + Send>(
        parts: Vec<(Integrand, B, Images)>,
    ) -> Result<Self, AmplitudeError> {
        let mut random = Random::new("reduced");
        let spinors = Spinors::random(Prime::nth(0), &mut random);
        let generic = Request {
            spinors: &spinors,
            states: &[spinors.random_states(&mut random)],
        };
        let (prime, eps) = (spinors.prime(), random.element(spinors.prime()));
        let loops = parts.iter().map(|part| part.1.family().loops().count());
        let deepest = -2 * loops.max().unwrap_or(0) as i32;
        let learn = |(integrand, basis, images)| {
            AtValues::learn(integrand, &basis, generic, eps).map(|system| (system, images))
        };
        let parts = parts.into_par_iter().with_max_len(1).map(learn);
        let mut reduced = Self {
            parts: parts.collect::<Result<_, _>>()?,
            masters: Vec::new(),
            tables: PerPrime::default(),
        };

        let terms = reduced
            .parts
            .iter()
            .flat_map(|part| part.1.iter().flatten());
        let numbers = Vec::from_iter(BTreeSet::from_iter(terms.map(|term| term.0)));
        let images = reduced.images(prime, &numbers);
        for count in LEARNING_VALUES {
            let values = reduced.values(&[generic], &images, [numbers.len(), count])?;
            let all = numbers.iter().zip(values[0].chunks(count));
            let occurring = all.filter(|(_, values)| values.iter().any(|&value| value != 0));
            let master = |(&index, values): (&usize, &[u64])| {
                let values: Vec<Fp> = values.iter().map(|&value| prime.element(value)).collect();
                // A deeper pole would need the masters beyond weight four.
                let shape = Shape::learn(&values).filter(|shape| shape.valuation() >= deepest)?;
                Some(Master { index, shape })
            };
            if let Some(masters) = occurring.map(master).collect() {
                reduced.masters = masters;
                return Ok(reduced);
            }
        }
        Err(AmplitudeError::NotPure)
    }

    pub(super) fn masters(&self) -> &[Master] {
        &self.masters
    }

    pub(super) fn reductions(&self) -> impl Iterator<Item = &Reduction> {
        self.parts.iter().map(|part| part.0.reduction())
    }

    /// The values of ε that a sample takes.
    pub(super) fn nodes(&self) -> usize {
        let counts = self.masters.iter().map(|master| master.shape.values);
        counts.max().unwrap_or(0)
    }

    /// The images of each part, with places among some ascending numbers in place of those.
    fn images(&self, prime: Prime, numbers: &[usize]) -> Vec<Images<u64>> {
        let term = |(number, multiple): &(usize, Rational)| {
            let place = numbers.binary_search(number).ok()?;
            Some((place, prime.one().rational(multiple).value()))
        };
        let sum = |terms: &Vec<_>| terms.iter().filter_map(term).collect();
        let of_part = |part: &(_, Images)| part.1.iter().map(sum).collect();
        self.parts.iter().map(of_part).collect()
    }

    /// For each choice of states of each request, the values of so many masters at so many nodes, master by master.
    fn values(
        &self,
        requests: &[Request],
        images: &[Images<u64>],
        [masters, count]: [usize; 2],
    ) -> Result<Vec<Vec<u64>>, AmplitudeError> {
        let (prime, width) = (requests[0].spinors.prime(), requests[0].states.len());
        let mut values = vec![vec![0; masters * count]; requests.len() * width];
        for (batch, values) in requests.chunks(LANES).zip(values.chunks_mut(LANES * width)) {
            for ((system, _), images) in self.parts.iter().zip(images) {
                system.values(batch, count, |[element, states, node], value| {
                    for &(place, multiple) in &images[element] {
                        let sum = &mut values[states][place * count + node];
                        *sum = prime.mul_add(multiple, value, *sum);
                    }
                })?;
            }
        }
        Ok(values)
    }

    /// For each choice of states of each request, the coefficient of each of [`Reduced::masters`], from its
    /// valuation up.
    pub(super) fn sample(
        &self,
        requests: &[Request],
    ) -> Result<Vec<Vec<Coefficient>>, AmplitudeError> {
        let prime = requests[0].spinors.prime();
        let tables = self.tables.get(prime, || {
            let mut known = FxHashMap::default();
            let weights = |master: &Master| {
                known
                    .entry(master.shape.clone())
                    .or_insert_with(|| master.shape.weights(prime))
                    .clone()
            };
            let numbers = Vec::from_iter(self.masters.iter().map(|master| master.index));
            (
                self.images(prime, &numbers),
                self.masters.iter().map(weights).collect(),
            )
        });
        let ((images, weights), count) = (&*tables, self.nodes().max(1));
        let expand = |values: &Vec<u64>| {
            let series = |(values, weights): (&[u64], &[Vec<u64>; TERMS])| {
                weights.each_ref().map(|w| dot(prime, w, values))
            };
            values.chunks(count).zip(weights).map(series).collect()
        };
        let values = self.values(requests, images, [self.masters.len(), count])?;
        Ok(timed(Stage::Expansion, || {
            values.iter().map(expand).collect()
        }))
    }
}
