//! The hard function: the squared finite amplitude with its couplings and averages.
//!
//! With a = α_s/4π, the amplitude is √2 e g_W² g_s Tᵃ (A⁽⁰⁾ + a F⁽¹⁾ + a² F⁽²⁾). The remainders are
//! computed in Catani's scheme. Those of minimal subtraction are the same series times
//! 1 + a C₁ + a² C₂, the limit at ε = 0 of Z⁻¹/(1 − 2a I₁ − 4a² I₂), where I₁ and I₂ are the pole
//! operators of arXiv:2201.04075 and Z holds the poles alone. `docs/conventions.md` spells out both.
//!
//! With [`Colour::Best`], the terms of F⁽²⁾ in N_c⁰ and 1/N_c² are left out. They are taken as zero at μ = √ŝ in the
//! chosen scheme, and given their exact dependence on μ.

use std::f64::consts::PI;
use std::fmt;
use std::str::FromStr;

use waj_process::{Parton, Roles, setting};

use crate::engine::Row;
use crate::poles::{Group, Poles};
use crate::remainders::{add, interference};
use crate::{Colour, Complex, Remainders, Scale, SettingError, Term};

mod running;
#[cfg(test)]
mod tests;

/// How the infrared poles are subtracted. The coupling is renormalised in MS-bar in both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// By Catani's operators, as in the paper.
    #[default]
    Catani,
    /// Minimally, as in soft-collinear effective theory.
    MsBar,
}

impl Scheme {
    /// The name on the command line: `catani` or `msbar`.
    pub fn name(self) -> &'static str {
        ["catani", "msbar"][self as usize]
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Scheme {
    type Err = SettingError;

    fn from_str(name: &str) -> Result<Self, SettingError> {
        setting::choose("scheme", name, &[Self::Catani, Self::MsBar], Self::name)
    }
}

/// The couplings, and the numbers of colours and of massless flavours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Couplings {
    alpha_s: f64,
    alpha: f64,
    sin2_theta_w: f64,
    colours: f64,
    flavours: f64,
}

impl Couplings {
    /// The default α. It gives the default W mass with G_F = 1.16639·10⁻⁵ GeV⁻², M_Z = 91.188 GeV.
    pub const ALPHA: f64 = waj_process::ALPHA;

    /// The default sin²θ_W: 1 − M_W²/M_Z², with the default W mass and M_Z = 91.188 GeV.
    pub const SIN2_THETA_W: f64 = {
        let cosine = crate::Evaluator::W_MASS / waj_process::Z_MASS;
        1.0 - cosine * cosine
    };

    /// The given α_s(μ), the default electroweak couplings, three colours and five flavours.
    pub fn new(alpha_s: f64) -> Result<Self, SettingError> {
        Ok(Self {
            alpha_s: setting::check("alpha_s", alpha_s, 0.0..=100.0)?,
            alpha: Self::ALPHA,
            sin2_theta_w: Self::SIN2_THETA_W,
            colours: 3.0,
            flavours: 5.0,
        })
    }

    /// Sets e² = 4πα and g_W² = e²/sin²θ_W.
    pub fn with_electroweak(self, alpha: f64, sin2_theta_w: f64) -> Result<Self, SettingError> {
        Ok(Self {
            alpha: setting::check("alpha", alpha, 0.0..=1.0)?,
            sin2_theta_w: setting::check("sin^2(theta_W)", sin2_theta_w, 1e-6..=1.0)?,
            ..self
        })
    }

    /// Sets N_c, which is at least two.
    pub fn with_colours(self, colours: u32) -> Result<Self, SettingError> {
        let colours = setting::check("the number of colours", colours.into(), 2.0..=1e9)?;
        Ok(Self { colours, ..self })
    }

    /// Sets n_f. For the photon on a closed quark loop, the flavours are d, u, s, c, b and t in turn.
    #[must_use]
    pub fn with_flavours(self, flavours: u32) -> Self {
        Self {
            flavours: flavours.into(),
            ..self
        }
    }

    /// 2 e² g_W⁴ g_s² (N_c² − 1), over the number of spin and colour states of the beams.
    fn prefactor(&self, gluon: Parton) -> f64 {
        let (quarks, gluons) = (self.colours, self.colours * self.colours - 1.0);
        let states = 4.0 * quarks * if gluon == Parton::Jet { quarks } else { gluons };
        let charge = 4.0 * PI * self.alpha;
        let weak = charge / self.sin2_theta_w;
        2.0 * charge * weak * weak * 4.0 * PI * self.alpha_s * gluons / states
    }
}

/// The squared finite amplitude, order by order, in GeV⁻⁴.
///
/// Each order includes its couplings, is summed over the final spins and colours, and is averaged
/// over the initial ones. The hard function is their sum. The Born is exact in N_c, and by default the
/// corrections to it are at leading colour. An order is `None` unless all its terms were evaluated.
///
/// With [`Colour::Best`], [`nlo`](Self::nlo) and [`one_loop_squared`](Self::one_loop_squared) are exact.
/// [`nnlo`](Self::nnlo) then has its exact dependence on μ, but at μ = √ŝ it lacks the two-loop terms in N_c⁰ and 1/N_c² of
/// its scheme, and the photon on a closed quark loop. With [`Colour::Full`] every order that is given is exact.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HardFunction {
    born: f64,
    nlo: Option<f64>,
    nnlo: Option<f64>,
    one_loop_squared: Option<f64>,
}

impl HardFunction {
    /// The monomials in Δκ and λ, in the order of [`Remainders::eft_coefficients`].
    pub const EFT_MONOMIALS: [&str; 6] = [
        "1",
        "dkappa",
        "lambda",
        "dkappa^2",
        "dkappa*lambda",
        "lambda^2",
    ];

    /// The leading order, from |A⁽⁰⁾|².
    pub fn born(&self) -> f64 {
        self.born
    }

    /// The correction of relative order α_s, from 2 Re A⁽⁰⁾* F⁽¹⁾.
    pub fn nlo(&self) -> Option<f64> {
        self.nlo
    }

    /// The correction of relative order α_s², from 2 Re A⁽⁰⁾* F⁽²⁾ + |F⁽¹⁾|².
    pub fn nnlo(&self) -> Option<f64> {
        self.nnlo
    }

    /// The share of [`nnlo`](Self::nnlo) that comes from |F⁽¹⁾|². One loop is enough for it.
    pub fn one_loop_squared(&self) -> Option<f64> {
        self.one_loop_squared
    }
}

/// A⁽⁰⁾, and F⁽¹⁾ and F⁽²⁾ if they are known.
type Series = (Row, [Option<Row>; 2]);

impl Remainders {
    /// The hard function at the scale μ, at which α_s is taken to be given.
    pub fn hard_function(&self, couplings: &Couplings, scheme: Scheme, mu: Scale) -> HardFunction {
        let series = (self.rows[0], self.loop_orders(couplings, scheme, mu));
        self.product(couplings, &series, None)
    }

    /// The coefficients of 1, Δκ, λ, Δκ², Δκ λ and λ² in the [hard function](Self::hard_function), which has no others.
    ///
    /// It is `None` unless the evaluator was built with [`eft`](crate::EvaluatorBuilder::eft).
    ///
    /// ```
    /// use waj::{Channel, Couplings, Evaluator, Point, Scale, Scheme};
    ///
    /// let evaluator = Evaluator::builder().loops(1).eft(true).build()?;
    /// let result = evaluator.evaluate(&Point::benchmark(), Channel::UDbar);
    /// let terms = result.eft_coefficients(&Couplings::new(0.118)?, Scheme::MsBar, Scale::new(91.2)?);
    /// let [standard, _, linear, _, _, square] = terms.unwrap().map(|hard| hard.born());
    /// println!("With lambda = 0.1, the Born is {:e}", standard + 0.1 * linear + 0.01 * square);
    /// # Ok::<(), waj::SettingError>(())
    /// ```
    pub fn eft_coefficients(
        &self,
        couplings: &Couplings,
        scheme: Scheme,
        mu: Scale,
    ) -> Option<[HardFunction; 6]> {
        let [dkappa, lambda] = self.slopes.as_deref()?;
        // Every step from the rows to the series is linear.
        let [standard, dkappa, lambda] = [&self.rows, dkappa, lambda].map(|&rows| {
            let piece = Self {
                rows,
                slopes: None,
                ..*self
            };
            (rows[0], piece.loop_orders(couplings, scheme, mu))
        });
        let pairs = [
            (&standard, None),
            (&standard, Some(&dkappa)),
            (&standard, Some(&lambda)),
            (&dkappa, None),
            (&dkappa, Some(&lambda)),
            (&lambda, None),
        ];
        Some(pairs.map(|(left, right)| self.product(couplings, left, right)))
    }

    /// The square of a series, or twice its interference with another.
    #[inline]
    fn product(
        &self,
        couplings: &Couplings,
        left: &Series,
        right: Option<&Series>,
    ) -> HardFunction {
        let count = if right.is_some() { 2.0 } else { 1.0 };
        let prefactor = count * couplings.prefactor(Roles::of(self.channel).gluon);
        let a = couplings.alpha_s / (4.0 * PI);
        let other = right.unwrap_or(left);
        let with_tree = |order: usize| {
            let one = interference(&left.0, other.1[order].as_ref()?);
            Some(match right {
                Some(right) => one + interference(&right.0, left.1[order].as_ref()?),
                None => 2.0 * one,
            })
        };
        let squared = left.1[0].zip(other.1[0]);
        let one_loop_squared = squared.map(|(f, g)| prefactor * a * a * interference(&f, &g));
        HardFunction {
            born: prefactor * interference(&left.0, &other.0),
            nlo: with_tree(0).map(|sum| prefactor * a * sum),
            nnlo: (with_tree(1).zip(one_loop_squared))
                .map(|(sum, square)| prefactor * a * a * sum + square),
            one_loop_squared,
        }
    }

    /// F⁽¹⁾ and F⁽²⁾ by helicity.
    fn loop_orders(&self, couplings: &Couplings, scheme: Scheme, mu: Scale) -> [Option<Row>; 2] {
        let colour = self.colour();
        let group = Group {
            colours: couplings.colours,
            inverse: match colour {
                Colour::Leading => 0.0,
                _ => couplings.colours.recip(),
            },
            flavours: couplings.flavours,
        };
        let [first, second] = self.known_terms(group, scheme, mu);
        if colour != Colour::Best {
            return [first, second];
        }
        let completed = |known| Some(add(known, 1.0, self.unknown_terms(group, scheme, mu)?));
        [first, second.and_then(completed)]
    }

    fn colour(&self) -> Colour {
        let has = |term: Term| self.present.get(term as usize) == Some(&true);
        match [Term::OneLoopInvNc, Term::TwoLoopQ].map(has) {
            [_, true] => Colour::Full,
            [true, _] => Colour::Best,
            _ => Colour::Leading,
        }
    }

    /// The sums over the evaluated terms of Catani's scheme, converted to another.
    fn known_terms(&self, group: Group, scheme: Scheme, mu: Scale) -> [Option<Row>; 2] {
        let [first, second] = [1, 2].map(|loops| {
            let mut terms = self
                .colour()
                .terms()
                .iter()
                .filter(|term| term.loops() == loops);
            terms.try_fold([Complex::ZERO; 4], |sum, &term| {
                Some(add(
                    sum,
                    Complex::from(group.factor(term)),
                    self.by_helicity(term, mu)?,
                ))
            })
        });
        if scheme == Scheme::Catani {
            return [first, second];
        }
        let [c1, c2] = Poles::new(group, self.dipoles, mu).to_minimal_subtraction();
        let tree = self.rows[0];
        [
            first.map(|first| add(first, c1, tree)),
            first
                .zip(second)
                .map(|(first, second)| add(add(second, c1, first), c2, tree)),
        ]
    }

    /// What stands in for the terms of Catani's F⁽²⁾ in N_c⁰ and 1/N_c².
    ///
    /// Those are the terms that have 1/N_c and no n_f: the value at n_f = 0, less its leading colour.
    fn unknown_terms(&self, group: Group, scheme: Scheme, mu: Scale) -> Option<Row> {
        // Only the beams have a positive invariant.
        let start = Scale::of_positive(self.dipoles.into_iter().fold(0.0, f64::max).sqrt());
        let log = mu.log_from(start);
        let [full, leading] = [group.inverse, 0.0].map(|inverse| {
            let group = Group {
                inverse,
                flavours: 0.0,
                ..group
            };
            let [on_tree, on_first] = Poles::new(group, self.dipoles, start).running();
            let first = self.known_terms(group, Scheme::Catani, start)[0]?;
            let running = add(
                add([Complex::ZERO; 4], log * on_tree, self.rows[0]),
                log * on_first,
                first,
            );
            Some(add(
                running,
                -1.0,
                self.known_terms(group, scheme, start)[1]?,
            ))
        });
        Some(add(full?, -1.0, leading?))
    }
}
