//! Compiles the Mathematica files in `expressions/amplitudes` into `OUT_DIR`: a module for each kernel, the
//! tables that join them in `formulas.rs`, their names in `kernels.txt` and their sizes in `sizes.md`.

#[path = "build/non_planar.rs"]
mod non_planar;
#[path = "build/sums.rs"]
mod sums;
#[path = "build/tables.rs"]
mod tables;
#[path = "build/term.rs"]
mod term;

use std::{env, fs, path::Path};

use proc_macro2::TokenStream;
use waj_codegen::{Assembly, Domain, Effort, Expressions, Generator};
use waj_process::term::TERMS;
use waj_process::{Quantity, file};

use crate::term::{COMPLEX, FOLDERS, REAL, Term};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const SIZES: &str = "# Sizes of the compiled amplitudes

A small term is one kernel. In a large one, each file's kernel gives its phases and rational coefficients, and `sums` applies
the matrices of all its files. The operations before are the additions and multiplications that the simplifier is given.

| Kernel | Outputs | Operations before | Additions | Multiplications | Inversions |
|---|--:|--:|--:|--:|--:|
";

/// The name of each kernel, and its row of `sizes.md`.
struct Kernels(Vec<(String, String)>);

impl Kernels {
    /// Compiles a kernel, and gives its number.
    fn compile(&mut self, generator: Generator, label: &str, file: &Expressions) -> Result<usize> {
        let name = label.trim_end_matches(".m").replace(['-', '.', '/'], "_");
        let summary = generator
            .no_other_inputs()
            .compile_expressions(file, &name)?;
        let (outputs, before, after) = (
            file.outputs().len(),
            summary.before().operations(),
            summary.after(),
        );
        let (a, m, i) = (after.additions, after.multiplications, after.inversions);
        self.0.push((
            name,
            format!("| {label} | {outputs} | {before} | {a} | {m} | {i} |\n"),
        ));
        Ok(self.0.len() - 1)
    }

    /// Compiles a term, and gives its `Formula`.
    fn formula(&mut self, quantity: Quantity, term: &Term) -> Result<TokenStream> {
        // The code of a non-planar term would take rustc minutes. Its tape becomes machine code once it has run often.
        let generator = match quantity.term().is_non_planar() {
            true => Generator::new().straight_line_limit(0),
            false => Generator::new(),
        };
        let mut in_gauge = (generator.clone())
            .inputs(REAL, Domain::Real)
            .inputs(COMPLEX, Domain::Complex);
        // Bare amplitudes are evaluated a point at a time, so they would not repay a long search or straight-line code.
        if quantity.is_bare() {
            in_gauge = in_gauge.effort(Effort::Fast).straight_line_limit(0);
        }
        if quantity.is_ratio() || quantity.term().loops() < 2 {
            let (file, symbols) = term.whole()?;
            let kernel = self.compile(
                in_gauge.inputs(&symbols, Domain::Complex),
                &format!("term/{quantity}"),
                &file,
            )?;
            return tables::formula(quantity, term, &symbols, tables::whole(kernel));
        }
        let mut productions = Vec::new();
        for (production, (file, products)) in term.files.iter().enumerate() {
            let (label, mut kernel) = (
                format!("{}/{quantity}.m", FOLDERS[production]),
                Assembly::new(),
            );
            let values = term::rational_functions(&mut kernel, production, file)?;
            let file = kernel.finish(["factor", "coefficients"].into_iter().zip(values))?;
            let kernel = self.compile(in_gauge.clone(), &label, &file)?;
            productions.push(tables::coefficients(
                &label,
                kernel,
                file.outputs().len(),
                products,
            ));
        }
        let (mut kernel, mut monomials) = (
            Assembly::new(),
            sums::Monomials {
                are_inputs: true,
                all: Default::default(),
            },
        );
        let sums = term.sums.values(&mut kernel, &mut monomials)?;
        let (count, file) = (sums.len(), kernel.finish([("sums", sums)])?);
        let names = (0..monomials.all.len()).map(|number| format!("monomial[{number}]"));
        let kernel = self.compile(
            generator.inputs(names, Domain::Real),
            &format!("sums/{quantity}"),
            &file,
        )?;
        tables::formula(
            quantity,
            term,
            &monomials.symbols(),
            tables::in_parts(&monomials, [kernel, count], productions),
        )
    }
}

fn compile(out: &Path) -> Result<()> {
    let (mut finite, mut kernels, mut formulas) =
        (sums::finite(Some(out))?, Kernels(Vec::new()), Vec::new());
    for quantity in Quantity::all().filter(|quantity| quantity.term().is_compiled()) {
        formulas.push(kernels.formula(quantity, &Term::read(quantity, &mut finite)?)?);
    }
    let others = TERMS
        .iter()
        .filter(|term| term.is_non_planar() && term.is_compiled());
    if others.clone().next().is_some() {
        let mut finite = non_planar::NonPlanar::read()?;
        for quantity in others.copied().map(Quantity::Remainder) {
            finite.check(quantity)?;
            formulas.push(kernels.formula(quantity, &Term::read(quantity, &mut finite)?)?);
        }
    }
    let (names, sizes): (Vec<_>, String) = kernels.0.into_iter().unzip();
    let tables = prettyplease::unparse(&syn::parse2(tables::file(formulas, &names))?);
    let notice =
        "// Generated by build.rs. Do not edit. src/engine/formulas.rs describes the types.";
    fs::write(out.join("kernels.txt"), names.join("\n"))?;
    fs::write(out.join("formulas.rs"), format!("{notice}\n\n{tables}"))?;
    Ok(fs::write(out.join("sizes.md"), format!("{SIZES}{sizes}"))?)
}

fn main() {
    println!("cargo::rerun-if-changed=expressions");
    if let Err(error) = compile(env::var_os("OUT_DIR").unwrap_or_default().as_ref()) {
        eprintln!("error: {error}");
        std::process::exit(1);
    }
}
