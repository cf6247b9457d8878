//! Helicity amplitudes from momenta, in any number type.
//!
//! The unit of work is a [`Task`]: a point, and the choice of the parton that is the gluon. Each
//! task has a SIMD lane. The quark line can run either way, and the production amplitudes are
//! evaluated once in each of these two orientations. Their mirror images are the amplitudes of the
//! other orientation with the photon on the antiquark's side, and the charge of the W boson changes
//! only the factors and the decay current. So one task gives four channels in every helicity, and
//! three tasks give all twelve.

mod assembly;
mod brackets;
mod decay;
pub(crate) mod formulas;
mod functions;
mod kinematics;
mod production;
mod spinor;
mod task;

use std::ops::Range;

use waj_numerics::{Backend, DoubleDouble, Job, Lanes, QuadDouble, Real};

use self::assembly::Assembly;
use self::formulas::Formula;
use self::functions::{Integrated, Source};
use self::kinematics::Kinematics;
use self::production::{Orientation, Scratch};
pub(crate) use self::task::Task;
use crate::channel::Charge;
use crate::{Channel, Part, Precision};

/// The whole amplitude for one charge of the W boson, or one of its sub-amplitudes.
#[derive(Clone, Copy)]
pub(crate) struct Sum {
    pub charge: Charge,
    pub part: Option<Part>,
}

/// What to compute for each task.
///
/// A task's values are laid out by orientation, sum, [row](Formula::rows) and helicity.
#[derive(Clone)]
pub(crate) struct Plan {
    pub w_mass: f64,
    pub w_width: f64,
    pub formulas: Vec<&'static Formula>,
    /// Those of one charge stand together.
    pub sums: Vec<Sum>,
}

impl Plan {
    /// How many rows each sum has.
    pub fn rows(&self) -> usize {
        self.formulas
            .iter()
            .map(|formula| formula.rows().end)
            .max()
            .unwrap_or(0)
    }

    /// Where the rows of a channel stand among those of its task, if each sum has `rows`.
    pub fn locate(&self, channel: Channel, rows: usize) -> Range<usize> {
        let is_own = |sum: &&Sum| sum.charge == channel.charge();
        let before = self.sums.iter().take_while(|sum| !is_own(sum)).count();
        let first = usize::from(channel.orientation().reversed) * self.sums.len() + before;
        first * rows..(first + self.sums.iter().filter(is_own).count()) * rows
    }
}

/// One row of results: a value for each helicity.
pub(crate) type Row = [crate::Complex; 4];

/// Evaluates tasks in one arithmetic, and appends the rows of each to the last argument.
pub(crate) type Runner<'a> = &'a dyn Fn(&Plan, &[Task<'_>], Precision, &mut Vec<Row>);

/// The [`Runner`] of a back end.
pub(crate) fn run(
    backend: Backend,
    plan: &Plan,
    tasks: &[Task<'_>],
    precision: Precision,
    rows: &mut Vec<Row>,
) {
    struct OnLanes<'a>(
        Backend,
        &'a Plan,
        &'a [Task<'a>],
        Precision,
        &'a mut Vec<Row>,
    );

    impl Job for OnLanes<'_> {
        type Output = ();

        fn run<T: Lanes>(self) {
            let Self(backend, plan, tasks, precision, rows) = self;
            match precision {
                Precision::DoubleDouble => run_in::<DoubleDouble<T>>(backend, plan, tasks, rows),
                _ => run_in::<T>(backend, plan, tasks, rows),
            }
        }
    }

    match precision {
        Precision::QuadDouble => run_in::<QuadDouble>(backend, plan, tasks, rows),
        _ => backend.run(OnLanes(backend, plan, tasks, precision, rows)),
    }
}

/// Evaluates tasks in one number type.
pub(crate) fn run_in<T: Real<Scalar: waj_pentagon::Precision>>(
    backend: Backend,
    plan: &Plan,
    tasks: &[Task<'_>],
    rows: &mut Vec<Row>,
) {
    let weight = plan
        .formulas
        .iter()
        .map(|formula| formula.weight)
        .max()
        .unwrap_or(0);
    let integrated = (weight > 2).then(|| Integrated::new(tasks, backend));
    let mut scratch = Scratch::new();
    let mut assembly = Assembly::new(plan);
    for (number, vector) in tasks.chunks(T::LANES).enumerate() {
        let kinematics = Kinematics::new(vector);
        let source = match (weight, &integrated) {
            (0, _) => Source::None,
            (_, None) => Source::ClosedForms,
            (_, Some(all)) => Source::Integrated {
                all,
                first_task: number * T::LANES,
            },
        };
        assembly.start(&kinematics);
        let orientations =
            [false, true].map(|reversed| Orientation::<T>::new(&kinematics, reversed, source));
        for formula in &plan.formulas {
            for (side, orientation) in orientations.iter().enumerate() {
                assembly.add(
                    formula,
                    side,
                    &mut orientation.basis(formula.monomials, &mut scratch),
                );
            }
        }
        (0..vector.len()).for_each(|lane| assembly.append_lane(lane, rows));
    }
}
