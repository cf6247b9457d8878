//! The planar master integrals through weight four, in a basis of special functions.

mod basis;
mod formula;
mod kinematics;
mod number;
mod one_loop;
mod polynomial;
mod stored;
mod symbol;
mod topologies;

pub use basis::{PureIntegral, pure_basis};
pub use kinematics::Root;
pub use polynomial::{Indeterminate, Monomial, Polynomial};
pub use stored::expansions;
pub use symbol::Symbol;

pub use crate::ibp::Loops;

#[cfg(test)]
mod tests;
