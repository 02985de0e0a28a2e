//! The sum of blows that repeat one geometry.
//!
//! Whatever their delays and strengths, the sum is a shot over the same ground with another source.
//! They are aligned only so that they add up, and do not cancel.

use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;

use super::side::Side;
use crate::ordering::quantile;

/// The traces by which two blows are aligned.
const COMPARED: usize = 8;

/// One side for each geometry, in the order in which they first come.
pub(super) fn stacked(sides: impl Iterator<Item = Side>) -> Vec<Side> {
    let mut groups: Vec<Vec<Side>> = Vec::new();
    for side in sides {
        match groups.iter_mut().find(|group| group[0].repeats(&side)) {
            Some(group) => group.push(side),
            None => groups.push(vec![side]),
        }
    }
    groups.into_iter().flat_map(sums).collect()
}

/// One sum on the receivers that all of the blows have; or the blows apart, if those are too few.
fn sums(blows: Vec<Side>) -> Vec<Side> {
    let first = &blows[0];
    let is_shared = |place: &f64| blows.iter().all(|blow| blow.trace_at(*place).is_some());
    let receivers: Vec<f64> = first.receivers.iter().copied().filter(is_shared).collect();
    if blows.len() == 1 || receivers.len() < crate::waves::Record::MIN_TRACES {
        return blows;
    }
    let reference = traces_at(first, &receivers);
    let lags: Vec<_> =
        blows.iter().map(|blow| lag(&reference, &traces_at(blow, &receivers))).collect();
    let mut traces = vec![vec![0.0; first.samples()]; receivers.len()];
    for (blow, &(lag, polarity)) in blows.iter().zip(&lags) {
        let own = traces_at(blow, &receivers);
        let weight = polarity * weight(&own);
        for (sum, trace) in traces.iter_mut().zip(own) {
            let [into, from] = [(-lag).max(0), lag.max(0)].map(|skipped| skipped as usize);
            let pairs = sum.iter_mut().skip(into).zip(trace.iter().skip(from));
            pairs.for_each(|(sum, &value)| *sum += weight * f64::from(value));
        }
    }
    let peak = traces.iter().flatten().fold(f64::MIN_POSITIVE, |peak, value| peak.max(value.abs()));
    let scaled = |trace: &Vec<f64>| trace.iter().map(|value| (value / peak) as f32).collect();
    let mut clipped: Vec<f64> = blows.iter().flat_map(|blow| blow.clipped.clone()).collect();
    clipped.sort_by(f64::total_cmp);
    clipped.dedup();
    vec![Side {
        records: blows.iter().flat_map(|blow| blow.records.clone()).collect(),
        traces: traces.iter().map(scaled).collect(),
        receivers,
        clipped,
        ..*first
    }]
}

fn traces_at<'a>(blow: &'a Side, receivers: &[f64]) -> Vec<&'a [f32]> {
    receivers.iter().filter_map(|&place| Some(&blow.traces[blow.trace_at(place)?][..])).collect()
}

/// A blow's signal over the square of its noise, which gives the sum the least noise.
fn weight(traces: &[&[f32]]) -> f64 {
    // However quiet a record is, it counts as no better than this ratio of signal to noise.
    const CLEANEST: f64 = 300.0;
    let level = |share: f64| {
        let of_one = |trace: &&[f32]| quantile(trace.iter().map(|v| f64::from(v.abs())), share);
        quantile(traces.iter().map(of_one), 0.5)
    };
    let signal = level(0.995).max(f64::from(f32::MIN_POSITIVE));
    signal / level(0.3).max(signal / CLEANEST).powi(2)
}

/// The samples by which the `other` blow is late, and its polarity, by cross-correlation.
fn lag(reference: &[&[f32]], other: &[&[f32]]) -> (isize, f64) {
    let size = (reference[0].len() + other[0].len()).next_power_of_two();
    let mut planner = FftPlanner::new();
    let forward = planner.plan_fft_forward(size);
    let spectrum = |trace: &[f32]| {
        let norm = trace.iter().map(|&value| f64::from(value).powi(2)).sum::<f64>().sqrt();
        let scaled = trace.iter().map(|&value| f64::from(value) / norm.max(f64::MIN_POSITIVE));
        let mut buffer: Vec<_> = scaled.map(Complex64::from).collect();
        buffer.resize(size, Complex64::ZERO);
        forward.process(&mut buffer);
        buffer
    };
    let mut cross = vec![Complex64::ZERO; size];
    for (a, b) in reference.iter().zip(other).step_by(reference.len().div_ceil(COMPARED)) {
        for (sum, (a, b)) in cross.iter_mut().zip(spectrum(a).into_iter().zip(spectrum(b))) {
            *sum += a.conj() * b;
        }
    }
    planner.plan_fft_inverse(size).process(&mut cross);
    let best = (0..size).max_by(|&a, &b| cross[a].re.abs().total_cmp(&cross[b].re.abs()));
    let best = best.unwrap_or(0);
    let lag = if best < other[0].len() { best as isize } else { best as isize - size as isize };
    (lag, cross[best].re.signum())
}
