//! The steps of one site's inversion: set up, search, repeat, sample.

use std::time::Instant;

use super::report::Report;
use super::uncertainty::{self, runs};
use super::{Input, Job, Method, Search};
use crate::failure::Result;
use crate::interrupt;
use crate::team::Team;
use crate::terminal::Bar;

/// `warn` gets the warnings about the input before the search begins. `None` on a rank whose runs
/// did not include the best.
pub fn solve<'a, M: Method>(
    job: &'a Job<M>,
    team: Team,
    bar: &Bar,
    warn: impl Fn(&[String]),
) -> Result<Option<Report<'a>>> {
    interrupt::catch();
    let mut search = Search::of(job, &job.settings)?;
    let (mut method, mut input) = (job.method.clone(), Input::new(job));
    let problem = method.prepare(&mut input)?;
    if job.settings.population.is_some() && search.optimizer.is_none() && !M::OWN_POPULATION {
        input.warnings.push(format!(
            "--population is not used, since the {} solver has none; give an --optimizer with it",
            search.name
        ));
    }
    warn(&input.warnings);

    let (started, seed, mut spreads) = (Instant::now(), search.run.seed(), Vec::new());
    let mut findings = if job.settings.runs() > 1 {
        let Some(best) = runs::best_of(job, &method, &problem, team, bar)? else { return Ok(None) };
        search = Search {
            run: best.search.run.with_threads(job.settings.threads.unwrap_or(0)),
            ..best.search
        };
        spreads.push(best.spread);
        best.findings
    } else {
        search.run = bar.watching(search.run);
        M::solve(&problem, &mut search)?
    };
    let settings = search.record(&job.settings, &method)?;
    let elapsed = started.elapsed();
    if job.settings.sample && !interrupt::happened() {
        search.sampling =
            bar.watching(search.sampling.with_threads(job.settings.threads.unwrap_or(0)));
        let spread = M::sample(&problem, &findings, &search)?;
        spreads.insert(0, spread.timed(started.elapsed() - elapsed));
    }
    for spread in &spreads {
        M::draw(&problem, &mut findings, spread)?;
    }
    let evaluations =
        findings.trace.evaluations + spreads.iter().map(|spread| spread.evaluations).sum::<u64>();
    spreads.iter().for_each(|spread| uncertainty::add_to(&mut findings, spread));
    let interrupted = interrupt::happened();
    if interrupted {
        findings
            .warnings
            .insert(0, "the run was interrupted, so this is only the best model so far".to_owned());
    }
    Ok(Some(Report {
        problem: M::NAME,
        input,
        search,
        seed,
        settings,
        findings,
        evaluations,
        elapsed,
        interrupted,
    }))
}
