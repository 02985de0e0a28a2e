//! The linear system that the solvers work on, but for its matrix.

use geophys_forward::prisms::Mesh;
use metaheur::Space;

use super::Options;
use super::grid::Grid;
use super::regional::Basis;
use crate::dense::Vector;

/// `matrix · values ≈ data`, within limits. Each row is scaled so that all have the same noise, and
/// the regional field is projected out.
#[derive(Clone, Debug)]
pub(crate) struct System {
    pub(crate) mesh: Mesh,
    pub(super) grid: Grid,
    pub(super) stations: Vec<[f64; 3]>,
    /// The factor on each station's row of the matrix and of the data.
    pub(crate) row_factors: Vec<f64>,
    pub(super) regional: Basis,
    pub(super) data: Vector,
    /// The RMS residual that is worth aiming for.
    pub(super) noise: f64,
    /// Whether that comes from sigmas. If not, it is an estimate, and the data may be exact.
    pub(super) is_noise_known: bool,
    pub(super) range: [f64; 2],
    /// The values that a step allows; empty without one.
    pub(super) levels: Vec<f64>,
    /// As [`Property::negligible`](super::Property::negligible).
    pub(super) negligible: f64,
    pub(super) options: Options,
    pub(crate) space: Space,
}

impl System {
    /// The mesh's index of each unknown, and its size in metres.
    pub(super) fn unknown_cells(&self) -> impl Iterator<Item = (usize, [f64; 3])> {
        let [east, north, down] = self.mesh.widths();
        self.grid.columns.iter().flat_map(move |column| {
            let index = column.air().start / down.len();
            let [width, length] = [east[index % east.len()], north[index / east.len()]];
            column.cells().zip(column.layers.clone().map(move |layer| [width, length, down[layer]]))
        })
    }

    /// The value of every cell of the mesh at a point, with 0 for air.
    pub(super) fn on_mesh(&self, point: &[f64]) -> Vec<f32> {
        let mut cells = vec![0.0; self.mesh.cell_count()];
        self.grid.cells().zip(point).for_each(|(cell, &value)| cells[cell] = value as f32);
        cells
    }

    /// The nearest point of the space to these values of the unknowns.
    pub(super) fn allowed_point(&self, values: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let allowed = |(cell, value): (usize, f64)| {
            let [low, high] = self.options.bounds_of(cell, self.range);
            if self.levels.is_empty() { value.max(low).min(high) } else { self.allowed(value) }
        };
        self.grid.cells().zip(values).map(allowed).collect()
    }

    /// The point that a solver starts from: the nearest to the reference model.
    pub(super) fn start(&self) -> Vec<f64> {
        self.allowed_point(self.grid.cells().map(|cell| self.options.reference_of(cell)))
    }

    /// Observed minus a model's `field` and the best regional one, in scaled rows.
    pub(super) fn residuals_of(&self, field: &[f64]) -> Vec<f64> {
        let rows = self.data.iter().zip(field).zip(&self.row_factors);
        let mut residuals: Vec<f64> = rows.map(|((data, at), factor)| data - factor * at).collect();
        self.regional.remove(&mut residuals);
        residuals
    }

    /// The data's part of the cost for this χ², and its derivative. It is minus the log-likelihood; an
    /// unknown noise takes its likeliest level, up to the estimate, so that an exact fit stands out.
    pub(super) fn misfit(&self, squares: f64) -> (f64, f64) {
        let count = self.data.len() as f64;
        let variance = self.noise * self.noise;
        if self.is_noise_known {
            return (squares / variance / 2.0, 0.5 / variance);
        }
        let variance = (squares / count).clamp(1.0, variance);
        ((squares / variance + count * variance.ln()) / 2.0, 0.5 / variance)
    }

    /// The index of the level nearest to a value.
    pub(super) fn level(&self, value: f64) -> usize {
        let steps = (value - self.levels[0]) / (self.levels[1] - self.levels[0]);
        ((steps + 0.5) as usize).min(self.levels.len() - 1)
    }

    /// The nearest value that a cell may have.
    pub(super) fn allowed(&self, value: f64) -> f64 {
        let [low, high] = self.range;
        if self.levels.is_empty() {
            value.max(low).min(high)
        } else {
            self.levels[self.level(value)]
        }
    }
}
