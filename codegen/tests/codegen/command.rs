//! The command's reports and exit codes.

use serde_json::json;

use crate::support::{Folder, eval};

#[test]
fn stats_counts_as_form_does() {
    let report = Folder::new()
        .write("file.m", "{-x^5 - 3 y, x/y}")
        .run(["stats", "file.m", "--json"])
        .json();
    assert_eq!(
        (&report["inputs"], &report["outputs"]),
        (&json!(2), &json!(2))
    );
    for counts in [&report["before"], &report["after"]] {
        assert_eq!(
            [
                &counts["additions"],
                &counts["multiplications"],
                &counts["inversions"]
            ],
            [1, 5, 1]
        );
    }
}

#[test]
fn eval_prints_every_digit_of_its_type() {
    for (precision, threes) in [("f64", 16), ("dd", 31), ("qd", 63)] {
        let report = eval("f[1] -> x/3", "{x -> 1}", &["--precision", precision]).json();
        let output = &report["outputs"][0];
        assert_eq!([&output["name"], &output["im"]], ["f[1]", "0"]);
        assert!(
            output["re"]
                .as_str()
                .unwrap()
                .starts_with(&format!("0.{}", "3".repeat(threes))),
            "{output}"
        );
    }
}

#[test]
fn eval_warns_when_terms_cancel() {
    let run = |precision| eval("Exp[x] - 1", "{x -> 10^-12}", &["--precision", precision]);
    assert!(
        run("f64").stderr.contains("only about 4 correct digits"),
        "{:?}",
        run("f64")
    );
    assert!(!run("qd").stderr.contains("warning"));
}

#[test]
fn generate_writes_each_file_or_says_why_not() {
    let folder = Folder::new();
    folder
        .write("a.m", "x + y")
        .write("a.txt", "x")
        .write("b-1.m", "x y")
        .write("bad.m", "x +");
    let outcome = folder.run([
        "generate",
        "a.m",
        "b-1.m",
        "--out",
        "out/new",
        "--complex",
        "x",
    ]);
    assert_eq!(outcome.code, Some(0), "{outcome:?}");
    let module = std::fs::read_to_string(folder.path().join("out/new/b_1.rs")).unwrap();
    assert!(
        module.contains(r#"["y", "x"]"#) && module.contains("1 real, 1 complex"),
        "{module}"
    );

    assert!(
        folder
            .run(["generate", "a.m", "a.txt", "--out", "out"])
            .refuses(&["both be written to a.rs"])
    );
    assert!(
        folder
            .run(["generate", "bad.m", "--out", "out"])
            .refuses(&["bad.m:1:3"])
    );
    assert!(!folder.path().join("out/bad.rs").exists());
    assert!(
        folder
            .run(["generate", "a.m", "--out", "a.txt"])
            .refuses(&["cannot create a.txt"])
    );
    assert!(
        folder
            .run(["stats", "absent.m"])
            .refuses(&["cannot read absent.m"])
    );
    assert!(
        folder
            .run(["stats", "a.m", "--output", "f"])
            .refuses(&["no output named f"])
    );
}

#[test]
fn bad_usage_exits_with_2() {
    for arguments in [
        &[][..],
        &["generate", "a.m"],
        &["eval", "a.m", "--precision", "f32"],
        &["stats", "a.m", "--effort", "most"],
    ] {
        assert_eq!(Folder::new().run(arguments).code, Some(2), "{arguments:?}");
    }
}
