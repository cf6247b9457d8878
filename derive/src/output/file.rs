//! The text of an amplitude file. `docs/expressions.md` defines its symbols.

use std::collections::BTreeSet;

use waj_process::CyclicOrder;
use waj_process::file::Probes;

use super::text::{Names, power, wrap};
use crate::algebra::Rational;
use crate::amplitude::Sampler;
use crate::brackets::{Expression, Powers, letters};
use crate::functions::{Monomial, Polynomial};
use crate::reconstruct::Sector;

/// The version of a file with the functions of other cyclic orders.
const REORDERED_VERSION: i64 = 2;

/// The version of a file with non-planar functions.
const NON_PLANAR_VERSION: i64 = 3;

/// The file for the three contractions with `probes`, whose outputs are those of `sampler`.
pub fn amplitude_file(
    contents: &str,
    command: &str,
    probes: Probes,
    sectors: &[Sector],
    sampler: &Sampler,
) -> String {
    let phases: Vec<Powers> = sectors.iter().map(common_factor).collect();
    let outputs: BTreeSet<usize> = sectors
        .iter()
        .flat_map(|sector| sector.matrix.keys())
        .map(|place| place.1)
        .collect();
    let outputs: Vec<usize> = outputs.into_iter().collect();
    let (mut coefficients, mut entries) = (Vec::<Expression>::new(), Vec::new());
    for (contraction, (sector, phase)) in sectors.iter().zip(&phases).enumerate() {
        for ((function, output), weight) in &sector.matrix {
            let column = outputs.partition_point(|other| other < output);
            entries.push((
                vec![contraction, coefficients.len() + function, column],
                weight,
            ));
        }
        coefficients.extend(
            sector
                .functions
                .iter()
                .map(|function| divide(function, phase)),
        );
    }
    let fractions = coefficients.iter().flat_map(|coefficient| &coefficient.0);
    let names = Names::new(fractions.map(|fraction| &fraction.0).chain(&phases));
    let usage =
        "The contractions Q(a,a), Q(a,b), Q(b,b) are phase*((matrix . monomials) . coefficients).";
    let [a, b] = probes.legs.map(|leg| leg + 1);
    let monomials = sampler.monomials().iter();
    let mut symbols = monomials.flat_map(|(_, monomial)| monomial.factors());
    let version = match symbols.all(|symbol| symbol.order() == CyclicOrder::LEADING) {
        _ if !sampler.is_planar() => NON_PLANAR_VERSION,
        true => 1,
        false => REORDERED_VERSION,
    };
    [
        header(contents, usage, command, version),
        format!(
            "chirality = {};\nprobes = {{{a}, {b}}};\n",
            if probes.square { -1 } else { 1 }
        ),
        names.definitions(),
        list(
            "phase",
            phases
                .iter()
                .map(|phase| names.product(&Rational::ONE, phase, None)),
        ),
        list(
            "coefficients",
            coefficients
                .iter()
                .map(|coefficient| names.expression(coefficient)),
        ),
        monomials_of(sampler, outputs.iter().copied()),
        matrix(
            &entries,
            &[sectors.len(), coefficients.len(), outputs.len()],
        ),
    ]
    .concat()
}

/// The file for a term that is the tree times `ratio`.
pub fn ratio_file(contents: &str, command: &str, ratio: &Polynomial) -> String {
    let entries: Vec<_> = ratio
        .terms()
        .enumerate()
        .map(|(index, term)| (vec![index], term.1))
        .collect();
    [
        header(
            contents,
            "For every helicity, the term is the tree times matrix . monomials.",
            command,
            1,
        ),
        monomial_list(ratio.terms().map(|term| (0, term.0, &[][..]))),
        matrix(&entries, &[entries.len()]),
    ]
    .concat()
}

fn header(contents: &str, usage: &str, command: &str, version: i64) -> String {
    format!(
        "(* {contents}\n   {usage}\n   docs/expressions.md defines every symbol.\n   Made by: {command} *)\n\n\
         formatVersion = {version};\n"
    )
}

/// The powers of letters that all fractions of a sector share, above the line or below it.
fn common_factor(sector: &Sector) -> Powers {
    let shared = |letter| {
        let exponents = sector
            .functions
            .iter()
            .flat_map(|function| &function.0)
            .map(|fraction| fraction.0.get(letter));
        exponents
            .reduce(|a, b| a.min(b).max(0) + a.max(b).min(0))
            .unwrap_or(0)
    };
    (0..letters().len())
        .map(|letter| (letter, shared(letter)))
        .collect()
}

fn divide(function: &Expression, factor: &Powers) -> Expression {
    Expression(
        function
            .0
            .iter()
            .map(|(powers, terms)| (powers.over(factor), terms.clone()))
            .collect(),
    )
}

fn list(name: &str, items: impl Iterator<Item = String>) -> String {
    let items: Vec<String> = items.map(|item| wrap(&item, "  ", "    ")).collect();
    format!("\n{name} = {{\n{}\n}};\n", items.join(",\n"))
}

/// The list of some of a sampler's monomials.
pub(super) fn monomials_of(sampler: &Sampler, places: impl Iterator<Item = usize>) -> String {
    monomial_list(places.map(|place| {
        let (order, monomial) = &sampler.monomials()[place];
        (*order, monomial, sampler.roots()[place].as_slice())
    }))
}

/// Each has a power of ε, and roots that divide it.
fn monomial_list<'a>(monomials: impl Iterator<Item = (i8, &'a Monomial, &'a [String])>) -> String {
    let text = |(order, monomial, roots): (i8, &Monomial, &[String])| {
        let functions = roots
            .iter()
            .fold(monomial.to_string(), |text, root| text + "/" + root);
        match (order, functions.as_str()) {
            (0, _) => functions,
            (_, "1") => power("eps", order.into()),
            _ => format!("{}*{functions}", power("eps", order.into())),
        }
    };
    list_of_monomials(monomials.map(text))
}

pub(super) fn list_of_monomials(monomials: impl Iterator<Item = String>) -> String {
    let all = Vec::from_iter(monomials).join(", ");
    format!("\nmonomials = {{\n{}\n}};\n", wrap(&all, "  ", "  "))
}

pub(super) fn matrix(entries: &[(Vec<usize>, &Rational)], dimensions: &[usize]) -> String {
    let numbers = |numbers: &[usize], offset: usize| {
        numbers
            .iter()
            .map(|n| (n + offset).to_string())
            .collect::<Vec<_>>()
            .join(",")
    };
    let rules: Vec<String> = entries
        .iter()
        .map(|(place, weight)| format!("{{{}}}->{weight}", numbers(place, 1)))
        .collect();
    format!(
        "\nmatrix = SparseArray[{{\n{}\n}}, {{{}}}];\n",
        wrap(&rules.join(", "), "  ", "  "),
        numbers(dimensions, 0)
    )
}
