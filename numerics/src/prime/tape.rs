//! A recorded linear solve, replayed on eight residues at a time.
//!
//! A [`Tape`] works on two memories. A *cell* holds one matrix entry. A *row* holds one unknown for each of several
//! right-hand sides, so that they share the cost of fetching an instruction and its coefficients. Every instruction
//! but the inversion is a sum of products, which is reduced modulo the prime only once.

use super::Prime;

/// The number of independent residues that a [`Tape`] works on at once.
pub const LANES: usize = 8;

/// One residue for each lane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(64))]
pub struct Residues(pub [u64; LANES]);

/// The most products that are summed before a reduction; see [`Prime::reduce`].
const MAX_TERMS: usize = 4000;

#[derive(Clone, Copy, Debug)]
enum Kind {
    Cell,
    Row,
    NegatedInverse,
}

#[derive(Clone, Copy, Debug)]
struct Instruction {
    kind: Kind,
    target: u32,
    terms: u32,
    operand: Option<u32>,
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
    /// Appends `cell[target] = cell[scale] · Σ cell[a] · cell[b]` over the `[a, b]` in `terms`.
    pub fn set_cell(&mut self, target: u32, terms: &[[u32; 2]], scale: Option<u32>) {
        self.push(Kind::Cell, target, terms, scale);
    }

    /// Appends `row[target] = cell[scale] · (row[target] + Σ cell[a] · row[b])` over the `[a, b]` in `terms`.
    pub fn update_row(&mut self, target: u32, terms: &[[u32; 2]], scale: Option<u32>) {
        self.push(Kind::Row, target, terms, scale);
    }

    /// Appends `cell[target] = −1 / cell[source]`.
    pub fn set_negated_inverse(&mut self, target: u32, source: u32) {
        self.push(Kind::NegatedInverse, target, &[], Some(source));
    }

    fn push(&mut self, kind: Kind, target: u32, terms: &[[u32; 2]], operand: Option<u32>) {
        self.terms.extend_from_slice(terms);
        self.instructions.push(Instruction {
            kind,
            target,
            terms: terms.len() as u32,
            operand,
        });
    }

    /// The multiplications that one lane costs with `width` right-hand sides, inversions left out.
    pub fn multiplications(&self, width: usize) -> usize {
        let cost = |instruction: &Instruction| {
            let products = instruction.terms as usize + usize::from(instruction.operand.is_some());
            match instruction.kind {
                Kind::Cell => products,
                Kind::Row => products * width,
                Kind::NegatedInverse => 0,
            }
        };
        self.instructions.iter().map(cost).sum()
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
        #[cfg(target_arch = "x86_64")]
        if let Some(ifma) = super::ifma::Ifma::detect(prime) {
            return ifma.run(self, cells, rows, width);
        }
        self.run_with(prime, cells, rows, width)
    }

    #[inline(always)]
    pub(super) fn run_with<A: Arithmetic>(
        &self,
        arithmetic: A,
        cells: &mut [Residues],
        rows: &mut [Residues],
        width: usize,
    ) -> Result<(), ZeroPivot> {
        let mut remaining = self.terms.as_slice();
        for instruction in &self.instructions {
            let terms;
            (terms, remaining) = remaining.split_at(instruction.terms as usize);
            let target = instruction.target as usize;
            let operand = instruction.operand.map(|cell| cells[cell as usize]);
            match instruction.kind {
                Kind::Cell => {
                    let start = [Residues::default()];
                    [cells[target]] = sums(arithmetic, start, terms, operand, cells, cells, 1);
                }
                Kind::Row => {
                    let mut done = 0;
                    macro_rules! in_groups_of {
                        ($($size:literal),*) => {$(
                            while width - done >= $size {
                                let place = target * width + done;
                                let start = *group::<$size>(rows, place);
                                let new = sums(arithmetic, start, terms, operand, cells, &rows[done..], width);
                                rows[place..place + $size].copy_from_slice(&new);
                                done += $size;
                            }
                        )*};
                    }
                    in_groups_of!(6, 3, 1);
                }
                Kind::NegatedInverse => {
                    cells[target] =
                        negated_inverse(arithmetic.prime(), operand.unwrap_or_default())?;
                }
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

/// `scale · (start[k] + Σ cells[a] · memory[b · stride + k])` for each `k`.
#[inline(always)]
fn sums<A: Arithmetic, const N: usize>(
    arithmetic: A,
    mut values: [Residues; N],
    terms: &[[u32; 2]],
    scale: Option<Residues>,
    cells: &[Residues],
    memory: &[Residues],
    stride: usize,
) -> [Residues; N] {
    for chunk in terms.chunks(MAX_TERMS) {
        let mut sums = [arithmetic.start(&Residues::default()); N];
        for k in 0..N {
            sums[k] = arithmetic.start(&values[k]);
        }
        for &[a, b] in chunk {
            let (factor, others) = (&cells[a as usize], group::<N>(memory, b as usize * stride));
            for k in 0..N {
                sums[k] = arithmetic.accumulate(sums[k], factor, &others[k]);
            }
        }
        for k in 0..N {
            values[k] = arithmetic.finish(sums[k]);
        }
    }
    if let Some(scale) = scale {
        for value in &mut values {
            let zero = arithmetic.start(&Residues::default());
            *value = arithmetic.finish(arithmetic.accumulate(zero, value, &scale));
        }
    }
    values
}

/// The lanes share one inversion, of their product.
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

/// Sums of products that are reduced only at the end.
pub(super) trait Arithmetic: Copy {
    type Sum: Copy;

    fn prime(self) -> Prime;
    fn start(self, value: &Residues) -> Self::Sum;
    fn accumulate(self, sum: Self::Sum, a: &Residues, b: &Residues) -> Self::Sum;
    fn finish(self, sum: Self::Sum) -> Residues;
}

/// The portable path.
impl Arithmetic for Prime {
    type Sum = [u128; LANES];

    fn prime(self) -> Prime {
        self
    }

    #[inline]
    fn start(self, value: &Residues) -> Self::Sum {
        value.0.map(u128::from)
    }

    #[inline]
    fn accumulate(self, sum: Self::Sum, a: &Residues, b: &Residues) -> Self::Sum {
        std::array::from_fn(|lane| sum[lane] + u128::from(a.0[lane]) * u128::from(b.0[lane]))
    }

    #[inline]
    fn finish(self, sum: Self::Sum) -> Residues {
        Residues(sum.map(|lane| self.reduce(lane)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_paths_agree_with_plain_field_arithmetic() {
        let p = Prime::nth(Prime::COUNT - 1);
        let (width, count) = (10, 9000);
        let a = [-1, -2, 1, 3, -77, 1 << 51, 5, -(1 << 40)].map(|n| p.int(n));
        let lanes = |f: &dyn Fn(usize) -> super::super::Fp| {
            Residues(std::array::from_fn(|lane| f(lane).value()))
        };

        let mut tape = Tape::default();
        tape.set_cell(1, &vec![[0, 0]; count], Some(0));
        tape.set_negated_inverse(2, 1);
        tape.update_row(0, &vec![[0, 1]; count], Some(2));

        for portable in [false, true] {
            let mut cells = [lanes(&|lane| a[lane]); 3];
            let mut rows: Vec<_> = (0..2 * width).map(|k| lanes(&|_| p.int(-k))).collect();
            let outcome = if portable {
                tape.run_with(p, &mut cells, &mut rows, width as usize)
            } else {
                tape.run(p, &mut cells, &mut rows, width as usize)
            };
            assert_eq!(outcome, Ok(()));
            let n = p.int(count as i64);
            for k in 0..width {
                let expected = |lane: usize| {
                    (p.int(k) + n * a[lane] * p.int(width + k)) / (n * a[lane].pow(3))
                };
                assert_eq!(rows[k as usize], lanes(&expected));
            }
        }
    }

    #[test]
    fn a_zero_in_one_lane_is_reported() {
        let mut tape = Tape::default();
        tape.set_negated_inverse(0, 0);
        let mut cells = [Residues([1, 2, 3, 0, 5, 6, 7, 8])];
        assert_eq!(
            tape.run(Prime::nth(0), &mut cells, &mut [], 0),
            Err(ZeroPivot)
        );
    }
}
