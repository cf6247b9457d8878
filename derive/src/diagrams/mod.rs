//! The Feynman diagrams of the W-production amplitudes.
//!
//! `planar` draws those of the leading colour and of the abelian orders in a disc (`maps`). `coloured` has every diagram
//! with its colour factor (`ribbon`). The two share nothing but the form of a [`Diagram`], and so check each other.

mod coloured;
mod diagram;
mod maps;
mod planar;
mod ribbon;

pub(crate) use coloured::{Source, coloured};
pub use diagram::Process;
pub(crate) use diagram::{Boson, Diagram, Index, Vertex};
pub(crate) use planar::diagrams;
