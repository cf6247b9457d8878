//! The stages of [`run_in`](super::run_in), one at a time, for `benches/stages.rs`.
//!
//! It is generic in the stopwatch, so the library itself compiles none of it.

use std::hint::black_box;

use waj_numerics::{Backend, Complex, Field, Job, Lanes};
use waj_process::Parton;

use super::formulas::{self, Formula, Kernels, Monomial, Symbol};
use super::functions::Functions;
use super::gauge::Gauge;
use super::integrated::Integrated;
use super::kinematics::Kinematics;
use super::{Arithmetic, Backends, Boson, Integrals, Output, Plan, Task, Width};
use crate::{Colour, Point};

/// A part of an evaluation in `f64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Exact momenta and spinors.
    Kinematics,
    /// The functions of weight three and four.
    Integration,
    /// The gauge, and the other functions.
    ClosedForms,
    /// The kernel in this row of `sizes.md`: that of a small term, or the coefficients of a file.
    Coefficients(usize),
    /// The kernel of sums in this row, for their real and their imaginary parts.
    Sums(usize),
    /// Everything.
    Whole,
}

/// Times pieces of work.
pub trait Stopwatch {
    /// `work` is `stage` for some points, and must be repeated `share` times to do it for one point in all channels.
    fn time(&mut self, stage: Stage, share: f64, work: &mut dyn FnMut());
}

/// Gives `stopwatch` each stage of evaluating `points` through `loops` loops.
pub fn time_stages(
    points: &[Point],
    loops: u8,
    colour: Colour,
    backend: Backend,
    stopwatch: &mut impl Stopwatch,
) {
    let plan = Plan::whole(Boson::DEFAULT, loops, colour);
    let tasks: Vec<Task> = points
        .iter()
        .flat_map(|point| GLUONS.map(|gluon| Task::new(point, gluon)))
        .collect();
    backend.run(Stages {
        plan: &plan,
        tasks: &tasks,
        backend,
        stopwatch,
    });
}

const GLUONS: [Parton; 3] = [Parton::First, Parton::Jet, Parton::Second];

struct Stages<'a, S> {
    plan: &'a Plan,
    tasks: &'a [Task<'a>],
    backend: Backend,
    stopwatch: &'a mut S,
}

/// The functions of weight one and two in a formula.
fn closed_forms(formula: &Formula) -> Vec<Symbol> {
    let mut symbols = match formula.kernels {
        Kernels::Whole { symbols, .. } => symbols.to_vec(),
        Kernels::InParts { monomials, .. } => {
            Vec::from_iter(monomials.iter().filter_map(|monomial| match *monomial {
                Monomial::Symbol(symbol) => Some(symbol),
                Monomial::Product(..) => None,
            }))
        }
    };
    symbols.retain(|symbol| matches!(symbol, Symbol::Function { weight: ..=2, .. }));
    symbols
}

impl<S: Stopwatch> Job for Stages<'_, S> {
    type Output = ();

    fn run<T: Lanes>(self) {
        let Self {
            plan,
            tasks,
            backend,
            stopwatch,
        } = self;
        // What a point needs of all the tasks, and of one vector of them.
        let vector = &tasks[..T::LANES / 2];
        let [of_all, of_vector] =
            [tasks, vector].map(|tasks| GLUONS.len() as f64 / tasks.len() as f64);

        let kinematics = Kinematics::<T>::new(vector);
        stopwatch.time(Stage::Kinematics, of_vector, &mut || {
            black_box(Kinematics::<T>::new(black_box(vector)));
        });
        let (mut known, width) = (Integrals::default(), Width::Double);
        if plan.integrates {
            stopwatch.time(Stage::Integration, of_all, &mut || {
                known.clear();
                known.complete(tasks, plan, width, backend);
            });
        }
        let integrated = Integrated {
            tasks: vector,
            plan,
            width,
            known: &known,
        };
        let formulas = || plan.formulas.iter().map(|&(formula, _)| formula);
        let closed = Vec::from_iter(formulas().flat_map(closed_forms));
        let (mut functions, mut gauge) = (Functions::default(), Gauge::ZERO);
        stopwatch.time(Stage::ClosedForms, of_vector, &mut || {
            black_box(&mut gauge).fix(black_box(&kinematics));
            functions.start(&kinematics, integrated);
            closed
                .iter()
                .for_each(|&symbol| _ = black_box(functions.value(symbol)));
        });

        let mut workspace = Vec::new();
        for formula in formulas() {
            let mut time = |kernel, symbols, outputs| {
                let inputs = [&gauge.complex[..], &vec![Complex::I; symbols]].concat();
                let mut outputs = vec![Complex::ZERO; outputs];
                stopwatch.time(Stage::Coefficients(kernel), of_vector, &mut || {
                    formulas::in_gauge(
                        kernel,
                        black_box(&gauge.real),
                        &inputs,
                        &mut outputs,
                        &mut workspace,
                    );
                    black_box(&mut outputs);
                });
            };
            match formula.kernels {
                Kernels::Whole { kernel, symbols } => {
                    time(kernel, symbols.len(), formula.whole_outputs())
                }
                Kernels::InParts {
                    monomials,
                    kernel,
                    sums,
                    parts,
                } => {
                    parts
                        .iter()
                        .for_each(|part| time(part.kernel, 0, part.outputs));
                    let (monomials, mut sums) =
                        (vec![T::ONE; 1 + monomials.len()], vec![T::ZERO; sums]);
                    stopwatch.time(Stage::Sums(kernel), 2.0 * of_vector, &mut || {
                        formulas::sums(kernel, black_box(&monomials), &mut sums, &mut workspace);
                        black_box(&mut sums);
                    });
                }
            }
        }
        let backends = Backends::new(backend);
        stopwatch.time(Stage::Whole, of_all, &mut || {
            let mut output = Output::default();
            super::run(backends, plan, tasks, Arithmetic::pure(width), &mut output);
            black_box(output);
        });
    }
}
