//! End-to-end tests of the library and the command.

mod accuracy;
#[path = "../../src/bin/waj/audit.rs"]
mod audit;
mod brackets;
mod colour;
mod command;
mod couplings;
mod diagrams;
mod estimates;
// The feature that has it would make `cargo test` compile the library again.
#[allow(dead_code, reason = "the build script uses the rest")]
#[path = "../../process/src/file.rs"]
mod file;
mod full_colour;
mod generated;
mod limits;
mod multiprecision;
mod papers_slip;
mod plots;
mod points;
mod reference;
#[allow(dead_code, reason = "likewise")]
#[path = "../../build/sums.rs"]
mod sums;
mod support;
mod symmetries;
#[allow(dead_code, reason = "likewise")]
#[path = "../../build/term.rs"]
mod term;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
