//! Shorter forms of a rational function.

mod multivariate;

pub use multivariate::partial_fractions;
