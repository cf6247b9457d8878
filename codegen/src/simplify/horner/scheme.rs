//! A recipe for every sub-polynomial, improved by simulated annealing.
//!
//! The scheme is a graph with reference counts. A vertex is a polynomial, a monomial, the product of the two, or the
//! product of a constant with one of them, and costs what its own step costs. A polynomial's operands are those of
//! its current recipe; one that is met for the first time is divided by the known factors, or else takes a step of
//! Horner's rule. The cost of the scheme is that of the vertices in use, so whatever is shared is paid for once.
//!
//! A move gives one polynomial another recipe. It releases the operands of the old one, which frees all that only
//! they needed, and acquires those of the new one until that has cost more than was freed plus a random allowance.
//! Recipes and unused vertices are remembered, so most moves only change counts.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::recipe::Cut;
use super::{Order, Recipe};
use crate::simplify::algebra::{Algebra, Monomial, Multiple, Polynomial, Power, Residue};
use crate::simplify::factor::Basis;

/// Costs in quarters of an operation. A constant costs less, since a later choice of scales removes some.
const OPERATION: u32 = 4;
const CONSTANT: u32 = 3;
/// At first, each rise in cost of this size halves the chance that a move is accepted.
const HEAT: f64 = 1.5;
/// Polynomials up to this length are tried in every sweep.
const SHORT: usize = 32;
/// The work of cutting a polynomial, beyond one unit for each vertex visited: for the cut, and for each term.
const CUT_WORK: [usize; 2] = [60, 6];
/// The most work that one scheme spends on new cuts while annealing, which bounds its memory.
const MAX_CUT_WORK: usize = 400_000_000;

/// What a vertex computes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Product(Monomial, Polynomial),
    /// A constant, up to sign, times the vertex with this index.
    Scaled(Residue, u32),
}

/// A cost, and a range of [`Scheme::operands`].
#[derive(Clone, Copy, Default)]
struct Step {
    cost: u32,
    start: u32,
    end: u32,
}

#[derive(Clone, Copy)]
struct Vertex {
    references: u32,
    step: Step,
    /// The polynomial, or [`Polynomial::ONE`] for the other kinds of vertex.
    polynomial: Polynomial,
    /// The position of a polynomial's current recipe, once it has one.
    recipe: Option<u32>,
}

pub struct Scheme<'a> {
    algebra: &'a mut Algebra,
    order: &'a Order,
    basis: &'a Basis,
    vertices: Vec<Vertex>,
    operands: Vec<u32>,
    keys: FxHashMap<Key, u32>,
    recipes: Vec<(Recipe, Step)>,
    cuts: FxHashMap<(Polynomial, Cut), Option<u32>>,
    roots: Vec<u32>,
    pending: Vec<u32>,
    /// The vertices whose counts the current move has lowered, and then those it has raised.
    log: Vec<u32>,
    visits: usize,
    cut_work: usize,
}

impl<'a> Scheme<'a> {
    /// The Horner forms of `polynomials` under `order`.
    pub fn new(
        algebra: &'a mut Algebra,
        polynomials: &[Polynomial],
        order: &'a Order,
        basis: &'a Basis,
    ) -> Self {
        let mut scheme = Self {
            algebra,
            order,
            basis,
            vertices: Vec::new(),
            operands: Vec::new(),
            keys: FxHashMap::default(),
            recipes: Vec::new(),
            cuts: FxHashMap::default(),
            roots: Vec::new(),
            pending: Vec::new(),
            log: Vec::new(),
            visits: 0,
            cut_work: 0,
        };
        for &polynomial in polynomials {
            let root = scheme.product(Monomial::ONE, polynomial);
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

    fn insert(&mut self, key: Key, step: Step, polynomial: Polynomial) -> u32 {
        let index = self.vertices.len() as u32;
        self.vertices.push(Vertex {
            references: 0,
            step,
            polynomial,
            recipe: None,
        });
        self.keys.insert(key, index);
        index
    }

    /// The vertex of `monomial` times `polynomial`. The recursion halves the monomial.
    fn product(&mut self, monomial: Monomial, polynomial: Polynomial) -> u32 {
        let key = Key::Product(monomial, polynomial);
        if let Some(&known) = self.keys.get(&key) {
            return known;
        }
        let factors = match self.algebra.monomials.powers(monomial) {
            [] => return self.insert(key, Step::default(), polynomial),
            _ if polynomial != Polynomial::ONE => {
                [(monomial, Polynomial::ONE), (Monomial::ONE, polynomial)]
            }
            [power] => {
                let cost = if power.exponent > 1 { OPERATION } else { 0 };
                return self.insert(
                    key,
                    Step {
                        cost,
                        ..Step::default()
                    },
                    Polynomial::ONE,
                );
            }
            powers => {
                let powers = powers.to_vec();
                let (low, high) = powers.split_at(powers.len() / 2);
                [low, high].map(|half| (self.algebra.monomials.intern(half), Polynomial::ONE))
            }
        };
        let operands = factors.map(|(monomial, polynomial)| self.product(monomial, polynomial));
        let step = self.step(OPERATION, &operands);
        self.insert(key, step, Polynomial::ONE)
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
                let step = Step {
                    cost: CONSTANT,
                    ..Step::default()
                };
                let known = self.keys.get(&key).copied();
                operands.push(known.unwrap_or_else(|| self.insert(key, step, Polynomial::ONE)));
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

    fn choose(&mut self, vertex: u32, recipe: u32) {
        let vertex = &mut self.vertices[vertex as usize];
        (vertex.recipe, vertex.step) = (Some(recipe), self.recipes[recipe as usize].1);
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
            if let Vertex {
                polynomial,
                recipe: None,
                ..
            } = *vertex
                && polynomial != Polynomial::ONE
            {
                let recipe = self.first_recipe(polynomial);
                self.choose(index, recipe);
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

    /// Gives `vertex` another recipe, unless that raises the cost by more than `allowance`.
    fn attempt(&mut self, vertex: u32, recipe: u32, allowance: u64) {
        let (old, new) = (
            self.vertices[vertex as usize].step,
            self.recipes[recipe as usize].1,
        );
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
            return self.choose(vertex, recipe);
        }
        for (at, &index) in self.log.iter().enumerate() {
            let references = &mut self.vertices[index as usize].references;
            *references = if at < released {
                *references + 1
            } else {
                *references - 1
            };
        }
    }

    /// The vertices of the polynomials in use, each before those that it first leads to.
    fn in_use(&mut self) -> Vec<u32> {
        let (mut seen, mut found) = (vec![0u64; self.vertices.len() / 64 + 1], Vec::new());
        self.pending.extend_from_slice(&self.roots);
        while let Some(index) = self.pending.pop() {
            self.visits += 1;
            let (word, bit) = (&mut seen[index as usize / 64], 1 << (index % 64));
            if *word & bit == 0 {
                *word |= bit;
                let vertex = self.vertices[index as usize];
                found.extend(vertex.recipe.map(|_| index));
                self.queue(vertex.step);
            }
        }
        found
    }

    fn random_cut(&self, polynomial: Polynomial, rng: &mut Rng) -> Option<Cut> {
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

    /// Anneals for `sweeps` passes over the polynomials in use or for `work`, whichever ends first.
    pub fn anneal(&mut self, sweeps: usize, work: usize, rng: &mut Rng) {
        (self.visits, self.cut_work) = (0, 0);
        for sweep in 0..sweeps {
            for vertex in self.in_use() {
                let spent = self.visits + self.cut_work;
                if spent >= work {
                    return;
                }
                let Vertex {
                    references,
                    polynomial,
                    recipe,
                    ..
                } = self.vertices[vertex as usize];
                // A long polynomial is tried less often, in proportion to the work that a trial takes.
                let length = self.algebra.terms(polynomial).len();
                if references == 0 || length < 3 || rng.usize(..length) >= SHORT {
                    continue;
                }
                self.visits += 4;
                let new = self.random_cut(polynomial, rng).and_then(|cut| {
                    match self.cut_work < MAX_CUT_WORK {
                        true => self.recipe(polynomial, cut),
                        false => *self.cuts.get(&(polynomial, cut))?,
                    }
                });
                if let Some(new) = new.filter(|_| new != recipe) {
                    let done = (spent as f64 / work as f64).max(sweep as f64 / sweeps as f64);
                    // Whole bits of a random word stand in for a logarithm, whose rounding depends on the platform.
                    let bits = f64::from(rng.u32(..).leading_zeros()) + rng.f64();
                    self.attempt(vertex, new, (HEAT * (1.0 - done) * bits) as u64);
                }
            }
        }
    }

    /// The recipes of the polynomials in use.
    pub fn into_recipes(mut self) -> FxHashMap<Polynomial, Recipe> {
        let chosen = self
            .in_use()
            .into_iter()
            .map(|vertex| self.vertices[vertex as usize]);
        let chosen: Vec<_> = chosen
            .filter_map(|vertex| Some((vertex.polynomial, vertex.recipe?)))
            .collect();
        let mut take = |recipe: u32| {
            std::mem::replace(
                &mut self.recipes[recipe as usize].0,
                Recipe::Sum(Box::new([])),
            )
        };
        chosen
            .into_iter()
            .map(|(polynomial, recipe)| (polynomial, take(recipe)))
            .collect()
    }
}
