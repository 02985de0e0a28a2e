//! A cheap stand-in for the forward model: a [`Line`] for each stretch of the first nuisance.
//!
//! That is the one on which the data depend least linearly. With a deep water table a curve calls for
//! another profile, with other sensitivities, than with a shallow one.

use metaheur::{Random, quantiles};

use super::gaussian::Gaussian;
use super::layering::{Layering, NUISANCES, Profile};
use super::line::Line;
use super::prior::Prior;
use super::target::Target;
use crate::vector::dot;

/// The first nuisance is cut at these quantiles of the walkers, and evenly into so many parts. The far
/// quantiles matter most: a chain lingers in a tail that its line fits badly.
const QUANTILES: [f64; 5] = [0.02, 0.12, 0.5, 0.88, 0.98];
const EVEN_PARTS: u32 = 6;

/// No stretch is shorter than this.
const SHORTEST: f64 = 0.01;

/// The walkers that a line is fitted to: as many of its own as there are, between these numbers.
const WITNESSES: [usize; 2] = [12, 40];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Detail {
    /// Half of the even parts, and no quantiles.
    Coarse,
    Fine,
}

#[derive(Clone)]
pub(super) struct Surrogate {
    /// In the order of their stretches.
    lines: Vec<Line>,
    pub(super) evaluations: u64,
}

impl Detail {
    /// The most evaluations that a surrogate takes. A line may be fitted twice.
    pub(super) fn most_evaluations(self, prior: &Prior) -> u64 {
        let lines = match self {
            Self::Coarse => EVEN_PARTS as usize / 2,
            Self::Fine => EVEN_PARTS as usize + QUANTILES.len(),
        };
        (2 * lines * (WITNESSES[1] + Line::differences(prior.nuisances))) as u64
    }
}

impl Surrogate {
    /// About one walker or more, at a `level` of the noise.
    pub(super) fn about(
        target: &impl Target,
        profiles: &[&Profile],
        level: f64,
        detail: Detail,
        random: &mut Random,
    ) -> Self {
        let is_fine = detail == Detail::Fine;
        let first = |profile: &&Profile| profile.layering.nuisances[0];
        let parts = if is_fine { EVEN_PARTS } else { EVEN_PARTS / 2 };
        let mut cuts: Vec<f64> =
            (0..=parts).map(|part| f64::from(part) / f64::from(parts)).collect();
        for cut in quantiles(profiles.iter().map(first), QUANTILES).into_iter().flatten() {
            if is_fine && cuts.iter().all(|other| (cut - other).abs() >= SHORTEST) {
                cuts.push(cut);
            }
        }
        cuts.sort_by(f64::total_cmp);
        let lines: Vec<Line> = cuts
            .windows(2)
            .map(|ends| line_within(target, profiles, [ends[0], ends[1]], level, random))
            .collect();
        Self { evaluations: lines.iter().map(|line| line.evaluations).sum(), lines }
    }

    /// The same in its own sigmas, for noise of this `level`.
    pub(super) fn whitened(&self, level: f64) -> Self {
        Self { lines: self.lines.iter().map(|line| line.whitened(level)).collect(), evaluations: 0 }
    }

    fn line(&self, layering: &Layering) -> &Line {
        &self.lines
            [self.lines[1..].partition_point(|line| line.ranges[0][0] <= layering.nuisances[0])]
    }

    /// Once it is whitened, its stand-in for minus the logarithm of the likelihood.
    pub(super) fn cost(&self, profile: &Profile) -> f64 {
        let line = self.line(&profile.layering);
        let residuals = line.at(profile);
        0.5 * dot(&residuals, &residuals) + line.floor
    }

    pub(super) fn gaussian(&self, prior: &Prior, layering: &Layering) -> Option<Gaussian> {
        Gaussian::new(self.line(layering), prior, layering)
    }
}

/// Where a stretch has too few walkers, the nearest are moved into it and fitted to the data there.
fn line_within(
    target: &impl Target,
    profiles: &[&Profile],
    [low, high]: [f64; 2],
    level: f64,
    random: &mut Random,
) -> Line {
    let distance = |profile: &Profile| {
        let nuisance = profile.layering.nuisances[0];
        (low - nuisance).max(nuisance - high).max(0.0)
    };
    let mut nearest = profiles.to_vec();
    random.shuffle(&mut nearest);
    nearest.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    let inside = nearest.partition_point(|profile| distance(profile) == 0.0);
    let count = inside.clamp(WITNESSES[0], WITNESSES[1]);
    let mut witnesses: Vec<Profile> = nearest.into_iter().take(count).cloned().collect();
    let mut ranges = [[0.0, 1.0]; NUISANCES];
    ranges[0] = [low, high];
    let moved = inside.min(witnesses.len())..;
    for witness in &mut witnesses[moved.clone()] {
        witness.layering.nuisances[0] = random.between(low, high);
    }
    let line = Line::about(target, &witnesses, ranges);
    if 2 * inside >= WITNESSES[0] {
        return line;
    }
    let whitened = line.whitened(level);
    for witness in &mut witnesses[moved] {
        let scores: Vec<f64> = witness.values.iter().map(|_| random.normal()).collect();
        let gaussian = Gaussian::new(&whitened, target.prior(), &witness.layering);
        let values = gaussian.map(|gaussian| gaussian.values(&scores));
        if let Some(values) = values.filter(|values| target.prior().admits_values(values)) {
            witness.values = values;
        }
    }
    let mut refitted = Line::about(target, &witnesses, ranges);
    refitted.evaluations += line.evaluations;
    refitted
}
