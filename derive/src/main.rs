//! The `waj-derive` command. Each subcommand has a module in `commands/` with its `Arguments` and its `run`.

mod commands;

use std::error::Error;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Derives the amplitudes of waj from the Feynman rules.
#[derive(Parser)]
#[command(version)]
struct Cli {
    /// Threads to use [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    threads: Option<u16>,

    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[cfg(feature = "eval")]
    Eval(commands::eval::Arguments),
    Functions(commands::functions::Arguments),
    NonPlanar(commands::non_planar::Arguments),
    Expressions(commands::expressions::Arguments),
    Finite(commands::finite::Arguments),
    Merge(commands::merge::Arguments),
}

fn run(cli: Cli) -> Result<(), Box<dyn Error>> {
    if let Some(threads) = cli.threads {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global()?;
    }
    match cli.command {
        #[cfg(feature = "eval")]
        Command::Eval(arguments) => commands::eval::run(&arguments),
        Command::Functions(arguments) => commands::functions::run(arguments),
        Command::Expressions(arguments) => commands::expressions::run(&arguments),
        Command::Finite(arguments) => commands::finite::run(&arguments),
        Command::NonPlanar(arguments) => commands::non_planar::run(&arguments),
        Command::Merge(arguments) => commands::merge::run(&arguments),
    }
}

fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
