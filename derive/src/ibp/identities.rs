//! The linear relations that one seed integral gives.
//!
//! Write z_P for the inverse propagator between a loop's point l and the point P, and y_PQ for the squared distance
//! of P and Q. The vector l − P has divergence d, and takes z_Q to z_P + z_Q − y_PQ. With P running over the five
//! regions and the other loop, these are all the integration-by-parts identities. A rotation of both loops in the
//! plane of three regions has no divergence, and takes z_Q to the cyclic sum of z_P (y_P′Q − y_P″Q): these are the
//! Lorentz identities.

use waj_numerics::prime::Fp;

use super::integral::{Integral, Loops, Point, REGIONS, RUNG, invariant_between};
use super::sectors::Sectors;

/// The number of quantities that a [`Linear`] coefficient is linear in.
pub(super) const VARIABLES: usize = 8;

/// Integer multiples of 1, ε and the six invariants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Linear(pub [i8; VARIABLES]);

impl Linear {
    pub(super) const ONE: Self = Self([1, 0, 0, 0, 0, 0, 0, 0]);
    const DIMENSION: Self = Self([4, -2, 0, 0, 0, 0, 0, 0]);

    /// The values of the quantities at a point.
    pub(super) fn variables(point: &Point) -> [Fp; VARIABLES] {
        let [s0, s1, s2, s3, s4, s5] = point.invariants;
        [point.eps.prime().one(), point.eps, s0, s1, s2, s3, s4, s5]
    }

    pub(super) fn evaluate(self, variables: &[Fp; VARIABLES]) -> Fp {
        let prime = variables[0].prime();
        let terms = self.0.iter().zip(variables).filter(|(n, _)| **n != 0);
        terms.fold(prime.zero(), |sum, (&n, &x)| sum + prime.int(n.into()) * x)
    }

    fn distance(i: usize, j: usize) -> Self {
        let mut linear = Self::default();
        if let Some(k) = invariant_between(i, j) {
            linear.0[2 + k] = 1;
        }
        linear
    }

    fn plus(self, factor: i8, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] + factor * other.0[i]))
    }
}

/// A sum that vanishes. Its integrals are normalised and distinct.
pub(super) type Identity = Vec<(Integral, Linear)>;

/// Every identity that `seed` gives.
pub(super) fn identities(sectors: &Sectors, seed: Integral) -> Vec<Identity> {
    let mut raw = Vec::new();
    if seed.rank() == 0 {
        let dotted = seed.sector().propagators().map(|i| seed.shifted(i, 1));
        for scalar in std::iter::once(seed).chain(dotted) {
            let equal = |image| vec![(scalar, 1, Linear::ONE), (image, -1, Linear::ONE)];
            raw.extend(sectors.images(scalar).map(equal));
        }
    }
    let loops = sectors.loops();
    for this in 0..loops.count() {
        raw.extend((0..REGIONS).map(|region| by_parts(loops, seed, this, Some(region))));
        if loops == Loops::Two {
            raw.push(by_parts(loops, seed, this, None));
        }
    }
    // Six of the ten rotations are independent, but which are the shortest depends on the seed.
    for (i, j) in (0..REGIONS).flat_map(|j| (0..j).map(move |i| (i, j))) {
        raw.extend((j + 1..REGIONS).map(|k| rotation(loops, seed, [i, j, k])));
    }
    let mut identities: Vec<Identity> = raw
        .into_iter()
        .map(|terms| collect(sectors, terms))
        .collect();
    identities.retain(|identity| !identity.is_empty());
    identities
}

/// Terms as an integral, an integer and a coefficient.
type Terms = Vec<(Integral, i8, Linear)>;

/// The identity of the vector from loop `this` to a region or, with `None`, to the other loop.
fn by_parts(loops: Loops, seed: Integral, this: usize, towards: Option<usize>) -> Terms {
    let own = |end: Option<usize>| end.map_or(RUNG, |region| this * REGIONS + region);
    let ends = (0..REGIONS)
        .map(Some)
        .chain((loops == Loops::Two).then_some(None));
    let mut terms = vec![(seed, 1, Linear::DIMENSION)];
    for end in ends.filter(|&end| seed.0[own(end)] != 0) {
        let (power, raised) = (seed.0[own(end)], seed.shifted(own(end), 1));
        terms.push((seed, -power, Linear::ONE));
        terms.push((raised.shifted(own(towards), -1), -power, Linear::ONE));
        match (towards, end) {
            (Some(p), Some(q)) => terms.push((raised, power, Linear::distance(p, q))),
            (Some(region), None) | (None, Some(region)) => {
                terms.push((
                    raised.shifted((1 - this) * REGIONS + region, -1),
                    power,
                    Linear::ONE,
                ));
            }
            (None, None) => {}
        }
    }
    terms
}

fn rotation(loops: Loops, seed: Integral, [i, j, k]: [usize; 3]) -> Terms {
    let mut terms = Vec::new();
    for line in (0..loops.count() * REGIONS).filter(|&line| seed.0[line] != 0) {
        let (q, raised) = (line % REGIONS, seed.shifted(line, 1));
        for [p, next, last] in [[i, j, k], [j, k, i], [k, i, j]] {
            let difference = Linear::distance(next, q).plus(-1, Linear::distance(last, q));
            terms.push((raised.shifted(line - q + p, -1), seed.0[line], difference));
        }
    }
    terms
}

fn collect(sectors: &Sectors, terms: Terms) -> Identity {
    let mut identity = Identity::new();
    for (integral, factor, coefficient) in terms {
        let Some(integral) = sectors.normalise(integral) else {
            continue;
        };
        match identity.iter_mut().find(|(known, _)| *known == integral) {
            Some((_, sum)) => *sum = sum.plus(factor, coefficient),
            None => identity.push((integral, Linear::default().plus(factor, coefficient))),
        }
    }
    identity.retain(|(_, coefficient)| *coefficient != Linear::default());
    identity
}
