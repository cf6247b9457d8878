//! The differential equations of the functions, their base values, and the master integrals.
//!
//! A function of weight three or four is a coefficient of one master integral. Putting the masters'
//! polynomials into that master's equation gives its differential as Σ dlog W × polynomial.
//!
//! In the physical region tr₅ is imaginary, and so is the dlog of a letter that is odd in it. The
//! tables are for those dlogs times i, and the odd functions over i, which makes the system real.
//! They are also for −s234 = 1, as `src/scale.rs` explains.

use std::collections::{BTreeMap, BTreeSet};

use crate::alphabet::Alphabet;
use crate::basis::{Basis, Function};
use crate::circuit::Circuit;
use crate::finite::Finite;
use crate::form::{Form, LETTER_BLOCK, noise};
use crate::monomials::Monomials;
use crate::source::{Source, limbs};
use crate::vector::Vector;
use crate::{Polynomial, Result, files};

/// The coefficients of ε⁰ to ε⁴.
const WEIGHTS: usize = 5;
/// The variables that are f[1,i] and f[2,i], which are followed by π and ζ₃, and then by the other functions.
const CLOSED_FORMS: usize = 14;
pub const PI: usize = CLOSED_FORMS;
const INTEGRATED: usize = PI + 2;
/// The letter s234, and the variable that is its logarithm.
pub const S234: usize = 5;
/// The points that `src/path.rs` starts from, in the order of `Point::region`.
const BASE_POINTS: [[i32; 6]; 6] = [
    [3, 8, -3, 12, -2, 6],
    [3, -4, -3, -3, -2, 6],
    [3, -4, 12, -3, 1, 6],
    [3, -3, -3, 1, -2, -5],
    [3, 7, -3, -3, -2, -5],
    [3, 7, 1, -3, 12, -5],
];

struct Definition {
    weight: usize,
    master: usize,
    odd_in_tr5: bool,
    /// The polynomial that multiplies each letter's dlog.
    differential: BTreeMap<usize, Polynomial>,
}

pub struct Functions {
    definitions: Vec<Definition>,
    masters: Vec<Polynomial>,
    one_loop_masters: usize,
    finite: Finite,
    monomials: Monomials,
    /// Those that occur through weight four. The tables number them by their place here.
    letters: Vec<usize>,
}

/// A polynomial at −s234 = 1.
pub fn normalised(polynomial: &Polynomial) -> Polynomial {
    let terms = polynomial.terms();
    let kept = terms.filter(|(monomial, _)| !monomial.factors().contains(&S234));
    kept.map(|(m, c)| (m.clone(), c.clone())).collect()
}

impl Functions {
    pub fn read(alphabet: &Alphabet) -> Result<Self> {
        let mut names: Vec<_> = (1..=6).map(|i| format!("f[1,{i}]")).collect();
        names.extend(
            (1..=8)
                .map(|i| format!("f[2,{i}]"))
                .chain(["Pi", "Zeta[3]"].map(String::from)),
        );
        let mut weights = [vec![1; 6], vec![2; 8], vec![1, 3]].concat();
        let mut definitions = Vec::new();
        for row in files::read("functions")?
            .integers::<usize>("functions")?
            .chunks_exact(4)
        {
            let weight = row[0];
            names.push(format!("f[{weight},{}]", row[1]));
            weights.push(weight);
            definitions.push(Definition {
                weight,
                master: files::index(&row[2].into())?,
                odd_in_tr5: row[3] == 1,
                differential: BTreeMap::new(),
            });
        }

        let file = files::read("masters")?;
        let masters = file.polynomials("masters", &files::variables(&names))?;
        let at_unit_scale = Vec::from_iter(masters.iter().map(normalised));
        for ([row, column, letter], c) in files::equations(&files::read("equations")?)? {
            let of_row = |function: &&mut Definition| function.master == row && letter != S234;
            for function in definitions.iter_mut().filter(of_row) {
                let factor = alphabet.made_real(letter, function.odd_in_tr5, &c);
                let sum = function.differential.entry(letter).or_default();
                for (monomial, c) in at_unit_scale[WEIGHTS * column + function.weight - 1].terms() {
                    sum.add_term(monomial.clone(), &factor * c);
                }
            }
        }
        let mut letters = BTreeSet::new();
        for Definition { differential, .. } in &mut definitions {
            differential.retain(|_, polynomial| !polynomial.is_zero());
            letters.extend(differential.keys());
        }
        let finite = Finite::read(&names)?;
        Ok(Self {
            definitions,
            monomials: Monomials::new(weights, masters.iter().chain(finite.polynomials())),
            masters,
            one_loop_masters: file.integers("oneLoopCount")?[0],
            finite,
            letters: Vec::from_iter(letters),
        })
    }

    pub fn place_of_letter(&self, letter: usize) -> Result<usize> {
        let place = self.letters.binary_search(&letter).ok();
        Ok(place.ok_or_else(|| format!("no master integral has the letter W[{}]", letter + 1))?)
    }

    pub fn vector(&self, polynomial: &Polynomial) -> Vector {
        self.monomials.vector(polynomial)
    }

    pub fn monomials_through(&self, weight: usize) -> usize {
        self.monomials.through(weight)
    }

    /// It looks at the first term, whose parity the others share.
    pub fn is_odd_in_tr5(&self, polynomial: &Polynomial) -> bool {
        let first = polynomial.terms().take(1);
        let factors = first.flat_map(|(monomial, _)| monomial.factors());
        let mut integrated = factors.filter_map(|variable| variable.checked_sub(INTEGRATED));
        integrated.any(|function| self.definitions[function].odd_in_tr5)
    }

    pub fn is_constant(&self, polynomial: &Polynomial) -> bool {
        let mut variables = polynomial.terms().flat_map(|term| term.0.factors());
        variables.all(|variable| (PI..INTEGRATED).contains(variable))
    }

    pub fn of_weight(&self, weight: usize) -> Result<Vec<Function>> {
        let function = |definition: &Definition| {
            let lower = &self.masters[WEIGHTS * definition.master..][..weight];
            let term =
                |(&letter, cofactor)| Ok((self.place_of_letter(letter)?, self.vector(cofactor)));
            Ok(Function {
                odd_in_tr5: definition.odd_in_tr5,
                loops: 1 + usize::from(definition.master >= self.one_loop_masters),
                lower: Vec::from_iter(lower.iter().map(|master| self.vector(master))),
                differential: definition
                    .differential
                    .iter()
                    .map(term)
                    .collect::<Result<_>>()?,
            })
        };
        let definitions = self.definitions.iter().filter(|f| f.weight == weight);
        definitions.map(function).collect()
    }

    pub fn write(&self, alphabet: &Alphabet, source: &mut Source) -> Result<()> {
        let layout = alphabet.write(&self.letters, source);
        self.monomials.write(source);
        source.constant("LETTER_BLOCK", LETTER_BLOCK);

        let (third, fourth) = (self.of_weight(3)?, self.of_weight(4)?);
        let [of_third, of_fourth] = [&third, &fourth]
            .map(|functions| Vec::from_iter(functions.iter().map(|f| f.differential.clone())));
        Form::new(&of_third).write_third(self.monomials.through(2), source);
        let noise = noise(of_third.iter(), self.letters.len());
        source.table("THIRD_NOISE", "f64", noise.iter().map(|x| format!("{x:?}")));
        let of_masters = Basis {
            third,
            fourth,
            cofactors: Circuit::new(self.monomials.through(3)),
            integrands: of_fourth,
        };
        of_masters.write("MASTER_BASIS", &layout, source);
        let finite = self.finite.basis(self, alphabet)?;
        finite.write("FINITE_BASIS", &layout, source);

        let rows = self
            .finite
            .fourth()
            .map(|g| source.row(self.vector(g).terms()));
        let rows = Vec::from_iter(rows);
        source.constant("FINITE_COUNT", rows.len());
        source.table("FINITE_FUNCTIONS", "Row", rows);
        let rows = self
            .masters
            .iter()
            .map(|m| source.row(self.vector(m).terms()));
        let rows = Vec::from_iter(rows);
        let rows = rows.chunks_exact(WEIGHTS);
        source.table(
            "MASTERS",
            "[Row; 5]",
            rows.map(|rows| format!("[{}]", rows.join(", "))),
        );
        self.write_base_values(source)
    }

    fn write_base_values(&self, source: &mut Source) -> Result<()> {
        let file = files::read("boundary")?;
        if file.integers::<i32>("basePoints")? != BASE_POINTS.as_flattened() {
            return Err(
                format!("data/boundary.m: expected the base points {BASE_POINTS:?}").into(),
            );
        }
        source.constant("REGIONS", BASE_POINTS.len());
        source.table(
            "BASE_POINTS",
            "[f64; 6]",
            BASE_POINTS.map(|point| format!("{:?}", point.map(f64::from))),
        );
        let values = file.rationals("baseValues")?;
        let rows = self.definitions.iter().map(
            |&Definition {
                 weight,
                 master,
                 odd_in_tr5,
                 ..
             }| {
                let at_base: [_; BASE_POINTS.len()] = std::array::from_fn(|region| {
                    let place = 2 * (region * self.masters.len() + WEIGHTS * master + weight);
                    let (re, im) = (&values[place], &values[place + 1]);
                    let [re, im] = if odd_in_tr5 {
                        [im, &-re].map(limbs)
                    } else {
                        [re, im].map(limbs)
                    };
                    format!("[{re}, {im}]")
                });
                format!("[{}]", at_base.join(", "))
            },
        );
        source.table("BASE_VALUES", "[[[f64; 4]; 2]; REGIONS]", rows);
        Ok(())
    }
}
