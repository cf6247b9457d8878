//! The ultraviolet and infrared poles of the bare amplitudes.
//!
//! The operators are those of Section 2 of arXiv:2201.04075, and the constants those of its Appendix A. At full colour
//! I₁ has a third dipole, between the quarks.

use std::f64::consts::PI;

use waj_process::term::ZETA3;

use crate::{Complex, Laurent, Scale, Term};

const PI2: f64 = PI * PI;

/// N_c, 1/N_c and n_f as three variables, so that each term can be had apart. C_F is (N_c − 1/N_c)/2.
#[derive(Clone, Copy)]
pub(crate) struct Group {
    pub colours: f64,
    /// Zero at leading colour.
    pub inverse: f64,
    pub flavours: f64,
}

impl Group {
    /// What multiplies a term. A non-planar one needs the true numbers of colours and of flavours.
    pub fn factor(self, term: Term) -> f64 {
        if term.is_non_planar() {
            return term.factor(self.colours as u32, self.flavours as u32);
        }
        let (nc, nf) = term.powers();
        let colours = if nc < 0 { self.inverse } else { self.colours };
        colours.powi(nc.abs()) * self.flavours.powi(nf)
    }
}

/// A pair of partons, whose share of I₁ is −N(ε)/2 (`soft`/ε² + `collinear`/ε) e^(−ε `log`).
#[derive(Clone, Copy)]
pub(crate) struct Dipole {
    pub soft: f64,
    pub collinear: f64,
    /// log(−s/μ² − i0).
    pub log: Complex,
}

/// The constants of QCD and the logarithms of one point, from which the pole operators are made.
pub(crate) struct Poles {
    /// β₀ and β₁.
    pub beta: [f64; 2],
    /// The cusp anomalous dimension, at one and two loops.
    pub cusp: [f64; 2],
    /// 2γ_q + γ_g, at one and two loops.
    pub partons: [f64; 2],
    /// The gluon with the antiquark and with the quark, and those two with each other.
    pub dipoles: [Dipole; 3],
}

impl Poles {
    /// `dipoles` are the invariants of those three pairs, in GeV².
    pub fn new(group: Group, dipoles: [f64; 3], mu: Scale) -> Self {
        let (ca, cf, tf) = (
            group.colours,
            (group.colours - group.inverse) / 2.0,
            group.flavours / 2.0,
        );
        let beta = 11.0 / 3.0 * ca - 4.0 / 3.0 * tf;
        let gluon = ca * ca * (-692.0 / 27.0 + 11.0 / 18.0 * PI2 + 2.0 * ZETA3)
            + 4.0 * cf * tf
            + ca * tf * (256.0 / 27.0 - 2.0 / 9.0 * PI2);
        let quark = cf * cf * (-1.5 + 2.0 * PI2 - 24.0 * ZETA3)
            + cf * ca * (-961.0 / 54.0 - 11.0 / 6.0 * PI2 + 26.0 * ZETA3)
            + cf * tf * (130.0 / 27.0 + 2.0 / 3.0 * PI2);
        let log = |s: f64| {
            Complex::new(
                (s.abs() / mu.gev().powi(2)).ln(),
                if s > 0.0 { -PI } else { 0.0 },
            )
        };
        let dipole = |soft, collinear, s| Dipole {
            soft,
            collinear,
            log: log(s),
        };
        let with_gluon = |s| dipole(ca, (3.0 * ca + beta) / 4.0, s);
        Self {
            beta: [
                beta,
                34.0 / 3.0 * ca * ca - 20.0 / 3.0 * ca * tf - 4.0 * cf * tf,
            ],
            cusp: [4.0, (268.0 / 9.0 - 4.0 / 3.0 * PI2) * ca - 80.0 / 9.0 * tf],
            partons: [-6.0 * cf - beta, 2.0 * quark + gluon],
            dipoles: [
                with_gluon(dipoles[0]),
                with_gluon(dipoles[1]),
                dipole(-group.inverse, -1.5 * group.inverse, dipoles[2]),
            ],
        }
    }

    /// 2 C_F + C_A.
    pub fn casimirs(&self) -> f64 {
        self.dipoles.iter().map(|dipole| dipole.soft).sum()
    }

    /// I₁(ε).
    pub fn i1(&self) -> Laurent {
        let [first, second, third] = self.dipoles.map(|dipole| {
            let [_, b, c, d] = log_of_norm();
            (pole(2, -dipole.soft / 2.0) + pole(1, -dipole.collinear / 2.0))
                * Laurent::exp([-dipole.log, b, c, d])
        });
        first + second + third
    }

    /// 16 ε times the last term of I₂.
    fn h2(&self) -> f64 {
        self.partons[1] - self.cusp[1] * self.partons[0] / 4.0
            + PI2 / 16.0 * self.beta[0] * self.cusp[0] * self.casimirs()
    }

    /// The derivative of F⁽²⁾ with respect to log μ² is these two numbers times A⁽⁰⁾ and F⁽¹⁾, in Catani's scheme.
    pub fn running(&self) -> [f64; 2] {
        [(self.beta[1] + self.h2()) / 2.0, 1.5 * self.beta[0]]
    }

    /// I₂(ε).
    pub fn i2(&self) -> Laurent {
        let (i1, beta) = (self.i1(), self.beta[0]);
        let norm = log_of_norm();
        let norm_ratio = Laurent::exp(std::array::from_fn(|n| norm[n] * f64::from(1 - (2 << n))));
        pole(0, -0.5) * i1 * (i1 + pole(1, beta))
            + norm_ratio * (pole(1, beta / 2.0) + pole(0, self.cusp[1] / 8.0)) * i1.doubled()
            + pole(1, self.h2() / 16.0)
    }

    /// What the bare two-loop amplitude has beyond its finite remainder.
    pub fn two_loop(&self, tree: Complex, one_loop: Laurent) -> Laurent {
        let [beta0, beta1] = self.beta;
        let renormalised = one_loop - pole(1, beta0 / 2.0) * tree;
        let on_tree =
            pole(0, 4.0) * self.i2() + pole(2, -3.0 / 8.0 * beta0 * beta0) + pole(1, beta1 / 4.0);
        pole(0, 2.0) * self.i1() * renormalised + pole(1, 1.5 * beta0) * one_loop + on_tree * tree
    }

    /// C₁ and C₂: the first two orders of Z⁻¹/(1 − 2a I₁ − 4a² I₂) at ε = 0, in closed form.
    pub fn to_minimal_subtraction(&self) -> [Complex; 2] {
        let (mut first, mut with_beta) = (Complex::ZERO, Complex::ZERO);
        for Dipole {
            soft,
            collinear,
            log,
        } in self.dipoles
        {
            let half_square = log * log / 2.0;
            first += soft * (PI2 / 12.0 - half_square) + collinear * log;
            with_beta += soft * ((half_square / 3.0 + PI2 / 24.0) * log - ZETA3 / 4.0)
                - collinear * (half_square + PI2 / 24.0);
        }
        let second = first * first / 2.0
            + self.cusp[1] * (first / 4.0 - self.casimirs() * PI2 / 64.0)
            + self.beta[0] * with_beta;
        [first, second]
    }
}

/// `residue`/ε^`order`.
pub(crate) fn pole(order: i32, residue: impl Into<Complex>) -> Laurent {
    Laurent::monomial(-order, residue)
}

/// The coefficients of ε to ε⁴ in the logarithm of N(ε) = e^(εγ)/Γ(1 − ε).
fn log_of_norm() -> [Complex; 4] {
    [0.0, -PI2 / 12.0, -ZETA3 / 3.0, -PI2 * PI2 / 360.0].map(Complex::from)
}
