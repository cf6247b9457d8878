//! `waj-codegen bench`.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use serde_json::json;
use waj_numerics::QuadDouble;

use super::eval::interpret;
use super::terminal::Terminal;
use super::workbench::{Driver, Measurement, Workbench};
use super::{KernelOptions, counts_json};
use crate::Progress;
use crate::error::{Error, Result};
use crate::program::tape;
use crate::syntax::Source;

/// How long each type is timed.
const MILLISECONDS: u32 = 300;

#[derive(Args)]
pub(super) struct Bench {
    /// A Mathematica file
    file: PathBuf,
    #[command(flatten)]
    options: KernelOptions,
    /// Time only batches, which saves compiling the scalar code
    #[arg(long)]
    batches_only: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Bench {
    pub(super) fn run(&self, terminal: &Arc<Terminal>) -> Result<String> {
        let kernel = self
            .options
            .generator(terminal)
            .kernel(Source::read(&self.file)?)?;
        if kernel.summary.outputs().is_empty() {
            return Err(Error::new(format!(
                "{} has no outputs to time",
                self.file.display()
            )));
        }
        // Values near 1 keep high powers in the normal range, where the time does not depend on them.
        let mut random = fastrand::Rng::with_seed(1);
        let slots: Vec<[f64; 4]> = (0..kernel.program.input_slots())
            .map(|_| [0.5 + random.f64(), 0.0, 0.0, 0.0])
            .collect();

        let workbench = Workbench::new(&kernel, self.options.straight_line_limit, &**terminal)?;
        let batch = workbench.build(Driver::Batch, &**terminal)?;
        let scalar = (!self.batches_only)
            .then(|| workbench.build(Driver::F64, &**terminal))
            .transpose()?;
        terminal.stage("timing", 0);
        let mut measurements = Vec::new();
        for executable in scalar.iter().chain([&batch]) {
            measurements.extend(executable.measure(&slots, MILLISECONDS)?);
        }
        let tape = tape::assemble(&kernel.program);
        check(
            &measurements,
            &interpret::<f64>(&tape, &slots),
            &interpret::<QuadDouble>(&tape, &slots),
        )?;

        if self.json {
            let times: serde_json::Map<_, _> = measurements
                .iter()
                .map(|found| (found.name.clone(), json!(found.nanoseconds)))
                .collect();
            let report = json!({"after": counts_json(kernel.summary.after()), "compile_seconds": batch.seconds, "ns_per_point": times});
            return Ok(format!("{report}\n"));
        }
        let mut report = format!(
            "{}\ncompiled for batches in {:.1} s of processor time\n\n",
            kernel.summary.after(),
            batch.seconds
        );
        let baseline = measurements[0].nanoseconds;
        report += &format!("{:<10}{:>14}{:>10}\n", "", "ns per point", "speed-up");
        for Measurement {
            name, nanoseconds, ..
        } in &measurements
        {
            report += &format!(
                "{name:<10}{nanoseconds:>14.1}{:>10.2}\n",
                baseline / nanoseconds
            );
        }
        Ok(report)
    }
}

/// Code that was timed must give the interpreter's bits. Lanes that do not fuse multiply-adds, or that have their own
/// elementary functions, may differ from it by about as much as it differs from the truth.
fn check(
    measurements: &[Measurement],
    interpreted: &[[f64; 4]],
    precise: &[[f64; 4]],
) -> Result<()> {
    let relative_error = |values: &[[f64; 4]]| {
        let pairs = values
            .iter()
            .zip(interpreted.iter().zip(precise))
            .filter(|(value, (same, _))| value[0].to_bits() != same[0].to_bits());
        pairs
            .map(|(value, (_, precise))| ((value[0] - precise[0]) / precise[0]).abs())
            .max_by(f64::total_cmp)
            .unwrap_or(0.0)
    };
    let own_errors = interpreted
        .iter()
        .zip(precise)
        .map(|(value, precise)| ((value[0] - precise[0]) / precise[0]).abs());
    let tolerance = 1e4 * own_errors.fold(1e-13, f64::max);
    match measurements.iter().find(|found| {
        found.outputs.len() != interpreted.len() || relative_error(&found.outputs) > tolerance
    }) {
        Some(found) => Err(Error::new(format!(
            "the compiled {} code disagrees with the interpreter; this is a fault in waj-codegen",
            found.name
        ))),
        None => Ok(()),
    }
}
