//! The rungs, and the one to which a result goes if it falls short.
//!
//! Most of the cost is the integration of the special functions, and most of the loss is in the rational coefficients. So a
//! wider type takes the same functions if those are enough. If not, it is known how many digits they lack, and they are
//! integrated only so much better.

use super::rung::{Estimate, Outcome, Pending};
use crate::engine::{Arithmetic, Width};

/// Each widens the type of the functions, or that of the rest.
pub(super) const RUNGS: [Arithmetic; 7] = [
    Arithmetic::pure(Width::Double),
    Arithmetic::new(Width::DoubleDouble, Width::Double),
    Arithmetic::pure(Width::DoubleDouble),
    Arithmetic::new(Width::TripleDouble, Width::DoubleDouble),
    Arithmetic::pure(Width::TripleDouble),
    Arithmetic::new(Width::QuadDouble, Width::TripleDouble),
    Arithmetic::pure(Width::QuadDouble),
];

const LAST_RUNG: usize = RUNGS.len() - 1;

/// With so many digits in one type, the next rounds none of the 14 away that can be claimed, since it carries 16 more.
const DIGITS_TO_TRUST_ROUNDING: f64 = 3.0;

/// A repeat judges functions more harshly than their magnified errors do, by up to so many digits.
const HARSHER_DIGITS: f64 = 1.0;

/// A new integration is asked for so many digits more than are lacking, so that it seldom falls short.
const SPARE_DIGITS: f64 = 1.5;

/// One run of a climb. They are taken in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Step {
    rung: usize,
    pub estimate: Estimate,
}

impl Step {
    pub const FIRST: Self = Self {
        rung: 0,
        estimate: Estimate::Repeat,
    };

    pub fn arithmetic(self) -> Arithmetic {
        RUNGS[self.rung]
    }

    /// Where to go with what this step has found, unless it is `enough` or no step is left.
    #[inline]
    pub fn after(self, found: &Outcome<'_>, enough: f64) -> Option<(Self, Pending)> {
        let accuracy = found.answer.accuracy;
        let is_last = self.rung == LAST_RUNG;
        if !accuracy.flagged && (accuracy.digits >= Some(enough) || is_last) {
            return None;
        }
        let estimate = match self.estimate {
            Estimate::Given => Estimate::Repeat,
            Estimate::Repeat if is_last => Estimate::MovedOffPole,
            Estimate::Repeat => return Some(self.higher(found, enough)),
            Estimate::MovedOffPole => return None,
        };
        Some((Self { estimate, ..self }, found.request.afresh()))
    }

    fn higher(self, found: &Outcome<'_>, enough: f64) -> (Self, Pending) {
        let (now, mut request) = (self.arithmetic(), found.request.afresh());
        let first = |suits: &dyn Fn(Arithmetic) -> bool| {
            let mut later = self.rung + 1..LAST_RUNG;
            later.find(|&rung| suits(RUNGS[rung])).unwrap_or(LAST_RUNG)
        };
        let repeated = |rung| Self { rung, ..self };
        let Some(function_digits) = found.function_digits else {
            let is_wider = |next: Arithmetic| next.integration > now.width;
            return (repeated(first(&is_wider)), request);
        };

        let trusts_rounding = found.answer.accuracy.digits >= Some(DIGITS_TO_TRUST_ROUNDING);
        let harsher = if trusts_rounding { 0.0 } else { HARSHER_DIGITS };
        let rung = if function_digits >= enough + harsher {
            first(&|next| next.width > now.width)
        } else {
            first(&|next| next.integration > now.integration)
        };
        if RUNGS[rung].integration > now.integration {
            request.errors = Some(found.errors.least);
            request.tolerance = match rung {
                LAST_RUNG => 0.0,
                _ => tolerance(found, enough),
            };
        }
        if trusts_rounding && RUNGS[rung].width > now.width {
            request.digits = Some(function_digits);
            let estimate = Estimate::Given;
            return (Self { rung, estimate }, request);
        }
        (repeated(rung), request)
    }
}

/// The error of the functions that would give `enough` digits, or 0 for the best that there is.
///
/// It is that for the task's worst channel, so that its channels share one integration, whichever are asked for. It is
/// a power of ten, so that tasks often share one too.
fn tolerance(found: &Outcome<'_>, enough: f64) -> f64 {
    let lacking = enough + SPARE_DIGITS - (found.worst_digits)();
    let tolerance = 10f64.powf((found.errors.least[1].log10() - lacking).round());
    if tolerance.is_finite() {
        tolerance
    } else {
        0.0
    }
}
