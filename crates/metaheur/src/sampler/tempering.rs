//! Cooling a population from the prior to the posterior: sequential Monte Carlo.

use super::proposal::Record;
use super::teams::{Teams, TrainingSet};
use super::walker::{Batch, State, Target, Walker};
use crate::{Budget, Random};

/// The two teams at one temperature.
pub(super) struct Stage {
    pub(super) teams: Teams,
    pub(super) states: [Vec<State>; 2],
}

/// The most stages that are kept, to make hotter chains from.
const KEPT: usize = 12;

/// The effective sample size that one step of the cooling leaves, as a share of the population.
const KEPT_EFFECTIVE_SHARE: f64 = 0.7;

/// Once this share of the budget is gone, the cooling goes straight to the posterior.
const MOST_OF_THE_BUDGET: f64 = 0.5;

/// After each resampling the walkers move in so many rounds, each of so many moves.
const ROUNDS: usize = 3;
const MOVES_PER_ROUND: u64 = 3;

/// The most walkers that move in step, and so between two looks at the clock on one thread.
const TROOP: usize = 16;

/// Walkers at these positions, with their costs; only those whose probability is above 0.
pub(super) fn populate(
    positions: impl Iterator<Item = Vec<f64>>,
    target: &Target<'_>,
    budget: &mut Budget,
    random: &mut Random,
) -> Vec<Walker> {
    let states = positions.take(budget.remaining().try_into().unwrap_or(usize::MAX));
    let mut walkers: Vec<_> = states
        .map(|position| Walker::new(State { position, cost: f64::INFINITY }, random))
        .collect();
    advance(&mut walkers, budget, &|troop| Batch::default().evaluate(troop, target));
    walkers.retain(|walker| walker.state.cost.is_finite());
    walkers
}

fn advance(
    walkers: &mut [Walker],
    budget: &mut Budget,
    work: &(dyn Fn(&mut [Walker]) + Sync),
) -> Record {
    let size = walkers.len().div_ceil(budget.threads()).clamp(1, TROOP);
    budget.each(&mut walkers.chunks_mut(size).collect::<Vec<_>>(), |troop| work(troop));
    budget.spend(
        walkers.iter_mut().map(|walker| std::mem::take(&mut walker.evaluations)).sum(),
        None,
    );
    walkers
        .iter_mut()
        .map(|walker| std::mem::take(&mut walker.record))
        .fold(Record::default(), Record::plus)
}

fn positions(walkers: &[Walker]) -> impl Iterator<Item = f64> {
    walkers.iter().flat_map(|walker| walker.state.position.iter().copied())
}

/// The last few stages, the coldest last.
///
/// Each team is resampled by itself, so that no walker has a copy in the other.
pub(super) fn cool(
    mut walkers: Vec<Walker>,
    target: &Target<'_>,
    budget: &mut Budget,
    random: &mut Random,
) -> Vec<Stage> {
    if let [only] = &walkers[..] {
        walkers.push(Walker::new(only.state.clone(), random));
    }
    let size = target.space.dimensions();
    let count = walkers.len();
    let mut halves = [walkers.split_off(count / 2), walkers];
    let training_set = |half: &Vec<Walker>| TrainingSet {
        positions: positions(half).collect(),
        effective_size: half.len() as f64,
    };
    let mut teams = Teams::new(0.0, halves.each_ref().map(training_set), size, 6.0 * size as f64);
    let watch = budget.watch().clone();
    let mut stages: Vec<Stage> = Vec::new();
    while teams.inverse_temperature() < 1.0 {
        let hurried =
            |budget: &Budget| budget.spent() > MOST_OF_THE_BUDGET || budget.stop().is_some();
        let room = 1.0 - teams.inverse_temperature();
        let rise =
            if hurried(budget) { room } else { rise(&halves[0], room).min(rise(&halves[1], room)) };
        for (proposal, half) in teams.0.iter_mut().zip(&mut halves) {
            proposal.inverse_temperature =
                if rise < room { proposal.inverse_temperature + rise } else { 1.0 };
            resample(half, rise, random);
        }
        let mut training = [(); 2]
            .map(|()| TrainingSet { positions: Vec::new(), effective_size: 0.25 * count as f64 });
        // The copies must drift apart before the next resampling. In a small mode that takes longer
        // than the whole population's record would say.
        for _ in 0..ROUNDS {
            let moves = (budget.remaining() / count as u64).min(MOVES_PER_ROUND) as usize;
            if hurried(budget) {
                break;
            }
            let records = [0, 1].map(|team| {
                advance(&mut halves[team], budget, &|troop| {
                    if !watch.is_interrupted() {
                        Batch::default().walk(&mut (troop, &teams.0[team]), moves, target);
                    }
                })
            });
            for ((training_set, effective_size), half) in
                training.iter_mut().zip(teams.tune(records)).zip(&halves)
            {
                training_set.positions.extend(positions(half));
                training_set.effective_size += effective_size;
            }
        }
        if !training[0].positions.is_empty() && !watch.is_interrupted() {
            teams.learn(training, budget, random);
        }
        let states =
            halves.each_ref().map(|half| half.iter().map(|walker| walker.state.clone()).collect());
        stages.push(Stage { teams: teams.clone(), states });
        stages.drain(..stages.len().saturating_sub(KEPT));
    }
    stages
}

fn weights(walkers: &[Walker], rise: f64) -> impl Iterator<Item = f64> + Clone {
    let least = walkers.iter().map(|walker| walker.state.cost).fold(f64::INFINITY, f64::min);
    walkers.iter().map(move |walker| (rise * (least - walker.state.cost)).exp())
}

/// The rise of the inverse temperature, up to `room`, that leaves the importance weights
/// [`KEPT_EFFECTIVE_SHARE`] of the population as their effective size. It is found by bisection on its logarithm.
fn rise(walkers: &[Walker], room: f64) -> f64 {
    let gentle = |rise: f64| {
        let (sum, squares) =
            weights(walkers, rise).fold((0.0, 0.0), |(s, q), w| (s + w, q + w * w));
        sum * sum >= KEPT_EFFECTIVE_SHARE * squares * walkers.len() as f64
    };
    if gentle(room) {
        return room;
    }
    // The logarithm of the share of the room; e⁻⁷⁰⁰ is about the least positive float.
    let mut low = -700.0_f64;
    let mut high = 0.0;
    for _ in 0..16 {
        let middle = low.midpoint(high);
        if gentle(room * middle.exp()) {
            low = middle;
        } else {
            high = middle;
        }
    }
    room * low.exp()
}

/// Systematic resampling.
fn resample(walkers: &mut [Walker], rise: f64, random: &mut Random) {
    let spacing = weights(walkers, rise).sum::<f64>() / walkers.len() as f64;
    let mut ahead = spacing * random.uniform();
    let mut chosen = Vec::new();
    for (walker, weight) in walkers.iter().zip(weights(walkers, rise)) {
        ahead -= weight;
        while ahead < 0.0 {
            chosen.push(walker.state.clone());
            ahead += spacing;
        }
    }
    walkers.iter_mut().zip(chosen).for_each(|(walker, state)| walker.state = state);
}
