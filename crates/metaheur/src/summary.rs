use std::time::Duration;

use serde::{Deserialize, Deserializer, Serialize};

use crate::quantile::quantile;
use crate::ranking::sort_keyed;
use crate::{Error, Improvement, Outcome};

/// The runs of one optimizer on one problem, and their statistics.
///
/// A [`Study`](crate::Study) makes these, and [`Summary::new`] takes runs made in any other way.
/// In the statistics, a run that found no feasible point has an infinite cost.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Summary {
    name: String,
    runs: Vec<(Outcome, Duration)>,
}

impl Summary {
    /// Takes each run's outcome and the time that it took.
    ///
    /// # Errors
    ///
    /// If there are no runs.
    pub fn new(
        name: impl Into<String>,
        runs: impl IntoIterator<Item = (Outcome, Duration)>,
    ) -> Result<Self, Error> {
        let runs: Vec<_> = runs.into_iter().collect();
        if runs.is_empty() {
            return Err(Error::setting("the number of runs", 0, "at least 1"));
        }
        Ok(Self { name: name.into(), runs })
    }

    /// The optimizer's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Each run's outcome and time, in the order given.
    pub fn runs(&self) -> &[(Outcome, Duration)] {
        &self.runs
    }

    /// The run with the least violation, and then the lowest cost; of equals, the first.
    pub fn best(&self) -> &Outcome {
        let outcomes = self.runs.iter().map(|(outcome, _)| outcome);
        outcomes.fold(
            &self.runs[0].0,
            |best, next| if next.score() < best.score() { next } else { best },
        )
    }

    /// The final cost that a `share` of the runs stay under, interpolated between runs: 0 gives the
    /// best and 1 the worst. A share beyond those is read as the nearer, and NaN as 0.
    pub fn quantile(&self, share: f64) -> f64 {
        quantile(self.runs.iter().map(|(outcome, _)| final_cost(outcome)), share)
    }

    /// The median final cost.
    pub fn median(&self) -> f64 {
        self.quantile(0.5)
    }

    /// The interquartile range of the final costs, which one failed run does not swamp.
    pub fn spread(&self) -> f64 {
        let [low, high] = [0.25, 0.75].map(|share| self.quantile(share));
        if low == high { 0.0 } else { high - low }
    }

    /// The share of the runs that reached a cost of `target` or less: 0 to 1.
    pub fn success_rate(&self, target: f64) -> f64 {
        let successes = self.runs.iter().filter(|(outcome, _)| final_cost(outcome) <= target);
        successes.count() as f64 / self.runs.len() as f64
    }

    /// The evaluations by which half of the runs had reached `target`; `None` if fewer ever did.
    pub fn evaluations_to(&self, target: f64) -> Option<u64> {
        let reached = self.runs.iter().filter_map(|(outcome, _)| {
            outcome.history.iter().find(|best| best.cost <= target).map(Improvement::evaluations)
        });
        let mut counts: Vec<_> = reached.map(|count| count as f64).zip(0..).collect();
        sort_keyed(&mut counts);
        counts.get((self.runs.len() - 1) / 2).map(|&(count, _)| count as u64)
    }

    /// The median time of a run.
    pub fn time(&self) -> Duration {
        let mut times: Vec<_> = self.runs.iter().map(|run| run.1.as_secs_f64()).zip(0..).collect();
        sort_keyed(&mut times);
        let [low, high] =
            [times.len() - 1, times.len()].map(|count| self.runs[times[count / 2].1].1);
        low + high.saturating_sub(low) / 2
    }

    /// A convergence curve: each fall of a [quantile](Summary::quantile) of the runs' best costs so
    /// far, from when it is first finite. A `share` of 0.5 gives the median curve. A run that has
    /// ended keeps its last cost.
    pub fn convergence(&self, share: f64) -> Vec<Improvement> {
        let falls: Vec<(usize, Improvement)> = (self.runs.iter().enumerate())
            .flat_map(|(run, (outcome, _))| outcome.history.iter().map(move |&fall| (run, fall)))
            .collect();
        let mut order: Vec<_> =
            falls.iter().map(|fall| fall.1.evaluations as f64).zip(0..).collect();
        sort_keyed(&mut order);
        let falls: Vec<_> = order.iter().map(|&(_, at)| falls[at]).collect();
        let mut bests = vec![f64::INFINITY; self.runs.len()];
        let mut curve: Vec<Improvement> = Vec::new();
        for together in falls.chunk_by(|a, b| a.1.evaluations == b.1.evaluations) {
            together.iter().for_each(|&(run, fall)| bests[run] = fall.cost);
            let cost = quantile(bests.iter().copied(), share);
            if cost < curve.last().map_or(f64::INFINITY, Improvement::cost) {
                curve.push(Improvement { evaluations: together[0].1.evaluations, cost });
            }
        }
        curve
    }
}

fn final_cost(outcome: &Outcome) -> f64 {
    if outcome.is_feasible() { outcome.cost } else { f64::INFINITY }
}

impl<'de> Deserialize<'de> for Summary {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        struct Given {
            name: String,
            runs: Vec<(Outcome, Duration)>,
        }
        let Given { name, runs } = Given::deserialize(deserializer)?;
        Self::new(name, runs).map_err(serde::de::Error::custom)
    }
}
