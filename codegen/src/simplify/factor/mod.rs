//! Recovers the factors of expanded polynomials.
//!
//! The denominators of a physical result are products of a few distinct factors, which also divide many of its
//! numerators. So the denominators are taken from the shortest up: each is divided by the factors known so far, and
//! what is left is split as far as [`split`] can, also against the known factors, and joins them. So do the short
//! sums that the file itself uses as factors more than once. Then every polynomial is divided by this basis, and its
//! cofactor split. A division stands only if the quotient is not much longer, which leaves `x^20 - 1` alone.
//!
//! This is not a complete factorisation: factors that always occur together, in all variables, stay together.

mod image;
mod integer;
mod split;

use rustc_hash::{FxHashMap, FxHashSet};

use self::image::Image;
use self::integer::{IntegerPolynomial, Layout, MAX_DEGREE};
use self::split::Budget;
use super::algebra::{Algebra, Coefficient, Polynomial, Power, Term, Variable};

/// The most factors in the basis that have the same first variable, which bounds the trials per polynomial.
const MAX_FACTORS_PER_VARIABLE: usize = 128;
/// The longest sum that joins the basis without being a denominator.
const MAX_NUMERATOR_FACTOR: usize = 8;

/// A polynomial as a number times powers of polynomials.
pub struct Factorisation {
    pub coefficient: Coefficient,
    pub factors: Vec<(Polynomial, u32)>,
}

impl Factorisation {
    /// Finds the coefficient from the leading terms, given factors whose product is proportional to `polynomial`.
    pub fn new(
        algebra: &mut Algebra,
        polynomial: Polynomial,
        factors: Vec<(Polynomial, u32)>,
    ) -> Option<Self> {
        let mut numbers = Vec::new();
        let inverses = factors
            .iter()
            .map(|&(factor, exponent)| (factor, -i64::from(exponent)));
        for (polynomial, exponent) in inverses.chain([(polynomial, 1)]) {
            numbers.push((
                Term::number(algebra.terms(polynomial)[0].coefficient),
                exponent,
            ));
            numbers.push((Term::number(algebra.scale(polynomial)), -exponent));
        }
        Some(Self {
            coefficient: algebra.product(&numbers)?.coefficient,
            factors,
        })
    }
}

fn divides(divisor: &[Power], monomial: &[Power]) -> bool {
    let covered = |a: &Power| {
        monomial
            .iter()
            .any(|b| a.variable == b.variable && a.exponent <= b.exponent)
    };
    divisor.iter().all(covered)
}

fn image(algebra: &Algebra, polynomial: Polynomial, variable: Variable) -> Image {
    Image::new(algebra.terms(polynomial).iter().map(|term| {
        let value = algebra.coefficients.residue(term.coefficient)
            * algebra.monomials.residue(term.monomial);
        (algebra.monomials.exponent(term.monomial, variable), value)
    }))
}

struct Known {
    polynomial: Polynomial,
    degrees: Vec<Power>,
    /// The image in the first variable.
    image: Image,
}

/// The factors that polynomials are divided by, under their first variables.
#[derive(Default)]
pub struct Basis(FxHashMap<Variable, Vec<Known>>);

impl Basis {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn insert(&mut self, algebra: &Algebra, polynomial: Polynomial) {
        let degrees = algebra.degrees(polynomial);
        let variable = degrees[0].variable;
        let known = self.0.entry(variable).or_default();
        if known.len() < MAX_FACTORS_PER_VARIABLE
            && known.iter().all(|k| k.polynomial != polynomial)
        {
            let image = image(algebra, polynomial, variable).monic();
            known.push(Known {
                polynomial,
                degrees,
                image,
            });
        }
    }

    /// The known factors that pass `filter`, and whose image passes `test` with that of `polynomial`.
    fn select(
        &self,
        algebra: &Algebra,
        polynomial: Polynomial,
        variables: &[Power],
        filter: impl Fn(&Known) -> bool,
        test: impl Fn(&Image, &Image) -> bool,
    ) -> Vec<Polynomial> {
        let mut selected = Vec::new();
        for power in variables {
            let mut own = None;
            for known in self
                .0
                .get(&power.variable)
                .into_iter()
                .flatten()
                .filter(|known| filter(known))
            {
                if test(
                    &known.image,
                    own.get_or_insert_with(|| image(algebra, polynomial, power.variable)),
                ) {
                    selected.push(known.polynomial);
                }
            }
        }
        selected
    }

    /// The lowest and the highest monomial of a divisor divide those of the polynomial, and so does its image.
    fn probable_divisors(&self, algebra: &Algebra, polynomial: Polynomial) -> Vec<Polynomial> {
        let ends = |polynomial| {
            let terms = algebra.terms(polynomial);
            [terms[0], terms[terms.len() - 1]].map(|term| algebra.powers(term))
        };
        let own = ends(polynomial);
        let filter = |known: &Known| {
            ends(known.polynomial)
                .iter()
                .zip(own)
                .all(|(a, b)| divides(a, b))
        };
        let mut variables = own[1].to_vec();
        variables.retain(|power| {
            let exponent = |term: &Term| algebra.monomials.exponent(term.monomial, power.variable);
            self.0.contains_key(&power.variable)
                && algebra
                    .terms(polynomial)
                    .iter()
                    .all(|term| exponent(term) <= MAX_DEGREE)
        });
        self.select(algebra, polynomial, &variables, filter, Image::divides)
    }

    /// Divides `rest` by `divisors` while the quotient grows by at most `growth`, and returns the powers taken out.
    fn divide(
        algebra: &Algebra,
        layout: &Layout,
        rest: &mut IntegerPolynomial,
        divisors: Vec<Polynomial>,
        growth: usize,
    ) -> Vec<(Polynomial, u32)> {
        let (mut factors, longest) = (Vec::new(), growth * rest.len());
        for divisor in divisors {
            let Some(packed) = layout.pack(algebra, divisor) else {
                continue;
            };
            let mut exponent = 0;
            while let Some(quotient) = rest.divided_by(&packed, longest.min(growth * rest.len())) {
                *rest = quotient;
                exponent += 1;
            }
            if exponent > 0 {
                factors.push((divisor, exponent));
            }
        }
        factors
    }

    /// `polynomial` as a product of known factors and one cofactor, if it has a known proper factor.
    pub fn trial_division(
        &self,
        algebra: &mut Algebra,
        polynomial: Polynomial,
    ) -> Option<Factorisation> {
        let mut divisors = self.probable_divisors(algebra, polynomial);
        divisors.retain(|&divisor| divisor != polynomial);
        divisors.first()?;
        let layout = Layout::new(&algebra.degrees(polynomial))?;
        let mut rest = layout.pack(algebra, polynomial)?;
        let mut factors = Self::divide(algebra, &layout, &mut rest, divisors, 1);
        factors.first()?;
        if rest.len() > 1 {
            factors.push((layout.unpack(algebra, &rest), 1));
        }
        Factorisation::new(algebra, polynomial, factors)
    }

    /// The known factors of `polynomial`, and then those that its cofactor splits into.
    fn factors(
        &self,
        algebra: &mut Algebra,
        polynomial: Polynomial,
        growth: usize,
        budget: &mut Budget,
    ) -> Option<Vec<(Polynomial, u32)>> {
        let degrees = algebra.degrees(polynomial);
        let layout = Layout::new(&degrees)?;
        let mut rest = layout.pack(algebra, polynomial)?;
        let divisors = self.probable_divisors(algebra, polynomial);
        let mut factors = Self::divide(algebra, &layout, &mut rest, divisors, growth);
        let mut pending = vec![rest];
        while let Some(next) = pending.pop() {
            let factor =
                split::factor(&next, budget).filter(|factor| factor.len() <= growth * next.len());
            let pair = factor
                .and_then(|factor| Some([next.divided_by(&factor, growth * next.len())?, factor]));
            match pair {
                Some(pair) if pair[0].len() > 1 => pending.extend(pair),
                _ if factors.is_empty() && pending.is_empty() => {
                    return Some(vec![(polynomial, 1)]);
                }
                _ if next.len() > 1 => factors.push((layout.unpack(algebra, &next), 1)),
                _ => {}
            }
        }
        Some(factors)
    }

    /// If `polynomial` and a known factor have a common factor, forgets the known one and returns the three parts.
    fn refine(
        &mut self,
        algebra: &mut Algebra,
        polynomial: Polynomial,
        budget: &mut Budget,
    ) -> Option<[Polynomial; 3]> {
        let degrees = algebra.degrees(polynomial);
        // A polynomial that is linear in a variable, and has no content in it, is irreducible.
        let maybe_reducible = |degrees: &[Power]| degrees.iter().all(|power| power.exponent > 1);
        let own_reducible = maybe_reducible(&degrees);
        let has = |power: &Power| degrees.iter().any(|own| own.variable == power.variable);
        let filter = |known: &Known| {
            known.polynomial != polynomial
                && known.degrees.iter().all(has)
                && (own_reducible || maybe_reducible(&known.degrees))
        };
        let layout = Layout::new(&degrees)?;
        let related = self.select(
            algebra,
            polynomial,
            &degrees,
            filter,
            Image::shares_factor_with,
        );
        related.into_iter().find_map(|other| {
            let (a, b) = (
                layout.pack(algebra, polynomial)?,
                layout.pack(algebra, other)?,
            );
            let common = split::common_factor(&a, &b, budget)?;
            let parts = [
                a.divided_by(&common, 2 * a.len())?,
                b.divided_by(&common, 2 * b.len())?,
                common,
            ];
            let known = self.0.get_mut(&algebra.degrees(other)[0].variable)?;
            known.retain(|known| known.polynomial != other);
            Some(parts.map(|part| layout.unpack(algebra, &part)))
        })
    }

    /// Adds the factors of `polynomial`.
    fn learn(
        &mut self,
        algebra: &mut Algebra,
        polynomial: Polynomial,
        seen: &mut FxHashSet<Polynomial>,
        budget: &mut Budget,
    ) {
        let mut pending = vec![polynomial];
        while let Some(next) = pending.pop() {
            for (factor, _) in self.factors(algebra, next, 2, budget).into_iter().flatten() {
                if !seen.insert(factor) {
                    continue;
                }
                match self.refine(algebra, factor, budget) {
                    Some(parts) => {
                        seen.remove(&factor);
                        pending.extend(parts.into_iter().filter(|&part| part != Polynomial::ONE));
                        parts.iter().for_each(|part| _ = seen.remove(part));
                    }
                    None => self.insert(algebra, factor),
                }
            }
        }
    }

    /// The basis of the sums that `outputs` divide by or share, as they stand.
    pub fn of(algebra: &Algebra, outputs: &[Term]) -> Self {
        let mut basis = Self::default();
        for polynomial in seeds(algebra, outputs) {
            if Layout::new(&algebra.degrees(polynomial)).is_some() {
                basis.insert(algebra, polynomial);
            }
        }
        basis
    }
}

/// The denominators and the short shared sums, shortest first.
fn seeds(algebra: &Algebra, outputs: &[Term]) -> Vec<Polynomial> {
    let mut sums = algebra.sums(outputs);
    sums.retain(|&(sum, uses)| {
        uses[1] > 0 || uses[0] > 1 && algebra.terms(sum).len() <= MAX_NUMERATOR_FACTOR
    });
    sums.sort_by_key(|&(sum, uses)| {
        (
            algebra.terms(sum).len(),
            std::cmp::Reverse(uses[0] + uses[1]),
        )
    });
    sums.into_iter().map(|(sum, _)| sum).collect()
}

/// The factorisations of those polynomials in `outputs` that have one, found within `work`.
pub fn factorise(
    algebra: &mut Algebra,
    outputs: &[Term],
    work: usize,
) -> FxHashMap<Polynomial, Factorisation> {
    let (mut basis, mut seen, mut budget) =
        (Basis::default(), FxHashSet::default(), Budget(work / 2));
    for polynomial in seeds(algebra, outputs) {
        basis.learn(algebra, polynomial, &mut seen, &mut budget);
    }
    budget.0 += work / 2;
    let sums = algebra.sums(outputs).into_iter();
    sums.filter_map(|(polynomial, [_, divisions])| {
        let growth = if divisions > 0 { 2 } else { 1 };
        let factors = basis.factors(algebra, polynomial, growth, &mut budget)?;
        (factors != [(polynomial, 1)]).then_some(())?;
        Some((
            polynomial,
            Factorisation::new(algebra, polynomial, factors)?,
        ))
    })
    .collect()
}
