//! The cost of a sample of each five-point term on one core, by stage: `cargo bench -p waj-derive --bench sample`.
//!
//! Other terms may be named after `--`, such as `2.nc0`.
//!
//! A sample is one point over one prime, at all values of ε. Times are processor times, and the baseline of the
//! ratios is the one-loop sample of the same shape.

use cpu_time::ProcessTime;
use waj_derive::algebra::Random;
use waj_derive::amplitude::{AmplitudeError, Process, Request, Sampler, Spinors, Stage};
use waj_derive::ibp::Reduction;
use waj_derive::output::Subject;
use waj_numerics::prime::Prime;

/// A name, the points in a batch, and the rows of a point: three contractions for each helicity.
const SHAPES: [(&str, usize, usize); 3] = [
    ("4 helicities", 1, 12),
    ("4 helicities, 8 points", 8, 12),
    ("1 helicity, 8 points", 8, 3),
];
const REPEATS: usize = 5;

/// Milliseconds a point for each stage, in the fastest of the repeats.
fn measure(sampler: &Sampler, points: usize, rows: usize) -> Result<[f64; 4], AmplitudeError> {
    let mut random = Random::new("benchmark");
    let spinors: Vec<_> = (0..points)
        .map(|_| Spinors::random(Prime::nth(0), &mut random))
        .collect();
    let states: Vec<Vec<_>> = spinors
        .iter()
        .map(|point| {
            (0..rows)
                .map(|_| point.random_states(&mut random))
                .collect()
        })
        .collect();
    let requests: Vec<_> = spinors
        .iter()
        .zip(&states)
        .map(|(spinors, states)| Request { spinors, states })
        .collect();
    sampler.sample_all(&requests)?;
    let once = |_| Stage::profile(|| drop(sampler.sample_all(&requests)));
    let fastest = (0..REPEATS)
        .map(once)
        .min_by_key(|stages| stages.iter().sum::<std::time::Duration>());
    Ok(fastest
        .unwrap_or_default()
        .map(|time| time.as_secs_f64() * 1e3 / points as f64))
}

fn main() -> Result<(), AmplitudeError> {
    let mut baselines = [None; SHAPES.len()];
    let mut names = Vec::from_iter(std::env::args().skip(1).filter(|own| !own.starts_with('-')));
    if names.is_empty() {
        names = ["2.nc_nf", "2.nc2", "2.q"].map(String::from).into();
    }
    names.push("1.nc".into());
    for term in Subject::all().filter(|term| names.contains(&term.to_string())) {
        let start = ProcessTime::now();
        let sampler = term.sampler(Process::FivePoint)?;
        println!(
            "{term}: learnt in {:.1?}, {} monomials",
            start.elapsed(),
            sampler.monomials().len()
        );
        if let Some((reductions, nodes)) = sampler.reductions() {
            let sum =
                |of: fn(&Reduction) -> usize| reductions.iter().copied().map(of).sum::<usize>();
            println!(
                "  {} reductions with {} equations, at {nodes} values of eps; {} multiplications, and {} more for each row",
                reductions.len(),
                sum(Reduction::equations),
                sum(|own| own.multiplications(0)),
                sum(|own| own.multiplications(1) - own.multiplications(0)),
            );
        }
        for ((name, points, rows), baseline) in SHAPES.into_iter().zip(&mut baselines) {
            let stages = measure(&sampler, points, rows)?;
            let total: f64 = stages.iter().sum();
            let parts = Stage::ALL.map(|stage| format!("{stage:?} {:.2}", stages[stage as usize]));
            let ratio = total / *baseline.get_or_insert(total);
            println!(
                "  {name:22} {total:7.2} ms a point, {ratio:5.1} x one loop: {}",
                parts.join(", ")
            );
        }
    }
    Ok(())
}
