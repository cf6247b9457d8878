//! The integrated functions of one case, in a form that serves every number type.

use waj_numerics::{Backend, Complex, Scalar};
use waj_pentagon::{
    Case, Combinations, FUNCTION_COUNTS, Functions, Precision, Root, evaluate_batch_within,
};

use super::Plan;
use super::formulas::Symbol;

/// The functions of weight four that the finite remainders have, from `expressions/functions/finite.m`.
static FINITE: Combinations =
    Combinations::new(include_bytes!(concat!(env!("OUT_DIR"), "/finite.basis")));

/// Where the values of a cyclic order stand.
pub(crate) struct Place;

impl Place {
    const TR5: usize = 0;
    const CROSSED_ROOT: usize = 1;
    /// The first function of weight three.
    pub const THIRD: usize = 2;
    /// The first of weight four of the finite remainders. They cannot be more than those of the masters.
    pub const FINITE: usize = Self::THIRD + FUNCTION_COUNTS[3];
    /// The first of weight four of the master integrals. They are there only for a plan with bare amplitudes.
    const FOURTH: usize = Self::FINITE + FUNCTION_COUNTS[4];
    pub const END: usize = Self::FOURTH + FUNCTION_COUNTS[4];

    /// The cyclic order and the place of a symbol, if it is integrated.
    #[inline(always)]
    pub(super) fn of(symbol: Symbol) -> Option<(usize, usize)> {
        let (cycle, first, index) = match symbol {
            Symbol::Function { weight: ..=2, .. }
            | Symbol::NonPlanar(_)
            | Symbol::InverseRoot {
                root: Root::Triangle,
                ..
            } => return None,
            Symbol::Function {
                cycle,
                weight: 3,
                index,
            } => (cycle, Self::THIRD, index),
            Symbol::Function { cycle, index, .. } => (cycle, Self::FOURTH, index),
            Symbol::Finite { index } => (0, Self::FINITE, index),
            Symbol::InverseRoot {
                cycle,
                root: Root::Tr5,
            } => (cycle, Self::TR5, 1),
            Symbol::InverseRoot { cycle, .. } => (cycle, Self::CROSSED_ROOT, 1),
        };
        Some((cycle.into(), first + usize::from(index - 1)))
    }
}

/// Those of one cyclic order, whatever their type.
pub(super) struct Values {
    /// The real and the imaginary part of each, limb by limb: first all the leading limbs.
    parts: Vec<[f64; 2]>,
    count: usize,
    limbs: usize,
    /// That of their type.
    pub epsilon: f64,
    /// At each of the two weights.
    pub errors: [f64; 2],
    pub has_fourth: bool,
}

impl Values {
    fn of<P: Scalar>(finite: &waj_pentagon::Values<P>, masters: Option<&Functions<P>>) -> Self {
        let roots = [Root::Tr5, Root::Crossed].map(|root| finite.root(root));
        let lists = [
            (Place::TR5, &roots[..]),
            (Place::THIRD, finite.weight(3)),
            (Place::FINITE, finite.weight(4)),
            (
                Place::FOURTH,
                masters.map_or(&[][..], |masters| masters.weight(4)),
            ),
        ];
        let count = masters.map_or(Place::FINITE + finite.weight(4).len(), |_| Place::END);
        let mut parts = vec![[0.0; 2]; count * P::LIMBS];
        for (limb, parts) in parts.chunks_mut(count).enumerate() {
            for (first, values) in lists {
                for (parts, z) in parts.iter_mut().skip(first).zip(values) {
                    *parts = [z.re.to_limbs()[limb], z.im.to_limbs()[limb]];
                }
            }
        }
        let of_masters = masters.map_or(0.0, |masters| masters.error(4));
        Self {
            parts,
            count,
            limbs: P::LIMBS,
            epsilon: P::EPSILON,
            errors: [finite.error(3), finite.error(4).max(of_masters)],
            has_fourth: !finite.weight(4).is_empty(),
        }
    }

    /// Any list, with its errors.
    #[cfg(feature = "full-colour")]
    pub fn of_list<P: Scalar>(list: &[Complex<P>], errors: [f64; 2]) -> Self {
        let of_limb = |limb: usize| {
            (list.iter()).map(move |own| [own.re.to_limbs()[limb], own.im.to_limbs()[limb]])
        };
        Self {
            parts: (0..P::LIMBS).flat_map(of_limb).collect(),
            count: list.len(),
            limbs: P::LIMBS,
            epsilon: P::EPSILON,
            errors,
            has_fourth: true,
        }
    }

    /// One of them, in a type that is no narrower.
    #[inline(always)]
    pub fn get<S: Scalar>(&self, place: usize) -> Complex<S> {
        let (mut re, mut im) = ([0.0; 4], [0.0; 4]);
        for limb in 0..S::LIMBS {
            if limb == 0 || limb < self.limbs {
                [re[limb], im[limb]] = self.parts[limb * self.count + place];
            }
        }
        Complex::new(S::from_limbs(re), S::from_limbs(im))
    }

    /// For a point on the very edge of the physical region.
    pub fn undefined() -> Self {
        Self {
            parts: vec![[f64::NAN; 2]; Place::END],
            count: Place::END,
            limbs: 1,
            epsilon: f64::EPSILON,
            errors: [f64::INFINITY; 2],
            has_fourth: true,
        }
    }
}

/// What a plan needs of each case, from an integration in the type `P`.
pub(super) fn integrate<P: Precision>(
    cases: &[Case],
    plan: &Plan,
    backend: Backend,
) -> Vec<Values> {
    let of_masters = cases.iter().filter(|_| plan.has_bare());
    let of_masters = of_masters.map(|case| {
        (
            case.point,
            case.orientation,
            case.tolerance.unwrap_or_default(),
        )
    });
    let masters = match plan.has_bare() {
        true => evaluate_batch_within::<P>(&Vec::from_iter(of_masters), backend),
        false => Vec::new(),
    };
    let finite = FINITE.evaluate::<P>(cases, backend);
    let values = |(case, finite)| Values::of(finite, masters.get(case));
    Vec::from_iter(finite.iter().enumerate().map(values))
}
