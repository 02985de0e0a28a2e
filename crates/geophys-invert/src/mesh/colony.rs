use metaheur::{Budget, Outcome, Pheromone, Random, Run, Tally};
use serde::{Deserialize, Serialize};

use super::ant::Ant;
use super::blocks::{Blocks, Span};
use super::{Kernel, Problem, System};
use crate::Error;

/// An ant colony that builds uniform blocks on stepped values.
///
/// It starts from the models of [`Problem::solve`](crate::density::Problem::solve) and from any starts of the run. Each ant copies
/// the best model and decides a part of it anew: a window of columns, a body or one of its edges. A
/// choice is a top, a bottom and a level, for one column or for many together. Each ant is one
/// evaluation, its local search included. With no pheromone, that is an iterated local search.
///
/// It departs from the colony of Mohammadzadeh Shadmehri and others, which is
/// [`metaheur::Trail::Published`], as docs/density.md lists.
///
/// | Setting | Default | Range | Purpose |
/// |---|---|---|---|
/// | `population` | 20 | 1 to 1000 | Ants in an iteration |
/// | `pheromone` | 0 | 0 to 10 | The power α of the pheromone in the chance of a choice |
/// | `evaporation` | 0.08 | 0 to 1 | The share of pheromone lost in an iteration |
/// | `polish` | true | | Whether a local search follows each ant |
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Settings", into = "Settings")]
#[must_use]
pub struct Colony(Settings);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Settings {
    population: usize,
    pheromone: f64,
    evaporation: f64,
    polish: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { population: 20, pheromone: 0.0, evaporation: 0.08, polish: true }
    }
}

/// The shares of the budget by which the starts are found, and by which the best of them is known.
const STARTED: f64 = 0.5;
const RACED: f64 = 0.6;

/// An ant must lower the cost by more than rounding could.
const LEAST_GAIN: f64 = 1e-6;

/// The most values that the ants of one iteration hold.
const MAX_VALUES: usize = 100_000_000;

impl Colony {
    /// The budget for a run that sets none.
    pub const DEFAULT_EVALUATIONS: u64 = 2_000;

    /// Sets the number of ants in an iteration.
    pub fn with_population(self, population: usize) -> Self {
        Self(Settings { population, ..self.0 })
    }

    /// Sets the power of the pheromone in the chance of a choice; 0 ignores it.
    pub fn with_pheromone(self, pheromone: f64) -> Self {
        Self(Settings { pheromone, ..self.0 })
    }

    /// Sets the share of pheromone lost in an iteration.
    pub fn with_evaporation(self, evaporation: f64) -> Self {
        Self(Settings { evaporation, ..self.0 })
    }

    /// Sets whether a local search follows each ant.
    pub fn with_polish(self, polish: bool) -> Self {
        Self(Settings { polish, ..self.0 })
    }

    /// The best point of a problem with levels.
    pub(crate) fn search(
        &self,
        problem: &Problem<impl Kernel>,
        run: &Run,
    ) -> Result<Outcome, Error> {
        let system = &*problem.system;
        if system.levels.is_empty() {
            let cause = "an ant colony chooses among levels, and the range has none".to_owned();
            return Err(Error::Data { cause, help: "give the range a step" });
        }
        self.0.check()?;
        let most = MAX_VALUES / system.grid.unknowns();
        metaheur::Error::unless_within("population", self.0.population, 1, most)?;
        let run = run.clone().with_default_evaluations(Self::DEFAULT_EVALUATIONS);
        self.0.check_memory(system)?;
        let levels = std::iter::repeat_n(system.levels.len(), system.grid.unknowns());
        let trail =
            (self.0.pheromone > 0.0).then(|| Pheromone::new(levels, 0.5)?.with_limits(0.05, 1.0));
        let mut nest = Nest {
            settings: &self.0,
            trail: trail.transpose()?,
            tally: Tally::new(&run, &system.space)?,
            threads: Budget::new(&run)?,
            random: Random::new(run.seed()),
        };
        let mut starts = Vec::new();
        for start in run.starts() {
            system.space.position(start)?;
            starts.push(start.iter().map(|&value| system.allowed(value)).collect());
        }
        let Some(system) = &problem.dense(&nest.threads) else {
            return problem.unsolved(nest.tally, &nest.threads);
        };
        starts.extend(problem.starts(system, &run, &mut nest.tally, STARTED)?);

        let mut lines = Vec::new();
        let begun = nest.tally.progress().spent();
        let count = starts.len() as f64;
        for (index, start) in starts.iter().enumerate() {
            let mut line = nest.settle(Blocks::new(system, start))?;
            nest.search(&mut line, begun + (RACED - begun) * (index + 1) as f64 / count)?;
            lines.push(line);
        }
        if let Some(mut best) = lines.into_iter().min_by(|a, b| a.cost().total_cmp(&b.cost())) {
            nest.search(&mut best, f64::INFINITY)?;
        }
        Ok(nest.tally.finish()?)
    }
}

struct Nest<'a> {
    settings: &'a Settings,
    trail: Option<Pheromone>,
    tally: Tally,
    threads: Budget,
    random: Random,
}

impl Nest<'_> {
    /// The best of several local searches of a whole start.
    fn settle<'a>(&mut self, start: Blocks<'a>) -> Result<Blocks<'a>, Error> {
        let mut best = start.clone();
        for halvings in [0, 2, 4] {
            if self.settings.polish && self.tally.remaining() > 0 {
                let mut ant = Ant::new(start.clone(), self.random.seed());
                ant.settle(halvings, self.tally.watch());
                if ant.blocks.cost() < best.cost() {
                    best = ant.blocks;
                }
                self.tally.record(&best.point().collect::<Vec<_>>(), &[best.cost()])?;
            }
        }
        Ok(best)
    }

    /// Improves `best` until this share of the budget is spent.
    fn search(&mut self, best: &mut Blocks, until: f64) -> Result<(), Error> {
        let system = best.system;
        let unknowns = best.system.grid.unknowns();
        let mut rows = Vec::new();
        let mut cost = best.cost();
        while self.tally.remaining() > 0 && self.tally.progress().spent() < until {
            let ants = self.tally.remaining().min(self.settings.population as u64) as usize;
            let seeds: Vec<f64> = (0..ants).map(|_| (self.random.seed() >> 11) as f64).collect();
            let trail = self.trail.as_ref().map(|t| (t, self.settings.pheromone));
            let polish = self.settings.polish;
            let watch = self.tally.watch();
            // Each row is an ant's cost, and then its point.
            rows.resize(ants * (1 + unknowns), 0.0);
            self.threads.share(ants, &seeds, &mut rows, |seeds, rows| {
                for (&seed, row) in seeds.iter().zip(rows.chunks_mut(1 + unknowns)) {
                    let mut ant = Ant::new(best.clone(), seed as u64);
                    if !watch.is_interrupted() {
                        ant.disturb(trail);
                    }
                    if polish {
                        ant.descend(watch);
                    }
                    row[0] = ant.blocks.cost();
                    row[1..].iter_mut().zip(ant.blocks.point()).for_each(|(to, from)| *to = from);
                }
            })?;

            let mut rows: Vec<&[f64]> = rows.chunks(1 + unknowns).collect();
            rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
            if let Some(trail) = &mut self.trail {
                trail.evaporate(self.settings.evaporation);
                for (cell, &value) in rows[0][1..].iter().enumerate() {
                    trail.deposit(cell, system.level(value), self.settings.evaporation);
                }
            }
            // Ants mostly work on different parts, so the gains of several can be kept.
            let mut point: Vec<f64> = best.point().collect();
            let before = cost;
            let base = point.clone();
            for row in rows {
                if row[0] < before - LEAST_GAIN {
                    let merged = with_changes(best, &base, &row[1..]);
                    if merged.cost() < cost {
                        cost = merged.cost();
                        point = merged.point().collect();
                        *best = merged;
                    }
                }
                self.tally.record(&point, &[cost])?;
            }
        }
        Ok(())
    }
}

/// `blocks` with the cells in which `changed` differs from `base`.
fn with_changes<'a>(blocks: &Blocks<'a>, base: &[f64], changed: &[f64]) -> Blocks<'a> {
    let system = blocks.system;
    let mut blocks = blocks.clone();
    for (index, column) in system.grid.columns.iter().enumerate() {
        for (layer, cell) in column.layers.clone().zip(column.unknowns.clone()) {
            if changed[cell] != base[cell] {
                let level = system.level(changed[cell]) as _;
                blocks.paint(index, &Span { layers: layer..layer + 1, level });
            }
        }
    }
    blocks
}

impl Settings {
    fn check_memory(&self, system: &System) -> Result<(), Error> {
        // The starts, the lines that grow from them, and each cell's products with those above it.
        const FOR_EACH_CELL: usize = 48;
        let cells = system.grid.unknowns();
        let trail = if self.pheromone > 0.0 { system.levels.len() } else { 0 };
        let values = cells as f64 * (self.population + trail + FOR_EACH_CELL) as f64;
        let work = format_args!("{} ants on {cells} cells", self.population);
        Error::unless_memory_for(work, values, "use fewer ants, cells or levels")
    }

    fn check(&self) -> Result<(), metaheur::Error> {
        metaheur::Error::unless_within("population", self.population, 1, 1000)?;
        metaheur::Error::unless_within("pheromone", self.pheromone, 0.0, 10.0)?;
        metaheur::Error::unless_within("evaporation", self.evaporation, 0.0, 1.0)
    }
}

impl TryFrom<Settings> for Colony {
    type Error = Error;

    fn try_from(settings: Settings) -> Result<Self, Error> {
        settings.check()?;
        Ok(Self(settings))
    }
}

impl From<Colony> for Settings {
    fn from(colony: Colony) -> Self {
        colony.0
    }
}
