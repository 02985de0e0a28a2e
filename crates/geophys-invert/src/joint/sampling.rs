//! The posterior of layers with shared interfaces.

use geophys_forward::{dispersion::Earth as Elastic, resistivity::Earth as Electric};
use metaheur::{Objective, Random, Run, Sampler, Space};

use super::Problem;
use super::problem::ELASTIC;
use crate::dispersion::{self, sampling::Profiles};
use crate::resistivity::{self, sampling::Layers};
use crate::uncertainty::{self, DataSet, Likelihood};
use crate::{Error, Posterior};

impl Problem {
    /// Samples the layers that explain both data sets, with some chains starting at the `best`
    /// point of a search.
    ///
    /// The priors are those of the [curve](dispersion::Problem::sample) and of the
    /// [sounding](resistivity::Problem::sample). Each set without sigmas has its own noise sampled, so
    /// the assumed noises play no part. The columns are those of [`quantities`], and the noises.
    ///
    /// # Errors
    ///
    /// If the point is not in the space, or as [`Sampler::sample`].
    pub fn sample(&self, best: &[f64], sampler: &Sampler, run: &Run) -> Result<Posterior, Error> {
        let [elastic, _] = self.split(best)?;
        let (profiles, mut start) = Profiles::new(self.dispersion(), &elastic)?;
        start.extend(&best[elastic.len()..]);
        uncertainty::sample(&Both { problem: self, profiles }, start, sampler, run)
    }
}

/// A model's numbers with their names: the [profile's](dispersion::quantities), and then each layer's
/// `resistivity1_ohm_m`.
pub fn quantities(elastic: &Elastic, electric: &Electric) -> Vec<(String, f64)> {
    dispersion::quantities(elastic).into_iter().chain(resistivities(electric)).collect()
}

fn resistivities(earth: &Electric) -> impl Iterator<Item = (String, f64)> {
    resistivity::quantities(earth).into_iter().filter(|(name, _)| name.ends_with("ohm_m"))
}

struct Both<'a> {
    problem: &'a Problem,
    profiles: Profiles<'a>,
}

/// The indices of a point's values, layer by layer.
fn by_layer(length: usize) -> impl Iterator<Item = usize> {
    let layers = length / (ELASTIC + 1);
    (0..layers).flat_map(move |layer| {
        (ELASTIC * layer..ELASTIC * (layer + 1)).chain([ELASTIC * layers + layer])
    })
}

impl Likelihood for Both<'_> {
    fn space(&self) -> &Space {
        self.problem.space()
    }

    fn data_sets(&self) -> Vec<DataSet> {
        let sounding = Layers(self.problem.resistivity()).data_sets();
        self.profiles.data_sets().into_iter().chain(sounding).collect()
    }

    fn residuals(&self, point: &[f64], residuals: &mut [f64]) -> f64 {
        let (elastic, layers) = self.problem.parts(point);
        let (first, second) = residuals.split_at_mut(self.problem.residual_counts()[0]);
        match self.problem.resistivity().evaluate(layers, second).is_nan() {
            true => f64::NAN,
            false => self.profiles.residuals(elastic, first),
        }
    }

    fn can_leap(&self) -> bool {
        let variables = self.space().variables();
        let stacked: Vec<_> = by_layer(variables.len()).map(|index| variables[index]).collect();
        self.profiles.can_leap() && uncertainty::are_alike(&stacked, ELASTIC + 1)
    }

    fn leap(&self, point: &mut [f64], random: &mut Random) -> f64 {
        let (variables, [vs, ratio]) = (self.space().variables(), self.profiles.usual_steps());
        let steps = [vs, ratio, resistivity::sampling::usual_step(&variables[point.len() - 1])];
        let mut stacked: Vec<f64> = by_layer(point.len()).map(|index| point[index]).collect();
        let hastings = uncertainty::restack(&mut stacked, &variables[0], steps, random);
        by_layer(point.len()).zip(stacked).for_each(|(index, value)| point[index] = value);
        hastings
    }

    fn quantities(
        &self,
        point: &[f64],
        noise: f64,
        random: &mut Random,
    ) -> Result<Vec<(String, f64)>, Error> {
        let (elastic, layers) = self.problem.parts(point);
        let mut quantities = self.profiles.quantities(elastic, noise, random)?;
        quantities.extend(resistivities(&Electric::new(layers)?));
        Ok(quantities)
    }
}
