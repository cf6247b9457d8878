//! One helicity amplitude as a black box.
//!
//! The amplitude is a quadratic form Q in one spinor, so three numbers for each monomial fix it. From them the box
//! gives Q on every pair of the legs' angle spinors, and its twin on every pair of their square spinors. These twenty
//! sectors cost no more samples than three, and the survey then shows which pair of legs gives the simplest functions.

use std::fmt;

use waj_numerics::prime::Fp;
use waj_process::file::Probes;

use crate::amplitude::{self, AmplitudeError, Helicity, Process, Request, States};
use crate::brackets::{PAIRS, Spinors};
use crate::reconstruct::BlackBox;

/// The pairs of legs, equal ones included.
const PAIRS_A_FORM: usize = 10;

/// A production amplitude with its helicities.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Amplitude {
    /// The photon's helicity, or `None` for the four-point amplitude.
    pub photon: Option<Helicity>,
    /// The gluon's helicity.
    pub gluon: Helicity,
}

impl Amplitude {
    /// Those that have files. The other four-point helicity follows by reflection and parity.
    pub const ALL: [Self; 5] = {
        use Helicity::{Minus, Plus};
        [
            Self {
                photon: None,
                gluon: Plus,
            },
            Self {
                photon: Some(Plus),
                gluon: Plus,
            },
            Self {
                photon: Some(Plus),
                gluon: Minus,
            },
            Self {
                photon: Some(Minus),
                gluon: Plus,
            },
            Self {
                photon: Some(Minus),
                gluon: Minus,
            },
        ]
    };

    /// Its process.
    pub fn process(self) -> Process {
        if self.photon.is_some() {
            Process::FivePoint
        } else {
            Process::FourPoint
        }
    }

    /// A phrase for a file's header.
    pub fn description(self) -> String {
        let sign = |helicity| if helicity == Helicity::Plus { '+' } else { '-' };
        match self.photon.map(sign) {
            Some(photon) => format!(
                "five-point production amplitude, photon {photon}, gluon {}",
                sign(self.gluon)
            ),
            None => format!(
                "four-point production amplitude, gluon {}",
                sign(self.gluon)
            ),
        }
    }
}

/// The name of its directory.
impl fmt::Display for Amplitude {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letter = |helicity| if helicity == Helicity::Plus { 'p' } else { 'm' };
        match self.photon {
            Some(photon) => write!(f, "five-{}{}", letter(photon), letter(self.gluon)),
            None => write!(f, "four-{}", letter(self.gluon)),
        }
    }
}

/// The sectors of the contractions Q(a,a), Q(a,b) and Q(b,b).
pub fn sectors(probes: Probes) -> [usize; 3] {
    let [a, b] = probes.legs;
    [(a, a), (a.min(b), a.max(b)), (b, b)]
        .map(|(a, b)| usize::from(probes.square) * PAIRS_A_FORM + b * (b + 1) / 2 + a)
}

/// The coefficients of the monomials in every contraction of one term of one amplitude.
pub struct Contractions<'a> {
    sampler: &'a amplitude::Sampler,
    amplitude: Amplitude,
}

impl<'a> Contractions<'a> {
    /// The box for `amplitude`, whose process must be the sampler's.
    pub fn new(sampler: &'a amplitude::Sampler, amplitude: Amplitude) -> Self {
        Self { sampler, amplitude }
    }

    /// What it samples. The outputs of a sector are the coefficients of its monomials.
    pub fn sampler(&self) -> &amplitude::Sampler {
        self.sampler
    }

    /// The choices of probes.
    pub fn probes(&self) -> impl Iterator<Item = Probes> {
        let first = usize::from(self.amplitude.photon.is_none());
        let pairs = PAIRS.into_iter().filter(move |legs| legs[0] >= first);
        pairs.flat_map(|legs| [false, true].map(|square| Probes { legs, square }))
    }

    /// The states of Q on the three pairs of unit spinors.
    fn states(&self, spinors: &Spinors) -> Option<Vec<States>> {
        let (zero, one) = (spinors.prime().zero(), spinors.prime().one());
        let (photon, gluon) = (
            self.amplitude.photon.unwrap_or(Helicity::Plus),
            self.amplitude.gluon,
        );
        let (up, down) = ([one, zero], [zero, one]);
        let states = |(x, y)| spinors.states(self.amplitude.process(), photon, gluon, x, y);
        [(up, up), (up, down), (down, down)]
            .into_iter()
            .map(states)
            .collect()
    }

    fn at(&self, points: &[Spinors]) -> Result<Vec<Vec<Fp>>, AmplitudeError> {
        let states: Option<Vec<_>> = points.iter().map(|point| self.states(point)).collect();
        let states = states.ok_or(AmplitudeError::Singular)?;
        let requests: Vec<_> = points
            .iter()
            .zip(&states)
            .map(|(spinors, states)| Request { spinors, states })
            .collect();
        let forms = self.sampler.sample_all(&requests)?;
        points
            .iter()
            .zip(forms.chunks(3))
            .map(|(spinors, form)| self.contract(spinors, form))
            .collect()
    }

    /// All sectors, from the `form` on the unit spinors.
    fn contract(&self, spinors: &Spinors, form: &[Vec<Fp>]) -> Result<Vec<Fp>, AmplitudeError> {
        let (process, zero, one) = (
            self.amplitude.process(),
            spinors.prime().zero(),
            spinors.prime().one(),
        );
        let w = spinors.w_momentum(process);
        let twin_scale = (one + one) * w.twice_dot(w).inv().ok_or(AmplitudeError::Singular)?;
        let twins = spinors
            .lambda_tilde
            .map(|spinor| spinors.w_times(process, spinor));
        let mut outputs = Vec::with_capacity(self.sectors() * self.outputs());
        for (probes, scale) in [(spinors.lambda, one), (twins, twin_scale)] {
            for (a, b) in (0..4).flat_map(|b| (0..=b).map(move |a| (a, b))) {
                let (x, y) = (probes[a], probes[b]);
                let scale = if a == 0 && self.amplitude.photon.is_none() {
                    zero
                } else {
                    scale
                };
                let [uu, ud, dd] = [x[0] * y[0], x[0] * y[1] + x[1] * y[0], x[1] * y[1]]
                    .map(|weight| weight * scale);
                outputs.extend(
                    (0..self.outputs())
                        .map(|m| uu * form[0][m] + ud * form[1][m] + dd * form[2][m]),
                );
            }
        }
        Ok(outputs)
    }
}

impl BlackBox for Contractions<'_> {
    fn sectors(&self) -> usize {
        2 * PAIRS_A_FORM
    }

    fn outputs(&self) -> usize {
        self.sampler.monomials().len()
    }

    fn name(&self, column: usize) -> String {
        let (order, monomial) = &self.sampler.monomials()[column % self.outputs()];
        format!(
            "the coefficient of eps^{order} {monomial} in contraction {} of {}",
            column / self.outputs(),
            self.amplitude
        )
    }

    fn evaluate(&self, points: &[Spinors]) -> Result<Vec<Vec<Fp>>, String> {
        self.at(points).map_err(|error| error.to_string())
    }
}
