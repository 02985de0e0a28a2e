//! The ways in which a [`Run`] drives a whole search.

use std::convert::Infallible;

use crate::{
    Constraints, Error, Failure, Objective, Optimizer, Outcome, Progress, Run, Session, Space,
};

impl Run {
    /// Searches for the objective's lowest cost.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, a start is outside the space, or every cost was NaN.
    pub fn minimize(
        &self,
        objective: &(impl Objective + ?Sized),
        optimizer: &(impl Optimizer + ?Sized),
    ) -> Result<Outcome, Error> {
        self.minimize_observed(objective, optimizer, |_| ())
    }

    /// Searches for the lowest cost among the points that meet the `constraints`; see
    /// [`Constraints`] for an example. One evaluation is one call of each.
    ///
    /// If no point met them, the outcome is the one that came nearest, so look at
    /// [`Outcome::is_feasible`]. Only a feasible point can meet the run's target.
    ///
    /// # Errors
    ///
    /// As [`Run::minimize`].
    pub fn minimize_subject_to(
        &self,
        objective: &(impl Objective + ?Sized),
        constraints: &(impl Constraints + ?Sized),
        optimizer: &(impl Optimizer + ?Sized),
    ) -> Result<Outcome, Error> {
        let mut session = Session::new(self, objective.space(), constraints.count(), &optimizer)?;
        while session.step_subject_to(objective, constraints)? {}
        session.finish()
    }

    /// As [`Run::minimize`], and calls `observer` after each batch. Unlike one that the run
    /// [holds](Run::with_observer), it may borrow and change what is around it.
    ///
    /// ```
    /// use metaheur::{Auto, Run, Space, Variable};
    ///
    /// let bowl = metaheur::from_fn(Space::new([Variable::linear(-1.0, 2.0)])?, |x| x[0] * x[0]);
    /// let mut curve = Vec::new();
    /// let outcome = Run::new().minimize_observed(&bowl, &Auto::default(), |progress| {
    ///     curve.extend(progress.best().map(|(_, cost)| cost));
    /// })?;
    /// assert_eq!(curve.last(), Some(&outcome.cost()));
    /// # Ok::<(), metaheur::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Run::minimize`].
    pub fn minimize_observed(
        &self,
        objective: &(impl Objective + ?Sized),
        optimizer: &(impl Optimizer + ?Sized),
        mut observer: impl FnMut(&Progress<'_>),
    ) -> Result<Outcome, Error> {
        let mut session = Session::new(self, objective.space(), 0, &optimizer)?;
        while session.step(objective)? {
            observer(&session.progress());
        }
        session.finish()
    }

    /// Searches for the lowest value of a function that may change what it borrows. It is called on
    /// this thread, one point after another; for threads, see [`from_fn_with`](crate::from_fn_with).
    ///
    /// ```
    /// use metaheur::{Auto, Run, Space, Variable};
    ///
    /// let space = Space::new([Variable::linear(-5.0, 5.0)])?;
    /// let mut calls = 0;
    /// let cost = |x: &[f64]| {
    ///     calls += 1;
    ///     (x[0] - 3.0).abs()
    /// };
    /// let outcome = Run::new().minimize_fn(&space, cost, &Auto::default())?;
    /// assert_eq!(calls, outcome.evaluations());
    /// # Ok::<(), metaheur::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Run::minimize`].
    pub fn minimize_fn(
        &self,
        space: &Space,
        mut cost: impl FnMut(&[f64]) -> f64,
        optimizer: &(impl Optimizer + ?Sized),
    ) -> Result<Outcome, Error> {
        let outcome = self.try_minimize_fn(space, |x| Ok::<_, Infallible>(cost(x)), optimizer);
        outcome.map_err(|Failure::Search(error)| error)
    }

    /// As [`Run::minimize_fn`], for a function whose first error ends the search. To go on past a
    /// point that fails, give it a cost of NaN instead.
    ///
    /// ```
    /// use metaheur::{Auto, Failure, Run, Space, Variable};
    ///
    /// let space = Space::new([Variable::linear(-5.0, 5.0)])?;
    /// let cost = |x: &[f64]| if x[0] < 4.0 { Ok(-x[0]) } else { Err("the mesh folded") };
    /// match Run::new().try_minimize_fn(&space, cost, &Auto::default()) {
    ///     Err(Failure::Objective { point, error, .. }) => println!("at {point:?}, {error}"),
    ///     other => panic!("{other:?}"),
    /// }
    /// # Ok::<(), metaheur::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The function's own, with the point at which it failed; or as [`Run::minimize`].
    pub fn try_minimize_fn<E>(
        &self,
        space: &Space,
        mut cost: impl FnMut(&[f64]) -> Result<f64, E>,
        optimizer: &(impl Optimizer + ?Sized),
    ) -> Result<Outcome, Failure<E>> {
        let mut session = Session::new(self, space, 0, &optimizer)?;
        let mut costs = Vec::new();
        while let Some(mut points) = session.ask() {
            costs.clear();
            let evaluated = points.try_for_each(|point| {
                costs.push(cost(point).map_err(|error| (error, point.to_vec()))?);
                Ok(())
            });
            if let Err((error, point)) = evaluated {
                let best = session.finish().ok().map(Box::new);
                return Err(Failure::Objective { error, point, best });
            }
            session.tell(&costs)?;
        }
        Ok(session.finish()?)
    }

    /// Begins a search that the caller drives, and can [save](Session::checkpoint).
    ///
    /// # Errors
    ///
    /// If a setting is out of range, or a start is outside the space.
    pub fn start(
        &self,
        space: &Space,
        optimizer: &(impl Optimizer + ?Sized),
    ) -> Result<Session, Error> {
        self.start_subject_to(space, 0, optimizer)
    }

    /// As [`Run::start`], for a problem with so many values of `constraints`: their
    /// [count](Constraints::count).
    ///
    /// # Errors
    ///
    /// As [`Run::start`].
    pub fn start_subject_to(
        &self,
        space: &Space,
        constraints: usize,
        optimizer: &(impl Optimizer + ?Sized),
    ) -> Result<Session, Error> {
        Ok(Session::new(self, space, constraints, &optimizer)?.journaled())
    }
}
