//! The settings that every problem has, and the search that they describe.

use std::time::Duration;

use geophys::invert::{Inversion, LeastSquares};
use geophys::io::Options;
use geophys::metaheur::{Optimizer, Outcome, Run};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::optimizers;
use crate::failure::{Failure, Result};
use crate::terminal::Bar;
use crate::values::{Column, Sigma};

#[derive(clap::Args, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// Say which column holds what, by its name or its number from 1; may be repeated
    #[arg(long, value_name = "ROLE=COLUMN", help_heading = "Data")]
    column: Vec<Column>,
    /// A number that stands for a missing value, such as -9999
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true, help_heading = "Data")]
    dummy: Option<f64>,
    /// One standard deviation for all data, in their unit, or a share of each such as 5%
    #[arg(long, value_name = "S", allow_hyphen_values = true, help_heading = "Data")]
    pub sigma: Option<Sigma>,
    /// Ignore the file's uncertainties
    #[arg(long, help_heading = "Data")]
    unweighted: bool,

    /// The global search: pso or ga
    #[arg(long, value_name = "NAME", help_heading = "Search")]
    optimizer: Option<String>,
    /// The optimizer's population [default: its own]
    #[arg(long, value_name = "N", help_heading = "Search")]
    population: Option<usize>,
    /// The most models to evaluate, the polish included [default: by the number of unknowns]
    #[arg(long, value_name = "N", help_heading = "Search")]
    evaluations: Option<u64>,
    /// The longest the search may take. Given alone, the search takes this long
    #[arg(long, value_name = "S", allow_negative_numbers = true, help_heading = "Search")]
    seconds: Option<f64>,
    /// The global search alone, with no local refinement
    #[arg(long, help_heading = "Search")]
    no_polish: bool,
    /// Fixes the result, whatever the threads [default: 0]
    #[arg(long, value_name = "N", help_heading = "Search")]
    seed: Option<u64>,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", help_heading = "Search")]
    threads: Option<usize>,
}

impl Settings {
    pub fn reading_options(&self) -> Options {
        let options = Options::default().with_sigmas(!self.unweighted && self.sigma.is_none());
        let options = self.dummy.into_iter().fold(options, Options::with_dummy);
        self.column
            .iter()
            .fold(options, |options, given| options.with_column(&given.role, &given.column))
    }
}

/// An optimizer with its run.
pub struct Search {
    run: Run,
    polish: bool,
    optimizer: Box<dyn Optimizer>,
    own_settings: Value,
}

impl Search {
    /// `tables` holds each optimizer's own settings by its name.
    pub fn new(
        settings: &Settings,
        default: &str,
        mut tables: Map<String, Value>,
        bar: Bar,
    ) -> Result<Self> {
        let name = settings.optimizer.as_deref().unwrap_or(default);
        let mut table = tables.remove(name).unwrap_or_else(|| Map::new().into());
        if let Some(population) = settings.population {
            table["population"] = population.into();
        }
        let (optimizer, own_settings) = optimizers::build(name, table)?;
        let run = Run::new()
            .with_seed(settings.seed.unwrap_or(0))
            .with_threads(settings.threads.unwrap_or(0));
        let mut run = settings.evaluations.into_iter().fold(run, Run::with_evaluations);
        if let Some(seconds) = settings.seconds {
            let refusal =
                || Failure::input(format!("--seconds is {seconds}"), "give a time above 0");
            run = run.with_time(Duration::try_from_secs_f64(seconds).map_err(|_| refusal())?);
        }
        let run = run.with_observer(move |progress| bar.show(progress));
        Ok(Self { run, polish: !settings.no_polish, optimizer, own_settings })
    }

    pub fn solve(&mut self, problem: &impl LeastSquares) -> Result<Outcome> {
        self.run = self.run.clone().with_default_evaluations(problem.default_evaluations());
        let inversion = Inversion::new(self.run.clone()).with_polish(self.polish);
        Ok(inversion.solve(problem, self.optimizer.as_ref())?)
    }

    /// Every setting that bears on the result, with the defaults that were taken.
    pub fn record(
        &self,
        settings: &mut Settings,
        method: &impl Serialize,
    ) -> Result<Map<String, Value>> {
        let name = self.optimizer.name().to_owned();
        (settings.optimizer, settings.seed) = (Some(name.clone()), Some(self.run.seed()));
        settings.evaluations = self.run.evaluations();
        let mut record = super::config::keys_of(method)?;
        record.extend(super::config::keys_of(settings)?);
        record.shift_remove("threads");
        record.insert(name, self.own_settings.clone());
        Ok(record)
    }
}
