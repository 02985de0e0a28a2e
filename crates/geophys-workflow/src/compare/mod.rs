//! Optimizers side by side on one budget.

mod figures;
mod report;
mod statistics;
mod tables;
mod trial;

use std::path::PathBuf;

pub use report::ComparisonReport;
use statistics::Level;
use synth::Noise;
use trial::{Trial, search};

use crate::error::{At, Error, Result};
use crate::findings::Model;
use crate::input::Input;
use crate::optimizers::classic_names;
use crate::recipe::Recipe;
use crate::spec::Spec;
use crate::team::Team;
use crate::unused::{self, Unused};
use crate::warning::{Code, Warning};

/// Which optimizers [`Job::compare`](crate::Job::compare) runs, and on what data.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Comparison {
    optimizers: Vec<String>,
    noise: Vec<Noise>,
    truth: Option<PathBuf>,
}

impl Comparison {
    /// The runs of each optimizer, unless the settings say otherwise.
    pub const DEFAULT_RUNS: usize = 10;

    /// The default is the settings' own optimizer if they name one, and otherwise every general one.
    pub fn with_optimizers(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { optimizers: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Noise to add, at one level or several. Each seed draws its own, and every optimizer meets the
    /// same draws.
    pub fn with_noise(self, levels: impl IntoIterator<Item = Noise>) -> Self {
        Self { noise: levels.into_iter().collect(), ..self }
    }

    /// The true model, in the form of `model.csv`, for each parameter's error.
    pub fn with_truth(self, path: impl Into<Option<PathBuf>>) -> Self {
        Self { truth: path.into(), ..self }
    }

    fn names(&self, spec: &Spec) -> Vec<String> {
        match (&self.optimizers[..], &spec.settings.optimizer) {
            ([], Some(name)) => vec![name.clone()],
            ([], None) => classic_names().map(str::to_owned).collect(),
            (names, _) => names.to_vec(),
        }
    }
}

pub(crate) fn compare<M: Recipe>(
    spec: &Spec,
    recipe: &M,
    comparison: &Comparison,
) -> Result<ComparisonReport> {
    let traits = recipe.traits();
    if traits.only_samples() {
        let cause = format!("{} uses no optimizer, so there are none to compare", traits.name);
        let help = "use `compare dispersion`; or `invert site --runs N`, to see how far the answer repeats";
        return Err(Error::input(cause, help));
    }
    if spec.settings.sample {
        let help = "leave --sample out, or use `geophys invert`";
        return Err(Error::input("compare does not sample", help));
    }
    let names = comparison.names(spec);
    let first_seed = spec.settings.seed();
    let mut unused = unused_by_all(spec, recipe, &names)?;
    if spec.settings.optimizer.is_some() && !comparison.optimizers.is_empty() && !spec.is_repeat {
        unused.push(Unused::new("--optimizer", "--optimizers names those to compare"));
    }

    let mut recipe = recipe.clone();
    let mut input = Input::new(spec);
    let problem = recipe.prepare(&mut input)?;
    let mut truth = None;
    if let Some(path) = &comparison.truth {
        let source = input.open(path)?;
        truth = Some(M::truth(&problem, &source, &mut input)?);
    }
    spec.check_output(&report::TABLES, &input.files)?;
    input.warnings.extend(unused.iter().map(Unused::warning));
    spec.watch.warn(&input.warnings);
    let mut first_search = search(spec, &recipe, &names[0], first_seed)?;
    let held = recipe.hold(&problem, truth.as_ref(), &mut first_search)?;
    drop(problem);

    let runs = spec.settings.runs.unwrap_or(Comparison::DEFAULT_RUNS);
    let no_noise = [Noise::default()];
    let noise = if comparison.noise.is_empty() { &no_noise } else { &comparison.noise[..] };
    let trials = run_all(spec, &recipe, noise, &names, runs)?;
    let levels = noise.iter().zip(trials);
    let levels = levels.filter_map(|(noise, trials)| level(noise, &names, trials, truth.as_ref()));

    let interrupted = spec.watch.is_cancelled();
    if interrupted {
        let message =
            "the comparison was interrupted, so its optimizers have not had equal chances";
        input.warnings.push(Warning::new(Code::Interrupted, message));
    }
    Ok(ComparisonReport {
        problem: recipe.traits().name,
        file: spec.sources[0].name().to_owned(),
        protected: spec.protected(&input.files),
        svg: spec.output.svg,
        levels: levels.collect(),
        extent: input.extent,
        warnings: input.warnings,
        first_seed,
        runs,
        held,
        truth,
        interrupted,
    })
}

/// A setting is in use if any one of the optimizers takes it.
fn unused_by_all(spec: &Spec, recipe: &impl Recipe, names: &[String]) -> Result<Vec<Unused>> {
    let mut common: Option<Vec<Unused>> = None;
    for name in names {
        let search = search(spec, recipe, name, 0).at("--optimizers")?;
        let mut own = unused::of(spec, recipe.traits(), &search);
        own.extend(recipe.unused(&spec.settings, &search));
        match &mut common {
            Some(common) => {
                common.retain(|one| own.iter().any(|other| other.setting == one.setting))
            }
            None => common = Some(own),
        }
    }
    // The seed also draws the noise.
    Ok(common.into_iter().flatten().filter(|one| one.setting != "--seed").collect())
}

/// The trials, by level of noise and then by optimizer. The optimizers take turns, so an interrupted
/// comparison has about as many runs of each.
fn run_all(
    spec: &Spec,
    recipe: &impl Recipe,
    noise: &[Noise],
    names: &[String],
    runs: usize,
) -> Result<Vec<Vec<Vec<Trial>>>> {
    let total = noise.len() * runs * names.len();
    let place =
        |task: usize| [task / names.len() / runs, task / names.len() % runs, task % names.len()];
    let count_one = spec.watch.counter(total, "runs");
    let done =
        Team::new(spec.settings.threads, &spec.watch, None).share_locally(total, |task| {
            let [level, run, optimizer] = place(task);
            let seed = spec.settings.seed().wrapping_add(run as u64);
            Trial::run(spec, recipe, &names[optimizer], &noise[level], seed)
                .inspect(|_| count_one())
        })?;
    let mut trials: Vec<Vec<Vec<Trial>>> =
        noise.iter().map(|_| names.iter().map(|_| Vec::new()).collect()).collect();
    for (task, trial) in done.into_iter().enumerate() {
        let [level, _, optimizer] = place(task);
        trials[level][optimizer].extend(trial.transpose()?);
    }
    Ok(trials)
}

/// `None` if no run at this level was begun.
fn level(
    noise: &Noise,
    names: &[String],
    trials: Vec<Vec<Trial>>,
    truth: Option<&Model>,
) -> Option<Level> {
    let mut named: Vec<_> = names.iter().cloned().zip(trials).collect();
    named.retain(|(_, runs)| !runs.is_empty());
    let first = &named.first()?.1[0].model;
    let reference = truth.filter(|truth| truth.shape == first.shape).unwrap_or(first).clone();
    for (_, runs) in &mut named {
        // A run that was cut short counts only where there is no other.
        if runs.iter().any(|trial| !trial.interrupted) {
            runs.retain(|trial| !trial.interrupted);
        }
        runs.iter_mut().for_each(|trial| reference.align(&mut trial.model.parameters));
    }
    Some(Level::new(noise, named, truth))
}
