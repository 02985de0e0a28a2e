//! One model, and the Metropolis–Hastings moves that it makes.

use metaheur::Random;

use super::gaussian::Gaussian;
use super::layering::{Layering, Profile};
use super::surrogate::Surrogate;
use super::target::Target;
use crate::vector::dot;

/// The share of the moves that ignore the surrogate's opinion, and so work where it is poor.
const DIRECT: f64 = 0.25;

/// The most steps in a guided move. Each costs about a twentieth of an evaluation. Their number is
/// drawn evenly in its logarithm, since only short moves get a walker out of where its line fits badly.
const MOST_STEPS: f64 = 24.0;

/// In a move of fewer steps than this, the steps are also smaller.
const BOLD_FROM: f64 = 3.0;

#[derive(Clone)]
pub(super) struct Walker {
    pub(super) profile: Profile,
    /// The sum of the squares of the residuals.
    pub(super) squares: f64,
    /// What the target adds to the prior's cost.
    penalty: f64,
}

/// How walkers move at one level of the noise.
pub(super) struct Kernel {
    /// The noise, in the data's own sigmas.
    pub(super) level: f64,
    surrogate: Surrogate,
}

/// A model as the surrogate sees it: a layering, and the values as standard normal scores. A step
/// that changes the layering and keeps the scores moves the values so that the data still fit.
#[derive(Clone)]
struct Whitened {
    layering: Layering,
    gaussian: Gaussian,
    scores: Vec<f64>,
}

impl Walker {
    /// `None` if the model is ruled out.
    pub(super) fn new(target: &impl Target, profile: Profile) -> Option<Self> {
        let mut residuals = vec![0.0; target.residual_count()];
        let penalty = target.residuals(&profile, &mut residuals);
        let squares = dot(&residuals, &residuals);
        (penalty + squares).is_finite().then_some(Self { profile, squares, penalty })
    }

    /// Whether a draw from the prior survives the target's penalty.
    pub(super) fn is_kept(&self, random: &mut Random) -> bool {
        accepts(-self.penalty, random)
    }

    /// Minus the logarithm of the likelihood at a level of the noise, with the target's penalty.
    pub(super) fn cost(&self, level: f64) -> f64 {
        0.5 * self.squares / (level * level) + self.penalty
    }
}

impl Kernel {
    pub(super) fn new(surrogate: &Surrogate, level: f64) -> Self {
        Self { level, surrogate: surrogate.whitened(level) }
    }

    /// Makes this many moves, each of one evaluation at most, and returns the evaluations.
    pub(super) fn advance(
        &self,
        target: &impl Target,
        walker: &mut Walker,
        moves: usize,
        random: &mut Random,
    ) -> u64 {
        let mut evaluations = 0;
        let Some(mut state) = self.whitened(target, &walker.profile) else { return 0 };
        for _ in 0..moves {
            let proposal = match !random.chance(DIRECT) {
                true => self.guided(target, &state, &walker.profile, random),
                false => direct(target, &state, &walker.profile, random),
            };
            let Some(Proposal { profile, odds, whitened }) = proposal else { continue };
            if !target.prior().admits_values(&profile.values) {
                continue;
            }
            evaluations += 1;
            let Some(moved) = Walker::new(target, profile) else { continue };
            if accepts(odds + walker.cost(self.level) - moved.cost(self.level), random)
                && let Some(whitened) = whitened.or_else(|| self.whitened(target, &moved.profile))
            {
                *walker = moved;
                state = whitened;
            }
        }
        evaluations
    }

    fn whitened(&self, target: &impl Target, profile: &Profile) -> Option<Whitened> {
        let gaussian = self.surrogate.gaussian(target.prior(), &profile.layering)?;
        let scores = gaussian.scores(&profile.values);
        Some(Whitened { layering: profile.layering.clone(), gaussian, scores })
    }

    /// A short chain under the surrogate. It is reversible, so its end is accepted by how much the
    /// surrogate's error has changed.
    fn guided(
        &self,
        target: &impl Target,
        from: &Whitened,
        profile: &Profile,
        random: &mut Random,
    ) -> Option<Proposal> {
        let mut state = from.clone();
        let mut has_moved = false;
        let steps = log_between(1.0, MOST_STEPS, random);
        let boldness = (steps / BOLD_FROM).min(1.0);
        for _ in 0..=steps as usize {
            has_moved |= self.step(target, &mut state, boldness, random).is_some();
        }
        if !has_moved {
            return None;
        }
        let values = state.gaussian.values(&state.scores);
        let moved = Profile { layering: state.layering.clone(), values };
        let odds = self.surrogate.cost(&moved) - self.surrogate.cost(profile);
        Some(Proposal { profile: moved, odds, whitened: Some(state) })
    }

    /// One step under the surrogate; `None` if it is refused.
    fn step(
        &self,
        target: &impl Target,
        state: &mut Whitened,
        boldness: f64,
        random: &mut Random,
    ) -> Option<()> {
        let prior = target.prior();
        let span = prior.span();
        let count = state.layering.interfaces.len();
        let choice = random.index(10);
        if choice == 0 {
            // Preconditioned Crank–Nicolson, which leaves a standard normal distribution as it is.
            let fresh = boldness * log_between(0.15, 1.0, random);
            let kept = (1.0 - fresh * fresh).sqrt();
            state
                .scores
                .iter_mut()
                .for_each(|score| *score = kept * *score + fresh * random.normal());
            return Some(());
        }
        let mut layering = state.layering.clone();
        let mut scores = state.scores.clone();
        let mut odds = 1.0;
        match choice {
            1 | 2 => {
                let born = prior.draw_interface(span, random);
                let index = layering.layer_at(born.place);
                layering.interfaces.insert(index, born);
                scores.insert(thinner_beside(&layering, index, span), random.normal());
                odds = prior.odds_of_one_more(count, span);
            }
            3 | 4 => {
                let index = any_of(count, random)?;
                scores.remove(thinner_beside(&layering, index, span));
                layering.interfaces.remove(index);
                odds = prior.odds_of_one_more(count - 1, span).recip();
            }
            5 | 6 => {
                let index = any_of(count, random)?;
                layering.interfaces[index].place +=
                    boldness * log_between(0.03, 0.5, random) * random.normal();
            }
            7 => {
                let index = any_of(count, random)?;
                let kind = prior.draw_kind(random);
                (std::mem::replace(&mut layering.interfaces[index].kind, kind) != kind)
                    .then_some(())?;
            }
            _ => {
                let nuisance = if random.chance(0.5) { 0 } else { random.index(prior.nuisances) };
                layering.nuisances[nuisance] +=
                    boldness * log_between(0.03, 0.6, random) * random.normal();
            }
        }
        prior.admits_layering(&layering, span).then_some(())?;
        let gaussian = self.surrogate.gaussian(prior, &layering)?;
        accepts(odds.ln() + gaussian.evidence - state.gaussian.evidence, random).then_some(())?;
        *state = Whitened { layering, gaussian, scores };
        Some(())
    }
}

struct Proposal {
    profile: Profile,
    /// The logarithm of the acceptance ratio, but for the exact costs.
    odds: f64,
    whitened: Option<Whitened>,
}

/// A symmetric move: of the values, in the shape of the surrogate's Gaussian; of one value; or of one
/// interface, with the values as they are.
fn direct(
    target: &impl Target,
    state: &Whitened,
    from: &Profile,
    random: &mut Random,
) -> Option<Proposal> {
    let prior = target.prior();
    let mut profile = from.clone();
    match random.index(4) {
        0 => {
            let size = log_between(0.2, 2.5, random) / (state.scores.len() as f64).sqrt();
            let scores: Vec<f64> =
                state.scores.iter().map(|score| score + size * random.normal()).collect();
            profile.values = state.gaussian.values(&scores);
        }
        3 => {
            profile.layering.nuisances[0] += log_between(0.005, 0.2, random) * random.normal();
            prior.admits_layering(&profile.layering, prior.span()).then_some(())?;
        }
        1 => {
            let layer = random.index(profile.values.len());
            profile.values[layer] += log_between(0.02, 0.5, random) * random.normal();
        }
        _ => {
            let index = any_of(profile.layering.interfaces.len(), random)?;
            profile.layering.interfaces[index].place +=
                log_between(0.01, 0.3, random) * random.normal();
            prior.admits_layering(&profile.layering, prior.span()).then_some(())?;
        }
    }
    Some(Proposal { odds: prior.cost(from) - prior.cost(&profile), profile, whitened: None })
}

/// Of the two layers at an interface, the one whose score is made or lost with it.
fn thinner_beside(layering: &Layering, interface: usize, span: f64) -> usize {
    let [above, below] = [interface, interface + 1].map(|layer| {
        let [top, bottom] = layering.ends(layer, span);
        bottom - top
    });
    interface + usize::from(below < above)
}

fn any_of(count: usize, random: &mut Random) -> Option<usize> {
    (count > 0).then(|| random.index(count))
}

/// A size of step. Drawing it anew each time saves tuning one.
fn log_between(low: f64, high: f64, random: &mut Random) -> f64 {
    low * (high / low).powf(random.uniform())
}

pub(super) fn accepts(log_ratio: f64, random: &mut Random) -> bool {
    log_ratio >= 0.0 || random.uniform() < log_ratio.exp()
}
