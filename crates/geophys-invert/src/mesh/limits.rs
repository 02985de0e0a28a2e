use metaheur::Variable;

use super::{Property, grid, refusals};
use crate::{Error, Survey};

/// The most levels that a step may make.
pub(crate) const MAX_LEVELS: u64 = 1001;

/// What values the cells may have, and which cells have one.
#[derive(Clone, Copy)]
pub(crate) struct Limits<'a> {
    pub(crate) range: [f64; 2],
    pub(crate) step: Option<f64>,
    /// In metres below the ground.
    pub(crate) max_depth: Option<f64>,
    /// Points on the ground; none if the stations mark it.
    pub(crate) topography: &'a [[f64; 3]],
}

impl<'a> Limits<'a> {
    pub(super) fn variable(&self) -> Variable {
        let [low, high] = self.range;
        self.step.map_or(Variable::linear(low, high), |step| Variable::stepped(low, high, step))
    }

    /// The points that mark the ground.
    pub(super) fn ground(&self, stations: &'a [[f64; 3]]) -> &'a [[f64; 3]] {
        if self.topography.is_empty() { stations } else { self.topography }
    }

    /// The ground's elevation at each of the `places`.
    pub(crate) fn elevations(
        &self,
        survey: &Survey,
        places: &[[f64; 2]],
        property: &Property,
    ) -> Result<Vec<f64>, Error> {
        let stations = refusals::positions(survey, property)?;
        Ok(places.iter().copied().map(grid::elevation_of(self.ground(&stations))).collect())
    }

    /// Checks all but the range, which only the physics can judge. An error calls the step `step_name`.
    pub(crate) fn check(&self, step_name: &'static str) -> Result<(), Error> {
        if let Some(step) = self.step {
            let width = self.range[1] - self.range[0];
            metaheur::Error::unless_within(
                step_name,
                step,
                width / (MAX_LEVELS - 1) as f64,
                width,
            )?;
        }
        if let Some(depth) = self.max_depth {
            metaheur::Error::unless_within("the maximum depth in m", depth, 0.001, 1e7)?;
        }
        let mut coordinates = self.topography.as_flattened().iter().enumerate();
        match coordinates.find(|(_, value)| value.is_nan() || value.abs() > 1e9) {
            Some((at, &value)) => Err(Error::Datum {
                index: at / 3,
                quantity: ["easting", "northing", "elevation"][at % 3],
                value,
                fault: "beyond any topography",
                help: "correct it, or remove the point",
            }),
            None => Ok(()),
        }
    }
}
