//! The letters along a straight line in the space of complex invariants.

use std::array::from_fn;

use super::alphabet::alphabet;
use crate::algebra::{Dual, Number};
use crate::family::{Linear, Momentum};
use crate::functions::{Expression, Letter, OfInvariants, Variable};
use crate::wide::{Complex, Pack, Real};

/// The six invariants.
pub(crate) type Place<T> = [Complex<T>; 6];

/// Rough values of the roots, which tell their signs.
pub(super) type Guides = Vec<[f64; 2]>;

/// A polynomial in the line's parameter, from the constant term up.
type Polynomial<T> = Vec<Complex<T>>;

/// The line `to + t (from − to)`. Its own parameter u goes from one down to zero, so that the end is resolved best.
pub(super) struct Path<T> {
    /// Whether t is u², which makes a root that vanishes at the end analytic in u. Otherwise t is u.
    pub approaches_zero: bool,
    radicands: Vec<Polynomial<T>>,
    letters: Vec<Letter<Polynomial<T>>>,
    /// The invariants at whose zeros there are thresholds.
    scales: Vec<Polynomial<T>>,
}

/// The roots at a real point: each is positive, or a positive multiple of i.
pub(super) fn principal<T: Real>(place: &Place<T>) -> Guides {
    alphabet()
        .radicands
        .iter()
        .map(|square| square.at(place).rough_root([1.0, 1.0]))
        .collect()
}

/// The eleven squares of sums of massless legs.
pub(super) fn scales() -> impl Iterator<Item = Linear> {
    let sum = |set: i8| Momentum(from_fn(|i| if i < 2 { 0 } else { set >> (i - 2) & 1 }));
    (0..16)
        .map(sum)
        .map(Momentum::external_square)
        .filter(|square| *square != Linear::default())
}

/// A polynomial in the invariants, along a line.
pub(super) fn restricted<T: Real>(
    expression: &Expression,
    from: &Place<T>,
    to: &Place<T>,
) -> Polynomial<T> {
    let mut sum = Polynomial::new();
    for (monomial, number) in expression.terms() {
        let mut product = vec![to[0].rational(number)];
        for factor in monomial.factors() {
            let &Variable::Invariant(k) = factor else {
                unreachable!("a letter has only invariants");
            };
            let mut lower = to[0].int(0);
            product.push(lower);
            for coefficient in &mut product {
                (*coefficient, lower) = (
                    *coefficient * to[k] + lower * (from[k] - to[k]),
                    *coefficient,
                );
            }
        }
        sum.resize(product.len(), to[0].int(0));
        sum.iter_mut()
            .zip(product)
            .for_each(|(sum, term)| *sum = *sum + term);
    }
    sum
}

/// A polynomial's value and derivative.
pub(super) fn horner<P: Pack>(polynomial: &[P::Scalar], t: P) -> Dual<P> {
    let (last, others) = polynomial.split_last().expect("a polynomial has a term");
    let step = |sum: Dual<P>, &c| Dual {
        value: sum.value * t + P::splat(c),
        slope: sum.slope * t + sum.value,
    };
    others
        .iter()
        .rev()
        .fold(Dual::constant(P::splat(*last)), step)
}

impl<T: Real> Path<T> {
    /// Only the `scales` and the roots are watched for singularities.
    pub fn new(from: &Place<T>, to: &Place<T>, scales: &[Linear], approaches_zero: bool) -> Self {
        let restricted = |expression: &Expression| restricted(expression, from, to);
        Self {
            approaches_zero,
            radicands: alphabet().radicands.iter().map(restricted).collect(),
            letters: alphabet()
                .letters
                .iter()
                .map(|letter| letter.map(restricted, |root| root))
                .collect(),
            scales: scales
                .iter()
                .map(|scale| vec![scale.at(to), scale.at(from) - scale.at(to)])
                .collect(),
        }
    }

    /// A polynomial and its derivative with respect to u.
    fn value<P: Pack<Scalar = T>>(&self, polynomial: &Polynomial<T>, u: P) -> Dual<Complex<P>> {
        let t = if self.approaches_zero { u * u } else { u };
        let [re, im] =
            [0, 1].map(|part| horner(&Vec::from_iter(polynomial.iter().map(|c| c.0[part])), t));
        let slope = Complex([re.slope, im.slope]);
        Dual {
            value: Complex([re.value, im.value]),
            slope: if self.approaches_zero {
                slope.scaled(u + u)
            } else {
                slope
            },
        }
    }

    /// The dlogs of all that can be singular. A pole at the end is taken out if the path approaches one.
    pub fn hazards<P: Pack<Scalar = T>>(&self, u: P, roots: &[usize]) -> Vec<Complex<P>> {
        let polynomials = roots
            .iter()
            .map(|&root| &self.radicands[root])
            .chain(&self.scales);
        let dlogs = polynomials.map(|polynomial| self.value(polynomial, u).dlog());
        dlogs
            .map(|dlog| {
                if self.approaches_zero {
                    dlog.scaled(u)
                } else {
                    dlog
                }
            })
            .collect()
    }

    /// The roots at one value of u after another, each near to the one before.
    pub fn roots<P: Pack<Scalar = T>>(&self, u: P, guides: &mut Guides) -> Vec<Dual<Complex<P>>> {
        let root = |(radicand, guide): (&Polynomial<T>, &mut [f64; 2])| {
            let square = self.value(radicand, u);
            let guess = Complex::from_fn(|lane| {
                *guide = square.value.lane(lane).rough_root(*guide);
                Complex::from_f64(*guide)
            });
            square.root(square.value.root_from(guess))
        };
        self.radicands.iter().zip(guides).map(root).collect()
    }

    /// The derivative of a letter's logarithm with respect to u.
    pub fn dlog<P: Pack<Scalar = T>>(
        &self,
        letter: usize,
        u: P,
        roots: &[Dual<Complex<P>>],
    ) -> Complex<P> {
        self.letters[letter].dlog(|polynomial| self.value(polynomial, u), roots)
    }
}
