//! Univariate slices: random lines on which every bracket is linear, so that degree is mass dimension.

use waj_numerics::prime::{Fp, Prime};

use super::Error;
use crate::algebra::{Interpolator, Poly, Random, Ratio};
use crate::brackets::{Powers, Spinors, Values, letters};

/// Points on a line over the first prime. A longer line with the same label starts with the same points.
pub(super) struct Line {
    pub points: Vec<Spinors>,
    pub values: Vec<Values>,
    pub nodes: Interpolator,
    /// Each letter as a polynomial on the line.
    pub letters: Vec<Poly>,
}

impl Line {
    /// A line has at least the points that the letters need.
    const SHORTEST: usize = 6;

    pub fn new(label: &str, length: usize) -> Result<Self, Error> {
        let (prime, mut random) = (Prime::nth(0), Random::new(label));
        let [start, slope] = [(); 2].map(|()| Spinors::random(prime, &mut random));
        let nodes: Vec<Fp> = (0..length.max(Self::SHORTEST))
            .map(|_| random.element(prime))
            .collect();
        let points: Vec<Spinors> = nodes.iter().map(|&t| start.shifted(&slope, t)).collect();
        let values: Vec<Values> = points
            .iter()
            .map(Values::at)
            .collect::<Option<_>>()
            .ok_or(Error::Degenerate)?;
        let nodes = Interpolator::new(prime, &nodes).ok_or(Error::Degenerate)?;
        let restrict = |letter| {
            nodes.polynomial(
                &values
                    .iter()
                    .map(|at| at.letter(letter))
                    .collect::<Vec<_>>(),
            )
        };
        let letters = (0..letters().len()).map(restrict).collect();
        Ok(Self {
            points,
            values,
            nodes,
            letters,
        })
    }

    /// The letters of the function with these residues, or `None` if the line is too short for it.
    pub fn factorise(
        &self,
        residues: impl Iterator<Item = u64>,
    ) -> Option<Result<Powers, &'static str>> {
        let prime = Prime::nth(0);
        let values: Vec<Fp> = residues.map(|residue| prime.element(residue)).collect();
        let Ratio {
            mut numerator,
            mut denominator,
        } = Ratio::interpolate(&self.nodes, &values)?;
        let mut powers = self.remove_letters(&mut numerator);
        self.remove_letters(&mut denominator)
            .iter()
            .for_each(|(letter, order)| powers.multiply(letter, -order));
        Some(match denominator.degree() {
            Some(0) => Ok(powers),
            _ => Err("has a pole that is not among the letters"),
        })
    }

    /// The function with these residues over `powers`, which must leave a polynomial.
    pub fn numerator(&self, residues: impl Iterator<Item = u64>, powers: &Powers) -> Poly {
        let prime = Prime::nth(0);
        let values = residues
            .zip(&self.values)
            .map(|(residue, at)| prime.element(residue) * at.product(powers, -1));
        self.nodes.polynomial(&values.collect::<Vec<_>>())
    }

    /// Divides out every letter, and returns what was divided out.
    pub fn remove_letters(&self, polynomial: &mut Poly) -> Powers {
        let count = |(letter, restriction)| (letter, polynomial.remove_factor(restriction) as i32);
        self.letters.iter().enumerate().map(count).collect()
    }
}

/// The product of the `letters` on a line that are in `powers`, whose exponents are not negative.
pub(super) fn product(letters: &[Poly], powers: &Powers) -> Poly {
    let factors = powers
        .iter()
        .flat_map(|(letter, exponent)| (0..exponent).map(move |_| &letters[letter]));
    factors.fold(Poly::constant(Prime::nth(0).one()), |product, factor| {
        &product * factor
    })
}
