//! The chains, their hotter companions and what they have drawn.

use super::Sampler;
use super::diagnostics::{Mixing, Ranker};
use super::proposal::{Proposal, Record};
use super::tempering::{self, Stage};
use super::walker::{State, Target, Walker};
use crate::{Budget, Error, Random, Stop};

/// Moves between two chances to swap temperatures.
const MOVES: usize = 4;

/// Draws that each chain holds before the first diagnosis.
const FIRST_LENGTH: usize = 48;

/// The most positions that a mixture is fitted to.
const ARCHIVE: usize = 8192;

/// The sweeps after which chains that still disagree get a hotter rung; each rung doubles it.
const PATIENCE: usize = 1500;

/// The R-hat above which chains are taken to keep to modes of their own.
const APART: f64 = 1.15;

struct Chain {
    /// The coldest first. Each has its draws: a position and then its cost, one after another.
    rungs: Vec<(Walker, Vec<f64>)>,
}

pub(super) struct Chains {
    chains: Vec<Chain>,
    /// For each rung, with the independent positions that its moves have been worth.
    proposals: Vec<(Proposal, f64)>,
    /// Stages of the cooling that may yet become rungs, the coldest last.
    hotter: Vec<Stage>,
    size: usize,
    /// Sweeps between two draws. It doubles whenever the draws grow too many to keep.
    stride: usize,
    sweeps: usize,
    most_draws: usize,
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
            // In a smaller population, a narrow mode dies out by chance while it is still hot.
            let wanted = ((40 * size + 100).max(3 * sampler.effective_size) as u64)
                .min(budget.remaining() / 200)
                .max(sampler.chains as u64);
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
        let proposal = match hotter.pop() {
            Some(Stage { proposal, states: cooled }) => {
                states.truncate(sampler.chains.div_ceil(4));
                states.extend(
                    (states.len()..sampler.chains)
                        .map(|_| cooled[random.index(cooled.len())].clone()),
                );
                Some(proposal)
            }
            None if states.is_empty() => {
                return Err(Error::NoCost { evaluations: budget.evaluations() });
            }
            None if size == 0 => None,
            None => {
                Some(Proposal::new(1.0, given.clone(), size, (given.len() / size).max(size) as f64))
            }
        };
        let chain = |state: &State| Chain {
            rungs: vec![(
                Walker::new(state.clone(), random),
                [&state.position[..], &[state.cost]].concat(),
            )],
        };
        Ok(Self {
            chains: states.iter().cycle().take(sampler.chains).map(chain).collect(),
            proposals: proposal.map(|proposal| (proposal, 0.0)).into_iter().collect(),
            hotter: if sampler.tempering { hotter } else { Vec::new() },
            size,
            stride: 1,
            sweeps: 0,
            most_draws: (24 * sampler.effective_size / sampler.chains).max(600),
        })
    }

    fn length(&self) -> usize {
        self.chains[0].rungs[0].1.len() / (self.size + 1)
    }

    /// The most evaluations that one sweep of every chain can take.
    fn sweep_cost(&self) -> u64 {
        (self.chains.len() * self.proposals.len() * MOVES) as u64
    }

    pub(super) fn stop(&self, budget: &Budget) -> Option<Stop> {
        budget.stop().or((budget.remaining() < self.sweep_cost()).then_some(Stop::Evaluations))
    }

    /// Makes the chains a quarter longer, or as much of that as the budget allows.
    pub(super) fn extend(&mut self, target: &Target<'_>, budget: &mut Budget) {
        let goal = (self.sweeps + self.sweeps / 4).max(FIRST_LENGTH);
        while self.sweeps < goal && self.size > 0 && self.stop(budget).is_none() {
            let count = (goal - self.sweeps)
                .min((budget.remaining().min(8192) / self.sweep_cost()).max(1) as usize);
            let (proposals, sweeps, stride) =
                (&self.proposals, self.sweeps + 1..=self.sweeps + count, self.stride);
            budget.each(&mut self.chains, |chain| {
                sweeps
                    .clone()
                    .for_each(|sweep| chain.sweep(sweep, sweep % stride == 0, proposals, target));
            });
            self.sweeps += count;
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
            let (draws, width) = (&chain.rungs[rung].1, self.size + 1);
            &draws[draws.len() / width / 3 * width..]
        })
    }

    /// How well each free variable has mixed, and then the cost.
    pub(super) fn diagnose(&self) -> Vec<Mixing> {
        let (width, mut ranker) = (self.size + 1, Ranker::default());
        let mixing = |column: usize| {
            ranker.mixing(self.kept(0).map(|draws| draws[column..].iter().step_by(width).copied()))
        };
        (0..width).filter(|_| self.size > 0).map(mixing).collect()
    }

    /// Learns from the draws so far, and adds a hotter rung if the chains keep to modes of their own.
    pub(super) fn adapt(&mut self, verdict: &[Mixing], random: &mut Random) {
        let worst = verdict.iter().map(|mixing| mixing.r_hat).fold(1.0, f64::max);
        for rung in 0..self.proposals.len() {
            let records =
                self.chains.iter_mut().map(|chain| std::mem::take(&mut chain.rungs[rung].0.record));
            let record = records.fold(Record::default(), Record::plus);
            let draws: Vec<_> =
                self.kept(rung).flat_map(|draws| draws.chunks_exact(self.size + 1)).collect();
            let archive = draws
                .iter()
                .step_by(draws.len().div_ceil(ARCHIVE))
                .flat_map(|draw| &draw[..self.size]);
            let mut archive: Vec<f64> = archive.copied().collect();
            let (proposal, evidence) = &mut self.proposals[rung];
            // A share of the old archive stays, so that a mode that no chain is in is not forgotten.
            let earlier = proposal.archive.chunks_exact(self.size).filter(|_| random.chance(0.4));
            archive.extend(earlier.flatten());
            *evidence += proposal.tune(&record);
            proposal.learn(archive, *evidence + 20.0 * self.size as f64, random);
        }
        let due = PATIENCE << self.proposals.len().saturating_sub(1);
        if self.sweeps >= due && worst > APART {
            self.hotter.pop();
            let Some(Stage { proposal, states }) = self.hotter.pop() else { return };
            for chain in &mut self.chains {
                let state = states[random.index(states.len())].clone();
                let draws = [&state.position[..], &[state.cost]].concat();
                chain.rungs.push((Walker::new(state, random), draws));
            }
            self.proposals.push((proposal, 0.0));
        }
    }
}

impl Chain {
    fn sweep(
        &mut self,
        number: usize,
        draw: bool,
        proposals: &[(Proposal, f64)],
        target: &Target<'_>,
    ) {
        for ((walker, _), (proposal, _)) in self.rungs.iter_mut().zip(proposals) {
            walker.walk(MOVES, proposal, target);
        }
        // Even and odd pairs take turns, which carries a state along the rungs in a straight line.
        let pairs = self.rungs[number % 2..].as_chunks_mut().0.iter_mut();
        for ([(cold, _), (hot, _)], both) in pairs.zip(proposals[number % 2..].chunks_exact(2)) {
            let gain =
                (both[0].0.coldness - both[1].0.coldness) * (cold.state.cost - hot.state.cost);
            if cold.random.uniform().ln() < gain {
                std::mem::swap(&mut cold.state, &mut hot.state);
            }
        }
        for (walker, draws) in self.rungs.iter_mut().filter(|_| draw) {
            draws.extend(walker.state.position.iter().chain([&walker.state.cost]));
        }
    }
}
