//! The terms of the amplitude at full colour.

use waj_process::Term;

use crate::amplitude::{Operator, identity, operator};

/// What a closed quark loop contributes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flavours {
    /// A power of n_f.
    Power(i32),
    /// The sum of the quarks' charges, since the photon is on the loop.
    Charges,
}

/// A loop order, a power of N_c, and the dependence on the flavours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Structure {
    /// From 0 to 2.
    pub loops: u8,
    /// The power of N_c.
    pub colours: i32,
    /// The dependence on the flavours.
    pub flavours: Flavours,
}

impl Structure {
    /// The tree.
    pub const TREE: Self = Self::new(0, 0, 0);

    /// The photon on a closed quark loop. Its whole factor is (N_c − 4/N_c) Σ Q_q.
    pub const PHOTON_ON_LOOP: Self = Self {
        loops: 2,
        colours: 1,
        flavours: Flavours::Charges,
    };

    /// The terms that `waj` does not have, each with its key.
    pub const NEW: [(Self, &'static str); 3] = [
        (Self::new(2, 0, 0), "nc0"),
        (Self::new(2, -2, 0), "inv_nc2"),
        (Self::PHOTON_ON_LOOP, "q"),
    ];

    /// That with powers of N_c and n_f.
    pub const fn new(loops: u8, colours: i32, flavours: i32) -> Self {
        Self {
            loops,
            colours,
            flavours: Flavours::Power(flavours),
        }
    }

    /// That of a term of `waj`.
    pub fn of(term: Term) -> Self {
        Self::new(term.loops(), term.powers().0, term.powers().1)
    }

    /// The terms with fewer loops that have diagrams.
    pub(super) fn lower(self) -> impl Iterator<Item = Self> {
        let all = [Self::TREE, Self::new(1, 1, 0), Self::new(1, -1, 0)];
        all.into_iter()
            .filter(move |lower| lower.loops < self.loops)
    }

    /// What multiplies a bare term in the finite remainder of this one.
    pub(super) fn operator(self, bare: Self) -> Operator {
        match (self.powers(), bare.powers()) {
            _ if self == bare => identity(),
            (Some([nf, x]), Some([0, lower_x])) if bare.loops < self.loops => {
                operator(self.loops, bare.loops, [nf, x - lower_x])
            }
            _ => Vec::new(),
        }
    }

    /// The powers of n_f and of 1/N_c², beside those that the leading colour has. `None` with the photon on a loop.
    fn powers(self) -> Option<[i32; 2]> {
        match self.flavours {
            Flavours::Power(nf) => Some([nf, (i32::from(self.loops) - self.colours - nf) / 2]),
            Flavours::Charges => None,
        }
    }
}
