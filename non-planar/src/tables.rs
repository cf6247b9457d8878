//! What `build.rs` takes from `finite.m`. `docs/non-planar-functions.md` defines that file. Here all places count from zero.
//!
//! | Table | Holds |
//! |---|---|
//! | `MONOMIALS` | The two factors of each product of invariants. Their places follow the invariants', and the squares need only the first `PRODUCTS_IN_SQUARES` |
//! | `DIVISORS`, `DEGREES` | The even letters, as sums of monomials. The invariants are first |
//! | `SQUARES` | Each root other than tr₅, and the divisor that is its square |
//! | `NUMERATORS`, `RATIO_ROOTS`, `NORMS` | For each odd letter (a + R)/(a − R): a, the roots in R, and the powers of the divisors in a² − R² |
//! | `LETTERS`, `COFACTORS` | For each product: its letter, among the divisors and then the odd ones, and the sum of functions that multiplies its dlog |
//! | `MOMENTS`, `FIRST_MOMENTS` | A moment is the integral of a function of weight three times a dlog. These are the letter of each, and where those of each function start. At weight four a cofactor has the places of moments |
//! | `EQUATIONS`, `FUNCTION_ROOTS` | For each function: its differential as a sum of products, and the roots in which it is odd |
//! | `FIRST_FUNCTIONS`, `FIRST_PRODUCTS` | Where each weight starts |
//! | `BASE`, `BASE_VALUES` | The base point, and for each leg as the jet the two parts of each function there |
#![allow(
    clippy::approx_constant,
    reason = "some values at the base point are constants"
)]

/// The invariants: s₁₂, s₁₃, s₁₄, s₂₃, s₂₄, s₃₄, s₂₃₄, s₁₃₄, s₁₂₄, s₁₂₃ and s₅₆.
pub const INVARIANTS: usize = 11;

/// The number one, tr₅, and the nine real or imaginary roots.
pub const ROOTS: usize = 11;
pub const TR5: usize = 1;

/// Sums of multiples of other things.
pub struct Sums {
    starts: &'static [u32],
    terms: &'static [[u16; 2]],
}

impl Sums {
    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The terms of one: the limbs of a number, and the place of what that multiplies.
    #[inline(always)]
    pub fn terms(&self, sum: usize) -> impl ExactSizeIterator<Item = (&'static [f64; 4], usize)> {
        let terms = &self.terms[self.starts[sum] as usize..self.starts[sum + 1] as usize];
        terms.iter().map(
            #[inline(always)]
            |&[number, place]| (&NUMBERS[usize::from(number)], usize::from(place)),
        )
    }
}

include!(concat!(env!("OUT_DIR"), "/tables.rs"));
