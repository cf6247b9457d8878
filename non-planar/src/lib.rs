//! The special functions of the non-planar remainders of `waj`, at a physical point.
//!
//! They are the combinations g\[i\] that `expressions/non-planar/finite.m` lists, of weights up to four. The legs are all
//! outgoing: the photon 1, the partons 2, 3 and 4, and the massive leg. `docs/non-planar-functions.md` has the method.
//!
//! ```
//! use waj_non_planar::Point;
//! use waj_numerics::{Backend, DoubleDouble, QuadDouble, Scalar};
//!
//! let pairs = [-0.25, 0.125, -0.125, -0.125, 1.0, -0.25].map(QuadDouble::from);
//! let triples = [0.625, -0.25, 0.625, -0.25].map(QuadDouble::from);
//! let point = Point::new(QuadDouble::from(0.375), pairs, triples).unwrap();
//! let values = point.evaluate::<f64>(None, Backend::best());
//! let precise = point.evaluate::<DoubleDouble>(Some(1e-20), Backend::best());
//! let last = waj_non_planar::FUNCTIONS - 1;
//! assert!((values.functions[last].re - precise.functions[last].re.to_f64()).abs() < values.errors[1]);
//! ```

mod evaluate;
mod expansion;
mod letters;
mod nodes;
mod plan;
mod point;
mod route;
mod rule;
mod tables;
#[cfg(test)]
mod tests;
mod transport;

pub use evaluate::{Precision, Values, root_degree};
pub use point::Point;

/// How many functions there are.
pub const FUNCTIONS: usize = tables::FUNCTIONS;

/// How many places the list of roots has.
pub const ROOTS: usize = tables::ROOTS;

/// The weight of the function at a place.
pub fn weight(function: usize) -> usize {
    tables::FIRST_FUNCTIONS[1..].partition_point(|&first| first <= function)
}
