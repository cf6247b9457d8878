//! The result of one point in one channel.

use std::ops::Mul;

use waj_process::term::Definition;

use crate::engine::Row;
use crate::engine::formulas::TERMS;
use crate::ladder::Method;
use crate::{Channel, Complex, Helicity, Precision, Scale, Term};

/// The tree amplitudes and finite remainders of one point in one channel, at every scale μ.
///
/// A term is `None` if it is above the evaluator's loop order, is not of its [`Colour`](crate::Colour), or is not
/// compiled in.
#[derive(Clone, Debug, PartialEq)]
pub struct Remainders {
    pub(crate) channel: Channel,
    /// By term, in GeV⁻², at the scale `start`. Absent terms are zero.
    pub(crate) rows: [Row; TERMS],
    /// The coefficients of Δκ and of λ in `rows`, if they were asked for.
    pub(crate) slopes: Option<Box<[[Row; TERMS]; 2]>>,
    pub(crate) present: [bool; TERMS],
    pub(crate) start: Scale,
    /// The gluon's invariants with the antiquark and the quark, and theirs with each other, in GeV².
    pub(crate) dipoles: [f64; 3],
    pub(crate) accuracy: Accuracy,
}

/// How a result was computed, and how far to trust it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Accuracy {
    pub method: Method,
    pub digits: Option<f64>,
    pub flagged: bool,
}

impl Remainders {
    /// The channel.
    pub fn channel(&self) -> Channel {
        self.channel
    }

    /// H⁽⁰⁾, the sum over helicities of |A⁽⁰⁾|², in GeV⁻⁴.
    pub fn h0(&self) -> f64 {
        interference(&self.rows[0], &self.rows[0])
    }

    /// Re H/H⁽⁰⁾ for a term, where H is the sum over helicities of A⁽⁰⁾* F.
    pub fn ratio(&self, term: Term, mu: Scale) -> Option<f64> {
        let remainders = self.by_helicity(term, mu)?;
        Some(interference(&self.rows[0], &remainders) / self.h0())
    }

    /// The tree amplitude A⁽⁰⁾ or a term of a finite remainder F, in GeV⁻².
    ///
    /// All terms of one helicity share a phase, which `docs/conventions.md` defines.
    pub fn amplitude(&self, term: Term, helicity: Helicity, mu: Scale) -> Option<Complex> {
        Some(self.by_helicity(term, mu)?[helicity as usize])
    }

    /// The estimated number of correct digits, if the precision was [`Precision::Auto`].
    ///
    /// It is the least over H⁽⁰⁾ and the ratios, at any μ. A ratio that is smaller than 1 at one loop,
    /// or than 10 at two loops, has its error measured against that number. At most 14 are claimed.
    pub fn digits(&self) -> Option<f64> {
        self.accuracy.digits
    }

    /// The arithmetic that gave the result. It is never [`Precision::Auto`], and is quad-double for
    /// anything wider than double-double.
    pub fn precision(&self) -> Precision {
        self.accuracy.method.precision()
    }

    /// Whether the result must not be trusted: it is not finite, or its digits miss the target.
    pub fn is_flagged(&self) -> bool {
        self.accuracy.flagged
    }

    pub(crate) fn by_helicity(&self, term: Term, mu: Scale) -> Option<Row> {
        let log = mu.log_from(self.start);
        (*self.present.get(term as usize)?).then(|| run(&self.rows, term, log))
    }
}

/// A term at the scale μ, from the `rows` of all terms at μ₀, and `log` = log(μ²/μ₀²).
pub(crate) fn run(rows: &[Row], term: Term, log: f64) -> Row {
    if term == Term::Tree {
        return rows[0];
    }
    let mut slope = [Complex::ZERO; 4];
    for &(other, factor) in Definition::of(term).running {
        slope = add(slope, factor(log), rows[other as usize]);
    }
    add(rows[term as usize], log, slope)
}

/// `sum` + `factor` × `term`, for each helicity.
pub(crate) fn add<T: Copy + Mul<Complex, Output = Complex>>(sum: Row, factor: T, term: Row) -> Row {
    std::array::from_fn(|helicity| sum[helicity] + factor * term[helicity])
}

/// The real part of the sum over helicities of a* b.
pub(crate) fn interference(a: &Row, b: &Row) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| a.re * b.re + a.im * b.im)
        .sum()
}
