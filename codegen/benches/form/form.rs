//! Runs FORM's optimiser on a file of rational functions.
//!
//! FORM optimises polynomials only. So each distinct denominator becomes a symbol and one more output, and all
//! outputs are optimised together by bracketing in a marker symbol. The file is rewritten as text, so that FORM
//! sees it as its authors wrote it and not through the generator's graph.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::{fs, io};

/// A file as polynomials in its variables and in `inv0`, `inv1`, …, the reciprocals of its denominators.
#[derive(Default)]
pub struct Polynomials {
    pub variables: BTreeSet<String>,
    pub outputs: Vec<String>,
    pub denominators: Vec<String>,
}

/// Splits `text` before each of `separators` that is outside brackets and is not the sign of an exponent.
fn split<'a>(text: &'a str, separators: &[u8]) -> Vec<&'a str> {
    let (mut pieces, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, byte) in text.bytes().enumerate() {
        if depth == 0 && at > 0 && separators.contains(&byte) && !text[..at].ends_with('^') {
            pieces.push(&text[start..at]);
            start = at;
        }
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
    }
    pieces.push(&text[start..]);
    pieces
}

impl Polynomials {
    /// Reads nested lists of expressions in `+ - * / ^`, integers and symbols.
    pub fn new(source: &str) -> Self {
        let mut text = source.replace("\\\n", "");
        text.retain(|c| !c.is_whitespace() && c != '{' && c != '}');
        let mut polynomials = Self::default();
        for leaf in text.split(',') {
            let output = polynomials.sum(leaf);
            polynomials.outputs.push(output);
        }
        polynomials
    }

    fn sum(&mut self, text: &str) -> String {
        let terms = split(text, b"+-").into_iter();
        terms.map(|term| self.product(term, 1) + "\n").collect()
    }

    /// A signed product to the power `power`.
    fn product(&mut self, text: &str, power: i32) -> String {
        let negative = text.starts_with('-') && power % 2 != 0;
        let mut product = String::from(if negative { "-1" } else { "+1" });
        for factor in split(text.trim_start_matches(['+', '-']), b"*/") {
            let power = if factor.starts_with('/') {
                -power
            } else {
                power
            };
            let (base, power) = match split(factor.trim_start_matches(['*', '/']), b"^")[..] {
                [base, exponent] => {
                    let exponent = exponent.trim_matches(['^', '(', ')']).parse::<i32>();
                    (base, power * exponent.expect("an integer exponent"))
                }
                ref pieces => (pieces[0], power),
            };
            let base = match base.strip_prefix('(').and_then(|b| b.strip_suffix(')')) {
                Some(inner) if split(inner, b"+-").len() == 1 => {
                    product += &format!("*({})", self.product(inner, power));
                    continue;
                }
                Some(inner) => format!("({})", self.sum(inner)),
                None if base.starts_with(char::is_alphabetic) => {
                    self.variables.insert(base.to_owned());
                    base.to_owned()
                }
                None => {
                    let operator = if power < 0 { '/' } else { '*' };
                    product += &format!("{operator}{base}").repeat(power.unsigned_abs() as usize);
                    continue;
                }
            };
            let base = if power < 0 {
                self.reciprocal(base)
            } else {
                base
            };
            product += &match power.abs() {
                1 => format!("*{base}"),
                power => format!("*{base}^{power}"),
            };
        }
        product
    }

    fn reciprocal(&mut self, denominator: String) -> String {
        let known = self.denominators.iter().position(|d| *d == denominator);
        let index = known.unwrap_or_else(|| {
            self.denominators.push(denominator);
            self.denominators.len() - 1
        });
        format!("inv{index}")
    }

    /// The FORM script that writes the program to `NAME.program`: the outputs, then the denominators, as `out(i)`.
    fn script(&self, level: &str, name: &str) -> String {
        let mut script =
            String::from("#: WorkSpace 2G\n#: MaxTermSize 200K\n#-\nOff Statistics;\n");
        let reciprocals = (0..self.denominators.len()).map(|index| format!("inv{index}"));
        let symbols: Vec<_> = self.variables.iter().cloned().chain(reciprocals).collect();
        let _ = writeln!(script, "Symbols marker,{};\nLocal H =", symbols.join(","));
        let count = self.outputs.len() + self.denominators.len();
        let (bracket, part) = match count {
            1 => ("", "H"),
            _ => ("Bracket marker;", "H[marker^`i']"),
        };
        for (index, polynomial) in self.outputs.iter().chain(&self.denominators).enumerate() {
            let power = if count == 1 { 0 } else { index + 1 };
            let _ = writeln!(script, "+marker^{power}*({polynomial})");
        }
        script
            + &format!(
                ";\n{bracket}\n.sort\nExtraSymbols,array,w;\nFormat {level},stats=on;\n#optimize H\n\
                 #write <{name}.program> \"%O\"\n{bracket}\n.sort\n\
                 #do i=1,{count}\nLocal F`i' = {part};\n#enddo\n.sort\nFormat O0;\n\
                 #do i=1,{count}\n#write <{name}.program> \"out(`i')=%e\",F`i'\n#enddo\n.end\n"
            )
    }

    /// Optimises at `level` in `folder`, leaves the program in `NAME.program`, and returns its operations.
    pub fn optimise(&self, level: &str, folder: &Path, name: &str) -> io::Result<u64> {
        let script = format!("{name}.frm");
        fs::write(folder.join(&script), self.script(level, name))?;
        let run = Command::new("form")
            .arg(script)
            .current_dir(folder)
            .output()?;
        let log = String::from_utf8_lossy(&run.stdout);
        let statistics = log.lines().find(|line| line.contains("STATS: optimized"));
        statistics
            .and_then(|line| line.split_whitespace().last()?.parse().ok())
            .filter(|_| run.status.success())
            .ok_or_else(|| io::Error::other(format!("FORM failed on {name}:\n{log}")))
    }
}
