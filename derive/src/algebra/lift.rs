//! Rational numbers from their images in prime fields.
//!
//! Images are joined by the Chinese remainder theorem. The fraction is then the convergent of residue/modulus that
//! comes before the largest partial quotient, and is believed only if that quotient is far larger than chance gives.

use dashu_base::{BitTest, DivRem, Sign};
use dashu_int::{IBig, UBig};
use waj_numerics::prime::{Fp, Prime};

/// An exact fraction of any size.
pub type Rational = dashu_ratio::RBig;

/// The bits of the modulus that a fraction must leave unused. A random residue passes about once in 10⁴ times for
/// each prime, so a result still wants a check over a fresh prime.
const SPARE_BITS: usize = 19;

/// The image of a fraction, or `None` if the prime divides its denominator.
pub fn image(value: &Rational, prime: Prime) -> Option<Fp> {
    let (sign, magnitude) = value.numerator().clone().into_parts();
    let mut image = prime.element(magnitude % prime.modulus());
    if !value.denominator().is_one() {
        image *= prime.element(value.denominator() % prime.modulus()).inv()?;
    }
    Some(if sign == Sign::Negative {
        -image
    } else {
        image
    })
}

/// The fraction with this image, if its numerator times its denominator is below about 2³³.
pub fn small_rational(image: Fp) -> Option<Rational> {
    fraction(
        &image.value().into(),
        &image.prime().modulus().into(),
        SPARE_BITS,
    )
}

fn fraction(residue: &UBig, modulus: &UBig, spare_bits: usize) -> Option<Rational> {
    if residue.is_zero() {
        return Some(Rational::ZERO);
    }
    let mut previous = (modulus.clone(), IBig::ZERO);
    let mut current = (residue.clone(), IBig::ONE);
    let (mut best, mut largest) = (None, spare_bits);
    while current.0.bit_len() > 0 && previous.0.bit_len() > largest {
        let (quotient, remainder) = (&previous.0).div_rem(&current.0);
        if quotient.bit_len() > largest {
            (best, largest) = (Some(current.clone()), quotient.bit_len());
        }
        let cofactor = &previous.1 - IBig::from(quotient) * &current.1;
        previous = std::mem::replace(&mut current, (remainder, cofactor));
    }
    best.map(|(numerator, denominator)| Rational::from_parts_signed(numerator.into(), denominator))
}

/// A list of numbers known modulo a growing product of primes.
#[derive(Clone, Debug)]
pub struct Crt {
    modulus: UBig,
    residues: Vec<UBig>,
}

impl Crt {
    /// `count` numbers of which nothing is known yet.
    pub fn new(count: usize) -> Self {
        Self {
            modulus: UBig::ONE,
            residues: vec![UBig::ZERO; count],
        }
    }

    /// Adds the images over one more prime.
    ///
    /// # Panics
    ///
    /// If the prime has been used, or the number of images is wrong.
    pub fn add(&mut self, prime: Prime, images: &[Fp]) {
        assert_eq!(
            images.len(),
            self.residues.len(),
            "the number of images changed"
        );
        let inverse = prime.one() / prime.element(&self.modulus % prime.modulus());
        for (residue, &image) in self.residues.iter_mut().zip(images) {
            let step = (image - prime.element(&*residue % prime.modulus())) * inverse;
            *residue += &self.modulus * step.value();
        }
        self.modulus *= prime.modulus();
    }

    /// One of the numbers, if the primes so far suffice for it.
    pub fn rational(&self, index: usize) -> Option<Rational> {
        if self.modulus.is_one() {
            return None;
        }
        fraction(&self.residues[index], &self.modulus, SPARE_BITS)
    }

    /// One of the numbers times `factor`, if the primes have `spare_bits` more than that product needs.
    pub fn rational_times(
        &self,
        index: usize,
        factor: &UBig,
        spare_bits: usize,
    ) -> Option<Rational> {
        let residue = &self.residues[index] * factor % &self.modulus;
        // A whole number shows at once, without the long run of the Euclidean algorithm.
        let negated = &self.modulus - &residue;
        match self.modulus.bit_len().checked_sub(spare_bits + 1)? {
            bits if residue.bit_len() < bits => Some(residue.into()),
            bits if negated.bit_len() < bits => Some(-Rational::from(negated)),
            _ => fraction(&residue, &self.modulus, spare_bits),
        }
    }

    /// All the numbers, if the primes so far suffice.
    ///
    /// The denominators found so far are multiplied into a number that fails on its own, which saves primes when the
    /// numbers share a denominator.
    pub fn rationals(&self) -> Option<Vec<Rational>> {
        let mut common = UBig::ONE;
        let mut lift = |index: usize| {
            let value = self.rational(index).or_else(|| {
                (!common.is_one())
                    .then(|| self.rational_times(index, &common, SPARE_BITS))?
                    .map(|x| x / &common)
            })?;
            common *= (&value * &common).denominator();
            Some(value)
        };
        (0..self.residues.len()).map(&mut lift).collect()
    }
}

/// Rational numbers from `images` over `Prime::nth(0)`, `nth(1)`, …, confirmed by one prime more than they needed.
///
/// Returns `Ok(None)` if `most_primes` do not suffice.
pub fn lift<E>(
    most_primes: usize,
    mut images: impl FnMut(Prime) -> Result<Vec<Fp>, E>,
) -> Result<Option<Vec<Rational>>, E> {
    let mut known: Option<Crt> = None;
    for prime in (0..most_primes).map(Prime::nth) {
        let images = images(prime)?;
        let agrees = |guess: &Vec<Rational>| {
            guess
                .iter()
                .zip(&images)
                .all(|(x, &y)| image(x, prime) == Some(y))
        };
        if let Some(guess) = known.as_ref().and_then(Crt::rationals).filter(agrees) {
            return Ok(Some(guess));
        }
        known
            .get_or_insert_with(|| Crt::new(images.len()))
            .add(prime, &images);
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Rational {
        text.parse().unwrap()
    }

    #[test]
    fn one_prime_gives_small_fractions_only() {
        let p = Prime::nth(0);
        for text in ["0", "1", "-1", "-355/113", "4000000000", "1/20736"] {
            assert_eq!(
                small_rational(image(&parse(text), p).unwrap()),
                Some(parse(text))
            );
        }
        assert_eq!(
            small_rational(p.ratio(123_456_789_011, 987_654_321_001)),
            None
        );
    }

    #[test]
    fn large_fractions_take_more_primes() {
        let wanted = [
            "-123456789012345678901234567891/98765432109876543211",
            "0",
            "7/3",
        ]
        .map(parse);
        let images = |p| Ok::<_, ()>(wanted.iter().map(|x| image(x, p).unwrap()).collect());
        assert_eq!(lift(3, images), Ok(None));
        assert_eq!(lift(5, images), Ok(Some(wanted.to_vec())));
    }
}
