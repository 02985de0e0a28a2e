//! The `geophys` command.

mod compare;
mod failure;
mod figure;
mod forward;
mod invert;
mod process;
mod synth;
mod terminal;
mod threads;
mod values;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Estimates what lies underground by global search.
///
/// Units are metres, seconds, hertz, m/s and kg/m³, unless a file's header names others.
#[derive(Parser)]
#[command(name = "geophys", version, max_term_width = 100)]
#[command(after_help = "Example:\n  geophys invert dispersion site.csv --out site")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print the data that a model predicts, as CSV
    #[command(subcommand)]
    Forward(forward::Command),
    /// Find the model that best explains a file of data
    #[command(subcommand)]
    Invert(Box<invert::Command<invert::Invert>>),
    /// Run several optimizers on one problem and one budget, and set their results side by side
    #[command(subcommand)]
    Compare(Box<invert::Command<compare::Compare>>),
    /// Make field data ready to invert
    #[command(subcommand)]
    Process(process::Command),
    /// Print the data of a test case whose true model is known, as CSV
    Synth(synth::Arguments),
}

fn main() -> ExitCode {
    let result = match Arguments::parse().command {
        Command::Forward(command) => command.run(),
        Command::Invert(command) => command.run(),
        Command::Compare(command) => command.run(),
        Command::Process(command) => command.run(),
        Command::Synth(arguments) => arguments.run(),
    };
    result.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
