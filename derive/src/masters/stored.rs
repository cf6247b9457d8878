//! The masters, their equations and their constants, as the committed files have them.

use std::sync::LazyLock;

use waj_codegen::Expressions;

use super::alphabet::Roots;
use super::catalogue::Catalogue;
use super::orders::{Equations, Master, Masters, Sum};
use super::{basis_file, files};
use crate::algebra::Rational;
use crate::family::orders;
use crate::functions::Entry;

pub(super) const BASIS: &str = include_str!("../../../expressions/non-planar/basis.m");
pub(super) const EQUATIONS: &str = include_str!("../../../expressions/non-planar/equations.m");
pub(super) const BOUNDARY: &str = include_str!("../../../expressions/non-planar/boundary.m");

const STALE: &str = "expressions/non-planar is out of date: run `waj-derive non-planar` and build again";

pub(crate) struct Stored {
    pub masters: Masters,
    /// The equations of all masters.
    pub(super) entries: Vec<Entry>,
    /// Every integral of the catalogue in every order, as a sum of masters, with its roots.
    pub(super) images: Vec<(Master, Sum, Roots)>,
    /// For each integral and weight, the real and the imaginary part at the origin.
    pub(super) constants: Vec<[[Rational; 2]; 5]>,
}

/// The file that defines the non-planar masters.
pub(crate) fn basis_text() -> &'static str {
    BASIS
}

fn parse(text: &str) -> Expressions {
    files::parse("expressions/non-planar", text).expect(STALE)
}

pub(super) fn catalogue() -> Catalogue {
    basis_file::read(&parse(BASIS)).expect(STALE)
}

pub(super) fn equations() -> Equations {
    files::read_equations(&parse(EQUATIONS)).expect(STALE)
}

pub(crate) fn stored() -> &'static Stored {
    static STORED: LazyLock<Stored> = LazyLock::new(|| {
        let (masters, equations, boundary) = (Masters::new(catalogue()), equations(), parse(BOUNDARY));
        let integrals = masters.catalogue.integrals.iter().enumerate();
        let all = integrals.flat_map(|(pure, own)| orders().map(move |order| ((pure, order), own.root.in_order(order))));
        let numbers = boundary.rationals("values").expect(STALE);
        assert_eq!(numbers.len(), 10 * masters.catalogue.integrals.len(), "{STALE}");
        Stored {
            entries: masters.entries(&equations),
            images: all.map(|(master, roots)| (master, masters.resolve(&equations, master), roots)).collect(),
            constants: numbers.as_chunks::<2>().0.as_chunks().0.to_vec(),
            masters,
        }
    });
    &STORED
}
