//! Momenta as sums of the loops' and the legs', and the invariants that their products give.

use std::array::from_fn;
use std::ops::{Add, Neg, Sub};

use waj_numerics::prime::Fp;
use waj_process::CyclicOrder;

use crate::algebra::Number;

/// The number of quantities that a [`Linear`] is linear in.
pub const VARIABLES: usize = 8;

/// The pairs of massless legs.
pub const PAIRS: [[usize; 2]; 6] = [[1, 2], [1, 3], [1, 4], [2, 3], [2, 4], [3, 4]];

/// Whole multiples of 1, ε and the six invariants s₅₆, s₁₃₄, s₂₃, s₃₄, s₁₄ and s₂₃₄.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Linear(pub [i8; VARIABLES]);

impl Linear {
    /// 1.
    pub const ONE: Self = Self([1, 0, 0, 0, 0, 0, 0, 0]);
    /// 4 − 2ε.
    pub const DIMENSION: Self = Self([4, -2, 0, 0, 0, 0, 0, 0]);

    /// One of the six invariants.
    pub fn invariant(k: usize) -> Self {
        Self(from_fn(|i| i8::from(i == k + 2)))
    }

    /// sᵢⱼ, for legs from 1 to 4.
    pub fn pair(i: usize, j: usize) -> Self {
        Self(match (i.min(j), i.max(j)) {
            (1, 2) => [0, 0, 1, -1, 0, 1, 0, -1],
            (1, 3) => [0, 0, 0, 1, 0, -1, -1, 0],
            (1, 4) => [0, 0, 0, 0, 0, 0, 1, 0],
            (2, 3) => [0, 0, 0, 0, 1, 0, 0, 0],
            (2, 4) => [0, 0, 0, 0, -1, -1, 0, 1],
            (3, 4) => [0, 0, 0, 0, 0, 1, 0, 0],
            _ => [0; VARIABLES],
        })
    }

    /// The invariants that occur, with their multiples.
    pub fn invariants(self) -> impl Iterator<Item = (usize, i8)> {
        let multiples = self.0.into_iter().skip(2);
        multiples.enumerate().filter(|term| term.1 != 0)
    }

    /// This sum plus a multiple of another.
    pub fn plus(self, factor: i8, other: Self) -> Self {
        Self(from_fn(|i| self.0[i] + factor * other.0[i]))
    }

    /// The value of the part that has the invariants.
    pub fn at<T: Number>(self, invariants: &[T; 6]) -> T {
        let zero = invariants[0].int(0);
        self.invariants().fold(zero, |sum, (k, n)| match n {
            1 => sum + invariants[k],
            -1 => sum - invariants[k],
            _ => sum + zero.int(n.into()) * invariants[k],
        })
    }

    /// The value, from those of the quantities.
    pub fn evaluate(self, variables: &[Fp; VARIABLES]) -> Fp {
        let prime = variables[0].prime();
        let terms = self.0.iter().zip(variables).filter(|(n, _)| **n != 0);
        terms.fold(prime.zero(), |sum, (&n, &x)| sum + prime.int(n.into()) * x)
    }
}

/// Whole multiples of the two loop momenta and of p₁ to p₄. All legs are outgoing, and the W takes what is left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Momentum(pub [i8; 6]);

impl Momentum {
    pub(super) fn unit(component: usize) -> Self {
        Self(from_fn(|i| i8::from(i == component)))
    }

    /// The first or the second loop momentum.
    pub fn of_loop(which: usize) -> Self {
        Self::unit(which)
    }

    /// That of a leg from 1 to 4.
    pub fn of_leg(leg: usize) -> Self {
        Self::unit(leg + 1)
    }

    /// The sum of legs whose square is one of the six invariants.
    pub fn of_invariant(k: usize) -> Self {
        let legs: [&[usize]; 6] = [
            &[1, 2, 3, 4],
            &[1, 3, 4],
            &[2, 3],
            &[3, 4],
            &[1, 4],
            &[2, 3, 4],
        ];
        legs[k]
            .iter()
            .fold(Self::default(), |sum, &leg| sum + Self::of_leg(leg))
    }

    /// The components that occur, with their multiples.
    pub fn terms(self) -> impl Iterator<Item = (usize, i8)> {
        self.0.into_iter().enumerate().filter(|term| term.1 != 0)
    }

    /// The legs that occur, with their multiples.
    pub fn legs(self) -> impl Iterator<Item = (usize, i8)> {
        let legs = self.terms().filter(|term| term.0 >= 2);
        legs.map(|(component, n)| (component - 1, n))
    }

    /// A whole multiple.
    pub fn times(self, factor: i8) -> Self {
        Self(self.0.map(|n| n * factor))
    }

    /// The part without loop momenta.
    pub fn external(self) -> Self {
        Self(from_fn(|i| if i < 2 { 0 } else { self.0[i] }))
    }

    /// 0 or 1 if it has that loop momentum alone, and 2 if it has both.
    pub fn chain(self) -> Option<usize> {
        (usize::from(self.0[0] != 0) + 2 * usize::from(self.0[1] != 0)).checked_sub(1)
    }

    /// Whether it is the other momentum, up to the sign.
    pub fn is_along(self, other: Self) -> bool {
        self == other || self == -other
    }

    /// Twice the scalar product of the parts without loop momenta.
    pub fn twice_external(self, other: Self) -> Linear {
        let pairs = self.legs().flat_map(|a| other.legs().map(move |b| (a, b)));
        pairs.fold(Linear::default(), |sum, ((i, m), (j, n))| {
            sum.plus(m * n, Linear::pair(i, j))
        })
    }

    /// The square of the part without loop momenta.
    pub fn external_square(self) -> Linear {
        Linear(self.twice_external(self).0.map(|n| n / 2))
    }

    /// The true momentum that this one of a family is, when the family is taken in a cyclic order.
    pub fn in_order(self, order: CyclicOrder) -> Self {
        let renamed = |sum: Self, (leg, n)| sum + Self::of_leg(relabelled(leg, order)).times(n);
        self.legs().fold(self - self.external(), renamed)
    }
}

/// The leg that takes the place, in a cyclic order, that `leg` has in the leading one.
pub fn relabelled(leg: usize, order: CyclicOrder) -> usize {
    order.0[CyclicOrder::LEADING.place(leg)]
}

/// The order that a family has when it is taken in the order `first`, and all that in the order `second`.
pub fn composed(first: CyclicOrder, second: CyclicOrder) -> CyclicOrder {
    CyclicOrder(first.0.map(|leg| relabelled(leg, second)))
}

/// The six invariants of a family that is taken in an order, in terms of the true ones.
pub fn invariants_in(order: CyclicOrder) -> [Linear; 6] {
    from_fn(|k| Momentum::of_invariant(k).in_order(order).external_square())
}

/// All 24 orders of the massless legs. Those of [`CyclicOrder::ALL`] come first.
pub fn orders() -> impl Iterator<Item = CyclicOrder> + Clone {
    let words =
        (0..256).map(|n: usize| CyclicOrder([6, 4, 2, 0].map(|shift| 1 + (n >> shift) % 4)));
    let is_new = |order: &CyclicOrder| {
        (1..=4).all(|leg| order.0.contains(&leg)) && !CyclicOrder::ALL.contains(order)
    };
    CyclicOrder::ALL.into_iter().chain(words.filter(is_new))
}

impl Add for Momentum {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(from_fn(|i| self.0[i] + other.0[i]))
    }
}

impl Neg for Momentum {
    type Output = Self;

    fn neg(self) -> Self {
        self.times(-1)
    }
}

impl Sub for Momentum {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}
