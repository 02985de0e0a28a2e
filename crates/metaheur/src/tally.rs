use std::time::Duration;

use crate::constraints::Score;
use crate::{Budget, Error, Improvement, Objective, Outcome, Progress, Run, Space, Stop, Watch};

/// A [`Budget`] that also keeps the best point and the history, and applies the rules for one
/// objective. It puts several stages, such as searches and local refinements, under one [`Run`].
#[derive(Debug)]
pub struct Tally {
    pub(crate) budget: Budget,
    best: Vec<f64>,
    /// The score of `best`, and the evaluation that found it.
    score: Option<Score>,
    found_at: u64,
    /// The feasible ones among the bests.
    history: Vec<Improvement>,
}

impl Tally {
    /// Starts the clock, for points of `space`.
    ///
    /// # Errors
    ///
    /// If a setting of the run is out of range.
    pub fn new(run: &Run, space: &Space) -> Result<Self, Error> {
        let best = vec![0.0; space.variables().len()];
        let history = Vec::with_capacity(512);
        Ok(Self { budget: Budget::new(run)?, best, score: None, found_at: 0, history })
    }

    /// Goes on from an `earlier` [outcome](Tally::outcome) of the same run, whose evaluations count
    /// against the budget, as the time that it `took` does.
    ///
    /// # Errors
    ///
    /// If a setting of the run is out of range, or the outcome's point is not in the space.
    pub fn resume(
        run: &Run,
        space: &Space,
        earlier: &Outcome,
        took: Duration,
    ) -> Result<Self, Error> {
        space.position(&earlier.point)?;
        let mut tally = Self {
            budget: Budget::new(run)?,
            best: earlier.point.clone(),
            score: Some(earlier.score()),
            found_at: earlier.history.last().map_or(0, Improvement::evaluations),
            history: earlier.history.clone(),
        };
        tally.budget.backdate(took);
        tally.spend(earlier.evaluations);
        Ok(tally)
    }

    /// Why the run must end, if it must.
    pub fn stop(&self) -> Option<Stop> {
        let (run, last) = (&self.budget.run, self.history.last());
        if last.zip(run.target).is_some_and(|(best, target)| best.cost <= target) {
            return Some(Stop::Target);
        }
        let idle = self.budget.evaluations().saturating_sub(self.found_at);
        let stagnant = run.stagnation.is_some_and(|limit| idle >= limit);
        self.budget.stop().or(stagnant.then_some(Stop::Stagnation))
    }

    /// As [`Budget::watch`].
    pub fn watch(&self) -> &Watch {
        self.budget.watch()
    }

    /// How many evaluations are left: 0 once any stop rule is met.
    pub fn remaining(&self) -> u64 {
        if self.stop().is_some() { 0 } else { self.budget.remaining() }
    }

    /// The state of the run.
    pub fn progress(&self) -> Progress<'_> {
        self.budget.progress(self.history.last().map(|best| (&self.best[..], best.cost)))
    }

    /// Computes the `costs` of `points` on the run's threads, and records them.
    ///
    /// # Errors
    ///
    /// As [`Tally::record`].
    pub fn evaluate(
        &mut self,
        objective: &(impl Objective + ?Sized),
        points: &[f64],
        costs: &mut [f64],
    ) -> Result<(), Error> {
        self.check(points, costs, 1)?;
        let work = |points: &[f64], costs: &mut [f64]| objective.batch_costs(points, costs);
        self.budget.share(costs.len(), points, costs, work)?;
        self.record(points, costs)
    }

    /// Counts `points`, which lie one after another, with their `costs`, and tells the observers.
    ///
    /// # Errors
    ///
    /// If there is not one cost for each point, or there are more than the budget has left.
    pub fn record(&mut self, points: &[f64], costs: &[f64]) -> Result<(), Error> {
        self.record_rows(points, costs, 1)
    }

    /// As [`Tally::record`], for `rows` of this `width`: a cost, and then the constraints' values.
    pub(crate) fn record_rows(
        &mut self,
        points: &[f64],
        rows: &[f64],
        width: usize,
    ) -> Result<(), Error> {
        self.check(points, rows, width)?;
        let spent = self.budget.evaluations();
        let variables = self.best.len();
        for (index, row) in rows.chunks_exact(width).enumerate() {
            let score = Score::of(row);
            let is_better = self.score.is_none_or(|best| score < best);
            if is_better && !score.cost.is_nan() && !score.violation.is_nan() {
                self.best.copy_from_slice(&points[index * variables..][..variables]);
                self.score = Some(score);
                self.found_at = spent + index as u64 + 1;
                if score.violation == 0.0 {
                    self.history.push(Improvement { evaluations: self.found_at, cost: score.cost });
                }
            }
        }
        self.spend((rows.len() / width) as u64);
        Ok(())
    }

    fn spend(&mut self, evaluations: u64) {
        let best = self.history.last().map(|best| (&self.best[..], best.cost));
        self.budget.spend(evaluations, best);
    }

    fn check(&self, points: &[f64], rows: &[f64], width: usize) -> Result<(), Error> {
        let count = points.len() / self.best.len();
        if rows.len() != count * width || !points.len().is_multiple_of(self.best.len()) {
            let what = if width == 1 { "costs" } else { "costs and values of constraints" };
            return Err(Error::Length { what, found: rows.len(), expected: count * width });
        }
        Error::unless_within("the number of points", count as u64, 0, self.budget.remaining())
    }

    /// What has been found so far.
    ///
    /// # Errors
    ///
    /// If no point has had a cost.
    pub fn outcome(&self) -> Result<Outcome, Error> {
        let evaluations = self.budget.evaluations();
        let Score { violation, cost } = self.score.ok_or(Error::NoCost { evaluations })?;
        Ok(Outcome {
            point: self.best.clone(),
            cost,
            evaluations,
            stop: self.stop().unwrap_or(Stop::Finished),
            history: self.history.clone(),
            violation,
        })
    }

    /// Ends the run.
    ///
    /// # Errors
    ///
    /// If no point had a cost.
    pub fn finish(self) -> Result<Outcome, Error> {
        self.outcome()
    }
}
