//! One position, and the Metropolis–Hastings rule that moves it.

use super::mixture::Placing;
use super::proposal::{Move, Proposal, Record};
use crate::{Random, Space};

pub(super) struct Target<'a> {
    pub(super) space: &'a Space,
    pub(super) costs: BatchCosts<'a>,
    pub(super) own_move: Option<OwnMove<'a>>,
}

type BatchCosts<'a> = &'a (dyn Fn(&[f64], &mut [f64]) + Sync);

pub(super) type OwnMove<'a> = &'a (dyn Fn(&mut [f64], &mut Random) -> f64 + Sync);

#[derive(Clone)]
pub(super) struct State {
    pub(super) position: Vec<f64>,
    /// Infinite where the probability is 0.
    pub(super) cost: f64,
}

impl State {
    /// The position and then the cost.
    pub(super) fn row(&self) -> Vec<f64> {
        [&self.position[..], &[self.cost]].concat()
    }
}

/// Each has its own generator, so the threads do not matter.
pub(super) struct Walker {
    pub(super) state: State,
    pub(super) random: Random,
    pub(super) record: Record,
    pub(super) evaluations: u64,
    placing: Placing,
    trial: (Vec<f64>, Placing),
    point: Vec<f64>,
    /// The kind of the move whose trial awaits its cost, and the logarithm of its Hastings ratio.
    pending: Option<(Move, f64)>,
}

impl Walker {
    pub(super) fn new(state: State, random: &mut Random) -> Self {
        let trial = (state.position.clone(), Placing::default());
        Self {
            state,
            random: Random::new(random.seed()),
            record: Record::default(),
            evaluations: 0,
            placing: Placing::default(),
            trial,
            point: Vec::new(),
            pending: None,
        }
    }

    /// Chooses a move, and appends its trial's point unless that lies outside the space.
    fn begin_move(&mut self, proposal: &Proposal, target: &Target<'_>, points: &mut Vec<f64>) {
        let own = target.own_move.filter(|_| self.random.chance(proposal.own));
        let kind = if own.is_some() { Move::Own } else { proposal.choose(&mut self.random) };
        // A move that leaves the space costs nothing, so it does not count against its kind.
        self.pending = self.propose(kind, proposal, target).map(|ratio| (kind, ratio));
        if self.pending.is_some() {
            target.space.push_point(&self.trial.0, points);
        }
    }

    /// Draws a trial position, and gives the logarithm of the Hastings ratio if it is in the space.
    fn propose(&mut self, kind: Move, proposal: &Proposal, target: &Target<'_>) -> Option<f64> {
        let Self { state, random, placing, trial: (trial, trial_placing), point, .. } = self;
        match kind {
            Move::Jump => proposal.mixture.jump(random, trial),
            Move::Step => {
                let step_size = (proposal.step_size * random.between(-1.0, 1.0).exp()).min(1.0);
                proposal.mixture.step(&state.position, placing, step_size, random, trial);
            }
            Move::Difference => {
                trial.copy_from_slice(&state.position);
                proposal.add_difference(random, trial);
            }
            Move::Own => {
                point.clear();
                target.space.push_point(&state.position, point);
                let ratio = target.own_move?(point, random);
                *trial = target.space.position(point).ok()?;
                return Some(ratio);
            }
        }
        if !trial.iter().all(|at| (0.0..=1.0).contains(at)) {
            return None;
        }
        if kind == Move::Difference {
            return Some(0.0);
        }
        proposal.mixture.place(trial, trial_placing);
        Some(placing.ln_density - trial_placing.ln_density)
    }

    /// Takes or refuses the pending move, if there is one, by the next of `costs`.
    fn end_move(&mut self, proposal: &Proposal, costs: &mut impl Iterator<Item = f64>) {
        let Some((kind, ratio)) = self.pending.take() else { return };
        let cost = costs.next().unwrap_or(f64::INFINITY);
        self.evaluations += 1;
        let taken = self.random.uniform().ln()
            < proposal.inverse_temperature * (self.state.cost - cost) + ratio;
        if taken {
            if matches!(kind, Move::Difference | Move::Own) {
                proposal.mixture.place(&self.trial.0, &mut self.trial.1);
            }
            self.state.cost = cost;
            std::mem::swap(&mut self.state.position, &mut self.trial.0);
            std::mem::swap(&mut self.placing, &mut self.trial.1);
        }
        self.record.tried[kind as usize] += 1.0;
        self.record.taken[kind as usize] += f64::from(taken);
    }
}

/// Walkers that move in step, so that their trials are evaluated together.
pub(super) trait Troop {
    /// Visits each walker, with the proposal that moves it, always in the same order.
    fn each(&mut self, visit: &mut dyn FnMut(&mut Walker, &Proposal));
}

impl Troop for (&mut [Walker], &Proposal) {
    fn each(&mut self, visit: &mut dyn FnMut(&mut Walker, &Proposal)) {
        self.0.iter_mut().for_each(|walker| visit(walker, self.1));
    }
}

/// Room for the points that are evaluated together, and their costs.
#[derive(Default)]
pub(super) struct Batch {
    points: Vec<f64>,
    costs: Vec<f64>,
}

impl Batch {
    /// Finds the cost of where each walker stands.
    pub(super) fn evaluate(&mut self, walkers: &mut [Walker], target: &Target<'_>) {
        for walker in &*walkers {
            target.space.push_point(&walker.state.position, &mut self.points);
        }
        for (walker, cost) in walkers.iter_mut().zip(self.take_costs(target)) {
            walker.state.cost = cost;
            walker.evaluations += 1;
        }
    }

    /// Each walker tries this many moves, each of which takes at most one evaluation.
    pub(super) fn walk(&mut self, troop: &mut dyn Troop, moves: usize, target: &Target<'_>) {
        troop.each(&mut |walker, proposal| {
            proposal.mixture.place(&walker.state.position, &mut walker.placing);
        });
        for _ in 0..moves {
            troop.each(&mut |walker, proposal| {
                walker.begin_move(proposal, target, &mut self.points)
            });
            let mut costs = self.take_costs(target);
            troop.each(&mut |walker, proposal| walker.end_move(proposal, &mut costs));
        }
    }

    fn take_costs(&mut self, target: &Target<'_>) -> impl Iterator<Item = f64> + use<'_> {
        self.costs.resize(self.points.len() / target.space.variables().len(), f64::NAN);
        if !self.points.is_empty() {
            (target.costs)(&self.points, &mut self.costs);
        }
        self.points.clear();
        self.costs.iter().map(|&cost| if cost.is_finite() { cost } else { f64::INFINITY })
    }
}
