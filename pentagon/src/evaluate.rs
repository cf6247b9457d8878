//! From a point to its functions: the base values, the path, and the change of scale.

use waj_numerics::{
    Backend, DoubleDouble, Job, Lanes, QuadDouble, QuadDoubleLanes, Real, Scalar, TripleDouble,
    TripleDoubleLanes, with_spare,
};

use crate::coefficients::Coefficients;
use crate::end::End;
use crate::expansion::expand;
use crate::goal::{Goal, Preparation};
use crate::letters::Letters;
use crate::path::Route;
use crate::quadrature::Rules;
use crate::tables::{Basis, MASTER_BASIS};
use crate::transport::{State, Transport};
use crate::{Functions, Orientation, Point};

/// A type that the functions can be evaluated in: f64, `DoubleDouble`, `TripleDouble` or `QuadDouble`.
pub trait Precision: Scalar {
    #[doc(hidden)]
    fn evaluate(cases: &[Case], basis: &'static Basis, backend: Backend) -> Vec<Functions<Self>>;
}

type Case<'a> = (&'a Point, Orientation, f64);

/// The functions of any orientations of any points, in the order given.
///
/// A batch shares some work, so a case costs a little less in one than alone. On
/// a given back end, a result does not depend on the rest of the batch. Back ends agree within the
/// error estimate.
pub fn evaluate_batch<S: Precision>(
    cases: &[(&Point, Orientation)],
    backend: Backend,
) -> Vec<Functions<S>> {
    let cases: Vec<_> = cases.iter().map(|case| (case.0, case.1, 0.0)).collect();
    evaluate_batch_within(&cases, backend)
}

/// The same, with the absolute error that is good enough for each case at weights three and four.
///
/// Zero asks for the best that the type can do. [`Functions::error`] tells what was reached.
pub fn evaluate_batch_within<S: Precision>(
    cases: &[(&Point, Orientation, f64)],
    backend: Backend,
) -> Vec<Functions<S>> {
    S::evaluate(cases, &MASTER_BASIS, backend)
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

static DOUBLE_RULES: Rules<f64> = Rules::new::<DoubleDouble>();
static DOUBLE_DOUBLE_RULES: Rules<DoubleDouble> = Rules::new::<TripleDouble>();
static TRIPLE_DOUBLE_RULES: Rules<TripleDouble> = Rules::new::<QuadDouble>();
static QUAD_DOUBLE_RULES: Rules<QuadDouble> = Rules::new::<QuadDouble>();

/// Implements [`Precision`] with the lane types that follow the path and that finish it.
macro_rules! precision {
    ($scalar:ty, $lanes:ident => $follow:ty, $finish:ty, $rules:ident) => {
        impl Precision for $scalar {
            fn evaluate(
                cases: &[Case],
                basis: &'static Basis,
                backend: Backend,
            ) -> Vec<Functions<Self>> {
                struct OnLanes<'a>(&'a [Case<'a>], &'static Basis);
                impl Job for OnLanes<'_> {
                    type Output = Vec<Functions<$scalar>>;
                    fn run<$lanes: Lanes>(self) -> Self::Output {
                        evaluate::<$lanes, $follow, $finish>(self.0, self.1, &[], &$rules)
                    }
                }
                backend.run(OnLanes(cases, basis))
            }
        }
    };
}

precision!(f64, L => L, DoubleDouble<L>, DOUBLE_RULES);
precision!(DoubleDouble, L => DoubleDouble<L>, DoubleDouble<L>, DOUBLE_DOUBLE_RULES);
precision!(TripleDouble, L => TripleDoubleLanes<L>, TripleDoubleLanes<L>, TRIPLE_DOUBLE_RULES);
precision!(QuadDouble, L => QuadDoubleLanes<L>, QuadDoubleLanes<L>, QUAD_DOUBLE_RULES);

/// The memory that a thread keeps for one type.
struct Workspace<L, T: Real, E: Real> {
    /// These two have an entry for each case of a group.
    letters: Vec<Letters<T::Scalar>>,
    states: Vec<State<E::Scalar>>,
    transport: Transport<T>,
    coefficients: Coefficients<L>,
    end: End<E>,
}

impl<L: Lanes, T: Real, E: Real> Default for Workspace<L, T, E> {
    fn default() -> Self {
        Self {
            letters: vec![Letters::ZERO; T::LANES],
            states: Vec::with_capacity(T::LANES),
            transport: Transport::default(),
            coefficients: Coefficients::default(),
            end: End::default(),
        }
    }
}

impl<L: Lanes, T: Real, E: Real> Workspace<L, T, E> {
    /// Carries each state along its route. All `goals` ask for the same preparation.
    fn follow(&mut self, routes: &[Route], goals: &[(usize, Goal)], rules: &Rules<T::Scalar>) {
        let letters = &mut self.letters;
        match goals[0].1.preparation {
            Preparation::Double => expand::<DoubleDouble<L>, _>(routes, letters),
            Preparation::Triple => expand::<TripleDoubleLanes<L>, _>(routes, letters),
            Preparation::Quad => expand::<QuadDoubleLanes<L>, _>(routes, letters),
        }
        let (transport, states) = (&mut self.transport, &mut self.states);
        for (case, (letters, (_, goal))) in letters.iter().zip(goals).enumerate() {
            transport.carry::<L, _>(letters, rules, goal, &mut states[case]);
            self.coefficients
                .add::<T, E>(&mut transport.fourth, goal, (states, case));
        }
        self.coefficients.flush::<E>(&goals[0].1.basis.sums, states);
    }
}

/// The functions of each case, by way of the points of a `detour`, which must have the same legs
/// incoming. The paths are followed in `T` and finished in `E`, which have as many lanes as `L`.
///
/// Paths are prepared and finished in groups, with a case in each lane. In between they are
/// followed one at a time, with a node in each lane.
fn evaluate<L: Lanes, T: Real, E: Real>(
    cases: &[Case],
    basis: &'static Basis,
    detour: &[&Point],
    rules: &Rules<T::Scalar>,
) -> Vec<Functions<T::Scalar>> {
    let goal = |&case: &Case| Goal::new::<T::Scalar>(case, basis);
    let mut goals: Vec<_> = cases.iter().map(goal).enumerate().collect();
    goals.sort_by_key(|(_, goal)| goal.preparation);
    let alike = goals.chunk_by(|a, b| a.1.preparation == b.1.preparation);
    let mut results = vec![None; cases.len()];
    with_spare(|work: &mut Workspace<L, T, E>| {
        for group in alike.flat_map(|alike| alike.chunks(T::LANES)) {
            let members = || group.iter().map(|&(case, _)| cases[case]);
            let at_base = |case: Case| State::at_base(basis, case.0.region(case.1));
            work.states.clear();
            work.states.extend(members().map(at_base));
            let (mut routes, mut start) = (Vec::new(), None);
            for stop in detour.iter().copied().map(Some).chain([None]) {
                routes.clear();
                routes.extend(members().map(|(point, orientation, _)| Route {
                    start,
                    end: stop.unwrap_or(point),
                    orientation,
                }));
                work.follow(&routes, group, rules);
                start = stop;
            }
            work.end
                .set::<L, _>(basis, &routes, &work.letters, &work.states);
            for (lane, (case, goal)) in group.iter().enumerate() {
                let errors = &work.states[lane].errors;
                results[*case] = Some(work.end.functions(lane, &routes[lane], errors, goal));
            }
        }
    });
    results.into_iter().flatten().collect()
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
                let cases = Orientation::ALL.map(|orientation| (end, orientation, 0.0));
                let by_way_of = |detour: &[&Point], basis| {
                    evaluate::<L, DoubleDouble<L>, DoubleDouble<L>>(
                        &cases,
                        basis,
                        detour,
                        &DOUBLE_DOUBLE_RULES,
                    )
                };
                for basis in [&MASTER_BASIS, &crate::tables::FINITE_BASIS] {
                    let detour = by_way_of(&[first, second], basis);
                    assert_agreement(by_way_of(&[], basis), detour, 1e-25);
                }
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
