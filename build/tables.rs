//! The monomials and the sparse matrix of an amplitude file, as the tables that
//! `src/engine/formulas.rs` describes. Each type displays as its Rust literal.

use std::collections::{BTreeMap, HashMap};
use std::fmt;

use waj_codegen::{Constant, Expressions};

use crate::amplitudes::Result;

/// The powers of ε that a bare one-loop file has.
const BARE_POWERS: std::ops::RangeInclusive<i32> = -2..=2;

/// The outputs that one assignment of a file makes: their numbers and positions.
fn outputs<'a>(file: &'a Expressions, root: &'a str) -> impl Iterator<Item = (usize, &'a [u32])> {
    let all = file.outputs().iter().enumerate();
    all.filter(move |(_, output)| output.root() == root)
        .map(|(number, output)| (number, output.position()))
}

/// The integer, or list of integers, that a file gives a name.
pub fn integers(file: &Expressions, name: &str) -> Result<Vec<i64>> {
    outputs(file, name)
        .map(|(number, _)| file.constant(number).and_then(|constant| constant.to_i64()))
        .collect::<Option<_>>()
        .ok_or_else(|| format!("`{name}` must be made of integers").into())
}

/// The `Symbol` for a factor of a monomial, and the weight of the functions that bring its value.
fn symbol(name: &str, power: i32) -> Result<(String, u8)> {
    let name = name.replace(' ', "");
    let function = || {
        let (weight, index) = name
            .strip_prefix("f[")?
            .strip_suffix(']')?
            .split_once(',')?;
        let (weight @ 1..=4, index @ 1..) =
            (weight.parse::<u8>().ok()?, index.parse::<u16>().ok()?)
        else {
            return None;
        };
        Some((
            format!("Function {{ weight: {weight}, index: {index} }}"),
            weight,
        ))
    };
    let symbol = match (name.as_str(), power > 0) {
        ("Pi", true) => Some(("Pi".to_owned(), 0)),
        ("Zeta[3]", true) => Some(("Zeta3".to_owned(), 0)),
        ("tr5", false) => Some(("InverseRoot(Root::Tr5)".to_owned(), 3)),
        ("sqrtD3", false) => Some(("InverseRoot(Root::Triangle)".to_owned(), 2)),
        ("sqrtD3x", false) => Some(("InverseRoot(Root::Crossed)".to_owned(), 3)),
        (_, true) => function(),
        (_, false) => None,
    };
    symbol.ok_or_else(|| format!("a monomial has the unknown factor {name}^{power}").into())
}

/// The monomials of all the files of one term. Each is one factor times an earlier monomial.
#[derive(Default)]
pub struct Monomials {
    /// The factor and the earlier monomial of the monomials 1, 2, …. Monomial 0 is the number one.
    steps: Vec<(String, u32)>,
    known: HashMap<(String, u32), u32>,
    weight: u8,
}

impl Monomials {
    /// The highest weight of the functions that they need.
    pub fn weight(&self) -> u8 {
        self.weight
    }

    fn times(&mut self, earlier: u32, factor: &str) -> u32 {
        *self
            .known
            .entry((factor.to_owned(), earlier))
            .or_insert_with_key(|step| {
                self.steps.push(step.clone());
                self.steps.len() as u32
            })
    }

    /// Adds a file's monomials, and gives the number and the power of ε of each.
    fn add(&mut self, file: &Expressions) -> Result<Vec<(u32, i32)>> {
        let mut places = Vec::new();
        for (output, _) in outputs(file, "monomials") {
            let (_, mut factors) = file
                .monomial(output)
                .filter(|(scale, _)| scale.to_i64() == Some(1))
                .ok_or_else(|| {
                    format!("monomial {} is not a product of powers", places.len() + 1)
                })?;
            factors.sort();
            let (mut number, mut eps) = (0, 0);
            for (name, power) in factors {
                if name == "eps" {
                    eps += power;
                    continue;
                }
                let (symbol, weight) = symbol(&name, power)?;
                self.weight = self.weight.max(weight);
                for _ in 0..power.abs() {
                    self.times(0, &symbol);
                    number = self.times(number, &symbol);
                }
            }
            places.push((number, eps));
        }
        Ok(places)
    }
}

impl fmt::Display for Monomials {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("&[")?;
        for (factor, earlier) in &self.steps {
            match earlier {
                0 => write!(f, "Monomial::Symbol(Symbol::{factor}), ")?,
                _ => write!(
                    f,
                    "Monomial::Product({earlier}, {}), ",
                    self.known[&(factor.clone(), 0)]
                )?,
            }
        }
        f.write_str("]")
    }
}

/// A sparse matrix, as sums of monomials.
#[derive(Default)]
pub struct Matrix {
    /// The monomial and the constant of each entry, by output and coefficient.
    sums: BTreeMap<[u32; 2], Vec<[u32; 2]>>,
    constants: Vec<[f64; 4]>,
    known: HashMap<Constant, u32>,
}

impl Matrix {
    /// The matrix of a production amplitude, whose indices are contraction, coefficient, monomial.
    pub fn of_production(
        file: &Expressions,
        coefficients: usize,
        bare: bool,
        monomials: &mut Monomials,
    ) -> Result<Self> {
        Self::new(file, bare, monomials, |position| match *position {
            [contraction @ 1..=3, coefficient, monomial]
                if coefficient as usize <= coefficients =>
            {
                Some([contraction, coefficient, monomial])
            }
            _ => None,
        })
    }

    /// The vector of a term that is a multiple of the tree.
    pub fn of_ratio(file: &Expressions, monomials: &mut Monomials) -> Result<Self> {
        Self::new(file, false, monomials, |position| match *position {
            [monomial] => Some([1, 1, monomial]),
            _ => None,
        })
    }

    fn new(
        file: &Expressions,
        bare: bool,
        monomials: &mut Monomials,
        indices: impl Fn(&[u32]) -> Option<[u32; 3]>,
    ) -> Result<Self> {
        let places = monomials.add(file)?;
        let powers = if bare { BARE_POWERS } else { 0..=0 };
        let mut matrix = Self::default();
        for (output, position) in outputs(file, "matrix") {
            let problem = |cause: &str| format!("the entry {position:?} of `matrix` {cause}");
            let [contraction, coefficient, monomial] = indices(position)
                .filter(|indices| !indices.contains(&0) && indices[2] as usize <= places.len())
                .ok_or_else(|| problem("is out of range"))?;
            let (monomial, eps) = places[monomial as usize - 1];
            if !powers.contains(&eps) {
                return Err(problem(&format!("multiplies eps^{eps}")).into());
            }
            let constant = file
                .constant(output)
                .filter(Constant::is_real)
                .ok_or_else(|| problem("is not a rational number"))?;
            let constant = *matrix.known.entry(constant).or_insert_with_key(|constant| {
                matrix.constants.push(constant.limbs()[0]);
                matrix.constants.len() as u32 - 1
            });
            let output = 3 * eps.abs_diff(*powers.start()) + contraction - 1;
            matrix
                .sums
                .entry([output, coefficient - 1])
                .or_default()
                .push([monomial, constant]);
        }
        Ok(matrix)
    }

    /// How many entries it has.
    pub fn len(&self) -> usize {
        self.sums.values().map(Vec::len).sum()
    }
}

impl fmt::Display for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sums = self
            .sums
            .iter()
            .map(|(&[output, coefficient], entries)| [output, coefficient, entries.len() as u32]);
        let sums: Vec<_> = sums.collect();
        let entries: Vec<_> = self.sums.values().flatten().collect();
        write!(
            f,
            "Matrix {{ sums: &{sums:?}, entries: &{entries:?}, constants: &{:?} }}",
            self.constants
        )
    }
}
