//! `waj-derive expressions`, run as a user would, against the committed amplitude files.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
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
            "formatVersion = 4",
            "formatVersion is not from 1 to 3",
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

/// The build and `--verify` share one reader, which takes the probes in either order.
#[test]
fn exchanged_probes_hold_only_with_exchanged_contractions() {
    let directory = tempfile::tempdir().unwrap();
    fs::create_dir(directory.path().join("four-p")).unwrap();
    let verify = |text: String| {
        fs::write(directory.path().join("four-p/1.nc.m"), text).unwrap();
        run(
            directory.path().to_str().unwrap(),
            "--verify --term 1.nc --amplitude four-p",
        )
    };
    let text = fs::read_to_string(format!("{COMMITTED}/four-p/1.nc.m")).unwrap();
    let probes = &text[text.find("probes = {").unwrap()..][..15];
    let text = text.replace(
        probes,
        &format!("probes = {{{}, {}}}", &probes[13..14], &probes[10..11]),
    );
    assert!(verify(text.clone()).1.contains("differs from the diagrams"));

    let (head, matrix) = text.split_once("matrix = SparseArray[{").unwrap();
    let (entries, end) = matrix.split_once("\n}").unwrap();
    let entries = entries
        .replace("{1,", "{x,")
        .replace("{3,", "{1,")
        .replace("{x,", "{3,");
    let head = head.replace("phase = {", "old = {");
    let phase = "phase = {old[[3]], old[[2]], old[[1]]};";
    let (code, messages) = verify(format!(
        "{head}{phase}\nmatrix = SparseArray[{{{entries}\n}}{end}"
    ));
    assert_eq!(code, Some(0), "{messages}");
}

/// `format-1` has the samples of every round, as the release 9cad74c stored them. Never remake them.
#[test]
fn samples_of_format_one_are_all_that_a_merge_needs() {
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/expressions/format-1");
    let directory = tempfile::tempdir().unwrap();
    let options = format!(
        "--check --term 1.nc --amplitude four-p --merge --samples {}",
        directory.path().display()
    );
    let contents = |folder: &Path| {
        let files = fs::read_dir(folder).unwrap().map(Result::unwrap);
        BTreeMap::from_iter(files.map(|file| (file.file_name(), fs::read(file.path()).unwrap())))
    };
    let samples = contents(stored.as_ref());
    for (name, bytes) in &samples {
        fs::write(directory.path().join(name), bytes).unwrap();
    }
    let (code, messages) = run(COMMITTED, &options);
    assert_eq!(code, Some(0), "{messages}");
    assert!(
        contents(directory.path()) == samples,
        "more samples were taken"
    );

    // Each file is read, so damage to any is noticed.
    for (name, bytes) in &samples {
        let mut damaged = bytes.clone();
        *damaged.last_mut().unwrap() ^= 1;
        fs::write(directory.path().join(name), damaged).unwrap();
        assert!(run(COMMITTED, &options).1.contains("damaged"), "{name:?}");
        fs::write(directory.path().join(name), bytes).unwrap();
    }
}

#[test]
fn the_committed_finite_functions_are_those_of_the_remainders() {
    let directory = tempfile::tempdir().unwrap();
    let run = |amplitudes: &Path| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_waj-derive"));
        command.arg("finite").arg("--amplitudes").arg(amplitudes);
        command
            .arg("--output")
            .arg(directory.path())
            .output()
            .unwrap()
    };
    let (made, committed) = (directory.path().join("finite.m"), Path::new(COMMITTED));

    let empty = run(directory.path());
    assert_eq!(empty.status.code(), Some(1));
    assert!(String::from_utf8(empty.stderr).unwrap().contains("tree.m") && !made.exists());

    assert!(run(committed).status.success());
    assert!(
        fs::read(made).unwrap() == fs::read(committed.join("../functions/finite.m")).unwrap(),
        "run `waj-derive finite`"
    );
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
