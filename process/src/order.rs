//! The cyclic orders of the legs round a planar diagram.

use std::fmt;

use crate::Colour;

/// The massless legs in the order in which they follow the W boson: photon 1, antiquark 2, gluon 3 and quark 4.
///
/// The special functions are defined for [`LEADING`](Self::LEADING). In another order they are those of the legs
/// that take the same places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CyclicOrder(pub [usize; 4]);

impl CyclicOrder {
    /// That of the leading colour: the gluon lies between the quarks.
    pub const LEADING: Self = Self([2, 3, 4, 1]);

    /// That, and those in which the gluon leaves the quark line on the outside, as the photon does.
    pub const ALL: [Self; 4] = [
        Self::LEADING,
        Self([2, 4, 3, 1]),
        Self([3, 2, 4, 1]),
        Self([2, 4, 1, 3]),
    ];

    /// Those whose functions the planar terms of a colour need.
    pub fn of(colour: Colour) -> &'static [Self] {
        match colour {
            Colour::Leading => &[Self::LEADING],
            Colour::Best | Colour::Full => &Self::ALL,
        }
    }

    /// The place of a leg, counted from zero.
    pub fn place(self, leg: usize) -> usize {
        self.0.iter().take_while(|&&other| other != leg).count()
    }

    /// Whether the quarks are neighbours, so that the gluon acts as a second photon.
    pub fn is_abelian(self) -> bool {
        self.place(4) == self.place(2) + 1
    }
}

/// The four digits.
impl fmt::Display for CyclicOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|leg| write!(f, "{leg}"))
    }
}
