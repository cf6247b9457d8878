//! `waj-codegen bench`.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use serde_json::json;
use waj_numerics::{Backend, QuadDouble};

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

/// Code that was timed must give the interpreter's bits. Lanes that do not fuse multiply-adds round differently, and may
/// be as far from the quad-double value as rounding takes the interpreter.
fn check(
    measurements: &[Measurement],
    interpreted: &[[f64; 4]],
    precise: &[[f64; 4]],
) -> Result<()> {
    let error = |found: f64, precise: f64| ((found - precise) / precise).abs();
    let own_errors = interpreted
        .iter()
        .zip(precise)
        .map(|(own, precise)| error(own[0], precise[0]));
    let tolerance = 1e3 * own_errors.fold(1e-15, f64::max);
    for Measurement { name, outputs, .. } in measurements {
        let agrees = |(found, (own, precise)): (&[f64; 4], (&[f64; 4], &[f64; 4]))| {
            let same = found[0] == own[0] || !found[0].is_finite() && !own[0].is_finite();
            same || name == Backend::PORTABLE.name() && error(found[0], precise[0]) <= tolerance
        };
        if outputs.len() != interpreted.len()
            || !outputs
                .iter()
                .zip(interpreted.iter().zip(precise))
                .all(agrees)
        {
            return Err(Error::new(format!(
                "the compiled {name} code disagrees with the interpreter; this is a fault in waj-codegen"
            )));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_portable_lanes_may_differ_and_only_by_rounding() {
        let one = [[1.0, 0.0, 0.0, 0.0]];
        let passes = |name: &str, value| {
            let found = Measurement {
                name: name.into(),
                nanoseconds: 1.0,
                outputs: vec![[value, 0.0, 0.0, 0.0]],
            };
            check(&[found], &one, &one).is_ok()
        };
        assert!(passes("avx2", 1.0) && passes("portable", 1.0 + 1e-15));
        assert!(
            !passes("avx2", 1.0 + 1e-15)
                && !passes("portable", 1.0 + 1e-9)
                && !passes("portable", f64::NAN)
        );
    }
}
