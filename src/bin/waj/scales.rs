//! The values of `--alpha-s`, which may differ from event to event.

use std::fmt;
use std::str::FromStr;

use serde_json::Value;
use waj::{Couplings, Scale};
use waj_events::{Entry, Event, Mu};

const NO_EVENTS: &str = "`event` takes its value from a Les Houches file, and the input has points";
const NOTHING_TO_RUN: &str =
    "`run` starts from an event's own alpha_s and scale, and the input has points";

/// The value of a `--mu` at a point or an event.
pub fn scale(mu: Mu, entry: &Entry) -> Result<Scale, String> {
    Scale::new(mu.gev(entry)?).map_err(|error| error.to_string())
}

/// A value of `--alpha-s`.
#[derive(Clone, Copy, PartialEq)]
pub enum AlphaS {
    Given(f64),
    /// AQCDUP.
    Event,
    /// AQCDUP, run from SCALUP to μ.
    Run,
}

/// The couplings of an event at one scale.
pub struct Coupled {
    pub couplings: Couplings,
    /// What takes the generator's Born to their α_s.
    pub born_factor: f64,
    /// Whether their α_s is known to belong to another scale.
    pub is_at_other_scale: bool,
}

impl AlphaS {
    /// Scales that agree so well have one α_s, to four digits.
    const SAME_SCALE: f64 = 1e-3;

    /// `couplings` gives all of them from α_s.
    pub fn at(
        self,
        mu: Scale,
        event: Option<&Event>,
        couplings: impl Fn(f64) -> Result<Couplings, String>,
    ) -> Result<Coupled, String> {
        // Generators write 0 or -1 where they have no value.
        let own = || match *event.ok_or(NO_EVENTS)? {
            Event { alpha_s, scale, .. } if alpha_s > 0.0 => Ok((couplings(alpha_s)?, scale)),
            Event { alpha_s, .. } => {
                Err(format!("AQCDUP is {alpha_s}, which is no value of alpha_s"))
            }
        };
        let (couplings, born_factor, is_at_other_scale) = match self {
            Self::Given(alpha_s) => (couplings(alpha_s)?, 1.0, false),
            Self::Event => {
                let (own, scale) = own()?;
                (
                    own,
                    1.0,
                    scale > 0.0 && (scale / mu.gev() - 1.0).abs() > Self::SAME_SCALE,
                )
            }
            Self::Run => {
                let (own, scale) = own()?;
                let start = Scale::new(scale).map_err(|error| format!("SCALUP: {error}"))?;
                let run = own
                    .run(start, mu)
                    .map_err(|error| format!("mu is {} GeV, and {error}", mu.gev()))?;
                (run, run.alpha_s() / own.alpha_s(), false)
            }
        };
        Ok(Coupled {
            couplings,
            born_factor,
            is_at_other_scale,
        })
    }

    /// Why points cannot have it, if they cannot.
    pub fn check_for_points(self) -> Result<(), String> {
        match self {
            Self::Given(_) => Ok(()),
            Self::Event => Err(NO_EVENTS.into()),
            Self::Run => Err(NOTHING_TO_RUN.into()),
        }
    }

    pub fn json(self) -> Value {
        match self {
            Self::Given(alpha_s) => alpha_s.into(),
            _ => self.to_string().into(),
        }
    }

    pub fn describe(self) -> String {
        match self {
            Self::Given(alpha_s) => format!("alpha_s = {alpha_s}"),
            Self::Event => "alpha_s = AQCDUP".to_owned(),
            Self::Run => "alpha_s run from AQCDUP, in the Born too".to_owned(),
        }
    }
}

/// As the command line spells it.
impl fmt::Display for AlphaS {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Given(alpha_s) => write!(f, "{alpha_s}"),
            Self::Event => f.write_str("event"),
            Self::Run => f.write_str("run"),
        }
    }
}

impl FromStr for AlphaS {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let alpha_s = match text {
            "event" => return Ok(Self::Event),
            "run" => return Ok(Self::Run),
            _ => text
                .parse()
                .map_err(|_| "expected a number, or `event`, or `run`")?,
        };
        Couplings::new(alpha_s).map_err(|error| error.to_string())?;
        if alpha_s > 0.0 {
            Ok(Self::Given(alpha_s))
        } else {
            Err("it must be positive".into())
        }
    }
}
