//! `generated/` must be what the build emits. `WAJ_UPDATE=1` makes this test rewrite it.

#![cfg(feature = "two-loop")]

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// The kernels that are kept in full have names that end so.
const KEPT: [&str; 2] = ["_tree", "four_p_1_nc"];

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
    let kept = kernels
        .lines()
        .filter(|name| KEPT.iter().any(|end| name.ends_with(end)));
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
