//! Pure integrals in a form that belongs to no family: polynomials in the squares of momenta.

use std::array::from_fn;
use std::collections::BTreeMap;

use waj_codegen::polynomial::Polynomial;
use waj_process::CyclicOrder;

use crate::algebra::Number;
use crate::family::{
    Family, Form, Integral, Momentum, PROPAGATORS, Routing, inverse_gram, relabelled,
};

/// What an integrand is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Factor {
    Eps,
    Square(Momentum),
    /// The reciprocal of a square. With a loop momentum, it must be a line of the integral.
    Over(Momentum),
    /// The Minkowski product of the extra-dimensional parts of two loop momenta.
    Mu(usize, usize),
    /// The multiple of a leg's momentum in the four-dimensional part of a loop's.
    Along(usize, usize),
}

pub(crate) type Numerator = Polynomial<Factor>;

/// How the momenta of a formula become those of a family: the legs are renamed, and then the loops are routed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    pub order: CyclicOrder,
    pub routing: Routing,
    /// The powers of the formula's lines.
    pub corner: Integral,
}

/// A polynomial in the squares of a family's lines and their reciprocals, by the negated powers.
type Lines<T> = BTreeMap<Integral, T>;

/// Integrals, each with a power of ε, and their coefficients.
pub(crate) type Terms<T> = BTreeMap<(Integral, usize), T>;

const UNIT: Integral = Integral([0; PROPAGATORS]);

/// A family at one point.
pub(crate) struct Setting<'a, T> {
    family: &'a Family,
    invariants: [T; 6],
    inverse_gram: [[T; 4]; 4],
    mu: [[Lines<T>; 2]; 2],
}

impl<'a, T: Number> Setting<'a, T> {
    pub fn new(family: &'a Family, invariants: [T; 6]) -> Self {
        let mut setting = Self {
            family,
            invariants,
            inverse_gram: inverse_gram(&invariants),
            mu: Default::default(),
        };
        let one = invariants[0].int(1);
        let half = one / one.int(2);
        let with =
            |a: usize, other| setting.lines(family.twice_product(Momentum::of_loop(a), other));
        let mu = |a: usize, b: usize| {
            let mut sum = Lines::new();
            add(&mut sum, &with(a, Momentum::of_loop(b)), half);
            for leg in 1..=4 {
                let along = setting.along(Momentum::of_loop(b), leg);
                add(
                    &mut sum,
                    &product(&with(a, Momentum::of_leg(leg)), &along),
                    half - one,
                );
            }
            sum
        };
        setting.mu = from_fn(|a| from_fn(|b| mu(a, b)));
        setting
    }

    fn along(&self, momentum: Momentum, leg: usize) -> Lines<T> {
        let mut sum = Lines::new();
        for (other, entry) in (1..).zip(self.inverse_gram[leg - 1]) {
            add(
                &mut sum,
                &self.lines(self.family.twice_product(momentum, Momentum::of_leg(other))),
                entry,
            );
        }
        sum
    }

    fn lines(&self, form: Form) -> Lines<T> {
        let number = |n: i8| self.invariants[0].int(n.into());
        let lines = form
            .terms()
            .map(|(line, n)| (UNIT.shifted(line, -1), number(n)));
        let constant = form
            .constant
            .invariants()
            .next()
            .map(|_| (UNIT, form.constant.at(&self.invariants)));
        lines.chain(constant).collect()
    }

    fn external(&self, factor: Factor, order: CyclicOrder) -> Option<T> {
        let square = |momentum: Momentum| {
            let square = momentum.in_order(order).external_square();
            momentum
                .chain()
                .is_none()
                .then(|| square.at(&self.invariants))
        };
        match factor {
            Factor::Square(momentum) => square(momentum),
            Factor::Over(momentum) => square(momentum).map(|s| s.int(1) / s),
            Factor::Eps | Factor::Mu(..) | Factor::Along(..) => None,
        }
    }

    /// Multiplies out a numerator over its lines.
    pub fn expand(&self, numerator: &Numerator, placement: Placement) -> Terms<T> {
        let one = self.invariants[0].int(1);
        let mut grouped: BTreeMap<Vec<Factor>, T> = BTreeMap::new();
        let mut externals = BTreeMap::new();
        for (monomial, number) in numerator.terms() {
            let (mut value, mut rest) = (one.rational(number), Vec::new());
            for &factor in monomial.factors() {
                match externals
                    .entry(factor)
                    .or_insert_with(|| self.external(factor, placement.order))
                {
                    Some(external) => value = value * *external,
                    None => rest.push(factor),
                }
            }
            add_term(&mut grouped, rest, value);
        }
        let mut terms = Terms::new();
        for (factors, value) in grouped {
            let (eps, loops) = factors.split_at(factors.partition_point(|&f| f == Factor::Eps));
            let start = Lines::from([(placement.corner, value)]);
            let times =
                |so_far, &factor: &Factor| product(&so_far, &self.placed(factor, placement));
            for (integral, value) in loops.iter().fold(start, times) {
                add_term(&mut terms, (integral, eps.len()), value);
            }
        }
        terms
    }

    fn placed(&self, factor: Factor, Placement { order, routing, .. }: Placement) -> Lines<T> {
        let image = |momentum: Momentum| momentum.in_order(order).routed(routing);
        let one = self.invariants[0].int(1);
        match factor {
            Factor::Square(momentum) => self.lines(self.family.square(image(momentum))),
            Factor::Over(momentum) => {
                let mut lines = self.family.lines().iter();
                let line = lines.position(|line| line.is_along(image(momentum)));
                Lines::from([(UNIT.shifted(line.expect("a raised line is a line"), 1), one)])
            }
            Factor::Mu(a, b) => {
                let mut sum = Lines::new();
                for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                    let n = routing.0[a].0[i] * routing.0[b].0[j];
                    if n != 0 {
                        add(&mut sum, &self.mu[i][j], one.int(n.into()));
                    }
                }
                sum
            }
            Factor::Along(which, leg) => {
                self.along(image(Momentum::of_loop(which)), relabelled(leg, order))
            }
            Factor::Eps => unreachable!("the powers of eps are kept apart"),
        }
    }
}

fn add_term<K: Ord, T: Number>(sum: &mut BTreeMap<K, T>, key: K, value: T) {
    sum.entry(key)
        .and_modify(|old| *old = *old + value)
        .or_insert(value);
}

fn add<T: Number>(sum: &mut Lines<T>, other: &Lines<T>, factor: T) {
    for (&powers, &value) in other {
        add_term(sum, powers, value * factor);
    }
}

fn product<T: Number>(left: &Lines<T>, right: &Lines<T>) -> Lines<T> {
    let mut sum = Lines::new();
    for (a, &x) in left {
        for (b, &y) in right {
            add_term(&mut sum, Integral(from_fn(|i| a.0[i] + b.0[i])), x * y);
        }
    }
    sum
}
