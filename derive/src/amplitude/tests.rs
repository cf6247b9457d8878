use std::collections::BTreeMap;

use waj_process::CyclicOrder;
use waj_process::Quantity::{Bare, Remainder};

use super::*;
use crate::algebra::Rational;
use crate::full::Structure;
use crate::functions::Symbol;
use crate::output::Subject;

/// An amplitude as its non-zero coefficients.
type Sample = BTreeMap<(i8, Monomial), Fp>;

struct Amplitudes {
    five: Sampler,
    four: Sampler,
    spinors: Spinors,
    states: States,
}

impl Amplitudes {
    fn new(term: Quantity) -> Self {
        Self::of(|process| Sampler::new(process, term).unwrap())
    }

    fn of(sampler: impl Fn(Process) -> Sampler) -> Self {
        let mut random = Random::new("tests");
        let spinors = Spinors::random(Prime::nth(2), &mut random);
        Self {
            five: sampler(Process::FivePoint),
            four: sampler(Process::FourPoint),
            states: spinors.random_states(&mut random),
            spinors,
        }
    }

    fn at(&self, sampler: &Sampler, states: States) -> Sample {
        let values = sampler.sample(&self.spinors, &[states]).unwrap().remove(0);
        sampler
            .monomials()
            .iter()
            .cloned()
            .zip(values)
            .filter(|(_, value)| !value.is_zero())
            .collect()
    }

    fn check_ward_identities(&self) {
        let (spinors, states) = (&self.spinors, self.states);
        for sampler in [&self.five, &self.four] {
            assert!(!self.at(sampler, states).is_empty());
            assert_eq!(
                self.at(
                    sampler,
                    States {
                        gluon: spinors.momentum(3),
                        ..states
                    }
                ),
                Sample::new()
            );
        }
        let conserved = States {
            w: spinors.w_momentum(Process::FourPoint),
            ..states
        };
        assert_eq!(self.at(&self.four, conserved), Sample::new());
        // A longitudinal photon leaves the four-point amplitude, which the photon's emission from the W cancels.
        let longitudinal = States {
            photon: spinors.momentum(1),
            ..states
        };
        assert_eq!(
            self.at(&self.five, longitudinal),
            self.at(&self.four, states)
        );
    }
}

#[test]
fn the_ward_identities_hold_through_one_loop() {
    for term in [
        Remainder(Term::Tree),
        Remainder(Term::OneLoopNc),
        Bare(Term::OneLoopNc),
        Remainder(Term::OneLoopInvNc),
        Bare(Term::OneLoopInvNc),
    ] {
        Amplitudes::new(term).check_ward_identities();
    }
}

#[test]
fn the_gluons_reference_momentum_does_not_matter() {
    let amplitudes = Amplitudes::new(Remainder(Term::OneLoopNc));
    for helicity in [Helicity::Plus, Helicity::Minus] {
        let [first, second] = [1, 4].map(|reference| {
            let gluon = amplitudes
                .spinors
                .polarisation(3, helicity, reference)
                .unwrap();
            amplitudes.at(
                &amplitudes.five,
                States {
                    gluon,
                    ..amplitudes.states
                },
            )
        });
        assert_eq!(first, second);
    }
}

#[test]
fn the_four_point_tree_is_the_known_one() {
    let amplitudes = Amplitudes::new(Remainder(Term::Tree));
    let (spinors, x) = (amplitudes.spinors, amplitudes.spinors.lambda[0]);
    let states = spinors
        .states(Process::FourPoint, Helicity::Plus, Helicity::Plus, x, x)
        .unwrap();
    let value = amplitudes.at(&amplitudes.four, states)[&(0, Monomial::one())];
    let s234 = spinors.invariants(CyclicOrder::LEADING)[5];
    assert_eq!(
        value,
        spinors.angle(4, 1).pow(2) * s234 / (spinors.angle(4, 3) * spinors.angle(3, 2))
    );
}

#[test]
fn the_flavour_terms_have_their_closed_forms() {
    let [a, b] = [3, 4].map(|index| Polynomial::from(Symbol::function(1, index)));
    let times = |n: i64, d: i64, polynomial: Polynomial| {
        polynomial.scaled(&(Rational::from(n) / Rational::from(d)))
    };
    assert_eq!(
        flavour_ratio(Term::OneLoopNf),
        times(1, 6, a.clone() + b.clone())
    );
    let expected = times(5, 72, a.pow(2) + b.pow(2))
        + times(1, 36, &a * &b)
        + times(-5, 27, a + b)
        + times(1, 108, Symbol::PiSquared.into());
    assert_eq!(flavour_ratio(Term::TwoLoopNf2), expected);
}

#[test]
fn the_poles_cancel_and_the_ward_identities_hold_at_two_loops() {
    for term in [Term::TwoLoopNcNf, Term::TwoLoopNfInvNc, Term::TwoLoopNc2].map(Remainder) {
        Amplitudes::new(term).check_ward_identities();
    }
}

#[test]
#[ignore = "takes five minutes"]
fn the_poles_cancel_and_the_ward_identities_hold_at_subleading_colour() {
    for (structure, key) in &Structure::NEW[..2] {
        let subject = Subject::NonPlanar(*structure, key);
        Amplitudes::of(|process| subject.sampler(process).unwrap()).check_ward_identities();
    }
}

/// Nothing is subtracted from it, and a sample fails if it has a pole.
#[test]
fn the_photon_on_a_loop_is_finite_and_gauge_invariant_by_itself() {
    let subject = Subject::NonPlanar(Structure::PHOTON_ON_LOOP, "q");
    let (sampler, mut random) = (
        subject.sampler(Process::FivePoint).unwrap(),
        Random::new("tests"),
    );
    let spinors = Spinors::random(Prime::nth(2), &mut random);
    let mut states = [spinors.random_states(&mut random); 3];
    (states[1].photon, states[2].gluon) = (spinors.momentum(1), spinors.momentum(3));
    let rows = sampler.sample(&spinors, &states).unwrap();
    let vanishes = |row: &Vec<Fp>| row.iter().all(|value| value.is_zero());
    assert_eq!(
        Vec::from_iter(rows.iter().map(vanishes)),
        [false, true, true]
    );
}

#[test]
fn a_batch_gives_what_its_requests_give_alone() {
    let sampler = Sampler::new(Process::FivePoint, Bare(Term::OneLoopNc)).unwrap();
    let mut random = Random::new("batch");
    let points = [(); 3].map(|()| Spinors::random(Prime::nth(4), &mut random));
    let states = points.map(|spinors| [(); 5].map(|()| spinors.random_states(&mut random)));
    let requests = [0, 1, 2].map(|k| Request {
        spinors: &points[k],
        states: &states[k],
    });
    let alone = requests.map(|request| sampler.sample(request.spinors, request.states).unwrap());
    assert_eq!(sampler.sample_all(&requests).unwrap(), alone.concat());
}

#[test]
fn a_pole_that_is_left_is_an_error() {
    let mut map = map::Builder::new(false);
    let logarithm = Polynomial::from(Symbol::function(1, 3));
    map.add_master(-1, &[logarithm], &poles::identity());
    let (map, prime) = (map.finish(), Prime::nth(0));
    assert_eq!(
        map.apply(prime, &[vec![0, 7, 0, 0, 0]]),
        Ok(vec![vec![prime.int(7)]])
    );
    let error = map.apply(prime, &[vec![1, 7, 0, 0, 0]]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the poles do not cancel: eps^-1 is left with f[1,3]"
    );
}
