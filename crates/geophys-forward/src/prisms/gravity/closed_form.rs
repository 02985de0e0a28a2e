//! The exact field of a prism, arranged so that nothing large is subtracted.
//!
//! The field is the potential of the top face minus that of the bottom one. A face's potential is
//! `Σ d·ln((s + l)/(s − l)) − |z|·Ω`. The sum is over its edges: `l` is an edge's length, `s` the
//! sum of the distances to its ends, and `d` its outward offset from the station on the map. `Ω` is
//! the face's solid angle.

use fearless_simd::{f64x8, prelude::*};

use crate::elementary::{atan2, ln_1p};
use crate::prisms::kernel::{Outline, TINY};

/// The corners at the ends of the west, east, south and north edges. Corner `2i + j` is at
/// `x[i]`, `y[j]`.
const ENDS: [[usize; 2]; 4] = [[0, 1], [2, 3], [0, 2], [1, 3]];

/// The outline at one elevation. Cells one above the other share a face, and so its four corners.
pub(in crate::prisms) struct Face<S: Simd> {
    z: f64x8<S>,
    distances: [f64x8<S>; 4],
    /// `(s² − l²)/2` for each edge.
    excesses: [f64x8<S>; 4],
    /// `|z|·Ω`
    cone: f64x8<S>,
}

impl<S: Simd> Face<S> {
    /// Room for [`Outline::face`] to write in. A face is too large to move cheaply.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn blank(simd: S) -> Self {
        let zero = f64x8::splat(simd, 0.0);
        Self { z: zero, distances: [zero; 4], excesses: [zero; 4], cone: zero }
    }
}

// Kept out of their caller, which would otherwise be very slow to compile.
impl<S: Simd> Outline<S> {
    /// Writes the face that lies `z` above the stations.
    #[inline(never)]
    pub(super) fn face(&self, z: f64x8<S>, face: &mut Face<S>) {
        z.token().vectorize(
            #[cfg_attr(not(debug_assertions), inline(always))]
            || *face = self.inlined_face(z),
        );
    }

    /// The field, over `Gρ`, of the prism between two faces that are `thickness` apart.
    #[inline(never)]
    pub(super) fn field(&self, top: &Face<S>, bottom: &Face<S>, thickness: f64) -> f64x8<S> {
        top.z.token().vectorize(
            #[cfg_attr(not(debug_assertions), inline(always))]
            || self.inlined_field(top, bottom, thickness),
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn inlined_face(&self, z: f64x8<S>) -> Face<S> {
        let Self { x, y, size } = *self;
        // The squared distance to each edge's line.
        let mut lines = [x[0], x[1], y[0], y[1]];
        for line in &mut lines {
            *line = line.mul_add(*line, z * z);
        }
        let (mut distances, mut excesses) = (lines, lines);
        for (corner, distance) in distances.iter_mut().enumerate() {
            *distance = y[corner % 2].mul_add(y[corner % 2], lines[corner / 2]).sqrt();
        }
        for (edge, [first, second]) in ENDS.into_iter().enumerate() {
            let ([a, b], line) = (if edge < 2 { y } else { x }, lines[edge]);
            // The excess is r₁r₂ + ab + line, whose first two terms cancel beside the edge.
            let sum = distances[first].mul_add(distances[second], (a * b).abs());
            let beside = line * a.mul_add(a, b.mul_add(b, line)) / sum.max(TINY);
            excesses[edge] = (a * b).simd_lt(0.0).select(beside, sum) + line;
        }
        // Each half of the rectangle subtends twice the argument of one complex number.
        let area = size[0] * size[1];
        let real = [
            excesses[0] * excesses[2] - x[0] * y[0] * area,
            excesses[1] * excesses[3] - x[1] * y[1] * area,
        ];
        let imaginary = [z * distances[0] * area, z * distances[3] * area];
        let half_angle = atan2(
            real[0].mul_add(imaginary[1], real[1] * imaginary[0]).abs(),
            real[0] * real[1] - imaginary[0] * imaginary[1],
        );
        Face { z, distances, excesses, cone: (z + z).abs() * half_angle }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn inlined_field(&self, top: &Face<S>, bottom: &Face<S>, thickness: f64) -> f64x8<S> {
        let middle = top.z + bottom.z;
        // How much each corner's distance differs between the faces.
        let mut gaps = top.distances;
        for (gap, other) in gaps.iter_mut().zip(bottom.distances) {
            *gap = middle.abs() * thickness / (*gap + other).max(TINY);
        }
        let offsets = [-self.x[0], self.x[1], -self.y[0], self.y[1]];
        let mut edges = f64x8::splat(middle.token(), 0.0);
        for (edge, [first, second]) in ENDS.into_iter().enumerate() {
            let length = self.size[1 - edge / 2];
            let upper = top.distances[first] + top.distances[second] + length;
            let lower = bottom.distances[first] + bottom.distances[second] + length;
            let excess = top.excesses[edge].min(bottom.excesses[edge]);
            let rise = (gaps[first] + gaps[second]) * upper.min(lower) * length;
            let ratio = rise / (excess * upper.max(lower)).max(TINY);
            edges = offsets[edge].mul_add(ln_1p(ratio), edges);
        }
        middle.simd_lt(0.0).select(edges, -edges) + (bottom.cone - top.cone)
    }
}
