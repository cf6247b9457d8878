//! The rational coefficients of a production, and their reuse.
//!
//! A repeat that only magnifies the errors of functions has the coefficients of the first run. For one event, that run is
//! the last that each kernel has made, on the lower half of its lanes.

use waj_numerics::{Complex, Field, Mask, Real, vectorized};

use super::formulas::{self, Part};
use super::gauge::Gauge;

/// The last run of each kernel, by its number.
pub(super) struct Coefficients<T>(Vec<Option<Run<T>>>);

struct Run<T> {
    real: [T; 6],
    complex: [Complex<T>; 5],
    outputs: Vec<Complex<T>>,
}

impl<T> Default for Coefficients<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

/// The lower half of the lanes, twice.
#[inline(always)]
fn lower_half<T: Real>(x: T) -> T {
    T::from_fn(|lane| x.lane(lane % (T::LANES / 2)))
}

impl<T: Real> Run<T> {
    /// Whether each half of the lanes of a gauge is the lower half of this run's.
    #[inline(always)]
    fn serves(&self, gauge: &Gauge<T>) -> bool {
        let mut same = T::ONE.equal(T::ONE);
        for (&old, &new) in self.real.iter().zip(&gauge.real) {
            same = same & lower_half(old).equal(new);
        }
        for (old, new) in self.complex.iter().zip(&gauge.complex) {
            same = same & lower_half(old.re).equal(new.re) & lower_half(old.im).equal(new.im);
        }
        same.all()
    }
}

impl<T: Real> Coefficients<T> {
    /// The outputs of a part's kernel. They have the same bits whether it `may_reuse` its last run or not.
    #[inline(never)]
    pub fn of(
        &mut self,
        part: &Part,
        gauge: &Gauge<T>,
        may_reuse: bool,
        workspace: &mut Vec<T>,
    ) -> &[Complex<T>] {
        if self.0.len() <= part.kernel {
            self.0.resize_with(part.kernel + 1, || None);
        }
        let last = &mut self.0[part.kernel];
        let is_reused = may_reuse
            && vectorized!(
                T,
                match last {
                    Some(run) => run.serves(gauge),
                    None => false,
                }
            );
        let run = last.get_or_insert_with(|| Run {
            real: gauge.real,
            complex: gauge.complex,
            outputs: vec![Complex::ZERO; part.outputs],
        });
        (run.real, run.complex) = (gauge.real, gauge.complex);
        if is_reused {
            vectorized!(T, {
                for z in &mut run.outputs {
                    *z = Complex::new(lower_half(z.re), lower_half(z.im));
                }
            });
        } else {
            formulas::in_gauge(
                part.kernel,
                &run.real,
                &run.complex,
                &mut run.outputs,
                workspace,
            );
        }
        &run.outputs
    }
}
