//! The functions at the end of the path, at the point's own scale, with a case in each lane.
//!
//! The change of scale sums large terms that cancel, so the functions in f64 take it in double-double.

use waj_numerics::{Complex, Field, Lanes, MAX_LANES, Real, Scalar, vectorized};

use crate::Functions;
use crate::closed_forms::Kinematics;
use crate::estimate::Errors;
use crate::goal::Goal;
use crate::lanes::convert;
use crate::letters::{Letters, RECOIL, ROOT_SQUARES};
use crate::one_loop::{ONE_LOOP_FUNCTIONS, S134, S234, phase};
use crate::path::Route;
use crate::scale::{Scratch, rescale};
use crate::tables::{Basis, THIRD};
use crate::transport::State;

/// The work has this many bits more than the results keep.
const GUARD_BITS: f64 = 8.0;

pub(crate) struct End<T: Real> {
    /// In order of weight.
    functions: Vec<Complex<T>>,
    /// The same at the end, by part and by lane.
    results: Vec<[[T::Scalar; MAX_LANES]; 2]>,
    roots: [T; 3],
    scratch: Scratch<T>,
}

impl<T: Real> Default for End<T> {
    fn default() -> Self {
        Self {
            functions: Vec::new(),
            results: Vec::new(),
            roots: [T::ZERO; 3],
            scratch: Default::default(),
        }
    }
}

impl<T: Real> End<T> {
    /// Takes the `states` that the `routes` have led to.
    #[inline(never)]
    pub(crate) fn set<L: Lanes, S: Scalar>(
        &mut self,
        basis: &Basis,
        routes: &[Route],
        letters: &[Letters<S>],
        states: &[State<T::Scalar>],
    ) {
        let count = ONE_LOOP_FUNCTIONS + basis.definitions.len();
        self.functions.resize(count, Complex::ZERO);
        self.results.resize(count, [[Field::ZERO; MAX_LANES]; 2]);
        let case = |lane: usize| lane.min(routes.len() - 1);
        let (mut divisors, mut scale) = ([T::ZERO; RECOIL + 1], T::ZERO);
        vectorized!(T, {
            scale = T::from_fn(|i| convert(routes[case(i)].end.scale()));
            self.roots[0] = T::from_fn(|i| convert(letters[case(i)].tr5_at_end()));
            for (divisor, value) in divisors.iter_mut().enumerate() {
                *value = T::from_fn(|i| convert(letters[case(i)].at_end(divisor)));
            }
            for (function, value) in self.functions[ONE_LOOP_FUNCTIONS..].iter_mut().enumerate() {
                *value = Complex::from_fn(|i| states[case(i)].functions[function]);
            }
        });
        self.finish::<L>(
            basis,
            (&divisors, &scale),
            routes.len(),
            GUARD_BITS - S::EPSILON.log2(),
        );
    }

    /// Adds the closed forms, to so many `bits`, and changes the scale in the first `lanes`.
    #[inline(never)]
    fn finish<L: Lanes>(
        &mut self,
        basis: &Basis,
        (divisors, scale): (&[T; RECOIL + 1], &T),
        lanes: usize,
        bits: f64,
    ) {
        let (closed, integrated) = self.functions.split_at_mut(ONE_LOOP_FUNCTIONS);
        vectorized!(T, {
            let (s234, recoil) = (divisors[S234], divisors[RECOIL]);
            let diverges =
                divisors[S134].less(T::ZERO) & s234.less(T::ZERO) & recoil.less_eq(T::ZERO);
            for (root, square) in self.roots[1..].iter_mut().zip(ROOT_SQUARES) {
                *root = divisors[square].abs().sqrt();
            }
            let kinematics = Kinematics {
                invariants: std::array::from_fn(|i| divisors[i]),
                triangle_root: self.roots[1],
                recoil: T::select(diverges, T::from_f64(f64::NAN), recoil),
            };
            closed.copy_from_slice(&kinematics.closed_forms::<L>(bits));
            let logarithm = Complex::new((s234.abs() * *scale).ln(), phase(s234));
            rescale::<L, T>(
                basis,
                (closed, integrated),
                logarithm,
                (lanes, bits),
                &mut self.scratch,
            );
            self.roots[0] *= *scale;
            for root in &mut self.roots {
                *root *= *scale;
            }
            for (function, [re, im]) in closed.iter().chain(&*integrated).zip(&mut self.results) {
                function.re.store(re);
                function.im.store(im);
            }
        });
    }

    /// The functions of one lane.
    pub(crate) fn functions<S: Scalar>(
        &self,
        lane: usize,
        route: &Route,
        errors: &Errors,
        goal: &Goal,
    ) -> Functions<S> {
        let negative = route.end.tr5_is_negative(route.orientation);
        let imaginary = |z: Complex<S>| if negative { -z.mul_i() } else { z.mul_i() };
        let narrow = |x: &T| convert::<_, S>(x.lane(lane));
        let values = self.results.iter();
        let mut values: Vec<_> = values
            .map(|[re, im]| Complex::new(convert(re[lane]), convert(im[lane])))
            .collect();
        for (value, definition) in values[ONE_LOOP_FUNCTIONS..]
            .iter_mut()
            .zip(goal.basis.definitions)
        {
            if definition.odd_in_tr5 {
                *value = imaginary(*value);
            }
        }
        let [tr5, triangle, crossed] = self.roots.each_ref().map(narrow).map(Complex::real);
        let size = |z: &Complex<S>| z.re.to_f64().abs().max(z.im.to_f64().abs());
        let (third, fourth) = values[ONE_LOOP_FUNCTIONS..].split_at(THIRD);
        let largest = [third, fourth].map(|weight| weight.iter().map(size).fold(0.0, Real::max));
        let finite = values
            .iter()
            .all(|z| z.re.to_f64().is_finite() && z.im.to_f64().is_finite());
        let errors = if finite {
            errors.at_end(goal, largest)
        } else {
            [f64::INFINITY; 4]
        };
        Functions {
            orientation: route.orientation,
            values,
            roots: [imaginary(tr5), triangle, crossed],
            errors,
        }
    }
}
