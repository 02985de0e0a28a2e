//! The few point sources that best explain a survey's strongest anomaly. They tell whether the
//! anomaly has the shape and the sign that the kernel and the range can make.

use super::regional::Basis;
use super::{Kernel, Regional};
use crate::vector::dot;

/// The anomaly is judged within this many of its half-widths of its peak, on so many stations.
const WINDOW: f64 = 5.0;
const STATIONS: [usize; 2] = [30, 300];

/// A point source explains an anomaly if it leaves under this share of its variance. It explains it
/// better than another if it leaves under this share of what that one leaves.
const EXPLAINED: f64 = 0.25;
const BETTER: f64 = 0.4;

/// A long or dipping body takes up to this many sources. Each is placed anew so many times, given the others.
const MOST_SOURCES: usize = 3;
const SWEEPS: usize = 6;

/// The stations around the peak, and their values less a plane.
pub(crate) struct Anomaly {
    stations: Vec<[f64; 3]>,
    values: Vec<f64>,
    plane: Basis,
    peak: [f64; 3],
    half_width: f64,
}

impl Anomaly {
    /// `None` if there are too few stations to tell its shape.
    pub(super) fn strongest(stations: &[[f64; 3]], mut values: Vec<f64>) -> Option<Self> {
        let plane_of = |at: &[[f64; 3]]| Basis::new(Regional::Linear, at, &vec![1.0; at.len()]);
        plane_of(stations).remove(&mut values);
        let top = (0..values.len()).max_by(|&a, &b| values[a].abs().total_cmp(&values[b].abs()))?;
        let peak = stations[top];
        let distance = |at: usize| (stations[at][0] - peak[0]).hypot(stations[at][1] - peak[1]);
        let mut near: Vec<(f64, usize)> = (0..values.len()).map(|at| (distance(at), at)).collect();
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        let half_width = near.iter().find(|&&(_, at)| values[at] / values[top] < 0.5)?.0;
        let inside = near.partition_point(|&(distance, _)| distance < WINDOW * half_width);
        let window = near.get(..inside.max(STATIONS[0]))?;
        let chosen =
            || window.iter().step_by(window.len().div_ceil(STATIONS[1])).map(|near| near.1);

        let stations: Vec<_> = chosen().map(|at| stations[at]).collect();
        let mut values: Vec<_> = chosen().map(|at| values[at]).collect();
        let plane = plane_of(&stations);
        plane.remove(&mut values);
        (half_width > 0.0).then_some(Self { stations, values, plane, peak, half_width })
    }

    /// Whether some sources of the `other` kernel and sign explain it, and better than as many of the `own`.
    pub(crate) fn prefers<K: Kernel>(&self, other: (&K, f64), own: (&K, f64)) -> bool {
        let mut pairs = self.unexplained(other).into_iter().zip(self.unexplained(own));
        pairs.any(|(other, own)| other < EXPLAINED && other < BETTER * own)
    }

    /// The share of the variance that one source of this sign leaves, then two, and so on; by backfitting.
    fn unexplained<K: Kernel>(&self, source: (&K, f64)) -> [f64; MOST_SOURCES] {
        let mut left = self.values.clone();
        let mut fields: Vec<Vec<f64>> = Vec::new();
        [(); MOST_SOURCES].map(|()| {
            fields.push(vec![0.0; left.len()]);
            for _ in 0..if fields.len() == 1 { 1 } else { SWEEPS } {
                for field in fields.iter_mut().rev() {
                    left.iter_mut().zip(&*field).for_each(|(left, own)| *left += own);
                    *field = self.best_field(source, &left);
                    left.iter_mut().zip(&*field).for_each(|(left, own)| *left -= own);
                }
            }
            dot(&left, &left) / dot(&self.values, &self.values)
        })
    }

    /// The field of the source of this sign that best explains `values`: a coarse grid, and then a
    /// compass search. A trial is an offset east and north in half-widths, and log₂ of the depth in them.
    fn best_field(&self, (kernel, sign): (&impl Kernel, f64), values: &[f64]) -> Vec<f64> {
        let fitted = |at: [f64; 3]| {
            let offset = [at[0], at[1], -at[2].exp2()];
            let source = [0, 1, 2].map(|axis| self.peak[axis] + self.half_width * offset[axis]);
            let field_at = |at: &[f64; 3]| kernel.point_field([0, 1, 2].map(|i| at[i] - source[i]));
            let mut field: Vec<f64> = self.stations.iter().map(field_at).collect();
            self.plane.remove(&mut field);
            let size = sign * (sign * dot(&field, values) / dot(&field, &field)).max(0.0);
            field.iter_mut().for_each(|value| *value *= size);
            field
        };
        let trial = |at: [f64; 3]| (1.0 - dot(&fitted(at), values) / dot(values, values), at);
        let lower = |a: (f64, [f64; 3]), b: (f64, [f64; 3])| if b.0 < a.0 { b } else { a };
        let node = |at: i32| [at % 5 - 2, at / 5 % 5 - 2, at / 25].map(f64::from);
        let mut best = (0..75).map(node).map(trial).fold((1.0, [0.0; 3]), lower);
        for step in [0.5, 0.5, 0.25, 0.25, 0.125, 0.125] {
            for (axis, change) in (0..3).flat_map(|axis| [(axis, step), (axis, -step)]) {
                let mut moved = best.1;
                moved[axis] += change;
                best = lower(best, trial(moved));
            }
        }
        fitted(best.1)
    }
}
