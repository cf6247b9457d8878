//! The planar family: its integrals, sectors and kinematics.

use std::fmt;

use waj_numerics::prime::{Fp, Prime};

/// The number of dual points outside the loops.
pub const REGIONS: usize = 5;
/// The number of inverse propagators of the two-loop family.
pub const PROPAGATORS: usize = 2 * REGIONS + 1;
/// The index of (l_a − l_b)².
pub const RUNG: usize = 2 * REGIONS;

/// The loop order of a family. The one-loop family has only the first five propagators.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Loops {
    /// One loop.
    One,
    /// Two loops.
    Two,
}

impl Loops {
    /// One or two.
    pub fn count(self) -> usize {
        match self {
            Self::One => 1,
            Self::Two => 2,
        }
    }

    /// The number of inverse propagators.
    pub fn propagators(self) -> usize {
        match self {
            Self::One => REGIONS,
            Self::Two => PROPAGATORS,
        }
    }
}

/// The place of (xᵢ − xⱼ)² among the six invariants, or `None` where it vanishes.
pub(crate) fn invariant_between(i: usize, j: usize) -> Option<usize> {
    [(0, 1), (0, 2), (1, 3), (2, 4), (0, 3), (1, 4)]
        .iter()
        .position(|&pair| pair == (i.min(j), i.max(j)))
}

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

    /// (xᵢ − xⱼ)².
    pub fn distance(&self, i: usize, j: usize) -> Fp {
        invariant_between(i, j).map_or(self.eps.prime().zero(), |k| self.invariants[k])
    }
}

/// The powers of 1/(l_a + xᵢ)² for i = 0…4, of 1/(l_b + xᵢ)², and of 1/(l_a − l_b)².
///
/// The dual points are x₀ = 0, x₁ = p_W, x₂ = x₁ + p₂, x₃ = x₂ + p₃ and x₄ = x₃ + p₄.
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
    pub(super) fn denominator(self) -> Self {
        Self(self.0.map(|n| n.max(0)))
    }

    /// The integral with the power of `propagator` changed by `step`.
    pub fn shifted(mut self, propagator: usize, step: i8) -> Self {
        self.0[propagator] += step;
        self
    }

    /// The labelling of the two loops that comes first in the order of elimination.
    pub fn canonical(self, loops: Loops) -> Self {
        if loops == Loops::One {
            return self;
        }
        let mut swapped = self;
        swapped.0[..RUNG].rotate_left(REGIONS);
        std::cmp::min_by_key(self, swapped, |integral| (integral.sector(), integral.0))
    }

    /// The least weight of any integral with so many propagators.
    pub(super) fn least_weight(lines: u32) -> u64 {
        u64::from(lines) << 59
    }

    /// The order of elimination: an integral is written in terms of those of lower weight.
    ///
    /// The last power follows from the others, so it needs no bits of its own.
    pub(super) fn weight(self) -> u64 {
        let sector = self.sector();
        let head = u64::from(sector.0) << 8 | u64::from(self.dots()) << 4 | u64::from(self.rank());
        let append = |weight: u64, n: &i8| weight << 4 | u64::from(n.unsigned_abs());
        Self::least_weight(sector.lines()) | self.0[..RUNG].iter().fold(head, append)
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
