//! Writes the tables that `src/tables.rs` describes, from `data/finite.m`. That is a link into `expressions/non-planar/`.

use std::collections::BTreeMap;
use std::fmt::{Debug, Write};
use std::ops::Range;
use std::path::Path;

use dashu_ratio::RBig;
use waj_codegen::Expressions;
use waj_codegen::polynomial::Polynomial;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Places, each after that of a number that multiplies it.
type Terms = Vec<[usize; 2]>;

const INVARIANTS: [&str; 11] = [
    "s12", "s13", "s14", "s23", "s24", "s34", "s234", "s134", "s124", "s123", "s56",
];

/// The text of the tables so far.
#[derive(Default)]
struct Tables {
    text: String,
    numbers: BTreeMap<RBig, usize>,
    /// The place of each monomial, and the two factors of each that is no invariant.
    monomials: BTreeMap<Vec<usize>, usize>,
    factors: Vec<[usize; 2]>,
}

/// The four doubles that add up to a number.
fn limbs(number: &RBig) -> [f64; 4] {
    let mut rest = number.clone();
    [(); 4].map(|()| {
        let limb = rest.to_f64().value();
        rest -= RBig::try_from(limb).unwrap_or_default();
        limb
    })
}

fn index(number: &RBig) -> Result<usize> {
    let place = usize::try_from(number.numerator() - 1).ok();
    Ok(place.ok_or_else(|| format!("{number} is not a position"))?)
}

impl Tables {
    fn constant(&mut self, name: &str, value: usize) -> Result<()> {
        Ok(writeln!(self.text, "pub const {name}: usize = {value};")?)
    }

    fn list<T: Debug>(&mut self, name: &str, kind: &str, items: &[T]) -> Result<()> {
        let count = items.len();
        Ok(writeln!(
            self.text,
            "pub static {name}: [{kind}; {count}] = {items:?};"
        )?)
    }

    fn sums(&mut self, name: &str, sums: &[Terms]) -> Result<()> {
        let mut starts = vec![0];
        for own in sums {
            starts.push(starts[starts.len() - 1] + own.len());
        }
        let sums = format!(
            "Sums {{ starts: &{starts:?}, terms: &{:?} }}",
            sums.concat()
        );
        Ok(writeln!(self.text, "pub static {name}: Sums = {sums};")?)
    }

    fn number(&mut self, number: &RBig) -> usize {
        let count = self.numbers.len();
        *self.numbers.entry(number.clone()).or_insert(count)
    }

    fn monomial(&mut self, factors: &[usize]) -> usize {
        match factors {
            [] => unreachable!("the polynomials are homogeneous"),
            &[invariant] => invariant,
            [start @ .., last] if !self.monomials.contains_key(factors) => {
                let pair = [self.monomial(start), *last];
                let place = INVARIANTS.len() + self.factors.len();
                self.factors.push(pair);
                self.monomials.insert(factors.into(), place);
                place
            }
            _ => self.monomials[factors],
        }
    }

    fn polynomial(&mut self, polynomial: &Polynomial<usize>) -> Terms {
        let terms = polynomial.terms();
        (terms.map(|(own, c)| [self.number(c), self.monomial(own.factors())])).collect()
    }

    /// The sums in a list of `{sum, place, number}`.
    fn sparse(&mut self, file: &Expressions, name: &str, count: usize) -> Result<Vec<Terms>> {
        let mut sums = vec![Terms::new(); count];
        for [sum, place, number] in file.rationals(name)?.as_chunks().0 {
            let sum = sums.get_mut(index(sum)?);
            let sum = sum.ok_or_else(|| format!("an entry of {name} is out of range"))?;
            sum.push([self.number(number), index(place)?]);
        }
        Ok(sums)
    }

    fn letters(&mut self, file: &Expressions) -> Result<()> {
        let meaning = |name: &str, power: i32| {
            let invariant = INVARIANTS.iter().position(|&known| known == name)?;
            Some(Polynomial::from(invariant).pow(power.try_into().ok()?))
        };
        let divisors = file.polynomials("divisors", &meaning)?;
        let squares = file.integers::<usize>("squares")?;
        let squares = squares.as_chunks().0.iter();
        let squares = Vec::from_iter(squares.map(|&[root, divisor]| [root, divisor - 1]));
        for &[_, divisor] in &squares {
            self.polynomial(&divisors[divisor]);
        }
        self.constant("PRODUCTS_IN_SQUARES", self.factors.len())?;
        self.list("SQUARES", "[usize; 2]", &squares)?;
        let degree = |own: &Polynomial<usize>| own.terms().map(|term| term.0.factors().len()).max();
        let degrees = Vec::from_iter(divisors.iter().filter_map(degree));
        self.list("DEGREES", "u8", &degrees)?;
        let numerators = file.polynomials("numerators", &meaning)?;
        for (name, all) in [("DIVISORS", &divisors), ("NUMERATORS", &numerators)] {
            let sums = Vec::from_iter(all.iter().map(|own| self.polynomial(own)));
            self.sums(name, &sums)?;
        }
        let factors = self.factors.clone();
        self.list("MONOMIALS", "[u16; 2]", &factors)?;
        let roots = file.integers::<usize>("ratioRoots")?;
        self.list("RATIO_ROOTS", "[u8; 2]", roots.as_chunks::<2>().0)?;
        let norms = self.sparse(file, "norms", numerators.len())?;
        self.sums("NORMS", &norms)
    }

    /// Lists the pairs of a function and a letter that some products have, and writes their cofactors in those.
    fn moments(
        &mut self,
        cofactors: &mut [Terms],
        letters: &[usize],
        functions: Range<usize>,
    ) -> Result<()> {
        let of_product = |(terms, &letter): (&Terms, _)| {
            Vec::from_iter(terms.iter().map(|term| [term[1], letter]))
        };
        let mut pairs = Vec::from_iter(cofactors.iter().zip(letters).flat_map(of_product));
        pairs.sort_unstable();
        pairs.dedup();
        let place = |pair: [usize; 2]| pairs.partition_point(|&own| own < pair);
        for (terms, &letter) in cofactors.iter_mut().zip(letters) {
            terms
                .iter_mut()
                .for_each(|term| term[1] = place([term[1], letter]));
        }
        let starts = Vec::from_iter((functions.start..=functions.end).map(|own| place([own, 0])));
        self.list("FIRST_MOMENTS", "usize", &starts)?;
        self.list(
            "MOMENTS",
            "u8",
            &Vec::from_iter(pairs.iter().map(|own| own[1])),
        )
    }

    fn functions(&mut self, file: &Expressions) -> Result<()> {
        let weights = file.integers::<usize>("weights")?;
        let letters = file.integers::<usize>("letters")?;
        let letters = Vec::from_iter(letters.iter().map(|own| own - 1));
        let mut cofactors = self.sparse(file, "cofactors", letters.len())?;
        let equations = self.sparse(file, "equations", weights.len())?;
        let first = |weight: usize| weights.partition_point(|&own| own < weight);
        let first_products = [0, 1, 2, 3, 4, 5]
            .map(|weight| cofactors.partition_point(|own| weights[own[0][1]] + 1 < weight));
        let last = &mut cofactors[first_products[4]..];
        self.moments(last, &letters[first_products[4]..], first(3)..first(4))?;
        self.constant("FUNCTIONS", weights.len())?;
        self.list("FIRST_FUNCTIONS", "usize", &[0, 1, 2, 3, 4, 5].map(first))?;
        self.list("FIRST_PRODUCTS", "usize", &first_products)?;
        self.list("LETTERS", "u16", &letters)?;
        self.sums("COFACTORS", &cofactors)?;
        self.sums("EQUATIONS", &equations)?;
        let roots = file.integers::<usize>("roots")?;
        self.list("FUNCTION_ROOTS", "[u8; 2]", roots.as_chunks::<2>().0)?;
        for (name, table) in [("base", "BASE"), ("baseValues", "BASE_VALUES")] {
            let numbers = Vec::from_iter(file.rationals(name)?.iter().map(limbs));
            self.list(table, "[f64; 4]", &numbers)?;
        }
        Ok(())
    }
}

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=data/finite.m");
    let (file, mut tables) = (Expressions::read("data/finite.m")?, Tables::default());
    if file.integers::<usize>("formatVersion")? != [1] {
        return Err("finite.m must have formatVersion = 1".into());
    }
    tables.letters(&file)?;
    tables.functions(&file)?;
    let mut numbers = vec![[0.0; 4]; tables.numbers.len()];
    for (number, &place) in &tables.numbers {
        numbers[place] = limbs(number);
    }
    tables.list("NUMBERS", "[f64; 4]", &numbers)?;
    let out = std::env::var("OUT_DIR")?;
    Ok(std::fs::write(
        Path::new(&out).join("tables.rs"),
        tables.text,
    )?)
}
