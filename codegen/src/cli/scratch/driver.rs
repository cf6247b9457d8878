//! The program that `eval --compiled` and `bench` build around an emitted kernel. It is not a module of this crate.
//!
//! Its arguments are a file of input limbs and a time in milliseconds. For each number type or back end it prints a
//! line: a name, the nanoseconds for a point, and the limbs of the outputs.

use std::hint::black_box;
use std::time::{Duration, Instant};

use kernel::Number;
use waj_numerics::{Backend, Complex, Field, Scalar};

/// Points in a batch.
const POINTS: usize = 128;

/// The nanoseconds that `work` takes. The least of many short samples is the one that nothing interrupted.
fn time(budget: Duration, mut work: impl FnMut()) -> f64 {
    let (start, mut repeats, mut least) = (Instant::now(), 1, f64::INFINITY);
    loop {
        let sample = Instant::now();
        (0..repeats).for_each(|_| work());
        let elapsed = sample.elapsed();
        least = least.min(elapsed.as_nanos() as f64 / f64::from(repeats));
        if elapsed < Duration::from_micros(100) {
            repeats *= 2;
        }
        if start.elapsed() >= budget {
            return least;
        }
    }
}

fn report(name: &str, nanoseconds: f64, outputs: &[Number]) {
    let limbs: String = outputs
        .iter()
        .flat_map(|output| output.to_limbs())
        .map(|limb| format!(" {limb:e}"))
        .collect();
    println!("{name} {nanoseconds}{limbs}");
}

#[cfg(not(driver = "Batch"))]
fn measure(real: &[Number], complex: &[Complex<Number>], width: usize, budget: Duration) {
    let (mut outputs, mut workspace) = (vec![Number::ZERO; width], Vec::new());
    let nanoseconds = time(budget, || {
        kernel::one_point(
            black_box(real),
            black_box(complex),
            black_box(&mut outputs),
            &mut workspace,
        )
    });
    report("scalar", nanoseconds, &outputs);
}

#[cfg(driver = "Batch")]
fn measure(real: &[f64], complex: &[Complex<f64>], width: usize, budget: Duration) {
    let (real, complex) = (real.repeat(POINTS), complex.repeat(POINTS));
    for backend in Backend::available() {
        let mut outputs = vec![f64::NAN; width * POINTS];
        let nanoseconds = time(budget, || {
            kernel::batch(
                backend,
                black_box(&real),
                black_box(&complex),
                black_box(&mut outputs),
            )
        });
        report(
            backend.name(),
            nanoseconds / POINTS as f64,
            &outputs[width * (POINTS - 1)..],
        );
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args_os().skip(1);
    let bytes = std::fs::read(arguments.next().ok_or("no point")?)?;
    let budget = Duration::from_millis(
        arguments
            .next()
            .ok_or("no time")?
            .to_string_lossy()
            .parse()?,
    );
    let limbs: Vec<f64> = bytes
        .as_chunks()
        .0
        .iter()
        .map(|&limb| f64::from_le_bytes(limb))
        .collect();
    let slots: Vec<Number> = limbs
        .as_chunks()
        .0
        .iter()
        .map(|&limbs| Number::from_limbs(limbs))
        .collect();
    let (real_inputs, width) = kernel::widths();
    let (real, pairs) = slots.split_at(real_inputs);
    let complex: Vec<_> = pairs
        .chunks(2)
        .map(|pair| Complex::new(pair[0], pair[1]))
        .collect();
    measure(real, &complex, width, budget);
    Ok(())
}
