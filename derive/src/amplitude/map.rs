//! The linear map from the Laurent coefficients of all masters to the coefficients of the special functions.

use std::collections::BTreeMap;

use waj_numerics::prime::{Fp, Prime};

use super::AmplitudeError;
use super::cache::PerPrime;
use super::laurent::TERMS;
use super::poles::Operator;
use crate::algebra::{LAZY_TERMS, Random, Rational, dot, image};
use crate::functions::{Monomial, Polynomial};

/// A power of ε and a monomial.
type Label = (i8, Monomial);

/// Places among the Laurent coefficients, and their factors.
type Row = Vec<(usize, Rational)>;

pub(super) struct Builder {
    rows: BTreeMap<Label, Row>,
    places: usize,
    bare: bool,
}

impl Builder {
    /// A bare amplitude keeps its poles and goes up to ε². A finite remainder has only ε⁰.
    pub(super) fn new(bare: bool) -> Self {
        Self {
            rows: BTreeMap::new(),
            places: 0,
            bare,
        }
    }

    /// Adds the next master, whose coefficient starts with ε to the `valuation`, times an operator's powers of ε.
    pub(super) fn add_master(
        &mut self,
        valuation: i32,
        expansion: &[Polynomial],
        operator: &Operator,
    ) {
        let highest = if self.bare { 2 } else { 0 };
        let mut product: BTreeMap<i32, Polynomial> = BTreeMap::new();
        for (shift, factor) in operator {
            for (power, term) in (valuation + shift..=highest).zip(expansion) {
                let sum = product.entry(power).or_default();
                *sum = std::mem::take(sum) + factor * term;
            }
        }
        for (lowest, polynomial) in product {
            for (power, place) in (lowest..=highest).zip(self.places..self.places + TERMS) {
                for (monomial, factor) in polynomial.terms() {
                    self.rows
                        .entry((power as i8, monomial.clone()))
                        .or_default()
                        .push((place, factor.clone()));
                }
            }
        }
        self.places += TERMS;
    }

    pub(super) fn finish(self) -> LinearMap {
        let (poles, kept): (Vec<_>, Vec<_>) = self
            .rows
            .into_iter()
            .partition(|(label, _)| label.0 < 0 && !self.bare);
        let (monomials, rows) = kept.into_iter().unzip();
        LinearMap {
            monomials,
            rows,
            poles,
            places: self.places,
            images: PerPrime::default(),
        }
    }
}

pub(super) struct LinearMap {
    monomials: Vec<Label>,
    rows: Vec<Row>,
    /// The rows that must give zero.
    poles: Vec<(Label, Row)>,
    places: usize,
    images: PerPrime<Option<Image>>,
}

/// The map over one prime.
struct Image {
    rows: Vec<Vec<(usize, u64)>>,
    /// A random combination of the rows of the poles, dense.
    poles: Vec<u64>,
}

impl LinearMap {
    pub(super) fn monomials(&self) -> &[Label] {
        &self.monomials
    }

    /// Drops the monomials that are absent from a generic result.
    pub(super) fn drop_zeros(&mut self, generic: &[Fp]) {
        let all = std::mem::take(&mut self.monomials)
            .into_iter()
            .zip(std::mem::take(&mut self.rows));
        (self.monomials, self.rows) = all
            .zip(generic)
            .filter(|(_, value)| !value.is_zero())
            .map(|(row, _)| row)
            .unzip();
        self.images = PerPrime::default();
    }

    /// Maps each list of coefficients, after checking that it leaves no pole.
    pub(super) fn apply(
        &self,
        prime: Prime,
        lists: &[Vec<u64>],
    ) -> Result<Vec<Vec<Fp>>, AmplitudeError> {
        let image = self.images.get(prime, || self.image(prime));
        let image = image.as_ref().as_ref().ok_or(AmplitudeError::Singular)?;
        let apply = |coefficients: &Vec<u64>| {
            let value = |row: &Vec<(usize, u64)>| {
                let product = |&(place, factor): &(usize, u64)| {
                    u128::from(factor) * u128::from(coefficients[place])
                };
                let sum =
                    |terms: &[_]| prime.element(prime.reduce(terms.iter().map(product).sum()));
                row.chunks(LAZY_TERMS)
                    .fold(prime.zero(), |total, terms| total + sum(terms))
            };
            if dot(prime, &image.poles, coefficients) != 0 {
                let is_left =
                    |row: &Row| row_image(row, prime).is_some_and(|row| !value(&row).is_zero());
                if let Some(((power, monomial), _)) =
                    self.poles.iter().find(|(_, row)| is_left(row))
                {
                    return Err(AmplitudeError::PolesRemain {
                        power: *power,
                        monomial: monomial.clone(),
                    });
                }
            }
            Ok(image.rows.iter().map(value).collect())
        };
        lists.iter().map(apply).collect()
    }

    fn image(&self, prime: Prime) -> Option<Image> {
        let mut random = Random::new("poles");
        let mut poles = vec![0; self.places];
        for (_, row) in &self.poles {
            let weight = random.element(prime).value();
            for (place, factor) in row_image(row, prime)? {
                poles[place] = prime.mul_add(weight, factor, poles[place]);
            }
        }
        let rows = self
            .rows
            .iter()
            .map(|row| row_image(row, prime))
            .collect::<Option<_>>()?;
        Some(Image { rows, poles })
    }
}

fn row_image(row: &Row, prime: Prime) -> Option<Vec<(usize, u64)>> {
    row.iter()
        .map(|(place, factor)| Some((*place, image(factor, prime)?.value())))
        .collect()
}
