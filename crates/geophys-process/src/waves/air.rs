//! The sound of the blow, which crosses the line through the air.
//!
//! It has one speed at every frequency. But so has uniform ground, which may be just as fast. A ridge
//! is therefore taken for sound only where another shows the ground.

use super::curve::bands;
use super::fk::{FkSpectrum, LN_FREQUENCY_STEP};
use super::peaks::Peak;
use crate::ordering::quantile;

/// In m/s. Sound has these speeds at about −18 and 50 °C.
const SPEEDS: [f64; 2] = [320.0, 360.0];

/// A peak of sound lies within this share of its speed, and this many resolutions more.
const TOLERANCE: f64 = 0.015;
const PEAK_TOLERANCE: f64 = 0.1;

/// This share of a ridge's peaks must.
const MIN_SHARE: f64 = 0.85;

/// The first and the last third of the ridge differ in velocity by no more than this share.
const MAX_TREND: f64 = 0.03;

/// Over uniform ground, higher modes start later than the fundamental and have less than this share of
/// its power.
const HIGHER_MODE_POWER: f64 = 0.5;

/// A chain that runs on into sound does so across a gap of at least this much ln f, over which its
/// velocity changes by this share.
const MIN_GAP: f64 = 0.06;
const MIN_JUMP: f64 = 0.1;

pub(super) struct Sound {
    pub(super) peaks: Vec<Peak>,
    /// Whether it was all or part of the best chain.
    pub(super) was_best: bool,
}

pub(super) struct Sorted {
    /// The best first.
    pub(super) ground: Vec<Vec<Peak>>,
    pub(super) sound: Vec<Sound>,
}

/// Parts the air wave from the other `chains`, which come the best first.
pub(super) fn sort(fk: &FkSpectrum, chains: Vec<Vec<Peak>>) -> Sorted {
    let mut pieces = Vec::new();
    for (rank, mut chain) in chains.into_iter().enumerate() {
        let tail = tail(fk, &chain).map(|start| chain.split_off(start));
        pieces.push((rank, chain));
        pieces.extend(tail.map(|tail| (rank, tail)));
    }
    let others = pieces.iter().map(|(_, peaks)| peaks).filter(|peaks| !is_sound(fk, peaks));
    let others: Vec<_> = others.filter(|peaks| !bands(fk, peaks).is_empty()).cloned().collect();
    let mut sorted = Sorted { ground: Vec::new(), sound: Vec::new() };
    for (rank, peaks) in pieces {
        let shows_the_ground = |other: &Vec<Peak>| {
            other[0].row < peaks[0].row || power(other) > HIGHER_MODE_POWER * power(&peaks)
        };
        if is_sound(fk, &peaks) && others.iter().any(shows_the_ground) {
            sorted.sound.push(Sound { peaks, was_best: rank == 0 });
        } else {
            sorted.ground.push(peaks);
        }
    }
    sorted
}

fn power(peaks: &[Peak]) -> f64 {
    quantile(peaks.iter().map(|peak| peak.power), 0.5)
}

/// The median, in m/s.
fn velocity(fk: &FkSpectrum, peaks: &[Peak]) -> f64 {
    quantile(peaks.iter().map(|peak| peak.velocity(fk)), 0.5)
}

/// Whether a ridge keeps to one speed, which sound may have, wherever the line resolves it.
pub(super) fn is_sound(fk: &FkSpectrum, peaks: &[Peak]) -> bool {
    let [_, longest] = fk.wavelengths();
    let peaks = &peaks[peaks.iter().take_while(|peak| peak.wavenumber * longest < 1.0).count()..];
    let speed = velocity(fk, peaks);
    let third = peaks.len().div_ceil(3);
    let trend = velocity(fk, &peaks[peaks.len() - third..]) / velocity(fk, &peaks[..third]) - 1.0;
    let steady = peaks.iter().filter(|peak| {
        let tolerance = TOLERANCE + PEAK_TOLERANCE / (peak.wavenumber * fk.axes.length);
        (peak.velocity(fk) / speed - 1.0).abs() < tolerance
    });
    fk.is_of_shots()
        && (SPEEDS[0]..SPEEDS[1]).contains(&speed)
        && trend.abs() < MAX_TREND
        && steady.count() as f64 >= MIN_SHARE * peaks.len() as f64
}

/// Where a chain of some other velocity breaks off, and goes on as sound.
fn tail(fk: &FkSpectrum, chain: &[Peak]) -> Option<usize> {
    if is_sound(fk, chain) {
        return None;
    }
    (1..chain.len()).find(|&start| {
        let gap = (chain[start].row - chain[start - 1].row) as f64 * LN_FREQUENCY_STEP;
        let jump = chain[start].velocity(fk) / chain[start - 1].velocity(fk) - 1.0;
        gap >= MIN_GAP && jump.abs() >= MIN_JUMP && is_sound(fk, &chain[start..])
    })
}
