//! The table of terms. To add a term, add a row at its end, and derive the term's files.

use std::f64::consts::PI;
use std::fmt;
use std::str::FromStr;

use crate::CyclicOrder;
use crate::setting::{self, SettingError};

/// ζ(3).
pub const ZETA3: f64 = 1.202_056_903_159_594_2;

const PI2: f64 = PI * PI;

/// Makes the enum [`Term`] and the table of its definitions from one list.
macro_rules! terms {
    ($($(#[$doc:meta])* $term:ident { $($field:ident: $value:expr),* $(,)? })*) => {
        /// A term of the amplitude: a loop order, and the power of N_c and n_f that multiplies it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Term { $($(#[$doc])* $term),* }

        /// Every term of any colour. It begins with [`Term::ALL`], and `term as usize` is a place in it.
        pub const TERMS: &[Term] = &[$(Term::$term),*];

        const DEFINITIONS: &[Definition] = {
            use Term::*;
            &[$(Definition { $($field: $value),* }),*]
        };
    };
}

const LEADING: &[CyclicOrder] = &[CyclicOrder::LEADING];
const ABELIAN: &[CyclicOrder] = CyclicOrder::ALL.split_at(1).1;
/// These stand for all orders of the legs.
const NON_PLANAR: &[CyclicOrder] = &CyclicOrder::ALL;

// The scale dependence is that of Section 4.3 of arXiv:2201.04075, from any starting scale, and with the exact C_F.
terms! {
    /// Tree level.
    Tree {
        name: "tree", loops: 0, powers: (0, 0), factor: "1", orders: LEADING, has_bare: false,
        running: &[],
    }
    /// The coefficient of N_c at one loop.
    OneLoopNc {
        name: "1.nc", loops: 1, powers: (1, 0), factor: "Nc", orders: LEADING, has_bare: true,
        running: &[(Tree, |_| 11.0 / 6.0)],
    }
    /// The coefficient of n_f at one loop.
    OneLoopNf {
        name: "1.nf", loops: 1, powers: (0, 1), factor: "nf", orders: &[], has_bare: false,
        running: &[(Tree, |_| -1.0 / 3.0)],
    }
    /// The coefficient of N_c² at two loops.
    TwoLoopNc2 {
        name: "2.nc2", loops: 2, powers: (2, 0), factor: "Nc^2", orders: LEADING, has_bare: false,
        running: &[
            (Tree, |log| 1813.0 / 216.0 - 11.0 / 36.0 * PI2 + 8.0 * ZETA3 + 121.0 / 24.0 * log),
            (OneLoopNc, |_| 5.5),
        ],
    }
    /// The coefficient of N_c n_f at two loops.
    TwoLoopNcNf {
        name: "2.nc_nf", loops: 2, powers: (1, 1), factor: "Nc nf", orders: LEADING, has_bare: false,
        running: &[
            (Tree, |log| PI2 / 18.0 - 77.0 / 18.0 - 11.0 / 6.0 * log),
            (OneLoopNc, |_| -1.0),
            (OneLoopNf, |_| 5.5),
        ],
    }
    /// The coefficient of n_f² at two loops.
    TwoLoopNf2 {
        name: "2.nf2", loops: 2, powers: (0, 2), factor: "nf^2", orders: &[], has_bare: false,
        running: &[(Tree, |log| 10.0 / 27.0 + log / 6.0), (OneLoopNf, |_| -1.0)],
    }
    /// The coefficient of 1/N_c at one loop. It needs [`Colour::Best`].
    OneLoopInvNc {
        name: "1.inv_nc", loops: 1, powers: (-1, 0), factor: "1/Nc", orders: ABELIAN, has_bare: true,
        running: &[],
    }
    /// The coefficient of n_f/N_c at two loops. It needs [`Colour::Best`].
    TwoLoopNfInvNc {
        name: "2.nf_inv_nc", loops: 2, powers: (-1, 1), factor: "nf/Nc", orders: ABELIAN, has_bare: false,
        running: &[(Tree, |_| 25.0 / 54.0 - PI2 / 12.0), (OneLoopInvNc, |_| -1.0)],
    }
    /// The coefficient of N_c⁰ at two loops. It needs [`Colour::Full`].
    TwoLoopNc0 {
        name: "2.nc0", loops: 2, powers: (0, 0), factor: "Nc^0", orders: NON_PLANAR, has_bare: false,
        running: &[(Tree, |_| -41.0 / 27.0 - PI2 / 24.0 - ZETA3), (OneLoopInvNc, |_| 5.5)],
    }
    /// The coefficient of 1/N_c² at two loops. It needs [`Colour::Full`].
    TwoLoopInvNc2 {
        name: "2.inv_nc2", loops: 2, powers: (-2, 0), factor: "Nc^-2", orders: NON_PLANAR, has_bare: false,
        running: &[(Tree, |_| PI2 / 2.0 - 3.0 / 8.0 - 6.0 * ZETA3)],
    }
    /// The photon on a closed quark loop: the coefficient of (N_c − 4/N_c) Σ Q_q at two loops. It needs [`Colour::Full`].
    TwoLoopQ {
        name: "2.q", loops: 2, powers: (1, 0), factor: "(Nc - 4/Nc) Sum[Qq]", orders: NON_PLANAR, has_bare: false,
        running: &[],
    }
}

/// One row of the table of terms.
pub struct Definition {
    name: &'static str,
    loops: u8,
    powers: (i32, i32),
    /// The powers of N_c and n_f, as the header of a file spells them.
    pub factor: &'static str,
    /// The cyclic orders of its diagrams. With none, it is a multiple of the tree, and a single file has that ratio.
    pub orders: &'static [CyclicOrder],
    /// Whether the bare amplitude has files too.
    pub has_bare: bool,
    /// With L = log(μ²/μ₀²), the term at μ is that at μ₀, plus L times these factors times other terms at μ₀.
    pub running: &'static [(Term, Factor)],
}

/// A function of log(μ²/μ₀²).
type Factor = fn(f64) -> f64;

impl Definition {
    /// That of a term.
    pub fn of(term: Term) -> &'static Self {
        &DEFINITIONS[term as usize]
    }
}

/// Which terms of the expansion in the number of colours are evaluated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Colour {
    /// Those of the paper, [`Term::ALL`].
    #[default]
    Leading,
    /// Every term with planar diagrams. One loop is then exact. Two loops lack the terms in N_c⁰ and 1/N_c², and the photon
    /// on a closed quark loop.
    Best,
    /// Every term. At two loops it needs the feature `full-colour`.
    Full,
}

impl Colour {
    /// The name on the command line: `leading`, `best` or `full`.
    pub fn name(self) -> &'static str {
        ["leading", "best", "full"][self as usize]
    }

    /// Its terms, those of the leading colour first.
    pub const fn terms(self) -> &'static [Term] {
        match self {
            Self::Leading => Term::ALL,
            Self::Best => TERMS.split_at(Term::TwoLoopNc0 as usize).0,
            Self::Full => TERMS,
        }
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Colour {
    type Err = SettingError;

    fn from_str(name: &str) -> Result<Self, SettingError> {
        setting::choose(
            "colour",
            name,
            &[Self::Leading, Self::Best, Self::Full],
            Self::name,
        )
    }
}

impl Term {
    /// Every term at leading colour, by loop order. The default results are sums over these alone.
    /// [`Colour::terms`] has the others too.
    pub const ALL: &'static [Self] = TERMS.split_at(Self::TwoLoopNf2 as usize + 1).0;

    /// The loop order.
    #[inline]
    pub const fn loops(self) -> u8 {
        DEFINITIONS[self as usize].loops
    }

    /// The full name, such as `2.nc_nf`.
    pub fn name(self) -> &'static str {
        Definition::of(self).name
    }

    /// The name within its loop order, such as `nc_nf`.
    pub fn key(self) -> &'static str {
        self.name()
            .split_once('.')
            .map_or(self.name(), |(_, key)| key)
    }

    /// The powers of N_c and of n_f that multiply it. [`Term::TwoLoopQ`] has a further [`factor`](Self::factor).
    pub fn powers(self) -> (i32, i32) {
        Definition::of(self).powers
    }

    /// All that multiplies it, for some numbers of colours and of massless flavours. Those are d, u, s, c, b and t, in turn.
    pub fn factor(self, colours: u32, flavours: u32) -> f64 {
        let ([nc, nf], powers) = ([colours, flavours].map(f64::from), self.powers());
        if self != Self::TwoLoopQ {
            return nc.powi(powers.0) * nf.powi(powers.1);
        }
        // Each generation has 1/3, and its first quark −1/3.
        (nc - 4.0 / nc) * (f64::from(flavours / 2) - f64::from(flavours % 2)) / 3.0
    }

    /// Whether it has diagrams that are not planar, so that only [`Colour::Full`] has it.
    pub const fn is_non_planar(self) -> bool {
        self as usize >= Self::TwoLoopNc0 as usize
    }

    /// Whether this build of `waj` holds the term. Those of two loops need its feature `two-loop`, and the non-planar ones
    /// `full-colour`.
    pub const fn is_compiled(self) -> bool {
        match self {
            _ if self.is_non_planar() => cfg!(feature = "full-colour"),
            _ => self.loops() < 2 || cfg!(feature = "two-loop"),
        }
    }
}

/// What a set of amplitude files holds: a term of the finite remainder, or of the bare amplitude.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Quantity {
    /// At tree level, the amplitude itself.
    Remainder(Term),
    /// At one loop, from ε⁻² to ε².
    Bare(Term),
}

impl Quantity {
    /// Those of the planar terms that have files: the remainders, and then the bare amplitudes.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        let terms = Colour::Best.terms().iter().copied();
        let has_bare = |&term: &Term| Definition::of(term).has_bare;
        let bare = terms.clone().filter(has_bare).map(Self::Bare);
        terms.map(Self::Remainder).chain(bare)
    }

    /// Its term.
    #[inline]
    pub fn term(self) -> Term {
        let (Self::Remainder(term) | Self::Bare(term)) = self;
        term
    }

    /// Whether it is a bare amplitude.
    pub fn is_bare(self) -> bool {
        matches!(self, Self::Bare(_))
    }

    /// Whether it has no diagrams, and its file is a ratio to the tree.
    pub fn is_ratio(self) -> bool {
        Definition::of(self.term()).orders.is_empty()
    }
}

/// The name of its files, without `.m`.
impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let prefix = if self.is_bare() { "bare-" } else { "" };
        write!(f, "{prefix}{}", self.term())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_sums_take_the_leading_colour_and_nothing_else() {
        for term in TERMS {
            let (nc, nf) = term.powers();
            let is_leading = nc + nf == i32::from(term.loops());
            assert_eq!(Term::ALL.contains(term), is_leading, "{term}");
        }
    }

    #[test]
    fn the_photon_on_a_loop_has_the_sum_of_the_charges() {
        let charges = [-1.0, 2.0, -1.0, 2.0, -1.0, 2.0].map(|thirds| thirds / 3.0);
        for flavours in 0..=6 {
            let expected = 5.0 / 3.0 * charges[..flavours as usize].iter().sum::<f64>();
            assert!((Term::TwoLoopQ.factor(3, flavours) - expected).abs() < 1e-15);
        }
        assert_eq!(Term::TwoLoopNfInvNc.factor(4, 5), 1.25);
    }

    #[test]
    fn a_term_runs_into_lower_orders_only() {
        for &term in TERMS {
            for (other, _) in Definition::of(term).running {
                assert!(other.loops() < term.loops(), "{term}");
            }
        }
    }
}
