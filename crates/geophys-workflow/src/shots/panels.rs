//! The two views of a seismic record: its dispersion image, and its traces as wiggles.

use geophys_figure::{Axis, Colour, INK, Panel, Series, Shading, extent};
use geophys_process::waves::Record;

/// The fill of a wiggle's positive lobes.
const LOBE: Colour = Colour([150, 150, 150]);

/// A trace's peak swings this share of the usual distance to its neighbour.
const SWING: f64 = 0.9;

/// The most traces in a panel, and the most points of each: about what its pixels can show.
const MOST_TRACES: usize = 120;
const MOST_POINTS: usize = 800;

/// A trace has ended once this share of its energy has passed. The panel runs to the median of those
/// times, and this factor beyond, which takes in the farthest traces.
const ENERGY_PASSED: f64 = 0.9;
const LATE_MARGIN: f64 = 2.2;

/// The colours of an [`image`], for its colour bar.
pub(crate) fn power_shading() -> Shading {
    Shading::sequential("Power, against each frequency's greatest; grey is unresolved", [0.0, 1.0])
}

/// Power from 0 to 1, in a row for each of the rising `frequencies` in Hz, with a value for each of the
/// rising `velocities` in m/s. `None` is grey. Curves and a colour bar are the caller's to add.
pub(crate) fn image(
    label: &str,
    frequencies: &[f64],
    velocities: &[f64],
    powers: &[Vec<Option<f64>>],
) -> Panel {
    let mut tiles = Vec::new();
    for ([left, right], row) in cells(frequencies).zip(powers) {
        for ([bottom, top], power) in cells(velocities).zip(row) {
            tiles.push(([[left, bottom], [right, top]], power.unwrap_or(f64::NAN)));
        }
    }
    Panel::new(
        Axis::log(label).spanning(extent(frequencies.iter().copied())),
        Axis::linear("Phase velocity (m/s)").spanning(extent(velocities.iter().copied())),
    )
    .with(Series::tiles(tiles, &power_shading()))
}

/// The stretch around each value, halfway to its neighbours.
fn cells(values: &[f64]) -> impl Iterator<Item = [f64; 2]> {
    (0..values.len()).map(|at| {
        let neighbours = [at.saturating_sub(1), (at + 1).min(values.len() - 1)];
        neighbours.map(|neighbour| values[at].midpoint(values[neighbour]))
    })
}

/// Traces to draw, each scaled to its own peak.
#[derive(Clone, Copy)]
pub(crate) struct Gather<'a> {
    /// Where each trace is drawn, in metres: its place on the line, or its offset.
    pub(crate) places: &'a [f64],
    /// The time of the first sample, and that between samples, in seconds.
    pub(crate) start: f64,
    pub(crate) interval: f64,
    pub(crate) traces: &'a [Vec<f32>],
}

impl<'a> From<&'a Record> for Gather<'a> {
    fn from(record: &'a Record) -> Self {
        Self {
            places: record.receivers(),
            start: record.start(),
            interval: record.interval(),
            traces: record.traces(),
        }
    }
}

impl Gather<'_> {
    /// The seconds from the first sample within which the waves pass.
    pub(crate) fn signal_duration(&self) -> f64 {
        let end = |trace: &Vec<f32>| {
            let energies = demeaned(trace).map(|value| value * value);
            let mut left = ENERGY_PASSED * energies.clone().sum::<f64>();
            let passing = energies.take_while(|energy| {
                left -= energy;
                left > 0.0
            });
            passing.count()
        };
        let mut ends: Vec<usize> = self.traces.iter().map(end).filter(|&end| end > 0).collect();
        ends.sort_unstable();
        let samples = self.traces.first().map_or(0, Vec::len) as f64;
        let median = ends.get(ends.len() / 2).map_or(samples, |&end| end as f64);
        self.interval * (LATE_MARGIN * median).min(samples)
    }

    /// The traces' first `duration` seconds, with time downward and their positive lobes filled. `label`
    /// names the places.
    pub(crate) fn panel(&self, label: &str, duration: f64) -> Panel {
        let [first, last] = extent(self.places.iter().copied());
        let spacing = self.drawn_spacing();
        let end = self.start + duration;
        let mut panel = Panel::new(
            Axis::linear(label).spanning([first - spacing, last + spacing]),
            Axis::linear("Time (s)").spanning([self.start, end]).downward(),
        );
        for (place, wiggle) in self.wiggles(duration) {
            let lobes = wiggle.iter().map(|&[across, time]| [across.max(place), time]);
            panel.add(Series::area(lobes.chain([[place, end], [place, self.start]]), LOBE));
        }
        panel.with(self.lines(duration, INK))
    }

    /// The wiggles alone, to lay over the [`Gather::panel`] of other traces at the same places.
    pub(crate) fn lines(&self, duration: f64, colour: Colour) -> Series {
        let broken = |(_, wiggle): (f64, Vec<[f64; 2]>)| wiggle.into_iter().chain([[f64::NAN; 2]]);
        Series::line(self.wiggles(duration).flat_map(broken), colour).sized(0.8)
    }

    /// Of a long line, every so many traces are drawn.
    fn stride(&self) -> usize {
        self.traces.len().div_ceil(MOST_TRACES).max(1)
    }

    /// The median distance between the traces that are drawn, in metres.
    fn drawn_spacing(&self) -> f64 {
        let mut places: Vec<f64> = self.places.iter().copied().step_by(self.stride()).collect();
        places.sort_by(f64::total_cmp);
        places.dedup();
        let mut gaps: Vec<f64> = places.windows(2).map(|pair| pair[1] - pair[0]).collect();
        gaps.sort_by(f64::total_cmp);
        gaps.get(gaps.len() / 2).copied().unwrap_or(1.0)
    }

    /// Each drawn trace's place, and its points.
    fn wiggles(&self, duration: f64) -> impl Iterator<Item = (f64, Vec<[f64; 2]>)> {
        let swing = SWING * self.drawn_spacing();
        let samples = (duration / self.interval).ceil() as usize;
        self.places.iter().zip(self.traces).step_by(self.stride()).map(move |(&place, trace)| {
            let values: Vec<f64> = demeaned(&trace[..samples.min(trace.len())]).collect();
            let peak = values.iter().fold(f64::MIN_POSITIVE, |peak, value| peak.max(value.abs()));
            let point = |at: usize| {
                [place + swing * (values[at] / peak), self.start + self.interval * at as f64]
            };
            (place, thinned(&values).into_iter().map(point).collect())
        })
    }
}

/// The samples to draw. Of a long trace they are the extremes of each stretch, which cannot alias.
fn thinned(values: &[f64]) -> Vec<usize> {
    let stretch = (2 * values.len()).div_ceil(MOST_POINTS).max(1);
    let by_value = |a: &usize, b: &usize| values[*a].total_cmp(&values[*b]);
    let mut kept = Vec::new();
    for start in (0..values.len()).step_by(stretch) {
        let samples = start..(start + stretch).min(values.len());
        kept.extend(samples.clone().min_by(by_value));
        kept.extend(samples.max_by(by_value));
    }
    kept.sort_unstable();
    kept.dedup();
    kept
}

fn demeaned(trace: &[f32]) -> impl Iterator<Item = f64> + Clone {
    let values = trace.iter().copied().map(f64::from);
    let mean = values.clone().sum::<f64>() / trace.len() as f64;
    values.map(move |value| value - mean)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_trace_is_thinned_without_losing_a_spike() {
        let mut trace = vec![0.0; 50_000];
        trace[31_337] = -2.0;
        let traces = [trace, vec![0.0; 50_000]];
        let gather = Gather { places: &[10.0, 12.0], start: 0.0, interval: 1e-4, traces: &traces };
        let wiggles: Vec<_> = gather.wiggles(5.0).map(|(_, points)| points).collect();
        assert!(wiggles[0].len() <= MOST_POINTS);
        assert!(wiggles[0].contains(&[10.0 - 2.0 * SWING, 1e-4 * 31_337.0]));
        assert!(wiggles[1].iter().all(|&[across, _]| across == 12.0));
    }
}
