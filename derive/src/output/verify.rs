//! Compares an amplitude file with the diagrams at one point, without any reconstruction.
//!
//! The file is read as the build reads it, and evaluated over a prime field. The coefficient of
//! every monomial in each of the three contractions must equal the black box's exactly.

use std::collections::BTreeMap;
use std::error::Error;

use waj_codegen::Expressions;
use waj_numerics::prime::Fp;
use waj_process::file::{Factors, Production, monomials};

use super::file::monomials_of;
use super::{Combinations, Contractions, sectors};
use crate::algebra::{Rational, image};
use crate::brackets::{BRACKETS, Spinors, bracket_name};
use crate::reconstruct::BlackBox;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Checks `file` against `source` at `point`, and returns how many coefficients were compared.
///
/// `functions` are the g that the file may be written in.
pub fn verify(
    functions: &Combinations,
    file: &Production,
    source: &Contractions,
    point: &Spinors,
) -> Result<usize> {
    let mut differences = contractions(functions, file, point)?;
    let sample = source.evaluate(&[*point])?.concat();
    let names = monomials_of(source.sampler(), 0..source.outputs());
    let names = monomials(&Expressions::parse("monomials", names)?)?;
    for (contraction, sector) in sectors(file.probes).into_iter().enumerate() {
        for (name, &value) in names.iter().zip(&sample[sector * source.outputs()..]) {
            *differences
                .entry((contraction, name.clone()))
                .or_insert(point.prime().zero()) -= value;
        }
    }
    match differences
        .iter()
        .find(|(_, difference)| !difference.is_zero())
    {
        None => Ok(differences.len()),
        Some(((contraction, factors), _)) => {
            let powers: Vec<String> = factors
                .iter()
                .map(|(name, exponent)| super::text::power(name, *exponent))
                .collect();
            let monomial = if powers.is_empty() {
                "1".into()
            } else {
                powers.join("*")
            };
            Err(format!(
                "the coefficient of {monomial} in contraction {} differs from the diagrams",
                contraction + 1
            )
            .into())
        }
    }
}

/// The file's coefficient of each monomial in each contraction.
fn contractions(
    combinations: &Combinations,
    file: &Production,
    point: &Spinors,
) -> Result<BTreeMap<(usize, Factors), Fp>> {
    let (functions, brackets, prime) = (&file.rational_functions, point.brackets(), point.prime());
    let value = |input: &String| -> Result<Fp> {
        let index = (0..BRACKETS).find(|&index| bracket_name(index) == input.replace(' ', ""));
        Ok(brackets[index.ok_or_else(|| format!("{input} is no bracket"))?])
    };
    let inputs: Result<Vec<Fp>> = functions.inputs().iter().map(value).collect();
    let values = functions.evaluate_mod(prime, &inputs?)?;
    let (phases, coefficients) = values.split_at(3);
    let image = |number: &Rational| image(number, prime).ok_or("the prime divides a denominator");
    let (mut columns, mut sums) = (BTreeMap::new(), BTreeMap::new());
    for &([contraction, coefficient, monomial], ref weight) in &file.matrix.entries {
        *columns
            .entry((contraction, monomial))
            .or_insert(prime.zero()) +=
            phases[contraction] * coefficients[coefficient] * image(weight.re())?;
    }
    let expansions = combinations.expand(&file.matrix.monomials)?;
    for ((contraction, monomial), value) in columns {
        for (factors, number) in &expansions[monomial] {
            let sum = sums.entry((contraction, factors.clone()));
            *sum.or_insert(prime.zero()) += value * image(number)?;
        }
    }
    Ok(sums)
}
