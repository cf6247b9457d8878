//! The production amplitudes of the quark line on each lane.
//!
//! [`Lines`] makes its kernels' inputs and its special functions from the same kinematics. Neither can be handed in, so
//! a coefficient of one direction of the line cannot meet a function of the other. Parity conjugates the coefficients and
//! leaves the functions, so one run of a kernel gives an amplitude and its mirror image.

use waj_numerics::{Complex, Field, Real, vectorized};
use waj_process::spinor::{Leg, ang, sq};

use super::decay::Current;
use super::formulas::{Chirality, Formula};
use super::functions::Functions;
use super::gauge::Gauge;
use super::integrated::Integrated;
use super::kernels::Numbers;
use super::kinematics::Kinematics;
use crate::Term;

/// The three contractions of a quadratic form, and the same with the functions conjugated.
type Contractions<T> = [[Complex<T>; 3]; 2];

/// One direction of a task's quark line on each lane of a vector.
pub(super) struct Lines<T> {
    gauge: Gauge<T>,
    functions: Functions<T>,
    /// Whether the upper half of the lanes has no task of its own.
    is_half_empty: bool,
}

impl<T: Real> Default for Lines<T> {
    fn default() -> Self {
        Self {
            gauge: Gauge::ZERO,
            functions: Functions::default(),
            is_half_empty: false,
        }
    }
}

/// One formula, evaluated on some lines.
pub(super) struct Productions<'a, T> {
    formula: &'a Formula,
    legs: &'a [Leg<T>; 4],
    outputs: &'a [Complex<T>],
}

/// A production amplitude that is ready for any current.
pub(super) struct Forms<'a, T> {
    probes: [&'a Leg<T>; 2],
    chirality: Chirality,
    /// For each power of ε.
    values: &'a [Contractions<T>],
}

impl<T: Real> Lines<T> {
    /// Moves on to another vector of tasks.
    #[inline(always)]
    pub fn start(&mut self, kinematics: &Kinematics<T>, integrated: Integrated<'_>) {
        self.functions.start(kinematics, integrated);
        self.gauge.fix(kinematics);
        self.is_half_empty = 4 * integrated.tasks.len() <= T::LANES;
    }

    /// Sets the inputs of a formula.
    #[inline(never)]
    pub fn give_inputs(&mut self, formula: &Formula, numbers: &mut Numbers<T>) {
        let Self {
            gauge, functions, ..
        } = self;
        vectorized!(T, {
            (numbers.real, numbers.is_half_empty) = (gauge.real, self.is_half_empty);
            let (of_gauge, of_symbols) = numbers
                .complex_inputs(formula)
                .split_at_mut(gauge.complex.len());
            of_gauge.copy_from_slice(&gauge.complex);
            for (input, &symbol) in of_symbols.iter_mut().zip(formula.symbols) {
                *input = functions.value(symbol);
            }
        });
    }

    /// Those of a formula that has run on its `numbers`.
    #[inline(always)]
    pub fn productions<'a>(
        &'a self,
        formula: &'a Formula,
        numbers: &'a Numbers<T>,
    ) -> Productions<'a, T> {
        Productions {
            formula,
            legs: &self.gauge.legs,
            outputs: &numbers.outputs,
        }
    }
}

impl<T: Real> Productions<'_, T> {
    /// The ratio to the tree, if the term is a multiple of it.
    #[inline(always)]
    pub fn ratio(&self) -> Option<&Complex<T>> {
        self.formula
            .productions
            .is_empty()
            .then(|| &self.outputs[0])
    }

    /// Whether they are those of the photon on a closed quark loop.
    #[inline(always)]
    pub fn is_on_loop(&self) -> bool {
        cfg!(feature = "full-colour") && self.formula.quantity.term() == Term::TwoLoopQ
    }

    /// One of them.
    #[inline(always)]
    pub fn forms(&self, production: usize) -> Forms<'_, T> {
        let probes = self.formula.productions[production];
        let values = self.outputs.as_chunks().0.as_chunks().0;
        Forms {
            probes: [
                &self.legs[probes.legs[0] - 1],
                &self.legs[probes.legs[1] - 1],
            ],
            chirality: probes.chirality,
            values: &values[production * self.formula.powers()..],
        }
    }
}

impl<T: Real> Forms<'_, T> {
    /// The amplitude with a current attached.
    #[inline(always)]
    pub fn attach(&self, power: usize, current: &Current<T>) -> Complex<T> {
        self.contract(&self.values[power][0], current)
    }

    /// The same for the mirror image of the production, given that of the current, up to a sign:
    /// (−1)^dimension times the signs of the quarks' energies, since \[ij\] = ∓⟨ij⟩*.
    #[inline(always)]
    pub fn attach_mirrored(&self, power: usize, mirrored: &Current<T>) -> Complex<T> {
        self.contract(&self.values[power][1], mirrored).conj()
    }

    /// Writes the current's two spinors in the basis of the probes a and b.
    #[inline(never)]
    fn contract(&self, form: &[Complex<T>; 3], current: &Current<T>) -> Complex<T> {
        vectorized!(T, {
            let [a, b] = self.probes;
            let Current { x, y, z, w } = *current;
            let [xa, xb, za, zb] = match self.chirality {
                Chirality::Angle => [
                    ang(x, a.angle),
                    ang(x, b.angle),
                    ang(z, a.angle),
                    ang(z, b.angle),
                ],
                Chirality::Square => [
                    sq(y, a.square),
                    sq(y, b.square),
                    sq(w, a.square),
                    sq(w, b.square),
                ],
            };
            let [aa, ab, bb] = *form;
            xb.mul_add(zb.mul_sub(aa, za * ab), xa * za.mul_sub(bb, zb * ab))
        })
    }
}
