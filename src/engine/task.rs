//! The unit of work.

use std::f64::consts::{FRAC_PI_4, LN_2};

use waj_process::Parton;

use crate::{Point, Scale};

/// What makes a run of a task differ from the first, in its errors and in nothing else.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Repeat {
    /// The scale μ in the working unit. Another unit changes every rounding.
    pub(super) mu: f64,
    /// The number of the direction in which the integrated functions are moved by about their error, if they are.
    pub(super) direction: Option<usize>,
    /// Whether the closed forms are moved too.
    pub(super) moves_closed_forms: bool,
    /// How many times as far they are all moved.
    pub magnification: f64,
}

impl Repeat {
    /// The first run.
    pub const NONE: Self = Self {
        mu: 1.0,
        direction: None,
        moves_closed_forms: false,
        magnification: 1.0,
    };
    /// Two with other roundings and other functions.
    pub const WHOLE: [Self; 2] = [Self::whole(0, LN_2), Self::whole(1, FRAC_PI_4)];
    /// Two that show the errors of the integrated functions alone.
    pub const INTEGRATED: [Self; 2] = [Self::magnified(0, false), Self::magnified(1, false)];
    /// Two that show those of all the functions.
    pub const FUNCTIONS: [Self; 2] = [Self::magnified(0, true), Self::magnified(1, true)];

    const fn whole(direction: usize, mu: f64) -> Self {
        Self {
            mu,
            direction: Some(direction),
            moves_closed_forms: true,
            magnification: 1.0,
        }
    }

    /// The errors of functions act linearly, so they can be lifted far above the roundings.
    const fn magnified(direction: usize, moves_closed_forms: bool) -> Self {
        Self {
            mu: 1.0,
            direction: Some(direction),
            moves_closed_forms,
            magnification: 1e4,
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
            repeat: Repeat::NONE,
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
