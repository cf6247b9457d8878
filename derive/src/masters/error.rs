//! Why the derivation of the non-planar integrals can stop.

use crate::family::Sector;
use crate::ibp::IbpError;

/// Why the derivation stopped.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MastersError {
    /// Some integrals could not be reduced.
    #[error(transparent)]
    Reduction(#[from] IbpError),
    /// No pool of integrands has the pure integrals of a sector.
    #[error("no pure basis was found for {1:?} of the family {0}")]
    NoBasis(&'static str, Sector),
    /// An integral of the catalogue is not pure.
    #[error("the derivatives or the images of the integral {0} are not those of a pure one")]
    NotCanonical(usize),
    /// Too few conditions were found.
    #[error("regularity leaves {0} boundary constants free")]
    Underdetermined(usize),
    /// The conditions contradict each other.
    #[error("the boundary conditions of weight {0} contradict each other")]
    Inconsistent(usize),
    /// A master is not a rational polynomial in the symbols.
    #[error(
        "weight {1} of the master {0} is not a rational polynomial in the functions, Pi^2 and Zeta[3]"
    )]
    NoRelation(usize, usize),
    /// A path runs into a branch point.
    #[error("the master integrals are singular at this point, or on the way to it")]
    SingularPath,
    /// A random choice was not generic.
    #[error("a number is not a small fraction modulo a prime")]
    Unlucky,
}
