//! A trace moved in time by any part of a sample, by Lanczos interpolation.

use std::f64::consts::PI;

/// The kernel reaches this many samples to each side.
const LOBES: usize = 8;

/// A delay within this share of a sample of a whole number is whole.
const WHOLE: f64 = 1e-4;

/// `length` samples of a trace that starts `delay` samples late. Outside itself it holds its mean.
pub(super) fn delayed(trace: &[f32], delay: f64, length: usize) -> Vec<f32> {
    let mean = trace.iter().copied().map(f64::from).sum::<f64>() / trace.len() as f64;
    let whole = delay.round() as usize;
    let part = delay - delay.round();
    let sinc = |x: f64| (PI * x).sin() / (PI * x);
    let weight = |tap: usize| {
        let x = tap as f64 - LOBES as f64 + part;
        sinc(x) * sinc(x / (LOBES as f64 + 0.5))
    };
    let weights: Vec<(usize, f64)> = match part.abs() < WHOLE {
        true => vec![(LOBES, 1.0)],
        false => (0..=2 * LOBES).map(|tap| (tap, weight(tap))).collect(),
    };
    let sample = |at: usize| {
        let term = |&(tap, weight): &(usize, f64)| {
            let value = trace.get((at + tap).checked_sub(whole + LOBES)?)?;
            Some(weight * (f64::from(*value) - mean))
        };
        let value = mean + weights.iter().filter_map(term).sum::<f64>();
        (value as f32).clamp(f32::MIN, f32::MAX)
    };
    (0..length).map(sample).collect()
}
