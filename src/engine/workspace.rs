//! Takes tasks through the stages of an evaluation, in memory that each thread keeps.

use waj_numerics::{Real, with_spare};

use super::Row;
use super::assembly::Assembly;
use super::integrated::Integrated;
use super::kinematics::Kinematics;
use super::production::{Orientation, Scratch};

/// The vectors of tasks that take each large kernel in turn.
const VECTORS_PER_GROUP: usize = 6;

/// The memory of an evaluation in one type.
struct Workspace<T> {
    scratch: Scratch<T>,
    /// One of each for each vector of a group.
    orientations: Vec<Orientation<T>>,
    assemblies: Vec<Assembly<T>>,
}

impl<T> Default for Workspace<T> {
    fn default() -> Self {
        Self {
            scratch: Scratch::default(),
            orientations: Vec::new(),
            assemblies: Vec::new(),
        }
    }
}

/// Evaluates the tasks of `integrated` in the type `T`.
pub(super) fn run_in<T: Real>(integrated: Integrated<'_>, rows: &mut [Row]) {
    let plan = integrated.plan;
    let per_group = T::LANES / 2
        * if plan.integrates {
            VECTORS_PER_GROUP
        } else {
            1
        };
    let rows = rows.chunks_mut(per_group * plan.rows_per_task());
    with_spare(|workspace: &mut Workspace<T>| {
        for (tasks, rows) in integrated.tasks.chunks(per_group).zip(rows) {
            workspace.run_group(
                Integrated {
                    tasks,
                    ..integrated
                },
                rows,
            );
        }
    });
}

impl<T: Real> Workspace<T> {
    fn run_group(&mut self, integrated: Integrated<'_>, rows: &mut [Row]) {
        let plan = integrated.plan;
        let vectors = integrated.tasks.chunks(T::LANES / 2);
        while self.orientations.len() < vectors.len() {
            self.grow();
        }
        let orientations = &mut self.orientations[..vectors.len()];
        for ((tasks, orientation), assembly) in
            vectors.zip(&mut *orientations).zip(&mut self.assemblies)
        {
            let kinematics = Kinematics::new(tasks);
            orientation.start(
                &kinematics,
                Integrated {
                    tasks,
                    ..integrated
                },
            );
            assembly.start(plan, tasks, &kinematics);
        }
        for (formula, rows) in &plan.formulas {
            self.scratch.evaluate(formula, orientations);
            for (orientation, assembly) in orientations.iter().zip(&mut self.assemblies) {
                assembly.add(rows.clone(), &orientation.productions(formula));
            }
        }
        for (rows, assembly) in rows
            .chunks_mut(T::LANES / 2 * plan.rows_per_task())
            .zip(&self.assemblies)
        {
            assembly.write(rows);
        }
    }

    /// It is kept apart, since the new values are large for a stack frame.
    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        self.orientations.push(Orientation::default());
        self.assemblies.push(Assembly::default());
    }
}
