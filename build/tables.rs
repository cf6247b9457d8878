//! The monomials and the sparse matrices of a term's files. The monomials become a table that
//! `src/engine/formulas.rs` describes, and the rows of the matrices one linear map. Each table displays as its Rust literal.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::ops::RangeInclusive;
use std::path::Path;

use waj_process::CyclicOrder;
use waj_process::file::{self, Factors};

use crate::amplitudes::Result;
use crate::finite::{Finite, Function};

/// The powers of ε that a bare one-loop file has.
const BARE_POWERS: RangeInclusive<i32> = -2..=2;

/// How many products fill a line.
const PRODUCTS_PER_LINE: usize = 8;

/// The `Symbol` for a factor of a monomial, and the weight of the functions that bring its value.
fn symbol(name: &str, power: i32) -> Result<(String, u8)> {
    let name = name.replace(' ', "");
    let (head, arguments) = name
        .trim_end_matches(']')
        .split_once('[')
        .unwrap_or((&name, ""));
    let arguments = Vec::from_iter(arguments.split_terminator(','));
    let order = |arguments: &[&str]| match arguments {
        [] => Some(0),
        [digits] => CyclicOrder::ALL
            .iter()
            .position(|order| order.to_string() == *digits),
        _ => None,
    };
    let root = |root, weight| {
        Some((
            format!(
                "InverseRoot {{ order: {}, root: Root::{root} }}",
                order(&arguments)?
            ),
            weight,
        ))
    };
    let function = |weight: &str, index: &str, rest| {
        let (weight @ 1..=4, index @ 1..) =
            (weight.parse::<u8>().ok()?, index.parse::<u16>().ok()?)
        else {
            return None;
        };
        Some((
            format!(
                "Function {{ order: {}, weight: {weight}, index: {index} }}",
                order(rest)?
            ),
            weight,
        ))
    };
    let symbol = match (head, &arguments[..], power > 0) {
        ("Pi", [], true) => Some(("Pi".to_owned(), 0)),
        ("Zeta", ["3"], true) => Some(("Zeta3".to_owned(), 0)),
        ("tr5", _, false) => root("Tr5", 3),
        ("sqrtD3", _, false) => root("Triangle", 2),
        ("sqrtD3x", _, false) => root("Crossed", 3),
        ("f", [weight, index, rest @ ..], true) => function(weight, index, rest),
        ("g", ["4", index], true) => Some((format!("Finite {{ index: {index} }}"), 4)),
        _ => None,
    };
    symbol.ok_or_else(|| format!("a monomial has the unknown factor {name}^{power}").into())
}

/// A `Symbol` in Mathematica's syntax, if it is a constant.
fn constant(symbol: &str) -> Option<&'static str> {
    match symbol {
        "Pi" => Some("Pi"),
        "Zeta3" => Some("Zeta[3]"),
        _ => None,
    }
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

    /// The name of each, as an input of the linear map.
    pub fn names(&self) -> impl Iterator<Item = String> {
        (0..=self.steps.len()).map(|number| format!("monomial[{number}]"))
    }

    /// The `Symbol`s that a whole kernel takes as `symbol[0]`, `symbol[1]`, …: all but the constants.
    pub fn symbols(&self) -> impl Iterator<Item = &str> {
        let single = self.steps.iter().filter(|(_, earlier)| *earlier == 0);
        single
            .map(|(factor, _)| factor.as_str())
            .filter(|factor| constant(factor).is_none())
    }

    /// Each of [`names`](Self::names), from those symbols.
    pub fn definitions(&self) -> String {
        let mut text = "monomial[0] = 1;\n".to_owned();
        for (number, (factor, earlier)) in (1..).zip(&self.steps) {
            let place = self.symbols().take_while(|symbol| symbol != factor).count();
            let factor = constant(factor).map_or(format!("symbol[{place}]"), str::to_owned);
            text += &format!("monomial[{number}] = monomial[{earlier}]*{factor};\n");
        }
        text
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

    /// Adds a monomial, and gives its number and its power of ε.
    fn add(&mut self, factors: &Factors) -> Result<(u32, i32)> {
        let (mut number, mut eps) = (0, 0);
        for (name, power) in factors {
            if name == "eps" {
                eps += power;
                continue;
            }
            let (symbol, weight) = symbol(name, *power)?;
            self.weight = self.weight.max(weight);
            for _ in 0..power.abs() {
                self.times(0, &symbol);
                number = self.times(number, &symbol);
            }
        }
        Ok((number, eps))
    }
}

impl fmt::Display for Monomials {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("&[\n")?;
        for (number, (factor, earlier)) in (1..).zip(&self.steps) {
            let monomial = match earlier {
                0 => format!("Symbol(Symbol::{factor})"),
                _ => format!("Product({earlier}, {})", self.known[&(factor.clone(), 0)]),
            };
            writeln!(f, "    Monomial::{monomial}, // {number}")?;
        }
        f.write_str("]")
    }
}

/// The terms of the sum that multiplies each output and coefficient of a file.
type Rows = BTreeMap<[usize; 2], Vec<String>>;

/// The different sums of monomials that multiply a coefficient in some file of one term.
#[derive(Default)]
pub struct Sums {
    pub monomials: Monomials,
    /// Each in Mathematica's syntax.
    rows: Vec<String>,
    known: HashMap<String, usize>,
    /// The functions of `finite.m` that they have, and the definitions of those.
    functions: HashMap<Function, usize>,
    definitions: String,
    /// How many entries the matrices have together.
    pub entries: usize,
}

impl Sums {
    /// Adds the matrix of the file at `path`.
    pub fn add(
        &mut self,
        path: &Path,
        file: file::Matrix,
        bare: bool,
        finite: &mut Finite,
    ) -> Result<Products> {
        self.entries += file.entries.len();
        let powers = if bare { BARE_POWERS } else { 0..=0 };
        let rows = match !bare && file.has_weight_four() {
            true => self.in_finite_functions(&file, finite),
            false => self.in_monomials(&file, &powers),
        };
        let rows = rows.map_err(|cause| format!("{}: {cause}", path.display()))?;
        let mut products = vec![Vec::new(); 3 * powers.count()];
        for ([output, coefficient], mut terms) in rows {
            terms.sort();
            let sum = self
                .known
                .entry(terms.join(" + "))
                .or_insert_with_key(|row| {
                    self.rows.push(row.clone());
                    self.rows.len() - 1
                });
            products[output].push([coefficient, *sum]);
        }
        Ok(Products(products))
    }

    fn in_monomials(&mut self, file: &file::Matrix, powers: &RangeInclusive<i32>) -> Result<Rows> {
        let places = file
            .monomials
            .iter()
            .map(|factors| self.monomials.add(factors));
        let (places, mut rows) = (places.collect::<Result<Vec<_>>>()?, Rows::new());
        for ([contraction, coefficient, monomial], constant) in &file.entries {
            let (monomial, eps) = places[*monomial];
            if !powers.contains(&eps) {
                return Err(format!("an entry of matrix multiplies eps^{eps}").into());
            }
            let output = 3 * eps.abs_diff(*powers.start()) as usize + contraction;
            let row = rows.entry([output, *coefficient]).or_default();
            row.push(format!("({constant})*monomial[{monomial}]"));
        }
        Ok(rows)
    }

    fn in_finite_functions(&mut self, file: &file::Matrix, finite: &mut Finite) -> Result<Rows> {
        let mut sums = BTreeMap::<_, Vec<_>>::new();
        for ([contraction, coefficient, monomial], constant) in &file.entries {
            let sum = sums.entry([*contraction, *coefficient]).or_default();
            sum.push((&file.monomials[*monomial], constant.re()));
        }
        let mut rows = Rows::new();
        for (place, terms) in sums {
            for (function, constant) in finite.rewrite(terms.into_iter())? {
                let number = self.define(function, finite)?;
                rows.entry(place)
                    .or_default()
                    .push(format!("({constant})*finite[{number}]"));
            }
        }
        Ok(rows)
    }

    /// The number of a function in the text.
    fn define(&mut self, function: Function, finite: &Finite) -> Result<usize> {
        if let Some(&number) = self.functions.get(&function) {
            return Ok(number);
        }
        let (number, mut terms) = (self.functions.len(), Vec::new());
        for (factors, constant) in finite.terms(&function) {
            terms.push(format!(
                "({constant})*monomial[{}]",
                self.monomials.add(&factors)?.0
            ));
        }
        self.definitions += &format!("finite[{number}] = {};\n", terms.join(" + "));
        self.functions.insert(function, number);
        Ok(number)
    }

    /// A Mathematica file that assigns them to `sums`.
    pub fn text(&self) -> String {
        format!(
            "{}sums = {{\n{}\n}};\n",
            self.definitions,
            self.rows.join(",\n")
        )
    }
}

/// For each output of a file, the coefficient and the sum of each product that adds to it.
pub struct Products(pub Vec<Vec<[usize; 2]>>);

impl fmt::Display for Products {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("&[\n")?;
        for (output, products) in self.0.iter().enumerate() {
            writeln!(
                f,
                "    // output {output}: [coefficient, sum], counted from 0\n    &["
            )?;
            for line in products.chunks(PRODUCTS_PER_LINE) {
                f.write_str("       ")?;
                line.iter().try_for_each(|pair| write!(f, " {pair:?},"))?;
                f.write_str("\n")?;
            }
            f.write_str("    ],\n")?;
        }
        f.write_str("]")
    }
}
