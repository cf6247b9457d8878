//! The files of `expressions/non-planar/`. `docs/non-planar.md` defines their symbols.

use dashu_base::Abs;
use dashu_int::IBig;
use waj_codegen::{Error, Expressions};

use super::alphabet::alphabet;
use super::basis_file;
use super::catalogue::Catalogue;
use super::orders::{Equations, Masters, Sum};
use super::relations::Relations;
use super::transport::Values;
use crate::algebra::Rational;
use crate::family::orders;
use crate::functions::{Entry, Symbol, column, entries_in, equations_statement, row};
use crate::wide::Real;

/// The version of the files' form.
const FORMAT_VERSION: u32 = 1;

/// The decimal places of the constants.
pub(super) const DECIMALS: usize = 86;

fn own_file(about: &str, statements: &[(&str, String)]) -> String {
    file(about, "non-planar", statements)
}

/// The text of a file that a command of `waj-derive` makes.
pub(super) fn file(about: &str, command: &str, statements: &[(&str, String)]) -> String {
    let head = format!(
        "(* {about}\n   Made by `waj-derive {command}`. See docs/non-planar.md. *)\nformatVersion = {FORMAT_VERSION};\n"
    );
    statements.iter().fold(head, |text, (name, value)| {
        text + &format!("{name} = {value};\n")
    })
}

/// Parses one of the files, which must have this version.
pub(super) fn parse(name: &str, text: &str) -> Result<Expressions, String> {
    let file = Expressions::parse(name, text).map_err(|error| error.to_string())?;
    match file.integers::<u32>("formatVersion").as_deref() {
        Ok([FORMAT_VERSION]) => Ok(file),
        _ => Err(format!(
            "{name} does not have formatVersion = {FORMAT_VERSION}"
        )),
    }
}

pub(super) fn alphabet_file() -> String {
    let statements = [
        ("rootSquares", column(&alphabet().radicands[1..])),
        ("letters", column(&alphabet().letters)),
    ];
    own_file(
        "The squares of root[1] to root[10], and the letters W[k].",
        &statements,
    )
}

pub(super) fn basis_file(catalogue: &Catalogue) -> String {
    let about = "The non-planar pure integrals. Each has its family, its two roots, and a 1 for each line of its graph.";
    own_file(about, &basis_file::write(catalogue))
}

pub(super) fn equations_file(masters: &Masters, equations: &Equations) -> String {
    let master = |&(pure, order): &(usize, _)| format!("{{{},{order}}}", pure + 1);
    let by_integral = masters
        .list
        .chunk_by(|a, b| a.0 == b.0)
        .map(|own| Vec::from_iter(own.iter().map(master)).join(", "));
    let image = |((pure, order), sum): (&(usize, _), &Sum)| {
        let term = |(master, multiple): (&usize, &Rational)| {
            format!("{{{},{order},{},{multiple}}}", pure + 1, master + 1)
        };
        Vec::from_iter(sum.iter().map(term)).join(", ")
    };
    own_file(
        "M[j] is the integral P[i] in an order. {i, j, k, c} is a term c dlog W[k] M[j,w-1] of d P[i,w].\n   {i, order, j, c} is a term c M[j] of P[i] in that order.",
        &[
            ("masters", column(by_integral)),
            equations_statement(&equations.entries),
            ("images", column(equations.images.iter().map(image))),
        ],
    )
}

pub(super) fn read_equations(file: &Expressions) -> Result<Equations, Error> {
    let entries: Vec<Entry> = entries_in(file)?;
    let mut equations = Equations {
        entries,
        ..Equations::default()
    };
    let index = |n: &Rational| usize::try_from(n.numerator() - 1).unwrap_or_default();
    for [pure, digits, master, multiple] in file.rationals("images")?.as_chunks().0 {
        for order in orders().filter(|order| order.to_string() == digits.to_string()) {
            equations
                .images
                .entry((index(pure), order))
                .or_default()
                .insert(index(master), multiple.clone());
        }
    }
    Ok(equations)
}

pub(super) fn boundary_file<T: Real>(values: &Values<T>) -> String {
    let of_integral = |pure: usize| {
        row(values
            .iter()
            .map(|weight| row(weight[pure].0.map(|part| decimal(part, DECIMALS)))))
    };
    own_file(
        "{Re, Im} of P[i,0] to P[i,4] where every sij is -1.",
        &[("values", column((0..values[0].len()).map(of_integral)))],
    )
}

pub(super) fn functions_file(relations: &Relations) -> String {
    let definition = |&(symbol, master): &(Symbol, usize)| {
        format!("(* {symbol} *) {}", row([symbol.weight(), master + 1]))
    };
    let statements = [(
        "functions",
        column(relations.definitions.iter().map(definition)),
    )];
    own_file(
        "{w, j} defines the next function of weight w, after the planar ones, as M[j,w].",
        &statements,
    )
}

/// Without trailing zeros.
pub(super) fn decimal<T: Real>(value: T, decimals: usize) -> String {
    let units = (value.to_rational() * IBig::from(10).pow(decimals)).round();
    let sign = if units < IBig::ZERO { "-" } else { "" };
    let digits = format!("{:0>width$}", units.abs().to_string(), width = decimals + 1);
    let (whole, fraction) = digits.split_at(digits.len() - decimals);
    format!("{sign}{whole}.{}", fraction.trim_end_matches('0'))
        .trim_end_matches('.')
        .into()
}
