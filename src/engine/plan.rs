//! What to compute for each task, and where the results stand.

use std::ops::Range;

use waj_process::{Charge, CyclicOrder, Quantity};

use super::formulas::{self, Formula};
use super::substitute::Substitute;
use super::values::Place;
use crate::{Channel, Colour, Part, Term};

/// The parameters of the W boson.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Boson {
    /// In GeV.
    pub mass: f64,
    /// In GeV.
    pub width: f64,
    pub dkappa: f64,
    pub lambda: f64,
}

impl Boson {
    pub const DEFAULT: Self = Self {
        mass: waj_process::W_MASS,
        width: waj_process::W_WIDTH,
        dkappa: 0.0,
        lambda: 0.0,
    };
}

/// An anomalous coupling. The amplitude is linear in each.
#[derive(Clone, Copy)]
pub(super) enum Anomalous {
    Dkappa,
    Lambda,
}

/// The whole amplitude for one charge of the W boson, or one of its sub-amplitudes.
#[derive(Clone, Copy)]
pub(super) struct Sum {
    pub charge: Charge,
    pub part: Option<Part>,
    /// The coupling whose coefficient it is, if it is only that.
    pub slope: Option<Anomalous>,
}

/// The functions of one cyclic order that have no closed form.
#[derive(Clone)]
pub(super) struct Integrand {
    /// Its place in `CyclicOrder::ALL`.
    pub cycle: usize,
    /// The [`Place`] of each.
    pub places: Vec<usize>,
    pub has_fourth: bool,
}

/// What to compute for each task.
///
/// A task's values are laid out by direction of the quark line, sum, row and helicity.
#[derive(Clone)]
pub(crate) struct Plan {
    pub boson: Boson,
    /// What each row holds, the tree first. A bare amplitude has one for each power of ε.
    pub rows: Vec<Quantity>,
    /// Each with its rows.
    pub(super) formulas: Vec<(&'static Formula, Range<usize>)>,
    /// What the formulas need.
    pub(super) integrands: Vec<Integrand>,
    pub(super) has_non_planar: bool,
    /// The whole amplitude of each charge, or the parts of one.
    pub(super) sums: Vec<Sum>,
    /// How many of them a channel has.
    sums_per_channel: usize,
    pub substitute: Option<Substitute>,
}

impl Plan {
    /// For the finite remainders of the whole amplitude, in all channels.
    pub fn whole(boson: Boson, loops: u8, colour: Colour) -> Self {
        Self::finite(boson, loops, colour, &[None])
    }

    /// For the whole amplitude, and then its coefficients of Δκ and λ, in all channels.
    pub fn with_slopes(boson: Boson, loops: u8, colour: Colour) -> Self {
        let slopes = [None, Some(Anomalous::Dkappa), Some(Anomalous::Lambda)];
        Self::finite(boson, loops, colour, &slopes)
    }

    fn finite(boson: Boson, loops: u8, colour: Colour, slopes: &[Option<Anomalous>]) -> Self {
        let formulas = formulas::up_to(loops, colour).filter(|formula| !formula.quantity.is_bare());
        let sums = Charge::BOTH.into_iter().flat_map(|charge| {
            slopes.iter().map(move |&slope| Sum {
                charge,
                part: None,
                slope,
            })
        });
        Self::new(boson, formulas, sums.collect(), slopes.len())
    }

    /// For the sub-amplitudes of one charge, finite and bare. The photon on a quark loop is in none of them.
    pub fn parts(boson: Boson, loops: u8, colour: Colour, charge: Charge) -> Self {
        let sums = Part::ALL.iter().map(|&part| Sum {
            charge,
            part: Some(part),
            slope: None,
        });
        Self::new(
            boson,
            formulas::up_to(loops, colour).filter(|own| own.quantity.term() != Term::TwoLoopQ),
            sums.collect(),
            Part::ALL.len(),
        )
    }

    fn new(
        boson: Boson,
        formulas: impl Iterator<Item = &'static Formula>,
        sums: Vec<Sum>,
        sums_per_channel: usize,
    ) -> Self {
        let mut rows = Vec::new();
        let place = |formula: &'static Formula| {
            let (first, quantity) = (rows.len(), formula.quantity);
            rows.resize(first + formula.powers(), quantity);
            (formula, first..rows.len())
        };
        let formulas = Vec::from_iter(formulas.map(place));
        let integrand = |cycle| {
            let symbols = formulas.iter().flat_map(|(formula, _)| formula.symbols);
            let integrated = Vec::from_iter(symbols.filter_map(|&symbol| Place::of(symbol)));
            let places = Vec::from_iter(
                (0..Place::END).filter(|&place| integrated.contains(&(cycle, place))),
            );
            let has_fourth = *places.last()? >= Place::FINITE;
            Some(Integrand {
                cycle,
                places,
                has_fourth,
            })
        };
        Self {
            boson,
            integrands: (0..CyclicOrder::ALL.len()).filter_map(integrand).collect(),
            has_non_planar: rows.iter().any(|row| row.term().is_non_planar()),
            substitute: None,
            formulas,
            rows,
            sums,
            sums_per_channel,
        }
    }

    /// How many rows a task has.
    pub fn rows_per_task(&self) -> usize {
        2 * self.sums.len() * self.rows.len()
    }

    /// Whether it needs functions that have no closed form.
    #[inline]
    pub fn integrates(&self) -> bool {
        !self.integrands.is_empty()
    }

    /// Whether it has bare amplitudes, which need functions of weight four that no finite remainder has.
    pub(super) fn has_bare(&self) -> bool {
        self.rows.iter().any(|row| row.is_bare())
    }

    /// The places of a channel's sums.
    #[inline]
    fn sums_of(&self, channel: Channel) -> Range<usize> {
        let first = Charge::of(channel) as usize * self.sums_per_channel % self.sums.len();
        first..first + self.sums_per_channel
    }

    /// The same, as a bit for each.
    #[inline]
    pub fn wanted_by(&self, channel: Channel) -> u8 {
        self.sums_of(channel).map(|sum| 1 << sum).sum()
    }

    /// Where the rows of a channel stand among those of its task.
    #[inline]
    pub fn locate(&self, channel: Channel) -> Range<usize> {
        let side = usize::from(waj_process::Roles::of(channel).reversed);
        let row = |sum| (side * self.sums.len() + sum) * self.rows.len();
        let sums = self.sums_of(channel);
        row(sums.start)..row(sums.end)
    }
}
