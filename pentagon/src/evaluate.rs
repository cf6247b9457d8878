//! From a point to its functions: the base values, the path, and the change of scale.

use std::sync::LazyLock;

use waj_numerics::{
    Backend, Complex, DoubleDouble, Field, Job, Lanes, QuadDouble, QuadDoubleLanes, Real, Scalar,
    vectorized,
};

use crate::letters::{Letters, Node};
use crate::one_loop::S234;
use crate::panel::size;
use crate::path::{Path, Spinors};
use crate::quadrature::Rule;
use crate::scale::{base_values, normalised_closed_forms, phase, rescaled};
use crate::tables::DEFINITIONS;
use crate::transport::{State, transport};
use crate::{Functions, Orientation, Point};

/// A type that the functions can be evaluated in: f64, `DoubleDouble` or `QuadDouble`.
pub trait Precision: Scalar {
    #[doc(hidden)]
    fn evaluate(cases: &[Case], backend: Backend) -> Vec<Functions<Self>>;
}

type Case<'a> = (&'a Point, Orientation);

/// The functions of any orientations of any points, in the order given.
///
/// Each takes one SIMD lane, so this is the fastest way to a few orientations of many points. On
/// a given back end, a result does not depend on the rest of the batch. Back ends agree within the
/// error estimate.
pub fn evaluate_batch<S: Precision>(
    cases: &[(&Point, Orientation)],
    backend: Backend,
) -> Vec<Functions<S>> {
    S::evaluate(cases, backend)
}

/// The same, with the absolute error that is good enough for each case at weights three and four.
///
/// Zero asks for the best that the type can do. [`Functions::error`] tells what was reached.
pub fn evaluate_batch_within<S: Precision>(
    cases: &[(&Point, Orientation, f64)],
    backend: Backend,
) -> Vec<Functions<S>> {
    let cases: Vec<_> = cases.iter().map(|case| (case.0, case.1)).collect();
    S::evaluate(&cases, backend)
}

impl Point {
    /// The functions of each of [`Orientation::ALL`], with the fastest instructions at hand.
    pub fn evaluate<S: Precision>(&self) -> [Functions<S>; 6] {
        self.evaluate_on(Backend::best())
    }

    /// The same on a given back end.
    pub fn evaluate_on<S: Precision>(&self, backend: Backend) -> [Functions<S>; 6] {
        let all = evaluate_batch(
            &Orientation::ALL.map(|orientation| (self, orientation)),
            backend,
        );
        all.try_into().expect("there is a result for each case")
    }
}

// The number of nodes grows with the digits, so that panels have the same length in each type.
static DOUBLE_RULE: LazyLock<Rule<f64>> = LazyLock::new(|| Rule::new::<DoubleDouble>(32));
static DOUBLE_DOUBLE_RULE: LazyLock<Rule<DoubleDouble>> =
    LazyLock::new(|| Rule::new::<QuadDouble>(64));
static QUAD_DOUBLE_RULE: LazyLock<Rule<QuadDouble>> =
    LazyLock::new(|| Rule::new::<QuadDouble>(128));

/// Implements [`Precision`] with the lane types that follow the path and that prepare it.
macro_rules! precision {
    ($scalar:ty, $lanes:ident => $follow:ty, $prepare:ty, $rule:ident) => {
        impl Precision for $scalar {
            fn evaluate(cases: &[Case], backend: Backend) -> Vec<Functions<Self>> {
                struct OnLanes<'a>(&'a [Case<'a>]);
                impl Job for OnLanes<'_> {
                    type Output = Vec<Functions<$scalar>>;
                    fn run<$lanes: Lanes>(self) -> Self::Output {
                        evaluate::<$follow, $prepare>(self.0, &[], &$rule)
                    }
                }
                backend.run(OnLanes(cases))
            }
        }
    };
}

precision!(f64, L => L, DoubleDouble<L>, DOUBLE_RULE);
precision!(DoubleDouble, L => DoubleDouble<L>, QuadDoubleLanes<L>, DOUBLE_DOUBLE_RULE);
precision!(QuadDouble, L => QuadDoubleLanes<L>, QuadDoubleLanes<L>, QUAD_DOUBLE_RULE);

/// The functions of each case, by way of the points of a `detour`, which must have the same legs
/// incoming. The paths are prepared in the type `W`, and followed in `T`.
fn evaluate<T: Real, W: Real>(
    cases: &[Case],
    detour: &[&Point],
    rule: &Rule<T::Scalar>,
) -> Vec<Functions<T::Scalar>> {
    // Lanes wait for each other, so cases that are about equally hard go together.
    let mut order: Vec<_> = (0..cases.len()).collect();
    order.sort_by(|&i, &j| {
        cases[i]
            .0
            .smallest_ratio
            .total_cmp(&cases[j].0.smallest_ratio)
    });

    let mut results = vec![None; cases.len()];
    for group in order.chunks(T::LANES) {
        let lanes: Vec<_> = (0..T::LANES)
            .map(|lane| cases[group[lane.min(group.len() - 1)]])
            .collect();
        let (mut state, mut start) = (base_state::<T>(&lanes), None);
        for &stop in detour {
            let stops: Vec<_> = lanes
                .iter()
                .map(|&(_, orientation)| (stop, orientation))
                .collect();
            transport(&letters::<T, W>(start, &stops), rule, &mut state);
            start = Some(Spinors::of(stop));
        }
        let letters = letters::<T, W>(start, &lanes);
        transport(&letters, rule, &mut state);
        let end = End::new(&letters, &state, &lanes, W::EPSILON);
        for (lane, &case) in group.iter().enumerate() {
            results[case] = Some(end.functions(lane, cases[case]));
        }
    }
    results.into_iter().flatten().collect()
}

/// The letters along the path to each lane's point, from `start` or else from its base point. The
/// orientations of a point share its path.
fn letters<T: Real, W: Real>(start: Option<Spinors<W::Scalar>>, lanes: &[Case]) -> Letters<T> {
    let path_to = |end| Path::new(start.unwrap_or_else(|| Spinors::base(end)), end);
    let runs = lanes.chunk_by(|a, b| std::ptr::eq(a.0, b.0));
    let paths: Vec<_> = runs.map(|run| (path_to(run[0].0), run)).collect();
    let lanes = paths
        .iter()
        .flat_map(|(path, run)| run.iter().map(move |case| (path, case.1.index())));
    Letters::new::<W>(&lanes.collect::<Vec<_>>())
}

fn base_state<T: Real>(lanes: &[Case]) -> State<T> {
    let values: Vec<_> = lanes
        .iter()
        .map(|&(point, orientation)| base_values(point.region(orientation)))
        .collect();
    let narrow = |x: QuadDouble| T::Scalar::from_limbs(x.to_limbs());
    let function = |i: usize| {
        Complex::from_fn(|lane| {
            Complex::new(narrow(values[lane][i].re), narrow(values[lane][i].im))
        })
    };
    State {
        functions: (0..DEFINITIONS.len()).map(function).collect(),
        errors: [T::ZERO; 2],
    }
}

/// The values at the end of the path, at the point's own scale.
struct End<T> {
    functions: Vec<Complex<T>>,
    roots: [T; 3],
    errors: [T; 4],
}

impl<T: Real> End<T> {
    /// `path_epsilon` is the precision that the path was prepared in.
    fn new(letters: &Letters<T>, state: &State<T>, lanes: &[Case], path_epsilon: f64) -> Self {
        vectorized!(T, {
            let scale = T::from_fn(|lane| Field::from_limbs(lanes[lane].0.scale().to_limbs()));
            let invariants = letters.invariants(&Node::END);
            let logarithm = Complex::new(
                (invariants[S234].abs() * scale).ln(),
                phase(invariants[S234]),
            );
            let closed_forms = normalised_closed_forms(letters, &Node::END);
            let mut functions = [
                &closed_forms[..],
                &rescaled(&closed_forms, &state.functions, logarithm),
            ]
            .concat();
            let recoil = letters.relative_recoil(&Node::END);
            let mut magnitude = T::pi().max(recoil.ln().abs());
            for function in &mut functions[..=S234] {
                magnitude = magnitude.max(size(*function));
                *function += logarithm;
            }

            // At weight w, the change of scale sums terms of up to this magnitude to the power w.
            let magnitude = magnitude + size(logarithm);
            // Preparing the path cancels as many digits as the smallest invariant and the recoil are small.
            let epsilon = T::from_fn(|lane| {
                let kept = lanes[lane].0.smallest_ratio * recoil.lane(lane).to_f64();
                Field::from_f64(4.0 * T::EPSILON + path_epsilon / kept)
            });
            let errors = [
                epsilon * magnitude,
                epsilon * magnitude.square(),
                epsilon * magnitude.powi(3) + state.errors[0],
                epsilon * magnitude.powi(4)
                    + state.errors[1]
                    + state.errors[0] * size(logarithm + logarithm),
            ];
            let [tr5, triangle, crossed] = letters.roots(&Node::END);
            Self {
                functions,
                roots: [tr5 * scale.square(), triangle * scale, crossed * scale],
                errors,
            }
        })
    }

    fn functions(&self, lane: usize, (point, orientation): Case) -> Functions<T::Scalar> {
        let imaginary = |z: Complex<T::Scalar>| {
            if point.tr5_is_negative(orientation) {
                -z.mul_i()
            } else {
                z.mul_i()
            }
        };
        let mut values: Vec<_> = self
            .functions
            .iter()
            .map(|function| function.lane(lane))
            .collect();
        for (value, definition) in values.iter_mut().rev().zip(DEFINITIONS.iter().rev()) {
            if definition.odd_in_tr5 {
                *value = imaginary(*value);
            }
        }
        let [tr5, triangle, crossed] = self.roots.map(|root| Complex::real(root.lane(lane)));
        let finite = values.iter().all(|value| value.is_finite());
        let errors = self.errors.map(|error| {
            if finite {
                error.lane(lane).to_f64()
            } else {
                f64::INFINITY
            }
        });
        Functions {
            orientation,
            values,
            roots: [imaginary(tr5), triangle, crossed],
            errors,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_agreement<S: Scalar>(
        direct: Vec<Functions<S>>,
        detour: Vec<Functions<S>>,
        bound: f64,
    ) {
        for (a, b) in direct.iter().zip(&detour) {
            for weight in [3, 4] {
                let differences = a
                    .weight(weight)
                    .iter()
                    .zip(b.weight(weight))
                    .map(|(&a, &b)| (a - b).abs().to_f64());
                let worst = differences.fold(0.0, f64::max);
                assert!(
                    worst > 0.0 && worst < bound,
                    "{:?}, weight {weight}: {worst:e}",
                    a.orientation()
                );
                assert!(
                    worst <= a.error(weight) + b.error(weight),
                    "{worst:e} is above the estimate"
                );
            }
        }
    }

    #[test]
    fn two_paths_give_the_same_values() {
        struct Compare([Point; 3]);
        impl Job for Compare {
            type Output = ();
            fn run<L: Lanes>(self) {
                let [first, second, end] = &self.0;
                let cases = Orientation::ALL.map(|orientation| (end, orientation));
                let by_way_of = |detour: &[&Point]| {
                    evaluate::<DoubleDouble<L>, QuadDoubleLanes<L>>(
                        &cases,
                        detour,
                        &DOUBLE_DOUBLE_RULE,
                    )
                };
                assert_agreement(by_way_of(&[]), by_way_of(&[first, second]), 1e-25);
            }
        }
        let leg_1_outgoing = [
            [2.0, -5.0, 12.0, -1.0, 2.0, 7.0],
            [2.5, -8.0, 12.0, -8.0, 0.25, 3.0],
            [2.74, -4.4, 9.64, -3.77, 0.26, 4.98],
        ];
        // The same momenta, with the legs 1 and 3 exchanged.
        let leg_1_incoming = [
            [2.0, -5.0, -1.0, 2.0, -1.0, -3.0],
            [2.5, -8.0, -0.5, 0.25, -8.0, -1.25],
            [2.74, -4.4, -1.61, 0.26, -3.77, -2.24],
        ];
        for points in [leg_1_outgoing, leg_1_incoming] {
            Backend::best().run(Compare(points.map(|s| Point::new(s).unwrap())));
        }
    }
}
