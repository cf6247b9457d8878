//! The `waj` command on an event file at one loop: its memory, and its throughput on two threads.
//!
//! `cargo bench --bench stream [-- EVENTS]`. The ratio is of wall times, so it needs two idle cores.
//! Memory is the peak resident size that Linux reports.

#[path = "../tests/files/sample.rs"]
mod sample;

use std::error::Error;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

/// Each time is the least of so many runs.
const REPEATS: usize = 3;

fn main() -> Result<(), Box<dyn Error>> {
    let given = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'));
    let count = given.map_or(Ok(1_000_000), |count| count.parse::<usize>())?;
    let directory = tempfile::tempdir()?;
    let path = directory.path().join("events.lhe");

    println!(
        "{:>9} {:>8} {:>9} {:>14} {:>10}",
        "events", "threads", "seconds", "events/second", "peak MiB"
    );
    for count in [count / 10, count] {
        write_events(&path, count)?;
        let mut best = [(f64::INFINITY, 0.0_f64); 2];
        for _ in 0..REPEATS {
            for (threads, (seconds, memory)) in (1..).zip(&mut best) {
                let run = measure(&path, threads)?;
                (*seconds, *memory) = (seconds.min(run.0), memory.max(run.1));
            }
        }
        for (threads, (seconds, memory)) in (1..).zip(best) {
            println!(
                "{count:>9} {threads:>8} {seconds:>9.2} {:>14.0} {memory:>10.1}",
                count as f64 / seconds
            );
        }
        println!(
            "two threads give {:.2} times the throughput of one",
            best[0].0 / best[1].0
        );
    }
    Ok(())
}

fn write_events(path: &Path, count: usize) -> io::Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    file.write_all(sample::HEADER.as_bytes())?;
    sample::events(1)
        .take(count)
        .try_for_each(|event| file.write_all(event.as_bytes()))?;
    file.write_all(sample::FOOTER.as_bytes())?;
    // Otherwise the system would write the file out on a core that is being measured.
    file.into_inner()?.sync_all()
}

/// The seconds and the MiB of one run.
fn measure(path: &Path, threads: usize) -> Result<(f64, f64), Box<dyn Error>> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_waj"));
    command.arg("eval").arg(path).args([
        "--loops",
        "1",
        "--json",
        "--threads",
        &threads.to_string(),
    ]);
    let start = Instant::now();
    let mut child = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()?;
    let mut memory = f64::NAN;
    loop {
        memory = peak_memory(child.id()).unwrap_or(memory);
        match child.try_wait()? {
            Some(status) if status.success() => return Ok((start.elapsed().as_secs_f64(), memory)),
            Some(status) => return Err(format!("{command:?} ended with {status}").into()),
            None => sleep(Duration::from_millis(5)),
        }
    }
}

fn peak_memory(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kib = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"))?;
    Some(kib.trim().parse::<f64>().ok()? / 1024.0)
}
