//! Particle swarm and the genetic algorithm on one population.

use serde::{Deserialize, Serialize};

use super::ga::Generations;
use super::population::{MAX_POPULATION, Population, check_memory};
use super::swarm::Swarm;
use crate::settings::settings;
use crate::{Error, Ga, Optimizer, Pso, Random, Search, Setup};

/// How [`PsoGa`] joins its two methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Hybrid {
    /// After each move of the swarm, the particles' best positions breed. A child takes the place
    /// of one of the worst only if it is better.
    Interleaved,
    /// The swarm, then a genetic algorithm that starts from the particles' best positions.
    PsoThenGa,
    /// The genetic algorithm, then a swarm that starts from its members.
    GaThenPso,
}

settings! {
    /// A hybrid of [`Pso`] and [`Ga`].
    ///
    /// | Setting | Default | Range | Purpose |
    /// |---|---|---|---|
    /// | `population` | 50 | 2 to 10⁶ | Particles, which are also the members that breed |
    /// | `hybrid` | interleaved | | How the methods are joined |
    /// | `handover` | 0.5 | 0 to 1 | The share of the budget for the first method, unless interleaved |
    /// | `pso` | its defaults | | The swarm's settings, apart from `population` |
    /// | `ga` | its defaults | | The genetic algorithm's settings, apart from `population` |
    PsoGa {
        /// Sets the number of particles, which are also the members that breed.
        population, with_population: usize = 50,
        /// Sets how the methods are joined.
        hybrid, with_hybrid: Hybrid = Hybrid::Interleaved,
        /// Sets the share of the budget after which the second method takes over.
        handover, with_handover: f64 = 0.5,
        /// Sets the swarm's settings. Its population must be left alone, or be the hybrid's.
        pso, with_pso: Pso = Pso::default(),
        /// Sets the genetic algorithm's settings. Its population must be left alone, or be the
        /// hybrid's.
        ga, with_ga: Ga = Ga::default(),
    }
}

impl PsoGa {
    fn check(&self) -> Result<(), Error> {
        Error::unless_within("population", self.population, 2, MAX_POPULATION)?;
        Error::unless_within("handover", self.handover, 0.0, 1.0)?;
        for (name, size, default) in [
            ("pso.population", self.pso.population, Pso::default().population),
            ("ga.population", self.ga.population, Ga::default().population),
        ] {
            if size != default && size != self.population {
                return Err(Error::setting(name, size, "given as the hybrid's own population"));
            }
        }
        self.pso.check()?;
        self.ga.check()
    }
}

impl Optimizer for PsoGa {
    fn name(&self) -> &str {
        "pso-ga"
    }

    fn start(&self, setup: &Setup<'_>) -> Result<Box<dyn Search>, Error> {
        self.check()?;
        // The swarm's, and the members and children of the genetic algorithm.
        check_memory(setup, self.population, 6.5)?;
        let mut random = setup.random();
        let members = Population::spread(setup, self.population, &mut random)?;
        let swarm = Swarm::new(&self.pso, members.clone(), Random::new(random.seed()));
        if self.hybrid == Hybrid::Interleaved {
            return Ok(Box::new(Interleaved {
                swarm,
                ga: self.ga.clone(),
                random,
                order: Vec::new(),
                children: vec![0.0; self.ga.brood(members.len()) * members.dimensions],
                breeding: false,
            }));
        }
        Ok(Box::new(Relay {
            swarm,
            generations: Generations::new(&self.ga, members, random),
            flying: self.hybrid == Hybrid::PsoThenGa,
            handover: self.handover,
            handed_over: false,
        }))
    }
}

struct Interleaved {
    swarm: Swarm,
    ga: Ga,
    random: Random,
    /// The particles from best to worst.
    order: Vec<usize>,
    children: Vec<f64>,
    breeding: bool,
}

impl Search for Interleaved {
    fn ask(&mut self, spent: f64) -> &[f64] {
        if !self.breeding {
            return self.swarm.ask(spent);
        }
        self.swarm.bests.rank(&mut self.order);
        self.ga.breed(&self.swarm.bests, &self.order, &mut self.children, &mut self.random);
        &self.children
    }

    fn tell(&mut self, costs: &[f64]) {
        if self.breeding {
            let children = self.children.chunks_exact(self.swarm.bests.dimensions).zip(costs);
            for (&particle, (child, &cost)) in self.order.iter().rev().zip(children) {
                if cost < self.swarm.bests.costs[particle] {
                    self.swarm.place(particle, child, cost);
                }
            }
        } else {
            self.swarm.tell(costs);
        }
        self.breeding = !self.breeding;
    }

    fn revise(&mut self, revised: &mut dyn FnMut(f64) -> f64) -> bool {
        self.swarm.revise(revised)
    }
}

/// One method after the other.
struct Relay {
    swarm: Swarm,
    generations: Generations,
    /// Whether the swarm is the one at work.
    flying: bool,
    handover: f64,
    handed_over: bool,
}

impl Relay {
    fn hand_over(&mut self) {
        if self.flying {
            self.generations.adopt(&self.swarm.bests);
        } else {
            let members = &self.generations.members;
            for (member, &cost) in members.costs.iter().enumerate() {
                self.swarm.place(member, members.position(member), cost);
            }
        }
        (self.flying, self.handed_over) = (!self.flying, true);
    }
}

impl Search for Relay {
    fn ask(&mut self, spent: f64) -> &[f64] {
        if !self.handed_over && spent > self.handover {
            self.hand_over();
        }
        // Each method runs its whole schedule within its own share of the budget.
        let (from, to) = if self.handed_over { (self.handover, 1.0) } else { (0.0, self.handover) };
        let spent = if to > from { (spent - from) / (to - from) } else { 1.0 };
        if self.flying { self.swarm.ask(spent) } else { self.generations.ask(spent) }
    }

    fn tell(&mut self, costs: &[f64]) {
        if self.flying { self.swarm.tell(costs) } else { self.generations.tell(costs) }
    }

    fn revise(&mut self, revised: &mut dyn FnMut(f64) -> f64) -> bool {
        if self.flying { self.swarm.revise(revised) } else { self.generations.revise(revised) }
    }
}
