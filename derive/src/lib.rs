//! Derives the amplitudes of waj from the Feynman rules.
pub mod ibp;

pub mod algebra;
pub mod functions;
