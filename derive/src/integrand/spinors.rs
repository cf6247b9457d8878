//! Four-dimensional kinematics in two-component spinors, over a prime field or the complex numbers.

use std::array::from_fn;
use std::ops::{Add, Mul, Neg, Sub};

use waj_numerics::prime::{Fp, Prime};
use waj_process::CyclicOrder;

use crate::algebra::{Number, Random};
use crate::diagrams::Process;
use crate::wide::{Complex, Pack};

/// What the components of a spinor can be.
pub trait Component:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self>
{
    /// `None` for zero.
    fn reciprocal(self) -> Option<Self>;
}

impl Component for Fp {
    fn reciprocal(self) -> Option<Self> {
        self.inv()
    }
}

/// A division by zero gives no number, which shows in the result.
impl<T: Pack> Component for Complex<T> {
    fn reciprocal(self) -> Option<Self> {
        Some(self.int(1) / self)
    }
}

/// A two-component spinor.
pub type Spinor<T = Fp> = [T; 2];

/// ⟨x y⟩.
pub(super) fn angle<T: Component>(x: Spinor<T>, y: Spinor<T>) -> T {
    x[0] * y[1] - x[1] * y[0]
}

/// A four-vector as a matrix with one index of each kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FourVector<T = Fp>([[T; 2]; 2]);

impl<T: Component> FourVector<T> {
    /// The vector whose Dirac matrix is |x⟩[y| + |y]⟨x|.
    pub fn outer(x: Spinor<T>, y: Spinor<T>) -> Self {
        Self(x.map(|x| y.map(|y| x * y)))
    }

    /// The vector whose components are a function of the same component of some others.
    pub fn gathered<U: Copy>(
        others: &[FourVector<U>],
        function: impl Fn(&dyn Fn(usize) -> U) -> T,
    ) -> Self {
        Self(from_fn(|i| from_fn(|j| function(&|k| others[k].0[i][j]))))
    }

    /// The product with a number.
    pub fn scaled(self, factor: T) -> Self {
        Self(self.0.map(|row| row.map(|entry| entry * factor)))
    }

    /// Twice the scalar product.
    pub fn twice_dot(self, other: Self) -> T {
        angle(self.0[0], other.0[1]) - angle(self.0[1], other.0[0])
    }

    /// v̸|y], an angle spinor.
    pub(crate) fn on_square(self, y: Spinor<T>) -> Spinor<T> {
        self.0.map(|row| angle(y, row))
    }

    /// v̸|x⟩, a square spinor.
    pub(crate) fn on_angle(self, x: Spinor<T>) -> Spinor<T> {
        [0, 1].map(|column| angle([self.0[0][column], self.0[1][column]], x))
    }
}

impl<T: Component> Add for FourVector<T> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self([0, 1].map(|i| [0, 1].map(|j| self.0[i][j] + other.0[i][j])))
    }
}

impl<T: Component> Neg for FourVector<T> {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0.map(|row| row.map(T::neg)))
    }
}

/// The helicity of an outgoing photon or gluon.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Helicity {
    /// Positive.
    Plus,
    /// Negative.
    Minus,
}

/// What the three vector bosons' indices are contracted with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct States<T = Fp> {
    /// It must be orthogonal to p₁. The four-point amplitude ignores it.
    pub photon: FourVector<T>,
    /// It must be orthogonal to p₃.
    pub gluon: FourVector<T>,
    /// Any vector.
    pub w: FourVector<T>,
}

/// The spinors of legs 1 to 4, at indices 0 to 3. The four-point amplitude does not depend on leg 1, which must
/// still be generic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spinors<T = Fp> {
    /// |i⟩.
    pub lambda: [Spinor<T>; 4],
    /// |i].
    pub lambda_tilde: [Spinor<T>; 4],
}

impl Spinors {
    /// A point with no special relation among its spinors.
    pub fn random(prime: Prime, random: &mut Random) -> Self {
        let mut spinors = || from_fn(|_| from_fn(|_| random.element(prime)));
        Self {
            lambda: spinors(),
            // Stored samples are of the points that this order of the components gives.
            lambda_tilde: spinors().map(|[y, x]| [x, y]),
        }
    }

    /// The first `count` generic points of the stream `label`.
    pub fn generic(prime: Prime, label: &str, count: usize) -> Vec<Self> {
        let mut random = Random::new(&format!("{label} {}", prime.modulus()));
        (0..count)
            .map(|_| Self::random(prime, &mut random))
            .collect()
    }

    /// The point at `t` on a line from here. One component of each spinor moves, so every bracket is linear in `t`.
    pub fn shifted(mut self, slope: &Self, t: Fp) -> Self {
        for leg in 0..4 {
            self.lambda[leg][0] += t * slope.lambda[leg][0];
            self.lambda_tilde[leg][1] += t * slope.lambda_tilde[leg][1];
        }
        self
    }

    /// This point with each spinor multiplied by its own factor.
    pub fn scaled(&self, angle: [Fp; 4], square: [Fp; 4]) -> Self {
        Self {
            lambda: from_fn(|leg| self.lambda[leg].map(|x| x * angle[leg])),
            lambda_tilde: from_fn(|leg| self.lambda_tilde[leg].map(|x| x * square[leg])),
        }
    }

    /// A random choice among all states that the amplitudes accept, gauge terms included.
    pub fn random_states(&self, random: &mut Random) -> States {
        let mut spinor = || [(); 2].map(|()| random.element(self.prime()));
        let mut transverse = |leg: usize| {
            FourVector::outer(self.lambda[leg - 1], spinor())
                + FourVector::outer(spinor(), self.lambda_tilde[leg - 1])
        };
        States {
            photon: transverse(1),
            gluon: transverse(3),
            w: transverse(2) + transverse(4),
        }
    }

    /// The field's prime.
    pub fn prime(&self) -> Prime {
        self.lambda[0][0].prime()
    }

    /// The states of Q(x, y), with q₁ = p₃ and q₃ = p₁, or q₃ = p₄ if there is no photon.
    ///
    /// Q(x, x) has the lepton current |5⟩[6| + |6]⟨5| with |x⟩ for |5⟩ and ⟨x|p̸_W for [6|.
    pub fn states(
        &self,
        process: Process,
        photon: Helicity,
        gluon: Helicity,
        x: Spinor,
        y: Spinor,
    ) -> Option<States> {
        let w = self.w_momentum(process);
        let current = FourVector::outer(x, w.on_angle(y)) + FourVector::outer(y, w.on_angle(x));
        let reference = if process == Process::FivePoint { 1 } else { 4 };
        Some(States {
            photon: self.polarisation(1, photon, 3)?,
            gluon: self.polarisation(3, gluon, reference)?,
            // ⟨x|p̸ is −p̸|x⟩, transposed.
            w: current.scaled(x[0].prime().ratio(-1, 2)),
        })
    }
}

impl<T: Component> Spinors<T> {
    /// The point whose components are a function of the same component of some others.
    pub fn gathered<U: Copy>(
        others: &[Spinors<U>],
        function: impl Fn(&dyn Fn(usize) -> U) -> T,
    ) -> Self {
        Self {
            lambda: from_fn(|leg| from_fn(|i| function(&|k| others[k].lambda[leg][i]))),
            lambda_tilde: from_fn(|leg| from_fn(|i| function(&|k| others[k].lambda_tilde[leg][i]))),
        }
    }

    /// ⟨i j⟩, for legs from 1 to 4.
    pub fn angle(&self, i: usize, j: usize) -> T {
        angle(self.lambda[i - 1], self.lambda[j - 1])
    }

    /// [i j], with ⟨i j⟩[j i] = sᵢⱼ.
    pub fn square(&self, i: usize, j: usize) -> T {
        angle(self.lambda_tilde[j - 1], self.lambda_tilde[i - 1])
    }

    /// The momentum of a leg.
    pub fn momentum(&self, leg: usize) -> FourVector<T> {
        FourVector::outer(self.lambda[leg - 1], self.lambda_tilde[leg - 1])
    }

    /// The outgoing momentum of the W.
    pub fn w_momentum(&self, process: Process) -> FourVector<T> {
        let partons = self.momentum(2) + self.momentum(3) + self.momentum(4);
        let others = match process {
            Process::FivePoint => partons + self.momentum(1),
            Process::FourPoint => partons,
        };
        -others
    }

    /// s₅₆, s₁₃₄, s₂₃, s₃₄, s₁₄, s₂₃₄, of the legs that take those places in an order.
    pub fn invariants(&self, order: CyclicOrder) -> [T; 6] {
        let leg = |label| order.0[CyclicOrder::LEADING.place(label)];
        let s = |i, j| self.angle(leg(i), leg(j)) * self.square(leg(j), leg(i));
        let (s134, s234) = (s(1, 3) + s(1, 4) + s(3, 4), s(2, 3) + s(2, 4) + s(3, 4));
        [
            s234 + s(1, 2) + s(1, 3) + s(1, 4),
            s134,
            s(2, 3),
            s(3, 4),
            s(1, 4),
            s234,
        ]
    }

    /// p̸_W|y], an angle spinor.
    pub fn w_times(&self, process: Process, y: Spinor<T>) -> Spinor<T> {
        self.w_momentum(process).on_square(y)
    }

    /// The polarisation vector of a leg, over √2, or `None` if the leg is collinear with its reference.
    pub fn polarisation(
        &self,
        leg: usize,
        helicity: Helicity,
        reference: usize,
    ) -> Option<FourVector<T>> {
        let (x, y, bracket) = match helicity {
            Helicity::Plus => (reference, leg, self.angle(reference, leg)),
            Helicity::Minus => (leg, reference, self.square(leg, reference)),
        };
        Some(
            FourVector::outer(self.lambda[x - 1], self.lambda_tilde[y - 1])
                .scaled(bracket.reciprocal()?),
        )
    }
}
