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
use crate::circuit::Circuit;
use crate::form::Form;
use crate::source::{Numbering, Source, limbs};
use crate::vector::Vector;
use crate::{Monomial, Polynomial, Result, files};

/// The coefficients of ε⁰ to ε⁴.
const WEIGHTS: usize = 5;
/// The variables that are f[1,i] and f[2,i], which are followed by π and ζ₃.
const CLOSED_FORMS: usize = 14;
const PI: usize = CLOSED_FORMS;
/// The letter s234, and the variable that is its logarithm.
const S234: usize = 5;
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
}

/// The polynomial that multiplies each letter's dlog.
type Differential = BTreeMap<usize, Polynomial>;

pub struct Functions {
    definitions: Vec<Definition>,
    /// The weight of each variable.
    weights: Vec<usize>,
    masters: Vec<Polynomial>,
    one_loop_masters: usize,
    differentials: Vec<Differential>,
}

fn vector(polynomial: &Polynomial, monomials: &mut Numbering<Monomial>) -> Vector {
    let terms = polynomial.terms();
    Vector::from_iter(terms.map(|(m, c)| (monomials.number(&m.factors().to_vec()), c.clone())))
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
            });
        }

        let file = files::read("masters")?;
        let masters = file.polynomials("masters", &files::variables(&names))?;
        let one_loop_masters = file.integers("oneLoopCount")?[0];

        let mut differentials = vec![Differential::new(); definitions.len()];
        for entry in files::read("equations")?
            .rationals("equations")?
            .chunks_exact(4)
        {
            let (row, column, letter) = (
                files::index(&entry[0])?,
                files::index(&entry[1])?,
                files::index(&entry[2])?,
            );
            for (function, differential) in definitions.iter().zip(&mut differentials) {
                if function.master == row {
                    let two_factors_of_i = function.odd_in_tr5 && alphabet.is_odd_in_tr5(letter);
                    let factor = if two_factors_of_i {
                        -&entry[3]
                    } else {
                        entry[3].clone()
                    };
                    let sum = differential.entry(letter).or_default();
                    for (monomial, c) in masters[WEIGHTS * column + function.weight - 1].terms() {
                        if letter != S234 && !monomial.factors().contains(&S234) {
                            sum.add_term(monomial.clone(), &factor * c);
                        }
                    }
                }
            }
        }
        for differential in &mut differentials {
            differential.retain(|_, polynomial| !polynomial.is_zero());
        }
        Ok(Self {
            definitions,
            weights,
            masters,
            one_loop_masters,
            differentials,
        })
    }

    /// The letters that occur through weight four, each with the first weight whose differentials have it.
    pub fn letters(&self) -> BTreeMap<usize, usize> {
        let mut letters = BTreeMap::new();
        for (definition, differential) in self.definitions.iter().zip(&self.differentials) {
            for &letter in differential.keys() {
                letters.entry(letter).or_insert(definition.weight);
            }
        }
        letters
    }

    fn weight(&self, monomial: &Monomial) -> usize {
        monomial
            .iter()
            .map(|&variable| self.weights[variable])
            .sum()
    }

    /// The number of monomials up to the last of a weight.
    fn inputs(&self, monomials: &Numbering<Monomial>, weight: usize) -> usize {
        let last = monomials
            .items
            .iter()
            .rposition(|m| self.weight(m) == weight);
        last.map_or(0, |last| last + 1)
    }

    /// Numbers the monomials in the order that `src/tables.rs` describes.
    fn write_monomials(&self, source: &mut Source) -> Numbering<Monomial> {
        let split = |monomial: &Monomial| {
            let last = monomial.len() - if monomial.ends_with(&[PI, PI]) { 2 } else { 1 };
            [monomial[..last].to_vec(), monomial[last..].to_vec()]
        };
        let mut products = BTreeSet::new();
        let mut pending: Vec<_> = self
            .masters
            .iter()
            .flat_map(|master| master.terms().map(|term| term.0.factors().to_vec()))
            .collect();
        while let Some(monomial) = pending.pop() {
            if monomial.len() > 1 && monomial != [PI, PI] && products.insert(monomial.clone()) {
                pending.extend(split(&monomial));
            }
        }
        let symbols = (0..self.weights.len()).map(|variable| {
            if variable == PI {
                vec![PI, PI]
            } else {
                vec![variable]
            }
        });
        let (fourth, lower): (Vec<_>, Vec<_>) =
            symbols.partition(|symbol| self.weight(symbol) == 4);
        let of_weight = |weight| {
            products
                .iter()
                .filter(|product| self.weight(product) == weight)
                .cloned()
                .collect()
        };
        let groups: [(&str, Vec<Monomial>); 5] = [
            ("SECOND_PRODUCTS", [vec![Vec::new()], lower].concat()),
            ("THIRD_PRODUCTS", of_weight(2)),
            ("FOURTH_FUNCTIONS", of_weight(3)),
            ("FOURTH_PRODUCTS", fourth),
            ("MONOMIALS", of_weight(4)),
        ];
        let mut monomials = Numbering::default();
        for (next, group) in groups {
            for monomial in &group {
                monomials.number(monomial);
            }
            source.constant(next, monomials.items.len());
        }
        let factors = monomials.items.clone().into_iter().map(|monomial| {
            let factors = if products.contains(&monomial) {
                split(&monomial)
            } else {
                [monomial, Vec::new()]
            };
            format!("{:?}", factors.map(|factor| monomials.number(&factor)))
        });
        source.table("FACTORS", "[u16; 2]", factors);
        monomials
    }

    pub fn write(&self, source: &mut Source) -> Result<()> {
        let mut monomials = self.write_monomials(source);
        let letters = self.letters();
        let letter = |letter: &usize| letters.range(..letter).count();
        let (third, fourth) = self
            .differentials
            .split_at(self.definitions.partition_point(|f| f.weight == 3));

        let mut factorised = |differentials: &[Differential]| {
            let rows = differentials.iter().map(|differential| {
                let terms = differential.iter();
                BTreeMap::from_iter(terms.map(|(k, p)| (letter(k), vector(p, &mut monomials))))
            });
            Form::new(&Vec::from_iter(rows))
        };
        let (third, fourth) = (factorised(third), factorised(fourth));
        third.write_third(self.inputs(&monomials, 2), source);
        fourth.write_fourth(source);

        // A change of scale needs the lower weights of each function's master.
        let lower = self.definitions.iter().flat_map(|definition| {
            &self.masters[WEIGHTS * definition.master..][..definition.weight]
        });
        let lower = Vec::from_iter(lower.map(|master| vector(master, &mut monomials)));
        let mut circuit = Circuit::new(self.inputs(&monomials, 3));
        let outputs = circuit.extend(&lower);
        circuit.write("LowerWeights", &outputs, source);

        let rows: Vec<_> = self
            .masters
            .iter()
            .map(|master| source.row(master, &mut monomials))
            .collect();
        source.table(
            "MASTERS",
            "[Row; 5]",
            rows.chunks_exact(WEIGHTS)
                .map(|rows| format!("[{}]", rows.join(", "))),
        );
        source.constant("ONE_LOOP_MASTERS", self.one_loop_masters);
        self.write_definitions(source)
    }

    fn write_definitions(&self, source: &mut Source) -> Result<()> {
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
                format!(
                    "Definition {{ master: {master}, odd_in_tr5: {odd_in_tr5}, at_base: [{}] }}",
                    at_base.join(", ")
                )
            },
        );
        source.table("DEFINITIONS", "Definition", rows);
        Ok(())
    }
}
