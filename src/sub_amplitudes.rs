//! The sub-amplitudes of one point in one channel, finite and bare.

use waj_process::Quantity;

use crate::engine::formulas::{BARE_POWERS, TERMS};
use crate::engine::{Plan, Row};
use crate::ladder::Answer;
use crate::laurent::Laurent;
use crate::poles::{Group, Poles};
use crate::remainders::{Accuracy, run};
use crate::{Complex, Helicity, Part, Point, Precision, Scale, Term};

/// The amplitude split by the particle that radiates the photon, as in Section 2 of the paper.
///
/// The whole is the sum of each sub-amplitude times its [`factor`](Self::factor). They are not
/// separately gauge invariant: the photon and the gluon are each other's reference momentum.
/// [`Term::TwoLoopQ`] is in none of them.
#[derive(Clone, Debug, PartialEq)]
pub struct SubAmplitudes {
    parts: Vec<Values>,
    start: Scale,
    dipoles: [f64; 3],
    accuracy: Accuracy,
}

/// One sub-amplitude at the starting scale.
#[derive(Clone, Debug, PartialEq)]
struct Values {
    factor: Complex,
    remainders: [Row; TERMS],
    present: [bool; TERMS],
    /// By term. Only those of one loop have any.
    bare: [Option<[Row; BARE_POWERS]>; TERMS],
}

impl SubAmplitudes {
    pub(crate) fn new(plan: &Plan, point: &Point, answer: &Answer<'_>) -> Self {
        let propagator = |legs: &[usize]| {
            Complex::new(
                point.invariant(legs) - plan.boson.mass.powi(2),
                plan.boson.mass * plan.boson.width,
            )
            .inv()
        };
        let (inner, outer) = (propagator(&[5, 6]), propagator(&[1, 5, 6]));
        let factors = [2.0 / 3.0 * inner, -1.0 / 3.0 * inner, inner * outer, outer];
        let parts = Part::ALL
            .iter()
            .zip(answer.rows.chunks(plan.rows.len()))
            .map(|(&part, mut rows)| {
                let mut values = Values {
                    factor: factors[part as usize],
                    remainders: [[Complex::ZERO; 4]; TERMS],
                    present: [false; TERMS],
                    bare: [None; TERMS],
                };
                for same in plan.rows.chunk_by(Quantity::eq) {
                    let (own, term) = (&rows[..same.len()], same[0].term() as usize);
                    rows = &rows[same.len()..];
                    if same[0].is_bare() {
                        values.bare[term] = own.try_into().ok();
                    } else {
                        (values.remainders[term], values.present[term]) = (own[0], true);
                    }
                }
                values
            });
        Self {
            parts: parts.collect(),
            start: answer.scale,
            dipoles: answer.dipoles,
            accuracy: answer.accuracy,
        }
    }

    /// The charge and the W propagators that multiply a sub-amplitude in the whole.
    pub fn factor(&self, part: Part) -> Complex {
        self.parts[part as usize].factor
    }

    /// A sub-amplitude's tree, or a term of its finite remainder, if that was evaluated.
    pub fn remainder(
        &self,
        term: Term,
        helicity: Helicity,
        part: Part,
        mu: Scale,
    ) -> Option<Complex> {
        let values = &self.parts[part as usize];
        (*values.present.get(term as usize)?)
            .then(|| run(&values.remainders, term, mu.log_from(self.start))[helicity as usize])
    }

    /// A term of an unrenormalised loop sub-amplitude: through ε² at one loop and ε⁰ at two.
    ///
    /// It is `None` if it was not evaluated, and for the terms that have no loop diagrams: the tree,
    /// n_f at one loop and n_f² at two. A two-loop term is its remainder with the poles put back.
    pub fn bare(&self, term: Term, helicity: Helicity, part: Part, mu: Scale) -> Option<Laurent> {
        let shift = Laurent::exp([
            mu.log_from(self.start).into(),
            Complex::ZERO,
            Complex::ZERO,
            Complex::ZERO,
        ]);
        let one_loop = |term: Term| {
            let rows = self.parts[part as usize].bare[term as usize]?;
            Some(Laurent::new(-2, rows.map(|row| row[helicity as usize])) * shift)
        };
        let tree = self.remainder(Term::Tree, helicity, part, mu)?;
        // N_c, 1/N_c and n_f are given values that leave the poles of one term.
        let poles = |colours: f64, inverse: f64, flavours| {
            let lower = match (colours, inverse) {
                (_, 0.0) => one_loop(Term::OneLoopNc)?,
                (0.0, _) => one_loop(Term::OneLoopInvNc)?,
                _ => {
                    one_loop(Term::OneLoopNc)?
                        + one_loop(Term::OneLoopInvNc)? * Complex::from(inverse)
                }
            };
            let group = Group {
                colours,
                inverse,
                flavours,
            };
            Some(Poles::new(group, self.dipoles, mu).two_loop(tree, lower))
        };
        let odd = |plus: Laurent, minus: Laurent| (plus - minus) * Complex::from(0.5);
        let poles = match term {
            Term::OneLoopNc | Term::OneLoopInvNc => return one_loop(term),
            Term::TwoLoopNc2 => poles(1.0, 0.0, 0.0)?,
            Term::TwoLoopInvNc2 => poles(0.0, 1.0, 0.0)?,
            Term::TwoLoopNc0 => odd(poles(1.0, 1.0, 0.0)?, poles(1.0, -1.0, 0.0)?),
            Term::TwoLoopNcNf => odd(poles(1.0, 0.0, 1.0)?, poles(1.0, 0.0, -1.0)?),
            Term::TwoLoopNfInvNc => odd(poles(0.0, 1.0, 1.0)?, poles(0.0, 1.0, -1.0)?),
            _ => return None,
        };
        Some(poles + Laurent::monomial(0, self.remainder(term, helicity, part, mu)?))
    }

    /// As [`Remainders::digits`](crate::Remainders::digits), the least over the sub-amplitudes.
    pub fn digits(&self) -> Option<f64> {
        self.accuracy.digits
    }

    /// The arithmetic that gave the result. It is never [`Precision::Auto`].
    pub fn precision(&self) -> Precision {
        self.accuracy.method.precision()
    }

    /// Whether the result must not be trusted: it is not finite, or its digits miss the target.
    pub fn is_flagged(&self) -> bool {
        self.accuracy.flagged
    }
}
