//! The crate that `eval --compiled` and `bench` make of an emitted kernel. It is not a module of this crate.

use waj_numerics::kernel::Kernel;
use waj_numerics::{Backend, Complex};

include!("kernel.rs");

#[cfg(any(driver = "F64", driver = "Batch"))]
pub type Number = f64;
#[cfg(driver = "DoubleDouble")]
pub type Number = waj_numerics::DoubleDouble;
#[cfg(driver = "QuadDouble")]
pub type Number = waj_numerics::QuadDouble;

/// The number of real inputs, and of real numbers in the outputs.
pub fn widths() -> (usize, usize) {
    let tape = code::Generated.tape();
    (tape.real_inputs, tape.outputs.len())
}

#[cfg(not(driver = "Batch"))]
#[inline(never)]
pub fn one_point(
    real: &[Number],
    complex: &[Complex<Number>],
    outputs: &mut [Number],
    workspace: &mut Vec<Number>,
) {
    code::Generated.evaluate(real, complex, outputs, workspace);
}

#[cfg(driver = "Batch")]
#[inline(never)]
pub fn batch(backend: Backend, real: &[f64], complex: &[Complex<f64>], outputs: &mut [f64]) {
    code::Generated.evaluate_batch(backend, real, complex, outputs);
}
