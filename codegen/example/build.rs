//! Compiles the files in `kernels/` to Rust modules in `$OUT_DIR`.

use waj_codegen::{Domain, Generator};

fn main() -> waj_codegen::Result<()> {
    // The common case: every input is real, and every leaf of the file is an output.
    waj_codegen::compile("kernels/gluons.m")?;

    // The rest: choose the outputs, and the inputs' order and domains.
    Generator::new()
        .outputs(["amplitude"])
        .inputs(["s", "width", "mass"], Domain::Real)
        .inputs(["g[1]", "g[2]"], Domain::Complex)
        .no_other_inputs()
        .compile("kernels/resonance.m", "resonance")?;
    Ok(())
}
