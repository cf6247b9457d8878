//! One assignment of a physical point's partons to the legs, and its exact image over a prime field.
//!
//! The six sᵢⱼ are rounded to doubles, and so are rational. With tr₅ they fix the spinors up to Lorentz
//! transformations and rescalings, which drop out of an amplitude over its phase.

use std::collections::BTreeMap;

use waj_numerics::prime::{Fp, Prime};
use waj_numerics::{Complex, DoubleDouble, Field, Real, Scalar};
use waj_process::CyclicOrder;

use super::{Number, OracleError};
use crate::algebra::{Rational, image};
use crate::amplitude::{FourVector, Helicity, Process, Spinors, States};
use crate::family::PAIRS;
use crate::functions::{Monomial, Polynomial, Root, Symbol, order_of_root, root_of};
use crate::integrand::Component;

impl Component for Number {
    fn reciprocal(self) -> Option<Self> {
        (self.abs().to_f64() > 0.0).then(|| self.recip())
    }
}

/// The helicities of the photon and the gluon.
pub(super) const HELICITIES: [[Helicity; 2]; 4] = {
    use Helicity::{Minus, Plus};
    [[Plus, Plus], [Plus, Minus], [Minus, Plus], [Minus, Minus]]
};

/// The number of contractions of the W index.
pub(super) const PROBES: usize = 3;

/// Three vectors that span the space orthogonal to the W momentum.
pub(super) fn probes<T: Component>(
    spinors: &Spinors<T>,
    process: Process,
) -> [FourVector<T>; PROBES] {
    let w = spinors.w_momentum(process);
    [1, 2, 3].map(|leg| {
        let p = spinors.momentum(leg);
        p.scaled(w.twice_dot(w)) + w.scaled(-p.twice_dot(w))
    })
}

/// A product of angle brackets that scales with each leg as the amplitude does.
pub(super) fn phase<T: Component>(
    spinors: &Spinors<T>,
    process: Process,
    [photon, gluon]: [Helicity; 2],
) -> Option<T> {
    let weight = |helicity| {
        if helicity == Helicity::Plus {
            -1_i32
        } else {
            1
        }
    };
    let (photon, gluon) = (
        if process == Process::FivePoint {
            weight(photon)
        } else {
            0
        },
        weight(gluon),
    );
    // ⟨3 4⟩/⟨2 3⟩ is that of the quark line, and ⟨i j⟩⟨i k⟩/⟨j k⟩ that of a negative helicity on leg i.
    let mut phase = spinors.angle(3, 4) * spinors.angle(2, 3).reciprocal()?;
    for (weight, [i, j, k]) in [(photon, [1, 2, 3]), (gluon, [3, 1, 2])] {
        let factor =
            spinors.angle(i, j) * spinors.angle(i, k) * spinors.angle(j, k).reciprocal()?;
        match weight {
            1 => phase = phase * factor,
            -1 => phase = phase * factor.reciprocal()?,
            _ => {}
        }
    }
    Some(phase)
}

/// The states of each of [`HELICITIES`] and each probe, with the phase divided out. The four-point amplitude has
/// no photon, and takes only the first two helicities.
pub(super) fn states(spinors: &Spinors, process: Process) -> Option<Vec<States>> {
    let mut states = Vec::new();
    for &helicities in &HELICITIES[..if process == Process::FivePoint { 4 } else { 2 }] {
        let photon = spinors.polarisation(1, helicities[0], 3)?;
        let gluon = spinors
            .polarisation(3, helicities[1], 1)?
            .scaled(phase(spinors, process, helicities)?.inv()?);
        states.extend(probes(spinors, process).map(|w| States { photon, gluon, w }));
    }
    Some(states)
}

/// Twice ⟨1 2⟩[2 3]⟨3 4⟩[4 1], less its parity-even part. Its square is the Gram determinant.
pub(super) fn tr5(spinors: &Spinors<Number>) -> Number {
    let chain =
        spinors.angle(1, 2) * spinors.square(2, 3) * spinors.angle(3, 4) * spinors.square(4, 1);
    chain - spinors.square(1, 2) * spinors.angle(2, 3) * spinors.square(3, 4) * spinors.angle(4, 1)
}

pub(super) struct Line {
    /// s₁₂, s₁₃, s₁₄, s₂₃, s₂₄, s₃₄.
    pairs: [f64; 6],
    pub(super) orders: BTreeMap<CyclicOrder, Functions>,
}

/// The special functions of one cyclic order.
pub(super) struct Functions {
    /// The values of [`Root::ALL`].
    roots: [Number; 3],
    /// By weight from one.
    pub(super) values: [Vec<Number>; 4],
}

/// s₅₆, s₁₃₄, s₂₃, s₃₄, s₁₄, s₂₃₄, of the legs that take those places in an order.
fn planar<T: Copy + std::ops::Add<Output = T>>(pairs: [T; 6], order: CyclicOrder) -> [T; 6] {
    let s = |i: usize, j: usize| pairs[PAIRS.partition_point(|&pair| pair < [i.min(j), i.max(j)])];
    let [a, b, c, d] = order.0;
    let (first, last) = (s(a, b) + s(a, c) + s(b, c), s(b, d) + s(c, d) + s(b, c));
    let all = first + s(a, d) + s(b, d) + s(c, d);
    [all, last, s(a, b), s(b, c), s(c, d), first]
}

impl Line {
    /// With the functions of some cyclic orders, the leading one among them.
    pub(super) fn new(
        spinors: &Spinors<Number>,
        orders: &[CyclicOrder],
    ) -> Result<Self, OracleError> {
        let pairs = PAIRS.map(|[i, j]| (spinors.angle(i, j) * spinors.square(j, i)).re.to_f64());
        let functions = |&order| {
            Ok((
                order,
                Functions::new(planar(pairs.map(DoubleDouble::from_f64), order))?,
            ))
        };
        let orders = orders
            .iter()
            .map(functions)
            .collect::<Result<_, OracleError>>()?;
        Ok(Self { pairs, orders })
    }

    /// The root of the Gram determinant that has a positive imaginary part.
    pub(super) fn tr5(&self) -> Number {
        let root = self.orders[&CyclicOrder::LEADING].roots[0];
        Complex::new(DoubleDouble::ZERO, root.im.abs())
    }

    /// A root of the Gram determinant over `prime`, and the spinors for that root and for minus it.
    /// `None` for the half of the primes in which there is no root.
    pub(super) fn over(&self, prime: Prime) -> Option<(Fp, [Spinors; 2])> {
        let images: Option<Vec<Fp>> = self
            .pairs
            .iter()
            .map(|&s| image(&Rational::try_from(s).ok()?, prime))
            .collect();
        let pairs @ [s12, s13, s14, s23, s24, s34]: [Fp; 6] = images?.try_into().ok()?;
        let root = Root::Tr5
            .square(&planar(pairs, CyclicOrder::LEADING))
            .sqrt()?;
        let (zero, one) = (prime.zero(), prime.one());
        let spinors = |tr5: Fp| {
            let chain = (s12 * s34 - s13 * s24 + s14 * s23 + tr5) * prime.ratio(1, 2);
            let x = s23 * s14 * (s23 * s14 - chain).inv()?;
            let over_s12 = s12.inv()?;
            Some(Spinors {
                lambda: [[one, zero], [zero, one], [one, one], [one, x]],
                lambda_tilde: [
                    [one, zero],
                    [zero, s12],
                    [s23 * over_s12, s13],
                    [s24 * over_s12, s14 * x.inv()?],
                ],
            })
        };
        Some((root, [spinors(root)?, spinors(-root)?]))
    }

    /// The value of a monomial, divided by its root if it is odd.
    pub(super) fn monomial(&self, monomial: &Monomial) -> Number {
        let place = Root::ALL.iter().position(|&root| root == root_of(monomial));
        let root = place.map_or(Number::ONE, |place| {
            self.orders[&order_of_root(monomial)].roots[place]
        });
        monomial
            .factors()
            .iter()
            .fold(root.recip(), |product, &symbol| {
                product * self.symbol(symbol)
            })
    }

    /// The value of a polynomial with small coefficients.
    pub(super) fn polynomial(&self, polynomial: &Polynomial) -> Number {
        let number = |x: &Rational| {
            Number::from_f64(x.numerator().to_f64().value())
                / Number::from_f64(x.denominator().to_f64().value())
        };
        polynomial.evaluate(number, |symbol| self.symbol(symbol))
    }

    fn symbol(&self, symbol: Symbol) -> Number {
        match symbol {
            Symbol::PiSquared => Complex::real(DoubleDouble::pi().square()),
            Symbol::Zeta3 => Complex::real(DoubleDouble::zeta(3)),
            Symbol::Function { weight, index } | Symbol::Reordered { weight, index, .. } => {
                self.orders[&symbol.order()].values[usize::from(weight) - 1][usize::from(index) - 1]
            }
        }
    }
}

impl Functions {
    fn new(invariants: [DoubleDouble; 6]) -> Result<Self, OracleError> {
        let point = waj_pentagon::Point::new(invariants).map_err(OracleError::Functions)?;
        let [functions, ..] = point.evaluate::<DoubleDouble>();
        let roots = [
            waj_pentagon::Root::Tr5,
            waj_pentagon::Root::Triangle,
            waj_pentagon::Root::Crossed,
        ];
        Ok(Self {
            roots: roots.map(|root| functions.root(root)),
            values: [1, 2, 3, 4].map(|weight| functions.weight(weight).to_vec()),
        })
    }
}
