//! The values of the integrals where all six sᵢⱼ are −1, from regularity. They are the same there in every order.
//!
//! An integral is analytic while the invariants of its graph have negative real parts. Where a letter vanishes in that
//! region, the residue of the connection must annihilate the integrals, and where a root does, so must those that
//! carry it. Lines are followed to such places, nearest first, until the conditions fix every integral. Only the
//! products of Gamma functions of the planar integrals with one scale are put in. Conditions outnumber the unknowns, and
//! all must hold.

use std::array::from_fn;
use std::collections::BTreeMap;

use rayon::prelude::*;
use waj_numerics::prime::Prime;

use super::alphabet::alphabet;
use super::error::MastersError;
use super::orders::{Equations, Masters, Sum};
use super::path::{Guides, Path, Place, horner, principal, restricted, scales};
use super::transport::{Solver, System, Values};
use crate::algebra::{Dual, Echelon, Number, Random, Rational, dense, sparse_inverse};
use crate::family::Linear;
use crate::functions::{Entry, Letter, closed_form, pure_basis};
use crate::wide::{Complex, Float, Real};

pub(super) type Wide = Float<6>;

/// The six invariants at the symmetric point.
pub(super) const ORIGIN: [i64; 6] = [-6, -3, -1, -1, -1, -3];

/// The lines that are searched for zeros of letters.
const LINES: usize = 4000;

/// The origin, and the roots there.
pub(super) fn origin<T: Real>() -> (Place<T>, Guides) {
    let place = ORIGIN.map(|s| Complex::from_f64([s as f64, 0.0]));
    (place, principal(&place))
}

/// Sums of masters that vanish at the end of a path.
struct Crossing {
    end: Place<Wide>,
    /// The invariants that stay negative.
    scales: Vec<Linear>,
    /// The masters that the sums have, and all below them.
    masters: Vec<usize>,
    forms: Vec<Sum>,
}

/// For each of the first weights, the value of each integral of the catalogue. The conditions must hold to so many
/// `decimals`, and the quadrature has four more.
pub(super) fn solve<const WEIGHTS: usize>(
    masters: &Masters,
    equations: &Equations,
    decimals: usize,
) -> Result<Values<Wide>, MastersError> {
    let (prime, size) = (Prime::nth(0), masters.catalogue.integrals.len());
    let entries = masters.entries(equations);
    let at_origin = |form: &Sum| {
        let mut sum = Sum::new();
        for (&master, multiple) in form {
            *sum.entry(masters.list[master].0).or_default() += multiple;
        }
        sum
    };
    let known = closed_forms::<WEIGHTS>(masters);
    let mut conditions = Vec::from_iter(
        known
            .iter()
            .map(|(pure, _)| Sum::from([(*pure, Rational::ONE)])),
    );
    for ((pure, _), image) in &equations.images {
        conditions.push(at_origin(image));
        *conditions
            .last_mut()
            .expect("it was just added")
            .entry(*pure)
            .or_default() -= Rational::ONE;
    }
    let mut echelon = Echelon::new(prime, size);
    let mut is_new = |form: &Sum| echelon.insert(&dense(form, size, prime)).is_some();
    let mut independent = Vec::from_iter((0..conditions.len()).filter(|&k| is_new(&conditions[k])));
    let (fixed, mut crossings) = (conditions.len(), Vec::new());
    for (letter, end) in zeros() {
        if independent.len() == size {
            break;
        }
        let mut crossing = Crossing::new(masters, &entries, letter, end);
        let is_chosen = Vec::from_iter(crossing.forms.iter().map(|form| is_new(&at_origin(form))));
        if is_chosen.contains(&true) {
            let kept = crossing.narrow(&entries, &is_chosen);
            independent.extend(
                (conditions.len()..)
                    .zip(kept)
                    .filter(|(_, old)| is_chosen[*old])
                    .map(|(new, _)| new),
            );
            conditions.extend(crossing.forms.iter().map(at_origin));
            crossings.push(crossing);
        }
    }
    if independent.len() < size {
        return Err(MastersError::Underdetermined(size - independent.len()));
    }
    let inverse = sparse_inverse(&Vec::from_iter(independent.iter().map(|&k| &conditions[k])))
        .ok_or(MastersError::Unlucky)?;

    let (solver, zero) = (
        Solver::<Wide>::new(decimals + 4),
        Complex::from_f64([0.0; 2]),
    );
    let mut values: Values<Wide> = Vec::new();
    for weight in 0..WEIGHTS {
        values.push(vec![zero; size]);
        let mut targets = Vec::from_iter(
            known
                .iter()
                .map(|(_, series)| Complex::real(series[weight])),
        );
        targets.resize(fixed, zero);
        let changes = crossings
            .par_iter()
            .with_max_len(1)
            .map(|one| one.changes(masters, &entries, &solver, &values));
        targets.extend(
            changes
                .collect::<Result<Vec<_>, _>>()?
                .concat()
                .into_iter()
                .map(|change| -change),
        );
        values[weight] = inverse
            .iter()
            .map(|form| apply(form, |k| targets[independent[k]]))
            .collect();
        let residual = |(form, &target): (&Sum, &Complex<Wide>)| {
            (apply(form, |pure| values[weight][pure]) - target).size()
        };
        if !conditions
            .iter()
            .zip(&targets)
            .map(residual)
            .all(|residual| residual < 0.1_f64.powi(decimals as i32))
        {
            return Err(MastersError::Inconsistent(weight));
        }
    }
    Ok(values)
}

fn apply(form: &Sum, value: impl Fn(usize) -> Complex<Wide>) -> Complex<Wide> {
    let term = |(&k, multiple)| value(k).scaled(Wide::from_rational(multiple));
    form.iter()
        .map(term)
        .fold(Complex::from_f64([0.0; 2]), |sum, term| sum + term)
}

fn closed_forms<const WEIGHTS: usize>(masters: &Masters) -> Vec<(usize, [Wide; WEIGHTS])> {
    let series = |(pure, graph): (usize, usize)| {
        let graph = masters.catalogue.graphs[graph];
        let mut planar = pure_basis(graph.family.loops()).iter();
        let own = planar.find(|own| graph.family.is_planar() && own.sector == graph.sector.0)?;
        Some((
            pure,
            closed_form(own, ORIGIN)?.map(|value| Wide::from_rational(&value.to_rational())),
        ))
    };
    masters
        .catalogue
        .integrals
        .iter()
        .map(|pure| pure.graph)
        .enumerate()
        .filter_map(series)
        .collect()
}

/// Letters, each with a zero on a random line from the origin. Those that change the invariants least come first.
fn zeros() -> Vec<(usize, Place<Wide>)> {
    let (mut random, (start, _)) = (Random::new("non-planar constants"), origin::<Wide>());
    let mut uniform = move || (random.word() % 2001) as f64 / 1000.0 - 1.0;
    let divisors = Vec::from_iter(
        (0..alphabet().letters.len()).filter_map(|k| Some((k, alphabet().divisor(k)?))),
    );
    let mut found = Vec::new();
    for &(letter, divisor) in divisors.iter().cycle().take(LINES) {
        let step: Place<Wide> = from_fn(|_| Complex::from_f64([uniform(), uniform() / 2.0]));
        let polynomial = restricted(divisor, &from_fn(|k| start[k] + step[k]), &start);
        let mut t = Complex::<Wide>::from_f64([uniform(), uniform()]);
        for _ in 0..30 {
            let Dual { value, slope } = horner(&polynomial, t);
            t = t - value / slope;
        }
        let end: Place<Wide> = from_fn(|k| start[k] + step[k] * t);
        let change = |scale: Linear| (scale.at(&end) / scale.at(&start) - t.int(1)).size();
        let distance = scales().map(change).fold(0.0, f64::max);
        if distance > 0.1
            && horner(&polynomial, t).value.size() < 0.1_f64.powi(Wide::DIGITS as i32 - 8)
        {
            found.push((distance, letter, end));
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found
        .into_iter()
        .map(|(_, letter, end)| (letter, end))
        .collect()
}

impl Crossing {
    fn new(masters: &Masters, entries: &[Entry], letter: usize, end: Place<Wide>) -> Self {
        let (start, mut guides) = origin();
        let scales = Vec::from_iter(scales().filter(|scale| scale.at(&end).to_f64()[0] < -0.2));
        let path = Path::new(&start, &end, &scales, true);
        for step in (1..=100).rev() {
            path.roots(Wide::from_f64(f64::from(step) / 100.0), &mut guides);
        }
        let near = Wide::from_f64(1e-9);
        let roots = path.roots(near, &mut guides);
        let order = |k| path.dlog(k, near, &roots).scaled(near).to_f64()[0].round() as i64;
        let orders = Vec::from_iter((0..alphabet().letters.len()).map(order));

        let is_analytic = Vec::from_iter(
            masters
                .scales
                .iter()
                .map(|own| own.iter().all(|scale| scales.contains(scale))),
        );
        let mut forms: BTreeMap<usize, Sum> = BTreeMap::new();
        for entry in entries
            .iter()
            .filter(|entry| orders[entry.letter] != 0 && is_analytic[entry.row])
        {
            *forms
                .entry(entry.row)
                .or_default()
                .entry(entry.column)
                .or_default() += &entry.coefficient * Rational::from(orders[entry.letter]);
        }
        let carries = |&master: &usize| {
            is_analytic[master]
                && masters
                    .root(master)
                    .0
                    .map(Letter::Root)
                    .contains(&alphabet().letters[letter])
        };
        let carriers = (0..masters.list.len())
            .filter(carries)
            .map(|master| Sum::from([(master, Rational::ONE)]));
        Self {
            end,
            scales,
            masters: Vec::new(),
            forms: carriers.chain(forms.into_values()).collect(),
        }
    }

    /// Keeps the masters that the chosen forms need, and the forms that need no others. Returns the old places of those.
    fn narrow(&mut self, entries: &[Entry], is_chosen: &[bool]) -> Vec<usize> {
        let chosen = self
            .forms
            .iter()
            .zip(is_chosen)
            .filter(|(_, is_chosen)| **is_chosen);
        let mut pending = Vec::from_iter(chosen.flat_map(|(form, _)| form.keys().copied()));
        while let Some(master) = pending.pop() {
            if let Err(place) = self.masters.binary_search(&master) {
                self.masters.insert(place, master);
                pending.extend(
                    Entry::of_row(entries, master)
                        .iter()
                        .map(|entry| entry.column),
                );
            }
        }
        let is_inside = |form: &Sum| {
            form.keys()
                .all(|master| self.masters.binary_search(master).is_ok())
        };
        let kept = Vec::from_iter((0..self.forms.len()).filter(|&k| is_inside(&self.forms[k])));
        self.forms = kept.iter().map(|&k| self.forms[k].clone()).collect();
        kept
    }

    /// The change of each form along the path, at the last of the weights, whose values must be zero.
    fn changes(
        &self,
        masters: &Masters,
        entries: &[Entry],
        solver: &Solver<Wide>,
        values: &Values<Wide>,
    ) -> Result<Vec<Complex<Wide>>, MastersError> {
        let place = |master: usize| self.masters.partition_point(|&other| other < master);
        let renumbered = |entry: &Entry| Entry {
            row: place(entry.row),
            column: place(entry.column),
            ..entry.clone()
        };
        let own = Vec::from_iter(
            self.masters
                .iter()
                .flat_map(|&master| Entry::of_row(entries, master))
                .map(renumbered),
        );
        let of_weight = |all: &Vec<_>| {
            self.masters
                .iter()
                .map(|&master| all[masters.list[master].0])
                .collect()
        };
        let (mut values, (start, mut guides)) = (values.iter().map(of_weight).collect(), origin());
        let path = Path::new(&start, &self.end, &self.scales, true);
        solver.transport(
            &System::new(self.masters.len(), &own),
            &path,
            &mut values,
            &mut guides,
        )?;
        Ok(self
            .forms
            .iter()
            .map(|form| apply(form, |master| values[values.len() - 1][place(master)]))
            .collect())
    }
}
