//! Moving numbers between types and between lanes.

use waj_numerics::{Complex, Field, Lanes, MAX_LANES, Real, Scalar};

/// The same number in another type with as many lanes, rounded if that has fewer limbs.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn convert<A: Real, B: Real>(x: A) -> B {
    B::from_fn(|i| B::Scalar::from_limbs(x.lane(i).to_limbs()))
}

/// The same for a complex number.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn convert_parts<A: Real, B: Real>(z: Complex<A>) -> Complex<B> {
    Complex::new(convert(z.re), convert(z.im))
}

/// The first two limbs.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn split<L: Lanes, T: Real>(x: T) -> (L, L) {
    (convert(x), L::from_fn(|i| x.lane(i).to_limbs()[1]))
}

/// The number with these two limbs, even if they overlap.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn join<L: Lanes, T: Real>(high: L, low: L) -> T {
    T::from_fn(|i| T::Scalar::from_limbs([high.lane(i), low.lane(i), 0.0, 0.0]))
}

/// The larger of the two parts, roughly.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn size<L: Lanes, T: Real>(z: Complex<T>) -> L {
    convert::<T, L>(z.re).abs().max(convert::<T, L>(z.im).abs())
}

/// The largest lane.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn largest<L: Lanes>(x: L) -> f64 {
    (1..L::LANES).fold(x.lane(0), |largest, i| Real::max(largest, x.lane(i)))
}

/// The lower halves of `a` and `b` side by side, and then their upper halves. It is its own inverse.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn halves<T: Real>(a: T, b: T) -> [T; 2] {
    let half = T::LANES / 2;
    if half == 0 {
        return [a, b];
    }
    [
        T::from_fn(|i| {
            if i < half {
                a.lane(i)
            } else {
                b.lane(i - half)
            }
        }),
        T::from_fn(|i| {
            if i < half {
                a.lane(i + half)
            } else {
                b.lane(i)
            }
        }),
    ]
}

/// Lane i of each half is the sum of that half of `parts[i]`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn pooled<L: Real>(parts: [L; MAX_LANES / 2]) -> L {
    /// Each lane is the sum of two lanes that are a `STRIDE` apart: of `a` in the first, and of `b` in the second.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pairs<L: Real, const STRIDE: usize>(a: L, b: L) -> L {
        let lower = L::from_fn(|i| {
            if i & STRIDE == 0 {
                a.lane(i)
            } else {
                b.lane(i ^ STRIDE)
            }
        });
        let upper = L::from_fn(|i| {
            if i & STRIDE == 0 {
                a.lane(i ^ STRIDE)
            } else {
                b.lane(i)
            }
        });
        lower + upper
    }
    let [a, b, c, d] = parts;
    match L::LANES / 2 {
        4 => pairs::<L, 2>(pairs::<L, 1>(a, b), pairs::<L, 1>(c, d)),
        2 => pairs::<L, 1>(a, b),
        _ => a,
    }
}
