//! A system with its whole matrix, for the colony and the solvers that factorise.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use metaheur::Budget;

use super::regional::Basis;
use super::{Kernel, System};
use crate::dense::{Matrix, Vector};
use crate::vector::dot;

/// Systems with other data share all but the first field.
#[derive(Clone, Debug)]
pub(super) struct DenseSystem {
    pub(super) system: Arc<System>,
    /// A column for each unknown.
    pub(super) matrix: Arc<Matrix>,
    /// The length of each unknown's column before the rows were scaled.
    pub(super) norms: Arc<Vector>,
    /// Each unknown's column times itself and those above it, once a colony has needed them.
    pub(super) products: Arc<[OnceLock<Box<[f64]>>]>,
    /// Set once a solver has found room for its work. The allocator keeps that room for the next
    /// solve, so a second look would count it twice.
    pub(super) has_room: Arc<OnceLock<()>>,
}

impl Deref for DenseSystem {
    type Target = System;

    fn deref(&self) -> &System {
        &self.system
    }
}

impl DenseSystem {
    /// Computes each cell's field at each station; `None` if the run is interrupted.
    pub(super) fn new(system: Arc<System>, kernel: &impl Kernel, threads: &Budget) -> Option<Self> {
        let stations = system.stations.len();
        let unknowns = system.grid.unknowns();
        let unscaled = Basis::new(system.options.regional, &system.stations, &vec![1.0; stations]);
        let mut entries = vec![0.0; stations * unknowns];
        let mut norms = vec![0.0; unknowns];
        let mut rest = (&mut entries[..], &mut norms[..]);
        let mut tasks: Vec<_> = system
            .grid
            .columns
            .iter()
            .filter_map(|column| {
                let count = column.unknowns.len();
                Some((
                    column,
                    rest.0.split_off_mut(..count * stations)?,
                    rest.1.split_off_mut(..count)?,
                ))
            })
            .collect();
        threads.each(&mut tasks, |(column, entries, norms)| {
            if threads.watch().is_interrupted() {
                return;
            }
            kernel.sensitivities(&system.mesh, column.cells(), entries);
            for (cell, norm) in entries.chunks_mut(stations).zip(norms.iter_mut()) {
                unscaled.remove(cell);
                *norm = dot(cell, cell).sqrt();
                cell.iter_mut()
                    .zip(&system.row_factors)
                    .for_each(|(entry, factor)| *entry *= factor);
                system.regional.remove(cell);
            }
        });
        let products = if system.levels.is_empty() { 0 } else { unknowns };
        (!threads.watch().is_interrupted()).then(|| Self {
            system,
            matrix: Arc::new(Matrix::from_vec(stations, unknowns, entries)),
            norms: Arc::new(norms.into()),
            products: vec![OnceLock::new(); products].into(),
            has_room: Arc::default(),
        })
    }

    /// Observed minus predicted, in sigmas.
    pub(super) fn residuals(&self, point: &[f64]) -> Vec<f64> {
        let mut residuals = self.data.as_slice().to_vec();
        for (cell, &value) in point.iter().enumerate().take(self.norms.len()) {
            self.add_field(&mut residuals, cell, -value);
        }
        residuals
    }

    pub(super) fn field(&self, cell: usize) -> &[f64] {
        &self.matrix.as_slice()[cell * self.data.len()..][..self.data.len()]
    }

    pub(super) fn add_field(&self, sums: &mut [f64], cell: usize, value: f64) {
        if value != 0.0 {
            sums.iter_mut().zip(self.field(cell)).for_each(|(sum, field)| *sum += value * field);
        }
    }

    /// The depth weighting: the `norms`, averaged by volume over each depth below the ground. With each cell's own, a
    /// prior would hide sources between the stations and beyond them.
    pub(super) fn sensitivities(&self) -> Vector {
        let grid = &self.grid;
        let volumes = self.grid.volumes(&self.mesh);
        let cells = || grid.columns.iter().flat_map(|column| column.unknowns.clone().enumerate());
        let mut depths = vec![[0.0; 2]; grid.layers];
        for (depth, cell) in cells() {
            depths[depth][0] += self.norms[cell];
            depths[depth][1] += volumes[cell];
        }
        let mean =
            |(depth, cell): (usize, usize)| volumes[cell] * depths[depth][0] / depths[depth][1];
        Vector::from_iterator(volumes.len(), cells().map(|cell| mean(cell).max(1e-60)))
    }

    /// χ² at a point.
    pub(super) fn squares(&self, point: &[f64]) -> f64 {
        self.residuals(point).iter().map(|residual| residual * residual).sum()
    }
}
