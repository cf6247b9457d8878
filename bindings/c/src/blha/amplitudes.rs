//! The numbers of each amplitude type, from one evaluation.
//!
//! With three coloured legs, colour conservation makes every Tᵢ·Tⱼ a number. So the correlated trees and the poles of
//! the loop are multiples of the Born.

use std::f64::consts::PI;

use waj::{
    Colour, Complex, Couplings, Evaluator, Helicity, Point, Remainders, Scale, Scheme, Term,
};
use waj_events::blha::{Amplitude, Model, Subprocess};
use waj_process::{ENERGY_SIGNS, Parton, Roles};

use crate::memory;
use crate::status::{Error, Status};

/// E, px, py, pz and m of each leg, in the order of the subprocess's line, with the beams incoming.
pub type Momenta = [[f64; 5]; 6];

const LEGS: usize = 6;
const CA: f64 = 3.0;
const CF: f64 = 4.0 / 3.0;

/// The α or α_s of a coupling of 1.
const UNIT_COUPLING: f64 = 1.0 / (4.0 * PI);

/// How many numbers an amplitude type gives.
pub const fn length(amplitude: Amplitude) -> usize {
    match amplitude {
        Amplitude::Tree | Amplitude::Loop | Amplitude::HardFunction => 4,
        Amplitude::ColourCorrelated => LEGS * (LEGS - 1) / 2,
        Amplitude::SpinCorrelated => 2 * LEGS * LEGS,
    }
}

/// One subprocess at one point.
pub struct Evaluation<'a> {
    subprocess: &'a Subprocess,
    model: &'a Model,
    point: Point,
    pub remainders: Remainders,
    /// What turns the hard function, which is averaged and has no CKM element, into what was ordered.
    factor: f64,
}

impl<'a> Evaluation<'a> {
    pub fn new(
        subprocess: &'a Subprocess,
        model: &'a Model,
        momenta: &Momenta,
    ) -> Result<Self, Error> {
        let options = subprocess.options;
        let loops = match options.amplitude {
            Amplitude::HardFunction => 2,
            Amplitude::Loop => 1,
            _ => 0,
        };
        let colour = [Colour::Best, Colour::Full][usize::from(options.full_colour)];
        let _claim = memory::claim(memory::evaluation((loops, colour), 1, 1))?;
        let point = Point::new(std::array::from_fn(|row| {
            std::array::from_fn(|axis| ENERGY_SIGNS[row] * momenta[subprocess.places[row]][axis])
        }))
        .map_err(|error| {
            let hint = "with the legs in waj's order, and the beams turned outgoing";
            Error::new(Status::BadPoint, format_args!("{hint}: {error}"))
        })?;
        let mut factor = model
            .flavour_factor(subprocess)
            .map_err(Error::bad_argument)?;
        if !options.helicity_average {
            factor *= 4.0;
        }
        if !options.colour_average {
            let has_two_quarks = Roles::of(subprocess.channel).gluon == Parton::Jet;
            factor *= CA * if has_two_quarks { CA } else { CA * CA - 1.0 };
        }
        let mut builder = (Evaluator::builder().loops(loops).colour(colour))
            .w_mass(model.w_mass)
            .w_width(model.w_width)
            .dkappa(model.dkappa)
            .lambda(model.lambda);
        if let Some(digits) = options.target_digits {
            builder = builder.target_digits(digits);
        }
        Ok(Self {
            subprocess,
            model,
            remainders: builder.build()?.evaluate(&point, subprocess.channel),
            point,
            factor,
        })
    }

    /// Fills `values`, which has the [`length`] of the amplitude type. Trees do not look at `mu`.
    pub fn write(&self, mu: f64, values: &mut [f64]) -> Result<(), Error> {
        let (model, options) = (self.model, self.subprocess.options);
        // With the couplings stripped off, the Born has e = g_s = 1, and each loop still brings the α_s that is set.
        let (alpha_s, alpha, per_loop) = match options.couplings_stripped {
            true => (
                UNIT_COUPLING,
                UNIT_COUPLING,
                Couplings::new(model.alpha_s)?.alpha_s() / UNIT_COUPLING,
            ),
            false => (model.alpha_s, model.alpha, 1.0),
        };
        let couplings = Couplings::new(alpha_s)?
            .with_electroweak(alpha, model.sin2_theta_w)?
            .with_flavours(model.flavours);
        let hard = |scheme, mu| self.remainders.hard_function(&couplings, scheme, mu);
        let born = || hard(Scheme::Catani, Scale::GEV).born();
        let absent = || Error::fixed(Status::NotCompiled, "a term is not compiled in");
        values.fill(0.0);
        match options.amplitude {
            Amplitude::Tree => [values[0], values[3]] = [born(); 2],
            Amplitude::ColourCorrelated => {
                let born = born();
                for (rows, charges) in self.dipoles() {
                    let [a, b] = rows.map(|row| self.subprocess.places[row]);
                    let (i, j) = (a.min(b), a.max(b));
                    values[i + j * (j - 1) / 2] = charges * born;
                }
            }
            Amplitude::SpinCorrelated => {
                let flip = self.helicity_flip() * born();
                for (rows, charges) in &self.dipoles()[..2] {
                    let [i, j] = rows.map(|row| self.subprocess.places[row]);
                    let place = 2 * i + 2 * LEGS * j;
                    [values[place], values[place + 1]] = [charges * flip.re, charges * flip.im];
                }
            }
            Amplitude::Loop => {
                let hard = hard(Scheme::MsBar, Scale::new(mu)?);
                let unit = hard.born() * model.alpha_s / (2.0 * PI);
                let [double, single, shift] = self.subtracted(mu).map(|term| term * unit);
                let finite = per_loop * hard.nlo().ok_or_else(absent)? + shift;
                values.copy_from_slice(&[double, single, finite, hard.born()]);
            }
            Amplitude::HardFunction => {
                let scheme = match options.minimal_subtraction {
                    true => Scheme::MsBar,
                    false => Scheme::Catani,
                };
                let hard = hard(scheme, Scale::new(mu)?);
                let orders = [
                    hard.nnlo(),
                    hard.one_loop_squared(),
                    hard.nlo(),
                    Some(hard.born()),
                ];
                for ((value, order), loops) in values.iter_mut().zip(orders).zip([2, 2, 1, 0]) {
                    *value = order.ok_or_else(absent)? * per_loop.powi(loops);
                }
            }
        }
        values.iter_mut().for_each(|value| *value *= self.factor);
        Ok(())
    }

    /// The rows of each pair of partons, and their Tᵢ·Tⱼ. The first two pairs start with the gluon.
    fn dipoles(&self) -> [([usize; 2], f64); 3] {
        let roles = Roles::of(self.subprocess.channel);
        let [gluon, quark, antiquark] =
            [roles.gluon, roles.quark(), roles.antiquark()].map(|parton| parton as usize);
        [
            ([gluon, quark], -CA / 2.0),
            ([gluon, antiquark], -CA / 2.0),
            ([quark, antiquark], CA / 2.0 - CF),
        ]
    }

    /// ⟨−|+⟩ of the gluon over the Born. The amplitudes name an incoming gluon by the opposite helicity.
    fn helicity_flip(&self) -> Complex {
        let tree = |helicity| {
            let amplitude = self.remainders.amplitude(Term::Tree, helicity, Scale::GEV);
            amplitude.expect("the tree is always evaluated")
        };
        let outgoing = tree(Helicity::PlusMinus).conj() * tree(Helicity::PlusPlus)
            + tree(Helicity::MinusMinus).conj() * tree(Helicity::MinusPlus);
        let flip = match Roles::of(self.subprocess.channel).gluon {
            Parton::Jet => outgoing,
            Parton::First | Parton::Second => outgoing.conj(),
        };
        flip / self.remainders.h0()
    }

    /// What the loop has beyond its minimally subtracted remainder, from 1/ε² to 1, in units of Born × α_s/2π.
    fn subtracted(&self, mu: f64) -> [f64; 3] {
        let double = -2.0 * CF - CA;
        let mut single = -3.0 * CF - (11.0 * CA - 2.0 * f64::from(self.model.flavours)) / 6.0;
        for (rows, charges) in self.dipoles() {
            let invariant = self.point.invariant(&rows.map(|row| row + 1));
            single += 2.0 * charges * (mu * mu / invariant.abs()).ln();
        }
        // Minimal subtraction takes out e^(−εγ), which is (1 + π²ε²/12)/Γ(1 − ε).
        let mut finite = double * PI * PI / 12.0;
        if self.subprocess.options.dimensional_reduction {
            // C_F/2 for each quark and C_A/6 for the gluon, with α_s still in MS-bar.
            finite += CF + CA / 6.0;
        }
        [double, single, finite]
    }
}
