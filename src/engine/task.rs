//! The unit of work.

use std::f64::consts::{FRAC_PI_4, LN_2};

use waj_process::Parton;

use crate::{Point, Scale};

/// What makes a run of a task differ from the first, in its errors and in nothing else.
///
/// A repeat moves functions by about their error, in one of two directions, which it names.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Repeat {
    /// The first run.
    None,
    /// With other roundings and other functions.
    Whole(usize),
    /// Shows the errors of the integrated functions alone.
    Integrated(usize),
    /// Shows those of all the functions.
    Functions(usize),
}

impl Repeat {
    pub(super) const DIRECTIONS: usize = 2;

    /// The scale μ in the working unit. Another unit changes every rounding.
    pub(super) fn mu(self) -> f64 {
        match self {
            Self::Whole(direction) => [LN_2, FRAC_PI_4][direction],
            _ => 1.0,
        }
    }

    /// That of the integrated functions.
    pub(super) fn direction(self) -> Option<usize> {
        match self {
            Self::Integrated(direction) => Some(direction),
            _ => self.direction_of_closed_forms(),
        }
    }

    pub(super) fn direction_of_closed_forms(self) -> Option<usize> {
        match self {
            Self::Whole(direction) | Self::Functions(direction) => Some(direction),
            Self::None | Self::Integrated(_) => None,
        }
    }

    /// How many times as far the functions are moved. Their errors act linearly, so they can be lifted far above the roundings.
    pub fn magnification(self) -> f64 {
        match self {
            Self::None | Self::Whole(_) => 1.0,
            Self::Integrated(_) | Self::Functions(_) => 1e4,
        }
    }
}

/// A point is near a limit if an invariant of two of the legs 1 to 4 is below this share of ŝ.
const NEAR_LIMIT: f64 = 1e-4;

/// A point, and the parton that is its gluon.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub point: &'a Point,
    pub gluon: Parton,
    /// The scale μ of the results: the power of two nearest to √ŝ in GeV.
    pub scale: Scale,
    /// The invariant of the other two partons, for each of legs 2, 3 and 4.
    pub opposite: [f64; 3],
    /// Whether each of the plan's sums is needed, as a bit for each.
    pub wanted: u8,
    pub repeat: Repeat,
    /// The error that is good enough in the integrated functions, or 0 for the best of their type.
    pub tolerance: f64,
    /// How far the outgoing momenta are moved, as a fraction of their energies.
    pub momentum_shift: f64,
}

impl<'a> Task<'a> {
    pub fn new(point: &'a Point, gluon: Parton) -> Self {
        let opposite = [[3, 4], [2, 4], [2, 3]].map(|legs| point.invariant(&legs));
        let scale = Scale::of_positive((0.5 * opposite[1].log2()).round().exp2());
        Self {
            point,
            gluon,
            scale,
            opposite,
            wanted: u8::MAX,
            repeat: Repeat::None,
            tolerance: 0.0,
            momentum_shift: 0.0,
        }
    }

    /// The gluon's invariants with the two ends of the quark line, and theirs with each other, in GeV².
    pub fn dipoles(&self) -> [f64; 3] {
        [0, 1, 2].map(|step| self.opposite[(self.gluon as usize + step) % 3])
    }

    /// Whether the photon or the jet is nearly soft or collinear.
    pub fn is_near_limit(&self) -> bool {
        let [photon, first, jet, second, ..] = self.point.momenta();
        let with_photon = [first, jet, second].map(|p| {
            2.0 * (photon[0] * p[0] - photon[1] * p[1] - photon[2] * p[2] - photon[3] * p[3])
        });
        let least = NEAR_LIMIT * self.opposite[1];
        with_photon
            .iter()
            .chain(&self.opposite)
            .any(|s| s.abs() < least)
    }

    /// Whether the two are one run of one point, which is known by its address.
    pub fn is_same(&self, other: &Self) -> bool {
        let settings = |task: &Self| {
            (
                task.gluon,
                task.wanted,
                task.repeat,
                task.tolerance,
                task.momentum_shift,
            )
        };
        std::ptr::eq(self.point, other.point) && settings(self) == settings(other)
    }
}
