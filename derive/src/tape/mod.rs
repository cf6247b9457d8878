//! A recorded linear solve, replayed on eight residues at a time.
//!
//! A [`Tape`] works on two memories. A *cell* holds one matrix entry. A *row* holds one unknown for each of several
//! right-hand sides, so that they share the cost of fetching an instruction and its coefficients. Every instruction
//! but the inversion is a sum of products, which is reduced modulo the prime only once.

mod floating;
mod interleave;
mod trace;
mod words;

use std::array::from_ref;

pub use interleave::Interleaved;
pub use trace::{Formula, Traced, Tracer};
use waj_numerics::prime::{Arithmetic, LANES, Prime, ResidueJob, Residues};

/// The most products that are summed before a reduction; see [`Prime::reduce`].
const MAX_TERMS: usize = 4000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Cell,
    Row,
    NegatedInverses,
}

#[derive(Clone, Copy, Debug)]
struct Instruction {
    kind: Kind,
    target: u32,
    terms: u32,
}

/// A straight-line program over a prime field. It does not depend on the prime.
#[derive(Clone, Debug, Default)]
pub struct Tape {
    instructions: Vec<Instruction>,
    terms: Vec<[u32; 2]>,
}

/// A tape met a zero where it had to invert, in at least one lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ZeroPivot;

impl Tape {
    /// Appends `cell[target] = Σ cell[a] · cell[b]` over the `[a, b]` in `terms`.
    pub fn set_cell(&mut self, target: u32, terms: &[[u32; 2]]) {
        self.push(Kind::Cell, target, terms);
    }

    /// Appends `row[target] = Σ cell[a] · row[b]` over the `[a, b]` in `terms`.
    pub fn set_row(&mut self, target: u32, terms: &[[u32; 2]]) {
        self.push(Kind::Row, target, terms);
    }

    /// Appends `cell[a] = −1 / cell[b]` for each `[a, b]` in `pairs`, at the cost of one inversion.
    /// No `a` may be among the `b`.
    pub fn set_negated_inverses(&mut self, pairs: &[[u32; 2]]) {
        self.push(Kind::NegatedInverses, 0, pairs);
    }

    fn push(&mut self, kind: Kind, target: u32, terms: &[[u32; 2]]) {
        self.terms.extend_from_slice(terms);
        self.instructions.push(Instruction {
            kind,
            target,
            terms: terms.len() as u32,
        });
    }

    /// The multiplications that one lane costs with `width` right-hand sides.
    pub fn multiplications(&self, width: usize) -> usize {
        let for_each_term = |kind| match kind {
            Kind::Cell => 1,
            Kind::Row => width,
            Kind::NegatedInverses => 3,
        };
        self.instructions
            .iter()
            .map(|instruction| instruction.terms as usize * for_each_term(instruction.kind))
            .sum()
    }

    /// Runs the tape, with AVX-512 IFMA where the processor has it. Row `i` is `rows[i * width..][..width]`.
    ///
    /// # Panics
    ///
    /// If an instruction names a cell or a row that is not there.
    pub fn run(
        &self,
        prime: Prime,
        cells: &mut [Residues],
        rows: &mut [Residues],
        width: usize,
    ) -> Result<(), ZeroPivot> {
        struct Replay<'a>(&'a Tape, &'a mut [Residues], &'a mut [Residues], usize);
        impl ResidueJob for Replay<'_> {
            type Output = Result<(), ZeroPivot>;
            #[inline(always)]
            fn run<A: Arithmetic>(self, arithmetic: A) -> Self::Output {
                let Self(tape, cells, rows, width) = self;
                tape.run_with(arithmetic, cells, rows, width)
            }
        }
        prime.run(Replay(self, cells, rows, width))
    }

    #[inline(always)]
    fn run_with<A: Arithmetic>(
        &self,
        arithmetic: A,
        cells: &mut [Residues],
        rows: &mut [Residues],
        width: usize,
    ) -> Result<(), ZeroPivot> {
        // Three is the width of nearly all the work.
        if width == 3 {
            let rows = rows.as_chunks_mut::<3>().0;
            return self.each(
                arithmetic,
                cells,
                #[inline(always)]
                |cells, target, terms| {
                    rows[target] = sums(arithmetic, terms, cells, |row| &rows[row]);
                },
            );
        }
        self.each(arithmetic, cells, #[inline(always)] |cells, target, terms| {
            let mut done = 0;
            macro_rules! in_groups_of {
                ($($size:literal),*) => {$(
                    while width - done >= $size {
                        let new: [_; $size] = sums(arithmetic, terms, cells, |row| group(rows, row * width + done));
                        rows[target * width + done..][..$size].copy_from_slice(&new);
                        done += $size;
                    }
                )*};
            }
            in_groups_of!(6, 3, 1);
        })
    }

    /// Runs the tape, with `set_row` for its rows.
    #[inline(always)]
    fn each<A: Arithmetic>(
        &self,
        arithmetic: A,
        cells: &mut [Residues],
        mut set_row: impl FnMut(&[Residues], usize, &[[u32; 2]]),
    ) -> Result<(), ZeroPivot> {
        let mut remaining = self.terms.as_slice();
        for instruction in &self.instructions {
            let terms;
            (terms, remaining) = remaining.split_at(instruction.terms as usize);
            let target = instruction.target as usize;
            match (instruction.kind, terms) {
                (Kind::Cell, &[[a, b]]) => {
                    cells[target] = product(arithmetic, &cells[a as usize], &cells[b as usize]);
                }
                (Kind::Cell, _) => {
                    [cells[target]] = sums(arithmetic, terms, cells, |cell| from_ref(&cells[cell]));
                }
                (Kind::Row, _) => set_row(cells, target, terms),
                (Kind::NegatedInverses, _) => negated_inverses(arithmetic, terms, cells)?,
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn group<const N: usize>(memory: &[Residues], place: usize) -> &[Residues; N] {
    memory[place..]
        .first_chunk()
        .expect("the tape names a place that is not there")
}

/// `Σ cells[a] · others(b)[k]` for each `k`.
#[inline(always)]
fn sums<'a, A: Arithmetic, const N: usize>(
    arithmetic: A,
    mut terms: &[[u32; 2]],
    cells: &[Residues],
    others: impl Fn(usize) -> &'a [Residues; N],
) -> [Residues; N] {
    let mut sums = [arithmetic.start(&Residues::default()); N];
    loop {
        let chunk;
        (chunk, terms) = terms.split_at(terms.len().min(MAX_TERMS));
        for &[a, b] in chunk {
            let (factor, others) = (&cells[a as usize], others(b as usize));
            for k in 0..N {
                sums[k] = arithmetic.accumulate(sums[k], factor, &others[k]);
            }
        }
        let mut values = [Residues::default(); N];
        for k in 0..N {
            values[k] = arithmetic.finish(sums[k]);
            sums[k] = arithmetic.start(&values[k]);
        }
        if terms.is_empty() {
            return values;
        }
    }
}

#[inline(always)]
fn product<A: Arithmetic>(arithmetic: A, a: &Residues, b: &Residues) -> Residues {
    arithmetic.finish(arithmetic.accumulate(arithmetic.start(&Residues::default()), a, b))
}

/// Montgomery's trick: each target first holds the product of the sources before its own.
#[inline(always)]
fn negated_inverses<A: Arithmetic>(
    arithmetic: A,
    pairs: &[[u32; 2]],
    cells: &mut [Residues],
) -> Result<(), ZeroPivot> {
    let mut running = Residues([1; LANES]);
    for &[target, source] in pairs {
        cells[target as usize] = running;
        running = product(arithmetic, &running, &cells[source as usize]);
    }
    running = negated_inverse(arithmetic.prime(), running)?;
    for &[target, source] in pairs.iter().rev() {
        cells[target as usize] = product(arithmetic, &running, &cells[target as usize]);
        running = product(arithmetic, &running, &cells[source as usize]);
    }
    Ok(())
}

/// The same trick across the lanes.
fn negated_inverse(prime: Prime, value: Residues) -> Result<Residues, ZeroPivot> {
    let mut result = Residues::default();
    let mut product = 1;
    for (prefix, &lane) in result.0.iter_mut().zip(&value.0) {
        *prefix = product;
        product = prime.mul(product, lane);
    }
    let mut inverse = prime.neg(prime.inv(product).ok_or(ZeroPivot)?);
    for (prefix, &lane) in result.0.iter_mut().zip(&value.0).rev() {
        *prefix = prime.mul(*prefix, inverse);
        inverse = prime.mul(inverse, lane);
    }
    Ok(result)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_paths_agree_with_plain_field_arithmetic() {
        let p = Prime::nth(Prime::COUNT - 1);
        let (width, count) = (10, 9000);
        let a = [-1, -2, 1, 3, -77, 1 << 51, 5, -(1 << 40)].map(|n| p.int(n));
        let lanes = |f: &dyn Fn(usize) -> waj_numerics::prime::Fp| {
            Residues(std::array::from_fn(|lane| f(lane).value()))
        };

        let mut tape = Tape::default();
        tape.set_cell(1, &vec![[0, 0]; count]);
        tape.set_negated_inverses(&[[2, 1], [3, 0]]);
        tape.set_row(0, &[vec![[2, 1]; count], vec![[3, 0]]].concat());

        for portable in [false, true] {
            let mut cells = [lanes(&|lane| a[lane]); 4];
            let mut rows: Vec<_> = (0..2 * width).map(|k| lanes(&|_| p.int(-k))).collect();
            let outcome = if portable {
                tape.run_with(p, &mut cells, &mut rows, width as usize)
            } else {
                tape.run(p, &mut cells, &mut rows, width as usize)
            };
            assert_eq!(outcome, Ok(()));
            for k in 0..width {
                let expected = |lane: usize| p.int(width + k) / a[lane].pow(2) + p.int(k) / a[lane];
                assert_eq!(rows[k as usize], lanes(&expected));
            }
        }
    }

    #[test]
    fn a_zero_in_one_lane_is_reported() {
        let mut tape = Tape::default();
        tape.set_negated_inverses(&[[1, 0]]);
        let mut cells = [Residues([1, 2, 3, 0, 5, 6, 7, 8]); 2];
        assert_eq!(
            tape.run(Prime::nth(0), &mut cells, &mut [], 0),
            Err(ZeroPivot)
        );
    }
}
