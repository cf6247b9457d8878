//! Physical points, and the six orientations of their partons.

use std::fmt;

use waj_numerics::{Field, QuadDouble, Real, Scalar};

const INVARIANT_NAMES: [&str; 6] = ["s56", "s134", "s23", "s34", "s14", "s234"];

/// The least that s56 and each |sᵢⱼ| may be, in units of the squared collision energy.
const SMALLEST_RATIO: f64 = 1e-40;
/// The most that the squared collision energy, or its inverse, may be.
const LARGEST_SCALE: f64 = 1e50;

/// An assignment of a point's three partons to the legs 2, 3 and 4 of the planar order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Orientation([usize; 3]);

impl Orientation {
    /// All six, in lexicographic order of [`legs`](Self::legs). The first is the identity.
    pub const ALL: [Self; 6] = [
        Self([2, 3, 4]),
        Self([2, 4, 3]),
        Self([3, 2, 4]),
        Self([3, 4, 2]),
        Self([4, 2, 3]),
        Self([4, 3, 2]),
    ];

    /// The legs of the point that take the places 2, 3 and 4.
    pub const fn legs(self) -> [usize; 3] {
        self.0
    }

    /// Whether the permutation is odd, and so changes the sign of tr₅.
    pub(crate) fn is_odd(self) -> bool {
        let [a, b, c] = self.0;
        (a > b) ^ (a > c) ^ (b > c)
    }
}

/// Why some invariants are not a [`Point`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum PointError {
    /// The invariant of this name is infinite or NaN.
    NotFinite(&'static str),
    /// The signs of s23, s24 and s34 are not those of any scattering: one positive and two negative.
    NoIncomingPair,
    /// The invariant of leg 1 with this leg is zero, or its sign does not fit s23, s24 and s34.
    WrongSign(usize),
    /// The massive leg does not have a positive squared mass.
    MassiveLeg,
    /// The Gram determinant tr₅² is positive, so no real momenta have these invariants.
    PositiveGram,
    /// An invariant is below 10⁻⁴⁰ of the squared collision energy, or that is beyond 10^±50.
    OutOfRange,
}

impl fmt::Display for PointError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let outside = "the point is outside the physical region";
        match self {
            Self::NotFinite(name) => write!(f, "the invariant {name} is not finite"),
            Self::NoIncomingPair => write!(
                f,
                "{outside}: one of s23, s24 and s34 must be positive, and two negative"
            ),
            Self::WrongSign(leg) => write!(
                f,
                "{outside}: s1{leg} must have the sign of the invariant of the other two massless legs"
            ),
            Self::MassiveLeg => write!(f, "{outside}: the massive leg must have s56 > 0"),
            Self::PositiveGram => write!(f, "{outside}: the Gram determinant is positive"),
            Self::OutOfRange => write!(
                f,
                "the point is out of range: the squared collision energy must be within a factor of \
                 {LARGEST_SCALE:e} of one, and each invariant at least {SMALLEST_RATIO:e} of it"
            ),
        }
    }
}

impl std::error::Error for PointError {}

/// A point of the scattering of any two of the four massless legs into the other two and a massive
/// leg. The invariants tell which two are incoming.
#[derive(Clone, Debug)]
pub struct Point {
    /// sᵢⱼ, at `[i - 1][j - 1]`.
    pairs: [[QuadDouble; 4]; 4],
    s56: QuadDouble,
    /// The invariant of the three massless legs other than i, at `[i - 1]`.
    triples: [QuadDouble; 4],
    /// The two incoming massless legs, and the two outgoing ones. Leg 1 is the first of its pair.
    pub(crate) roles: [usize; 4],
    /// |tr₅|².
    pub(crate) tr5_norm: QuadDouble,
    tr5_is_negative: bool,
    /// The least of s56 and each |sᵢⱼ|, over the squared collision energy.
    pub(crate) smallest_ratio: f64,
}

impl Point {
    /// The point with the invariants `[s56, s134, s23, s34, s14, s234]`, in units of μ², at which
    /// tr₅ = +i |tr₅|.
    ///
    /// The invariants are taken as exact. Other orientations depend on their differences, so give
    /// them in double-double if you can, even to evaluate in f64. A Gram determinant that is
    /// positive only by the rounding of `S` counts as zero.
    pub fn new<S: Scalar>(invariants: [S; 6]) -> Result<Self, PointError> {
        if let Some(i) = invariants.iter().position(|s| !s.is_finite()) {
            return Err(PointError::NotFinite(INVARIANT_NAMES[i]));
        }
        Self::checked(
            invariants.map(|s| QuadDouble::from_limbs(s.to_limbs())),
            S::EPSILON,
        )
    }

    fn checked(invariants: [QuadDouble; 6], epsilon: f64) -> Result<Self, PointError> {
        let [s56, s134, s23, s34, s14, s234] = invariants;
        let (s12, s13, s24) = (s56 - s134 - s234 + s34, s134 - s34 - s14, s234 - s23 - s34);
        let zero = QuadDouble::ZERO;
        let pairs = [
            [zero, s12, s13, s14],
            [s12, zero, s23, s24],
            [s13, s23, zero, s34],
            [s14, s24, s34, zero],
        ];
        let s = |i: usize, j: usize| pairs[i - 1][j - 1];
        let rough = |i, j| s(i, j).to_f64();

        // The signs split the legs into the pairs (a, b) and (1, j), of which one is incoming.
        let fits =
            |&[a, b, j]: &[usize; 3]| rough(a, b) > 0.0 && rough(a, j) < 0.0 && rough(b, j) < 0.0;
        let [a, b, j] = [[3, 4, 2], [2, 4, 3], [2, 3, 4]]
            .into_iter()
            .find(fits)
            .ok_or(PointError::NoIncomingPair)?;
        if let Some((leg, _)) = [(a, -1.0), (b, -1.0), (j, 1.0)]
            .into_iter()
            .find(|&(leg, sign)| sign * rough(1, leg) <= 0.0)
        {
            return Err(PointError::WrongSign(leg));
        }
        if s56 <= zero {
            return Err(PointError::MassiveLeg);
        }
        // The massive leg is outgoing, so this has the sign of the energy that a and b bring in.
        let energy = s(a, b) + s(a, b) + s(a, 1) + s(b, 1) + s(a, j) + s(b, j);
        let roles = if energy > zero {
            [a, b, 1, j]
        } else {
            [1, j, a, b]
        };
        let scale = rough(roles[0], roles[1]);
        let sizes = [s56, s12, s13, s14, s23, s24, s34].map(|s| s.to_f64().abs());
        let smallest_ratio = sizes.into_iter().fold(scale, f64::min) / scale;
        if smallest_ratio < SMALLEST_RATIO
            || !(1.0 / LARGEST_SCALE..=LARGEST_SCALE).contains(&scale)
        {
            return Err(PointError::OutOfRange);
        }

        // tr₅² is the Källén function of these three products.
        let (x, y, z) = (s(a, b) * s(1, j), s(a, 1) * s(b, j), s(a, j) * s(b, 1));
        let tr5_norm = QuadDouble::from(4.0) * y * z - (x - y - z).square();
        let rounding = 16.0 * epsilon * scale * scale * (x + y + z).to_f64();
        if !(-rounding..f64::INFINITY).contains(&tr5_norm.to_f64()) {
            return Err(PointError::PositiveGram);
        }
        Ok(Self {
            pairs,
            s56,
            triples: [s234, s134, s12 + s14 + s24, s12 + s13 + s23],
            roles,
            tr5_norm: tr5_norm.max(zero),
            tr5_is_negative: false,
            smallest_ratio,
        })
    }

    /// The mirror image: the same invariants, and the other sign of tr₅.
    #[must_use]
    pub fn parity_image(&self) -> Self {
        Self {
            tr5_is_negative: !self.tr5_is_negative,
            ..self.clone()
        }
    }

    /// The invariants `[s56, s134, s23, s34, s14, s234]` of an orientation.
    pub fn invariants<S: Scalar>(&self, orientation: Orientation) -> [S; 6] {
        let [a, b, c] = orientation.0;
        let (s134, s234) = (self.triples[a - 1], self.triples[0]);
        let (s23, s34, s14) = (self.pair(a, b), self.pair(b, c), self.pair(1, c));
        [self.s56, s134, s23, s34, s14, s234].map(|s| S::from_limbs(s.to_limbs()))
    }

    pub(crate) fn pair(&self, i: usize, j: usize) -> QuadDouble {
        self.pairs[i - 1][j - 1]
    }

    /// The squared collision energy.
    pub(crate) fn scale(&self) -> QuadDouble {
        self.pair(self.roles[0], self.roles[1])
    }

    /// Whether tr₅ = −i |tr₅| in an orientation.
    pub(crate) fn tr5_is_negative(&self, orientation: Orientation) -> bool {
        self.tr5_is_negative ^ orientation.is_odd()
    }

    pub(crate) fn leg_1_is_incoming(&self) -> bool {
        self.roles[0] == 1
    }

    /// 0, 1 or 2, where leg 1 is outgoing with the orientation's leg 2, 3 or 4, and 3, 4 or 5, where
    /// it is incoming with that leg.
    pub(crate) fn region(&self, orientation: Orientation) -> usize {
        let (first, partner) = if self.leg_1_is_incoming() {
            (3, self.roles[1])
        } else {
            (0, self.roles[3])
        };
        let legs = orientation.0.iter();
        first + legs.take_while(|&&leg| leg != partner).count()
    }
}
