//! What the code that `waj-codegen` emits runs on. Call the functions of an emitted module, not these.
//!
//! A kernel works in one slice of real numbers, its workspace. The inputs are copied to the front, with a complex
//! number taking two slots. The kernel's instructions then run, as straight-line code or from its [`Tape`], and the
//! outputs are copied from the slots that the tape names.
//!
//! Emitted code and this module change together, so nothing here is stable between releases.

mod format;
mod function;
mod tape;

use std::marker::PhantomData;

pub use function::Function;
pub use tape::{Op, Routine, Run, Source, Tape};

use crate::{Backend, Complex, Job, Lanes, Real};

/// A real or complex output.
pub trait Value<T>: Copy {
    /// The real numbers in it.
    const PARTS: usize;
    /// Sets the real part, or for `part` 1 the imaginary part.
    fn set(&mut self, part: usize, value: T);
}

impl<T: Real> Value<T> for T {
    const PARTS: usize = 1;

    #[inline(always)]
    fn set(&mut self, _part: usize, value: T) {
        *self = value;
    }
}

impl<T: Real> Value<T> for Complex<T> {
    const PARTS: usize = 2;

    #[inline(always)]
    fn set(&mut self, part: usize, value: T) {
        *if part == 0 {
            &mut self.re
        } else {
            &mut self.im
        } = value;
    }
}

/// A program, and the fastest way to run it on each number type.
pub trait Kernel: Sized {
    /// Whether the tape calls functions. If not, none is compiled.
    const CALLS: bool;

    /// The program.
    fn tape(&self) -> &Tape;

    /// Runs the program on a workspace that holds the inputs.
    #[inline(always)]
    fn run<T: Real>(&self, workspace: &mut [T]) {
        self.run_routine(0, workspace);
    }

    /// Runs one of the tape's routines: 0 is the whole program, and the others are tables of straight-line code.
    #[inline(always)]
    fn run_routine<T: Real>(&self, routine: usize, workspace: &mut [T]) {
        let functions = if Self::CALLS {
            Some(function::Table::new())
        } else {
            None
        };
        self.tape().run(routine, workspace, functions);
    }

    /// Evaluates one point in each lane.
    ///
    /// # Panics
    ///
    /// If a slice does not have the kernel's number of inputs or outputs.
    fn evaluate<T: Real, O: Value<T>>(
        &self,
        real: &[T],
        complex: &[Complex<T>],
        outputs: &mut [O],
        workspace: &mut Vec<T>,
    ) {
        let tape = self.tape();
        check_lengths(tape, 1, real.len(), complex.len(), outputs.len(), O::PARTS);
        if workspace.len() < tape.slots {
            workspace.resize(tape.slots, T::ZERO);
        }
        put_inputs(real, complex, workspace);
        self.run(workspace);
        take_outputs(tape, workspace, outputs);
    }

    /// Evaluates any number of points, whose inputs and outputs are stored point after point.
    ///
    /// # Panics
    ///
    /// If the slices do not hold the kernel's inputs and outputs for one number of points.
    fn evaluate_batch<O: Value<f64>>(
        &self,
        backend: Backend,
        real: &[f64],
        complex: &[Complex<f64>],
        outputs: &mut [O],
    ) {
        let tape = self.tape();
        if let Some(points) = (outputs.len() * O::PARTS).checked_div(tape.outputs.len()) {
            check_lengths(
                tape,
                points,
                real.len(),
                complex.len(),
                outputs.len(),
                O::PARTS,
            );
            backend.run(Batch {
                kernel: self,
                points,
                real,
                complex,
                outputs,
            });
        }
    }
}

impl Kernel for Tape {
    const CALLS: bool = true;

    fn tape(&self) -> &Tape {
        self
    }
}

/// Decides at compile time whether straight-line code is worth compiling for `T`.
pub struct StraightLine<T>(PhantomData<T>);

impl<T: Real> StraightLine<T> {
    /// For a small kernel: f64 and its lanes. In longer types the arithmetic outweighs reading a tape.
    pub const SMALL: bool = T::LIMBS == 1;

    /// For a large kernel, the portable lanes are left out on x86-64, where only processors without AVX2 use them.
    pub const LARGE: bool = Self::SMALL && !(cfg!(target_arch = "x86_64") && T::LANES == 2);
}

#[track_caller]
fn check_lengths(
    tape: &Tape,
    points: usize,
    real: usize,
    complex: usize,
    outputs: usize,
    parts: usize,
) {
    assert_eq!(real, points * tape.real_inputs, "the number of real inputs");
    assert_eq!(
        complex,
        points * tape.complex_inputs,
        "the number of complex inputs"
    );
    assert_eq!(
        outputs,
        points * tape.outputs.len() / parts,
        "the number of outputs"
    );
}

#[inline(never)]
fn put_inputs<T: Real>(real: &[T], complex: &[Complex<T>], workspace: &mut [T]) {
    crate::vectorized!(T, {
        let (front, back) = workspace.split_at_mut(real.len());
        front.copy_from_slice(real);
        for (slots, input) in back.as_chunks_mut().0.iter_mut().zip(complex) {
            *slots = [input.re, input.im];
        }
    })
}

#[inline(never)]
fn take_outputs<T: Real, O: Value<T>>(tape: &Tape, workspace: &[T], outputs: &mut [O]) {
    crate::vectorized!(T, {
        for (output, sources) in outputs.iter_mut().zip(tape.outputs.chunks_exact(O::PARTS)) {
            for (part, &source) in sources.iter().enumerate() {
                output.set(part, tape.output(source, workspace));
            }
        }
    })
}

struct Batch<'a, K, O> {
    kernel: &'a K,
    points: usize,
    real: &'a [f64],
    complex: &'a [Complex<f64>],
    outputs: &'a mut [O],
}

impl<K: Kernel, O: Value<f64>> Job for Batch<'_, K, O> {
    type Output = ();

    fn run<T: Lanes>(self) {
        let tape = self.kernel.tape();
        let mut workspace = vec![T::ZERO; tape.slots];
        let width = tape.outputs.len() / O::PARTS;
        for (outputs, first) in self
            .outputs
            .chunks_mut(width * T::LANES)
            .zip((0..).step_by(T::LANES))
        {
            gather(
                tape,
                self.real,
                self.complex,
                first..self.points,
                &mut workspace,
            );
            self.kernel.run(&mut workspace);
            scatter(tape, &workspace, outputs);
        }
    }
}

/// Puts the first of `points` into lanes. Lanes that are left over repeat the last point.
#[inline(never)]
fn gather<T: Lanes>(
    tape: &Tape,
    real: &[f64],
    complex: &[Complex<f64>],
    points: std::ops::Range<usize>,
    workspace: &mut [T],
) {
    crate::vectorized!(T, {
        let point = |lane: usize| (points.start + lane).min(points.end - 1);
        let (front, back) = workspace.split_at_mut(tape.real_inputs);
        for (input, slot) in front.iter_mut().enumerate() {
            *slot = T::from_fn(|lane| real[point(lane) * tape.real_inputs + input]);
        }
        for (input, slots) in back.as_chunks_mut().0[..tape.complex_inputs]
            .iter_mut()
            .enumerate()
        {
            let value =
                Complex::<T>::from_fn(|lane| complex[point(lane) * tape.complex_inputs + input]);
            *slots = [value.re, value.im];
        }
    })
}

/// Copies the outputs of as many lanes as `outputs` has room for.
#[inline(never)]
fn scatter<T: Lanes, O: Value<f64>>(tape: &Tape, workspace: &[T], outputs: &mut [O]) {
    let width = tape.outputs.len() / O::PARTS;
    crate::vectorized!(T, {
        for (output, sources) in tape.outputs.chunks_exact(O::PARTS).enumerate() {
            for (part, &source) in sources.iter().enumerate() {
                let value = tape.output(source, workspace);
                for lane in 0..T::LANES {
                    if let Some(output) = outputs.get_mut(lane * width + output) {
                        output.set(part, value.lane(lane));
                    }
                }
            }
        }
    })
}
