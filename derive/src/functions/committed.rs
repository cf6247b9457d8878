//! The files of `expressions/functions/` that are built into this crate.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use waj_codegen::Expressions;

/// The version of the files' form.
pub(super) const FORMAT_VERSION: u32 = 1;

pub(super) const MASTERS: &str = include_str!("../../../expressions/functions/masters.m");
pub(super) const FUNCTIONS: &str = include_str!("../../../expressions/functions/functions.m");
pub(super) const EQUATIONS: &str = include_str!("../../../expressions/functions/equations.m");
pub(super) const BOUNDARY: &str = include_str!("../../../expressions/functions/boundary.m");

pub(super) const STALE: &str =
    "expressions/functions is out of date: run `waj-derive functions` and build again";

/// A committed file.
pub(super) fn read(text: &str) -> Expressions {
    let file = Expressions::parse("expressions/functions", text).expect(STALE);
    assert_eq!(
        file.integers::<u32>("formatVersion").expect(STALE),
        [FORMAT_VERSION],
        "{STALE}"
    );
    file
}

/// The weight and the index of each function of weight three or four, and the integral that defines it.
pub(super) fn definitions() -> &'static BTreeMap<[usize; 2], usize> {
    static DEFINITIONS: LazyLock<BTreeMap<[usize; 2], usize>> = LazyLock::new(|| {
        let rows = read(FUNCTIONS).integers("functions").expect(STALE);
        let definition =
            |&[weight, index, integral, _]: &[usize; 4]| ([weight, index], integral - 1);
        rows.as_chunks().0.iter().map(definition).collect()
    });
    &DEFINITIONS
}
