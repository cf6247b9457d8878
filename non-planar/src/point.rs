//! A physical point, and the straight line to it from the base point.
//!
//! The line is straight in the spinors of the photon and the jet, in which the physical region is convex: see
//! `docs/pentagon.md`. Its parameter t is 1 at the base point and 0 at the end. Each invariant is a quartic in t, whose value at the end
//! is the point's own, so that a small invariant keeps its digits.

use std::array::from_fn;

use waj_numerics::{Field, QuadDouble, Real, Scalar};

use crate::tables::{BASE, INVARIANTS};

/// The cᵢ of a polynomial Σ cᵢ tⁱ (1 − t)ⁿ⁻ⁱ, whose degree n is at most four.
type Quartic = [QuadDouble; 5];

/// The legs of each invariant, with a bit for each.
const LEGS: [usize; INVARIANTS] = [3, 5, 9, 6, 10, 12, 14, 13, 11, 7, 15];

/// The place of the invariant of some legs.
fn place(legs: &[usize]) -> usize {
    let bits: usize = legs.iter().map(|leg| 1 << (leg - 1)).sum();
    LEGS.iter().take_while(|&&own| own != bits).count()
}

/// A point at which two of the legs 2, 3 and 4 scatter into the third, the photon 1 and the massive leg.
#[derive(Clone, Debug)]
pub struct Point {
    /// In units of μ².
    pub(crate) invariants: [QuadDouble; INVARIANTS],
    /// The two incoming legs, and the jet.
    pub(crate) roles: [usize; 3],
}

/// The invariants along the line, in units of the squared collision energy.
pub(crate) struct Line {
    pub invariants: [Quartic; INVARIANTS],
    /// |tr₅|.
    pub tr5: Quartic,
    /// The places of the invariants in the *recoil*, s s′ − s₅₆ s″. It is the squared transverse momentum of the massive leg.
    pub recoil: [usize; 3],
    /// The logarithm of the squared collision energy at the end. At the base point that is one.
    pub log_scale: QuadDouble,
}

fn times(a: Quartic, b: Quartic) -> Quartic {
    let mut product = [QuadDouble::ZERO; 5];
    let is_there = |own: &(usize, QuadDouble)| own.1.to_f64() != 0.0;
    for (i, a) in a.into_iter().enumerate().filter(is_there) {
        for (j, b) in b.into_iter().enumerate().filter(is_there) {
            product[i + j] += a * b;
        }
    }
    product
}

fn plus(a: Quartic, b: Quartic) -> Quartic {
    from_fn(|k| a[k] + b[k])
}

fn minus(a: Quartic) -> Quartic {
    a.map(|own| -own)
}

impl Point {
    /// From s₅₆, the `pairs` s₁₂, s₁₃, s₁₄, s₂₃, s₂₄, s₃₄ and the `triples` s₂₃₄, s₁₃₄, s₁₂₄, s₁₂₃, in units of μ².
    ///
    /// They are taken as exact, and their relations are not checked. `None` unless their signs are those of such a scattering.
    pub fn new(s56: QuadDouble, pairs: [QuadDouble; 6], triples: [QuadDouble; 4]) -> Option<Self> {
        let invariants: [_; INVARIANTS] =
            [&pairs[..], &triples, &[s56]].concat().try_into().ok()?;
        let is_positive = |legs: &[usize]| invariants[place(legs)].to_f64() > 0.0;
        let is_negative = |legs: &[usize]| invariants[place(legs)].to_f64() < 0.0;
        let fits = |&[a, b, jet]: &[usize; 3]| {
            let across = [[a, 1], [a, jet], [b, 1], [b, jet]];
            is_positive(&[a, b])
                && is_positive(&[1, jet])
                && across.iter().all(|own| is_negative(own))
        };
        let roles = [[3, 4, 2], [2, 4, 3], [2, 3, 4]].into_iter().find(fits)?;
        let [a, b, _] = roles;
        let is_outgoing = is_positive(&[1, 2, 3, 4]) && is_positive(&[1, a, b]);
        is_outgoing.then_some(Self { invariants, roles })
    }

    /// The squared collision energy.
    pub(crate) fn scale(&self) -> QuadDouble {
        self.invariants[place(&self.roles[..2])]
    }

    pub(crate) fn line(&self) -> Line {
        let ([a, b, jet], unit) = (self.roles, self.scale().recip());
        let size = |legs: [usize; 2]| self.invariants[place(&legs)].abs() * unit;
        let [ai, aj, bi, bj, ij] = [[a, 1], [a, jet], [b, 1], [b, jet], [1, jet]].map(size);
        let [alpha_i, alpha_j, beta_i] = [ai, aj, bi].map(Real::sqrt);
        let re = ai.mul_add(bj, aj.mul_sub(bi, ij)) / ((alpha_i + alpha_i) * alpha_j * beta_i);
        let im = re.neg_mul_add(re, bj).max(QuadDouble::ZERO).sqrt();
        let (ends, zero) = ([alpha_i, alpha_j, beta_i, re, im], QuadDouble::ZERO);
        let [alpha_i, alpha_j, beta_i, re, im] =
            from_fn(|k| [ends[k], QuadDouble::from_limbs(BASE[k]), zero, zero, zero]);
        let square = |own| times(own, own);
        let one = square([QuadDouble::ONE, QuadDouble::ONE, zero, zero, zero]);
        let determinant = [
            plus(times(alpha_i, re), minus(times(alpha_j, beta_i))),
            times(alpha_i, im),
        ];
        let mut invariants = [[zero; 5]; INVARIANTS];
        for (legs, pair) in [
            ([a, b], square(one)),
            ([a, 1], times(minus(one), square(alpha_i))),
            ([a, jet], times(minus(one), square(alpha_j))),
            ([b, 1], times(minus(one), square(beta_i))),
            ([b, jet], times(minus(one), plus(square(re), square(im)))),
            (
                [1, jet],
                plus(square(determinant[0]), square(determinant[1])),
            ),
        ] {
            let own = LEGS[place(&legs)];
            for (sum, _) in invariants
                .iter_mut()
                .zip(LEGS)
                .filter(|all| all.1 & own == own)
            {
                *sum = plus(*sum, pair);
            }
        }
        for (own, &exact) in invariants.iter_mut().zip(&self.invariants) {
            own[0] = exact * unit;
        }
        let half_tr5 = times(determinant[1], times(alpha_j, beta_i));
        Line {
            invariants,
            tr5: plus(half_tr5, half_tr5),
            recoil: [&[a, 1, jet][..], &[b, 1, jet], &[1, jet]].map(place),
            log_scale: self.scale().ln(),
        }
    }
}
