use pareto::{Criterion, Front, Normalization, Topsis};
use serde::{Deserialize, Serialize};

use super::Problem;
use crate::Error;

/// How one basin is chosen from a front.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Pick {
    /// TOPSIS on the logarithms of the costs, among the members whose misfit is from half of
    /// [`Problem::sigma`] to all of it, and that are at most half as rough again as the smoothest of
    /// those. It does not depend on how far the front's ends reach.
    #[default]
    Topsis,
    /// TOPSIS on the whole front, as published. It does depend on the ends.
    Plain,
}

impl Problem {
    /// The index of the chosen member of this problem's front.
    ///
    /// # Errors
    ///
    /// If the front does not have two finite costs.
    pub fn pick(&self, front: &Front, pick: Pick) -> Result<usize, Error> {
        let topsis = Topsis::new([Criterion::Cost(1.0); 2])?;
        // This also refuses the front of some other problem.
        let plain = topsis.pick(front.costs())?;
        if pick == Pick::Plain {
            return Ok(plain);
        }
        let (costs, sigma): (Vec<_>, _) = (front.costs().collect(), self.sigma());
        // Along the front, the misfit rises and the roughness falls.
        let smoothest = costs.partition_point(|costs| costs[0] <= sigma).saturating_sub(1);
        let roughest = 1.5 * costs[smoothest][1];
        let first = costs[..smoothest]
            .partition_point(|costs| costs[0] < 0.5 * sigma || costs[1] > roughest);
        let logarithms =
            costs[first..=smoothest].iter().map(|costs| [0, 1].map(|i| costs[i].max(1e-300).ln()));
        Ok(first + topsis.with_normalization(Normalization::MinMax).pick(logarithms)?)
    }
}
