//! The `waj` command on an event file at one loop: its memory, and its throughput on two threads.
//!
//! `cargo bench --bench stream [-- EVENTS]`. The ratio is of wall times, so it needs two idle cores.
//! The baseline is two separate runs at once, which is all that the machine can give. Memory is the
//! peak resident size that Linux reports.

#[path = "../tests/files/sample.rs"]
mod sample;

use std::error::Error;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

/// Each time is the least of so many trials.
const TRIALS: usize = 3;

/// The ways to run: a name, the number of processes, and the threads of each.
const SETUPS: [(&str, usize, usize); 3] = [
    ("one thread", 1, 1),
    ("two threads", 1, 2),
    ("two processes", 2, 1),
];

struct Cost {
    seconds: f64,
    mebibytes: f64,
}

fn main() -> Result<(), Box<dyn Error>> {
    let given = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'));
    let count = given.map_or(Ok(1_000_000), |count| count.parse::<usize>())?;
    let directory = tempfile::tempdir()?;
    let path = directory.path().join("events.lhe");

    println!("   events  setup          events/second  ratio  peak MiB");
    for count in [count / 10, count] {
        write_events(&path, count)?;
        let mut best = SETUPS.map(|_| Cost {
            seconds: f64::INFINITY,
            mebibytes: f64::NAN,
        });
        for _ in 0..TRIALS {
            for ((_, processes, threads), best) in SETUPS.into_iter().zip(&mut best) {
                let cost = measure(&path, processes, threads)?;
                best.seconds = best.seconds.min(cost.seconds / processes as f64);
                best.mebibytes = best.mebibytes.max(cost.mebibytes);
            }
        }
        for ((name, ..), Cost { seconds, mebibytes }) in SETUPS.iter().zip(&best) {
            let (rate, ratio) = (count as f64 / seconds, best[0].seconds / seconds);
            println!("{count:>9}  {name:<13} {rate:>14.0} {ratio:>6.2} {mebibytes:>9.1}");
        }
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

/// The time until some processes have each evaluated the whole file, and the memory of one.
fn measure(path: &Path, processes: usize, threads: usize) -> Result<Cost, Box<dyn Error>> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_waj"));
    command
        .arg("eval")
        .arg(path)
        .args(["--loops", "1", "--json"]);
    command
        .arg(format!("--threads={threads}"))
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let (start, mut mebibytes) = (Instant::now(), f64::NAN);
    let children = (0..processes)
        .map(|_| command.spawn())
        .collect::<io::Result<Vec<_>>>()?;
    for mut child in children {
        while child.try_wait()?.is_none() {
            mebibytes = mebibytes.max(peak_memory(child.id()).unwrap_or(f64::NAN));
            sleep(Duration::from_millis(10));
        }
        if !child.wait()?.success() {
            return Err(format!("{command:?} failed").into());
        }
    }
    Ok(Cost {
        seconds: start.elapsed().as_secs_f64(),
        mebibytes,
    })
}

fn peak_memory(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kib = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"))?;
    Some(kib.trim().parse::<f64>().ok()? / 1024.0)
}
