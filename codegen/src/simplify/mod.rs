//! Rewrites a graph into one with the same values and fewer operations.
//!
//! The graph is read as polynomials whose variables are inputs, calls, inner sums and their reciprocals ([`lift`]).
//! Expanded products get their factors back ([`factor`]). The polynomials take Horner forms that share as much as a
//! search can find ([`horner`]), and the resulting sums and products give up their common pairs and as many of their
//! constants as they can ([`network`]). The best effort also uses linear [`relations`] among the outputs. Every search
//! is seeded and bounded by a count of its work, so the result depends on nothing but the input and the effort.

mod algebra;
mod factor;
mod horner;
mod lift;
mod network;
mod relations;
mod rewrite;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use self::algebra::{Algebra, Term};
use self::factor::Basis;
use self::horner::{Choices, Order, Scheme};
use self::network::Network;
use crate::Progress;
use crate::graph::{Graph, Id, Node};

/// How much work the simplifier spends on finding a short program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Effort {
    /// The least work that gives a reasonable program.
    Fast,
    /// A balance between the time to generate and the time to evaluate.
    #[default]
    Default,
    /// A long search for the shortest program.
    Best,
}

/// The bounds on each search. A unit of work is some tens of nanoseconds.
struct Limits {
    factoring_work: usize,
    /// The independent searches from each bracketing.
    seeds: u64,
    order_trials: usize,
    order_work: usize,
    sweeps: usize,
    annealing_work: usize,
    /// The most pairs of operands that are counted at once.
    pairs: usize,
    relations_work: usize,
}

impl Effort {
    fn limits(self) -> Limits {
        match self {
            Self::Fast => Limits {
                factoring_work: 2_000_000,
                seeds: 1,
                order_trials: 1,
                order_work: 200_000,
                sweeps: 0,
                annealing_work: 0,
                pairs: 1_000_000,
                relations_work: 0,
            },
            Self::Default => Limits {
                factoring_work: 20_000_000,
                seeds: 1,
                order_trials: 200,
                order_work: 4_000_000,
                sweeps: 40,
                annealing_work: 30_000_000,
                pairs: 4_000_000,
                relations_work: 0,
            },
            Self::Best => Limits {
                factoring_work: 200_000_000,
                seeds: 2,
                order_trials: 1500,
                order_work: 30_000_000,
                sweeps: 500,
                annealing_work: 150_000_000,
                pairs: 20_000_000,
                relations_work: 2_000_000_000,
            },
        }
    }
}

/// Above this many terms there is only one search, from the bracketing that does better on a sample of the outputs.
const LARGE: usize = 100_000;
/// About how many terms that sample has.
const SAMPLE: usize = 20_000;

type Program = (Graph, Vec<Id>);

/// Additions and multiplications, with an inversion as a few of them.
fn cost((graph, outputs): &Program) -> u64 {
    let counts = graph.count(outputs);
    counts.operations() + 4 * counts.inversions
}

/// How many powers of two the most extreme constant is from 1.
fn constant_range((graph, outputs): &Program) -> f64 {
    let constants = graph.reachable(outputs).filter_map(|(_, node)| match node {
        Node::Constant(constant) => Some(graph.value(constant)),
        _ => None,
    });
    let parts = constants
        .flat_map(|value| [value.re(), value.im()])
        .filter(|part| !part.is_zero());
    parts
        .map(|part| algebra::log2(part).abs())
        .fold(0.0, f64::max)
}

/// The outcome of one search for Horner forms.
struct Plan {
    algebra: Algebra,
    outputs: Vec<Term>,
    choices: Choices,
    cost: u64,
}

impl Plan {
    fn search(algebra: &Algebra, outputs: &[Term], seed: u64, limits: &Limits) -> Self {
        let (mut algebra, mut rng) = (algebra.clone(), Rng::with_seed(seed));
        let polynomials: Vec<_> = algebra.sums(outputs).into_iter().map(|sum| sum.0).collect();
        let order = Order::search(
            &algebra,
            &polynomials,
            limits.order_trials,
            limits.order_work,
            &mut rng,
        );
        let basis = Basis::of(&algebra, outputs);
        let mut scheme = Scheme::new(&mut algebra, outputs, &order, &basis, rng);
        scheme.anneal(limits.sweeps, limits.annealing_work);
        let (cost, choices) = (scheme.cost(), scheme.into_choices());
        Self {
            algebra,
            outputs: outputs.to_vec(),
            choices,
            cost,
        }
    }

    /// The program. The search's own factors of products are not always better than those that the extraction of
    /// pairs finds by itself, so both are tried unless there are very many.
    fn into_program(mut self, limits: &Limits) -> Option<Program> {
        let mut program = |choices: &Choices| {
            Network::new(&mut self.algebra, &self.outputs, choices).into_graph(limits.pairs)
        };
        let with_splits = program(&self.choices)?;
        if cost(&with_splits) > LARGE as u64 {
            return Some(with_splits);
        }
        self.choices.splits.clear();
        program(&self.choices)
            .into_iter()
            .chain([with_splits])
            .min_by_key(cost)
    }

    /// The cheapest plan from each of `bracketings` with each seed.
    fn cheapest(
        algebra: &Algebra,
        bracketings: &[Vec<Term>],
        limits: &Limits,
        progress: &dyn Progress,
    ) -> Option<Self> {
        let sums = algebra.sums(bracketings.first()?).into_iter();
        let terms: usize = sums.map(|sum| algebra.terms(sum.0).len()).sum();
        if terms > LARGE {
            progress.stage("searching for Horner forms", 0);
            let outputs = bracketings.iter().min_by_key(|outputs| {
                let sample: Vec<_> = outputs
                    .iter()
                    .copied()
                    .step_by(terms.div_ceil(SAMPLE))
                    .collect();
                (bracketings.len() > 1)
                    .then(|| Self::search(algebra, &sample, 0, &Effort::Fast.limits()).cost)
            })?;
            return Some(Self::search(algebra, outputs, 0, limits));
        }
        progress.stage(
            "searching for Horner forms",
            bracketings.len() as u64 * limits.seeds,
        );
        let starts = bracketings
            .iter()
            .flat_map(|outputs| (0..limits.seeds).map(move |seed| (outputs, seed)));
        std::thread::scope(|scope| {
            let threads: Vec<_> = starts
                .map(|(outputs, seed)| {
                    scope.spawn(move || Self::search(algebra, outputs, seed, limits))
                })
                .collect();
            let plans = threads.into_iter().map(|thread| {
                thread
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            });
            plans
                .inspect(|_| progress.advance(1))
                .min_by_key(|plan| plan.cost)
        })
    }
}

/// The rewritten program, unless an exponent or a constant is too large to work with.
fn rewritten(
    graph: &Graph,
    outputs: &[Id],
    limits: &Limits,
    progress: &dyn Progress,
) -> Option<Program> {
    progress.stage("factorising", 0);
    let mut algebra = Algebra::new();
    let outputs = lift::lift(&mut algebra, graph, outputs)?;
    let factorisations = factor::factorise(&mut algebra, &outputs, limits.factoring_work);
    let outputs = rewrite::factorised(&mut algebra, &outputs, &factorisations)?;
    let dissolved = rewrite::dissolved(&mut algebra, &outputs);
    let bracketings: Vec<_> = [outputs].into_iter().chain(dissolved).collect();
    let plan = Plan::cheapest(&algebra, &bracketings, limits, progress)?;
    drop(algebra);
    progress.stage("extracting common pairs", 0);
    plan.into_program(limits)
}

/// A graph whose outputs have the values of `outputs`, over the same inputs.
///
/// It costs no more than the graph as it is, and its constants stay as far within the range of `f64`.
pub fn simplify(
    graph: &Graph,
    outputs: &[Id],
    effort: Effort,
    progress: &dyn Progress,
) -> (Graph, Vec<Id>) {
    const SAFE_RANGE: f64 = 600.0;
    let limits = effort.limits();
    let as_written = graph.pruned(outputs);
    let range = constant_range(&as_written).max(SAFE_RANGE);
    let better = |old: Program, new: Option<Program>| {
        new.filter(|new| cost(new) < cost(&old) && constant_range(new) <= range)
            .unwrap_or(old)
    };
    let program = better(as_written, rewritten(graph, outputs, &limits, progress));
    let related = relations::use_relations(&program, limits.relations_work);
    better(program, related)
}
