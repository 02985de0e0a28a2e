//! The phase-shift transform of shots.
//!
//! With Uⱼ the spectrum of the trace xⱼ from the source, the power of a wave of k cycles per metre
//! is |Σ exp(2πi·k·xⱼ)·Uⱼ|² / (N·Σ|Uⱼ|²). Powers are stacked, so triggers need not agree.
//!
//! Each spectrum is first divided by its RMS over the neighbouring frequencies, and then by the root
//! of its own size, which tames noisy traces. The usual division
//! by the whole of |Uⱼ| mixes two modes into a ghost at 2k₀ − k₁, which would pass for a slower mode.

use std::f64::consts::TAU;
use std::ops::Range;

use rustfft::num_complex::Complex64;

use super::Record;
use super::plane::{Axes, Plane, STEP, peaks};
use super::record::centred;
use super::spectra::Transform;
use crate::ordering::{extent, quantile};

/// The most bins of the spectrum that are averaged into a row.
const BINS_PER_ROW: usize = 5;

/// A spectrum is balanced over this many rows to each side.
const BALANCE: usize = 20;

/// The distance from the source to each live trace, in metres.
fn distances(record: &Record) -> impl Iterator<Item = f64> {
    record.live().map(|(place, _)| (place - record.source().unwrap_or(0.0)).abs())
}

pub(super) fn transform(records: &[Record], velocities: [f64; 2]) -> Plane {
    let lengths = records.iter().map(|record| extent(distances(record))).map(|[a, b]| b - a);
    let axes = Axes::new(records, lengths, velocities);
    let (mut power, mut covering) = (axes.zeros(), vec![0.0_f64; axes.columns]);
    let (mut shots, mut duration, count) = (Vec::new(), 0.0, records.len() as f64);
    for record in records {
        let window = window(record);
        duration += window.len() as f64 * record.interval() / count;
        // Past this column a coarser line only repeats itself.
        let columns = (1.0 / (record.spacing() * axes.step)).round() as usize + 1;
        let rows = phase_shift(record, window, &axes, columns.min(axes.columns));
        covering.iter_mut().take(columns).for_each(|count| *count += 1.0);
        for (sums, row) in power.iter_mut().zip(&rows) {
            sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += value);
        }
        let noise = 2.0 / record.live().count() as f64;
        let tops = |row: &Vec<f64>| {
            peaks(row, axes.step).filter(|peak| peak.1 > noise).map(|peak| peak.0).collect()
        };
        shots.push(rows.iter().map(tops).collect());
    }
    for row in &mut power {
        row.iter_mut().zip(&covering).for_each(|(sum, count)| *sum /= count.max(1.0));
    }
    let traces = records.iter().flat_map(distances).count() as f64;
    let distance = Some(records.iter().flat_map(distances).sum::<f64>() / traces);
    Plane {
        axes,
        power,
        shown: None,
        traces: traces / count,
        stacked: count,
        duration,
        shots,
        distance,
    }
}

/// The samples that hold the shot, with a margin. The rest of a record adds only noise.
fn window(record: &Record) -> Range<usize> {
    let samples = record.traces()[0].len();
    let block = samples.div_ceil(200);
    let (mut starts, mut ends) = (Vec::new(), Vec::new());
    for (_, trace) in record.live() {
        let mut energy = vec![0.0; samples.div_ceil(block)];
        centred(trace).enumerate().for_each(|(at, value)| energy[at / block] += value * value);
        let (floor, peak) =
            (quantile(energy.iter().copied(), 0.25), extent(energy.iter().copied())[1]);
        let level = (8.0 * floor).max(1e-4 * peak);
        // The run of blocks that is loud for the longest, net of the quiet ones inside it.
        let (mut best, mut run) = ((0.0, 0..energy.len()), (0.0, 0));
        for (at, &value) in energy.iter().enumerate() {
            run.0 += (value / level).max(0.3).ln();
            if run.0 <= 0.0 {
                run = (0.0, at + 1);
            } else if run.0 > best.0 {
                best = (run.0, run.1..at + 1);
            }
        }
        starts.push((best.1.start * block) as f64);
        ends.push((best.1.end * block) as f64);
    }
    let (start, end) = (quantile(starts, 0.1), quantile(ends, 0.85));
    let margin = (0.3 * (end - start)).max(16.0);
    // Where the curve is steep the waves are late and faint, so the end needs more room.
    (start - margin) as usize..((end + 4.0 * margin) as usize).min(samples)
}

fn phase_shift(
    record: &Record,
    window: Range<usize>,
    axes: &Axes,
    columns: usize,
) -> Vec<Vec<f64>> {
    // Padding puts a bin close to each row, even at the lowest frequencies.
    let padded = (16 * window.len()).min(1 << 17).max(window.len());
    let mut transform = Transform::new(padded, record.interval());
    let bins_of = |&frequency: &f64| {
        let bins = transform.bins(frequency, STEP);
        let gaps = bins.len().saturating_sub(1);
        let count = bins.len().min(BINS_PER_ROW);
        (0..count).map(|index| bins.start + index * gaps / (count - 1).max(1)).collect()
    };
    let bins: Vec<Vec<usize>> = axes.frequencies.iter().map(bins_of).collect();
    // A record that starts at the blow has its nearest waves at the very start.
    let tapers = [if window.start == 0 { 0.01 } else { 0.08 }, 0.4];
    let phases = record.live().map(|(_, trace)| {
        let spectrum = transform.of(&trace[window.clone()], tapers);
        let power = |bins: &Vec<usize>| bins.iter().map(|&bin| spectrum[bin].norm_sqr()).sum();
        let powers: Vec<f64> = bins.iter().map(power).collect();
        let balanced = bins.iter().enumerate().flat_map(|(row, bins)| {
            let near = &powers[row.saturating_sub(BALANCE)..(row + BALANCE + 1).min(powers.len())];
            let level = near.iter().sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
            let scaled = bins.iter().map(move |&bin| spectrum[bin] / level);
            scaled.map(|value| value / value.norm().sqrt().max(f64::MIN_POSITIVE))
        });
        balanced.collect()
    });
    let phases: Vec<Vec<Complex64>> = phases.collect();

    let distances: Vec<f64> = distances(record).collect();
    let mut index = 0;
    let row = |(bins, frequency): (&Vec<usize>, &f64)| {
        let mut row = vec![0.0; columns];
        let own = phases.iter().flat_map(|trace| &trace[index..index + bins.len()]);
        let energy = own.map(Complex64::norm_sqr).sum::<f64>() * distances.len() as f64;
        let scale = energy.max(f64::MIN_POSITIVE).recip();
        for &bin in bins {
            // Neighbouring bins are stacked at equal velocity.
            let step = TAU * axes.step * bin as f64 * transform.step / frequency;
            let turns: Vec<_> = distances.iter().map(|x| Complex64::cis(step * x)).collect();
            let mut shifted: Vec<_> = phases.iter().map(|trace| trace[index]).collect();
            for power in &mut row {
                *power += scale * shifted.iter().sum::<Complex64>().norm_sqr();
                shifted.iter_mut().zip(&turns).for_each(|(phase, turn)| *phase *= turn);
            }
            index += 1;
        }
        row
    };
    bins.iter().zip(&axes.frequencies).map(row).collect()
}
