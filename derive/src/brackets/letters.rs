//! The irreducible polynomials that can be factors of a coefficient.
//!
//! The candidates are the spinor chains and the list of arXiv:2201.04075, section 3.4, under every permutation of the
//! legs. One that shares a factor with an earlier one, which a random line shows, is left out.

use std::sync::LazyLock;

use waj_numerics::prime::Prime;

use super::{BRACKETS, Degree, PAIRS, Polynomial, Spinors, bracket_name};
use crate::algebra::{Interpolator, Random};

/// A candidate factor.
#[derive(Clone, Debug)]
pub struct Letter {
    /// Its formula, in brackets and the invariants `s12` to `s34`.
    pub text: String,
    /// Its degree.
    pub degree: Degree,
    /// Its expansion over `Prime::nth(0)`, with small integer coefficients.
    pub polynomial: Polynomial,
}

/// All letters by ascending mass dimension. The first twelve are the brackets.
pub fn letters() -> &'static [Letter] {
    static LETTERS: LazyLock<Vec<Letter>> = LazyLock::new(|| {
        let mut candidates: Vec<Formula> = (0..BRACKETS).map(Formula::bracket).collect();
        candidates.extend(Spinors::permutations().into_iter().flat_map(family));
        let mut candidates: Vec<Letter> = candidates.into_iter().map(Formula::letter).collect();
        candidates
            .sort_by_key(|letter| (letter.degree.dimension(), letter.polynomial.terms().len()));
        coprime(candidates)
    });
    &LETTERS
}

fn family([i, j, k, l]: [usize; 4]) -> Vec<Formula> {
    let s =
        |pairs: &[[usize; 2]]| Formula::sum(pairs.iter().map(|&[a, b]| Formula::invariant(a, b)));
    let three = |a, b, c| s(&[[a, b], [a, c], [b, c]]);
    let all = || s(&PAIRS);
    let across = || s(&[[i, k], [i, l], [j, k], [j, l]]);
    let chain = |via| Formula::spinor(0, i, via).times(Formula::spinor(6, via, l));
    let four = Formula {
        text: "4".into(),
        polynomial: Polynomial::constant(Prime::nth(0).int(4)),
        is_sum: false,
    };
    let trace = |first: usize| {
        let sides = [
            (first, i, j),
            (6 - first, j, k),
            (first, k, l),
            (6 - first, l, i),
        ];
        sides
            .map(|(half, a, b)| Formula::spinor(half, a, b))
            .into_iter()
            .reduce(Formula::times)
    };
    let mut family = vec![
        Formula::sum([chain(j), chain(k)]),
        s(&[[i, j], [i, k]]),
        three(i, j, k),
        s(&[[i, j], [i, k], [i, l]]),
        all(),
        across(),
        s(&[[i, k], [i, l], [j, k], [j, l], [k, l]]),
        s(&[[i, k], [i, l]]).minus(s(&[[j, k], [j, l]])),
        across()
            .squared()
            .minus(four.times(s(&[[i, j]])).times(s(&[[k, l]]))),
        three(j, k, l)
            .times(s(&[[i, k], [k, l]]))
            .minus(s(&[[k, l]]).times(all())),
    ];
    family.extend(
        trace(0)
            .zip(trace(6))
            .map(|(minus, plus)| plus.minus(minus)),
    );
    family
}

fn coprime(candidates: Vec<Letter>) -> Vec<Letter> {
    let (prime, mut random) = (Prime::nth(0), Random::new("letters"));
    let nodes: Vec<_> = (0..5).map(|n| prime.int(n)).collect();
    let line = Interpolator::new(prime, &nodes).expect("the nodes are distinct");
    let [start, slope] = [(); 2].map(|()| Spinors::random(prime, &mut random));
    let points: Vec<_> = nodes
        .iter()
        .map(|&t| start.shifted(&slope, t).brackets())
        .collect();
    let (mut kept, mut restrictions) = (Vec::new(), Vec::new());
    for letter in candidates {
        let values: Vec<_> = points
            .iter()
            .map(|point| letter.polynomial.eval(point))
            .collect();
        let restriction = line.polynomial(&values);
        if restrictions
            .iter()
            .all(|earlier| !restriction.div_rem(earlier).1.is_zero())
        {
            kept.push(letter);
            restrictions.push(restriction);
        }
    }
    kept
}

/// A polynomial together with the way it is written.
#[derive(Clone)]
struct Formula {
    text: String,
    polynomial: Polynomial,
    is_sum: bool,
}

impl Formula {
    fn bracket(index: usize) -> Self {
        Self {
            text: bracket_name(index),
            polynomial: Polynomial::variable(Prime::nth(0), index),
            is_sum: false,
        }
    }

    /// ⟨ij⟩ if `first` is 0, and \[ij\] if it is 6.
    fn spinor(first: usize, i: usize, j: usize) -> Self {
        let pair = PAIRS.iter().position(|&pair| pair == [i.min(j), i.max(j)]);
        let bracket = Self::bracket(first + pair.expect("the legs differ"));
        if i < j { bracket } else { bracket.negated() }
    }

    fn invariant(i: usize, j: usize) -> Self {
        let text = format!("s{}{}", i.min(j) + 1, i.max(j) + 1);
        Self {
            text,
            ..Self::spinor(0, i, j).times(Self::spinor(6, j, i))
        }
    }

    fn negated(self) -> Self {
        let factor = self.factor();
        let text = factor
            .strip_prefix('-')
            .map_or_else(|| format!("-{factor}"), str::to_owned);
        Self {
            text,
            polynomial: &Polynomial::default() - &self.polynomial,
            is_sum: false,
        }
    }

    fn factor(&self) -> String {
        if self.is_sum {
            format!("({})", self.text)
        } else {
            self.text.clone()
        }
    }

    fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        let add = |a: Self, b: Self| Self {
            text: format!("{} + {}", a.text, b.text).replace("+ -", "- "),
            polynomial: &a.polynomial + &b.polynomial,
            is_sum: true,
        };
        terms.into_iter().reduce(add).expect("a sum has a term")
    }

    fn minus(self, other: Self) -> Self {
        Self::sum([self, other.negated()])
    }

    fn times(self, other: Self) -> Self {
        if !other.is_sum && other.text.starts_with('-') {
            return self.times(other.negated()).negated();
        }
        let text = format!("{}*{}", self.factor(), other.factor());
        Self {
            text,
            polynomial: &self.polynomial * &other.polynomial,
            is_sum: false,
        }
    }

    fn squared(self) -> Self {
        Self {
            text: format!("({})^2", self.text),
            ..self.clone().times(self)
        }
    }

    fn letter(self) -> Letter {
        Letter {
            degree: Degree::of(self.polynomial.terms()[0].0),
            text: self.text,
            polynomial: self.polynomial,
        }
    }
}
