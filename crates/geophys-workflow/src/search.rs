//! The search that the settings describe.

use std::sync::Arc;
use std::time::Duration;

use geophys_invert::{Inversion, LeastSquares};
use metaheur::{Optimizer, Outcome, Run, Sampler};
use serde::Serialize;
use serde_json::{Map, Value};

use crate::checkpoints::RunCheckpoints;
use crate::error::{Error, Result};
use crate::keys::keys_of;
use crate::monitor::{Watch, part_of};
use crate::optimizers::{self, optimizer_names};
use crate::settings::Settings;
use crate::spec::Spec;
use crate::traits::{FRONT, Sampling, Traits};

/// The table of a settings file that holds the sampler's own.
pub const SAMPLER: &str = "sampler";

/// Before Markov chains the search gets one part in this many of a budget, up to the two limits
/// below. The chains need only a good start, and far more evaluations than a search does.
const PARTS: u32 = 5;
const MOST_EVALUATIONS_BEFORE_CHAINS: u64 = 200_000;
const MOST_TIME_BEFORE_CHAINS: Duration = Duration::from_secs(5);

/// With fewer evaluations than this, the search's part could not start a population.
const FEWEST_TO_SAMPLE: u64 = 50;

#[derive(Clone)]
pub struct Search {
    pub name: String,
    pub run: Run,
    /// A method that has no polish turns it off.
    pub polish: bool,
    /// `None` when the method's own solver is wanted.
    pub optimizer: Option<Arc<dyn Optimizer>>,
    /// The optimizer's table of settings.
    pub table: Map<String, Value>,
    /// For `--sample`.
    pub sampler: Sampler,
    pub sampling: Run,
    pub watch: Watch,
    /// For the job's own search, if it may be resumed.
    pub checkpoints: Option<Arc<RunCheckpoints>>,
}

#[derive(Clone, Copy)]
struct Budget {
    evaluations: Option<u64>,
    time: Option<Duration>,
}

impl Budget {
    /// The search's part and the sampling's.
    fn split(self, sampling: Sampling) -> Result<[Self; 2]> {
        let share = |parts: u32| self.time.map(|time| part_of(time, parts));
        let search = match sampling {
            Sampling::Chains => {
                if let Some(evaluations @ ..FEWEST_TO_SAMPLE) = self.evaluations {
                    let cause = format!("--evaluations is {evaluations}, too few to sample with");
                    return Err(Error::input(cause, "give some hundred thousand, or leave it out"));
                }
                let part = |all: u64| (all / u64::from(PARTS)).min(MOST_EVALUATIONS_BEFORE_CHAINS);
                let time = share(PARTS).map(|time| time.min(MOST_TIME_BEFORE_CHAINS));
                Self { evaluations: self.evaluations.map(part), time }
            }
            Sampling::Always => return Ok([self; 2]),
            Sampling::Repeats => Self { time: share(2), ..self },
        };
        let evaluations = self.evaluations.zip(search.evaluations).map(|(all, part)| all - part);
        let rest = Self {
            evaluations: evaluations.filter(|_| sampling == Sampling::Chains),
            time: self.time.zip(search.time).map(|(all, part)| (all - part).max(part)),
        };
        Ok([search, rest])
    }

    fn limit(self, mut run: Run) -> Run {
        if let Some(evaluations) = self.evaluations {
            run = run.with_evaluations(evaluations);
        }
        if let Some(time) = self.time {
            run = run.with_time(time);
        }
        run
    }
}

impl Search {
    /// Under `settings` that may differ from the job's own.
    pub fn new(spec: &Spec, traits: Traits, settings: &Settings) -> Result<Self> {
        let chosen = settings.optimizer.as_deref().filter(|_| !traits.only_samples());
        let name = chosen.unwrap_or(traits.default_optimizer).to_lowercase();
        let mut table = spec.tables.get(&name).map(keys_of).transpose()?.unwrap_or_default();
        if let Some(population) =
            settings.population.filter(|_| !optimizers::lacks_population(&name))
        {
            table.insert("population".to_owned(), population.into());
        }
        let mut optimizer = None;
        if name != traits.default_optimizer || optimizer_names().any(|known| known == name) {
            let (built, with_defaults) = optimizers::build(&name, table.into())?;
            optimizer = Some(built.into());
            table = keys_of(&with_defaults)?;
        }

        let whole = Budget { evaluations: settings.evaluations, time: settings.time()? };
        let [searching, sampling] =
            if settings.sample { whole.split(traits.sampling)? } else { [whole; 2] };
        let unlimited = Run::new()
            .with_seed(settings.seed())
            .with_threads(settings.threads.unwrap_or(0))
            .with_cancel(spec.watch.cancel.clone());
        let mut run = searching.limit(unlimited.clone());
        if let Some(cost) = settings.target.filter(|_| optimizer.is_some() || name == FRONT) {
            run = run.with_target(cost);
        }
        let sampler = spec.tables.get(SAMPLER).cloned().map(serde_json::from_value).transpose()?;
        Ok(Self {
            name,
            run,
            polish: !settings.no_polish && !traits.only_samples(),
            optimizer,
            table,
            sampler: sampler.unwrap_or_default(),
            sampling: sampling.limit(unlimited),
            watch: spec.watch.silent(),
            checkpoints: None,
        })
    }

    pub fn with_seed(&self, seed: u64) -> Self {
        Self { run: self.run.clone().with_seed(seed), checkpoints: None, ..self.clone() }
    }

    pub fn solve<P: LeastSquares>(&mut self, problem: &P) -> Result<Outcome> {
        Ok(self.solve_each(std::slice::from_ref(problem))?.remove(0))
    }

    /// Solves each of `problems` on an equal share of the budget.
    pub fn solve_each<P: LeastSquares>(&mut self, problems: &[P]) -> Result<Vec<Outcome>> {
        let usual = problems.iter().map(P::default_evaluations).sum();
        self.run = self.run.clone().with_default_evaluations(usual);
        let shares = problems.len() as u64;
        if let Some(evaluations) = self.run.evaluations().filter(|&all| all < shares) {
            let cause = format!("--evaluations is {evaluations}, but must be at least {shares}");
            return Err(Error::input(cause, "give a few thousand, or leave it out"));
        }
        let share = Budget {
            evaluations: self.run.evaluations().map(|all| all / shares),
            time: self.run.time().map(|all| all.div_f64(shares as f64)),
        };
        let inversion = Inversion::new(share.limit(self.run.clone())).with_polish(self.polish);
        let optimizer = self.general()?;
        let solve = |problem| match &self.checkpoints {
            Some(checkpoints) => checkpoints.solve(&inversion, problem, optimizer),
            None => Ok(inversion.solve(problem, optimizer)?),
        };
        problems.iter().map(solve).collect()
    }

    fn general(&self) -> Result<&dyn Optimizer> {
        self.optimizer.as_deref().ok_or_else(|| {
            let cause = format!("{} cannot solve this problem", self.name);
            Error::input(cause, "choose another --optimizer")
        })
    }

    /// The optimizer, as the summary and the figures name it.
    pub fn label(&self) -> String {
        format!("{}{}", self.name, if self.polish { " with polish" } else { "" })
    }

    /// Every setting that bears on the result, with the defaults that were taken.
    pub fn record(
        &self,
        spec: &Spec,
        traits: Traits,
        method: &impl Serialize,
    ) -> Result<Map<String, Value>> {
        let mut settings = spec.settings.clone().with_seed(spec.settings.seed());
        if self.optimizer.is_some() {
            settings.optimizer = Some(self.name.clone());
            if !settings.sample {
                settings.evaluations = self.run.evaluations();
            }
        }
        let mut record = keys_of(method)?;
        if traits.has_front() {
            let table = spec.tables.get(FRONT).cloned();
            record.insert(FRONT.to_owned(), table.unwrap_or_else(|| Map::new().into()));
        }
        record.extend(keys_of(&settings)?);
        record.shift_remove("threads");
        if settings.sample {
            record.insert(SAMPLER.to_owned(), serde_json::to_value(&self.sampler)?);
        }
        if self.optimizer.is_some() {
            record.insert(self.name.clone(), self.table.clone().into());
        }
        Ok(record)
    }
}
