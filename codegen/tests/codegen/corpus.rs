//! Published files, from `../shared/corpus` and `../shared/masters`.

use std::fs;
use std::path::PathBuf;

use waj_numerics::{Complex, Field, QuadDouble, Scalar};

use crate::support::{Folder, Outcome, error, shared};

struct Case {
    file: String,
    point: String,
    values: PathBuf,
}

impl Case {
    fn eval(&self, options: &[&str]) -> Outcome {
        Folder::new().run(
            [
                &["eval", &self.file, "--at", &self.point, "--json"],
                options,
            ]
            .concat(),
        )
    }

    /// The table starts with the number of outputs, and lists those that are not zero.
    fn expected(&self) -> Vec<Complex<QuadDouble>> {
        let table = fs::read_to_string(&self.values).unwrap();
        let mut values = vec![Complex::ZERO; table.split(' ').nth(1).unwrap().parse().unwrap()];
        for row in table.lines().filter(|line| !line.starts_with('#')) {
            let fields: Vec<&str> = row.split('\t').collect();
            let [re, im] = [1, 2].map(|field| QuadDouble::parse_decimal(fields[field]).unwrap());
            values[fields[0].parse::<usize>().unwrap()] = Complex::new(re, im);
        }
        values
    }
}

fn cases() -> Vec<Case> {
    let Some(folder) = shared("corpus") else {
        return Vec::new();
    };
    let points = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path().to_str().unwrap().to_owned());
    let case = |point: String| {
        let stem = point.strip_suffix(".point.m")?;
        let file = ["m", "txt"]
            .map(|extension| format!("{stem}.{extension}"))
            .into_iter()
            .find(|file| fs::exists(file).unwrap());
        Some(Case {
            file: file.unwrap(),
            values: format!("{stem}.values.tsv").into(),
            point,
        })
    };
    let mut cases: Vec<Case> = points.filter_map(case).collect();
    cases.sort_by(|a, b| a.file.cmp(&b.file));
    assert!(!cases.is_empty());
    cases
}

#[test]
#[cfg_attr(debug_assertions, ignore = "takes minutes unless optimised")]
fn every_file_gives_its_values_to_25_digits() {
    for case in cases() {
        let (found, expected) = (case.eval(&["--precision", "qd"]).values(), case.expected());
        assert_eq!(found.len(), expected.len(), "{}", case.file);
        for (index, (&found, &expected)) in found.iter().zip(&expected).enumerate() {
            assert!(
                error(found, expected) < 1e-25,
                "output {index} of {}",
                case.file
            );
        }
    }
}

#[test]
#[ignore = "compiles every file four times"]
fn compiled_code_agrees_with_the_interpreter_on_every_back_end() {
    for case in cases() {
        let after = &Folder::new().run(["stats", &case.file, "--json"]).json()["after"];
        let operations =
            after["additions"].as_u64().unwrap() + after["multiplications"].as_u64().unwrap();
        if operations > 50_000 {
            eprintln!("left out, with {operations} operations: {}", case.file);
            continue;
        }
        for precision in ["f64", "dd", "qd"] {
            let run = |options: &[&str]| {
                case.eval(&[&["--precision", precision], options].concat())
                    .json()
            };
            assert_eq!(
                run(&["--compiled"]),
                run(&[]),
                "{} in {precision}",
                case.file
            );
        }
        // `bench` fails if a back end disagrees with the interpreter.
        eprintln!(
            "{}: {}",
            case.file,
            Folder::new()
                .run(["bench", &case.file, "--batches-only", "--json"])
                .json()
        );
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "takes minutes unless optimised")]
fn the_solutions_of_the_master_integrals_generate() {
    let Some(masters) = shared("masters") else {
        return;
    };
    for (family, integrals) in [("P1", 74), ("P2", 75), ("P3", 86)] {
        let file = masters.join(family).join("Results.txt");
        let outcome = Folder::new().run(["generate", file.to_str().unwrap(), "--out", "."]);
        assert!(
            outcome
                .stdout
                .contains(&format!(" {} outputs", integrals + 5)),
            "{outcome:?}"
        );
    }
}
