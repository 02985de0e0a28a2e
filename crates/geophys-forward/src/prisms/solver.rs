use std::ops::Range;

use super::evaluator::Evaluator;
use super::gravity::Gravity;
use super::{Error, Mesh, Model, Prism};
use crate::Instructions;

/// Computes vertical gravity at a fixed list of stations.
///
/// A station's gravity has the same bits whatever the thread count, and whichever other stations
/// there are. On a mesh, gravity is `A·ρ`, where the matrix `A` has a row for each station and a
/// column for each cell.
#[derive(Clone, Debug)]
pub struct Solver {
    evaluator: Evaluator<Gravity>,
}

impl Solver {
    /// The most stations in one solver.
    pub const MAX_STATIONS: usize = 10_000_000;

    /// Takes each station's easting, northing and elevation, in metres.
    ///
    /// # Errors
    ///
    /// If a coordinate is out of range, or there are too many stations.
    pub fn new(stations: impl IntoIterator<Item = [f64; 3]>) -> Result<Self, Error> {
        Ok(Self { evaluator: Evaluator::new(stations)? })
    }

    /// Runs on these instructions in place of the best ones.
    #[must_use]
    pub fn with_instructions(self, instructions: Instructions) -> Self {
        Self { evaluator: self.evaluator.with_instructions(instructions) }
    }

    /// Runs on this many threads in place of one; 0 is one for each core. Without the `threads`
    /// feature everything stays on the caller's.
    ///
    /// # Errors
    ///
    /// If there are more than 1024, or they cannot be started.
    pub fn with_threads(self, threads: usize) -> Result<Self, Error> {
        Ok(Self { evaluator: self.evaluator.with_threads(threads)? })
    }

    /// The gravity of the prisms together at each station, in mGal.
    pub fn gravity(&self, prisms: &[Prism]) -> Vec<f64> {
        let mut gravity = vec![0.0; self.evaluator.station_count()];
        let source = |prism: &Prism| {
            ([prism.easting(), prism.northing(), prism.elevation()], Gravity, prism.density())
        };
        self.evaluator.prisms(prisms.iter().map(source), &mut gravity);
        gravity
    }

    /// The gravity of a model at each station, in mGal: the product `A·ρ`.
    pub fn model_gravity(&self, model: &Model) -> Vec<f64> {
        let mut gravity = vec![0.0; self.evaluator.station_count()];
        self.evaluator.product(Gravity, model.mesh(), model.densities(), &mut gravity);
        gravity
    }

    /// The product `Aᵀ·values`: for each cell, the sum over the stations of the station's value
    /// times the cell's gravity there in mGal per kg/m³.
    ///
    /// # Errors
    ///
    /// If there is not one value for each station, or one is out of range.
    pub fn transposed_product(&self, mesh: &Mesh, values: &[f64]) -> Result<Vec<f64>, Error> {
        self.evaluator.transposed_product(Gravity, mesh, values)
    }

    /// Writes the columns of `A` for a run of `cells` into `matrix`, one after another, in mGal per
    /// kg/m³. It runs on the caller's thread.
    ///
    /// # Errors
    ///
    /// If the mesh lacks one of the cells, or `matrix` is not of that size.
    pub fn sensitivities(
        &self,
        mesh: &Mesh,
        cells: Range<usize>,
        matrix: &mut [f64],
    ) -> Result<(), Error> {
        self.evaluator.sensitivities(Gravity, mesh, cells, matrix)
    }
}
