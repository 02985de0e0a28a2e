//! A prior as weights on the cells' values and on the jumps between them.

use super::weights::Weights;
use crate::mesh::{Prior, System};

/// A square metre of a body's boundary costs as much as a layer of the body that is this share of its depth
/// thick. The first is about the least that kept synthetic slabs, pipes and plates in one piece, in gravity and
/// magnetics. At the second they are uniform blocks, and at twice that they spread up to the surface.
const COMPACT_LENGTH: f32 = 0.03;
const BLOCKY_LENGTH: f32 = 0.1;

/// A smooth model's correlation length, in the narrowest cells' widths.
const SMOOTHING_CELLS: f32 = 2.0;

/// `Σ cells·|value| + Σ faces·|jump|`, or the same sums of squares over twice the model's amplitude.
pub(super) struct Penalty {
    pub(super) is_squared: bool,
    pub(super) cells: Vec<f32>,
    /// The face between each cell and the next one east, north and down. It is 0 unless both are unknowns.
    pub(super) faces: [Vec<f32>; 3],
    /// How far apart those two cells lie in the mesh's order.
    pub(super) strides: [usize; 3],
}

impl Penalty {
    pub(super) fn new(system: &System, weights: &Weights) -> Self {
        let prior = system.options.prior;
        let is_squared = prior == Prior::Smooth;
        let shape = system.mesh.shape();
        let strides = [shape[2], shape[2] * shape[0], 1];
        let widths = system.mesh.widths();
        let mut cells = weights.cells.clone();
        let mut faces = [0, 1, 2].map(|_| vec![0.0; cells.len()]);
        let narrowest = widths[..2].concat().into_iter().fold(f64::MAX, f64::min) as f32;
        for cell in system.grid.cells() {
            for axis in 0..3 {
                let stride = strides[axis];
                let place = cell / stride % shape[axis];
                let side = |cell: usize, place: usize| {
                    let width = widths[axis][place] as f32;
                    let factor = match prior {
                        Prior::Smooth => (SMOOTHING_CELLS * narrowest / width).powi(2),
                        Prior::Compact => COMPACT_LENGTH * weights.depths[cell] / width,
                        Prior::TotalVariation => BLOCKY_LENGTH * weights.depths[cell] / width,
                    };
                    factor * weights.cells[cell]
                };
                let own = side(cell, place);
                let has_before = place > 0 && weights.cells[cell - stride] > 0.0;
                let has_after = place + 1 < shape[axis] && weights.cells[cell + stride] > 0.0;
                if has_after {
                    faces[axis][cell] = own.midpoint(side(cell + stride, place + 1));
                }
                // A body that ends at the air or the mesh's edge still has a boundary there.
                if !is_squared {
                    cells[cell] += own * (f32::from(!has_before) + f32::from(!has_after));
                }
            }
        }
        Self { is_squared, cells, faces, strides }
    }
}
