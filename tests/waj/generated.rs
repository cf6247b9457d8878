//! `generated/` must be what the default build emits. `WAJ_UPDATE=1` makes this test rewrite it.

#![cfg(all(feature = "two-loop", not(feature = "full-colour")))]

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// Whether a kernel is kept in full: those of the small terms are, and the one that the manual quotes.
fn is_kept(name: &str) -> bool {
    name.starts_with("term_") && !name.contains("bare") || name == "four_p_2_nc_nf"
}

fn read(folder: &Path, names: impl Iterator<Item = String>) -> BTreeMap<String, String> {
    names
        .map(|name| (name.clone(), fs::read_to_string(folder.join(name)).unwrap()))
        .collect()
}

#[test]
fn the_committed_copy_is_fresh() {
    let (built, committed) = (
        Path::new(env!("OUT_DIR")),
        Path::new(env!("CARGO_MANIFEST_DIR")).join("generated"),
    );
    let kernels = fs::read_to_string(built.join("kernels.txt")).unwrap();
    let kept = kernels.lines().filter(|name| is_kept(name));
    let fresh = read(
        built,
        kept.map(|name| format!("{name}.rs"))
            .chain(["sizes.md".to_owned()]),
    );
    let names = || {
        let entries = fs::read_dir(&committed).unwrap();
        entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .filter(|name| name != "README.md")
    };
    if std::env::var_os("WAJ_UPDATE").is_some() {
        names().for_each(|name| fs::remove_file(committed.join(name)).unwrap());
        fresh
            .iter()
            .for_each(|(name, text)| fs::write(committed.join(name), text).unwrap());
    }
    let found = read(&committed, names());
    let stale: Vec<_> = fresh
        .keys()
        .chain(found.keys())
        .filter(|&name| fresh.get(name) != found.get(name))
        .collect();
    assert!(
        stale.is_empty(),
        "{stale:?} are stale: run `WAJ_UPDATE=1 cargo test --release --test waj generated`"
    );
}

#[test]
fn the_tables_are_laid_out_for_reading() {
    let tables = include_str!(concat!(env!("OUT_DIR"), "/formulas.rs"));
    let longest = tables.lines().map(str::len).max().unwrap();
    assert!(longest <= 140, "a line has {longest} characters");
    assert!(tables.contains("/// five-pm/2.nc2.m\n"));
}

/// The code that the manual quotes is in the kernel that it names.
#[test]
fn the_manual_follows_the_present_code() {
    let kernel = include_str!(concat!(env!("OUT_DIR"), "/four_p_2_nc_nf.rs"));
    let page = include_str!("../../docs/generated-code.md");
    let excerpts = page.split("```rust\n").skip(1);
    let quoted: Vec<&str> = excerpts
        .flat_map(|rest| rest.lines().take_while(|&line| line != "```"))
        .collect();
    assert!(quoted.len() > 10);
    for line in quoted.into_iter().filter(|&line| line != "...") {
        assert!(
            kernel.contains(line),
            "docs/generated-code.md is stale: {line}"
        );
    }
}
