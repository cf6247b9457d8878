//! Orders a graph into long runs of one kind, in which no node waits for another.
//!
//! A window slides along the tape's own order, which keeps few values alive. The earliest node that is ready chooses
//! the kind of a run, and the run takes every node of that kind in the window whose operands are ready.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};

use super::graph::{Kind, Node};

/// How many steps of the tape a run may reach ahead. At 128 the runs are short and a kernel is a fifth slower; from 512
/// to 8,192 the time hardly changes.
const WINDOW: usize = 2048;

/// How many nodes are started before a result is used, so that it has left the pipeline.
const LATENCY: usize = 8;

/// The indices of the nodes, in the order in which to compute them.
pub(super) fn sequence(nodes: &[Option<Node>]) -> Vec<usize> {
    let mut users = vec![Vec::new(); nodes.len()];
    let mut missing = vec![0_usize; nodes.len()];
    let mut ready = Ready::default();
    for (index, node) in nodes.iter().enumerate() {
        let Some(node) = node else { continue };
        for value in node.values() {
            users[value.node].push(index);
            missing[index] += 1;
        }
        if missing[index] == 0 {
            ready.push(node.kind, index);
        }
    }
    let (mut sequence, mut in_flight) = (Vec::new(), VecDeque::<usize>::new());
    let mut run = None;
    loop {
        let next = run.and_then(|(kind, end)| ready.pop(kind, end));
        if let Some(index) = next {
            sequence.push(index);
            in_flight.push_back(index);
        } else {
            run = ready.earliest().map(|(index, kind)| (kind, index + WINDOW));
        }
        if in_flight.len() > LATENCY || run.is_none() {
            let Some(landed) = in_flight.pop_front() else {
                return sequence;
            };
            for &user in &users[landed] {
                missing[user] -= 1;
                if let (0, Some(node)) = (missing[user], &nodes[user]) {
                    ready.push(node.kind, user);
                }
            }
        }
    }
}

/// The nodes whose operands have been computed, by kind and earliest first.
#[derive(Default)]
struct Ready(BTreeMap<Kind, BinaryHeap<Reverse<usize>>>);

impl Ready {
    fn push(&mut self, kind: Kind, index: usize) {
        self.0.entry(kind).or_default().push(Reverse(index));
    }

    /// The earliest node of this kind, if it is before `end`.
    fn pop(&mut self, kind: Kind, end: usize) -> Option<usize> {
        let heap = self.0.get_mut(&kind)?;
        heap.peek().filter(|first| first.0 < end)?;
        heap.pop().map(|first| first.0)
    }

    fn earliest(&self) -> Option<(usize, Kind)> {
        let firsts = self
            .0
            .iter()
            .filter_map(|(&kind, heap)| Some((heap.peek()?.0, kind)));
        firsts.min()
    }
}
