//! The inverse problems, each a [`Method`], and what can be done with any of them, each a [`Task`].

mod basin;
mod config;
mod convergence;
mod density;
mod dispersion;
mod findings;
mod input;
mod joint;
mod magnetic;
pub mod optimizers;
mod report;
mod resistivity;
mod search;
mod settings;
mod trend;

use std::path::{Path, PathBuf};

use geophys::io::{Source, write_files};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Map, Value};

use crate::failure::Result;
use config::Config;
pub use convergence::steps;
pub use findings::{Findings, Model, Trace};
pub use input::Input;
pub use report::{FORMAT, Invert};
pub use search::Search;
pub use settings::{Output, Settings};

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
    type Problem;

    /// [`Method::DEFAULT_OPTIMIZER`], unless the flags call for another.
    fn default_optimizer(&self) -> &'static str {
        Self::DEFAULT_OPTIMIZER
    }

    /// Reads the data and sets up the problem. It leaves in `self` what a repeat of the run needs.
    fn prepare(&mut self, input: &mut Input<'_>) -> Result<Self::Problem>;

    fn solve(problem: &Self::Problem, search: &mut Search) -> Result<Findings>;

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
    fn align(&self, _model: &mut Model, _reference: &Model) {}
}

/// A command that works on any method, as its own flags.
pub trait Task: clap::Args {
    /// The end of `--help`, from a method's own, whose examples are of `invert`.
    fn help(method: &str) -> String {
        method.to_owned()
    }

    fn run<M: Method>(self, job: Job<M>) -> Result;
}

/// The flags merged with the settings file, and the data as text.
pub struct Job<M> {
    pub method: M,
    pub settings: Settings,
    /// Each optimizer's own settings, by its name.
    pub optimizers: Map<String, Value>,
    pub source: Source,
    pub output: Output,
    /// The files that no output may replace.
    inputs: Vec<PathBuf>,
}

impl<M> Job<M> {
    /// Writes into the output folder, if there is one. `read` are further files that were read.
    pub fn write(
        &self,
        read: &[PathBuf],
        files: impl FnOnce() -> Result<Vec<(String, Vec<u8>)>>,
    ) -> Result {
        let Some(folder) = &self.output.out else { return Ok(()) };
        let inputs: Vec<&Path> = self.inputs.iter().chain(read).map(PathBuf::as_path).collect();
        let files = files()?;
        let earlier = files.last().is_some_and(|(name, _)| folder.join(name).exists());
        write_files(folder, &files, &inputs)?;
        let names = folder
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.file_name().to_string_lossy().into_owned());
        let figure = |name: &String| earlier && (name.ends_with(".png") || name.ends_with(".svg"));
        let stale: Vec<_> =
            names.filter(figure).filter(|name| files.iter().all(|file| file.0 != *name)).collect();
        if !stale.is_empty() {
            crate::terminal::warn(&[format!(
                "{} also holds figures that are not of this run: {}",
                folder.display(),
                stale.join(", ")
            )]);
        }
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct Arguments<M: Method, T: Task> {
    /// The file of data, or - for the standard input
    data: PathBuf,
    #[command(flatten)]
    task: T,
    #[command(flatten)]
    method: M,
    #[command(flatten)]
    settings: Settings,
    /// The same settings, and each optimizer's own, as TOML; or an earlier result.json. Flags win
    #[arg(long, value_name = "FILE", help_heading = "Search")]
    config: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
}

impl<M: Method, T: Task> Arguments<M, T> {
    fn run(self) -> Result {
        let mut config = self.config.as_deref().map(Config::read).transpose()?.unwrap_or_default();
        let unweighted = self.settings.unweighted && self.settings.sigma.is_none();
        let (method, mut settings) = (config.fill(self.method)?, config.fill(self.settings)?);
        settings.sigma.take_if(|_| unweighted);
        let (output, optimizers) = (config.fill(self.output)?, config.optimizers()?);
        config.refuse_the_rest()?;
        output.check()?;
        let source = Source::read(&self.data)?;
        let inputs = [self.data].into_iter().chain(self.config).collect();
        self.task.run(Job { method, settings, optimizers, source, output, inputs })
    }
}
