//! Helicity amplitudes from momenta, in any number type.
//!
//! The unit of work is a [`Task`]: a point, and the choice of the parton that is the gluon. The
//! quark line can run either way, and each of these two orientations has a SIMD lane. The mirror
//! images of one's production amplitudes are the amplitudes of the other with the photon on the
//! antiquark's side, and the charge of the W boson changes only the factors and the decay current.
//! So one task gives four channels in every helicity, and three tasks give all twelve.

mod assembly;
mod coefficients;
mod decay;
pub(crate) mod formulas;
mod functions;
mod gauge;
mod integrated;
mod kinematics;
#[cfg(all(test, feature = "two-loop"))]
mod multiprecision;
mod plan;
mod production;
pub(crate) mod stages;
mod task;
mod values;
mod workspace;

use smallvec::SmallVec;
use waj_numerics::{Backend, DoubleDouble, Job, Lanes, QuadDoubleLanes, TripleDoubleLanes};

use self::integrated::Integrated;
pub(crate) use self::integrated::{Errors, Integrals};
pub(crate) use self::plan::{Boson, Plan};
pub(crate) use self::task::{Repeat, Task};
use self::workspace::run_in;

/// One row of results: a value for each helicity.
pub(crate) type Row = [crate::Complex; 4];

/// A number type, by its limbs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Width {
    Double,
    DoubleDouble,
    TripleDouble,
    QuadDouble,
}

impl Width {
    fn limbs(self) -> usize {
        self as usize + 1
    }
}

/// The number types of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Arithmetic {
    pub width: Width,
    /// That in which the functions of weight three and four are integrated. It is no wider.
    pub integration: Width,
}

impl Arithmetic {
    pub const fn new(width: Width, integration: Width) -> Self {
        Self { width, integration }
    }

    /// One type for everything.
    pub const fn pure(width: Width) -> Self {
        Self::new(width, width)
    }
}

/// What runs leave behind.
#[derive(Default)]
pub(crate) struct Output {
    /// Those of each task in turn. One event at one loop allocates none.
    pub rows: SmallVec<[Row; 64]>,
    /// Those of each task's integrated functions, if it has any.
    pub errors: Vec<Errors>,
    /// A later run takes what it can from these.
    pub integrals: Integrals,
}

/// The SIMD back ends of an evaluator.
#[derive(Clone, Copy)]
pub(crate) struct Backends {
    pub chosen: Backend,
    /// For a run that fills no more than four lanes. AVX2 gives the bits of AVX-512, and needs half the cache.
    narrow: Backend,
}

impl Backends {
    const NARROW_LANES: usize = 4;

    pub fn new(chosen: Backend) -> Self {
        let suits =
            |other: &Backend| other.lanes() == Self::NARROW_LANES && other.lanes() < chosen.lanes();
        let narrow = Backend::available()
            .into_iter()
            .find(suits)
            .unwrap_or(chosen);
        Self { chosen, narrow }
    }

    fn for_tasks(self, count: usize) -> Backend {
        if 2 * count <= Self::NARROW_LANES {
            self.narrow
        } else {
            self.chosen
        }
    }
}

/// Evaluates tasks in one arithmetic, and adds to the output.
pub(crate) fn run(
    backends: Backends,
    plan: &Plan,
    tasks: &[Task<'_>],
    arithmetic: Arithmetic,
    output: &mut Output,
) {
    struct OnLanes<'a>(Width, Integrated<'a>, &'a mut [Row]);

    impl Job for OnLanes<'_> {
        type Output = ();

        fn run<L: Lanes>(self) {
            let run = match self.0 {
                Width::Double => run_in::<L>,
                Width::DoubleDouble => run_in::<DoubleDouble<L>>,
                Width::TripleDouble => run_in::<TripleDoubleLanes<L>>,
                Width::QuadDouble => run_in::<QuadDoubleLanes<L>>,
            };
            run(self.1, self.2);
        }
    }

    let width = arithmetic.integration;
    if plan.integrates {
        output
            .integrals
            .complete(tasks, plan, width, backends.chosen);
    }
    let integrated = Integrated {
        tasks,
        plan,
        width,
        known: &output.integrals,
    };
    if plan.integrates {
        output.errors.extend(integrated.errors());
    }
    let first = output.rows.len();
    output
        .rows
        .resize(first + tasks.len() * plan.rows_per_task(), Row::default());
    backends.for_tasks(tasks.len()).run(OnLanes(
        arithmetic.width,
        integrated,
        &mut output.rows[first..],
    ));
}
