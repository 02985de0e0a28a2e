//! What a model predicts, apart from any solver's approximations.

use std::sync::PoisonError;

use metaheur::{Budget, Run};

use super::{Kernel, Plane, Problem};
use crate::Error;
use crate::vector::rms;

/// The exact kernel gives a model's field up to this many pairs of a station and a cell that is not
/// empty, which take several seconds. Beyond that, distant cells are grouped.
const EXACT_PAIRS: f64 = 2e9;

/// The stations that one thread takes at a time.
const STATIONS_PER_TASK: usize = 512;

/// How well a model explains the data.
pub(crate) struct Prediction {
    /// At each station, with the regional field.
    pub(crate) values: Vec<f64>,
    pub(crate) regional: Option<Plane>,
    pub(crate) rms: f64,
    pub(crate) chi: Option<f64>,
}

impl<K: Kernel> Problem<K> {
    pub(crate) fn model(&self, point: &[f64]) -> Result<K::Model, Error> {
        K::model(self.system.mesh.clone(), self.cells(point)?)
    }

    pub(crate) fn predict(&self, point: &[f64]) -> Result<Prediction, Error> {
        let system = &*self.system;
        let mut values = self.field(point)?;
        let left = self.survey.values().zip(&values).zip(&system.row_factors);
        let regional = system.regional.fit(left.map(|((d, value), f)| f * (d - value)).collect());
        if let Some(plane) = regional {
            values
                .iter_mut()
                .zip(&system.stations)
                .for_each(|(v, at)| *v += plane.at([at[0], at[1]]));
        }
        let residuals = self.survey.values().zip(&values).map(|(observed, value)| observed - value);
        let rms = rms(residuals.clone());
        let chi = self.weights.chi(residuals);
        Ok(Prediction { values, regional, rms, chi })
    }

    /// The field of the model at a point, without the regional one.
    pub(super) fn field(&self, point: &[f64]) -> Result<Vec<f64>, Error> {
        if let Some([known, field]) =
            &*self.kept.last_field.lock().unwrap_or_else(PoisonError::into_inner)
            && known == point
        {
            return Ok(field.clone());
        }
        self.compute_field(point, &Budget::new(&Run::new())?)
    }

    /// The same on the run's threads, and kept for the fit that will follow. Nothing interrupts it.
    pub(super) fn final_field(&self, point: &[f64], threads: &Budget) -> Result<Vec<f64>, Error> {
        let field = self.compute_field(point, threads)?;
        let mut last = self.kept.last_field.lock().unwrap_or_else(PoisonError::into_inner);
        *last = Some([point.to_vec(), field.clone()]);
        Ok(field)
    }

    fn compute_field(&self, point: &[f64], threads: &Budget) -> Result<Vec<f64>, Error> {
        let system = &*self.system;
        let model = self.model(point)?;
        let filled = point.iter().filter(|&&value| value != 0.0).count();
        if filled as f64 * system.stations.len() as f64 > EXACT_PAIRS {
            let physics = (&self.kernel, &system.mesh);
            return Ok(self.groups().field(physics, &system.on_mesh(point), threads, || false));
        }
        let parts = system.stations.chunks(STATIONS_PER_TASK);
        let mut tasks: Vec<_> = parts.map(|stations| (stations, Vec::new())).collect();
        threads
            .each(&mut tasks, |(stations, field)| *field = self.kernel.at(stations).field(&model));
        Ok(tasks.into_iter().flat_map(|(_, field)| field).collect())
    }
}
