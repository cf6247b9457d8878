//! A bare amplitude as Laurent series that multiply the pure master integrals.

use rustc_hash::FxHashMap;
use waj_numerics::prime::{Fp, LANES, Prime, Residues};

use super::AmplitudeError;
use super::cache::PerPrime;
use super::laurent::{Shape, TERMS, nodes};
use crate::algebra::{Random, dot};
use crate::diagrams::Process;
use crate::functions::pure_basis;
use crate::ibp::{Combination, Loops, Point, Reduction};
use crate::integrand::{Class, Integrand, Quadratic, Spinors, States};

/// The numbers of values of ε with which the coefficients' dependence on it is sought.
const LEARNING_VALUES: [usize; 3] = [24, 48, 96];

/// The first terms of a master's coefficient.
pub(super) type Coefficient = [u64; TERMS];

/// A master that occurs.
pub(super) struct Master {
    /// Its place in the pure basis.
    pub(super) index: usize,
    pub(super) shape: Shape,
}

pub(super) struct Reduced {
    system: AtValues,
    masters: Vec<Master>,
    weights: PerPrime<FxHashMap<Shape, [Vec<u64>; TERMS]>>,
}

impl Reduced {
    pub(super) fn new(
        process: Process,
        class: Class,
        loops: Loops,
    ) -> Result<Self, AmplitudeError> {
        let mut random = Random::new("reduced");
        let spinors = Spinors::random(Prime::nth(0), &mut random);
        let states = spinors.random_states(&mut random);
        let system = AtValues::learn(
            Integrand::new(process, class),
            loops,
            &spinors,
            states,
            random.element(Prime::nth(0)),
        )?;

        for count in LEARNING_VALUES {
            let values = system.values(&spinors, &[states], count)?.remove(0);
            let occurring = values
                .iter()
                .enumerate()
                .filter(|(_, values)| values.iter().any(|&value| value != 0));
            let master = |(index, values): (usize, &Vec<u64>)| {
                let values: Vec<Fp> = values
                    .iter()
                    .map(|&value| Prime::nth(0).element(value))
                    .collect();
                // A deeper pole would need the masters beyond weight four.
                let shape = Shape::learn(&values)
                    .filter(|shape| shape.valuation() >= -2 * loops.count() as i32)?;
                Some(Master { index, shape })
            };
            if let Some(masters) = occurring.map(master).collect() {
                return Ok(Self {
                    system,
                    masters,
                    weights: PerPrime::default(),
                });
            }
        }
        Err(AmplitudeError::NotPure)
    }

    pub(super) fn masters(&self) -> &[Master] {
        &self.masters
    }

    /// For each choice of states, the coefficient of each of [`Reduced::masters`], from its valuation up.
    pub(super) fn sample(
        &self,
        spinors: &Spinors,
        states: &[States],
    ) -> Result<Vec<Vec<Coefficient>>, AmplitudeError> {
        let prime = spinors.lambda[0][0].prime();
        let weights = self.weights.get(prime, || {
            let mut weights = FxHashMap::default();
            for Master { shape, .. } in &self.masters {
                weights
                    .entry(shape.clone())
                    .or_insert_with(|| shape.weights(prime));
            }
            weights
        });
        let count = self
            .masters
            .iter()
            .map(|master| master.shape.values)
            .max()
            .unwrap_or(0);
        let expand = |values: Vec<Vec<u64>>| {
            let series = |master: &Master| {
                weights[&master.shape]
                    .each_ref()
                    .map(|w| dot(prime, w, &values[master.index]))
            };
            self.masters.iter().map(series).collect()
        };
        Ok(self
            .system
            .values(spinors, states, count)?
            .into_iter()
            .map(expand)
            .collect())
    }
}

/// The integrand and its reduction, which give the masters' coefficients at given values of ε.
struct AtValues {
    loops: Loops,
    integrand: Integrand,
    reduction: Reduction,
    /// The reduction's row for each of the integrand's integrals.
    rows: Vec<Option<usize>>,
}

impl AtValues {
    fn learn(
        integrand: Integrand,
        loops: Loops,
        spinors: &Spinors,
        states: States,
        eps: Fp,
    ) -> Result<Self, AmplitudeError> {
        let point = Point {
            invariants: spinors.invariants(),
            eps,
        };
        let coefficients = integrand
            .evaluate(spinors, &[states])
            .ok_or(AmplitudeError::Singular)?
            .remove(0);
        let at_eps = |quadratic| {
            eps.prime()
                .element(value_at(eps.prime(), quadratic, eps.value()))
        };
        let generic: Combination = integrand
            .integrals()
            .iter()
            .copied()
            .zip(coefficients.iter().map(at_eps))
            .collect();
        let basis: Vec<Combination> = pure_basis(loops)
            .iter()
            .map(|pure| pure.combination(point))
            .collect();
        let reduction = Reduction::learn_at(loops, point, &generic, Some(&basis))?;
        let rows = integrand
            .integrals()
            .iter()
            .map(|&integral| reduction.row(integral))
            .collect::<Result<_, _>>()?;
        Ok(Self {
            loops,
            integrand,
            reduction,
            rows,
        })
    }

    /// The coefficients by states, pure integral and value of ε, for at least `count` of the nodes.
    fn values(
        &self,
        spinors: &Spinors,
        states: &[States],
        count: usize,
    ) -> Result<Vec<Vec<Vec<u64>>>, AmplitudeError> {
        let prime = spinors.lambda[0][0].prime();
        let invariants = spinors.invariants();
        let integrand = self
            .integrand
            .evaluate(spinors, states)
            .ok_or(AmplitudeError::Singular)?;
        let (width, pure) = (states.len(), pure_basis(self.loops));
        let mut values = vec![vec![Vec::new(); pure.len()]; width];
        let mut rows = vec![Residues::default(); self.reduction.row_count() * width];
        for batch in nodes(prime, count.next_multiple_of(LANES)).chunks(LANES) {
            let points: [Point; LANES] = std::array::from_fn(|lane| Point {
                invariants,
                eps: batch[lane],
            });
            let mut cells = self.reduction.cells(points, |lane, element| {
                pure[element].combination(points[lane])
            })?;
            rows.fill(Residues::default());
            for (place, row) in self
                .rows
                .iter()
                .enumerate()
                .filter_map(|(place, row)| Some((place, (*row)?)))
            {
                for (target, coefficients) in rows[row * width..].iter_mut().zip(&integrand) {
                    target.0 = points
                        .map(|point| value_at(prime, &coefficients[place], point.eps.value()));
                }
            }
            let masters = self.reduction.replay(prime, &mut cells, &mut rows, width)?;
            for (place, residues) in masters.iter().enumerate() {
                values[place % width][place / width].extend(residues.0);
            }
        }
        Ok(values)
    }
}

fn value_at(prime: Prime, &[constant, linear, square]: &Quadratic, eps: u64) -> u64 {
    prime.mul_add(prime.mul_add(square, eps, linear), eps, constant)
}
