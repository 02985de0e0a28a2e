use std::time::Duration;

use crate::workers::Workers;
use crate::{Error, Progress, Run, Stop, Watch};

/// A [`Run`]'s evaluations, clock, threads, observers and cancellation, lent to a driver that has no
/// single cost to minimise. For one that has, see [`Tally`](crate::Tally).
#[derive(Debug)]
pub struct Budget {
    pub(crate) run: Run,
    workers: Workers,
    watch: Watch,
    evaluations: u64,
}

impl Budget {
    /// Starts the clock.
    ///
    /// # Errors
    ///
    /// If a setting of the run is out of range.
    pub fn new(run: &Run) -> Result<Self, Error> {
        run.check()?;
        let workers = Workers::new(run.threads)?;
        Ok(Self { run: run.clone(), workers, watch: run.watch(), evaluations: 0 })
    }

    /// How many evaluations have been spent.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// How many are left; `u64::MAX` if only time limits the run.
    pub fn remaining(&self) -> u64 {
        self.run.evaluations().map_or(u64::MAX, |limit| limit.saturating_sub(self.evaluations))
    }

    /// The share of the evaluations or of the time that is used, whichever is larger: 0 to 1.
    pub fn spent(&self) -> f64 {
        let time = self.run.time.map_or(0.0, |time| self.watch.elapsed().div_duration_f64(time));
        self.evaluations_spent().unwrap_or(0.0).max(time).min(1.0)
    }

    pub(crate) fn evaluations_spent(&self) -> Option<f64> {
        self.run.evaluations().map(|limit| self.evaluations as f64 / limit as f64)
    }

    /// Why the run must end, if it must. Before the first evaluation it never must.
    pub fn stop(&self) -> Option<Stop> {
        if self.evaluations == 0 {
            None
        } else if self.remaining() == 0 {
            Some(Stop::Evaluations)
        } else {
            self.watch.interruption()
        }
    }

    /// The clock and the cancellation, which interrupt even before the first evaluation.
    pub fn watch(&self) -> &Watch {
        &self.watch
    }

    pub(crate) fn backdate(&mut self, earlier: Duration) {
        self.watch.earlier = earlier;
    }

    pub(crate) fn threads(&self) -> usize {
        self.workers.threads()
    }

    /// Counts evaluations, and tells the observers of them and of the `best` point and cost.
    pub fn spend(&mut self, evaluations: u64, best: Option<(&[f64], f64)>) {
        self.evaluations = self.evaluations.saturating_add(evaluations);
        for observer in &self.run.observers {
            (observer.0)(&self.progress(best));
        }
    }

    pub(crate) fn progress<'a>(&self, best: Option<(&'a [f64], f64)>) -> Progress<'a> {
        let (evaluations, elapsed) = (self.evaluations, self.watch.elapsed());
        Progress { evaluations, spent: self.spent(), elapsed, best }
    }

    /// Calls `work` on each item, on the run's threads. It spends nothing.
    pub fn each<T: Send>(&self, items: &mut [T], work: impl Fn(&mut T) + Sync) {
        self.workers.each(items, work);
    }

    /// Calls `work`, on the run's threads, with matching runs of rows from `points` and `results`,
    /// which each hold `count` rows. It spends nothing.
    ///
    /// # Errors
    ///
    /// If either slice cannot be cut into `count` equal rows.
    pub fn share(
        &mut self,
        count: usize,
        points: &[f64],
        results: &mut [f64],
        work: impl Fn(&[f64], &mut [f64]) + Sync,
    ) -> Result<(), Error> {
        if count == 0 {
            return Ok(());
        }
        for (what, found) in [("values of points", points.len()), ("results", results.len())] {
            let expected = found.max(1).next_multiple_of(count);
            if found != expected {
                return Err(Error::Length { what, found, expected });
            }
        }
        self.workers.share(count, points, results, work);
        Ok(())
    }
}
