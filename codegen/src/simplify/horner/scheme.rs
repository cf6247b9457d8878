//! A recipe for every sub-polynomial, improved by simulated annealing.
//!
//! The scheme is a graph with reference counts. A vertex is a polynomial, a monomial, the product of the two, or the
//! product of a constant with one of them, and costs what its own step costs. A polynomial's operands are those of
//! its current recipe; one that is met for the first time is divided by the known factors, or else takes a step of
//! Horner's rule. The cost of the scheme is that of the vertices in use, so whatever is shared is paid for once.
//!
//! A move gives one polynomial another recipe, or one product other factors. It releases the old operands, which frees
//! all that only they needed, and acquires the new until that has cost more than was freed plus a random allowance.
//! Recipes and unused vertices are remembered, so most moves only change counts.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::divisor::Divisors;
use super::recipe::Cut;
use super::{Order, Recipe};
use crate::simplify::algebra::{Algebra, Monomial, Multiple, Polynomial, Power, Residue, Term};
use crate::simplify::factor::Basis;

/// Costs in quarters of an operation. A constant costs less, since a later choice of scales removes some.
pub(super) const OPERATION: u32 = 4;
const CONSTANT: u32 = 3;
/// At first, each rise in cost of this size halves the chance that a move is accepted.
const HEAT: f64 = 0.7;
/// Polynomials up to this length are tried in every sweep.
const SHORT: usize = 200;
/// The work of cutting a polynomial, beyond one unit for each vertex visited: for the cut, and for each term.
const CUT_WORK: [usize; 2] = [60, 6];
/// The most work that one scheme spends on new cuts while annealing, which bounds its memory.
const MAX_CUT_WORK: usize = 400_000_000;

/// What a vertex computes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Key {
    /// The monomial with this logarithm times a polynomial.
    Product(u64, Polynomial),
    /// A constant, up to sign, times the vertex with this index.
    Scaled(Residue, u32),
}

/// A cost, and a range of [`Scheme::operands`].
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub cost: u32,
    pub start: u32,
    pub end: u32,
}

/// How a vertex is computed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    /// There is only one way.
    Fixed,
    /// The vertex has never been in use.
    Open,
    /// A polynomial, by the recipe at this position.
    Recipe(u32),
    /// A product, as the first monomial times the product of the second with the polynomial.
    Split([Monomial; 2]),
}

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub references: u32,
    pub step: Step,
    pub choice: Choice,
    /// What is computed, unless the choice is fixed.
    value: (Monomial, Polynomial),
}

/// How each polynomial and each product in use is computed.
#[derive(Default)]
pub struct Choices {
    pub recipes: FxHashMap<Polynomial, Recipe>,
    /// The product is the first monomial times the product of the second with the polynomial.
    pub splits: FxHashMap<(Monomial, Polynomial), [Monomial; 2]>,
}

pub struct Scheme<'a> {
    pub(super) algebra: &'a mut Algebra,
    order: &'a Order,
    basis: &'a Basis,
    pub(super) rng: Rng,
    pub(super) vertices: Vec<Vertex>,
    pub(super) operands: Vec<u32>,
    pub(super) keys: FxHashMap<Key, u32>,
    recipes: Vec<(Recipe, Step)>,
    cuts: FxHashMap<(Polynomial, Cut), Option<u32>>,
    roots: Vec<u32>,
    pending: Vec<u32>,
    /// The vertices whose counts the current move has lowered, and then those it has raised.
    log: Vec<u32>,
    pub(super) visits: usize,
    cut_work: usize,
}

impl<'a> Scheme<'a> {
    /// The Horner forms under `order` of `outputs` and of the polynomials that they need.
    pub fn new(
        algebra: &'a mut Algebra,
        outputs: &[Term],
        order: &'a Order,
        basis: &'a Basis,
        rng: Rng,
    ) -> Self {
        let polynomials = algebra
            .sums(outputs)
            .into_iter()
            .map(|sum| (Monomial::ONE, sum.0));
        let roots = polynomials.chain(
            outputs
                .iter()
                .map(|output| (output.monomial, Polynomial::ONE)),
        );
        let mut scheme = Self {
            algebra,
            order,
            basis,
            rng,
            vertices: Vec::new(),
            operands: vec![0; 2],
            keys: FxHashMap::default(),
            recipes: Vec::new(),
            cuts: FxHashMap::default(),
            roots: Vec::new(),
            pending: Vec::new(),
            log: Vec::new(),
            visits: 0,
            cut_work: 0,
        };
        for (monomial, polynomial) in roots {
            let root = scheme.product(monomial, polynomial);
            scheme.roots.push(root);
            scheme.pending.push(root);
            scheme.acquire(u64::MAX);
            scheme.log.clear();
        }
        scheme
    }

    fn step(&mut self, cost: u32, operands: &[u32]) -> Step {
        let start = self.operands.len() as u32;
        self.operands.extend_from_slice(operands);
        Step {
            cost,
            start,
            end: self.operands.len() as u32,
        }
    }

    /// A new vertex: one with a `value` that there are several ways to compute, or one with a fixed `cost`.
    pub(super) fn insert(
        &mut self,
        key: Key,
        cost: u32,
        value: Option<(Monomial, Polynomial)>,
    ) -> u32 {
        let index = self.vertices.len() as u32;
        self.vertices.push(Vertex {
            references: 0,
            step: Step {
                cost,
                start: 0,
                end: 0,
            },
            choice: if value.is_some() {
                Choice::Open
            } else {
                Choice::Fixed
            },
            value: value.unwrap_or((Monomial::ONE, Polynomial::ONE)),
        });
        self.keys.insert(key, index);
        index
    }

    /// The step that adds `parts`. The scale of a sum is free, so one part needs no constant, and each other
    /// constant goes onto a variable of its part if there is one, where other sums may share the product.
    fn sum(&mut self, parts: &[Multiple]) -> Step {
        let is_number = |part: &Multiple| {
            part.content.monomial == Monomial::ONE && part.polynomial == Polynomial::ONE
        };
        let variable_parts = parts.iter().filter(|part| !is_number(part));
        let key = |part: &Multiple| {
            (
                part.content.monomial != Monomial::ONE,
                self.algebra.coefficients.log2(part.content.coefficient),
            )
        };
        let pivot = variable_parts.clone().min_by(|a, b| {
            key(a)
                .partial_cmp(&key(b))
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        let pivot = pivot.unwrap_or(&parts[0]).content.coefficient;
        let mut operands = Vec::with_capacity(2 * parts.len());
        for &Multiple {
            content,
            polynomial,
        } in variable_parts
        {
            let product = self.product(content.monomial, polynomial);
            operands.push(product);
            if content.coefficient.abs() != pivot.abs() {
                let carrier = match self.algebra.powers(content).first() {
                    Some(&power) => {
                        let monomial = self.algebra.monomials.intern(&[power]);
                        self.product(monomial, Polynomial::ONE)
                    }
                    None => product,
                };
                let key = Key::Scaled(
                    self.algebra
                        .coefficients
                        .ratio(content.coefficient, pivot)
                        .up_to_sign(),
                    carrier,
                );
                let known = self.keys.get(&key).copied();
                operands.push(known.unwrap_or_else(|| self.insert(key, CONSTANT, None)));
            }
        }
        self.step(OPERATION * (parts.len() as u32 - 1), &operands)
    }

    /// The position of the recipe that `cut` gives.
    fn recipe(&mut self, polynomial: Polynomial, cut: Cut) -> Option<u32> {
        if let Some(&known) = self.cuts.get(&(polynomial, cut)) {
            return known;
        }
        self.cut_work += CUT_WORK[0] + CUT_WORK[1] * self.algebra.terms(polynomial).len();
        let position = cut
            .apply(self.algebra, polynomial, self.order, self.basis)
            .map(|recipe| {
                let step = match &recipe {
                    Recipe::Sum(parts) => self.sum(parts),
                    Recipe::Product(product) => {
                        let factors = product.factors.iter();
                        let operands: Vec<_> = factors
                            .clone()
                            .map(|f| self.product(Monomial::ONE, f.0))
                            .collect();
                        let cost = factors.map(|f| f.1.min(2)).sum::<u32>() - 1;
                        self.step(OPERATION * cost, &operands)
                    }
                };
                self.recipes.push((recipe, step));
                self.recipes.len() as u32 - 1
            });
        self.cuts.insert((polynomial, cut), position);
        position
    }

    /// The recipe for a move. Multiples of a divisor that have no recipe yet get the product with that divisor.
    fn proposal(&mut self, polynomial: Polynomial, cut: Cut) -> Option<u32> {
        if self.cut_work >= MAX_CUT_WORK {
            return *self.cuts.get(&(polynomial, cut))?;
        }
        let position = self.recipe(polynomial, cut)?;
        if let (Cut::Divisor(_), Recipe::Sum(parts)) = (cut, &self.recipes[position as usize].0) {
            let multiples = parts[0].polynomial;
            let vertex = self.product(Monomial::ONE, multiples);
            if self.vertices[vertex as usize].choice == Choice::Open
                && let Some(product) = self.recipe(multiples, cut)
            {
                self.choose(vertex, product);
            }
        }
        Some(position)
    }

    fn choose(&mut self, vertex: u32, recipe: u32) {
        let vertex = &mut self.vertices[vertex as usize];
        (vertex.choice, vertex.step) = (Choice::Recipe(recipe), self.recipes[recipe as usize].1);
    }

    fn first_recipe(&mut self, polynomial: Polynomial) -> u32 {
        let divisible = self.algebra.terms(polynomial).len() > 2 && !self.basis.is_empty();
        let factors = divisible
            .then(|| self.recipe(polynomial, Cut::Factors))
            .flatten();
        factors
            .or_else(|| {
                self.recipe(
                    polynomial,
                    Cut::horner(self.algebra, polynomial, self.order),
                )
            })
            .expect("a step of Horner's rule cuts any polynomial without monomial content")
    }

    fn make_first_choice(&mut self, vertex: u32) {
        let (monomial, polynomial) = self.vertices[vertex as usize].value;
        if monomial == Monomial::ONE {
            let recipe = self.first_recipe(polynomial);
            return self.choose(vertex, recipe);
        }
        let (monomials, operands) = self.split(monomial, polynomial);
        let step = self.step(OPERATION, &operands);
        let vertex = &mut self.vertices[vertex as usize];
        (vertex.choice, vertex.step) = (Choice::Split(monomials), step);
    }

    fn queue(&mut self, step: Step) {
        self.pending
            .extend_from_slice(&self.operands[step.start as usize..step.end as usize]);
    }

    /// Adds a reference to each pending vertex, and returns whether what that brings into use costs at most `limit`.
    fn acquire(&mut self, limit: u64) -> bool {
        let mut cost = 0;
        while let Some(index) = self.pending.pop() {
            self.log.push(index);
            let vertex = &mut self.vertices[index as usize];
            vertex.references += 1;
            if vertex.references > 1 {
                continue;
            }
            if vertex.choice == Choice::Open {
                self.make_first_choice(index);
            }
            let step = self.vertices[index as usize].step;
            cost += u64::from(step.cost);
            if cost > limit {
                self.pending.clear();
                return false;
            }
            self.queue(step);
        }
        true
    }

    /// Takes a reference from each pending vertex, and returns the cost of what falls out of use.
    fn release(&mut self) -> u64 {
        let mut cost = 0;
        while let Some(index) = self.pending.pop() {
            self.log.push(index);
            let vertex = &mut self.vertices[index as usize];
            vertex.references -= 1;
            if vertex.references == 0 {
                let step = vertex.step;
                cost += u64::from(step.cost);
                self.queue(step);
            }
        }
        cost
    }

    /// Moves the references of `vertex` to the step `new`, unless that raises the cost by more than `allowance`.
    pub(super) fn attempt(&mut self, vertex: u32, new: Step, allowance: u64) -> bool {
        let old = self.vertices[vertex as usize].step;
        self.log.clear();
        self.queue(old);
        let freed = self.release() + u64::from(old.cost);
        let released = self.log.len();
        let accepted = (freed + allowance)
            .checked_sub(new.cost.into())
            .is_some_and(|limit| {
                self.queue(new);
                self.acquire(limit)
            });
        self.visits += self.log.len();
        if accepted {
            return true;
        }
        for (at, &index) in self.log.iter().enumerate() {
            let references = &mut self.vertices[index as usize].references;
            *references = if at < released {
                *references + 1
            } else {
                *references - 1
            };
        }
        false
    }

    /// The vertices in use that have a choice, each before those that it first leads to.
    fn in_use(&mut self) -> Vec<u32> {
        let (mut seen, mut found) = (vec![0u64; self.vertices.len() / 64 + 1], Vec::new());
        self.pending.extend_from_slice(&self.roots);
        while let Some(index) = self.pending.pop() {
            self.visits += 1;
            let (word, bit) = (&mut seen[index as usize / 64], 1 << (index % 64));
            if *word & bit == 0 {
                *word |= bit;
                let vertex = self.vertices[index as usize];
                found.extend((vertex.choice != Choice::Fixed).then_some(index));
                self.queue(vertex.step);
            }
        }
        found
    }

    fn random_cut(&mut self, polynomial: Polynomial, divisors: &Divisors) -> Option<Cut> {
        let rng = &mut self.rng;
        if rng.u8(..3) == 0 {
            self.visits += self.algebra.terms(polynomial).len();
            return divisors
                .propose(self.algebra, polynomial, rng)
                .map(Cut::Divisor);
        }
        let terms = self.algebra.terms(polynomial);
        let term = *rng.choice(terms)?;
        let power = *rng.choice(self.algebra.powers(term))?;
        Some(match rng.u8(..32) {
            0 => Cut::Terms,
            1 | 2 => Cut::Coefficients,
            3 | 4 => Cut::Factors,
            5..=10 => Cut::Power(power),
            _ => Cut::Power(Power {
                exponent: 1,
                ..power
            }),
        })
    }

    /// Tries another recipe for the polynomial at `vertex`. A long one is tried less often, as a trial takes longer.
    fn recut(&mut self, vertex: u32, current: u32, divisors: &Divisors, allowance: u64) {
        let (_, polynomial) = self.vertices[vertex as usize].value;
        let length = self.algebra.terms(polynomial).len();
        if length < 3 || self.rng.usize(..length) >= SHORT {
            return;
        }
        self.visits += 4;
        let new = self
            .random_cut(polynomial, divisors)
            .and_then(|cut| self.proposal(polynomial, cut));
        if let Some(new) = new.filter(|&new| new != current)
            && self.attempt(vertex, self.recipes[new as usize].1, allowance)
        {
            self.choose(vertex, new);
        }
    }

    /// Anneals for `sweeps` passes over the vertices in use or for `work`, whichever ends first.
    pub fn anneal(&mut self, sweeps: usize, work: usize) {
        (self.visits, self.cut_work) = (0, 0);
        for sweep in 0..sweeps {
            let in_use = self.in_use();
            let values = in_use
                .iter()
                .map(|&vertex| self.vertices[vertex as usize].value);
            let divisors = Divisors::new(
                self.algebra,
                values
                    .filter(|value| value.0 == Monomial::ONE)
                    .map(|value| value.1),
            );
            self.visits += in_use.len();
            for vertex in in_use {
                let spent = self.visits + self.cut_work;
                if spent >= work {
                    return;
                }
                let done = (spent as f64 / work as f64).max(sweep as f64 / sweeps as f64);
                // Whole bits of a random word stand in for a logarithm, whose rounding depends on the platform.
                let bits = f64::from(self.rng.u32(..).leading_zeros()) + self.rng.f64();
                let allowance = (HEAT * (1.0 - done) * bits) as u64;
                match self.vertices[vertex as usize] {
                    Vertex { references: 0, .. } => {}
                    Vertex {
                        choice: Choice::Recipe(current),
                        ..
                    } => self.recut(vertex, current, &divisors, allowance),
                    Vertex { value, .. } => self.resplit(vertex, value, allowance),
                }
            }
        }
    }

    /// The cost of the vertices in use.
    pub fn cost(&self) -> u64 {
        let in_use = self.vertices.iter().filter(|vertex| vertex.references > 0);
        in_use.map(|vertex| u64::from(vertex.step.cost)).sum()
    }

    pub fn into_choices(mut self) -> Choices {
        let mut choices = Choices::default();
        for vertex in self.in_use() {
            let Vertex { value, choice, .. } = self.vertices[vertex as usize];
            match choice {
                Choice::Recipe(position) => {
                    let recipe = &mut self.recipes[position as usize].0;
                    choices.recipes.insert(
                        value.1,
                        std::mem::replace(recipe, Recipe::Sum(Box::new([]))),
                    );
                }
                Choice::Split(monomials) => _ = choices.splits.insert(value, monomials),
                _ => {}
            }
        }
        choices
    }
}
