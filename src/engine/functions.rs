//! The special functions of a vector of tasks, in every cyclic order.
//!
//! Weights one and two are closed forms, and each is computed when it is first needed. Weights three and four are
//! [`Integrated`] beforehand.

use waj_numerics::{Complex, Field, MAX_LANES, Real, vectorized};
use waj_pentagon::{FUNCTION_COUNTS, ONE_LOOP_FUNCTIONS, Orders, Root, triangle_root};
use waj_process::CyclicOrder;

use super::Perturbation;
use super::formulas::{NonPlanar, Symbol};
use super::integrated::Integrated;
use super::kinematics::{Kinematics, on_lane};
use super::non_planar::place_of_root;
use super::values::Place;

/// The values of the symbols.
pub(super) struct Functions<T> {
    /// In units of μ².
    closed_forms: Orders<T>,
    /// 1/μ², in the working unit.
    unit: T,
    /// That of each task.
    perturbations: [&'static Perturbation; MAX_LANES / 2],
    /// By cyclic order and [`Place`], in units of μ². Only those that the plan needs are set.
    integrated: Vec<Complex<T>>,
    /// The non-planar functions and then their inverse roots, if the plan has them.
    non_planar: Vec<Complex<T>>,
}

impl<T: Real> Default for Functions<T> {
    fn default() -> Self {
        Self {
            closed_forms: Orders::new(T::ONE, [T::ONE; 6], [T::ONE; 4]),
            unit: T::ONE,
            perturbations: [&Perturbation::NONE; MAX_LANES / 2],
            integrated: Vec::new(),
            non_planar: Vec::new(),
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
        });
        self.perturbations =
            std::array::from_fn(|task| on_lane(integrated.tasks, 2 * task).perturbation);
        if integrated.plan.integrates() {
            integrated.load(&mut self.integrated);
        }
        if integrated.plan.has_non_planar {
            let (known, tasks) = (
                &integrated.known.non_planar,
                (integrated.tasks, integrated.width),
            );
            known.load(tasks, &self.unit, &mut self.non_planar);
        }
    }

    #[inline(always)]
    pub fn value(&mut self, symbol: Symbol) -> Complex<T> {
        match symbol {
            Symbol::Function {
                cycle,
                weight: weight @ ..=2,
                index,
            } => {
                let (cycle, place) = (
                    usize::from(cycle),
                    usize::from(index - 1) + FUNCTION_COUNTS[usize::from(weight - 1)],
                );
                self.closed_form(CyclicOrder::ALL[cycle].0, place, [cycle, place])
            }
            Symbol::NonPlanar(symbol) if cfg!(feature = "full-colour") => self.non_planar(symbol),
            Symbol::InverseRoot { cycle, root } => self.inverse_root(symbol, cycle.into(), root),
            _ => self.integrated(symbol),
        }
    }

    /// `step` is the place of the one by which a perturbation moves it.
    #[inline(always)]
    fn closed_form(&mut self, order: [usize; 4], place: usize, step: [usize; 2]) -> Complex<T> {
        let mut value = self.closed_forms.one_loop(order, place);
        let steps = |lane: usize| self.perturbations[lane / 2].closed_forms[step[0]][step[1]];
        let step = T::from_fn(|lane| Field::from_f64(T::EPSILON * steps(lane)));
        value.re = value.re.mul_add(step, value.re);
        // The imaginary parts of the logarithms are equal, and cancel exactly.
        if place >= FUNCTION_COUNTS[1] {
            value.im = value.im.neg_mul_add(step, value.im);
        }
        value
    }

    #[inline(never)]
    fn non_planar(&mut self, symbol: NonPlanar) -> Complex<T> {
        match symbol {
            NonPlanar::Closed { order, place } => {
                let (order, place) = (order.map(usize::from), usize::from(place));
                // Any step will do that two nearly equal functions are unlikely to share.
                let step = (place + 5 * order[0] + 9 * order[1] + order[2]) % ONE_LOOP_FUNCTIONS;
                vectorized!(T, self.closed_form(order, place, [0, step]))
            }
            NonPlanar::Function(place) => self.non_planar[usize::from(place)],
            NonPlanar::InverseRoot(root) => self.non_planar[place_of_root(root)],
        }
    }

    #[inline(always)]
    fn integrated(&self, symbol: Symbol) -> Complex<T> {
        let (cycle, place) = Place::of(symbol).expect("the symbol is integrated");
        self.integrated[cycle * Place::END + place]
    }

    #[inline(never)]
    fn inverse_root(&self, symbol: Symbol, cycle: usize, root: Root) -> Complex<T> {
        if root == Root::Triangle {
            let root = triangle_root(&self.closed_forms.invariants(CyclicOrder::ALL[cycle].0));
            return vectorized!(T, Complex::real(self.unit / root));
        }
        vectorized!(T, {
            let unit = if root == Root::Tr5 {
                self.unit.square()
            } else {
                self.unit
            };
            self.integrated(symbol).recip() * unit
        })
    }
}
