//! The tree from its Feynman diagrams, with Pauli matrices and polarisation vectors in any gauge.
//! It shares no formula with the library, which uses crossing, parity and one fixed gauge.

use waj::{Channel, Complex, Evaluator, Helicity, Point, Precision, Scale, Term};

use crate::support::{assert_close, evaluator, points};

type Vector = [Complex; 4];
type Spinor = [Complex; 2];

fn dot(a: Vector, b: Vector) -> Complex {
    a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3]
}

fn combine(terms: &[(Complex, Vector)]) -> Vector {
    std::array::from_fn(|axis| {
        terms
            .iter()
            .map(|(factor, vector)| factor * vector[axis])
            .sum()
    })
}

fn sum(vectors: &[Vector]) -> Vector {
    combine(
        &vectors
            .iter()
            .map(|&vector| (Complex::ONE, vector))
            .collect::<Vec<_>>(),
    )
}

/// The propagator of a fermion whose momentum is `sign` times the sum of some momenta.
fn propagator(sign: f64, momenta: &[Vector]) -> Vector {
    let p = sum(momenta);
    combine(&[(sign / dot(p, p), p)])
}

/// The left-handed spinor of a massless momentum, normalised to twice its energy.
fn left_handed(p: Vector) -> Spinor {
    let [e, x, y, z] = p.map(|component| component.re * p[0].re.signum());
    if z > 0.0 {
        [Complex::new(-x, y), (e + z).into()].map(|c| c / (e + z).sqrt())
    } else {
        [(z - e).into(), Complex::new(x, y)].map(|c| c / (e - z).sqrt())
    }
}

/// ū(fermion) γ·v₁ γ·v₂ … P_L v(antifermion).
fn line(fermion: Vector, slashed: &[Vector], antifermion: Vector) -> Complex {
    let mut spinor = left_handed(antifermion);
    for (count, v) in slashed.iter().rev().enumerate() {
        let [x, y, z] = [v[1], v[2], v[3]].map(|c| if count % 2 == 0 { c } else { -c });
        let [up, down] = spinor;
        spinor = [
            (v[0] + z) * up + (x - Complex::I * y) * down,
            (x + Complex::I * y) * up + (v[0] - z) * down,
        ];
    }
    let bra = left_handed(fermion);
    bra[0].conj() * spinor[0] + bra[1].conj() * spinor[1]
}

/// The polarisation of an outgoing boson that is orthogonal to a reference vector.
fn polarisation(k: Vector, helicity: f64, reference: Vector) -> Vector {
    let [x, y, z] = [1, 2, 3].map(|axis| k[axis].re / k[0].re);
    let (phi, sin) = (y.atan2(x), x.hypot(y));
    let [first, second] = [
        [0.0, z * phi.cos(), z * phi.sin(), -sin],
        [0.0, -phi.sin(), phi.cos(), 0.0],
    ]
    .map(|vector| vector.map(|component| Complex::from(component / 2f64.sqrt())));
    let transverse = combine(&[(Complex::ONE, first), (-Complex::I * helicity, second)]);
    combine(&[
        (Complex::ONE, transverse),
        (-dot(transverse, reference) / dot(k, reference), k),
    ])
}

struct Process {
    photon: Vector,
    antiquark: Vector,
    gluon: Vector,
    quark: Vector,
    leptons: [Vector; 2],
    w_charge: f64,
}

impl Process {
    fn new(point: &Point, channel: Channel) -> Self {
        let momenta = point.momenta().map(|p| p.map(Complex::from));
        let [first, second, jet] = channel.partons();
        let crossed = |code: i32| if code == 21 { code } else { -code };
        let partons = [
            (crossed(first), momenta[1]),
            (crossed(second), momenta[3]),
            (jet, momenta[2]),
        ];
        let find = |codes: [i32; 2]| {
            partons
                .iter()
                .find(|(code, _)| codes.contains(code))
                .unwrap()
                .1
        };
        Self {
            photon: momenta[0],
            antiquark: find([-1, -2]),
            gluon: find([21, 21]),
            quark: find([1, 2]),
            leptons: [momenta[4], momenta[5]],
            w_charge: channel.w_charge().into(),
        }
    }

    /// The quark line with bosons attached, summed over the places of the gluon among them.
    fn quark_line(&self, bosons: &[(Vector, Vector)], gluon: Vector) -> Complex {
        let diagram = |place| {
            let mut bosons = bosons.to_vec();
            bosons.insert(place, (self.gluon, gluon));
            let (mut slashed, mut momenta) = (Vec::new(), vec![self.quark]);
            for (momentum, vertex) in bosons {
                momenta.push(momentum);
                slashed.extend([vertex, propagator(1.0, &momenta)]);
            }
            slashed.pop();
            line(self.quark, &slashed, self.antiquark)
        };
        (0..=bosons.len()).map(diagram).sum()
    }

    /// The sum of all diagrams with vertices γ^μ P_L, for the photon's and gluon's polarisations.
    fn amplitude(&self, photon: Vector, gluon: Vector) -> Complex {
        let (k, [lepton, antilepton]) = (self.photon, self.leptons);
        let current = |before: &[Vector], after: &[Vector]| -> Vector {
            std::array::from_fn(|axis| {
                let mut gamma = [Complex::ZERO; 4];
                gamma[axis] = if axis == 0 {
                    Complex::ONE
                } else {
                    -Complex::ONE
                };
                line(lepton, &[before, &[gamma], after].concat(), antilepton)
            })
        };
        let (inner, outer) = (sum(&self.leptons), sum(&[k, lepton, antilepton]));
        let [p_inner, p_outer] = [inner, outer].map(|p| {
            (dot(p, p) + Evaluator::W_MASS * Complex::new(-Evaluator::W_MASS, Evaluator::W_WIDTH))
                .inv()
        });
        let plain = current(&[], &[]);
        let (quark_charge, from_lepton) = if self.w_charge > 0.0 {
            (
                -1.0 / 3.0,
                current(&[], &[propagator(-1.0, &[antilepton, k]), photon]),
            )
        } else {
            (
                2.0 / 3.0,
                current(&[photon, propagator(1.0, &[lepton, k])], &[]),
            )
        };
        let from_boson = combine(&[
            (dot(photon, inner) + dot(photon, outer), plain),
            (dot(plain, photon), k),
            (-dot(plain, photon), inner),
            (-dot(plain, k) - dot(plain, outer), photon),
        ]);
        let radiative = combine(&[
            (-Complex::ONE, from_lepton),
            (self.w_charge * p_inner, from_boson),
        ]);
        quark_charge * p_inner * self.quark_line(&[(k, photon), (inner, plain)], gluon)
            + (quark_charge + self.w_charge)
                * p_inner
                * self.quark_line(&[(inner, plain), (k, photon)], gluon)
            + p_outer * self.quark_line(&[(outer, radiative)], gluon)
    }

    fn polarisations(&self, helicity: Helicity, references: [[f64; 4]; 2]) -> [Vector; 2] {
        let sign = |place: usize| {
            if helicity.name().as_bytes()[place] == b'+' {
                1.0
            } else {
                -1.0
            }
        };
        let [q1, q3] = references.map(|q| q.map(Complex::from));
        [
            polarisation(self.photon, sign(0), q1),
            polarisation(self.gluon, sign(2), q3),
        ]
    }
}

const REFERENCES: [[[f64; 4]; 2]; 2] = [
    [[3.0, 1.0, 2.0, -2.0], [7.0, -2.0, 3.0, 6.0]],
    [[9.0, -4.0, -4.0, 7.0], [3.0, 2.0, -2.0, 1.0]],
];

/// The squared sum of diagrams, summed over helicities.
pub fn squared(point: &Point, channel: Channel) -> f64 {
    let process = Process::new(point, channel);
    let square = |helicity| {
        let [photon, gluon] = process.polarisations(helicity, REFERENCES[0]);
        process.amplitude(photon, gluon).norm_sqr()
    };
    Helicity::ALL.map(square).iter().sum()
}

#[test]
fn every_helicity_is_the_sum_of_diagrams_for_any_reference_momenta() {
    let evaluator = evaluator(0, Precision::Auto);
    for point in points("one-loop.points.txt") {
        for channel in Channel::ALL {
            let (process, result) = (
                Process::new(&point, channel),
                evaluator.evaluate(&point, channel),
            );
            for helicity in Helicity::ALL {
                let found = result
                    .amplitude(Term::Tree, helicity, Scale::GEV)
                    .unwrap()
                    .norm();
                for references in REFERENCES {
                    let [photon, gluon] = process.polarisations(helicity, references);
                    let expected = process.amplitude(photon, gluon).norm() / 4.0;
                    assert_close(found, expected, 1e-9, format!("{channel} {helicity}"));
                }
            }
        }
    }
}

#[test]
fn those_diagrams_obey_both_ward_identities() {
    for channel in Channel::ALL {
        let process = Process::new(&Point::benchmark(), channel);
        for helicity in Helicity::ALL {
            let [photon, gluon] = process.polarisations(helicity, REFERENCES[0]);
            let size = process.amplitude(photon, gluon).norm();
            assert!(
                process.amplitude(process.photon, gluon).norm()
                    < 1e-11 * size * process.photon[0].norm()
            );
            assert!(
                process.amplitude(photon, process.gluon).norm()
                    < 1e-11 * size * process.gluon[0].norm()
            );
        }
    }
}
