//! The errors of one shot's phases at one frequency, and the Kalman filter that makes them independent.
//!
//! A recorded phase less the predicted one is the sum of three parts. The source's own phase is
//! unknown. Ground that is not quite flat layers adds a random walk along the line. Each geophone adds
//! an error of its own, from its noise, its place and its coupling.
//!
//! So the filter judges each trace against those just before it. That needs no unwrapping, and a wrong
//! velocity does not skip cycles until it is wrong by half a cycle from one trace to the next.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};

use super::band::Wave;
use super::redundancy::Redundancy;
use super::shot::{Shot, Spectrum};

/// The least error of a geophone's own, in radians, where the wave has its usual strength.
const OWN_ERROR: f64 = 0.07;

/// The least random walk, as the error that it makes in the velocity across the whole line.
const WALK: f64 = 0.01;

/// The most traces that share one size of error.
const STRETCH: usize = 8;

/// The variance of a phase that could be anything.
const RANDOM_PHASE: f64 = PI * PI / 3.0;

#[derive(Clone, Debug)]
pub(super) struct Filter {
    stages: Vec<Stage>,
    /// The traces that share one size of error, and for each such stretch the share of them that count
    /// as independent data.
    stretch: usize,
    independence: Vec<f64>,
}

/// The filter's constants at one trace.
#[derive(Clone, Copy, Debug)]
struct Stage {
    /// The index of its prediction.
    slot: usize,
    phase: f64,
    gain: f64,
    /// One over the standard deviation of what the traces before leave unforeseen.
    precision: f64,
}

impl Filter {
    /// For these `receivers` of a shot, each with the index of its prediction.
    pub(super) fn new(
        shot: &Shot,
        wave: &Wave,
        receivers: &[(usize, usize)],
        redundancy: Redundancy,
    ) -> Self {
        let spectrum = &shot.spectra[wave.spectrum];
        let offset = |rank: usize| shot.offset(receivers[rank].0);
        let length = offset(receivers.len() - 1) - offset(0);
        let walk_per_metre = (WALK * wave.wavenumber()).powi(2) * length;

        let mut stages = Vec::new();
        // Each later stage's precision squared, with and without its redundancy.
        let mut weights = Vec::new();
        let mut doubt = 0.0;
        for (rank, &(index, slot)) in receivers.iter().enumerate() {
            let phase = spectrum.values[index].arg();
            let [own, noise] = variances(spectrum, receivers, rank);
            if rank == 0 {
                doubt = own + noise;
                stages.push(Stage { slot, phase, gain: 1.0, precision: 0.0 });
                continue;
            }
            let walk = walk_per_metre * (offset(rank) - offset(rank - 1));
            doubt += walk;
            let variance = doubt + own + noise;
            let gain = doubt / variance;
            doubt *= 1.0 - gain;
            stages.push(Stage { slot, phase, gain, precision: variance.sqrt().recip() });
            let counted = (own + walk) * redundancy.ground + noise * redundancy.noise;
            weights.push([(own + walk + noise) / counted, 1.0].map(|share| share / variance));
        }
        let stretch = weights.len().div_ceil(weights.len().div_ceil(STRETCH));
        let share = |weights: &[[f64; 2]]| {
            let [independent, all] =
                [0, 1].map(|at| weights.iter().map(|own| own[at]).sum::<f64>());
            independent / all
        };
        Self { stages, stretch, independence: weights.chunks(stretch).map(share).collect() }
    }

    pub(super) fn count(&self) -> usize {
        self.stages.len()
    }

    /// Writes the residuals, for the `predicted` phases.
    ///
    /// The errors' true size is unknown, but no less than the filter's, and it differs from one stretch
    /// of the line to the next. With that size integrated out, a stretch's squares sum to
    /// `n·ln(1 + their mean)`. So what no flat ground explains, such as the air wave or the scattered
    /// waves at far offsets, loses its weight.
    pub(super) fn residuals(&self, predicted: &[f64], residuals: &mut [f64]) {
        let mut foreseen = 0.0;
        for (stage, residual) in self.stages.iter().zip(&mut *residuals) {
            let unforeseen = wrapped(stage.phase - predicted[stage.slot] - foreseen);
            foreseen += stage.gain * unforeseen;
            *residual = stage.precision * unforeseen;
        }
        for (stretch, independence) in
            residuals[1..].chunks_mut(self.stretch).zip(&self.independence)
        {
            let squares: f64 = stretch.iter().map(|residual| residual * residual).sum();
            let mean = (squares / stretch.len() as f64).max(f64::MIN_POSITIVE);
            let scale = (independence * mean.ln_1p() / mean).sqrt();
            stretch.iter_mut().for_each(|residual| *residual *= scale);
        }
    }
}

/// The variances of the phase at one of the `receivers`, from the geophone's own error and from noise.
fn variances(spectrum: &Spectrum, receivers: &[(usize, usize)], rank: usize) -> [f64; 2] {
    let power = |&(index, _): &(usize, usize)| spectrum.values[index].norm_sqr();
    let noise = spectrum.noise_power(receivers[rank].0);
    let signal = power(&receivers[rank]) - noise;
    if signal <= 0.0 {
        return [0.0, RANDOM_PHASE];
    }
    // At a node between modes, the error of each is large against what is left of them.
    let near = &receivers[rank.saturating_sub(1)..(rank + 2).min(receivers.len())];
    let usual = near.iter().map(power).sum::<f64>() / near.len() as f64;
    let variances = [OWN_ERROR * OWN_ERROR * (usual / signal).max(1.0), 0.5 * noise / signal];
    let excess = ((variances[0] + variances[1]) / RANDOM_PHASE).max(1.0);
    variances.map(|variance| variance / excess)
}

/// The same angle within ±π.
fn wrapped(angle: f64) -> f64 {
    // Adding this rounds to a whole number, in one instruction on every processor.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    angle - TAU * ((angle * TAU.recip() + ROUNDER) - ROUNDER)
}

/// The argument to 2e-5 radians (Abramowitz and Stegun, 4.4.47). It has no branch, so that the compiler
/// works on several at once.
pub(super) fn argument([re, im]: [f64; 2]) -> f64 {
    // The angle from the diagonal of the first quadrant lies within ±π/4.
    let x = (im.abs() - re.abs()) / (im.abs() + re.abs() + f64::MIN_POSITIVE);
    let z = x * x;
    let from_diagonal =
        x * (0.999_866 + z * (-0.330_299_5 + z * (0.180_141 + z * (-0.085_133 + z * 0.020_835_1))));
    (FRAC_PI_2 - (FRAC_PI_4 - from_diagonal).copysign(re)).copysign(im)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_argument_is_the_standard_one() {
        for angle in (-310..=310).map(|step| 0.01 * f64::from(step)) {
            assert!((argument([3e-9 * angle.cos(), 3e-9 * angle.sin()]) - angle).abs() < 2e-5);
            assert!((wrapped(angle + 7.0 * TAU) - angle).abs() < 1e-12);
        }
    }
}
