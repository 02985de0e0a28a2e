//! The frequencies and the traces of a shot that hold a wave, chosen without a model.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::shot::{Shot, Spectrum};
use crate::vector::upper_median;

/// A wave's phase steps alike from each trace to the next. For `n` pairs of noise, the coherence of
/// those steps passes `CHANCE/√n` one time in fifty. It must also pass the second number.
const CHANCE: f64 = 2.0;
const LEAST_COHERENCE: f64 = 0.5;

/// The wavenumbers that are tried, up to one cycle from trace to trace.
const TRIALS: u32 = 256;

/// The slowest wave must be this many spacings long. A wave that seems shorter is going the other way.
const SHORTEST: f64 = 1.3;

/// No wave is fitted that is longer than this many times the furthest offset.
const LONGEST: f64 = 3.0;

/// Nor are traces fitted beyond this many wavelengths, where little is left of the phase.
const MOST_WAVELENGTHS: f64 = 24.0;

/// The band is the strongest run of at least so many frequencies, with no gap wider than this ratio.
const FEWEST_FREQUENCIES: usize = 3;
const WIDEST_GAP: f64 = 1.6;

/// The speed of sound from −20 to 45 °C, give or take 2%, in m/s. The air wave is left out where it
/// ends the band, and the ground's own waves are under the last of these.
const SOUND: [f64; 2] = [312.0, 365.0];
const SLOWER_THAN_SOUND: f64 = 280.0;

/// A trace whose phase agrees with its neighbours' by less than this, on the whole, is wired backward.
const REVERSED: f64 = -0.15;

/// The strongest wave at one frequency.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wave {
    /// The index of the shot's spectrum.
    pub(super) spectrum: usize,
    pub(super) frequency: f64,
    pub(super) velocity: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Band {
    /// By rising frequency. There may be none.
    pub(super) waves: Vec<Wave>,
    /// The receivers whose polarity is reversed.
    pub(super) reversed: Vec<usize>,
}

impl Wave {
    pub(super) fn wavelength(&self) -> f64 {
        self.velocity / self.frequency
    }

    pub(super) fn wavenumber(&self) -> f64 {
        TAU / self.wavelength()
    }
}

impl Band {
    pub(super) fn of(shot: &Shot) -> Self {
        let found = shot.spectra.iter().enumerate().filter_map(|(index, spectrum)| {
            let velocity = TAU * spectrum.frequency / wavenumber(shot, spectrum)?;
            Some(Wave { spectrum: index, frequency: spectrum.frequency, velocity })
        });
        let furthest = shot.offset(shot.receivers().len() - 1);
        let found: Vec<Wave> =
            found.filter(|wave| wave.wavelength() <= LONGEST * furthest).collect();
        let runs = found.chunk_by(|a, b| b.frequency <= WIDEST_GAP * a.frequency);
        let strength = |run: &[Wave]| -> f64 {
            run.iter()
                .flat_map(|wave| &shot.spectra[wave.spectrum].values)
                .map(|value| value.norm())
                .sum()
        };
        let long_enough = runs.filter(|run| run.len() >= FEWEST_FREQUENCIES);
        let mut waves =
            smoothed(long_enough.max_by(|a, b| strength(a).total_cmp(&strength(b))).unwrap_or(&[]));

        let shortest = SHORTEST * shot.spacing();
        let mut slowest = f64::INFINITY;
        let resolved = waves.iter().take_while(|wave| {
            slowest = slowest.min(wave.velocity);
            slowest / wave.frequency >= shortest
        });
        waves.truncate(resolved.count());
        let is_sound = |wave: &&Wave| (SOUND[0]..=SOUND[1]).contains(&wave.velocity);
        let ground = waves.len() - waves.iter().rev().take_while(is_sound).count();
        if waves[..ground].last().is_some_and(|wave| wave.velocity < SLOWER_THAN_SOUND) {
            waves.truncate(ground);
        }
        if waves.len() < FEWEST_FREQUENCIES {
            waves.clear();
        }
        Self { reversed: reversed(shot, &waves), waves }
    }

    /// The receivers that are fitted at a wave's frequency.
    pub(super) fn receivers(&self, shot: &Shot, wave: &Wave) -> Vec<usize> {
        let reach = MOST_WAVELENGTHS * wave.wavelength();
        let sound = (0..shot.receivers().len()).filter(|index| !self.reversed.contains(index));
        let is_near = |&(rank, index): &(usize, usize)| {
            rank < 2 * Shot::MIN_RECEIVERS || shot.offset(index) <= reach
        };
        sound.enumerate().take_while(is_near).map(|(_, index)| index).collect()
    }
}

/// That which best explains the steps of phase between neighbours; `None` if noise would do as well.
fn wavenumber(shot: &Shot, spectrum: &Spectrum) -> Option<f64> {
    let loud: Vec<_> = spectrum.phasors().collect();
    let neighbours = loud.windows(2).filter(|pair| pair[1].0 <= pair[0].0 + 2);
    let steps: Vec<(f64, Complex64)> = neighbours
        .map(|pair| (shot.offset(pair[1].0) - shot.offset(pair[0].0), pair[1].1 * pair[0].1.conj()))
        .collect();
    if steps.len() + 1 < Shot::MIN_RECEIVERS {
        return None;
    }
    let weight: f64 = steps.iter().map(|(_, step)| step.norm()).sum();
    let count = weight * weight / steps.iter().map(|(_, step)| step.norm_sqr()).sum::<f64>();
    let coherence = |wavenumber: f64| {
        let agreement = |&(distance, step): &(f64, Complex64)| {
            (step * Complex64::cis(wavenumber * distance)).re
        };
        steps.iter().map(agreement).sum::<f64>() / weight
    };
    // The trials are closer at long wavelengths.
    let nyquist = TAU / shot.spacing();
    let trials = (1..=TRIALS).map(|trial| nyquist * (f64::from(trial) / f64::from(TRIALS)).powi(2));
    let (best, greatest) = trials.map(|k| (k, coherence(k))).max_by(|a, b| a.1.total_cmp(&b.1))?;
    let is_coherent = greatest >= LEAST_COHERENCE.max(CHANCE / count.sqrt()).min(0.9);
    (is_coherent && best <= nyquist / SHORTEST).then_some(best)
}

/// With each velocity the median of three.
fn smoothed(waves: &[Wave]) -> Vec<Wave> {
    let at = |(index, wave): (usize, &Wave)| {
        let first = index.saturating_sub(1).min(waves.len().saturating_sub(3));
        let near = waves.iter().skip(first).take(3).map(|wave| wave.velocity);
        Wave { velocity: upper_median(near).unwrap_or(wave.velocity), ..*wave }
    };
    waves.iter().enumerate().map(at).collect()
}

fn reversed(shot: &Shot, waves: &[Wave]) -> Vec<usize> {
    // Beside the source the near field turns the phase, and a trace there cannot be judged.
    let nearest = shot.spacing();
    let mut agreements = vec![Vec::new(); shot.receivers().len()];
    for wave in waves {
        let carried = |(index, phasor): (usize, Complex64)| {
            (index, phasor * Complex64::cis(wave.wavenumber() * shot.offset(index)))
        };
        let loud: Vec<_> = shot.spectra[wave.spectrum].phasors().map(carried).collect();
        for (rank, &(index, own)) in loud.iter().enumerate() {
            let first = rank.saturating_sub(2).min(loud.len().saturating_sub(5));
            let near = loud.iter().skip(first).take(5).filter(|(other, _)| *other != index);
            agreements[index]
                .push(near.map(|(_, other)| (own * other.conj()).re).sum::<f64>() / 4.0);
        }
    }
    let is_reversed = |own: &Vec<f64>| {
        2 * own.len() > waves.len() && own.iter().sum::<f64>() < REVERSED * own.len() as f64
    };
    let reversed: Vec<usize> = (0..agreements.len())
        .filter(|&at| shot.offset(at) >= nearest && is_reversed(&agreements[at]))
        .collect();
    let is_enough_left = agreements.len() - reversed.len() >= Shot::MIN_RECEIVERS;
    if is_enough_left { reversed } else { Vec::new() }
}
