//! Places on the map as distances along the ground.

use super::found::{Place, Trace};

/// A place is off the line if it lies this share of the line's length to its side.
const ASIDE: f64 = 0.05;

/// The ground's slope between two receivers is that of a chord which reaches this many receivers
/// further on each side. Elevations are often rounded, and each step would add to the length.
const CHORD_REACH: usize = 3;

/// No line lies on ground that rises more than this for each metre. Such elevations are faulty.
const STEEPEST: f64 = 1.5;

/// A source further than this many metres from the line was not filled in.
const FARTHEST_SOURCE: f64 = 1e5;

/// Offsets are whole metres or feet, so they agree with coordinates to within this many metres.
const OFFSET_ROUNDING: f64 = 1.5;

/// A straight line on the map, from the first receiver toward the farthest, and the ground under it.
pub(super) struct Line {
    origin: Place,
    direction: [f64; 2],
    /// On the map, in metres.
    length: f64,
    /// At each receiver in order: the distance on the map, and what the slopes add to it.
    profile: Vec<[f64; 2]>,
    /// The elevations at its two ends, unless they are faulty.
    end_elevations: Option<[f64; 2]>,
}

impl Line {
    /// `None` if the receivers share one place.
    pub(super) fn through(receivers: &[Place]) -> Option<Self> {
        let origin = *receivers.first()?;
        let far =
            receivers.iter().max_by(|a, b| apart(a, &origin).total_cmp(&apart(b, &origin)))?;
        let length = Some(apart(far, &origin)).filter(|&length| length > 0.0)?;
        let direction = [0, 1].map(|axis| (far[axis] - origin[axis]) / length);
        let mut line = Self { origin, direction, length, profile: vec![], end_elevations: None };

        let mut ground: Vec<_> = receivers.iter().map(|at| [line.turned(at)[0], at[2]]).collect();
        ground.sort_by(|a, b| a[0].total_cmp(&b[0]));
        ground.dedup_by(|a, b| a[0] == b[0]);
        let last = ground.len() - 1;
        let slope = |step: usize| {
            let from = ground[step.saturating_sub(CHORD_REACH)];
            let to = ground[(step + 1 + CHORD_REACH).min(last)];
            (to[1] - from[1]) / (to[0] - from[0])
        };
        let sound = (0..last).all(|step| slope(step).abs() <= STEEPEST);
        line.end_elevations = sound.then_some([ground[0][1], ground[last][1]]);
        let mut added = 0.0;
        line.profile.push([ground[0][0], added]);
        for step in 0..last {
            if sound {
                added += (ground[step + 1][0] - ground[step][0]) * (slope(step).hypot(1.0) - 1.0);
            }
            line.profile.push([ground[step + 1][0], added]);
        }
        Some(line)
    }

    /// The distances along the line and to its side, on the map.
    fn turned(&self, place: &Place) -> [f64; 2] {
        let [x, y] = [place[0] - self.origin[0], place[1] - self.origin[1]];
        let [east, north] = self.direction;
        [x * east + y * north, (x * north - y * east).abs()]
    }

    /// The distance from the first receiver along the ground.
    pub(super) fn along(&self, place: &Place) -> f64 {
        let on_map = self.turned(place)[0];
        let last = self.profile.len() - 1;
        let end = usize::from(on_map > 0.0);
        let beyond = on_map - on_map.clamp(self.profile[0][0], self.profile[last][0]);
        // Past an end the ground runs straight to the place, if its elevation was filled in.
        let rise = self.end_elevations.map(|ends| place[2] - ends[end]);
        let rise = rise.filter(|rise| place[2] != 0.0 && rise.abs() < STEEPEST * beyond.abs());
        let added = match rise {
            Some(rise) => {
                self.added(on_map - beyond) + beyond.hypot(rise).copysign(beyond) - beyond
            }
            None => self.added(on_map),
        };
        on_map + (added - self.added(0.0))
    }

    /// What the slopes add up to a distance on the map. The slope at each end carries on past it.
    fn added(&self, on_map: f64) -> f64 {
        let above = self.profile.partition_point(|point| point[0] < on_map);
        let below = above.min(self.profile.len() - 1).saturating_sub(1);
        match self.profile[below..] {
            [[x0, a0], [x1, a1], ..] => a0 + (a1 - a0) * (on_map - x0) / (x1 - x0),
            _ => 0.0,
        }
    }

    /// The slope, in degrees, that would lengthen the line as much as its ground does.
    pub(super) fn slope(&self) -> f64 {
        let [first, last] = [self.profile[0], self.profile[self.profile.len() - 1]];
        let on_map = last[0] - first[0];
        (on_map / (on_map + last[1] - first[1])).acos().to_degrees()
    }

    pub(super) fn has_faulty_elevations(&self) -> bool {
        self.end_elevations.is_none()
    }

    /// How far the farthest of the places lies to the side, if that matters.
    pub(super) fn aside<'a>(&self, places: impl Iterator<Item = &'a Place>) -> Option<f64> {
        let farthest = places.map(|place| self.turned(place)[1]).fold(0.0, f64::max);
        (farthest > ASIDE * self.length).then_some(farthest)
    }

    /// Whether a place is near enough to be a receiver of this line.
    pub(super) fn reaches(&self, place: &Place) -> bool {
        apart(place, &self.origin) <= 2.0 * self.length
    }

    pub(super) fn is_near(&self, source: &Place) -> bool {
        apart(source, &self.origin) <= FARTHEST_SOURCE
    }
}

fn apart(a: &Place, b: &Place) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// Takes from the offsets what the coordinates of a shot's `live` traces leave out.
pub(super) fn complete_from_offsets(traces: &mut [Trace], live: &[usize]) {
    let offsets: Option<Vec<f64>> = live.iter().map(|&at| traces[at].offset).collect();
    let Some(offsets) = offsets.filter(|all| all.iter().any(|&own| own != all[0])).map(signed)
    else {
        return;
    };
    let [first, last] = [live[0], live[live.len() - 1]].map(|at| traces[at].receiver);
    if live.iter().all(|&at| traces[at].receiver == first) {
        for trace in traces.iter_mut() {
            trace.receiver = trace.offset.map(|offset| [offset, 0.0, 0.0]);
            trace.source = Some([0.0; 3]);
        }
        for (&at, offset) in live.iter().zip(offsets) {
            traces[at].receiver = Some([offset, 0.0, 0.0]);
        }
    } else if let (Some(first), Some(last)) = (first, last) {
        // A source at the origin may be true, or may not have been filled in.
        let span = offsets[offsets.len() - 1] - offsets[0];
        let at_origin = |at: &usize| traces[*at].source.is_some_and(|s| s[..2] == [0.0; 2]);
        let fit_receivers = (span.abs() - apart(&first, &last)).abs() < OFFSET_ROUNDING;
        let fit_origin = (apart(&first, &[0.0; 3]) - offsets[0].abs()).abs() < OFFSET_ROUNDING;
        if live.iter().all(at_origin) && span != 0.0 && fit_receivers && !fit_origin {
            let source = [0, 1, 2].map(|i| first[i] - (last[i] - first[i]) * offsets[0] / span);
            traces.iter_mut().for_each(|trace| trace.source = Some(source));
        }
    }
}

/// Offsets with their signs, where those of a split spread were written as distances.
fn signed(mut offsets: Vec<f64>) -> Vec<f64> {
    let falling = 1 + offsets.windows(2).take_while(|pair| pair[1] < pair[0]).count();
    let (before, after) = offsets.split_at(falling);
    let is_valley = falling > 1 && !after.is_empty() && after.is_sorted_by(|a, b| a < b);
    if is_valley
        && before[falling - 1] >= 0.0
        && after[0] < before[0].max(2.0 * before[falling - 2])
    {
        // The nearest receiver is on the side of the farther of its neighbours.
        let behind = falling - usize::from(before[falling - 2] < after[0]);
        offsets[..behind].iter_mut().for_each(|offset| *offset = -*offset);
    }
    offsets
}
