//! Rewrites a graph into one with the same values and fewer operations.
//!
//! The graph is read as polynomials whose variables are inputs, calls, inner sums and their reciprocals ([`lift`]).
//! Expanded products get their factors back ([`factor`]). The polynomials take Horner forms that share as much as a
//! search can find ([`horner`]), and the resulting sums and products give up their common pairs and as many of their
//! constants as they can ([`network`]). Every search is seeded and bounded by a count of its work, so the result
//! depends on nothing but the input and the effort.

mod algebra;
mod factor;
mod horner;
mod lift;
mod network;
mod rewrite;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use self::algebra::{Algebra, Term};
use self::factor::Basis;
use self::horner::{Order, Scheme};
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

/// The bounds on each search.
struct Limits {
    factoring_work: usize,
    order_trials: usize,
    order_work: usize,
    sweeps: usize,
    annealing_work: usize,
    pairs: usize,
}

impl Effort {
    fn limits(self) -> Limits {
        match self {
            Self::Fast => Limits {
                factoring_work: 2_000_000,
                order_trials: 1,
                order_work: 200_000,
                sweeps: 0,
                annealing_work: 0,
                pairs: 500_000,
            },
            Self::Default => Limits {
                factoring_work: 20_000_000,
                order_trials: 200,
                order_work: 4_000_000,
                sweeps: 30,
                annealing_work: 30_000_000,
                pairs: 2_000_000,
            },
            Self::Best => Limits {
                factoring_work: 200_000_000,
                order_trials: 2000,
                order_work: 60_000_000,
                sweeps: 1000,
                annealing_work: 400_000_000,
                pairs: 20_000_000,
            },
        }
    }
}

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

fn search(
    algebra: &mut Algebra,
    outputs: &[Term],
    limits: &Limits,
    progress: &dyn Progress,
) -> Option<Program> {
    let mut rng = Rng::with_seed(0);
    let polynomials: Vec<_> = algebra.sums(outputs).into_iter().map(|sum| sum.0).collect();
    progress.stage("ordering Horner variables", 0);
    let order = Order::search(
        algebra,
        &polynomials,
        limits.order_trials,
        limits.order_work,
        &mut rng,
    );
    progress.stage("searching Horner forms", 0);
    let basis = Basis::of(algebra, outputs);
    let mut scheme = Scheme::new(algebra, &polynomials, &order, &basis);
    progress.stage("annealing", 0);
    scheme.anneal(limits.sweeps, limits.annealing_work, &mut rng);
    let recipes = scheme.into_recipes();
    progress.stage("extracting common pairs", 0);
    Network::new(algebra, outputs, &recipes).into_graph(limits.pairs)
}

/// The programs from the author's bracketing and from none, where they can be found.
fn candidates(
    graph: &Graph,
    outputs: &[Id],
    limits: &Limits,
    progress: &dyn Progress,
) -> Option<Vec<Program>> {
    progress.stage("factorising", 0);
    let mut algebra = Algebra::new();
    let outputs = lift::lift(&mut algebra, graph, outputs)?;
    let factorisations = factor::factorise(&mut algebra, &outputs, limits.factoring_work);
    let outputs = rewrite::factorised(&mut algebra, &outputs, &factorisations)?;
    let dissolved = rewrite::dissolved(&mut algebra, &outputs);
    let forms = dissolved.into_iter().chain([outputs]);
    Some(
        forms
            .filter_map(|form| search(&mut algebra.clone(), &form, limits, progress))
            .collect(),
    )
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
    let as_written = graph.pruned(outputs);
    let range = constant_range(&as_written).max(SAFE_RANGE);
    let candidates = candidates(graph, outputs, &effort.limits(), progress)
        .into_iter()
        .flatten();
    let safe = candidates.filter(|candidate| constant_range(candidate) <= range);
    safe.fold(as_written, |best, candidate| {
        if cost(&candidate) < cost(&best) {
            candidate
        } else {
            best
        }
    })
}
