//! The exact anomaly of a prism, arranged so that little is lost to subtraction.
//!
//! A diagonal element of the tensor `T` is the difference between the solid angles of two opposite
//! faces. Any other is a signed sum, over four parallel edges, of `ln((s + l)/(s − l))`, where `l` is
//! the edge's length and `s` the sum of the distances to its ends. Two of the three differences
//! between corners are taken algebraically, and each element costs one logarithm or one arctangent.
//!
//! An axis is a constant `A`; `B` and `C` are the two after it, in turn.

use std::f64::consts::TAU;

use fearless_simd::{f64x8, prelude::*};

use super::total_field::TotalField;
use crate::elementary::{atan2, ln_1p};
use crate::prisms::kernel::{Layer, TINY};

/// A station in the plane of a face is moved this far out of the prism, in metres. It rises far more
/// than it moves sideways, so that from the top of a mesh it sees no crack between the cells.
const CLEARANCE: [f64; 3] = [1e-24, 1e-24, 1e-12];

/// The prism, mirrored so that its centre lies on the positive side of each station.
struct Mirrored<S: Simd> {
    /// Along each axis, the nearer face and the farther one. Only the nearer can be negative.
    faces: [[f64x8<S>; 2]; 3],
    size: [f64; 3],
    /// The distance to the corner of faces `i`, `j`, `k` is at `i + 2j + 4k`.
    distances: [f64x8<S>; 8],
}

/// The four edges along one axis, by their faces along the two axes after it.
struct Edges<S: Simd> {
    /// `s`
    sums: [[f64x8<S>; 2]; 2],
    /// `(s² − l²)/2`
    excesses: [[f64x8<S>; 2]; 2],
}

/// The real and imaginary parts.
type Complex<S> = [f64x8<S>; 2];

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn anomaly<S: Simd>(weights: &TotalField, layer: &Layer<S>) -> f64x8<S> {
    let (x, east) = mirror(layer.outline.x, CLEARANCE[0]);
    let (y, north) = mirror(layer.outline.y, CLEARANCE[1]);
    let (z, up) = mirror(layer.z, CLEARANCE[2]);
    let [width, length] = layer.outline.size;
    let prism = Mirrored::new([x, y, z], [width, length, layer.thickness]);
    let edges = [prism.edges::<0>(), prism.edges::<1>(), prism.edges::<2>()];

    let zero = f64x8::splat(east.token(), 0.0);
    let is_inside = x[0].max(y[0]).max(z[0]).simd_lt(0.0);
    let sum = is_inside.select(zero + weights.inside, zero);
    let sum = prism.mixed::<0>(&edges).mul_add(north * up * weights.mixed[0], sum);
    let sum = prism.mixed::<1>(&edges).mul_add(up * east * weights.mixed[1], sum);
    let sum = prism.mixed::<2>(&edges).mul_add(east * north * weights.mixed[2], sum);
    let sum = prism.diagonal::<0>(&edges).mul_add(weights.diagonal[0], sum);
    prism.diagonal::<1>(&edges).mul_add(weights.diagonal[1], sum)
}

/// The nearer and the farther of two faces, and −1 where they were mirrored or else 1.
#[cfg_attr(not(debug_assertions), inline(always))]
fn mirror<S: Simd>([low, high]: [f64x8<S>; 2], clearance: f64) -> ([f64x8<S>; 2], f64x8<S>) {
    let one = f64x8::splat(low.token(), 1.0);
    let near = low.max(-high);
    let near = near.abs().simd_lt(clearance).select(one * clearance, near);
    ([near, high.max(-low).max(near)], one.copysign(low + high))
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn times<S: Simd>([a, b]: Complex<S>, [c, d]: Complex<S>) -> Complex<S> {
    [a.mul_add(c, -(b * d)), a.mul_add(d, b * c)]
}

impl<S: Simd> Mirrored<S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(faces: [[f64x8<S>; 2]; 3], size: [f64; 3]) -> Self {
        let [x, y, z] = faces;
        let mut distances = [x[0]; 8];
        for (corner, distance) in distances.iter_mut().enumerate() {
            let [x, y, z] = [x[corner % 2], y[corner / 2 % 2], z[corner / 4]];
            *distance = x.mul_add(x, y.mul_add(y, z * z)).sqrt();
        }
        Self { faces, size, distances }
    }

    /// The distance to the corner of faces `a`, `b`, `c` along `A`, `B`, `C`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn distance<const A: usize>(&self, [a, b, c]: [usize; 3]) -> f64x8<S> {
        self.distances[(a << A) + (b << ((A + 1) % 3)) + (c << ((A + 2) % 3))]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn edges<const A: usize>(&self) -> Edges<S> {
        let [near, far] = self.faces[A];
        let is_beside = near.simd_lt(0.0);
        let any_beside = is_beside.to_bitmask() != 0;
        let mut edges = Edges { sums: [[near; 2]; 2], excesses: [[near; 2]; 2] };
        for (b, c) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let across = [self.faces[(A + 1) % 3][b], self.faces[(A + 2) % 3][c]];
            // The squared distance to the edge's line.
            let line = across[0].mul_add(across[0], across[1] * across[1]);
            let ends = [self.distance::<A>([0, b, c]), self.distance::<A>([1, b, c])];
            // The excess is r₁r₂ + near·far + line, whose first two terms cancel beside the edge.
            let mut along = ends[0].mul_add(ends[1], (near * far).abs());
            if any_beside {
                let beside = line * near.mul_add(near, far.mul_add(far, line)) / along;
                along = is_beside.select(beside, along);
            }
            edges.sums[b][c] = ends[0] + ends[1];
            edges.excesses[b][c] = along + line;
        }
        edges
    }

    /// The element of `T` for `B` and `C`, which is never negative.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mixed<const A: usize>(&self, edges: &[Edges<S>; 3]) -> f64x8<S> {
        let [near_rise, near_base] = self.edge_pair::<A>(edges, 0);
        let [far_rise, far_base] = self.edge_pair::<A>(edges, 1);
        let rise = near_rise.mul_add(far_base, -(far_rise * near_base));
        ln_1p(rise / (near_base * (far_base + far_rise)).max(TINY))
    }

    /// The two edges along `A` in face `c` along `C` differ by `ln(1 + rise/base)`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn edge_pair<const A: usize>(&self, edges: &[Edges<S>; 3], c: usize) -> [f64x8<S>; 2] {
        let Edges { sums, excesses } = &edges[A];
        let length = self.size[A];
        let [near, far] = self.faces[(A + 1) % 3];
        // From one edge to the other, each end's distance grows by far² − near² over one of these.
        let [first, second] = edges[(A + 1) % 3].sums[c];
        let growth = (near + far) * (self.size[(A + 1) % 3] * length) * (first + second);
        let base = first * second * excesses[0][c] * (sums[1][c] + length);
        [growth * (sums[0][c] + length), base]
    }

    /// The element of `T` for `A` twice.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn diagonal<const A: usize>(&self, edges: &[Edges<S>; 3]) -> f64x8<S> {
        let near = self.half_solid_angle::<A>(edges, 0);
        let [real, imaginary] = self.half_solid_angle::<A>(edges, 1);
        let [real, imaginary] = times(near, [real, -imaginary]);
        let half = atan2(imaginary, real);
        // Between the faces the difference is negative, and may pass −π.
        let has_wrapped = self.faces[A][0].simd_lt(0.0) & half.simd_gt(0.0);
        has_wrapped.select(half - TAU, half) * 2.0
    }

    /// A number whose argument is half the solid angle of face `a` along `A`, with that face's sign.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn half_solid_angle<const A: usize>(&self, edges: &[Edges<S>; 3], a: usize) -> Complex<S> {
        let height = self.faces[A][a];
        let x = self.faces[(A + 1) % 3];
        let y = self.faces[(A + 2) % 3];
        let [width, length] = [self.size[(A + 1) % 3], self.size[(A + 2) % 3]];
        let [along_x, along_y] = [&edges[(A + 1) % 3], &edges[(A + 2) % 3]];

        // Two triangles that meet on a diagonal.
        let mut halves = [[height; 2]; 2];
        for (end, half) in halves.iter_mut().enumerate() {
            let excesses = along_x.excesses[end][a] * along_y.excesses[a][end];
            let real = (x[end] * y[end]).mul_add(-width * length, excesses);
            *half = [real, height * (width * length) * self.distance::<A>([a, end, end])];
        }
        let [mut real, mut imaginary] = times(halves[0], halves[1]);

        // They are singular on that diagonal. Over the face, take four that meet under the station.
        let is_over = x[0].max(y[0]).simd_lt(0.0);
        if is_over.to_bitmask() != 0 {
            for (end, half) in halves.iter_mut().enumerate() {
                let one = height.abs().mul_add(along_x.sums[end][a], along_x.excesses[end][a]);
                let other = height.abs().mul_add(along_y.sums[a][end], along_y.excesses[a][end]);
                *half = times([one, y[end].abs() * width], [other, x[end].abs() * length]);
            }
            let fan = times(halves[0], halves[1]);
            real = is_over.select(fan[0], real);
            imaginary = is_over.select(fan[1], imaginary);
        }
        [real, imaginary.copysign(height)]
    }
}
