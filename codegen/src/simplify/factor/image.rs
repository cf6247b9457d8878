//! Univariate images of polynomials in the prime field, which rule out a common factor at little cost.
//!
//! The image in `x` sets every other variable to its fingerprint value, and `x` to that value times the unknown.
//! The image of a product is the product of the images, so polynomials with coprime images share no factor in `x`.

use crate::simplify::algebra::Residue;

/// Coefficients by ascending power, the last of which is not zero.
#[derive(Clone)]
pub struct Image(Vec<Residue>);

impl Image {
    /// The image of the terms with these exponents and fingerprint values.
    pub fn new(terms: impl Iterator<Item = (u32, Residue)>) -> Self {
        let mut image = Self(Vec::new());
        for (exponent, value) in terms {
            let at = exponent as usize;
            image.0.resize(image.0.len().max(at + 1), Residue::ZERO);
            image.0[at] = image.0[at] + value;
        }
        image.trim();
        image
    }

    fn trim(&mut self) {
        while self.0.pop_if(|last| *last == Residue::ZERO).is_some() {}
    }

    /// The remainder, up to a constant factor, on division by an image that is not zero.
    fn remainder(mut self, divisor: &Self) -> Self {
        let Some((&leading, rest)) = divisor.0.split_last() else {
            return self;
        };
        while let Some(top) = (self.0.len() > rest.len()).then(|| self.0.pop()).flatten() {
            if leading != Residue::ONE {
                self.0.iter_mut().for_each(|a| *a = *a * leading);
            }
            for (a, &b) in self.0.iter_mut().rev().zip(rest.iter().rev()) {
                *a = *a - top * b;
            }
        }
        self.trim();
        self
    }

    /// The multiple whose leading coefficient is 1, by which division is faster.
    pub fn monic(mut self) -> Self {
        let inverse = self.0.last().map_or(Residue::ONE, |last| last.inverse());
        self.0.iter_mut().for_each(|a| *a = *a * inverse);
        self
    }

    pub fn divides(&self, other: &Self) -> bool {
        other.clone().remainder(self).0.is_empty()
    }

    pub fn shares_factor_with(&self, other: &Self) -> bool {
        let (mut a, mut b) = (self.clone(), other.clone());
        while b.0.len() > 1 {
            (b, a) = (a.remainder(&b), b);
        }
        b.0.is_empty() && a.0.len() > 1
    }
}
