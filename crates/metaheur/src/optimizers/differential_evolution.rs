//! Differential evolution.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use super::population::{MAX_POPULATION, Population, check_memory, confine};
use crate::settings::settings;
use crate::{Error, Optimizer, Random, Search, Setup};

/// How differential evolution makes a trial for a member `x`, from random others `a`, `b` and `c`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
#[non_exhaustive]
pub enum Variation {
    /// `x + F·(one of the best − x) + F·(a − b)`, where `b` may be a former member. The weight `F`
    /// and the crossover are learnt from the trials that succeed, after the SHADE method.
    Adaptive,
    /// Storn and Price's rand/1/bin: `c + F·(a − b)`.
    #[non_exhaustive]
    Classic {
        /// `F`, usually 0.5 to 0.9.
        weight: f64,
        /// The chance that the trial changes a variable, usually 0.9.
        crossover: f64,
    },
}

impl Variation {
    /// [`Variation::Classic`], with this `weight` and chance of `crossover`.
    pub const fn classic(weight: f64, crossover: f64) -> Self {
        Self::Classic { weight, crossover }
    }
}

settings! {
    /// Differential evolution: each member is challenged by a trial made from the differences
    /// between others, and gives way unless the trial is worse.
    ///
    /// | Setting | Default | Range | Purpose |
    /// |---|---|---|---|
    /// | `population` | 60 | 4 to 10⁶ | Members at the start |
    /// | `variation` | adaptive | `weight` 0 to 2, `crossover` 0 to 1 | How a trial is made |
    /// | `survivors` | 0.1 | 0 to 1 | The share of the members, at least 4, left at the budget's end |
    DifferentialEvolution {
        /// Sets the number of members at the start.
        population, with_population: usize = 60,
        /// Sets how a trial is made.
        variation, with_variation: Variation = Variation::Adaptive,
        /// Sets the share of the members left at the end; the worst leave at an even pace.
        survivors, with_survivors: f64 = 0.1,
    }
}

const MIN_POPULATION: usize = 4;

/// The share of the members that count as the best.
const LEADERS: f64 = 0.15;

/// For how many generations the settings that succeeded are remembered.
const MEMORY: usize = 5;

impl DifferentialEvolution {
    fn check(&self) -> Result<(), Error> {
        Error::unless_within("population", self.population, MIN_POPULATION, MAX_POPULATION)?;
        if let Variation::Classic { weight, crossover } = self.variation {
            Error::unless_within("weight", weight, 0.0, 2.0)?;
            Error::unless_within("crossover", crossover, 0.0, 1.0)?;
        }
        Error::unless_within("survivors", self.survivors, 0.0, 1.0)
    }
}

impl Optimizer for DifferentialEvolution {
    fn name(&self) -> &str {
        "de"
    }

    fn start(&self, setup: &Setup<'_>) -> Result<Box<dyn Search>, Error> {
        self.check()?;
        // Members, their former selves, and trials.
        check_memory(setup, self.population, 3.0)?;
        let mut random = setup.random();
        let members = Population::spread(setup, self.population, &mut random)?;
        Ok(Box::new(Evolution {
            settings: self.clone(),
            random,
            order: (0..members.len()).collect(),
            trials: members.positions.clone(),
            former: members.clone(),
            members,
            recipes: Vec::new(),
            memory: [Recipe { weight: 0.5, crossover: 0.8 }; MEMORY],
            evaluated: false,
        }))
    }
}

#[derive(Clone, Copy)]
struct Recipe {
    weight: f64,
    crossover: f64,
}

impl Recipe {
    fn vary(self, random: &mut Random) -> Self {
        // Cauchy's long tails keep some weights large, which holds off an early collapse.
        let weight = self.weight + 0.1 * (PI * (random.uniform() - 0.5)).tan();
        Self {
            weight: if weight > 0.0 { weight.min(1.0) } else { self.weight },
            crossover: (self.crossover + 0.1 * random.normal()).clamp(0.0, 1.0),
        }
    }
}

struct Evolution {
    settings: DifferentialEvolution,
    random: Random,
    members: Population,
    /// The members still in the population, from best to worst.
    order: Vec<usize>,
    /// What each member was before it last gave way.
    former: Population,
    /// One trial for each of `order`, and how it was made.
    trials: Vec<f64>,
    recipes: Vec<Recipe>,
    memory: [Recipe; MEMORY],
    evaluated: bool,
}

impl Evolution {
    fn propose(&mut self) {
        let Self { random, members, order, former, trials, recipes, .. } = self;
        let size = order.len();
        trials.truncate(size * members.dimensions);
        recipes.clear();
        for (rank, trial) in trials.chunks_exact_mut(members.dimensions).enumerate() {
            let own = members.position(order[rank]);
            let [a, b, c] = others(rank, size, random).map(|rank| order[rank]);
            let (recipe, base, leader, last) = match self.settings.variation {
                Variation::Classic { weight, crossover } => {
                    let base = members.position(c);
                    (Recipe { weight, crossover }, base, base, members.position(b))
                }
                Variation::Adaptive => {
                    let leader = order[random.index(((LEADERS * size as f64) as usize).max(2))];
                    let last = if random.chance(0.5) { &*former } else { &*members }.position(b);
                    let recipe = self.memory[random.index(MEMORY)].vary(random);
                    (recipe, own, members.position(leader), last)
                }
            };
            let (first, forced) = (members.position(a), random.index(own.len()));
            for (i, x) in trial.iter_mut().enumerate() {
                *x = own[i];
                if random.chance(recipe.crossover) || i == forced {
                    let step = leader[i] - base[i] + first[i] - last[i];
                    *x = confine(*x, base[i] + recipe.weight * step, random);
                }
            }
            recipes.push(recipe);
        }
    }

    /// Remembers the Lehmer means of the recipes that won, which lean to the bolder ones. Each
    /// counts by the ranks that it gained, since a gain in cost may be infinite.
    fn learn(&mut self, costs: &[f64]) {
        let (mut sums, mut squares) = ([0.0; 2], [0.0; 2]);
        for (rank, (recipe, &cost)) in self.recipes.iter().zip(costs).enumerate() {
            let reached = self.order.partition_point(|&member| self.members.costs[member] <= cost);
            let gain = (rank + 1).saturating_sub(reached) as f64;
            for (i, value) in [recipe.weight, recipe.crossover].into_iter().enumerate() {
                sums[i] += gain * value;
                squares[i] += gain * value * value;
            }
        }
        if sums[0] > 0.0 {
            let crossover = if sums[1] > 0.0 { squares[1] / sums[1] } else { 0.0 };
            self.memory.rotate_right(1);
            self.memory[0] = Recipe { weight: squares[0] / sums[0], crossover };
        }
    }
}

/// Three of `0..size` that differ from each other and from `own`.
fn others(own: usize, size: usize, random: &mut Random) -> [usize; 3] {
    let mut drawn = [own; 3];
    for next in 0..3 {
        while drawn[next] == own || drawn[..next].contains(&drawn[next]) {
            drawn[next] = random.index(size);
        }
    }
    drawn
}

impl Search for Evolution {
    fn ask(&mut self, spent: f64) -> &[f64] {
        if self.evaluated {
            let share = 1.0 - spent * (1.0 - self.settings.survivors);
            let size = (share * self.members.len() as f64).round() as usize;
            self.order.truncate(size.max(MIN_POPULATION));
            self.propose();
        }
        &self.trials
    }

    fn tell(&mut self, costs: &[f64]) {
        self.learn(costs);
        let Self { members, order, former, .. } = self;
        let trials = self.trials.chunks_exact(members.dimensions).zip(costs);
        for (&member, (trial, &cost)) in order.iter().zip(trials) {
            if cost <= members.costs[member] {
                former.set(member, members.position(member), members.costs[member]);
                members.set(member, trial, cost);
            }
        }
        members.sort(order);
        self.evaluated = true;
    }

    fn revise(&mut self, revised: &mut dyn FnMut(f64) -> f64) -> bool {
        self.members.revise(revised);
        self.members.sort(&mut self.order);
        true
    }
}
