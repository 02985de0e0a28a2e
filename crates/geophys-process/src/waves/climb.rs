//! Where a ridge climbs from one mode to the next.
//!
//! Shorter waves keep to slower ground, so the fundamental's velocity falls with frequency, or rises by a
//! few percent at most. Under a stiff crust it sinks into the soft layer, out of a geophone's reach, and
//! the energy passes to one higher mode after another. Those lie too close for the line to separate, so
//! they look like one ridge, which rises. Each velocity on a ridge therefore sets a ceiling for all
//! higher frequencies, and the fundamental ends where the ridge goes through it.
//!
//! The constants were set on full-wavefield shots over the half `fitted` of the measured profiles in
//! docs/picking.md, and over random changes to those and to the profiles too short for that test.

use std::ops::Range;

use super::curve::{Estimate, NOISY_SHARE, estimate};
use super::fk::{FkSpectrum, LN_FREQUENCY_STEP, maxima};
use super::peaks::Peak;

/// A ceiling lies above a velocity by this share, by its noise, and by this many resolutions, which is
/// what the source's near field may take from long waves.
const RISE: f64 = 0.02;
const NEAR_FIELD: f64 = 0.08;

/// A velocity sets a ceiling only if its resolution and its noise are under these shares of it.
const COARSEST: f64 = 0.55;
const NOISIEST: f64 = 0.055;

/// A ridge is through the ceiling if it is above it by this share of its own noise.
const NOISE_MARGIN: f64 = 0.5;

/// One that falls back within this much ln f has only wavered.
const MIN_CLIMB: f64 = 0.4;

/// A step takes in the peaks around it whose d ln c / d ln f is over this, up to so many on each side.
const STEP_SLOPE: f64 = 0.15;
const STEP_PEAKS: usize = 8;

/// Waves too long to pick still set a ceiling, from these resolutions and if they last so many rows.
const LONG_WAVES: Range<f64> = 0.35..1.0;
const LONG_WAVE_ROWS: usize = 11;

/// How strong long waves must be to set a ceiling, and how far above them it lies.
#[derive(Clone, Copy)]
pub(super) struct Evidence {
    power: f64,
    resolutions: f64,
}

impl Evidence {
    /// No sound curve passed this ceiling, and so what does is left out.
    pub(super) const FIRM: Self = Self { power: 0.85, resolutions: 0.2 };
    /// One or two sound curves in a hundred passed this one, and so it only gives a warning.
    pub(super) const WEAK: Self = Self { power: 0.6, resolutions: 0.1 };
}

/// At each row, the ceiling in m/s that the long waves of shots set, be they on a ridge or not.
pub(super) fn long_wave_ceilings(fk: &FkSpectrum, evidence: Evidence) -> Vec<f64> {
    let own = |row: usize| {
        let is_of_the_shot = *fk.noise_shares.get(row)? < NOISY_SHARE;
        let peak =
            maxima(&fk.power[row], fk.axes.step).max_by(|a, b| a.power.total_cmp(&b.power))?;
        let resolution = 1.0 / (peak.wavenumber * fk.axes.length);
        let counts =
            is_of_the_shot && LONG_WAVES.contains(&resolution) && peak.power > evidence.power;
        let allowance = RISE + evidence.resolutions * resolution;
        counts.then(|| fk.axes.frequencies[row] / peak.wavenumber * (1.0 + allowance))
    };
    let own: Vec<f64> = (0..fk.power.len()).map(|row| own(row).unwrap_or(f64::INFINITY)).collect();
    let mut ceilings = vec![f64::INFINITY; own.len()];
    for row in LONG_WAVE_ROWS..own.len() {
        let lasting = own[row + 1 - LONG_WAVE_ROWS..=row].iter().copied().fold(0.0, f64::max);
        ceilings[row] = lasting.min(ceilings[row - 1]);
    }
    ceilings
}

/// The peaks on the `ridge`'s first step up, if it has one. It may also be held to `ceilings` in m/s,
/// one for each row.
pub(super) fn first_step(
    fk: &FkSpectrum,
    ridge: &[Peak],
    ceilings: &[f64],
) -> Option<Range<usize>> {
    let estimates: Vec<Option<Estimate>> =
        ridge.iter().map(|peak| estimate(fk, ridge, peak.frequency(fk))).collect();
    let mut ceiling = f64::INFINITY;
    let mut through = None;
    for (index, (peak, own)) in ridge.iter().zip(&estimates).enumerate() {
        let Some(own) = own else { continue };
        ceiling = ceiling.min(ceilings.get(peak.row).copied().unwrap_or(f64::INFINITY));
        if own.velocity * (1.0 - NOISE_MARGIN * own.noise) > ceiling {
            let start: usize = *through.get_or_insert(index);
            if (peak.row - ridge[start].row) as f64 * LN_FREQUENCY_STEP >= MIN_CLIMB {
                return Some(step_around(&estimates, start));
            }
        } else if own.velocity < ceiling {
            through = None;
        }
        if own.resolution < COARSEST && own.noise < NOISIEST {
            let allowance = RISE + NEAR_FIELD * own.resolution + own.noise;
            ceiling = ceiling.min(own.velocity * (1.0 + allowance));
        }
    }
    // The ridge has ended before it could show a step, so only what is above the ceiling goes.
    through.map(|start| start..start)
}

/// The steeply rising stretch around an index.
fn step_around(estimates: &[Option<Estimate>], index: usize) -> Range<usize> {
    let is_steep = |own: &&Option<Estimate>| own.is_none_or(|own| own.slope > STEP_SLOPE);
    let below = estimates[..index].iter().rev().take(STEP_PEAKS).take_while(is_steep).count();
    let above = estimates[index..].iter().take(STEP_PEAKS).take_while(is_steep).count();
    index - below..index + above
}

/// The stretches of a chain between its steps. Each may be one mode.
pub(super) fn stretches(fk: &FkSpectrum, mut chain: &[Peak]) -> Vec<Vec<Peak>> {
    let mut stretches = Vec::new();
    while let Some(step) = first_step(fk, chain, &[]) {
        stretches.push(chain[..step.start].to_vec());
        chain = &chain[step.end.max(1)..];
    }
    stretches.push(chain.to_vec());
    stretches
}
