//! Reading the files in `data/`, which `waj-derive functions` makes.

use dashu_ratio::RBig;
use waj_codegen::Expressions;

use crate::Result;
use crate::polynomial::{Expander, Polynomial};

const FORMAT_VERSION: usize = 1;

pub fn read(name: &str) -> Result<Expressions> {
    let path = format!("data/{name}.m");
    println!("cargo::rerun-if-changed={path}");
    let file = Expressions::read(&path)?;
    if numbers(&file, "formatVersion")? != [RBig::from(FORMAT_VERSION)] {
        return Err(format!("{path}: expected formatVersion = {FORMAT_VERSION}").into());
    }
    Ok(file)
}

/// The leaves of the list called `name`, in reading order.
pub fn numbers(file: &Expressions, name: &str) -> Result<Vec<RBig>> {
    let list = file.select([name])?;
    let number = |i| {
        let constant = list.constant(i).filter(|constant| constant.is_real());
        Ok(constant
            .ok_or_else(|| format!("{} is not a real number", list.outputs()[i].name()))?
            .re()
            .clone())
    };
    (0..list.outputs().len()).map(number).collect()
}

pub fn count(number: &RBig) -> Result<usize> {
    let value = usize::try_from(number.numerator())
        .ok()
        .filter(|_| number.is_int());
    Ok(value.ok_or_else(|| format!("{number} is not a whole number"))?)
}

/// A position that the files count from one, counted from zero.
pub fn index(number: &RBig) -> Result<usize> {
    count(&(number - RBig::ONE))
}

pub fn polynomials(
    file: &Expressions,
    name: &str,
    variables: &[String],
) -> Result<Vec<Polynomial>> {
    let list = file.select([name])?;
    let mut expander = Expander::new(&list, variables);
    list.output_ids()
        .into_iter()
        .map(|id| expander.expand(id))
        .collect()
}
