//! Gauss–Newton steps on `‖r‖² + stiffness · ‖D·depths‖²`, inside the bounds.

use nalgebra::DMatrix;

use super::problem::Work;
use super::{Problem, cholesky};
use crate::misfit::dot;

/// The most times that one step revises which prisms rest on a bound.
const REVISIONS: usize = 6;

/// The normal equations at one model.
pub(super) struct Newton<'a> {
    problem: &'a Problem,
    depths: Vec<f64>,
    /// Weighted, with a column for each prism.
    jacobian: DMatrix<f64>,
    curvature: DMatrix<f64>,
    descent: Vec<f64>,
}

impl<'a> Newton<'a> {
    /// Linearises at the model that `work` last evaluated.
    pub(super) fn new(problem: &'a Problem, work: &mut Work, stiffness: f64) -> Self {
        let (stations, depths) = (problem.factors.len(), work.basin.depths().to_vec());
        let mut values = Vec::with_capacity(stations * depths.len());
        for prism in 0..depths.len() {
            let column = work.solver.jacobian_column(&work.basin, prism).unwrap_or_default();
            values
                .extend(column.iter().zip(&problem.factors).map(|(slope, factor)| slope * factor));
        }
        let mut descent: Vec<f64> =
            values.chunks_exact(stations).map(|column| dot(column, &work.residuals)).collect();
        let jacobian = DMatrix::from_vec(stations, depths.len(), values);
        let mut curvature = jacobian.transpose() * &jacobian;
        problem.roughness.stiffen(stiffness, &depths, &mut curvature, &mut descent);
        // Keeps the matrix definite where neither the data nor the roughness holds a prism.
        let ridge = 1e-11 * problem.anomaly.sensitivity().powi(2);
        (0..depths.len())
            .for_each(|i| curvature[(i, i)] = curvature[(i, i)] * (1.0 + 1e-14) + ridge);
        Self { problem, depths, jacobian, curvature, descent }
    }

    /// The depths at the minimum of the linearised cost, by a primal–dual active set.
    pub(super) fn target(&self) -> Option<Vec<f64>> {
        let (limits, prisms) = (self.problem.bounds.limits(), 0..self.depths.len());
        let held = |prism: usize, depth: f64, pull: f64| {
            let [least, greatest] = limits[prism];
            (depth <= least && pull <= 0.0) || (depth >= greatest && pull >= 0.0)
        };
        let (mut target, mut pull) = (self.depths.clone(), self.descent.clone());
        let mut free: Vec<usize> =
            prisms.clone().filter(|&i| !held(i, target[i], pull[i])).collect();
        for _ in 0..REVISIONS {
            let step = cholesky::solve(self.stacked(&free, 1, |_, prism| pull[prism]))?;
            free.iter().zip(step).for_each(|(&prism, step)| target[prism] += step);
            let beyond: Vec<bool> = prisms
                .clone()
                .map(|i| !(limits[i][0]..=limits[i][1]).contains(&target[i]))
                .collect();
            let unclipped = self.pull_at(&target);
            self.problem.confine(&mut target);
            let stays = |&i: &usize| match free.binary_search(&i) {
                Ok(_) => !beyond[i],
                Err(_) => !held(i, target[i], unclipped[i]),
            };
            let revised: Vec<usize> = prisms.clone().filter(stays).collect();
            if revised == free {
                break;
            }
            (free, pull) = (revised, self.pull_at(&target));
        }
        target.iter().all(|depth| depth.is_finite()).then_some(target)
    }

    /// The trace of the influence matrix: how many numbers the model takes from the data.
    pub(super) fn freedom(&self) -> Option<f64> {
        let limits = self.problem.bounds.limits();
        let free: Vec<usize> = (0..limits.len()).filter(|&i| limits[i][0] < limits[i][1]).collect();
        let stacked =
            self.stacked(&free, self.jacobian.nrows(), |row, prism| self.jacobian[(row, prism)]);
        let factor = cholesky::factor(stacked)?;
        let tails =
            factor.as_slice().chunks_exact(factor.nrows()).map(|column| &column[free.len()..]);
        Some(tails.map(|tail| dot(tail, tail)).sum())
    }

    /// The prisms that are not fixed, and the lower Cholesky factor of their curvature. A narrow
    /// range, or a pull against a bound, holds a prism as a further datum with this `noise` would.
    pub(super) fn curvature_root(&self, noise: f64) -> Option<(Vec<usize>, DMatrix<f64>)> {
        let limits = self.problem.bounds.limits();
        let free: Vec<usize> = (0..limits.len()).filter(|&i| limits[i][0] < limits[i][1]).collect();
        let mut curvature = self.stacked(&free, 0, |_, _| 0.0);
        for (index, &prism) in free.iter().enumerate() {
            let pull =
                if limits[prism].contains(&self.depths[prism]) { self.descent[prism] } else { 0.0 };
            curvature[(index, index)] += 12.0
                * (noise / (limits[prism][1] - limits[prism][0])).powi(2)
                + (pull / noise).powi(2);
        }
        Some((free, cholesky::factor(curvature)?))
    }

    /// The linearised direction of descent at other depths.
    fn pull_at(&self, depths: &[f64]) -> Vec<f64> {
        let step: Vec<f64> = depths.iter().zip(&self.depths).map(|(to, from)| to - from).collect();
        let columns = self.curvature.as_slice().chunks_exact(step.len());
        columns.zip(&self.descent).map(|(column, descent)| descent - dot(column, &step)).collect()
    }

    /// The curvature of the `free` prisms, over some more rows.
    fn stacked(
        &self,
        free: &[usize],
        more: usize,
        below: impl Fn(usize, usize) -> f64,
    ) -> DMatrix<f64> {
        let mut values = Vec::with_capacity((free.len() + more) * free.len());
        for &prism in free {
            let column = &self.curvature.as_slice()[prism * self.depths.len()..];
            values.extend(free.iter().map(|&row| column[row]));
            values.extend((0..more).map(|row| below(row, prism)));
        }
        DMatrix::from_vec(free.len() + more, free.len(), values)
    }
}
