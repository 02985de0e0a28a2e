//! `--runs`: independent searches, the best of them, and their spread.

use std::sync::{Mutex, PoisonError};

use geophys::invert::Ensemble;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{Kind, Spread, moments};
use crate::failure::{Failure, Result};
use crate::figure::extent;
use crate::invert::{Findings, Job, Method, Search, Settings};
use crate::team::Team;
use crate::terminal::{Bar, span};

/// What is kept of each run.
#[derive(Serialize, Deserialize)]
pub struct Trial {
    seed: u64,
    cost: f64,
    rms: f64,
    evaluations: u64,
    parameters: Vec<(String, f64)>,
    cells: Vec<Option<f64>>,
}

impl Trial {
    pub fn new(seed: u64, findings: &Findings) -> Self {
        let Findings { trace, rms, model, keys, .. } = findings;
        let cells = keys["model"]["densities_kg_m3"].as_array().into_iter().flatten();
        Self {
            seed,
            cost: trace.cost.min(f64::MAX),
            rms: *rms,
            evaluations: trace.evaluations,
            parameters: model.parameters.clone(),
            cells: cells.map(|cell| cell.as_f64()).collect(),
        }
    }
}

pub struct Best {
    pub search: Search,
    pub findings: Findings,
    pub spread: Spread,
}

/// `None` on a rank whose runs did not include the best.
pub fn best_of<M: Method>(
    job: &Job<M>,
    method: &M,
    problem: &M::Problem,
    team: Team,
    bar: &Bar,
) -> Result<Option<Best>> {
    let (count, first) = (job.settings.runs(), job.settings.seed.unwrap_or(0));
    let (threads, own_best) =
        (team.threads_for_each(count), Mutex::new(None::<((f64, usize), Search, Findings)>));
    let run = |index: usize| -> Result<Trial> {
        let seed = first.wrapping_add(index as u64);
        let mut search = Search::of(
            job,
            &Settings { seed: Some(seed), threads: Some(threads), ..job.settings.clone() },
        )?;
        let findings = M::solve(problem, &mut search)?;
        let (trial, mut best) =
            (Trial::new(seed, &findings), own_best.lock().unwrap_or_else(PoisonError::into_inner));
        if best.as_ref().is_none_or(|(rank, ..)| (trial.cost, index) < *rank) {
            *best = Some(((trial.cost, index), search, findings));
        }
        bar.count_one_of(count, "runs");
        Ok(trial)
    };
    let mut trials: Vec<Trial> =
        team.share(count, run)?.into_iter().flatten().collect::<Result<_>>()?;
    let winner = trials.iter().min_by(|a, b| a.cost.total_cmp(&b.cost)).map(|trial| trial.seed);
    let own_best = own_best.into_inner().unwrap_or_else(PoisonError::into_inner);
    let Some((_, search, findings)) =
        own_best.filter(|(_, search, _)| Some(search.run.seed()) == winner)
    else {
        return Ok(None);
    };
    for trial in &mut trials {
        method.align(&mut trial.parameters, &findings.model.parameters);
    }
    let mut spread = spread(Kind::Runs, &trials)?;
    spread.evaluations -= findings.trace.evaluations;
    spread.keys["best_seed"] = search.run.seed().into();
    spread.line += &format!("; the best had seed {}", search.run.seed());
    let [low, high] = extent(trials.iter().map(|trial| trial.cost));
    if trials.len() > 1 && low == high && search.optimizer.is_none() {
        spread.warnings.push(format!(
            "nothing in {} is random, so every run is the same; --sample varies the data",
            search.name
        ));
    }
    Ok(Some(Best { search, findings, spread }))
}

/// Of one trial or more. The quantities are those that every trial has.
pub fn spread(kind: Kind, trials: &[Trial]) -> Result<Spread> {
    let value = |trial: &Trial, name: &String| {
        trial.parameters.iter().find(|(own, _)| own == name).map(|&(_, value)| value)
    };
    let names = trials[0].parameters.iter().map(|(name, _)| name);
    let names: Vec<_> =
        names.filter(|name| trials.iter().all(|trial| value(trial, name).is_some())).collect();
    let values = trials.iter().flat_map(|trial| names.iter().filter_map(|name| value(trial, name)));
    let ensemble = Ensemble::new(names.iter().copied(), values).map_err(Failure::from)?;
    let cell = |index: usize| {
        Some(moments(&trials.iter().map(|trial| trial.cells[index]).collect::<Option<Vec<_>>>()?))
    };
    let column = |of: fn(&Trial) -> f64| trials.iter().map(of).collect::<Vec<_>>();
    let line = format!(
        "{} runs, whose plain RMS misfits, in the data's unit, are {}",
        trials.len(),
        span(column(|trial| trial.rms))
    );
    Ok(Spread {
        cells: (0..trials[0].cells.len()).map(cell).collect(),
        evaluations: trials.iter().map(|trial| trial.evaluations).sum(),
        keys: json!({
            "count": trials.len(),
            "seeds": trials.iter().map(|trial| trial.seed).collect::<Vec<_>>(),
            "costs": column(|trial| trial.cost),
            "rms": column(|trial| trial.rms),
        }),
        ..Spread::new(kind, ensemble, line)
    })
}
