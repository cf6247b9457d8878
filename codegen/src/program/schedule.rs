//! Reorders a program for the way that it will run.
//!
//! Depth-first order keeps few values alive, but most instructions in it wait for the one before. Both schedules here
//! slide a window along that order and take from it instructions whose operands are made. For straight-line code, they
//! take the earliest whose operands have had time to come out of the pipeline, which interleaves a few chains. For a
//! tape, they take all of the most common operation, which makes long runs. The window bounds the extra live values.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};
use std::ops::Range;

use waj_numerics::kernel::Op;

use super::{Code, Program};

/// How far straight-line code looks ahead.
const PIPELINE_WINDOW: usize = 256;

/// How many instructions are issued before a result can be used.
const LATENCY: usize = 4;

/// How far a tape looks ahead.
const RUN_WINDOW: usize = 1024;

/// The instructions of a segment that are not scheduled yet.
struct Window<'c> {
    code: &'c Code<u32>,
    segment: Range<usize>,
    size: usize,
    /// The first instruction that is not scheduled, and the first that the window has not reached.
    span: Range<usize>,
    scheduled: Vec<bool>,
    /// For each instruction in the window, how many of its operands are not made, and who waits for it.
    missing: Vec<u8>,
    waiting: Vec<Vec<u32>>,
}

impl<'c> Window<'c> {
    fn new(code: &'c Code<u32>, segment: Range<usize>, size: usize) -> Self {
        let size = size.min(segment.len());
        Self {
            code,
            size,
            span: segment.start..segment.start,
            scheduled: vec![false; size],
            missing: vec![0; size],
            waiting: vec![Vec::new(); size],
            segment,
        }
    }

    /// Moves the window on, and passes the instructions that enter it with all operands made to `ready`.
    fn slide(&mut self, mut ready: impl FnMut(usize)) {
        while !self.span.is_empty() && self.scheduled[self.span.start % self.size] {
            self.span.start += 1;
        }
        while self.span.len() < self.size && self.span.end < self.segment.end {
            let instruction = self.span.end;
            let entry = instruction % self.size;
            self.scheduled[entry] = false;
            for operand in self
                .code
                .operands(instruction)
                .iter()
                .map(|operand| operand.instruction())
            {
                if self.span.contains(&operand) && !self.scheduled[operand % self.size] {
                    self.missing[entry] += 1;
                    self.waiting[operand % self.size].push(instruction as u32);
                }
            }
            if self.missing[entry] == 0 {
                ready(instruction);
            }
            self.span.end += 1;
        }
    }

    /// Marks `instruction` as scheduled, and passes those that waited only for it to `ready`.
    fn take(&mut self, instruction: usize, mut ready: impl FnMut(usize)) {
        self.scheduled[instruction % self.size] = true;
        for user in self.waiting[instruction % self.size]
            .drain(..)
            .map(|user| user as usize)
        {
            self.missing[user % self.size] -= 1;
            if self.missing[user % self.size] == 0 {
                ready(user);
            }
        }
    }
}

/// Applies `schedule` to each segment that is not a table. Every segment keeps its place and length.
fn by_segment(program: &Program, size: usize, schedule: fn(Window, &mut Vec<usize>)) -> Vec<usize> {
    let mut order = Vec::with_capacity(program.code.len());
    for segment in &program.segments {
        match segment.is_table {
            true => order.extend(segment.instructions.clone()),
            false => schedule(
                Window::new(&program.code, segment.instructions.clone(), size),
                &mut order,
            ),
        }
    }
    order
}

/// An order for straight-line code.
pub(crate) fn for_pipeline(program: &Program) -> Vec<usize> {
    by_segment(program, PIPELINE_WINDOW, |mut window, order| {
        let mut ready = BinaryHeap::new();
        let mut in_flight = VecDeque::new();
        loop {
            window.slide(|instruction| ready.push(Reverse(instruction)));
            while let Some(&(_, instruction)) = in_flight
                .front()
                .filter(|(time, _)| *time <= order.len() || ready.is_empty())
            {
                ready.push(Reverse(instruction));
                in_flight.pop_front();
            }
            let Some(Reverse(instruction)) = ready.pop() else {
                return;
            };
            window.take(instruction, |user| {
                in_flight.push_back((order.len() + LATENCY, user))
            });
            order.push(instruction);
        }
    })
}

/// An order for a tape.
pub(crate) fn for_tape(program: &Program) -> Vec<usize> {
    by_segment(program, RUN_WINDOW, |mut window, order| {
        let code = window.code;
        let mut ready: BTreeMap<Op, VecDeque<usize>> = BTreeMap::new();
        let mut current = Op::Add;
        loop {
            window.slide(|instruction| {
                ready
                    .entry(code.op(instruction))
                    .or_default()
                    .push_back(instruction)
            });
            if ready.get(&current).is_none_or(VecDeque::is_empty) {
                current = ready
                    .iter()
                    .max_by_key(|(_, queue)| queue.len())
                    .map_or(current, |(&op, _)| op);
            }
            let Some(instruction) = ready.get_mut(&current).and_then(VecDeque::pop_front) else {
                return;
            };
            window.take(instruction, |user| {
                ready.entry(code.op(user)).or_default().push_back(user)
            });
            order.push(instruction);
        }
    })
}
