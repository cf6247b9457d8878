//! Every master as polynomials in the functions. They take seconds to find, and are not stored.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use super::relations::{self, Relations};
use super::stored::{constants, stored};
use crate::algebra::Rational;
use crate::family::Momentum;
use crate::functions::{Entry, Monomial, Polynomial, Root, Symbol, stored_differentials};

pub(crate) struct Expansions {
    /// For each weight, each master.
    by_weight: Vec<Vec<Polynomial>>,
    /// The master that defines each function that is not planar.
    pub(super) definitions: BTreeMap<Symbol, usize>,
}

pub(crate) fn expansions() -> &'static Expansions {
    static ALL: LazyLock<Expansions> = LazyLock::new(|| {
        let masters = &stored().masters;
        let Relations {
            definitions,
            expansions,
        } = relations::find(masters, &stored().entries, &constants())
            .expect("the committed files gave these when they were made");
        Expansions {
            by_weight: expansions,
            definitions: definitions.into_iter().collect(),
        }
    });
    &ALL
}

impl Expansions {
    /// The weights of a master.
    pub fn of(&self, master: usize) -> Vec<Polynomial> {
        let weights = self.by_weight.iter();
        weights.map(|all| all[master].clone()).collect()
    }

    /// For each symbol, what multiplies the dlog of each letter in its differential. A letter may be repeated.
    pub fn differentials(&self) -> BTreeMap<Symbol, Vec<(usize, Polynomial)>> {
        let mut all = stored_differentials();
        for (&symbol, &master) in &self.definitions {
            let below = &self.by_weight[symbol.weight() - 1];
            let terms = Entry::of_row(&stored().entries, master).iter();
            let terms = terms.map(|own| (own.letter, below[own.column].scaled(&own.coefficient)));
            all.insert(symbol, terms.collect());
        }
        all
    }

    /// log(−s − i0), for the square of a sum of legs.
    pub fn logarithm(&self, legs: Momentum) -> Polynomial {
        let bubble = stored().masters.bubble(legs);
        let (_, first) = (self.by_weight[0][bubble].terms().next()).expect("a bubble has a pole");
        self.by_weight[1][bubble].scaled(&(Rational::from(-1) / first))
    }

    /// The roots in which the first term of a polynomial is odd.
    pub fn roots_of(&self, polynomial: &Polynomial) -> BTreeSet<usize> {
        let first = polynomial.terms().next();
        first.map(|own| self.odd_in(own.0)).unwrap_or_default()
    }

    fn odd_in(&self, monomial: &Monomial) -> BTreeSet<usize> {
        let mut odd = BTreeSet::new();
        for symbol in monomial.factors() {
            let planar = || [symbol.root() as usize, 0];
            let master = self.definitions.get(symbol);
            for root in master.map_or_else(planar, |&master| stored().masters.root(master).0) {
                if root != 0 && !odd.remove(&root) {
                    odd.insert(root);
                }
            }
        }
        odd
    }

    /// The names of the roots in which a monomial is odd.
    pub fn roots(&self, monomial: &Monomial) -> Vec<String> {
        let name = |root| match root == Root::Tr5 as usize {
            true => Root::Tr5.name().into(),
            false => format!("root[{root}]"),
        };
        self.odd_in(monomial).into_iter().map(name).collect()
    }
}
