//! The planar master integrals through weight four, in a basis of special functions.
//!
//! [`pure_basis`] lists the pure integrals (`topologies`, `basis`), and [`expansions`] gives each as polynomials in
//! the functions. Those are read from `expressions/functions/` (`stored`), which [`derive()`] makes: it fits the
//! differential equations to the reduction (`alphabet`, `equations`), fixes the values at a Euclidean point
//! (`boundary`), carries them to the physical regions (`transport`), and picks the functions (`relations`).
//! [`in_order`] carries them over to other cyclic orders of the legs (`orders`). [`finite`] finds the combinations
//! that the finite remainders have (`sparse`).
//!
//! No module here imports from this file, and none in a circle: `.ci/floors.py` checks both.

mod alphabet;
mod basis;
mod boundary;
mod committed;
mod constants;
mod equations;
mod error;
mod files;
pub mod finite;
mod fixed;
mod formula;
mod kinematics;
mod orders;
mod relations;
mod sparse;
mod stored;
mod symbol;
#[cfg(test)]
mod tests;
mod topologies;
mod transport;

pub(crate) use alphabet::{Alphabet, Letter, Sample};
pub use basis::{PureIntegral, pure_basis};
pub(crate) use boundary::closed_form;
pub(crate) use constants::{pi_squared, zeta3};
pub(crate) use equations::Entry;
pub use error::FunctionsError;
pub(crate) use files::{column, equations_statement, row};
pub(crate) use finite::{Differential, differential};
pub(crate) use fixed::Real;
pub(crate) use formula::formula;
pub use kinematics::Root;
pub(crate) use kinematics::{Expression, OfInvariants, Variable};
pub use orders::in_order;
use rayon::prelude::*;
pub(crate) use relations::{classical_values, monomials, stored_differentials};
pub use stored::expansions;
pub(crate) use stored::{entries_in, equations as planar_equations, euclidean_values};
pub(crate) use symbol::meaning;
pub use symbol::{Monomial, Polynomial, Symbol, order_of_root, planar_roots, root_of, weight_of};
use transport::{Path, Shape, Solver};

pub use crate::family::Loops;

/// The binary places to which integrals along paths are resolved.
const PRECISION: usize = 262;

/// Derives the files of `expressions/functions/`, each as its name and text. `begin` hears of each stage.
pub fn derive(mut begin: impl FnMut(&str)) -> Result<Vec<(&'static str, String)>, FunctionsError> {
    begin("fitting the differential equations");
    let entries = equations::fit()?;
    begin("fixing the boundary constants");
    let solver = Solver::new(&entries, PRECISION);
    let at_origin = boundary::solve(&entries, &solver)?;
    begin("choosing the functions");
    let relations = relations::find(&entries, &at_origin)?;
    begin("continuing to the physical regions");
    let continued = |base: &[i64; 6]| {
        let path = Path {
            from: boundary::ORIGIN.map(Real::int),
            to: base.map(Real::int),
            shape: Shape::Arch(2),
        };
        solver.transport(&path, &at_origin)
    };
    let at_bases = boundary::BASE_POINTS
        .par_iter()
        .map(continued)
        .collect::<Result<Vec<_>, _>>()?;
    Ok(vec![
        ("alphabet.m", files::alphabet_file()),
        ("basis.m", files::basis_file()),
        ("equations.m", files::equations_file(&entries)),
        ("masters.m", files::masters_file(&relations)),
        ("functions.m", files::functions_file(&relations)),
        ("boundary.m", files::boundary_file(&at_origin, &at_bases)),
    ])
}
