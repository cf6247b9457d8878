//! Validated settings: the precision, the renormalisation scale, and what can be wrong with one.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// The scales, in GeV, that a point's energy, the W mass and μ may have.
pub(crate) const SCALES: RangeInclusive<f64> = 1e-12..=1e12;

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
}

impl SettingError {
    /// Passes on a value that lies in its range.
    pub(crate) fn check(
        setting: &'static str,
        value: f64,
        range: RangeInclusive<f64>,
    ) -> Result<f64, Self> {
        if range.contains(&value) {
            return Ok(value);
        }
        let (lowest, highest) = range.into_inner();
        Err(Self::OutOfRange {
            setting,
            value,
            lowest,
            highest,
        })
    }

    /// Finds the choice that has a name.
    pub(crate) fn choose<T: Copy>(
        setting: &'static str,
        name: &str,
        choices: &[T],
        name_of: fn(T) -> &'static str,
    ) -> Result<T, Self> {
        let mut choices = choices.iter().copied();
        let all = choices.clone();
        choices
            .find(|&choice| name_of(choice) == name)
            .ok_or_else(|| Self::UnknownName {
                setting,
                name: name.to_owned(),
                choices: all.map(name_of).collect(),
            })
    }
}

/// The arithmetic of an evaluation. Results are rounded to `f64` at the end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Precision {
    /// Estimate the correct digits, and raise the precision until they reach the target.
    #[default]
    Auto,
    /// `f64`, with no estimate.
    Double,
    /// About 32 digits, with no estimate.
    DoubleDouble,
    /// About 64 digits, with no estimate.
    QuadDouble,
}

impl Precision {
    /// The name on the command line: `auto`, `f64`, `dd` or `qd`.
    pub fn name(self) -> &'static str {
        ["auto", "f64", "dd", "qd"][self as usize]
    }
}

impl fmt::Display for Precision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Precision {
    type Err = SettingError;

    fn from_str(name: &str) -> Result<Self, SettingError> {
        let all = [
            Self::Auto,
            Self::Double,
            Self::DoubleDouble,
            Self::QuadDouble,
        ];
        SettingError::choose("precision", name, &all, Self::name)
    }
}

/// A renormalisation scale μ.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Scale {
    gev: f64,
    log_squared: f64,
}

impl Scale {
    /// 1 GeV, the scale of the paper's tables.
    pub const GEV: Self = Self {
        gev: 1.0,
        log_squared: 0.0,
    };

    /// The scale of so many GeV, between 10⁻¹² and 10¹².
    pub fn new(gev: f64) -> Result<Self, SettingError> {
        SettingError::check("the scale mu, in GeV,", gev, SCALES).map(Self::of_positive)
    }

    pub(crate) fn of_positive(gev: f64) -> Self {
        Self {
            gev,
            log_squared: 2.0 * gev.ln(),
        }
    }

    /// The scale in GeV.
    pub fn gev(self) -> f64 {
        self.gev
    }

    /// log(μ²/μ₀²), where μ₀ is `start`.
    pub(crate) fn log_from(self, start: Self) -> f64 {
        self.log_squared - start.log_squared
    }
}

impl Default for Scale {
    fn default() -> Self {
        Self::GEV
    }
}
