//! The genetic algorithm.

use serde::{Deserialize, Serialize};

use super::breeding::Breeding;
use super::population::{MAX_POPULATION, Population};
use super::settings::settings;
use crate::{Error, Optimizer, Random, Search, Setup};

/// How a genetic algorithm holds a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
#[non_exhaustive]
pub enum Coding {
    /// As a real number, with blending crossover and Gaussian mutation.
    Real,
    /// As a Gray code, with two-point crossover and bit flips.
    Binary {
        /// Bits for each variable, which then has 2^`bits` values.
        bits: u32,
    },
}

settings! {
    /// Genetic algorithm: parents are chosen by tournament, and their children replace all but the
    /// best of the population.
    ///
    /// | Setting | Default | Range | Purpose |
    /// |---|---|---|---|
    /// | `population` | 50 | 2 to 10⁶ | Members |
    /// | `coding` | real | 2 to 32 bits | Real numbers or bits |
    /// | `crossover` | 0.9 | 0 to 1 | The chance that a child has two parents |
    /// | `mutation` | 0.05 | 0 to 1 | The chance that a variable, or a quarter of its bits, mutates |
    /// | `tournament` | 2 | 1 to 1000 | Members drawn to choose one parent |
    /// | `elite` | 0.5 | 0 to 1 | The share kept; the best always is, and the worst never |
    Ga {
        /// Sets the number of members.
        population, with_population: usize = 50,
        /// Sets real or binary coding.
        coding, with_coding: Coding = Coding::Real,
        /// Sets the chance that a child has two parents.
        crossover, with_crossover: f64 = 0.9,
        /// Sets the chance of a mutation.
        mutation, with_mutation: f64 = 0.05,
        /// Sets how many members are drawn to choose one parent.
        tournament, with_tournament: usize = 2,
        /// Sets the share of the population that survives each generation.
        elite, with_elite: f64 = 0.5,
    }
}

impl Ga {
    fn check(&self) -> Result<(), Error> {
        Error::unless_within("population", self.population, 2, MAX_POPULATION)?;
        if let Coding::Binary { bits } = self.coding {
            Error::unless_within("bits", bits, 2, 32)?;
        }
        Error::unless_within("crossover", self.crossover, 0.0, 1.0)?;
        Error::unless_within("mutation", self.mutation, 0.0, 1.0)?;
        Error::unless_within("tournament", self.tournament, 1, 1000)?;
        Error::unless_within("elite", self.elite, 0.0, 1.0)
    }
}

impl Optimizer for Ga {
    fn name(&self) -> &str {
        "ga"
    }

    fn start(&self, setup: &Setup<'_>) -> Result<Box<dyn Search>, Error> {
        self.check()?;
        let Self { population: size, coding, crossover, mutation, tournament, elite } = *self;
        let mut random = setup.random();
        let members = Population::spread(setup, size, &mut random)?;
        Ok(Box::new(Generations {
            breeding: Breeding { coding, crossover, mutation },
            tournament,
            kept: ((elite * size as f64) as usize).clamp(1, size - 1),
            random,
            children: members.positions.clone(),
            order: (0..size).collect(),
            members,
            evaluated: false,
        }))
    }
}

struct Generations {
    breeding: Breeding,
    tournament: usize,
    kept: usize,
    random: Random,
    members: Population,
    /// The members from best to worst.
    order: Vec<usize>,
    children: Vec<f64>,
    evaluated: bool,
}

impl Search for Generations {
    fn ask(&mut self, _spent: f64) -> &[f64] {
        let Self { members, order, random, children, .. } = self;
        if self.evaluated {
            children.truncate((members.len() - self.kept) * members.dimensions);
            for child in children.chunks_exact_mut(members.dimensions) {
                let mut rank = || (0..self.tournament).map(|_| random.index(order.len())).min();
                let (a, b) = (rank().unwrap_or(0), rank().unwrap_or(0));
                let [fitter, other] =
                    [a.min(b), a.max(b)].map(|rank| members.position(order[rank]));
                self.breeding.breed(fitter, other, child, random);
            }
        }
        &self.children
    }

    fn tell(&mut self, costs: &[f64]) {
        let replaced = &self.order[self.order.len() - costs.len()..];
        let children = self.children.chunks_exact(self.members.dimensions);
        for (&member, (child, &cost)) in replaced.iter().zip(children.zip(costs)) {
            self.members.set(member, child, cost);
        }
        self.members.rank(&mut self.order);
        self.evaluated = true;
    }
}
