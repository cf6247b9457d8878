//! The amplitude files, as `build.rs` compiles them: kernels, and the tables that join them.
//! `docs/expressions.md` defines the files.

use waj_pentagon::Root;
use waj_process::Quantity;

use crate::{Colour, Term};

mod generated {
    #![allow(clippy::all, unused_doc_comments, unused_imports, reason = "generated")]
    use waj_numerics::{Complex, Real};

    use super::{
        Chirality, Coefficients, Formula, Kernels, Monomial, NonPlanar, Probes, Quantity, Root,
        Symbol, Term,
    };

    include!(concat!(env!("OUT_DIR"), "/formulas.rs"));
}

pub(super) use generated::{Inputs, in_gauge, sums};

// `Term::is_compiled` must describe this build.
const _: () = assert!(Term::TwoLoopNc2.is_compiled() == cfg!(feature = "two-loop"));
const _: () = assert!(Term::TwoLoopQ.is_compiled() == cfg!(feature = "full-colour"));

/// How many terms a result has room for. The tests of the hard function make up results at full colour in any build.
pub(crate) const TERMS: usize = match cfg!(any(test, feature = "full-colour")) {
    true => Colour::Full.terms().len(),
    false => Colour::Best.terms().len(),
};

/// How many powers of ε a bare amplitude has, from ε^(−2L).
pub(crate) const BARE_POWERS: usize = 5;

/// One term of the finite remainder, or of the bare amplitude.
pub(crate) struct Formula {
    pub quantity: Quantity,
    /// The five-point amplitude for each helicity, and the four-point one for a positive gluon. The photon on a quark loop
    /// lacks the last. A term that is a multiple of the tree has none, and its kernels give that ratio.
    pub productions: &'static [Probes],
    pub symbols: &'static [Symbol],
    /// From the gauge and the `symbols`, they give three contractions and their conjugates for each production and power of ε.
    pub kernels: Kernels,
}

impl Formula {
    /// How many powers of ε it has.
    #[inline(always)]
    pub fn powers(&self) -> usize {
        if self.quantity.is_bare() {
            BARE_POWERS
        } else {
            1
        }
    }

    /// How many numbers its kernels give.
    #[inline(always)]
    pub fn outputs(&self) -> usize {
        (6 * self.productions.len() * self.powers()).max(1)
    }
}

#[cfg_attr(
    not(feature = "two-loop"),
    allow(dead_code, reason = "only two loops are in parts")
)]
pub(crate) enum Kernels {
    Whole(usize),
    /// A large term. Its code is much shorter so, and the time of long code goes into fetching it.
    InParts {
        monomials: &'static [Monomial],
        /// Gives the sums of monomials that multiply the coefficients. It is linear, and takes real numbers.
        kernel: usize,
        /// How many there are.
        sums: usize,
        productions: &'static [Coefficients],
    },
}

/// How to make a monomial.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "two-loop"), allow(dead_code, reason = "likewise"))]
pub(crate) enum Monomial {
    One,
    Pi,
    Zeta3,
    /// One of the formula's symbols.
    Symbol(u16),
    /// Of two earlier monomials.
    Product(u16, u16),
}

/// The rational functions of one production.
pub(crate) struct Coefficients {
    /// Gives a factor for each of the three contractions, and then the rational coefficients.
    pub kernel: usize,
    pub outputs: usize,
    /// For each contraction, the coefficient and the sum of each product.
    pub products: [&'static [[u16; 2]]; 3],
}

/// A special function. A `cycle` is a place in `CyclicOrder::ALL`, and an `index` counts from one, as in the files.
#[derive(Clone, Copy)]
pub(crate) enum Symbol {
    /// f\[weight, index\].
    Function {
        cycle: u8,
        weight: u8,
        index: u16,
    },
    /// A function of weight four of `finite.m`, in the leading cyclic order.
    #[cfg_attr(
        not(feature = "two-loop"),
        allow(dead_code, reason = "only two loops have them")
    )]
    Finite {
        index: u16,
    },
    InverseRoot {
        cycle: u8,
        root: Root,
    },
    #[cfg_attr(
        not(feature = "full-colour"),
        allow(dead_code, reason = "only full colour has them")
    )]
    NonPlanar(NonPlanar),
}

/// A symbol of a non-planar term.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "full-colour"), allow(dead_code, reason = "likewise"))]
pub(crate) enum NonPlanar {
    /// A function of weight one or two, by its place among those of any cyclic order.
    Closed { order: [u8; 4], place: u8 },
    /// A place among the functions g of `expressions/non-planar/finite.m`.
    Function(u16),
    /// By the number of the root in that file.
    InverseRoot(u8),
}

/// A production amplitude is a quadratic form in one spinor, which is known at two of its legs.
#[derive(Clone, Copy)]
pub(crate) struct Probes {
    pub chirality: Chirality,
    pub legs: [usize; 2],
}

/// The kind of spinor that a quadratic form takes.
#[derive(Clone, Copy)]
pub(crate) enum Chirality {
    Angle,
    Square,
}

/// The formulas of a colour through so many loops, the tree first.
pub(crate) fn up_to(loops: u8, colour: Colour) -> impl Iterator<Item = &'static Formula> {
    generated::FORMULAS.iter().filter(move |formula| {
        let term = formula.quantity.term();
        term.loops() <= loops && colour.terms().contains(&term)
    })
}
