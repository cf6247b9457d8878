//! The variable that a path is integrated in, and the places of a panel's nodes.
//!
//! For a soft or collinear point, singularities lie just beyond the end of the path, at x = −δ.
//! Others lie not far before its start, at x = −c. In the variable v = ln((1 + x/δ)/(1 + x/c)) they
//! all keep about the same distance from the real axis. It is zero at the end.

use waj_numerics::{Real, vectorized};

/// A place on the path.
#[derive(Clone, Copy)]
pub(crate) struct Node<T> {
    /// τ/(1 − τ).
    pub(crate) x: T,
    /// The step in τ that the node stands for, over 1 − τ.
    pub(crate) measure: T,
}

/// A part of the path, along which v falls from `start` to `end`.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub(crate) start: f64,
    pub(crate) end: f64,
    /// Each node t of a rule is moved to t + `slide` (1 − t²).
    pub(crate) slide: f64,
}

impl Span {
    pub(crate) fn length(&self) -> f64 {
        self.start - self.end
    }
}

/// The variable v along one path.
#[derive(Clone, Copy)]
pub(crate) struct Variable<T> {
    /// eᵛ − 1 at the start.
    at_start: T,
}

/// c. This and the next gave the fewest nodes on LHC-like points.
const FAR: f64 = 2.0;
/// δ over the estimated distance to the nearest singularity, which errs on the near side.
const NEAR: f64 = 3.0;
/// The least v at the start.
const SHORTEST_PATH: f64 = 0.25;

/// v at the start of a path, given the distance from its end to a singularity.
pub(crate) fn path_length(distance: f64) -> f64 {
    (FAR / (NEAR * distance)).ln().max(SHORTEST_PATH)
}

impl<T: Real> Variable<T> {
    pub(crate) fn new(path_length: f64) -> Self {
        Self {
            at_start: T::from_f64(path_length).exp_m1(),
        }
    }

    /// The node of a span for the point `t` of a rule on [−1, 1].
    #[inline(never)]
    pub(crate) fn node(&self, span: &Span, t: &T, weight: &T) -> Node<T> {
        vectorized!(T, {
            let (end, slide) = (T::from_f64(span.end), T::from_f64(span.slide));
            let half_length = (T::from_f64(span.start) - end) * T::from_f64(0.5);
            let to_end = (T::ONE - *t) * slide.neg_mul_add(T::ONE + *t, T::ONE);
            let step = (slide + slide).mul_sub(*t, T::ONE) * half_length * *weight;
            let grown = half_length.mul_add(to_end, end).exp_m1();
            let (far, left) = (T::from_f64(FAR), self.at_start - grown);
            let x = far * grown / left;
            let above = far * (T::ONE + grown) * self.at_start * step;
            Node {
                x,
                measure: above / (left * far.mul_add(grown, left)),
            }
        })
    }
}
