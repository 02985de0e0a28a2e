//! The usable traces on one side of a source.

use crate::ordering::{extent, quantile};
use crate::waves::Record;

/// A receiver nearer to the source than this share of the spacing stands on the plate.
const NEAREST: f64 = 0.2;

/// A trace is clipped if this many samples in a row, or this many in all, are at its greatest size.
const CLIPPED_RUN: usize = 4;
const CLIPPED_COUNT: usize = 10;

/// Receivers within this many metres are at one place.
const SAME_PLACE: f64 = 0.005;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Side {
    /// The indices of the records that were stacked.
    pub(super) records: Vec<usize>,
    pub(super) interval: f64,
    /// The time of the first sample after the trigger, in seconds.
    pub(super) start: f64,
    pub(super) source: f64,
    /// From the source outward.
    pub(super) receivers: Vec<f64>,
    /// Each less its median.
    pub(super) traces: Vec<Vec<f32>>,
    /// The places of the traces that were left out as clipped.
    pub(super) clipped: Vec<f64>,
}

impl Side {
    /// The sides of a record that have enough traces.
    pub(super) fn both(record: &Record, index: usize, source: f64) -> impl Iterator<Item = Self> {
        let nearest = NEAREST * record.spacing();
        let side = move |direction: f64| {
            let mut own: Vec<_> =
                record.live().filter(|(place, _)| direction * (place - source) > nearest).collect();
            own.sort_by(|a, b| (direction * a.0).total_cmp(&(direction * b.0)));
            let (clipped, whole): (Vec<_>, Vec<_>) =
                own.into_iter().partition(|(_, trace)| is_clipped(trace));
            (whole.len() >= Record::MIN_TRACES).then(|| Self {
                records: vec![index],
                interval: record.interval(),
                start: record.start(),
                source,
                receivers: whole.iter().map(|&(place, _)| place).collect(),
                traces: whole.iter().map(|(_, trace)| centred(trace)).collect(),
                clipped: clipped.iter().map(|&(place, _)| place).collect(),
            })
        };
        [1.0, -1.0].into_iter().filter_map(side)
    }

    pub(super) fn offsets(&self) -> impl DoubleEndedIterator<Item = f64> {
        self.receivers.iter().map(|place| (place - self.source).abs())
    }

    pub(super) fn samples(&self) -> usize {
        self.traces[0].len()
    }

    /// The index of the trace at a place.
    pub(super) fn trace_at(&self, place: f64) -> Option<usize> {
        self.receivers.iter().position(|own| (own - place).abs() < SAME_PLACE)
    }

    /// Whether both have one sampling and one source, and their receivers but for a few.
    pub(super) fn repeats(&self, other: &Self) -> bool {
        let shared = other.receivers.iter().filter_map(|&place| self.trace_at(place)).count();
        let most = self.receivers.len().max(other.receivers.len());
        (self.interval / other.interval - 1.0).abs() < 1e-6
            && (self.source - other.source).abs() < SAME_PLACE
            && shared >= Record::MIN_TRACES
            && 4 * shared >= 3 * most
    }
}

/// The median is the zero of a trace that is mostly quiet, whatever its wave adds to the mean.
fn centred(trace: &[f32]) -> Vec<f32> {
    let median = quantile(trace.iter().copied().map(f64::from), 0.5) as f32;
    trace.iter().map(|value| value - median).collect()
}

fn is_clipped(trace: &[f32]) -> bool {
    let [low, high] = extent(trace.iter().copied().map(f64::from));
    let peak = if high >= -low { high } else { low };
    let is_at_peak = |value: &f32| f64::from(*value) == peak;
    let longest = trace.split(|value| !is_at_peak(value)).map(<[f32]>::len).max().unwrap_or(0);
    longest >= CLIPPED_RUN
        || trace.iter().filter(|value| is_at_peak(value)).count() >= CLIPPED_COUNT
}
