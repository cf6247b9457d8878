//! One set of functions for all cyclic orders.
//!
//! A logarithm or a dilogarithm of two orders is the same if its invariants are. At weights three and four, each
//! integral that two orders share gives a relation, which removes one function of the later order. Only one-loop
//! integrals and those with a bubble in one line are compared, since no others occur outside the leading order.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use waj_process::CyclicOrder;

use super::basis::{PureIntegral, Sector, integrals};
use super::kinematics::{INVARIANTS, Root};
use super::relations::DILOGS;
use super::stored::{definitions, expansions};
use super::symbol::{Polynomial, Symbol};
use crate::algebra::Rational;
use crate::family::{ENDS, Loops, REGIONS, RUNG, invariant_between};

/// What each function of one order is.
type Meanings = BTreeMap<Symbol, Polynomial>;

/// A polynomial in the functions of one cyclic order, in terms of those of the earliest orders that have them.
pub fn in_order(polynomial: &Polynomial, order: CyclicOrder) -> Polynomial {
    static ALL: LazyLock<BTreeMap<CyclicOrder, Meanings>> = LazyLock::new(identify);
    match order {
        CyclicOrder::LEADING => polynomial.clone(),
        _ => translated(polynomial, &ALL[&order]),
    }
}

fn translated(polynomial: &Polynomial, meanings: &Meanings) -> Polynomial {
    polynomial.substitute(|symbol| {
        meanings
            .get(&symbol)
            .cloned()
            .unwrap_or_else(|| symbol.into())
    })
}

fn identify() -> BTreeMap<CyclicOrder, Meanings> {
    let (mut all, mut classical) = (BTreeMap::new(), BTreeMap::new());
    let mut known: BTreeMap<Shape, [Polynomial; 5]> = BTreeMap::new();
    for order in CyclicOrder::ALL {
        let own = |&symbol: &Symbol| (symbol, symbol.reordered(order).into());
        let mut meanings: Meanings = definitions().keys().map(own).collect();
        for (symbol, arguments) in classical_functions(order) {
            let first = *classical
                .entry(arguments)
                .or_insert(symbol.reordered(order));
            meanings.insert(symbol, first.into());
        }
        let all_expansions = expansions(Loops::One).iter().chain(expansions(Loops::Two));
        let shaped = integrals().iter().zip(all_expansions);
        let shaped =
            Vec::from_iter(shaped.filter_map(|(pure, series)| Some((shape(pure, order)?, series))));
        for (shape, series) in &shaped {
            let Some(earlier) = known.get(shape) else {
                continue;
            };
            // A numerator's sign can depend on how the integral is placed.
            let low = [0, 1, 2].map(|weight| translated(&series[weight], &meanings));
            let sign = Rational::from(if low[..] == earlier[..3] { 1 } else { -1 });
            assert!(
                low.map(|term| term.scaled(&sign))[..] == earlier[..3],
                "{shape:?} has two values"
            );
            for weight in [3, 4] {
                let difference =
                    translated(&series[weight], &meanings) - earlier[weight].scaled(&sign);
                eliminate(&difference, order, &mut meanings);
            }
        }
        for (shape, series) in shaped {
            let value = || series.each_ref().map(|term| translated(term, &meanings));
            known.entry(shape).or_insert_with(value);
        }
        all.insert(order, meanings);
    }
    all
}

/// Solves `zero` = 0 for the last function of an order that stands alone in it, if there is one.
fn eliminate(zero: &Polynomial, order: CyclicOrder, meanings: &mut Meanings) {
    let alone = zero
        .terms()
        .filter_map(|(monomial, factor)| match *monomial.factors() {
            [symbol] if symbol.order() == order => Some((symbol, factor)),
            _ => None,
        });
    let Some((symbol, factor)) = alone.max_by_key(|(symbol, _)| *symbol) else {
        return;
    };
    let solution = Meanings::from([(
        symbol,
        Polynomial::from(symbol) - zero.scaled(&(Rational::ONE / factor)),
    )]);
    for meaning in meanings.values_mut() {
        *meaning = translated(meaning, &solution);
    }
}

/// The massless legs, a bit for each, whose momenta add up to the root of one of the six invariants.
fn legs(invariant: usize, order: CyclicOrder) -> u8 {
    // Dual point 0 follows the last leg.
    let [first, last] = match ENDS[invariant] {
        [0, point] => [point, REGIONS],
        ends => ends,
    };
    order.0[first - 1..last - 1]
        .iter()
        .map(|leg| 1 << leg)
        .sum()
}

/// The functions of weight one and two, each with the invariants that make it.
fn classical_functions(order: CyclicOrder) -> impl Iterator<Item = (Symbol, Vec<Vec<u8>>)> {
    let product = move |names: &str| {
        let factors =
            (0..INVARIANTS.len()).filter(|&k| names.split(' ').any(|name| name == INVARIANTS[k]));
        let mut factors = Vec::from_iter(factors.map(|k| legs(k, order)));
        factors.sort_unstable();
        factors
    };
    let logs = INVARIANTS.into_iter().zip(1..);
    let logs = logs.map(move |(name, index)| (Symbol::function(1, index), vec![product(name)]));
    let dilogs = DILOGS.into_iter().zip(1..);
    let dilogs =
        dilogs.map(move |(ratio, index)| (Symbol::function(2, index), ratio.map(product).into()));
    let triangle = (
        Symbol::function(2, DILOGS.len() + 1),
        vec![product("s56 s23 s14")],
    );
    logs.chain(dilogs).chain([triangle])
}

/// A topology, the number of its numerator, and the least of the ways to list its dual points: for each, whether the
/// bubble ends there, and its distances from the others.
type Shape = (String, Vec<(bool, Vec<u8>)>);

/// That of an integral of one loop, or with a bubble in one line. Those that are odd in tr₅ have all five points, and
/// belong to their order alone.
fn shape(pure: &PureIntegral, order: CyclicOrder) -> Option<Shape> {
    let (lines, bubble): (Sector, Sector) = (
        pure.sector % (1 << REGIONS),
        (pure.sector >> REGIONS) % (1 << REGIONS),
    );
    let is_inserted = bubble.count_ones() == 1 && pure.sector >> RUNG == 1;
    if (bubble != 0 && !is_inserted) || pure.root() == Root::Tr5 {
        return None;
    }
    let points = Vec::from_iter((0..REGIONS).filter(|point| (lines | bubble) >> point & 1 == 1));
    let listed = |start: usize, step: usize| {
        let path =
            Vec::from_iter((0..points.len()).map(|k| points[(start + k * step) % points.len()]));
        let distances = |from: usize| {
            let distance = |&to: &usize| invariant_between(from, to).map_or(0, |k| legs(k, order));
            path.iter().map(distance).collect()
        };
        Vec::from_iter(
            path.iter()
                .map(|&point| (bubble >> point & 1 == 1, distances(point))),
        )
    };
    let lists =
        (0..points.len()).flat_map(|start| [1, points.len() - 1].map(|step| listed(start, step)));
    let (topology, rest) = pure.name().split_once('(')?;
    Some((
        format!("{topology} {}", rest.split_once(')')?.1),
        lists.min()?,
    ))
}
