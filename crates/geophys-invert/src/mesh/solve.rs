//! Which solver a problem gets, and the cost of a point.

use std::sync::PoisonError;

use metaheur::{Budget, Objective, Outcome, Run, Space, Tally};

use super::matrix::DenseSystem;
use super::operator::{Groups, Operator};
use super::{Kernel, Problem, direct, primal_dual};
use crate::Error;
use crate::vector::dot;

/// Without a step, an optimizer's costs come from the whole matrix if it has no more entries than this.
const SMALL_MATRIX: usize = 30_000_000;

impl<K: Kernel> Problem<K> {
    /// The model that the prior prefers among those that fit the data to their noise.
    pub(crate) fn solve(&self, run: &Run) -> Result<Outcome, Error> {
        let mut tally = Tally::new(run, &self.system.space)?;
        let threads = Budget::new(&tally.watch().limit(run.clone()))?;
        if self.system.levels.is_empty() && !self.system.options.is_first_release {
            let point = self.iterate(run, &threads, &mut tally, 1.0)?;
            let cost = self.misfit_of(&self.final_field(&point, &threads)?);
            tally.record(&point, &[cost])?;
            return Ok(tally.finish()?);
        }
        let Some(dense) = self.dense(&threads) else { return self.unsolved(tally, &threads) };
        self.starts(&dense, run, &mut tally, 1.0)?;
        Ok(tally.finish()?)
    }

    /// Finds and records at least one model within this `share` of the budget: the prior's own, after
    /// those of exact total variation if the mesh is small.
    pub(super) fn starts(
        &self,
        dense: &DenseSystem,
        run: &Run,
        tally: &mut Tally,
        share: f64,
    ) -> Result<Vec<Vec<f64>>, Error> {
        if dense.options.is_first_release {
            return direct::find(dense, run, tally, share);
        }
        let is_small = direct::is_small(&dense.grid, dense.stations.len());
        let mut starts =
            if is_small { direct::find(dense, run, tally, share)? } else { Vec::new() };
        if starts.is_empty() || (tally.remaining() > 1 && tally.progress().spent() < share) {
            let threads = Budget::new(&tally.watch().limit(run.clone()))?;
            let start = self.iterate(run, &threads, tally, share)?;
            tally.record(&start, &[direct::cost(dense, &start)])?;
            if !starts.contains(&start) {
                starts.push(start);
            }
        }
        Ok(starts)
    }

    /// The primal–dual solver's point. It leaves an evaluation to record that with.
    fn iterate(
        &self,
        run: &Run,
        threads: &Budget,
        tally: &mut Tally,
        share: f64,
    ) -> Result<Vec<f64>, Error> {
        let system = &*self.system;
        let start = system.start();
        let Some(operator) = self.operator(threads)? else { return Ok(start) };
        let target = run.target().filter(|_| system.levels.is_empty());
        let is_enough = |squares: f64| target.is_some_and(|most| system.misfit(squares).0 <= most);
        // An unfinished model is no candidate, so it has no cost.
        let mut proceed = || {
            (tally.remaining() > 1 && tally.progress().spent() < share)
                && tally.record(&start, &[f64::NAN]).is_ok()
        };
        let values = primal_dual::minimize(
            system,
            (&self.kernel, operator),
            threads,
            &mut proceed,
            &is_enough,
        );
        Ok(system.allowed_point(values))
    }

    /// The outcome of a run that was interrupted before it had a matrix.
    pub(super) fn unsolved(&self, mut tally: Tally, threads: &Budget) -> Result<Outcome, Error> {
        let start = self.system.start();
        tally.record(&start, &[self.misfit_of(&self.final_field(&start, threads)?)])?;
        Ok(tally.finish()?)
    }

    pub(super) fn groups(&self) -> Groups {
        let system = &*self.system;
        let mut is_unknown = vec![false; system.mesh.cell_count()];
        system.grid.cells().for_each(|cell| is_unknown[cell] = true);
        Groups::new(&system.mesh, &is_unknown, &system.stations)
    }

    /// `None` if the run is interrupted before it is made.
    fn operator(&self, threads: &Budget) -> Result<Option<&Operator>, Error> {
        let _alone = self.kept.building.lock().unwrap_or_else(PoisonError::into_inner);
        if self.kept.operator.get().is_none()
            && let physics = (&self.kernel, &self.system.mesh)
            && let Some(operator) = Operator::new(self.groups(), physics, threads)?
        {
            self.kept.operator.get_or_init(|| operator);
        }
        Ok(self.kept.operator.get())
    }

    /// `None` if the run is interrupted before it is made.
    pub(super) fn dense(&self, threads: &Budget) -> Option<DenseSystem> {
        let _alone = self.kept.building.lock().unwrap_or_else(PoisonError::into_inner);
        if self.kept.dense.get().is_none() {
            let dense = DenseSystem::new(self.system.clone(), &self.kernel, threads)?;
            self.kept.dense.get_or_init(|| dense);
        }
        self.kept_dense()
    }

    fn kept_dense(&self) -> Option<DenseSystem> {
        Some(DenseSystem { system: self.system.clone(), ..self.kept.dense.get()?.clone() })
    }

    /// The whole matrix for an optimizer's costs, unless it is large and no step needs it.
    fn dense_for_costs(&self) -> Option<DenseSystem> {
        let entries = self.system.grid.unknowns().saturating_mul(self.system.stations.len());
        let is_wanted = entries <= SMALL_MATRIX || !self.system.levels.is_empty();
        let build = || self.dense(&Budget::new(&Run::new()).ok()?);
        self.kept_dense().or_else(|| is_wanted.then(build)?)
    }

    /// As [`direct::cost`]; NaN for a point of the wrong length.
    pub(crate) fn cost(&self, point: &[f64]) -> f64 {
        if point.len() != self.system.grid.unknowns() {
            return f64::NAN;
        }
        match self.dense_for_costs() {
            Some(dense) => direct::cost(&dense, point),
            None => self.field(point).map_or(f64::NAN, |field| self.misfit_of(&field)),
        }
    }

    fn misfit_of(&self, field: &[f64]) -> f64 {
        let residuals = self.system.residuals_of(field);
        self.system.misfit(dot(&residuals, &residuals)).0
    }
}

/// The sum of the absolute residuals in the field's unit, with no prior.
pub(crate) struct Published<'a, K>(pub(crate) &'a Problem<K>);

impl<K: Kernel> Objective for Published<'_, K> {
    fn space(&self) -> &Space {
        &self.0.system.space
    }

    fn is_log_probability(&self) -> bool {
        false
    }

    fn cost(&self, point: &[f64]) -> f64 {
        let system = &*self.0.system;
        let residuals = match self.0.dense_for_costs() {
            Some(dense) => dense.residuals(point),
            None => match self.0.field(point) {
                Ok(field) => system.residuals_of(&field),
                Err(_) => return f64::NAN,
            },
        };
        residuals.iter().zip(&system.row_factors).map(|(r, factor)| r.abs() / factor).sum()
    }
}
