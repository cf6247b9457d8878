//! From the bare amplitudes to the finite remainders.

use std::array::from_fn;

use waj_process::CyclicOrder;

use super::structure::Structure;
use crate::algebra::Number;
use crate::family::Momentum;
use crate::functions::Symbol;
use crate::masters::Table;
use crate::wide::{Complex, Real};

/// The first five terms of an amplitude with L loops, from ε to the power −2L.
pub(crate) type Laurent<T> = [Complex<T>; 5];

/// Each term with its poles subtracted, from ε⁻⁴ to ε⁰, at the scale whose square has the logarithm `log_mu`.
///
/// `bare` is at the scale one, and must have every lower term. `legs` are those of one of its quark lines.
pub(crate) fn remainders<T: Real>(
    structures: &[Structure],
    bare: &[Laurent<T>],
    table: &Table<T>,
    legs: CyclicOrder,
    log_mu: T,
) -> Vec<Laurent<T>> {
    let zero = Complex::real(log_mu.int(0));
    let log = |i, j| {
        table.logarithm((Momentum::of_leg(i) + Momentum::of_leg(j)).in_order(legs))
            - Complex::real(log_mu)
    };
    let logs = [log(2, 3), log(3, 4), log(2, 4)];
    let symbol = |symbol| match symbol {
        Symbol::PiSquared => Complex::real(table.pi_squared),
        Symbol::Zeta3 => Complex::real(table.zeta3),
        Symbol::Function { index, .. } => logs[usize::from(index) - 3],
        Symbol::Reordered { .. } => logs[2],
    };
    let at_scale = |(own, series): (&Structure, &Laurent<T>)| {
        let rate = log_mu * log_mu.int(own.loops.into());
        from_fn(|power| {
            (0..=power).fold(zero, |inner, k| {
                series[k] + inner.scaled(rate / rate.int((power - k) as i64 + 1))
            })
        })
    };
    let bare: Vec<Laurent<T>> = structures.iter().zip(bare).map(at_scale).collect();

    let of_term = |own: &Structure| {
        let mut sum = [zero; 5];
        for (lower, series) in structures.iter().zip(&bare) {
            for (shift, factor) in own.operator(*lower) {
                let factor = factor.evaluate(|number| zero.rational(number), symbol);
                let first = 4 + shift - 2 * i32::from(lower.loops);
                let terms = series.iter().take(if lower.loops == 0 { 1 } else { 5 });
                for (sum, &term) in sum.iter_mut().skip(first as usize).zip(terms) {
                    *sum = *sum + factor * term;
                }
            }
        }
        sum
    };
    structures.iter().map(of_term).collect()
}
