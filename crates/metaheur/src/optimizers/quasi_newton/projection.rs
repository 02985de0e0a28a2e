//! The nearest point of a polyhedron, by the dual active-set method of Goldfarb and Idnani.

use crate::linear::{add_scaled, dot, squared_length};

/// A face is broken once it is passed by more than this share of the numbers involved.
const ROUNDING: f64 = 1e-15;

/// A normal with only this share of its length outside the span of others depends on them.
const DEPENDENT: f64 = 1e-11;

/// The polyhedron of the points `z` with `normal·z ≤ limit` for each of its faces.
#[derive(Default)]
pub(super) struct Polyhedron {
    normals: Vec<f64>,
    limits: Vec<f64>,
    /// For each face, its Lagrange multiplier in the last projection.
    pub(super) multipliers: Vec<f64>,
    /// The faces that the point lies on.
    active: Vec<usize>,
    /// The QR factors of their normals: an orthonormal basis, and the triangle column by column.
    basis: Vec<f64>,
    triangle: Vec<f64>,
    /// A normal's part outside the basis, its coordinates in it, and those in the active normals.
    outside: Vec<f64>,
    coordinates: Vec<f64>,
    shares: Vec<f64>,
}

impl Polyhedron {
    pub(super) fn clear(&mut self) {
        self.normals.clear();
        self.limits.clear();
    }

    pub(super) fn push(&mut self, normal: impl Iterator<Item = f64>, limit: f64) {
        self.normals.extend(normal);
        self.limits.push(limit);
    }

    /// Moves `point` to the nearest one inside. False if there is none.
    pub(super) fn project(&mut self, point: &mut [f64]) -> bool {
        let n = point.len();
        self.multipliers.clear();
        self.multipliers.resize(self.limits.len(), 0.0);
        self.active.clear();
        self.refactor(0, n);
        let size = squared_length(point).sqrt();
        // Each pass raises the dual's value, so only rounding could make them go on for ever.
        for _ in 0..n + 20 {
            let mut is_inside = true;
            for face in 0..self.limits.len() {
                let normal = &self.normals[face * n..][..n];
                let excess = dot(normal, point) - self.limits[face];
                if excess > 0.0
                    && excess > ROUNDING * size * squared_length(normal).sqrt()
                    && !self.active.contains(&face)
                {
                    is_inside = false;
                    if !self.activate(face, point) {
                        return false;
                    }
                }
            }
            if is_inside {
                return true;
            }
        }
        false
    }

    /// Moves `point` onto a face that it breaks, leaving any active face that holds it back.
    fn activate(&mut self, face: usize, point: &mut [f64]) -> bool {
        let n = point.len();
        loop {
            self.decompose(face, n);
            self.solve_for_shares();
            let normal = &self.normals[face * n..][..n];
            let room = squared_length(&self.outside);
            let is_free = room > DEPENDENT * DEPENDENT * squared_length(normal);
            let full = if is_free {
                (dot(normal, point) - self.limits[face]) / room
            } else {
                f64::INFINITY
            };
            let releases = self.active.iter().zip(&self.shares).enumerate();
            let release = (releases.filter(|(_, (_, share))| **share > 0.0))
                .map(|(slot, (&other, share))| (self.multipliers[other] / share, slot))
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .filter(|&(length, _)| length < full);
            let length = release.map_or(full, |(length, _)| length);
            if !length.is_finite() {
                return false;
            }
            if is_free {
                add_scaled(point, -length, &self.outside);
            }
            for (&other, share) in self.active.iter().zip(&self.shares) {
                self.multipliers[other] = (self.multipliers[other] - length * share).max(0.0);
            }
            self.multipliers[face] += length;
            let Some((_, slot)) = release else {
                self.active.push(face);
                self.extend_basis();
                return true;
            };
            self.multipliers[self.active.remove(slot)] = 0.0;
            self.refactor(slot, n);
        }
    }

    /// Gram–Schmidt, twice over so that what is left is orthogonal to the basis despite rounding.
    fn decompose(&mut self, face: usize, n: usize) {
        self.normals[face * n..][..n].clone_into(&mut self.outside);
        self.coordinates.clear();
        self.coordinates.resize(self.basis.len() / n, 0.0);
        for _ in 0..2 {
            for (axis, coordinate) in self.basis.chunks_exact(n).zip(&mut self.coordinates) {
                let along = dot(axis, &self.outside);
                add_scaled(&mut self.outside, -along, axis);
                *coordinate += along;
            }
        }
    }

    fn solve_for_shares(&mut self) {
        self.shares.clone_from(&self.coordinates);
        for slot in (0..self.shares.len()).rev() {
            let column = &self.triangle[slot * (slot + 1) / 2..];
            let share = self.shares[slot] / column[slot];
            self.shares[slot] = share;
            add_scaled(&mut self.shares[..slot], -share, column);
        }
    }

    fn extend_basis(&mut self) {
        let length = squared_length(&self.outside).sqrt();
        self.basis.extend(self.outside.iter().map(|entry| entry / length));
        self.triangle.extend_from_slice(&self.coordinates);
        self.triangle.push(length);
    }

    /// Factors the active normals anew from this `slot` on.
    fn refactor(&mut self, slot: usize, n: usize) {
        self.basis.truncate(slot * n);
        self.triangle.truncate(slot * (slot + 1) / 2);
        for slot in slot..self.active.len() {
            self.decompose(self.active[slot], n);
            self.extend_basis();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    /// The Karush–Kuhn–Tucker conditions, which only the nearest point meets.
    #[test]
    fn a_projection_is_inside_and_pushed_only_by_the_faces_that_it_touches() {
        let mut random = Random::new(1);
        for case in 0..500 {
            let n = 1 + case % 6;
            let mut polyhedron = Polyhedron::default();
            for _ in 0..case % 17 {
                let limit = random.uniform();
                polyhedron.push((0..n).map(|_| random.normal()), limit);
            }
            let from: Vec<f64> = (0..n).map(|_| 5.0 * random.normal()).collect();
            let mut point = from.clone();
            assert!(polyhedron.project(&mut point));
            let mut pushed_back = point.clone();
            for (face, normal) in polyhedron.normals.chunks(n).enumerate() {
                let slack = polyhedron.limits[face] - dot(normal, &point);
                let multiplier = polyhedron.multipliers[face];
                assert!(slack > -1e-9 && multiplier >= 0.0 && slack * multiplier < 1e-9);
                add_scaled(&mut pushed_back, multiplier, normal);
            }
            assert!(pushed_back.iter().zip(&from).all(|(a, b)| (a - b).abs() < 1e-9));
        }
    }

    #[test]
    fn faces_that_leave_no_room_have_no_nearest_point() {
        let mut polyhedron = Polyhedron::default();
        polyhedron.push([1.0, 1.0].into_iter(), -1.0);
        polyhedron.push([-2.0, -2.0].into_iter(), 1.0);
        assert!(!polyhedron.project(&mut [0.0, 0.0]));
    }
}
