//! The dependence of the finite remainders on the renormalisation scale.
//!
//! A remainder at one scale and the lower orders give it at every other. The coefficients are those
//! of Section 4.3 of arXiv:2201.04075, with the logarithm taken from any starting scale.

use std::f64::consts::PI;

use crate::Term;
use crate::engine::Row;
use crate::labels::TERMS;

/// ζ(3).
pub(crate) const ZETA3: f64 = 1.202_056_903_159_594_2;

/// A term at the scale μ, from all terms at μ₀ in the order of [`Term::ALL`], and `log` = log(μ²/μ₀²).
pub(crate) fn run(rows: &[Row; TERMS], term: Term, log: f64) -> Row {
    const PI2: f64 = PI * PI;
    // The factors of the tree and of the two one-loop terms.
    let [tree, nc, nf] = match term {
        Term::Tree => return rows[0],
        Term::OneLoopNc => [11.0 / 6.0, 0.0, 0.0],
        Term::OneLoopNf => [-1.0 / 3.0, 0.0, 0.0],
        Term::TwoLoopNc2 => [
            1813.0 / 216.0 - 11.0 / 36.0 * PI2 + 8.0 * ZETA3 + 121.0 / 24.0 * log,
            5.5,
            0.0,
        ],
        Term::TwoLoopNcNf => [PI2 / 18.0 - 77.0 / 18.0 - 11.0 / 6.0 * log, -1.0, 5.5],
        Term::TwoLoopNf2 => [10.0 / 27.0 + log / 6.0, 0.0, -1.0],
    };
    std::array::from_fn(|h| {
        rows[term as usize][h] + log * (tree * rows[0][h] + nc * rows[1][h] + nf * rows[2][h])
    })
}
