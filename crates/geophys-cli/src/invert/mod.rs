//! `geophys invert`: what is the same for every problem. Each problem is a [`Method`].

mod config;
mod convergence;
mod dispersion;
mod optimizers;
mod report;
mod settings;

use std::path::{Path, PathBuf};
use std::time::Instant;

use geophys::io::{Source, write_files};
use geophys::metaheur::Outcome;
use serde::{Serialize, de::DeserializeOwned};

use crate::failure::Result;
use crate::terminal::{self, Bar};
use config::Config;
use report::{Data, Findings, Report};
use settings::{Search, Settings};

#[derive(clap::Subcommand)]
pub enum Command {
    /// A shear-velocity profile and Vs30 from a surface-wave dispersion curve
    #[command(after_help = dispersion::AFTER_HELP)]
    Dispersion(Arguments<dispersion::Flags>),
}

impl Command {
    pub fn run(self) -> Result {
        match self {
            Self::Dispersion(arguments) => arguments.run(),
        }
    }
}

/// A kind of inversion, as its own flags. They are also its keys in a settings file.
pub trait Method: clap::Args + Default + Serialize + DeserializeOwned {
    const NAME: &str;
    const DEFAULT_OPTIMIZER: &str;
    type Problem;

    /// Reads the data and sets up the problem. It leaves in `self` what a repeat of the run needs.
    fn prepare(&mut self, source: &Source, settings: &Settings) -> Result<(Self::Problem, Data)>;

    fn solve(problem: &Self::Problem, search: &mut Search) -> Result<Outcome>;

    fn findings(problem: &Self::Problem, outcome: &Outcome) -> Result<Findings>;
}

#[derive(clap::Args)]
pub struct Arguments<M: Method> {
    /// The file of data, or - for the standard input
    data: PathBuf,
    #[command(flatten)]
    method: M,
    #[command(flatten)]
    settings: Settings,
    /// The same settings, and each optimizer's own, as TOML; or an earlier result.json. Flags win
    #[arg(long, value_name = "FILE", help_heading = "Search")]
    config: Option<PathBuf>,
    #[command(flatten)]
    output: report::Output,
}

impl<M: Method> Arguments<M> {
    fn run(self) -> Result {
        let Self { data, method, settings, config: config_path, output } = self;
        let mut config = config_path.as_deref().map(Config::read).transpose()?.unwrap_or_default();
        let (mut method, mut settings) = (config.fill(method)?, config.fill(settings)?);
        let output = config.fill(output)?;
        let optimizers = config.optimizers()?;
        config.refuse_the_rest()?;

        let source = Source::read(&data)?;
        let (problem, read) = method.prepare(&source, &settings)?;
        terminal::warn(&read.warnings);
        let mut inputs: Vec<&Path> = read.files.iter().map(PathBuf::as_path).collect();
        inputs.extend([data.as_path()].into_iter().chain(config_path.as_deref()));
        output.check()?;

        let (bar, started) = (Bar::new(), Instant::now());
        let mut search = Search::new(&settings, M::DEFAULT_OPTIMIZER, optimizers, bar.clone())?;
        let outcome = M::solve(&problem, &mut search);
        bar.clear();
        let (outcome, elapsed) = (outcome?, started.elapsed());
        let findings = M::findings(&problem, &outcome)?;
        let settings = search.record(&mut settings, &method)?;

        let report = Report {
            problem: M::NAME,
            file: source.name(),
            data: &read,
            settings,
            outcome,
            findings,
        };
        if let Some(folder) = &output.out {
            write_files(folder, &report.files(output.svg)?, &inputs)?;
        }
        let text = if output.json {
            report.json()?
        } else {
            report.summary(elapsed, output.out.as_deref())
        };
        let printed = terminal::print(&text);
        terminal::warn(&report.findings.warnings);
        printed
    }
}
