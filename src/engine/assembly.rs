//! Adds up the production amplitudes of both directions of the quark line, each with its current and its factor.
//!
//! A five-point amplitude has the photon on the quark's side of the W vertex. Read backwards and
//! mirrored, it is the amplitude of the other direction with the photon on the antiquark's side
//! and both helicities reversed. In the same way the four-point amplitude with a positive gluon
//! gives the other direction's with a negative one.

use std::ops::Range;

use waj_numerics::{Complex, Field, Real, Scalar, vectorized};

use super::decay::{Current, Weights, magnetic, quadrupole};
use super::kinematics::{Kinematics, from_partner};
use super::plan::Anomalous;
use super::production::{Forms, Productions};
use super::{Plan, Row, Task};
use crate::Helicity;

/// The sums of one vector of tasks, as the production amplitudes are added to them.
pub(super) struct Assembly<T> {
    /// How many a sum has.
    rows: usize,
    /// The decay without radiation, and its mirror image.
    plain: [Current<T>; 2],
    ends_sign: T,
    /// The first row of each sum that some task wants.
    wanted: Vec<usize>,
    /// The first row and the weights of each of those that has five-point amplitudes.
    weights: Vec<(usize, Weights<T>)>,
    /// The first row of a sum, the photon's helicity, a radiative current and its mirror image.
    radiative: Vec<(usize, usize, [Current<T>; 2])>,
    /// By sum and row.
    values: Vec<[Complex<T>; 4]>,
}

impl<T: Real> Default for Assembly<T> {
    fn default() -> Self {
        Self {
            rows: 0,
            plain: [Current::ZERO; 2],
            ends_sign: T::ONE,
            wanted: Vec::new(),
            weights: Vec::new(),
            radiative: Vec::new(),
            values: Vec::new(),
        }
    }
}

impl<T: Real> Assembly<T> {
    #[inline(never)]
    pub fn start(&mut self, plan: &Plan, tasks: &[Task<'_>], kinematics: &Kinematics<T>) {
        let wanted = tasks.iter().fold(0, |all, task| all | task.wanted);
        self.rows = plan.rows.len();
        self.wanted.clear();
        self.weights.clear();
        self.radiative.clear();
        self.values
            .resize(plan.sums.len() * self.rows, [Complex::ZERO; 4]);
        vectorized!(T, {
            let plain = Current::plain(kinematics);
            (self.plain, self.ends_sign) = ([plain, plain.mirrored()], kinematics.ends_sign);
            for (number, &sum) in plan.sums.iter().enumerate() {
                if wanted >> number & 1 == 0 {
                    continue;
                }
                let first = number * self.rows;
                self.values[first..][..self.rows].fill([Complex::ZERO; 4]);
                self.wanted.push(first);
                let lambda = match sum.slope {
                    None => {
                        let (weights, radiative) = Weights::new(kinematics, &plan.boson, sum);
                        self.weights.push((first, weights));
                        self.add_currents(first, &radiative);
                        plan.boson.lambda
                    }
                    Some(Anomalous::Dkappa) => {
                        self.add_currents(first, &magnetic(kinematics, &plan.boson, sum));
                        0.0
                    }
                    Some(Anomalous::Lambda) => 1.0,
                };
                if lambda != 0.0 {
                    self.add_currents(first, &quadrupole(kinematics, &plan.boson, lambda, sum));
                }
            }
        });
    }

    #[inline(always)]
    fn add_currents(&mut self, first_row: usize, currents: &[Current<T>; 2]) {
        for (photon, current) in currents.iter().enumerate() {
            self.radiative
                .push((first_row, photon, [*current, current.mirrored()]));
        }
    }

    /// Writes the wanted rows of the first lanes, rounded to `f64`.
    #[inline(never)]
    pub fn write(&self, rows: &mut [Row]) {
        for (lane, rows) in rows.chunks_exact_mut(self.values.len()).enumerate() {
            let round = |z: &Complex<T>| {
                crate::Complex::new(z.re.lane(lane).to_f64(), z.im.lane(lane).to_f64())
            };
            for &first in &self.wanted {
                for (row, [a, b, c, d]) in rows[first..][..self.rows]
                    .iter_mut()
                    .zip(&self.values[first..])
                {
                    *row = [round(a), round(b), round(c), round(d)];
                }
            }
        }
    }

    #[inline(never)]
    pub fn add(&mut self, rows: Range<usize>, productions: &Productions<'_, T>) {
        vectorized!(T, {
            if let Some(&ratio) = productions.ratio() {
                return self.add_multiple_of_tree(rows.start, ratio);
            }
            if productions.is_on_loop() {
                return self.add_on_loop(rows.start, productions);
            }
            for helicity in 0..4 {
                self.add_five_point(rows.clone(), productions.forms(helicity), helicity);
            }
            self.add_four_point(rows.clone(), productions.forms(4));
        });
    }

    #[inline(always)]
    fn add_multiple_of_tree(&mut self, row: usize, ratio: Complex<T>) {
        for &tree in &self.wanted {
            for helicity in 0..4 {
                self.values[tree + row][helicity] = self.values[tree][helicity] * ratio;
            }
        }
    }

    /// A photon on a closed loop is on neither side of the W vertex, so one direction has all its diagrams.
    #[inline(always)]
    fn add_on_loop(&mut self, row: usize, productions: &Productions<'_, T>) {
        for helicity in 0..4 {
            let direct = productions.forms(helicity).attach(0, &self.plain[0]);
            for (first, weights) in &self.weights {
                self.values[first + row][helicity] = weights.on_loop * direct;
            }
        }
    }

    #[inline(always)]
    fn add_five_point(&mut self, rows: Range<usize>, forms: Forms<'_, T>, helicity: usize) {
        // `Helicity::ALL` read backwards has both signs reversed.
        let flipped = 3 - helicity;
        for (power, row) in rows.enumerate() {
            let direct = forms.attach(power, &self.plain[0]);
            let mirrored =
                from_partner(forms.attach_mirrored(power, &self.plain[1]) * self.ends_sign);
            for (first, weights) in &self.weights {
                let values = &mut self.values[first + row];
                values[helicity] = weights.quark.mul_add(direct, values[helicity]);
                values[flipped] = weights.antiquark.mul_add(mirrored, values[flipped]);
            }
        }
    }

    #[inline(always)]
    fn add_four_point(&mut self, rows: Range<usize>, forms: Forms<'_, T>) {
        /// For each photon helicity, the configurations with a gluon of helicity + and −.
        const HELICITIES: [[Helicity; 2]; 2] = [
            [Helicity::PlusPlus, Helicity::PlusMinus],
            [Helicity::MinusPlus, Helicity::MinusMinus],
        ];
        for (power, row) in rows.enumerate() {
            for (first, photon, [current, mirrored]) in &self.radiative {
                let (values, [plus, minus]) = (&mut self.values[first + row], HELICITIES[*photon]);
                values[plus as usize] += forms.attach(power, current);
                values[minus as usize] -=
                    from_partner(forms.attach_mirrored(power, mirrored) * self.ends_sign);
            }
        }
    }
}
