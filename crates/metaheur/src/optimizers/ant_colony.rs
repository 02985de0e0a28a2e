//! Ant colony optimisation, on levels and on real numbers.

use serde::{Deserialize, Serialize};

use super::population::{MAX_POPULATION, MAX_VALUES, Population, check_memory, confine};
use crate::settings::settings;
use crate::{Error, Optimizer, Pheromone, Random, Search, Setup};

/// How ants lay and follow pheromone on the levels of stepped variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Trail {
    /// The best solution so far and each iteration's best ant deposit, within limits that keep
    /// every level in play. An ant that is not greedy draws in proportion to the pheromone.
    Ranked,
    /// The rule of Mohammadzadeh Shadmehri and others for density inversion: pheromone starts at
    /// 0.5, every ant deposits `exp(−cost/2)`, and an ant that is not greedy takes any level. It
    /// suits a handful of variables and costs of about 0 to 10, and alone in this crate depends on
    /// their scale.
    Published,
}

settings! {
    /// Ant colony. A stepped variable of up to 256 levels is chosen by its [`Pheromone`]. The
    /// others are drawn around a guide from an archive of the best solutions, as widely as the
    /// archive lies around that guide (the ACO-R method).
    ///
    /// | Setting | Default | Range | Purpose |
    /// |---|---|---|---|
    /// | `population` | 20 | 1 to 10⁶ | Ants in an iteration |
    /// | `archive` | 50 | 2 to 10⁴ | Solutions remembered |
    /// | `focus` | 0.1 | 0 to 1 | The standard deviation of a guide's rank, as a share of the archive |
    /// | `width` | 0.8 | 0.01 to 10 | The size of a step, against the archive's spread |
    /// | `correlated` | 0.6 | 0 to 1 | The share of ants that step along the archive's own shape |
    /// | `trail` | ranked | | The rule for pheromone |
    /// | `greed` | 0.6 | 0 to 1 | The chance of taking the level with the most pheromone, `q₀` |
    /// | `evaporation` | 0.08 | 0 to 1 | The share of pheromone lost in an iteration |
    /// | `initial_pheromone` | 0.5 | 0 to 10⁶ | The amount on every level at the start, `τ₀`; the ranked rule holds it to 1 at most |
    /// | `agreement` | none | above 0, to 1 | The share of ants that ends the search by choosing the same levels |
    ///
    /// Correlated ants follow a slanting valley. Under the ranked rule they take their levels from
    /// that step too, since a valley can slant across stepped variables.
    AntColony {
        /// Sets the number of ants in an iteration.
        population, with_population: usize = 20,
        /// Sets how many of the best solutions are remembered.
        archive, with_archive: usize = 50,
        /// Sets how far down the archive guides are drawn from; 0 is always the best.
        focus, with_focus: f64 = 0.1,
        /// Sets the size of a step, against the archive's spread.
        width, with_width: f64 = 0.8,
        /// Sets the share of ants that step along the archive's own shape.
        correlated, with_correlated: f64 = 0.6,
        /// Sets the rule for pheromone.
        trail, with_trail: Trail = Trail::Ranked,
        /// Sets the chance of taking the level with the most pheromone.
        greed, with_greed: f64 = 0.6,
        /// Sets the share of pheromone lost in an iteration.
        evaporation, with_evaporation: f64 = 0.08,
        /// Sets the amount of pheromone on every level at the start.
        initial_pheromone, with_initial_pheromone: f64 = INITIAL_PHEROMONE
            => serde(skip_serializing_if = "is_initial_pheromone"),
        /// Ends the search at an iteration that finds no lower cost, and in which this share of the
        /// ants, and at least two, choose the same levels. Mohammadzadeh Shadmehri and others stop at
        /// 0.6. Every variable must then be stepped, with at most 256 levels.
        agreement, with_agreement: Option<f64> = None
            => serde(skip_serializing_if = "Option::is_none"),
    }
}

/// The `τ₀` of Mohammadzadeh Shadmehri and others, Table 2.
const INITIAL_PHEROMONE: f64 = 0.5;

fn is_initial_pheromone(amount: &f64) -> bool {
    *amount == INITIAL_PHEROMONE
}

/// Pheromone knows nothing of the order of levels, so the archive does better on finer steps.
const MAX_LEVELS: u64 = 256;

/// How many solutions of the archive shape one step.
const WITNESSES: usize = 8;

/// Correlated steps stay within the archive's span, and at the width of the others would let it
/// shrink before it had travelled along a valley.
const STRETCH: f64 = 1.25;

impl AntColony {
    fn check(&self) -> Result<(), Error> {
        Error::unless_within("population", self.population, 1, MAX_POPULATION)?;
        Error::unless_within("archive", self.archive, 2, 10_000)?;
        Error::unless_within("focus", self.focus, 0.0, 1.0)?;
        Error::unless_within("width", self.width, 0.01, 10.0)?;
        Error::unless_within("correlated", self.correlated, 0.0, 1.0)?;
        Error::unless_within("initial_pheromone", self.initial_pheromone, 0.0, 1e6)?;
        if let Some(share) = self.agreement.filter(|&share| !(share > 0.0 && share <= 1.0)) {
            return Err(Error::setting("agreement", share, "a share above 0, and at most 1"));
        }
        Error::unless_within("greed", self.greed, 0.0, 1.0)?;
        Error::unless_within("evaporation", self.evaporation, 0.0, 1.0)
    }

    /// How many ants take short steps from the best solution, which may lie alone in a narrow well.
    fn refiners(&self) -> usize {
        self.population / 10
    }
}

impl Optimizer for AntColony {
    fn name(&self) -> &str {
        "aco"
    }

    fn start(&self, setup: &Setup<'_>) -> Result<Box<dyn Search>, Error> {
        self.check()?;
        for (name, size) in [("population", self.population), ("archive", self.archive)] {
            Error::unless_within(name, size, 1, MAX_VALUES / setup.dimensions())?;
        }
        // The archive and the ants.
        check_memory(setup, self.population.max(self.archive), 2.0)?;
        let mut random = setup.random();
        let archive = Population::spread(setup, self.archive, &mut random)?;
        let stepped: Vec<(usize, usize)> = (setup.space().free_variables().enumerate())
            .filter_map(|(at, variable)| Some((at, variable.levels()?)))
            .filter_map(|(at, levels)| (levels <= MAX_LEVELS).then_some((at, levels as usize)))
            .collect();
        if let Some(share) = self.agreement.filter(|_| stepped.len() < setup.dimensions()) {
            let allowed = "left out unless every variable is stepped, with at most 256 levels";
            return Err(Error::setting("agreement", share, allowed));
        }
        let levels = stepped.iter().map(|&(_, levels)| levels);
        let mut pheromone = Pheromone::new(levels.clone(), self.initial_pheromone)?;
        if self.trail == Trail::Ranked {
            // Once the trail is laid, an ant strays from it in about one variable, however many.
            pheromone = pheromone.with_limits(2.0 / levels.sum::<usize>().max(8) as f64, 1.0)?;
        }
        Ok(Box::new(Colony {
            settings: self.clone(),
            random,
            ants: archive.positions.clone(),
            order: (0..self.archive).collect(),
            archive,
            stepped,
            pheromone,
            evaluated: false,
            agreed: false,
        }))
    }
}

struct Colony {
    settings: AntColony,
    random: Random,
    archive: Population,
    /// The archive from best to worst.
    order: Vec<usize>,
    /// The dimension and number of levels of each variable that has pheromone.
    stepped: Vec<(usize, usize)>,
    pheromone: Pheromone,
    ants: Vec<f64>,
    evaluated: bool,
    /// Whether enough ants have agreed to end the search.
    agreed: bool,
}

impl Colony {
    fn walk(&mut self) {
        let Self { settings, random, archive, order, stepped, pheromone, ants, .. } = self;
        let size = archive.len();
        ants.resize(settings.population * archive.dimensions, 0.0);
        for (index, ant) in ants.chunks_exact_mut(archive.dimensions).enumerate() {
            let (rank, scale) = if index < settings.refiners() {
                (0, 0.01_f64.powf(random.uniform()))
            } else {
                ((random.normal().abs() * settings.focus * size as f64) as usize % size, 1.0)
            };
            let correlated = random.chance(settings.correlated);
            step(archive, order[rank], scale * settings.width, correlated, ant, random);
            if correlated && settings.trail == Trail::Ranked {
                continue;
            }
            for (variable, &(dimension, levels)) in stepped.iter().enumerate() {
                let level = match settings.trail {
                    _ if random.chance(settings.greed) => pheromone.strongest(variable),
                    Trail::Ranked => pheromone.choose(variable, random),
                    Trail::Published => random.index(levels),
                };
                ant[dimension] = (level as f64 + random.uniform()) / levels as f64;
            }
        }
    }

    /// Whether this `share` of the ants, and at least two, chose the same level of every variable.
    fn ants_agree(&self, share: f64) -> bool {
        let ants = self.ants.chunks_exact(self.archive.dimensions);
        let needed = ((share * ants.len() as f64 - 1e-9).ceil() as usize).max(2);
        let same_path = |a: &[f64], b: &[f64]| {
            self.stepped.iter().all(|&(at, levels)| level(a[at], levels) == level(b[at], levels))
        };
        // A group that large has a member before the last `needed − 1` ants.
        let mut leaders = ants.clone().take((ants.len() + 1).saturating_sub(needed));
        leaders.any(|leader| ants.clone().filter(|ant| same_path(leader, ant)).count() >= needed)
    }

    fn lay_trail(&mut self, costs: &[f64]) {
        let Self { settings, archive, stepped, pheromone, .. } = self;
        pheromone.evaporate(settings.evaporation);
        let mut deposit = |position: &[f64], amount: f64| {
            for (variable, &(dimension, levels)) in stepped.iter().enumerate() {
                pheromone.deposit(variable, level(position[dimension], levels), amount);
            }
        };
        let ants = self.ants.chunks_exact(archive.dimensions).zip(costs);
        if settings.trail == Trail::Published {
            ants.for_each(|(ant, cost)| deposit(ant, (-0.5 * cost).exp()));
        } else if let Some((ant, _)) = ants.min_by(|a, b| a.1.total_cmp(b.1)) {
            deposit(ant, 0.5 * settings.evaporation);
            deposit(archive.position(self.order[0]), settings.evaporation);
        }
    }
}

/// The level that a position from 0 to 1 stands for.
fn level(position: f64, levels: usize) -> usize {
    ((position * levels as f64) as usize).min(levels - 1)
}

/// Writes a Gaussian step from the `guide` into `ant`.
fn step(
    archive: &Population,
    guide: usize,
    width: f64,
    correlated: bool,
    ant: &mut [f64],
    random: &mut Random,
) {
    let centre = archive.position(guide);
    ant.fill(0.0);
    for _ in 0..WITNESSES {
        let other = (guide + 1 + random.index(archive.len() - 1)) % archive.len();
        let offsets = archive.position(other).iter().zip(centre).map(|(x, centre)| x - centre);
        if correlated {
            // A sum of offsets with Gaussian weights has the archive's covariance about the guide.
            let weight = STRETCH * random.normal() / (WITNESSES as f64).sqrt();
            ant.iter_mut().zip(offsets).for_each(|(x, offset)| *x += weight * offset);
        } else {
            ant.iter_mut().zip(offsets).for_each(|(x, offset)| *x += offset.abs());
        }
    }
    for (x, &centre) in ant.iter_mut().zip(centre) {
        let offset = if correlated { *x } else { *x / WITNESSES as f64 * random.normal() };
        *x = confine(centre, centre + width * offset, random);
    }
}

impl Search for Colony {
    fn ask(&mut self, _spent: f64) -> &[f64] {
        if self.agreed {
            return &[];
        }
        if self.evaluated {
            self.walk();
        }
        &self.ants
    }

    fn tell(&mut self, costs: &[f64]) {
        if let Some(share) = self.settings.agreement.filter(|_| self.evaluated) {
            let best = self.archive.costs[self.order[0]];
            self.agreed = costs.iter().all(|&cost| cost >= best) && self.ants_agree(share);
        }
        let Self { archive, order, .. } = self;
        if self.evaluated {
            let mut ants = self.ants.chunks_exact(archive.dimensions).zip(costs);
            // Refiners replace the best and do not join it, or they would crowd out all the others.
            for (ant, &cost) in ants.by_ref().take(self.settings.refiners()) {
                if cost < archive.costs[order[0]] {
                    archive.set(order[0], ant, cost);
                }
            }
            for (ant, &cost) in ants {
                // Ahead of its equals, so that the archive drifts across a plateau.
                let rank = order.partition_point(|&member| archive.costs[member] < cost);
                if rank < order.len() {
                    order[rank..].rotate_right(1);
                    archive.set(order[rank], ant, cost);
                }
            }
        } else {
            archive.costs.copy_from_slice(costs);
            archive.rank(order);
        }
        self.lay_trail(costs);
        self.evaluated = true;
    }

    fn revise(&mut self, revised: &mut dyn FnMut(f64) -> f64) -> bool {
        self.archive.revise(revised);
        self.archive.sort(&mut self.order);
        true
    }
}
