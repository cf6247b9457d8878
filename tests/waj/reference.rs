//! Against the paper's tables, MCFM and explicit Dirac matrices. `tests/data` names each source.

use waj::{
    Channel, Colour, Complex, Couplings, Evaluator, Helicity, Part, Point, Precision, Scale,
    Scheme, Term,
};

use crate::support::{assert_close, compiled_terms, data, evaluator, number, points, table};

fn helicity(name: &str) -> Helicity {
    Helicity::ALL
        .into_iter()
        .find(|helicity| helicity.name() == name)
        .unwrap()
}

fn part(name: &str) -> Part {
    *Part::ALL.iter().find(|part| part.name() == name).unwrap()
}

/// Whether a value rounds to one that is printed with so many digits. The paper's own rounding errors get a hundredth of the last.
fn rounds_to(found: f64, printed: f64, digits: i32) -> bool {
    let last_digit = 10f64.powi(printed.abs().log10().floor() as i32 + 1 - digits);
    (found - printed).abs() <= 0.51 * last_digit
}

#[test]
fn the_papers_unstarred_squared_remainders_to_their_twelve_digits() {
    for (precision, digits) in [(Precision::DoubleDouble, 12), (Precision::Auto, 10)] {
        for row in table("paper-squared.tsv") {
            let result =
                evaluator(2, precision).evaluate(&Point::benchmark(), row[0].parse().unwrap());
            for (&term, printed) in Term::ALL.iter().zip(&row[1..]) {
                let ratio = result.ratio(term, Scale::GEV);
                assert_eq!(ratio.is_some(), term.is_compiled());
                let Some(ratio) = ratio else { continue };
                let found = if term == Term::Tree {
                    result.h0()
                } else {
                    ratio
                };
                match printed.strip_suffix('*') {
                    None => assert!(
                        rounds_to(found, number(printed), digits),
                        "{} {term}, {precision}: {found:e}",
                        row[0]
                    ),
                    Some(wrong) => assert!((found - number(wrong)).abs() > 0.5),
                }
            }
        }
    }
}

/// The photon has 1e-12 of the energy, and the values are MCFM's for W+jet, through two loops in all channels.
#[test]
fn a_soft_photon_leaves_the_corrections_to_w_plus_jet() {
    let builder = Evaluator::builder().colour(crate::support::WIDEST);
    let evaluator = builder.target_digits(11.0).build().unwrap();
    let results = evaluator.evaluate_batch(&points("soft-photon.points.txt"), &Channel::ALL);
    let text = std::fs::read_to_string(data("soft-photon.values.tsv")).unwrap();
    let heading = text
        .lines()
        .find(|line| line.starts_with("# point\t"))
        .unwrap();
    let (rows, mu) = (table("soft-photon.values.tsv"), Scale::new(100.0).unwrap());
    assert_eq!((rows.len(), results.len()), (24, 24));
    for (row, result) in rows.iter().zip(results) {
        assert!(result.channel().name() == row[1] && !result.is_flagged());
        let check = |name: String, found: f64| {
            let expected =
                number(&row[heading.split('\t').position(|title| title == name).unwrap()]);
            let error = (found - expected).abs() / expected.abs().max(1.0);
            assert!(
                error < 1e-8,
                "point {}, {}, {name}: {found}, not {expected}",
                row[0],
                row[1]
            );
        };
        for term in compiled_terms().skip(1) {
            let ratio = result.ratio(term, mu).unwrap();
            match term {
                // A closed loop has no charge to radiate from.
                Term::TwoLoopQ => assert!(ratio.abs() < 1e-8, "{}: {ratio:e}", row[1]),
                _ => check(format!("h{term}"), ratio),
            }
        }
        let (nc, nf, inv) = (Term::OneLoopNc, Term::OneLoopNf, Term::OneLoopInvNc);
        for terms @ [a, b] in [
            [nc, nc],
            [nc, nf],
            [nf, nf],
            [nc, inv],
            [inv, inv],
            [inv, nf],
        ] {
            let products = Helicity::ALL.map(|helicity| {
                let [a, b] = terms.map(|term| result.amplitude(term, helicity, mu).unwrap());
                (a.conj() * b).re
            });
            check(
                format!("sq.{}.{}", a.key(), b.key()),
                products.iter().sum::<f64>() / result.h0(),
            );
        }
    }
}

/// Checks H⁽⁰⁾ and the loop terms of a reference file, each to its tolerance.
fn check_file(name: &str, precision: Precision, tolerances: [f64; 2]) {
    let points = points(&format!("{name}.points.txt"));
    let results = evaluator(2, precision).evaluate_batch(&points, &Channel::ALL);
    let rows = table(&format!("{name}.values.tsv"));
    assert_eq!(rows.len(), results.len());
    for (row, result) in rows.iter().zip(results) {
        let what = format!("{name}, point {}, {}, {precision}", row[0], row[1]);
        assert_eq!(result.channel().name(), row[1]);
        assert!(!result.is_flagged(), "{what}");
        assert_close(result.h0(), number(&row[2]), tolerances[0], &what);
        for (term, value) in [Term::OneLoopNc, Term::OneLoopNf, Term::TwoLoopNf2]
            .into_iter()
            .zip(&row[3..])
        {
            if let Some(ratio) = result.ratio(term, Scale::GEV) {
                assert_close(
                    ratio,
                    number(value),
                    tolerances[1],
                    format!("{what}, {term}"),
                );
            }
        }
    }
}

#[test]
fn ten_ordinary_points() {
    for precision in [Precision::Auto, Precision::DoubleDouble] {
        check_file("one-loop", precision, [1e-10, 1e-9]);
    }
}

#[test]
fn five_points_straight_from_the_diagrams() {
    let points = points("one-loop.points.txt");
    let results = evaluator(2, Precision::Auto).evaluate_batch(&points[1..6], &Channel::ALL);
    let rows = table("diagrams.values.tsv");
    assert_eq!(rows.len(), results.len());
    for (row, result) in rows.iter().zip(results) {
        let what = format!("point {}, {}", row[0], row[1]);
        assert_close(result.h0(), number(&row[2]), 1e-11, &what);
        for (&term, value) in Term::ALL[1..].iter().zip(&row[3..]) {
            if let Some(ratio) = result.ratio(term, Scale::GEV) {
                assert_close(ratio, number(value), 1e-9, format!("{what}, {term}"));
            }
        }
    }
}

#[test]
fn every_planar_term_is_compiled_in_unless_two_loops_are_left_out() {
    for term in Colour::Best.terms() {
        assert_eq!(
            term.is_compiled(),
            term.loops() < 2 || cfg!(feature = "two-loop")
        );
    }
}

#[test]
fn six_soft_or_collinear_points() {
    check_file("one-loop-hard", Precision::Auto, [1e-7, 1e-7]);
}

#[test]
fn the_share_of_each_sub_amplitude_in_the_tree() {
    let evaluator = evaluator(0, Precision::Auto);
    let whole = evaluator.evaluate(&Point::benchmark(), Channel::UDbar);
    let parts = evaluator.sub_amplitudes(&Point::benchmark(), Channel::UDbar);
    for row in table("tree-parts.tsv") {
        let (helicity, part) = (helicity(&row[0]), part(&row[2]));
        let tree = whole.amplitude(Term::Tree, helicity, Scale::GEV).unwrap();
        assert_close(tree.norm_sqr(), number(&row[1]), 1e-12, helicity);
        let share = parts.factor(part)
            * parts
                .remainder(Term::Tree, helicity, part, Scale::GEV)
                .unwrap()
            / tree;
        assert!(
            (share - Complex::new(number(&row[3]), number(&row[4]))).norm() < 1e-12,
            "{helicity} {part}: {share}"
        );
    }
}

#[test]
fn the_benchmark_point_has_the_papers_tr5() {
    let tr5 = Point::benchmark().tr5();
    assert_close(tr5.im, 2.167055e10, 1e-6, "tr5");
}

/// The Born by another road: the vertices and averages of the Standard Model, written out.
#[test]
fn the_born_has_its_couplings_and_averages() {
    let (alpha_s, alpha, sin2) = (0.1, 0.0075, 0.23);
    let couplings = Couplings::new(alpha_s)
        .unwrap()
        .with_electroweak(alpha, sin2)
        .unwrap();
    let [g_s, e] = [alpha_s, alpha].map(|alpha| (4.0 * std::f64::consts::PI * alpha).sqrt());
    let w_vertex = e / (2.0 * sin2).sqrt();
    for (channel, states) in [
        (Channel::UDbar, 6.0 * 6.0),
        (Channel::GU, 16.0 * 6.0),
        (Channel::UbarG, 6.0 * 16.0),
    ] {
        let result = Evaluator::default().evaluate(&Point::benchmark(), channel);
        let diagrams = crate::diagrams::squared(&Point::benchmark(), channel);
        // The trace of two generators, each half a Gell-Mann matrix, is 4.
        let expected = (g_s * e * w_vertex * w_vertex).powi(2) * 4.0 * diagrams / states;
        assert_close(
            result
                .hard_function(&couplings, Scheme::MsBar, Scale::GEV)
                .born(),
            expected,
            1e-11,
            channel,
        );
    }
}

/// Every entry to its six printed digits. The two-loop terms are the remainders with their poles.
#[test]
fn the_papers_bare_sub_amplitudes() {
    let result = evaluator(2, Precision::Auto).sub_amplitudes(&Point::benchmark(), Channel::UDbar);
    assert!(!result.is_flagged());
    for row in table("paper-bare.tsv") {
        let term = *Term::ALL.iter().find(|term| term.name() == row[0]).unwrap();
        let (part, helicity) = (part(&row[1]), helicity(&row[2]));
        let Some(bare) = result.bare(term, helicity, part, Scale::GEV) else {
            assert!(!term.is_compiled(), "{row:?} is missing");
            continue;
        };
        let tree = result
            .remainder(Term::Tree, helicity, part, Scale::GEV)
            .unwrap();
        let found = bare.coefficient(row[3].parse().unwrap()).unwrap() / tree;
        for (found, printed) in [(found.re, number(&row[4])), (found.im, number(&row[5]))] {
            let last_digit = 10f64.powf(printed.abs().max(1e-4).log10().floor() - 5.0);
            assert!(
                (found - printed).abs() <= 0.501 * last_digit,
                "{row:?}: found {found}"
            );
        }
    }
}
