//! The inverse problems, each a [`Method`], and what can be done with any of them, each a [`Task`].

mod basin;
mod config;
mod convergence;
mod density;
mod dispersion;
mod findings;
mod input;
mod job;
mod joint;
mod magnetic;
pub mod optimizers;
mod report;
mod resistivity;
mod search;
mod settings;
mod single;
mod trend;
pub mod uncertainty;
mod workflow;

use std::path::PathBuf;

use clap::builder::ValueRange;
use geophys::io::Source;
use serde::{Serialize, de::DeserializeOwned};

use crate::failure::Result;
pub use config::keys_of;
pub use convergence::steps;
pub use findings::{Findings, Model, Trace};
pub use input::Input;
use job::Arguments;
pub use job::Job;
pub use report::{FORMAT, Report};
pub use search::Search;
pub use settings::{Output, Settings};
pub use single::Invert;
use uncertainty::Spread;
pub use workflow::solve;

#[derive(clap::Subcommand)]
pub enum Command<T: Task> {
    /// A shear-velocity profile and Vs30 from a surface-wave dispersion curve
    #[command(after_help = T::help(dispersion::HELP))]
    Dispersion(Arguments<dispersion::Flags, T>),
    /// A simple buried body from a magnetic profile
    #[command(after_help = T::help(magnetic::HELP))]
    Magnetic(Arguments<magnetic::Flags, T>),
    /// A polynomial regional field, and the residual anomaly that it leaves
    #[command(after_help = T::help(trend::HELP))]
    Trend(Arguments<trend::Flags, T>),
    /// The depth to basement under a gravity profile
    #[command(after_help = T::help(basin::HELP))]
    Basin(Arguments<basin::Flags, T>),
    /// Density contrasts on a 3-D mesh, from a gravity survey
    #[command(after_help = T::help(density::HELP))]
    Density(Arguments<density::Flags, T>),
    /// Layers of resistivity from a Wenner or Schlumberger sounding
    #[command(after_help = T::help(resistivity::HELP))]
    Resistivity(Arguments<resistivity::Flags, T>),
    /// Layers with shared interfaces, from a dispersion curve and a resistivity sounding
    #[command(after_help = T::help(joint::HELP))]
    Joint(Arguments<joint::Flags, T>),
}

impl<T: Task> Command<T> {
    pub fn run(self) -> Result {
        match self {
            Self::Dispersion(arguments) => arguments.run(),
            Self::Magnetic(arguments) => arguments.run(),
            Self::Trend(arguments) => arguments.run(),
            Self::Basin(arguments) => arguments.run(),
            Self::Density(arguments) => arguments.run(),
            Self::Resistivity(arguments) => arguments.run(),
            Self::Joint(arguments) => arguments.run(),
        }
    }
}

/// A kind of inversion, as its own flags. They are also its keys in a settings file.
pub trait Method: clap::Args + Clone + Default + Serialize + DeserializeOwned + Sync {
    const NAME: &str;
    /// One of [`optimizers::names`], or a solver that the method brings itself.
    const DEFAULT_OPTIMIZER: &str;
    /// The data's files, as the usage names them.
    const FILES: &[&str] = &["DATA"];
    /// Whether `--sample` runs Markov chains, which then get most of a budget that is given.
    const CHAINS: bool = true;
    /// Whether a solver that the method brings itself has a population.
    const OWN_POPULATION: bool = false;
    type Problem: Sync;

    /// [`Method::DEFAULT_OPTIMIZER`], unless the flags call for another.
    fn default_optimizer(&self) -> &'static str {
        Self::DEFAULT_OPTIMIZER
    }

    /// Reads the data and sets up the problem. It leaves in `self` what a repeat of the run needs.
    fn prepare(&mut self, input: &mut Input<'_>) -> Result<Self::Problem>;

    fn solve(problem: &Self::Problem, search: &mut Search) -> Result<Findings>;

    /// What `--sample` adds to the `best` model.
    fn sample(problem: &Self::Problem, best: &Findings, search: &Search) -> Result<Spread>;

    /// Shows many models on the figure of the best one.
    fn draw(problem: &Self::Problem, best: &mut Findings, spread: &Spread) -> Result;

    /// Reads a true model, in the form of `model.csv`, to hold results against.
    fn truth(problem: &Self::Problem, source: &Source) -> Result<Model>;

    /// Fixes what the data would choose anew in each run of a comparison, so that the runs' models
    /// are of one kind. It says what it chose.
    fn hold(
        &mut self,
        _: &Self::Problem,
        _truth: Option<&Source>,
        _: &mut Search,
    ) -> Result<Option<String>> {
        Ok(None)
    }

    /// Of a model's equivalent forms, takes the nearest to `reference`.
    fn align(&self, _parameters: &mut [(String, f64)], _reference: &[(String, f64)]) {}
}

/// A command that works on any method, as its own flags.
pub trait Task: clap::Args {
    /// Whether its files are one site's, and so are read before it runs.
    const ONE_SITE: bool = true;
    const FILES_HELP: &str =
        "The data, or - for the standard input; or a result.json, to repeat its run";

    fn value_names(files: &'static [&'static str]) -> &'static [&'static str] {
        files
    }

    /// A result stands for all of a method's files.
    fn file_counts(files: &[&str]) -> ValueRange {
        (1..=files.len()).into()
    }

    /// The end of `--help`, from a method's own, whose examples are of `invert`.
    fn help(method: &str) -> String {
        method.to_owned()
    }

    fn run<M: Method>(self, job: Job<M>, files: Vec<PathBuf>) -> Result;
}

/// Takes a method's help apart: what it says of the data, and its first example's problem, files
/// and flags, without `--out`.
pub fn help_parts(help: &str) -> [&str; 4] {
    let (data, examples) = help.split_once("\n\nExample").unwrap_or((help, ""));
    let example = examples.split("geophys invert ").nth(1).and_then(|rest| rest.lines().next());
    let (problem, rest) = example.and_then(|line| line.split_once(' ')).unwrap_or_default();
    let rest = rest.split(" --out").next().unwrap_or(rest);
    let (files, flags) = rest.split_at(rest.find(" --").unwrap_or(rest.len()));
    [data, problem, files, flags]
}
