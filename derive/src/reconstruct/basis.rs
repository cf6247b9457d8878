//! A basis of a span whose poles are as weak as can be found.
//!
//! On a few lines, the functions are put over their common denominator and their numerators expanded in powers of
//! each letter. That one more power of a letter divides a combination is then a linear condition. A descent imposes
//! such conditions, letter by letter in a random order, for as long as some combination outside the span of the basis
//! so far survives. A condition is used only if the last line added nothing to its rank, since otherwise the lines
//! are too few to stand for the whole surface. Of all that the descents find, the basis takes the functions with the
//! smallest ansatz first.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use waj_numerics::prime::{Fp, Prime};

use super::line::{Line, product};
use super::span::Span;
use super::{Error, Sampler};
use crate::algebra::{Echelon, Matrix, Poly, Random, dot, image, small_rational};
use crate::brackets::{BRACKETS, Degree, Fraction, Powers, Spinors, letters};

/// How many powers of a bracket a descent may move into the numerator.
const BRACKET_ZEROS: i32 = 4;

/// The lines, unless the rank is less. With 40, the bases of the largest terms are no better.
const LINES: usize = 24;

/// An ansatz is worth further descents for each multiple of this size.
const LARGE_ANSATZ: usize = 16_384;

/// The descents for one span, about.
const DESCENTS: usize = 160;

/// One function of the new basis.
#[derive(Clone, Debug)]
pub(super) struct Target {
    /// Its coefficient of each column that it is made from, over the first prime.
    pub combination: Vec<(usize, Fp)>,
    /// Its terms that are known, over the first prime.
    pub known: Vec<Fraction>,
    /// The letters of the rest.
    pub powers: Powers,
    /// The degree of the polynomial that is left.
    pub numerator: Degree,
    pub used: [bool; 4],
}

impl Target {
    /// The columns that these targets are made from, in ascending order.
    pub fn columns<'a>(targets: impl Iterator<Item = &'a Self>) -> Vec<usize> {
        let columns: BTreeSet<usize> = targets
            .flat_map(|target| &target.combination)
            .map(|term| term.0)
            .collect();
        columns.into_iter().collect()
    }

    /// The function that takes a sample of `columns` to the value of this target. Over a later prime, its coefficients
    /// must be small fractions.
    pub fn reader(
        &self,
        columns: &[usize],
        prime: Prime,
    ) -> Result<impl Fn(&[u64]) -> Fp + Sync + use<>, Error> {
        let term = |&(column, weight): &(usize, Fp)| {
            let weight = match weight.prime() == prime {
                true => weight,
                false => image(&small_rational(weight)?, prime)?,
            };
            Some((columns.binary_search(&column).ok()?, weight))
        };
        let terms: Vec<(usize, Fp)> = self
            .combination
            .iter()
            .map(term)
            .collect::<Option<_>>()
            .ok_or(Error::Degenerate)?;
        Ok(move |row: &[u64]| {
            terms.iter().fold(prime.zero(), |sum, &(place, weight)| {
                sum + weight * prime.element(row[place])
            })
        })
    }
}

/// The basis of each span.
pub(super) fn bases(sampler: &Sampler, spans: &[&Span]) -> Result<Vec<Vec<Target>>, Error> {
    let columns: Vec<usize> = spans
        .iter()
        .flat_map(|span| &span.independent)
        .map(|own| own.0)
        .collect();
    let longest = spans
        .iter()
        .flat_map(|span| span.numerators())
        .map(Degree::dimension)
        .max()
        .unwrap_or(0);
    let rank = spans
        .iter()
        .map(|span| span.independent.len())
        .max()
        .unwrap_or(0);
    let line = |index| Line::new(&format!("poles {index}"), longest as usize + 1);
    let lines: Vec<Line> = (0..rank.min(LINES)).map(line).collect::<Result<_, _>>()?;
    let points: Vec<Spinors> = lines
        .iter()
        .flat_map(|line| line.points.iter().copied())
        .collect();
    let rows = sampler.sample("poles", &points, &columns)?;
    let basis = |span: &&Span| {
        let first = columns
            .iter()
            .position(|&column| column == span.independent[0].0)
            .unwrap_or(0);
        let numerators = |(line, rows): (&Line, &[Vec<u64>])| -> Vec<Poly> {
            let outputs = (first..).zip(&span.independent);
            outputs
                .map(|(place, own)| line.numerator(rows.iter().map(|row| row[place]), &own.1))
                .collect()
        };
        let numerators: Vec<_> = lines
            .iter()
            .zip(rows.chunks(rows.len() / lines.len()))
            .map(numerators)
            .collect();
        weakest_poles(Search::new(
            span,
            &lines,
            &numerators,
            !sampler.sampling.residues,
        ))
    };
    Ok(spans.par_iter().with_max_len(1).map(basis).collect())
}

fn weakest_poles(mut search: Search) -> Vec<Target> {
    let (prime, count) = (Prime::nth(0), search.span.independent.len());
    let mut random = Random::new("descents");
    let mut pool = Pool::default();
    let identity = Matrix::identity(prime, count);
    (0..count).for_each(|index| search.offer(identity.residues(index), &mut pool));
    let mut basis = Vec::new();
    // The second pass starts from all that the first found, so its early choices are better.
    let descents = DESCENTS.div_ceil(2 * count);
    for extra in [0, 6] {
        basis.clear();
        let mut chosen = Echelon::new(prime, count);
        while basis.len() < count {
            // A random functional that vanishes on the basis so far tells which combinations are new.
            let kernel = chosen.reduced().0.kernel();
            let novelty =
                Matrix::from_fn(prime, 1, kernel.rows(), |_, _| random.element(prime)).mul(&kernel);
            let is_new = |row: &[u64]| dot(prime, row, novelty.residues(0)) != 0;
            for done in 0.. {
                let best = || {
                    pool.targets
                        .keys()
                        .find(|(.., row)| is_new(row))
                        .map_or(0, |key| key.0)
                };
                if done >= descents && done >= descents + extra * (best() / LARGE_ANSATZ).min(4) {
                    break;
                }
                let space = search.descend(&is_new, &mut random).row_reduce().0;
                let rows = (0..space.rows()).map(|row| space.residues(row));
                rows.filter(|row| is_new(row))
                    .for_each(|row| search.offer(row, &mut pool));
            }
            if let Some(((.., row), target)) =
                pool.targets.iter().find(|((.., row), _)| is_new(row))
            {
                chosen.insert_residues(row);
                basis.push(target.clone());
            }
        }
    }
    basis
}

/// The candidates so far, best first: by ansatz size, mass dimension of the poles, and number of outputs combined.
#[derive(Default)]
struct Pool {
    seen: FxHashSet<Vec<u64>>,
    targets: BTreeMap<(usize, i32, usize, Vec<u64>), Target>,
}

struct Search<'a> {
    span: &'a Span,
    lines: &'a [Line],
    /// The common denominator.
    common: Powers,
    /// The numerators over it on the first line, a row for each function.
    numerators: Matrix,
    /// For each letter and each power of it, the conditions: a column for each function, a block of rows for each line.
    conditions: Vec<Vec<Matrix>>,
    sizes: FxHashMap<Degree, usize>,
    /// Whether one prime must show the coefficients of a combination as rational numbers.
    is_small: bool,
}

impl<'a> Search<'a> {
    /// From the `numerators[line][function]` of the span's independent outputs over their own letters.
    fn new(span: &'a Span, lines: &'a [Line], numerators: &[Vec<Poly>], is_small: bool) -> Self {
        let (prime, count) = (Prime::nth(0), span.independent.len());
        let lowest = |letter| {
            span.independent
                .iter()
                .map(|(_, powers)| powers.get(letter))
                .min()
                .unwrap_or(0)
        };
        let common: Powers = (0..letters().len())
            .map(|letter| (letter, lowest(letter)))
            .collect();
        let over_common = |line: &Line, numerator: &Poly, powers: &Powers| {
            numerator * &product(&line.letters, &powers.over(&common))
        };
        let numerators: Vec<Vec<Poly>> = (lines.iter().zip(numerators))
            .map(|(line, row)| {
                row.iter()
                    .zip(&span.independent)
                    .map(|(n, own)| over_common(line, n, &own.1))
                    .collect()
            })
            .collect();
        let expand = |letter: usize| {
            let width = letters()[letter].degree.dimension() as usize;
            let levels = if letter < BRACKETS { BRACKET_ZEROS } else { 0 } - common.get(letter);
            let mut conditions =
                vec![Matrix::zeros(prime, lines.len() * width, count); levels.max(0) as usize];
            for (block, (line, row)) in lines
                .iter()
                .zip(&numerators)
                .enumerate()
                .filter(|_| levels > 0)
            {
                for (function, numerator) in row.iter().enumerate() {
                    let mut rest = numerator.clone();
                    for level in &mut conditions {
                        let (quotient, digit) = rest.div_rem(&line.letters[letter]);
                        (0..width).for_each(|k| {
                            level.set(block * width + k, function, digit.coefficient(k))
                        });
                        rest = quotient;
                    }
                }
            }
            conditions
        };
        let conditions = (0..letters().len())
            .map(expand)
            .filter(|levels| !levels.is_empty())
            .collect();
        let length = common.cofactor(span.degree).dimension() as usize + 1;
        let numerators = Matrix::from_fn(prime, count, length, |function, k| {
            numerators[0][function].coefficient(k)
        });
        Self {
            span,
            lines,
            common,
            numerators,
            conditions,
            sizes: FxHashMap::default(),
            is_small,
        }
    }

    /// The combinations that survive one descent, as rows.
    fn descend(&self, is_new: &impl Fn(&[u64]) -> bool, random: &mut Random) -> Matrix {
        let mut space = Matrix::identity(Prime::nth(0), self.numerators.rows());
        // Half of the descents take the letters of highest dimension first, and half exhaust each letter in turn.
        let [by_dimension, exhaust] = [(); 2].map(|()| random.word().is_multiple_of(2));
        let mut open: Vec<&[Matrix]> = self.conditions.iter().map(Vec::as_slice).collect();
        open.sort_by_cached_key(|levels| {
            (
                if by_dimension {
                    usize::MAX - levels[0].rows()
                } else {
                    0
                },
                random.word(),
            )
        });
        let mut moved = true;
        while std::mem::take(&mut moved) {
            for levels in &mut open {
                while let Some((level, deeper)) = levels.split_first() {
                    let Some(smaller) = self.impose(&space, level) else {
                        break;
                    };
                    if !(0..smaller.rows()).any(|row| is_new(smaller.residues(row))) {
                        *levels = &[];
                        break;
                    }
                    (space, *levels, moved) = (smaller, deeper, true);
                    if !exhaust {
                        break;
                    }
                }
            }
        }
        space
    }

    /// The part of `space` that meets the conditions, or `None` if the lines are too few to tell.
    fn impose(&self, space: &Matrix, conditions: &Matrix) -> Option<Matrix> {
        let width = conditions.rows() / self.lines.len();
        let mut echelon = Echelon::new(space.prime(), space.rows());
        for block in 0..self.lines.len() {
            let rank = echelon.rank();
            for row in block * width..(block + 1) * width {
                let entry = |k| dot(space.prime(), space.residues(k), conditions.residues(row));
                echelon.insert_residues(&(0..space.rows()).map(entry).collect::<Vec<_>>());
            }
            if echelon.rank() == rank || echelon.rank() == space.rows() {
                return Some(echelon.reduced().0.kernel().mul(space));
            }
        }
        None
    }

    /// Adds a combination to the pool.
    fn offer(&mut self, row: &[u64], pool: &mut Pool) {
        if !pool.seen.insert(row.to_vec()) {
            return;
        }
        let prime = Prime::nth(0);
        let weights: Vec<Fp> = row.iter().map(|&residue| prime.element(residue)).collect();
        let nonzero = weights
            .iter()
            .zip(&self.span.independent)
            .filter(|(weight, _)| !weight.is_zero());
        let combination = Vec::from_iter(nonzero.map(|(&weight, own)| (own.0, weight)));
        if self.is_small && !(combination.iter()).all(|own| small_rational(own.1).is_some()) {
            return;
        }
        let mut numerator = Poly::new(
            prime,
            Matrix::from_rows(prime, row.len(), &[weights])
                .mul(&self.numerators)
                .row(0),
        );
        let powers: Powers = self.lines[0]
            .remove_letters(&mut numerator)
            .iter()
            .chain(self.common.iter())
            .collect();
        let (numerator, used) = (powers.cofactor(self.span.degree), self.span.used);
        let size = *self
            .sizes
            .entry(numerator)
            .or_insert_with(|| numerator.ansatz_size(used));
        let poles = powers
            .poles()
            .map(|(letter, order)| order * letters()[letter].degree.dimension())
            .sum();
        pool.targets.insert(
            (size, poles, combination.len(), row.to_vec()),
            Target {
                combination,
                known: Vec::new(),
                powers,
                numerator,
                used,
            },
        );
    }
}
