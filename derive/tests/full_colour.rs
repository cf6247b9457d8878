//! `waj-derive eval --colour full`, through one loop, where it is quick.
#![cfg(feature = "eval")]

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;
use waj::{Colour, Evaluator, Scale, Term};

const EVENTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/data/madgraph.lhe");

fn derive(folder: &Path, arguments: &str) -> Output {
    let words = arguments
        .split(' ')
        .map(|word| if word == "EVENTS" { EVENTS } else { word });
    let mut command = Command::new(env!("CARGO_BIN_EXE_waj-derive"));
    command.current_dir(folder).args(words).output().unwrap()
}

#[test]
fn events_give_the_results_of_waj_and_shards_merge_to_them() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| {
        let output = derive(folder.path(), arguments);
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        output.stdout
    };
    let eval = "eval EVENTS --colour full --loops 1 --mu ht/2,50 --digits 5";
    let whole = run(eval);
    run(&format!("{eval} --shard 2/2 --out 2.shard"));
    run(&format!("{eval} --shard 1/2 --out 1.shard"));
    // A shard that is cut short is the checkpoint of a run that was stopped.
    let first = fs::read(folder.path().join("1.shard")).unwrap();
    fs::write(
        folder.path().join("1.shard.part"),
        &first[..first.len() - 200],
    )
    .unwrap();
    fs::remove_file(folder.path().join("1.shard")).unwrap();
    run(&format!("{eval} --shard 1/2 --out 1.shard"));
    assert_eq!(run("merge 2.shard 1.shard"), whole);

    let points = waj_events::points(Some(Path::new(EVENTS))).unwrap();
    let evaluator = Evaluator::builder()
        .colour(Colour::Best)
        .loops(1)
        .build()
        .unwrap();
    let lines = String::from_utf8(whole).unwrap();
    assert_eq!(lines.lines().count(), 2 * points.len());
    for line in lines.lines().map(|line| line.parse::<Value>().unwrap()) {
        let point = &points[line["point"].as_u64().unwrap() as usize];
        let known = evaluator.evaluate(point, line["channel"].as_str().unwrap().parse().unwrap());
        let mu = Scale::new(line["mu"].as_f64().unwrap()).unwrap();
        assert!(line["digits"].as_f64() >= Some(5.0) && line["weight"].is_number());
        for term in [Term::OneLoopNc, Term::OneLoopNf, Term::OneLoopInvNc] {
            let difference =
                line["h1"][term.key()].as_f64().unwrap() - known.ratio(term, mu).unwrap();
            assert!(difference.abs() < 1e-5, "{line}");
        }
    }
}

#[test]
fn options_that_do_not_go_together_are_refused() {
    for (arguments, message) in [
        ("eval --mu 3", "--mu needs --colour full"),
        (
            "eval --colour best --out results",
            "--out needs --colour full",
        ),
        ("eval --colour full --bare", "--bare is not available"),
        ("eval --colour full --mu event", "the input has points"),
        ("eval --colour full --mu 0", "must be between"),
        ("eval --colour full --digits 15", "must be between"),
        (
            "eval EVENTS --colour full --channel u_g",
            "--channel is for points",
        ),
    ] {
        let output = derive(&std::env::temp_dir(), arguments);
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(
            !output.status.success() && error.contains(message),
            "{arguments}: {error}"
        );
    }
}
