//! The interface for build scripts.

use std::fs;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use waj_codegen::{Constant, Domain, Effort, Expressions, Generator, Progress};
use waj_numerics::kernel::{Op, Tape};
use waj_numerics::prime::Prime;

use crate::support::Folder;

const FILE: &str = r#"version = "2"; q = 1 + z[10];
    phase = {z[2]/q, I z[10]};
    monomials = {-3 Pi^2 f[1,2]/eps^2, f[1,2] + 1};
    matrix = SparseArray[{{1, 3} -> -1/2}, {2, 4}];"#;

#[test]
fn a_file_shows_its_structure_and_exact_constants() {
    let file = Expressions::parse("file", FILE).unwrap();
    assert_eq!(file.inputs(), ["eps", "f[1, 2]", "z[2]", "z[10]"]);
    assert_eq!(
        (file.text("version"), file.dimensions("matrix")),
        (Some("2"), Some(&[2, 4][..]))
    );

    let chosen = file.select(["matrix", "monomials"]).unwrap();
    assert_eq!(chosen.inputs(), ["eps", "f[1, 2]"]);
    assert_eq!(
        (chosen.outputs()[0].root(), chosen.outputs()[0].position()),
        ("matrix", &[1, 3][..])
    );
    assert_eq!(
        chosen.constant(0).unwrap().limbs(),
        [[-0.5, 0.0, 0.0, 0.0], [0.0; 4]]
    );
    let powers =
        [("Pi", 2), ("eps", -2), ("f[1, 2]", 1)].map(|(name, power)| (name.to_owned(), power));
    assert_eq!(
        chosen.monomial(1),
        Some((Constant::from(-3), powers.into()))
    );
    assert_eq!((chosen.monomial(2), chosen.constant(2)), (None, None));
    assert_eq!(file.select(["phase[[ 2 ]]"]).unwrap().inputs(), ["z[10]"]);
}

#[test]
fn a_file_is_evaluated_over_a_prime_field() {
    let (file, prime) = (Expressions::parse("file", FILE).unwrap(), Prime::nth(0));
    let phase = file.select(["phase"]).unwrap();
    assert_eq!(
        phase
            .evaluate_mod(prime, &[prime.int(5), prime.int(2)])
            .unwrap(),
        [prime.ratio(5, 3), prime.i() * prime.int(2)]
    );
    assert_eq!(
        phase
            .evaluate_mod(prime, &[prime.int(5), prime.int(-1)])
            .unwrap_err()
            .position(),
        Some((2, 18))
    );
    assert!(
        file.evaluate_mod(prime, &[prime.one(); 4])
            .unwrap_err()
            .message()
            .contains("Pi")
    );
}

#[test]
fn identities_hold_at_high_precision() {
    let identities = "{Zeta[4] == 90 Zeta[4]/Pi^4, a -> (PolyLog[2, x] + PolyLog[2, 1 - x] + Log[x] Log[1 - x])/Zeta[2], \
        b -> (PolyLog[3, x] + PolyLog[3, -x]) 4/PolyLog[3, x^2], c -> Exp[Log[x]]/x, d -> Sin[ArcSin[x]]/x, e -> Tanh[ArcTanh[x]]/x, f -> (x^(1/3))^3/x}";
    let file = Expressions::parse("identities", identities).unwrap();
    for point in ["1/3", "9/10", "-7/5 + I", "3 - I/2"] {
        let x = Expressions::parse("point", point)
            .unwrap()
            .constant(0)
            .unwrap();
        for (value, output) in file
            .evaluate_precise(&[x], 400)
            .unwrap()
            .iter()
            .zip(file.outputs())
        {
            let [[re, ..], [im, ..]] = (value + &Constant::from(-1)).limbs();
            assert!(
                re.hypot(im) < 2f64.powi(-399),
                "{} at {point}",
                output.name()
            );
        }
    }
}

#[test]
fn inputs_and_outputs_are_as_declared() {
    let folder = Folder::new();
    let generator = Generator::new()
        .out_dir(folder.path())
        .outputs(["phase"])
        .inputs(["unused", "z[ 10 ]"], Domain::Complex);
    let summary = generator
        .clone()
        .inputs(["q"], Domain::Real)
        .compile_text("file", FILE, "kernel")
        .unwrap();
    assert_eq!(summary.inputs(), ["q", "z[2]", "unused", "z[10]"]);
    assert_eq!(summary.outputs(), ["phase[[1]]", "phase[[2]]"]);
    let refusal = |generator: Generator, name| {
        generator
            .compile_text("file", FILE, name)
            .unwrap_err()
            .to_string()
    };
    assert!(
        refusal(generator.clone().no_other_inputs(), "kernel")
            .contains("z[2] is not among the declared inputs")
    );
    assert!(
        refusal(generator.clone().inputs(["z[10]"], Domain::Real), "kernel")
            .contains("declared twice")
    );
    assert!(refusal(generator, "../kernel").contains("cannot name a kernel"));
}

fn steps(text: &str, generator: Generator) -> Vec<(Op, u32)> {
    let folder = Folder::new();
    generator
        .out_dir(folder.path())
        .compile_text("file", text, "kernel")
        .unwrap();
    let tape = Tape::from_bytes(&fs::read(folder.path().join("kernel.tape")).unwrap()).unwrap();
    tape.routines[0]
        .runs
        .iter()
        .map(|run| (run.op, run.steps))
        .collect()
}

#[test]
fn real_work_stays_real_and_products_are_fused() {
    assert_eq!(steps("a b + c", Generator::new()), [(Op::MulAdd, 1)]);
    let count = |generator| {
        steps("(a b + c) z + w", generator)
            .iter()
            .map(|run| run.1)
            .sum::<u32>()
    };
    assert_eq!(
        count(Generator::new().inputs(["z", "w"], Domain::Complex)),
        3
    );
    assert_eq!(count(Generator::new().other_inputs(Domain::Complex)), 8);
}

#[test]
fn a_large_linear_map_becomes_a_table() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut row = |_| {
        (0..40)
            .map(|column| format!("{} x[{column}]", random.u32(2..1_000_000_000)))
            .collect::<Vec<_>>()
            .join(" + ")
    };
    let steps = steps(
        &format!(
            "{{{}}}",
            (0..40).map(&mut row).collect::<Vec<_>>().join(", ")
        ),
        Generator::new(),
    );
    assert_eq!(steps.iter().filter(|run| run.0 == Op::Linear).count(), 40);
}

#[derive(Default)]
struct Stages(AtomicUsize);

impl Progress for Stages {
    fn stage(&self, _name: &str, _steps: u64) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }

    fn advance(&self, _steps: u64) {}
}

#[test]
fn only_a_change_costs_work_and_the_bytes_never_vary() {
    let (folder, stages) = (Folder::new(), Arc::new(Stages::default()));
    let (path, module) = (
        folder.path().join("file.m"),
        folder.path().join("kernel.rs"),
    );
    let generator = Generator::new()
        .out_dir(folder.path())
        .progress(stages.clone());
    let works = |generator: &Generator| {
        (
            generator.compile(&path, "kernel").unwrap(),
            stages.0.swap(0, Ordering::Relaxed) > 0,
        )
    };
    let modified = || fs::metadata(&module).unwrap().modified().unwrap();

    folder.write("file.m", FILE);
    let ((summary, worked), bytes, time) =
        (works(&generator), fs::read(&module).unwrap(), modified());
    assert!(worked);
    assert_eq!(works(&generator), (summary.clone(), false));
    folder.write("file.m", format!("{FILE} (* a comment *)"));
    assert_eq!(
        (works(&generator), modified()),
        ((summary.clone(), true), time)
    );
    folder.write("kernel.rs", "damaged");
    assert_eq!(
        (works(&generator), fs::read(&module).unwrap()),
        ((summary, true), bytes)
    );
    assert!(works(&generator.effort(Effort::Fast)).1);
}
