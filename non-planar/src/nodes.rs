//! Polynomials at some complex places on a line, with one place in each lane.

use waj_numerics::{Complex, Field, Real, ScaledSum, vectorized};

use crate::expansion::{HIGHEST_DEGREE, Polynomial};

/// A value, and its derivative along a panel.
#[derive(Clone, Copy)]
pub struct Dual<T> {
    pub value: Complex<T>,
    pub slope: Complex<T>,
}

impl<T: Real> Dual<T> {
    pub const ZERO: Self = Self {
        value: Complex::ZERO,
        slope: Complex::ZERO,
    };

    #[inline(always)]
    pub fn times(&self, other: &Self) -> Self {
        Self {
            value: self.value * other.value,
            slope: self.value.mul_add(other.slope, self.slope * other.value),
        }
    }

    #[inline(always)]
    pub fn plus(&self, sign: T, other: &Self) -> Self {
        Self {
            value: other.value.scale_add(sign, self.value),
            slope: other.slope.scale_add(sign, self.slope),
        }
    }

    #[inline(never)]
    pub fn dlog(&self) -> Complex<T> {
        vectorized!(T, self.slope * self.value.recip())
    }
}

/// A curve between two values of the variable w, in which t = (eʷ − 1)/(e^length − 1).
///
/// That variable moves the singularities just beyond the end of the line away from it.
#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub from: Complex<f64>,
    pub to: Complex<f64>,
    /// Its greatest distance from the chord, in the imaginary direction.
    pub height: f64,
}

/// A piece of an arc, by the shares of it that are still to go at its two ends.
#[derive(Clone, Copy, Debug)]
pub struct Panel {
    pub arc: Arc,
    pub start: f64,
    pub end: f64,
}

impl Panel {
    /// The values of t at some shares x of the panel. `unit` is 1/(e^length − 1).
    #[inline(never)]
    pub fn places<T: Real>(&self, x: &T, unit: T::Scalar) -> Dual<T> {
        vectorized!(T, {
            let number = T::from_f64;
            let [from, to] = [self.arc.from, self.arc.to];
            let to = Complex::new(number(to.re), number(to.im));
            let chord = Complex::new(number(from.re), number(from.im)) - to;
            let length = number(self.start) - number(self.end);
            let left = (T::ONE - *x).mul_add(length, number(self.end));
            let bend = number(4.0 * self.arc.height);
            let mut w = chord.scale_add(left, to);
            w.im += bend * left * (T::ONE - left);
            let slope = Complex::new(chord.re, bend.mul_add(T::ONE - left - left, chord.im));

            let (grown, (sin, cos)) = (w.re.exp_m1(), (w.im * number(0.5)).sin_cos());
            let turn = Complex::new(-sin, cos) * (sin + sin);
            let value = turn.scale_add(grown + T::ONE, Complex::real(grown));
            Dual {
                value: value * T::splat(unit),
                slope: (value + Complex::ONE) * slope * -(length * T::splat(unit)),
            }
        })
    }
}

/// The products tⁱ (1 − t)ⁿ⁻ⁱ, for each degree n that is a multiple of four.
pub struct Powers<T> {
    of_ends: [[Dual<T>; HIGHEST_DEGREE + 1]; 2],
    by_degree: [[Dual<T>; HIGHEST_DEGREE + 1]; HIGHEST_DEGREE / 4],
}

impl<T: Real> Default for Powers<T> {
    fn default() -> Self {
        Self {
            of_ends: [[Dual::ZERO; HIGHEST_DEGREE + 1]; 2],
            by_degree: [[Dual::ZERO; HIGHEST_DEGREE + 1]; HIGHEST_DEGREE / 4],
        }
    }
}

impl<T: Real> Powers<T> {
    #[inline(never)]
    pub fn set(&mut self, t: &Dual<T>) {
        vectorized!(T, {
            let one = Dual {
                value: Complex::ONE,
                slope: Complex::ZERO,
            };
            for (powers, first) in self.of_ends.iter_mut().zip([*t, one.plus(-T::ONE, t)]) {
                (powers[0], powers[1]) = (one, first);
                for power in 2..=HIGHEST_DEGREE {
                    powers[power] = powers[power / 2].times(&powers[power - power / 2]);
                }
            }
            for (degree, products) in (4..).step_by(4).zip(&mut self.by_degree) {
                for (power, product) in products[..=degree].iter_mut().enumerate() {
                    *product = self.of_ends[0][power].times(&self.of_ends[1][degree - power]);
                }
            }
        });
    }

    #[inline(always)]
    fn of(&self, polynomial: &Polynomial<T::Scalar>) -> &[Dual<T>] {
        &self.by_degree[polynomial.coefficients().len() / 4 - 1]
    }

    #[inline(never)]
    pub fn sum(&self, polynomial: &Polynomial<T::Scalar>) -> Dual<T> {
        vectorized!(T, {
            let (mut value, mut slope) = (ScaledSum::ZERO, ScaledSum::ZERO);
            for (&number, power) in polynomial.coefficients().iter().zip(self.of(polynomial)) {
                value.add(power.value, T::splat(number));
                slope.add(power.slope, T::splat(number));
            }
            Dual {
                value: value.total(),
                slope: slope.total(),
            }
        })
    }

    /// The sum of the sizes of a polynomial's terms.
    #[inline(always)]
    pub fn size(&self, polynomial: &Polynomial<T::Scalar>) -> T {
        let mut sum = T::ZERO;
        for (&number, power) in polynomial.coefficients().iter().zip(self.of(polynomial)) {
            sum = size(power.value).mul_add(T::splat(number).abs(), sum);
        }
        sum
    }
}

/// About the modulus.
#[inline(always)]
pub fn size<T: Real>(value: Complex<T>) -> T {
    value.re.abs() + value.im.abs()
}
