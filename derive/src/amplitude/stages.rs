//! Where the time of a sample goes, for the benchmark.

use std::cell::Cell;
use std::time::Duration;

use cpu_time::ThreadTime;

/// A part of the work of a sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// The coefficients of the integrals in the sum of the diagrams.
    Integrand,
    /// The pure basis and the integrand at each value of ε, put into lanes.
    Loading,
    /// The reduction's tape.
    Reduction,
    /// The Laurent expansion, the special functions and the subtraction of the poles.
    Expansion,
}

thread_local! {
    static SPENT: Cell<Option<[Duration; Stage::ALL.len()]>> = const { Cell::new(None) };
}

impl Stage {
    /// All, in their order.
    pub const ALL: [Self; 4] = [
        Self::Integrand,
        Self::Loading,
        Self::Reduction,
        Self::Expansion,
    ];

    /// The processor time that the samples that `work` takes on this thread spend in each stage.
    pub fn profile(work: impl FnOnce()) -> [Duration; Self::ALL.len()] {
        SPENT.set(Some(Default::default()));
        work();
        SPENT.take().unwrap_or_default()
    }
}

pub(super) fn timed<T>(stage: Stage, work: impl FnOnce() -> T) -> T {
    let Some(mut spent) = SPENT.get() else {
        return work();
    };
    let start = ThreadTime::now();
    let result = work();
    spent[stage as usize] += start.elapsed();
    SPENT.set(Some(spent));
    result
}
