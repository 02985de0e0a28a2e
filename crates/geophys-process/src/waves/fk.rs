//! The frequency–wavenumber (f–k) spectrum, with a row for each frequency.
//!
//! Modes are followed here and not against velocity, because a line of length L has the same
//! resolution at every wavenumber: 1/L cycles per metre. The other modules call that a resolution.

use super::Record;
use crate::ordering::extent;

/// From one row's frequency to the next, in natural logarithm.
pub(super) const LN_FREQUENCY_STEP: f64 = 0.015;

/// Columns to one resolution.
const OVERSAMPLING: f64 = 8.0;

/// The most columns, which only lines of very different sizes reach together.
const MOST_COLUMNS: f64 = 16_000.0;

/// The greatest wavenumber in use, in cycles for each spacing. At 1 a wave is in step on all
/// receivers, like one of infinite speed.
pub(super) const MAX_CYCLES_PER_SPACING: f64 = 0.9;

/// The longest wave in use fits this many times into the line. A longer wave's peak runs into those
/// of all faster modes.
const MIN_CYCLES_PER_LINE: f64 = 2.0;

/// The lowest frequency in use has this many periods in a record.
const MIN_PERIODS: f64 = 2.0;

/// The highest frequency in use, as a share of the sampling rate: 80% of the Nyquist frequency.
const MAX_CYCLES_PER_SAMPLE: f64 = 0.4;

/// The rows and columns on which a site's records are stacked.
pub(super) struct Axes {
    /// In Hz.
    pub(super) frequencies: Vec<f64>,
    pub(super) columns: usize,
    /// Between columns, in cycles per metre. The first is at 0.
    pub(super) step: f64,
    /// Of the longest line, in metres.
    pub(super) length: f64,
    /// Of the densest line, in metres.
    pub(super) spacing: f64,
}

impl Axes {
    /// For lines that span these `lengths` in metres, and waves within these `velocities` in m/s.
    pub(super) fn new(
        records: &[Record],
        lengths: impl IntoIterator<Item = f64>,
        velocities: [f64; 2],
    ) -> Self {
        let [spacing, _] = extent(records.iter().map(Record::spacing));
        let length = extent(lengths)[1].max(spacing);
        let [_, interval] = extent(records.iter().map(Record::interval));
        let [duration, _] = extent(records.iter().map(Record::duration));
        let lowest = (MIN_PERIODS / duration).max(0.5 * velocities[0] / length);
        let highest = (MAX_CYCLES_PER_SAMPLE / interval).min(velocities[1] / spacing);
        // Whole steps from 1 Hz, so that the rows do not move with the records.
        let rows = (lowest.ln() / LN_FREQUENCY_STEP).ceil() as i32
            ..=(highest.ln() / LN_FREQUENCY_STEP).floor() as i32;
        let columns = (OVERSAMPLING * length / spacing).min(MOST_COLUMNS).round();
        Self {
            frequencies: rows.map(|row| (LN_FREQUENCY_STEP * f64::from(row)).exp()).collect(),
            columns: columns as usize + 1,
            step: 1.0 / (spacing * columns),
            length,
            spacing,
        }
    }

    pub(super) fn zeros(&self) -> Vec<Vec<f64>> {
        vec![vec![0.0; self.columns]; self.frequencies.len()]
    }
}

/// A site's records, transformed and stacked.
pub(super) struct FkSpectrum {
    pub(super) axes: Axes,
    /// For each frequency and wavenumber, the share of the signal that such a wave explains.
    pub(super) power: Vec<Vec<f64>>,
    /// What to show, where that is not `power`.
    pub(super) shown: Option<Vec<Vec<f64>>>,
    /// The mean number of traces in a record. Noise has a mean power of its reciprocal.
    pub(super) traces: f64,
    /// How many independent images were averaged.
    pub(super) stacked: f64,
    /// The time transformed, in seconds. Frequencies within its reciprocal share their noise.
    pub(super) duration: f64,
    /// For each of several shots, the wavenumbers of the peaks in each row.
    pub(super) shots: Vec<Vec<Vec<f64>>>,
    /// The mean distance from source to receiver, in metres, if there are sources.
    pub(super) mean_offset: Option<f64>,
    /// For shots, the share of a wave's power that shows so many columns away, beyond its main lobe.
    pub(super) side_lobes: Vec<f64>,
    /// For shots, the share of each row's power that is ambient noise, at the most.
    pub(super) noise_shares: Vec<f64>,
}

impl FkSpectrum {
    pub(super) fn is_of_shots(&self) -> bool {
        self.mean_offset.is_some()
    }

    /// The shortest and the longest wave that the lines resolve, in metres.
    pub(super) fn wavelengths(&self) -> [f64; 2] {
        [self.axes.spacing / MAX_CYCLES_PER_SPACING, self.axes.length / MIN_CYCLES_PER_LINE]
    }
}

/// A local maximum of one row.
#[derive(Clone, Copy)]
pub(super) struct Maximum {
    /// In cycles per metre.
    pub(super) wavenumber: f64,
    pub(super) power: f64,
}

/// The local maxima of a row whose columns are `step` apart, each refined by parabolic interpolation.
pub(super) fn maxima(row: &[f64], step: f64) -> impl Iterator<Item = Maximum> {
    row.windows(3).zip(1_u32..).filter_map(move |(near, column)| {
        let [before, top, after] = [near[0], near[1], near[2]];
        (top > before && top >= after).then(|| {
            let shift = 0.5 * (before - after) / (before - 2.0 * top + after);
            let wavenumber = (f64::from(column) + shift) * step;
            Maximum { wavenumber, power: top - 0.25 * (before - after) * shift }
        })
    })
}
