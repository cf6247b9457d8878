//! The differential equations and the symmetries of the catalogue's integrals, fitted to the reduction.
//!
//! There are more samples than letters and each point has its own ε, so the fit fails unless the equations are
//! ε-factorised and in dlog form.

use rayon::prelude::*;
use waj_numerics::prime::{Fp, Prime};
use waj_process::CyclicOrder;

use super::alphabet::{POINTS, alphabet};
use super::catalogue::{Catalogue, Element};
use super::error::MastersError;
use super::orders::{Equations, Masters, Sum};
use crate::algebra::{Matrix, Random, small_rational};
use crate::family::Family;
use crate::functions::{Entry, Sample};
use crate::ibp::{Problem, Reduction};

/// At each sample, the coefficients of a family's basis in the derivatives of the elements `moved`, over ε and by
/// direction, and then in the elements `still`.
pub(super) fn reduced(
    catalogue: &Catalogue,
    family: &Family,
    [moved, still]: [&[Element]; 2],
    samples: &[Sample],
) -> Result<Vec<Vec<Vec<Fp>>>, MastersError> {
    let basis = catalogue.basis(family);
    let problem = |sample: &Sample| {
        let point = sample.point;
        let derivatives =
            (0..6).flat_map(|direction| catalogue.derivatives(family, moved, point, direction));
        Problem {
            point,
            basis: catalogue.combinations(family, &basis, point),
            rows: derivatives
                .chain(catalogue.combinations(family, still, point))
                .collect(),
        }
    };
    let problems = Vec::from_iter(samples.iter().map(problem));
    let reduction = Reduction::learn_for(family, &problems[0])?;
    let with_roots = |(sample, rows): (&Sample, Vec<Vec<Fp>>)| {
        let (root, eps) = (
            |&element: &Element| catalogue.root(element).value(&sample.roots),
            sample.point.eps,
        );
        let divisors = Vec::from_iter(
            basis
                .iter()
                .map(|element| eps.prime().one() / root(element)),
        );
        let factors = (0..6)
            .flat_map(|_| moved)
            .map(|element| root(element) / eps)
            .chain(still.iter().map(root));
        let scaled = |(row, factor): (Vec<Fp>, Fp)| {
            row.iter()
                .zip(&divisors)
                .map(|(&x, &y)| x * y * factor)
                .collect()
        };
        rows.into_iter().zip(factors).map(scaled).collect()
    };
    Ok(samples
        .iter()
        .zip(reduction.reduce(&problems)?)
        .map(with_roots)
        .collect())
}

pub(super) fn fit(masters: &Masters) -> Result<Equations, MastersError> {
    let (prime, mut random) = (Prime::nth(0), Random::new("non-planar equations"));
    let samples = Vec::from_iter((0..POINTS).map(|_| alphabet().draw(prime, &mut random)));
    let forms = Vec::from_iter(
        samples
            .iter()
            .flat_map(|sample| (0..6).map(|k| sample.dlogs(k))),
    );
    let forms = Matrix::from_rows(prime, alphabet().letters.len(), &forms);
    let families = Vec::from_iter(Family::all());
    let parts = families
        .into_par_iter()
        .with_max_len(1)
        .map(|family| fit_family(masters, family, &samples, &forms));
    let mut all = Equations::default();
    for part in parts.collect::<Result<Vec<_>, _>>()? {
        all.entries.extend(part.entries);
        all.images.extend(part.images);
    }
    all.entries.sort();
    Ok(all)
}

/// Those of the graphs that the catalogue has as sectors of one family.
fn fit_family(
    masters: &Masters,
    family: &Family,
    samples: &[Sample],
    forms: &Matrix,
) -> Result<Equations, MastersError> {
    let catalogue = &masters.catalogue;
    let mut elements = Vec::new();
    for (pure, integral) in catalogue.integrals.iter().enumerate() {
        let graph = catalogue.graphs[integral.graph];
        if graph.family.name() == family.name() {
            let placements = masters.symmetries[integral.graph]
                .iter()
                .filter_map(|&order| graph.placement(family, order));
            elements.extend(placements.map(|placement| Element { pure, placement }));
        }
    }
    let (moved, still): (Vec<_>, Vec<_>) = elements
        .into_iter()
        .partition(|one| one.placement.order == CyclicOrder::LEADING);
    let rows = reduced(catalogue, family, [&moved, &still], samples)?;
    let columns = Vec::from_iter(
        catalogue
            .basis(family)
            .into_iter()
            .map(|element| masters.place(element)),
    );
    let lifted = |row: &[Fp]| -> Option<Sum> {
        let terms = columns.iter().zip(row).filter(|term| !term.1.is_zero());
        terms
            .map(|(&column, &number)| Some((column, small_rational(number)?)))
            .collect()
    };

    let mut equations = Equations::default();
    for (i, element) in moved.iter().enumerate() {
        let impure = || MastersError::NotCanonical(element.pure + 1);
        let entry = |k: usize, j: usize| rows[k / 6][k % 6 * moved.len() + i][j];
        let values = Matrix::from_fn(forms.prime(), forms.rows(), columns.len(), entry);
        let solution = forms.solve(&values).ok_or_else(impure)?;
        for letter in 0..solution.rows() {
            let terms = lifted(&solution.row(letter))
                .ok_or_else(impure)?
                .into_iter();
            let entry = |(column, coefficient)| Entry {
                row: element.pure,
                column,
                letter,
                coefficient,
            };
            equations.entries.extend(terms.map(entry));
        }
    }
    for (i, element) in (6 * moved.len()..).zip(&still) {
        let is_constant = rows.iter().all(|sample| sample[i] == rows[0][i]);
        let sum = lifted(&rows[0][i])
            .filter(|_| is_constant)
            .ok_or(MastersError::NotCanonical(element.pure + 1))?;
        equations
            .images
            .insert((element.pure, element.placement.order), sum);
    }
    Ok(equations)
}
