//! The production amplitudes of the orientation on each lane.
//!
//! An [`Orientation`] makes its kernels' inputs and its special functions from the same kinematics.
//! Neither can be handed in, so a coefficient of one orientation cannot meet a function of another.
//! Parity conjugates the coefficients and leaves the functions, so one pass over the sums gives an
//! amplitude and its mirror image.

use waj_numerics::{Complex, Field, Real, ScaledSum, first_places, vectorized};
use waj_process::spinor::{Leg, ang, sq};

use super::coefficients::Coefficients;
use super::decay::Current;
use super::formulas::{self, Chirality, Formula, Kernels, Monomial, Part, Symbol};
use super::functions::Functions;
use super::gauge::Gauge;
use super::integrated::Integrated;
use super::kinematics::Kinematics;

#[cfg(all(test, feature = "two-loop"))]
mod papers_slip;

/// How many a term has, unless it is a multiple of the tree.
const PRODUCTIONS: usize = 5;

/// Memory that the vectors of a group use in turn.
pub(super) struct Scratch<T> {
    /// The real parts, and the imaginary parts.
    monomials: [Vec<T>; 2],
    /// Those of a whole kernel.
    inputs: Vec<Complex<T>>,
    coefficients: Coefficients<T>,
    kernel: Vec<T>,
}

/// The three contractions of a quadratic form, and the same with the functions conjugated.
type Contractions<T> = [[Complex<T>; 3]; 2];

impl<T> Default for Scratch<T> {
    fn default() -> Self {
        Self {
            monomials: Default::default(),
            inputs: Vec::new(),
            coefficients: Coefficients::default(),
            kernel: Vec::new(),
        }
    }
}

/// One direction of the quark line on each lane of a vector.
pub(super) struct Orientation<T> {
    /// Whether the upper half of the lanes has no task of its own.
    is_half_empty: bool,
    /// Whether all its tasks are repeats that change only the functions.
    is_magnified: bool,
    gauge: Gauge<T>,
    functions: Functions<T>,
    /// The real and the imaginary parts of the last formula's sums of monomials.
    sums: [Vec<T>; 2],
    /// That formula's, by production and then by power of ε.
    forms: Vec<Contractions<T>>,
}

impl<T: Real> Default for Orientation<T> {
    fn default() -> Self {
        Self {
            is_half_empty: false,
            is_magnified: false,
            gauge: Gauge::ZERO,
            functions: Functions::default(),
            sums: Default::default(),
            forms: vec![[[Complex::ZERO; 3]; 2]; PRODUCTIONS * formulas::BARE_ORDERS],
        }
    }
}

/// One formula, evaluated in an orientation.
pub(super) struct Productions<'a, T> {
    formula: &'a Formula,
    legs: &'a [Leg<T>; 4],
    forms: &'a [Contractions<T>],
}

/// A production amplitude that is ready for any current.
pub(super) struct Forms<'a, T> {
    probes: [&'a Leg<T>; 2],
    chirality: Chirality,
    /// For each power of ε.
    values: &'a [Contractions<T>],
}

impl<T: Real> Scratch<T> {
    /// Evaluates a formula in each of a group of vectors.
    ///
    /// The kernels of two loops overflow the second-level cache together, so each runs on the whole group in turn.
    #[inline(never)]
    pub fn evaluate(&mut self, formula: &Formula, group: &mut [Orientation<T>]) {
        self.evaluate_with(
            formula,
            group,
            #[inline(always)]
            |functions, symbol| functions.value(symbol),
        );
    }

    #[inline(always)]
    fn evaluate_with(
        &mut self,
        formula: &Formula,
        group: &mut [Orientation<T>],
        value: impl Fn(&mut Functions<T>, Symbol) -> Complex<T>,
    ) {
        match formula.kernels {
            Kernels::Whole { kernel, symbols } => {
                for Orientation {
                    gauge,
                    functions,
                    forms,
                    ..
                } in group
                {
                    let inputs =
                        first_places(&mut self.inputs, gauge.complex.len() + symbols.len());
                    vectorized!(T, {
                        let (of_gauge, of_symbols) = inputs.split_at_mut(gauge.complex.len());
                        of_gauge.copy_from_slice(&gauge.complex);
                        for (input, &symbol) in of_symbols.iter_mut().zip(symbols) {
                            *input = value(functions, symbol);
                        }
                    });
                    let outputs =
                        &mut forms.as_flattened_mut().as_flattened_mut()[..formula.whole_outputs()];
                    formulas::in_gauge(kernel, &gauge.real, inputs, outputs, &mut self.kernel);
                }
            }
            Kernels::InParts {
                monomials,
                kernel,
                sums: count,
                parts,
            } => {
                for orientation in &mut *group {
                    let functions = &mut orientation.functions;
                    let [re, im] = self
                        .monomials
                        .each_mut()
                        .map(|part| first_places(part, 1 + monomials.len()));
                    vectorized!(T, {
                        (re[0], im[0]) = (T::ONE, T::ZERO);
                        for (&monomial, place) in monomials.iter().zip(1..) {
                            let earlier =
                                |place: u32| Complex::new(re[place as usize], im[place as usize]);
                            match monomial {
                                Monomial::Symbol(symbol) => {
                                    Complex {
                                        re: re[place],
                                        im: im[place],
                                    } = value(functions, symbol);
                                }
                                Monomial::Product(left, right) => {
                                    let product = earlier(left) * earlier(right);
                                    (re[place], im[place]) = (product.re, product.im);
                                }
                            }
                        }
                    });
                    orientation.add_up(kernel, [re, im], count, &mut self.kernel);
                }
                for (production, part) in parts.iter().enumerate() {
                    for orientation in &mut *group {
                        self.contract(production, part, orientation);
                    }
                }
            }
        }
    }

    /// Multiplies the coefficients of a production by their sums.
    #[inline(never)]
    fn contract(&mut self, production: usize, part: &Part, orientation: &mut Orientation<T>) {
        let Orientation {
            is_magnified,
            gauge,
            sums: [re, im],
            forms,
            ..
        } = orientation;
        let outputs = self
            .coefficients
            .of(part, gauge, *is_magnified, &mut self.kernel);
        let forms = &mut forms[production * part.products.len() / 3..];
        vectorized!(T, {
            let (factors, coefficients) = outputs.split_at(3);
            for (output, &products) in part.products.iter().enumerate() {
                // The real and the imaginary parts of the sums are kept apart until the end.
                let (mut real, mut imaginary) = (ScaledSum::ZERO, ScaledSum::ZERO);
                for &[coefficient, sum] in products {
                    let coefficient = coefficients[usize::from(coefficient)];
                    real.add(coefficient, re[usize::from(sum)]);
                    imaginary.add(coefficient, im[usize::from(sum)]);
                }
                let (real, imaginary) = (real.total(), imaginary.total().mul_i());
                let ([direct, conjugated], contraction) = (&mut forms[output / 3], output % 3);
                direct[contraction] = factors[contraction] * (real + imaginary);
                conjugated[contraction] = factors[contraction] * (real - imaginary);
            }
        });
    }
}

impl<T: Real> Orientation<T> {
    /// Moves on to another vector of tasks.
    #[inline(always)]
    pub fn start(&mut self, kinematics: &Kinematics<T>, integrated: Integrated<'_>) {
        self.functions.start(kinematics, integrated);
        self.gauge.fix(kinematics);
        self.is_half_empty = 2 * integrated.tasks.len() <= T::LANES / 2;
        self.is_magnified = integrated
            .tasks
            .iter()
            .all(|task| task.repeat.magnification() > 1.0);
    }

    /// Makes so many sums from the two parts of the monomials. If there is room, one run of their kernel takes both.
    #[inline(never)]
    fn add_up(
        &mut self,
        kernel: usize,
        [re, im]: [&mut [T]; 2],
        count: usize,
        workspace: &mut Vec<T>,
    ) {
        let [real, imaginary] = self.sums.each_mut().map(|part| first_places(part, count));
        if !self.is_half_empty {
            formulas::sums(kernel, re, real, workspace);
            return formulas::sums(kernel, im, imaginary, workspace);
        }
        let half = || T::LANES / 2;
        vectorized!(T, {
            for (re, im) in re.iter_mut().zip(&*im) {
                *re = T::from_fn(|i| {
                    if i < half() {
                        re.lane(i)
                    } else {
                        im.lane(i - half())
                    }
                });
            }
        });
        formulas::sums(kernel, re, real, workspace);
        vectorized!(T, {
            for (both, imaginary) in real.iter().zip(imaginary) {
                *imaginary = T::from_fn(|i| both.lane(i | half()));
            }
        });
    }

    /// Those of the formula that was last evaluated.
    #[inline(always)]
    pub fn productions<'a>(&'a self, formula: &'a Formula) -> Productions<'a, T> {
        Productions {
            formula,
            legs: &self.gauge.legs,
            forms: &self.forms,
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
            .then(|| &self.forms[0][0][0])
    }

    /// One of them, which has so many powers of ε.
    #[inline(always)]
    pub fn forms(&self, production: usize, orders: usize) -> Forms<'_, T> {
        let probes = self.formula.productions[production];
        Forms {
            probes: [&self.legs[probes.legs[0]], &self.legs[probes.legs[1]]],
            chirality: probes.chirality,
            values: &self.forms[production * orders..],
        }
    }
}

impl<T: Real> Forms<'_, T> {
    /// The amplitude with a current attached.
    #[inline(always)]
    pub fn attach(&self, order: usize, current: &Current<T>) -> Complex<T> {
        self.contract(&self.values[order][0], current)
    }

    /// The same for the mirror image of the production, given that of the current, up to a sign:
    /// (−1)^dimension times the signs of the quarks' energies, since \[ij\] = ∓⟨ij⟩*.
    #[inline(always)]
    pub fn attach_mirrored(&self, order: usize, mirrored: &Current<T>) -> Complex<T> {
        self.contract(&self.values[order][1], mirrored).conj()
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
