//! Reads and checks the amplitude files that `docs/expressions.md` defines.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::Path;

use waj_codegen::{Constant, Expressions};

/// The latest version of the files' form. Version 2 adds the functions of other cyclic orders, and version 3 the non-planar
/// ones. A file has the lowest version that it needs.
pub const FORMAT_VERSION: i64 = 3;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A monomial, as names in ascending order and their powers.
pub type Factors = Vec<(String, i32)>;

/// The terms of a sum. Each has its factors in order and with repeats, as `Pi`, `f[1,2]` or `inverse[tr5]`, and a number.
pub type Terms = Vec<(Vec<String>, Constant)>;

/// The two spinors a and b of the contractions Q(a,a), Q(a,b) and Q(b,b).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Probes {
    /// Their two different legs, as places in a list of the legs 1 to 4.
    pub legs: [usize; 2],
    /// Whether they are square spinors, and not angle spinors.
    pub square: bool,
}

/// The file of a production amplitude.
pub struct Production {
    /// What its three contractions are with.
    pub probes: Probes,
    /// The three entries of `phase`, and then the `coefficients`.
    pub rational_functions: Expressions,
    /// Its monomials, and the numbers that multiply them.
    pub matrix: Matrix,
}

/// The `monomials` and the `matrix` of a file.
pub struct Matrix {
    /// In the file's order.
    pub monomials: Vec<Factors>,
    /// Each entry's contraction, coefficient and monomial, counted from zero, and its rational value.
    pub entries: Vec<([usize; 3], Constant)>,
}

impl Production {
    /// Reads a file.
    pub fn read(path: &Path) -> Result<Self> {
        Self::read_with_inputs(path, &[])
    }

    /// Reads a file, in which these names are inputs even if it defines them.
    pub fn read_with_inputs(path: &Path, inputs: &[&str]) -> Result<Self> {
        read(path, inputs, |file| {
            let square = match file.integers::<i64>("chirality")?[..] {
                [chirality @ (1 | -1)] => chirality < 0,
                _ => return Err("chirality must be 1 or -1".into()),
            };
            let legs = match file.integers::<i64>("probes")?[..] {
                [a @ 1..=4, b @ 1..=4] if a != b => [a as usize - 1, b as usize - 1],
                _ => return Err("probes must be two legs from 1 to 4 that differ".into()),
            };
            if file.select(["phase"])?.outputs().len() != 3 {
                return Err("phase must have three entries".into());
            }
            let rational_functions = file.select(["phase", "coefficients"])?;
            Ok(Self {
                probes: Probes { legs, square },
                matrix: Matrix::new(file, &[3, rational_functions.outputs().len() - 3])?,
                rational_functions,
            })
        })
    }
}

impl Matrix {
    /// Reads the file of a ratio to the tree. Its contraction and coefficient are always 0.
    pub fn read_ratio(path: &Path) -> Result<Self> {
        read(path, &[], |file| Self::new(file, &[]))
    }

    /// Reads the statements `monomials` and `matrix` of a production, without the rest of its file.
    pub fn parse(text: &str) -> Result<Self> {
        Self::new(&Expressions::parse("its sums", text)?, &[3, usize::MAX - 1])
    }

    /// Whether a monomial has a function of weight four. A finite remainder that does is compiled in those of `finite.m`.
    pub fn has_weight_four(&self) -> bool {
        let mut factors = self.monomials.iter().flatten();
        factors.any(|(name, _)| name.starts_with("f[4,"))
    }

    /// The sum that multiplies each power of ε, contraction and coefficient.
    pub fn sums(&self) -> BTreeMap<(i32, [usize; 2]), Terms> {
        let mut sums = BTreeMap::<_, Vec<_>>::new();
        for ([contraction, coefficient, monomial], number) in &self.entries {
            let (mut eps, mut factors) = (0, Vec::new());
            for (name, power) in &self.monomials[*monomial] {
                match (name.replace(' ', ""), power.unsigned_abs() as usize) {
                    (name, _) if name == "eps" => eps = *power,
                    (name, count) if *power > 0 => factors.extend(vec![name; count]),
                    (name, count) => factors.extend(vec![format!("inverse[{name}]"); count]),
                }
            }
            let terms = sums.entry((eps, [*contraction, *coefficient])).or_default();
            terms.push((factors, number.clone()));
        }
        sums
    }

    /// `leading` has the dimensions that come before the number of monomials.
    fn new(file: &Expressions, leading: &[usize]) -> Result<Self> {
        let monomials = monomials(file)?;
        let dimensions = [leading, &[monomials.len()]].concat();
        let mut entries = Vec::new();
        let matrix = file.select(["matrix"])?;
        for (number, output) in matrix.outputs().iter().enumerate() {
            let position = output.position().iter().map(|&index| index as usize);
            let mut place = Vec::from_iter(position.map(|index| index.wrapping_sub(1)));
            if place.len() != dimensions.len() || place.iter().zip(&dimensions).any(|(i, n)| i >= n)
            {
                return Err(format!("{} is out of range", output.name()).into());
            }
            let value = matrix.constant(number).filter(Constant::is_real);
            let value = value.ok_or_else(|| format!("{} is not rational", output.name()))?;
            place.splice(..0, vec![0; 3 - place.len()]);
            entries.push(([place[0], place[1], place[2]], value));
        }
        Ok(Self { monomials, entries })
    }
}

/// The list called `monomials`.
pub fn monomials(file: &Expressions) -> Result<Vec<Factors>> {
    let list = file.select(["monomials"])?;
    let factors = |index| match list.monomial(index) {
        Some((number, factors)) if number.to_i64() == Some(1) => Ok(factors),
        _ => Err(format!("monomial {} is not a product of powers", index + 1).into()),
    };
    (0..list.outputs().len()).map(factors).collect()
}

/// The statement `finiteDigest`, which has a line to itself. It tells which non-planar functions g a file has or is written in.
pub fn finite_digest(text: &str) -> Option<u64> {
    let (_, rest) = text.split_once("\nfiniteDigest = ")?;
    rest.split_once(';')?.0.parse().ok()
}

/// Checks a file's version, and names the file in an error of `interpret`.
fn read<T>(
    path: &Path,
    inputs: &[&str],
    interpret: impl Fn(&Expressions) -> Result<T>,
) -> Result<T> {
    let file = Expressions::read_with_inputs(path, inputs)?;
    let contents = match file.integers::<i64>("formatVersion")?[..] {
        [1..=FORMAT_VERSION] => interpret(&file),
        _ => Err(format!("formatVersion is not from 1 to {FORMAT_VERSION}").into()),
    };
    contents.map_err(|error| format!("{}: {error}", path.display()).into())
}
