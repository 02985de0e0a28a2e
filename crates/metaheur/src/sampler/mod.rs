//! Sampling a posterior with Markov chains.

mod chains;
mod diagnostics;
mod mixture;
mod moments;
mod normal_scores;
mod proposal;
mod samples;
mod teams;
mod tempering;
mod walker;

pub use diagnostics::Mixing;
pub use samples::Samples;

use crate::settings::settings;
use crate::{Budget, Error, Objective, Random, Run, Stop};
use chains::Chains;
use walker::{OwnMove, Target};

settings! {
    /// Markov chains that draw points with probability in proportion to `exp(−cost)`.
    ///
    /// The cost is thus minus the log-likelihood, and NaN is a probability of 0. **The prior is
    /// uniform in each variable's own scale**: in the logarithm for [`Variable::log`](crate::Variable::log),
    /// and over the levels for a stepped one. For another prior, add minus its logarithm to the cost.
    ///
    /// ```
    /// use metaheur::{Run, Sampler, Space, Variable};
    ///
    /// let space = Space::new([Variable::linear(-10.0, 10.0)])?;
    /// let gaussian = metaheur::from_fn(space, |x: &[f64]| 0.5 * (x[0] - 3.0).powi(2));
    /// let samples = Sampler::default().sample(&gaussian, &Run::new().with_seed(7))?;
    /// assert!(samples.is_converged());
    /// assert!((samples.quantile(0.95)[0] - 4.645).abs() < 0.3);
    /// # Ok::<(), metaheur::Error>(())
    /// ```
    ///
    /// | Stage | Method |
    /// |---|---|
    /// | Finding the modes | Sequential Monte Carlo with adaptive tempering, from the prior to the posterior |
    /// | Moves | Metropolis–Hastings: differential evolution from an archive of past points (DE-MC), and independence and preconditioned Crank–Nicolson proposals from a fitted mixture of Student's t distributions, which follows curved valleys |
    /// | Adaptation | Each half of the chains is moved by a mixture fitted to the other half |
    /// | Chains that still disagree | Parallel tempering, with deterministic even–odd swaps |
    /// | Warm-up | The first third of each chain is discarded |
    /// | Convergence | Rank-normalised split R-hat, and the effective sample size of the bulk and at the 5% and 95% quantiles: see [`Mixing`] |
    ///
    /// The chains on one thread move in step, and their points go to [`Objective::batch_costs`] together.
    ///
    /// The sources are cited through other software's documentation: for tempered sequential Monte Carlo,
    /// Del Moral, Doucet and Jasra (2006), through `foerster`; for DE-MC from past points, ter Braak and
    /// Vrugt (2008, doi:10.1007/s11222-008-9104-9), through R's `demc2`; for the even–odd swaps, Syed and
    /// others (arXiv:1905.02939), through TensorFlow Probability; for R-hat, Vehtari and others (2021,
    /// doi:10.1214/20-BA1221), through Stan's `posterior`.
    ///
    /// | Setting | Default | Range | Purpose |
    /// |---|---|---|---|
    /// | `chains` | 16 | 2 to 1,024 | Chains, which the run's threads share |
    /// | `r_hat` | 1.05 | 1.001 to 2 | The largest split R-hat that counts as converged |
    /// | `effective_size` | 400 | 10 to 100,000 | The least effective sample size that does |
    /// | `tempering` | on | | Off, the chains begin at the run's starts, and so find only the modes near those |
    Sampler {
        /// Sets the number of chains.
        chains, with_chains: usize = 16,
        /// Sets the largest split R-hat that counts as converged.
        r_hat, with_r_hat: f64 = 1.05,
        /// Sets the least effective sample size that counts as converged.
        effective_size, with_effective_size: usize = 400,
        /// Turns the cooling and the hotter chains on or off. Without them, give the run many starts
        /// that are spread as the posterior is thought to be.
        tempering, with_tempering: bool = true,
    }
}

impl Sampler {
    /// The budget of a run that sets none.
    pub const DEFAULT_EVALUATIONS: u64 = 10_000_000;

    /// The most variables that are not fixed.
    pub const MAX_DIMENSIONS: usize = 500;

    /// The number of chains.
    pub fn chains(&self) -> usize {
        self.chains
    }

    /// The largest split R-hat that counts as converged.
    pub fn r_hat(&self) -> f64 {
        self.r_hat
    }

    /// The least effective sample size that counts as converged.
    pub fn effective_size(&self) -> usize {
        self.effective_size
    }

    /// Whether the chains are cooled from the prior, and may be joined by hotter ones.
    pub fn is_tempering(&self) -> bool {
        self.tempering
    }

    /// Checks the settings, as every sampling does first.
    ///
    /// # Errors
    ///
    /// If one is out of its range.
    pub fn check(&self) -> Result<(), Error> {
        Error::unless_within("chains", self.chains, 2, 1024)?;
        Error::unless_within("r_hat", self.r_hat, 1.001, 2.0)?;
        Error::unless_within("effective_size", self.effective_size, 10, 100_000)
    }

    /// How many draws each chain keeps before it drops every other one.
    fn most_draws(&self) -> usize {
        (24 * self.effective_size / self.chains).max(1200)
    }

    /// How many walkers are cooled from the prior. In a smaller population, a narrow mode dies out
    /// by chance while it is still hot.
    fn walkers(&self, dimensions: usize, budget: &Budget) -> u64 {
        let wanted = (40 * dimensions + 100).max(3 * self.effective_size) as u64;
        wanted.min(budget.remaining() / 200).max(self.chains as u64)
    }

    fn check_memory(&self, dimensions: usize, budget: &Budget) -> Result<(), Error> {
        // A walker's buffers, and its positions in the stages of the cooling that are kept.
        const ROWS_PER_WALKER: f64 = 36.0;
        // A draw in its chain, in the proposals' training set, and in the samples.
        const ROWS_PER_DRAW: f64 = 3.0;
        let walkers = if self.tempering { self.walkers(dimensions, budget) } else { 0 };
        let draws = budget.remaining().min((self.chains * self.most_draws()) as u64);
        let rows = ROWS_PER_WALKER * walkers as f64 + ROWS_PER_DRAW * draws as f64;
        let work = format_args!("sampling {dimensions} unknowns with {} chains", self.chains);
        let help = "use fewer chains or unknowns, or a smaller effective size";
        Error::unless_memory_for(work, rows * (dimensions + 1) as f64, help)
    }

    /// Samples until the chains have converged or the run's budget, time or cancellation ends it;
    /// [`Samples::is_converged`] says which. Some chains begin at the run's starts, so give it the
    /// best point of a search. A target and stagnation do not apply.
    ///
    /// # Errors
    ///
    /// If the objective says that its cost is no [log-probability](Objective::is_log_probability), a
    /// setting is out of range, a start is outside the space, or no point had a finite cost.
    pub fn sample(
        &self,
        objective: &(impl Objective + ?Sized),
        run: &Run,
    ) -> Result<Samples, Error> {
        self.drive(objective, None, run)
    }

    /// As [`Sampler::sample`], with a move of your own among the others: one that knows a symmetry
    /// of the problem, say.
    ///
    /// `own_move` changes a point, and returns ln(density of proposing the way back / density of
    /// proposing this way), measured in each variable's own scale. A point outside the space is refused.
    ///
    /// # Errors
    ///
    /// As [`Sampler::sample`].
    pub fn sample_with(
        &self,
        objective: &(impl Objective + ?Sized),
        run: &Run,
        own_move: impl Fn(&mut [f64], &mut Random) -> f64 + Sync,
    ) -> Result<Samples, Error> {
        self.drive(objective, Some(&own_move), run)
    }

    fn drive(
        &self,
        objective: &(impl Objective + ?Sized),
        own_move: Option<OwnMove<'_>>,
        run: &Run,
    ) -> Result<Samples, Error> {
        if !objective.is_log_probability() {
            return Err(Error::NotLogProbability {});
        }
        let costs = |points: &[f64], costs: &mut [f64]| objective.batch_costs(points, costs);
        self.run_chains(&Target { space: objective.space(), costs: &costs, own_move }, run)
    }

    fn run_chains(&self, target: &Target<'_>, run: &Run) -> Result<Samples, Error> {
        self.check()?;
        let space = target.space;
        Error::unless_within(
            "the number of unknowns",
            space.dimensions(),
            0,
            Self::MAX_DIMENSIONS,
        )?;
        let mut budget =
            Budget::new(&run.clone().with_default_evaluations(Self::DEFAULT_EVALUATIONS))?;
        self.check_memory(space.dimensions(), &budget)?;
        let starts = run.starts().map(|start| space.position(start)).collect::<Result<_, _>>()?;
        let mut random = Random::new(run.seed());
        let mut chains = Chains::start(self, target, starts, &mut budget, &mut random)?;
        loop {
            chains.extend(target, &mut budget);
            let diagnostics = chains.diagnose();
            let converged = diagnostics.iter().all(|variable| {
                variable.r_hat() <= self.r_hat
                    && variable.effective_size() >= self.effective_size as f64
            });
            let stop = if converged { Some(Stop::Finished) } else { chains.stop(&budget) };
            if let Some(stop) = stop {
                return Ok(Samples::new(space, &chains, &diagnostics, budget.evaluations(), stop));
            }
            chains.adapt(&diagnostics, &budget, &mut random);
        }
    }
}
