//! The global search: sequential Monte Carlo, from the prior down to the noise that the data allow.
//!
//! A population of walkers starts at a level of noise so high that the data mean nothing. The level
//! is lowered in stages, and at each the walkers are resampled by their weights, and moved.

use metaheur::{Budget, Random};

use super::surrogate::{Detail, Surrogate};
use super::target::Target;
use super::walker::{Kernel, Walker};

/// The moves of each walker in a stage.
const MOVES: usize = 16;

/// Each stage keeps this share of the population's effective size.
const SURVIVAL: f64 = 0.5;

/// Draws from the prior that may be made for each walker, since many are ruled out.
const MOST_DRAWS: usize = 1000;

/// At higher levels a coarse surrogate is near enough.
const DETAILED_UNDER: f64 = 2.0;

const MOST_STAGES: usize = 60;

/// The data's own sigmas count as this many residuals of size 1 in the estimate of the level.
const TRUST_IN_SIGMAS: f64 = 10.0;

/// The level is settled once a stage would lower it by less than this factor.
const SETTLED: f64 = 0.95;

pub(super) struct Population {
    pub(super) walkers: Vec<Walker>,
    /// `None` if the budget ended among the prior's draws.
    pub(super) kernel: Option<Kernel>,
}

/// The level of the noise that these walkers' residuals call for, by one step of expectation
/// maximisation. The sigmas are never taken as too large.
pub(super) fn level_called_for(target: &impl Target, squares: impl Iterator<Item = f64>) -> f64 {
    let [typical] = metaheur::quantiles(squares, [0.5]).unwrap_or([0.0]);
    let count = target.residual_count() as f64;
    ((typical + TRUST_IN_SIGMAS) / (count + TRUST_IN_SIGMAS)).sqrt().max(1.0)
}

/// It ends early, at a higher level, once `most` evaluations are spent or the budget is interrupted.
/// `None` if the prior has no model that the target admits.
pub(super) fn anneal(
    target: &impl Target,
    budget: &mut Budget,
    most: u64,
    random: &mut Random,
) -> Option<Population> {
    let mut walkers = Vec::new();
    for _ in 0..target.walkers() * MOST_DRAWS {
        let Some(profile) = target.prior().draw(random) else { continue };
        budget.spend(1, None);
        let is_last = budget.stop().is_some();
        // The target's factor of the prior is taken by rejection.
        let walker =
            Walker::new(target, profile).filter(|walker| is_last || walker.is_kept(random));
        walkers.extend(walker);
        if walkers.len() == target.walkers() || (is_last && !walkers.is_empty()) {
            break;
        }
    }
    walkers.first()?;
    let mut level = f64::INFINITY;
    let mut kernel = None;
    for _ in 0..MOST_STAGES {
        let lowest = level_called_for(target, walkers.iter().map(|walker| walker.squares));
        let is_settled = level == 1.0 || lowest > (SETTLED * level).max(1.0);
        let must_end = budget.stop().is_some()
            || budget.remaining() < Detail::Coarse.most_evaluations(target.prior())
            || (kernel.is_some() && budget.evaluations() >= most);
        if is_settled || must_end {
            break;
        }
        let next = next_level(&walkers, level, lowest)?;
        walkers = resample(&walkers, level, next, random);
        level = next;
        let profiles: Vec<_> = walkers.iter().map(|walker| &walker.profile).collect();
        let detail = if level < DETAILED_UNDER
            && budget.remaining() >= Detail::Fine.most_evaluations(target.prior())
        {
            Detail::Fine
        } else {
            Detail::Coarse
        };
        let surrogate = Surrogate::about(target, &profiles, level, detail, random);
        budget.spend(surrogate.evaluations, None);
        let moves = MOVES.min((budget.remaining() / walkers.len() as u64) as usize);
        advance_all(
            target,
            kernel.insert(Kernel::new(&surrogate, level)),
            &mut walkers,
            moves,
            budget,
            random,
        );
    }
    Some(Population { walkers, kernel })
}

fn advance_all(
    target: &impl Target,
    kernel: &Kernel,
    walkers: &mut [Walker],
    moves: usize,
    budget: &mut Budget,
    random: &mut Random,
) {
    let mut tasks: Vec<_> = walkers.iter_mut().map(|walker| (walker, random.seed(), 0)).collect();
    let watch = budget.watch();
    budget.each(&mut tasks, |(walker, seed, evaluations)| {
        if !watch.is_interrupted() {
            *evaluations = kernel.advance(target, walker, moves, &mut Random::new(*seed));
        }
    });
    budget.spend(tasks.iter().map(|&(.., evaluations)| evaluations).sum(), None);
}

/// The importance weights that take walkers from one level to another. The greatest is 1.
fn weights(walkers: &[Walker], from: f64, to: f64) -> Vec<f64> {
    let gains = walkers.iter().map(|walker| walker.cost(from) - walker.cost(to));
    let greatest = gains.clone().fold(f64::NEG_INFINITY, f64::max);
    gains.map(|gain| (gain - greatest).exp()).collect()
}

/// The lowest level, down to `lowest`, at which enough of the walkers survive. `None` if there are none.
fn next_level(walkers: &[Walker], from: f64, lowest: f64) -> Option<f64> {
    const STEP: f64 = 1.02;
    let survives = |&level: &f64| {
        let weights = weights(walkers, from, level);
        let squares: f64 = weights.iter().map(|weight| weight * weight).sum();
        weights.iter().sum::<f64>().powi(2) / squares >= SURVIVAL * walkers.len() as f64
    };
    let levels = std::iter::successors(Some(lowest), |level| Some(level * STEP));
    levels.take_while(|level| level.is_finite()).find(survives).map(|level| level.min(from))
}

/// Systematic resampling.
fn resample(walkers: &[Walker], from: f64, to: f64, random: &mut Random) -> Vec<Walker> {
    let weights = weights(walkers, from, to);
    let scale = walkers.len() as f64 / weights.iter().sum::<f64>();
    let mut owed = random.uniform();
    let mut chosen = Vec::new();
    for (walker, weight) in walkers.iter().zip(weights) {
        owed += scale * weight;
        chosen.extend(std::iter::repeat_n(walker.clone(), owed as usize));
        owed = owed.fract();
    }
    chosen
}
