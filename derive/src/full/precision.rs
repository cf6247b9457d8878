//! The way from values at some ε to a Laurent series.
//!
//! Many pivots of a reduction vanish with ε, so each factor of ten in a small ε costs some 13 digits, while a large one folds the higher orders onto the
//! series. Only the reduction pays that price, and it alone runs in the wide numbers.

use std::sync::{Mutex, PoisonError};

use crate::family::Loops;
use crate::wide::{Complex, Pack, Real};

/// The first five terms of a quantity with L loops, from ε to the power −2L, and then a sample of the fifth's error.
pub(crate) type Series<T> = [Complex<T>; TERMS];

const TERMS: usize = 6;

/// The memory of a reduction: hundreds of megabytes, which are too costly to map afresh each time.
pub(super) struct Workspace<P> {
    pub cells: Vec<P>,
    pub rows: Vec<[P; 2]>,
}

/// Values of ε.
pub(super) struct Nodes<P> {
    pub packs: Vec<P>,
    /// For each node, its weight in each term of a [`Series`], with the terms in the lanes.
    weights: Vec<Vec<P>>,
}

/// The values of ε in the wide numbers, and the memory of the reductions.
pub(crate) struct Precision<W> {
    nodes: [Nodes<W>; 2],
    spare: Mutex<Vec<Workspace<W>>>,
}

impl<W: Pack<Scalar: Real>> Precision<W> {
    /// With a number of values of ε that fills whole packs. They lie on both sides of zero, between two thirds of `size` and all of it.
    pub fn new(count: usize, size: f64) -> Self {
        let node = |k: usize| {
            let square =
                0.7 + 0.3 * (std::f64::consts::PI * (k / 2 * 2 + 1) as f64 / count as f64).cos();
            W::Scalar::from_f64(size * square.sqrt() * if k.is_multiple_of(2) { 1.0 } else { -1.0 })
        };
        let nodes = Vec::from_iter((0..count).map(node));
        // The last coefficient has more of the truncation than the fifth has, and over a quarter of its rounding.
        let error = 4.0 * size.powi(count as i32 - 5);
        let [zero, one, error] = [0.0, 1.0, error].map(W::Scalar::from_f64);
        let weights = |own: usize, loops: usize| {
            let node = nodes[own];
            let mut lagrange = vec![(0..2 * loops).fold(one, |power, _| power * node)];
            for (_, &other) in nodes.iter().enumerate().filter(|(k, _)| *k != own) {
                let (mut lower, scale) = (zero, one / (node - other));
                lagrange.push(zero);
                for coefficient in &mut lagrange {
                    (*coefficient, lower) = ((lower - *coefficient * other) * scale, *coefficient);
                }
            }
            lagrange[TERMS - 1] = lagrange[nodes.len() - 1] * error;
            packed(&lagrange[..TERMS])
        };
        let of_loops = |loops| Nodes {
            packs: packed(&nodes),
            weights: (0..nodes.len()).map(|own| weights(own, loops)).collect(),
        };
        Self {
            nodes: [1, 2].map(of_loops),
            spare: Mutex::default(),
        }
    }

    pub(super) fn nodes(&self, loops: Loops) -> &Nodes<W> {
        &self.nodes[loops.count() - 1]
    }

    pub(super) fn with_workspace(&self, work: impl FnOnce(&mut Workspace<W>)) {
        let all = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let mut workspace = all().pop().unwrap_or(Workspace {
            cells: Vec::new(),
            rows: Vec::new(),
        });
        work(&mut workspace);
        all().push(workspace);
    }
}

/// The last number fills the lanes that are left.
fn packed<P: Pack>(numbers: &[P::Scalar]) -> Vec<P> {
    let pack = |chunk: &[P::Scalar]| P::from_fn(|lane| chunk[lane.min(chunk.len() - 1)]);
    numbers.chunks(P::LANES).map(pack).collect()
}

impl<P: Pack> Nodes<P> {
    /// The packs that hold a series.
    pub fn width(&self) -> usize {
        TERMS.div_ceil(P::LANES)
    }

    /// Adds to a series what the values at one pack of nodes give it.
    pub fn add(&self, series: &mut [[P; 2]], pack: usize, values: [P; 2]) {
        let weights = &self.weights[pack * P::LANES..][..P::LANES];
        for (place, sum) in series.iter_mut().enumerate() {
            let term = |(lane, weights): (usize, &Vec<P>)| {
                (weights[place], values.map(|part| P::splat(part.lane(lane))))
            };
            *sum = P::dots(*sum, weights.iter().enumerate().map(term));
        }
    }
}
