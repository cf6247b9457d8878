//! Compares an amplitude file with the diagrams at one point, without any reconstruction.
//!
//! The file is read by `waj-codegen`, as the build reads it, and evaluated over a prime field. The coefficient of
//! every monomial in each of the three contractions must equal the black box's exactly.

use std::collections::BTreeMap;
use std::error::Error;

use waj_codegen::Expressions;
use waj_numerics::prime::Fp;

use super::file::{FORMAT_VERSION, monomial_list};
use super::{Contractions, Probes};
use crate::algebra::image;
use crate::brackets::{BRACKETS, Spinors, bracket_name};
use crate::reconstruct::BlackBox;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A monomial, as names and their powers.
type Factors = Vec<(String, i32)>;

/// Checks `file` against `source` at `point`, and returns how many coefficients were compared.
pub fn verify(file: &Expressions, source: &Contractions, point: &Spinors) -> Result<usize> {
    if integers(file, "formatVersion")? != [i64::from(FORMAT_VERSION)] {
        return Err(format!("formatVersion is not {FORMAT_VERSION}").into());
    }
    let probes = match (
        &integers(file, "chirality")?[..],
        &integers(file, "probes")?[..],
    ) {
        (&[chirality @ (1 | -1)], &[a @ 1..=4, b @ 1..=4]) if a < b => Probes {
            legs: [a as usize - 1, b as usize - 1],
            twin: chirality < 0,
        },
        _ => {
            return Err("chirality must be 1 or -1, and probes two legs in ascending order".into());
        }
    };
    let mut differences = contractions(file, point)?;
    let sample = source.evaluate(&[*point])?.concat();
    let names = monomial_list(
        source
            .monomials()
            .iter()
            .map(|(order, monomial)| (*order, monomial)),
    );
    let names = monomials(&Expressions::parse("monomials", names)?)?;
    for (contraction, sector) in probes.sectors().into_iter().enumerate() {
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
fn contractions(file: &Expressions, point: &Spinors) -> Result<BTreeMap<(usize, Factors), Fp>> {
    let (phases, coefficients) = (
        evaluate(file, "phase", point)?,
        evaluate(file, "coefficients", point)?,
    );
    let (monomials, matrix) = (monomials(file)?, file.select(["matrix"])?);
    let mut sums = BTreeMap::new();
    for (index, output) in matrix.outputs().iter().enumerate() {
        let term = || {
            let [j, k, m] = <[u32; 3]>::try_from(output.position())
                .ok()?
                .map(|place| (place as usize).wrapping_sub(1));
            let weight = image(
                matrix
                    .constant(index)
                    .filter(|weight| weight.is_real())?
                    .re(),
                point.prime(),
            )?;
            Some((
                (j, monomials.get(m)?.clone()),
                *phases.get(j)? * *coefficients.get(k)? * weight,
            ))
        };
        let (place, value) =
            term().ok_or_else(|| format!("{} is out of range or not rational", output.name()))?;
        *sums.entry(place).or_insert(point.prime().zero()) += value;
    }
    Ok(sums)
}

fn evaluate(file: &Expressions, name: &str, point: &Spinors) -> Result<Vec<Fp>> {
    let (part, brackets) = (file.select([name])?, point.brackets());
    let value = |input: &String| {
        let index = (0..BRACKETS).find(|&index| bracket_name(index) == input.replace(' ', ""));
        index
            .map(|index| brackets[index])
            .ok_or_else(|| format!("{name} depends on {input}, which is no bracket"))
    };
    let inputs: Vec<Fp> = part
        .inputs()
        .iter()
        .map(value)
        .collect::<std::result::Result<_, _>>()?;
    Ok(part.evaluate_mod(point.prime(), &inputs)?)
}

fn integers(file: &Expressions, name: &str) -> Result<Vec<i64>> {
    let part = file.select([name])?;
    let values: Option<_> = (0..part.outputs().len())
        .map(|index| part.constant(index)?.to_i64())
        .collect();
    Ok(values.ok_or_else(|| format!("{name} must hold integers"))?)
}

fn monomials(file: &Expressions) -> Result<Vec<Factors>> {
    let part = file.select(["monomials"])?;
    let factors = |index| {
        let (number, mut factors) = part.monomial(index)?;
        factors.sort();
        (number.to_i64() == Some(1)).then_some(factors)
    };
    let monomials: Option<_> = (0..part.outputs().len()).map(factors).collect();
    Ok(monomials.ok_or("monomials must hold products of powers, with no numeric factor")?)
}
