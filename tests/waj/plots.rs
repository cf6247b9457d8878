//! `waj slice` and `waj digits`.

#![cfg(feature = "cli")]

use waj::{Channel, Evaluator, Point, Scale, Term};

use crate::command::waj;
use crate::support::{assert_close, data, number};

/// The standard output and the picture of a run that must succeed.
fn plot(arguments: &[&str]) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plot.svg");
    let (status, out, err) = waj(
        &[arguments, &["--out", path.to_str().unwrap()]].concat(),
        "",
    );
    assert_eq!(status, 0, "{err}");
    let svg = std::fs::read_to_string(path).unwrap();
    assert!(svg.ends_with("</svg>\n") && !svg.contains("NaN") && !svg.contains("inf"));
    (out, svg)
}

fn rows(table: &str) -> Vec<Vec<&str>> {
    let lines = table.lines().filter(|line| !line.starts_with('#'));
    lines
        .map(|line| line.split_whitespace().collect())
        .collect()
}

/// The middle of the slice, from solving the paper's two conditions numerically at 30 digits.
fn middle_of_the_slice() -> Point {
    Point::new([
        [7.142857142857143, 7.142857142857143, 0.0, 0.0],
        [-50.0, 0.0, 0.0, -50.0],
        [
            26.928571428571427,
            -2.0714285714285716,
            -2.680405729057433,
            -26.714650811582377,
        ],
        [-50.0, 0.0, 0.0, 50.0],
        [
            22.056878337588557,
            0.0,
            -19.10181696853437,
            -11.028439168794279,
        ],
        [
            43.87169309098287,
            -5.071428571428571,
            21.782222697591802,
            37.74308998037665,
        ],
    ])
    .unwrap()
}

#[test]
fn the_slice_holds_the_sums_over_terms_at_its_points() {
    let (out, _) = plot(&[
        "slice", "--steps", "3", "--loops", "2", "--mu", "50", "--nc", "4", "--nf", "2", "--table",
    ]);
    let rows = rows(&out);
    assert_eq!(rows.len(), 3 * 6);
    let evaluator = Evaluator::builder().loops(2).build().unwrap();
    for (row, channel) in rows[6..12].iter().zip(Channel::ALL) {
        let result = evaluator.evaluate(&middle_of_the_slice(), channel);
        let h = |term| result.ratio(term, Scale::new(50.0).unwrap()).unwrap_or(0.0) * result.h0();
        let expected = [
            result.h0(),
            4.0 * h(Term::OneLoopNc) + 2.0 * h(Term::OneLoopNf),
            16.0 * h(Term::TwoLoopNc2) + 8.0 * h(Term::TwoLoopNcNf) + 4.0 * h(Term::TwoLoopNf2),
        ];
        assert_eq!(row[..2], ["0.538571428571", channel.name()]);
        for (order, expected) in expected.into_iter().enumerate() {
            match order > waj::highest_loop_order().into() {
                true => assert_eq!(number(row[2 + order]), 0.0),
                false => assert_close(number(row[2 + order]), expected, 1e-7, channel),
            }
        }
    }
}

#[test]
fn the_slice_has_a_curve_for_each_order_and_owns_up_to_missing_terms() {
    // An order with no term is zero, which a logarithmic axis cannot show.
    let at_two_loops = if cfg!(feature = "two-loop") { 5 } else { 4 };
    for (loops, curves) in [("0", 1), ("1", 3), ("2", at_two_loops)] {
        // At so small a scale no order changes sign, which would cut its curve in two.
        let (out, svg) = plot(&["slice", "--steps", "4", "--mu", "0.001", "--loops", loops]);
        let has_four_points =
            |line: &&str| line.starts_with("<polyline") && line.matches(',').count() == 4;
        assert_eq!(svg.lines().filter(has_four_points).count(), 6 * curves);
        let partial = Term::ALL
            .iter()
            .any(|term| f64::from(term.loops()) <= number(loops) && !term.is_compiled());
        assert_eq!((svg.contains("(partial)"), out.as_str()), (partial, ""));
    }
}

#[test]
fn the_histogram_shows_auto_rescuing_the_hard_points() {
    let points = data("one-loop-hard.points.txt");
    let (out, svg) = plot(&[
        "digits",
        points.to_str().unwrap(),
        "--loops",
        "1",
        "--digits",
        "12",
    ]);
    let count = |column: usize, below: f64| -> f64 {
        rows(&out)
            .iter()
            .filter(|row| number(row[1]) <= below)
            .map(|row| number(row[column]))
            .sum()
    };
    assert_eq!(
        [count(2, 16.0), count(3, 16.0), count(3, 12.0)],
        [6.0, 6.0, 0.0],
        "{out}"
    );
    assert!(
        count(2, 12.0) > 0.0 && out.contains("auto: 0 below 12 digits"),
        "{out}"
    );
    assert!(svg.contains("6 points, loop order 1"));

    let (plain, _) = plot(&[
        "digits",
        points.to_str().unwrap(),
        "--loops",
        "1",
        "--digits",
        "12",
        "--precision",
        "f64",
    ]);
    assert!(
        plain.contains(&format!("f64: {} below 12 digits", count(2, 12.0))),
        "{plain}"
    );
}

#[test]
fn the_histogram_counts_every_point_of_a_seeded_sample() {
    let run = |seed| plot(&["digits", "--sample", "300", "--loops", "0", "--seed", seed]).0;
    assert_eq!(
        rows(&run("1"))
            .iter()
            .map(|row| number(row[2]))
            .sum::<f64>(),
        300.0
    );
    assert!(run("1") == run("1") && run("1") != run("2"));
}

#[test]
fn bad_requests_are_refused_and_write_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, name, expected, cause) in [
        (&["slice", "--steps", "1"][..], "a.svg", 2, "--steps"),
        (&["slice"], "a.png", 2, "SVG"),
        (&["slice"], "absent/a.svg", 1, "absent"),
        (
            &["digits", "--precision", "qd"],
            "a.svg",
            2,
            "higher precision",
        ),
        (&["digits", "--sample", "0"], "a.svg", 2, "--sample"),
        (&["digits", "absent.txt"], "a.svg", 1, "absent.txt"),
    ] {
        let path = folder.path().join(name);
        let (status, _, err) = waj(
            &[arguments, &["--out", path.to_str().unwrap()]].concat(),
            "",
        );
        assert!(
            status == expected && err.contains(cause),
            "{arguments:?}: {status}: {err}"
        );
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }
}
