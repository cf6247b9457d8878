//! Generates kernels from 5 MB and 50 MB of partial-fractioned coefficients, and compares the time and memory.
//!
//! Run it with `cargo bench -p waj-codegen --bench scaling`. It needs GNU time.

use std::error::Error;
use std::fmt::Write;
use std::fs;
use std::process::Command;

use fastrand::Rng;

const VARIABLES: [&str; 6] = ["s12", "s23", "s34", "s45", "s15", "p2"];

/// A homogeneous polynomial with coefficients up to `largest`.
fn polynomial(random: &mut Rng, terms: usize, degree: usize, largest: u32) -> String {
    let mut text = String::new();
    for _ in 0..terms {
        let mut powers = [0; VARIABLES.len()];
        (0..degree).for_each(|_| powers[random.usize(..VARIABLES.len())] += 1);
        let _ = write!(
            text,
            " {} {}",
            if random.bool() { '+' } else { '-' },
            random.u32(1..=largest)
        );
        for (variable, power) in VARIABLES.iter().zip(powers).filter(|&(_, power)| power > 0) {
            let _ = if power == 1 {
                write!(text, "*{variable}")
            } else {
                write!(text, "*{variable}^{power}")
            };
        }
    }
    format!("({})", text.trim_start_matches([' ', '+']))
}

/// Rules `f[i] -> …`, each a sum of fractions whose denominators come from ten of forty shared factors.
fn coefficients(bytes: usize) -> String {
    let mut random = Rng::with_seed(1);
    let mut factors: Vec<String> = VARIABLES.map(String::from).into();
    // An odd number of terms with coefficients ±1 cannot cancel.
    factors.extend((0..24).map(|_| polynomial(&mut random, 3, 1, 1)));
    factors.extend((0..10).map(|_| polynomial(&mut random, 7, 2, 1)));
    let (mut rules, mut length) = (Vec::new(), 0);
    while length < bytes {
        random.shuffle(&mut factors);
        let mut fractions = Vec::new();
        for _ in 0..random.usize(5..70) {
            let (terms, degree, digits) =
                (random.usize(1..=20), random.usize(1..=4), random.u32(1..=4));
            let numerator = polynomial(&mut random, terms, degree, 10u32.pow(digits));
            let mut denominator = [1, 2, 3, 4, 6, 9, 18, 27][random.usize(..8)].to_string();
            random.shuffle(&mut factors[..10]);
            for factor in &factors[..random.usize(1..=4)] {
                let _ = write!(
                    denominator,
                    "*{factor}{}",
                    ["", "", "", "^2", "^3"][random.usize(..5)]
                );
            }
            fractions.push(format!("{numerator}/({denominator})"));
        }
        rules.push(format!(
            "f[{}] -> {}",
            rules.len() + 1,
            fractions.join(" +\n  ")
        ));
        length += rules[rules.len() - 1].len();
    }
    format!("{{{}}}\n", rules.join(",\n "))
}

/// The processor seconds and peak gigabytes of `waj-codegen generate`.
fn measure(megabytes: usize) -> Result<[f64; 2], Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    fs::write(
        folder.path().join("coefficients.m"),
        coefficients(megabytes * 1_000_000),
    )?;
    let mut time = Command::new("time");
    time.args([
        "-o",
        "usage",
        "-f",
        "%U %S %M",
        env!("CARGO_BIN_EXE_waj-codegen"),
        "generate",
        "coefficients.m",
        "--out",
        ".",
    ]);
    if !time
        .current_dir(folder.path())
        .status()
        .map_err(|cause| format!("cannot run GNU time: {cause}"))?
        .success()
    {
        return Err("waj-codegen failed".into());
    }
    let usage = fs::read_to_string(folder.path().join("usage"))?;
    let usage: Vec<f64> = usage
        .split_whitespace()
        .map(str::parse)
        .collect::<Result<_, _>>()?;
    Ok([usage[0] + usage[1], usage[2] * 1024e-9])
}

fn main() -> Result<(), Box<dyn Error>> {
    let (small, large) = (measure(5)?, measure(50)?);
    println!("\n| Input | Processor seconds | Peak memory, GB |\n|---|---|---|");
    for (name, [seconds, memory]) in [
        ("5 MB", small),
        ("50 MB", large),
        ("ratio", [large[0] / small[0], large[1] / small[1]]),
    ] {
        println!("| {name} | {seconds:.1} | {memory:.2} |");
    }
    Ok(())
}
