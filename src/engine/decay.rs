//! The decay currents of the W boson, and the charges and propagators that weigh the sub-amplitudes.
//!
//! A current enters the quark line as |x⟩\[y| + |y\]⟨x|. The plain decay has x = 5 and y = 6. When
//! a lepton or the W boson radiates the photon, the Schouten identity leaves one such pair too:
//! only y changes for a photon of positive helicity, and only x for a negative one. The photon's
//! reference momentum is the gluon's, as in the five-point amplitude.
//!
//! Of the anomalous couplings, Δκ scales the W boson's magnetic term within that pair, and λ brings a second pair.

use waj_numerics::{Complex, Field, Real, vectorized};
use waj_process::Charge;
use waj_process::spinor::{Angle, Leg, Square, ang, inverse, sq};

use super::kinematics::Kinematics;
use super::plan::{Boson, Sum};
use crate::Part;

/// The current |x⟩\[y| of a W boson of momentum P, with ⟨z| = \[y|P/P² and |w] = P|x⟩/P².
#[derive(Clone, Copy)]
pub(super) struct Current<T> {
    pub x: Angle<T>,
    pub y: Square<T>,
    pub z: Angle<T>,
    pub w: Square<T>,
}

impl<T: Real> Current<T> {
    pub const ZERO: Self = Self {
        x: Angle::ZERO,
        y: Square::ZERO,
        z: Angle::ZERO,
        w: Square::ZERO,
    };

    /// `products` are the particles whose momenta add up to P, and `mass_squared` is P².
    #[inline(never)]
    fn new(x: Angle<T>, y: Square<T>, products: &[Leg<T>], mass_squared: T) -> Self {
        vectorized!(T, {
            let (mut z, mut w) = (Angle::ZERO, Square::ZERO);
            for leg in products {
                z = z.plus(sq(y, leg.square), leg.angle);
                w = w.plus(ang(leg.angle, x), leg.square);
            }
            let factor = mass_squared.recip();
            Self {
                x,
                y,
                z: z.times_real(factor),
                w: w.times_real(factor),
            }
        })
    }

    /// The decay without radiation.
    #[inline(always)]
    pub fn plain(kinematics: &Kinematics<T>) -> Self {
        let Kinematics {
            lepton,
            antilepton,
            s56,
            ..
        } = *kinematics;
        Self::new(lepton.angle, antilepton.square, &[lepton, antilepton], s56)
    }

    /// The image under parity.
    #[inline(always)]
    pub fn mirrored(&self) -> Self {
        Self {
            x: self.y.conj(),
            y: self.x.conj(),
            z: self.w.conj(),
            w: self.z.conj(),
        }
    }
}

/// What multiplies the five-point amplitudes in one [`Sum`].
pub(super) struct Weights<T> {
    /// With the photon on the quark's side of the W vertex.
    pub quark: Complex<T>,
    /// With the photon on the antiquark's side.
    pub antiquark: Complex<T>,
    /// With the photon on a closed quark loop.
    pub on_loop: Complex<T>,
}

impl<T: Real> Weights<T> {
    /// Those, and the currents of the four-point amplitude with a photon of helicity + and −.
    #[inline(never)]
    pub fn new(
        kinematics: &Kinematics<T>,
        parameters: &Boson,
        sum: Sum,
    ) -> (Self, [Current<T>; 2]) {
        vectorized!(T, {
            let [up, down, boson, lepton] = factors(kinematics, parameters, sum.part);
            let (quark, antiquark, radiative) = match sum.charge {
                Charge::Plus => (
                    down,
                    up,
                    radiate(kinematics, parameters, [boson, Complex::ZERO, lepton]),
                ),
                Charge::Minus => (
                    up,
                    down,
                    radiate(kinematics, parameters, [-boson, -lepton, Complex::ZERO]),
                ),
            };
            // The two charges differ by one.
            let on_loop = up - down;
            (
                Self {
                    quark,
                    antiquark,
                    on_loop,
                },
                radiative,
            )
        })
    }
}

/// The factors of A_u, A_d, A_W and A_e that give one of them, or the whole amplitude, in GeV.
#[inline(always)]
fn factors<T: Real>(
    kinematics: &Kinematics<T>,
    boson: &Boson,
    part: Option<Part>,
) -> [Complex<T>; 4] {
    let gev_squared = kinematics.gev.square();
    if let Some(part) = part {
        let mut factors = [Complex::ZERO; 4];
        factors[part as usize] = Complex::real(if part == Part::W {
            gev_squared.recip()
        } else {
            T::ONE
        });
        return factors;
    }
    let mass = T::from_f64(boson.mass) * kinematics.gev;
    let damping = mass * T::from_f64(boson.width) * kinematics.gev;
    let inner = inverse(Complex::new(
        mass.neg_mul_add(mass, kinematics.s56),
        damping,
    ));
    let outer = inverse(Complex::new(
        mass.neg_mul_add(mass, kinematics.s156),
        damping,
    )) * gev_squared;
    let third = inner * (gev_squared / T::from_f64(3.0));
    [third + third, -third, inner * outer, outer]
}

/// The radiative currents for both photon helicities: a sum over the W boson, the lepton and the
/// antilepton as emitters, each with its factor, and with the signs of a positive W boson.
#[inline(never)]
fn radiate<T: Real>(
    kinematics: &Kinematics<T>,
    parameters: &Boson,
    factors: [Complex<T>; 3],
) -> [Current<T>; 2] {
    vectorized!(T, {
        let Kinematics {
            photon,
            gluon,
            lepton,
            antilepton,
            s156,
            ..
        } = *kinematics;
        let [boson, from_lepton, from_antilepton] = factors;
        let magnetic = boson * (T::ONE + T::from_f64(0.5 * parameters.dkappa));
        let products = [photon, lepton, antilepton];
        let (a15, a16) = (
            ang(photon.angle, lepton.angle),
            ang(photon.angle, antilepton.angle),
        );
        let (b15, b16) = (-a15.conj(), -a16.conj());

        let reference = gluon.angle.times(inverse(ang(gluon.angle, photon.angle)));
        let (r5, r6) = (
            ang(lepton.angle, reference),
            ang(antilepton.angle, reference),
        );
        let (over5, over6) = (from_lepton * inverse(a15), from_antilepton * inverse(a16));
        let along = (boson * b15 - over5) * r5 + (boson * b16 - over6) * r6;
        let y = antilepton
            .square
            .times(along)
            .plus(over6 - magnetic * b16, photon.square);

        let reference = gluon.square.times(inverse(sq(photon.square, gluon.square)));
        let (r5, r6) = (
            sq(reference, lepton.square),
            sq(reference, antilepton.square),
        );
        let (over5, over6) = (from_lepton * inverse(b15), from_antilepton * inverse(b16));
        let along = (over5 - boson * a15) * r5 + (over6 - boson * a16) * r6;
        let x = lepton
            .angle
            .times(along)
            .plus(magnetic * a15 - over5, photon.angle);

        [
            Current::new(lepton.angle, y, &products, s156),
            Current::new(x, antilepton.square, &products, s156),
        ]
    })
}

/// Half of the W boson's charge.
fn half_charge(sum: Sum) -> f64 {
    if sum.charge == Charge::Plus {
        0.5
    } else {
        -0.5
    }
}

/// The coefficient of Δκ in the radiative currents of a sum, for both photon helicities.
#[inline(never)]
pub(super) fn magnetic<T: Real>(
    kinematics: &Kinematics<T>,
    boson: &Boson,
    sum: Sum,
) -> [Current<T>; 2] {
    vectorized!(T, {
        let Kinematics {
            photon,
            lepton,
            antilepton,
            s156,
            ..
        } = *kinematics;
        let factor =
            factors(kinematics, boson, sum.part)[Part::W as usize] * T::from_f64(half_charge(sum));
        let y = (photon.square).times(factor * ang(photon.angle, antilepton.angle).conj());
        let x = (photon.angle).times(factor * ang(photon.angle, lepton.angle));
        let products = [photon, lepton, antilepton];
        [
            Current::new(lepton.angle, y, &products, s156),
            Current::new(x, antilepton.square, &products, s156),
        ]
    })
}

/// What λ adds to the radiative currents of a sum, for both photon helicities.
///
/// The vertex is λ/M_W² times the trace of the three field strengths. That of the photon acts on one kind of spinor,
/// and only the same half of the leptons' fails to commute with it. A multiple of the W boson's momentum is left out.
#[inline(never)]
pub(super) fn quadrupole<T: Real>(
    kinematics: &Kinematics<T>,
    boson: &Boson,
    lambda: f64,
    sum: Sum,
) -> [Current<T>; 2] {
    vectorized!(T, {
        let Kinematics {
            photon,
            lepton,
            antilepton,
            s156,
            gev,
            ..
        } = *kinematics;
        let coupling =
            T::from_f64(-half_charge(sum) * lambda) / (T::from_f64(boson.mass) * gev).square();
        let factor = factors(kinematics, boson, sum.part)[Part::W as usize] * coupling;
        let (a15, a16, a56) = (
            ang(photon.angle, lepton.angle),
            ang(photon.angle, antilepton.angle),
            ang(lepton.angle, antilepton.angle),
        );
        let (b15, b16, b56) = (-a15.conj(), -a16.conj(), -a56.conj());
        let x = lepton.angle.times(b15).plus(b16, antilepton.angle);
        let y = lepton.square.times(a15).plus(a16, antilepton.square);
        let products = [photon, lepton, antilepton];
        [
            Current::new(
                x.times(factor * a56 * b16),
                antilepton.square,
                &products,
                s156,
            ),
            Current::new(lepton.angle, y.times(factor * b56 * a15), &products, s156),
        ]
    })
}
