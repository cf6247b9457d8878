//! What must hold at every point, for every term that is compiled in, and with anomalous couplings.

use waj::{
    Channel, Complex, Evaluator, EvaluatorBuilder, Helicity, Part, Point, Precision, Remainders,
    Scale, Term,
};

use crate::support::{Momenta, WIDEST, assert_close, compiled_terms, complete, difference, sample};

fn builder() -> EvaluatorBuilder {
    Evaluator::builder()
        .colour(WIDEST)
        .dkappa(0.4)
        .lambda(-0.15)
}

fn evaluator() -> Evaluator {
    builder().loops(2).target_digits(10.0).build().unwrap()
}

fn results(point: &Point, change: impl Fn(Momenta) -> Momenta) -> Vec<Remainders> {
    evaluator().evaluate_batch(
        &[Point::new(change(*point.momenta())).unwrap()],
        &Channel::ALL,
    )
}

fn mu() -> Scale {
    Scale::new(100.0).unwrap()
}

fn points() -> Vec<Point> {
    [vec![Point::benchmark()], sample(2, 4)].concat()
}

/// The identity of the paper's Section 4.3. The factors are not powers of two, so the special
/// functions change and the formulas for the dependence on μ must make up for it.
#[test]
fn scaling_every_mass_changes_only_the_dimension() {
    for point in points() {
        let originals = results(&point, |p| p);
        for a in [0.37, 1900.0] {
            let scaled = builder()
                .w_mass(a * Evaluator::W_MASS)
                .w_width(a * Evaluator::W_WIDTH);
            let scaled = scaled.loops(2).target_digits(10.0).build().unwrap();
            let point =
                Point::new(point.momenta().map(|p| p.map(|component| a * component))).unwrap();
            for (found, expected) in scaled
                .evaluate_batch(&[point], &Channel::ALL)
                .iter()
                .zip(&originals)
            {
                for term in compiled_terms() {
                    for helicity in Helicity::ALL {
                        let found = found
                            .amplitude(term, helicity, Scale::new(a).unwrap())
                            .unwrap()
                            * a
                            * a;
                        let error = (found
                            - expected.amplitude(term, helicity, Scale::GEV).unwrap())
                        .norm();
                        assert!(
                            error < 1e-8 * expected.h0().sqrt(),
                            "{} {term}: {error:e}",
                            expected.channel()
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn any_frame_gives_the_same_result() {
    let rotate = |p: &mut [f64; 4], i: usize, j: usize, angle: f64| {
        (p[i], p[j]) = (
            angle.cos() * p[i] - angle.sin() * p[j],
            angle.sin() * p[i] + angle.cos() * p[j],
        );
    };
    let boost = |p: &mut [f64; 4], axis: usize, y: f64| {
        (p[0], p[axis]) = (
            y.cosh() * p[0] + y.sinh() * p[axis],
            y.sinh() * p[0] + y.cosh() * p[axis],
        );
    };
    type Transform<'a> = &'a dyn Fn(&mut [f64; 4]);
    let transforms: [Transform<'_>; 3] = [
        &|p| *p = [p[0], p[3], p[1], p[2]],
        &|p| boost(p, 3, -1.3),
        &|p| {
            rotate(p, 1, 3, 2.1);
            boost(p, 2, 0.6);
            rotate(p, 1, 2, -0.4);
        },
    ];
    for point in points() {
        let originals = results(&point, |p| p);
        for transform in transforms {
            let moved = results(&point, |mut momenta| {
                momenta.iter_mut().for_each(transform);
                momenta
            });
            for (found, expected) in moved.iter().zip(&originals) {
                assert!(
                    difference(found, expected, mu()) < 1e-8,
                    "{}",
                    found.channel()
                );
            }
        }
    }
}

/// The channel that has these partons on legs 2 and 4.
fn channel_of(beams: [i32; 2]) -> usize {
    Channel::ALL
        .iter()
        .position(|channel| channel.partons()[..2] == beams)
        .unwrap()
}

#[test]
fn cp_turns_each_channel_into_its_conjugate() {
    for point in points() {
        let originals = results(&point, |p| p);
        let mirrored = results(&point, |p| {
            [p[0], p[1], p[2], p[3], p[5], p[4]].map(|[e, x, y, z]| [e, -x, -y, -z])
        });
        for expected in &originals {
            let [first, second, _] = expected
                .channel()
                .partons()
                .map(|code| if code == 21 { code } else { -code });
            let found = &mirrored[channel_of([first, second])];
            assert!(
                difference(found, expected, mu()) < 1e-9,
                "{}",
                found.channel()
            );
            for term in compiled_terms() {
                for (helicity, flipped) in Helicity::ALL
                    .into_iter()
                    .zip(Helicity::ALL.into_iter().rev())
                {
                    let ratio = |result: &Remainders, helicity| {
                        let at = |term| result.amplitude(term, helicity, mu()).unwrap();
                        at(term) * at(Term::Tree).conj() / result.h0()
                    };
                    assert!(
                        (ratio(found, flipped) - ratio(expected, helicity)).norm() < 1e-7,
                        "{term} {helicity}"
                    );
                }
            }
        }
    }
}

#[test]
fn exchanging_the_beams_exchanges_the_channels() {
    for point in points() {
        let exchanged = results(&point, |p| [p[0], p[3], p[2], p[1], p[4], p[5]]);
        for expected in results(&point, |p| p) {
            let [first, second, _] = expected.channel().partons();
            assert!(difference(&exchanged[channel_of([second, first])], &expected, mu()) < 1e-9);
        }
    }
}

#[test]
fn the_sub_amplitudes_add_up_to_the_whole() {
    let point = sample(3, 1)[0];
    for channel in Channel::ALL {
        let (whole, parts) = (
            evaluator().evaluate(&point, channel),
            evaluator().sub_amplitudes(&point, channel),
        );
        for term in compiled_terms().filter(|&term| term != Term::TwoLoopQ) {
            for helicity in Helicity::ALL {
                let weighted = |&part| {
                    parts.factor(part) * parts.remainder(term, helicity, part, mu()).unwrap()
                };
                let sum: Complex = Part::ALL.iter().map(weighted).sum();
                let error = (sum - whole.amplitude(term, helicity, mu()).unwrap()).norm();
                assert!(
                    error < 1e-8 * whole.h0().sqrt(),
                    "{channel} {term} {helicity}: {error:e}"
                );
            }
        }
    }
}

/// The photon and the gluon are each other's reference momentum, so their polarisation vectors have
/// a pole where they are parallel. Its residue is the amplitude with ε replaced by the momentum, and
/// the Ward identities say that it vanishes. The sub-amplitudes keep one power of the pole, since
/// only the gluon's identity holds for them. The whole must keep none, in any term. Beyond the
/// leading colour the two bosons can be neighbours on a loop, which leaves a logarithm of their angle.
#[test]
fn the_poles_of_the_reference_momenta_cancel() {
    let evaluator = builder()
        .loops(2)
        .precision(Precision::QuadDouble)
        .build()
        .unwrap();
    let points = [1e-5, 1e-6].map(|angle| {
        complete(
            [30.0, 30.0 * angle, 12.0],
            [50.0, 0.0, 20.0],
            [-20.0, 35.0, -40.0],
            15.0,
        )
    });
    for channel in [Channel::UDbar, Channel::UbarD] {
        let wholes = points.map(|point| evaluator.evaluate(&point, channel));
        let parts = points.map(|point| evaluator.sub_amplitudes(&point, channel));
        for term in compiled_terms() {
            for helicity in Helicity::ALL {
                let what = format!("{channel} {term} {helicity}");
                let [far, near] = wholes
                    .each_ref()
                    .map(|whole| whole.amplitude(term, helicity, mu()).unwrap().norm());
                if Term::ALL.contains(&term) {
                    assert_close(near, far, 1e-2, &what);
                } else if term.is_non_planar() {
                    // These have powers of that logarithm. A pole would grow tenfold.
                    let tree = wholes[0].h0().sqrt();
                    assert!(near < 2.0 * far + 10.0 * tree, "{what}: {far:e}, {near:e}");
                } else {
                    // A pole would be over 10⁴ times the tree.
                    let tree = wholes[0].h0().sqrt();
                    assert!(
                        (near - far).abs() < 10.0 * tree,
                        "{what}: {far:e}, {near:e}, {tree:e}"
                    );
                }
                if term == Term::TwoLoopQ {
                    continue;
                }
                let [far, near] = parts.each_ref().map(|parts| {
                    parts
                        .remainder(term, helicity, Part::D, mu())
                        .unwrap()
                        .norm()
                });
                assert_close(near, 10.0 * far, 1e-2, &what);
            }
        }
    }
}

/// The bare amplitudes and the remainders come from different files, and differ by I₁ and β₀.
#[test]
fn the_bare_one_loop_amplitudes_have_the_universal_poles_in_every_channel() {
    let point = sample(6, 1)[0];
    let evaluator = builder().loops(1).target_digits(10.0).build().unwrap();
    for channel in Channel::ALL {
        let gluon = [2, 4, 3][channel
            .partons()
            .iter()
            .position(|&code| code == 21)
            .unwrap()];
        let log = |legs: [usize; 2]| {
            Complex::new(-point.invariant(&legs) / mu().gev().powi(2), -1e-300).ln()
        };
        let quarks = Vec::from_iter([2, 3, 4].into_iter().filter(|&leg| leg != gluon));
        let [a, b, c] = [
            [quarks[0], gluon],
            [quarks[1], gluon],
            [quarks[0], quarks[1]],
        ]
        .map(log);
        let zeta2 = std::f64::consts::PI.powi(2) / 6.0;
        // What multiplies the tree at each power of ε from −2.
        let operators = [
            (
                Term::OneLoopNc,
                [
                    (-2.0).into(),
                    a + b - 1.5,
                    5.0 / 3.0 * (a + b) - (a * a + b * b) / 2.0 + zeta2,
                ],
            ),
            (
                Term::OneLoopInvNc,
                [Complex::ONE, 1.5 - c, c * c / 2.0 - 1.5 * c - zeta2 / 2.0],
            ),
        ];
        let result = evaluator.sub_amplitudes(&point, channel);
        for (helicity, &part) in Helicity::ALL
            .into_iter()
            .flat_map(|h| Part::ALL.iter().map(move |part| (h, part)))
        {
            let at = |term| result.remainder(term, helicity, part, mu()).unwrap();
            let size = Helicity::ALL
                .map(|h| result.remainder(Term::Tree, h, part, mu()).unwrap().norm())
                .iter()
                .sum::<f64>();
            for (term, operator) in operators {
                let bare = result.bare(term, helicity, part, mu()).unwrap();
                for (power, factor) in (-2..).zip(operator) {
                    let finite = if power == 0 { at(term) } else { Complex::ZERO };
                    let error = bare.coefficient(power).unwrap() - factor * at(Term::Tree) - finite;
                    assert!(
                        error.norm() < 1e-8 * size,
                        "{channel} {term} {helicity} {part}, eps^{power}"
                    );
                }
            }
        }
    }
}

/// The orders ε and ε² hold the functions of weight three and four, in every region.
/// A change of scale moves them as the power series of (μ²)^ε says.
#[test]
fn the_bare_one_loop_amplitudes_scale_through_second_order() {
    let evaluator = builder().loops(1).target_digits(10.0).build().unwrap();
    let (point, a) = (sample(6, 1)[0], 1.37);
    let scaled = Point::new(point.momenta().map(|p| p.map(|component| a * component))).unwrap();
    for channel in &Channel::ALL[..6] {
        let [original, scaled] =
            [point, scaled].map(|point| evaluator.sub_amplitudes(&point, *channel));
        let cases = [
            (Helicity::PlusMinus, Part::U),
            (Helicity::MinusPlus, Part::D),
            (Helicity::MinusMinus, Part::E),
        ];
        let both = |case| [(Term::OneLoopNc, case), (Term::OneLoopInvNc, case)];
        for (term, (helicity, part)) in cases.into_iter().flat_map(both) {
            let expected = original.bare(term, helicity, part, Scale::GEV).unwrap();
            let found = scaled
                .bare(term, helicity, part, Scale::new(a).unwrap())
                .unwrap();
            for power in expected.powers() {
                let ratio =
                    found.coefficient(power).unwrap() / expected.coefficient(power).unwrap();
                assert!(
                    (ratio - 1.0).norm() < 1e-8,
                    "{channel} {term} {helicity} {part}, eps^{power}"
                );
            }
        }
    }
}
