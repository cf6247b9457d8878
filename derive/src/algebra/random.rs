//! Reproducible random field elements.

use waj_numerics::prime::{Fp, Prime};

/// A SplitMix64 stream. Stored samples are identified by their points, so the stream must never change, which is
/// more than a general-purpose crate promises.
#[derive(Clone, Debug)]
pub struct Random(u64);

impl Random {
    /// The stream that belongs to `label`.
    pub fn new(label: &str) -> Self {
        label.bytes().fold(Self(0), |mut random, byte| {
            Self(random.word() ^ u64::from(byte))
        })
    }

    /// The next 64 bits.
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// The next element of the field, never zero.
    pub fn element(&mut self, prime: Prime) -> Fp {
        prime.element(1 + self.word() % (prime.modulus() - 1))
    }
}
