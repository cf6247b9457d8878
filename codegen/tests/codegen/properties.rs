//! Random expressions keep their values through printing, parsing, simplifying and evaluating.

use std::fs;

use fastrand::Rng;
use waj_codegen::{Constant, Domain, Effort, Expressions, Generator};
use waj_numerics::kernel::{Kernel, Tape};
use waj_numerics::prime::{Fp, Prime};
use waj_numerics::{Backend, Complex, Field, QuadDouble, Scalar};

use crate::support::{Folder, error};

const VARIABLES: [&[&str]; 4] = [
    &["a", "Global`a"],
    &["b[1,2]", "b[ 1, 1+1 ]"],
    &["\\[Gamma]", "γ"],
    &["d[1][x]"],
];

/// The text of an expression, how tightly it binds, and its value as its maker computed it.
#[derive(Clone)]
struct Sample {
    text: String,
    binding: u8,
    value: Fp,
}

const SUM: u8 = 0;
const PRODUCT: u8 = 1;
const POWER: u8 = 2;
const ATOM: u8 = 3;

struct Maker {
    random: Rng,
    prime: Prime,
    point: [Fp; 4],
    /// Earlier expressions, reused so that there is something to share.
    made: Vec<Sample>,
    functions: bool,
}

impl Maker {
    fn new(seed: u64, functions: bool) -> Self {
        let (mut random, prime) = (Rng::with_seed(seed), Prime::nth(0));
        Self {
            point: [(); 4].map(|()| prime.element(random.u64(..prime.modulus()))),
            random,
            prime,
            made: Vec::new(),
            functions,
        }
    }

    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.random.usize(..options.len())]
    }

    /// `sample` as an operand that must bind at least as tightly as `least`.
    fn operand(&mut self, sample: &Sample, least: u8) -> String {
        let layout = self.pick(&["", "", "", " ", "\n", "(* (* *) *)"]);
        if sample.binding < least || self.random.u8(..10) == 0 {
            format!("({layout}{})", sample.text)
        } else {
            sample.text.clone()
        }
    }

    fn leaf(&mut self) -> Sample {
        let (variable, number) = (self.random.usize(..4), self.random.i64(1..40));
        let (text, value) = match self.random.u8(..12) {
            0..3 => (number.to_string(), self.prime.int(number)),
            3 => (
                format!("{number}.5`16*^-1"),
                self.prime.ratio(10 * number + 5, 100),
            ),
            4 => ("I".into(), self.prime.i()),
            _ => (self.pick(VARIABLES[variable]).into(), self.point[variable]),
        };
        Sample {
            text,
            binding: ATOM,
            value,
        }
    }

    fn expression(&mut self, depth: u32) -> Sample {
        if depth == 0 {
            return self.leaf();
        }
        if !self.made.is_empty() && self.random.u8(..6) == 0 {
            return self.made[self.random.usize(..self.made.len())].clone();
        }
        let shallower = self.random.u32(..depth);
        let (a, b) = (self.expression(depth - 1), self.expression(shallower));
        let mut infix = |operators: &[&str], left, right| {
            [
                self.operand(&a, left),
                self.pick(operators).into(),
                self.operand(&b, right),
            ]
            .concat()
        };
        let mut options = vec![
            (infix(&["+", " +\n"], SUM, SUM), SUM, a.value + b.value),
            (infix(&["-", " − "], SUM, PRODUCT), SUM, a.value - b.value),
            (
                infix(&["*", " "], PRODUCT, PRODUCT),
                PRODUCT,
                a.value * b.value,
            ),
            (
                infix(&["*-"], PRODUCT, POWER),
                PRODUCT,
                -(a.value * b.value),
            ),
        ];
        options.extend(
            b.value
                .inv()
                .map(|inverse| (infix(&["/"], PRODUCT, POWER), PRODUCT, a.value * inverse)),
        );
        options.push((
            format!("Plus[{}, Times[-1, {}]]", a.text, b.text),
            ATOM,
            a.value - b.value,
        ));
        options.push((format!("-{}", self.operand(&a, PRODUCT)), SUM, -a.value));
        if let Some(inverse) = b.value.inv().filter(|_| shallower < 2) {
            let exponent = self.random.u64(1..6);
            options.push((
                format!("{}^{exponent}", self.operand(&b, ATOM)),
                POWER,
                b.value.pow(exponent),
            ));
            options.push((
                format!("{}^-{exponent}", self.operand(&b, ATOM)),
                POWER,
                inverse.pow(exponent),
            ));
        }
        if self.functions {
            let names = [
                "Sqrt", "Log", "Exp", "Sin", "Cos", "Tan", "Sinh", "Cosh", "Tanh", "ArcSin",
                "ArcCos", "ArcTan", "ArcSinh", "ArcCosh", "ArcTanh", "Abs",
            ];
            let (name, variable) = (self.pick(&names), self.random.usize(..4));
            let (argument, weight) = (
                format!("{} - 1/3", VARIABLES[variable][0]),
                self.random.u8(2..5),
            );
            // The value is a stand-in, which serves only to avoid dividing by zero.
            let value = self.prime.element(self.random.u64(1..1 << 40));
            options.push((format!("{name}[{argument}]"), ATOM, value));
            options.push((format!("PolyLog[{weight}, {argument}]"), ATOM, value));
            options.push((format!("({argument})^({weight}/5)"), POWER, value));
        }
        let (text, binding, value) = options.swap_remove(self.random.usize(..options.len()));
        let sample = Sample {
            text,
            binding,
            value,
        };
        if sample.text.len() < 200 {
            self.made.push(sample.clone());
        }
        sample
    }

    /// A list in which each variable is an output too, so that all are inputs.
    fn file(&mut self) -> (String, Vec<Fp>) {
        let samples: Vec<Sample> = (0..self.random.u8(1..6))
            .map(|_| self.expression(6))
            .collect();
        let texts: Vec<&str> = samples
            .iter()
            .map(|sample| sample.text.as_str())
            .chain(VARIABLES.map(|spellings| spellings[0]))
            .collect();
        (
            format!("{{{}}}", texts.join(",")),
            samples
                .iter()
                .map(|sample| sample.value)
                .chain(self.point)
                .collect(),
        )
    }
}

/// Values for [`VARIABLES`], in the order of a file's inputs.
fn in_natural_order<T: Clone>(values: &[T; 4]) -> [T; 4] {
    [2, 0, 1, 3].map(|variable| values[variable].clone())
}

#[test]
fn printed_expressions_parse_to_their_values() {
    for seed in 0..1000 {
        let mut maker = Maker::new(seed, false);
        let (text, expected) = maker.file();
        let found = Expressions::parse("random", text.clone())
            .and_then(|file| file.evaluate_mod(maker.prime, &in_natural_order(&maker.point)));
        assert_eq!(found.unwrap(), expected, "seed {seed}: {text}");
    }
}

#[test]
fn simplified_programs_give_the_values_of_the_text() {
    let folder = Folder::new();
    for seed in 0..150 {
        let mut maker = Maker::new(seed, seed % 3 == 0);
        let (text, _) = maker.file();
        let real_inputs = maker.random.usize(..=4);
        let point: [Constant; 4] = std::array::from_fn(|variable| {
            let mut part = || maker.random.i32(-3 << 20..3 << 20);
            let text = format!(
                "({} + {} I)/2^20",
                part(),
                if variable < real_inputs { 0 } else { part() }
            );
            Expressions::parse("point", text)
                .unwrap()
                .constant(0)
                .unwrap()
        });
        let expected = Expressions::parse("random", text.clone())
            .unwrap()
            .evaluate_precise(&in_natural_order(&point), 200)
            .unwrap();

        let names = VARIABLES.map(|spellings| spellings[0]);
        let generator = Generator::new()
            .out_dir(folder.path())
            .effort(if seed % 2 == 0 {
                Effort::Fast
            } else {
                Effort::Default
            });
        let generator = generator
            .inputs(&names[..real_inputs], Domain::Real)
            .inputs(&names[real_inputs..], Domain::Complex);
        generator
            .compile_text("random", &text, "random")
            .unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text}"));
        let tape = Tape::from_bytes(&fs::read(folder.path().join("random.tape")).unwrap()).unwrap();

        let (real, complex) = split::<QuadDouble>(&point, real_inputs);
        let mut parts = vec![QuadDouble::ZERO; tape.outputs.len()];
        tape.evaluate(&real, &complex, &mut parts, &mut Vec::new());
        for (found, expected) in parts.chunks(parts.len() / expected.len()).zip(&expected) {
            let found = Complex::new(found[0], found.get(1).copied().unwrap_or_default());
            assert!(
                error(found, number(expected)) < 1e-40,
                "seed {seed}: {found:?} is not {expected}\n{text}"
            );
        }
        if !maker.functions {
            check_batches(&tape, &point, real_inputs, seed as usize % 20);
        }
    }
}

fn number<T: Scalar>(constant: &Constant) -> Complex<T> {
    let [re, im] = constant.limbs().map(T::from_limbs);
    Complex::new(re, im)
}

fn split<T: Scalar>(point: &[Constant], real_inputs: usize) -> (Vec<T>, Vec<Complex<T>>) {
    let (real, complex) = point.split_at(real_inputs);
    (
        real.iter().map(|value| number::<T>(value).re).collect(),
        complex.iter().map(number).collect(),
    )
}

/// Each point of a batch, whatever its length, gets what it gets alone.
fn check_batches(tape: &Tape, point: &[Constant], real_inputs: usize, points: usize) {
    let (real, complex) = split::<f64>(point, real_inputs);
    let scales = (0..points).map(|point| 1.0 + point as f64 / 64.0);
    let real: Vec<Vec<f64>> = scales
        .clone()
        .map(|scale| real.iter().map(|&x| x * scale).collect())
        .collect();
    let complex: Vec<Vec<Complex<f64>>> = scales
        .map(|scale| complex.iter().map(|&z| z * scale).collect())
        .collect();
    for backend in Backend::available() {
        let width = tape.outputs.len();
        let (mut together, mut alone) = (vec![f64::NAN; points * width], vec![0.0; points * width]);
        tape.evaluate_batch(backend, &real.concat(), &complex.concat(), &mut together);
        for (point, outputs) in alone.chunks_mut(width).enumerate() {
            tape.evaluate_batch(backend, &real[point], &complex[point], outputs);
        }
        assert_eq!(together, alone, "{backend}");
    }
}
