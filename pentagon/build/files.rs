//! Reading the files in `data/`, a copy of `expressions/functions/` that is packaged with this crate.

use dashu_ratio::RBig;
use waj_codegen::Expressions;

use crate::{Polynomial, Result};

const FORMAT_VERSION: usize = 1;

pub fn read(name: &str) -> Result<Expressions> {
    let path = format!("data/{name}.m");
    println!("cargo::rerun-if-changed={path}");
    let file = Expressions::read(&path)?;
    if file.integers::<usize>("formatVersion")? != [FORMAT_VERSION] {
        return Err(format!("{path}: expected formatVersion = {FORMAT_VERSION}").into());
    }
    Ok(file)
}

/// A position that the files count from one, counted from zero.
pub fn index(number: &RBig) -> Result<usize> {
    let place = usize::try_from(number.numerator() - 1)
        .ok()
        .filter(|_| number.is_int());
    Ok(place.ok_or_else(|| format!("{number} is not a position"))?)
}

/// The row, the column and the letter of each of a file's `equations`, counted from zero, and its coefficient.
pub fn equations(file: &Expressions) -> Result<Vec<([usize; 3], RBig)>> {
    let entry = |[i, j, k, c]: &[RBig; 4]| Ok(([index(i)?, index(j)?, index(k)?], c.clone()));
    let numbers = file.rationals("equations")?;
    numbers.as_chunks().0.iter().map(entry).collect()
}

/// The meaning that numbers the variables as `names` does.
pub fn variables(names: &[impl AsRef<str>]) -> impl Fn(&str, i32) -> Option<Polynomial> {
    |name, power| {
        let variable = names.iter().position(|known| known.as_ref() == name)?;
        Some(Polynomial::from(variable).pow(power.try_into().ok()?))
    }
}
