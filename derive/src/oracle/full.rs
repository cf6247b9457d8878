//! Every term at a physical point, in floating point, with an estimate of its digits.
//!
//! The work is done in quad-double, and again in ever wider numbers until the estimate meets the target.

use std::sync::{Arc, OnceLock};

use waj_numerics::{Backend, DoubleDouble, Job, Lanes, QuadDoubleLanes, Scalar};
use waj_process::{Channel, CyclicOrder, Part, Point};

use super::assembly::{Crossing, Vertex};
use super::line::HELICITIES;
use super::{Number as Narrow, OracleError};
use crate::algebra::Number;
use crate::amplitude::{AmplitudeError, FourVector, Helicity, Process, Spinors, States};
use crate::diagrams::Source;
use crate::full::{Amplitudes, Bare, Laurent, Precision, Request, Structure, remainders};
use crate::masters::{MastersError, STATION, Station, Table};
use crate::wide::{Complex, Float, Pack, Packed, Real};

/// The finite remainders of one channel.
#[derive(Clone, Debug)]
pub struct Remainders {
    /// For each scale and helicity, each term as its real and imaginary part. The tree is first.
    pub amplitudes: Vec<Vec<Vec<[f64; 2]>>>,
    /// The estimated digits of the worst term, against the larger of itself and the tree.
    pub digits: f64,
}

impl Remainders {
    /// The sum over the helicities of Re F* F′, for the places of a scale and of two terms.
    pub fn product(&self, scale: usize, first: usize, second: usize) -> f64 {
        let product = |terms: &Vec<[f64; 2]>| {
            terms[first][0] * terms[second][0] + terms[first][1] * terms[second][1]
        };
        self.amplitudes[scale].iter().map(product).sum()
    }
}

/// What is asked for at a point.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    /// The momenta.
    pub point: &'a Point,
    /// The channels.
    pub channels: &'a [Channel],
    /// The anomalous couplings.
    pub vertex: Vertex,
    /// The renormalisation scales, in GeV.
    pub scales: &'a [f64],
    /// The digits that are enough.
    pub digits: f64,
}

const RUNGS: usize = 5;

/// The first rung seldom gives more digits than these.
const FIRST_DIGITS: f64 = 5.0;

type Rung = Box<dyn Fn(&Amplitudes, Task) -> Result<Vec<Remainders>, OracleError> + Send + Sync>;

/// The diagrams of some terms, and the rungs of the ladder that have been needed so far.
pub struct FullColour {
    amplitudes: Arc<Amplitudes>,
    rungs: [OnceLock<Result<Rung, MastersError>>; RUNGS],
}

impl FullColour {
    /// The terms must begin with the tree, and have those of one loop if they have any of two.
    pub fn new(amplitudes: Arc<Amplitudes>) -> Self {
        Self {
            amplitudes,
            rungs: Default::default(),
        }
    }

    /// The remainders of each channel, on all cores. They may fall short of the digits that were asked for.
    pub fn evaluate(&self, task: Task) -> Result<Vec<Remainders>, OracleError> {
        let first = usize::from(task.digits > FIRST_DIGITS);
        let mut all = self.on_rung(first, task)?;
        for rung in first + 1..RUNGS {
            let short = Vec::from_iter((0..all.len()).filter(|&k| all[k].digits < task.digits));
            if !short.is_empty() {
                let channels = &Vec::from_iter(short.iter().map(|&k| task.channels[k]));
                for (place, wider) in short
                    .into_iter()
                    .zip(self.on_rung(rung, Task { channels, ..task })?)
                {
                    all[place] = wider;
                }
            }
        }
        Ok(all)
    }

    /// The same on one rung of the ladder alone, from 0 to 4.
    pub fn on_rung(&self, place: usize, task: Task) -> Result<Vec<Remainders>, OracleError> {
        struct OnLanes(usize);
        impl Job for OnLanes {
            type Output = Result<Rung, MastersError>;
            fn run<L: Lanes>(self) -> Self::Output {
                type Double<L> = Packed<DoubleDouble<L>>;
                type Quad<L> = Packed<QuadDoubleLanes<L>>;
                match self.0 {
                    0 => rung::<Double<L>, Double<L>, Quad<L>>(14, 8, 1e-3),
                    1 => rung::<Double<L>, Double<L>, Quad<L>>(20, 16, 1e-2),
                    2 => rung::<Quad<L>, Quad<L>, Float<6>>(38, 12, 1e-3),
                    3 => rung::<Quad<L>, Float<6>, Float<14>>(54, 10, 1e-5),
                    _ => rung::<Float<6>, Float<12>, Float<18>>(80, 16, 1e-3),
                }
            }
        }
        let rung = self.rungs[place].get_or_init(|| Backend::default().run(OnLanes(place)));
        rung.as_ref().map_err(Clone::clone)?(&self.amplitudes, task)
    }
}

/// With the numbers of the masters, of the integrands and of the reductions, and with so many digits of the masters and so
/// many values of ε of some size.
fn rung<M, N, W>(digits: usize, count: usize, size: f64) -> Result<Rung, MastersError>
where
    M: Pack<Scalar: Real>,
    N: Pack<Scalar: Real>,
    W: Pack<Scalar: Real>,
{
    let (precision, station) = (
        Precision::<W>::new(count, size),
        Station::<M>::new(digits, STATION)?,
    );
    Ok(Box::new(move |amplitudes, task| {
        let bare = |requests: &[Request<N::Scalar>], invariants: [N::Scalar; 6]| {
            let (values, roots) = station.values(invariants.map(Real::converted))?;
            let table = Table::new(&values, &roots).map(Real::converted);
            let bare = amplitudes
                .bare::<N, W>(&table, requests, &precision)
                .ok_or(AmplitudeError::Singular)?;
            Ok((table, bare))
        };
        evaluate(amplitudes.structures(), task, &bare)
    }))
}

/// The masters at some invariants, and the bare amplitudes.
type Evaluator<'a, T> =
    &'a dyn Fn(&[Request<T>], [T; 6]) -> Result<(Table<T>, Vec<Bare<T>>), OracleError>;

fn widened<T: Real>(value: Narrow) -> Complex<T> {
    let part = |limbs: [f64; 4]| T::from_f64(limbs[0]) + T::from_f64(limbs[1]);
    Complex([value.re, value.im].map(|own| part(own.to_limbs())))
}

/// The parts of one helicity amplitude, each with its factor in its W current. Momenta are in units of `unit` squared.
fn requests<T: Real>(
    crossing: &Crossing,
    helicities: [Helicity; 2],
    unit: f64,
) -> Option<Vec<Request<T>>> {
    let parts = Part::ALL
        .iter()
        .map(|&part| (part, false))
        .chain([(Part::D, true)]);
    let request = |(part, is_on_loop)| {
        let contraction = crossing.contraction(part, helicities)?;
        let spinors = Spinors::gathered(&[contraction.spinors], |of| {
            widened::<T>(of(0)).scaled(T::from_f64(1.0 / unit))
        });
        let (source, dimension) = match contraction.process {
            Process::FivePoint => (
                if is_on_loop {
                    Source::Loop
                } else {
                    Source::Quark
                },
                unit * unit,
            ),
            Process::FourPoint => (Source::None, 1.0),
        };
        let factor = if is_on_loop {
            crossing.propagator(&[5, 6])
        } else {
            crossing.factor(part)?
        };
        let current =
            FourVector::gathered(&[contraction.current.scaled(factor)], |of| widened(of(0)));
        let [antiquark, gluon, quark] = contraction.legs.map(|row| row + 1);
        let states = States {
            photon: spinors.polarisation(1, contraction.helicities[0], 3)?,
            gluon: spinors.polarisation(3, contraction.helicities[1], 1)?,
            w: current.scaled(Complex::from_f64([1.0 / dimension, 0.0])),
        };
        Some(Request {
            source,
            legs: CyclicOrder([antiquark, gluon, quark, 1]),
            spinors,
            states,
        })
    };
    parts.map(request).collect()
}

fn evaluate<T: Real>(
    structures: &[Structure],
    task: Task,
    bare: Evaluator<T>,
) -> Result<Vec<Remainders>, OracleError> {
    let [_, first, _, second, ..] = *task.point.momenta();
    let s = 2.0 * (1..4).fold(first[0] * second[0], |dot, k| dot - first[k] * second[k]);
    // A power of two, so that the change of units is exact.
    let unit = 2_f64.powf((s.log2() / 4.0).round());
    let crossings = task
        .channels
        .iter()
        .map(|&channel| Crossing::new(task.point, channel, task.vertex));
    let all = crossings
        .flat_map(|crossing| HELICITIES.map(|helicities| requests(&crossing, helicities, unit)));
    let all: Vec<Vec<Request<T>>> = all.collect::<Option<_>>().ok_or(AmplitudeError::Singular)?;

    let own = all[0][0];
    let inverse = CyclicOrder(
        CyclicOrder::LEADING
            .0
            .map(|leg| CyclicOrder::LEADING.0[own.legs.place(leg)]),
    );
    let (table, bare) = bare(
        &all.concat(),
        own.spinors.invariants(inverse).map(|s| s.0[0]),
    )?;

    let of_helicity = |requests: &[Request<_>], parts: &[Bare<T>], mu: f64| {
        let log_mu = T::from_f64(2.0 * (mu / (unit * unit)).ln());
        let series = |term: usize| {
            let sum = |k: usize| {
                parts
                    .iter()
                    .fold(parts[0][0][0].int(0), |sum, part| sum + part[term][k])
            };
            (std::array::from_fn(sum), sum(5).size())
        };
        let (bare, errors): (Vec<Laurent<T>>, Vec<f64>) = (0..structures.len()).map(series).unzip();
        let finite = remainders(structures, &bare, &table, requests[0].legs, log_mu);
        let with_error = |(series, error): (Laurent<_>, f64)| {
            let poles: f64 = series[..4].iter().map(|pole| pole.size()).sum();
            (series[4].to_f64(), error + POLE_FACTOR * poles)
        };
        Vec::from_iter(finite.into_iter().zip(errors).map(with_error))
    };
    let helicities = Vec::from_iter(all.iter().zip(bare.chunks(all[0].len())));
    let of_channel = |own: &[(&Vec<Request<_>>, &[Bare<T>])]| {
        let at = |&mu: &f64| {
            Vec::from_iter(
                own.iter()
                    .map(|(requests, parts)| of_helicity(requests, parts, mu)),
            )
        };
        let scales = Vec::from_iter(task.scales.iter().map(at));
        let values = |helicities: &Vec<Estimates>| {
            helicities
                .iter()
                .map(|terms| terms.iter().map(|term| term.0).collect())
                .collect()
        };
        Remainders {
            amplitudes: scales.iter().map(values).collect(),
            digits: scales
                .iter()
                .map(|helicities| digits(helicities))
                .fold(MOST_DIGITS, f64::min),
        }
    };
    Ok(helicities
        .chunks(HELICITIES.len())
        .map(of_channel)
        .collect())
}

/// The results are rounded to doubles.
const MOST_DIGITS: f64 = 15.0;

/// The error of the finite part over what is left of the poles. The masters' errors show in both.
const POLE_FACTOR: f64 = 100.0;

/// For each term, its value and its error.
type Estimates = Vec<([f64; 2], f64)>;

fn digits(helicities: &[Estimates]) -> f64 {
    let norm = |size: &dyn Fn(&Estimates) -> f64| helicities.iter().map(size).fold(0.0, f64::hypot);
    let size = |term: usize| norm(&|terms| terms[term].0[0].hypot(terms[term].0[1]));
    // What is not a number has no digits.
    let of_term =
        |term: usize| (-(norm(&|terms| terms[term].1) / size(term).max(size(0))).log10()).max(0.0);
    (0..helicities[0].len())
        .map(of_term)
        .fold(f64::INFINITY, f64::min)
}

#[cfg(test)]
mod tests;
