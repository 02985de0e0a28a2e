use std::{fmt, mem, slice::ChunksExact};

use crate::checkpoint::Journal;
use crate::decoder::Decoder;
use crate::{
    Checkpoint, Constraints, Error, Objective, Optimizer, Outcome, Progress, Run, Search, Setup,
    Space, Tally,
};

/// A search driven by hand: ask for points, evaluate them in any way, and tell their costs. Or let
/// [`Session::step`] do all three, and save a [`Checkpoint`] between steps.
///
/// ```
/// use metaheur::{Pso, Run, Space, Variable};
///
/// let space = Space::new([Variable::linear(0.0, 10.0)])?;
/// let mut session = Run::new().with_evaluations(2_000).start(&space, &Pso::default())?;
/// while let Some(points) = session.ask() {
///     let costs: Vec<f64> = points.map(|x| (x[0] - 3.0).abs()).collect();
///     session.tell(&costs)?;
/// }
/// assert!(session.finish()?.cost() < 1e-3);
/// # Ok::<(), metaheur::Error>(())
/// ```
pub struct Session {
    decoder: Decoder,
    /// `None` when every variable is fixed.
    search: Option<Box<dyn Search>>,
    tally: Tally,
    /// The points that await their costs.
    points: Vec<f64>,
    /// Whether the search asked for them; if not, they are the starts.
    searched: bool,
    /// How many numbers are told of each point: its cost, and the values of the constraints.
    width: usize,
    /// The share of the time that was spent when the points were asked for, if that steered them.
    clock: Option<f64>,
    journal: Journal,
    /// False in a session that no caller holds, and so none can save.
    is_journaled: bool,
    /// Buffers: what a step has evaluated, and what the search is told.
    rows: Vec<f64>,
    ranked: Vec<f64>,
}

/// The most values of constraints for one point.
pub const MAX_CONSTRAINTS: usize = 100_000;

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session").field("progress", &self.progress()).finish_non_exhaustive()
    }
}

impl Session {
    pub(crate) fn new(
        run: &Run,
        space: &Space,
        constraints: usize,
        optimizer: &dyn Optimizer,
    ) -> Result<Self, Error> {
        Error::unless_within("the number of constraints", constraints, 0, MAX_CONSTRAINTS)?;
        let tally = Tally::new(run, space)?;
        let starts = run.starts().map(|start| space.position(start));
        let starts = starts.collect::<Result<Vec<_>, _>>()?;
        let evaluations = run.evaluations();
        let setup = Setup { space, seed: run.seed, evaluations, starts: &starts, constraints };
        let search = match (space.dimensions(), constraints) {
            (0, _) => None,
            (_, 0) => Some(optimizer.start(&setup)?),
            _ => Some(optimizer.start_subject_to(&setup)?),
        };

        // The trip through a position could move a start by its last bit.
        let mut points = Vec::new();
        for start in run.starts().take(clipped(tally.remaining())) {
            points.extend(start.iter().zip(space.variables()).map(|(&value, variable)| {
                variable.levels().map_or(value, |_| variable.value(variable.position(value)))
            }));
        }
        if search.is_none() && points.is_empty() {
            space.push_point(&[], &mut points);
        }
        Ok(Self {
            decoder: Decoder::new(space),
            search,
            tally,
            points,
            searched: false,
            width: 1 + constraints,
            clock: None,
            journal: Journal::new(run, optimizer.name()),
            is_journaled: false,
            rows: Vec::new(),
            ranked: Vec::new(),
        })
    }

    pub(crate) fn journaled(self) -> Self {
        Self { is_journaled: true, ..self }
    }

    /// The points to evaluate next, or `None` once the run is over. Until their costs are told, it
    /// gives the same points again.
    pub fn ask(&mut self) -> Option<ChunksExact<'_, f64>> {
        if self.points.is_empty() && self.tally.stop().is_none() {
            self.clock = self.is_timed().then(|| self.tally.budget.spent());
            self.propose();
        }
        (!self.points.is_empty()).then(|| self.points.chunks_exact(self.variables()))
    }

    /// The clock steers the search only when nothing else can, since it differs between runs.
    fn is_timed(&self) -> bool {
        self.tally.budget.evaluations_spent().is_none()
    }

    fn variables(&self) -> usize {
        self.decoder.space.variables().len()
    }

    fn propose(&mut self) {
        let variables = self.variables();
        let dimensions = self.decoder.space.dimensions();
        let budget = &self.tally.budget;
        let Some(search) = self.search.as_mut().filter(|_| budget.remaining() > 0) else { return };
        let positions = search.ask(self.clock.or(budget.evaluations_spent()).unwrap_or(0.0));
        let count = (positions.len() / dimensions).min(clipped(budget.remaining()));
        self.points.reserve_exact(count * variables);
        self.decoder.push_points(&positions[..count * dimensions], &mut self.points);
        self.searched = true;
    }

    /// Takes the cost of each point asked for, in order. Give NaN for one that failed. Under
    /// constraints, each cost is followed by their values at that point.
    ///
    /// # Errors
    ///
    /// If there are not that many numbers for each point; the session is then unchanged.
    pub fn tell(&mut self, costs: &[f64]) -> Result<(), Error> {
        self.tally.record_rows(&self.points, costs, self.width)?;
        if self.is_journaled {
            self.journal.note(&self.points, self.variables(), &[self.clock.as_slice(), costs]);
        }
        // A batch that the budget cut short is the last, and the search need not hear of it.
        let wanted = self.searched && !costs.is_empty() && self.tally.budget.remaining() > 0;
        if let Some(search) = self.search.as_mut().filter(|_| wanted) {
            self.ranked.clear();
            self.ranked.extend(costs.iter().map(|cost| cost.min(f64::INFINITY)));
            search.tell(&self.ranked);
        }
        self.points.clear();
        Ok(())
    }

    /// Asks for one batch, evaluates it on the run's threads, and tells its costs. Returns false,
    /// having done nothing, once the run is over.
    ///
    /// # Errors
    ///
    /// If the session was started with constraints, or for a space of another size.
    pub fn step(&mut self, objective: &(impl Objective + ?Sized)) -> Result<bool, Error> {
        self.advance(objective.space(), 0, &|points, costs| objective.batch_costs(points, costs))
    }

    /// As [`Session::step`], for a session [with constraints](Run::start_subject_to).
    ///
    /// # Errors
    ///
    /// If the session was started for another number of constraints, or a space of another size.
    pub fn step_subject_to(
        &mut self,
        objective: &(impl Objective + ?Sized),
        constraints: &(impl Constraints + ?Sized),
    ) -> Result<bool, Error> {
        let variables = self.variables();
        let width = self.width;
        self.advance(objective.space(), constraints.count(), &|points, rows| {
            // The costs come packed at the front, and move to their rows from the last one back.
            objective.batch_costs(points, &mut rows[..points.len() / variables]);
            for (index, point) in points.chunks_exact(variables).enumerate().rev() {
                rows[index * width] = rows[index];
                let values = &mut rows[index * width + 1..][..width - 1];
                values.fill(f64::NAN);
                constraints.values(point, values);
            }
        })
    }

    fn advance(
        &mut self,
        space: &Space,
        constraints: usize,
        evaluate: &(dyn Fn(&[f64], &mut [f64]) + Sync),
    ) -> Result<bool, Error> {
        for (what, found, expected) in [
            ("variables", space.variables().len(), self.variables()),
            ("constraints", constraints, self.width - 1),
        ] {
            if found != expected {
                return Err(Error::Length { what, found, expected });
            }
        }
        let Some(count) = self.ask().map(|points| points.len()) else { return Ok(false) };
        let mut rows = mem::take(&mut self.rows);
        rows.resize(count * self.width, f64::NAN);
        self.tally.budget.share(count, &self.points, &mut rows, evaluate)?;
        self.tell(&rows)?;
        self.rows = rows;
        Ok(true)
    }

    /// The search up to the last costs that were told, to [resume](Session::resume) from.
    pub fn checkpoint(&self) -> Checkpoint {
        self.journal.checkpoint(&self.tally.budget)
    }

    /// Brings a new session to where the `checkpoint` was made, with no evaluation. The time taken
    /// until then counts against the run's, and its observers hear of each batch again.
    ///
    /// # Errors
    ///
    /// Unless the seed, evaluations, starts, space, constraints and optimizer are those of the
    /// session that made it. The threads and the other stop rules may differ.
    pub fn resume(mut self, checkpoint: &Checkpoint) -> Result<Self, Error> {
        let mut replay = self.journal.replay(checkpoint, &mut self.tally.budget)?;
        while !replay.is_over() {
            if self.points.is_empty() {
                self.clock = if self.is_timed() { Some(replay.take(1)?[0]) } else { None };
                self.propose();
            }
            self.tell(replay.take(self.points.len() / self.variables() * self.width)?)?;
        }
        replay.finish(&self.journal)?;
        Ok(self)
    }

    /// The state of the run.
    pub fn progress(&self) -> Progress<'_> {
        self.tally.progress()
    }

    /// Ends the run, whether or not a stop rule is met.
    ///
    /// # Errors
    ///
    /// If no point had a cost.
    pub fn finish(self) -> Result<Outcome, Error> {
        self.tally.finish()
    }
}

fn clipped(count: u64) -> usize {
    count.try_into().unwrap_or(usize::MAX)
}
