//! The genetic algorithm.

use serde::{Deserialize, Serialize};

use super::breeding::Breeding;
use super::population::{MAX_POPULATION, Population, check_memory};
use crate::settings::settings;
use crate::{Error, Optimizer, Random, Search, Setup};

/// How a genetic algorithm holds a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
#[non_exhaustive]
pub enum Coding {
    /// As a real number, with blending crossover and Gaussian mutation.
    Real,
    /// As a Gray code, with two-point crossover and bit flips.
    #[non_exhaustive]
    Binary {
        /// Bits for each variable, which then has 2^`bits` values.
        bits: u32,
    },
}

impl Coding {
    /// [`Coding::Binary`], with this many `bits` for each variable.
    pub const fn binary(bits: u32) -> Self {
        Self::Binary { bits }
    }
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
    pub(super) fn check(&self) -> Result<(), Error> {
        Error::unless_within("population", self.population, 2, MAX_POPULATION)?;
        if let Coding::Binary { bits } = self.coding {
            Error::unless_within("bits", bits, 2, 32)?;
        }
        Error::unless_within("crossover", self.crossover, 0.0, 1.0)?;
        Error::unless_within("mutation", self.mutation, 0.0, 1.0)?;
        Error::unless_within("tournament", self.tournament, 1, 1000)?;
        Error::unless_within("elite", self.elite, 0.0, 1.0)
    }

    /// How many children a generation of `size` members has.
    pub(super) fn brood(&self, size: usize) -> usize {
        size - ((self.elite * size as f64) as usize).clamp(1, size - 1)
    }

    /// Fills `children` from parents among `members`, which `order` lists from best to worst.
    pub(super) fn breed(
        &self,
        members: &Population,
        order: &[usize],
        children: &mut [f64],
        random: &mut Random,
    ) {
        let Self { coding, crossover, mutation, tournament, .. } = *self;
        let breeding = Breeding { coding, crossover, mutation };
        for child in children.chunks_exact_mut(members.dimensions) {
            let mut rank = || (0..tournament).map(|_| random.index(order.len())).min();
            let (a, b) = (rank().unwrap_or(0), rank().unwrap_or(0));
            let [fitter, other] = [a.min(b), a.max(b)].map(|rank| members.position(order[rank]));
            breeding.breed(fitter, other, child, random);
        }
    }
}

impl Optimizer for Ga {
    fn name(&self) -> &str {
        "ga"
    }

    fn start(&self, setup: &Setup<'_>) -> Result<Box<dyn Search>, Error> {
        self.check()?;
        // Members and children.
        check_memory(setup, self.population, 2.0)?;
        let mut random = setup.random();
        let members = Population::spread(setup, self.population, &mut random)?;
        Ok(Box::new(Generations::new(self, members, random)))
    }
}

pub(super) struct Generations {
    settings: Ga,
    random: Random,
    pub(super) members: Population,
    /// The members from best to worst.
    order: Vec<usize>,
    children: Vec<f64>,
    evaluated: bool,
}

impl Generations {
    pub(super) fn new(settings: &Ga, members: Population, random: Random) -> Self {
        let (children, order) = (members.positions.clone(), (0..members.len()).collect());
        Self { settings: settings.clone(), random, members, order, children, evaluated: false }
    }

    /// Carries on from as many `members`, which have their costs.
    pub(super) fn adopt(&mut self, members: &Population) {
        self.members.clone_from(members);
        self.members.rank(&mut self.order);
        self.evaluated = true;
    }
}

impl Search for Generations {
    fn ask(&mut self, _spent: f64) -> &[f64] {
        let Self { settings, members, order, random, children, .. } = self;
        if self.evaluated {
            children.truncate(settings.brood(members.len()) * members.dimensions);
            settings.breed(members, order, children, random);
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

    fn revise(&mut self, revised: &mut dyn FnMut(f64) -> f64) -> bool {
        self.members.revise(revised);
        self.members.rank(&mut self.order);
        true
    }
}
