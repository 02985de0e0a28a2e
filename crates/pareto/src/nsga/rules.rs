//! The stop rules that belong to a front.

use metaheur::Error;
use serde::{Deserialize, Serialize};

use crate::Spacing;
use crate::hypervolume::volume;
use crate::table::Table;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Target {
    pub(super) objective: usize,
    #[serde(with = "metaheur::float")]
    pub(super) cost: f64,
}

impl Target {
    pub(super) fn check(self) -> Result<(), Error> {
        if self.cost.is_nan() {
            Err(Error::setting("target", self.cost, "a number"))
        } else {
            Ok(())
        }
    }

    pub(super) fn is_met(self, costs: &[f64]) -> bool {
        costs[self.objective] <= self.cost
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Stagnation {
    pub(super) evaluations: u64,
    pub(super) tolerance: f64,
}

impl Stagnation {
    /// Beyond this, an exact hypervolume can take longer than the search.
    pub(super) const MAX_OBJECTIVES: usize = 6;

    pub(super) fn check(self) -> Result<(), Error> {
        if self.evaluations == 0 {
            return Err(Error::setting("stagnation", 0, "at least 1"));
        }
        Error::unless_within("tolerance", self.tolerance, 0.0, 1.0)
    }

    /// Whether the `later` front is no real gain on the `earlier`. An empty one is never stalled.
    pub(super) fn is_met(self, earlier: &Table, later: &Table, spacing: Spacing) -> bool {
        let values = [&earlier.values[..], &later.values].concat();
        let places = spacing.places(&Table { values, width: later.width });
        let reference = vec![1.1; places.width];
        let before = volume(places.rows().take(earlier.len()).collect(), &reference);
        let after = volume(places.rows().skip(earlier.len()).collect(), &reference);
        before > 0.0 && after <= before * (1.0 + self.tolerance)
    }
}
