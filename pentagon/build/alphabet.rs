//! The letters, in the form that `src/letters.rs` evaluates.
//!
//! The dlog of (a + R)/(a − R) has poles where a² − R² vanishes. That polynomial is split into even
//! letters by trial division, so that it need not be formed by a subtraction where it is small.

use dashu_ratio::RBig;

use crate::polynomial::{Expander, Monomial, Polynomial};
use crate::source::{Numbering, Source, slice};
use crate::{Result, files};

const VARIABLES: [&str; 9] = [
    "s56", "s134", "s23", "s34", "s14", "s234", "root[1]", "root[2]", "root[3]",
];
const INVARIANTS: usize = 6;
const TR5: usize = 0;
const ROOT_NAMES: [&str; 3] = ["Root::Tr5", "Root::Triangle", "Root::Crossed"];

enum Letter {
    Even(Polynomial),
    Root(usize),
    /// The product of (a + R)/(a − R) over some a, where R is the product of `roots`.
    Odd {
        roots: Vec<usize>,
        parts: Vec<Polynomial>,
    },
}

pub struct Alphabet {
    root_squares: Vec<Polynomial>,
    letters: Vec<Letter>,
}

impl Letter {
    fn from_numerator(factors: Vec<Polynomial>) -> Self {
        let (mut roots, mut parts) = (Vec::new(), Vec::new());
        for factor in &factors {
            let odd = factor
                .0
                .iter()
                .find(|(monomial, _)| monomial.first() >= Some(&INVARIANTS));
            if let Some((monomial, scale)) = odd {
                roots = monomial
                    .iter()
                    .map(|variable| variable - INVARIANTS)
                    .collect();
                let mut part = factor.scaled(&(RBig::ONE / scale));
                part.0.remove(monomial);
                parts.push(part);
            }
        }
        match parts.first() {
            None => Self::Even(
                factors
                    .into_iter()
                    .reduce(|a, b| a.times(&b))
                    .unwrap_or_default(),
            ),
            Some(part) if part.0.is_empty() => Self::Root(roots[0]),
            Some(_) => Self::Odd { roots, parts },
        }
    }
}

impl Alphabet {
    pub fn read() -> Result<Self> {
        let (file, names) = (files::read("alphabet")?, VARIABLES.map(String::from));
        let list = file.select(["letters"])?;
        let mut expander = Expander::new(&list, &names);
        let letter = |id| Ok(Letter::from_numerator(expander.numerator_factors(id)?));
        Ok(Self {
            root_squares: files::polynomials(&file, "rootSquares", &names)?,
            letters: list
                .output_ids()
                .into_iter()
                .map(letter)
                .collect::<Result<_>>()?,
        })
    }

    pub fn is_odd_in_tr5(&self, letter: usize) -> bool {
        matches!(&self.letters[letter], Letter::Odd { roots, .. } if roots.contains(&TR5))
    }

    /// The factors of a² − R², each as often as its power, up to a constant.
    fn norm_factors(&self, a: &Polynomial, roots: &[usize]) -> Vec<Polynomial> {
        let minus_one = Polynomial::term(Vec::new(), RBig::NEG_ONE);
        let mut norm = roots.iter().fold(minus_one, |product, &root| {
            product.times(&self.root_squares[root])
        });
        norm.add(&RBig::ONE, &a.times(a));
        let mut factors = Vec::new();
        for letter in &self.letters {
            let Letter::Even(letter) = letter else {
                continue;
            };
            while let Some(quotient) = norm.divided_by(letter) {
                factors.push(letter.clone());
                norm = quotient;
            }
        }
        factors.extend((norm.degree() > 0).then_some(norm));
        factors
    }

    /// Writes the tables for the letters `used`, which are numbered by their place in it.
    pub fn write(&self, used: &[usize], source: &mut Source) {
        let (mut divisors, mut numerators) = (Numbering::default(), Vec::new());
        let mut divisor = |polynomial: &Polynomial| divisors.number(&polynomial.monic().1);
        // The invariants and the squares of the two real roots come first, with their own signs.
        let invariants =
            (0..INVARIANTS).map(|variable| Polynomial::term(vec![variable], RBig::ONE));
        let first: Vec<_> = invariants
            .chain(self.root_squares[1..].iter().cloned())
            .collect();
        let places: Vec<_> = first.iter().map(&mut divisor).collect();

        let mut letters = Vec::new();
        for &letter in used {
            letters.push(match &self.letters[letter] {
                Letter::Even(polynomial) => format!("Letter::Even({})", divisor(polynomial)),
                Letter::Root(root) => format!("Letter::Root({})", ROOT_NAMES[*root]),
                Letter::Odd { roots, parts } => {
                    let parts = parts.iter().map(|a| {
                        numerators.push(a.clone());
                        let factors = slice(self.norm_factors(a, roots).iter().map(&mut divisor));
                        format!(
                            "Ratio {{ numerator: {}, norm: {factors} }}",
                            numerators.len() - 1
                        )
                    });
                    format!(
                        "Letter::Odd({}, {})",
                        slice(roots.iter().map(|&root| ROOT_NAMES[root])),
                        slice(parts)
                    )
                }
            });
        }
        source.table("LETTERS", "Letter", letters);
        for (place, polynomial) in places.into_iter().zip(first) {
            divisors.items[place] = polynomial;
        }

        let mut monomials = Numbering::<Monomial>::default();
        for variable in 0..INVARIANTS {
            monomials.number(&vec![variable]);
        }
        for monomial in divisors
            .items
            .iter()
            .chain(&numerators)
            .flat_map(|polynomial| polynomial.0.keys())
        {
            for length in 1..=monomial.len() {
                monomials.number(&monomial[..length].to_vec());
            }
        }
        for (name, polynomials) in [("DIVISORS", &divisors.items), ("NUMERATORS", &numerators)] {
            let rows: Vec<_> = polynomials
                .iter()
                .map(|polynomial| source.row(polynomial, &mut monomials))
                .collect();
            source.table(name, "Row", rows);
        }
        let products = monomials
            .items
            .clone()
            .into_iter()
            .skip(INVARIANTS)
            .map(|mut monomial| {
                let last = monomial.pop().unwrap_or_default();
                format!("({}, {last})", monomials.number(&monomial))
            });
        source.table("INVARIANT_PRODUCTS", "(usize, usize)", products);
    }
}
