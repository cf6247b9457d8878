//! The values of the functions at one point of each physical region.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::system::System;
use crate::algebra::{Number, Rational};
use crate::family::PAIRS;
use crate::functions::{Entry, Symbol};
use crate::masters::constants::{Wide, origin};
use crate::masters::error::MastersError;
use crate::masters::expansions;
use crate::masters::path::{Path, principal, scales};
use crate::masters::transport::{self, Solver, Values};
use crate::masters::values::{STATION, invariants_from};
use crate::wide::Complex;

/// Those of the quadrature. The ends of its segments get about half as many more.
const DIGITS: usize = 48;

/// αᵢ, αⱼ, βᵢ, Re βⱼ and Im βⱼ at the base point, in hundredths. `docs/non-planar-functions.md` defines them. No letter vanishes there.
pub(super) const BASE: [i64; 5] = [29, 43, 31, -17, 37];

/// The sᵢⱼ there, if the photon and one other leg are outgoing.
fn base_pairs(jet: usize) -> [Rational; 6] {
    let [ai, aj, bi, re, im] = BASE.map(|own| Rational::from(own) / Rational::from(100));
    let beams = Vec::from_iter((2..=4).filter(|&leg| leg != jet));
    let square = |own: &Rational| own * own;
    let by_legs = [
        ([beams[0], beams[1]], Rational::ONE),
        ([beams[0], 1], -square(&ai)),
        ([beams[0], jet], -square(&aj)),
        ([beams[1], 1], -square(&bi)),
        ([beams[1], jet], -square(&re) - square(&im)),
        (
            [1, jet],
            square(&(&ai * &re - aj * bi)) + square(&(ai * im)),
        ),
    ];
    let by_legs = BTreeMap::from(by_legs.map(|([i, j], s)| ([i.min(j), i.max(j)], s)));
    PAIRS.map(|legs| by_legs[&legs].clone())
}

/// For the legs 2, 3 and 4 as the jet, each function at the base point. Each root is positive there, or a positive multiple of i.
pub(super) fn values(
    system: &System,
    symbols: &BTreeMap<Symbol, Complex<Wide>>,
) -> Result<Vec<Vec<Complex<Wide>>>, MastersError> {
    let (mut entries, (origin, mut guides)) = (Vec::new(), origin::<Wide>());
    let zero = origin[0].int(0);
    let mut values: Values<Wide> = vec![vec![zero; system.functions.len()]; 5];
    for (row, function) in system.functions.iter().enumerate() {
        let mut terms = BTreeMap::<[usize; 2], Rational>::new();
        for (&product, multiple) in &function.differential {
            let product = &system.products[product];
            for (column, c) in product.cofactor.terms() {
                let sum = terms.entry([column.factors()[0], product.letter]);
                *sum.or_default() += multiple * c;
            }
        }
        let terms = terms.into_iter().filter(|term| !term.1.is_zero());
        entries.extend(terms.map(|([column, letter], coefficient)| Entry {
            row,
            column,
            letter,
            coefficient,
        }));
        values[function.weight][row] =
            (function.polynomial).evaluate(|own| zero.rational(own), |own| symbols[&own]);
    }
    let equations = transport::System::new(system.functions.len(), &entries);
    let (solver, scales) = (Solver::<Wide>::new(DIGITS), Vec::from_iter(scales()));
    let station = invariants_from(STATION.map(Complex::from_f64));
    let path = Path::new(&origin, &station, &scales, false);
    solver.transport(&equations, &path, &mut values, &mut guides)?;

    let at_base = |jet: usize| {
        let base = invariants_from(base_pairs(jet).map(|own| zero.rational(&own)));
        let (mut values, mut guides) = (values.clone(), guides.clone());
        let path = Path::new(&station, &base, &scales, false);
        solver.transport(&equations, &path, &mut values, &mut guides)?;
        let signs = principal(&base).into_iter().zip(guides);
        let is_flipped = Vec::from_iter(signs.map(|([a, b], [c, d])| a * c + b * d < 0.0));
        let value = |(row, function): (usize, &super::system::Function)| {
            let roots = expansions().roots_of(&function.polynomial).into_iter();
            let flipped = roots.filter(|&root| is_flipped[root]);
            flipped.fold(values[function.weight][row], |value, _| -value)
        };
        Ok(system.functions.iter().enumerate().map(value).collect())
    };
    (2..5).into_par_iter().map(at_base).collect()
}
