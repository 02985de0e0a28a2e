//! The steps of one site's inversion: set up, search, repeat, sample.

use std::time::Instant;

use crate::checkpoints::Checkpoints;
use crate::error::Result;
use crate::input::Input;
use crate::recipe::Recipe;
use crate::report::{PAGE, RESULT, Report};
use crate::runs::best_of;
use crate::search::Search;
use crate::spec::Spec;
use crate::team::{Cluster, Team};
use crate::uncertainty;
use crate::unused::{self, Unused};
use crate::warning::{Code, Warning};

/// `None` on a process whose runs did not include the best.
pub fn invert<M: Recipe>(
    spec: &Spec,
    recipe: &M,
    cluster: Option<Box<dyn Cluster>>,
) -> Result<Option<Report>> {
    let Spec { settings, watch, .. } = spec;
    let traits = recipe.traits();
    let mut search = Search::new(spec, traits, settings)?;
    let mut outputs = [&[RESULT, PAGE, "model.csv", "fit.csv"], traits.tables].concat();
    outputs.extend(settings.sample.then_some("samples.csv"));
    outputs.extend((settings.runs() > 1).then_some("runs.csv"));
    spec.check_output(&outputs, &[])?;

    let mut recipe = recipe.clone();
    let mut input = Input::new(spec);
    let problem = recipe.prepare(&mut input)?;
    if !input.files.is_empty() {
        spec.check_output(&outputs, &input.files)?;
    }
    let mut unused = unused::of(spec, traits, &search);
    unused.extend(recipe.unused(settings, &search));
    input.warnings.extend(unused.iter().map(Unused::warning));
    watch.warn(&input.warnings);

    let checkpoints = match spec.output.folder().filter(|_| spec.is_resumable) {
        Some(folder) => {
            let job = (traits.name, search.record(spec, traits, &recipe)?, settings.evaluations);
            Some(Checkpoints::new(folder, &job, spec.sources.iter().chain(&input.files), watch)?)
        }
        None => None,
    };

    let started = Instant::now();
    let threads = settings.threads.unwrap_or(0);
    let mut spreads = Vec::new();
    let mut findings = if settings.runs() > 1 || cluster.is_some() {
        let team = Team::new(settings.threads, watch, cluster);
        let Some(best) = best_of::<M>(spec, traits, &problem, team, checkpoints.as_ref())? else {
            return Ok(None);
        };
        search = Search { run: best.search.run.with_threads(threads), ..best.search };
        spreads.push(best.spread);
        best.findings
    } else {
        search.run = watch.following(search.run);
        search.checkpoints = checkpoints.as_ref().map(|all| all.of_run(settings.seed()));
        M::solve(&problem, &mut search)?
    };
    search.checkpoints = None;
    let recorded = search.record(spec, traits, &recipe)?;
    let elapsed = started.elapsed();

    if traits.only_samples() {
        spreads.insert(0, M::sample(&problem, &findings, &search)?);
    } else if settings.sample && !watch.is_cancelled() {
        search.sampling = watch.following(search.sampling.with_threads(threads));
        let spread = M::sample(&problem, &findings, &search)?;
        spreads.insert(0, spread.timed(started.elapsed() - elapsed));
    }
    findings.keys.append(input.keys);
    findings.text.append(input.text);
    for spread in &spreads {
        M::draw(&problem, &mut findings, spread)?;
    }
    for spread in &spreads {
        uncertainty::add_to(&mut findings, spread);
    }

    let interrupted = watch.is_cancelled();
    let mut warnings = input.warnings;
    if interrupted {
        let message = "the run was interrupted, so this is only the best model so far";
        warnings.push(Warning::new(Code::Interrupted, message));
    } else if let Some(checkpoints) = checkpoints {
        checkpoints.discard();
    }
    warnings.append(&mut findings.warnings);
    warnings.sort_by_key(|warning| warning.code().rank());
    Ok(Some(Report {
        problem: traits.name,
        protected: spec.protected(&input.files),
        sources: spec.sources.clone(),
        other_files: input.files,
        extent: input.extent,
        reading: input.reading,
        optimizer: search.name.clone(),
        label: search.label(),
        first_seed: settings.seed(),
        settings: recorded,
        svg: spec.output.svg,
        findings,
        spreads,
        warnings,
        elapsed,
        interrupted,
    }))
}
