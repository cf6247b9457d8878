//! Puts an amplitude file in the gauge of `src/engine/gauge.rs`, where most of its arithmetic is real.
//!
//! The file is compiled with a few definitions after its last line. They make four angle brackets one, and write each
//! square bracket as an invariant over an angle bracket. That more than halves the instructions, and changes no sum.

use waj_process::file::Probes;

/// The pairs of legs, in the order in which kernels take their invariants.
const PAIRS: [(usize, usize); 6] = [(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4)];

/// The complex inputs of every kernel: the two brackets that are left, and the factors that undo the gauge.
pub const COMPLEX_INPUTS: [&str; 5] = ["ang[2,4]", "ang[3,4]", "kappa", "gluon", "quarks"];

/// The real inputs of every kernel.
pub fn real_inputs() -> [String; 6] {
    PAIRS.map(|(i, j)| format!("s{i}{j}"))
}

/// The definitions of the gauge.
pub fn definitions() -> String {
    let ones = PAIRS[..4]
        .iter()
        .map(|(i, j)| format!("ang[{i},{j}] = 1;\n"));
    let squares = PAIRS.map(|(i, j)| format!("sq[{i},{j}] = -s{i}{j}/ang[{i},{j}];\n"));
    ones.chain(squares).collect()
}

/// Defines `factor` for a file with these helicities of the photon and the gluon. That of an absent photon is 0.
///
/// It is the file's `phase`, over the square of the probes' bracket, and taken out of the gauge.
pub fn factor([photon, gluon]: [i32; 2], probes: Probes) -> String {
    let [a, b] = probes.legs.map(|leg| leg + 1);
    let (kind, chirality) = if probes.square {
        ("sq", -1)
    } else {
        ("ang", 1)
    };
    format!(
        "factor = ({chirality})*phase*quarks*kappa^({})*gluon^({})/{kind}[{},{}]^2;\n",
        photon - chirality,
        -gluon,
        a.min(b),
        a.max(b),
    )
}
