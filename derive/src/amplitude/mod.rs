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

use map::LinearMap;
pub use poles::flavour_ratio;
#[cfg(feature = "eval")]
pub(crate) use poles::subtraction;
pub(crate) use poles::{Operator, identity, operator};
use reduced::Coefficient;
pub(crate) use reduced::Reduced;
pub use stages::Stage;
pub(crate) use values::Basis;
use waj_numerics::prime::{Fp, Prime};
use waj_process::term::Definition;
use waj_process::{Quantity, Term};

use crate::algebra::{Random, Rational};
pub use crate::diagrams::Process;
use crate::functions::{Monomial, Polynomial, expansions, in_order, planar_roots, pure_basis};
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
    roots: Vec<Vec<String>>,
    is_planar: bool,
}

/// One of the bare amplitudes that a term is made of, in one cyclic order.
enum Order {
    Tree(Integrand),
    Loops(Box<Reduced>),
}

/// A sum of bare amplitudes, each times an operator.
pub(crate) struct Builder {
    orders: Vec<Order>,
    map: map::Builder,
}

impl Builder {
    /// A bare amplitude keeps its poles and goes up to ε². A finite remainder has only ε⁰.
    pub(crate) fn new(bare: bool) -> Self {
        Self {
            orders: Vec::new(),
            map: map::Builder::new(bare),
        }
    }

    pub(crate) fn add_tree(&mut self, integrand: Integrand, operator: &Operator) {
        self.map.add_master(0, &[Polynomial::constant(1)], operator);
        self.orders.push(Order::Tree(integrand));
    }

    /// `expansion` gives the weights of the master with a number.
    pub(crate) fn add_loops(
        &mut self,
        reduced: Reduced,
        expansion: impl Fn(usize) -> Vec<Polynomial>,
        operator: &Operator,
    ) {
        for master in reduced.masters() {
            let valuation = master.shape.valuation();
            self.map
                .add_master(valuation, &expansion(master.index), operator);
        }
        self.orders.push(Order::Loops(Box::new(reduced)));
    }

    /// `roots` names those in which a monomial is odd.
    pub(crate) fn finish(
        self,
        is_planar: bool,
        roots: impl Fn(&Monomial) -> Vec<String>,
    ) -> Result<Sampler, AmplitudeError> {
        let mut sampler = Sampler {
            orders: self.orders,
            map: self.map.finish(),
            roots: Vec::new(),
            is_planar,
        };
        let mut random = Random::new("sampler");
        let spinors = Spinors::random(Prime::nth(1), &mut random);
        let generic = sampler.sample(&spinors, &[spinors.random_states(&mut random)])?;
        sampler.map.drop_zeros(&generic[0]);
        sampler.roots = sampler
            .monomials()
            .iter()
            .map(|own| roots(&own.1))
            .collect();
        Ok(sampler)
    }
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

        let mut builder = Builder::new(bare);
        for (class, operator) in lower.chain([(class, identity())]) {
            for &cyclic in cyclic_orders.clone() {
                let integrand = Integrand::new(process, cyclic, class);
                let Some(loops) = class.loops() else {
                    builder.add_tree(integrand, &operator);
                    continue;
                };
                let images = (0..pure_basis(loops).len()).map(|own| vec![(own, Rational::ONE)]);
                let reduced = Reduced::new(vec![(integrand, loops, images.collect())])?;
                let expansion = |master: usize| {
                    let weights = expansions(loops)[master].iter();
                    weights.map(|term| in_order(term, cyclic)).collect()
                };
                builder.add_loops(reduced, expansion, &operator);
            }
        }
        builder.finish(true, planar_roots)
    }

    /// The powers of ε and the monomials that occur for some states. An odd monomial is divided by its root.
    pub fn monomials(&self) -> &[(i8, Monomial)] {
        self.map.monomials()
    }

    /// For each of those, the names of the roots that it is divided by.
    pub fn roots(&self) -> &[Vec<String>] {
        &self.roots
    }

    /// Whether its functions are those of `expressions/functions/`, and not those of `expressions/non-planar/`.
    pub fn is_planar(&self) -> bool {
        self.is_planar
    }

    /// The reductions of the last bare amplitude, and the number of values of ε that they run at. `None` for a tree.
    pub fn reductions(&self) -> Option<(Vec<&Reduction>, usize)> {
        match self.orders.last()? {
            Order::Tree(_) => None,
            Order::Loops(reduced) => Some((reduced.reductions().collect(), reduced.nodes())),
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
            Self::Loops(reduced) => reduced.sample(requests),
        }
    }
}
