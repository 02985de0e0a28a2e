//! The stretch of a record that holds the shot. The rest adds only noise.

use std::ops::Range;

use super::Record;
use super::record::demeaned;
use crate::ordering::{extent, quantile};

/// A trace's energy is summed in this many blocks of time, to find its signal.
const BLOCKS: usize = 200;

/// A trace's noise is this quantile of its blocks' energies.
const NOISE_QUANTILE: f64 = 0.25;

/// A block is signal above this multiple of the noise, and above this share of the loudest block.
const SIGNAL_OVER_NOISE: f64 = 8.0;
const SIGNAL_OVER_PEAK: f64 = 1e-4;

/// A quiet block counts as no less than this share of that threshold, so that a short lull does not
/// end the signal.
const QUIETEST_BLOCK: f64 = 0.3;

/// With fewer loud traces than this share, all of the record is kept.
const MIN_LOUD: f64 = 0.5;

/// The window runs between these quantiles of the traces' own starts and ends.
const START_QUANTILE: f64 = 0.1;
const END_QUANTILE: f64 = 0.85;

/// The margin before the window: a share of its length, and at least so many samples.
const MARGIN: f64 = 0.3;
const MIN_MARGIN: f64 = 16.0;

/// Margins after the window. Where the curve is steep, the waves are late and faint.
const LATE_MARGINS: f64 = 4.0;

/// The shares of the window that are tapered at its start and its end.
const TAPERS: [f64; 2] = [0.08, 0.4];

/// The same where it starts with the record, since the nearest waves then come at the very start.
const TAPERS_FROM_TRIGGER: [f64; 2] = [0.01, 0.4];

/// In a short record the last taper shrinks, down to this share, to keep off the loud part. A taper
/// across the waves shifts the far traces' phases, and makes long waves look slow.
const MIN_TAPER: f64 = 0.05;

pub(super) struct Signal {
    /// Those that hold the shot, with a margin.
    pub(super) samples: Range<usize>,
    /// The shares of them that are tapered at the start and the end.
    pub(super) tapers: [f64; 2],
}

pub(super) fn signal(record: &Record) -> Signal {
    let length = record.traces()[0].len();
    let loud: Vec<_> = record.live().filter_map(|(_, trace)| loud_part(trace)).collect();
    if (loud.len() as f64) < MIN_LOUD * record.live().count() as f64 {
        return Signal { samples: 0..length, tapers: TAPERS_FROM_TRIGGER };
    }
    let start = quantile(loud.iter().map(|part| part.start as f64), START_QUANTILE);
    let end = quantile(loud.iter().map(|part| part.end as f64), END_QUANTILE);
    let margin = (MARGIN * (end - start)).max(MIN_MARGIN);
    let samples = (start - margin) as usize..((end + LATE_MARGINS * margin) as usize).min(length);
    let [early, late] = if samples.start == 0 { TAPERS_FROM_TRIGGER } else { TAPERS };
    let quiet = (samples.end as f64 - end) / samples.len() as f64;
    Signal { samples, tapers: [early, quiet.clamp(MIN_TAPER, late)] }
}

/// The run of blocks with the greatest sum of ln(energy / threshold), which is the maximum subarray,
/// in samples. `None` if no block is loud.
fn loud_part(trace: &[f32]) -> Option<Range<usize>> {
    let block = trace.len().div_ceil(BLOCKS);
    let mut energies = vec![0.0; trace.len().div_ceil(block)];
    demeaned(trace).enumerate().for_each(|(at, value)| energies[at / block] += value * value);
    let noise = quantile(energies.iter().copied(), NOISE_QUANTILE);
    let [_, peak] = extent(energies.iter().copied());
    let threshold = (SIGNAL_OVER_NOISE * noise).max(SIGNAL_OVER_PEAK * peak);
    let mut best = None;
    let mut best_sum = 0.0;
    let mut start = 0;
    let mut sum = 0.0;
    for (index, &energy) in energies.iter().enumerate() {
        sum += (energy / threshold).max(QUIETEST_BLOCK).ln();
        if sum <= 0.0 {
            sum = 0.0;
            start = index + 1;
        } else if sum > best_sum {
            best_sum = sum;
            best = Some(start * block..(index + 1) * block);
        }
    }
    best
}
