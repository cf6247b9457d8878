//! CPU time, which unlike wall time does not depend on what else the machine runs. Linux only.

use std::fs;

/// The unit of the times in `/proc`, which the kernel's interface fixes.
const TICKS_PER_SECOND: f64 = 100.0;

/// User plus system time of this process and of the children that it has waited for.
fn cpu_seconds() -> f64 {
    let stat = fs::read_to_string("/proc/self/stat").expect("the benchmark needs Linux's /proc");
    let (_, fields) = stat.rsplit_once(')').expect("a name in brackets");
    let ticks = fields.split_whitespace().skip(11).take(4);
    ticks.flat_map(str::parse::<f64>).sum::<f64>() / TICKS_PER_SECOND
}

/// The result of `work`, and the CPU seconds that it took in all threads and child processes.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = cpu_seconds();
    let result = work();
    (result, cpu_seconds() - start)
}
