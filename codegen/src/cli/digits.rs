//! How many digits a program keeps in f64, measured at seeded random points.
//!
//! The reference is the simplified program in quad-double. It counts only where the same program in double-double
//! agrees with it to a few digits, which leaves it more than 30, and rules out outputs that vanish identically.

use waj_numerics::kernel::Tape;
use waj_numerics::{Complex, DoubleDouble, QuadDouble, Scalar};

use super::eval::{interpret, numbers};
use crate::graph::{Graph, Id};
use crate::program::{Program, tape};

/// Longer programs are not measured, since that would take longer than simplifying them.
const MAX_OPERATIONS: u64 = 1_000_000;
/// The operations that all points together may take, and the least and the most points.
const WORK: u64 = 2_000_000;
const POINTS: [u64; 2] = [4, 64];
/// The digits of a correctly rounded f64.
const FULL: f64 = 15.95;

/// Correct digits, averaged over the points.
#[derive(Clone, Copy, Default)]
pub(super) struct Digits {
    /// Of all outputs that are not zero.
    pub(super) mean: f64,
    /// Of the worst output at each point.
    pub(super) worst: f64,
}

fn values<T: Scalar>(
    (tape, complex): &(Tape, bool),
    point: &[[f64; 4]],
) -> Vec<Complex<QuadDouble>> {
    numbers(&interpret::<T>(tape, point), *complex)
}

fn digits(value: Complex<QuadDouble>, reference: Complex<QuadDouble>) -> f64 {
    let parts = |z: Complex<QuadDouble>| z.re.to_f64().hypot(z.im.to_f64());
    let error = parts(value - reference) / parts(reference);
    if error < 1.0 {
        (-error.log10()).min(FULL)
    } else {
        0.0
    }
}

/// The digits of a graph as written and as simplified, with real inputs between 1/4 and 13/4.
pub(super) fn measure(graphs: [(&Graph, &[Id]); 2], inputs: usize) -> Option<[Digits; 2]> {
    let operations = graphs[0].0.count(graphs[0].1).operations();
    (operations <= MAX_OPERATIONS).then_some(())?;
    let [written, simplified] = graphs.map(|(graph, outputs)| {
        let program = Program::new(graph, outputs, inputs, 0).ok()?;
        Some((tape::assemble(&program), program.complex_outputs))
    });
    let tapes = [written?, simplified?];

    let (mut random, mut totals, mut points) =
        (fastrand::Rng::with_seed(1), [Digits::default(); 2], 0.0);
    for _ in 0..(WORK / operations.max(1)).clamp(POINTS[0], POINTS[1]) {
        let point: Vec<_> = (0..inputs)
            .map(|_| [0.25 + 3.0 * random.f64(), 0.0, 0.0, 0.0])
            .collect();
        let references = values::<QuadDouble>(&tapes[1], &point).into_iter();
        let references = references
            .zip(values::<DoubleDouble>(&tapes[1], &point))
            .enumerate();
        let references: Vec<_> = references
            .filter(|&(_, (fine, coarse))| digits(coarse, fine) > 2.0)
            .collect();
        if references.is_empty() {
            continue;
        }
        points += 1.0;
        for (total, tape) in totals.iter_mut().zip(&tapes) {
            let found = values::<f64>(tape, &point);
            let kept = references
                .iter()
                .map(|&(output, (reference, _))| digits(found[output], reference));
            total.mean += kept.clone().sum::<f64>() / references.len() as f64;
            total.worst += kept.fold(FULL, f64::min);
        }
    }
    let average = |total: f64| (10.0 * total / points).round() / 10.0;
    (points > 0.0).then(|| {
        totals.map(|total| Digits {
            mean: average(total.mean),
            worst: average(total.worst),
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::simplified;
    use crate::{Effort, Expressions};

    fn measured(text: &str) -> Option<[Digits; 2]> {
        let file = Expressions::parse("test", text).unwrap();
        let (graph, outputs) = simplified(&file, Effort::Default, &()).unwrap();
        measure(
            [(file.graph(), &file.output_ids()), (&graph, &outputs)],
            file.inputs().len(),
        )
    }

    #[test]
    fn a_cancellation_that_simplifying_removes_shows_in_the_digits() {
        let [written, simplified] = measured("{(x + 10^8 y) z - 10^8 y z, x y, 0}").unwrap();
        assert!((6.0..10.0).contains(&written.worst) && written.mean > written.worst + 2.0);
        assert!(simplified.worst > 15.0);
    }

    #[test]
    fn outputs_that_vanish_have_no_digits() {
        assert!(measured("{0, x - x}").is_none());
    }
}
