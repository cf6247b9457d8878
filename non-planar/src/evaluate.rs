//! From a point to its functions and their errors, in each precision.

use waj_numerics::{
    Backend, Complex, DoubleDouble, Field, Job, Lanes, QuadDouble, QuadDoubleLanes, Real, Scalar,
    TripleDouble, TripleDoubleLanes, with_spare,
};

use crate::Point;
use crate::expansion::Expansion;
use crate::letters::{is_opposed, principal_roots, rough};
use crate::nodes::Powers;
use crate::plan::{DOUBLE_RULES, Goal, Plan};
use crate::rule::Rules;
use crate::tables::{DEGREES, FUNCTION_ROOTS, FUNCTIONS, ROOTS, SQUARES, TR5};
use crate::transport::{Record, Transport};

/// The error of the values at the base point.
const ERROR_AT_BASE: f64 = 1e-62;

// The next five cover the worst that was measured: see `docs/non-planar-functions.md`.
/// The error from rounding, in last bits of the functions' size, through weight three and at weight four.
const ROUNDINGS: [f64; 2] = [32.0, 6.0];

/// The share of the dlogs' cancellation that reaches a function.
const SHARE_OF_CANCELLATION: f64 = 1.0 / 64.0;

/// Far from the real axis a letter can cancel much more. That noise shows in the last Legendre coefficients, so those count in
/// full, up to so many times the dlogs' cancellation.
const MOST_NOISE: f64 = 4.0;

/// A node near a pole magnifies the roundings of one weight, and those again at the next. This multiplies the square of its dlog.
const NEAR_A_POLE: f64 = 4.0;

/// The error of the quadrature, over the last Legendre coefficients of its integrands.
const ERROR_PER_TAIL: f64 = 3e-2;

/// The last Legendre coefficients of the dlogs that meet a tolerance, and that leave only the rounding.
const TAIL_PER_TOLERANCE: f64 = 0.5;
const TAIL_PER_ROUNDING: f64 = 1e5;

/// The functions at one point.
#[derive(Clone, Debug)]
pub struct Values<S> {
    /// g\[1\], g\[2\], …, in order of weight.
    pub functions: Vec<Complex<S>>,
    /// The number one, tr₅, and those other roots that some function has, by their numbers. Each is positive, or a positive
    /// multiple of i, and the odd functions go with that sign. They have all the digits of the point.
    pub roots: [Complex<QuadDouble>; ROOTS],
    /// Estimates of the largest absolute error through weight three, and at weight four. They are infinite at a singular point.
    pub errors: [f64; 2],
}

/// What is asked for.
#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub(crate) point: &'a Point,
    pub(crate) tolerance: Option<f64>,
    /// With more than zero the path stays closer to the real line.
    pub(crate) first_attempt: u32,
}

/// A type in which the functions can be integrated: `f64`, `DoubleDouble`, `TripleDouble` or `QuadDouble`.
pub trait Precision: Scalar {
    #[doc(hidden)]
    fn integrate(case: Case<'_>, backend: Backend) -> Values<Self>;
}

impl Point {
    /// The functions, with the absolute error that is good enough, or with `None` the best that the type can do.
    pub fn evaluate<S: Precision>(&self, tolerance: Option<f64>, backend: Backend) -> Values<S> {
        let case = Case {
            point: self,
            tolerance,
            first_attempt: 0,
        };
        S::integrate(case, backend)
    }
}

static DOUBLE_DOUBLE_RULES: Rules<DoubleDouble> = Rules::new::<TripleDouble>();
static TRIPLE_DOUBLE_RULES: Rules<TripleDouble> = Rules::new::<QuadDouble>();
static QUAD_DOUBLE_RULES: Rules<QuadDouble> = Rules::new::<QuadDouble>();

/// Triple-double and quad-double are rare and slow to compile, so AVX-512 shares their code with AVX2.
macro_rules! precision {
    ($scalar:ty, $lanes:ident => $wide:ty, $expanded:ty, $rules:ident) => {
        impl Precision for $scalar {
            fn integrate(case: Case<'_>, backend: Backend) -> Values<Self> {
                const IS_RARE: bool = <$scalar>::LIMBS > 2;
                struct OnLanes<'a>(Case<'a>);
                impl Job for OnLanes<'_> {
                    type Output = Values<$scalar>;
                    fn run<$lanes: Lanes>(self) -> Self::Output {
                        if const { IS_RARE && $lanes::LANES > 4 } {
                            unreachable!("the widest types take four lanes");
                        } else {
                            integrate::<$lanes, $wide, $expanded>(self.0, &$rules)
                        }
                    }
                }
                match IS_RARE {
                    true => backend.at_most_four_lanes().run(OnLanes(case)),
                    false => backend.run(OnLanes(case)),
                }
            }
        }
    };
}

precision!(f64, L => L, DoubleDouble, DOUBLE_RULES);
precision!(DoubleDouble, L => DoubleDouble<L>, TripleDouble, DOUBLE_DOUBLE_RULES);
precision!(TripleDouble, L => TripleDoubleLanes<L>, QuadDouble, TRIPLE_DOUBLE_RULES);
precision!(QuadDouble, L => QuadDoubleLanes<L>, QuadDouble, QUAD_DOUBLE_RULES);

fn goal<S: Scalar>(case: Case<'_>) -> Goal {
    Goal {
        tail: (TAIL_PER_TOLERANCE * case.tolerance.unwrap_or(0.0))
            .max(TAIL_PER_ROUNDING * S::EPSILON),
        most_nodes: [64, 80, 96, 128][S::LIMBS - 1],
        step: 8 * S::LIMBS.div_ceil(2),
        first_attempt: case.first_attempt,
    }
}

/// A function is rounded at its own size, and takes the roundings of the weight below along the path.
fn errors<S: Scalar>(record: &Record, plan: &Plan) -> [f64; 2] {
    let reach = record.length
        + plan.cancellation * SHARE_OF_CANCELLATION
        + NEAR_A_POLE * record.peak.powi(2);
    let noise = (record.tail).min(MOST_NOISE * S::EPSILON * record.sizes[2] * plan.cancellation);
    [3, 4].map(|weight| {
        let size = record.sizes[weight] + record.sizes[weight - 1] * reach;
        (ROUNDINGS[weight - 3] * S::EPSILON + ERROR_AT_BASE) * size
            + noise
            + ERROR_PER_TAIL * record.tail
    })
}

/// The path is planned in `L` and followed in `T`, and its polynomials are expanded in `W`.
fn integrate<L: Lanes, T: Real, W: Scalar>(
    case: Case<'_>,
    rules: &Rules<T::Scalar>,
) -> Values<T::Scalar> {
    let (line, goal) = (case.point.line(), goal::<T::Scalar>(case));
    let expansion = Expansion::<W>::new(&line);
    let roots = principal_roots::<QuadDouble>(&line, true);
    let undefined = Complex::new(T::Scalar::from_f64(f64::NAN), Field::ZERO);
    let mut values = Values {
        functions: vec![undefined; FUNCTIONS],
        roots: std::array::from_fn(|root| roots[root] * case.point.scale().powi(root_degree(root))),
        errors: [f64::INFINITY; 2],
    };
    let Some(plan) = with_spare(|own: &mut Powers<L>| Plan::new(&expansion.rounded(), goal, own))
    else {
        return values;
    };
    with_spare(|transport: &mut Transport<T>| {
        transport.letters.guides = principal_roots(&line, false);
        transport.carry(case.point.roles[2], &expansion.rounded(), &plan, rules);
        let mut is_flipped = [false; ROOTS];
        for &[root, _] in &SQUARES {
            is_flipped[root] = is_opposed(rough(roots[root]), transport.letters.guides[root]);
        }
        let found = transport.values.iter().zip(&FUNCTION_ROOTS);
        for (value, (&own, &[a, b])) in values.functions.iter_mut().zip(found) {
            *value = match is_flipped[usize::from(a)] == is_flipped[usize::from(b)] {
                true => own,
                false => -own,
            };
        }
        if values.functions.iter().all(|own| own.is_finite()) {
            values.errors = errors::<T::Scalar>(&transport.record, &plan);
        }
    });
    values
}

/// The degree of a root in the invariants.
pub fn root_degree(root: usize) -> i32 {
    let square = SQUARES.iter().find(|own| own[0] == root);
    square.map_or(2 * i32::from(root == TR5), |own| {
        i32::from(DEGREES[own[1]] / 2)
    })
}
