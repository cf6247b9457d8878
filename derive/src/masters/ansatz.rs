//! A root times a sum of candidates, each with a polynomial in the sᵢⱼ whose coefficients are unknown.

use waj_numerics::prime::{Fp, Prime};

use super::alphabet::Roots;
use super::numerator::{Factor, Numerator};
use super::pool::{Candidate, multisets};
use super::probe::Probe;
use crate::algebra::{Dual, Echelon, Matrix, Random, small_rational};
use crate::family::{Linear, Momentum, PAIRS};
use crate::functions::Root;

/// The terms that go with one root, and the conditions on their coefficients.
#[derive(Clone)]
pub(super) struct Ansatz {
    pub root: Roots,
    /// A candidate, and the places of some sᵢⱼ.
    terms: Vec<(usize, Vec<usize>)>,
    conditions: Echelon,
}

/// A solution of the conditions: terms, and their coefficients.
pub(super) type Solution = Vec<(usize, Fp)>;

impl Ansatz {
    pub fn new(root: Roots, pool: &[Candidate]) -> Self {
        let mut terms = Vec::new();
        for (place, candidate) in pool
            .iter()
            .enumerate()
            .filter(|(_, one)| !one.is_odd || root.0.contains(&(Root::Tr5 as usize)))
        {
            let monomials = candidate
                .degree
                .checked_sub(root.degree())
                .map(|rest| multisets(PAIRS.len(), rest));
            terms.extend(
                monomials
                    .into_iter()
                    .flatten()
                    .map(|monomial| (place, monomial)),
            );
        }
        Self {
            root,
            conditions: Echelon::new(Prime::nth(0), terms.len()),
            terms,
        }
    }

    /// The value of each term's polynomial, and the derivative of its product with the root, over the root.
    fn monomials(&self, probe: &Probe) -> Vec<Dual<Fp>> {
        let pairs = PAIRS.map(|[i, j]| Linear::pair(i, j).at(&probe.invariants));
        let one = probe.values.prime().one();
        let root = Dual {
            value: one,
            slope: self.root.dlog(&probe.invariants),
        };
        let value =
            |(_, monomial): &(usize, Vec<usize>)| monomial.iter().fold(root, |x, &k| x * pairs[k]);
        self.terms.iter().map(value).collect()
    }

    /// Adds the conditions that the derivative is in the kernel of the `forms`, and counts those that are new.
    pub fn impose(&mut self, probe: &Probe, forms: &Matrix, random: &mut Random) -> usize {
        let (prime, count) = (forms.prime(), probe.values.rows());
        let monomials = self.monomials(probe);
        let condition = || {
            let form =
                Matrix::from_fn(prime, 1, forms.rows(), |_, _| random.element(prime)).mul(forms);
            let entry = |((place, _), x): (&(usize, _), &Dual<Fp>)| {
                form.get(0, *place) * x.slope + form.get(0, count + place) * x.value
            };
            self.conditions.insert(&Vec::from_iter(
                self.terms.iter().zip(&monomials).map(entry),
            ))
        };
        std::iter::from_fn(condition).count()
    }

    /// A basis of the solutions. Each has no term that is later than its last, which no other has.
    pub fn solutions(&self) -> Vec<Solution> {
        let (reduced, pivots) = self.conditions.reduced();
        let solution = |free: usize| {
            let others = (0..)
                .zip(&pivots)
                .map(|(row, &pivot)| (pivot, -reduced.get(row, free)));
            others
                .filter(|term| !term.1.is_zero())
                .chain([(free, reduced.prime().one())])
                .collect()
        };
        (0..self.terms.len())
            .filter(|term| pivots.binary_search(term).is_err())
            .map(solution)
            .collect()
    }

    /// For each solution, the coefficient of each candidate, and its derivative.
    fn coefficients(&self, probe: &Probe, solutions: &[Solution]) -> [Matrix; 2] {
        let monomials = self.monomials(probe);
        let zeros = Matrix::zeros(probe.values.prime(), solutions.len(), probe.values.rows());
        let [mut values, mut slopes] = [zeros.clone(), zeros];
        for (i, solution) in solutions.iter().enumerate() {
            for &(term, number) in solution {
                let place = self.terms[term].0;
                values.set(
                    i,
                    place,
                    values.get(i, place) + number * monomials[term].value,
                );
                slopes.set(
                    i,
                    place,
                    slopes.get(i, place) + number * monomials[term].slope,
                );
            }
        }
        [values, slopes]
    }

    /// The vector of each solution, over the root.
    pub fn vectors(&self, probe: &Probe, solutions: &[Solution]) -> Vec<Vec<Fp>> {
        rows(&self.coefficients(probe, solutions)[0].mul(&probe.values))
    }

    /// Fewer vectors with the same span.
    pub fn spanning(&self, probe: &Probe, solutions: &[Solution]) -> Vec<Vec<Fp>> {
        rows(
            &self.coefficients(probe, solutions)[0]
                .row_reduce()
                .0
                .mul(&probe.values),
        )
    }

    /// The vector of each solution's derivative, over the root.
    pub fn slopes(&self, probe: &Probe, solutions: &[Solution]) -> Vec<Vec<Fp>> {
        let [values, slopes] = self.coefficients(probe, solutions);
        let [first, second] =
            [slopes.mul(&probe.values), values.mul(&probe.slopes)].map(|part| rows(&part));
        let sum = |(a, b): (Vec<Fp>, Vec<Fp>)| a.into_iter().zip(b).map(|(a, b)| a + b).collect();
        first.into_iter().zip(second).map(sum).collect()
    }

    pub fn numerator(&self, pool: &[Candidate], solution: &Solution) -> Option<Numerator> {
        let pair = |&k: &usize| {
            Factor::Square(Momentum::of_leg(PAIRS[k][0]) + Momentum::of_leg(PAIRS[k][1]))
        };
        let term = |&(term, number): &(usize, Fp)| {
            let (place, monomial) = &self.terms[term];
            let coefficient = Numerator::from_iter([(
                monomial.iter().map(pair).collect(),
                small_rational(number)?,
            )]);
            Some(&coefficient * &pool[*place].numerator)
        };
        solution.iter().map(term).sum()
    }
}

fn rows(matrix: &Matrix) -> Vec<Vec<Fp>> {
    (0..matrix.rows()).map(|i| matrix.row(i)).collect()
}
