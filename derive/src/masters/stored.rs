//! The masters, their equations and their constants, as the committed files have them.

use std::sync::LazyLock;

use waj_codegen::Expressions;

use super::alphabet::Roots;
use super::basis_file;
use super::catalogue::Catalogue;
use super::files;
use super::orders::{Equations, Master, Masters, Sum};
use super::transport::Values;
use crate::algebra::Rational;
use crate::family::orders;
use crate::functions::Entry;
use crate::wide::{Complex, Real};

pub(super) const BASIS: &str = include_str!("../../../expressions/non-planar/basis.m");
pub(super) const EQUATIONS: &str = include_str!("../../../expressions/non-planar/equations.m");
pub(super) const BOUNDARY: &str = include_str!("../../../expressions/non-planar/boundary.m");

const STALE: &str =
    "expressions/non-planar is out of date: run `waj-derive non-planar` and build again";

pub(crate) struct Stored {
    pub masters: Masters,
    /// The equations of all masters.
    pub(super) entries: Vec<Entry>,
    /// Every integral of the catalogue in every order, as a sum of masters, with its roots.
    pub(super) images: Vec<(Master, Sum, Roots)>,
}

impl Stored {
    /// An integral in any order, as places among the masters and their multiples.
    pub fn image(&self, integral: Master) -> Vec<(usize, Rational)> {
        let own = self.images.iter().find(|image| image.0 == integral);
        Vec::from_iter(own.expect("every order is listed").1.clone())
    }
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

/// For each weight, the value of each integral of the catalogue at the origin.
pub(super) fn constants<T: Real>() -> Values<T> {
    let numbers = Vec::from_iter(
        parse(BOUNDARY)
            .rationals("values")
            .expect(STALE)
            .iter()
            .map(T::from_rational),
    );
    let integrals: &[[[T; 2]; 5]] = numbers.as_chunks().0.as_chunks().0;
    (0..5)
        .map(|weight| integrals.iter().map(|own| Complex(own[weight])).collect())
        .collect()
}

pub(crate) fn stored() -> &'static Stored {
    static STORED: LazyLock<Stored> = LazyLock::new(|| {
        let (masters, equations) = (Masters::new(catalogue()), equations());
        let integrals = masters.catalogue.integrals.iter().enumerate();
        let all = integrals.flat_map(|(pure, own)| {
            orders().map(move |order| ((pure, order), own.root.in_order(order)))
        });
        Stored {
            entries: masters.entries(&equations),
            images: all
                .map(|(master, roots)| (master, masters.resolve(&equations, master), roots))
                .collect(),
            masters,
        }
    });
    &STORED
}
