//! Keeps a lack of memory from ending the caller's program.
//!
//! Rust aborts when an ordinary allocation fails. So what grows with the input is reserved by calls that can fail, and
//! all other work is cut into pieces of bounded size. Before each piece, its bound is allocated and freed again,
//! untouched. `tests/memory.c` holds the bounds to account.

use std::hint::black_box;
use std::sync::atomic::{AtomicUsize, Ordering};

use waj::Colour;

use crate::status::{Error, Status};

/// A message, a handle or a list of parameters.
pub const SMALL: usize = 16 << 10;

/// A file's buffers, and the labels of the longest contract.
pub const FILE: usize = 32 << 20;

/// The most points of a piece, and the most results.
pub const POINTS_PER_PIECE: usize = 512;
pub const RESULTS_PER_PIECE: usize = 12 * POINTS_PER_PIECE;

/// An evaluation at its worst: the first, which reads the kernels, with every point going up to quad-double.
///
/// At two loops the workspaces grow with the results, until a group of vectors is full. That of one event must stay below
/// 32 MiB, or glibc would map and unmap it at every call, which costs a tenth of the event's time. At full colour it also
/// has room for the machine code, which a later call makes.
pub fn evaluation((loops, colour): (u8, Colour), points: usize, results: usize) -> usize {
    let (workspaces, per_point) = match (loops, colour) {
        (0 | 1, _) => (8 << 20, 1 << 10),
        (_, Colour::Full) => ((128 + 6 * results.min(32)) << 20, 768 << 10),
        _ => ((24 + 3 * results.min(32)) << 20, 256 << 10),
    };
    workspaces + points * per_point + results * (2 << 10)
}

/// The bounds of the pieces that are under way, on all threads.
static CLAIMED: AtomicUsize = AtomicUsize::new(0);

/// A piece that is under way.
#[must_use]
pub struct Claim(usize);

impl Drop for Claim {
    fn drop(&mut self) {
        CLAIMED.fetch_sub(self.0, Ordering::Relaxed);
    }
}

/// Makes sure of room for so many bytes, beside those that other threads may still need.
pub fn claim(bytes: usize) -> Result<Claim, Error> {
    let (others, claim) = (CLAIMED.fetch_add(bytes, Ordering::Relaxed), Claim(bytes));
    // Separate blocks, since a system may refuse a large one although it has room for the sum.
    let _others = reserved::<u8>(others).map(black_box)?;
    reserved::<u8>(bytes).map(black_box)?;
    Ok(claim)
}

/// Makes sure of room for something [`SMALL`].
pub fn small() -> Result<(), Error> {
    reserved::<u8>(SMALL).map(black_box).map(drop)
}

/// An empty vector that takes so many elements without allocating again.
pub fn reserved<T>(length: usize) -> Result<Vec<T>, Error> {
    let mut vector = Vec::new();
    match vector.try_reserve_exact(length) {
        Ok(()) => Ok(vector),
        Err(_) => Err(Error::fixed(
            Status::OutOfMemory,
            "there is not enough memory",
        )),
    }
}
