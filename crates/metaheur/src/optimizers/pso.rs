//! Particle swarm optimisation.

use serde::{Deserialize, Serialize};

use super::population::{MAX_POPULATION, Population, confine};
use super::settings::settings;
use crate::{Error, Optimizer, Random, Search, Setup};

/// How much of its velocity a particle keeps from one step to the next: the weight `w`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
#[non_exhaustive]
pub enum Inertia {
    /// Clerc and Kennedy's constriction with φ = 4.1: `w` = 0.7298. It goes with pulls of 1.4962.
    Constriction,
    /// `w` changes linearly over the budget, usually from 0.9 to 0.4.
    Falling {
        /// `w` at the start.
        from: f64,
        /// `w` at the end.
        to: f64,
    },
    /// `w` is drawn from 0.5–1 for each particle and step.
    Random,
}

/// Whose best position draws a particle, beside its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Topology {
    /// The whole swarm's. Quickest, and the most easily trapped.
    Global,
    /// That of its two neighbours on a ring.
    Ring,
    /// A ring whose reach grows to the whole swarm by the middle of the budget.
    Growing,
}

settings! {
    /// Particle swarm: `v ← w·v + c₁r₁(own best − x) + c₂r₂(neighbours' best − x)`, then `x ← x + v`.
    ///
    /// | Setting | Default | Range | Purpose |
    /// |---|---|---|---|
    /// | `population` | 30 | 2 to 10⁶ | Particles |
    /// | `inertia` | constriction | `w` from 0 to 2 | The rule for `w` |
    /// | `cognitive` | 1.4962 | 0 to 4 | `c₁` |
    /// | `social` | 1.4962 | 0 to 4 | `c₂` |
    /// | `velocity_limit` | 0.5 | 10⁻⁶ to 1 | The longest step, as a share of a variable's range |
    /// | `topology` | growing | | Who the neighbours are |
    /// | `straight` | 0.5 | 0 to 1 | The chance that a step draws `r₁` and `r₂` once, not for each variable |
    ///
    /// Straight steps follow a slanting valley, and the others find variables that act apart.
    Pso {
        /// Sets the number of particles.
        population, with_population: usize = 30,
        /// Sets the rule for the inertia weight.
        inertia, with_inertia: Inertia = Inertia::Constriction,
        /// Sets the pull toward a particle's own best position.
        cognitive, with_cognitive: f64 = CONSTRICTION * 2.05,
        /// Sets the pull toward its neighbours' best position.
        social, with_social: f64 = CONSTRICTION * 2.05,
        /// Sets the longest step, as a share of each variable's range.
        velocity_limit, with_velocity_limit: f64 = 0.5,
        /// Sets who a particle's neighbours are.
        topology, with_topology: Topology = Topology::Growing,
        /// Sets the chance that a step uses the same random weights for every variable.
        straight, with_straight: f64 = 0.5,
    }
}

/// `2/(φ − 2 + √(φ² − 4φ))` for φ = 4.1
const CONSTRICTION: f64 = 0.729_843_788_128_357_6;

impl Pso {
    pub(super) fn check(&self) -> Result<(), Error> {
        Error::unless_within("population", self.population, 2, MAX_POPULATION)?;
        if let Inertia::Falling { from, to } = self.inertia {
            Error::unless_within("inertia", from, 0.0, 2.0)?;
            Error::unless_within("inertia", to, 0.0, 2.0)?;
        }
        Error::unless_within("cognitive", self.cognitive, 0.0, 4.0)?;
        Error::unless_within("social", self.social, 0.0, 4.0)?;
        Error::unless_within("straight", self.straight, 0.0, 1.0)?;
        Error::unless_within("velocity_limit", self.velocity_limit, 1e-6, 1.0)
    }
}

impl Optimizer for Pso {
    fn name(&self) -> &str {
        "pso"
    }

    fn start(&self, setup: &Setup<'_>) -> Result<Box<dyn Search>, Error> {
        self.check()?;
        let mut random = setup.random();
        let bests = Population::spread(setup, self.population, &mut random)?;
        Ok(Box::new(Swarm::new(self, bests, random)))
    }
}

pub(super) struct Swarm {
    settings: Pso,
    random: Random,
    /// Each particle's best position.
    pub(super) bests: Population,
    positions: Vec<f64>,
    velocities: Vec<f64>,
    evaluated: bool,
}

impl Swarm {
    pub(super) fn new(settings: &Pso, bests: Population, mut random: Random) -> Self {
        let limit = settings.velocity_limit;
        let velocities = bests.positions.iter().map(|x| limit * (random.uniform() - x)).collect();
        let (settings, positions) = (settings.clone(), bests.positions.clone());
        Self { settings, random, bests, positions, velocities, evaluated: false }
    }

    /// Puts a particle at rest on a position that has its cost, and makes that its best.
    pub(super) fn place(&mut self, particle: usize, position: &[f64], cost: f64) {
        let row = particle * position.len()..(particle + 1) * position.len();
        self.positions[row.clone()].copy_from_slice(position);
        self.velocities[row].fill(0.0);
        self.bests.set(particle, position, cost);
        self.evaluated = true;
    }

    fn fly(&mut self, spent: f64) {
        let Self { settings, random, bests, positions, velocities, .. } = self;
        let (size, limit) = (bests.len(), settings.velocity_limit);
        let reach = match settings.topology {
            Topology::Global => size,
            Topology::Ring => 1,
            Topology::Growing => 1 + (2.0 * spent * spent * size as f64) as usize,
        };
        let global = (2 * reach + 1 >= size).then(|| bests.best_of(0..size));
        let particles = positions.chunks_exact_mut(bests.dimensions);
        let velocities = velocities.chunks_exact_mut(bests.dimensions);
        for (particle, (position, velocity)) in particles.zip(velocities).enumerate() {
            let leader = global.unwrap_or_else(|| {
                bests.best_of((size + particle - reach..=size + particle + reach).map(|i| i % size))
            });
            let weight = match settings.inertia {
                Inertia::Constriction => CONSTRICTION,
                Inertia::Falling { from, to } => from + spent * (to - from),
                Inertia::Random => random.between(0.5, 1.0),
            };
            let pulls = bests.position(particle).iter().zip(bests.position(leader));
            let straight =
                random.chance(settings.straight).then(|| [random.uniform(), random.uniform()]);
            for ((x, v), (own, led)) in position.iter_mut().zip(velocity).zip(pulls) {
                let [r1, r2] = straight.unwrap_or_else(|| [random.uniform(), random.uniform()]);
                let pull = settings.cognitive * r1 * (own - *x) + settings.social * r2 * (led - *x);
                let moved = confine(*x, *x + (weight * *v + pull).clamp(-limit, limit), random);
                (*x, *v) = (moved, moved - *x);
            }
        }
    }
}

impl Search for Swarm {
    fn ask(&mut self, spent: f64) -> &[f64] {
        if self.evaluated {
            self.fly(spent);
        }
        &self.positions
    }

    fn tell(&mut self, costs: &[f64]) {
        let positions = self.positions.chunks_exact(self.bests.dimensions);
        for (particle, (position, &cost)) in positions.zip(costs).enumerate() {
            // Taking ties lets a particle drift across a plateau, or out of a region with no cost.
            if cost <= self.bests.costs[particle] {
                self.bests.set(particle, position, cost);
            }
        }
        self.evaluated = true;
    }
}
