//! The text of the files in `expressions/functions/`. `docs/special-functions.md` defines their symbols.

use std::fmt::Display;

use super::alphabet::Alphabet;
use super::basis::{PureIntegral, integrals, offset};
use super::boundary::{BASE_POINTS, ORIGIN};
use super::committed::FORMAT_VERSION;
use super::equations::Entry;
use super::kinematics::Root;
use super::relations::Relations;
use super::symbol::Polynomial;
use super::transport::Values;
use crate::family::Loops;

/// The decimal places of a boundary value.
const DECIMALS: usize = 72;

/// The same at each base point. The relations among the values are checked to 70 places, and they multiply the rounding
/// by up to a hundred, so 72 is only just enough. The first three keep it, as their digits are in use.
const BASE_DECIMALS: [usize; BASE_POINTS.len()] = [DECIMALS, DECIMALS, DECIMALS, 74, 74, 74];

/// A list on one line.
pub(crate) fn row<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    format!(
        "{{{}}}",
        Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(", ")
    )
}

/// A list with a line for each item.
pub(crate) fn column<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    format!(
        "{{\n{}\n}}",
        Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(",\n")
    )
}

fn file(about: &str, statements: &[(&str, String)]) -> String {
    file_made_by("functions", about, statements)
}

fn file_made_by(command: &str, about: &str, statements: &[(&str, String)]) -> String {
    let mut text = format!(
        "(* {about}\n   Made by `waj-derive {command}`. See docs/special-functions.md. *)\nformatVersion = {FORMAT_VERSION};\n"
    );
    text.extend(
        statements
            .iter()
            .map(|(name, value)| format!("{name} = {value};\n")),
    );
    text
}

pub(super) fn alphabet_file() -> String {
    file(
        "The squares of root[1], root[2] and root[3], and the letters W[k].",
        &[
            ("rootSquares", column(Root::ALL.map(Root::radicand))),
            ("letters", column(&Alphabet::planar().letters)),
        ],
    )
}

pub(super) fn basis_file() -> String {
    let integrand = |(integral, number): (&&PureIntegral, usize)| {
        let lines = (0..11)
            .filter(|i| integral.sector >> i & 1 == 1)
            .map(|i| format!("d[{}]", i + 1));
        let lines = Vec::from_iter(lines).join("*");
        format!(
            "(* {number}: {} *) ({})/({lines})",
            integral.name(),
            integral.numerator
        )
    };
    file(
        "The integrand of each pure integral M[i].",
        &[
            ("oneLoopCount", offset(Loops::Two).to_string()),
            (
                "integrands",
                column(integrals().iter().zip(1..).map(integrand)),
            ),
        ],
    )
}

pub(crate) fn equations_statement(entries: &[Entry]) -> (&str, String) {
    let entry = |e: &Entry| {
        format!(
            "{{{},{},{},{}}}",
            e.row + 1,
            e.column + 1,
            e.letter + 1,
            e.coefficient
        )
    };
    let blocks = entries.chunk_by(|a, b| (a.row, a.column) == (b.row, b.column));
    let lines = blocks.map(|block| Vec::from_iter(block.iter().map(entry)).join(", "));
    ("equations", column(lines))
}

pub(super) fn equations_file(entries: &[Entry]) -> String {
    file(
        "{i, j, k, c} is a term c dlog W[k] M[j,w-1] of d M[i,w].",
        &[equations_statement(entries)],
    )
}

pub(super) fn finite_file(functions: &[Polynomial], entries: &[Entry]) -> String {
    file_made_by(
        "finite",
        "The functions g[i] of the finite remainders. At weight four, {i, j, k, c} is a term c dlog W[k] g[j] of d g[i].",
        &[("finite", column(functions)), equations_statement(entries)],
    )
}

pub(super) fn masters_file(relations: &Relations) -> String {
    file(
        "M[i,0] to M[i,4] for each pure integral, as polynomials in the special functions.",
        &[
            ("oneLoopCount", offset(Loops::Two).to_string()),
            ("masters", column(relations.expansions.iter().map(row))),
        ],
    )
}

pub(super) fn functions_file(relations: &Relations) -> String {
    let definitions = (3..5).flat_map(|weight| {
        let of_weight = relations
            .definitions
            .iter()
            .filter(move |(symbol, _)| symbol.weight() == weight);
        of_weight.zip(1..).map(move |(&(_, j), index)| {
            row([weight, index, j + 1, integrals()[j].root() as usize])
        })
    });
    file(
        "{w, i, j, r} defines f[w,i] as M[j,w]. It is odd in root[r], or even if r is 0.",
        &[("functions", column(definitions))],
    )
}

pub(super) fn boundary_file(at_origin: &Values, at_bases: &[Values]) -> String {
    let table = |(values, decimals): (&Values, usize)| {
        let of_integral = |i: usize| {
            row(values.iter().map(|vector| {
                row([vector[i].re, vector[i].im].map(|part| part.to_decimal(decimals)))
            }))
        };
        column((0..integrals().len()).map(of_integral))
    };
    file(
        "{Re, Im} of M[i,0] to M[i,4] at a base point of each physical region, and at a Euclidean point.",
        &[
            ("basePoints", row(BASE_POINTS.map(row))),
            (
                "baseValues",
                column(at_bases.iter().zip(BASE_DECIMALS).map(table)),
            ),
            ("euclideanPoint", row(ORIGIN)),
            ("euclideanValues", table((at_origin, DECIMALS))),
        ],
    )
}
