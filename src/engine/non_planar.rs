//! The functions of the non-planar terms. They are integrated and kept as the planar ones are, with a case for each direction
//! of a task's quark line.

use rustc_hash::FxHashMap;
use waj_non_planar::{FUNCTIONS, Point, Precision, ROOTS, root_degree, weight};
use waj_numerics::{
    Backend, Complex, DoubleDouble, Field, MAX_LANES, QuadDouble, Real, Scalar, TripleDouble,
    first_places, vectorized,
};

use super::integrated::{Key, exact_invariants};
use super::kinematics::on_lane;
use super::values::Values;
use super::{Task, Width};

/// For the ladder, they are among the functions of the other cyclic orders.
const CYCLE: usize = 1;

/// The least tolerances that are left to these types, even if the task has a wider one. That would be several times slower.
const WITHIN_REACH: [(Width, f64); 2] =
    [(Width::DoubleDouble, 1e-26), (Width::TripleDouble, 1e-41)];

struct Case {
    functions: Values,
    /// In units of μ². They are algebraic, so they have all the digits of the widest type.
    inverse_roots: [Complex<QuadDouble>; ROOTS],
}

/// The cases that have been integrated so far.
#[derive(Default)]
pub(super) struct NonPlanar(FxHashMap<Key, Case>);

fn keys(task: &Task<'_>, width: Width) -> [Key; 2] {
    [false, true].map(|reversed| Key::new(task, reversed, CYCLE, width))
}

fn integrate<P: Precision>(point: &Point, tolerance: Option<f64>, backend: Backend) -> Case {
    let found = point.evaluate::<P>(tolerance, backend);
    Case {
        functions: Values::of_list(&found.functions, found.errors),
        inverse_roots: found.roots.map(Field::recip),
    }
}

impl Case {
    fn new(task: &Task<'_>, key: &Key, backend: Backend) -> Self {
        let (all, [first, gluon, quark, antiquark]) =
            (exact_invariants(task, key.width), key.backwards());
        let invariants = |order: [usize; 4]| {
            all.invariants(order.map(|leg| [first, antiquark, gluon, quark][leg - 1]))
        };
        let pairs = [
            [1, 2, 3, 4],
            [1, 3, 2, 4],
            [1, 4, 2, 3],
            [2, 3, 1, 4],
            [2, 4, 1, 3],
            [3, 4, 1, 2],
        ];
        let triples = [[2, 3, 4, 1], [1, 3, 4, 2], [1, 2, 4, 3], [1, 2, 3, 4]];
        let point = Point::new(
            invariants(pairs[0])[0],
            pairs.map(|order| invariants(order)[2]),
            triples.map(|order| invariants(order)[5]),
        );
        let Some(point) = point else {
            let undefined = Complex::real(f64::NAN);
            return Self {
                functions: Values::of_list(&[undefined; FUNCTIONS], [f64::INFINITY; 2]),
                inverse_roots: [Complex::ONE; ROOTS],
            };
        };
        let suffices = |own: &(Width, f64)| key.tolerance() >= Some(own.1);
        let narrowest = WITHIN_REACH.into_iter().find(suffices);
        let integrate = match narrowest.map_or(key.width, |own| own.0.min(key.width)) {
            Width::Double => integrate::<f64>,
            Width::DoubleDouble => integrate::<DoubleDouble>,
            Width::TripleDouble => integrate::<TripleDouble>,
            Width::QuadDouble => integrate::<QuadDouble>,
        };
        integrate(&point, key.tolerance(), backend)
    }
}

impl NonPlanar {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Integrates whatever the tasks need and is not yet known.
    pub fn complete(&mut self, tasks: &[Task<'_>], width: Width, backend: Backend) {
        for task in tasks {
            for key in keys(task, width) {
                (self.0.entry(key)).or_insert_with(|| Case::new(task, &key, backend));
            }
        }
    }

    /// Those of the cases that a task has had in `width`.
    pub fn errors(&self, task: &Task<'_>, width: Width) -> impl Iterator<Item = [f64; 2]> {
        let own = keys(task, width)
            .into_iter()
            .filter(move |key| key.width == width);
        own.map(|key| self.0[&key].functions.errors)
    }

    /// Puts the functions on the lanes, and after them the inverse roots. `unit` is 1/μ² in the working unit.
    #[inline(never)]
    pub fn load<T: Real>(
        &self,
        (tasks, width): (&[Task<'_>], Width),
        unit: &T,
        all: &mut Vec<Complex<T>>,
    ) {
        let lanes: [(&Case, &Task<'_>); MAX_LANES] = std::array::from_fn(|lane| {
            let task = on_lane(tasks, lane);
            (&self.0[&keys(task, width)[lane % 2]], task)
        });
        // An infinite error must not spoil a run that takes no share of it.
        let share =
            |lane: usize, weight: usize| match lanes[lane].1.perturbation.share_of_error[weight] {
                0.0 => 0.0,
                share => share * lanes[lane].0.functions.errors[weight],
            };
        let (functions, roots) = first_places(all, FUNCTIONS + ROOTS).split_at_mut(FUNCTIONS);
        vectorized!(T, {
            let shares =
                [0, 1].map(|weight| T::from_fn(|lane| Field::from_f64(share(lane, weight))));
            let last_bit = T::from_fn(|lane| Field::from_f64(lanes[lane].0.functions.epsilon));
            for (place, function) in functions.iter_mut().enumerate() {
                let value = Complex::<T>::from_fn(|lane| lanes[lane].0.functions.get(place));
                let part = |part: usize| {
                    T::from_fn(|lane| {
                        let directions = lanes[lane].1.perturbation.integrated.as_flattened();
                        Field::from_f64(directions[directions.len() - 1 - place][part])
                    })
                };
                let share = shares[usize::from(weight(place) == 4)];
                let reach = last_bit.mul_add(value.re.abs().max(value.im.abs()), share);
                *function = Complex::new(part(0), part(1)).scale_add(reach, value);
            }
            for (root, inverse) in roots.iter_mut().enumerate() {
                let narrow = |own: QuadDouble| T::Scalar::from_limbs(own.to_limbs());
                let value = Complex::<T>::from_fn(|lane| {
                    let own = lanes[lane].0.inverse_roots[root];
                    Complex::new(narrow(own.re), narrow(own.im))
                });
                *inverse = value * unit.powi(root_degree(root));
            }
        });
    }
}

/// The place of an inverse root among the values that are loaded.
pub(super) fn place_of_root(root: u8) -> usize {
    FUNCTIONS + usize::from(root)
}
