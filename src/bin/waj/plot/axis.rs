//! Linear and logarithmic axes, and their round ticks.

/// A range of values. On a logarithmic axis the ends are kept as powers of ten.
#[derive(Clone, Copy)]
pub struct Axis {
    low: f64,
    high: f64,
    logarithmic: bool,
}

impl Axis {
    pub fn linear(low: f64, high: f64) -> Self {
        Self {
            low,
            high,
            logarithmic: false,
        }
    }

    /// A linear axis that holds the finite values, with a margin.
    pub fn around(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extremes(values);
        let span = (high - low).max(1e-3 * high.abs());
        let margin = if span > 0.0 { 0.15 * span } else { 1.0 };
        Self::linear(low - margin, high + margin)
    }

    /// A logarithmic axis that holds the positive values, and spans more than a decade.
    pub fn logarithmic(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extremes(values.map(f64::log10));
        let margin = (0.05 * (high - low)).max(0.55 - 0.5 * (high - low));
        Self {
            low: low - margin,
            high: high + margin,
            logarithmic: true,
        }
    }

    /// How far along the axis a value lies. One beyond an end is put at that end.
    pub fn fraction(&self, value: f64) -> f64 {
        let value = if self.logarithmic {
            value.log10()
        } else {
            value
        };
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    /// The fraction and the text of each tick, for about `most` ticks or fewer.
    pub fn ticks(&self, most: f64) -> Vec<(f64, String)> {
        let span = self.high - self.low;
        let least_step = (span / most).max(if self.logarithmic { 1.0 } else { 0.0 });
        let decade = 10f64.powf(least_step.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|factor| factor * decade);
        let step = steps
            .find(|&step| step >= least_step)
            .unwrap_or(10.0 * decade);
        let decimals = (-(step.log10() + 1e-9).floor()).max(0.0) as usize;
        let tick = |count: i64| {
            let value = count as f64 * step;
            let number = format!("{value:.decimals$}").replace('-', "−");
            let text = if self.logarithmic {
                format!("10^{{{number}}}")
            } else {
                number
            };
            ((value - self.low) / span, text)
        };
        ((self.low / step).ceil() as i64..=(self.high / step).floor() as i64)
            .map(tick)
            .collect()
    }
}

/// The least and the greatest of the finite values, or zeros if there are none.
fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let finite = values
        .filter(|value| value.is_finite())
        .map(|value| (value, value));
    finite
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        .unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(axis: Axis, most: f64) -> Vec<String> {
        axis.ticks(most).into_iter().map(|tick| tick.1).collect()
    }

    #[test]
    fn ticks_are_round_and_lie_at_their_values() {
        let axis = Axis::linear(0.497, 0.57);
        assert_eq!(texts(axis, 5.0), ["0.50", "0.52", "0.54", "0.56"]);
        assert!((axis.ticks(5.0)[1].0 - axis.fraction(0.52)).abs() < 1e-12);
        let axis = Axis::logarithmic([3e-9, 0.0, f64::NAN, 2e-7].into_iter());
        assert_eq!(texts(axis, 9.0), ["10^{−8}", "10^{−7}"]);
        assert!((axis.ticks(9.0)[0].0 - axis.fraction(1e-8)).abs() < 1e-12);
    }

    #[test]
    fn an_axis_with_one_value_or_none_still_has_a_range() {
        for values in [&[][..], &[0.0], &[-5.0, -5.0], &[f64::INFINITY]] {
            for axis in [
                Axis::around(values.iter().copied()),
                Axis::logarithmic(values.iter().copied()),
            ] {
                assert!(
                    axis.high > axis.low && !axis.ticks(4.0).is_empty(),
                    "{values:?}"
                );
            }
        }
    }
}
