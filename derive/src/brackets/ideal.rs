//! Remainders and exact quotients in the ring of brackets, and on the surface where one letter vanishes.
//!
//! Both come from Gröbner bases, found by Buchberger's algorithm when they are first needed. For a quotient, each
//! element of the basis remembers the multiple of the divisor that it holds. No ideal has more than four generators.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use waj_numerics::prime::{Fp, Prime};

use super::{Component, Degree, Monomial, Polynomial, letters};

/// A basis is cut off at this size. It then misses some quotients, but gives no wrong one.
const MOST_GENERATORS: usize = 60;

/// The ring of brackets over `Prime::nth(0)`.
///
/// A `surface` is the letter that vanishes, or `None` for the whole ring.
#[derive(Debug)]
pub struct Ring {
    /// By surface, then by divisor; in both, `None` comes last.
    bases: Vec<Vec<OnceLock<Basis>>>,
}

impl Default for Ring {
    fn default() -> Self {
        let row = || (0..=letters().len()).map(|_| OnceLock::new()).collect();
        Self {
            bases: (0..=letters().len()).map(|_| row()).collect(),
        }
    }
}

impl Ring {
    /// The normal form of `polynomial` on `surface`.
    pub fn remainder(&self, polynomial: &Polynomial, surface: Option<usize>) -> Polynomial {
        self.basis(surface, None).reduce(polynomial, false).value
    }

    /// `polynomial` over the letter `divisor` on `surface`, if that is a polynomial there.
    pub fn quotient(
        &self,
        polynomial: &Polynomial,
        divisor: usize,
        surface: Option<usize>,
    ) -> Option<Polynomial> {
        let reduced = self.basis(surface, Some(divisor)).reduce(polynomial, true);
        reduced
            .value
            .is_zero()
            .then(|| self.remainder(&reduced.multiple, surface))
    }

    /// The monomials of a degree in the legs that are `used` that no relation on `surface` reduces. They span its polynomials.
    pub fn standard_monomials(
        &self,
        degree: Degree,
        used: [bool; 4],
        surface: usize,
    ) -> Vec<Monomial> {
        let generators = &self.basis(Some(surface), None).0;
        let is_standard = |monomial: &Monomial| {
            let mut leading = generators.iter().map(|own| own.value.terms()[0].0);
            leading.all(|lead| monomial.over(lead).is_none())
        };
        let components = degree.components(used).into_iter();
        components
            .flat_map(Component::monomials)
            .filter(is_standard)
            .collect()
    }

    fn basis(&self, surface: Option<usize>, divisor: Option<usize>) -> &Basis {
        let none = letters().len();
        self.bases[surface.unwrap_or(none)][divisor.unwrap_or(none)].get_or_init(|| {
            let one = Prime::nth(0).one();
            let generator = |value: Polynomial| Tracked {
                value,
                multiple: Polynomial::default(),
            };
            let letter = |index: usize| letters()[index].polynomial.clone();
            match (surface, divisor) {
                (_, Some(divisor)) => {
                    let multiple = Polynomial::constant(one);
                    self.basis(surface, None).with(Tracked {
                        value: letter(divisor),
                        multiple,
                    })
                }
                (Some(surface), None) => self.basis(None, None).with(generator(letter(surface))),
                (None, None) => Basis([0, 6].map(|first| generator(schouten(first, one))).to_vec()),
            }
        })
    }
}

/// The Schouten identity of the six brackets from `first` on.
pub(crate) fn schouten(first: usize, one: Fp) -> Polynomial {
    let product = |k: usize| Monomial::power(first + k, 1).times(Monomial::power(first + k + 1, 1));
    Polynomial::new([(product(0), one), (product(2), -one), (product(4), -one)])
}

/// A polynomial, and the multiple of the divisor that it equals on the surface.
#[derive(Clone, Debug)]
struct Tracked {
    value: Polynomial,
    multiple: Polynomial,
}

/// Monic generators of an ideal.
#[derive(Clone, Debug)]
struct Basis(Vec<Tracked>);

impl Basis {
    /// The remainder, and the multiple of the divisor that was taken away.
    /// With `give_up`, it stops at the first term of the remainder.
    fn reduce(&self, polynomial: &Polynomial, give_up: bool) -> Tracked {
        let leading: Vec<Monomial> = self
            .0
            .iter()
            .map(|generator| generator.value.terms()[0].0)
            .collect();
        let mut rest: BTreeMap<Monomial, Fp> = polynomial.terms().iter().copied().collect();
        let (mut remainder, mut steps) = (Vec::new(), Vec::new());
        while let Some((monomial, coefficient)) = rest.pop_first() {
            if coefficient.is_zero() {
                continue;
            }
            let found = leading
                .iter()
                .zip(&self.0)
                .find_map(|(&lead, g)| Some((monomial.over(lead)?, g)));
            let Some((factor, generator)) = found else {
                remainder.push((monomial, coefficient));
                if give_up {
                    steps.clear();
                    break;
                }
                continue;
            };
            for &(m, c) in &generator.value.terms()[1..] {
                *rest.entry(m.times(factor)).or_insert(c.prime().zero()) -= c * coefficient;
            }
            steps.push((factor, coefficient, &generator.multiple));
        }
        let multiple = steps
            .into_iter()
            .flat_map(|(factor, coefficient, multiple)| {
                multiple
                    .terms()
                    .iter()
                    .map(move |&(m, c)| (m.times(factor), c * coefficient))
            });
        Tracked {
            value: Polynomial::new(remainder),
            multiple: Polynomial::new(multiple),
        }
    }

    /// The basis of the ideal with one more generator.
    fn with(&self, generator: Tracked) -> Self {
        let mut basis = self.clone();
        let mut pairs = BTreeSet::new();
        let mut next = Some(generator);
        while let Some(candidate) = next.take().filter(|_| basis.0.len() < MOST_GENERATORS) {
            let reduced = basis.reduce(&candidate.value, false);
            if let Some(&(lead, coefficient)) = reduced.value.terms().first() {
                for (index, other) in basis.0.iter().enumerate() {
                    let other = other.value.terms()[0].0;
                    if lead.gcd(other) != Monomial::ONE {
                        pairs.insert((lead.lcm(other).degree(), index, basis.0.len()));
                    }
                }
                let scale = coefficient.prime().one() / coefficient;
                let multiple = self
                    .reduce(&(&candidate.multiple - &reduced.multiple), false)
                    .value;
                basis.0.push(Tracked {
                    value: reduced.value.times(Monomial::ONE, scale),
                    multiple: multiple.times(Monomial::ONE, scale),
                });
            }
            next = pairs
                .pop_first()
                .map(|(_, i, j)| s_polynomial(&basis.0[i], &basis.0[j]));
        }
        basis
    }
}

fn s_polynomial(a: &Tracked, b: &Tracked) -> Tracked {
    let ((lead_a, one), (lead_b, _)) = (a.value.terms()[0], b.value.terms()[0]);
    let [for_a, for_b] =
        [lead_a, lead_b].map(|lead| lead_a.lcm(lead_b).over(lead).unwrap_or_default());
    Tracked {
        value: &a.value.times(for_a, one) - &b.value.times(for_b, one),
        multiple: &a.multiple.times(for_a, one) - &b.multiple.times(for_b, one),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quotient_on_a_surface_ignores_multiples_of_its_letter() {
        let ring = Ring::default();
        let letter = |index: usize| &letters()[index].polynomial;
        // Two sums of invariants, and a chain.
        let scalars: Vec<usize> = (12..letters().len())
            .filter(|&k| letters()[k].degree.weights == [0; 4])
            .collect();
        let (surface, divisor, other, chain) = (scalars[0], scalars[1], scalars[14], 12);
        let multiple = letter(chain) * letter(other);
        let polynomial = &(&multiple * letter(divisor))
            + &(&(letter(chain) * letter(surface)) * letter(scalars[20]));
        let polynomial = ring.remainder(&polynomial, None);
        assert_eq!(ring.quotient(&polynomial, divisor, None), None);
        assert_eq!(
            ring.quotient(&polynomial, divisor, Some(surface)),
            Some(ring.remainder(&multiple, Some(surface)))
        );
    }
}
