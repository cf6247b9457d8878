//! The time for all twelve channels of a point, on one core.
//!
//! The clock is the thread's CPU time, so other load on the machine matters little. Criterion's
//! throughput is in points a second; compare the rows of one group for ratios.

use std::hint::black_box;
use std::time::Duration;

use cpu_time::ThreadTime;
use criterion::{BenchmarkGroup, Criterion, SamplingMode, Throughput, measurement::WallTime};
use waj::{Channel, Colour, Evaluator, LhcPoints, Point, Precision};
use waj_numerics::Backend;

/// Points go to the evaluator in batches of this size.
const BATCH: usize = 512;

fn measure<R>(
    group: &mut BenchmarkGroup<'_, WallTime>,
    name: &str,
    points: &[Point],
    work: impl Fn(&[Point]) -> R,
) {
    group.throughput(Throughput::Elements(points.len() as u64));
    group.bench_function(name, |bencher| {
        bencher.iter_custom(|repeats| {
            let start = ThreadTime::now();
            for _ in 0..repeats {
                points
                    .chunks(BATCH)
                    .for_each(|batch| drop(black_box(work(batch))));
            }
            start.elapsed()
        });
    });
}

fn loop_order(criterion: &mut Criterion, loops: u8) {
    let count = if loops < 2 { 8 * BATCH } else { BATCH / 2 };
    let points: Vec<_> = LhcPoints::new(1).take(count).collect();
    let evaluator = |precision| {
        Evaluator::builder()
            .loops(loops)
            .precision(precision)
            .build()
            .unwrap()
    };
    let (plain, auto) = (evaluator(Precision::Double), evaluator(Precision::Auto));
    let mut group = criterion.benchmark_group(format!("loops-{loops}"));
    group.sampling_mode(SamplingMode::Flat);

    for backend in Backend::available() {
        let plain = plain.clone().on_backend(backend);
        measure(
            &mut group,
            &format!("f64/{}", backend.name()),
            &points,
            |batch| plain.evaluate_batch(batch, &Channel::ALL),
        );
    }
    measure(&mut group, "auto", &points, |batch| {
        auto.evaluate_batch(batch, &Channel::ALL)
    });
    measure(&mut group, "auto/one-channel", &points, |batch| {
        auto.evaluate_batch(batch, &[Channel::UG])
    });
    measure(&mut group, "auto/one-point-a-call", &points, |batch| {
        batch
            .chunks(1)
            .for_each(|point| drop(black_box(auto.evaluate_batch(point, &Channel::ALL))));
    });
    for precision in [Precision::Double, Precision::Auto]
        .into_iter()
        .filter(|_| loops > 0)
    {
        let builder = Evaluator::builder().loops(loops).precision(precision);
        let best = builder.colour(Colour::Best).build().unwrap();
        measure(
            &mut group,
            &format!("{precision}/best-colour"),
            &points,
            |batch| best.evaluate_batch(batch, &Channel::ALL),
        );
    }
    for colour in [Colour::Best, Colour::Full]
        .into_iter()
        .filter(|_| loops == 2)
    {
        let Ok(evaluator) = Evaluator::builder().colour(colour).build() else {
            continue;
        };
        measure(
            &mut group,
            &format!("auto/{colour}-colour/one-event"),
            &points,
            |batch| {
                let events = batch.iter().zip(Channel::ALL.into_iter().cycle());
                Vec::from_iter(events.map(|(point, channel)| evaluator.evaluate(point, channel)))
            },
        );
    }
    for (precision, share) in [(Precision::DoubleDouble, 16), (Precision::QuadDouble, 256)] {
        let wide = evaluator(precision);
        measure(
            &mut group,
            precision.name(),
            &points[..count / share],
            |batch| wide.evaluate_batch(batch, &Channel::ALL),
        );
    }
    group.finish();
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500))
        .configure_from_args();
    for loops in 0..=waj::highest_loop_order() {
        loop_order(&mut criterion, loops);
    }
    criterion.final_summary();
}
