//! The functions of weight three and four, which are integrated along a path.
//!
//! That is the largest cost, so a repeat of a task does not integrate again. It takes the same values, each moved in its
//! own direction by its last bit, and by a share of the error that the integration reports.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use waj_numerics::{
    Backend, Complex, DoubleDouble, Field, MAX_LANES, QuadDouble, Real, Scalar, TripleDouble,
    vectorized,
};
use waj_process::{CyclicOrder, Orientation, Parton};

use super::kinematics::{Kinematics, on_lane};
use super::values::{Place, Values, integrate};
use super::{Plan, Repeat, Task, Width};
use crate::Point;

/// The share of their reported error by which a repeat moves the functions of weight three, and of weight four. The report
/// is about seven times the error of the worst of them, and forty times that of the median one. Weight four has fewer
/// functions to average over.
const SHIFT_OF_REPEAT: [f64; 2] = [0.025, 0.06];

/// An integration in `f64` takes invariants in double-double if none is below this share of μ². Their differences then
/// have all the digits of `f64`.
const LEAST_FOR_DOUBLE_DOUBLE: f64 = 1e-12;

/// The direction in which each repeat moves each function, by order. The two orientations need not differ, since the
/// coefficients do.
static DIRECTIONS: LazyLock<Vec<[[f64; 2]; Place::END]>> = LazyLock::new(|| {
    let mut random = fastrand::Rng::with_seed(1);
    let mut part = || 2.0 * random.f64() - 1.0;
    let of_order = |_| std::array::from_fn(|_| [part(), part()]);
    Vec::from_iter((0..Repeat::DIRECTIONS * CyclicOrder::ALL.len()).map(of_order))
});

/// The functions that have been integrated so far.
///
/// Points are known by their address, so it must not outlive them.
#[derive(Default)]
pub(crate) struct Integrals(FxHashMap<Key, Values>);

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Key {
    point: *const Point,
    /// The bits of the task's shift.
    shift: u64,
    /// The last leg of `order`. Orders that end in the same leg are orientations of one point, and share its path.
    last: usize,
    /// A cyclic order of the point's own legs 1 to 4.
    order: [usize; 4],
    width: Width,
    /// The bits of the task's tolerance.
    tolerance: u64,
}

impl Key {
    fn new(task: &Task<'_>, reversed: bool, order: CyclicOrder, width: Width) -> Self {
        let gluon = task.gluon;
        let ends = Orientation { gluon, reversed };
        let [antiquark, gluon, quark] =
            [ends.antiquark(), gluon, ends.quark()].map(|parton| parton as usize + 1);
        let order = order.0.map(|leg| [1, antiquark, gluon, quark][leg - 1]);
        Self {
            point: task.point,
            shift: task.momentum_shift.to_bits(),
            last: order[3],
            order,
            width,
            tolerance: task.tolerance.to_bits(),
        }
    }

    /// The order, as an orientation of the one that [ends in](ending_in) the same leg.
    fn orientation(&self) -> waj_pentagon::Orientation {
        let first = CyclicOrder(ending_in(self.last));
        let legs = [0, 1, 2].map(|place| 2 + first.place(self.order[place]));
        let mut all = waj_pentagon::Orientation::ALL.into_iter();
        all.find(|order| order.legs() == legs)
            .expect("the legs are a permutation of 2, 3 and 4")
    }
}

/// The leading order, with a leg in the photon's place and the photon in its.
fn ending_in(last: usize) -> [usize; 4] {
    let mut order = CyclicOrder::LEADING.0;
    order.swap(CyclicOrder::LEADING.place(last), 3);
    order
}

/// The invariants of a task's point in units of its scale, with the digits that an integration in `width` needs.
fn exact_invariants(
    task: &Task<'_>,
    width: Width,
) -> impl Fn([usize; 4]) -> [QuadDouble; 6] + use<> {
    fn in_type<S: Scalar>(task: Task<'_>) -> (QuadDouble, [QuadDouble; 6], [QuadDouble; 4]) {
        let (s56, pairs, triples) = Kinematics::<S>::new(&[task]).invariants(S::ONE);
        let widen = |s: S| QuadDouble::from_limbs(s.to_limbs());
        (widen(s56), pairs.map(widen), triples.map(widen))
    }
    let task = Task {
        gluon: Parton::Jet,
        repeat: Repeat::None,
        ..*task
    };
    let narrow = (width == Width::Double).then(|| in_type::<DoubleDouble>(task));
    let is_ordinary = |s: &QuadDouble| s.to_f64().abs() > LEAST_FOR_DOUBLE_DOUBLE;
    let (s56, pairs, triples) = narrow
        .filter(|(s56, pairs, _)| pairs.iter().chain([s56]).all(is_ordinary))
        .unwrap_or_else(|| in_type::<QuadDouble>(task));
    let orders = waj_pentagon::Orders::new(s56, pairs, triples);
    move |order| orders.invariants(order)
}

/// The errors that the orders and orientations of a task report, at weights three and four.
#[derive(Clone, Copy, Default)]
pub(crate) struct Errors {
    pub least: [f64; 2],
    pub most: [f64; 2],
}

/// The functions of some tasks.
#[derive(Clone, Copy)]
pub(super) struct Integrated<'a> {
    pub tasks: &'a [Task<'a>],
    pub plan: &'a Plan,
    pub width: Width,
    pub known: &'a Integrals,
}

fn keys<'a>(
    task: &'a Task<'_>,
    orders: &'a [CyclicOrder],
    width: Width,
) -> impl Iterator<Item = Key> {
    let both = move |&order| [false, true].map(|reversed| Key::new(task, reversed, order, width));
    orders.iter().flat_map(both)
}

impl Integrals {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Integrates whatever the tasks need and is not yet known.
    pub(super) fn complete(
        &mut self,
        tasks: &[Task<'_>],
        plan: &Plan,
        width: Width,
        backend: Backend,
    ) {
        let orders = plan.integrated_orders();
        let wanted = tasks
            .iter()
            .flat_map(|task| keys(task, orders, width).map(move |key| (key, task)));
        let mut missing = Vec::from_iter(wanted.filter(|(key, _)| !self.0.contains_key(key)));
        missing.sort_unstable_by_key(|&(key, _)| key);
        missing.dedup_by_key(|&mut (key, _)| key);

        let mut points = Vec::new();
        for of_point in missing.chunk_by(|(a, _), (b, _)| (a.point, a.shift) == (b.point, b.shift))
        {
            let invariants = exact_invariants(of_point[0].1, width);
            for of_path in of_point.chunk_by(|(a, _), (b, _)| a.last == b.last) {
                let invariants = invariants(ending_in(of_path[0].0.last));
                match waj_pentagon::Point::new(invariants) {
                    Ok(point) => points.push((point, of_path)),
                    Err(_) => self.0.extend(
                        of_path
                            .iter()
                            .map(|&(key, _)| (key, Values::undefined(width))),
                    ),
                }
            }
        }
        let keyed = || {
            let of_point = points.iter();
            of_point.flat_map(|(point, keys)| keys.iter().map(move |(key, _)| (point, *key)))
        };
        let case =
            |(point, key): (_, Key)| (point, key.orientation(), f64::from_bits(key.tolerance));
        let integrate = match width {
            Width::Double => integrate::<f64>,
            Width::DoubleDouble => integrate::<DoubleDouble>,
            Width::TripleDouble => integrate::<TripleDouble>,
            Width::QuadDouble => integrate::<QuadDouble>,
        };
        let values = integrate(&Vec::from_iter(keyed().map(case)), plan, backend);
        self.0.extend(keyed().map(|(_, key)| key).zip(values));
    }
}

impl Integrated<'_> {
    /// Those of each task.
    pub fn errors(self) -> impl Iterator<Item = Errors> {
        self.tasks.iter().map(move |task| {
            let (mut least, mut most) = ([f64::INFINITY; 2], [0f64; 2]);
            for key in keys(task, self.plan.integrated_orders(), self.width) {
                for (weight, error) in self.known.0[&key].errors.into_iter().enumerate() {
                    least[weight] = least[weight].min(error);
                    most[weight] = most[weight].max(error);
                }
            }
            Errors { least, most }
        })
    }

    /// Puts the values of each order on the lanes, in units of the tasks' scales.
    #[inline(never)]
    pub fn load<T: Real>(self, by_order: &mut Vec<Vec<Complex<T>>>) {
        let orders = self.plan.integrated_orders();
        if by_order.len() < orders.len() {
            by_order.resize(orders.len(), Vec::new());
        }
        for (number, (&order, values)) in orders.iter().zip(by_order).enumerate() {
            let on_lane = |lane: usize| {
                let task = on_lane(self.tasks, lane);
                let known = &self.known.0[&Key::new(task, lane % 2 == 1, order, self.width)];
                let direction = number * Repeat::DIRECTIONS + task.repeat.direction().unwrap_or(0);
                (known, task.repeat, &DIRECTIONS[direction])
            };
            let mut lanes = [on_lane(0); MAX_LANES];
            for (lane, entry) in (1..T::LANES).zip(&mut lanes[1..]) {
                *entry = on_lane(lane);
            }
            // An infinite error must not spoil the first run, which may be all that the caller asked for.
            let of_repeats = |size: &dyn Fn(&Values) -> f64| {
                T::from_fn(|lane| match lanes[lane] {
                    (_, Repeat::None, _) => Field::ZERO,
                    (known, repeat, _) => Field::from_f64(repeat.magnification() * size(known)),
                })
            };
            let shares = [0, 1]
                .map(|weight| of_repeats(&|known| SHIFT_OF_REPEAT[weight] * known.errors[weight]));
            let limbs = self.width.limbs();
            let last_bit = of_repeats(&|_| f64::EPSILON.powi(limbs as i32));
            let count = if self.plan.has_bare() {
                Place::END
            } else {
                Place::FOURTH
            };
            values.resize(count, Complex::ZERO);
            vectorized!(T, {
                for (place, value) in values.iter_mut().enumerate() {
                    *value = Complex::from_fn(|lane| lanes[lane].0.get(place, limbs));
                    if place >= Place::THIRD {
                        let part = |part: usize| {
                            T::from_fn(|lane| Field::from_f64(lanes[lane].2[place][part]))
                        };
                        let share = shares[usize::from(place >= Place::FINITE)];
                        let reach = last_bit.mul_add(value.re.abs().max(value.im.abs()), share);
                        *value = Complex::new(part(0), part(1)).scale_add(reach, *value);
                    }
                }
            });
        }
    }
}
