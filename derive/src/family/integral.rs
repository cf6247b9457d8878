//! The integrals and sectors of a family, and the points at which they are reduced.

use std::fmt;

use waj_numerics::prime::{Fp, Prime};

use super::momentum::{Linear, VARIABLES};
use crate::algebra::Dual;

/// The number of lines of a two-loop family. A one-loop family has only the first five.
pub const PROPAGATORS: usize = 11;

/// Values of the invariants and of the dimensional regulator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Point {
    /// s₅₆, s₁₃₄, s₂₃, s₃₄, s₁₄, s₂₃₄.
    pub invariants: [Fp; 6],
    /// (4 − d)/2.
    pub eps: Fp,
}

impl Point {
    /// A point with no special relation among its values.
    pub fn random(prime: Prime, rng: &mut fastrand::Rng) -> Self {
        Self {
            invariants: std::array::from_fn(|_| prime.element(rng.u64(..))),
            eps: prime.element(rng.u64(..)),
        }
    }

    /// The quantities that a [`Linear`] is linear in.
    pub fn variables(&self) -> [Fp; VARIABLES] {
        let [s0, s1, s2, s3, s4, s5] = self.invariants;
        [self.eps.prime().one(), self.eps, s0, s1, s2, s3, s4, s5]
    }

    /// The invariants as functions of one of them.
    pub fn along(&self, direction: usize) -> [Dual<Fp>; 6] {
        std::array::from_fn(|k| Dual {
            value: self.invariants[k],
            slope: self.eps.prime().int((k == direction).into()),
        })
    }

    /// The value of a linear form here.
    pub fn value(&self, linear: Linear) -> Fp {
        linear.evaluate(&self.variables())
    }
}

/// The power of each line's propagator.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Integral(pub [i8; PROPAGATORS]);

/// A linear combination of integrals. It may repeat an integral, and hold scaleless ones.
pub type Combination = Vec<(Integral, Fp)>;

impl Integral {
    /// The set of propagators with a positive power.
    pub fn sector(self) -> Sector {
        Sector((0..PROPAGATORS).fold(0, |bits, i| bits | u16::from(self.0[i] > 0) << i))
    }

    /// The sum of the positive powers' excess over one.
    pub fn dots(self) -> u8 {
        self.0.iter().map(|&n| (n.max(1) - 1) as u8).sum()
    }

    /// The numerator's degree in the inverse propagators.
    pub fn rank(self) -> u8 {
        self.0.iter().map(|&n| n.min(0).unsigned_abs()).sum()
    }

    /// The same integral without its numerator.
    pub(crate) fn denominator(self) -> Self {
        Self(self.0.map(|n| n.max(0)))
    }

    /// The integral with the power of `propagator` changed by `step`.
    pub fn shifted(mut self, propagator: usize, step: i8) -> Self {
        self.0[propagator] += step;
        self
    }

    /// The least weight of any integral with so many propagators.
    pub(crate) fn least_weight(lines: u32) -> u64 {
        u64::from(lines) << 59
    }

    /// The order of elimination: an integral is written in terms of those of lower weight.
    ///
    /// The last power follows from the others, so it needs no bits of its own.
    pub(crate) fn weight(self) -> u64 {
        let sector = self.sector();
        let head = u64::from(sector.0) << 8 | u64::from(self.dots()) << 4 | u64::from(self.rank());
        let append = |weight: u64, n: &i8| weight << 4 | u64::from(n.unsigned_abs());
        Self::least_weight(sector.lines()) | self.0[..PROPAGATORS - 1].iter().fold(head, append)
    }
}

impl fmt::Debug for Integral {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "I{:?}", self.0)
    }
}

/// A set of propagators, a bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Sector(pub u16);

impl Sector {
    /// Every line of a two-loop family.
    pub const ALL: Self = Self((1 << PROPAGATORS) - 1);

    /// Whether it has every line of `other`.
    pub fn contains(self, other: Self) -> bool {
        other.0 & !self.0 == 0
    }

    /// The number of propagators.
    pub fn lines(self) -> u32 {
        self.0.count_ones()
    }

    /// Whether `propagator` is one of them.
    pub fn has(self, propagator: usize) -> bool {
        self.0 >> propagator & 1 == 1
    }

    /// The propagators, in ascending order.
    pub fn propagators(self) -> impl Iterator<Item = usize> + Clone {
        (0..PROPAGATORS).filter(move |&i| self.has(i))
    }

    /// The scalar integral with each propagator once.
    pub fn corner(self) -> Integral {
        Integral(std::array::from_fn(|i| i8::from(self.has(i))))
    }
}
