//! The polynomials of the letters along a line.
//!
//! At a high energy many of them are far smaller than their terms in the invariants. So they are expanded once, in a wider type than
//! that of the path, and in a basis in which they hardly cancel.

use waj_numerics::{ProductSum, QuadDouble, Scalar, vectorized};

use crate::point::Line;
use crate::tables::{DIVISORS, INVARIANTS, MONOMIALS, NUMERATORS, SQUARES, Sums};

/// That of a product of four invariants.
pub const HIGHEST_DEGREE: usize = 16;

/// Σ cᵢ tⁱ (1 − t)ⁿ⁻ⁱ. Its values at both ends are coefficients.
#[derive(Clone, Copy)]
pub struct Polynomial<S> {
    coefficients: [S; HIGHEST_DEGREE + 1],
    degree: usize,
}

impl<S: Scalar> Polynomial<S> {
    fn new<W: Scalar>(own: &[W]) -> Self {
        let (mut coefficients, degree) = ([S::ZERO; HIGHEST_DEGREE + 1], own.len() - 1);
        for (coefficient, own) in coefficients.iter_mut().zip(own) {
            *coefficient = S::from_limbs(own.to_limbs());
        }
        Self {
            coefficients,
            degree,
        }
    }

    #[inline(always)]
    pub fn coefficients(&self) -> &[S] {
        &self.coefficients[..=self.degree]
    }

    #[inline(never)]
    fn times(&self, other: &Self) -> Self {
        let mut sums = [const { ProductSum::ZERO }; HIGHEST_DEGREE + 1];
        vectorized!(S, {
            for (power, &factor) in other.coefficients().iter().enumerate() {
                for (sum, &own) in sums[power..].iter_mut().zip(self.coefficients()) {
                    sum.add(own, factor);
                }
            }
            Self::of_sums(sums, self.degree + other.degree)
        })
    }

    /// A sum of multiples of some that have one degree.
    #[inline(never)]
    fn sum<'a>(terms: impl Iterator<Item = (S, &'a Self)>) -> Self {
        let (mut sums, mut degree) = ([const { ProductSum::ZERO }; HIGHEST_DEGREE + 1], 0);
        vectorized!(S, {
            for (factor, term) in terms {
                degree = term.degree;
                for (sum, &own) in sums.iter_mut().zip(term.coefficients()) {
                    sum.add(own, factor);
                }
            }
            Self::of_sums(sums, degree)
        })
    }

    #[inline(always)]
    fn of_sums(sums: [ProductSum<S>; HIGHEST_DEGREE + 1], degree: usize) -> Self {
        let mut coefficients = [S::ZERO; HIGHEST_DEGREE + 1];
        for (coefficient, sum) in coefficients[..=degree].iter_mut().zip(sums) {
            *coefficient = sum.total();
        }
        Self {
            coefficients,
            degree,
        }
    }
}

/// All that a path needs of a line.
pub struct Expansion<S> {
    pub divisors: Vec<Polynomial<S>>,
    pub numerators: Vec<Polynomial<S>>,
    /// The squared transverse momentum of the massive leg. Where it vanishes, some functions diverge.
    pub recoil: Polynomial<S>,
    /// |tr₅|.
    pub tr5: Polynomial<S>,
    /// The logarithm of the squared collision energy at the end. At the base point that is one.
    pub log_scale: S,
}

/// The invariants, the recoil and the squares of the roots.
pub const HAZARDS: usize = INVARIANTS + 1 + SQUARES.len();

impl<S: Scalar> Expansion<S> {
    pub fn new(line: &Line) -> Self {
        let mut monomials = Vec::from_iter(line.invariants.iter().map(|own| Polynomial::new(own)));
        for &[a, b] in &MONOMIALS {
            monomials.push(monomials[usize::from(a)].times(&monomials[usize::from(b)]));
        }
        let all = |list: &Sums| {
            let term = |(&number, place): (_, usize)| (S::from_limbs(number), &monomials[place]);
            Vec::from_iter((0..list.count()).map(|own| Polynomial::sum(list.terms(own).map(term))))
        };
        let [first, second, third] = line.recoil.map(|own| &monomials[own]);
        let products = [first.times(second), third.times(&monomials[INVARIANTS - 1])];
        Self {
            divisors: all(&DIVISORS),
            numerators: all(&NUMERATORS),
            recoil: Polynomial::sum([S::ONE, -S::ONE].into_iter().zip(&products)),
            tr5: Polynomial::new::<QuadDouble>(&line.tr5),
            log_scale: S::from_limbs(line.log_scale.to_limbs()),
        }
    }

    pub fn rounded<N: Scalar>(&self) -> Expansion<N> {
        let round = |own: &Polynomial<S>| Polynomial::new(own.coefficients());
        Expansion {
            divisors: self.divisors.iter().map(round).collect(),
            numerators: self.numerators.iter().map(round).collect(),
            recoil: round(&self.recoil),
            tr5: round(&self.tr5),
            log_scale: N::from_limbs(self.log_scale.to_limbs()),
        }
    }

    /// Those whose zeros are singularities of the functions.
    pub fn hazards(&self) -> [&Polynomial<S>; HAZARDS] {
        std::array::from_fn(|place| match place.checked_sub(INVARIANTS) {
            None => &self.divisors[place],
            Some(0) => &self.recoil,
            Some(square) => &self.divisors[SQUARES[square - 1][1]],
        })
    }
}
