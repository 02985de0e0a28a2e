//! Euler's equation in one window.

use rustfft::num_complex::Complex64;

use super::Solution;
use crate::potential::Grid;
use crate::potential::spectrum::Spectrum;

/// The field and its gradient, continued upward.
pub(super) struct Field<'a> {
    grid: &'a Grid,
    /// The cells from a window's centre to its edge, east and north.
    reach: [usize; 2],
    height: f64,
    value: Vec<f64>,
    /// East, north and down, in a metre.
    gradient: [Vec<f64>; 3],
    /// A gradient under this is only rounding.
    rounding: f64,
}

pub(super) struct Trial {
    pub(super) solution: Solution,
    /// The RMS gradient, less its own plane.
    pub(super) strength: f64,
    pub(super) inside: bool,
}

/// Neighbouring nodes share their errors, so a window counts as this many data however fine the grid.
const FREEDOM: f64 = 25.0;

/// A source that runs on for ever has no place along its strike. This slight pull toward the window's
/// centre gives it one.
const PULL: f64 = 1e-3;

impl<'a> Field<'a> {
    pub(super) fn new(grid: &'a Grid, spectrum: &Spectrum, window: f64) -> Self {
        let (spacing, height) = (grid.spacing(), 0.1 * window);
        let reach = [0, 1]
            .map(|i| ((0.5 * window / spacing[i]).round() as usize).min((grid.shape()[i] - 1) / 2));
        let raised = |gain: fn([f64; 2], f64) -> Complex64| {
            spectrum.filtered(|wave, size| gain(wave, size) * (-size * height).exp())
        };
        let gradient = [
            raised(|wave, _| Complex64::I * wave[0]),
            raised(|wave, _| Complex64::I * wave[1]),
            raised(|_, size| size.into()),
        ];
        let [low, high] = grid.range();
        let rounding = 1e-12 * high.max(-low) / spacing[0].min(spacing[1]);
        Self { grid, reach, height, value: raised(|_, _| Complex64::ONE), gradient, rounding }
    }

    /// The windows' centres, a fifth of a window apart and evenly placed on the grid.
    pub(super) fn centres(&self) -> impl Iterator<Item = [usize; 2]> {
        let [columns, rows] = [0, 1].map(|i| {
            let (reach, last) = (self.reach[i], self.grid.shape()[i] - 1);
            let stride = (2 * reach / 5).max(1);
            (reach + (last - 2 * reach) % stride / 2..=last - reach).step_by(stride)
        });
        rows.flat_map(move |y| columns.clone().map(move |x| [x, y]))
    }

    /// `None` for a window of which over a tenth is blank, or with nothing to solve.
    pub(super) fn solve(&self, centre: [usize; 2], index: f64) -> Option<Trial> {
        let (spacing, columns) = (self.grid.spacing(), self.grid.shape()[0]);
        // The normal equations of the background's three terms, the source's three coordinates, and
        // last the known side.
        let mut sums = [[0.0; 7]; 7];
        for row in centre[1] - self.reach[1]..=centre[1] + self.reach[1] {
            for column in centre[0] - self.reach[0]..=centre[0] + self.reach[0] {
                let node = row * columns + column;
                if self.grid.values()[node].is_nan() {
                    continue;
                }
                let x = (column as f64 - centre[0] as f64) * spacing[0];
                let y = (row as f64 - centre[1] as f64) * spacing[1];
                let [east, north, down] = self.gradient.each_ref().map(|slopes| slopes[node]);
                let terms =
                    [1.0, x, y, east, north, down, x * east + y * north + index * self.value[node]];
                for (i, sums) in sums.iter_mut().enumerate() {
                    (i..7).for_each(|j| sums[j] += terms[i] * terms[j]);
                }
            }
        }
        if sums[0][0] < 0.9 * ((2 * self.reach[0] + 1) * (2 * self.reach[1] + 1)) as f64 {
            return None;
        }
        (0..3).for_each(|pivot| eliminate(&mut sums, pivot));
        let level = sums[3][3] + sums[4][4];
        let strength = ((level + sums[5][5]) / sums[0][0]).sqrt();
        (3..5).for_each(|i| sums[i][i] += PULL * level);
        (3..6).for_each(|pivot| eliminate(&mut sums, pivot));
        let depth = sums[5][6] / sums[5][5];
        let north = (sums[4][6] - sums[4][5] * depth) / sums[4][4];
        let east = (sums[3][6] - sums[3][5] * depth - sums[3][4] * north) / sums[3][3];
        let misfit = sums[6][6] - PULL * level * (east * east + north * north);
        let sigma_m = (misfit.abs() / sums[5][5] / FREEDOM).sqrt();

        let (middle, offset) = (self.grid.place(centre), [east, north]);
        let place_m = [0, 1].map(|i| middle[i] + offset[i]);
        let inside = (0..2).all(|i| offset[i].abs() <= self.reach[i] as f64 * spacing[i]);
        let solution = Solution { place_m, depth_m: depth - self.height, sigma_m };
        (strength > self.rounding && sigma_m.is_finite()).then_some(Trial {
            solution,
            strength,
            inside,
        })
    }
}

/// One step of Gauss's elimination, on the upper triangle of a symmetric matrix.
fn eliminate(sums: &mut [[f64; 7]; 7], pivot: usize) {
    let own = sums[pivot];
    for (i, row) in sums.iter_mut().enumerate().skip(pivot + 1) {
        (i..7).for_each(|j| row[j] -= own[i] * own[j] / own[pivot]);
    }
}
