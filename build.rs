//! Compiles the Mathematica files in `expressions/amplitudes` into `OUT_DIR`.

#[path = "build/amplitudes.rs"]
mod amplitudes;
#[path = "build/finite.rs"]
mod finite;
#[path = "build/gauge.rs"]
mod gauge;
#[path = "build/tables.rs"]
mod tables;
#[path = "build/whole.rs"]
mod whole;

fn main() {
    if let Err(error) = amplitudes::compile("expressions".as_ref()) {
        eprintln!("error: {error}");
        std::process::exit(1);
    }
}
