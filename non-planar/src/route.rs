//! The arcs that take a line round the zeros that lie on it. All of it is done in f64.
//!
//! Many letters vanish on the line. Each such pole multiplies a sum of functions that vanishes with it, so it only magnifies
//! errors, and a slight bend of the path avoids that. A zero of Σ₅ is a branch point, and may be a threshold. The path passes it
//! at a distance, on the side that the +i0 of the invariants gives.

use waj_numerics::{Complex, Field, Lanes, MAX_LANES, vectorized};

use crate::expansion::Expansion;
use crate::letters::squares;
use crate::nodes::{Arc, Panel, Powers};
use crate::tables::{DEGREES, SQUARES};

/// The most by which the path leaves the real axis in w, and the most as a share of its length.
const HEIGHT: f64 = 0.5;
const BEND: f64 = 0.15;
const DETOUR: f64 = 0.3;

/// The places at which the first attempt looks for a change of sign.
const SAMPLES: usize = 32;

/// A zero's interval is divided into `MAX_LANES` so many times.
const REFINEMENTS: usize = 2;

/// The imaginary part that stands for +i0, as a share of each invariant.
const IMAGINARY_SHARE: f64 = 1e-20;

/// No line is longer than this in w. It reaches an invariant of 10⁻⁶⁰.
const LONGEST: f64 = 70.0;

/// A path from the base point to the end.
pub struct Route {
    /// The value of w at the base point.
    pub length: f64,
    pub arcs: Vec<Arc>,
    /// For each end of an arc, the half turns that each square would have made on a path very close to the line.
    pub half_turns: Vec<[f64; SQUARES.len()]>,
}

/// Whether a square is a Σ₅, and not the Källén function of a triangle. Only the former changes its sign.
pub fn is_sigma(divisor: usize) -> bool {
    DEGREES[divisor] == 4
}

/// The length for which the nearest singularity beyond the end is about one unit of w away.
fn length(line: &Expansion<f64>) -> f64 {
    let mut distance = 1f64;
    for hazard in line.hazards() {
        let [value, slope, bend] = [0, 1, 2].map(|k| hazard.coefficients()[k]);
        distance = distance
            .min(2.0 * (value / slope).abs())
            .min((value / bend).abs().sqrt());
    }
    distance.recip().ln_1p().min(LONGEST)
}

/// Looks for the zeros of the Σ₅ on a line.
struct Search<'a, L> {
    line: &'a Expansion<f64>,
    length: f64,
    powers: &'a mut Powers<L>,
}

impl<L: Lanes> Search<'_, L> {
    /// Sets the powers at some real values of w.
    fn move_to(&mut self, w: impl Fn(usize) -> f64) {
        let [from, to] = [self.length, 0.0].map(Complex::real);
        let (height, start, end) = (0.0, 1.0, 0.0);
        let arc = Arc { from, to, height };
        let shares = vectorized!(L, L::from_fn(|lane| 1.0 - w(lane) / self.length));
        let t = Panel { arc, start, end }.places(&shares, self.length.exp_m1().recip());
        self.powers.set(&t);
    }

    /// For so many equal steps from a value of w, whether each square is negative.
    fn signs(&mut self, first: f64, step: f64, count: usize) -> Vec<Vec<bool>> {
        let mut signs = vec![Vec::new(); SQUARES.len()];
        for done in (0..count).step_by(L::LANES) {
            self.move_to(|lane| first + step * (done + lane) as f64);
            for (signs, &[_, divisor]) in signs.iter_mut().zip(&SQUARES) {
                let value = self.powers.sum(&self.line.divisors[divisor]).value.re;
                vectorized!(
                    L,
                    signs.extend((0..L::LANES).map(|lane| value.lane(lane) < 0.0))
                );
            }
        }
        signs
    }

    /// The zero of a square within a step above `low`, where it is negative or not, and the side on which to pass it.
    fn zero(
        &mut self,
        square: usize,
        [mut low, mut step]: [f64; 2],
        is_negative: bool,
    ) -> [f64; 2] {
        for _ in 0..REFINEMENTS {
            step /= MAX_LANES as f64;
            let signs = self.signs(low + step, step, MAX_LANES).swap_remove(square);
            let same = signs[..MAX_LANES - 1]
                .iter()
                .take_while(|&&own| own == is_negative);
            low += step * same.count() as f64;
        }
        let w = low + 0.5 * step;
        self.move_to(|_| w);
        let invariant = |place: usize| {
            let value = self.powers.sum(&self.line.divisors[place]).value.re;
            let value = vectorized!(L, value.lane(0));
            Complex::new(value, IMAGINARY_SHARE * value.abs())
        };
        // The squares have only the sᵢⱼ.
        let grows = squares(std::array::from_fn(invariant))[square].im > 0.0;
        [w, if grows == is_negative { 1.0 } else { -1.0 }]
    }
}

impl Route {
    /// Each further `attempt` looks closer for zeros, and stays closer to the line.
    pub fn new<L: Lanes>(line: &Expansion<f64>, attempt: u32, powers: &mut Powers<L>) -> Self {
        let (length, closeness) = (length(line), 3_usize.pow(attempt));
        let mut search = Search {
            line,
            length,
            powers,
        };
        let count = SAMPLES * closeness;
        let step = length / (count - 1) as f64;
        let mut zeros = Vec::new();
        for (square, signs) in search.signs(0.0, step, count).into_iter().enumerate() {
            let changes = (1..count).filter(|&place| signs[place] != signs[place - 1]);
            for place in changes.filter(|_| is_sigma(SQUARES[square][1])) {
                let zero = search.zero(square, [step * (place - 1) as f64, step], signs[place - 1]);
                zeros.push((zero, square));
            }
        }
        zeros.sort_by(|a, b| b.0[0].total_cmp(&a.0[0]));
        let mut made = [0.0; SQUARES.len()];
        let mut half_turns = vec![made];
        for &([_, side], square) in &zeros {
            made[square] += 0.5 * side;
            half_turns.push(made);
            made[square] += 0.5 * side;
        }
        half_turns.push(made);
        let height = |share: f64| HEIGHT.min(share * length) / closeness as f64;
        let mut corners = vec![Complex::real(length)];
        corners
            .extend((zeros.iter()).map(|&([w, side], _)| Complex::new(w, side * height(DETOUR))));
        corners.push(Complex::ZERO);
        let arc = |ends: &[Complex<f64>]| Arc {
            from: ends[0],
            to: ends[1],
            height: if zeros.is_empty() { height(BEND) } else { 0.0 },
        };
        Self {
            length,
            arcs: corners.windows(2).map(arc).collect(),
            half_turns,
        }
    }
}
