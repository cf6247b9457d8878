//! The values of the pure integrals at one Euclidean point, from regularity.
//!
//! Where all six invariants are negative, the second Symanzik polynomial of a planar graph has no zero, so every
//! integral is analytic. That gives linear conditions:
//!
//! - Where another letter vanishes, the residue of the connection must annihilate the integrals.
//! - Where a root vanishes, so do the integrals that carry it.
//!
//! Straight lines from the origin are followed to such places, nearest first, until the conditions fix every
//! integral. Only products of Gamma functions are put in: those of the integrals with a single scale. Then, weight by
//! weight, the change along each line is integrated, and the conditions are solved for the values at the origin.
//! Far more conditions are met on the way than there are unknowns, and all must hold.

use std::array;
use std::collections::BTreeMap;

use waj_numerics::prime::Prime;

use super::alphabet::{Alphabet, Letter};
use super::basis::{PureIntegral, integrals};
use super::constants::{log, pi_squared, zeta3, zeta5};
use super::equations::Entry;
use super::error::FunctionsError;
use super::fixed::{Complex, PLACES, Real};
use super::kinematics::{OfInvariants, Root};
use super::transport::{Path, Shape, Solver, Values, Vector, principal_roots};
use crate::algebra::{Echelon, Random, Rational, dense, sparse_inverse};
use crate::family::{RUNG, invariant_between};

/// The Euclidean point. All three roots are real there.
pub(super) const ORIGIN: [i64; 6] = [-19, -13, -3, -4, -2, -11];

/// A point of each scattering region. The incoming legs are 3 and 4, 2 and 4, 2 and 3, and then 1 with 2, 3 or 4.
pub(super) const BASE_POINTS: [[i64; 6]; 6] = [
    [3, 8, -3, 12, -2, 6],
    [3, -4, -3, -3, -2, 6],
    [3, -4, 12, -3, 1, 6],
    [3, -3, -3, 1, -2, -5],
    [3, 7, -3, -3, -2, -5],
    [3, 7, 1, -3, 12, -5],
];

/// Lines that are searched for zeros of letters, and steps along each.
const LINES: usize = 400;
const STEPS: i64 = 48;

/// The conditions must hold to this many binary places.
const CHECKED_PLACES: usize = 246;

/// A linear form in the integrals.
type Form = BTreeMap<usize, Rational>;

enum Condition {
    /// The form vanishes at the end of the path with this number.
    Regular(Form, usize),
    /// The form has these values at the origin, by weight.
    Known(Form, Box<[Real; 5]>),
}

impl Condition {
    fn form(&self) -> &Form {
        let (Self::Regular(form, _) | Self::Known(form, _)) = self;
        form
    }
}

/// The integrals at [`ORIGIN`].
pub(super) fn solve(entries: &[Entry], solver: &Solver) -> Result<Values, FunctionsError> {
    let (prime, size) = (Prime::nth(0), integrals().len());
    let mut echelon = Echelon::new(prime, size);
    let (mut conditions, mut independent, mut tracks) = (Vec::new(), Vec::new(), Vec::new());
    let mut offer = |batch: Vec<Condition>| {
        let before = independent.len();
        let numbered = (conditions.len()..).zip(&batch);
        let new = numbered.filter(|(_, condition)| {
            echelon
                .insert(&dense(condition.form(), size, prime))
                .is_some()
        });
        independent.extend(new.map(|(number, _)| number));
        let useful = independent.len() > before;
        if useful {
            conditions.extend(batch);
        }
        (useful, independent.len() == size)
    };
    let known = |(i, integral)| {
        Some(Condition::Known(
            unit(i),
            Box::new(closed_form(integral, ORIGIN)?),
        ))
    };
    offer(
        integrals()
            .iter()
            .copied()
            .enumerate()
            .filter_map(known)
            .collect(),
    );
    for crossing in crossings() {
        let path = crossing.path();
        let forms = crossing.vanishing_forms(&path, entries).into_iter();
        let (useful, complete) = offer(
            forms
                .map(|form| Condition::Regular(form, tracks.len()))
                .collect(),
        );
        if useful {
            tracks.push(solver.lay(&path)?);
        }
        if complete {
            break;
        }
    }
    if independent.len() < size {
        return Err(FunctionsError::Underdetermined(size - independent.len()));
    }
    let inverse = sparse_inverse(&Vec::from_iter(
        independent.iter().map(|&number| conditions[number].form()),
    ))
    .ok_or(FunctionsError::Unlucky)?;

    let mut values: Values = Default::default();
    let mut changes = vec![vec![Complex::ZERO; size]; tracks.len()];
    for weight in 0..5 {
        if weight > 0 {
            changes = tracks
                .iter_mut()
                .map(|track| track.raise(&values[weight - 1], weight < 4))
                .collect();
        }
        let target = |condition: &Condition| match condition {
            Condition::Regular(form, path) => apply(form, &changes[*path]).times(-1),
            Condition::Known(_, series) => series[weight].into(),
        };
        let targets = Vec::from_iter(
            independent
                .iter()
                .map(|&number| target(&conditions[number])),
        );
        values[weight] = inverse.iter().map(|form| apply(form, &targets)).collect();
        let holds = |condition: &Condition| {
            let residual = apply(condition.form(), &values[weight]) - target(condition);
            residual.is_within(Real::unit_in_place(CHECKED_PLACES))
        };
        if !conditions.iter().all(holds) {
            return Err(FunctionsError::Inconsistent(weight));
        }
    }
    Ok(values)
}

fn unit(integral: usize) -> Form {
    Form::from([(integral, Rational::ONE)])
}

fn apply(form: &Form, vector: &Vector) -> Complex {
    form.iter().fold(Complex::ZERO, |sum, (&i, c)| {
        sum + vector[i].scaled(c.into())
    })
}

/// The expansion at a Euclidean point of a bubble, a product of two, a sunrise, or a bubble in a one-mass triangle.
pub(crate) fn closed_form<const TERMS: usize>(
    integral: &PureIntegral,
    point: [i64; 6],
) -> Option<[Real; TERMS]> {
    let points =
        |first: usize| Vec::from_iter((0..5).filter(|i| integral.sector >> (first + i) & 1 == 1));
    let null = |i, j| invariant_between(i, j).is_none();
    // Each is a product of factors e^(γε) (−s)^(−ε), one for each loop, and of powers of Γ(1 + nε).
    let (half, scales, gammas): (_, _, &[(i64, i64)]) =
        match (&points(0)[..], &points(5)[..], integral.sector >> RUNG) {
            (&[i, j], [], 0) => (false, vec![[i, j]], &[(1, 1), (-1, 2), (-2, -1)]),
            (&[i, j], &[k, l], 0) => (false, vec![[i, j], [k, l]], &[(1, 2), (-1, 4), (-2, -2)]),
            (&[i], &[j], 1) => (true, vec![[i, j]; 2], &[(-1, 3), (2, 1), (-3, -1)]),
            (&[i, j], &[k], 1) if null(i, k) && null(j, k) => (
                true,
                vec![[i, j]; 2],
                &[(1, 1), (-1, 2), (-2, 1), (2, 1), (-3, -1)],
            ),
            _ => return None,
        };
    let scale = |[i, j]: [usize; 2]| {
        Real::int(-point[invariant_between(i, j).expect("a master has a scale")])
    };
    let log = log(scales
        .into_iter()
        .map(scale)
        .fold(Real::ONE, |product, s| product * s));
    let zetas = [
        pi_squared() / Real::int(6),
        zeta3(),
        pi_squared() * pi_squared() / Real::int(90),
        zeta5(),
    ];
    // The coefficient of εᵏ in ε d/dε of the logarithm.
    let slope = |k: usize| match k {
        1 => -log,
        _ => zetas[k - 2].times(
            gammas
                .iter()
                .map(|&(n, power)| power * (-n).pow(k as u32))
                .sum(),
        ),
    };
    let mut series = [Real::ratio(1, if half { 2 } else { 1 }); TERMS];
    for n in 1..TERMS {
        series[n] =
            (1..=n).fold(Real::ZERO, |sum, k| sum + slope(k) * series[n - k]) / Real::int(n as i64);
    }
    Some(series)
}

/// A change of sign of a letter, or of a root's square, between two steps along a line from the origin.
struct Crossing {
    letter: usize,
    before: [Real; 6],
    after: [Real; 6],
}

/// The crossings on random lines, nearest first. A line ends where a root vanishes.
fn crossings() -> Vec<Crossing> {
    let mut random = Random::new("boundary conditions");
    let (origin, alphabet) = (ORIGIN.map(Real::int), Alphabet::planar());
    let signs = |point: &[Real; 6]| {
        let divisors = (0..alphabet.letters.len()).filter_map(|letter| alphabet.divisor(letter));
        Vec::from_iter(divisors.map(|polynomial| polynomial.at(point).is_negative()))
    };
    let mut found = Vec::new();
    for _ in 0..LINES {
        // Each invariant changes by a factor of up to eight, and the line's length is the greatest factor.
        let factors = origin.map(|_| {
            let factor = Real::ratio(1000 + (random.word() % 7000) as i64, 1000);
            if random.word().is_multiple_of(2) {
                factor
            } else {
                Real::ONE / factor
            }
        });
        let (mut before, mut old) = (origin, signs(&origin));
        for step in 1..=STEPS {
            let ratios =
                factors.map(|factor| Real::ONE + (factor - Real::ONE) * Real::ratio(step, STEPS));
            let after = array::from_fn(|k| origin[k] * ratios[k]);
            let new = signs(&after);
            let letters = Vec::from_iter((0..new.len()).filter(|&k| old[k] != new[k]));
            let length = ratios
                .iter()
                .flat_map(|&r| [r, Real::ONE / r])
                .map(|r| r.times(1000).round())
                .max();
            if let [letter] = letters[..] {
                found.push((
                    length,
                    Crossing {
                        letter,
                        before,
                        after,
                    },
                ));
            }
            if letters
                .iter()
                .any(|&letter| matches!(alphabet.letters[letter], Letter::Root(_)))
            {
                break;
            }
            (before, old) = (after, new);
        }
    }
    found.sort_by_key(|(length, _)| *length);
    found.into_iter().map(|(_, crossing)| crossing).collect()
}

impl Crossing {
    /// The path from the origin to the zero, which is found by bisection.
    fn path(&self) -> Path {
        let polynomial = Alphabet::planar()
            .divisor(self.letter)
            .expect("odd letters are not searched");
        let (sign, half) = (polynomial.at(&self.before).is_negative(), Real::ratio(1, 2));
        let (mut before, mut after) = (self.before, self.after);
        for _ in 0..PLACES {
            let middle = array::from_fn(|k| (before[k] + after[k]) * half);
            *(if polynomial.at(&middle).is_negative() == sign {
                &mut before
            } else {
                &mut after
            }) = middle;
        }
        Path {
            from: ORIGIN.map(Real::int),
            to: before,
            shape: Shape::Approach,
        }
    }

    /// The combinations of integrals that vanish at the end of the path.
    fn vanishing_forms(&self, path: &Path, entries: &[Entry]) -> Vec<Form> {
        let gap = Real::unit_in_place(30);
        let near = path.at(Real::ONE - gap);
        let alphabet = Alphabet::planar();
        let dlogs = alphabet.dlogs(&near, &principal_roots(&near.map(|s| s.value)));
        let orders = Vec::from_iter(dlogs.iter().map(|dlog| -(dlog.re * gap).round()));
        let mut forms = vec![Form::new(); integrals().len()];
        for entry in entries.iter().filter(|entry| orders[entry.letter] != 0) {
            *forms[entry.row].entry(entry.column).or_default() +=
                &entry.coefficient * Rational::from(orders[entry.letter]);
        }
        forms.retain(|form| !form.is_empty());
        let carries = |root: Root| alphabet.letters[self.letter] == Letter::Root(root as usize);
        forms.extend(
            (0..integrals().len())
                .filter(|&i| carries(integrals()[i].root()))
                .map(unit),
        );
        forms
    }
}
