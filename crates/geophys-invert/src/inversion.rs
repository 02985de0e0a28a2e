use std::time::{Duration, Instant};

use metaheur::{Optimizer, Outcome, Random, Run, Stop, Tally};
use serde::{Deserialize, Serialize};

use crate::candidates::Candidates;
use crate::checkpoint::{Rounds, Saver, Stage, check_cost, refusal, search_name};
use crate::polish::{self, polish};
use crate::{Checkpoint, Error, LeastSquares};

/// Global search and local polish under one [`Run`].
///
/// Misfits have local minima, and a population that has settled in one seldom leaves it. So a large
/// budget is spent in rounds (a multistart). Each is a fresh search followed by a bounded Levenberg–Marquardt
/// polish of the best points that lie well apart. Every evaluation counts against the budget.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[must_use]
pub struct Inversion {
    run: Run,
    polish: bool,
}

/// How many plausible points each search starts with.
const STARTS: usize = 12;

/// A round has so many evaluations for each unknown. It also has at least so many generations' worth,
/// since a search needs some dozens to be of use, whatever its population.
const ROUND_PER_UNKNOWN: usize = 500;
const ROUND_GENERATIONS: usize = 60;

/// The fifths of a round that its search takes. The polish has the rest.
const SEARCH_FIFTHS: u64 = 2;

impl Default for Inversion {
    fn default() -> Self {
        Self::new(Run::new())
    }
}

impl Inversion {
    /// An inversion with the polish. A run with no limit of evaluations or time gets the problem's
    /// [`LeastSquares::default_evaluations`].
    pub fn new(run: Run) -> Self {
        Self { run, polish: true }
    }

    /// Without the polish, one search takes the whole budget.
    pub fn with_polish(self, polish: bool) -> Self {
        Self { polish, ..self }
    }

    /// Finds the problem's best point.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, a start is outside the bounds, the search needs more memory than
    /// there is, or no point had a cost.
    pub fn solve(
        &self,
        problem: &(impl LeastSquares + ?Sized),
        optimizer: &(impl Optimizer + ?Sized),
    ) -> Result<Outcome, Error> {
        self.drive(problem, &optimizer, None, None)
    }

    /// As [`Inversion::solve`], but goes on from a `saved` checkpoint, if there is one, to the outcome
    /// of an inversion that never stopped. It calls `save` with a new one every few seconds, and when
    /// it ends or is cancelled. With the polish, a round that was under way is made again.
    ///
    /// # Errors
    ///
    /// As [`Inversion::solve`], or if the checkpoint is of another seed, budget, optimizer or problem.
    pub fn resume(
        &self,
        problem: &(impl LeastSquares + ?Sized),
        optimizer: &(impl Optimizer + ?Sized),
        saved: Option<&Checkpoint>,
        mut save: impl FnMut(&Checkpoint),
    ) -> Result<Outcome, Error> {
        let saved = saved.map(|saved| &saved.0);
        self.drive(problem, &optimizer, saved, Some(Saver::new(&mut save)))
    }

    fn drive(
        &self,
        problem: &(impl LeastSquares + ?Sized),
        optimizer: &dyn Optimizer,
        saved: Option<&Stage>,
        mut saver: Option<Saver<'_>>,
    ) -> Result<Outcome, Error> {
        let run = self.run.clone().with_default_evaluations(problem.default_evaluations());
        let space = problem.space();
        let mut random = Random::new(run.seed());
        let watch = run.watch();
        problem.prepare(&watch);
        let run = watch.limit(run);
        if !self.polish || space.dimensions() == 0 {
            let run = with_plausible_starts(run, problem, &mut random);
            return match saver {
                Some(saver) => search_alone(problem, optimizer, &run, saved, saver),
                None => Ok(run.minimize(problem, optimizer)?),
            };
        }

        polish::check_memory(problem)?;
        let generation = Run::new().start(space, optimizer)?.ask().map_or(1, |points| points.len());
        let round =
            (ROUND_PER_UNKNOWN * space.dimensions()).max(ROUND_GENERATIONS * generation) as u64;
        let name = search_name(optimizer.name(), &run);
        let mut done = match saved {
            Some(Stage::Search(_)) => {
                return Err(refusal("a search with no polish", "one with it"));
            }
            Some(Stage::Rounds(done)) if done.search != name => {
                return Err(refusal(&done.search, name));
            }
            Some(Stage::Rounds(done)) => Some(done.clone()),
            None => None,
        };
        let mut first = run.starts().fold(Run::new(), Run::with_start);
        let mut next_search = || {
            let search = std::mem::take(&mut first).with_seed(random.seed());
            with_plausible_starts(search, problem, &mut random)
        };
        let started = Instant::now();
        let earlier = done.as_ref().map_or(Duration::ZERO, |done| done.took);
        let mut tally = match &done {
            Some(Rounds { outcome, count, .. }) => {
                let tally = Tally::resume(&run, space, outcome, earlier)?;
                check_cost(problem, outcome.point(), outcome.cost())?;
                // Each round draws from the generator, whatever it finds.
                (0..outcome.evaluations().min(*count)).for_each(|_| drop(next_search()));
                tally
            }
            None => Tally::new(&run, space)?,
        };
        let mut count = done.as_ref().map_or(0, |done| done.count);
        while tally.remaining() > 0 {
            let left = tally.remaining();
            let before = tally.progress().evaluations();
            let share = if left < round + round / 2 { left } else { round };
            let search = next_search().with_evaluations((share * SEARCH_FIFTHS).div_ceil(5));
            for position in explore(problem, optimizer, &search, &mut tally)?.into_positions() {
                polish(problem, position, &mut tally);
                if left - tally.remaining() >= share {
                    break;
                }
            }
            if tally.progress().evaluations() == before {
                // The optimizer asks for nothing, and would do the same in every round.
                break;
            }
            count = count.saturating_add(1);
            let is_whole = watch.interruption() != Some(Stop::Cancelled);
            if let Some(saver) = saver.as_mut().filter(|_| is_whole)
                && let Ok(outcome) = tally.outcome()
            {
                let took = earlier.saturating_add(started.elapsed());
                let rounds = done.insert(Rounds { search: name.clone(), count, took, outcome });
                if saver.is_due() {
                    saver.save(Stage::Rounds(rounds.clone()));
                }
            }
        }
        if let Some((mut saver, done)) = saver.zip(done) {
            saver.save(Stage::Rounds(done));
        }
        Ok(tally.finish()?)
    }
}

/// One search with the whole budget.
fn search_alone(
    problem: &(impl LeastSquares + ?Sized),
    optimizer: &dyn Optimizer,
    run: &Run,
    saved: Option<&Stage>,
    mut saver: Saver<'_>,
) -> Result<Outcome, Error> {
    let mut session = run.start(problem.space(), optimizer)?;
    match saved {
        Some(Stage::Search(saved)) => session = session.resume(saved)?,
        Some(Stage::Rounds(_)) => return Err(refusal("a search with the polish", "one without")),
        None => {}
    }
    if let Some((point, cost)) = session.progress().best() {
        check_cost(problem, point, cost)?;
    }
    while session.step(problem)? {
        if saver.is_due() {
            saver.save(Stage::Search(session.checkpoint()));
        }
    }
    saver.save(Stage::Search(session.checkpoint()));
    Ok(session.finish()?)
}

fn with_plausible_starts(
    run: Run,
    problem: &(impl LeastSquares + ?Sized),
    random: &mut Random,
) -> Run {
    (0..STARTS).filter_map(|_| problem.plausible_point(random)).fold(run, Run::with_start)
}

/// Runs one search, and charges it to `tally`.
fn explore<'a>(
    problem: &'a (impl LeastSquares + ?Sized),
    optimizer: &(impl Optimizer + ?Sized),
    search: &Run,
    tally: &mut Tally,
) -> Result<Candidates<'a>, Error> {
    let mut session = search.start(problem.space(), optimizer)?;
    let mut candidates = Candidates::new(problem.space());
    let mut points = Vec::new();
    let mut costs = Vec::new();
    while let Some(asked) = session.ask().filter(|_| tally.remaining() > 0) {
        costs.resize(asked.len(), f64::NAN);
        points.clear();
        points.reserve_exact(asked.len() * problem.space().variables().len());
        asked.clone().for_each(|point| points.extend_from_slice(point));
        tally.evaluate(problem, &points, &mut costs)?;
        asked.zip(&costs).for_each(|(point, &cost)| candidates.offer(point, cost));
        session.tell(&costs)?;
    }
    Ok(candidates)
}
