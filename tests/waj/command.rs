//! The `waj` command's output and exit statuses.

#![cfg(feature = "cli")]

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;
use waj::Term;

use crate::support::{assert_close, data};

/// The exit status, standard output and standard error of a run.
pub fn waj(arguments: &[&str], input: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_waj"));
    command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        output.status.code().unwrap(),
        text(output.stdout),
        text(output.stderr),
    )
}

fn json_lines(arguments: &[&str]) -> Vec<Value> {
    let (status, out, err) = waj(arguments, "");
    assert_eq!(status, 0, "{err}");
    out.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn alone_it_prints_the_benchmark_point() {
    let (status, out, _) = waj(&[], "");
    let rows: Vec<_> = out.lines().filter(|line| !line.starts_with('#')).collect();
    assert_eq!((status, rows.len()), (0, 12));
    assert!(
        rows[0].contains("u_dbar") && rows[0].contains("3.29224527109e-9"),
        "{out}"
    );
}

#[test]
fn eval_prints_the_orders_asked_for() {
    let file = data("one-loop.points.txt");
    let lines = json_lines(&[
        "eval",
        file.to_str().unwrap(),
        "--json",
        "--loops",
        "0",
        "--channel",
        "g_u",
        "--channel",
        "d_g",
    ]);
    assert_eq!(lines.len(), 20);
    assert_eq!(
        (&lines[3]["point"], &lines[3]["channel"]),
        (&1.into(), &"d_g".into())
    );
    assert_close(
        lines[0]["h0"].as_f64().unwrap(),
        1.52151742999347e-9,
        1e-11,
        "h0",
    );
    assert!(lines[0].get("h1").is_none() && lines[0]["digits"].as_f64().unwrap() > 8.0);

    let line = &json_lines(&[
        "eval",
        "--json",
        "--loops",
        "2",
        "--precision",
        "dd",
        "--channel",
        "u_dbar",
    ])[0];
    assert!(line.get("digits").is_none());
    for term in &Term::ALL[1..] {
        assert_eq!(
            line[format!("h{}", term.loops())]
                .get(term.key())
                .unwrap()
                .is_number(),
            term.is_compiled()
        );
    }
}

#[test]
fn the_best_colour_adds_its_keys_and_says_what_is_missing() {
    let line = |command: &str| {
        let arguments = format!("{command} --channel u_dbar --json");
        json_lines(&Vec::from_iter(arguments.split(' '))).remove(0)
    };
    let (leading, best) = (line("eval"), line("eval --colour best"));
    assert!(leading["h1"].get("inv_nc").is_none() && leading["h2"].get("nf_inv_nc").is_none());
    assert_close(
        best["h1"]["inv_nc"].as_f64().unwrap(),
        3.4202237750264964,
        1e-9,
        "inv_nc",
    );
    let has_two_loops = cfg!(feature = "two-loop");
    assert_eq!(best["h2"]["nf_inv_nc"].is_number(), has_two_loops);
    assert!(line("amplitudes --bare --colour best")["terms"]["1.inv_nc"]["2"].is_array());

    let hard = "hard --mu 90 --alpha-s 0.1";
    let (leading, best) = (line(hard), line(&format!("{hard} --colour best")));
    assert!(leading.get("colour").is_none() && leading.get("missing").is_none());
    assert!(best["colour"] == "best" && best["nlo"] != leading["nlo"]);
    assert_eq!(best["missing"].is_string(), has_two_loops);
    let (_, table, _) = waj(
        &Vec::from_iter(hard.split(' ').chain(["--colour", "best"])),
        "",
    );
    assert!(
        table.contains("Nc^0 and 1/Nc^2") == has_two_loops && !table.contains("leading colour"),
        "{table}"
    );
    assert_eq!(waj(&["eval", "--colour", "full"], "").0, 2);
}

#[test]
fn anomalous_couplings_are_used_and_named() {
    let (status, table, _) = waj(
        &["eval", "--loops", "0", "--lambda", "0.1", "--dkappa", "-0"],
        "",
    );
    assert!(
        status == 0 && table.contains("lambda = 0.1") && table.contains("3.49501070532e-9"),
        "{table}"
    );
    let events = data("madgraph-real.lhe");
    let (status, weighted, messages) = waj(
        &[
            "eval",
            events.to_str().unwrap(),
            "--loops",
            "1",
            "--lhe",
            "--dkappa",
            "-0.5",
        ],
        "",
    );
    assert!(status == 0 && weighted.contains("dkappa = -0.5"));
    assert!(
        messages.contains("must have been generated with dkappa = -0.5"),
        "{messages}"
    );
}

#[test]
fn amplitudes_prints_the_parts_and_their_sum() {
    let lines = json_lines(&[
        "amplitudes",
        "--channel",
        "u_dbar",
        "--loops",
        "0",
        "--json",
    ]);
    let complex =
        |pair: &Value| waj::Complex::new(pair[0].as_f64().unwrap(), pair[1].as_f64().unwrap());
    assert_eq!(lines.len(), 20);
    assert_eq!(
        (&lines[4]["helicity"], &lines[4]["part"]),
        (&"+++--+".into(), &"sum".into())
    );
    let sum: waj::Complex = lines[..4]
        .iter()
        .map(|line| complex(&line["factor"]) * complex(&line["tree"]))
        .sum();
    assert!((sum / complex(&lines[4]["tree"]) - 1.0).norm() < 1e-12);
    assert_close(sum.norm_sqr(), 2.15552667781332e-10, 1e-11, "|A|^2");
}

#[test]
fn hard_prints_each_scale() {
    let lines = json_lines(&[
        "hard",
        "--channel",
        "u_g",
        "--mu",
        "50,200",
        "--alpha-s",
        "0.12,0.1",
        "--json",
    ]);
    let born = |line: usize| lines[line]["born"].as_f64().unwrap();
    assert_eq!((lines.len(), &lines[1]["mu"]), (2, &200.0.into()));
    assert_close(born(0) / born(1), 1.2, 1e-14, "the Born goes as alpha_s");
}

#[test]
fn bad_input_exits_with_one_and_names_the_point() {
    let good = std::fs::read_to_string(data("one-loop.points.txt")).unwrap();
    for (bad, cause) in [
        (good.replace("100.20695945967083", "101.0"), "off shell"),
        (
            good.replace("70.71567062597704", "-70.71567062597704"),
            "not conserved",
        ),
        (
            good.replace("100.20695945967083", "-100.20695945967083"),
            "physical region",
        ),
        (good.replace("100.20695945967083", "1o0"), "1o0"),
    ] {
        let (status, _, err) = waj(&["eval", "-", "--loops", "0"], &bad);
        assert!(
            status == 1 && err.contains("point 1") && err.contains(cause),
            "{err}"
        );
    }
    assert_eq!(waj(&["eval", "no-such-file"], "").0, 1);
}

#[test]
fn bad_usage_exits_with_two() {
    for arguments in [
        &["eval", "--channel", "u_u"][..],
        &["eval", "--loops", "3"],
        &["eval", "--mu", "-5"],
        &["eval", "--mw", "nan"],
        &["eval", "--precision", "f32"],
        &["amplitudes"],
        &["hard", "--mu", "50,100", "--alpha-s", "0.1"],
    ] {
        let (status, out, err) = waj(arguments, "");
        assert!(
            status == 2 && out.is_empty() && err.starts_with("error"),
            "{arguments:?}: {err}"
        );
    }
}
