//! How many times each independent error is counted among a site's phases.
//!
//! Neighbouring frequencies cross the same ground to the same geophones. So do the other shots, by
//! paths that differ only in part. Noise is new in each shot, and at each frequency that the window
//! resolves, but neighbouring geophones may share it.

use std::f64::consts::PI;

use super::band::Wave;
use super::shot::Shot;

/// The ground's and the geophones' errors are shared within this distance in ln(frequency). It was
/// set on half of the measured profiles, and on simulated shots, so that the intervals hold.
const CORRELATION_LENGTH: f64 = 0.85;

/// More geophones than this sample the same errors more finely.
const USUAL_TRACES: f64 = 24.0;

/// The most geophones that share one noise: about those in half of a wavelength of traffic's waves.
const MOST_SHARING: f64 = 8.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Redundancy {
    /// Of the errors of the ground and the geophones.
    pub(super) ground: f64,
    pub(super) noise: f64,
}

impl Redundancy {
    /// Of a shot's `traces` at a wave's frequency, at which so many `shots` are fitted.
    pub(super) fn new(shot: &Shot, wave: &Wave, traces: usize, shots: usize) -> Self {
        let frequencies = shot.spectra.iter().map(|spectrum| spectrum.frequency);
        let distance = |other: f64| (other / wave.frequency).ln().abs() / CORRELATION_LENGTH;
        let alike: f64 = frequencies.clone().map(|other| (1.0 - distance(other)).max(0.0)).sum();
        let density = (traces as f64 / USUAL_TRACES).max(1.0);

        let overlap =
            |other: f64| (1.0 + (PI * (other - wave.frequency) / shot.damping()).powi(2)).recip();
        let coherence = shot.spectra[wave.spectrum].noise_coherence;
        let sharing = ((1.0 + coherence) / (1.0 - coherence)).min(MOST_SHARING);
        Self {
            ground: alike * (shots as f64 * density).sqrt(),
            noise: frequencies.map(overlap).sum::<f64>() * sharing,
        }
    }
}
