//! The functions of weight one and two, in closed form.
//!
//! Every logarithm and dilogarithm is taken of a real argument. The imaginary parts follow from the
//! signs of the invariants, since each −s means −s − i0, and lanes may differ in them.

use waj_numerics::{Complex, Field, Mask, Real, Scalar, vectorized};

/// The number of functions of weight one and two.
pub const ONE_LOOP_FUNCTIONS: usize = 14;

pub(crate) const S56: usize = 0;
pub(crate) const S134: usize = 1;
pub(crate) const S23: usize = 2;
pub(crate) const S34: usize = 3;
pub(crate) const S14: usize = 4;
pub(crate) const S234: usize = 5;

/// The numerator and denominator of r in f\[2,1\] to f\[2,6\].
pub(crate) const RATIOS: [(usize, usize); 6] = [
    (S34, S134),
    (S14, S134),
    (S56, S134),
    (S23, S234),
    (S34, S234),
    (S56, S234),
];

/// The functions of weight one and two, from the invariants `[s56, s134, s23, s34, s14, s234]`.
///
/// | Index | Function | Value |
/// |---|---|---|
/// | 0 to 5 | f\[1,1..6\] | ln(−s) of each invariant |
/// | 6 to 12 | f\[2,1..7\] | Li₂(1 − r), for r = s34/s134, s14/s134, s56/s134, s23/s234, s34/s234, s56/s234 and s56 s34/(s134 s234) |
/// | 13 | f\[2,8\] | the three-mass triangle of s56, s23 and s14, times [`triangle_root`] |
///
/// They are continued from the Euclidean region, where every invariant is negative, and hold there
/// and in every region of 2 → 3 scattering. The absolute error is a few ε times the largest squared
/// logarithm. This is the inner loop of a one-loop amplitude, so it checks nothing: an invariant
/// that is zero gives values that are not finite.
///
/// ```
/// let f = waj_pentagon::one_loop(&[3.0, -4.0, 12.0, -3.0, 1.0, 6.0]);
/// assert!((f[0].re - 3f64.ln()).abs() < 1e-15 && f[0].im == -std::f64::consts::PI);
/// ```
pub fn one_loop<T: Real>(s: &[T; 6]) -> [Complex<T>; ONE_LOOP_FUNCTIONS] {
    vectorized!(T, {
        let mut f = [Complex::ZERO; ONE_LOOP_FUNCTIONS];
        for (function, value) in f.iter_mut().enumerate() {
            *value = closed_form(function, s);
        }
        f
    })
}

/// The imaginary part of ln(−s − i0).
#[inline(always)]
pub(crate) fn phase<T: Real>(s: T) -> T {
    T::select(s.greater(T::ZERO), -T::pi(), T::ZERO)
}

/// One of those functions.
#[inline(always)]
pub(crate) fn closed_form<T: Real>(function: usize, s: &[T; 6]) -> Complex<T> {
    let (above, below, phase) = match function {
        0..6 => return Complex::new(s[function].abs().ln(), phase(s[function])),
        6..12 => {
            let (above, below) = RATIOS[function - 6];
            (s[above], s[below], phase(s[above]) - phase(s[below]))
        }
        12 => (
            s[S56] / s[S134] * s[S34],
            s[S234],
            phase(s[S56]) + phase(s[S34]) - phase(s[S134]) - phase(s[S234]),
        ),
        _ => return triangle(s),
    };
    dilogarithm(above, below, phase)
}

/// Li₂(1 − r), where r = `above`/`below` has been carried around zero by the angle `phase`.
#[inline(always)]
fn dilogarithm<T: Real>(above: T, below: T, phase: T) -> Complex<T> {
    let argument = (below - above) / below;
    let on_axis = phase.equal(T::ZERO);
    if on_axis.all() {
        return Complex::real(argument.li2());
    }
    Complex::new(
        argument.li2(),
        -phase * T::select(on_axis, T::ONE, argument).ln(),
    )
}

/// The triangle's three invariants as (a, b, c), where c is the one that differs in sign from the
/// others, or else the largest, and |a| ≥ |b|.
#[inline(always)]
pub(crate) fn ordered_masses<T: Real>(s: &[T; 6]) -> [T; 3] {
    let (p, q, r) = (s[S56], s[S23], s[S14]);
    let lowest = p.min(q).min(r);
    let highest = p.max(q).max(r);
    let middle = p.min(q).max(p.max(q).min(r));
    // Flip signs so that at least two are positive.
    let flipped = middle.less(T::ZERO);
    let (near, far) = (
        T::select(flipped, highest, lowest),
        T::select(flipped, lowest, highest),
    );
    let mixed = lowest.less(T::ZERO) & highest.greater(T::ZERO);
    [
        T::select(mixed, far, middle),
        T::select(mixed, middle, near),
        T::select(mixed, near, far),
    ]
}

/// The Källén function λ(x, y, 1) for x ≥ y > 0, or for x, y < 0, where none of its terms cancel.
#[inline(always)]
fn kallen<T: Real>(x: T, y: T) -> T {
    let mixed = (x - y).square() + (T::ONE - (x + y) - (x + y));
    let alike = (T::ONE - x - y).square() - T::from_f64(4.0) * x * y;
    T::select(x.less(T::ZERO), mixed, alike)
}

/// The positive root of the Källén function of s56, s23 and s14, which is real at every physical
/// point. It is rounded as in f\[2,8\], so their quotient is the triangle even where both are small.
#[inline]
pub fn triangle_root<T: Real>(s: &[T; 6]) -> T {
    vectorized!(T, {
        let [a, b, c] = ordered_masses(s);
        kallen(a / c, b / c).sqrt() * c.abs()
    })
}

/// With x = a/c, y = b/c and ρ = 2/(1 − x − y + √λ), the triangle times its root is −sign(c) times
/// 2 Li₂(−ρx) + 2 Li₂(−ρy) + ln(y/x) ln((1 + ρy)/(1 + ρx)) + ln(ρx) ln(ρy) + π²/3
/// (Usyukina and Davydychev). The choice of c keeps ρ positive and the dilogarithms off their cuts.
#[inline(always)]
fn triangle<T: Real>(s: &[T; 6]) -> Complex<T> {
    let [a, b, c] = ordered_masses(s);
    let (x, y) = (a / c, b / c);
    let lambda = kallen(x, y);
    let rho = T::from_f64(2.0) / (T::ONE - x - y + lambda.sqrt());
    let (u, v) = (rho * x, rho * y);
    let (ln_u, ln_v) = (u.abs().ln(), v.abs().ln());
    // 1 + u can cancel, but (1 + u)(1 + v) = ρ.
    let ln_ratio = ((T::ONE + v).square() / rho).ln();
    let timelike = c.greater(T::ZERO);
    let phase = T::select(
        x.less(T::ZERO),
        T::select(timelike, T::pi(), -T::pi()),
        T::ZERO,
    );
    let half = (-u).li2() + (-v).li2() + T::zeta(2);
    let rest = (ln_v - ln_u).mul_add(ln_ratio, half + half);
    let mut value = Complex::new(ln_u, phase) * Complex::new(ln_v, phase) + rest;

    let imaginary_root = lambda.less(T::ZERO);
    if imaginary_root.any() {
        let im = T::from_fn(|i| bloch_wigner_triangle(x.lane(i), y.lane(i), lambda.lane(i)));
        value = Complex::select(imaginary_root, Complex::new(T::ZERO, im), value);
    }
    Complex::select(timelike, -value, value)
}

/// The same over i, where λ < 0, which happens only outside the physical region: 4 D(z), with the
/// Bloch-Wigner function D, |z|² = x and |1 − z|² = y.
#[cold]
fn bloch_wigner_triangle<S: Scalar>(x: S, y: S, lambda: S) -> S {
    let z = Complex::new(S::ONE + x - y, lambda.abs().sqrt()) * S::from_f64(0.5);
    S::from_f64(4.0) * (z.polylog(2).im + (Complex::ONE - z).arg() * z.abs().ln())
}
