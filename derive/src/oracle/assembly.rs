//! From production amplitudes to the six-point sub-amplitudes of a channel: crossing, decay currents, propagators.
//!
//! This shares no code with the runtime, so that it checks the runtime's own assembly as well.

use waj_numerics::{Complex, DoubleDouble, Field, Real};
use waj_process::{Channel, Part, Point, W_MASS, W_WIDTH};

use super::Number;
use crate::amplitude::{FourVector, Helicity, Process, Spinor, Spinors};
use crate::integrand::Component;

/// The rows of a point that are legs 2, 3 and 4 of a production amplitude.
pub(super) type Legs = [usize; 3];

/// The anomalous couplings of the photon to the W boson.
#[derive(Clone, Copy, Debug, Default)]
pub struct Vertex {
    /// Δκ.
    pub dkappa: f64,
    /// λ.
    pub lambda: f64,
}

/// A channel's momenta as those of 0 → γ ū g d ν e⁺.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    legs: Legs,
    /// The angle and square spinors of the six legs.
    spinors: [[Spinor<Number>; 2]; 6],
    /// Whether it is a W⁻ channel, reached by exchanging 2 with 4 and 5 with 6 and mirroring.
    conjugated: bool,
    vertex: Vertex,
}

/// A production amplitude and what it is to be contracted with.
pub(super) struct Contraction {
    pub(super) process: Process,
    pub(super) legs: Legs,
    pub(super) spinors: Spinors<Number>,
    pub(super) helicities: [Helicity; 2],
    pub(super) current: FourVector<Number>,
}

impl Crossing {
    pub(super) fn new(point: &Point, channel: Channel, vertex: Vertex) -> Self {
        // All outgoing: a beam's quark is the antiquark, and the jet's quark is the quark.
        let [first, second, jet] = channel.partons();
        let rows = [(1, first, -1), (3, second, -1), (2, jet, 1)];
        let row_of = |wanted: i32| {
            let kind = |code: i32, direction: i32| {
                if code == 21 {
                    0
                } else {
                    code.signum() * direction
                }
            };
            rows.iter()
                .find(|&&(_, code, direction)| kind(code, direction) == wanted)
                .map_or(0, |row| row.0)
        };
        let conjugated = channel.w_charge() < 0;
        let order = match conjugated {
            false => [0, row_of(-1), row_of(0), row_of(1), 4, 5],
            true => [0, row_of(1), row_of(0), row_of(-1), 5, 4],
        };
        let crossing = Self {
            legs: [order[1], order[2], order[3]],
            spinors: order.map(|row| spinors_of(point.momenta()[row])),
            conjugated,
            vertex,
        };
        if conjugated {
            crossing.mirrored()
        } else {
            crossing
        }
    }

    fn mirrored(self) -> Self {
        Self {
            spinors: self.spinors.map(|[angle, square]| [square, angle]),
            ..self
        }
    }

    fn production(&self) -> Spinors<Number> {
        let [lambda, lambda_tilde] =
            [0, 1].map(|kind| [0, 1, 2, 3].map(|leg| self.spinors[leg][kind]));
        Spinors {
            lambda,
            lambda_tilde,
        }
    }

    fn momentum(&self, leg: usize) -> FourVector<Number> {
        FourVector::outer(self.spinors[leg - 1][0], self.spinors[leg - 1][1])
    }

    fn invariant(&self, legs: &[usize]) -> Number {
        let pairs = legs
            .iter()
            .enumerate()
            .flat_map(|(k, &i)| legs[..k].iter().map(move |&j| (i, j)));
        pairs.fold(Number::ZERO, |sum, (i, j)| {
            sum + self.momentum(i).twice_dot(self.momentum(j))
        })
    }

    /// A sub-amplitude, for the channel's helicities of the photon and the gluon. `None` at a singular point.
    pub(super) fn contraction(&self, part: Part, helicities: [Helicity; 2]) -> Option<Contraction> {
        let helicities = if self.conjugated {
            helicities.map(flipped)
        } else {
            helicities
        };
        let (neutrino, positron) = (self.spinors[4][0], self.spinors[5][1]);
        let leptons = FourVector::outer(neutrino, positron);
        let (spinors, photon) = (self.production(), self.momentum(1));
        let polarisation = spinors.polarisation(1, helicities[0], 3)?;
        let direct = |process, current| Contraction {
            process,
            legs: self.legs,
            spinors,
            helicities,
            current,
        };
        Some(match part {
            Part::D => direct(Process::FivePoint, leptons),
            // The photon off leg 2 is the same quark line read backwards, which is the mirror image.
            Part::U => {
                let mut image = self.mirrored();
                image.spinors.swap(1, 3);
                image.legs.reverse();
                Contraction {
                    process: Process::FivePoint,
                    legs: image.legs,
                    spinors: image.production(),
                    helicities: helicities.map(flipped),
                    current: FourVector::outer(positron, neutrino),
                }
            }
            Part::W => {
                let w = self.momentum(5) + self.momentum(6);
                // Twice a field strength, applied to a vector.
                let strength = |[p, x]: [FourVector<Number>; 2], v: FourVector<Number>| {
                    p.scaled(x.twice_dot(v)) + x.scaled(-p.twice_dot(v))
                };
                let (decay, radiation, total) = ([w, leptons], [photon, polarisation], w + photon);
                let quadrupole = strength(decay, strength(radiation, total))
                    + -strength(radiation, strength(decay, total));
                let [dkappa, lambda, mass] =
                    [self.vertex.dkappa, self.vertex.lambda, W_MASS].map(Number::from_f64);
                let two = Number::from_f64(2.0);
                let current = leptons.scaled(w.twice_dot(polarisation))
                    + strength(radiation, leptons).scaled(Number::ONE + dkappa / two)
                    + quadrupole.scaled(lambda / (two * mass).square());
                direct(Process::FourPoint, current)
            }
            Part::E => {
                let radiated =
                    (photon + self.momentum(6)).on_angle(polarisation.on_square(positron));
                direct(
                    Process::FourPoint,
                    FourVector::outer(neutrino, radiated)
                        .scaled(self.invariant(&[1, 6]).reciprocal()?),
                )
            }
            _ => return None,
        })
    }

    /// That of the W boson, with the momentum of some legs.
    pub(super) fn propagator(&self, legs: &[usize]) -> Number {
        let [mass, width] = [W_MASS, W_WIDTH].map(DoubleDouble::from_f64);
        (self.invariant(legs) + Complex::new(-mass * mass, mass * width)).recip()
    }

    /// The charge and the W propagators that multiply a sub-amplitude.
    pub(super) fn factor(&self, part: Part) -> Option<Number> {
        let propagator = |legs: &[usize]| self.propagator(legs);
        Some(match part {
            Part::U => Number::ratio(2, 3) * propagator(&[5, 6]),
            Part::D => Number::ratio(-1, 3) * propagator(&[5, 6]),
            Part::W => propagator(&[5, 6]) * propagator(&[1, 5, 6]),
            Part::E => propagator(&[1, 5, 6]),
            _ => return None,
        })
    }
}

fn flipped(helicity: Helicity) -> Helicity {
    match helicity {
        Helicity::Plus => Helicity::Minus,
        Helicity::Minus => Helicity::Plus,
    }
}

/// The spinors of the massless momentum with this three-momentum and this sign of the energy.
fn spinors_of([energy, x, y, z]: [f64; 4]) -> [Spinor<Number>; 2] {
    let sign = DoubleDouble::from_f64(energy.signum());
    let [x, y, z] = [x, y, z].map(|component| DoubleDouble::from_f64(component) * sign);
    let root = ((x * x + y * y + z * z).sqrt() + z.abs()).sqrt();
    let (large, small) = (Complex::real(root), Complex::new(x, y) / root);
    let lambda = if z >= DoubleDouble::ZERO {
        [large, small]
    } else {
        [small.conj(), large]
    };
    [lambda, lambda.map(|component| component.conj() * sign)]
}
