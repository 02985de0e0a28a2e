//! A quasi-Newton method for bounds and constraints.

mod descent;
mod gradients;
mod projection;

pub(super) use descent::Plan;

use super::multistart::Multistart;
use super::population::check_memory;
use crate::settings::settings;
use crate::{Error, Optimizer, Search, Setup};

settings! {
    /// A local method for smooth costs: sequential quadratic programming (SQP) with Powell's damped
    /// BFGS update, and gradients from finite differences. With bounds alone it is bounded BFGS.
    ///
    /// It needs far fewer evaluations than any other method here to reach the bottom of a smooth
    /// valley, or to meet smooth constraints. Noise and steps in the cost defeat it. The points of a
    /// gradient are evaluated together. It takes at most 1,000 variables, of which at least one must
    /// be continuous; stepped ones change only from one descent to the next.
    ///
    /// | Setting | Default | Range | Purpose |
    /// |---|---|---|---|
    /// | `step` | 0.1 | 10⁻⁶ to 1 | The first step's length, as a share of the ranges |
    /// | `difference` | 10⁻⁸ | 10⁻¹² to 0.1 | A finite difference, as a share of each range |
    /// | `restarts` | 10⁶ | any | The most descents after the first; the run finishes after the last |
    ///
    /// The first descent sets out from the best starting point, if any is given. To refine that
    /// point and then stop, set `restarts` to 0:
    ///
    /// ```
    /// use metaheur::{QuasiNewton, Run, Space, Variable};
    ///
    /// let space = Space::new([Variable::linear(-5.0, 5.0); 2])?;
    /// let valley = |x: &[f64]| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2);
    /// let run = Run::new().with_start([-1.2, 1.0]);
    /// let outcome = run.minimize_fn(&space, valley, &QuasiNewton::default().with_restarts(0))?;
    /// assert!(outcome.cost() < 1e-12 && outcome.evaluations() < 400);
    /// # Ok::<(), metaheur::Error>(())
    /// ```
    QuasiNewton {
        /// Sets the length of the first step, as a share of the ranges.
        step, with_step: f64 = 0.1,
        /// Sets the size of a finite difference, as a share of each variable's range. It should be
        /// about the square root of the cost's relative error.
        difference, with_difference: f64 = 1e-8,
        /// Sets the most descents after the first.
        restarts, with_restarts: u32 = 1_000_000,
    }
}

impl QuasiNewton {
    pub(super) const MAX_DIMENSIONS: usize = 1000;

    fn check(&self) -> Result<(), Error> {
        Error::unless_within("step", self.step, 1e-6, 1.0)?;
        Error::unless_within("difference", self.difference, 1e-12, 0.1)
    }

    /// What every descent in this setup shares.
    pub(super) fn plan(&self, setup: &Setup<'_>) -> Result<Plan, Error> {
        self.check()?;
        let n = setup.dimensions();
        let name = "the number of unknowns for quasi-newton";
        Error::unless_within(name, n, 1, Self::MAX_DIMENSIONS)?;
        if setup.space().free_variables().all(|variable| variable.levels().is_some()) {
            let name = "the number of continuous unknowns";
            return Err(Error::setting(name, 0, "at least 1 for quasi-newton; try auto"));
        }
        // The curvature, the active constraints' factors, and the gradients with their points.
        check_memory(setup, n + setup.constraints(), 8.0)?;
        Ok(Plan::new(setup, self.step, self.difference))
    }
}

impl Optimizer for QuasiNewton {
    fn name(&self) -> &str {
        "quasi-newton"
    }

    fn start(&self, setup: &Setup<'_>) -> Result<Box<dyn Search>, Error> {
        let plan = self.plan(setup)?;
        let begin = move |position: &[f64], record| plan.descend(position, record);
        Ok(Box::new(Multistart::new(setup, self.restarts, Box::new(begin))?))
    }

    fn start_subject_to(&self, setup: &Setup<'_>) -> Result<Box<dyn Search>, Error> {
        self.start(setup)
    }
}
