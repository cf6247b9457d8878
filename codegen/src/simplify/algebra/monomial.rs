//! Monomials, stored once each. A symbol and its reciprocal are two variables, so exponents are positive.

use std::cmp::Ordering;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::Residue;

/// The largest exponent that the simplifier works with.
pub const MAX_EXPONENT: i64 = 1 << 24;

/// A symbol, or with the lowest bit set, its reciprocal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(u32);

impl Variable {
    pub fn new(symbol: usize, is_reciprocal: bool) -> Self {
        Self((symbol as u32) << 1 | u32::from(is_reciprocal))
    }

    pub fn symbol(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_reciprocal(self) -> bool {
        self.0 & 1 == 1
    }

    /// The position in a table of all variables.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The variable's value at the point where polynomials are fingerprinted.
    pub fn residue(self) -> Residue {
        Residue::random(self.0.into())
    }
}

/// A variable to a positive power.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Power {
    pub variable: Variable,
    pub exponent: u32,
}

impl Power {
    /// See [`Monomials::logarithm`].
    pub fn logarithm(self) -> u64 {
        let weight = fastrand::Rng::with_seed(self.variable.0.into()).u64(..) | 1;
        weight.wrapping_mul(self.exponent.into())
    }

    /// The exponent of the symbol, which is negative for a reciprocal.
    pub fn signed_exponent(self) -> i64 {
        let exponent = i64::from(self.exponent);
        if self.variable.is_reciprocal() {
            -exponent
        } else {
            exponent
        }
    }
}

/// A position in [`Monomials`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Monomial(u32);

impl Monomial {
    pub const ONE: Self = Self(0);
}

/// All monomials, each a list of powers in the order of their variables.
#[derive(Clone)]
pub struct Monomials {
    powers: Vec<Power>,
    bounds: Vec<u32>,
    residues: Vec<Residue>,
    logarithms: Vec<u64>,
    positions: HashTable<Monomial>,
    scratch: Vec<Power>,
}

fn slice<'a>(powers: &'a [Power], bounds: &[u32], monomial: Monomial) -> &'a [Power] {
    let index = monomial.0 as usize;
    &powers[bounds[index] as usize..bounds[index + 1] as usize]
}

impl Monomials {
    pub fn new() -> Self {
        let mut monomials = Self {
            powers: Vec::new(),
            bounds: vec![0],
            residues: Vec::new(),
            logarithms: Vec::new(),
            positions: HashTable::new(),
            scratch: Vec::new(),
        };
        monomials.intern(&[]);
        monomials
    }

    pub fn intern(&mut self, powers: &[Power]) -> Monomial {
        let hash = FxBuildHasher.hash_one(powers);
        if let Some(&known) = self.positions.find(hash, |&m| self.powers(m) == powers) {
            return known;
        }
        let monomial = Monomial(self.residues.len() as u32);
        self.powers.extend_from_slice(powers);
        self.bounds.push(self.powers.len() as u32);
        let factors = powers
            .iter()
            .map(|p| p.variable.residue().pow(p.exponent.into()));
        self.residues.push(factors.fold(Residue::ONE, |a, b| a * b));
        let summands = powers.iter().copied().map(Power::logarithm);
        self.logarithms.push(summands.fold(0, u64::wrapping_add));
        self.positions.insert_unique(hash, monomial, |&m| {
            FxBuildHasher.hash_one(slice(&self.powers, &self.bounds, m))
        });
        monomial
    }

    pub fn powers(&self, monomial: Monomial) -> &[Power] {
        slice(&self.powers, &self.bounds, monomial)
    }

    /// The value at the point where polynomials are fingerprinted.
    pub fn residue(&self, monomial: Monomial) -> Residue {
        self.residues[monomial.0 as usize]
    }

    /// A hash that adds, wrapping, as monomials multiply.
    pub fn logarithm(&self, monomial: Monomial) -> u64 {
        self.logarithms[monomial.0 as usize]
    }

    pub fn exponent(&self, monomial: Monomial, variable: Variable) -> u32 {
        let power = self
            .powers(monomial)
            .iter()
            .find(|p| p.variable >= variable);
        power
            .filter(|p| p.variable == variable)
            .map_or(0, |p| p.exponent)
    }

    /// The product of symbols to signed powers, unless an exponent is too large.
    pub fn product(&mut self, factors: &mut [(usize, i64)]) -> Option<Monomial> {
        factors.sort_unstable();
        let mut powers = Vec::with_capacity(factors.len());
        for run in factors.chunk_by(|a, b| a.0 == b.0) {
            let exponent = run.iter().try_fold(0i64, |sum, f| sum.checked_add(f.1))?;
            if !(-MAX_EXPONENT..=MAX_EXPONENT).contains(&exponent) {
                return None;
            }
            if exponent != 0 {
                powers.push(Power {
                    variable: Variable::new(run[0].0, exponent < 0),
                    exponent: exponent.unsigned_abs() as u32,
                });
            }
        }
        Some(self.intern(&powers))
    }

    /// The greatest common divisor of one or more monomials.
    pub fn gcd(&mut self, mut monomials: impl Iterator<Item = Monomial>) -> Monomial {
        let mut common = std::mem::take(&mut self.scratch);
        common.clear();
        common.extend_from_slice(self.powers(monomials.next().unwrap_or(Monomial::ONE)));
        for monomial in monomials {
            if common.is_empty() {
                break;
            }
            let mut others = self.powers(monomial).iter().peekable();
            common.retain_mut(|power| {
                while others.next_if(|p| p.variable < power.variable).is_some() {}
                let other = others.next_if(|p| p.variable == power.variable);
                power.exponent = power.exponent.min(other.map_or(0, |p| p.exponent));
                power.exponent > 0
            });
        }
        let gcd = self.intern(&common);
        self.scratch = common;
        gcd
    }

    /// `monomial / divisor`, where the division is exact.
    pub fn quotient(&mut self, monomial: Monomial, divisor: Monomial) -> Monomial {
        let mut powers = std::mem::take(&mut self.scratch);
        powers.clear();
        let mut divisors = self.powers(divisor).iter().peekable();
        for &(mut power) in self.powers(monomial) {
            let divisor = divisors.next_if(|p| p.variable == power.variable);
            power.exponent -= divisor.map_or(0, |p| p.exponent);
            if power.exponent > 0 {
                powers.push(power);
            }
        }
        let quotient = self.intern(&powers);
        self.scratch = powers;
        quotient
    }

    /// The lexicographic order, which dividing both sides by one monomial preserves.
    pub fn compare(&self, a: Monomial, b: Monomial) -> Ordering {
        let key = |p: &Power| (std::cmp::Reverse(p.variable), p.exponent);
        let (a, b) = (self.powers(a).iter(), self.powers(b).iter());
        a.map(key).cmp(b.map(key))
    }
}
