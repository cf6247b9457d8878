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
    use waj::{Complex, Helicity, Part};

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
                let ratio = result.ratio(term, Scale::GEV).unwrap();
                let what = format!("point {}, {}, {term}", row[0], row[1]);
                assert_close(ratio, number(value), 1e-9, what);
            }
        }
    }

    /// The table has the limit itself. At its own points one value is still 1.07e-7 from that, so the photon is made softer.
    #[test]
    fn a_softer_photon_gives_w_plus_jet_to_seven_decimals() {
        let softer = |point: Point| {
            let mut momenta = *point.momenta();
            momenta[0] = momenta[0].map(|own| 0.1 * own);
            Point::new(momenta).unwrap()
        };
        let points = Vec::from_iter(points("soft-photon.points.txt").into_iter().map(softer));
        let evaluator = full().target_digits(10.0).build().unwrap();
        let results = evaluator.evaluate_batch(&points, &Channel::ALL);
        let rows = table("soft-photon.values.tsv");
        assert_eq!(rows.len(), results.len());
        for (row, result) in rows.iter().zip(results) {
            for (term, value) in NON_PLANAR.into_iter().zip(&row[6..8]) {
                let found = result.ratio(term, Scale::new(100.0).unwrap()).unwrap();
                assert!(
                    (found - number(value)).abs() < 1e-7,
                    "{term}: {found}, {row:?}"
                );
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
    fn the_hard_function_has_every_term() {
        let (alpha_s, mu) = (0.12, Scale::new(70.0).unwrap());
        let evaluator = full().build().unwrap();
        let result = evaluator.evaluate(&Point::benchmark(), Channel::DbarG);
        let hard = result.hard_function(&Couplings::new(alpha_s).unwrap(), Scheme::Catani, mu);
        let terms = Colour::Full.terms().iter().filter(|term| term.loops() == 2);
        let share = |&term: &Term| term.factor(3, 5) * result.ratio(term, mu).unwrap();
        let coupling = (alpha_s / (2.0 * std::f64::consts::TAU)).powi(2);
        let expected = 2.0 * hard.born() * coupling * terms.map(share).sum::<f64>();
        let found = hard.nnlo().unwrap() - hard.one_loop_squared().unwrap();
        assert_close(found, expected, 1e-12, "nnlo");
    }

    /// The remainders come from the files at both scales, so this ties every pole to them.
    #[test]
    fn the_bare_amplitudes_go_as_a_power_of_the_unit() {
        let (point, unit) = (Point::benchmark(), 1.37);
        let scaled = Point::new(point.momenta().map(|p| p.map(|own| unit * own))).unwrap();
        let evaluator = full().target_digits(10.0).build().unwrap();
        let results = [point, scaled].map(|own| evaluator.sub_amplitudes(&own, Channel::DbarG));
        let (helicity, part, log) = (Helicity::PlusMinus, Part::U, -4.0 * f64::ln(unit));
        for term in [Term::TwoLoopNc0, Term::TwoLoopInvNc2] {
            let [old, new] = results.each_ref().map(|result| {
                let tree = result.remainder(Term::Tree, helicity, part, Scale::GEV);
                let bare = result.bare(term, helicity, part, Scale::GEV).unwrap();
                [-4, -3, -2, -1, 0].map(|power| bare.coefficient(power).unwrap() / tree.unwrap())
            });
            for (place, found) in new.into_iter().enumerate() {
                let step = |sum, k: usize| sum * log / (place + 1 - k) as f64 + old[k];
                let expected = (0..=place).fold(Complex::ZERO, step);
                let error = (found - expected).norm() / expected.norm();
                assert!(error < 1e-8, "{term}, order {place}: {error:e}");
            }
        }
    }

    #[test]
    #[cfg(feature = "cli")]
    fn the_command_gives_nnlo_with_nothing_missing() {
        let arguments = "hard --colour full --channel u_g --mu 70 --alpha-s 0.12 --json";
        let (status, out, err) = crate::command::waj(&Vec::from_iter(arguments.split(' ')), "");
        assert_eq!(status, 0, "{err}");
        let row: serde_json::Value = serde_json::from_str(&out).unwrap();
        assert!(
            row["colour"] == "full" && row.get("missing").is_none(),
            "{out}"
        );
        let evaluator = full().build().unwrap();
        let result = evaluator.evaluate(&Point::benchmark(), Channel::UG);
        let (couplings, mu) = (Couplings::new(0.12).unwrap(), Scale::new(70.0).unwrap());
        let hard = result.hard_function(&couplings, Scheme::Catani, mu);
        let ratio = row["nnlo"].as_f64().unwrap() / hard.nnlo().unwrap();
        assert_close(ratio, 1.0, 1e-8, "nnlo");
    }
}
