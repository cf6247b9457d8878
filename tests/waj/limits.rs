//! Points in the soft and collinear limits, made from LHC-like ones. The benchmarks use them too.

use waj::{LhcPoints, Point};

/// A limit, by the legs that take part in it.
#[derive(Clone, Copy, Debug)]
pub enum Limit {
    /// This leg's momentum is scaled down.
    Soft(usize),
    /// The first leg is turned towards the second.
    Collinear(usize, usize),
}

impl Limit {
    pub const PHOTON_ALONG_JET: Self = Self::Collinear(1, 3);

    /// The soft photon and jet, and the pairs that an outgoing particle can make singular.
    pub const ALL: [Self; 10] = [
        Self::Soft(1),
        Self::Soft(3),
        Self::PHOTON_ALONG_JET,
        Self::Collinear(1, 2),
        Self::Collinear(1, 4),
        Self::Collinear(1, 5),
        Self::Collinear(1, 6),
        Self::Collinear(3, 2),
        Self::Collinear(3, 4),
        Self::Collinear(5, 6),
    ];

    /// Points with each of the `sizes` in turn: the factor on the momentum, or the angle in the laboratory.
    pub fn points(self, seed: u64, sizes: &[f64]) -> impl Iterator<Item = Point> {
        let ordinary = LhcPoints::new(seed).zip(sizes.iter().cycle());
        ordinary.map(move |(point, &size)| self.near(&point, size))
    }

    /// The points of the audit, which go down to 10⁻⁶.
    pub fn audited(self) -> impl Iterator<Item = Point> {
        self.points(6, &[1e-2, 1e-3, 1e-4, 1e-5, 1e-6])
    }

    fn near(self, point: &Point, size: f64) -> Point {
        let mut motions = point
            .momenta()
            .map(|[e, x, y, z]| scaled([x, y, z], e.signum()));
        let (moved, other) = match self {
            Self::Soft(leg) => (leg, leg),
            Self::Collinear(leg, other) => (leg, other),
        };
        let (own, axis) = (motions[moved - 1], unit(motions[other - 1]));
        motions[moved - 1] = match self {
            Self::Soft(_) => scaled(own, size),
            Self::Collinear(..) => {
                let across = unit(sum(own, scaled(axis, -dot(own, axis))));
                let direction = sum(scaled(axis, size.cos()), scaled(across, size.sin()));
                scaled(direction, dot(own, own).sqrt())
            }
        };

        // A leg that takes no part balances the transverse momentum, and the beams follow.
        let mut free = [6, 5, 3].into_iter();
        let balancing = free.find(|&leg| leg != moved && leg != other).unwrap() - 1;
        let outgoing = [0, 2, 4, 5];
        for axis in [0, 1] {
            motions[balancing][axis] -= outgoing.map(|row| motions[row][axis]).iter().sum::<f64>();
        }
        let mut momenta = motions.map(|p @ [x, y, z]| [dot(p, p).sqrt(), x, y, z]);
        for (row, sign) in [(1, 1.0), (3, -1.0)] {
            let light_cone = outgoing.map(|row| momenta[row][0] + sign * momenta[row][3]);
            let energy = light_cone.iter().sum::<f64>() / 2.0;
            momenta[row] = [-energy, 0.0, 0.0, -sign * energy];
        }
        Point::new(momenta).unwrap()
    }
}

type Vector = [f64; 3];

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn sum(a: Vector, b: Vector) -> Vector {
    [0, 1, 2].map(|axis| a[axis] + b[axis])
}

fn scaled(a: Vector, factor: f64) -> Vector {
    a.map(|component| component * factor)
}

fn unit(a: Vector) -> Vector {
    scaled(a, dot(a, a).sqrt().recip())
}
