//! Phase-space points over a prime field.

use std::array::from_fn;

use waj_numerics::prime::{Fp, Prime};

use crate::algebra::Random;

/// The number of brackets: six angle brackets, then six square ones, each in the order of [`PAIRS`].
pub const BRACKETS: usize = 12;

/// The legs of each bracket, counted from 0. Neighbours make the three terms of the Schouten identity,
/// ⟨13⟩⟨24⟩ = ⟨12⟩⟨34⟩ + ⟨14⟩⟨23⟩.
pub const PAIRS: [[usize; 2]; 6] = [[0, 2], [1, 3], [0, 1], [2, 3], [0, 3], [1, 2]];

/// How a bracket is written in the amplitude files.
pub fn bracket_name(index: usize) -> String {
    let [i, j] = PAIRS[index % 6];
    format!("{}[{},{}]", ["ang", "sq"][index / 6], i + 1, j + 1)
}

/// The spinors of legs 1 to 4. A bracket is the determinant of two of them, and sᵢⱼ = ⟨ij⟩\[ji\].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spinors {
    /// |i⟩.
    pub angle: [[Fp; 2]; 4],
    /// |i\].
    pub square: [[Fp; 2]; 4],
}

impl Spinors {
    /// A generic point.
    pub fn random(prime: Prime, random: &mut Random) -> Self {
        let mut half = || from_fn(|_| from_fn(|_| random.element(prime)));
        Self {
            angle: half(),
            square: half(),
        }
    }

    /// The first `count` generic points of the stream `label`.
    pub fn generic(prime: Prime, label: &str, count: usize) -> Vec<Self> {
        let mut random = Random::new(&format!("{label} {}", prime.modulus()));
        (0..count)
            .map(|_| Self::random(prime, &mut random))
            .collect()
    }

    /// The field's prime.
    pub fn prime(&self) -> Prime {
        self.angle[0][0].prime()
    }

    /// ⟨ij⟩, with legs counted from 0.
    pub fn ang(&self, i: usize, j: usize) -> Fp {
        determinant(self.angle[i], self.angle[j])
    }

    /// \[ij\], with legs counted from 0.
    pub fn sq(&self, i: usize, j: usize) -> Fp {
        determinant(self.square[i], self.square[j])
    }

    /// All the brackets.
    pub fn brackets(&self) -> [Fp; BRACKETS] {
        from_fn(|index| match PAIRS[index % 6] {
            [i, j] if index < 6 => self.ang(i, j),
            [i, j] => self.sq(i, j),
        })
    }

    /// The 24 orders of the legs.
    pub fn permutations() -> Vec<[usize; 4]> {
        let words = (0..256).map(|word| from_fn(|place| word >> (6 - 2 * place) & 3));
        words
            .filter(|order: &[usize; 4]| (0..4).all(|leg| order.contains(&leg)))
            .collect()
    }

    /// The point at `t` on a line from here. Only first components move, so every bracket is linear in `t`.
    pub fn shifted(&self, slope: &Self, t: Fp) -> Self {
        let shift = |start: [[Fp; 2]; 4], slope: [[Fp; 2]; 4]| {
            from_fn(|leg| [start[leg][0] + t * slope[leg][0], start[leg][1]])
        };
        Self {
            angle: shift(self.angle, slope.angle),
            square: shift(self.square, slope.square),
        }
    }

    /// This point with each spinor multiplied by its own factor.
    pub fn scaled(&self, angle: [Fp; 4], square: [Fp; 4]) -> Self {
        Self {
            angle: from_fn(|leg| self.angle[leg].map(|x| x * angle[leg])),
            square: from_fn(|leg| self.square[leg].map(|x| x * square[leg])),
        }
    }
}

fn determinant(a: [Fp; 2], b: [Fp; 2]) -> Fp {
    a[0] * b[1] - a[1] * b[0]
}
