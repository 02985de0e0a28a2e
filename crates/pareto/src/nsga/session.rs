use std::{fmt, mem, slice::ChunksExact};

use metaheur::internal::Journal;
use metaheur::{Budget, Checkpoint, Constraints, Random, Run, Space, Stop};

use super::Method;
use super::niches::Niches;
use super::parents::{Operator, Parents, breed};
use super::population::Population;
use super::record::Record;
use super::rules::Target;
use super::settings::Settings;
use super::variation::Variation;
use crate::table::Table;
use crate::{Error, Front, Member, MultiObjective};

/// A function that fills in rows that begin with their points.
type Evaluate<'a> = dyn Fn(&mut [f64]) + Sync + 'a;

/// The most points that go to [`MultiObjective::costs_of_batch`] at once.
const BLOCK: usize = 1024;

/// Where only time limits a run, constraints tighten as if it had this many generations.
const GENERATIONS: u64 = 250;

/// A search driven by hand: ask for points, evaluate them in any way, and tell their costs. Or let
/// [`Session::step`] do all three, and save a [`Checkpoint`] between steps.
///
/// ```
/// use metaheur::{Run, Space, Variable};
/// use pareto::Nsga2;
///
/// let space = Space::new([Variable::linear(0.0, 10.0)])?;
/// let mut session = Nsga2::default().start(&space, 2, &Run::new().with_evaluations(2_000))?;
/// while let Some(points) = session.ask() {
///     let costs = points.flat_map(|x| [(x[0] - 3.0).abs(), (x[0] - 4.0).abs()]);
///     let costs: Vec<f64> = costs.collect();
///     session.tell(&costs)?;
/// }
/// assert!(session.finish()?.members().iter().all(|m| (m.point()[0] - 3.5).abs() < 0.51));
/// # Ok::<(), pareto::Error>(())
/// ```
pub struct Session {
    settings: Settings,
    variation: Variation,
    budget: Budget,
    random: Random,
    population: Population,
    /// The run's starting points, until the first batch takes them.
    starts: Table,
    /// The points that await their costs. Each row has room for them after the point, and then for
    /// the values of the constraints.
    batch: Table,
    /// The same points without that room, for a caller that asks.
    asked: Vec<f64>,
    record: Record,
    /// The evaluations and the front when stagnation was last looked for.
    last_look: Option<(u64, Table)>,
    /// The front's own rule that is met, if any.
    met: Option<Stop>,
    /// The run's.
    target: Option<f64>,
    journal: Journal,
    /// False in a session that no caller holds, and so none can save.
    is_journaled: bool,
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let evaluations = self.budget.evaluations();
        f.debug_struct("Session").field("evaluations", &evaluations).finish_non_exhaustive()
    }
}

impl Session {
    pub(super) fn new(
        method: Method,
        settings: Settings,
        space: &Space,
        objectives: usize,
        constraints: usize,
        run: &Run,
    ) -> Result<Self, Error> {
        let variables = space.variables().len();
        settings.check_for(variables, objectives, constraints)?;
        let mut starts = Table::new(variables);
        for start in run.starts() {
            space.position(start)?;
            starts.push(start);
        }
        let (name, niches) = match method {
            Method::Nsga2 => ("nsga2", None),
            Method::Nsga3 => {
                let random = Random::new(!run.seed());
                ("nsga3", Some(Niches::new(objectives, settings.population, random)))
            }
        };
        Ok(Self {
            settings,
            variation: Variation::new(settings, space),
            budget: Budget::new(run)?,
            random: Random::new(run.seed()),
            population: Population::new(variables, objectives, niches),
            starts,
            batch: Table::new(variables + objectives + constraints),
            asked: Vec::new(),
            record: Record::new(settings.record, objectives),
            last_look: None,
            met: None,
            target: run.target(),
            journal: Journal::new(run, name),
            is_journaled: true,
        })
    }

    /// The points to evaluate next, or `None` once the run is over. Until their costs are told, it
    /// gives the same points again.
    ///
    /// The first batch is the run's starting points, and random ones to fill the population.
    pub fn ask(&mut self) -> Option<ChunksExact<'_, f64>> {
        self.ask_with(|parents, random, child| parents.vary(random, child))
    }

    /// As [`Session::ask`], with an operator of your own: see
    /// [`Nsga2::minimize_with`](crate::Nsga2::minimize_with).
    pub fn ask_with(
        &mut self,
        operator: impl Fn(&Parents<'_>, &mut Random, &mut [f64]) + Sync,
    ) -> Option<ChunksExact<'_, f64>> {
        let variables = self.population.points.width;
        if self.asked.is_empty() && self.stop().is_none() {
            self.fill_batch(&operator, &|_| ()).ok()?;
            self.batch.rows().for_each(|row| self.asked.extend_from_slice(&row[..variables]));
        }
        (!self.asked.is_empty()).then(|| self.asked.chunks_exact(variables))
    }

    /// Takes the costs of the points asked for: all those of the first, then those of the second,
    /// and so on. Give NaN for a point that failed. Under constraints, each point's costs are followed
    /// by their values there.
    ///
    /// # Errors
    ///
    /// If there are not that many numbers for each point; the session is then unchanged.
    pub fn tell(&mut self, costs: &[f64]) -> Result<(), Error> {
        let variables = self.population.points.width;
        let told = self.batch.width - variables;
        let (found, expected) = (costs.len(), self.batch.len() * told);
        if found != expected {
            return Err(Error::CostCount { found, expected });
        }
        if found > 0 {
            let rows = self.batch.values.chunks_exact_mut(self.batch.width);
            for (row, costs) in rows.zip(costs.chunks_exact(told)) {
                row[variables..].copy_from_slice(costs);
            }
            self.asked.clear();
            self.absorb_batch();
        }
        Ok(())
    }

    /// Breeds one generation, evaluates it on the run's threads, and tells its costs. Returns false,
    /// having done nothing, once the run is over.
    ///
    /// # Errors
    ///
    /// If the session was started with constraints, or for a problem of another size.
    pub fn step(&mut self, problem: &(impl MultiObjective + ?Sized)) -> Result<bool, Error> {
        self.step_subject_to(problem, &metaheur::inequalities(|_| []))
    }

    /// As [`Session::step`], for a session that was started with constraints.
    ///
    /// # Errors
    ///
    /// If it was started for another number of variables, objectives or constraints.
    pub fn step_subject_to(
        &mut self,
        problem: &(impl MultiObjective + ?Sized),
        constraints: &(impl Constraints + ?Sized),
    ) -> Result<bool, Error> {
        self.advance(&problem, &constraints, &|parents, random, child| parents.vary(random, child))
    }

    fn advance(
        &mut self,
        problem: &dyn MultiObjective,
        constraints: &dyn Constraints,
        operator: &Operator<'_>,
    ) -> Result<bool, Error> {
        let variables = self.population.points.width;
        let objectives = self.population.costs.width;
        for (name, found, started_for) in [
            ("the number of variables", problem.space().variables().len(), variables),
            ("the number of objectives", problem.objectives(), objectives),
            (
                "the number of constraints",
                constraints.count(),
                self.batch.width - variables - objectives,
            ),
        ] {
            if found != started_for {
                return Err(Error::setting(
                    name,
                    found,
                    format_args!("{started_for} in this session"),
                ));
            }
        }
        let fill_in = |rows: &mut [f64]| evaluate(problem, constraints, rows);
        if !self.asked.is_empty() {
            self.asked.clear();
            fill_in(&mut self.batch.values);
        } else if self.stop().is_none() {
            self.fill_batch(operator, &fill_in)?;
        } else {
            return Ok(false);
        }
        self.absorb_batch();
        if let Some(target) = self.target {
            let overall =
                self.population.feasible_costs().filter_map(|row| problem.overall_cost(row));
            if overall.into_iter().any(|cost| cost <= target) {
                self.met = Some(Stop::Target);
            }
        }
        Ok(true)
    }

    /// The search up to the last costs that were told, to [resume](Session::resume) from.
    pub fn checkpoint(&self) -> Checkpoint {
        self.journal.checkpoint(&self.budget)
    }

    /// Brings a new session to where the `checkpoint` was made, with no evaluation. The time taken
    /// until then counts against the run's, and its observers hear of each batch again.
    ///
    /// # Errors
    ///
    /// Unless the seed, evaluations, starts, sizes and settings are those of the session that made it.
    pub fn resume(self, checkpoint: &Checkpoint) -> Result<Self, Error> {
        self.resume_with(checkpoint, |parents, random, child| parents.vary(random, child))
    }

    /// As [`Session::resume`], for a search that [asked with](Session::ask_with) this `operator`.
    ///
    /// # Errors
    ///
    /// As [`Session::resume`].
    pub fn resume_with(
        mut self,
        checkpoint: &Checkpoint,
        operator: impl Fn(&Parents<'_>, &mut Random, &mut [f64]) + Sync,
    ) -> Result<Self, Error> {
        let mut replay = self.journal.replay(checkpoint, &mut self.budget)?;
        let told = self.batch.width - self.population.points.width;
        while !replay.is_over() {
            if self.asked.is_empty() {
                self.fill_batch(&operator, &|_| ())?;
            }
            self.tell(replay.take(self.batch.len() * told)?)?;
        }
        replay.finish(&self.journal)?;
        Ok(self)
    }

    /// The front so far.
    ///
    /// # Errors
    ///
    /// If no point has had all of its costs.
    pub fn front(&self) -> Result<Front, Error> {
        let Population { points, costs, violations, .. } = &self.population;
        let member = |at: usize| Member {
            point: points.row(at).into(),
            costs: costs.row(at).into(),
            violation: violations[at].sum,
        };
        let members: Vec<_> = self.population.front().into_iter().map(member).collect();
        let (evaluations, stop) =
            (self.budget.evaluations(), self.stop().unwrap_or(Stop::Finished));
        if members.is_empty() {
            return Err(Error::NoCost { evaluations });
        }
        Ok(Front { members, evaluations, stop, tried: self.record.costs.values.clone() })
    }

    /// Ends the run, whether or not a stop rule is met.
    ///
    /// # Errors
    ///
    /// As [`Session::front`].
    pub fn finish(self) -> Result<Front, Error> {
        self.front()
    }

    pub(super) fn complete(
        mut self,
        problem: &dyn MultiObjective,
        constraints: &dyn Constraints,
        operator: &Operator<'_>,
    ) -> Result<Front, Error> {
        self.is_journaled = false;
        while self.advance(problem, constraints, operator)? {}
        self.finish()
    }

    fn stop(&self) -> Option<Stop> {
        self.met.or_else(|| self.budget.stop())
    }

    /// Breeds and evaluates in one pass over the threads. The budget judges from one pass whether
    /// the next is worth sharing, so a quick pass of breeding would keep slow costs on one thread.
    fn fill_batch(
        &mut self,
        operator: &Operator<'_>,
        evaluate: &Evaluate<'_>,
    ) -> Result<(), Error> {
        let Self { population, variation, batch, .. } = self;
        let (variables, width) = (population.points.width, batch.width);
        let starts = mem::replace(&mut self.starts, Table::new(variables));
        let wanted =
            if variation.is_fixed() { 1 } else { self.settings.population.max(starts.len()) };
        let count = self.budget.remaining().min(wanted as u64) as usize;
        let numbers: Vec<f64> = (0..count).map(|number| number as f64).collect();
        let seed = self.random.seed();
        batch.values.resize(count * width, f64::NAN);
        let work = |numbers: &[f64], rows: &mut [f64]| {
            for (&number, row) in numbers.iter().zip(rows.chunks_exact_mut(width)) {
                let number = number as usize;
                let point = &mut row[..variables];
                if let Some(start) = starts.rows().nth(number) {
                    point.copy_from_slice(start);
                    variation.confine(start, point);
                } else {
                    // A generator for each child makes it the same on any thread.
                    let mut random = Random::new(seed.wrapping_add(number as u64));
                    breed(population, variation, operator, &mut random, point);
                }
            }
            evaluate(rows);
        };
        Ok(self.budget.share(count, &numbers, &mut batch.values, work)?)
    }

    fn absorb_batch(&mut self) {
        let variables = self.population.points.width;
        for row in self.batch.rows() {
            let (costs, values) = row[variables..].split_at(self.population.costs.width);
            if values.iter().all(|&value| value <= 0.0) {
                self.record.note(costs);
            }
        }
        if self.is_journaled {
            let points: Vec<_> =
                self.batch.rows().flat_map(|row| &row[..variables]).copied().collect();
            let told: Vec<_> = self.batch.rows().map(|row| &row[variables..]).collect();
            self.journal.note(&points, variables, &told);
        }
        // The clock is left out of it, since it differs between runs.
        let done = self.budget.evaluations();
        let all = match self.budget.remaining() {
            u64::MAX => GENERATIONS * self.settings.population as u64,
            left => done + left,
        };
        let spent = (done + self.batch.len() as u64) as f64 / all as f64;
        self.population.admit(&self.batch, &self.settings, spent);
        self.budget.spend(self.batch.len() as u64, None);
        self.batch.values.clear();
        let is_met =
            |rule: Target| self.population.feasible_costs().any(|costs| rule.is_met(costs));
        self.met = if self.settings.target.is_some_and(is_met) {
            Some(Stop::Target)
        } else if self.has_stalled() {
            Some(Stop::Stagnation)
        } else {
            self.variation.is_fixed().then_some(Stop::Finished)
        };
    }

    fn has_stalled(&mut self) -> bool {
        let Some(rule) = self.settings.stagnation else { return false };
        let Population { feasibility, .. } = &self.population;
        if feasibility.tolerance > 0.0 || self.population.feasible_costs().next().is_none() {
            return false;
        }
        let now = self.budget.evaluations();
        if self.last_look.as_ref().is_some_and(|(then, _)| now - then < rule.evaluations) {
            return false;
        }
        let front = self.population.costs.select(&self.population.front());
        let stalled =
            |(_, earlier): (_, Table)| rule.is_met(&earlier, &front, self.settings.spacing);
        let stalled = self.last_look.take().is_some_and(stalled);
        self.last_look = Some((now, front));
        stalled
    }
}

/// Fills in the costs and the constraints' values of `rows` that begin with their points.
fn evaluate(problem: &dyn MultiObjective, constraints: &dyn Constraints, rows: &mut [f64]) {
    let variables = problem.space().variables().len();
    let objectives = problem.objectives();
    let width = variables + objectives + constraints.count();
    for block in rows.chunks_mut(BLOCK * width) {
        let mut points = Vec::with_capacity(block.len() / width * variables);
        block.chunks_exact(width).for_each(|row| points.extend_from_slice(&row[..variables]));
        let mut costs = vec![f64::NAN; block.len() / width * objectives];
        problem.costs_of_batch(&points, &mut costs);
        for (row, costs) in block.chunks_exact_mut(width).zip(costs.chunks_exact(objectives)) {
            let (point, told) = row.split_at_mut(variables);
            told[..objectives].copy_from_slice(costs);
            constraints.values(point, &mut told[objectives..]);
        }
    }
}
