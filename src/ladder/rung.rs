//! Runs requests in one arithmetic, and says how many digits each has.

use smallvec::SmallVec;
use waj_process::Orientation;

use super::agreement::{agreement, is_usable};
use super::{Answer, Ladder, MOST_DIGITS, Method};
use crate::engine::{self, Arithmetic, Errors, Repeat, Row, Task};
use crate::remainders::Accuracy;

/// How far the last rung moves the momenta: far above their rounding, and below the default target of 1e-8.
const MOMENTUM_SHIFT_OFF_POLE: f64 = 1e-12;

/// Taken off the digits on which two runs agree, for their chance of agreeing by luck. The audit in `docs/accuracy.md`
/// shows that these margins are enough.
const LUCKY_DIGITS: f64 = 1.0;

/// The same for repeats that only move the functions. They move all of them, and further than most are off.
const LUCKY_DIGITS_OF_FUNCTIONS: f64 = 0.4;

/// An estimate that is enough by fewer digits than these is confirmed by a second repeat. Where one rounding makes most
/// of the error, a repeat has a chance of 10⁻ⁿ of hiding n digits, and two have the square of that.
const NARROW_MARGIN: f64 = 1.25;

/// The tasks that run together: a multiple of every lane count, with results that stay in cache.
const TASKS_PER_RUN: usize = 48;

/// How the digits of a run are known.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Estimate {
    /// They are those of each request, if it has any.
    Given,
    /// By a repeat, which has other errors.
    Repeat,
    /// By moving the point.
    MovedOffPole,
}

/// A request that is about to run.
#[derive(Clone, Copy)]
pub(super) struct Pending {
    pub index: usize,
    /// As in [`Task`].
    pub tolerance: f64,
    /// For [`Estimate::Given`].
    pub digits: Option<f64>,
    /// If the functions are integrated again: the least errors of those that had these digits.
    pub errors: Option<[f64; 2]>,
}

impl Pending {
    pub fn new(index: usize, tolerance: f64) -> Self {
        Self {
            index,
            tolerance,
            digits: None,
            errors: None,
        }
    }

    /// The same without an estimate.
    pub fn afresh(self) -> Self {
        Self::new(self.index, self.tolerance)
    }
}

/// What a run found for one request.
pub(super) struct Outcome<'a> {
    pub request: Pending,
    pub answer: Answer<'a>,
    /// For a result that falls short: the digits that it would have if only its integrated functions had errors.
    pub function_digits: Option<f64>,
    /// Those of its task's functions.
    pub errors: Errors,
    /// The `function_digits` of its task's worst channel. They may be negative.
    pub worst_digits: &'a dyn Fn() -> f64,
}

/// A request in a run. Its tasks are known by their places in the output.
#[derive(Clone, Copy)]
struct Taken {
    request: Pending,
    task: usize,
    repeat: usize,
    digits: Option<f64>,
    function_digits: Option<f64>,
}

/// The tasks and the requests of a run. One event allocates neither.
#[derive(Default)]
struct Chunk<'a> {
    tasks: SmallVec<[Task<'a>; 5]>,
    taken: SmallVec<[Taken; 1]>,
}

impl Chunk<'_> {
    /// The place of a repeat of a task, which is appended if it is not among those from `first` on.
    fn repeat(&mut self, task: usize, repeat: Repeat, first: usize) -> usize {
        let task = Task {
            repeat,
            ..self.tasks[task]
        };
        let known = self.tasks[first..]
            .iter()
            .rposition(|other| other.is_same(&task));
        known.map_or_else(
            || {
                self.tasks.push(task);
                self.tasks.len() - 1
            },
            |place| first + place,
        )
    }
}

impl<'a> Ladder<'a> {
    /// Runs some of the requests. Neighbours that need the same task share it.
    pub(super) fn run(
        &mut self,
        mut pending: &[Pending],
        arithmetic: Arithmetic,
        estimate: Estimate,
        report: &mut dyn FnMut(Outcome<'_>),
    ) {
        let mut chunk = Chunk::default();
        while !pending.is_empty() {
            self.take(pending, &mut chunk);
            pending = &pending[chunk.taken.len()..];
            if estimate != Estimate::Given {
                add_repeats(&mut chunk, estimate);
            }
            self.output.rows.clear();
            self.output.errors.clear();
            engine::run(
                self.backends,
                self.plan,
                &chunk.tasks,
                arithmetic,
                &mut self.output,
            );
            for taken in &mut chunk.taken {
                taken.digits = match estimate {
                    Estimate::Given => self.given_digits(taken),
                    _ => Some(self.digits(taken, &chunk.tasks, taken.repeat)),
                };
            }
            if estimate == Estimate::Repeat {
                self.confirm(&mut chunk, arithmetic);
                if self.plan.integrates {
                    self.find_function_digits(&mut chunk, arithmetic);
                }
            }
            for taken in &chunk.taken {
                self.report(taken, &chunk.tasks, arithmetic, report);
            }
        }
    }

    /// Fills a chunk from the first points that fit whole.
    fn take(&self, pending: &[Pending], Chunk { tasks, taken }: &mut Chunk<'a>) {
        tasks.clear();
        taken.clear();
        let (mut first_of_point, mut requests_before_point) = (0, 0);
        for &request in pending {
            let ((point, channel), tolerance) = (self.requests[request.index], request.tolerance);
            let gluon = Orientation::of(channel).gluon;
            let is_same = |last: &&Task<'_>| std::ptr::eq(last.point, point) || last.point == point;
            let same = tasks.last().filter(is_same).copied();
            if same.is_none() {
                (first_of_point, requests_before_point) = (tasks.len(), taken.len());
            }
            let serves =
                |&task: &usize| (tasks[task].gluon, tasks[task].tolerance) == (gluon, tolerance);
            let known = (first_of_point..tasks.len()).find(serves);
            if known.is_none() && tasks.len() == TASKS_PER_RUN {
                tasks.truncate(first_of_point);
                taken.truncate(requests_before_point);
                return;
            }
            let task = known.unwrap_or(tasks.len());
            if known.is_none() {
                tasks.push(Task {
                    gluon,
                    tolerance,
                    // The tolerance of a later rung depends on all the channels of a task.
                    wanted: if self.plan.integrates { u8::MAX } else { 0 },
                    ..same.unwrap_or_else(|| Task::new(point, gluon))
                });
            }
            tasks[task].wanted |= self.plan.wanted_by(channel);
            taken.push(Taken {
                request,
                task,
                repeat: task,
                digits: None,
                function_digits: None,
            });
        }
    }

    /// The errors of functions act linearly, so a result gains at least as many digits as its functions have.
    fn given_digits(&self, taken: &Taken) -> Option<f64> {
        let gain = taken.request.errors.map_or(0.0, |[third, fourth]| {
            let most = self.output.errors[taken.task].most;
            f64::min(third / most[0], fourth / most[1]).log10()
        });
        let digits = taken.request.digits? + gain;
        Some(digits.clamp(0.0, MOST_DIGITS))
    }

    /// Confirms the estimates that could be enough by luck.
    ///
    /// Near a limit, one sum of functions that nearly vanishes can make all the error. It is a few units of the last bit,
    /// which two runs often share. So there the functions' errors are magnified, whatever the estimate is.
    fn confirm(&mut self, chunk: &mut Chunk<'a>, arithmetic: Arithmetic) {
        use Repeat::{Functions, Whole};
        let enough = self.enough();
        let narrow = enough..(enough + NARROW_MARGIN).min(MOST_DIGITS);
        self.look_closer(chunk, arithmetic, |digits, task| match digits {
            _ if digits >= enough && task.is_near_limit() => {
                &[Functions(0), Functions(1), Whole(1)]
            }
            _ if narrow.contains(&digits) => &[Whole(1)],
            _ => &[],
        });
    }

    /// Finds the integrated functions' share in the errors that are too large.
    fn find_function_digits(&mut self, chunk: &mut Chunk<'a>, arithmetic: Arithmetic) {
        let enough = self.enough();
        self.look_closer(chunk, arithmetic, |digits, _| match digits < enough {
            true => &[Repeat::Integrated(0), Repeat::Integrated(1)],
            false => &[],
        });
    }

    /// Runs the further `repeats` that each request needs for its digits and its task.
    #[inline(always)]
    fn look_closer(
        &mut self,
        chunk: &mut Chunk<'a>,
        arithmetic: Arithmetic,
        repeats: impl Fn(f64, &Task<'_>) -> &'static [Repeat],
    ) {
        let first = chunk.tasks.len();
        let mut further: SmallVec<[(usize, usize); 3]> = SmallVec::new();
        for place in 0..chunk.taken.len() {
            let Taken { task, digits, .. } = chunk.taken[place];
            let repeats = repeats(digits.unwrap_or(0.0), &chunk.tasks[task]);
            further.extend(
                repeats
                    .iter()
                    .map(|&repeat| (place, chunk.repeat(task, repeat, first))),
            );
        }
        if further.is_empty() {
            return;
        }
        engine::run(
            self.backends,
            self.plan,
            &chunk.tasks[first..],
            arithmetic,
            &mut self.output,
        );
        for (place, repeat) in further {
            let taken = &mut chunk.taken[place];
            let digits = self.digits(taken, &chunk.tasks, repeat);
            let least = if let Repeat::Integrated(_) = chunk.tasks[repeat].repeat {
                taken.repeat = repeat;
                &mut taken.function_digits
            } else {
                &mut taken.digits
            };
            *least = Some(least.map_or(digits, |least| least.min(digits)));
        }
    }

    fn rows_of_task(&self, task: usize) -> &[Row] {
        let count = self.plan.rows_per_task();
        &self.output.rows[task * count..][..count]
    }

    /// Those of a request's channel.
    fn rows(&self, taken: &Taken, task: usize) -> &[Row] {
        &self.rows_of_task(task)[self.plan.locate(self.requests[taken.request.index].1)]
    }

    /// The digits that a repeat vouches for.
    fn digits(&self, taken: &Taken, tasks: &[Task<'_>], repeat: usize) -> f64 {
        let allowance = allowance(&tasks[repeat]);
        let [rows, repeat] = [taken.task, repeat].map(|task| self.rows(taken, task));
        (agreement(rows, repeat, &self.plan.rows) + allowance).clamp(0.0, MOST_DIGITS)
    }

    fn report(
        &self,
        taken: &Taken,
        tasks: &[Task<'_>],
        arithmetic: Arithmetic,
        report: &mut dyn FnMut(Outcome<'_>),
    ) {
        let task = &tasks[taken.task];
        let rows = self.rows(taken, taken.task);
        let usable = rows.chunks(self.plan.rows.len()).all(is_usable);
        let digits = taken.digits.map(|digits| if usable { digits } else { 0.0 });
        let accuracy = Accuracy {
            method: Method {
                arithmetic,
                tolerance: task.tolerance,
            },
            digits,
            flagged: !usable || digits.is_some_and(|digits| digits < self.target_digits),
        };
        report(Outcome {
            request: taken.request,
            answer: Answer {
                rows,
                scale: task.scale,
                dipoles: task.dipoles(),
                accuracy,
            },
            function_digits: taken.function_digits,
            errors: self
                .output
                .errors
                .get(taken.task)
                .copied()
                .unwrap_or_default(),
            worst_digits: &|| {
                let [rows, repeat] = [taken.task, taken.repeat].map(|task| self.rows_of_task(task));
                agreement(rows, repeat, &self.plan.rows) + allowance(&tasks[taken.repeat])
            },
        });
    }
}

/// What turns the agreement with a repeat into the digits that it vouches for.
fn allowance(repeat: &Task<'_>) -> f64 {
    match repeat.repeat {
        Repeat::None | Repeat::Whole(_) => -LUCKY_DIGITS,
        Repeat::Integrated(_) | Repeat::Functions(_) => {
            repeat.repeat.magnification().log10() - LUCKY_DIGITS_OF_FUNCTIONS
        }
    }
}

/// Appends a second run of each task.
fn add_repeats(Chunk { tasks, taken }: &mut Chunk<'_>, estimate: Estimate) {
    let distinct = tasks.len();
    for first in 0..distinct {
        let mut second = tasks[first];
        if estimate == Estimate::MovedOffPole {
            tasks[first].momentum_shift = MOMENTUM_SHIFT_OFF_POLE;
            second.momentum_shift = 2.0 * MOMENTUM_SHIFT_OFF_POLE;
        } else {
            second.repeat = Repeat::Whole(0);
        }
        tasks.push(second);
    }
    for taken in taken {
        taken.repeat += distinct;
    }
}
