use std::{fmt, time::Duration};

use serde::{Deserialize, Deserializer, Serialize, de};

use crate::constraints::Score;
use crate::float;

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Stop {
    /// The evaluations were used up.
    Evaluations,
    /// The time was up.
    Time,
    /// The target was reached.
    Target,
    /// The best had stopped improving.
    Stagnation,
    /// The run was cancelled.
    Cancelled,
    /// The search had nothing more to try, or its driver ended it.
    Finished,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Evaluations => "evaluations used up",
            Self::Time => "time up",
            Self::Target => "target reached",
            Self::Stagnation => "no longer improving",
            Self::Cancelled => "cancelled",
            Self::Finished => "finished",
        })
    }
}

/// A new best cost, and when it was found.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Improvement {
    pub(crate) evaluations: u64,
    #[serde(serialize_with = "float::serialize", deserialize_with = "comparable")]
    pub(crate) cost: f64,
}

impl Improvement {
    /// The number of the evaluation that found it, from 1.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// The cost.
    pub fn cost(&self) -> f64 {
        self.cost
    }
}

/// What a run found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub(crate) point: Vec<f64>,
    #[serde(serialize_with = "float::serialize", deserialize_with = "comparable")]
    pub(crate) cost: f64,
    pub(crate) evaluations: u64,
    pub(crate) stop: Stop,
    pub(crate) history: Vec<Improvement>,
    #[serde(serialize_with = "float::serialize", deserialize_with = "comparable")]
    #[serde(default, skip_serializing_if = "is_zero")]
    pub(crate) violation: f64,
}

impl Outcome {
    /// The best point evaluated; of equals, the first. Under constraints it is the best of those
    /// that met them, or else the one with the least [violation](Self::violation).
    pub fn point(&self) -> &[f64] {
        &self.point
    }

    /// Its cost, which is never NaN.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// How far the point is from meeting the constraints: the sum of their values that are above 0.
    /// It is 0 if the point is feasible, and in a search with no constraints.
    pub fn violation(&self) -> f64 {
        self.violation
    }

    /// Whether the point meets every constraint.
    pub fn is_feasible(&self) -> bool {
        self.violation == 0.0
    }

    /// How many points were evaluated.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// Why the run ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// Each fall of the best cost, in order: the convergence curve. Only feasible points count.
    pub fn history(&self) -> &[Improvement] {
        &self.history
    }

    pub(crate) fn score(&self) -> Score {
        Score { violation: self.violation, cost: self.cost }
    }
}

fn is_zero(value: &f64) -> bool {
    *value == 0.0
}

/// Reads a best cost, which is never NaN.
fn comparable<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    let cost = float::deserialize(deserializer)?;
    if cost.is_nan() {
        return Err(de::Error::invalid_value(
            de::Unexpected::Float(cost),
            &"a cost that is a number",
        ));
    }
    Ok(cost)
}

/// The state of a run, as its observers see it.
#[derive(Clone, Copy, Debug)]
pub struct Progress<'a> {
    pub(crate) evaluations: u64,
    pub(crate) spent: f64,
    pub(crate) elapsed: Duration,
    pub(crate) best: Option<(&'a [f64], f64)>,
}

impl<'a> Progress<'a> {
    /// How many points have been evaluated.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// The share of the evaluations or of the time that is used, whichever is larger: 0 to 1.
    pub fn spent(&self) -> f64 {
        self.spent
    }

    /// The time since the run began.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// The best feasible point so far and its cost; `None` until there is one, and in a run with no single
    /// objective.
    pub fn best(&self) -> Option<(&'a [f64], f64)> {
        self.best
    }
}
