//! Derives the amplitudes of waj from the Feynman rules.

pub mod algebra;
pub mod amplitude;
pub mod brackets;
pub mod diagrams;
pub mod family;
pub mod full;
pub mod functions;
pub mod ibp;
pub mod integrand;
pub mod masters;
#[cfg(feature = "eval")]
pub mod oracle;
pub mod output;
pub mod reconstruct;
pub mod simplify;
pub mod tape;
pub mod wide;
