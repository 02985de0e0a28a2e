//! What the times of the loudest waves say about a shot's source.

use super::Record;
use super::record::demeaned;

/// The rank correlation of arrival time with distance that shows which way the waves travel.
const CLEAR_MOVEOUT: f64 = 0.4;

/// Arrivals spread from a place if a V with its apex there leaves at most this share of their
/// variance, and the stated source leaves this many times more.
const MOST_UNEXPLAINED: f64 = 0.05;
const LEAST_IMPROVEMENT: f64 = 6.0;

/// An apex within this many spacings of the stated source agrees with it. One that is as near an end
/// of the line has too few traces behind it to be told from a source beyond that end.
const APEX_TOLERANCE: f64 = 2.0;

/// The apex is sought in steps of this share of a spacing.
const APEX_STEP: f64 = 0.1;

/// The place of each live trace and the sample about which it is loudest, in order along the line.
struct Arrivals(Vec<(f64, f64)>);

impl Arrivals {
    /// The arrivals in the traces, and those in their derivatives. White noise blurs the second, and
    /// the low rumble of traffic the first.
    fn both(record: &Record) -> [Self; 2] {
        let first = record.first_of_shot();
        [false, true].map(|derivative| {
            let arrival = |trace: &[f32]| match derivative {
                false => centroid(demeaned(trace)),
                true => centroid(trace.windows(2).map(|two| f64::from(two[1]) - f64::from(two[0]))),
            };
            let timed = record.live().map(|(place, trace)| (place, arrival(&trace[first..])));
            let mut arrivals: Vec<_> = timed.filter(|(_, time)| time.is_finite()).collect();
            arrivals.sort_by(|a, b| a.0.total_cmp(&b.0));
            Self(arrivals)
        })
    }

    /// Kendall's rank correlation of time with distance, which a few bad traces do not sway.
    fn correlation(&self, distance: impl Fn(f64) -> f64) -> f64 {
        let mut concordance = 0.0;
        for &(place, time) in &self.0 {
            for &(other_place, other_time) in &self.0 {
                let product = (distance(place) - distance(other_place)) * (time - other_time);
                if product != 0.0 {
                    concordance += product.signum();
                }
            }
        }
        concordance / self.0.len().pow(2).max(1) as f64
    }

    /// Each time as the median of itself and its neighbours, which removes a lone bad trace.
    fn despiked(&self) -> Self {
        let median = |three: &[(f64, f64)]| {
            let mut times = [three[0].1, three[1].1, three[2].1];
            times.sort_by(f64::total_cmp);
            (three[1].0, times[1])
        };
        Self(self.0.windows(3).map(median).collect())
    }

    /// The share of the times' variance that is left by two lines that rise from an `apex`, each at
    /// a slope of its own, by least squares.
    fn unexplained(&self, apex: f64) -> f64 {
        let count = self.0.len() as f64;
        let rows = self.0.iter().map(|&(x, time)| [(apex - x).max(0.0), (x - apex).max(0.0), time]);
        let mean = |of: usize| rows.clone().map(|row| row[of]).sum::<f64>() / count;
        let means = [0, 1, 2].map(mean);
        let covariance = |a: usize, b: usize| -> f64 {
            rows.clone().map(|row| (row[a] - means[a]) * (row[b] - means[b])).sum()
        };
        let [left, right, mixed] = [covariance(0, 0), covariance(1, 1), covariance(0, 1)];
        let [left_time, right_time] = [covariance(0, 2), covariance(1, 2)];
        let determinant = left * right - mixed * mixed;
        let both = [
            (left_time * right - right_time * mixed) / determinant,
            (right_time * left - left_time * mixed) / determinant,
        ];
        let slopes = [both, [left_time / left, 0.0], [0.0, right_time / right]].into_iter();
        let rising = slopes.filter(|slopes| slopes.iter().all(|s| s.is_finite() && *s >= 0.0));
        let explained = rising.map(|[a, b]| a * left_time + b * right_time).fold(0.0, f64::max);
        1.0 - explained / covariance(2, 2).max(f64::MIN_POSITIVE)
    }
}

impl Record {
    /// Whether the loudest part comes later as `distance` of the place grows; `None` if unclear.
    pub(super) fn arrives_later(&self, distance: impl Fn(f64) -> f64) -> Option<bool> {
        let [plain, sharpened] = Arrivals::both(self).map(|own| own.correlation(&distance));
        let clearer = if sharpened.abs() > plain.abs() { sharpened } else { plain };
        (clearer.abs() > CLEAR_MOVEOUT).then_some(clearer > 0.0)
    }

    /// The place that the waves plainly spread from, if that is not the record's source. It is an
    /// end of the line if they come from there or from beyond it.
    ///
    /// It is `None` if the arrivals agree with the source or are unclear, if there is no source, or
    /// if the source is only at the wrong end, which [`Record::with_offset`] puts right.
    pub fn apparent_source(&self) -> Option<f64> {
        let source = self.source()?;
        let [low, high] = self.ends();
        let tolerance = APEX_TOLERANCE * self.spacing();
        let steps = (self.length() / (APEX_STEP * self.spacing())).round();
        let best_apex = |arrivals: Arrivals| {
            let arrivals = arrivals.despiked();
            let places = (0..=steps as usize).map(|at| low + (high - low) * at as f64 / steps);
            let fits = places.map(|apex| (arrivals.unexplained(apex), apex));
            let (left, apex) = fits.min_by(|a, b| a.0.total_cmp(&b.0))?;
            (arrivals.0.len() >= Self::MIN_TRACES)
                .then(|| (left, apex, arrivals.unexplained(source)))
        };
        let fits = Arrivals::both(self).into_iter().filter_map(best_apex);
        let (left, apex, left_by_source) = fits.min_by(|a, b| a.0.total_cmp(&b.0))?;
        if left > MOST_UNEXPLAINED || left_by_source < LEAST_IMPROVEMENT * left {
            return None;
        }
        let end_near = |place: f64| match place {
            _ if place <= low + tolerance => Some(low),
            _ if place >= high - tolerance => Some(high),
            _ => None,
        };
        let both_at_ends = end_near(apex).is_some() && end_near(source).is_some();
        let differs = !both_at_ends && (apex - source).abs() > tolerance;
        differs.then(|| end_near(apex).unwrap_or(apex))
    }
}

/// The sample about which values are loudest. The fourth power leaves little weight to the noise.
fn centroid(values: impl Iterator<Item = f64>) -> f64 {
    let mut moment = 0.0;
    let mut total = 0.0;
    for (sample, value) in values.enumerate() {
        let weight = value.powi(4);
        moment += sample as f64 * weight;
        total += weight;
    }
    moment / total
}
