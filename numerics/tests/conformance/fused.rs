//! In types of several limbs, a kernel's fused program gives the values of its tape.

use std::any::type_name;

use fastrand::Rng;
use waj_numerics::kernel::{MachineCode, Op, Routine, Run, Source, Tape};
use waj_numerics::{DoubleDouble, Field, Mask, QuadDouble, Real, Scalar};

use crate::machine_code::Program;
use crate::{Check, on_every_type};

/// Bounds on the size of a value, and on its error in units of ε.
#[derive(Clone, Copy)]
struct Bound {
    size: f64,
    error: f64,
}

impl Bound {
    const fn exact(size: f64) -> Self {
        Self { size, error: 0.0 }
    }

    fn mul_add(self, b: Self, c: Self) -> Self {
        let size = self.size * b.size + c.size;
        let error = self.size * b.error + self.error * b.size + c.error + 2.0 * size;
        Self { size, error }
    }
}

const INPUTS: u32 = 6;
const CONSTANTS: u32 = 5;

/// A random program for inputs between ½ and 1, with the patterns of real and of complex arithmetic.
struct Writer {
    rng: Rng,
    routine: Routine,
    bounds: Vec<Bound>,
    slots: u32,
}

impl Writer {
    fn step(&mut self, op: Op, [d, a, b, c]: [u32; 4]) {
        let [zero, one] = [0.0, 1.0].map(Bound::exact);
        let [x, y, z] = [a, b, c].map(|slot| *self.bounds.get(slot as usize).unwrap_or(&zero));
        let bound = match op {
            Op::Add | Op::Sub => x.mul_add(one, y),
            Op::Mul => x.mul_add(y, zero),
            Op::MulAdd | Op::NegMulAdd => x.mul_add(y, z),
            Op::Shift | Op::ScaleShift => x.mul_add(one, one),
            Op::Scale | Op::Neg => x.mul_add(one, zero),
            Op::MulShift => x.mul_add(y, one),
            Op::ScaleAdd => x.mul_add(one, y),
            Op::Constant => one,
            // A reciprocal of inputs.
            _ => Bound {
                size: 2.0,
                error: 16.0,
            },
        };
        for slot in [d, if op == Op::ComplexRecip { c } else { d }] {
            self.bounds
                .resize(self.bounds.len().max(slot as usize + 1), zero);
            self.bounds[slot as usize] = bound;
        }
        self.routine.runs.push(Run { op, steps: 1 });
        self.routine.steps.push([d, a, b, c]);
    }

    /// A row of a linear map, with the first four constants, none of which is above one.
    fn row(&mut self, d: u32, slots: [u32; 4]) {
        let terms = slots.map(|slot| self.bounds[slot as usize]).into_iter();
        let bound = terms.fold(Bound::exact(0.0), |sum, term| {
            term.mul_add(Bound::exact(1.0), sum)
        });
        self.bounds
            .resize(self.bounds.len().max(d as usize + 1), bound);
        self.bounds[d as usize] = bound;
        self.routine.runs.push(Run {
            op: Op::Linear,
            steps: 2,
        });
        self.routine.steps.extend([[d, 0, 0, 0], slots]);
    }

    /// A slot to write to. It may be that of an input or of an operand.
    fn target(&mut self) -> u32 {
        let filled = self.bounds.len() as u32;
        match filled < self.slots && self.rng.bool() {
            true => filled,
            false => self.rng.u32(..filled),
        }
    }

    /// Reads only values whose bounds are still tight enough to mean something.
    fn pattern(&mut self) {
        let usable = |&slot: &u32| {
            self.bounds[slot as usize].size < 8.0 && self.bounds[slot as usize].error < 1e3
        };
        let usable: Vec<_> = (0..self.bounds.len() as u32).filter(usable).collect();
        let [k, l] = [(); 2].map(|()| self.rng.u32(..CONSTANTS));
        let d = self.target();
        if usable.is_empty() {
            return self.step(Op::Constant, [d, k, 0, 0]);
        }
        let [a, b, c, e, s, t] = [(); 6].map(|()| usable[self.rng.usize(..usable.len())]);
        let signs = [(); 3].map(|()| [Op::MulAdd, Op::NegMulAdd][self.rng.usize(..2)]);
        let first = |sign| if s % 2 == 0 { Op::Mul } else { sign };
        match self.rng.u8(..15) {
            0 => self.step(Op::Add, [d, a, b, 0]),
            1 => self.step(Op::Sub, [d, a, b, 0]),
            2 => self.step(Op::Shift, [d, a, k, 0]),
            3 => self.step(Op::MulShift, [d, a, b, k]),
            4 => self.step(Op::ScaleShift, [d, a, k, l]),
            5 => self.step(Op::Neg, [d, a, 0, 0]),
            6 => self.step(Op::Constant, [d, k, 0, 0]),
            7 => {
                self.step(Op::Scale, [d, a, k, 0]);
                self.step(Op::ScaleAdd, [d, b, d, l]);
            }
            8 => {
                self.step(Op::ScaleAdd, [d, a, s, k]);
                self.step(Op::ScaleAdd, [d, b, d, l]);
            }
            9 => self.row(d, [a, b, c, e]),
            _ => {
                self.step(first(signs[0]), [d, a, b, s]);
                self.step(signs[1], [d, c, e, d]);
                let im = self.target();
                self.step(first(signs[2]), [im, e, a, t]);
                self.step(signs[2], [im, c, b, im]);
            }
        }
    }
}

/// A tape, and the bound on the error of each output.
fn random_tape(seed: u64) -> (Tape, Vec<f64>) {
    let (patterns, slots) = [(2, 10), (20, 12), (60, 40), (400, 300)][seed as usize % 4];
    let mut writer = Writer {
        rng: Rng::with_seed(seed),
        routine: Routine::default(),
        bounds: vec![Bound::exact(1.0); INPUTS as usize],
        slots,
    };
    writer.step(Op::Recip, [INPUTS, 0, 0, 0]);
    writer.step(Op::ComplexRecip, [1, 1, 2, INPUTS + 1]);
    (0..patterns).for_each(|_| writer.pattern());
    let kept: Vec<_> = (0..writer.bounds.len() as u32)
        .filter(|_| writer.rng.u8(..4) > 0)
        .collect();
    let limbs = (0..CONSTANTS).map(|k| QuadDouble::ratio(2 * i64::from(k) - 3, 7).to_limbs());
    let tape = Tape {
        real_inputs: INPUTS as usize,
        slots: writer.bounds.len(),
        constants: limbs.clone().map(|limbs| limbs[0]).collect(),
        lower_limbs: limbs.map(|[_, lower @ ..]| lower).collect(),
        outputs: (kept
            .iter()
            .map(|&slot| [Source::Slot, Source::Negated][slot as usize % 2](slot)))
        .collect(),
        routines: vec![writer.routine],
        ..Tape::default()
    };
    (
        tape,
        kept.iter()
            .map(|&slot| writer.bounds[slot as usize].error)
            .collect(),
    )
}

struct RandomPrograms;

impl Check for RandomPrograms {
    fn check<T: Real>() {
        if const { T::LIMBS == 1 } {
            return;
        }
        let (mut rng, mut different) = (Rng::with_seed(4), 0);
        for seed in 0..80 {
            let (tape, bounds) = random_tape(seed);
            let inputs = [(); INPUTS as usize]
                .map(|()| T::from_fn(|_| Field::ratio(rng.i64(499..997), 997)));
            let expected = Program(tape.clone(), None).outputs(&inputs);
            let found = Program(tape, Some(MachineCode::new())).outputs(&inputs);
            for ((found, expected), bound) in found.into_iter().zip(expected).zip(bounds) {
                let tolerance = T::from_f64(2.0 * bound * T::EPSILON);
                assert!(
                    (found - expected).abs().less_eq(tolerance).all(),
                    "{}, seed {seed}: {found:?} {expected:?}",
                    type_name::<T>()
                );
                different += usize::from(!found.equal(expected).all());
            }
        }
        assert!(different > 0, "the tape itself ran");
    }
}

#[test]
fn random_programs_give_the_values_of_their_tapes() {
    on_every_type::<RandomPrograms>();
}

#[test]
fn a_program_that_leaves_the_range_is_repeated() {
    let (mut tape, _) = random_tape(0);
    let runs = [Op::Mul, Op::Mul].map(|op| Run { op, steps: 1 });
    tape.routines[0] = Routine {
        runs: runs.into(),
        steps: vec![[0, 0, 1, 0], [0, 0, 2, 0]],
    };
    tape.outputs = vec![Source::Slot(0)];
    let inputs = [-700, -700, 900, 0, 0, 0].map(|power| <DoubleDouble>::from(2f64.powi(power)));
    let outputs = Program(tape, Some(MachineCode::new())).outputs(&inputs);
    assert_eq!(outputs, [2f64.powi(-500).into()]);
}

struct OneLaneOutOfRange;

impl Check for OneLaneOutOfRange {
    fn check<T: Real>() {
        for seed in 0..12 {
            let program = Program(random_tape(seed).0, Some(MachineCode::new()));
            let [ordinary, disturbed] = [1.0, 1e-300].map(|factor| {
                let input = |n: i64| {
                    T::from_fn(|lane| {
                        T::Scalar::ratio(600 + n, 997)
                            * T::Scalar::from_f64(if lane == 1 { factor } else { 1.0 })
                    })
                };
                program.outputs(&[0, 1, 2, 3, 4, 5].map(input))
            });
            for (ordinary, disturbed) in ordinary.into_iter().zip(disturbed) {
                assert_eq!(
                    ordinary.lane(0).to_limbs(),
                    disturbed.lane(0).to_limbs(),
                    "{}",
                    type_name::<T>()
                );
            }
        }
    }
}

#[test]
fn a_lane_that_leaves_the_range_changes_no_other() {
    on_every_type::<OneLaneOutOfRange>();
}

#[test]
#[should_panic(expected = "index out of bounds")]
fn a_slot_that_the_tape_has_not_got_is_a_panic() {
    let (mut tape, _) = random_tape(1);
    tape.routines[0].steps[0][0] = tape.slots as u32;
    Program(tape, Some(MachineCode::new())).outputs(&[<DoubleDouble>::ONE; 6]);
}
