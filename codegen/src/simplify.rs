//! Rewrites a graph into one with the same values and fewer operations.

use crate::Progress;
use crate::graph::{Graph, Id};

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

/// A graph whose outputs have the values of `outputs`, over the same inputs.
pub fn simplify(
    graph: &Graph,
    outputs: &[Id],
    _effort: Effort,
    progress: &dyn Progress,
) -> (Graph, Vec<Id>) {
    progress.stage("simplifying", 0);
    graph.pruned(outputs)
}
