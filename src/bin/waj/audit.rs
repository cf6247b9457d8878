//! Measures the correct digits of results, against a wider type than made them.
//!
//! Double-double judges `f64`, triple-double judges double-double, and quad-double judges
//! triple-double. Errors are measured as [`Remainders::digits`] defines them.

use waj::{
    Channel, Colour, Evaluator, EvaluatorBuilder, Point, Precision, Remainders, Scale,
    SettingError, Term,
};

/// Results are `f64`, so no more digits than these can be told.
pub const MOST_DIGITS: f64 = 16.0;

/// How a point fared, in its worst channel and at its worst scale.
pub struct Verdict {
    /// The correct digits in plain `f64`, and in the chosen precision.
    pub digits: [f64; 2],
    pub repeated: bool,
    pub flagged: bool,
    pub silently_below_target: bool,
    /// Whether an estimate is over one digit too high.
    pub overclaimed: bool,
    /// Whether a result was made in quad-double. Nothing is wider, so its own estimate stands.
    pub unjudged: bool,
}

pub struct Audit<'a, S> {
    /// In `f64`, and in the chosen precision.
    evaluators: [Evaluator; 2],
    target_digits: f64,
    channels: &'a [Channel],
    scales: S,
}

impl<'a, S: Fn(&Point) -> Vec<Scale>> Audit<'a, S> {
    pub fn new(
        builder: EvaluatorBuilder,
        chosen: Precision,
        target_digits: f64,
        channels: &'a [Channel],
        scales: S,
    ) -> Result<Self, SettingError> {
        let builder = builder.target_digits(target_digits);
        let at = |precision| builder.clone().precision(precision).build();
        Ok(Self {
            evaluators: [at(Precision::Double)?, at(chosen)?],
            target_digits,
            channels,
            scales,
        })
    }

    pub fn judge(&self, points: &[Point]) -> Vec<Verdict> {
        let width = self.channels.len();
        let [plain, chosen] = self
            .evaluators
            .each_ref()
            .map(|evaluator| evaluator.evaluate_batch(points, self.channels));
        let results = chosen
            .iter()
            .enumerate()
            .map(|(n, found)| (&points[n / width], found));
        let judges = self.evaluators[1].judges(&Vec::from_iter(results));
        let verdict = |(number, point): (usize, &Point)| {
            let (places, scales) = (number * width..(number + 1) * width, (self.scales)(point));
            let correct = Vec::from_iter(places.clone().map(|n| match &judges[n] {
                Some(exact) => [&plain[n], &chosen[n]].map(|found| digits(found, exact, &scales)),
                None => [
                    digits(&plain[n], &chosen[n], &scales),
                    chosen[n].digits().unwrap_or(0.0),
                ],
            }));
            let any = |test: &dyn Fn(&Remainders, f64) -> bool| {
                let mut pairs = chosen[places.clone()].iter().zip(&correct);
                pairs.any(|(found, &[_, digits])| test(found, digits))
            };
            let target = self.target_digits;
            Verdict {
                digits: [0, 1].map(|column| {
                    correct
                        .iter()
                        .map(|both| both[column])
                        .fold(MOST_DIGITS, f64::min)
                }),
                repeated: any(&|found, _| found.precision() != Precision::Double),
                flagged: any(&|found, _| found.is_flagged()),
                silently_below_target: any(&|found, digits| !found.is_flagged() && digits < target),
                overclaimed: any(&|found, digits| found.digits() > Some(digits + 1.0)),
                unjudged: judges[places.clone()].iter().any(Option::is_none),
            }
        };
        points.iter().enumerate().map(verdict).collect()
    }
}

/// The correct digits of a result.
pub fn digits(found: &Remainders, exact: &Remainders, scales: &[Scale]) -> f64 {
    let error = |term: Term, mu: Scale| {
        let (found, exact) = found.ratio(term, mu).zip(exact.ratio(term, mu))?;
        let floor = if term.loops() < 2 { 1.0 } else { 10.0 };
        Some((found - exact) / exact.abs().max(floor))
    };
    let at = |&mu: &Scale| {
        Colour::Full
            .terms()
            .iter()
            .filter_map(move |&term| error(term, mu))
    };
    let errors = scales
        .iter()
        .flat_map(at)
        .chain([found.h0() / exact.h0() - 1.0]);
    // `max` turns a NaN into no digits.
    let digits = errors.map(|error| (-error.abs().log10()).max(0.0));
    digits.fold(MOST_DIGITS, f64::min)
}
