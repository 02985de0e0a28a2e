//! An inversion so far.

use std::time::{Duration, Instant};

use metaheur::{Objective, Outcome, Run};
use serde::{Deserialize, Serialize};

use crate::Error;

/// How far an [`Inversion`](crate::Inversion) has come: see
/// [`Inversion::resume`](crate::Inversion::resume).
///
/// To come back from JSON bit for bit, it needs the `float_roundtrip` feature of `serde_json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Checkpoint(pub(crate) Stage);

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Stage {
    /// Without the polish: the one search.
    Search(metaheur::Checkpoint),
    /// With it: all that outlasts a round.
    Rounds(Rounds),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Rounds {
    /// As [`search_name`] gives it.
    pub(crate) search: String,
    pub(crate) count: u64,
    pub(crate) took: Duration,
    pub(crate) outcome: Outcome,
}

impl Checkpoint {
    /// How many evaluations a resumed inversion is spared.
    pub fn evaluations(&self) -> u64 {
        match &self.0 {
            Stage::Search(search) => search.evaluations(),
            Stage::Rounds(rounds) => rounds.outcome.evaluations(),
        }
    }
}

/// What must be the same for a round to follow those before it.
pub(crate) fn search_name(optimizer: &str, run: &Run) -> String {
    let budget = run.evaluations().map_or("no limit of".to_owned(), |count| count.to_string());
    format!("{optimizer} with seed {} and {budget} evaluations", run.seed())
}

pub(crate) fn refusal(found: impl std::fmt::Display, needed: impl std::fmt::Display) -> Error {
    metaheur::Error::setting("the checkpoint", format!("of {found}"), format!("of {needed}")).into()
}

/// Refuses a checkpoint whose best `point` does not have its stored `cost` in this problem.
pub(crate) fn check_cost(
    problem: &(impl Objective + ?Sized),
    point: &[f64],
    cost: f64,
) -> Result<(), Error> {
    // The polish sums its own residuals, in another order.
    const ROUNDING: f64 = 1e-9;
    let own = problem.cost(point);
    if own == cost || (own - cost).abs() <= ROUNDING * cost.abs() {
        return Ok(());
    }
    Err(refusal("other data", "these"))
}

/// Hands on checkpoints, but seldom enough that the search is not slowed.
pub(crate) struct Saver<'a> {
    save: &'a mut dyn FnMut(&Checkpoint),
    due: Instant,
}

impl<'a> Saver<'a> {
    const INTERVAL: Duration = Duration::from_secs(2);

    /// The search runs at least this many times as long as a save takes.
    const WORK_PER_SAVE: u32 = 50;

    pub(crate) fn new(save: &'a mut dyn FnMut(&Checkpoint)) -> Self {
        Self { save, due: Instant::now() + Self::INTERVAL }
    }

    pub(crate) fn is_due(&self) -> bool {
        Instant::now() >= self.due
    }

    pub(crate) fn save(&mut self, stage: Stage) {
        let started = Instant::now();
        (self.save)(&Checkpoint(stage));
        self.due = Instant::now() + Self::INTERVAL.max(Self::WORK_PER_SAVE * started.elapsed());
    }
}
