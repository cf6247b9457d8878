//! One sample of an amplitude: from spinors over a prime field to the coefficients of the special functions.
//!
//! The bare amplitudes are reduced to the pure masters and expanded in ε (`values`, `laurent`, `reduced`). Putting in the
//! masters' expansions and subtracting the poles (`poles`) is then one sparse linear map (`map`).

mod cache;
mod laurent;
mod map;
mod poles;
mod reduced;
mod stages;
#[cfg(test)]
mod tests;
mod values;

use map::{Builder, LinearMap};
pub use poles::flavour_ratio;
pub(crate) use poles::operator;
#[cfg(feature = "eval")]
pub(crate) use poles::subtraction;
use reduced::{Coefficient, Reduced};
pub use stages::Stage;
use waj_numerics::prime::{Fp, Prime};
use waj_process::term::Definition;
use waj_process::{Quantity, Term};

use crate::algebra::Random;
pub use crate::diagrams::Process;
use crate::family::Loops;
use crate::functions::{Monomial, Polynomial, expansions, in_order};
use crate::ibp::{IbpError, Reduction};
use crate::integrand::{Class, Integrand};
pub use crate::integrand::{FourVector, Helicity, Request, Spinor, Spinors, States};

/// Why there is no sample.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum AmplitudeError {
    /// Another point will do.
    #[error("the amplitude or its reduction is singular at this point")]
    Singular,
    /// There is no class of diagrams for a term.
    #[error("the term {0} has no diagrams here")]
    NoDiagrams(Term),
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
    map: LinearMap,
}

/// One of the bare amplitudes that a term is made of, in one cyclic order.
enum Order {
    Tree(Integrand),
    Loops(Loops, Box<Reduced>),
}

impl Sampler {
    /// Builds the diagrams and learns their reduction.
    pub fn new(process: Process, quantity: Quantity) -> Result<Self, AmplitudeError> {
        let (term, bare) = (quantity.term(), quantity.is_bare());
        let class = match (term.loops(), term.powers()) {
            (0, _) => Class::Tree,
            (1, (1 | -1, 0)) => Class::OneLoop,
            (2, (2, 0)) => Class::TwoLoop,
            (2, (1 | -1, 1)) => Class::QuarkLoop,
            _ => return Err(AmplitudeError::NoDiagrams(term)),
        };
        let subtraction = if bare {
            Vec::new()
        } else {
            poles::subtraction(term)
        };
        let lower = [Class::Tree, Class::OneLoop].into_iter().zip(subtraction);
        // Without the photon, two orders would be one.
        let cyclic_orders = Definition::of(term).orders.iter();
        let cyclic_orders =
            cyclic_orders.filter(|order| process == Process::FivePoint || order.0[3] == 1);

        let mut orders = Vec::new();
        let mut map = Builder::new(bare);
        for (class, operator) in lower.chain([(class, poles::identity())]) {
            for &cyclic in cyclic_orders.clone() {
                let order = Order::new(Integrand::new(process, cyclic, class), class)?;
                for (valuation, expansion) in order.masters() {
                    let expansion =
                        Vec::from_iter(expansion.iter().map(|term| in_order(term, cyclic)));
                    map.add_master(valuation, &expansion, &operator);
                }
                orders.push(order);
            }
        }
        let mut sampler = Self {
            orders,
            map: map.finish(),
        };

        let mut random = Random::new("sampler");
        let spinors = Spinors::random(Prime::nth(1), &mut random);
        let generic = sampler.sample(&spinors, &[spinors.random_states(&mut random)])?;
        sampler.map.drop_zeros(&generic[0]);
        Ok(sampler)
    }

    /// The powers of ε and the monomials that occur for some states. An odd monomial is divided by its root.
    pub fn monomials(&self) -> &[(i8, Monomial)] {
        self.map.monomials()
    }

    /// The reduction of the highest loop order, in the last cyclic order, if there is a loop.
    pub fn reduction(&self) -> Option<&Reduction> {
        match self.orders.last()? {
            Order::Tree(_) => None,
            Order::Loops(_, reduced) => Some(reduced.reduction()),
        }
    }

    /// For each choice of states, the coefficient of each of [`Sampler::monomials`], at μ = 1.
    pub fn sample(
        &self,
        spinors: &Spinors,
        states: &[States],
    ) -> Result<Vec<Vec<Fp>>, AmplitudeError> {
        self.sample_all(&[Request { spinors, states }])
    }

    /// The rows of [`Sampler::sample`] for one request after another. Eight requests fill all SIMD lanes.
    ///
    /// # Panics
    ///
    /// Unless there is a request, and all have the same prime and the same number of states.
    pub fn sample_all(&self, requests: &[Request]) -> Result<Vec<Vec<Fp>>, AmplitudeError> {
        let form = |request: &Request| (request.spinors.prime(), request.states.len());
        let (prime, width) = form(&requests[0]);
        assert!(
            requests
                .iter()
                .all(|request| form(request) == (prime, width)),
            "requests of unlike form"
        );
        let mut coefficients = vec![Vec::new(); requests.len() * width];
        for order in &self.orders {
            for (all, new) in coefficients.iter_mut().zip(order.sample(requests)?) {
                all.extend(new.into_iter().flatten());
            }
        }
        stages::timed(Stage::Expansion, || self.map.apply(prime, &coefficients))
    }
}

impl Order {
    fn new(integrand: Integrand, class: Class) -> Result<Self, AmplitudeError> {
        Ok(match class.loops() {
            None => Self::Tree(integrand),
            Some(loops) => Self::Loops(loops, Box::new(Reduced::new(integrand, loops)?)),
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

    fn sample(&self, requests: &[Request]) -> Result<Vec<Vec<Coefficient>>, AmplitudeError> {
        match self {
            Self::Tree(integrand) => {
                let rows = integrand
                    .evaluate(requests, &mut Vec::new())
                    .ok_or(AmplitudeError::Singular)?;
                Ok(rows
                    .into_iter()
                    .map(|row| vec![[row[0][0], 0, 0, 0, 0]])
                    .collect())
            }
            Self::Loops(_, reduced) => reduced.sample(requests),
        }
    }
}
