//! The posterior of a sounding's layers.

use geophys_forward::resistivity::Earth;
use metaheur::{Objective, Random, Run, Sampler, Space, Variable};

use super::Problem;
use crate::uncertainty::{self, DataSet, Likelihood};
use crate::{Error, LeastSquares, Posterior};

/// No readings are better than this share of their value.
const FLOOR: f64 = 5e-3;

impl Problem {
    /// Samples the layers that explain the sounding, with some chains starting at the `best` point
    /// of a search.
    ///
    /// The prior is uniform in the logarithm of each parameter, within its bounds. The columns are
    /// those of [`quantities`], and `noise_log` (in ln ρ) if the data have no sigmas.
    ///
    /// # Errors
    ///
    /// If the point is not in the space, or as [`Sampler::sample`].
    pub fn sample(&self, best: &[f64], sampler: &Sampler, run: &Run) -> Result<Posterior, Error> {
        self.earth(best)?;
        uncertainty::sample(&Layers(self), best.to_vec(), sampler, run)
    }
}

/// A model's numbers with their names: each layer's `thickness1_m` and `resistivity1_ohm_m`.
pub fn quantities(earth: &Earth) -> Vec<(String, f64)> {
    let quantities = (1..).zip(earth.layers()).flat_map(|(number, layer)| {
        let thickness = layer.thickness().map(|metres| (format!("thickness{number}_m"), metres));
        thickness.into_iter().chain([(format!("resistivity{number}_ohm_m"), layer.resistivity())])
    });
    quantities.collect()
}

pub(crate) struct Layers<'a>(pub(crate) &'a Problem);

/// The usual step in the logarithm of a resistivity, at an interface that matters little.
pub(crate) fn usual_step(resistivity: &Variable) -> f64 {
    0.1 * (resistivity.upper() / resistivity.lower()).ln()
}

impl Likelihood for Layers<'_> {
    fn space(&self) -> &Space {
        self.0.space()
    }

    fn data_sets(&self) -> Vec<DataSet> {
        let data = self.0.sounding().data();
        let mut order: Vec<usize> = (0..data.len()).collect();
        order.sort_by(|&a, &b| data[a].spacing().ab2().total_cmp(&data[b].spacing().ab2()));
        vec![DataSet::new((!self.0.is_weighted()).then_some("noise_log"), order, FLOOR)]
    }

    fn residuals(&self, point: &[f64], residuals: &mut [f64]) -> f64 {
        if self.0.residuals(point, residuals).is_nan() { f64::NAN } else { 0.0 }
    }

    fn can_leap(&self) -> bool {
        uncertainty::are_alike(self.space().variables(), 2)
    }

    fn leap(&self, point: &mut [f64], random: &mut Random) -> f64 {
        let variables = self.space().variables();
        uncertainty::restack(point, &variables[0], [usual_step(&variables[1])], random)
    }

    fn quantities(
        &self,
        point: &[f64],
        _: f64,
        _: &mut Random,
    ) -> Result<Vec<(String, f64)>, Error> {
        Ok(quantities(&self.0.earth(point)?))
    }
}
