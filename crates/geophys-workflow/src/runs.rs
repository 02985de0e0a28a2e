//! `--runs`: independent searches, and the best of them.

use std::sync::{Arc, Mutex, PoisonError};

use geophys_figure::extent;

use crate::checkpoints::Checkpoints;
use crate::error::Result;
use crate::findings::Findings;
use crate::recipe::Recipe;
use crate::search::Search;
use crate::spec::Spec;
use crate::team::Team;
use crate::traits::Traits;
use crate::uncertainty::{Kind, Spread, Trial};
use crate::warning::{Code, Warning};

pub struct Best {
    pub search: Search,
    pub findings: Findings,
    pub spread: Spread,
}

/// The best run that this process has made so far.
struct Leader {
    /// Its cost, and then its place in the order of the seeds.
    rank: (f64, usize),
    search: Search,
    findings: Findings,
}

/// `None` on a process whose runs did not include the best.
pub fn best_of<M: Recipe>(
    spec: &Spec,
    traits: Traits,
    problem: &M::Problem,
    team: Team<'_>,
    checkpoints: Option<&Arc<Checkpoints>>,
) -> Result<Option<Best>> {
    let count = spec.settings.runs();
    let threads = team.threads_for_each(count);
    let count_one = spec.watch.counter(count, "runs");
    let leader = Mutex::new(None::<Leader>);
    let run = |index: usize| -> Result<Trial> {
        let seed = spec.settings.seed().wrapping_add(index as u64);
        let settings = spec.settings.clone().with_seed(seed).with_threads(threads);
        let mut search = Search::new(spec, traits, &settings)?;
        search.checkpoints = checkpoints.map(|all| all.of_run(seed));
        let findings = M::solve(problem, &mut search)?;
        let trial = Trial::new(seed, &findings);
        let rank = (trial.cost, index);
        let mut leader = leader.lock().unwrap_or_else(PoisonError::into_inner);
        if leader.as_ref().is_none_or(|leader| rank < leader.rank) {
            *leader = Some(Leader { rank, search, findings });
        }
        count_one();
        Ok(trial)
    };
    let trials: Vec<Trial> =
        team.share(count, run)?.into_iter().flatten().collect::<Result<_>>()?;

    let winner = trials.iter().min_by(|a, b| a.cost.total_cmp(&b.cost)).map(|trial| trial.seed);
    let leader = leader.into_inner().unwrap_or_else(PoisonError::into_inner);
    let Some(Leader { search, findings, .. }) =
        leader.filter(|leader| Some(leader.search.run.seed()) == winner)
    else {
        return Ok(None);
    };
    let [lowest, highest] = extent(trials.iter().map(|trial| trial.cost));
    let all_alike = trials.len() > 1 && lowest == highest;
    let mut spread = Spread::of_runs(Kind::Runs, trials, &findings.model)?;
    spread.evaluations -= findings.trace.evaluations;
    spread.keys["best_seed"] = search.run.seed().into();
    spread.line += &format!("; the best had seed {}", search.run.seed());
    if all_alike && search.optimizer.is_none() {
        let name = &search.name;
        let message = format!(
            "nothing in {name} is random, so every run is the same; --sample varies the data"
        );
        spread.warnings.push(Warning::new(Code::Unused, message));
    }
    Ok(Some(Best { search, findings, spread }))
}
