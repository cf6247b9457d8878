//! What `auto` costs beside plain `f64`, over a sample large enough to hold the rare hard points.
//!
//!     cargo bench --bench auto [-- POINTS]
//!
//! Both take each batch in turn, so that a drift in the machine's speed leaves the ratio alone.

use std::hint::black_box;

use cpu_time::ThreadTime;
use waj::{Channel, Evaluator, LhcPoints, Precision};

const BATCH: usize = 512;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let count = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'))
        .map_or(Ok(100_000), |count| count.parse::<usize>())?
        .max(1);
    let points: Vec<_> = LhcPoints::new(1).take(count).collect();
    for loops in 0..=waj::highest_loop_order() {
        let evaluator = |precision| {
            Evaluator::builder()
                .loops(loops)
                .precision(precision)
                .build()
        };
        let evaluators = [evaluator(Precision::Double)?, evaluator(Precision::Auto)?];
        let mut seconds = [0.0; 2];
        for batch in points.chunks(BATCH) {
            for (evaluator, seconds) in evaluators.iter().zip(&mut seconds) {
                let start = ThreadTime::now();
                black_box(evaluator.evaluate_batch(batch, &Channel::ALL));
                *seconds += start.elapsed().as_secs_f64();
            }
        }
        let [plain, auto] = seconds.map(|seconds| 1e6 * seconds / count as f64);
        println!(
            "{loops} loops: f64 {plain:.1} µs a point, auto {auto:.1} µs, ratio {:.2}",
            auto / plain
        );
    }
    Ok(())
}
