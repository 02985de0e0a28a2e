//! When a blow was struck, and how long its waves take to cross the line, from the traces alone.

use super::side::Side;
use crate::ordering::quantile;

/// A wave has begun where it passes this share of its peak, and this many times the quiet level.
const ONSET_SHARE: f64 = 0.02;
const ONSET_CONTRAST: f64 = 6.0;

/// A trace is timed if its peak is this many times its quiet level; that of Gaussian noise is about 9.
/// The clearest two in five are timed in any case.
const CLEAR: f64 = 25.0;

/// The crossing takes at least this many samples, and at least as long as a wave of this many m/s.
const LEAST_SAMPLES: f64 = 10.0;
const FASTEST: f64 = 3000.0;

/// The onset is these shares of the crossing before the line of the strongest waves meets the source,
/// and before the nearest traces begin.
const MARGINS: [f64; 2] = [0.3, 0.2];

/// The fastest surface waves take at least this share of the crossing to the middle of the line.
const QUIET_SHARE: f64 = 0.12;

/// In seconds, from the first sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Timing {
    /// No later than the blow, with a margin.
    pub(super) onset: f64,
    /// Before this, only weak P waves have reached the further half of the line.
    pub(super) quiet_until: f64,
    /// What the strongest waves take from the source to the furthest receiver.
    pub(super) crossing: f64,
}

impl Timing {
    pub(super) fn of(side: &Side) -> Self {
        let contrasts: Vec<f64> = side.traces.iter().map(|trace| contrast(trace)).collect();
        let least = quantile(contrasts.iter().copied(), 0.6).min(CLEAR);
        let timed = side.offsets().zip(&side.traces).zip(&contrasts);
        let (offsets, traces): (Vec<f64>, Vec<_>) =
            timed.filter(|&(_, &contrast)| contrast >= least).map(|(pair, _)| pair).unzip();
        let loudest: Vec<f64> =
            traces.iter().map(|trace| side.interval * loudest_sample(trace)).collect();
        // Theil and Sen's line, through traces half of the line apart, which a few bad ones do not sway.
        let half = offsets.len() / 2;
        let slopes = (half..offsets.len())
            .map(|far| (loudest[far] - loudest[far - half]) / (offsets[far] - offsets[far - half]));
        let slowness = quantile(slopes, 0.5).max(FASTEST.recip());
        let intercepts =
            offsets.iter().zip(&loudest).map(|(offset, time)| time - slowness * offset);
        let blow = quantile(intercepts.take(half), 0.5);
        let crossing =
            (slowness * side.offsets().fold(0.0, f64::max)).max(LEAST_SAMPLES * side.interval);

        let gap = (0.5 * crossing / side.interval) as usize;
        let firsts = traces.iter().take(3).map(|trace| side.interval * first_sample(trace, gap));
        let onset =
            (blow - MARGINS[0] * crossing).min(quantile(firsts, 0.5) - MARGINS[1] * crossing);
        Self {
            onset: onset.max(0.0),
            quiet_until: (blow + QUIET_SHARE * crossing).max(0.0),
            crossing,
        }
    }
}

fn peak_and_quiet_level(trace: &[f32]) -> [f64; 2] {
    let sizes = trace.iter().map(|value| f64::from(value.abs()));
    [sizes.clone().fold(0.0, f64::max), quantile(sizes, 0.3)]
}

fn contrast(trace: &[f32]) -> f64 {
    let [peak, quiet] = peak_and_quiet_level(trace);
    peak / quiet.max(f64::MIN_POSITIVE)
}

/// The median of time, weighted by the fourth power of the trace, which leaves little to the noise.
fn loudest_sample(trace: &[f32]) -> f64 {
    let weights = trace.iter().map(|&value| f64::from(value).powi(4));
    let mut left = 0.5 * weights.clone().sum::<f64>();
    let middle = weights.into_iter().position(|weight| {
        left -= weight;
        left <= 0.0
    });
    middle.unwrap_or(0) as f64
}

/// Where the wave that holds the loudest sample begins. Quiet of over `gap` samples comes before it.
fn first_sample(trace: &[f32], gap: usize) -> f64 {
    let [peak, quiet] = peak_and_quiet_level(trace);
    let threshold = (ONSET_SHARE * peak).max(ONSET_CONTRAST * quiet);
    let mut first = loudest_sample(trace) as usize;
    for sample in (0..first).rev() {
        if first - sample > gap {
            break;
        }
        if f64::from(trace[sample].abs()) > threshold {
            first = sample;
        }
    }
    first as f64
}
