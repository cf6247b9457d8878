//! The special functions of a vector of tasks, in every cyclic order.
//!
//! Weights one and two are closed forms, and each is computed when it is first needed. Weights three and four are
//! [`Integrated`] beforehand.

use waj_numerics::{Complex, Field, Real, vectorized};
use waj_pentagon::{FUNCTION_COUNTS, ONE_LOOP_FUNCTIONS, Orders, Root, triangle_root};
use waj_process::CyclicOrder;

use super::formulas::Symbol;
use super::integrated::Integrated;
use super::kinematics::{Kinematics, gather};
use super::values::Place;

/// How far each repeat moves each closed form, in units of its last bit.
///
/// They have no dimension, so another unit of energy often rounds them to the same number. Near a limit two of them are
/// almost equal, and the error of their difference would not show. So the logarithms' steps differ by a bit or more.
const STEPS: [[f64; 2]; ONE_LOOP_FUNCTIONS] = [
    [0.5, -2.5],
    [-1.5, 0.5],
    [2.5, 1.5],
    [-0.5, -1.5],
    [-2.5, 2.5],
    [1.5, -0.5],
    [-1.2, 1.9],
    [2.1, -0.8],
    [0.8, -2.1],
    [-1.9, 1.1],
    [1.4, 2.2],
    [-0.9, -1.3],
    [1.8, 0.9],
    [-2.2, -1.7],
];

/// The values that monomials are made of.
pub(super) struct Functions<T> {
    /// In units of μ².
    closed_forms: Orders<T>,
    /// 1/μ², in the working unit.
    unit: T,
    /// For each of the two directions of a repeat, its magnification times ε on the lanes that take it, and 0 on the others.
    last_bits: [T; 2],
    /// For each order, in units of μ².
    integrated: Vec<Vec<Complex<T>>>,
}

impl<T: Real> Default for Functions<T> {
    fn default() -> Self {
        Self {
            closed_forms: Orders::new(T::ONE, [T::ONE; 6], [T::ONE; 4]),
            unit: T::ONE,
            last_bits: [T::ZERO; 2],
            integrated: Vec::new(),
        }
    }
}

impl<T: Real> Functions<T> {
    /// Moves on to another vector of tasks.
    #[inline(never)]
    pub fn start(&mut self, kinematics: &Kinematics<T>, integrated: Integrated<'_>) {
        vectorized!(T, {
            self.unit = kinematics.mu_squared.recip();
            let (s56, pairs, triples) = kinematics.invariants(self.unit);
            self.closed_forms.reset(s56, pairs, triples);
            for (direction, last_bit) in self.last_bits.iter_mut().enumerate() {
                *last_bit = gather(integrated.tasks, |task| {
                    if task.repeat.direction_of_closed_forms() == Some(direction) {
                        task.repeat.magnification() * T::EPSILON
                    } else {
                        0.0
                    }
                });
            }
        });
        integrated.load(&mut self.integrated);
    }

    #[inline(always)]
    pub fn value(&mut self, symbol: Symbol) -> Complex<T> {
        let legs = |order: u8| CyclicOrder::ALL[usize::from(order)].0;
        match symbol {
            Symbol::Pi => Complex::real(T::pi()),
            Symbol::Zeta3 => Complex::real(T::zeta(3)),
            Symbol::Function {
                order,
                weight: weight @ ..=2,
                index,
            } => {
                let place = usize::from(index - 1) + FUNCTION_COUNTS[usize::from(weight - 1)];
                let mut value = self.closed_forms.one_loop(legs(order), place);
                let [first, second] = STEPS[(place + 3 * usize::from(order)) % STEPS.len()];
                let step = self.last_bits[0]
                    .mul_add(T::from_f64(first), self.last_bits[1] * T::from_f64(second));
                value.re = value.re.mul_add(step, value.re);
                // The imaginary parts of the logarithms are equal, and cancel exactly.
                if weight == 2 {
                    value.im = value.im.neg_mul_add(step, value.im);
                }
                value
            }
            Symbol::Function {
                order,
                weight,
                index,
            } => {
                let first = if weight == 3 {
                    Place::THIRD
                } else {
                    Place::FOURTH
                };
                self.integrated[usize::from(order)][first + usize::from(index - 1)]
            }
            Symbol::Finite { index } => self.integrated[0][Place::FINITE + usize::from(index - 1)],
            Symbol::InverseRoot { order, root } => self.inverse_root(order, root, legs(order)),
        }
    }

    #[inline(never)]
    fn inverse_root(&self, order: u8, root: Root, legs: [usize; 4]) -> Complex<T> {
        vectorized!(T, {
            let (place, unit) = match root {
                Root::Triangle => {
                    let root = triangle_root(&self.closed_forms.invariants(legs));
                    return Complex::real(self.unit / root);
                }
                Root::Tr5 => (Place::TR5, self.unit.square()),
                Root::Crossed => (Place::CROSSED_ROOT, self.unit),
            };
            self.integrated[usize::from(order)][place].recip() * unit
        })
    }
}
