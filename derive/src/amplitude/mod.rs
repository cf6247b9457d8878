//! One sample of an amplitude: from spinors over a prime field to the coefficients of the special functions.
//!
//! The bare amplitudes are reduced to the pure masters and expanded in ε (`reduced`, `laurent`). Putting in the
//! masters' expansions and subtracting the poles (`poles`) is then one sparse linear map with rational entries.

mod cache;
mod laurent;
mod poles;
mod reduced;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use waj_numerics::prime::{Fp, Prime};

use crate::algebra::{Random, Rational, image};
pub use crate::diagrams::Process;
use crate::functions::{Monomial, Polynomial, expansions};
use crate::ibp::{IbpError, Loops};
use crate::integrand::{Class, Integrand};
pub use crate::integrand::{FourVector, Helicity, Spinor, Spinors, States};
use cache::PerPrime;
use laurent::TERMS;
use poles::Series;
pub use poles::flavour_ratio;
use reduced::{Coefficient, Reduced};

/// What can be sampled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// The tree amplitude.
    Tree,
    /// The N_c term of the one-loop finite remainder.
    OneLoopNc,
    /// The N_c term of the bare one-loop amplitude, from ε⁻² to ε².
    BareOneLoop,
    /// The N_c n_f term of the two-loop finite remainder.
    TwoLoopNcNf,
    /// The N_c² term of the two-loop finite remainder.
    TwoLoopNc2,
}

/// Why there is no sample.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum AmplitudeError {
    /// Another point will do.
    #[error("the amplitude or its reduction is singular at this point")]
    Singular,
    /// The reduction could not be learnt.
    #[error(transparent)]
    Reduction(IbpError),
    /// The masters' coefficients do not depend on ε as those of a pure basis do.
    #[error("a master's coefficient has a pole in eps that a pure basis does not allow")]
    NotPure,
    /// The subtraction left a pole.
    #[error("the poles do not cancel: eps^{power} is left with {monomial}")]
    PolesRemain {
        /// The power of ε.
        power: i8,
        /// What it multiplies.
        monomial: Monomial,
    },
}

impl From<IbpError> for AmplitudeError {
    fn from(error: IbpError) -> Self {
        match error {
            IbpError::SingularPoint => Self::Singular,
            other => Self::Reduction(other),
        }
    }
}

/// Evaluates one term of one amplitude from its diagrams, at any point and over any prime.
pub struct Sampler {
    orders: Vec<Order>,
    /// Every power of ε and monomial that the masters bring in, with the entries of its row of the linear map.
    map: Vec<((i8, Monomial), Vec<Entry>)>,
    images: PerPrime<Option<Vec<Vec<u64>>>>,
    /// The rows of the map that must vanish.
    poles: Vec<usize>,
    /// The rows of the map that are the result.
    results: Vec<usize>,
    monomials: Vec<(i8, Monomial)>,
}

/// A place among the Laurent coefficients of all masters of all orders, and its factor.
type Entry = (usize, Rational);

/// One of the bare amplitudes that a term is made of.
enum Order {
    Tree(Integrand),
    Loops(Loops, Box<Reduced>),
}

impl Sampler {
    /// Builds the diagrams and learns their reduction.
    pub fn new(process: Process, term: Term) -> Result<Self, AmplitudeError> {
        let (class, flavours) = match term {
            Term::Tree => (Class::Tree, 0),
            Term::OneLoopNc | Term::BareOneLoop => (Class::OneLoop, 0),
            Term::TwoLoopNc2 => (Class::TwoLoop, 0),
            Term::TwoLoopNcNf => (Class::QuarkLoop, 1),
        };
        let bare = term == Term::BareOneLoop;
        let subtraction = class
            .loops()
            .filter(|_| !bare)
            .map(poles::subtraction)
            .unwrap_or_default();
        let lower = [Class::Tree, Class::OneLoop]
            .into_iter()
            .zip(subtraction)
            .map(|(class, series)| (class, series, flavours));

        let mut orders = Vec::new();
        let mut map = LinearMap {
            rows: BTreeMap::new(),
            places: 0,
            highest: if bare { 2 } else { 0 },
        };
        for (class, operator, flavours) in lower.chain([(class, Series::one(), 0)]) {
            let order = Order::new(process, class)?;
            for (valuation, expansion) in order.masters() {
                map.add_master(valuation, &expansion, operator.with_flavours(flavours));
            }
            orders.push(order);
        }
        let map = Vec::from_iter(map.rows);
        let (poles, results) = (0..map.len()).partition(|&row| map[row].0.0 < 0 && !bare);
        let mut sampler = Self {
            orders,
            map,
            images: PerPrime::default(),
            poles,
            results,
            monomials: Vec::new(),
        };

        let mut random = Random::new("sampler");
        let spinors = Spinors::random(Prime::nth(1), &mut random);
        let mut generic = sampler
            .sample(&spinors, &[spinors.random_states(&mut random)])?
            .remove(0)
            .into_iter();
        sampler
            .results
            .retain(|_| generic.next().is_some_and(|value| !value.is_zero()));
        sampler.monomials = sampler
            .results
            .iter()
            .map(|&row| sampler.map[row].0.clone())
            .collect();
        Ok(sampler)
    }

    /// The powers of ε and the monomials that occur for some states. An odd monomial is divided by its root.
    pub fn monomials(&self) -> &[(i8, Monomial)] {
        &self.monomials
    }

    /// For each choice of states, the coefficient of each of [`Sampler::monomials`], at μ = 1.
    pub fn sample(
        &self,
        spinors: &Spinors,
        states: &[States],
    ) -> Result<Vec<Vec<Fp>>, AmplitudeError> {
        let prime = spinors.lambda[0][0].prime();
        let mut coefficients = vec![Vec::new(); states.len()];
        for order in &self.orders {
            for (all, new) in coefficients.iter_mut().zip(order.sample(spinors, states)?) {
                all.extend(new.into_iter().flatten());
            }
        }
        let images = self.images.get(prime, || {
            let images = |entries: &[Entry]| {
                entries
                    .iter()
                    .map(|(_, factor)| Some(image(factor, prime)?.value()))
                    .collect()
            };
            self.map
                .iter()
                .map(|(_, entries)| images(entries))
                .collect()
        });
        let images = images.as_deref().ok_or(AmplitudeError::Singular)?;
        let apply = |coefficients: Vec<u64>| {
            let value = |row: usize| {
                let terms = self.map[row].1.iter().zip(&images[row]);
                prime.element(terms.fold(0, |sum, ((place, _), &factor)| {
                    prime.mul_add(factor, coefficients[*place], sum)
                }))
            };
            match self
                .poles
                .iter()
                .find(|&&row| !value(row).is_zero())
                .map(|&row| self.map[row].0.clone())
            {
                Some((power, monomial)) => Err(AmplitudeError::PolesRemain { power, monomial }),
                None => Ok(self.results.iter().map(|&row| value(row)).collect()),
            }
        };
        coefficients.into_iter().map(apply).collect()
    }
}

impl Order {
    fn new(process: Process, class: Class) -> Result<Self, AmplitudeError> {
        Ok(match class.loops() {
            None => Self::Tree(Integrand::new(process, class)),
            Some(loops) => Self::Loops(loops, Box::new(Reduced::new(process, class, loops)?)),
        })
    }

    /// For each master, the first power of ε in its coefficient, and its own expansion.
    fn masters(&self) -> Vec<(i32, Vec<Polynomial>)> {
        match self {
            Self::Tree(_) => vec![(0, vec![Polynomial::constant(1)])],
            Self::Loops(loops, reduced) => {
                let masters = reduced.masters().iter();
                masters
                    .map(|master| {
                        (
                            master.shape.valuation(),
                            expansions(*loops)[master.index].to_vec(),
                        )
                    })
                    .collect()
            }
        }
    }

    fn sample(
        &self,
        spinors: &Spinors,
        states: &[States],
    ) -> Result<Vec<Vec<Coefficient>>, AmplitudeError> {
        match self {
            Self::Tree(integrand) => {
                let rows = integrand
                    .evaluate(spinors, states)
                    .ok_or(AmplitudeError::Singular)?;
                Ok(rows
                    .into_iter()
                    .map(|row| vec![[row[0][0], 0, 0, 0, 0]])
                    .collect())
            }
            Self::Loops(_, reduced) => reduced.sample(spinors, states),
        }
    }
}

/// The map from the masters' Laurent coefficients to those of the monomials, while it is being built.
struct LinearMap {
    rows: BTreeMap<(i8, Monomial), Vec<Entry>>,
    places: usize,
    /// The last power of ε that is kept.
    highest: i32,
}

impl LinearMap {
    fn add_master<'a>(
        &mut self,
        valuation: i32,
        expansion: &[Polynomial],
        operator: impl Iterator<Item = (i32, &'a Polynomial)>,
    ) {
        let mut product: BTreeMap<i32, Polynomial> = BTreeMap::new();
        for (shift, factor) in operator {
            for (power, term) in (valuation + shift..=self.highest).zip(expansion) {
                let sum = product.entry(power).or_default();
                *sum = std::mem::take(sum) + factor * term;
            }
        }
        for (lowest, polynomial) in product {
            for (power, place) in (lowest..=self.highest).zip(self.places..self.places + TERMS) {
                for (monomial, factor) in polynomial.terms() {
                    self.rows
                        .entry((power as i8, monomial.clone()))
                        .or_default()
                        .push((place, factor.clone()));
                }
            }
        }
        self.places += TERMS;
    }
}
