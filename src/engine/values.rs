//! The integrated functions of one case, in a form that serves every number type.

use waj_numerics::{Backend, Complex, Scalar};
use waj_pentagon::{
    FINITE_COUNT, FINITE_FILE, FUNCTION_COUNTS, FiniteFunctions, Functions, Precision, Root,
    evaluate_batch_within, evaluate_finite,
};

use super::{Plan, Width};

// The kernels and the integration must mean the same functions.
const _: () = {
    let ours = include_bytes!("../../expressions/functions/finite.m");
    let (theirs, mut same) = (FINITE_FILE.as_bytes(), 0);
    while same < ours.len() && same < theirs.len() && ours[same] == theirs[same] {
        same += 1;
    }
    assert!(
        same == ours.len() && same == theirs.len(),
        "waj-pentagon has another finite.m: run `cp expressions/functions/* pentagon/data`"
    );
};

/// Where the values of an order stand.
pub(super) struct Place;

impl Place {
    pub const TR5: usize = 0;
    pub const CROSSED_ROOT: usize = 1;
    /// The first function of weight three, and the first of weight four of the finite remainders.
    pub const THIRD: usize = 2;
    pub const FINITE: usize = Self::THIRD + FUNCTION_COUNTS[3];
    /// The first of weight four of the master integrals. They are there only for a plan with bare amplitudes.
    pub const FOURTH: usize = Self::FINITE + FINITE_COUNT;
    pub const END: usize = Self::FOURTH + FUNCTION_COUNTS[4];
}

/// Those of one cyclic order in one orientation, whatever their type.
pub(super) struct Values {
    /// The real and the imaginary part of each, limb by limb: first all the leading limbs.
    parts: Vec<[f64; 2]>,
    count: usize,
    /// At each of the two weights.
    pub errors: [f64; 2],
}

impl Values {
    fn of<P: Scalar>(finite: &FiniteFunctions<P>, masters: Option<&Functions<P>>) -> Self {
        let roots = [Root::Tr5, Root::Crossed].map(|root| finite.root(root));
        let fourth = masters.map_or(&[][..], |masters| masters.weight(4));
        let count = Place::FOURTH + fourth.len();
        let mut parts = Vec::with_capacity(count * P::LIMBS);
        for limb in 0..P::LIMBS {
            for values in [&roots, finite.weight(3), finite.weight(4), fourth] {
                parts.extend(
                    values
                        .iter()
                        .map(|z| [z.re, z.im].map(|x| x.to_limbs()[limb])),
                );
            }
        }
        let of_masters = masters.map_or(0.0, |masters| masters.error(4));
        Self {
            parts,
            count,
            errors: [finite.error(3), finite.error(4).max(of_masters)],
        }
    }

    /// One of them, which has so many `limbs`, in a type that is no narrower.
    #[inline(always)]
    pub fn get<S: Scalar>(&self, place: usize, limbs: usize) -> Complex<S> {
        let (mut re, mut im) = ([0.0; 4], [0.0; 4]);
        for limb in 0..S::LIMBS {
            if limb == 0 || limb < limbs {
                [re[limb], im[limb]] = self.parts[limb * self.count + place];
            }
        }
        Complex::new(S::from_limbs(re), S::from_limbs(im))
    }

    /// For a point on the very edge of the physical region.
    pub fn undefined(width: Width) -> Self {
        Self {
            parts: vec![[f64::NAN; 2]; Place::END * width.limbs()],
            count: Place::END,
            errors: [f64::INFINITY; 2],
        }
    }
}

/// What a plan needs of each case, from an integration in the type `P`.
pub(super) fn integrate<P: Precision>(
    cases: &[(&waj_pentagon::Point, waj_pentagon::Orientation, f64)],
    plan: &Plan,
    backend: Backend,
) -> Vec<Values> {
    let masters = match plan.has_bare() {
        true => evaluate_batch_within::<P>(cases, backend),
        false => Vec::new(),
    };
    let finite = evaluate_finite::<P>(cases, backend);
    let values = |(case, finite)| Values::of(finite, masters.get(case));
    Vec::from_iter(finite.iter().enumerate().map(values))
}
