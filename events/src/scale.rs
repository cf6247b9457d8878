//! The renormalisation scale, which may differ from event to event.

use std::fmt;
use std::str::FromStr;

use waj_process::Point;
use waj_process::setting::{self, SCALES};

use crate::input::Entry;

const NO_EVENTS: &str = "`event` takes its value from a Les Houches file, and the input has points";

/// The rows of a point, from 1.
const PHOTON: usize = 1;
const BEAMS: [usize; 2] = [2, 4];
const JET: usize = 3;
const LEPTONS: [usize; 2] = [5, 6];

/// A scale that each event or point has.
#[derive(Clone, Copy, PartialEq)]
enum Dynamic {
    Event,
    Ht,
    HtPrime,
    SqrtS,
    MassOfWPhoton,
    PtOfPhoton,
    PtOfJet,
}

impl Dynamic {
    const NAMES: [(&str, Self); 7] = [
        ("event", Self::Event),
        ("ht", Self::Ht),
        ("ht_prime", Self::HtPrime),
        ("sqrt_s", Self::SqrtS),
        ("m_wgamma", Self::MassOfWPhoton),
        ("pt_photon", Self::PtOfPhoton),
        ("pt_jet", Self::PtOfJet),
    ];

    fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    fn gev(self, Entry { point, event, .. }: &Entry) -> Result<f64, &'static str> {
        let pt = |leg| transverse_mass(point, &[leg]);
        Ok(match self {
            Self::Event => event.ok_or(NO_EVENTS)?.scale,
            Self::Ht => pt(PHOTON) + pt(JET) + pt(LEPTONS[0]) + pt(LEPTONS[1]),
            Self::HtPrime => pt(PHOTON) + pt(JET) + transverse_mass(point, &LEPTONS),
            Self::SqrtS => point.invariant(&BEAMS).sqrt(),
            Self::MassOfWPhoton => point.invariant(&[PHOTON, LEPTONS[0], LEPTONS[1]]).sqrt(),
            Self::PtOfPhoton => pt(PHOTON),
            Self::PtOfJet => pt(JET),
        })
    }
}

/// √(m² + p_T²) of some legs together. It is taken from their invariants with the beams, so any frame will do.
fn transverse_mass(point: &Point, legs: &[usize]) -> f64 {
    let with = |beam| -> f64 { legs.iter().map(|&leg| point.invariant(&[beam, leg])).sum() };
    (with(BEAMS[0]) * with(BEAMS[1]) / point.invariant(&BEAMS)).sqrt()
}

/// A value of `--mu`: a number of GeV, or a multiple of a scale of each point, such as `ht/2`.
#[derive(Clone, Copy)]
pub struct Mu(Kind);

#[derive(Clone, Copy)]
enum Kind {
    Given(f64),
    Multiple { of: Dynamic, times: f64, over: f64 },
}

fn checked(gev: f64) -> Result<f64, String> {
    setting::check("the scale mu, in GeV,", gev, SCALES).map_err(|error| error.to_string())
}

impl Mu {
    /// Its value at a point or an event.
    pub fn gev(self, entry: &Entry) -> Result<f64, String> {
        match self.0 {
            Kind::Given(gev) => Ok(gev),
            Kind::Multiple { of, times, over } => checked(of.gev(entry)? * times / over)
                .map_err(|error| format!("{}: {error}", self.in_words())),
        }
    }

    /// Its value, if that is the same everywhere.
    pub fn fixed(self) -> Option<f64> {
        match self.0 {
            Kind::Given(gev) => Some(gev),
            Kind::Multiple { .. } => None,
        }
    }

    /// Why points cannot have it, if they cannot.
    pub fn check_for_points(self) -> Result<(), String> {
        match self.0 {
            Kind::Multiple {
                of: Dynamic::Event, ..
            } => Err(NO_EVENTS.into()),
            _ => Ok(()),
        }
    }

    /// As the description of a weight has it.
    pub fn in_words(self) -> String {
        match self.0 {
            Kind::Given(_) => format!("{self} GeV"),
            Kind::Multiple { .. } => self.to_string().replace("event", "SCALUP"),
        }
    }
}

/// As the command line spells it.
impl fmt::Display for Mu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Kind::Given(gev) => write!(f, "{gev}"),
            Kind::Multiple { of, times, over } => {
                let times = (times != 1.0).then(|| format!("{times}*"));
                let over = (over != 1.0).then(|| format!("/{over}"));
                write!(
                    f,
                    "{}{}{}",
                    times.unwrap_or_default(),
                    of.name(),
                    over.unwrap_or_default()
                )
            }
        }
    }
}

impl FromStr for Mu {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if let Ok(gev) = text.parse() {
            return checked(gev).map(Kind::Given).map(Self);
        }
        let refuse = || {
            let names = Dynamic::NAMES.map(|(name, _)| name).join(", ");
            format!(
                "expected a number of GeV, or one of {names}, or a multiple such as 2*event or ht/2"
            )
        };
        let named = |word: &str| {
            let is_meant = |(name, _): &(&str, Dynamic)| word.trim().eq_ignore_ascii_case(name);
            Dynamic::NAMES.into_iter().find(is_meant).map(|(_, of)| of)
        };
        let factor = |word: &str| match word.trim().parse() {
            Ok(factor @ 1e-6..=1e6) => Ok(factor),
            Ok(_) => Err("a factor must be between 1e-6 and 1e6".to_owned()),
            Err(_) => Err(refuse()),
        };
        let (product, over) = text.split_once('/').unwrap_or((text, "1"));
        let (left, right) = product.split_once('*').unwrap_or(("1", product));
        let (of, times) = match (named(left), named(right)) {
            (Some(of), None) => (of, right),
            (None, Some(of)) => (of, left),
            _ => return Err(refuse()),
        };
        let (times, over) = (factor(times)?, factor(over)?);
        Ok(Self(Kind::Multiple { of, times, over }))
    }
}
