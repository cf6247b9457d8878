//! The integrands from which a graph's pure integrals are put together.

use waj_codegen::polynomial::Monomial;

use super::catalogue::Graph;
use super::numerator::{Factor, Numerator};
use crate::family::{PAIRS, PROPAGATORS};

/// An integrand whose coefficient is to be found.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    pub numerator: Numerator,
    /// The degree in the invariants that its coefficient must have.
    pub degree: usize,
    /// Whether it goes with tr₅ alone.
    pub is_odd: bool,
}

/// The ascending lists of `size` numbers below `count`.
pub(super) fn multisets(count: usize, size: usize) -> Vec<Vec<usize>> {
    let Some(rest) = size.checked_sub(1) else {
        return vec![Vec::new()];
    };
    let ending = |last| {
        multisets(last + 1, rest)
            .into_iter()
            .map(move |start| [start, vec![last]].concat())
    };
    (0..count).flat_map(ending).collect()
}

const MU: [Factor; 3] = [Factor::Mu(0, 0), Factor::Mu(0, 1), Factor::Mu(1, 1)];

/// Ever larger pools, simplest integrand first. A raised line takes the place of one power of ε.
pub(super) fn pools(graph: Graph) -> Vec<Vec<Candidate>> {
    let (lines, size) = (graph.family.lines(), graph.sector.lines() as usize);
    let kind = |raised: Option<usize>, mus: usize, rank: usize| {
        let degree = size + usize::from(raised.is_some()) - 4 - mus - rank;
        let first = raised.map_or(Factor::Eps, |line| Factor::Over(lines[line]));
        let mut all = Vec::new();
        for mus in multisets(MU.len(), mus) {
            for squares in multisets(PROPAGATORS, rank) {
                let squares = squares.into_iter().map(|line| Factor::Square(lines[line]));
                let factors = [first, Factor::Eps, Factor::Eps, Factor::Eps].into_iter();
                let monomial: Monomial<_> = factors
                    .chain(mus.iter().map(|&k| MU[k]))
                    .chain(squares)
                    .collect();
                all.push(Candidate {
                    numerator: Numerator::from_iter([(monomial, 1.into())]),
                    degree,
                    is_odd: false,
                });
            }
        }
        all
    };
    let plain = |kinds: &[[usize; 2]]| {
        Vec::from_iter(kinds.iter().flat_map(|&[mus, rank]| kind(None, mus, rank)))
    };
    let raised = |mus, rank| {
        Vec::from_iter(
            graph
                .sector
                .propagators()
                .flat_map(|line| kind(Some(line), mus, rank)),
        )
    };
    // Times tr₅, these are the Levi-Civita symbols of one or both loop momenta.
    let along = |which, leg| Numerator::from(Factor::Along(which, leg));
    let odd = |symbol: Numerator, even: Vec<Candidate>| {
        Vec::from_iter(even.into_iter().map(|one| Candidate {
            numerator: &one.numerator * &symbol,
            is_odd: true,
            ..one
        }))
    };
    let of_one = |rank| {
        Vec::from_iter((0..8).flat_map(|k| odd(along(k / 4, 1 + k % 4), kind(None, 0, rank))))
    };
    let of_both = || {
        Vec::from_iter(PAIRS.iter().flat_map(|&[i, j]| {
            odd(
                along(0, i) * along(1, j) - along(0, j) * along(1, i),
                kind(None, 0, 0),
            )
        }))
    };
    let steps = match size {
        6 => vec![
            plain(&[[0, 0], [0, 1]]),
            [raised(0, 0), raised(1, 0)].concat(),
            raised(0, 1),
        ],
        7 => vec![
            plain(&[[0, 0], [0, 1], [1, 0]]),
            plain(&[[0, 2]]),
            [raised(0, 0), raised(1, 0)].concat(),
        ],
        _ => vec![
            plain(&[[0, 0], [0, 1], [1, 0], [0, 2], [1, 1]]),
            [of_one(0), of_one(1), of_both()].concat(),
        ],
    };
    (1..=steps.len())
        .map(|count| steps[..count].concat())
        .collect()
}
