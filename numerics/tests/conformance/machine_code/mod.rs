//! Machine code gives the bits of the arithmetic and of the tape that it stands for.

mod random_tape;

use std::any::type_name;

use waj_numerics::kernel::{Kernel, MachineCode, Op, Routine, Run, Source, Tape};
use waj_numerics::{Backend, DoubleDouble, Field, Real, Scalar};

use crate::arithmetic::random;
use crate::{Check, on_every_type};
use random_tape::random_tape;

pub struct Program(pub Tape, pub Option<MachineCode>);

impl Kernel for Program {
    const CALLS: bool = false;

    fn tape(&self) -> &Tape {
        &self.0
    }

    fn machine_code(&self) -> Option<&MachineCode> {
        self.1.as_ref()
    }
}

impl Program {
    /// Compiled now. Wherever there should be machine code, there must be.
    fn compiled<T: Real>(tape: Tape) -> Self {
        let code = MachineCode::new();
        let expected = cfg!(all(feature = "native", target_arch = "x86_64"))
            && Backend::best() != Backend::PORTABLE
            && T::LANES != 2;
        assert_eq!(code.prepare::<T>(&tape), expected, "{}", type_name::<T>());
        Self(tape, Some(code))
    }

    pub fn outputs<T: Real>(&self, inputs: &[T]) -> Vec<T> {
        let mut outputs = vec![T::ZERO; self.0.outputs.len()];
        self.evaluate(inputs, &[], &mut outputs, &mut Vec::new());
        outputs
    }
}

/// The bits of every lane, with all NaNs alike.
fn bits<T: Real>(values: &[T]) -> Vec<Option<u64>> {
    let lanes = values
        .iter()
        .flat_map(|value| (0..T::LANES).map(|lane| value.lane(lane).to_f64()));
    lanes
        .map(|x| (!x.is_nan()).then_some(x.to_bits()))
        .collect()
}

/// A tape with three inputs and an output for each step, whose operands are given.
fn one_step_each(steps: &[(Op, [u32; 3])]) -> Tape {
    let results = 3..3 + steps.len() as u32;
    let routine = Routine {
        runs: steps.iter().map(|&(op, _)| Run { op, steps: 1 }).collect(),
        steps: (results.clone().zip(steps))
            .map(|(d, &(_, [a, b, c]))| [d, a, b, c])
            .collect(),
    };
    Tape {
        real_inputs: 3,
        slots: results.end as usize,
        constants: vec![0.1, -3.7],
        outputs: results.map(Source::Slot).collect(),
        routines: vec![routine],
        ..Tape::default()
    }
}

struct Operations;

impl Check for Operations {
    fn check<T: Real>() {
        if const { T::LIMBS > 1 } {
            return;
        }
        let program = Program::compiled::<T>(one_step_each(&[
            (Op::Add, [0, 1, 0]),
            (Op::Sub, [0, 1, 0]),
            (Op::Mul, [0, 1, 0]),
            (Op::MulAdd, [0, 1, 2]),
            (Op::NegMulAdd, [0, 1, 2]),
            (Op::Shift, [0, 1, 0]),
            (Op::Scale, [0, 1, 0]),
            (Op::MulShift, [0, 1, 0]),
            (Op::ScaleAdd, [0, 1, 0]),
            (Op::ScaleShift, [0, 0, 1]),
            (Op::Constant, [1, 0, 0]),
            (Op::Neg, [2, 0, 0]),
            (Op::Recip, [2, 0, 0]),
        ]));
        let mut rng = fastrand::Rng::with_seed(1);
        let special = [0.0, -0.0, 1.0, f64::INFINITY, f64::NEG_INFINITY, f64::NAN];
        let [k, l] = [0.1, -3.7].map(T::from_f64);
        for _ in 0..400 {
            let [a, b, c] = [(); 3].map(|()| {
                T::from_fn(|_| match special.get(rng.usize(..20)) {
                    Some(&value) => Field::from_f64(value),
                    None => random(&mut rng),
                })
            });
            let expected = [
                a + b,
                a - b,
                a * b,
                a.mul_add(b, c),
                a.neg_mul_add(b, c),
                a + l,
                a * l,
                a.mul_add(b, k),
                a.mul_add(k, b),
                a.mul_add(k, l),
                l,
                -c,
                c.recip(),
            ];
            assert_eq!(
                bits(&program.outputs(&[a, b, c])),
                bits(&expected),
                "{a:?} {b:?} {c:?}"
            );
        }
    }
}

#[test]
fn each_operation_gives_the_bits_of_its_type() {
    on_every_type::<Operations>();
}

struct RandomPrograms;

impl Check for RandomPrograms {
    fn check<T: Real>() {
        if const { T::LIMBS > 1 } {
            return;
        }
        let (mut rng, mut ordinary) = (fastrand::Rng::with_seed(2), 0);
        for seed in 0..100 {
            let tape = random_tape(seed);
            let inputs: Vec<T> = (0..tape.real_inputs)
                .map(|_| T::from_fn(|_| Field::from_f64(0.5 + rng.f64())))
                .collect();
            let expected = Program(tape.clone(), None).outputs(&inputs);
            let found = Program::compiled::<T>(tape).outputs(&inputs);
            assert_eq!(
                bits(&found),
                bits(&expected),
                "{}, seed {seed}",
                type_name::<T>()
            );
            ordinary += usize::from(!bits(&expected).contains(&None));
        }
        assert!(ordinary >= 80, "only {ordinary} programs gave no NaN");
    }
}

#[test]
fn random_programs_give_the_bits_of_their_tapes() {
    on_every_type::<RandomPrograms>();
}

#[test]
fn a_large_table_works_between_pieces_of_machine_code() {
    let mut tape = one_step_each(&[(Op::Mul, [0, 1, 0]), (Op::Add, [3, 4, 0])]);
    let (routine, fours) = (&mut tape.routines[0], 10_000);
    let row = std::iter::once([4, 0, 0, 0]).chain(vec![[0, 1, 2, 3]; fours]);
    routine.steps.splice(1..1, row);
    routine.runs.insert(
        1,
        Run {
            op: Op::Linear,
            steps: 1 + fours as u32,
        },
    );
    tape.constants = vec![0.5; 4 * fours];
    let outputs = Program::compiled::<f64>(tape).outputs(&[2.0, 3.0, 4.0]);
    assert_eq!(outputs, [6.0, 75_006.0]);
}

#[test]
fn a_kernel_changes_to_machine_code_unnoticed_on_several_threads() {
    let tape = random_tape(3);
    let (width, inputs) = (tape.outputs.len(), vec![0.75; 9 * tape.real_inputs]);
    let (plain, compiling) = (
        Program(tape.clone(), None),
        Program(tape, Some(MachineCode::new())),
    );
    let batch = |program: &Program| {
        let mut outputs = vec![0.0; 9 * width];
        program.evaluate_batch(Backend::best(), &inputs, &[], &mut outputs);
        bits(&outputs)
    };
    let expected = batch(&plain);
    std::thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| (0..100).for_each(|_| assert_eq!(batch(&compiling), expected)));
        }
    });
}

#[test]
fn wide_types_and_malformed_tapes_get_no_machine_code() {
    assert!(!MachineCode::new().prepare::<DoubleDouble>(&random_tape(0)));
    for step in [
        (Op::Add, [0, 4, 0]),
        (Op::Scale, [0, 2, 0]),
        (Op::Linear, [0; 3]),
    ] {
        let mut tape = one_step_each(&[step]);
        tape.routines[0].runs[0].steps += u32::from(step.0 == Op::Linear);
        assert!(!MachineCode::new().prepare::<f64>(&tape), "{step:?}");
    }
}
