//! The values of the functions at one point of each physical region.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::system::{Function, Product, System};
use crate::algebra::{Number, Rational};
use crate::family::PAIRS;
use crate::functions::Symbol;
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

/// Those of one weight, with places that count within a weight.
fn equations(system: &System, weight: usize) -> transport::Weight {
    let [below, first, end] = [weight - 1, weight, weight + 1]
        .map(|weight| system.functions.partition_point(|own| own.weight < weight));
    let functions = &system.functions[first..end];
    let used = functions.iter().flat_map(|own| own.differential.keys());
    let used = Vec::from_iter(BTreeSet::from_iter(used));
    let product = |&&place: &&usize| {
        let Product { letter, cofactor } = &system.products[place];
        let terms = cofactor.terms();
        let terms = terms.map(|(own, c)| (own.factors()[0] - below, c.clone()));
        (*letter, terms.collect())
    };
    let row = |function: &Function| {
        let place = |product| used.partition_point(|&own| own < product);
        let terms = function.differential.iter();
        terms.map(|(own, c)| (place(own), c.clone())).collect()
    };
    (
        used.iter().map(product).collect(),
        functions.iter().map(row).collect(),
    )
}

/// For the legs 2, 3 and 4 as the jet, each function at the base point. Each root is positive there, or a positive multiple of i.
pub(super) fn values(
    system: &System,
    symbols: &BTreeMap<Symbol, Complex<Wide>>,
) -> Result<Vec<Vec<Complex<Wide>>>, MastersError> {
    let (origin, mut guides) = origin::<Wide>();
    let zero = origin[0].int(0);
    let mut values: Values<Wide> = vec![Vec::new(); 5];
    for Function {
        weight, polynomial, ..
    } in &system.functions
    {
        values[*weight].push(polynomial.evaluate(|own| zero.rational(own), |own| symbols[&own]));
    }
    let equations = transport::System::graded((1..5).map(|weight| equations(system, weight)));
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
        let value = |(value, function): (Complex<Wide>, &Function)| {
            let roots = expansions().roots_of(&function.polynomial).into_iter();
            let flipped = roots.filter(|&root| is_flipped[root]);
            flipped.fold(value, |value, _| -value)
        };
        Ok(values
            .into_iter()
            .flatten()
            .zip(&system.functions)
            .map(value)
            .collect())
    };
    (2..5).into_par_iter().map(at_base).collect()
}
