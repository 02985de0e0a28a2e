//! The chains and what they have drawn. For parallel tempering, each has a walker on every rung of a
//! ladder of temperatures.

use std::time::{Duration, Instant};

use super::Sampler;
use super::diagnostics::Mixing;
use super::proposal::{Proposal, Record};
use super::teams::{Teams, TrainingSet};
use super::tempering::{self, Stage};
use super::walker::{Batch, State, Target, Troop, Walker};
use crate::{Budget, Error, Random, Stop};

/// Moves between two chances to swap temperatures.
const MOVES: usize = 4;

/// Draws that each chain holds before the first diagnosis.
const FIRST_LENGTH: usize = 48;

/// The sweeps after which chains that still disagree get a hotter rung; each rung doubles it.
const PATIENCE: usize = 1500;

/// The R-hat above which chains are taken to keep to modes of their own.
const APART: f64 = 1.15;

/// The most evaluations, and about the most time, between two looks at the run's stop rules. How the
/// sweeps are divided into such batches changes no draw.
const BATCH_EVALUATIONS: u64 = 8192;
const BATCH_TIME: Duration = Duration::from_millis(200);

struct Chain {
    team: usize,
    /// The coldest first. Each has its draws: a position and then its cost, one after another.
    rungs: Vec<(Walker, Vec<f64>)>,
}

/// What the chains know at one temperature.
struct Rung {
    teams: Teams,
    /// Each team's population from the cooling, which knows of modes that none of its chains is in.
    from_cooling: [TrainingSet; 2],
    /// The independent positions that each team's moves have been worth.
    effective_size: [f64; 2],
}

impl Rung {
    fn new(teams: Teams) -> Self {
        Self { from_cooling: teams.training(), teams, effective_size: [1.0; 2] }
    }
}

pub(super) struct Chains {
    chains: Vec<Chain>,
    /// The coldest first.
    rungs: Vec<Rung>,
    /// Stages of the cooling that may yet become rungs, the coldest last.
    hotter: Vec<Stage>,
    size: usize,
    /// Sweeps between two draws. It doubles whenever the draws grow too many to keep.
    stride: usize,
    sweeps: usize,
    most_draws: usize,
    /// How long one sweep of every chain took in the last batch.
    pace: Duration,
}

impl Chains {
    pub(super) fn start(
        sampler: &Sampler,
        target: &Target<'_>,
        starts: Vec<Vec<f64>>,
        budget: &mut Budget,
        random: &mut Random,
    ) -> Result<Self, Error> {
        let size = target.space.dimensions();
        let given = starts.concat();
        let mut firsts =
            tempering::populate(starts.into_iter().take(sampler.chains), target, budget, random);
        let mut hotter = Vec::new();
        if sampler.tempering || firsts.is_empty() {
            let wanted = sampler.walkers(size, budget);
            let mut source = Random::new(random.seed());
            let mut walkers = Vec::new();
            // Much of the space may have no cost.
            while (walkers.len() as u64) < wanted
                && budget.stop().is_none()
                && (walkers.is_empty() || budget.spent() < 0.1)
            {
                let positions = (0..wanted).map(|_| (0..size).map(|_| source.uniform()).collect());
                walkers.extend(tempering::populate(positions, target, budget, random));
                if walkers.is_empty() && !firsts.is_empty() {
                    break;
                }
            }
            if size == 0 {
                firsts.append(&mut walkers);
            } else if !walkers.is_empty() {
                hotter = tempering::cool(walkers, target, budget, random);
            }
        }
        let mut states: Vec<State> = firsts.into_iter().map(|walker| walker.state).collect();
        let teams = match hotter.pop() {
            Some(Stage { teams, states: cooled }) => {
                states.truncate(sampler.chains.div_ceil(4));
                let draw =
                    |index: usize| cooled[index % 2][random.index(cooled[index % 2].len())].clone();
                states.extend((states.len()..sampler.chains).map(draw));
                Some(teams)
            }
            None if states.is_empty() => {
                return Err(Error::NoCost { evaluations: budget.evaluations() });
            }
            None if size == 0 => None,
            None => {
                let effective_size = (given.len() / size) as f64;
                let training_set = TrainingSet { positions: given, effective_size };
                Some(Teams::new(
                    1.0,
                    [training_set.clone(), training_set],
                    size,
                    effective_size.max(size as f64),
                ))
            }
        };
        let chain = |(index, state): (usize, &State)| Chain {
            team: index % 2,
            rungs: vec![(Walker::new(state.clone(), random), state.row())],
        };
        Ok(Self {
            chains: states.iter().cycle().take(sampler.chains).enumerate().map(chain).collect(),
            rungs: teams.map(Rung::new).into_iter().collect(),
            hotter: if sampler.tempering { hotter } else { Vec::new() },
            size,
            stride: 1,
            sweeps: 0,
            pace: BATCH_TIME,
            most_draws: sampler.most_draws(),
        })
    }

    fn length(&self) -> usize {
        self.chains[0].rungs[0].1.len() / (self.size + 1)
    }

    /// The most evaluations that one sweep of every chain can take.
    fn sweep_cost(&self) -> u64 {
        (self.chains.len() * self.rungs.len() * MOVES) as u64
    }

    pub(super) fn stop(&self, budget: &Budget) -> Option<Stop> {
        budget.stop().or((budget.remaining() < self.sweep_cost()).then_some(Stop::Evaluations))
    }

    /// Makes the chains a quarter longer, or as much of that as the budget allows.
    pub(super) fn extend(&mut self, target: &Target<'_>, budget: &mut Budget) {
        let goal = (self.sweeps + self.sweeps / 4).max(FIRST_LENGTH);
        while self.sweeps < goal && self.size > 0 && self.stop(budget).is_none() {
            let affordable = budget.remaining().min(BATCH_EVALUATIONS) / self.sweep_cost();
            let prompt = BATCH_TIME.div_duration_f64(self.pace) as usize;
            let count = (goal - self.sweeps).min(affordable as usize).min(prompt).max(1);
            let started = Instant::now();
            let rungs = &self.rungs;
            let sweeps = self.sweeps + 1..=self.sweeps + count;
            let stride = self.stride;
            // More troops than threads even out chains of unequal cost.
            let troops = if budget.threads() == 1 { 1 } else { 2 * budget.threads() };
            let size = self.chains.len().div_ceil(troops);
            budget.each(&mut self.chains.chunks_mut(size).collect::<Vec<_>>(), |chains| {
                let mut batch = Batch::default();
                for sweep in sweeps.clone() {
                    batch.walk(&mut (&mut **chains, &rungs[..]), MOVES, target);
                    for chain in chains.iter_mut() {
                        chain.end_sweep(sweep, sweep % stride == 0, rungs);
                    }
                }
            });
            self.sweeps += count;
            self.pace = started.elapsed().div_f64(count as f64);
            let walkers = self.chains.iter_mut().flat_map(|chain| &mut chain.rungs);
            budget.spend(
                walkers.map(|(walker, _)| std::mem::take(&mut walker.evaluations)).sum(),
                None,
            );
        }
        if self.length() > self.most_draws {
            self.stride *= 2;
            for (_, draws) in self.chains.iter_mut().flat_map(|chain| &mut chain.rungs) {
                *draws = draws.chunks_exact(self.size + 1).step_by(2).flatten().copied().collect();
            }
        }
    }

    /// For each chain, the draws at one rung that follow the first third.
    pub(super) fn kept(&self, rung: usize) -> impl Iterator<Item = &[f64]> + Clone {
        self.chains.iter().map(move |chain| {
            let draws = &chain.rungs[rung].1;
            let width = self.size + 1;
            &draws[draws.len() / width / 3 * width..]
        })
    }

    /// How well each free variable has mixed, and then the cost.
    pub(super) fn diagnose(&self) -> Vec<Mixing> {
        let width = self.size + 1;
        let mixing = |column: usize| {
            let values =
                |draws: &[f64]| draws.iter().skip(column).step_by(width).copied().collect();
            Mixing::of(&self.kept(0).map(values).collect::<Vec<Vec<f64>>>())
        };
        (0..width).filter(|_| self.size > 0).map(mixing).collect()
    }

    /// Learns from the draws so far, and adds a hotter rung if the chains keep to modes of their own.
    pub(super) fn adapt(&mut self, diagnostics: &[Mixing], budget: &Budget, random: &mut Random) {
        let worst = diagnostics.iter().map(Mixing::r_hat).fold(1.0, f64::max);
        for index in 0..self.rungs.len() {
            let mut records = [Record::default(); 2];
            for Chain { team, rungs } in &mut self.chains {
                records[*team] = records[*team].plus(std::mem::take(&mut rungs[index].0.record));
            }
            let mut drawn = [(); 2].map(|()| TrainingSet::default());
            for (chain, draws) in self.chains.iter().zip(self.kept(index)) {
                let positions = draws.chunks_exact(self.size + 1).flat_map(|row| &row[..self.size]);
                drawn[chain.team].positions.extend(positions);
            }
            let Rung { teams, from_cooling, effective_size } = &mut self.rungs[index];
            for (team, gain) in teams.tune(records).into_iter().enumerate() {
                effective_size[team] += gain;
                drawn[team].effective_size = effective_size[team];
            }
            teams.learn(
                [0, 1].map(|team| from_cooling[team].with(&drawn[team], self.size)),
                budget,
                random,
            );
        }
        let due = PATIENCE << self.rungs.len().saturating_sub(1);
        if self.sweeps >= due && worst > APART {
            self.hotter.pop();
            let Some(Stage { teams, states }) = self.hotter.pop() else { return };
            for chain in &mut self.chains {
                let state = &states[chain.team][random.index(states[chain.team].len())];
                chain.rungs.push((Walker::new(state.clone(), random), state.row()));
            }
            self.rungs.push(Rung::new(teams));
        }
    }
}

impl Troop for (&mut [Chain], &[Rung]) {
    fn each(&mut self, visit: &mut dyn FnMut(&mut Walker, &Proposal)) {
        for chain in self.0.iter_mut() {
            for ((walker, _), rung) in chain.rungs.iter_mut().zip(self.1) {
                visit(walker, &rung.teams.0[chain.team]);
            }
        }
    }
}

impl Chain {
    /// Swaps temperatures, and keeps the states if they are a `draw`.
    fn end_sweep(&mut self, number: usize, draw: bool, rungs: &[Rung]) {
        // Even and odd pairs take turns, which carries a state along the rungs in a straight line.
        let pairs = self.rungs[number % 2..].as_chunks_mut().0.iter_mut();
        for ([(cold, _), (hot, _)], both) in pairs.zip(rungs[number % 2..].chunks_exact(2)) {
            let gain = (both[0].teams.inverse_temperature() - both[1].teams.inverse_temperature())
                * (cold.state.cost - hot.state.cost);
            if cold.random.uniform().ln() < gain {
                std::mem::swap(&mut cold.state, &mut hot.state);
            }
        }
        for (walker, draws) in self.rungs.iter_mut().filter(|_| draw) {
            draws.extend(walker.state.position.iter().chain([&walker.state.cost]));
        }
    }
}
