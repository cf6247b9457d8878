//! Learning: from targets to a square system of just the equations that they need.

use rustc_hash::FxHashMap;
use waj_numerics::prime::Fp;

use super::IbpError;
use super::identities::Identities;
use super::laporta::{Laporta, Sparse};
use super::sectors::Sectors;
use super::seeds::Seeds;
use crate::family::{Combination, Integral, Linear, Point};

/// Where a basis is given, a sector with no more lines than this keeps only the identities that say something on its cut.
///
/// The others would save some seeds in the next lower sectors, but they tie all sectors into one block of the solve, which
/// then costs twice as much. If one of them is needed, the basis shows it, and the reduction is learnt again with them all.
const SEPARATE_LINES: u32 = 6;

/// What an equation relates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Unknown {
    Integral(Integral),
    /// An element of the caller's basis.
    Basis(usize),
}

/// Where an entry of the system gets its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Linear(Linear),
    /// The coefficient of an integral in an element of the caller's basis.
    Basis(usize, Integral),
}

/// Terms as the index of an unknown and the index of a source.
pub(super) type Equation = Vec<(u32, u32)>;

/// Equations that determine the `solved` unknowns. Other unknowns are masters, or cancel in the targets.
pub(super) struct System {
    pub(super) unknowns: Vec<Unknown>,
    /// The first source is the constant one.
    pub(super) sources: Vec<Source>,
    /// The sources' values at the point where the system was learnt.
    pub(super) values: Vec<Fp>,
    pub(super) equations: Vec<Equation>,
    pub(super) solved: Vec<u32>,
    pub(super) masters: Vec<u32>,
}

impl System {
    /// Learns to reduce `generic`, which stands for every combination that will be asked for, at `point`.
    pub(super) fn learn(
        sectors: &Sectors,
        point: Point,
        generic: &Combination,
        basis: Option<&[Combination]>,
    ) -> Result<Self, IbpError> {
        let attempt = |lines| Self::learn_with(Learner::new(sectors, point, lines), generic, basis);
        match basis {
            Some(_) => attempt(SEPARATE_LINES).or_else(|_| attempt(0)),
            None => attempt(0),
        }
    }

    fn learn_with(
        mut learner: Learner<'_>,
        generic: &Combination,
        basis: Option<&[Combination]>,
    ) -> Result<Self, IbpError> {
        let prime = learner.point.eps.prime();
        let mut rng = fastrand::Rng::with_seed(1);
        let mut everything = generic.clone();
        for element in basis.unwrap_or_default() {
            let weight = prime.element(rng.u64(..));
            everything.extend(element.iter().map(|&(integral, c)| (integral, c * weight)));
        }
        let mut masters = learner.seed_until_reduced(&everything);
        if let Some(basis) = basis {
            masters = learner.define(basis)?;
        }

        let target = learner.vector(generic);
        let (left, needed) = learner.laporta.reduce(&target);
        let missing: Vec<u32> = left
            .into_iter()
            .filter(|unknown| !masters.contains(unknown))
            .collect();
        if !missing.is_empty() {
            return Err(IbpError::MissingMasters(learner.integrals(&missing)));
        }
        Ok(learner.keep(&needed, masters))
    }
}

struct Learner<'a> {
    sectors: &'a Sectors,
    point: Point,
    separate_lines: u32,
    laporta: Laporta,
    system: System,
    unknown_ids: FxHashMap<Unknown, u32>,
    source_ids: FxHashMap<Source, u32>,
}

impl<'a> Learner<'a> {
    fn new(sectors: &'a Sectors, point: Point, separate_lines: u32) -> Self {
        let mut learner = Self {
            sectors,
            point,
            separate_lines,
            laporta: Laporta::new(point.eps.prime()),
            system: System {
                unknowns: Vec::new(),
                sources: Vec::new(),
                values: Vec::new(),
                equations: Vec::new(),
                solved: Vec::new(),
                masters: Vec::new(),
            },
            unknown_ids: FxHashMap::default(),
            source_ids: FxHashMap::default(),
        };
        learner.linear(Linear::ONE);
        learner
    }

    /// Adds seeds until all that is left of `combination` has been seeded one rank above its own, and is therefore
    /// taken to be a master. Returns those masters, lightest first.
    fn seed_until_reduced(&mut self, combination: &Combination) -> Vec<u32> {
        let target = self.vector(combination);
        let mut seeds = Seeds::default();
        loop {
            let (mut left, _) = self.laporta.reduce(&target);
            let integrals = self.integrals(&left);
            let Some(new) = seeds.next_for(self.sectors, &integrals) else {
                left.reverse();
                return left;
            };
            self.add_identities(&new);
        }
    }

    /// Adds the identities of seeds that are in order of weight.
    ///
    /// Within a sector those that are shortest, on its cut above all, come first, which makes the final system several times
    /// cheaper than the seeds' order does. One that vanishes on its own cut is followed at most into the next lower sectors.
    /// Nearly all that get past those are redundant, and taking them down to zero would be nearly all of the work.
    fn add_identities(&mut self, seeds: &[Integral]) {
        let sectors = self.sectors;
        let identities = Identities::new(sectors.family());
        let mut by_sector = Vec::new();
        for seeds in seeds.chunk_by(|a, b| a.sector() == b.sector()) {
            let mut equations = Vec::new();
            for identity in seeds.iter().flat_map(|&seed| identities.of(sectors, seed)) {
                let term = |(integral, coefficient)| {
                    (
                        self.unknown(Unknown::Integral(integral)),
                        self.linear(coefficient),
                    )
                };
                equations.push(identity.into_iter().map(term).collect::<Equation>());
            }
            let is_own = |term: &&(u32, u32)| match self.system.unknowns[term.0 as usize] {
                Unknown::Integral(integral) => integral.sector() == seeds[0].sector(),
                Unknown::Basis(_) => false,
            };
            equations.sort_by_cached_key(|terms| {
                let own = terms.iter().filter(is_own).count();
                (own + terms.len(), own)
            });
            let sector = seeds[0].sector();
            let floor = match sector.lines() {
                lines if lines <= self.separate_lines => sector.corner().weight(),
                lines => Integral::least_weight(lines - 1),
            };
            by_sector.push((floor, equations));
        }
        for (floor, equations) in by_sector {
            for equation in equations {
                self.add(equation, floor);
            }
        }
    }

    /// Adds the equations that define the basis, and returns its unknowns.
    fn define(&mut self, basis: &[Combination]) -> Result<Vec<u32>, IbpError> {
        let minus_one = self.linear(Linear([-1, 0, 0, 0, 0, 0, 0, 0]));
        let unknowns: Vec<u32> = (0..basis.len())
            .map(|index| self.unknown(Unknown::Basis(index)))
            .collect();
        for (index, element) in basis.iter().enumerate() {
            let mut equation = vec![(unknowns[index], minus_one)];
            for (integral, value) in collect(self.sectors, element) {
                let source = self.source(Source::Basis(index, integral), || value);
                equation.push((self.unknown(Unknown::Integral(integral)), source));
            }
            match self
                .add(equation, 0)
                .map(|solved| self.system.unknowns[solved as usize])
            {
                Some(Unknown::Integral(_)) => {}
                _ => return Err(IbpError::DependentBasis(index)),
            }
        }
        Ok(unknowns)
    }

    /// The system of the `needed` equations alone.
    fn keep(mut self, needed: &[u32], masters: Vec<u32>) -> System {
        let mut all = std::mem::take(&mut self.system.equations);
        self.laporta.clear();
        for &index in needed {
            self.add(std::mem::take(&mut all[index as usize]), 0);
        }
        System {
            solved: self.laporta.solved().collect(),
            masters,
            ..self.system
        }
    }

    /// Keeps the equation if it is new, and returns the unknown that it solves for.
    fn add(&mut self, equation: Equation, floor: u64) -> Option<u32> {
        let value = |&(unknown, source): &(u32, u32)| {
            (unknown, self.system.values[source as usize].value())
        };
        let terms: Sparse = equation.iter().map(value).collect();
        let solved =
            self.laporta
                .add_equation(self.system.equations.len() as u32, &terms, floor)?;
        self.system.equations.push(equation);
        Some(solved)
    }

    fn vector(&mut self, combination: &Combination) -> Sparse {
        let terms = collect(self.sectors, combination).into_iter();
        terms
            .map(|(integral, value)| (self.unknown(Unknown::Integral(integral)), value.value()))
            .collect()
    }

    fn integrals(&self, unknowns: &[u32]) -> Vec<Integral> {
        let integral = |&id: &u32| match self.system.unknowns[id as usize] {
            Unknown::Integral(integral) => Some(integral),
            Unknown::Basis(_) => None,
        };
        unknowns.iter().filter_map(integral).collect()
    }

    fn unknown(&mut self, unknown: Unknown) -> u32 {
        *self.unknown_ids.entry(unknown).or_insert_with(|| {
            self.system.unknowns.push(unknown);
            self.laporta.add_unknown(match unknown {
                Unknown::Integral(integral) => integral.weight(),
                Unknown::Basis(index) => index as u64,
            })
        })
    }

    fn linear(&mut self, linear: Linear) -> u32 {
        let point = self.point;
        self.source(Source::Linear(linear), || point.value(linear))
    }

    fn source(&mut self, source: Source, value: impl FnOnce() -> Fp) -> u32 {
        *self.source_ids.entry(source).or_insert_with(|| {
            self.system.sources.push(source);
            self.system.values.push(value());
            self.system.sources.len() as u32 - 1
        })
    }
}

/// The combination with its integrals normalised and distinct, and with no zero coefficient.
pub(super) fn collect(sectors: &Sectors, combination: &Combination) -> Combination {
    let normalised =
        |&(integral, value): &(Integral, Fp)| Some((sectors.normalise(integral)?, value));
    let mut terms: Combination = combination.iter().filter_map(normalised).collect();
    terms.sort_unstable_by_key(|term| term.0);
    terms.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        if same {
            kept.1 += next.1;
        }
        same
    });
    terms.retain(|term| !term.1.is_zero());
    terms
}
