//! The search that the settings describe.

use std::time::Duration;

use geophys::invert::{Inversion, LeastSquares};
use geophys::metaheur::{Optimizer, Outcome, Run};
use serde::Serialize;
use serde_json::{Map, Value};

use super::config::keys_of;
use super::{Settings, optimizers};
use crate::failure::{Failure, Result};

pub struct Search {
    pub name: String,
    pub run: Run,
    /// A method that has no polish turns it off.
    pub polish: bool,
    /// `None` when the method's own solver is wanted.
    pub optimizer: Option<Box<dyn Optimizer>>,
    /// The optimizer's table of settings.
    pub table: Value,
}

impl Search {
    /// `tables` holds each optimizer's own settings by its name.
    pub fn new(settings: &Settings, default: &str, tables: &Map<String, Value>) -> Result<Self> {
        let name = settings.optimizer.as_deref().unwrap_or(default).to_lowercase();
        let mut table = tables.get(&name).cloned().unwrap_or_else(|| Map::new().into());
        if let Some(population) = settings.population {
            table["population"] = population.into();
        }
        let mut optimizer = None;
        if name != default || optimizers::names().any(|known| known == name) {
            let built = optimizers::build(&name, table)?;
            (optimizer, table) = (Some(built.0), built.1);
        }
        let run = Run::new()
            .with_seed(settings.seed.unwrap_or(0))
            .with_threads(settings.threads.unwrap_or(0));
        let mut run = settings.evaluations.into_iter().fold(run, Run::with_evaluations);
        if let Some(seconds) = settings.seconds {
            let refusal =
                || Failure::input(format!("--seconds is {seconds}"), "give a time above 0");
            let time = Duration::try_from_secs_f64(seconds).ok().filter(|time| !time.is_zero());
            run = run.with_time(time.ok_or_else(refusal)?);
        }
        Ok(Self { name, run, polish: !settings.no_polish, optimizer, table })
    }

    /// Solves each of `problems` on an equal share of the budget.
    pub fn solve<P: LeastSquares>(&mut self, problems: &[P]) -> Result<Vec<Outcome>> {
        self.run = self
            .run
            .clone()
            .with_default_evaluations(problems.iter().map(P::default_evaluations).sum());
        let shares = problems.len() as u64;
        let mut run = self.run.clone();
        if let Some(evaluations) = run.evaluations() {
            if evaluations < shares {
                let cause =
                    format!("--evaluations is {evaluations}, but must be at least {shares}");
                return Err(Failure::input(cause, "give a few thousand, or leave it out"));
            }
            run = run.with_evaluations(evaluations / shares);
        }
        let run = run
            .time()
            .into_iter()
            .fold(run, |run, time| run.with_time(time.div_f64(shares as f64)));
        let (inversion, optimizer) =
            (Inversion::new(run).with_polish(self.polish), self.general()?);
        problems.iter().map(|problem| Ok(inversion.solve(problem, optimizer)?)).collect()
    }

    fn general(&self) -> Result<&dyn Optimizer> {
        let refusal = || {
            Failure::input(
                format!("{} cannot solve this problem", self.name),
                "choose another --optimizer",
            )
        };
        self.optimizer.as_deref().ok_or_else(refusal)
    }

    /// The optimizer, as the summary and the figures name it.
    pub fn label(&self) -> String {
        format!("{}{}", self.name, if self.polish { " with polish" } else { "" })
    }

    /// Every setting that bears on the result, with the defaults that were taken.
    pub fn record(
        &self,
        settings: &Settings,
        method: &impl Serialize,
    ) -> Result<Map<String, Value>> {
        let mut record = keys_of(method)?;
        record.extend(keys_of(settings)?);
        record.shift_remove("threads");
        record["seed"] = self.run.seed().into();
        if self.optimizer.is_some() {
            record["optimizer"] = self.name.clone().into();
            record["evaluations"] = self.run.evaluations().into();
            record.insert(self.name.clone(), self.table.clone());
        }
        Ok(record)
    }
}
