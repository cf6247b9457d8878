//! One suite, which every number type runs on every back end.

mod arithmetic;
mod decimal;
mod functions;
mod fused;
mod limbs;
mod machine_code;
mod product_sum;

use waj_numerics::{
    Backend, DoubleDouble, Field, Job, Lanes, QuadDouble, QuadDoubleLanes, Real, Scalar,
    TripleDouble, TripleDoubleLanes,
};

/// A check that holds for every real type.
trait Check {
    fn check<T: Real>();
}

fn on_every_type<C: Check>() {
    struct OnLanes<C>(std::marker::PhantomData<C>);
    impl<C: Check> Job for OnLanes<C> {
        type Output = ();
        fn run<T: Lanes>(self) {
            C::check::<T>();
            C::check::<DoubleDouble<T>>();
            C::check::<TripleDoubleLanes<T>>();
            C::check::<QuadDoubleLanes<T>>();
        }
    }
    C::check::<f64>();
    C::check::<DoubleDouble>();
    C::check::<TripleDouble>();
    C::check::<QuadDouble>();
    for backend in Backend::available() {
        backend.run(OnLanes::<C>(std::marker::PhantomData));
    }
}

fn widen(x: impl Scalar) -> QuadDouble {
    QuadDouble::from_limbs(x.to_limbs())
}

#[test]
#[cfg(target_arch = "aarch64")]
fn arm_has_neon_lanes() {
    assert_eq!(Backend::best().name(), "neon");
}

#[test]
fn hardware_lanes_round_a_multiply_add_once() {
    struct Fused;
    impl Job for Fused {
        type Output = [f64; 3];
        fn run<T: Lanes>(self) -> [f64; 3] {
            // The product is 1 − 2⁻⁶⁰, which by itself would round to 1.
            let [a, b] = [1.0, -1.0].map(|sign| T::from_f64(1.0 + sign / f64::from(1 << 30)));
            let one = T::ONE;
            [a.mul_add(b, -one), a.mul_sub(b, one), a.neg_mul_add(b, one)]
                .map(|x| x.lane(T::LANES - 1) * (1u64 << 60) as f64)
        }
    }
    for backend in Backend::available() {
        if backend != Backend::PORTABLE {
            assert_eq!(backend.run(Fused), [-1.0, -1.0, 1.0], "{backend}");
        }
    }
}

#[test]
fn back_ends_are_chosen_by_name() {
    let available = Backend::available();
    assert_eq!(available[0], Backend::best());
    assert_eq!(available.last(), Some(&Backend::PORTABLE));
    for backend in available {
        assert_eq!(backend.name().parse(), Ok(backend));
        assert_eq!(waj_numerics::MAX_LANES % backend.lanes(), 0);
    }
    let message = "sse9".parse::<Backend>().unwrap_err().to_string();
    assert!(
        message.contains("\"sse9\"") && message.contains("portable"),
        "{message}"
    );
}
