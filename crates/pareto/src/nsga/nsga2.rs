use metaheur::{Constraints, Random, Run, Space};
use serde::{Deserialize, Deserializer, Serialize};

use super::rules::{Stagnation, Target};
use super::settings::Settings;
use super::{Crossover, Method, Mutation, Parents, Pruning, Session};
use crate::{Error, Front, MultiObjective, Spacing};

/// NSGA-II: parents are chosen by tournament, and of them and their children, the least dominated
/// and then the least crowded survive.
///
/// | Setting | Default | Range | Purpose |
/// |---|---|---|---|
/// | `population` | 100 | 2 to 10⁶ | Members, and children in each generation |
/// | `crossover` | simulated binary, index 3 | index 0 to 1000 | How two parents are mixed |
/// | `crossover_chance` | 0.9 | 0 to 1 | The chance that a child has two parents |
/// | `mutation` | polynomial, index 20 | index 0 to 1000; 1 to 1000 genes | How a child is changed |
/// | `mutation_chance` | 0.7 | 0 to 1 | The chance that a child is open to mutation |
/// | `spacing` | linear | | The scale on which the front is spread evenly |
/// | `pruning` | one by one | | How a front that is too large is thinned |
/// | `target` | none | not NaN | A cost of one objective that is good enough |
/// | `stagnation` | none | up to 6 objectives | Stops when the hypervolume stalls |
/// | `record` | 0 | 0 to 10⁸ costs | The most points whose costs are kept |
///
/// The [`Run`] gives the seed, evaluations, time, threads, starting points, observers and
/// cancellation. Its own target and stagnation are rules for a single cost, and have no effect
/// here.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(transparent)]
#[must_use]
pub struct Nsga2(Settings);

impl<'de> Deserialize<'de> for Nsga2 {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let settings = Settings::deserialize(deserializer)?;
        settings.check().map_err(serde::de::Error::custom)?;
        Ok(Self(settings))
    }
}

impl Nsga2 {
    /// Sets the number of members, which is also the most that the front can have.
    pub fn with_population(self, population: usize) -> Self {
        Self(Settings { population, ..self.0 })
    }

    /// Sets how two parents are mixed.
    pub fn with_crossover(self, crossover: Crossover) -> Self {
        Self(Settings { crossover, ..self.0 })
    }

    /// Sets the chance that a child has two parents.
    pub fn with_crossover_chance(self, crossover_chance: f64) -> Self {
        Self(Settings { crossover_chance, ..self.0 })
    }

    /// Sets how a child is changed.
    pub fn with_mutation(self, mutation: Mutation) -> Self {
        Self(Settings { mutation, ..self.0 })
    }

    /// Sets the chance that a child is open to mutation.
    pub fn with_mutation_chance(self, mutation_chance: f64) -> Self {
        Self(Settings { mutation_chance, ..self.0 })
    }

    /// Sets the scale on which crowding and stagnation are measured.
    pub fn with_spacing(self, spacing: Spacing) -> Self {
        Self(Settings { spacing, ..self.0 })
    }

    /// Sets how a front that is too large is thinned.
    pub fn with_pruning(self, pruning: Pruning) -> Self {
        Self(Settings { pruning, ..self.0 })
    }

    /// Stops once a member's cost in one `objective`, counted from 0, is this low.
    pub fn with_target(self, objective: usize, cost: f64) -> Self {
        Self(Settings { target: Some(Target { objective, cost }), ..self.0 })
    }

    /// Compares the front with its earlier self after every so many `evaluations`, and stops if its
    /// hypervolume has grown by no more than the share `tolerance`, from 0 to 1.
    ///
    /// The two fronts together are mapped onto 0…1 in each objective, and the reference point is
    /// 1.1, so the rule does not depend on units.
    pub fn with_stagnation(self, evaluations: u64, tolerance: f64) -> Self {
        Self(Settings { stagnation: Some(Stagnation { evaluations, tolerance }), ..self.0 })
    }

    /// Keeps the costs of the points tried for [`Front::tried`], except those that are not finite.
    /// If they are more than `points`, every second is kept, or every fourth, and so on.
    pub fn with_record(self, points: usize) -> Self {
        Self(Settings { record: points, ..self.0 })
    }

    /// Searches for the problem's front.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, a start is outside the space, or every point had a NaN cost.
    pub fn minimize(
        &self,
        problem: &(impl MultiObjective + ?Sized),
        run: &Run,
    ) -> Result<Front, Error> {
        self.minimize_with(problem, run, |parents, random, child| parents.vary(random, child))
    }

    /// Searches with an `operator` of your own in place of crossover and mutation.
    ///
    /// It is called for each child, on the run's threads. The child is a point, and starts as a
    /// copy of the parent [`Parents::chosen`]; the operator changes it in place. A value beyond a
    /// bound then moves to the bound, a stepped one to its nearest level, and NaN back to the
    /// parent's. If nothing has changed, the operator gets up to three more tries, with parents
    /// chosen afresh.
    ///
    /// The result is the same on any number of threads if the operator depends only on its
    /// arguments and on data that does not change.
    ///
    /// ```
    /// use metaheur::{Run, Space, Variable};
    /// use pareto::Nsga2;
    ///
    /// let space = Space::new([Variable::linear(0.0, 1.0); 2])?;
    /// let problem = pareto::from_fn(space, |x| [x[0] + x[1], 1.0 - x[0] + x[1]]);
    /// let front = Nsga2::default().minimize_with(&problem, &Run::new(), |parents, random, child| {
    ///     if random.chance(0.5) {
    ///         return parents.vary(random, child);
    ///     }
    ///     let [a, b] = [(); 2].map(|()| parents.point(parents.neighbour(8, random)));
    ///     for (value, (a, b)) in child.iter_mut().zip(a.iter().zip(b)) {
    ///         *value += 0.5 * (a - b);
    ///     }
    /// })?;
    /// assert!(front.members().iter().all(|member| member.point()[1] < 0.01));
    /// # Ok::<(), pareto::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Nsga2::minimize`].
    pub fn minimize_with(
        &self,
        problem: &(impl MultiObjective + ?Sized),
        run: &Run,
        operator: impl Fn(&Parents<'_>, &mut Random, &mut [f64]) + Sync,
    ) -> Result<Front, Error> {
        let session = self.start(problem.space(), problem.objectives(), run)?;
        session.complete(&problem, &metaheur::inequalities(|_| []), &operator)
    }

    /// Searches for the front of the points that meet the `constraints`. If none did, the front holds
    /// those that came nearest, so look at [`Front::is_feasible`].
    ///
    /// ```
    /// use metaheur::{Run, Space, Variable};
    /// use pareto::Nsga2;
    ///
    /// let problem = pareto::from_fn(Space::new([Variable::linear(0.0, 2.0); 2])?, |x| [x[0], x[1]]);
    /// let outside_a_circle = metaheur::inequalities(|x| [1.0 - x[0].hypot(x[1])]);
    /// let front = Nsga2::default().minimize_subject_to(&problem, &outside_a_circle, &Run::new())?;
    /// assert!(front.is_feasible());
    /// assert!(front.costs().all(|costs| (1.0..1.05).contains(&costs[0].hypot(costs[1]))));
    /// # Ok::<(), pareto::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Nsga2::minimize`].
    pub fn minimize_subject_to(
        &self,
        problem: &(impl MultiObjective + ?Sized),
        constraints: &(impl Constraints + ?Sized),
        run: &Run,
    ) -> Result<Front, Error> {
        let session =
            self.start_subject_to(problem.space(), problem.objectives(), constraints.count(), run)?;
        session
            .complete(&problem, &constraints, &|parents, random, child| parents.vary(random, child))
    }

    /// Begins a search that the caller drives, and can [save](Session::checkpoint).
    ///
    /// # Errors
    ///
    /// If a setting is out of range, or a start is outside the space.
    pub fn start(&self, space: &Space, objectives: usize, run: &Run) -> Result<Session, Error> {
        self.start_subject_to(space, objectives, 0, run)
    }

    /// As [`Nsga2::start`], for a problem with so many values of `constraints`.
    ///
    /// # Errors
    ///
    /// As [`Nsga2::start`].
    pub fn start_subject_to(
        &self,
        space: &Space,
        objectives: usize,
        constraints: usize,
        run: &Run,
    ) -> Result<Session, Error> {
        Session::new(Method::Nsga2, self.0, space, objectives, constraints, run)
    }
}
