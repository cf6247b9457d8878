//! The tables that the build makes from `data/`.
//!
//! | Table | A row holds |
//! |---|---|
//! | `INVARIANT_PRODUCTS` | a monomial of the invariants, numbered from 6, as an earlier one times an invariant |
//! | `DIVISORS` | a polynomial in those whose dlog is needed: the invariants, the squares of the real roots, the recoil, even letters |
//! | `NUMERATORS` | the a of a ratio (a + R)/(a − R) |
//! | `LETTERS` | a letter that occurs through weight four |
//! | `FACTORS` | a monomial of the functions as the product of two earlier ones, or itself times one |
//! | `THIRD_NOISE` | for a letter, the largest sum of the squared coefficients that it has in one differential of weight three |
//! | `LOGARITHM_SERIES`, `DILOGARITHM_SERIES` | a coefficient of a series of `closed_forms.rs` |
//! | `MASTERS` | a master integral's coefficients of ε⁰ to ε⁴ |
//! | `FINITE_FUNCTIONS` | a function of weight four of the finite remainders |
//! | `BASE_POINTS` | the invariants at the start of every path in one of the `REGIONS` |
//! | `BASE_VALUES` | the real and imaginary parts there of one of the masters' functions of weight three or four |
//!
//! `MASTER_BASIS` and `FINITE_BASIS` are the two choices of the functions of weight four.
//!
//! `third_differentials` is a circuit as code. It takes one part, real or imaginary, of the
//! monomials of weight two to the same part of the differentials of weight three.
//!
//! The monomials of the functions are numbered in groups, and a constant names the start of each:
//! one, the closed forms, π², ζ₃, the functions of weight three, the products of weight two, those
//! of weight three, the functions of weight four, and the products of weight four.

use waj_numerics::{Complex, Field, Lanes, Real, vectorized};

use crate::circuit::{Chain, Circuit, combination, scaled};
use crate::letters::Dlogs;
use crate::{ONE_LOOP_FUNCTIONS, Root};

pub(crate) const CLOSED_FORMS: usize = 1;
pub(crate) const PI_SQUARED: usize = CLOSED_FORMS + ONE_LOOP_FUNCTIONS;
pub(crate) const ZETA_3: usize = PI_SQUARED + 1;
pub(crate) const THIRD_FUNCTIONS: usize = ZETA_3 + 1;
/// The number of functions of weight three.
pub(crate) const THIRD: usize = SECOND_PRODUCTS - THIRD_FUNCTIONS;
/// The number of functions of weight four.
pub(crate) const FOURTH: usize = FOURTH_PRODUCTS - FOURTH_FUNCTIONS;

/// An index, and the place of its coefficient in `COEFFICIENTS`.
#[derive(Clone, Copy)]
pub(crate) struct Term(u16, u16);

/// A sparse vector.
pub(crate) type Row = &'static [Term];

impl Term {
    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0.into()
    }

    #[inline(always)]
    pub(crate) fn is_zero(self) -> bool {
        self.coefficient::<f64>() == 0.0
    }

    #[inline(always)]
    pub(crate) fn limbs(self) -> [f64; 4] {
        COEFFICIENTS[usize::from(self.1)]
    }

    #[inline(always)]
    pub(crate) fn coefficient<T: Real>(self) -> T {
        T::from_limbs(self.limbs())
    }
}

/// A long sum of products. In f64 it also carries what each addition rounds away, which would
/// otherwise be the largest error in the masters of weight four.
#[derive(Clone, Copy)]
struct CarefulSum<T> {
    sum: Complex<T>,
    lost: Complex<T>,
}

impl<T: Real> CarefulSum<T> {
    const ZERO: Self = Self {
        sum: Complex::ZERO,
        lost: Complex::ZERO,
    };

    #[inline(always)]
    fn add(&mut self, value: Complex<T>, factor: T) {
        let sum = value.scale_add(factor, self.sum);
        if T::LIMBS == 1 {
            self.lost += value.scale_add(factor, self.sum - sum);
        }
        self.sum = sum;
    }

    #[inline(always)]
    fn total(&self) -> Complex<T> {
        self.sum + self.lost
    }
}

#[inline(always)]
pub(crate) fn careful_dot<T: Real>(row: Row, values: &[Complex<T>]) -> Complex<T> {
    let mut sum = CarefulSum::ZERO;
    for term in row {
        sum.add(values[term.index()], term.coefficient());
    }
    sum.total()
}

/// The value of a monomial of the functions, from the `values` of earlier ones.
#[inline(always)]
pub(crate) fn product<T: Real>(monomial: usize, values: &[Complex<T>]) -> Complex<T> {
    let [left, right] = FACTORS[monomial];
    values[usize::from(left)] * values[usize::from(right)]
}

/// Fills in the monomials up to the functions of weight three.
#[inline(always)]
pub(crate) fn set_closed_forms<T: Real>(values: &mut [Complex<T>], closed_forms: &[Complex<T>]) {
    values[0] = Complex::ONE;
    values[CLOSED_FORMS..PI_SQUARED].copy_from_slice(closed_forms);
    values[PI_SQUARED] = Complex::real(T::pi().square());
    values[ZETA_3] = Complex::real(T::zeta(3));
}

/// Every monomial, from the closed forms and the masters' functions of weight three and four.
pub(crate) fn monomials<T: Real>(
    closed_forms: &[Complex<T>],
    integrated: &[Complex<T>],
) -> Vec<Complex<T>> {
    let (mut values, (third, fourth)) =
        (vec![Complex::ZERO; MONOMIALS], integrated.split_at(THIRD));
    set_closed_forms(&mut values, closed_forms);
    values[THIRD_FUNCTIONS..SECOND_PRODUCTS].copy_from_slice(third);
    values[FOURTH_FUNCTIONS..FOURTH_PRODUCTS].copy_from_slice(fourth);
    for monomial in (SECOND_PRODUCTS..FOURTH_FUNCTIONS).chain(FOURTH_PRODUCTS..MONOMIALS) {
        values[monomial] = product(monomial, &values);
    }
    values
}

pub(crate) enum Letter {
    /// One of `DIVISORS`.
    Even(usize),
    Root(Root),
    /// A product of ratios, whose R is the product of the roots.
    Odd(&'static [Root], &'static [Ratio]),
}

/// (a + R)/(a − R).
pub(crate) struct Ratio {
    /// The place of a in `NUMERATORS`.
    pub(crate) numerator: usize,
    /// The `DIVISORS` whose product is a² − R², up to a constant.
    pub(crate) norm: &'static [usize],
}

/// A function of weight three or four.
pub(crate) struct Definition {
    /// Those of its master integral.
    pub(crate) loops: usize,
    /// Along the path, such a function is carried divided by i.
    pub(crate) odd_in_tr5: bool,
}

/// A choice of the functions of weight four. Those of lower weight are the same in each.
pub struct Basis {
    /// Those of weight three, and then its own.
    pub(crate) definitions: &'static [Definition],
    /// The first weight that needs each letter, and each divisor and then each numerator. It is five if none does.
    pub(crate) letter_weights: &'static [u8],
    pub(crate) polynomial_weights: &'static [u8],
    /// Those of weight three that the differentials have.
    pub(crate) monomials: &'static [u16],
    /// Further values, numbered from `FOURTH_FUNCTIONS`. Each is a combination of earlier ones.
    pub(crate) cofactors: &'static [&'static [(u16, f64)]],
    /// A monomial or a cofactor, and each letter that it is integrated with.
    pub(crate) integrands: &'static [(u16, &'static [[u8; LETTER_BLOCK]])],
    /// As `THIRD_NOISE`.
    pub(crate) noise: &'static [f64],
    /// From the integrals of `integrands` to the changes in its functions.
    pub(crate) sums: Circuit,
    /// From the monomials to the lower weights of each function, which a change of scale adds to it.
    pub(crate) lower_weights: Circuit,
}

include!(concat!(env!("OUT_DIR"), "/tables.rs"));
