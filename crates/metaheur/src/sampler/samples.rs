use std::slice::ChunksExact;

use serde::{Deserialize, Serialize};

use super::chains::Chains;
use super::diagnostics::Mixing;
use crate::quantile::quantile;
use crate::{Error, Space, Stop};

/// What a [`Sampler`](super::Sampler) drew, and how far it can be trusted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Samples(Stored);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Stored {
    points: Vec<f64>,
    costs: Vec<f64>,
    #[serde(with = "crate::float")]
    r_hat: f64,
    effective_size: f64,
    evaluations: u64,
    stop: Stop,
}

impl Samples {
    pub(super) fn new(
        space: &Space,
        chains: &Chains,
        diagnostics: &[Mixing],
        evaluations: u64,
        stop: Stop,
    ) -> Self {
        let size = space.dimensions();
        let mut points = Vec::new();
        let mut costs = Vec::new();
        for draw in chains.kept(0).flat_map(|draws| draws.chunks_exact(size + 1)) {
            space.push_point(&draw[..size], &mut points);
            costs.push(draw[size]);
        }
        let r_hat = diagnostics.iter().map(Mixing::r_hat).fold(1.0, f64::max);
        let effective_size =
            diagnostics.iter().map(Mixing::effective_size).fold(costs.len() as f64, f64::min);
        Self(Stored { points, costs, r_hat, effective_size, evaluations, stop })
    }

    /// The points, chain after chain. There is at least one.
    pub fn points(&self) -> ChunksExact<'_, f64> {
        self.0.points.chunks_exact(self.0.points.len() / self.0.costs.len())
    }

    /// Each point's cost.
    pub fn costs(&self) -> &[f64] {
        &self.0.costs
    }

    /// For each variable, the value that a `share` of the points stay under: 0.5 gives the medians.
    pub fn quantile(&self, share: f64) -> Vec<f64> {
        let variables = 0..self.0.points.len() / self.0.costs.len();
        variables.map(|index| quantile(self.points().map(|point| point[index]), share)).collect()
    }

    /// The largest [split R-hat](Mixing::r_hat) among the variables and the cost.
    /// It is 1 where the chains agree, and [`f64::MAX`] if they are too short to tell.
    pub fn r_hat(&self) -> f64 {
        self.0.r_hat
    }

    /// How many independent points they are worth, in the [bulk or the tails](Mixing::effective_size) of the worst of those.
    pub fn effective_size(&self) -> f64 {
        self.0.effective_size
    }

    /// Whether both measures met the sampler's settings. If not, the quantiles are not to be trusted.
    pub fn is_converged(&self) -> bool {
        self.0.stop == Stop::Finished
    }

    /// How many points were evaluated.
    pub fn evaluations(&self) -> u64 {
        self.0.evaluations
    }

    /// Why the sampling ended: [`Stop::Finished`] if it converged.
    pub fn stop(&self) -> Stop {
        self.0.stop
    }
}

impl TryFrom<Stored> for Samples {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        let found = stored.points.len();
        let count = stored.costs.len();
        Error::unless_within("the number of samples", count, 1, usize::MAX)?;
        match found.max(1).next_multiple_of(count) {
            expected if expected == found => Ok(Self(stored)),
            expected => Err(Error::Length { what: "values of points", found, expected }),
        }
    }
}

impl From<Samples> for Stored {
    fn from(samples: Samples) -> Self {
        samples.0
    }
}
