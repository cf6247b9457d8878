//! The special functions of one orientation.

use waj_numerics::{Complex, Field, Real, vectorized};
use waj_pentagon::{ONE_LOOP_FUNCTIONS, one_loop, triangle_root};

use super::formulas::{Root, Symbol};

/// The values that monomials are made of.
pub(super) struct Functions<T> {
    /// f\[1,1..6\] and f\[2,1..8\].
    light: [Complex<T>; ONE_LOOP_FUNCTIONS],
    inverse_triangle_root: T,
}

impl<T: Real> Functions<T> {
    /// The functions up to a weight, from the six planar invariants and μ² in one unit.
    #[inline(never)]
    pub fn new(invariants: &[T; 6], mu_squared: T, weight: u8) -> Self {
        if weight == 0 {
            return Self {
                light: [Complex::ZERO; ONE_LOOP_FUNCTIONS],
                inverse_triangle_root: T::ZERO,
            };
        }
        vectorized!(T, {
            let mut ratios = *invariants;
            let factor = mu_squared.recip();
            for ratio in &mut ratios {
                *ratio *= factor;
            }
            Self {
                light: one_loop(&ratios),
                inverse_triangle_root: factor / triangle_root(&ratios),
            }
        })
    }

    #[inline(always)]
    pub fn value(&self, symbol: Symbol) -> Complex<T> {
        match symbol {
            Symbol::Pi => Complex::real(T::pi()),
            Symbol::Zeta3 => Complex::real(T::zeta(3)),
            Symbol::Function { weight, index } => {
                self.light[6 * usize::from(weight - 1) + usize::from(index - 1)]
            }
            Symbol::InverseRoot(Root::Triangle) => Complex::real(self.inverse_triangle_root),
            Symbol::InverseRoot(_) => {
                unreachable!("only functions of higher weight have other roots")
            }
        }
    }
}
