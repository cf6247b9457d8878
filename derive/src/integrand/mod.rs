//! The sum of the diagrams, as a combination of the family's integrals, in the 't Hooft-Veltman scheme.
//!
//! The d-dimensional algebra is done once, over the integers (`rules`, `ordering`). What depends on the point and
//! the helicities is recorded as a tape (`record`), which runs on one SIMD lane for each choice of external states.

mod inputs;
mod ordering;
mod record;
mod rules;
mod spinors;
mod vectors;

use std::collections::BTreeMap;

use rayon::prelude::*;
use waj_numerics::prime::{Fp, LANES, Residues};
use waj_process::CyclicOrder;

use crate::algebra::Number;
use crate::diagrams::{Diagram, Process, diagrams};
use crate::family::{Family, Integral, Loops, Ordered, PROPAGATORS};
use crate::ibp::Sectors;
use crate::wide::{Complex, Pack};
use inputs::{Frame, directions};
use ordering::{Polynomial, SCALE};
use record::{Denominator, Key, Recorder, Recording};
pub use spinors::{Component, FourVector, Helicity, Spinor, Spinors, States};

/// The coefficients of ε⁰, ε¹ and ε².
pub(crate) type Quadratic = [u64; 3];

/// A point, and the choices of states that are wanted there.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    /// The point.
    pub spinors: &'a Spinors,
    /// The states.
    pub states: &'a [States],
}

/// A set of diagrams with one colour factor. In an abelian order, −1/N_c takes the place of N_c.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Class {
    Tree,
    /// Those of order N_c at one loop.
    OneLoop,
    /// Those of order N_c² at two loops.
    TwoLoop,
    /// Those of order N_c n_f at two loops.
    QuarkLoop,
}

impl Class {
    pub(crate) fn loops(self) -> Option<Loops> {
        match self {
            Self::Tree => None,
            Self::OneLoop => Some(Loops::One),
            Self::TwoLoop | Self::QuarkLoop => Some(Loops::Two),
        }
    }
}

pub(crate) struct Integrand {
    family: Ordered,
    recording: Recording,
    integrals: Vec<Integral>,
    /// What the recorded coefficients are to be divided by.
    scale: i64,
}

impl Integrand {
    pub(crate) fn new(process: Process, order: CyclicOrder, class: Class) -> Self {
        let mut diagrams = diagrams(process, order, class.loops());
        diagrams.retain(|diagram| diagram.quark_loop.is_empty() != (class == Class::QuarkLoop));
        let colour = if order.is_abelian() && class != Class::Tree {
            -1
        } else {
            1
        };
        let family = Family::planar(class.loops().unwrap_or(Loops::One));
        let weighted = Vec::from_iter(diagrams.into_iter().map(|diagram| (diagram, vec![colour])));
        Self::of(Ordered { family, order }, class.loops(), &weighted)
    }

    /// Several sums of diagrams that are routed in one family. Each diagram has its multiple in each sum.
    pub(crate) fn of(
        family: Ordered,
        loops: Option<Loops>,
        diagrams: &[(Diagram, Vec<i64>)],
    ) -> Self {
        let mut groups: BTreeMap<Denominator, BTreeMap<&[i64], Vec<&Diagram>>> = BTreeMap::new();
        for (diagram, multiples) in diagrams {
            groups
                .entry(denominator(diagram, family))
                .or_default()
                .entry(multiples)
                .or_default()
                .push(diagram);
        }
        let products = ordering::products(family);
        let numerators = |group: &BTreeMap<&[i64], Vec<&Diagram>>| {
            let mut sums: BTreeMap<u8, Polynomial> = BTreeMap::new();
            for (multiples, diagrams) in group {
                let terms = Vec::from_iter(diagrams.iter().copied().flat_map(rules::numerator));
                let numerator = ordering::ordered(&terms, &products);
                for (place, multiple) in (0..)
                    .zip(*multiples)
                    .filter(|(_, multiple)| **multiple != 0)
                {
                    let sum = sums.entry(place).or_default();
                    numerator.iter().for_each(|(&monomial, n)| {
                        *sum.entry(monomial).or_default() += multiple * n
                    });
                }
            }
            sums
        };
        let numerators: Vec<_> = Vec::from_iter(groups.values())
            .into_par_iter()
            .map(numerators)
            .collect();

        let sectors = loops.map(|_| Sectors::new(family.family));
        let normalise = |integral| {
            sectors
                .as_ref()
                .map_or(Some(integral), |all| all.normalise(integral))
        };
        let mut recorder = Recorder::new(normalise, directions(family));
        for (denominator, sums) in groups.keys().zip(numerators) {
            for (place, numerator) in sums {
                for (monomial, coefficient) in numerator.into_iter().filter(|term| term.1 != 0) {
                    recorder.add(place, denominator, monomial, coefficient);
                }
            }
        }
        let recording = recorder.finish();
        let mut integrals: Vec<Integral> = recording
            .outputs
            .iter()
            .map(|((integral, _), _)| *integral)
            .collect();
        integrals.dedup();
        Self {
            family,
            recording,
            integrals,
            scale: SCALE << loops.map_or(0, Loops::count),
        }
    }

    /// The six invariants of its integrals at a point.
    pub(crate) fn invariants(&self, spinors: &Spinors) -> [Fp; 6] {
        spinors.invariants(self.family.order)
    }

    /// The integrals that occur. At tree level there is one, with no propagator.
    pub(crate) fn integrals(&self) -> &[Integral] {
        &self.integrals
    }

    /// For each choice of states of each request, the coefficient of each of [`Integrand::integrals`].
    /// `None` at a singular point. `cells` is scratch space.
    pub(crate) fn evaluate(
        &self,
        requests: &[Request],
        cells: &mut Vec<Residues>,
    ) -> Option<Vec<Vec<Quadratic>>> {
        let frames: Vec<Frame<Fp>> = requests
            .iter()
            .map(|request| Frame::new(request.spinors, self.family))
            .collect::<Option<_>>()?;
        let mut lanes = Vec::new();
        for (request, frame) in requests.iter().zip(&frames) {
            lanes.extend(request.states.iter().map(|states| (frame, states)));
        }
        let prime = requests[0].spinors.prime();
        // The amplitude is linear in each state, so one of them can carry the overall factor.
        let factor: Fp = prime.ratio(1, self.scale);
        cells.resize(
            cells.len().max(self.recording.cells as usize),
            Residues::default(),
        );
        let mut rows = Vec::with_capacity(lanes.len());
        for batch in lanes.chunks(LANES) {
            for (lane, &(frame, states)) in batch.iter().enumerate() {
                let states = States {
                    w: states.w.scaled(factor),
                    ..*states
                };
                for (input, cell) in &self.recording.inputs {
                    cells[*cell as usize].0[lane] = frame.value(input, &states)?.value();
                }
            }
            self.recording.tape.run(prime, cells, &mut [], 0).ok()?;
            let first = rows.len();
            rows.resize(first + batch.len(), vec![[0; 3]; self.integrals.len()]);
            for (place, powers) in self
                .recording
                .outputs
                .chunk_by(|a, b| a.0.0 == b.0.0)
                .enumerate()
            {
                for &((_, [_, eps]), cell) in powers {
                    for (row, &value) in rows[first..].iter_mut().zip(&cells[cell as usize].0) {
                        row[place][usize::from(eps)] = value;
                    }
                }
            }
        }
        Some(rows)
    }

    /// What each of [`Integrand::coefficients`] multiplies.
    pub(crate) fn keys(&self) -> impl Iterator<Item = Key> {
        self.recording.outputs.iter().map(|output| output.0)
    }

    /// The same in floating point, with a point and a choice of states in each lane.
    pub(crate) fn coefficients<P: Pack>(
        &self,
        spinors: &Spinors<Complex<P>>,
        states: States<Complex<P>>,
    ) -> Option<Vec<Complex<P>>> {
        let (frame, like) = (Frame::new(spinors, self.family)?, spinors.lambda[0][0]);
        let states = States {
            w: states.w.scaled(like.int(self.scale).reciprocal()?),
            ..states
        };
        let mut cells = vec![like; self.recording.cells as usize];
        for (input, cell) in &self.recording.inputs {
            cells[*cell as usize] = frame.value(input, &states)?;
        }
        self.recording.tape.run_on(&mut cells, &mut [], None);
        Some(
            self.recording
                .outputs
                .iter()
                .map(|output| cells[output.1 as usize])
                .collect(),
        )
    }
}

fn denominator(diagram: &Diagram, family: Ordered) -> Denominator {
    let mut denominator = Denominator {
        loops: Integral([0; PROPAGATORS]),
        invariants: Vec::new(),
    };
    for propagator in diagram.propagators.iter().map(|&p| family.own(p)) {
        match family
            .family
            .lines()
            .iter()
            .position(|line| line.is_along(propagator))
        {
            Some(line) => denominator.loops.0[line] += 1,
            None => denominator.invariants.push(propagator.external_square()),
        }
    }
    denominator.invariants.sort_unstable();
    denominator
}
