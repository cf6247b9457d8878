//! Finds the pure integrals of the non-planar graphs, from the lowest up.
//!
//! The ansatz is a root times a sum of candidates (`pool`), each with a polynomial in the sᵢⱼ. Let V be the space that
//! the pure integrals span at a point, with coefficients free of ε. The derivative of a pure integral lies in εV, which
//! is a linear condition on the ansatz, and stays true for any larger space. So the search starts with all that the
//! candidates span, and takes in its place what the solutions span, until nothing changes. Beside V, that space W may
//! keep pure integrals times ε/(1 + nε), which come from double poles. They are the part of W that lies in εW, and a
//! last linear system takes them out.

use waj_numerics::prime::{Fp, Prime};

use super::alphabet::Roots;
use super::ansatz::{Ansatz, Solution};
use super::catalogue::{Catalogue, Graph, Pure};
use super::error::MastersError;
use super::pool::{Candidate, pools};
use super::probe::{Probe, Prober};
use crate::algebra::{Echelon, Matrix, Random};
use crate::family::{Family, Sector};

/// The planar integrals, and those that the search finds. `found` hears of each graph and its number of masters.
pub(super) fn search(found: impl Fn(Graph, usize)) -> Result<Catalogue, MastersError> {
    let (mut catalogue, mut seen) = (Catalogue::planar(), Catalogue::default());
    let mut graphs = Vec::new();
    for family in Family::non_planar() {
        let is_crossed = |sector| family.chains(sector).iter().all(|chain| chain.len() > 1);
        let sectors = (0..=Sector::ALL.0)
            .map(Sector)
            .filter(|&s| family.is_graph(s) && is_crossed(s));
        graphs.extend(sectors.map(|sector| Graph { family, sector }));
    }
    graphs.sort_by_key(|graph| graph.sector.lines());
    for graph in graphs {
        if seen.has(graph) {
            continue;
        }
        seen.graphs.push(graph);
        let mut attempts = pools(graph)
            .into_iter()
            .filter_map(|pool| solve(&catalogue, graph, &pool).transpose());
        let integrals = attempts
            .next()
            .ok_or(MastersError::NoBasis(graph.family.name(), graph.sector))??;
        found(graph, integrals.len());
        if !integrals.is_empty() {
            catalogue.integrals.extend(integrals);
            catalogue.graphs.push(graph);
        }
    }
    Ok(catalogue)
}

/// Solutions, by the place of their ansatz.
type Solutions = Vec<Vec<Solution>>;

/// `None` if the pool does not have the graph's pure integrals.
fn solve(
    catalogue: &Catalogue,
    graph: Graph,
    pool: &[Candidate],
) -> Result<Option<Vec<Pure>>, MastersError> {
    let prober = Prober::new(catalogue, graph, pool)?;
    if prober.masters() == 0 {
        return Ok(Some(Vec::new()));
    }
    let mut random = Random::new("search");
    let mut all = Vec::from_iter(Roots::all().map(|root| Ansatz::new(root, pool)));
    let mut probes = vec![prober.probe(&mut random)?];
    let mut size = usize::MAX;
    let solutions = loop {
        let solutions = Vec::from_iter(all.iter().map(Ansatz::solutions));
        let now = space(&all, &solutions, &probes[0]).len();
        if now < prober.masters() {
            return Ok(None);
        }
        if std::mem::replace(&mut size, now) == now {
            break solutions;
        }
        for number in 0.. {
            if number == probes.len() {
                probes.push(prober.probe(&mut random)?);
            }
            let probe = &probes[number];
            let forms = flat_forms(probe, &space(&all, &solutions, probe));
            if all
                .iter_mut()
                .map(|ansatz| ansatz.impose(probe, &forms, &mut random))
                .sum::<usize>()
                == 0
            {
                break;
            }
        }
    };
    let [mut own, stray] = split(&all, &solutions, &probes);
    let count = own.iter().map(Vec::len).sum::<usize>();
    if count != prober.masters()
        || disentangle(&all, &solutions, &mut own, &stray, &probes).is_none()
    {
        return Ok(None);
    }
    let pure = |(ansatz, solution): (&Ansatz, &Solution)| {
        let numerator = ansatz
            .numerator(pool, solution)
            .ok_or(MastersError::Unlucky)?;
        Ok(Pure {
            graph: catalogue.graphs.len(),
            root: ansatz.root,
            numerator,
        })
    };
    let pairs = all
        .iter()
        .zip(&own)
        .flat_map(|(ansatz, own)| own.iter().map(move |one| (ansatz, one)));
    pairs.map(pure).collect::<Result<_, _>>().map(Some)
}

/// A basis of what the solutions span at a point, beside the lower graphs.
fn space(all: &[Ansatz], solutions: &Solutions, probe: &Probe) -> Vec<Vec<Fp>> {
    let mut span = probe.span(&[], 0);
    let vectors = all
        .iter()
        .zip(solutions)
        .flat_map(|(ansatz, own)| ansatz.spanning(probe, own));
    vectors
        .filter(|vector| span.insert(vector).is_some())
        .collect()
}

/// The linear forms that vanish on ε times a space. Each row has the values of one on the candidates, and then on their
/// derivatives.
fn flat_forms(probe: &Probe, space: &[Vec<Fp>]) -> Matrix {
    let span = probe.span(space, 1);
    let rests = [&probe.values, &probe.slopes]
        .map(|all| (0..all.rows()).map(|i| span.remainder(&all.row(i))));
    columns(probe, &Vec::from_iter(rests.into_iter().flatten()))
        .row_reduce()
        .0
}

fn columns(probe: &Probe, vectors: &[Vec<Fp>]) -> Matrix {
    Matrix::from_rows(probe.values.prime(), probe.eps.len(), vectors).transpose()
}

/// The span of the lower graphs and of ε times the solutions, times a power of ε.
fn vanishing(all: &[Ansatz], solutions: &Solutions, probe: &Probe, power: u64) -> Echelon {
    let lower = (0..probe.lower.rows()).map(|i| probe.lower.row(i));
    let whole = lower.chain(space(all, solutions, probe));
    probe.span(
        &Vec::from_iter(whole.map(|vector| probe.shifted(&vector, 1))),
        power,
    )
}

/// The simplest solutions that are independent at ε = 0, and a basis of those that vanish there.
fn split(all: &[Ansatz], solutions: &Solutions, probes: &[Probe]) -> [Solutions; 2] {
    let (first, prime) = (&probes[0], Prime::nth(0));
    let negligible = vanishing(all, solutions, first, 0);
    let mut span = negligible.clone();
    let lower = Vec::from_iter(probes.iter().map(|probe| probe.span(&[], 0)));
    let of_ansatz = |(ansatz, solutions): (&Ansatz, &Vec<Solution>)| {
        let mut own = solutions.clone();
        own.sort_by_key(Vec::len);
        let vectors = ansatz.vectors(first, &own);
        let kernel = columns(
            first,
            &Vec::from_iter(vectors.iter().map(|v| negligible.remainder(v))),
        )
        .kernel();
        let combined = |i| {
            own.iter()
                .zip(kernel.row(i))
                .flat_map(|(one, factor)| scaled(one, factor))
                .collect()
        };
        let mut stray: Vec<Solution> = (0..kernel.rows()).map(combined).collect();

        // Many are zero by the identities of the reduction. A few components at each point tell.
        let mut marks = vec![Vec::new(); stray.len()];
        for (probe, lower) in probes.iter().zip(&lower) {
            for (mark, vector) in marks.iter_mut().zip(ansatz.vectors(probe, &stray)) {
                mark.extend(lower.remainder(&vector).into_iter().rev().take(COMPONENTS));
            }
        }
        let (mut distinct, mut marks) =
            (Echelon::new(prime, COMPONENTS * probes.len()), marks.iter());
        stray.retain(|_| {
            marks
                .next()
                .and_then(|mark| distinct.insert(mark))
                .is_some()
        });
        let mut vectors = vectors.iter();
        own.retain(|_| {
            vectors
                .next()
                .and_then(|vector| span.insert(vector))
                .is_some()
        });
        (own, stray)
    };
    let (own, stray) = all.iter().zip(solutions).map(of_ansatz).unzip();
    [own, stray]
}

/// How many components of a vector stand for all at one of many points.
const COMPONENTS: usize = 8;

fn scaled(solution: &Solution, factor: Fp) -> impl Iterator<Item = (usize, Fp)> {
    let terms = solution
        .iter()
        .map(move |&(term, number)| (term, number * factor));
    terms.filter(|term| !term.1.is_zero())
}

/// Adds to each of `own` the multiples of `stray` that make df = ε A f, up to the lower graphs, if there are such.
///
/// The matrix A does not depend on those multiples.
fn disentangle(
    all: &[Ansatz],
    solutions: &Solutions,
    own: &mut Solutions,
    stray: &Solutions,
    probes: &[Probe],
) -> Option<()> {
    let places = Vec::from_iter(
        (0..all.len()).flat_map(|root| (0..own[root].len()).map(move |k| (root, k))),
    );
    let of_integral = |(a, &(root, _)): (usize, &(usize, usize))| {
        (0..stray[root].len()).map(move |m| (a, root, m))
    };
    let unknowns = Vec::from_iter(places.iter().enumerate().flat_map(of_integral));
    let mut equations = Echelon::new(Prime::nth(0), unknowns.len() + 1);
    for probe in probes {
        // For each ansatz, ε times its solutions and their derivatives.
        let sides = |chosen: &Solutions, span: &Echelon| {
            let sides = |(ansatz, chosen): (&Ansatz, &Vec<Solution>)| {
                let values = ansatz
                    .vectors(probe, chosen)
                    .into_iter()
                    .map(|v| probe.shifted(&v, 1))
                    .collect();
                [values, ansatz.slopes(probe, chosen)]
                    .map(|side: Vec<_>| Vec::from_iter(side.iter().map(|v| span.remainder(v))))
            };
            let (values, slopes): (Vec<_>, Vec<_>) = all
                .iter()
                .zip(chosen)
                .map(sides)
                .map(|[a, b]| (a, b))
                .unzip();
            (values, slopes)
        };
        let (values, slopes) = sides(own, &vanishing(all, solutions, probe, 1));
        let connection = columns(probe, &values.concat())
            .solve(&columns(probe, &slopes.concat()))?
            .transpose();
        let lower = probe.span(&[], 1);
        let ((values, slopes), (stray_values, stray_slopes)) =
            (sides(own, &lower), sides(stray, &lower));
        let (values, slopes) = (values.concat(), slopes.concat());
        for (a, c) in
            (0..places.len()).flat_map(|a| (1..=COMPONENTS).map(move |c| (a, probe.eps.len() - c)))
        {
            let entry = |&(b, root, m): &(usize, usize, usize)| {
                let product = connection.get(a, b) * stray_values[root][m][c];
                if a == b {
                    product - stray_slopes[root][m][c]
                } else {
                    product
                }
            };
            let rest = (0..places.len()).fold(slopes[a][c], |rest, b| {
                rest - connection.get(a, b) * values[b][c]
            });
            let row = Vec::from_iter(unknowns.iter().map(entry).chain([rest]));
            (equations.insert(&row) != Some(unknowns.len())).then_some(())?;
        }
    }
    let (reduced, pivots) = equations.reduced();
    for (row, pivot) in pivots.into_iter().enumerate() {
        let (a, root, m) = unknowns[pivot];
        own[root][places[a].1].extend(scaled(&stray[root][m], reduced.get(row, unknowns.len())));
    }
    Some(())
}
