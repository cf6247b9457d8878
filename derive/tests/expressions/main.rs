//! `waj-derive expressions`, run as a user would, against the committed amplitude files.

use std::fs;
use std::process::Command;

const COMMITTED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../expressions/amplitudes");

/// The exit code and the messages.
fn run(out: &str, arguments: &str) -> (Option<i32>, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_waj-derive"));
    let output = command
        .args(["expressions", "--out", out])
        .args(arguments.split(' '))
        .output()
        .unwrap();
    (
        output.status.code(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn the_committed_trees_and_remainders_are_what_the_derivation_writes() {
    let (code, messages) = run(
        COMMITTED,
        "--check --term tree --term 1.nc --term 1.nf --term 2.nf2",
    );
    assert_eq!(code, Some(0), "{messages}");
}

#[test]
fn the_committed_bare_and_quark_loop_files_agree_with_the_diagrams() {
    let (code, messages) = run(
        COMMITTED,
        "--verify --seed 1 --term bare-1.nc --term 2.nc_nf",
    );
    assert_eq!(
        (code, messages.matches("agree").count()),
        (Some(0), 10),
        "{messages}"
    );
}

#[test]
fn a_changed_file_fails_both_checks() {
    let directory = tempfile::tempdir().unwrap();
    let (out, file) = (
        directory.path().to_str().unwrap(),
        "--term 1.nc --amplitude four-p",
    );
    assert_eq!(run(out, file).0, Some(0));
    let path = directory.path().join("four-p/1.nc.m");
    let text = fs::read_to_string(&path).unwrap();
    let changes = [
        ("->", "->2*", "differs from the diagrams"),
        ("Pi^2", "Pi^4", "differs from the diagrams"),
        ("s23 = -", "s23 = ", "differs from the diagrams"),
        (
            "formatVersion = 1",
            "formatVersion = 2",
            "formatVersion is not 1",
        ),
        ("probes = {", "probes = {9 + ", "two legs"),
        ("s23 = -", "s23 = x", "no bracket"),
    ];
    for (old, new, complaint) in changes {
        fs::write(&path, text.replacen(old, new, 1)).unwrap();
        let (code, messages) = run(out, &format!("{file} --verify"));
        assert!(
            code == Some(1) && messages.contains(complaint),
            "{new}: {messages}"
        );
    }
    assert_eq!(run(out, &format!("{file} --check")).0, Some(1));
}

#[test]
fn bad_usage_exits_with_two() {
    for arguments in [
        "--shard 1/2",
        "--samples s --shard 0/2",
        "--amplitude six",
        "--check --verify",
    ] {
        assert_eq!(run(COMMITTED, arguments).0, Some(2), "{arguments}");
    }
}
