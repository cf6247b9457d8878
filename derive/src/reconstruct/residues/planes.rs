//! Two planes, on which a function shows which letters divide each of its residues.
//!
//! Two letters vanish together on components of two kinds: those on which three spinors are parallel, and those on which one
//! is zero. A plane on which the brackets are linear meets one kind only, so there is one for each. The ring of brackets is
//! Cohen–Macaulay, so a letter that divides a residue on both planes divides it everywhere.
//!
//! A plane is kept as parallel lines. On each, a residue can be divided by any other letter. The quotient is a polynomial
//! on the plane if its highest divided difference over the lines is zero.

use std::array::from_fn;
use std::sync::{Mutex, OnceLock, PoisonError};

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use waj_numerics::prime::{Fp, Prime};

use super::numerators;
use super::slice::{Element, Modulus, Slice, integers};
use crate::algebra::{Interpolator, Poly, Random, dot};
use crate::brackets::{Degree, Polynomial, Powers, Spinors, letters};
use crate::reconstruct::basis::Target;
use crate::reconstruct::line::product;
use crate::reconstruct::{Error, Sampler};

/// A function on the planes.
#[derive(Clone)]
pub(super) struct Shadow {
    pub powers: Powers,
    /// That of its numerator.
    pub degree: Degree,
    pub used: [bool; 4],
    /// Its numerator on each line.
    numerators: Vec<Poly>,
}

/// The leading term of a function where one letter vanishes.
pub(super) struct Residue {
    pub letter: usize,
    /// Its letters, the pole among them.
    pub powers: Powers,
    /// That of the polynomial that is left.
    pub degree: Degree,
    /// The independent polynomials of that degree where the letter vanishes.
    pub unknowns: usize,
    /// That polynomial on each line.
    values: Vec<Element>,
}

impl Residue {
    /// The generic lines that fix it and check it.
    pub fn lines(&self) -> usize {
        (self.unknowns + 1).div_ceil(letters()[self.letter].degree.dimension() as usize)
    }
}

/// Where one letter vanishes on the planes.
struct Curve {
    moduli: Vec<Modulus>,
    /// For each other letter, its inverse on each line, and the functional that vanishes on its multiples.
    divisors: Vec<Option<(Vec<Element>, Vec<u64>)>>,
}

pub(super) struct Planes {
    slices: Vec<Slice>,
    /// Each line's weight in a random combination of the planes' highest divided differences.
    weights: Vec<Fp>,
    curves: Vec<OnceLock<Curve>>,
    sizes: Mutex<FxHashMap<(Degree, [bool; 4]), usize>>,
}

/// The points of a plane.
fn plane(is_dual: bool, random: &mut Random) -> impl Fn(Fp, Fp) -> Spinors + use<> {
    let [start, first, second] = [(); 3].map(|()| Spinors::random(Prime::nth(0), random));
    move |u, v| {
        let moved = |start: [[Fp; 2]; 4], slope: [[Fp; 2]; 4]| {
            from_fn(|leg| {
                [
                    start[leg][0] + u * slope[leg][0],
                    start[leg][1] + v * slope[leg][0],
                ]
            })
        };
        match is_dual {
            false => start.shifted(&first, u).shifted(&second, v),
            true => Spinors {
                lambda: moved(start.lambda, first.lambda),
                lambda_tilde: moved(start.lambda_tilde, first.lambda_tilde),
            },
        }
    }
}

impl Planes {
    /// The samples that they take, for numerators up to some dimension.
    pub fn samples(dimension: usize) -> usize {
        (dimension + 1) * (dimension + 2)
    }

    /// Samples some targets on them.
    pub fn new(sampler: &Sampler, targets: &[&Target]) -> Result<(Self, Vec<Shadow>), Error> {
        let (prime, mut random) = (Prime::nth(0), Random::new("planes"));
        let dimensions = targets.iter().map(|target| target.numerator.dimension());
        let count = dimensions.max().unwrap_or(0) as usize + 2;
        let nodes = integers(count);
        let interpolators = (1..=count).map(|length| Interpolator::new(prime, &nodes[..length]));
        let interpolators: Vec<_> = interpolators
            .collect::<Option<_>>()
            .ok_or(Error::Degenerate)?;
        let (mut slices, mut weights, mut points) = (Vec::new(), Vec::new(), Vec::new());
        for is_dual in [false, true] {
            let (point, scale) = (plane(is_dual, &mut random), random.element(prime));
            for (line, &u) in nodes.iter().enumerate() {
                slices.push(Slice::new(|v| point(u, v))?);
                weights.push(scale * interpolators[count - 1].matrix().get(count - 1, line));
                points.extend(nodes[..count - 1 - line].iter().map(|&v| point(u, v)));
            }
        }
        let values = numerators(sampler, "planes", &points, targets)?;
        let shadow = |(values, target): (Vec<u64>, &&Target)| Shadow {
            powers: target.powers.clone(),
            degree: target.numerator,
            used: target.used,
            numerators: (values.chunks(points.len() / 2))
                .flat_map(|values| on_lines(values, &interpolators))
                .collect(),
        };
        let shadows = values.into_par_iter().zip(targets).map(shadow).collect();
        let planes = Self {
            slices,
            weights,
            curves: letters().iter().map(|_| OnceLock::new()).collect(),
            sizes: Mutex::default(),
        };
        Ok((planes, shadows))
    }

    fn size(&self, degree: Degree, used: [bool; 4]) -> usize {
        let mut sizes = self.sizes.lock().unwrap_or_else(PoisonError::into_inner);
        *sizes
            .entry((degree, used))
            .or_insert_with(|| degree.ansatz_size(used))
    }

    /// The unknowns in a function's numerator.
    pub fn unknowns(&self, shadow: &Shadow) -> usize {
        self.size(shadow.degree, shadow.used)
    }

    fn curve(&self, pole: usize) -> &Curve {
        self.curves[pole].get_or_init(|| {
            let (prime, mut random) = (Prime::nth(0), Random::new("curve"));
            let mixture: Element = from_fn(|_| random.element(prime).value());
            let moduli = self
                .slices
                .iter()
                .map(|own| Modulus::new(&own.letters[pole]));
            let moduli = Vec::from_iter(moduli);
            let divisor = |letter: usize| {
                let (mut inverses, mut test) = (Vec::new(), Vec::new());
                for ((slice, modulus), weight) in self.slices.iter().zip(&moduli).zip(&self.weights)
                {
                    let inverse =
                        modulus.inverse(modulus.reduce(slice.letters[letter].residues()))?;
                    let mut row = Element::default();
                    for (entry, multiple) in row.iter_mut().zip(modulus.multiples(inverse)) {
                        *entry = prime.mul(weight.value(), dot(prime, &mixture, &multiple));
                    }
                    inverses.push(inverse);
                    test.extend(row);
                }
                Some((inverses, test))
            };
            let divisors = (0..letters().len()).map(divisor).collect();
            Curve { moduli, divisors }
        })
    }

    /// The residue of a function at each of its poles, those that take the fewest lines first.
    pub fn residues(&self, shadow: &Shadow) -> Vec<Residue> {
        let poles = shadow.powers.poles().rev();
        let mut all = Vec::from_iter(poles.map(|(letter, _)| self.residue(shadow, letter)));
        all.sort_by_key(Residue::lines);
        all
    }

    /// The letters of the denominator are cancelled first.
    fn residue(&self, shadow: &Shadow, pole: usize) -> Residue {
        let (curve, prime) = (self.curve(pole), Prime::nth(0));
        let lines = curve.moduli.iter().zip(&shadow.numerators);
        let mut values = Vec::from_iter(lines.map(|(modulus, own)| modulus.reduce(own.residues())));
        let (mut powers, mut degree) = (shadow.powers.clone(), shadow.degree);
        let others = (0..letters().len())
            .rev()
            .map(|letter| (letter, shadow.degree.dimension()));
        for (letter, most) in shadow.powers.poles().rev().chain(others) {
            let Some((inverses, test)) = &curve.divisors[letter] else {
                continue;
            };
            for _ in 0..most {
                if dot(prime, test, values.as_flattened()) != 0 {
                    break;
                }
                for ((value, modulus), &inverse) in
                    values.iter_mut().zip(&curve.moduli).zip(inverses)
                {
                    *value = modulus.mul(*value, inverse);
                }
                powers.multiply(letter, 1);
                degree = degree.times(letters()[letter].degree, -1);
            }
        }
        let multiples = self.size(degree.times(letters()[pole].degree, -1), shadow.used);
        Residue {
            letter: pole,
            powers,
            degree,
            unknowns: self.size(degree, shadow.used).saturating_sub(multiples),
            values,
        }
    }

    /// Subtracts a term with this residue, and cancels letters. Without its `numerator`, one that is right on the planes stands in.
    pub fn subtract(&self, shadow: &mut Shadow, residue: &Residue, numerator: Option<&Polynomial>) {
        let prime = Prime::nth(0);
        let nodes = Interpolator::new(prime, &integers(residue.degree.dimension() as usize + 1));
        let excess = residue.powers.over(&shadow.powers);
        for ((rest, slice), value) in shadow
            .numerators
            .iter_mut()
            .zip(&self.slices)
            .zip(&residue.values)
        {
            let own = match numerator.zip(nodes.as_ref()) {
                Some((numerator, nodes)) => slice.restrict(numerator, nodes),
                None => Poly::from_residues(prime, value.into()),
            };
            *rest = &*rest - &(&own * &product(&slice.letters, &excess));
        }
        if shadow.numerators.iter().all(Poly::is_zero) {
            // No polynomial has this degree.
            (shadow.powers, shadow.degree.angle) = (Powers::default(), -1);
            return;
        }
        let orders = |line: usize| {
            let mut numerator = shadow.numerators[line].clone();
            let letters = self.slices[line].letters.iter();
            Vec::from_iter(letters.map(|letter| numerator.remove_factor(letter) as i32))
        };
        let [first, last] = [0, self.slices.len() - 1].map(orders);
        let common = Powers::from_iter(
            first
                .into_iter()
                .zip(last)
                .map(|(a, b)| a.min(b))
                .enumerate(),
        );
        for (rest, slice) in shadow.numerators.iter_mut().zip(&self.slices) {
            *rest = rest.div_rem(&product(&slice.letters, &common)).0;
        }
        shadow.degree = common.cofactor(shadow.degree);
        shadow.powers = shadow.powers.iter().chain(common.iter()).collect();
    }
}

/// A polynomial on each line of a plane, from its values on a triangle, by Newton's form across the lines.
fn on_lines(mut values: &[u64], interpolators: &[Interpolator]) -> Vec<Poly> {
    let (prime, nodes) = (Prime::nth(0), integers(interpolators.len()));
    let mut lines = vec![Poly::new(prime, []); nodes.len()];
    let mut weights = vec![prime.one(); nodes.len()];
    for (line, interpolator) in interpolators.iter().rev().skip(1).enumerate() {
        let own;
        (own, values) = values.split_at(nodes.len() - 1 - line);
        let rest = own.iter().zip(&nodes);
        let rest = rest.map(|(&value, &v)| prime.element(value) - lines[line].eval(v));
        let term = interpolator
            .polynomial(&Vec::from_iter(rest))
            .scaled(prime.one() / weights[line]);
        for later in line..nodes.len() {
            lines[later] = &lines[later] + &term.scaled(weights[later]);
            weights[later] *= nodes[later] - nodes[line];
        }
    }
    lines
}
