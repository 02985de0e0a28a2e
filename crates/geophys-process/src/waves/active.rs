//! The phase-shift transform of shot gathers (Park, 1998).
//!
//! With Uⱼ the spectrum of the trace xⱼ from the source, the power of a wave of k cycles per metre
//! is |Σ exp(2πi·k·xⱼ)·Uⱼ|² / (N·Σ|Uⱼ|²). Powers are stacked, so triggers need not agree.
//!
//! The traces are only partly whitened: each spectrum is divided by its RMS over the neighbouring
//! frequencies, and then by the square root of its modulus. The usual transform divides by the whole
//! of |Uⱼ|. That mixes modes at k₀ and k₁ into a ghost at 2k₀ − k₁, which would pass for a slower mode.

use rustfft::num_complex::Complex64;

use super::beam::Beam;
use super::fk::{Axes, FkSpectrum, LN_FREQUENCY_STEP, maxima};
use super::spectra::Transform;
use super::window::{self, Signal};
use super::{Record, background};
use crate::ordering::extent;

/// The most bins of the spectrum that are averaged into a row.
const BINS_PER_ROW: usize = 5;

/// A spectrum is balanced over this many rows to each side, which is about ±30% in frequency.
const BALANCING_ROWS: usize = 20;

/// One shot's peak counts if it has this many times the mean power of incoherent noise.
const SHOT_PEAK_OVER_NOISE: f64 = 2.0;

/// Zero padding, as a factor and at most to this length, puts a bin close to even the lowest rows.
const PADDING: usize = 16;
const MAX_PADDED: usize = 1 << 17;

/// The distance from the source to each live trace, in metres.
fn offsets(record: &Record) -> impl Iterator<Item = f64> {
    record.live().map(|(place, _)| (place - record.source().unwrap_or(0.0)).abs())
}

pub(super) fn transform(records: &[Record], velocities: [f64; 2]) -> FkSpectrum {
    let lengths =
        records.iter().map(|record| extent(offsets(record))).map(|[near, far]| far - near);
    let axes = Axes::new(records, lengths, velocities);
    let count = records.len() as f64;
    let mut power = axes.zeros();
    // How many shots reach each column.
    let mut fold = vec![0.0_f64; axes.columns];
    let mut shots = Vec::new();
    let mut duration = 0.0;
    let mut noise_shares = vec![0.0; axes.frequencies.len()];
    for record in records {
        let window = window::signal(record);
        duration += window.samples.len() as f64 * record.interval() / count;
        let shares = background::noise_shares(record, &window, &axes.frequencies);
        noise_shares.iter_mut().zip(shares).for_each(|(sum, share)| *sum += share / count);
        // Past this column a coarser line has only spatial aliases.
        let columns = (1.0 / (record.spacing() * axes.step)).round() as usize + 1;
        let rows = phase_shift(record, &window, &axes, columns.min(axes.columns));
        fold.iter_mut().take(columns).for_each(|count| *count += 1.0);
        for (sums, row) in power.iter_mut().zip(&rows) {
            sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += value);
        }
        let threshold = SHOT_PEAK_OVER_NOISE / record.live().count() as f64;
        let peak_wavenumbers = |row: &Vec<f64>| {
            let clear = maxima(row, axes.step).filter(|peak| peak.power > threshold);
            clear.map(|peak| peak.wavenumber).collect()
        };
        shots.push(rows.iter().map(peak_wavenumbers).collect());
    }
    for row in &mut power {
        row.iter_mut().zip(&fold).for_each(|(sum, count)| *sum /= count.max(1.0));
    }
    let traces = records.iter().flat_map(offsets).count() as f64;
    let mean_offset = Some(records.iter().flat_map(offsets).sum::<f64>() / traces);
    let side_lobes = side_lobes(records, &axes);
    FkSpectrum {
        axes,
        power,
        shown: None,
        traces: traces / count,
        stacked: count,
        duration,
        shots,
        mean_offset,
        side_lobes,
        noise_shares,
    }
}

/// The array response beyond its main lobe: the power that one wave leaves so many columns from its
/// peak, as a share of the peak's. Split spreads and uneven lines have far higher lobes than even ones.
fn side_lobes(records: &[Record], axes: &Axes) -> Vec<f64> {
    let mut beam = Beam::new(axes.columns);
    let mut response = vec![0.0; axes.columns];
    for record in records {
        let scale = 1.0 / (record.live().count().pow(2) * records.len()) as f64;
        let terms = offsets(record).map(|x| (Complex64::ONE, axes.step * x));
        response.iter_mut().zip(beam.powers(terms)).for_each(|(sum, power)| *sum += scale * power);
    }
    let main_lobe = response.windows(2).take_while(|pair| pair[1] < pair[0]).count();
    response[..main_lobe].fill(0.0);
    response
}

/// A spectrum's partly whitened values at the `bins` of each row, one row after another.
fn partly_whitened(spectrum: &[Complex64], bins: &[Vec<usize>]) -> Vec<Complex64> {
    let power = |bins: &Vec<usize>| bins.iter().map(|&bin| spectrum[bin].norm_sqr()).sum();
    let powers: Vec<f64> = bins.iter().map(power).collect();
    let mut values = Vec::new();
    for (row, bins) in bins.iter().enumerate() {
        let near = row.saturating_sub(BALANCING_ROWS)..(row + BALANCING_ROWS + 1).min(powers.len());
        let level = powers[near].iter().sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
        let balanced = bins.iter().map(|&bin| spectrum[bin] / level);
        values.extend(
            balanced.map(|value| value / value.norm_sqr().sqrt().sqrt().max(f64::MIN_POSITIVE)),
        );
    }
    values
}

/// One shot's power at each frequency of the `axes`, in their first `columns`.
fn phase_shift(record: &Record, window: &Signal, axes: &Axes, columns: usize) -> Vec<Vec<f64>> {
    let padded = (PADDING * window.samples.len()).min(MAX_PADDED).max(window.samples.len());
    let mut transform = Transform::new(padded, record.interval());
    let bins_of = |&frequency: &f64| {
        let bins = transform.bins(frequency, LN_FREQUENCY_STEP);
        let gaps = bins.len().saturating_sub(1);
        let count = bins.len().min(BINS_PER_ROW);
        (0..count).map(|index| bins.start + index * gaps / (count - 1).max(1)).collect()
    };
    let bins: Vec<Vec<usize>> = axes.frequencies.iter().map(bins_of).collect();
    let spectra: Vec<Vec<Complex64>> = record
        .live()
        .map(|(_, trace)| {
            partly_whitened(transform.of(&trace[window.samples.clone()], window.tapers), &bins)
        })
        .collect();

    let offsets: Vec<f64> = offsets(record).collect();
    let mut beam = Beam::new(columns);
    let mut rows = Vec::with_capacity(bins.len());
    // Where the next bin lies in each of the spectra.
    let mut index = 0;
    for (bins, frequency) in bins.iter().zip(&axes.frequencies) {
        let mut row = vec![0.0; columns];
        let values = spectra.iter().flat_map(|trace| &trace[index..index + bins.len()]);
        let energy = values.map(Complex64::norm_sqr).sum::<f64>() * offsets.len() as f64;
        let scale = energy.max(f64::MIN_POSITIVE).recip();
        for &bin in bins {
            // Neighbouring bins are stacked at equal velocity.
            let step = axes.step * bin as f64 * transform.step / frequency;
            let terms = spectra.iter().zip(&offsets).map(|(trace, x)| (trace[index], step * x));
            row.iter_mut().zip(beam.powers(terms)).for_each(|(sum, power)| *sum += scale * power);
            index += 1;
        }
        rows.push(row);
    }
    rows
}
