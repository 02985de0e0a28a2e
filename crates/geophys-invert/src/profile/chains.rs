//! Markov chains from the annealed walkers, run in growing rounds until they agree.

use metaheur::{Budget, Mixing, Random, Run, Sampler, Stop};

use super::annealing::{Population, anneal, level_called_for};
use super::layering::Profile;
use super::surrogate::{Detail, Surrogate};
use super::target::Target;
use super::walker::{Kernel, Walker, accepts};
use crate::Error;

/// The search may have one part in this many of a budget.
const SEARCH_PARTS: u64 = 3;

/// The moves between two swaps of a chain's walkers, and at first between two draws.
const SWEEP: usize = 8;

/// The sweeps of a round of warm-up, after which the level and the surrogate are set anew.
const WARM_UP_SWEEPS: usize = 32;
const WARM_UP_ROUNDS: usize = 4;

/// Each later round is this share of all before it, which bounds what is spent past convergence.
const GROWTH: f64 = 0.25;

/// Chains that have made this many moves each, and are still far apart, are joined by hotter ones.
const MOVES_BEFORE_TEMPERING: usize = 12_000;

/// "Far apart": their effective size is under this share of what is wanted.
const SLOW: f64 = 0.25;

/// The levels of a ladder, as multiples of the noise. Neighbours swap about half of the time when the
/// data fix eight numbers.
const LADDER: [f64; 4] = [1.0, 1.35, 1.85, 2.6];

/// One sample.
#[derive(Clone, Debug)]
pub(crate) struct Draw {
    pub(crate) profile: Profile,
    /// The sum of the squares of its residuals.
    pub(crate) squares: f64,
    monitored: Vec<f64>,
}

/// What the chains came to.
pub(crate) struct Drawn {
    /// There is one at least.
    pub(crate) draws: Vec<Draw>,
    /// The noise that they were drawn with, in the data's own sigmas.
    pub(crate) level: f64,
    /// Whether the warm-up was finished. If not, a high level says nothing against the data.
    pub(crate) is_level_settled: bool,
    pub(crate) r_hat: f64,
    pub(crate) effective_size: f64,
    pub(crate) evaluations: u64,
    pub(crate) stop: Stop,
}

struct Chain {
    /// One for each kernel, the coldest first.
    walkers: Vec<Walker>,
    /// In the present round.
    evaluations: u64,
    random: Random,
    draws: Vec<Draw>,
}

impl Chain {
    /// Moves each walker, and then offers swaps between neighbouring levels (parallel tempering).
    fn sweep(&mut self, target: &impl Target, kernels: &[Kernel], parity: usize) {
        for (kernel, walker) in kernels.iter().zip(&mut self.walkers) {
            self.evaluations += kernel.advance(target, walker, SWEEP, &mut self.random);
        }
        for cold in (parity % 2..kernels.len() - 1).step_by(2) {
            let cost =
                |walker: usize, kernel: usize| self.walkers[walker].cost(kernels[kernel].level);
            let hot = cold + 1;
            let gain = cost(cold, cold) + cost(hot, hot) - cost(cold, hot) - cost(hot, cold);
            if accepts(gain, &mut self.random) {
                self.walkers.swap(cold, hot);
            }
        }
    }

    fn record(&mut self, target: &impl Target) {
        let Walker { profile, squares, .. } = &self.walkers[0];
        let mut monitored = target.monitored(profile);
        monitored.push(*squares);
        self.draws.push(Draw { profile: profile.clone(), squares: *squares, monitored });
    }

    /// Those after the first fifth.
    fn kept(&self) -> &[Draw] {
        &self.draws[self.draws.len() / 5..]
    }
}

struct Chains<'a, T> {
    target: &'a T,
    chains: Vec<Chain>,
    kernels: Vec<Kernel>,
    /// The sweeps between two draws.
    thinning: usize,
    budget: Budget,
    random: Random,
}

impl<T: Target> Chains<'_, T> {
    /// Adds this many draws to each chain, or as many as the budget allows. It says whether it could.
    fn extend(&mut self, draws: usize) -> bool {
        let cost = (self.chains.len() * self.kernels.len() * self.thinning * SWEEP) as u64;
        let affordable = (draws as u64).min(self.budget.remaining() / cost);
        let Self { target, kernels, thinning, .. } = self;
        let watch = self.budget.watch();
        self.budget.each(&mut self.chains, |chain| {
            chain.evaluations = 0;
            for draw in (0..affordable as usize).take_while(|_| !watch.is_interrupted()) {
                (0..*thinning)
                    .for_each(|sweep| chain.sweep(*target, kernels, draw * *thinning + sweep));
                chain.record(*target);
            }
        });
        self.budget.spend(self.chains.iter().map(|chain| chain.evaluations).sum(), None);
        affordable == draws as u64 && self.budget.stop().is_none()
    }

    /// Linearises about the draws so far, and makes each kernel anew for a noise of this `level`.
    fn adapt(&mut self, level: f64) {
        if self.budget.remaining() < Detail::Fine.most_evaluations(self.target.prior()) {
            return;
        }
        let draws: Vec<&Draw> = self.chains.iter().flat_map(Chain::kept).collect();
        let profiles: Vec<&Profile> = draws.iter().map(|draw| &draw.profile).collect();
        let surrogate =
            Surrogate::about(self.target, &profiles, level, Detail::Fine, &mut self.random);
        self.budget.spend(surrogate.evaluations, None);
        let ladder = &LADDER[..self.chains[0].walkers.len()];
        self.kernels =
            ladder.iter().map(|factor| Kernel::new(&surrogate, level * factor)).collect();
    }

    /// It says whether the budget lasted.
    fn warm_up(&mut self) -> bool {
        for _ in 0..WARM_UP_ROUNDS {
            self.chains.iter_mut().for_each(|chain| chain.draws.clear());
            if !self.extend(WARM_UP_SWEEPS) {
                return false;
            }
            let squares = self.chains.iter().flat_map(Chain::kept).map(|draw| draw.squares);
            self.adapt(level_called_for(self.target, squares));
        }
        self.chains.iter_mut().for_each(|chain| chain.draws.clear());
        true
    }

    /// The draws so far are of chains that had not mixed, and are dropped.
    fn add_hotter_walkers(&mut self) {
        for chain in &mut self.chains {
            chain.walkers.resize(LADDER.len(), chain.walkers[0].clone());
        }
        self.adapt(self.kernels[0].level);
        self.chains.iter_mut().for_each(|chain| chain.draws.clear());
        self.thinning = 1;
    }

    /// Drops every other draw.
    fn thin(&mut self) {
        self.thinning *= 2;
        for chain in &mut self.chains {
            chain.draws = std::mem::take(&mut chain.draws).into_iter().step_by(2).collect();
        }
    }

    /// The greatest R-hat and the least effective size, among the monitored quantities.
    fn mixing(&self) -> [f64; 2] {
        let quantities = self.chains[0].draws.first().map_or(0, |draw| draw.monitored.len());
        let mut worst = [1.0, f64::MAX];
        for index in 0..quantities {
            let values = |chain: &Chain| {
                Vec::from_iter(chain.kept().iter().map(|draw| draw.monitored[index]))
            };
            let mixing = Mixing::of(&Vec::from_iter(self.chains.iter().map(values)));
            worst = [mixing.r_hat().max(worst[0]), mixing.effective_size().min(worst[1])];
        }
        if quantities == 0 { [f64::MAX, 0.0] } else { worst }
    }

    /// It says whether they converged.
    fn run(&mut self, sampler: &Sampler) -> bool {
        let wanted = sampler.effective_size() as f64;
        let most_draws = (16 * sampler.effective_size() / sampler.chains()).max(200);
        let mut draws = most_draws / 2;
        loop {
            let has_budget = self.extend(draws);
            let [r_hat, effective_size] = self.mixing();
            let is_converged = r_hat <= sampler.r_hat() && effective_size >= wanted;
            if is_converged || !has_budget {
                return is_converged;
            }
            let moves = self.chains[0].draws.len() * self.thinning * SWEEP;
            let is_slow = moves >= MOVES_BEFORE_TEMPERING && effective_size < SLOW * wanted;
            if is_slow && sampler.is_tempering() && self.kernels.len() == 1 {
                self.add_hotter_walkers();
                draws = most_draws / 2;
                continue;
            }
            self.adapt(self.kernels[0].level);
            if self.chains[0].draws.len() > most_draws {
                self.thin();
            }
            draws = (GROWTH * self.chains[0].draws.len() as f64).ceil() as usize;
        }
    }
}

/// Searches from the prior, and samples until the chains have converged or the run ends.
pub(crate) fn sample(target: &impl Target, sampler: &Sampler, run: &Run) -> Result<Drawn, Error> {
    sampler.check()?;
    let mut budget =
        Budget::new(&run.clone().with_default_evaluations(Sampler::DEFAULT_EVALUATIONS))?;
    let mut random = Random::new(run.seed());
    let for_the_search = budget.remaining() / SEARCH_PARTS;
    let Some(Population { mut walkers, kernel }) =
        anneal(target, &mut budget, for_the_search, &mut random)
    else {
        let cause = "no profile of the prior's gives these data".to_owned();
        return Err(Error::Data {
            cause,
            help: "check their units, and each pick's wave and mode",
        });
    };
    random.shuffle(&mut walkers);
    if kernel.is_none() {
        walkers.sort_by(|a, b| a.squares.total_cmp(&b.squares));
    }
    let chain = |walker: &Walker| Chain {
        walkers: vec![walker.clone()],
        evaluations: 0,
        random: Random::new(random.seed()),
        draws: Vec::new(),
    };
    let chains = walkers.iter().cycle().take(sampler.chains()).map(chain).collect();
    let mut chains =
        Chains { target, chains, kernels: Vec::from_iter(kernel), thinning: 1, budget, random };
    let is_level_settled = !chains.kernels.is_empty() && chains.warm_up();
    let is_converged = is_level_settled && chains.run(sampler);

    let [r_hat, effective_size] = chains.mixing();
    for chain in chains.chains.iter_mut().filter(|chain| chain.draws.is_empty()) {
        chain.record(target);
    }
    Ok(Drawn {
        draws: chains.chains.iter().flat_map(Chain::kept).cloned().collect(),
        level: chains.kernels.first().map_or(1.0, |kernel| kernel.level),
        is_level_settled,
        r_hat,
        effective_size,
        evaluations: chains.budget.evaluations(),
        stop: if is_converged {
            Stop::Finished
        } else {
            chains.budget.stop().unwrap_or(Stop::Evaluations)
        },
    })
}
