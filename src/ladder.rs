//! Error estimates, and the climb from `f64` through double-double to quad-double.
//!
//! To estimate its error, a task runs twice, the second time in a slightly different unit of
//! energy. That changes the rounding of the momenta and of every later step, and nothing else. The
//! two results are compared as vectors of complex helicity amplitudes, which seldom agree by luck
//! as two real numbers can, and a margin covers the luck that is left.
//!
//! A result below the target is repeated one rung higher, from kinematics that are exact there.
//! If it already had a few good digits, the next rung has all that an `f64` can hold, and the
//! repeat needs no estimate of its own.

use crate::engine::{Plan, Row, Runner, Task};
use crate::remainders::Accuracy;
use crate::{Channel, Point, Precision, Scale};

/// The most digits that are claimed. Results are rounded to `f64`, and then moved to other scales.
pub(crate) const MOST_DIGITS: f64 = 14.0;

/// Taken off the digits on which two runs agree.
const MARGIN: f64 = 1.0;

/// So many digits on one rung make [`MOST_DIGITS`] on the next.
const FOOTHOLD: f64 = 3.0;

/// The tasks that run together: a multiple of every lane count, with results that stay in cache.
const CHUNK: usize = 24;

/// A point and a channel.
pub(crate) type Request<'a> = (&'a Point, Channel);

/// The values of one request.
pub(crate) struct Answer<'a> {
    /// The rows of each of the channel's sums, one sum after the other.
    pub rows: &'a [Row],
    /// The scale μ at which they hold.
    pub scale: Scale,
    /// The gluon's invariants with the two ends of the quark line, in GeV².
    pub dipoles: [f64; 2],
    pub accuracy: Accuracy,
}

/// How to answer requests.
pub(crate) struct Ladder<'a> {
    pub plan: &'a Plan,
    pub runner: Runner<'a>,
    pub precision: Precision,
    pub target_digits: f64,
}

/// How the digits of a run are known.
#[derive(Clone, Copy, PartialEq)]
enum Digits {
    Unknown,
    Estimated,
    Full,
}

impl Ladder<'_> {
    /// Hands `store` an answer for each request, in order, and then better ones for some.
    pub fn climb(&self, requests: &[Request<'_>], store: &mut dyn FnMut(usize, Answer<'_>)) {
        let mut lost: Vec<usize> = (0..requests.len()).collect();
        if self.precision != Precision::Auto {
            return self.run(requests, &lost, self.precision, Digits::Unknown, store);
        }
        let mut close = Vec::new();
        for precision in [
            Precision::Double,
            Precision::DoubleDouble,
            Precision::QuadDouble,
        ] {
            let pending = [(close, Digits::Full), (lost, Digits::Estimated)];
            (close, lost) = (Vec::new(), Vec::new());
            for (indices, digits) in pending {
                self.run(
                    requests,
                    &indices,
                    precision,
                    digits,
                    &mut |index, answer| {
                        match answer.accuracy {
                            Accuracy { flagged: false, .. } => {}
                            Accuracy {
                                digits: Some(FOOTHOLD..),
                                ..
                            } => close.push(index),
                            _ => lost.push(index),
                        }
                        store(index, answer);
                    },
                );
            }
            close.sort_unstable();
            lost.sort_unstable();
        }
    }

    /// Runs some of the requests in one precision. Neighbours that need the same task share it.
    fn run(
        &self,
        requests: &[Request<'_>],
        mut indices: &[usize],
        precision: Precision,
        digits: Digits,
        store: &mut dyn FnMut(usize, Answer<'_>),
    ) {
        let rows_per_sum = self.plan.rows();
        let rows_per_task = 2 * self.plan.sums.len() * rows_per_sum;
        let (mut tasks, mut task_of, mut rows) = (Vec::new(), Vec::new(), Vec::new());
        while !indices.is_empty() {
            take_chunk(
                indices.iter().map(|&index| requests[index]),
                &mut tasks,
                &mut task_of,
            );
            let distinct = tasks.len();
            if digits == Digits::Estimated {
                tasks.extend_from_within(..);
                tasks[distinct..]
                    .iter_mut()
                    .for_each(|task| task.shaken = true);
            }
            rows.clear();
            (self.runner)(self.plan, &tasks, precision, &mut rows);
            for (&index, &task) in indices.iter().zip(&task_of) {
                let place = self.plan.locate(requests[index].1, rows_per_sum);
                let of = |task: usize| &rows[task * rows_per_task..][place.clone()];
                let usable = of(task).chunks(rows_per_sum).all(is_usable);
                let digits = match digits {
                    Digits::Unknown => None,
                    _ if !usable => Some(0.0),
                    Digits::Full => Some(MOST_DIGITS),
                    Digits::Estimated => {
                        Some(agreement(of(task), of(distinct + task), rows_per_sum))
                    }
                };
                let flagged = !usable || digits.is_some_and(|digits| digits < self.target_digits);
                let accuracy = Accuracy {
                    precision,
                    digits,
                    flagged,
                };
                store(
                    index,
                    Answer {
                        rows: of(task),
                        scale: tasks[task].scale,
                        dipoles: tasks[task].dipoles(),
                        accuracy,
                    },
                );
            }
            indices = &indices[task_of.len()..];
        }
    }
}

/// Fills `tasks` from the first requests, and `task_of` with the task of each request taken.
fn take_chunk<'a>(
    requests: impl Iterator<Item = Request<'a>>,
    tasks: &mut Vec<Task<'a>>,
    task_of: &mut Vec<usize>,
) {
    tasks.clear();
    task_of.clear();
    let mut first_of_point = 0;
    for (point, channel) in requests {
        let gluon = channel.orientation().gluon;
        let same = tasks
            .last()
            .copied()
            .filter(|last| std::ptr::eq(last.point, point) || last.point == point);
        if same.is_none() {
            if tasks.len() >= CHUNK {
                return;
            }
            first_of_point = tasks.len();
        }
        let known = (first_of_point..tasks.len()).find(|&task| tasks[task].gluon == gluon);
        task_of.push(known.unwrap_or(tasks.len()));
        if known.is_none() {
            tasks.push(same.map_or_else(|| Task::new(point, gluon), |last| last.with_gluon(gluon)));
        }
    }
}

fn norm_squared(row: &Row) -> f64 {
    row.iter().map(|value| value.norm_sqr()).sum()
}

fn distance_squared(a: &Row, b: &Row) -> f64 {
    norm_squared(&std::array::from_fn(|helicity| a[helicity] - b[helicity]))
}

/// Whether the rows of a sum are finite, with a tree that ratios can be taken to.
fn is_usable(rows: &[Row]) -> bool {
    norm_squared(&rows[0]).is_normal()
        && rows[1..].iter().map(norm_squared).sum::<f64>().is_finite()
}

/// The digits that two runs of the same sums vouch for.
fn agreement(first: &[Row], second: &[Row], rows_per_sum: usize) -> f64 {
    let mut worst: f64 = 0.0;
    for (first, second) in first.chunks(rows_per_sum).zip(second.chunks(rows_per_sum)) {
        let tree = norm_squared(&first[0]);
        let tree_error = distance_squared(&first[0], &second[0]) / tree;
        for (a, b) in first.iter().zip(second) {
            let error = distance_squared(a, b) + tree_error * norm_squared(a);
            if error.is_nan() {
                return 0.0;
            }
            worst = worst.max(error / tree);
        }
    }
    (-0.5 * worst.log10() - MARGIN).clamp(0.0, MOST_DIGITS)
}
