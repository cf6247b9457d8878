//! The master integrals with one massive leg, planar or not, in all 24 orders of the massless legs.
//!
//! The catalogue has the pure integrals of each graph, as numerators that belong to no family (`catalogue`, `numerator`).
//! [`derive()`] finds those of the non-planar graphs (`search`), fits their differential equations (`equations`), fixes their
//! constants (`constants`), and chooses functions that extend the planar ones (`planar`, `relations`). The results
//! are read back from `expressions/non-planar/` (`files`, `stored`), spread over
//! all orders (`orders`), and carried to a physical point (`transport`, `values`). [`finite`] finds the combinations
//! that the finite remainders have.

mod alphabet;
mod ansatz;
mod basis_file;
mod catalogue;
mod constants;
mod equations;
mod error;
mod expansions;
mod files;
pub mod finite;
mod numerator;
mod orders;
mod path;
mod planar;
mod pool;
mod probe;
mod quadrature;
mod relations;
mod search;
mod stored;
#[cfg(test)]
pub(crate) mod tests;
mod transport;
mod values;

use std::error::Error;

use catalogue::Catalogue;
pub(crate) use catalogue::Element;
pub use error::MastersError;
pub(crate) use expansions::expansions;
pub(crate) use numerator::Setting;
use orders::Masters;
pub(crate) use stored::{basis_text, stored};
#[cfg(test)]
pub(crate) use values::invariants_from;
pub(crate) use values::{STATION, Station, Table};

/// A stage of the derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum Stage {
    /// The search for the pure integrals
    Basis,
    /// Their differential equations
    Equations,
    /// Their values at one point
    Constants,
    /// The choice of independent functions
    Functions,
}

/// Derives the files of `expressions/non-planar/`, from a stage on. `tell` hears of the progress, and `write` gets the name
/// and the text of each file as soon as it is known.
pub fn derive(
    first: Stage,
    tell: impl Fn(&str),
    write: impl Fn(&str, String) -> Result<(), Box<dyn Error>>,
) -> Result<(), Box<dyn Error>> {
    write("alphabet.m", files::alphabet_file())?;
    let catalogue: Catalogue = match first {
        Stage::Basis => search::search(|graph, count| {
            let lines = Vec::from_iter(graph.sector.propagators().map(|line| line + 1));
            tell(&format!(
                "{} {lines:?}: {count} pure integrals",
                graph.family.name()
            ));
        })?,
        _ => stored::catalogue(),
    };
    write("basis.m", files::basis_file(&catalogue))?;
    let masters = Masters::new(catalogue);
    let equations = if first <= Stage::Equations {
        tell("fitting the differential equations");
        equations::fit(&masters)?
    } else {
        stored::equations()
    };
    write("equations.m", files::equations_file(&masters, &equations))?;
    let constants = if first <= Stage::Constants {
        tell("fixing the boundary constants");
        constants::solve::<5>(&masters, &equations, files::DECIMALS)?
    } else {
        stored::constants()
    };
    write("boundary.m", files::boundary_file(&constants))?;
    tell("choosing the functions");
    let relations = relations::find(&masters, &masters.entries(&equations), &constants)?;
    write("functions.m", files::functions_file(&relations))
}
