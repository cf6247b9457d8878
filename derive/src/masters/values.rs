//! The values of all masters at a physical point.
//!
//! They are carried from the symmetric Euclidean point to one where all sᵢⱼ are near i, and from there on a straight line
//! to the physical point. That approaches every invariant from above, and meets no threshold.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::alphabet::alphabet;
use super::constants::origin;
use super::error::MastersError;
use super::orders::Master;
use super::path::{Guides, Path, Place, scales};
use super::stored::{constants, stored};
use super::transport::{Solver, System, Values};
use crate::algebra::Number;
use crate::family::{Momentum, PAIRS};
use crate::functions::{self, OfInvariants};
use crate::wide::{Complex, Pack, Real};

/// Every integral of the catalogue in every order, at one point.
pub(crate) struct Table<T> {
    /// By weight, and over its roots.
    pub integrals: BTreeMap<Master, [Complex<T>; 5]>,
    pub pi_squared: T,
    pub zeta3: T,
}

impl<T: Real> Table<T> {
    /// From the masters by weight, and the roots.
    pub fn new(values: &Values<T>, roots: &[Complex<T>]) -> Self {
        static CONSTANTS: LazyLock<[functions::Real; 2]> =
            LazyLock::new(|| [functions::pi_squared(), functions::zeta3()]);
        let [pi_squared, zeta3] =
            CONSTANTS.map(|constant| T::from_rational(&constant.to_rational()));
        let mut integrals = BTreeMap::new();
        for (master, sum, own) in &stored().images {
            let scale = roots[0] / own.value(roots);
            let value = |weight: usize| {
                let terms = sum
                    .iter()
                    .map(|(&k, multiple)| (zeta3.rational(multiple), values[weight][k].0));
                Complex(T::dots([zeta3.int(0); 2], terms)) * scale
            };
            integrals.insert(*master, from_fn(value));
        }
        Self {
            integrals,
            pi_squared,
            zeta3,
        }
    }

    /// The same in other numbers.
    pub fn map<U>(self, convert: fn(T) -> U) -> Table<U> {
        let entry = |(master, series): (Master, [Complex<T>; 5])| {
            (master, series.map(|value| Complex(value.0.map(convert))))
        };
        Table {
            integrals: self.integrals.into_iter().map(entry).collect(),
            pi_squared: convert(self.pi_squared),
            zeta3: convert(self.zeta3),
        }
    }

    /// log(−s − i0), for the square of a sum of legs.
    pub fn logarithm(&self, legs: Momentum) -> Complex<T> {
        let masters = &stored().masters;
        let series = self.integrals[&masters.list[masters.bubble(legs)]];
        -series[1] / series[0]
    }
}

/// The masters, and the value of each root.
type WithRoots<T> = (Values<T>, Vec<Complex<T>>);

/// The masters at a point with complex invariants, from which any physical one is reached.
pub(crate) struct Station<P: Pack> {
    solver: Solver<P>,
    place: Place<P::Scalar>,
    values: Values<P::Scalar>,
    guides: Guides,
}

static SYSTEM: LazyLock<System> =
    LazyLock::new(|| System::new(stored().masters.list.len(), &stored().entries));

/// The real and imaginary parts of the sᵢⱼ at the usual station. They are only meant to have no special relation.
pub(crate) const STATION: [[f64; 2]; 6] = [
    [0.03, 0.31],
    [-0.05, 0.23],
    [0.07, 0.37],
    [-0.02, 0.29],
    [0.01, 0.41],
    [-0.06, 0.19],
];

/// The six invariants, from the sᵢⱼ.
pub(crate) fn invariants_from<T: Number>(pairs: [T; 6]) -> [T; 6] {
    from_fn(|k| {
        let legs = Momentum::of_invariant(k).0;
        let own = PAIRS
            .iter()
            .zip(pairs)
            .filter(|([i, j], _)| legs[i + 1] != 0 && legs[j + 1] != 0);
        own.fold(pairs[0].int(0), |sum, (_, s)| sum + s)
    })
}

impl<P: Pack<Scalar: Real>> Station<P> {
    /// Where the sᵢⱼ have these parts. No imaginary part may be negative.
    pub fn new(digits: usize, pairs: [[f64; 2]; 6]) -> Result<Self, MastersError> {
        Self::with_constants(&constants(), digits, pairs)
    }

    /// The same from the values of the catalogue's integrals at the origin.
    pub(super) fn with_constants(
        constants: &Values<P::Scalar>,
        digits: usize,
        pairs: [[f64; 2]; 6],
    ) -> Result<Self, MastersError> {
        let (place, guides) = origin();
        let of_weight = |all: &Vec<_>| {
            stored()
                .masters
                .list
                .iter()
                .map(|master| all[master.0])
                .collect()
        };
        let mut station = Self {
            solver: Solver::new(digits),
            place,
            values: constants.iter().map(of_weight).collect(),
            guides,
        };
        let place = invariants_from(pairs.map(Complex::from_f64));
        (station.values, station.guides) = station.carried(&place)?;
        Ok(Self { place, ..station })
    }

    fn carried(&self, to: &Place<P::Scalar>) -> Result<(Values<P::Scalar>, Guides), MastersError> {
        let (mut values, mut guides) = (self.values.clone(), self.guides.clone());
        let path = Path::new(&self.place, to, &Vec::from_iter(scales()), false);
        self.solver
            .transport(&SYSTEM, &path, &mut values, &mut guides)?;
        Ok((values, guides))
    }

    /// The masters and the roots at real invariants. The path is shortest if the largest is about one.
    pub fn values(&self, invariants: [P::Scalar; 6]) -> Result<WithRoots<P::Scalar>, MastersError> {
        let place = invariants.map(Complex::real);
        let (values, guides) = self.carried(&place)?;
        let root = |(square, guide): (&functions::Expression, [f64; 2])| {
            let square = square.at(&place);
            square.root_from(Complex::from_f64(square.rough_root(guide)))
        };
        Ok((
            values,
            alphabet().radicands.iter().zip(guides).map(root).collect(),
        ))
    }
}
