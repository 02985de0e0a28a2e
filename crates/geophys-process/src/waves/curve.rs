//! A velocity and its uncertainty at any frequency along a ridge.

use super::Pick;
use super::plane::{Plane, STEP, peaks};
use super::ridge::Peak;
use crate::ordering::quantile;

/// The sigma of the Gaussian over which peaks are averaged, in natural logarithm of frequency.
const SMOOTHING: f64 = 0.06;

/// The greatest sigma of a pick, as a share of its velocity.
const LOOSEST: f64 = 0.1;

/// The greatest part of it that may be random.
const NOISIEST: f64 = 0.05;

/// The greatest sigma of a pick from ambient noise. Nearly all of it is random, and a curve has
/// dozens of picks, of which none should be 5% off.
const LOOSEST_PASSIVE: f64 = 0.035;

/// The stretches of a ridge that can be picked, each as its ends in Hz, in order.
///
/// A ridge trails off into noise, where a few rows may pass by chance. So a short stretch counts only
/// if it is the longest.
pub(super) fn bands(plane: &Plane, ridge: &[Peak]) -> Vec<[f64; 2]> {
    let rows = plane.axes.frequencies.iter();
    let rows: Vec<_> = rows.map(|&f| (f, pick(plane, ridge, f).is_some())).collect();
    let runs = rows.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1);
    let least = runs.clone().map(<[_]>::len).max().unwrap_or(0).clamp(5, 25);
    runs.filter(|run| run.len() >= least).map(|run| [run[0].0, run[run.len() - 1].0]).collect()
}

/// The pick at a frequency in Hz, unless the ridge is too broken, too faint or too broad there.
pub(super) fn pick(plane: &Plane, ridge: &[Peak], frequency: f64) -> Option<Pick> {
    let frequencies = &plane.axes.frequencies;
    let away = |peak: &Peak| (frequencies[peak.row] / frequency).ln();
    let has = |side: f64| ridge.iter().any(|peak| (-STEP..0.12).contains(&(side * away(peak))));
    let near: Vec<_> = ridge.iter().filter(|peak| away(peak).abs() < 3.0 * SMOOTHING).collect();
    if !has(1.0) || !has(-1.0) || near.len() < 5 {
        return None;
    }
    let weight = |peak: &Peak| peak.power * (-0.5 * (away(peak) / SMOOTHING).powi(2)).exp();
    let point = |peak: &Peak, wavenumber: f64| {
        [away(peak), (frequencies[peak.row] / wavenumber).ln(), weight(peak)]
    };
    let points: Vec<_> = near.iter().map(|peak| point(peak, peak.wavenumber)).collect();
    let (level, scatter) = line(&points);
    let velocity = level.exp();
    // The line's resolution, as a share of the velocity.
    let resolution = velocity / frequency / plane.axes.length;

    let own_level = |shot: &Vec<Vec<f64>>| {
        let nearest = |peak: &&Peak| {
            let same = |own: &&f64| (*own - peak.wavenumber).abs() * plane.axes.length < 0.6;
            shot[peak.row].iter().find(same).map(|&own| point(peak, own))
        };
        let points: Vec<_> = near.iter().filter_map(nearest).collect();
        (2 * points.len() > near.len()).then(|| line(&points).0)
    };
    let levels: Vec<f64> = plane.shots.iter().filter_map(own_level).collect();
    let squares: f64 = levels.iter().map(|own| (own - level).powi(2)).sum();
    let between_shots = (squares / (levels.len().max(2) - 1) as f64).sqrt();

    // A line fitted to phases of this coherence has this error in its slope.
    let power = near.iter().map(|peak| peak.share * weight(peak)).sum::<f64>()
        / near.iter().map(|peak| weight(peak)).sum::<f64>();
    let noise =
        0.39 * resolution * ((1.0 / power - 1.0).max(0.0) / plane.traces / plane.stacked).sqrt();
    // What no scatter shows: modes that the line cannot part, and the source's near field or the
    // noise's uneven directions.
    let unseen = match plane.distance {
        Some(distance) => (0.06 * resolution).hypot(0.02 * velocity / frequency / distance),
        None => 0.08 * resolution,
    };
    let split = near.iter().map(|peak| weight(peak) * split(plane, peak)).sum::<f64>()
        / near.iter().map(|peak| weight(peak)).sum::<f64>();
    // A ridge that sags toward its long waves is more often bent by noise than by a stiff crust.
    let shorter = ridge.iter().filter(|peak| (0.0..0.7).contains(&away(peak)));
    let fastest =
        quantile(shorter.map(|peak| frequencies[peak.row] / peak.wavenumber), 0.8).max(velocity);
    let sag = (fastest / velocity - 1.0) * (2.0 * resolution).min(1.0);
    let parts = [scatter, between_shots, noise, split, sag, unseen, 0.01];
    let share = parts.into_iter().fold(0.0, f64::hypot);
    let resolved = fastest / frequency <= plane.wavelengths()[1];
    let loosest = if plane.distance.is_some() { LOOSEST } else { LOOSEST_PASSIVE };
    (resolved && share <= loosest && noise <= NOISIEST)
        .then(|| Pick::new(frequency, velocity, share * velocity))
}

/// How far a rival beside a peak would draw it, as a share of its wavenumber. A ridge splits where
/// modes meet, and where the ground changes along the line.
fn split(plane: &Plane, peak: &Peak) -> f64 {
    let pull = |(wavenumber, power): (f64, f64)| {
        let gap = (wavenumber - peak.wavenumber).abs();
        let rival =
            power > 0.3 * peak.power && gap < (2.5 / plane.axes.length).min(0.3 * peak.wavenumber);
        // Noise that crosses the line obliquely makes faster peaks as a matter of course.
        let oblique = plane.distance.is_none() && wavenumber < peak.wavenumber;
        if rival && !oblique { gap / peak.wavenumber * power / (power + peak.power) } else { 0.0 }
    };
    peaks(&plane.power[peak.row], plane.axes.step).map(pull).fold(0.0, f64::max)
}

/// The value at x = 0 of the weighted line through points of x, y and weight, and their RMS about it.
fn line(points: &[[f64; 3]]) -> (f64, f64) {
    let total: f64 = points.iter().map(|point| point[2]).sum();
    let mean = |of: &dyn Fn(f64, f64) -> f64| {
        points.iter().map(|&[x, y, weight]| weight * of(x, y)).sum::<f64>() / total
    };
    let (x0, y0) = (mean(&|x, _| x), mean(&|_, y| y));
    let slope = mean(&|x, y| (x - x0) * (y - y0)) / mean(&|x, _| (x - x0).powi(2)).max(STEP * STEP);
    (y0 - slope * x0, mean(&|x, y| (y - y0 - slope * (x - x0)).powi(2)).sqrt())
}
