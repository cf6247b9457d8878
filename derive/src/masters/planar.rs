//! The planar functions at the symmetric point, where the others are defined.

use super::constants::{ORIGIN, Wide, origin};
use super::error::MastersError;
use super::path::{Path, principal};
use super::transport::{Solver, System, Values};
use crate::family::{Linear, Loops};
use crate::functions::{self, Polynomial, Symbol, expansions};
use crate::wide::{Complex, Real};

/// Those of the values that the relations need.
pub(super) const DIGITS: usize = 50;

/// A symbol, its value, and the coefficient of each letter's dlog in its differential.
type Function = (Symbol, Complex<Wide>, Vec<(usize, Polynomial)>);

/// Every planar function to so many digits, and the constants.
pub(super) fn functions(digits: usize) -> Result<Vec<Function>, MastersError> {
    let (start, stored) = functions::euclidean_values();
    let of_weight = |weight: usize| {
        stored
            .iter()
            .map(|own| Complex::real(Wide::from_rational(&own[weight])))
            .collect()
    };
    let mut values: Values<Wide> = (0..5).map(of_weight).collect();

    // tr₅ vanishes between the two points, so the path goes round it.
    let (start, (end, signs)) = (start.map(|s| Complex::from_f64([s as f64, 0.0])), origin());
    let middle = [
        [-9.0, 2.0],
        [-7.0, 3.0],
        [-2.0, 1.0],
        [-2.0, 0.5],
        [-1.5, 0.25],
        [-6.0, 1.5],
    ]
    .map(Complex::from_f64);
    let (solver, system) = (
        Solver::<Wide>::new(digits),
        System::new(stored.len(), &functions::planar_equations()),
    );
    let (scales, mut guides) = ([0, 1, 2, 3, 4, 5].map(Linear::invariant), principal(&start));
    for [from, to] in [[start, middle], [middle, end]] {
        solver.transport(
            &system,
            &Path::new(&from, &to, &scales, false),
            &mut values,
            &mut guides,
        )?;
    }

    let (classical, expansions) = (
        functions::classical_values(ORIGIN),
        [Loops::One, Loops::Two].map(expansions).concat(),
    );
    let value = |symbol: Symbol| match classical.get(&symbol) {
        Some(value) => Complex::real(Wide::from_rational(&value.to_rational())),
        None => {
            let integral = expansions
                .iter()
                .position(|own| own[symbol.weight()] == symbol.into());
            let value = values[symbol.weight()][integral.expect("an integral defines it")];
            let [[a, b], [c, d]] = [&guides, &signs].map(|all| all[symbol.root() as usize]);
            if a * c + b * d < 0.0 { -value } else { value }
        }
    };
    let differentials = functions::stored_differentials().into_iter();
    Ok(differentials
        .map(|(symbol, differential)| (symbol, value(symbol), differential))
        .collect())
}
