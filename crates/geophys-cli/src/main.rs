//! The `geophys` command.

mod completions;
mod failure;
mod forward;
mod interrupt;
mod invert;
mod launcher;
mod process;
mod progress;
#[cfg(feature = "mpi")]
mod ranks;
mod records;
mod sheet;
mod synth;
mod terminal;
mod threads;
mod values;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// Estimates what lies underground by global search.
///
/// Units are metres, seconds, hertz, m/s, kg/m³, Ω·m, mGal and nT, unless a file's header names others.
#[derive(Parser)]
#[command(name = "geophys", version, max_term_width = 100)]
#[command(after_help = "Example:\n  geophys invert site curve.csv --out site")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print the data that a model predicts, as CSV
    #[command(
        subcommand,
        after_help = "Example:\n  geophys forward dispersion model.csv --frequencies 5:80:40:log"
    )]
    Forward(forward::Command),
    /// Find the model that best explains a file of data
    #[command(
        subcommand,
        after_help = "Example:\n  geophys invert site curve.csv --water-table 3 --out site"
    )]
    Invert(Box<invert::Command<invert::Invert>>),
    /// Invert many files, each into a folder of its own; run again, it goes on where it stopped
    #[command(
        subcommand,
        after_help = "Example:\n  geophys batch dispersion sites/*.csv --out survey"
    )]
    Batch(Box<invert::Command<invert::Batch>>),
    /// Run several optimizers on one problem and one budget, and set their results side by side
    #[command(
        subcommand,
        after_help = "Example:\n  geophys compare dispersion site.csv --optimizers pso,ga,de --runs 10"
    )]
    Compare(Box<invert::Command<invert::Compare>>),
    /// Make field data ready to invert
    #[command(
        subcommand,
        after_help = "Example:\n  geophys process grid survey.csv --out field.grd --figure field.png"
    )]
    Process(process::Command),
    /// Print the data of a test case whose true model is known, as CSV
    Synth(synth::Arguments),
    /// Print the script that lets a shell complete these commands
    #[command(
        after_help = "Example:\n  geophys completions bash > ~/.local/share/bash-completion/completions/geophys"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the licences of geophys, and of the font and the crates that are built into it
    #[command(after_help = "Example:\n  geophys notices")]
    Notices,
}

fn main() -> ExitCode {
    let result = match Arguments::parse().command {
        Command::Forward(command) => command.run(),
        Command::Invert(command) => command.run(),
        Command::Batch(command) => command.run(),
        Command::Compare(command) => command.run(),
        Command::Process(command) => command.run(),
        Command::Synth(arguments) => arguments.run(),
        Command::Completions { shell } => completions::print(shell, Arguments::command()),
        Command::Notices => terminal::print(include_str!("../NOTICES.txt")),
    };
    result.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
