//! The dlogs of the letters at the nodes of a path, with the roots continued from one node to the next.

use waj_numerics::{Complex, Field, MAX_LANES, QuadDouble, Real, Scalar, ScaledSum, vectorized};

use crate::expansion::Expansion;
use crate::nodes::{Dual, Powers};
use crate::point::Line;
use crate::tables::{
    DEGREES, DIVISORS, INVARIANTS, MONOMIALS, NORMS, NUMERATORS, PRODUCTS_IN_SQUARES, RATIO_ROOTS,
    ROOTS, SQUARES, TR5,
};

/// The square of each root other than tr₅, from the invariants.
pub fn squares<F: Field>(invariants: [F; INVARIANTS]) -> [F; SQUARES.len()] {
    let mut monomials = Vec::from(invariants);
    for &[a, b] in &MONOMIALS[..PRODUCTS_IN_SQUARES] {
        monomials.push(monomials[usize::from(a)] * monomials[usize::from(b)]);
    }
    let add =
        |sum, (&number, place): (_, usize)| F::from_limbs(number).mul_add(monomials[place], sum);
    SQUARES.map(|[_, divisor]| DIVISORS.terms(divisor).fold(F::ZERO, add))
}

/// The roots at the end of a line or at its start. Each is positive, or a positive multiple of i.
pub fn principal_roots<S: Scalar>(line: &Line, is_end: bool) -> [Complex<S>; ROOTS] {
    let value = |own: &[QuadDouble; 5]| S::from_limbs(own[if is_end { 0 } else { 4 }].to_limbs());
    let mut roots = [Complex::ONE; ROOTS];
    for (&[root, _], square) in SQUARES
        .iter()
        .zip(squares(line.invariants.each_ref().map(value)))
    {
        let size = Complex::real(square.abs().sqrt());
        roots[root] = if square < S::ZERO { size.mul_i() } else { size };
    }
    roots[TR5] = Complex::real(value(&line.tr5)).mul_i();
    roots
}

/// Whether a root has the other sign than a rough value near it.
pub fn is_opposed(root: Complex<f64>, guide: Complex<f64>) -> bool {
    root.re * guide.re + root.im * guide.im < 0.0
}

/// The leading limbs.
#[inline(always)]
pub fn rough<S: Scalar>(value: Complex<S>) -> Complex<f64> {
    Complex::new(value.re.to_f64(), value.im.to_f64())
}

pub struct Letters<T> {
    powers: Powers<T>,
    roots: [Dual<T>; ROOTS],
    /// The roots at the last node so far.
    pub guides: [Complex<f64>; ROOTS],
}

impl<T: Real> Default for Letters<T> {
    fn default() -> Self {
        Self {
            powers: Powers::default(),
            roots: [Dual::ZERO; ROOTS],
            guides: [Complex::ONE; ROOTS],
        }
    }
}

impl<T: Real> Letters<T> {
    /// The divisors and the odd letters.
    pub fn count() -> usize {
        DIVISORS.count() + NUMERATORS.count()
    }

    /// Writes the dlogs at the next places of the path.
    #[inline(never)]
    pub fn evaluate(&mut self, line: &Expansion<T::Scalar>, t: &Dual<T>, dlogs: &mut [Complex<T>]) {
        self.powers.set(t);
        let (even, odd) = dlogs.split_at_mut(DIVISORS.count());
        for (divisor, dlog) in even.iter_mut().enumerate() {
            *dlog = self.powers.sum(&line.divisors[divisor]).dlog();
        }
        for &[root, divisor] in &SQUARES {
            self.continue_root(
                root,
                &self.powers.sum(&line.divisors[divisor]),
                &even[divisor],
            );
        }
        vectorized!(T, {
            let Dual { value, slope } = self.powers.sum(&line.tr5);
            self.roots[TR5] = Dual {
                value: value.mul_i(),
                slope: slope.mul_i(),
            };
        });
        for (letter, dlog) in odd.iter_mut().enumerate() {
            *dlog = self.ratio(letter, &self.powers.sum(&line.numerators[letter]), even);
        }
        // The collision energy grows exponentially along the line.
        vectorized!(T, {
            let growth = t.slope * -T::splat(line.log_scale);
            for (dlog, &degree) in even.iter_mut().zip(&DEGREES) {
                *dlog = growth.scale_add(T::from_f64(degree.into()), *dlog);
            }
        });
    }

    #[inline(never)]
    fn continue_root(&mut self, root: usize, square: &Dual<T>, dlog: &Complex<T>) {
        vectorized!(T, {
            let (value, mut signs) = (square.value.sqrt(), [1.0; MAX_LANES]);
            for (lane, sign) in signs[..T::LANES].iter_mut().enumerate() {
                let own = rough(value.lane(lane));
                if is_opposed(own, self.guides[root]) {
                    *sign = -1.0;
                }
                self.guides[root] = own * *sign;
            }
            let value = value * T::from_fn(|lane| Field::from_f64(signs[lane]));
            self.roots[root] = Dual {
                value,
                slope: value * *dlog * T::from_f64(0.5),
            };
        });
    }

    /// That of (a + R)/(a − R). The smaller of the two may cancel, so it is taken as their product over the larger.
    #[inline(never)]
    fn ratio(&self, letter: usize, a: &Dual<T>, even: &[Complex<T>]) -> Complex<T> {
        vectorized!(T, {
            let root = match RATIO_ROOTS[letter] {
                [root, 0] => self.roots[usize::from(root)],
                [a, b] => self.roots[usize::from(a)].times(&self.roots[usize::from(b)]),
            };
            if NORMS.terms(letter).len() == 0 {
                return a.plus(T::ONE, &root).dlog() - a.plus(-T::ONE, &root).dlog();
            }
            let alignment = (a.value.re).mul_add(root.value.re, a.value.im * root.value.im);
            let sign = T::select(alignment.less(T::ZERO), -T::ONE, T::ONE);
            let mut sum = ScaledSum::ZERO;
            sum.add(a.plus(sign, &root).dlog(), T::from_f64(-2.0));
            for (&power, divisor) in NORMS.terms(letter) {
                sum.add(even[divisor], T::from_limbs(power));
            }
            sum.total() * -sign
        })
    }
}
