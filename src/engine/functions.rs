//! The special functions of one orientation.
//!
//! Weights one and two are closed forms, on the lanes of the tasks. Weights three and four are
//! integrated along a path, which costs more than everything else together. So a shaken repeat
//! of a task does not integrate again: it takes the same values, each moved in its own direction by
//! a share of the error that the integration reports.

use waj_numerics::{Backend, Complex, Field, QuadDouble, Real, Scalar, vectorized};
use waj_pentagon::{ONE_LOOP_FUNCTIONS, Precision, Root, evaluate_batch, one_loop, triangle_root};

use super::Task;
use super::formulas::Symbol;
use super::kinematics::{Kinematics, Oriented};
use crate::channel::{Orientation, Parton};

/// Where the functions of a vector of tasks come from.
#[derive(Clone, Copy)]
pub(super) enum Source<'a, S> {
    /// The tree needs none.
    None,
    ClosedForms,
    Integrated {
        all: &'a Integrated<S>,
        first_task: usize,
    },
}

/// The functions of weight three and four, for both orientations of some tasks.
pub(super) struct Integrated<S> {
    functions: Vec<Values<S>>,
    /// For each task, where its two orientations stand, and how far it shakes them. A point on
    /// the very edge of the physical region may have none.
    places: Vec<(Option<usize>, f64)>,
}

/// Those of one orientation.
struct Values<S> {
    /// For each of the two weights.
    functions: [Vec<Complex<S>>; 2],
    errors: [f64; 2],
    /// tr₅, and the crossed root.
    roots: [Complex<S>; 2],
}

impl<S: Scalar> Values<S> {
    fn of<P: Scalar>(source: &waj_pentagon::Functions<P>) -> Self {
        let part = |x: P| S::from_limbs(x.to_limbs());
        let convert = |z: &Complex<P>| Complex::new(part(z.re), part(z.im));
        Self {
            functions: [3, 4].map(|weight| source.weight(weight).iter().map(convert).collect()),
            errors: [3, 4].map(|weight| source.error(weight)),
            roots: [Root::Tr5, Root::Crossed].map(|root| convert(&source.root(root))),
        }
    }
}

impl<S: Scalar> Integrated<S> {
    /// Integrates in the type `P`.
    pub fn new<P: Precision>(tasks: &[Task<'_>], backend: Backend) -> Self {
        let same_point =
            |a: &Task<'_>, b: &Task<'_>| std::ptr::eq(a.point, b.point) && a.nudge == b.nudge;
        let originals: Vec<_> = tasks.iter().filter(|task| !task.shaken).copied().collect();
        let points: Vec<_> = originals
            .chunk_by(same_point)
            .map(|run| (exact_point(run[0]), run))
            .collect();
        let (mut cases, mut integrated) = (Vec::new(), Vec::new());
        for (point, run) in &points {
            let Some(point) = point else { continue };
            for task in *run {
                cases.extend(
                    [false, true].map(|reversed| (point, planar_order(task.gluon, reversed))),
                );
                integrated.push(task);
            }
        }
        let place = |task: &Task<'_>| {
            let original = integrated
                .iter()
                .position(|other| same_point(task, other) && task.gluon == other.gluon);
            (original.map(|original| 2 * original), task.function_shake)
        };
        let functions = evaluate_batch::<P>(&cases, backend);
        Self {
            functions: functions.iter().map(Values::of).collect(),
            places: tasks.iter().map(place).collect(),
        }
    }
}

/// The invariants of a task's point in units of its scale, with the digits that their differences need.
fn exact_point(task: Task<'_>) -> Option<waj_pentagon::Point> {
    let kinematics = Kinematics::<QuadDouble>::new(&[task.with_gluon(Parton::Jet)]);
    waj_pentagon::Point::new(Oriented::new(&kinematics, false).invariants).ok()
}

fn planar_order(gluon: Parton, reversed: bool) -> waj_pentagon::Orientation {
    let orientation = Orientation { gluon, reversed };
    let legs =
        [orientation.antiquark(), gluon, orientation.quark()].map(|parton| parton as usize + 1);
    let mut all = waj_pentagon::Orientation::ALL.into_iter();
    all.find(|order| order.legs() == legs)
        .expect("the legs are a permutation of 2, 3 and 4")
}

impl<S: Scalar> Integrated<S> {
    /// A function or an inverse root of one task, in units of its scale.
    fn value(&self, task: usize, reversed: bool, symbol: Symbol) -> Complex<S> {
        let (Some(place), shake) = self.places[task.min(self.places.len() - 1)] else {
            return Complex::real(S::from_f64(f64::NAN));
        };
        let values = &self.functions[place + usize::from(reversed)];
        match symbol {
            Symbol::Function { weight, index } => {
                let value = values.functions[usize::from(weight - 3)][usize::from(index - 1)];
                if shake == 0.0 {
                    return value;
                }
                let mut random =
                    fastrand::Rng::with_seed(u64::from(index) << 8 | u64::from(weight));
                let reach = shake * values.errors[usize::from(weight - 3)];
                let mut step = || S::from_f64(reach * (2.0 * random.f64() - 1.0));
                value + Complex::new(step(), step())
            }
            Symbol::InverseRoot(root) => values.roots[usize::from(root == Root::Crossed)].recip(),
            Symbol::Pi | Symbol::Zeta3 => unreachable!("constants are not integrated"),
        }
    }
}

/// The values that monomials are made of.
pub(super) struct Functions<'a, T: Real> {
    /// f\[1,1..6\] and f\[2,1..8\].
    closed_forms: [Complex<T>; ONE_LOOP_FUNCTIONS],
    /// One over the root of the three-mass triangle, and 1/μ², in the working unit.
    inverses: [T; 2],
    reversed: bool,
    source: Source<'a, T::Scalar>,
}

impl<'a, T: Real> Functions<'a, T> {
    /// The six planar invariants and μ² are in the working unit.
    #[inline(never)]
    pub fn new(
        invariants: &[T; 6],
        mu_squared: T,
        reversed: bool,
        source: Source<'a, T::Scalar>,
    ) -> Self {
        let (closed_forms, inverses) = match source {
            Source::None => ([Complex::ZERO; ONE_LOOP_FUNCTIONS], [T::ZERO; 2]),
            _ => vectorized!(T, {
                let (mut ratios, factor) = (*invariants, mu_squared.recip());
                for ratio in &mut ratios {
                    *ratio *= factor;
                }
                (one_loop(&ratios), [factor / triangle_root(&ratios), factor])
            }),
        };
        Self {
            closed_forms,
            inverses,
            reversed,
            source,
        }
    }

    #[inline(always)]
    pub fn value(&self, symbol: Symbol) -> Complex<T> {
        let [inverse_triangle_root, inverse_mu_squared] = self.inverses;
        match symbol {
            Symbol::Pi => Complex::real(T::pi()),
            Symbol::Zeta3 => Complex::real(T::zeta(3)),
            Symbol::Function {
                weight: weight @ ..=2,
                index,
            } => self.closed_forms[6 * usize::from(weight - 1) + usize::from(index - 1)],
            Symbol::Function { .. } => self.integrated(symbol),
            Symbol::InverseRoot(Root::Triangle) => Complex::real(inverse_triangle_root),
            Symbol::InverseRoot(Root::Crossed) => self.integrated(symbol) * inverse_mu_squared,
            Symbol::InverseRoot(Root::Tr5) => self.integrated(symbol) * inverse_mu_squared.square(),
        }
    }

    #[inline(never)]
    fn integrated(&self, symbol: Symbol) -> Complex<T> {
        let Source::Integrated { all, first_task } = self.source else {
            unreachable!("a formula's weight says whether it has such a symbol")
        };
        Complex::from_fn(|lane| all.value(first_task + lane, self.reversed, symbol))
    }
}
