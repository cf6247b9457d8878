//! The special functions of one orientation.
//!
//! Weights one and two are closed forms, on the lanes of the tasks. Weights three and four are
//! [`Integrated`] beforehand.

use waj_numerics::{Complex, Field, Real, vectorized};
use waj_pentagon::{ONE_LOOP_FUNCTIONS, Root, one_loop, triangle_root};

use super::formulas::Symbol;
use super::integrated::Integrated;

/// Where the functions of a vector of tasks come from.
#[derive(Clone, Copy)]
pub(super) enum Source<'a, S> {
    /// The tree needs none.
    None,
    ClosedForms,
    Integrated {
        all: &'a Integrated<S>,
        first_task: usize,
    },
}

/// The values that monomials are made of.
pub(super) struct Functions<'a, T: Real> {
    /// f\[1,1..6\] and f\[2,1..8\].
    closed_forms: [Complex<T>; ONE_LOOP_FUNCTIONS],
    /// One over the root of the three-mass triangle, and 1/μ², in the working unit.
    inverses: [T; 2],
    reversed: bool,
    source: Source<'a, T::Scalar>,
}

impl<'a, T: Real> Functions<'a, T> {
    /// The six planar invariants and μ² are in the working unit.
    #[inline(never)]
    pub fn new(
        invariants: &[T; 6],
        mu_squared: T,
        reversed: bool,
        source: Source<'a, T::Scalar>,
    ) -> Self {
        let (closed_forms, inverses) = match source {
            Source::None => ([Complex::ZERO; ONE_LOOP_FUNCTIONS], [T::ZERO; 2]),
            _ => vectorized!(T, {
                let (mut ratios, factor) = (*invariants, mu_squared.recip());
                for ratio in &mut ratios {
                    *ratio *= factor;
                }
                (one_loop(&ratios), [factor / triangle_root(&ratios), factor])
            }),
        };
        Self {
            closed_forms,
            inverses,
            reversed,
            source,
        }
    }

    #[inline(always)]
    pub fn value(&self, symbol: Symbol) -> Complex<T> {
        let [inverse_triangle_root, inverse_mu_squared] = self.inverses;
        match symbol {
            Symbol::Pi => Complex::real(T::pi()),
            Symbol::Zeta3 => Complex::real(T::zeta(3)),
            Symbol::Function {
                weight: weight @ ..=2,
                index,
            } => self.closed_forms[6 * usize::from(weight - 1) + usize::from(index - 1)],
            Symbol::Function { .. } => self.integrated(symbol),
            Symbol::InverseRoot(Root::Triangle) => Complex::real(inverse_triangle_root),
            Symbol::InverseRoot(Root::Crossed) => self.integrated(symbol) * inverse_mu_squared,
            Symbol::InverseRoot(Root::Tr5) => self.integrated(symbol) * inverse_mu_squared.square(),
        }
    }

    #[inline(never)]
    fn integrated(&self, symbol: Symbol) -> Complex<T> {
        let Source::Integrated { all, first_task } = self.source else {
            unreachable!("a formula's weight says whether it has such a symbol")
        };
        Complex::from_fn(|lane| all.value(first_task + lane, self.reversed, symbol))
    }
}
