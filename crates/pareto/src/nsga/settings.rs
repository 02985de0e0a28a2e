//! What both searches are told, and its limits.

use metaheur::internal::MAX_CONSTRAINTS;
use serde::{Deserialize, Serialize};

use super::rules::{Stagnation, Target};
use super::{Crossover, Mutation, Pruning};
use crate::Spacing;

const MAX_POPULATION: usize = 1_000_000;
const MAX_OBJECTIVES: usize = 1000;
/// The most numbers in a population or in the record.
const MAX_VALUES: usize = 100_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table of settings")]
pub(super) struct Settings {
    pub(super) population: usize,
    pub(super) crossover: Crossover,
    pub(super) crossover_chance: f64,
    pub(super) mutation: Mutation,
    pub(super) mutation_chance: f64,
    pub(super) spacing: Spacing,
    pub(super) pruning: Pruning,
    pub(super) target: Option<Target>,
    pub(super) stagnation: Option<Stagnation>,
    pub(super) record: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            population: 100,
            crossover: Crossover::simulated_binary(3.0),
            crossover_chance: 0.9,
            mutation: Mutation::polynomial(20.0),
            mutation_chance: 0.7,
            spacing: Spacing::Linear,
            pruning: Pruning::OneByOne,
            target: None,
            stagnation: None,
            record: 0,
        }
    }
}

impl Settings {
    pub(super) fn check(&self) -> Result<(), metaheur::Error> {
        use metaheur::Error;
        Error::unless_within("population", self.population, 2, MAX_POPULATION)?;
        Error::unless_within("crossover_chance", self.crossover_chance, 0.0, 1.0)?;
        Error::unless_within("mutation_chance", self.mutation_chance, 0.0, 1.0)?;
        Error::unless_within("record", self.record, 0, MAX_VALUES)?;
        self.crossover.check()?;
        self.mutation.check()?;
        self.target.map_or(Ok(()), Target::check)?;
        self.stagnation.map_or(Ok(()), Stagnation::check)
    }

    /// Checks the settings, and that they suit a problem of this size.
    pub(super) fn check_for(
        &self,
        variables: usize,
        objectives: usize,
        constraints: usize,
    ) -> Result<(), metaheur::Error> {
        use metaheur::Error;
        self.check()?;
        Error::unless_within("the number of objectives", objectives, 1, MAX_OBJECTIVES)?;
        Error::unless_within("the number of constraints", constraints, 0, MAX_CONSTRAINTS)?;
        let fitting = MAX_VALUES / (variables + objectives + constraints);
        Error::unless_within("population", self.population, 2, fitting)?;
        Error::unless_within("record", self.record, 0, MAX_VALUES / objectives)?;
        if let Some(target) = self.target {
            Error::unless_within("the target's objective", target.objective, 0, objectives - 1)?;
        }
        if self.stagnation.is_some() {
            let name = "the number of objectives for a stagnation rule";
            Error::unless_within(name, objectives, 1, Stagnation::MAX_OBJECTIVES)?;
        }
        // The members, the next generation's buffer, the children, and the front that is given back.
        const ARRAYS: f64 = 5.0;
        // Each member also has a rank, a crowding distance and a place in the pool that is sorted.
        const BOOKKEEPING: usize = 4;
        let values = ARRAYS
            * self.population as f64
            * (variables + objectives + constraints + BOOKKEEPING) as f64;
        let work = format_args!("a population of {} with {variables} unknowns", self.population);
        Error::unless_memory_for(work, values, "use a smaller population, or fewer unknowns")
    }
}
