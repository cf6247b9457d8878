//! The estimate of correct digits, against wider types. The long tests are the audit of `docs/accuracy.md`.

use std::num::NonZero;
use std::thread;

use waj::{Channel, Colour, Evaluator, LhcPoints, Point, Precision, Scale};
use waj_process::Roles;

use crate::audit::{Audit, Verdict};
use crate::limits::Limit;

/// Audits `auto` at μ = 1 GeV, M_W and √ŝ, on all cores.
fn verdicts(loops: u8, colour: Colour, channels: &[Channel], points: &[Point]) -> Vec<Verdict> {
    let scales = |point: &Point| {
        let gev = [1.0, Evaluator::W_MASS, point.invariant(&[2, 4]).sqrt()];
        gev.map(|mu| Scale::new(mu).unwrap()).into()
    };
    let builder = Evaluator::builder().loops(loops).colour(colour);
    let audit = Audit::new(builder, Precision::Auto, 8.0, channels, scales).unwrap();
    let threads = thread::available_parallelism().map_or(1, NonZero::get);
    thread::scope(|scope| {
        let judge = |points: &[Point]| {
            Vec::from_iter(points.chunks(512).flat_map(|points| audit.judge(points)))
        };
        let shares = points.chunks(points.len().div_ceil(threads));
        let threads = Vec::from_iter(shares.map(|points| scope.spawn(move || judge(points))));
        threads
            .into_iter()
            .flat_map(|thread| thread.join().unwrap())
            .collect()
    })
}

/// Audits all channels, and prints a row of a table. At full colour the three choices of the gluon take turns, with four channels each.
fn check(name: &str, loops: u8, colour: Colour, points: impl Iterator<Item = Point>) {
    let points = Vec::from_iter(points);
    let turn = |(first, like): (usize, Channel)| {
        let is_alike = |own: &Channel| Roles::of(*own).gluon == Roles::of(like).gluon;
        let channels = Vec::from_iter(Channel::ALL.into_iter().filter(is_alike));
        let points = Vec::from_iter(points.iter().copied().skip(first).step_by(3));
        verdicts(loops, colour, &channels, &points)
    };
    let verdicts = match colour {
        Colour::Full => {
            let turns = [Channel::UDbar, Channel::UG, Channel::GU];
            turns.into_iter().enumerate().flat_map(turn).collect()
        }
        _ => verdicts(loops, colour, &Channel::ALL, &points),
    };

    let count = verdicts.len();
    let [plain, auto] = [0, 1].map(|column| {
        let mut digits = Vec::from_iter(verdicts.iter().map(|verdict| verdict.digits[column]));
        digits.sort_by(f64::total_cmp);
        [count / 2, count / 100, 0].map(|rank| digits[rank])
    });
    let share =
        |test: fn(&Verdict) -> bool| verdicts.iter().filter(|verdict| test(verdict)).count();
    let (repeated, unjudged) = (share(|point| point.repeated), share(|point| point.unjudged));
    let (flagged, below) = (
        share(|point| point.flagged),
        share(|point| point.silently_below_target),
    );
    let overclaimed = share(|point| point.overclaimed);
    println!(
        "{name}, loops {loops}, colour {colour}: {count} points; median, lowest 1% and least digits of f64 {plain:.1?} \
         and of auto {auto:.1?}; repeated {repeated}; in quad-double {unjudged}; flagged {flagged}; \
         below 8 digits {below}; over one digit too many {overclaimed}"
    );
    assert_eq!((below, flagged), (0, 0), "{name}");
    assert!(10_000 * overclaimed < count, "{name}");
}

fn check_limits(loops: u8, colour: Colour, count: usize) {
    for limit in Limit::ALL {
        check(
            &format!("{limit:?}"),
            loops,
            colour,
            limit.audited().take(count),
        );
    }
}

#[test]
fn estimates_hold_on_small_samples() {
    let loops = waj::highest_loop_order();
    check(
        "LHC-like",
        loops,
        Colour::Leading,
        LhcPoints::new(5).take(1000),
    );
    check("LHC-like", loops, Colour::Best, LhcPoints::new(7).take(100));
    check(
        "Flat",
        loops,
        Colour::Leading,
        LhcPoints::with_flat_rapidities(5).take(100),
    );
}

#[test]
fn estimates_hold_at_a_few_points_in_each_limit() {
    check_limits(1, Colour::Leading, 200);
    check_limits(waj::highest_loop_order(), Colour::Leading, 5);
}

#[test]
#[ignore = "the audit"]
fn estimates_hold_on_a_large_sample() {
    for loops in 1..=waj::highest_loop_order() {
        check(
            "LHC-like",
            loops,
            Colour::Leading,
            LhcPoints::new(6).take(200_000),
        );
    }
}

#[test]
#[ignore = "the audit"]
fn estimates_hold_in_each_limit() {
    for loops in 1..=waj::highest_loop_order() {
        check_limits(loops, Colour::Leading, 1000);
    }
}

#[test]
#[ignore = "the audit"]
fn estimates_hold_with_flat_rapidities() {
    let points = LhcPoints::with_flat_rapidities(6).take(10_000);
    check("Flat", waj::highest_loop_order(), Colour::Leading, points);
}

#[test]
#[ignore = "the audit"]
fn estimates_hold_at_the_best_colour() {
    let points = LhcPoints::new(6).take(100_000);
    check("LHC-like", waj::highest_loop_order(), Colour::Best, points);
}

#[test]
#[cfg(feature = "full-colour")]
fn estimates_hold_on_a_small_sample_at_full_colour() {
    check("LHC-like", 2, Colour::Full, LhcPoints::new(7).take(150));
    check_limits(2, Colour::Full, 5);
}

#[test]
#[cfg(feature = "full-colour")]
#[ignore = "the audit"]
fn estimates_hold_at_full_colour() {
    check("LHC-like", 2, Colour::Full, LhcPoints::new(6).take(20_000));
}

#[test]
#[cfg(feature = "full-colour")]
#[ignore = "the audit"]
fn estimates_hold_in_each_limit_at_full_colour() {
    check_limits(2, Colour::Full, 200);
}
