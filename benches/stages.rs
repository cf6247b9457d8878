//! The time per point of each kernel and of each stage of an evaluation, beside its operation count.
//!
//! A point is all twelve channels in `f64`, so each kernel runs six times for it. A stage is timed alone, as the least of
//! many short timings. What they leave of the whole is the monomials, the assembly, and the cost of sharing the caches.

use std::time::{Duration, Instant};

use waj::{Colour, LhcPoints, Stage, Stopwatch};
use waj_numerics::Backend;

/// The table that the build writes, with a row for each kernel.
const SIZES: &str = include_str!(concat!(env!("OUT_DIR"), "/sizes.md"));

/// How often a point needs each kernel: three gluons, and two directions of the quark line.
const RUNS: usize = 6;

const POINTS: usize = 64;
const TIME_PER_STAGE: Duration = Duration::from_millis(100);
const SHORTEST_TIMING: Duration = Duration::from_micros(100);

/// The nanoseconds per point of each stage.
#[derive(Default)]
struct Times(Vec<(Stage, f64)>);

impl Stopwatch for Times {
    fn time(&mut self, stage: Stage, share: f64, work: &mut dyn FnMut()) {
        let (start, mut repeats, mut least, mut timings) = (Instant::now(), 1, f64::INFINITY, 0);
        while start.elapsed() < TIME_PER_STAGE || timings < 20 {
            let timing = Instant::now();
            (0..repeats).for_each(|_| work());
            let elapsed = timing.elapsed();
            least = least.min(elapsed.as_nanos() as f64 / f64::from(repeats));
            timings += 1;
            if elapsed < SHORTEST_TIMING {
                repeats *= 2;
            }
        }
        self.0.push((stage, least * share));
    }
}

/// The name of a kernel, and its additions, multiplications and inversions.
fn kernel(number: usize) -> (&'static str, usize) {
    let mut rows = SIZES
        .lines()
        .skip_while(|line| !line.starts_with("|-"))
        .skip(1);
    let row = rows.nth(number).expect("each kernel has a row");
    let cells: Vec<&str> = row.trim_matches('|').split('|').map(str::trim).collect();
    let counts = cells.iter().rev().take(3);
    (
        cells[0],
        counts
            .map(|count| count.parse::<usize>().expect("a count"))
            .sum(),
    )
}

/// The operations and the nanoseconds of some work, per point.
#[derive(Clone, Copy, Default)]
struct Cost {
    operations: usize,
    nanoseconds: f64,
}

impl Cost {
    fn add(&mut self, operations: usize, nanoseconds: f64) {
        self.operations += RUNS * operations;
        self.nanoseconds += nanoseconds;
    }

    fn print(self, name: &str) {
        let Self {
            operations,
            nanoseconds,
        } = self;
        match operations {
            0 => println!(
                "| {name:<40} | {:>10} | {nanoseconds:>12.0} | {:>16} |",
                "", ""
            ),
            _ => println!(
                "| {name:<40} | {operations:>10} | {nanoseconds:>12.0} | {:>16.2} |",
                nanoseconds / operations as f64
            ),
        }
    }
}

fn heading(title: &str, column: &str) {
    println!(
        "\n{title}\n\n| {column:<40} | Operations | ns per point | ns per operation |\n|---|--:|--:|--:|"
    );
}

fn print_kernels(Times(times): &Times) {
    for &(stage, nanoseconds) in times {
        if let Stage::Coefficients(number) | Stage::Sums(number) = stage {
            let (file, operations) = kernel(number);
            Cost {
                operations: RUNS * operations,
                nanoseconds,
            }
            .print(file);
        }
    }
}

fn print_stages(Times(times): &Times) {
    let mut costs = [Cost::default(); 7];
    for &(stage, nanoseconds) in times {
        let (place, operations) = match stage {
            Stage::Kinematics => (0, 0),
            Stage::Integration => (1, 0),
            Stage::ClosedForms => (2, 0),
            Stage::Coefficients(number) => (3, kernel(number).1),
            Stage::Sums(number) => (4, kernel(number).1),
            Stage::Whole => (6, 0),
        };
        costs[place].add(operations, nanoseconds);
    }
    let [timed @ .., rest, whole] = &mut costs;
    rest.add(
        0,
        whole.nanoseconds - timed.iter().map(|cost| cost.nanoseconds).sum::<f64>(),
    );
    let names = [
        "Exact momenta and spinors",
        "Functions of weight three and four",
        "The gauge, and functions to weight two",
        "Small terms, and coefficients",
        "Sums of monomials",
        "Monomials, assembly, and the rest",
        "Whole",
    ];
    for (name, cost) in names
        .into_iter()
        .zip(costs)
        .filter(|(_, cost)| cost.nanoseconds != 0.0)
    {
        cost.print(name);
    }
}

fn main() -> Result<(), waj_numerics::BackendError> {
    let backend = Backend::from_env()?;
    let points: Vec<_> = LhcPoints::new(1).take(POINTS).collect();
    println!(
        "All twelve channels in f64 on {backend}. An operation is on real or on complex numbers."
    );
    for loops in 1..=waj::highest_loop_order() {
        for colour in [Colour::Leading, Colour::Best] {
            let mut times = Times::default();
            waj::time_stages(&points, loops, colour, backend, &mut times);
            heading(
                &format!("Through loop order {loops}, colour {colour}"),
                "Stage",
            );
            print_stages(&times);
            if (loops, colour) == (waj::highest_loop_order(), Colour::Best) {
                heading("Each kernel", "Kernel");
                print_kernels(&times);
            }
        }
    }
    Ok(())
}
