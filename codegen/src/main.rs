//! The `waj-codegen` command.

fn main() -> std::process::ExitCode {
    waj_codegen::cli::main()
}
