//! The ways to compute a polynomial from smaller ones.

use rustc_hash::FxHashSet;

use super::Order;
use super::divisor::weak_division;
use crate::simplify::algebra::{Algebra, Coefficient, Multiple, Polynomial, Power, Term};
use crate::simplify::factor::{Basis, Factorisation};

/// A polynomial longer than this is halved where Horner's rule would take few terms off it at each step,
const LONG: usize = 64;
/// which is when its terms start with more variables than this, or the degree is higher than the next.
const MANY_VARIABLES: usize = 24;
const HIGH_DEGREE: u32 = 128;

/// One step in computing a polynomial.
pub enum Recipe {
    /// These add up to the polynomial times its [`Algebra::scale`].
    Sum(Box<[Multiple]>),
    Product(Factorisation),
}

/// A rule that gives a recipe.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Cut {
    /// The terms that this power divides, and the rest: with exponent 1, a step of Horner's rule.
    Power(Power),
    /// The terms with a variable of lower rank than this, and the rest.
    Rank(u32),
    /// Each term by itself.
    Terms,
    /// The terms whose coefficients are equal up to sign together.
    Coefficients,
    /// The known factors and the cofactor.
    Factors,
    /// The multiples of this polynomial that are there, and the rest.
    Divisor(Polynomial),
}

impl Cut {
    /// The next step of Horner's rule under `order`.
    pub fn horner(algebra: &Algebra, polynomial: Polynomial, order: &Order) -> Self {
        let terms = algebra.terms(polynomial);
        let variables = |term: &Term| algebra.powers(*term).iter().map(|power| power.variable);
        let first = terms
            .iter()
            .flat_map(variables)
            .min_by_key(|&variable| order.rank(variable));
        let Some(variable) = first.filter(|_| terms.len() > 2) else {
            return Self::Terms;
        };
        let mut seen = FxHashSet::default();
        if terms.len() > 8
            && terms
                .iter()
                .flat_map(variables)
                .all(|variable| seen.insert(variable))
        {
            return Self::Terms;
        }
        if terms.len() > LONG {
            let ranks = terms
                .iter()
                .filter_map(|term| variables(term).map(|v| order.rank(v)).min());
            let mut ranks: Vec<_> = ranks.collect::<FxHashSet<_>>().into_iter().collect();
            if ranks.len() > MANY_VARIABLES {
                ranks.sort_unstable();
                return Self::Rank(ranks[ranks.len() / 2]);
            }
            let exponents = terms
                .iter()
                .map(|term| algebra.monomials.exponent(term.monomial, variable));
            if let Some(degree) = exponents.max().filter(|&degree| degree > HIGH_DEGREE) {
                return Self::Power(Power {
                    variable,
                    exponent: degree / 2,
                });
            }
        }
        Self::Power(Power {
            variable,
            exponent: 1,
        })
    }

    /// The recipe, unless this cut leaves the polynomial whole.
    pub fn apply(
        self,
        algebra: &mut Algebra,
        polynomial: Polynomial,
        order: &Order,
        basis: &Basis,
    ) -> Option<Recipe> {
        let terms = algebra.terms(polynomial).iter().copied();
        let sides: (Vec<_>, Vec<_>) = match self {
            Self::Factors => {
                return basis
                    .trial_division(algebra, polynomial)
                    .map(Recipe::Product);
            }
            Self::Divisor(divisor) => return divide(algebra, polynomial, divisor),
            Self::Terms => {
                let parts = terms.map(|content| Multiple {
                    content,
                    polynomial: Polynomial::ONE,
                });
                return Some(Recipe::Sum(parts.collect()));
            }
            Self::Coefficients => {
                let mut terms: Vec<_> = terms.collect();
                terms.sort_by_key(|term| term.coefficient.abs());
                let groups: Vec<_> = terms
                    .chunk_by_mut(|a, b| a.coefficient.abs() == b.coefficient.abs())
                    .collect();
                let useful = 1 < groups.len() && groups.len() < algebra.terms(polynomial).len();
                return useful.then(|| {
                    Recipe::Sum(
                        groups
                            .into_iter()
                            .map(|group| algebra.multiple(group))
                            .collect(),
                    )
                });
            }
            Self::Power(power) => terms.partition(|term| {
                algebra.monomials.exponent(term.monomial, power.variable) < power.exponent
            }),
            Self::Rank(rank) => terms.partition(|&term| {
                algebra
                    .powers(term)
                    .iter()
                    .all(|p| order.rank(p.variable) >= rank)
            }),
        };
        if sides.0.is_empty() || sides.1.is_empty() {
            return None;
        }
        let [a, b] = [sides.0, sides.1].map(|mut side| algebra.multiple(&mut side));
        if a.polynomial != b.polynomial || a.polynomial == Polynomial::ONE {
            return Some(Recipe::Sum(Box::new([a, b])));
        }
        let binomial = algebra.collect(vec![a.content, b.content])?;
        let scale = algebra.scale(polynomial);
        Some(Recipe::Product(Factorisation {
            coefficient: algebra
                .coefficients
                .div(binomial.content.coefficient, scale),
            factors: vec![(a.polynomial, 1), (binomial.polynomial, 1)],
        }))
    }
}

/// The product if `divisor` leaves no remainder, and otherwise the sum of its multiples and the remainder.
fn divide(algebra: &mut Algebra, polynomial: Polynomial, divisor: Polynomial) -> Option<Recipe> {
    let (mut quotient, mut rest) = weak_division(algebra, polynomial, divisor);
    quotient.first()?;
    let mut multiples = algebra.terms(polynomial).to_vec();
    for (term, left) in multiples.iter_mut().zip(&rest) {
        term.coefficient = match left.coefficient {
            Coefficient::ZERO => term.coefficient,
            left if left == term.coefficient => Coefficient::ZERO,
            left => algebra.coefficients.add(term.coefficient, -left),
        };
    }
    for terms in [&mut multiples, &mut rest] {
        terms.retain(|term| term.coefficient != Coefficient::ZERO);
    }
    if rest.is_empty() {
        let quotient = algebra.multiple(&mut quotient).polynomial;
        (quotient != Polynomial::ONE).then_some(())?;
        return Factorisation::new(algebra, polynomial, vec![(divisor, 1), (quotient, 1)])
            .map(Recipe::Product);
    }
    // Every recipe lowers the degree, or else the length, or else the position, so recipes cannot form a cycle.
    let shorter = multiples.len() < algebra.terms(polynomial).len();
    let parts = [multiples, rest].map(|mut terms| algebra.multiple(&mut terms));
    (shorter || parts[0].polynomial < polynomial).then(|| Recipe::Sum(Box::new(parts)))
}
