//! Solves the differential equations along a path, one weight after another.
//!
//! Every invariant of every graph is a sum of sᵢⱼ. So all integrals are analytic wherever the six sᵢⱼ lie in one half of
//! the complex plane, and the poles of all letters but the roots cancel there. A segment is first halved until the dlogs
//! of the invariants and the roots are resolved. Other singularities lie beyond the real points, and show in the
//! integrands themselves, whose last Legendre coefficients are checked too.

use std::collections::BTreeMap;

use super::alphabet::alphabet;
use super::error::MastersError;
use super::path::{Guides, Path};
use super::quadrature::{Rule, Samples};
use crate::algebra::Rational;
use crate::functions::{Entry, Letter};
use crate::wide::{Complex, Pack, Real};

/// For each weight from zero, the value of each master.
pub(crate) type Values<T> = Vec<Vec<Complex<T>>>;

/// The shortest segment.
const SHORTEST: f64 = 1e-40;

/// By how much an integrand may miss the tolerance that the letters meet.
const SLACK: f64 = 1e3;

/// Places in a list, each after the place of a number that multiplies it.
type Terms = Vec<[usize; 2]>;

/// What gives the differentials of one weight from the values of the weight below.
#[derive(Default)]
struct Stage {
    sums: Vec<Terms>,
    /// Places among the letters and the sums.
    products: Vec<[usize; 2]>,
    rows: Vec<Terms>,
}

/// The equations, with each sum of masters and each product with a dlog listed once.
#[derive(Default)]
pub(crate) struct System {
    numbers: Vec<Rational>,
    letters: Vec<usize>,
    /// From weight one. The last serves for all higher weights.
    stages: Vec<Stage>,
    /// The roots in those letters.
    roots: Vec<usize>,
}

/// Multiples of things, by their places.
pub(super) type Sum = Vec<(usize, Rational)>;

/// The products of a letter's dlog and a sum of functions of the weight below, and each function's differential in them.
pub(super) type Weight = (Vec<(usize, Sum)>, Vec<Sum>);

/// The place of an item among those so far.
fn number<T: Ord + Clone>(places: &mut BTreeMap<T, usize>, list: &mut Vec<T>, item: T) -> usize {
    *places.entry(item).or_insert_with_key(|item| {
        list.push(item.clone());
        list.len() - 1
    })
}

impl System {
    /// The `entries` must be in ascending order.
    pub fn new(size: usize, entries: &[Entry]) -> Self {
        let (mut system, mut stage) = (Self::default(), Stage::default());
        stage.rows.resize(size, Vec::new());
        let (mut numbers, mut sums, mut letters, mut products) = Default::default();
        for row in entries.chunk_by(|a, b| a.row == b.row) {
            let mut row = Vec::from_iter(row);
            row.sort_by_key(|entry| entry.letter);
            for own in row.chunk_by(|a, b| a.letter == b.letter) {
                let mut place = |value| number(&mut numbers, &mut system.numbers, value);
                let sum = own.iter().map(|entry| {
                    [
                        place(&entry.coefficient / &own[0].coefficient),
                        entry.column,
                    ]
                });
                let sum = number(&mut sums, &mut stage.sums, sum.collect());
                let letter = number(&mut letters, &mut system.letters, own[0].letter);
                let product = number(&mut products, &mut stage.products, [letter, sum]);
                stage.rows[own[0].row].push([place(own[0].coefficient.clone()), product]);
            }
        }
        system.stages.push(stage);
        system.with_roots()
    }

    /// For functions that each have one weight. The values of a weight are then those of its own functions.
    pub(super) fn graded(weights: impl Iterator<Item = Weight>) -> Self {
        let (mut system, (mut numbers, mut letters)) = (Self::default(), Default::default());
        for (products, rows) in weights {
            let mut terms = |sum: Sum| {
                let term = |(place, c)| [number(&mut numbers, &mut system.numbers, c), place];
                Terms::from_iter(sum.into_iter().map(term))
            };
            let mut stage = Stage::default();
            for (place, (letter, sum)) in products.into_iter().enumerate() {
                let letter = number(&mut letters, &mut system.letters, letter);
                stage.products.push([letter, place]);
                stage.sums.push(terms(sum));
            }
            stage.rows.extend(rows.into_iter().map(terms));
            system.stages.push(stage);
        }
        system.with_roots()
    }

    fn with_roots(self) -> Self {
        let has = |root: usize, letter: &Letter| match letter {
            Letter::Even(_) => false,
            Letter::Root(own) => *own == root,
            Letter::Odd(own, _) => own.contains(&root),
        };
        let is_used = |&root: &usize| {
            let mut letters = self.letters.iter();
            letters.any(|&letter| has(root, &alphabet().letters[letter]))
        };
        let roots = (0..alphabet().radicands.len()).filter(is_used).collect();
        Self { roots, ..self }
    }
}

/// A quadrature rule that interpolates to some digits. Far from soft limits, the ends of the segments get half as many more.
pub(crate) struct Solver<P> {
    rule: Rule<P>,
    tolerance: f64,
}

impl<P: Pack<Scalar: Real>> Solver<P> {
    pub fn new(digits: usize) -> Self {
        Self {
            rule: Rule::new(digits * 4 / 3),
            tolerance: 0.1_f64.powi(digits as i32),
        }
    }

    /// Carries the values of some weights, and the signs of the roots, from the start of a path to its end.
    pub(super) fn transport(
        &self,
        system: &System,
        path: &Path<P::Scalar>,
        values: &mut Values<P::Scalar>,
        guides: &mut Guides,
    ) -> Result<(), MastersError> {
        let like = self.rule.nodes[0];
        let numbers = Vec::from_iter(system.numbers.iter().map(|value| like.rational(value)));
        // Both are dyadic with few bits, so that the segments meet exactly.
        let (mut start, mut length) = (1_f64, 1_f64);
        while start > 0.0 {
            let [first, step] = [start, -length].map(|x| P::splat(P::Scalar::from_f64(x)));
            let nodes = Vec::from_iter(self.rule.nodes.iter().map(|&node| first + step * node));
            let mut moved = guides.clone();
            let end = self.is_smooth(system, path, &nodes, length).then(|| {
                let of_pack = |&u: &P| {
                    let roots = path.roots(u, &mut moved);
                    Vec::from_iter(
                        system
                            .letters
                            .iter()
                            .map(|&letter| path.dlog(letter, u, &roots).scaled(step)),
                    )
                };
                self.segment(
                    system,
                    &numbers,
                    &Vec::from_iter(nodes.iter().map(of_pack)),
                    values,
                )
            });
            match end.flatten() {
                Some(end) => {
                    (*values, *guides, start) = (end, moved, start - length);
                    length = 2_f64.powi(start.min(2.0 * length).log2().floor() as i32);
                }
                None if length < SHORTEST.max(start * 1e-9) => {
                    return Err(MastersError::SingularPath);
                }
                None => length /= 2.0,
            }
        }
        Ok(())
    }

    fn is_smooth(&self, system: &System, path: &Path<P::Scalar>, nodes: &[P], length: f64) -> bool {
        let hazards = Vec::from_iter(nodes.iter().map(|&u| path.hazards(u, &system.roots)));
        let error = |k: usize| {
            self.rule
                .error(&hazards.iter().map(|pack| pack[k]).collect())
        };
        let scale = if path.approaches_zero {
            length / nodes[0].lane(0).to_f64()
        } else {
            length
        };
        (0..hazards[0].len()).all(|k| error(k) * scale < self.tolerance)
    }

    /// The values at the end of a segment, from the dlogs at its nodes. `None` if it is too long.
    fn segment(
        &self,
        system: &System,
        numbers: &[P],
        dlogs: &[Vec<Complex<P>>],
        start: &Values<P::Scalar>,
    ) -> Option<Values<P::Scalar>> {
        let zero = [self.rule.nodes[0].int(0); 2];
        let sum = |terms: &Terms, of: &[Complex<P>]| {
            Complex(P::dots(
                zero,
                terms.iter().map(|&[n, k]| (numbers[n], of[k].0)),
            ))
        };
        let (mut end, last) = (vec![start[0].clone()], start.len() - 1);
        // By pack of nodes, and then by master.
        let mut lower =
            vec![Vec::from_iter(start[0].iter().map(|&value| Complex::splat(value))); dlogs.len()];
        for (weight, start) in start.iter().enumerate().skip(1) {
            let stage = &system.stages[weight.min(system.stages.len()) - 1];
            let mut integrands: Vec<Samples<P>> = vec![Vec::new(); start.len()];
            for (dlogs, lower) in dlogs.iter().zip(&lower) {
                let sums = Vec::from_iter(stage.sums.iter().map(|terms| sum(terms, lower)));
                let products = Vec::from_iter(
                    stage
                        .products
                        .iter()
                        .map(|&[letter, k]| dlogs[letter] * sums[k]),
                );
                for (integrand, row) in integrands.iter_mut().zip(&stage.rows) {
                    integrand.push(sum(row, &products));
                }
            }
            // One combination stands for all. Its weights only need to be unlike each other.
            let mixed = |pack: usize| {
                let weight = |i: usize| zero[0].int(1 + (i * i % 61) as i64);
                Complex(P::dots(
                    zero,
                    integrands
                        .iter()
                        .enumerate()
                        .map(|(i, own)| (weight(i), own[pack].0)),
                ))
            };
            let mixed = Vec::from_iter((0..dlogs.len()).map(mixed));
            let size = 1.0 + self.rule.integral(&mixed).size() + 30.0 * (start.len() as f64).sqrt();
            (self.rule.error(&mixed) < SLACK * self.tolerance * size).then_some(())?;
            end.push(
                start
                    .iter()
                    .zip(&integrands)
                    .map(|(&value, own)| value + self.rule.integral(own))
                    .collect(),
            );
            lower.iter_mut().for_each(Vec::clear);
            for (i, integrand) in integrands.iter().enumerate().filter(|_| weight < last) {
                for (lower, value) in lower
                    .iter_mut()
                    .zip(self.rule.antiderivative(start[i], integrand))
                {
                    lower.push(value);
                }
            }
        }
        Some(end)
    }
}
