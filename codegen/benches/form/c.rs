//! Turns FORM's program into a C function, and compiles and times it.
//!
//! FORM computes the denominators among the other outputs, although those read their reciprocals. So each value gets
//! a variable of its own, and the statements that the denominators need move to the front. The rest keep their order.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::{fs, io};

use crate::form::Polynomials;

/// A right-hand side in C, and the statements whose values it reads.
fn translate(text: &str, latest: &HashMap<&str, usize>) -> (String, Vec<usize>) {
    let (mut code, mut reads) = (String::new(), Vec::new());
    for piece in text.split_inclusive(['+', '-', '*', '/']) {
        let factor = piece.trim_end_matches(['+', '-', '*', '/']);
        let (base, exponent) = factor.split_once('^').unwrap_or((factor, "1"));
        let base = match latest.get(base) {
            Some(&statement) => {
                reads.push(statement);
                format!("w{statement}")
            }
            None if base.starts_with(|c: char| c.is_ascii_digit()) => format!("{base}."),
            None => base.to_owned(),
        };
        code += &match exponent {
            "1" => base,
            _ => format!("__builtin_powi({base},{exponent})"),
        };
        code += &piece[factor.len()..];
    }
    (code, reads)
}

fn source(polynomials: &Polynomials, program: &str) -> String {
    let program = program.replace(|c: char| c.is_whitespace() || c == '\\', "");
    let (mut statements, mut latest) = (Vec::new(), HashMap::new());
    for (name, value) in program
        .split(';')
        .filter_map(|statement| statement.split_once('='))
    {
        statements.push(translate(value, &latest));
        latest.insert(name, statements.len() - 1);
    }
    let count = polynomials.outputs.len();
    let output = |index: usize| latest[format!("out({})", index + 1).as_str()];
    let mut early = vec![false; statements.len()];
    (0..polynomials.denominators.len()).for_each(|index| early[output(count + index)] = true);
    for (at, (_, reads)) in statements.iter().enumerate().rev() {
        if early[at] {
            reads.iter().for_each(|&read| early[read] = true);
        }
    }

    let mut source = format!(
        "const int output_count = {count};\nvoid evaluate(const double *restrict in, double *restrict out) {{\n"
    );
    let mut line = |line: String| _ = writeln!(source, "{line};");
    let group = |wanted: bool| {
        let group = statements
            .iter()
            .zip(&early)
            .enumerate()
            .filter(move |(_, (_, early))| **early == wanted);
        group.map(|(at, ((code, _), _))| format!("double w{at} = {code}"))
    };
    for (index, variable) in polynomials.variables.iter().enumerate() {
        line(format!("double {variable} = in[{index}]"));
    }
    group(true).for_each(&mut line);
    for index in 0..polynomials.denominators.len() {
        line(format!(
            "double inv{index} = 1 / w{}",
            output(count + index)
        ));
    }
    group(false).for_each(&mut line);
    (0..count).for_each(|index| line(format!("out[{index}] = w{}", output(index))));
    source + "}\n"
}

/// What `command` prints, if it succeeds.
pub fn run(command: &mut Command) -> io::Result<String> {
    let output = command.output()?;
    match output.status.success() {
        true => Ok(String::from_utf8_lossy(&output.stdout).into_owned()),
        false => Err(io::Error::other(format!(
            "{command:?} failed:\n{}",
            String::from_utf8_lossy(&output.stderr)
        ))),
    }
}

fn gcc(folder: &Path, arguments: &[&str]) -> io::Result<String> {
    run(Command::new("gcc")
        .args(["-O2", "-march=native"])
        .args(arguments)
        .current_dir(folder))
}

/// Compiles `NAME.program` to `NAME.o`, and returns gcc's CPU seconds.
pub fn compile(polynomials: &Polynomials, folder: &Path, name: &str) -> io::Result<f64> {
    let program = fs::read_to_string(folder.join(format!("{name}.program")))?;
    fs::write(
        folder.join(format!("{name}.c")),
        source(polynomials, &program),
    )?;
    let (result, seconds) = crate::clock::timed(|| gcc(folder, &["-c", &format!("{name}.c")]));
    result.map(|_| seconds)
}

/// The nanoseconds that `NAME.o` takes for a point, and its outputs at `point`.
pub fn time(folder: &Path, name: &str, point: &[f64]) -> io::Result<(f64, Vec<f64>)> {
    fs::write(folder.join("timer.c"), include_str!("timer.c"))?;
    gcc(folder, &["timer.c", &format!("{name}.o"), "-o", name])?;
    let printed = run(Command::new(folder.join(name)).args(point.iter().map(f64::to_string)))?;
    let mut numbers = printed.lines().map(|line| line.parse().unwrap_or(f64::NAN));
    Ok((numbers.next().unwrap_or(f64::NAN), numbers.collect()))
}
