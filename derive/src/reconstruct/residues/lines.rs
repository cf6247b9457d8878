//! Generic lines, on which the residues are fitted.
//!
//! A line meets the surface of a letter in as many places as that has dimensions, so it gives as many conditions on the leading
//! residue at every pole. Once that term is known and subtracted, the same samples give the next.

use std::array::from_fn;
use std::collections::BTreeMap;

use rayon::prelude::*;
use waj_numerics::prime::{Fp, Prime};

use super::numerators;
use super::planes::{Residue, Shadow};
use super::slice::{Element, Modulus, ONE, Slice, integers};
use crate::algebra::{Echelon, Interpolator, Poly, Random};
use crate::brackets::{BRACKETS, Fraction, Monomial, Polynomial, Powers, Ring, Spinors};
use crate::reconstruct::basis::Target;
use crate::reconstruct::{Error, Sampler};

/// The lines. The points of each are at the integers from zero.
#[derive(Default)]
pub(super) struct Lines {
    slices: Vec<Slice>,
    /// In descending order.
    pub lengths: Vec<usize>,
}

/// For each line, the numerator of one target at its points.
pub(super) type Samples = Vec<Vec<u64>>;

impl Lines {
    /// Takes the points that the lines lack to have these lengths, and adds to the samples of each target.
    pub fn extend(
        &mut self,
        sampler: &Sampler,
        lengths: Vec<usize>,
        targets: &[&Target],
        samples: Vec<&mut Samples>,
    ) -> Result<(), Error> {
        let line = |index: usize| {
            let mut random = Random::new(&format!("residues {index}"));
            let [start, slope] = [(); 2].map(|()| Spinors::random(Prime::nth(0), &mut random));
            move |t: Fp| start.shifted(&slope, t)
        };
        let new = (self.slices.len()..lengths.len()).into_par_iter();
        let new: Result<Vec<_>, _> = new.map(|index| Slice::new(line(index))).collect();
        self.slices.extend(new?);
        self.lengths.resize(lengths.len(), 0);
        let mut points = Vec::new();
        for (index, (&old, &new)) in self.lengths.iter().zip(&lengths).enumerate() {
            points.extend(integers(new).into_iter().skip(old).map(line(index)));
        }
        let values = numerators(sampler, "residues", &points, targets)?;
        for (samples, values) in samples.into_iter().zip(values) {
            samples.resize(lengths.len(), Vec::new());
            let mut values = values.into_iter();
            for (line, &length) in samples.iter_mut().zip(&lengths) {
                line.extend(values.by_ref().take(length - line.len()));
            }
        }
        self.lengths = lengths;
        Ok(())
    }
}

/// A target less its known terms, on the lines.
pub(super) struct Rest<'a> {
    lines: &'a Lines,
    samples: &'a Samples,
    /// The target's letters.
    powers: &'a Powers,
    /// For each line that is in use, how many terms are subtracted, and the values of what is left at its points.
    values: Vec<(usize, Vec<Fp>)>,
}

impl<'a> Rest<'a> {
    pub fn new(lines: &'a Lines, samples: &'a Samples, powers: &'a Powers) -> Self {
        Self {
            lines,
            samples,
            powers,
            values: Vec::new(),
        }
    }

    /// The numerator of a residue of what `known` leaves, whose shadow is given. `None` if the lines are too few or too short.
    pub fn fit(
        &mut self,
        ring: &Ring,
        (shadow, known): (&Shadow, &[Fraction]),
        residue: &Residue,
    ) -> Option<Polynomial> {
        let (prime, length) = (Prime::nth(0), shadow.degree.dimension() as usize + 1);
        (*self.lines.lengths.get(residue.lines() - 1)? >= length).then_some(())?;
        let nodes = Interpolator::new(prime, &integers(length))?;
        let ansatz =
            Ansatz::new(ring.standard_monomials(residue.degree, shadow.used, residue.letter));
        let (count, excess) = (ansatz.monomials.len(), residue.powers.over(&shadow.powers));
        let mut system = Echelon::new(prime, count + 1);
        for line in 0..residue.lines() {
            let slice = &self.lines.slices[line];
            let modulus = Modulus::new(&slice.letters[residue.letter]);
            let numerator =
                nodes.polynomial(&self.numerator(line, known, &shadow.powers, length)?);
            let reduce = |own: &Poly| modulus.reduce(own.residues());
            let factors = excess.iter().flat_map(|(letter, power)| {
                std::iter::repeat_n(reduce(&slice.letters[letter]), power as usize)
            });
            let factor = modulus.inverse(factors.fold(ONE, |all, own| modulus.mul(all, own)))?;
            let mut columns = ansatz.values(&modulus, from_fn(|k| reduce(&slice.letters[k])));
            columns.push(modulus.mul(reduce(&numerator), factor));
            for k in 0..modulus.width {
                let row = Vec::from_iter(columns.iter().map(|column| column[k]));
                (system.insert_residues(&row) != Some(count)).then_some(())?;
            }
        }
        (system.rank() == residue.unknowns).then_some(())?;
        let terms = ansatz.monomials.into_iter().zip(system.solution());
        Some(Polynomial::new(terms))
    }

    /// The values of the numerator over some letters at the first points of a line. The earlier lines must be in use.
    fn numerator(
        &mut self,
        line: usize,
        known: &[Fraction],
        powers: &Powers,
        length: usize,
    ) -> Option<Vec<Fp>> {
        let (prime, slice) = (Prime::nth(0), &self.lines.slices[line]);
        if line == self.values.len() {
            let values = self.samples[line].iter().map(|&value| prime.element(value));
            self.values.push((0, values.collect()));
        }
        // All is kept over the target's letters, of which no term has a lower power.
        let (done, values) = &mut self.values[line];
        values.truncate(length);
        let product = |powers: &Powers, t: Fp| {
            let factors = powers
                .iter()
                .map(|(letter, power)| slice.letters[letter].eval(t).pow(power as u64));
            factors.fold(prime.one(), |all, own| all * own)
        };
        for term in &known[std::mem::replace(done, known.len())..] {
            let excess = term.powers.over(self.powers);
            for (value, t) in values.iter_mut().zip(integers(length)) {
                let brackets = from_fn(|k| slice.letters[k].eval(t));
                *value -= term.numerator.eval(&brackets) * product(&excess, t);
            }
        }
        let common = powers.over(self.powers);
        let mut inverses =
            Vec::from_iter(integers(length).into_iter().map(|t| product(&common, t)));
        waj_numerics::prime::invert_all(&mut inverses)?;
        Some(
            values
                .iter()
                .zip(inverses)
                .map(|(&value, inverse)| value * inverse)
                .collect(),
        )
    }
}

/// Monomials, each as the product of its angle and its square brackets, which many share.
struct Ansatz {
    monomials: Vec<Monomial>,
    halves: Vec<[u8; BRACKETS]>,
    places: Vec<[usize; 2]>,
}

impl Ansatz {
    fn new(monomials: Vec<Monomial>) -> Self {
        let (mut halves, mut numbers) = (Vec::new(), BTreeMap::new());
        let mut place = |exponents: [u8; BRACKETS], half: usize| {
            let own = from_fn(|k| {
                if 2 * k / BRACKETS == half {
                    exponents[k]
                } else {
                    0
                }
            });
            *numbers.entry(own).or_insert_with(|| {
                halves.push(own);
                halves.len() - 1
            })
        };
        let places = monomials
            .iter()
            .map(|own| [0, 1].map(|half| place(own.exponents(), half)));
        let places = places.collect();
        Self {
            monomials,
            halves,
            places,
        }
    }

    fn values(&self, modulus: &Modulus, brackets: [Element; BRACKETS]) -> Vec<Element> {
        let mut powers = brackets.map(|bracket| vec![ONE, bracket]);
        let mut half = |exponents: &[u8; BRACKETS]| {
            let occurring = powers.iter_mut().zip(exponents).filter(|own| *own.1 > 0);
            let factors = occurring.map(|(powers, &exponent)| {
                while powers.len() <= exponent.into() {
                    powers.push(modulus.mul(powers[powers.len() - 1], powers[1]));
                }
                powers[usize::from(exponent)]
            });
            factors
                .reduce(|all, own| modulus.mul(all, own))
                .unwrap_or(ONE)
        };
        let halves = Vec::from_iter(self.halves.iter().map(&mut half));
        let product = |&[angle, square]: &[usize; 2]| modulus.mul(halves[angle], halves[square]);
        self.places.iter().map(product).collect()
    }
}
