//! Simulated annealing.

use std::f64::consts::PI;

use super::population::{MAX_POPULATION, MAX_VALUES, Population, check_memory, confine};
use crate::settings::settings;
use crate::{Error, Optimizer, Random, Search, Setup};

settings! {
    /// Simulated annealing: a chain takes every step down, and a step up by `Δ` with the chance
    /// `exp(−Δ/T)`. With a share `s` of the budget spent, `T = temperature · cooling^(s²)`.
    ///
    /// | Setting | Default | Range | Purpose |
    /// |---|---|---|---|
    /// | `population` | 4 | 1 to 10⁶ | Chains, whose steps are evaluated together |
    /// | `temperature` | 0.2 | 0 to 1000 | The first `T`, against the spread of a first sample's costs |
    /// | `cooling` | 10⁻¹² | above 0, to 1 | The last `T`, against the first |
    /// | `correlated` | 0.5 | 0 to 1 | The share of steps along the chains' recent path |
    ///
    /// Correlated steps follow a slanting valley; the others change one variable. The sizes of both
    /// adapt. A chain further above the best point than `T` explains goes on from that point.
    Annealing {
        /// Sets the number of chains.
        population, with_population: usize = 4,
        /// Sets the first temperature, against the range of a first sample's best quarter.
        temperature, with_temperature: f64 = 0.2,
        /// Sets the last temperature, as a share of the first.
        cooling, with_cooling: f64 = 1e-12,
        /// Sets the share of steps that go along the chains' recent path.
        correlated, with_correlated: f64 = 0.5,
    }
}

/// The size of the first sample, and how many positions of the path are remembered.
const SAMPLE: usize = 40;

/// The share of steps that should be taken.
const ACCEPTANCE: f64 = 0.3;

impl Annealing {
    fn check(&self) -> Result<(), Error> {
        Error::unless_within("population", self.population, 1, MAX_POPULATION)?;
        Error::unless_within("temperature", self.temperature, 0.0, 1000.0)?;
        if !(self.cooling > 0.0 && self.cooling <= 1.0) {
            return Err(Error::setting("cooling", self.cooling, "above 0 and at most 1"));
        }
        Error::unless_within("correlated", self.correlated, 0.0, 1.0)
    }
}

impl Optimizer for Annealing {
    fn name(&self) -> &str {
        "annealing"
    }

    fn start(&self, setup: &Setup<'_>) -> Result<Box<dyn Search>, Error> {
        self.check()?;
        let (mut random, dimensions) = (setup.random(), setup.dimensions());
        let sample = SAMPLE.max(setup.starts().len()).min(MAX_VALUES / dimensions);
        // The path, the chains and their trials.
        check_memory(setup, self.population.max(sample), 3.0)?;
        let path = Population::spread(setup, self.population.max(sample), &mut random)?;
        Ok(Box::new(Chains {
            settings: self.clone(),
            random,
            chains: Population::blank(self.population, dimensions),
            best: Population::blank(1, dimensions),
            trials: path.positions.clone(),
            path,
            taken: 0,
            sizes: vec![0.1; dimensions + 1],
            moves: Vec::new(),
            spread: 0.0,
            heat: 0.0,
        }))
    }
}

struct Chains {
    settings: Annealing,
    random: Random,
    chains: Population,
    best: Population,
    /// The first sample, which the chains' positions overwrite in turn.
    path: Population,
    /// How many steps have been taken.
    taken: usize,
    /// The size of a step in each variable, and last the factor for a correlated one.
    sizes: Vec<f64>,
    trials: Vec<f64>,
    /// Which of `sizes` made each trial; empty for the first sample.
    moves: Vec<usize>,
    /// The unit of temperature; 0 until two costs have differed.
    spread: f64,
    /// The temperature in that unit.
    heat: f64,
}

impl Chains {
    fn begin(&mut self, costs: &[f64]) {
        self.path.costs.copy_from_slice(costs);
        let mut order = Vec::new();
        self.path.rank(&mut order);
        for (chain, &member) in order.iter().take(self.chains.len()).enumerate() {
            self.chains.set(chain, self.path.position(member), costs[member]);
        }
        self.best.set(0, self.chains.position(0), self.chains.costs[0]);
        order.retain(|&member| costs[member].is_finite());
        self.spread = order.first().map_or(0.0, |&low| costs[order[order.len() / 4]] - costs[low]);
        self.moves.resize(self.chains.len(), 0);
        self.trials.truncate(self.chains.positions.len());
    }

    fn propose(&mut self) {
        let Self { random, chains, best, path, sizes, .. } = self;
        let dimensions = chains.dimensions;
        // In a bowl, a chain hovers T/2 above the bottom for each variable.
        let reach = (dimensions + 10) as f64 * self.heat * self.spread;
        let trials = self.trials.chunks_exact_mut(dimensions);
        for (chain, (trial, kind)) in trials.zip(&mut self.moves).enumerate() {
            if chains.costs[chain] - best.costs[0] > reach {
                chains.set(chain, best.position(0), best.costs[0]);
            }
            trial.copy_from_slice(chains.position(chain));
            if random.chance(self.settings.correlated) {
                *kind = dimensions;
                let from = random.index(path.len());
                let to = (from + 1 + random.index(path.len() - 1)) % path.len();
                let factor = sizes[*kind] * random.normal();
                for ((x, a), b) in trial.iter_mut().zip(path.position(from)).zip(path.position(to))
                {
                    *x = confine(*x, *x + factor * (b - a), random);
                }
            } else {
                *kind = random.index(dimensions);
                // Cauchy's long tails jump a barrier that the chain is too cold to climb.
                let step = sizes[*kind] * (PI * (random.uniform() - 0.5)).tan();
                trial[*kind] = confine(trial[*kind], trial[*kind] + step, random);
            }
        }
    }

    fn advance(&mut self, costs: &[f64]) {
        let Self { random, chains, best, path, sizes, .. } = self;
        let dimensions = chains.dimensions;
        // Many chains share the work of adapting, so that together they do not overshoot.
        let pace = 0.3 * (4.0 / chains.len() as f64).min(1.0);
        let trials = self.trials.chunks_exact(dimensions).zip(costs).zip(&self.moves);
        for (chain, ((trial, &cost), &kind)) in trials.enumerate() {
            let rise = cost - chains.costs[chain];
            if self.spread == 0.0 && rise.is_finite() {
                self.spread = rise.abs();
            }
            let taken = cost <= chains.costs[chain]
                || rise < -self.heat * self.spread * random.uniform().ln();
            let change = 1.0 + pace * (f64::from(taken) - ACCEPTANCE);
            sizes[kind] =
                (sizes[kind] * change).clamp(1e-15, if kind < dimensions { 0.5 } else { 2.0 });
            if taken {
                chains.set(chain, trial, cost);
                self.taken += 1;
                // Positions a step apart differ in too few variables to show a valley.
                if self.taken.is_multiple_of(dimensions) {
                    path.set(self.taken / dimensions % path.len(), trial, cost);
                }
            }
            if cost < best.costs[0] {
                best.set(0, trial, cost);
            }
        }
    }
}

impl Search for Chains {
    fn ask(&mut self, spent: f64) -> &[f64] {
        self.heat = self.settings.temperature * self.settings.cooling.powf(spent * spent);
        self.propose();
        &self.trials
    }

    fn tell(&mut self, costs: &[f64]) {
        if self.moves.is_empty() { self.begin(costs) } else { self.advance(costs) }
    }

    fn revise(&mut self, revised: &mut dyn FnMut(f64) -> f64) -> bool {
        self.chains.revise(revised);
        self.best.revise(revised);
        true
    }
}
