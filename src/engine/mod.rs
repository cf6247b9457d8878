//! Helicity amplitudes from momenta, in any number type.
//!
//! The unit of work is a [`Task`]: a point, and the choice of the parton that is the gluon. The
//! quark line can run either way, and each of these two directions has a SIMD lane. The mirror
//! images of one's production amplitudes are the amplitudes of the other with the photon on the
//! antiquark's side, and the charge of the W boson changes only the factors and the decay current.
//! So one task gives four channels in every helicity, and three tasks give all twelve.

mod assembly;
mod decay;
pub(crate) mod formulas;
mod functions;
mod gauge;
mod integrated;
mod kernels;
mod kinematics;
#[cfg_attr(not(feature = "full-colour"), path = "non_planar_absent.rs")]
mod non_planar;
mod plan;
mod production;
pub(crate) mod stages;
pub(crate) mod substitute;
mod task;
mod values;
mod workspace;

use waj_numerics::{Backend, DoubleDouble, Job, Lanes, QuadDoubleLanes, TripleDoubleLanes};

pub(crate) use self::integrated::Errors;
use self::integrated::{Integrals, Integrated};
pub(crate) use self::plan::{Boson, Plan};
pub(crate) use self::task::{Integration, Perturbation, PointId, Task};
pub(crate) use self::values::Place;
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

/// Evaluates the tasks of one call.
pub(crate) struct Engine<'a> {
    pub plan: &'a Plan,
    backend: Backend,
    integrals: Integrals,
}

impl<'a> Engine<'a> {
    #[inline(always)]
    pub fn new(plan: &'a Plan, backend: Backend) -> Self {
        let integrals = Integrals::default();
        Self {
            plan,
            backend,
            integrals,
        }
    }

    /// Frees the functions that have been integrated.
    pub fn forget(&mut self) {
        self.integrals.clear();
    }

    /// Those of the integrated functions of a task that has run.
    pub fn errors(&self, task: &Task<'_>, arithmetic: Arithmetic) -> Errors {
        self.integrals
            .errors(task, self.plan, arithmetic.integration)
    }

    /// The back end for so many tasks. Four lanes give the bits of eight, and need half the cache for their values.
    ///
    /// The time of the large kernels in `f64` goes into fetching their code, which is shorter for eight lanes. Triple-double
    /// and quad-double are rare and slow to compile, so they have no code for eight.
    fn backend_for(&self, tasks: usize, width: Width) -> Backend {
        let takes_all_lanes = match width {
            Width::Double => tasks > 2 || self.plan.integrates(),
            Width::DoubleDouble => tasks > 2,
            Width::TripleDouble | Width::QuadDouble => false,
        };
        if takes_all_lanes {
            self.backend
        } else {
            self.backend.at_most_four_lanes()
        }
    }

    /// How many lanes run with even one task.
    pub fn lanes_at_no_cost(&self, arithmetic: Arithmetic) -> usize {
        self.backend_for(1, arithmetic.width).lanes()
    }

    /// Writes the `rows` of each task in turn.
    pub fn run(&mut self, tasks: &[Task<'_>], arithmetic: Arithmetic, rows: &mut [Row]) {
        struct OnLanes<'a>(Width, Integrated<'a>, &'a mut [Row]);

        impl Job for OnLanes<'_> {
            type Output = ();

            fn run<L: Lanes>(self) {
                let run = match self.0 {
                    Width::Double => run_in::<L>,
                    Width::DoubleDouble => run_in::<DoubleDouble<L>>,
                    wide if const { L::LANES <= 4 } => match wide {
                        Width::TripleDouble => run_in::<TripleDoubleLanes<L>>,
                        _ => run_in::<QuadDoubleLanes<L>>,
                    },
                    _ => unreachable!("the widest types take four lanes"),
                };
                run(self.1, self.2);
            }
        }

        let (plan, width) = (self.plan, arithmetic.integration);
        if plan.integrates() {
            self.integrals.complete(tasks, plan, width, self.backend);
        }
        let integrated = Integrated {
            tasks,
            plan,
            width,
            known: &self.integrals,
        };
        let backend = self.backend_for(tasks.len(), arithmetic.width);
        backend.run(OnLanes(arithmetic.width, integrated, rows));
    }
}
