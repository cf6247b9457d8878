//! What a set of amplitude files can hold.

use std::fmt;

use waj_process::Quantity;
use waj_process::term::Definition;

use crate::amplitude::{AmplitudeError, Process, Sampler, flavour_ratio};
use crate::diagrams::Source;
use crate::full::{self, Flavours, Structure};
use crate::functions::Polynomial;

/// A term of the amplitude.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// One with planar diagrams alone.
    Planar(Quantity),
    /// One of [`Structure::NEW`], with its key.
    NonPlanar(Structure, &'static str),
}

impl Subject {
    /// All, the planar ones first.
    pub fn all() -> impl Iterator<Item = Self> {
        let others = Structure::NEW.map(|(structure, key)| Self::NonPlanar(structure, key));
        Quantity::all().map(Self::Planar).chain(others)
    }

    /// How the header of a file names it.
    pub fn title(self) -> String {
        let (loops, is_bare, factor) = match self {
            Self::Planar(own) => {
                let factor = Definition::of(own.term()).factor;
                (own.term().loops(), own.is_bare(), factor.into())
            }
            Self::NonPlanar(Structure::PHOTON_ON_LOOP, _) => {
                (2, false, "(Nc - 4/Nc) Sum[Qq]".into())
            }
            Self::NonPlanar(own, _) => (own.loops, false, format!("Nc^{}", own.colours)),
        };
        match (loops, is_bare) {
            (0, _) => "Tree level".into(),
            (_, true) => format!("Bare one-loop {factor} term through eps^2"),
            (1, _) => format!("One-loop finite remainder, {factor} term"),
            _ => format!("Two-loop finite remainder, {factor} term"),
        }
    }

    /// Its ratio to the tree, if it has no diagrams.
    pub fn ratio(self) -> Option<Polynomial> {
        match self {
            Self::Planar(own) if own.is_ratio() => Some(flavour_ratio(own.term())),
            _ => None,
        }
    }

    /// The photon on a loop has no four-point amplitude.
    pub fn occurs_in(self, process: Process) -> bool {
        process == Process::FivePoint
            || !matches!(self, Self::NonPlanar(Structure::PHOTON_ON_LOOP, _))
    }

    /// Builds its diagrams and learns their reductions.
    pub fn sampler(self, process: Process) -> Result<Sampler, AmplitudeError> {
        match self {
            Self::Planar(own) => Sampler::new(process, own),
            Self::NonPlanar(own, _) => {
                let source = match (process, own.flavours) {
                    (Process::FourPoint, _) => Source::None,
                    (_, Flavours::Charges) => Source::Loop,
                    _ => Source::Quark,
                };
                full::sampler(source, own)
            }
        }
    }
}

/// The name of its files, without `.m`.
impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Planar(own) => own.fmt(f),
            Self::NonPlanar(own, key) => write!(f, "{}.{key}", own.loops),
        }
    }
}
