use metaheur::{Constraints, Run, Space};
use serde::{Deserialize, Deserializer, Serialize};

use super::rules::{Stagnation, Target};
use super::settings::Settings;
use super::{Crossover, Method, Mutation, Session};
use crate::{Error, Front, MultiObjective};

/// NSGA-III (Deb and Jain), for three objectives or more. Of the least dominated points, those
/// survive that lie along reference directions with the fewest members.
///
/// ```
/// use metaheur::{Run, Space, Variable};
/// use pareto::Nsga3;
///
/// // Three shares of a total, which is least where the last variable is 0.3.
/// let problem = pareto::from_fn(Space::new([Variable::linear(0.0, 1.0); 3])?, |x| {
///     let total = 1.0 + (x[2] - 0.3).powi(2);
///     [x[0] * x[1], x[0] * (1.0 - x[1]), 1.0 - x[0]].map(|share| share * total)
/// });
/// let front = Nsga3::default().with_population(91).minimize(&problem, &Run::new())?;
/// assert_eq!(front.members().len(), 91);
/// assert!(front.costs().all(|costs| costs.iter().sum::<f64>() < 1.02));
/// # Ok::<(), pareto::Error>(())
/// ```
///
/// | Setting | Default | Range | Purpose |
/// |---|---|---|---|
/// | `population` | 100 | the number of objectives, and at least 2, to 10⁴ | Members, and children in each generation |
/// | `crossover` | simulated binary, index 30 | index 0 to 1000 | How two parents are mixed |
/// | `crossover_chance` | 1 | 0 to 1 | The chance that a child has two parents |
/// | `mutation` | polynomial, index 20 | index 0 to 1000; 1 to 1000 genes | How a child is changed |
/// | `mutation_chance` | 0.7 | 0 to 1 | The chance that a child is open to mutation |
/// | `target`, `stagnation`, `record` | none | | As for [`Nsga2`](crate::Nsga2) |
///
/// The directions are the finest even lattice with no more of them than the population, so a
/// population that is a lattice's size wastes no member: 91 for 3 objectives, 120 for 4, 126 or 210
/// for 5, 156 for 8, and 275 for 10. The objectives need not share a unit.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(transparent)]
#[must_use]
pub struct Nsga3(Own);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table of settings")]
struct Own {
    population: usize,
    crossover: Crossover,
    crossover_chance: f64,
    mutation: Mutation,
    mutation_chance: f64,
    target: Option<Target>,
    stagnation: Option<Stagnation>,
    record: usize,
}

impl Default for Own {
    fn default() -> Self {
        Self {
            population: 100,
            crossover: Crossover::simulated_binary(30.0),
            crossover_chance: 1.0,
            mutation: Mutation::polynomial(20.0),
            mutation_chance: 0.7,
            target: None,
            stagnation: None,
            record: 0,
        }
    }
}

/// A generation takes time in proportion to the square of this.
const MAX_POPULATION: usize = 10_000;

impl Own {
    fn checked(self) -> Result<Settings, metaheur::Error> {
        metaheur::Error::unless_within("population", self.population, 2, MAX_POPULATION)?;
        let settings = Settings {
            population: self.population,
            crossover: self.crossover,
            crossover_chance: self.crossover_chance,
            mutation: self.mutation,
            mutation_chance: self.mutation_chance,
            target: self.target,
            stagnation: self.stagnation,
            record: self.record,
            ..Settings::default()
        };
        settings.check().map(|()| settings)
    }
}

impl<'de> Deserialize<'de> for Nsga3 {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let own = Own::deserialize(deserializer)?;
        own.checked().map_err(serde::de::Error::custom)?;
        Ok(Self(own))
    }
}

impl Nsga3 {
    /// Sets the number of members, which is also the most that the front can have.
    pub fn with_population(self, population: usize) -> Self {
        Self(Own { population, ..self.0 })
    }

    /// Sets how two parents are mixed.
    pub fn with_crossover(self, crossover: Crossover) -> Self {
        Self(Own { crossover, ..self.0 })
    }

    /// Sets the chance that a child has two parents.
    pub fn with_crossover_chance(self, crossover_chance: f64) -> Self {
        Self(Own { crossover_chance, ..self.0 })
    }

    /// Sets how a child is changed.
    pub fn with_mutation(self, mutation: Mutation) -> Self {
        Self(Own { mutation, ..self.0 })
    }

    /// Sets the chance that a child is open to mutation.
    pub fn with_mutation_chance(self, mutation_chance: f64) -> Self {
        Self(Own { mutation_chance, ..self.0 })
    }

    /// As [`Nsga2::with_target`](crate::Nsga2::with_target).
    pub fn with_target(self, objective: usize, cost: f64) -> Self {
        Self(Own { target: Some(Target { objective, cost }), ..self.0 })
    }

    /// As [`Nsga2::with_stagnation`](crate::Nsga2::with_stagnation), for up to 6 objectives.
    pub fn with_stagnation(self, evaluations: u64, tolerance: f64) -> Self {
        Self(Own { stagnation: Some(Stagnation { evaluations, tolerance }), ..self.0 })
    }

    /// As [`Nsga2::with_record`](crate::Nsga2::with_record).
    pub fn with_record(self, points: usize) -> Self {
        Self(Own { record: points, ..self.0 })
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
        self.minimize_subject_to(problem, &metaheur::inequalities(|_| []), run)
    }

    /// As [`Nsga2::minimize_subject_to`](crate::Nsga2::minimize_subject_to).
    ///
    /// # Errors
    ///
    /// As [`Nsga3::minimize`].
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

    /// As [`Nsga3::start`], for a problem with so many values of `constraints`.
    ///
    /// # Errors
    ///
    /// As [`Nsga3::start`].
    pub fn start_subject_to(
        &self,
        space: &Space,
        objectives: usize,
        constraints: usize,
        run: &Run,
    ) -> Result<Session, Error> {
        if self.0.population < objectives {
            let allowed = format_args!("at least the number of objectives, {objectives}");
            return Err(Error::setting("population", self.0.population, allowed));
        }
        Session::new(Method::Nsga3, self.0.checked()?, space, objectives, constraints, run)
    }
}
