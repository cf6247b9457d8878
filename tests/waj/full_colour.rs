//! The non-planar terms. `symmetries` and the soft photon of `reference` test them too, in a build that has them.

use waj::{Channel, Colour, Couplings, Evaluator, Point, Scale, Scheme, SettingError, Term};

use crate::support::assert_close;

fn full() -> waj::EvaluatorBuilder {
    Evaluator::builder().colour(Colour::Full)
}

#[test]
fn through_one_loop_full_colour_is_the_best_colour_in_any_build() {
    let (couplings, mu) = (Couplings::new(0.118).unwrap(), Scale::new(70.0).unwrap());
    let [full, best] = [full(), Evaluator::builder().colour(Colour::Best)].map(|builder| {
        let evaluator = builder.loops(1).build().unwrap();
        let result = evaluator.evaluate(&Point::benchmark(), Channel::UG);
        result.hard_function(&couplings, Scheme::MsBar, mu)
    });
    assert_close(full.nlo().unwrap(), best.nlo().unwrap(), 1e-15, "nlo");
}

#[test]
fn two_loops_are_refused_just_if_the_build_lacks_the_feature() {
    let refusal = full().loops(2).build().err();
    assert_eq!(refusal.is_none(), cfg!(feature = "full-colour"));
    assert_eq!(Term::TwoLoopQ.is_compiled(), cfg!(feature = "full-colour"));
    assert!(refusal.is_none_or(|own| matches!(own, SettingError::NoFullColour)));
}

#[test]
#[cfg(all(feature = "cli", not(feature = "full-colour")))]
fn the_command_says_how_to_get_the_terms() {
    let (status, out, err) = crate::command::waj(&["eval", "--colour", "full", "--loops", "2"], "");
    assert!(status == 2 && out.is_empty(), "{status}: {out}");
    assert!(err.contains("--features full-colour"), "{err}");
}

#[cfg(feature = "full-colour")]
mod compiled {
    use super::*;
    use crate::support::{difference, number, points, sample, table};

    const NON_PLANAR: [Term; 3] = [Term::TwoLoopNc0, Term::TwoLoopInvNc2, Term::TwoLoopQ];

    #[test]
    fn five_anomalous_points_straight_from_the_diagrams() {
        let builder = full().target_digits(10.5).dkappa(0.3).lambda(-0.2);
        let points = &points("one-loop.points.txt")[1..6];
        let results = builder
            .build()
            .unwrap()
            .evaluate_batch(points, &Channel::ALL);
        let rows = table("diagrams.full.tsv");
        assert_eq!(rows.len(), results.len());
        for (row, result) in rows.iter().zip(results) {
            assert!(result.channel().name() == row[1] && !result.is_flagged());
            for (term, value) in NON_PLANAR.into_iter().zip(&row[2..]) {
                let ratio = result.ratio(term, Scale::GEV);
                assert_eq!(ratio.is_some(), term.is_compiled());
                let what = format!("point {}, {}, {term}", row[0], row[1]);
                ratio.inspect(|&ratio| assert_close(ratio, number(value), 1e-9, what));
            }
        }
    }

    #[test]
    fn the_planar_terms_are_those_of_the_best_colour() {
        let points = sample(8, 3);
        let [full, best] = [Colour::Full, Colour::Best].map(|colour| {
            let builder = Evaluator::builder().colour(colour).target_digits(12.0);
            builder
                .build()
                .unwrap()
                .evaluate_batch(&points, &Channel::ALL)
        });
        for (full, best) in full.iter().zip(&best) {
            assert!(difference(full, best, Scale::GEV) < 1e-11);
            assert_eq!(
                NON_PLANAR.map(|term| best.ratio(term, Scale::GEV)),
                [None; 3]
            );
        }
    }

    #[test]
    fn the_hard_function_has_every_term_or_is_not_given() {
        let (alpha_s, mu) = (0.12, Scale::new(70.0).unwrap());
        let result = full()
            .build()
            .unwrap()
            .evaluate(&Point::benchmark(), Channel::DbarG);
        let hard = result.hard_function(&Couplings::new(alpha_s).unwrap(), Scheme::Catani, mu);
        let terms = Colour::Full.terms().iter().filter(|term| term.loops() == 2);
        let sum: Option<f64> = terms
            .map(|&term| Some(term.factor(3, 5) * result.ratio(term, mu)?))
            .sum();
        assert_eq!(hard.nnlo().is_some(), sum.is_some());
        if let Some((nnlo, sum)) = hard.nnlo().zip(sum) {
            let expected =
                2.0 * hard.born() * (alpha_s / (2.0 * std::f64::consts::TAU)).powi(2) * sum;
            assert_close(
                nnlo - hard.one_loop_squared().unwrap(),
                expected,
                1e-12,
                "nnlo",
            );
        }
    }

    #[test]
    #[cfg(feature = "cli")]
    fn the_command_names_the_terms_that_nnlo_waits_for() {
        let arguments = "hard --colour full --channel u_g --mu 70 --alpha-s 0.12";
        let (status, out, err) = crate::command::waj(&Vec::from_iter(arguments.split(' ')), "");
        assert_eq!(status, 0, "{err}");
        assert!(out.contains("Not compiled in: 2.nc0"), "{out}");
        let row = out.lines().find(|line| !line.starts_with('#')).unwrap();
        assert_eq!(
            row.split_whitespace().filter(|&word| word == "-").count(),
            1,
            "{out}"
        );
    }
}
