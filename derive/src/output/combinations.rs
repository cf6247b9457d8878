//! The sums of a non-planar file, in the functions f of the diagrams or in the few combinations g of `finite.m`.
//!
//! In the g a matrix is many times shorter. The file then has the digest of those that it was written in.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use waj_codegen::Expressions;
use waj_process::file::{Factors, Matrix, finite_digest, monomials};

use super::file::{list_of_monomials, matrix};
use super::text::power;
use crate::algebra::{Coordinates, Rational, Vectors, own_terms};
use crate::functions::{Monomial, Polynomial, meaning, weight_of};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Where the sums of a file begin, in each form.
const STARTS: [&str; 2] = ["\nfiniteDigest = ", "\nmonomials = "];

/// The text of a non-planar file, taken apart.
pub struct Sums {
    /// All that comes before the sums.
    head: String,
    /// What multiplies each contraction's coefficient and some inverse roots, weight by weight.
    parts: BTreeMap<([usize; 2], Factors, usize), Polynomial>,
}

/// The functions g.
#[derive(Default)]
pub struct Combinations(Vec<Polynomial>);

impl Sums {
    /// Takes a file in either form. `known` are the g that it may be written in.
    pub fn parse(text: &str, known: &Combinations) -> Result<Self> {
        known.check_digest(text)?;
        let start = STARTS.iter().find_map(|own| text.find(own));
        let (head, tail) = text.split_at(start.ok_or("it has no monomials")?);
        let matrix = Matrix::parse(tail)?;
        let (mut columns, mut products) = (Vec::new(), Vec::new());
        for factors in &matrix.monomials {
            let (functions, roots): (Factors, _) =
                factors.iter().cloned().partition(|own| own.1 > 0);
            let mut product = Polynomial::constant(1);
            for (name, power) in functions {
                let own = known.named(&name, power).cloned();
                let own = own.or_else(|| meaning(&name.replace(' ', ""), power));
                product = product * own.ok_or(format!("{name} is no non-planar function"))?;
            }
            let weight = product.terms().next().map(|term| weight_of(term.0));
            match weight {
                Some(weight @ ..=4) => columns.push((roots, weight)),
                _ => return Err("a monomial is above weight four".into()),
            }
            products.push(own_terms(&product));
        }
        let mut rows = BTreeMap::<_, Vec<_>>::new();
        for ([contraction, coefficient, column], number) in &matrix.entries {
            let (roots, weight) = &columns[*column];
            let row = rows.entry(([*contraction, *coefficient], roots, *weight));
            row.or_default().push((*column, number.re()));
        }
        let products = Vectors::new(&products);
        let parts = rows.into_par_iter().map(|((place, roots, weight), terms)| {
            (
                (place, roots.clone(), weight),
                products.sum(terms).collect(),
            )
        });
        Ok(Self {
            head: head.into(),
            parts: parts.collect(),
        })
    }

    /// Each part, with its weight.
    pub fn parts(&self) -> impl Iterator<Item = (usize, &Polynomial)> {
        self.parts.iter().map(|(key, part)| (key.2, part))
    }
}

impl Combinations {
    /// They must be independent.
    pub fn new(functions: Vec<Polynomial>) -> Self {
        Self(functions)
    }

    /// The file that goes with a folder of amplitudes.
    pub fn path(amplitudes: &Path) -> PathBuf {
        amplitudes.join("../non-planar/finite.m")
    }

    /// Those that go with a folder of amplitudes. There are none if it has no such file.
    pub fn read(amplitudes: &Path) -> Result<Self> {
        let path = Self::path(amplitudes);
        if !fs::exists(&path)? {
            return Ok(Self::default());
        }
        Ok(Self(
            Expressions::read(path)?.polynomials("finite", &meaning)?,
        ))
    }

    /// A number that any change of them changes.
    pub fn digest(&self) -> u64 {
        let text = String::from_iter(self.0.iter().map(|own| format!("{own},")));
        crate::reconstruct::digest(text.bytes().map(u64::from)) >> 16
    }

    /// Refuses the text of a file in other functions g.
    pub fn check_digest(&self, text: &str) -> Result<()> {
        match finite_digest(text).is_none_or(|own| own == self.digest()) {
            true => Ok(()),
            false => Err("it is written in the functions of another non-planar/finite.m".into()),
        }
    }

    /// The function that a factor of a monomial is, if it is one of these.
    pub(super) fn named(&self, name: &str, power: i32) -> Option<&Polynomial> {
        let number: usize = name.strip_prefix("g[")?.strip_suffix(']')?.parse().ok()?;
        self.0.get(number.checked_sub(1)?).filter(|_| power == 1)
    }

    /// Each monomial of a file as a sum of monomials in the functions f.
    pub(super) fn expand(&self, all: &[Factors]) -> Result<Vec<Vec<(Factors, Rational)>>> {
        let used = self.monomials();
        let text = list_of_monomials(used.iter().map(|own| own.to_string()));
        let names = monomials(&Expressions::parse("monomials", text)?)?;
        let names = HashMap::<_, _>::from_iter(used.into_iter().zip(names));
        let expand = |factors: &Factors| {
            let function = |own: &(String, i32)| self.named(&own.0, own.1);
            let Some(place) = factors.iter().position(|own| function(own).is_some()) else {
                return vec![(factors.clone(), Rational::ONE)];
            };
            let terms = function(&factors[place])
                .into_iter()
                .flat_map(Polynomial::terms);
            Vec::from_iter(terms.map(|(monomial, c)| {
                let mut all = [&factors[..place], &factors[place + 1..], &names[monomial]].concat();
                all.sort();
                (all, c.clone())
            }))
        };
        Ok(all.iter().map(expand).collect())
    }

    fn monomials(&self) -> BTreeSet<&Monomial> {
        let terms = self.0.iter().flat_map(Polynomial::terms);
        terms.map(|term| term.0).collect()
    }

    /// The text of each file in these functions, or `None` if they do not span its sums.
    pub fn write(&self, files: &[Sums]) -> Vec<Option<String>> {
        let (coordinates, digest) = (Coordinates::new(&self.0), self.digest());
        let write = |file: &Sums| {
            let rows = file
                .parts
                .par_iter()
                .map(|(key, sum)| Some((key, coordinates.of(sum)?)));
            let rows: Vec<_> = rows.collect::<Option<_>>()?;
            let entries = rows.iter().flat_map(|((place, roots, _), row)| {
                row.iter()
                    .map(move |(function, c)| (*place, (*function, roots), c))
            });
            Some(format!(
                "{}{}{digest};\n{}",
                file.head,
                STARTS[0],
                tail(entries.collect())
            ))
        };
        files.iter().map(write).collect()
    }
}

/// The monomials and the matrix, from each entry's contraction and coefficient, its function and roots, and its number.
fn tail(entries: Vec<([usize; 2], (usize, &Factors), &Rational)>) -> String {
    let columns = Vec::from_iter(BTreeSet::from_iter(entries.iter().map(|own| own.1)));
    let coefficients = entries.iter().map(|own| own.0[1] + 1).max().unwrap_or(0);
    let mut entries =
        Vec::from_iter(entries.into_iter().map(|([a, b], column, c)| {
            (vec![a, b, columns.partition_point(|own| *own < column)], c)
        }));
    entries.sort();
    let name = |(function, roots): &(usize, &Factors)| {
        let divide =
            |text, (root, exponent): &(String, i32)| format!("{text}/{}", power(root, -exponent));
        roots.iter().fold(format!("g[{}]", function + 1), divide)
    };
    list_of_monomials(columns.iter().map(name))
        + &matrix(&entries, &[3, coefficients, columns.len()])
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &str = "probes = {1, 2};\n\nmonomials = {f[1,1], f[1,2], f[2,7]/tr5, Pi^2};
        matrix = SparseArray[{{1,1,1}->2, {1,1,2}->4, {1,1,3}->1/3, {3,2,4}->5}, {3,2,4}];";

    fn functions(list: &str) -> Combinations {
        let file = Expressions::parse("finite", format!("finite = {{{list}}};")).unwrap();
        Combinations(file.polynomials("finite", &meaning).unwrap())
    }

    #[test]
    fn a_file_has_the_same_sums_in_any_functions_that_span_them() {
        let sums = [Sums::parse(FILE, &Combinations::default()).unwrap()];
        let own = functions("f[1,1] + 2 f[1,2], 3 f[2,7], Pi^2 + f[2,1], f[2,1]");
        let text = own.write(&sums).remove(0).unwrap();
        assert!(text.contains("g[1], g[2]/tr5, g[3], g[4]"), "{text}");
        assert!(
            text.contains("{1,1,1}->2, {1,1,2}->1/9, {3,2,3}->5, {3,2,4}->-5"),
            "{text}"
        );
        let again = Sums::parse(&text, &own).unwrap();
        assert!(again.parts == sums[0].parts && again.head == sums[0].head);

        let other = functions("f[1,1] + 3 f[1,2], f[2,7], Pi^2");
        assert_eq!(other.write(&sums), [None]);
        let refusal = Sums::parse(&text, &other).err().unwrap().to_string();
        assert!(refusal.contains("another non-planar/finite.m"));
    }
}
