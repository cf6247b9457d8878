//! Checks of the numbers and names that a user sets.

use std::ops::RangeInclusive;

/// The scales, in GeV, that a point's energy, the W mass and μ may have.
pub const SCALES: RangeInclusive<f64> = 1e-12..=1e12;

/// The values that an anomalous coupling may have.
pub const ANOMALOUS: RangeInclusive<f64> = -1e6..=1e6;

/// A setting that cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SettingError {
    /// A number outside its range.
    #[error("{setting} must be between {lowest:?} and {highest:?}, not {value:?}")]
    #[non_exhaustive]
    OutOfRange {
        /// What the number sets.
        setting: &'static str,
        /// The number.
        value: f64,
        /// The least that it may be.
        lowest: f64,
        /// The most that it may be.
        highest: f64,
    },
    /// A name that means nothing.
    #[error("unknown {setting} {name:?}; the choices are {}", choices.join(", "))]
    #[non_exhaustive]
    UnknownName {
        /// What the name chooses.
        setting: &'static str,
        /// The name.
        name: String,
        /// The names that are known.
        choices: Vec<&'static str>,
    },
    /// The environment variable `WAJ_BACKEND` names no SIMD back end of this processor.
    #[error("{0}")]
    Backend(String),
    /// Two loops at full colour were asked of a build without them.
    #[error("this build of waj has no non-planar terms: build it with `--features full-colour`")]
    NoFullColour,
}

/// Passes on a value that lies in its range.
pub fn check(
    setting: &'static str,
    value: f64,
    range: RangeInclusive<f64>,
) -> Result<f64, SettingError> {
    if range.contains(&value) {
        return Ok(value);
    }
    let (lowest, highest) = range.into_inner();
    Err(SettingError::OutOfRange {
        setting,
        value,
        lowest,
        highest,
    })
}

/// Finds the choice that has a name.
pub fn choose<T: Copy>(
    setting: &'static str,
    name: &str,
    choices: &[T],
    name_of: fn(T) -> &'static str,
) -> Result<T, SettingError> {
    let mut choices = choices.iter().copied();
    let all = choices.clone();
    choices
        .find(|&choice| name_of(choice) == name)
        .ok_or_else(|| SettingError::UnknownName {
            setting,
            name: name.to_owned(),
            choices: all.map(name_of).collect(),
        })
}
