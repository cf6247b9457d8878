//! The generator beside FORM's optimiser and gcc: operations, and CPU time to optimise, to compile and to run.
//!
//! `cargo bench -p waj-codegen --bench form [-- NAME...]` takes the files of `../shared/corpus/form.tsv` whose names
//! contain a `NAME`, or all, and prints Markdown tables. `WAJ_CORPUS` names another folder. FORM's and gcc's work is
//! kept in `target/tmp/form`, or in `WAJ_FORM_CACHE`; delete that folder to measure them again.

mod c;
mod cache;
mod clock;
mod form;
mod report;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use dashu_ratio::RBig;
use serde_json::Value;
use waj_codegen::{Constant, Expressions};

use crate::cache::cached;
use crate::form::Polynomials;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// One optimiser's result on one file. Its time includes reading the file.
#[derive(Clone, Copy)]
struct Optimised {
    operations: f64,
    seconds: f64,
}

/// Everything that is measured on one file.
struct Row {
    name: String,
    /// FORM's best level on this file.
    level: String,
    /// At O2, and at that level.
    form: [Optimised; 2],
    /// At the default effort, and at the best.
    ours: [Optimised; 2],
    /// Of FORM's program and of ours.
    inversions: [f64; 2],
    /// The mean and the worst, as written and at each effort.
    digits: [[f64; 2]; 3],
    /// For gcc and for rustc.
    compile_seconds: [f64; 2],
    /// For C, AVX-512 and AVX2.
    nanoseconds: [f64; 3],
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}

/// The JSON that the command prints, and its CPU seconds.
fn waj_codegen(subcommand: &str, file: &Path, options: &[&str]) -> Result<(Value, f64)> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_waj-codegen"));
    command
        .arg(subcommand)
        .arg(file)
        .arg("--json")
        .args(options);
    let (printed, seconds) = clock::timed(|| c::run(&mut command));
    Ok((serde_json::from_str(&printed?)?, seconds))
}

/// The nanoseconds per point of FORM's program in C, once it is seen to compute what the file says.
fn time_c(path: &Path, polynomials: &Polynomials, folder: &Path, name: &str) -> Result<f64> {
    // Small inputs keep the cancellation in the expanded polynomials small.
    let value = |variable: &String| {
        let position = polynomials.variables.range(..variable.clone()).count();
        (0.013 * (position as f64 + 2.0)).powf(1.25)
    };
    let point: Vec<_> = polynomials.variables.iter().map(value).collect();
    let (nanoseconds, found) = c::time(folder, name, &point)?;
    let file = Expressions::read(path)?;
    let exact = |variable| RBig::try_from(value(variable)).map(Constant::from);
    let inputs = file
        .inputs()
        .iter()
        .map(exact)
        .collect::<std::result::Result<Vec<_>, _>>()?;
    let expected = file.evaluate_precise(&inputs, 64)?;
    let agree = |(expected, found): (&Constant, &f64)| {
        (expected.re().to_f64().value() - found).abs() <= 1e-5 * found.abs()
    };
    if found.len() != expected.len() || !expected.iter().zip(&found).all(agree) {
        return Err(format!("FORM's program {name} does not give the values of its file").into());
    }
    Ok(nanoseconds)
}

fn measure(path: &Path, name: &str, level: &str, folder: &Path) -> Result<Row> {
    let polynomials = Polynomials::new(&fs::read_to_string(path)?);
    let form = |level: &str| {
        eprintln!("{name}: FORM at {level}");
        let run = format!("{name}-{level}");
        let figures = cached(folder, &run, || {
            let (operations, seconds) = clock::timed(|| polynomials.optimise(level, folder, &run));
            Ok([operations? as f64, seconds])
        });
        figures.map(|[operations, seconds]| Optimised {
            operations,
            seconds,
        })
    };
    let form = [form("O2")?, form(level)?];
    eprintln!("{name}: gcc");
    let program = format!("{name}-O2");
    let [gcc_seconds] = cached(folder, &format!("{program}-gcc"), || {
        Ok([c::compile(&polynomials, folder, &program)?])
    })?;

    eprintln!("{name}: waj-codegen");
    let stats = [
        waj_codegen("stats", path, &[])?,
        waj_codegen("stats", path, &["--effort", "best"])?,
    ];
    let (bench, _) = waj_codegen("bench", path, &["--batches-only"])?;
    let c_nanoseconds = time_c(path, &polynomials, folder, &program)?;
    let digits = [(0, "before"), (0, "after"), (1, "after")];
    Ok(Row {
        name: name.into(),
        level: level.into(),
        form,
        inversions: [
            polynomials.denominators.len() as f64,
            number(&stats[0].0["after"]["inversions"]),
        ],
        digits: digits.map(|(effort, key)| {
            ["mean", "worst"].map(|kind| number(&stats[effort].0["digits"][key][kind]))
        }),
        ours: stats.map(|(stats, seconds)| Optimised {
            operations: number(&stats["after"]["additions"])
                + number(&stats["after"]["multiplications"]),
            seconds,
        }),
        compile_seconds: [gcc_seconds, number(&bench["compile_seconds"])],
        nanoseconds: [
            c_nanoseconds,
            number(&bench["ns_per_point"]["avx512"]),
            number(&bench["ns_per_point"]["avx2"]),
        ],
    })
}

fn main() -> Result<()> {
    let folder = |variable, default: PathBuf| env::var_os(variable).map_or(default, PathBuf::from);
    let corpus = folder(
        "WAJ_CORPUS",
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/corpus"),
    );
    let cache = folder(
        "WAJ_FORM_CACHE",
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("form"),
    );
    // Cargo also runs benchmarks as tests, without this flag.
    if !env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let Ok(table) = fs::read_to_string(corpus.join("form.tsv")) else {
        eprintln!("skipped: there is no form.tsv in {}", corpus.display());
        return Ok(());
    };
    for tool in ["form", "gcc"] {
        if Command::new(tool).arg("-v").output().is_err() {
            eprintln!("skipped: {tool} is not installed");
            return Ok(());
        }
    }
    fs::create_dir_all(&cache)?;
    let cache = cache.canonicalize()?;
    let wanted: Vec<_> = env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    let mut rows = Vec::new();
    for line in table.lines().filter(|line| !line.starts_with('#')) {
        let [file, _, level, ..] = line.split('\t').collect::<Vec<_>>()[..] else {
            return Err(format!("form.tsv: no level in the line {line:?}").into());
        };
        if wanted.is_empty() || wanted.iter().any(|wanted| file.contains(wanted)) {
            let name = file.split('.').next().unwrap_or(file);
            rows.push(measure(&corpus.join(file), name, level, &cache)?);
        }
    }
    report::print(&rows);
    Ok(())
}
