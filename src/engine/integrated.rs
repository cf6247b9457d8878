//! The functions of weight three and four, which are integrated along a path.
//!
//! That is the largest cost, so they are kept, and every task of a point takes what it can from those that are known.

use rustc_hash::FxHashMap;
use waj_numerics::{
    Backend, Complex, DoubleDouble, Field, MAX_LANES, QuadDouble, Real, Scalar, TripleDouble,
    first_places, vectorized,
};
use waj_pentagon::{Case, Orientation};
use waj_process::{CyclicOrder, Parton, Roles};

use super::kinematics::{Kinematics, on_lane};
use super::non_planar::NonPlanar;
use super::plan::Integrand;
use super::values::{Place, Values, integrate};
use super::{Plan, PointId, Task, Width};

/// An integration in `f64` takes invariants in double-double if none is below this share of μ². Their differences then
/// have all the digits of `f64`.
const LEAST_FOR_DOUBLE_DOUBLE: f64 = 1e-12;

/// The functions that have been integrated so far.
#[derive(Default)]
pub(crate) struct Integrals {
    planar: FxHashMap<Key, Values>,
    pub(super) non_planar: NonPlanar,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Key {
    point: PointId,
    /// The bits of the shift in its momenta.
    shift: u64,
    /// A cyclic order of the point's own legs 1 to 4, read backwards. Those that end in the same leg are orientations of one
    /// point of `waj-pentagon`.
    backwards: [u8; 4],
    pub width: Width,
    /// The bits of the task's tolerance.
    tolerance: Option<u64>,
}

impl Key {
    pub fn new(task: &Task<'_>, reversed: bool, cycle: usize, width: Width) -> Self {
        let roles = Roles {
            gluon: task.gluon,
            reversed,
        };
        let [antiquark, gluon, quark] =
            [roles.antiquark(), roles.gluon, roles.quark()].map(|parton| parton as u8 + 1);
        let [a, b, c, d] = CyclicOrder::ALL[cycle]
            .0
            .map(|leg| [1, antiquark, gluon, quark][leg - 1]);
        let (width, tolerance) = match task.integration.is_only_leading && cycle > 0 {
            true => (Width::Double, None),
            false => (width, task.integration.tolerance),
        };
        Self {
            point: task.id,
            shift: task.perturbation.momenta.to_bits(),
            backwards: [d, c, b, a],
            width,
            tolerance: tolerance.map(f64::to_bits),
        }
    }

    #[cfg(feature = "full-colour")]
    pub fn backwards(&self) -> [usize; 4] {
        self.backwards.map(usize::from)
    }

    pub fn tolerance(&self) -> Option<f64> {
        self.tolerance.map(f64::from_bits)
    }

    /// The leading cyclic order, with this one's last leg in the photon's place and the photon in its.
    fn first_orientation(&self) -> CyclicOrder {
        let mut legs = CyclicOrder::LEADING.0;
        legs.swap(CyclicOrder::LEADING.place(self.backwards[0].into()), 3);
        CyclicOrder(legs)
    }

    fn orientation(&self) -> Orientation {
        let first = self.first_orientation();
        let legs = [3, 2, 1].map(|place| 2 + first.place(self.backwards[place].into()));
        let found = Orientation::ALL
            .into_iter()
            .find(|orientation| orientation.legs() == legs);
        found.expect("the legs are a permutation of 2, 3 and 4")
    }
}

/// The invariants of a task's point in units of its scale, with the digits that an integration in `width` needs.
pub(super) fn exact_invariants(task: &Task<'_>, width: Width) -> waj_pentagon::Orders<QuadDouble> {
    fn in_type<S: Scalar>(task: Task<'_>) -> (QuadDouble, [QuadDouble; 6], [QuadDouble; 4]) {
        let (s56, pairs, triples) = Kinematics::<S>::in_unit(&[task], |_| 1.0).invariants(S::ONE);
        let widen = |s: S| QuadDouble::from_limbs(s.to_limbs());
        (widen(s56), pairs.map(widen), triples.map(widen))
    }
    let task = Task {
        gluon: Parton::Jet,
        ..*task
    };
    let narrow = (width == Width::Double).then(|| in_type::<DoubleDouble>(task));
    let is_ordinary = |s: &QuadDouble| s.to_f64().abs() > LEAST_FOR_DOUBLE_DOUBLE;
    let (s56, pairs, triples) = narrow
        .filter(|(s56, pairs, _)| pairs.iter().chain([s56]).all(is_ordinary))
        .unwrap_or_else(|| in_type::<QuadDouble>(task));
    waj_pentagon::Orders::new(s56, pairs, triples)
}

/// The least and the most error that the cases of a task report, at weights three and four.
#[derive(Clone, Copy, Default)]
pub(crate) struct Errors {
    pub least: [f64; 2],
    pub most: [f64; 2],
}

/// The cases of a task, and whether each needs weight four.
fn cases<'a>(
    task: &'a Task<'_>,
    plan: &'a Plan,
    width: Width,
) -> impl Iterator<Item = (Key, bool)> {
    let both = move |integrand: &Integrand| {
        [false, true].map(|reversed| {
            (
                Key::new(task, reversed, integrand.cycle, width),
                integrand.has_fourth,
            )
        })
    };
    plan.integrands.iter().flat_map(both)
}

impl Integrals {
    pub fn clear(&mut self) {
        self.planar.clear();
        self.non_planar.clear();
    }

    /// Integrates whatever the tasks need and is not yet known.
    pub(super) fn complete(
        &mut self,
        tasks: &[Task<'_>],
        plan: &Plan,
        width: Width,
        backend: Backend,
    ) {
        if width != Width::Double {
            self.integrate(tasks, plan, [width, Width::Double], backend);
        }
        self.integrate(tasks, plan, [width; 2], backend);
        if plan.has_non_planar {
            self.non_planar.complete(tasks, width, backend);
        }
    }

    /// Integrates those cases of a run with its functions in `of_run` that are in `width`.
    fn integrate(
        &mut self,
        tasks: &[Task<'_>],
        plan: &Plan,
        [of_run, width]: [Width; 2],
        backend: Backend,
    ) {
        let mut missing = Vec::new();
        for task in tasks {
            for (key, has_fourth) in cases(task, plan, of_run).filter(|case| case.0.width == width)
            {
                if self
                    .planar
                    .get(&key)
                    .is_none_or(|known| has_fourth && !known.has_fourth)
                {
                    missing.push((key, has_fourth, task));
                }
            }
        }
        if missing.is_empty() {
            return;
        }
        missing.sort_unstable_by_key(|&(key, has_fourth, _)| (key, !has_fourth));
        missing.dedup_by_key(|case| case.0);

        let mut points = Vec::new();
        for of_point in missing.chunk_by(|a, b| (a.0.point, a.0.shift) == (b.0.point, b.0.shift)) {
            let invariants = exact_invariants(of_point[0].2, width);
            for of_path in of_point.chunk_by(|a, b| a.0.backwards[0] == b.0.backwards[0]) {
                match waj_pentagon::Point::new(
                    invariants.invariants(of_path[0].0.first_orientation().0),
                ) {
                    Ok(point) => points.push((point, of_path)),
                    Err(_) => self
                        .planar
                        .extend(of_path.iter().map(|case| (case.0, Values::undefined()))),
                }
            }
        }
        let (mut keys, mut cases) = (Vec::new(), Vec::new());
        for (point, of_path) in &points {
            for &(key, has_fourth, _) in *of_path {
                keys.push(key);
                cases.push(Case {
                    point,
                    orientation: key.orientation(),
                    tolerance: key.tolerance(),
                    has_fourth,
                });
            }
        }
        let integrate = match width {
            Width::Double => integrate::<f64>,
            Width::DoubleDouble => integrate::<DoubleDouble>,
            Width::TripleDouble => integrate::<TripleDouble>,
            Width::QuadDouble => integrate::<QuadDouble>,
        };
        self.planar
            .extend(keys.into_iter().zip(integrate(&cases, plan, backend)));
    }

    /// Those of the cases that a task has had in `width`.
    pub fn errors(&self, task: &Task<'_>, plan: &Plan, width: Width) -> Errors {
        let (mut least, mut most) = ([f64::INFINITY; 2], [0f64; 2]);
        let mut add = |errors: &[f64]| {
            for (weight, &error) in errors.iter().enumerate() {
                least[weight] = least[weight].min(error);
                most[weight] = most[weight].max(error);
            }
        };
        for (key, has_fourth) in cases(task, plan, width).filter(|case| case.0.width == width) {
            add(&self.planar[&key].errors[..1 + usize::from(has_fourth)]);
        }
        if plan.has_non_planar {
            (self.non_planar.errors(task, width)).for_each(|errors| add(&errors));
        }
        Errors { least, most }
    }
}

/// The functions of some tasks.
#[derive(Clone, Copy)]
pub(super) struct Integrated<'a> {
    pub tasks: &'a [Task<'a>],
    pub plan: &'a Plan,
    pub width: Width,
    pub known: &'a Integrals,
}

/// One cyclic order on one lane.
#[derive(Clone, Copy)]
struct Lane<'a> {
    values: &'a Values,
    directions: &'a [[f64; 2]; Place::END],
    /// The perturbation's share of the error of each weight.
    shares: [f64; 2],
}

impl<'a> Integrated<'a> {
    fn lanes(self, cycle: usize, count: usize) -> [Lane<'a>; MAX_LANES] {
        let lane = |lane: usize| {
            let task = on_lane(self.tasks, lane);
            let values = &self.known.planar[&Key::new(task, lane % 2 == 1, cycle, self.width)];
            // An infinite error must not spoil a run that takes no share of it.
            let share = |weight: usize| match task.perturbation.share_of_error[weight] {
                0.0 => 0.0,
                share => share * values.errors[weight],
            };
            Lane {
                values,
                directions: &task.perturbation.integrated[cycle],
                shares: [share(0), share(1)],
            }
        };
        let mut lanes = [lane(0); MAX_LANES];
        for (number, entry) in (1..count).zip(&mut lanes[1..]) {
            *entry = lane(number);
        }
        lanes
    }

    /// Puts the values that the plan needs on the lanes, in units of the tasks' scales, by cyclic order and place.
    #[inline(never)]
    pub fn load<T: Real>(self, all: &mut Vec<Complex<T>>) {
        for Integrand { cycle, places, .. } in &self.plan.integrands {
            let values = &mut first_places(all, (cycle + 1) * Place::END)[cycle * Place::END..];
            let lanes = self.lanes(*cycle, T::LANES);
            vectorized!(T, {
                let share =
                    |weight: usize| T::from_fn(|lane| Field::from_f64(lanes[lane].shares[weight]));
                let shares = [share(0), share(1)];
                let last_bit = T::from_fn(|lane| Field::from_f64(lanes[lane].values.epsilon));
                for &place in places {
                    let value = Complex::<T>::from_fn(|lane| lanes[lane].values.get(place));
                    let part = |part: usize| {
                        T::from_fn(|lane| Field::from_f64(lanes[lane].directions[place][part]))
                    };
                    let share = shares[usize::from(place >= Place::FINITE)];
                    let reach = last_bit.mul_add(value.re.abs().max(value.im.abs()), share);
                    values[place] = Complex::new(part(0), part(1)).scale_add(reach, value);
                }
            });
        }
    }
}
