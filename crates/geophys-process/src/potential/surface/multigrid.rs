//! An approximate inverse of the plate's stiffness, at a cost in proportion to its nodes.

use super::matrix::Matrix;
use super::springs::{self, Spring};

/// The plate on one grid, and on all the coarser ones.
pub(super) struct Level {
    shape: [usize; 2],
    pub(super) springs: Vec<Spring>,
    pub(super) matrix: Matrix,
    /// Coarser grids are cheap, and get more.
    sweeps: usize,
    coarser: Option<Box<Level>>,
}

/// A shape has a quarter of the energy on cells of half the size, which would make this 4. Pressing it
/// back at the springs costs energy too, and this converges fastest on lines and scattered data alike.
const COARSE_GAIN: f64 = 2.7;

/// Enough to solve a grid that is too narrow to coarsen.
const LAST_SWEEPS: usize = 30;

impl Level {
    pub(super) fn new(shape: [usize; 2], data: impl Iterator<Item = [f64; 3]> + Clone) -> Self {
        Self::on(shape, springs::gather(shape, data), 1)
    }

    fn on(shape: [usize; 2], springs: Vec<Spring>, sweeps: usize) -> Self {
        // With a spring on every node there is no long wave for a coarser grid to find.
        let held = springs.len() == shape[0] * shape[1];
        let coarser = (shape[0].min(shape[1]) > 4 && !held).then(|| {
            let shape = shape.map(|count| count / 2 + 1);
            let halved = springs.iter().map(|spring| spring.mean.map(|at| 0.5 * at));
            Box::new(Self::on(shape, springs::gather(shape, halved), sweeps + sweeps.div_ceil(2)))
        });
        let sweeps = if coarser.is_none() && !held { LAST_SWEEPS } else { sweeps };
        Self { shape, matrix: Matrix::new(shape, &springs), springs, sweeps, coarser }
    }

    pub(super) fn columns(&self) -> usize {
        self.shape[0]
    }

    /// Roughly the shape that these forces give: one V-cycle. It is symmetric and positive definite,
    /// as conjugate gradients need.
    pub(super) fn respond(&self, forces: &[f64]) -> Vec<f64> {
        let matrix = &self.matrix;
        let mut u = matrix.relax_from_flat(forces);
        (1..self.sweeps).for_each(|_| matrix.relax_forward(forces, &mut u));
        if let Some(coarser) = &self.coarser {
            let mut rest = match self.sweeps {
                1 => matrix.unbalanced_after_one_sweep(&u),
                _ => matrix.unbalanced(forces, &u),
            };
            let lift = coarser.respond(&self.coarsen(&mut rest, coarser));
            self.refine(&lift[coarser.matrix.nodes()], coarser, &mut rest);
            u[matrix.nodes()].iter_mut().zip(rest).for_each(|(u, lift)| *u += lift);
        }
        (0..self.sweeps).for_each(|_| matrix.relax_backward(forces, &mut u));
        u
    }

    /// A coarser grid's shape on this one. It is pressed back at each spring, because the coarser
    /// grid's springs are softer.
    fn refine(&self, coarse: &[f64], coarser: &Self, fine: &mut Vec<f64>) {
        let ([columns, rows], [few_columns, few_rows]) = (self.shape, coarser.shape);
        let mut line = vec![0.0; few_columns];
        fine.clear();
        let across: Vec<_> = (0..columns).map(|x| parents(x, few_columns)).collect();
        for y in 0..rows {
            line.fill(0.0);
            for (row, weight) in parents(y, few_rows).into_iter().filter(|tap| tap.1 != 0.0) {
                line.iter_mut()
                    .zip(&coarse[row * few_columns..])
                    .for_each(|(sum, u)| *sum += weight * u);
            }
            fine.extend(
                across.iter().map(|taps| taps.iter().map(|&(x, w)| w * line[x]).sum::<f64>()),
            );
        }
        let heights: Vec<f64> = self.springs.iter().map(|s| s.height(fine, columns)).collect();
        self.springs.iter().zip(heights).for_each(|(spring, height)| fine[spring.node] -= height);
    }

    /// Forces on the coarser grid: the transpose of [`Level::refine`].
    fn coarsen(&self, fine: &mut [f64], coarser: &Self) -> Vec<f64> {
        let (columns, [few_columns, few_rows]) = (self.shape[0], coarser.shape);
        let held: Vec<f64> = self.springs.iter().map(|spring| fine[spring.node]).collect();
        for (spring, force) in self.springs.iter().zip(held) {
            spring.taps(columns).for_each(|(node, weight)| fine[node] -= weight * force);
        }
        let (mut coarse, mut line) = (coarser.matrix.zeros(), vec![0.0; few_columns]);
        let across: Vec<_> = (0..columns).map(|x| parents(x, few_columns)).collect();
        for (y, forces) in fine.chunks(columns).enumerate() {
            line.fill(0.0);
            for (taps, force) in across.iter().zip(forces) {
                taps.iter().for_each(|&(x, weight)| line[x] += weight * force);
            }
            for (row, weight) in parents(y, few_rows).into_iter().filter(|tap| tap.1 != 0.0) {
                let sums = &mut coarse[coarser.matrix.margin() + row * few_columns..];
                sums.iter_mut()
                    .zip(&line)
                    .for_each(|(sum, force)| *sum += COARSE_GAIN * weight * force);
            }
        }
        coarse
    }
}

/// The nodes, among `count` coarse ones, that a fine node is interpolated from, with their weights:
/// cubic, with no curvature at the ends.
fn parents(fine: usize, count: usize) -> [(usize, f64); 4] {
    let at = fine / 2;
    let weights = match at {
        _ if fine.is_multiple_of(2) => [0.0, 16.0, 0.0, 0.0],
        0 => [0.0, 7.0, 10.0, -1.0],
        _ if at + 2 == count => [-1.0, 10.0, 7.0, 0.0],
        _ => [-1.0, 9.0, 9.0, -1.0],
    };
    [0, 1, 2, 3].map(|k| ((at + k).clamp(1, count) - 1, weights[k] / 16.0))
}
