//! The one sample that stands for a posterior.

use geophys_forward::dispersion::Earth;
use metaheur::quantiles;

use crate::profile::{Draw, Prior};

/// The depths at which samples are set against the band.
const DEPTHS: u32 = 120;

/// Its Vs30 lies between these quantiles, and its misfit under the third.
const CENTRAL: [f64; 2] = [0.4, 0.6];
const FITTING: f64 = 0.6;

/// Being outside the band at one depth counts as being this many of its half-widths off the median.
const OUTSIDE: f64 = 20.0;

/// With shots, the travel-time averages down to this many depths count as much as all of those depths,
/// so that the sample's modes are the usual ones. A curve fixes those itself, and its steps stay sharper without.
const AVERAGES: u32 = 8;

/// The index of the sample that is nearest to the median profile, among those of a central Vs30 and
/// a good fit. The distance is in the L1 norm, which does not prefer a smoothed step.
pub(super) fn choose(
    prior: &Prior,
    draws: &[Draw],
    profiles: &[Earth],
    depth_resolved: f64,
    has_shots: bool,
) -> usize {
    let bottom = prior.place(prior.deepest);
    let resolved = prior.place(depth_resolved.max(30.0));
    let mut distances = vec![0.0; draws.len()];
    for place in (0..DEPTHS).map(|index| bottom * (f64::from(index) + 0.5) / f64::from(DEPTHS)) {
        let values = draws.iter().map(|draw| draw.profile.value_at(place));
        let Some([low, middle, high]) = quantiles(values.clone(), [0.05, 0.5, 0.95]) else {
            continue;
        };
        // Below the data it should only be plain.
        let weight = if place <= resolved { 1.0 } else { 0.3 };
        for (distance, value) in distances.iter_mut().zip(values) {
            let outside = if (low..=high).contains(&value) { 0.0 } else { OUTSIDE };
            let off = (value - middle).abs() / (0.5 * (high - low)).max(f64::EPSILON);
            *distance += weight * (off + outside);
        }
    }
    for share in
        (1..=AVERAGES).filter(|_| has_shots).map(|index| f64::from(index) / f64::from(AVERAGES))
    {
        let depth = prior.depth(share * resolved);
        let values = profiles.iter().map(|earth| earth.average_vs(depth));
        let [low, middle, high] = quantiles(values.clone(), [0.05, 0.5, 0.95]).unwrap_or_default();
        for (distance, value) in distances.iter_mut().zip(values) {
            let off = (value - middle).abs() / (0.5 * (high - low)).max(f64::EPSILON);
            *distance += off * f64::from(DEPTHS / AVERAGES);
        }
    }
    let [low, high] = quantiles(profiles.iter().map(Earth::vs30), CENTRAL).unwrap_or_default();
    let [worst] = quantiles(draws.iter().map(|draw| draw.squares), [FITTING]).unwrap_or_default();
    let rank = |index: usize| {
        let vs30 = profiles[index].vs30();
        let off_centre = (low - vs30).max(vs30 - high).max(0.0);
        (off_centre, draws[index].squares > worst, distances[index])
    };
    let order =
        |&a: &usize, &b: &usize| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal);
    (0..draws.len()).min_by(order).unwrap_or(0)
}
