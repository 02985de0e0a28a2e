//! The slant stack of ambient noise, and its slow edge.
//!
//! The power of the stack in both directions, at k cycles per metre, is the mean over all pairs of
//! traces of C·cos(2πk·r), with C the real part of their coherence and r their distance. A wave that
//! crosses the line obliquely looks too fast, so noise from all sides fills the stack up to the true
//! wavenumber, and the line's length blurs that edge. Such noise has C = J₀(2πk·r), so the edge is
//! where this shape explains the greatest share of the coherences, with no contour to choose.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use rustfft::num_complex::Complex64;

use super::Record;
use super::plane::{Axes, Plane, STEP};
use super::spectra::Transform;

/// The pairs of traces at one distance.
struct Lag {
    pairs: f64,
    /// The sum of their distances, in metres.
    distances: f64,
    /// The sum of their coherences, for each row.
    coherences: Vec<f64>,
    /// How many products of spectra went into each row.
    products: Vec<f64>,
}

pub(super) fn transform(records: &[Record], velocities: [f64; 2]) -> Plane {
    let axes = Axes::new(records, records.iter().map(Record::length), velocities);
    let mut lags = BTreeMap::new();
    let durations = records.iter().map(|record| add_pairs(record, &axes, &mut lags));
    let duration = durations.sum::<f64>() / records.len() as f64;
    let traces = records.iter().flat_map(Record::live).count() as f64 / records.len() as f64;

    let (mut edge, mut stack) = (axes.zeros(), axes.zeros());
    let (mut shapes, mut signals) = (vec![0.0; axes.columns], vec![0.0; edge.len()]);
    let pairs: f64 = lags.values().map(|lag| lag.pairs).sum();
    for lag in lags.values() {
        let distance = lag.distances / lag.pairs;
        let phases = (0..axes.columns).map(|column| TAU * axes.step * column as f64 * distance);
        let waves: Vec<_> = phases.map(|phase| (libm::j0(phase), phase.cos())).collect();
        // J₀ fades as 1/√r, so weighting by distance lets the whole line count.
        let weight = lag.distances;
        shapes.iter_mut().zip(&waves).for_each(|(sum, wave)| *sum += weight * wave.0 * wave.0);
        for (row, sum) in lag.coherences.iter().enumerate() {
            let coherence = sum / lag.pairs;
            // Coherences that chance could give leave little to explain, even if few lags fit any shape.
            signals[row] += weight * (coherence * coherence + 2.0 / lag.products[row].max(1.0));
            for ((edge, stack), wave) in edge[row].iter_mut().zip(&mut stack[row]).zip(&waves) {
                *edge += weight * coherence * wave.0;
                *stack += sum / pairs * wave.1;
            }
        }
    }
    for (row, signal) in edge.iter_mut().zip(signals) {
        for (value, shape) in row.iter_mut().zip(&shapes) {
            *value = value.max(0.0).powi(2) / (shape * signal).max(f64::MIN_POSITIVE);
        }
    }
    for value in stack.iter_mut().flatten() {
        *value = ((1.0 + (traces - 1.0) * *value) / traces).max(0.0);
    }
    let (power, shown) = (edge, Some(stack));
    Plane { axes, power, shown, traces, stacked: 1.0, duration, shots: Vec::new(), distance: None }
}

/// Adds a record's coherences, and returns the length in seconds of the stretches transformed.
///
/// Each stretch counts equally at each frequency, so that one passing lorry does not set the
/// direction of the whole.
fn add_pairs(record: &Record, axes: &Axes, lags: &mut BTreeMap<u64, Lag>) -> f64 {
    let live: Vec<_> = record.live().collect();
    let samples = record.traces()[0].len();
    // Several times as long as the slowest waves take to cross the line.
    let seconds = (record.length() / 20.0).max(4.0);
    let length = ((seconds / record.interval()) as usize).next_power_of_two().min(samples);
    let stretches = (2 * (samples - length)).div_ceil(length) + 1;
    let mut transform = Transform::new(length, record.interval());
    let bands: Vec<_> = axes.frequencies.iter().map(|&f| transform.bins(f, 1.5 * STEP)).collect();
    let used = bands.last().map_or(0, |band| band.end);

    let mut pairs = Vec::new();
    for (first, second) in (0..live.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let distance = (live[first].0 - live[second].0).abs();
        // Pairs share a lag if they differ by under a tenth of the shortest wave.
        let key = (distance * axes.step * axes.columns as f64 * 10.0).round() as u64;
        let empty = || Lag {
            pairs: 0.0,
            distances: 0.0,
            coherences: vec![0.0; bands.len()],
            products: vec![0.0; bands.len()],
        };
        let lag = lags.entry(key).or_insert_with(empty);
        lag.pairs += stretches as f64;
        lag.distances += stretches as f64 * distance;
        for (count, band) in lag.products.iter_mut().zip(&bands) {
            *count += (stretches * band.len()) as f64;
        }
        pairs.push((key, first, second));
    }
    pairs.sort_unstable();
    for stretch in 0..stretches {
        let start = stretch * (samples - length) / (stretches - 1).max(1);
        let spectrum = |(_, trace): &(f64, &[f32])| {
            transform.of(&trace[start..start + length], [0.25; 2])[..used].to_vec()
        };
        let spectra: Vec<Vec<Complex64>> = live.iter().map(spectrum).collect();
        let spectra: Vec<_> = spectra.into_iter().map(whitened).collect();
        for group in pairs.chunk_by(|a, b| a.0 == b.0) {
            let mut products = vec![0.0; used];
            for &(_, first, second) in group {
                for ((sum, a), b) in products.iter_mut().zip(&spectra[first]).zip(&spectra[second])
                {
                    *sum += a.re * b.re + a.im * b.im;
                }
            }
            let sums = lags.get_mut(&group[0].0).into_iter().flat_map(|lag| &mut lag.coherences);
            for (sum, band) in sums.zip(&bands) {
                *sum += products[band.clone()].iter().sum::<f64>() / band.len().max(1) as f64;
            }
        }
    }
    length as f64 * record.interval()
}

/// A spectrum over its own running RMS, which takes out the receiver's gain and the noise's colour.
fn whitened(spectrum: Vec<Complex64>) -> Vec<Complex64> {
    let scaled = |(bin, value): (usize, &Complex64)| {
        let near = &spectrum[bin.saturating_sub(4)..(bin + 5).min(spectrum.len())];
        let power = near.iter().map(Complex64::norm_sqr).sum::<f64>() / near.len() as f64;
        value / power.sqrt().max(f64::MIN_POSITIVE)
    };
    spectrum.iter().enumerate().map(scaled).collect()
}
