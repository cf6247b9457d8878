//! Functions of the spinor brackets of four massless legs.
//!
//! The W boson takes up the recoil, so the four legs are free: the only relations among the twelve brackets are one
//! Schouten identity for ⟨ij⟩ and one for \[ij\]. The ring of brackets has unique factorisation, and every coefficient
//! of an amplitude is one of its polynomials times powers of the [`letters`].

mod degree;
mod fraction;
mod ideal;
mod letters;
mod polynomial;
mod spinors;

pub use degree::{Component, Degree, Half};
pub use fraction::{Expression, Fraction, Powers, Values};
pub use ideal::Ring;
pub use letters::{Letter, letters};
pub use polynomial::{Monomial, Polynomial};
pub use spinors::{BRACKETS, PAIRS, Spinors, bracket_name};
