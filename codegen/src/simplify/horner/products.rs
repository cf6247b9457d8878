//! The vertices of a scheme that are a monomial times a polynomial, and how each is split into two factors.
//!
//! A product is split so that as much of it as possible is in use already. The annealing revisits that choice.

use fastrand::Rng;

use super::scheme::{Choice, Key, OPERATION, Scheme, Step};
use crate::simplify::algebra::{Monomial, Polynomial, Power};

/// A monomial of more variables than this is just halved.
const MAX_SEARCHED: usize = 12;
/// The random subsets of a monomial's powers that are tried as a factor.
const SUBSETS: usize = 4;

/// A factor of a monomial: a subset of its powers, each whole or else only its variable.
#[derive(Clone, Copy)]
struct Factor {
    subset: u32,
    whole: bool,
}

impl Factor {
    fn powers(self, all: &[Power]) -> impl Iterator<Item = Power> {
        let chosen = all
            .iter()
            .enumerate()
            .filter(move |(at, _)| self.subset >> at & 1 == 1);
        chosen.map(move |(_, &power)| {
            if self.whole {
                power
            } else {
                Power {
                    exponent: 1,
                    ..power
                }
            }
        })
    }
}

impl Scheme<'_> {
    /// The vertex of `monomial` times `polynomial`.
    pub(super) fn product(&mut self, monomial: Monomial, polynomial: Polynomial) -> u32 {
        let key = Key::Product(self.algebra.monomials.logarithm(monomial), polynomial);
        if let Some(&known) = self.keys.get(&key) {
            return known;
        }
        let (cost, is_leaf) = match self.algebra.monomials.powers(monomial) {
            _ if polynomial != Polynomial::ONE => (0, false),
            [] => (0, true),
            [power] => (if power.exponent > 1 { OPERATION } else { 0 }, true),
            _ => (0, false),
        };
        self.insert(key, cost, (!is_leaf).then_some((monomial, polynomial)))
    }

    fn is_in_use(&self, logarithm: u64, polynomial: Polynomial) -> bool {
        let vertex = self.keys.get(&Key::Product(logarithm, polynomial));
        vertex.is_some_and(|&vertex| self.vertices[vertex as usize].references > 0)
    }

    /// The factor that leaves the fewest products to compute, among the single powers and a few subsets.
    fn factor(&self, monomial: Monomial, polynomial: Polynomial, rng: &mut Rng) -> Vec<Power> {
        let powers = self.algebra.monomials.powers(monomial);
        if powers.len() > MAX_SEARCHED {
            return powers[..powers.len() / 2].to_vec();
        }
        let (all, total) = (
            (1 << powers.len()) - 1,
            self.algebra.monomials.logarithm(monomial),
        );
        let has_polynomial = polynomial != Polynomial::ONE;
        let singles = (0..powers.len()).map(|at| Factor {
            subset: 1 << at,
            whole: true,
        });
        let variables = (0..powers.len())
            .filter(|&at| powers[at].exponent > 1)
            .map(|at| Factor {
                subset: 1 << at,
                whole: false,
            });
        let subsets = [(); SUBSETS].map(|()| Factor {
            subset: rng.u32(1..=all),
            whole: true,
        });
        let subsets = subsets
            .into_iter()
            .take(if powers.len() > 2 { SUBSETS } else { 0 });
        let factors = singles.chain(variables).chain(subsets).chain([Factor {
            subset: all,
            whole: true,
        }]);
        let proper =
            factors.filter(|factor| has_polynomial || !factor.whole || factor.subset != all);
        let best = proper.min_by_key(|factor| {
            let logarithm = factor
                .powers(powers)
                .map(Power::logarithm)
                .fold(0, u64::wrapping_add);
            let taken = factor.subset.count_ones() as usize;
            let left =
                powers.len() + usize::from(has_polynomial) - if factor.whole { taken } else { 0 };
            let sides = [
                (taken, logarithm, Polynomial::ONE),
                (left, total.wrapping_sub(logarithm), polynomial),
            ];
            let missing = sides.iter().filter(|&&(length, logarithm, polynomial)| {
                length > 1 && !self.is_in_use(logarithm, polynomial)
            });
            // On a tie the whole monomial is best, since other polynomials may need it too.
            (
                missing.map(|side| side.0 - 1).sum::<usize>(),
                factor.subset != all,
                rng.u8(..),
            )
        });
        best.map_or_else(
            || powers[..1].to_vec(),
            |factor| factor.powers(powers).collect(),
        )
    }

    /// Two monomials whose product is `monomial`, and the vertices of the first, and of the second times `polynomial`.
    pub(super) fn split(
        &mut self,
        monomial: Monomial,
        polynomial: Polynomial,
    ) -> ([Monomial; 2], [u32; 2]) {
        let mut rng = self.rng.fork();
        let factor = self.factor(monomial, polynomial, &mut rng);
        self.visits += 8 + 2 * self.algebra.monomials.powers(monomial).len();
        let factor = self.algebra.monomials.intern(&factor);
        let rest = self.algebra.monomials.quotient(monomial, factor);
        (
            [factor, rest],
            [
                self.product(factor, Polynomial::ONE),
                self.product(rest, polynomial),
            ],
        )
    }

    /// Splits the product at `vertex` anew, unless that raises the cost by more than `allowance`.
    pub(super) fn resplit(
        &mut self,
        vertex: u32,
        (monomial, polynomial): (Monomial, Polynomial),
        allowance: u64,
    ) {
        let (monomials, operands) = self.split(monomial, polynomial);
        let slots = self.vertices[vertex as usize].step.start as usize;
        if self.operands[slots..][..2] == operands {
            return;
        }
        // The first two operands are scratch space.
        self.operands[..2].copy_from_slice(&operands);
        if self.attempt(
            vertex,
            Step {
                cost: OPERATION,
                start: 0,
                end: 2,
            },
            allowance,
        ) {
            self.operands[slots..][..2].copy_from_slice(&operands);
            self.vertices[vertex as usize].choice = Choice::Split(monomials);
        }
    }
}
