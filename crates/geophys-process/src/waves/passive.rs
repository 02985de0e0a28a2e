//! The slant stack of ambient noise (ReMi; Louie, 2001), and its slow edge.
//!
//! The power of the stack in both directions, at k cycles per metre, is the mean over all pairs of
//! traces of C·cos(2πk·r), with C the real part of their coherence and r their distance. A wave that
//! crosses the line obliquely looks too fast, so noise from all sides fills the stack up to the true
//! wavenumber, and the line's length blurs that edge. Such noise has C = J₀(2πk·r), as in the
//! spatial autocorrelation method (SPAC; Aki, 1957). So the edge is put at the k for which J₀ explains
//! the greatest share of the coherences by weighted least squares, with no contour to choose.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use rustfft::num_complex::Complex64;

use super::Record;
use super::fk::{Axes, FkSpectrum, LN_FREQUENCY_STEP};
use super::spectra::Transform;

/// A window lasts at least as long as a wave of this many m/s takes to cross the line, which is
/// longer than any surface wave in the ground does, and at least so many seconds.
const CROSSING_VELOCITY: f64 = 20.0;
const MIN_WINDOW: f64 = 4.0;

/// The share of a window that is tapered at each end.
const TAPERS: [f64; 2] = [0.25; 2];

/// Coherences are averaged over this share of a row's frequency to each side.
const HALF_BAND: f64 = 1.5 * LN_FREQUENCY_STEP;

/// Pairs share a lag if their distances round to the same tenth of the shortest wavelength.
const LAGS_PER_WAVELENGTH: f64 = 10.0;

/// A spectrum is whitened by its RMS over this many bins to each side.
const WHITENING_BINS: usize = 4;

/// Added to each squared coherence, over the number of products in it. Coherences that chance could
/// give then leave little for J₀ to explain, even where the lags are few enough to fit any shape.
const CHANCE_COHERENCE: f64 = 2.0;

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

pub(super) fn transform(records: &[Record], velocities: [f64; 2]) -> FkSpectrum {
    let axes = Axes::new(records, records.iter().map(Record::length), velocities);
    let mut lags = BTreeMap::new();
    let durations = records.iter().map(|record| add_pairs(record, &axes, &mut lags));
    let duration = durations.sum::<f64>() / records.len() as f64;
    let traces = records.iter().flat_map(Record::live).count() as f64 / records.len() as f64;

    // The sums of the least-squares fit: Σw·C·J₀ by row and column, Σw·J₀² by column, Σw·C² by row.
    let mut fit = axes.zeros();
    let mut bessel_norms = vec![0.0; axes.columns];
    let mut coherence_norms = vec![0.0; fit.len()];
    let mut stack = axes.zeros();
    let pairs: f64 = lags.values().map(|lag| lag.pairs).sum();
    for lag in lags.values() {
        let distance = lag.distances / lag.pairs;
        let phases = (0..axes.columns).map(|column| TAU * axes.step * column as f64 * distance);
        let bessels: Vec<f64> = phases.clone().map(libm::j0).collect();
        let cosines: Vec<f64> = phases.map(f64::cos).collect();
        // J₀ fades as 1/√r, so weighting by distance lets the whole line count.
        let weight = lag.distances;
        bessel_norms.iter_mut().zip(&bessels).for_each(|(sum, j0)| *sum += weight * j0 * j0);
        for (row, sum) in lag.coherences.iter().enumerate() {
            let coherence = sum / lag.pairs;
            let chance = CHANCE_COHERENCE / lag.products[row].max(1.0);
            coherence_norms[row] += weight * (coherence * coherence + chance);
            fit[row].iter_mut().zip(&bessels).for_each(|(fit, j0)| *fit += weight * coherence * j0);
            stack[row]
                .iter_mut()
                .zip(&cosines)
                .for_each(|(stack, cos)| *stack += sum / pairs * cos);
        }
    }
    // The squared correlation of the coherences with J₀, where it is positive.
    for (row, coherence_norm) in fit.iter_mut().zip(coherence_norms) {
        for (value, bessel_norm) in row.iter_mut().zip(&bessel_norms) {
            *value = value.max(0.0).powi(2) / (bessel_norm * coherence_norm).max(f64::MIN_POSITIVE);
        }
    }
    // The stack also holds each trace with itself.
    for value in stack.iter_mut().flatten() {
        *value = ((1.0 + (traces - 1.0) * *value) / traces).max(0.0);
    }
    FkSpectrum {
        axes,
        power: fit,
        shown: Some(stack),
        traces,
        stacked: 1.0,
        duration,
        shots: Vec::new(),
        mean_offset: None,
        side_lobes: Vec::new(),
        noise_shares: Vec::new(),
    }
}

/// Adds a record's coherences, from windows that overlap by at least half, and returns a window's
/// length in seconds.
///
/// Each window is whitened, so that one passing lorry does not set the direction of the whole.
fn add_pairs(record: &Record, axes: &Axes, lags: &mut BTreeMap<u64, Lag>) -> f64 {
    let live: Vec<_> = record.live().collect();
    let samples = record.traces()[0].len();
    let seconds = (record.length() / CROSSING_VELOCITY).max(MIN_WINDOW);
    let length = ((seconds / record.interval()) as usize).next_power_of_two().min(samples);
    let windows = (2 * (samples - length)).div_ceil(length) + 1;
    let mut transform = Transform::new(length, record.interval());
    let bands: Vec<_> = axes.frequencies.iter().map(|&f| transform.bins(f, HALF_BAND)).collect();
    let used = bands.last().map_or(0, |band| band.end);

    let mut pairs = Vec::new();
    for (first, second) in (0..live.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let distance = (live[first].0 - live[second].0).abs();
        let key = (distance * axes.step * axes.columns as f64 * LAGS_PER_WAVELENGTH).round() as u64;
        let empty = || Lag {
            pairs: 0.0,
            distances: 0.0,
            coherences: vec![0.0; bands.len()],
            products: vec![0.0; bands.len()],
        };
        let lag = lags.entry(key).or_insert_with(empty);
        lag.pairs += windows as f64;
        lag.distances += windows as f64 * distance;
        for (count, band) in lag.products.iter_mut().zip(&bands) {
            *count += (windows * band.len()) as f64;
        }
        pairs.push((key, first, second));
    }
    pairs.sort_unstable();
    for window in 0..windows {
        let start = window * (samples - length) / (windows - 1).max(1);
        let spectrum = |(_, trace): &(f64, &[f32])| {
            transform.of(&trace[start..start + length], TAPERS)[..used].to_vec()
        };
        let spectra: Vec<Vec<Complex64>> = live.iter().map(spectrum).collect();
        let spectra: Vec<_> = spectra.into_iter().map(whitened).collect();
        for group in pairs.chunk_by(|(a, ..), (b, ..)| a == b) {
            let (key, ..) = group[0];
            let Some(lag) = lags.get_mut(&key) else { continue };
            // The real part of the cross-spectrum.
            let mut products = vec![0.0; used];
            for &(_, first, second) in group {
                for ((sum, a), b) in products.iter_mut().zip(&spectra[first]).zip(&spectra[second])
                {
                    *sum += a.re * b.re + a.im * b.im;
                }
            }
            for (sum, band) in lag.coherences.iter_mut().zip(&bands) {
                *sum += products[band.clone()].iter().sum::<f64>() / band.len().max(1) as f64;
            }
        }
    }
    length as f64 * record.interval()
}

/// A spectrum over its own running RMS, which takes out the receiver's gain and the noise's colour.
fn whitened(spectrum: Vec<Complex64>) -> Vec<Complex64> {
    let scaled = |(bin, value): (usize, &Complex64)| {
        let near = &spectrum
            [bin.saturating_sub(WHITENING_BINS)..(bin + WHITENING_BINS + 1).min(spectrum.len())];
        let power = near.iter().map(Complex64::norm_sqr).sum::<f64>() / near.len() as f64;
        value / power.sqrt().max(f64::MIN_POSITIVE)
    };
    spectrum.iter().enumerate().map(scaled).collect()
}
