//! The few combinations of the functions that the non-planar remainders are made of, and all that a program needs to integrate them.
//!
//! Their differentials need no others (`system`, `basis`). The file also has their letters (`letters`), their values in the
//! physical regions (`boundary`), and the closed forms of the lowest weights (`closed`).

mod basis;
mod boundary;
mod closed;
mod letters;
mod system;

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

use super::constants::Wide;
use super::files::{decimal, file};
use super::{expansions, planar, stored};
use crate::algebra::Rational;
use crate::functions::{Polynomial, column, row};
use crate::output::{Amplitude, Combinations, Subject, Sums};
use crate::wide::Complex;
use closed::ClosedForms;
use letters::Letters;
use system::System;

/// Those of the values in the file, and of the quadrature of the planar functions that they start from.
const DECIMALS: usize = 66;

const HIDDEN: &str = "the prime hid a sum from the search for the functions";

/// The paths and the texts of the non-planar files in a folder, in new functions g, and last those of their `finite.m`.
pub fn derive(folder: &Path) -> Result<Vec<(PathBuf, String)>, Box<dyn Error>> {
    let terms = Subject::all().filter(|term| matches!(term, Subject::NonPlanar(..)));
    let paths =
        terms.flat_map(|term| Amplitude::ALL.map(|own| folder.join(format!("{own}/{term}.m"))));
    let mut paths = Vec::from_iter(paths.filter(|path| path.exists()));
    if paths.is_empty() {
        return Err(format!("{} has no file of a non-planar term", folder.display()).into());
    }
    let (before, mut files) = (Combinations::read(folder)?, Vec::new());
    for path in &paths {
        let read = || Sums::parse(&fs::read_to_string(path)?, &before);
        files.push(read().map_err(|cause| format!("{}: {cause}", path.display()))?);
    }
    let mut wanted: [Vec<Polynomial>; 5] = Default::default();
    for (weight, part) in files.iter().flat_map(Sums::parts) {
        wanted[weight].push(part.clone());
    }
    let mut system = System::new(wanted).ok_or(HIDDEN)?;
    system.balance();

    let mut symbols = BTreeMap::from_iter(
        planar::functions(DECIMALS)?
            .into_iter()
            .map(|own| (own.0, own.1)),
    );
    let (constants, masters) = (stored::constants::<Wide>(), &stored().masters.list);
    for (&symbol, &master) in &expansions().definitions {
        symbols.insert(symbol, constants[symbol.weight()][masters[master].0]);
    }
    let mut closed =
        ClosedForms::new(&symbols).ok_or("a closed form is no polynomial in the functions")?;
    let forms = system.functions.iter().filter(|own| own.weight <= 2);
    let forms = Vec::from_iter(forms.map(|own| closed.of(&own.polynomial).unwrap_or_default()));
    let values = boundary::values(&system, &symbols)?;
    let after = Combinations::new(
        system
            .functions
            .iter()
            .map(|own| own.polynomial.clone())
            .collect(),
    );
    let texts: Option<Vec<_>> = after.write(&files).into_iter().collect();
    let mut texts = texts.ok_or(HIDDEN)?;
    texts.push(text(&system, after.digest(), &forms, &values)?);
    paths.push(Combinations::path(folder));
    Ok(paths.into_iter().zip(texts).collect())
}

/// Two roots, with zeros for those that are not there.
fn two(roots: impl IntoIterator<Item = usize>) -> String {
    row(roots.into_iter().chain([0; 2]).take(2))
}

fn text(
    system: &System,
    digest: u64,
    forms: &[closed::Form],
    values: &[Vec<Complex<Wide>>],
) -> Result<String, Box<dyn Error>> {
    let functions = || system.functions.iter();
    let roots = Vec::from_iter(functions().map(|own| expansions().roots_of(&own.polynomial)));
    if roots.iter().any(|own| own.len() > 2) {
        return Err("a function is odd in more than two roots".into());
    }
    let used = BTreeSet::from_iter(system.products.iter().map(|own| own.letter));
    let letters = Letters::new(&used, &roots.iter().flatten().copied().collect());
    let letters = letters.ok_or("tr5 is a letter of the finite remainders")?;

    // A letter that is a product of ratios gives a product for each.
    let (mut products, mut cofactors, mut places) = (Vec::new(), Vec::new(), Vec::new());
    for product in &system.products {
        let (images, factor) = letters.image(product.letter);
        places.push(products.len() + 1..=products.len() + images.len());
        for letter in images {
            products.push(letter + 1);
            let term = |(own, c): (&waj_codegen::polynomial::Monomial<usize>, &Rational)| {
                format!(
                    "{{{},{},{}}}",
                    products.len(),
                    own.factors()[0] + 1,
                    c * factor
                )
            };
            cofactors.push(Vec::from_iter(product.cofactor.terms().map(term)).join(", "));
        }
    }
    let equation = |(function, number): (&system::Function, usize)| {
        let terms = function.differential.iter().flat_map(|(&product, c)| {
            (places[product].clone()).map(move |product| format!("{{{number},{product},{c}}}"))
        });
        Some(Vec::from_iter(terms).join(", ")).filter(|line| !line.is_empty())
    };
    let norms = (1..).zip(&letters.ratios).flat_map(|(number, ratio)| {
        let powers = ratio.norm.iter();
        powers.map(move |(divisor, power)| format!("{{{number},{},{power}}}", divisor + 1))
    });
    let squares = letters
        .squares
        .iter()
        .map(|(&root, divisor)| row([root, divisor + 1]));
    let of_region = |own: &Vec<Complex<Wide>>| {
        column(
            own.iter()
                .map(|value| row(value.0.map(|part| decimal(part, DECIMALS)))),
        )
    };
    let statements = [
        ("finiteDigest", digest.to_string()),
        ("finite", column(functions().map(|own| &own.polynomial))),
        ("weights", row(functions().map(|own| own.weight))),
        ("roots", row(roots.into_iter().map(two))),
        ("closedForms", column(forms)),
        ("divisors", column(&letters.divisors)),
        ("squares", row(squares)),
        (
            "numerators",
            column(letters.ratios.iter().map(|own| &own.a)),
        ),
        (
            "ratioRoots",
            row(letters
                .ratios
                .iter()
                .map(|own| two(own.roots.iter().copied()))),
        ),
        ("norms", row(norms)),
        ("letters", row(products)),
        ("cofactors", column(cofactors)),
        (
            "equations",
            column(functions().zip(1..).filter_map(equation)),
        ),
        ("base", row(boundary::BASE.map(|own| format!("{own}/100")))),
        ("baseValues", column(values.iter().map(of_region))),
    ];
    let about = "The functions g[i] that the non-planar finite remainders are made of, and their differentials.";
    Ok(file(about, "finite", &statements))
}
