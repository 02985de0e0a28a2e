//! A velocity and its uncertainty at any frequency along a ridge.

use super::Pick;
use super::plane::{Plane, STEP};
use super::ridge::Peak;

/// The sigma of the Gaussian over which peaks are averaged, in natural logarithm of frequency.
const SMOOTHING: f64 = 0.06;

/// The pick at a frequency in Hz, unless the ridge has too few peaks around it.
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
    let power = near.iter().map(|peak| peak.power * weight(peak)).sum::<f64>()
        / near.iter().map(|peak| weight(peak)).sum::<f64>();
    let noise = 0.39 * resolution * ((1.0 / power - 1.0).max(0.0) / plane.traces).sqrt();
    // What no scatter shows: modes that the line cannot part, and the source's near field or the
    // noise's uneven directions.
    let unseen = match plane.distance {
        Some(distance) => (0.04 * resolution).hypot(0.02 * velocity / frequency / distance),
        None => 0.08 * resolution,
    };
    let share = [scatter, between_shots, noise, unseen, 0.01].into_iter().fold(0.0, f64::hypot);
    Some(Pick::new(frequency, velocity, share * velocity))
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
