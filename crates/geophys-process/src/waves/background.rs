//! How much of a shot's record is ambient noise, at each frequency.
//!
//! The noise is measured at the end of the record, when the shot has passed. Waves that are still
//! arriving then count as noise, so the measure errs on the high side.

use std::ops::Range;

use rustfft::num_complex::Complex64;

use super::Record;
use super::spectra::Transform;
use super::window::Signal;

/// The share of the record that is taken for noise, and the share of that which is tapered at each end.
const TAIL: f64 = 0.3;
const TAPERS: [f64; 2] = [0.2; 2];

/// Powers are averaged over this share of a frequency to each side.
const HALF_BAND: f64 = 0.1;

/// At each of the `frequencies`, the share of the power in a `signal` window that is noise, from 0 to 1.
/// It is the mean over the traces.
pub(super) fn noise_shares(record: &Record, signal: &Signal, frequencies: &[f64]) -> Vec<f64> {
    let samples = record.traces()[0].len();
    let tail = ((1.0 - TAIL) * samples as f64) as usize..samples;
    let length_ratio = signal.samples.len() as f64 / tail.len() as f64;
    let mut transform = Transform::new(signal.samples.len().max(tail.len()), record.interval());
    let bands: Vec<_> = frequencies.iter().map(|&f| transform.bins(f, HALF_BAND)).collect();
    let powers = |spectrum: &[Complex64]| -> Vec<f64> {
        let power =
            |band: &Range<usize>| spectrum[band.clone()].iter().map(Complex64::norm_sqr).sum();
        bands.iter().map(power).collect()
    };
    let traces = record.live().count() as f64;
    let mut shares = vec![0.0; frequencies.len()];
    for (_, trace) in record.live() {
        let noise = powers(transform.of(&trace[tail.clone()], TAPERS));
        let all = powers(transform.of(&trace[signal.samples.clone()], signal.tapers));
        for ((share, noise), all) in shares.iter_mut().zip(noise).zip(all) {
            // `min` also turns 0 / 0 into 1.
            *share += (length_ratio * noise / all).min(1.0) / traces;
        }
    }
    shares
}
