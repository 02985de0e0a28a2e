use geophys_forward::prisms::Mesh;
use serde::{Deserialize, Serialize};

use super::induced::Induced;
use crate::mesh::{self, Kernel, Limits};
use crate::{Error, Survey};

/// What susceptibilities the cells may have, and which cells have one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Bounds(Stored);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    range_si: [f64; 2],
    step_si: Option<f64>,
    max_depth_m: Option<f64>,
    #[serde(default)]
    topography_m: Vec<[f64; 3]>,
}

/// Above all rock but the purest magnetite, for which this model would not hold, in SI.
const STRONGEST: f64 = 8.0;

impl Bounds {
    /// The most levels that a step may make.
    pub const MAX_LEVELS: u64 = mesh::MAX_LEVELS;

    /// Susceptibilities in the `range` `[low, high]`, in SI.
    ///
    /// # Errors
    ///
    /// If the range is empty, or beyond any rock, as one in 10⁻³ SI mostly is.
    pub fn new(range: [f64; 2]) -> Result<Self, Error> {
        let range_si = range;
        let topography_m = Vec::new();
        Stored { range_si, step_si: None, max_depth_m: None, topography_m }.try_into()
    }

    /// Allows only the levels `low`, `low + step`, … in SI.
    ///
    /// # Errors
    ///
    /// Unless that makes 2 to [`Bounds::MAX_LEVELS`] levels.
    pub fn with_step(self, step: f64) -> Result<Self, Error> {
        Stored { step_si: Some(step), ..self.0 }.try_into()
    }

    /// Gives no susceptibility to cells whose centres lie more than `depth` metres below the ground.
    ///
    /// # Errors
    ///
    /// If it is not a positive number.
    pub fn with_max_depth(self, depth: f64) -> Result<Self, Error> {
        Stored { max_depth_m: Some(depth), ..self.0 }.try_into()
    }

    /// Takes the ground's elevation from the nearest of these `[easting, northing, elevation]` in
    /// metres, in place of the nearest station. A cell is air if its centre lies above the ground,
    /// or if it would bury a station.
    ///
    /// # Errors
    ///
    /// If a coordinate is not a number within ±10⁹.
    pub fn with_topography(self, points: impl Into<Vec<[f64; 3]>>) -> Result<Self, Error> {
        Stored { topography_m: points.into(), ..self.0 }.try_into()
    }

    /// The lowest and the highest susceptibility, in SI.
    pub fn range(&self) -> [f64; 2] {
        self.0.range_si
    }

    /// The step between levels, in SI; `None` if susceptibilities are continuous.
    pub fn step(&self) -> Option<f64> {
        self.0.step_si
    }

    /// The greatest depth of a magnetic cell, in metres below the ground.
    pub fn max_depth(&self) -> Option<f64> {
        self.0.max_depth_m
    }

    /// A mesh that suits the survey. Its cells are a little narrower than the stations' spacing, or wider
    /// where they would be too many. They grow with depth, and outward in a padding around the stations.
    /// It reaches down to the maximum depth, or to several times the depth that the anomalies' width suggests.
    ///
    /// # Errors
    ///
    /// If the stations lack northings or elevations, are too many, or span under 5 m.
    pub fn default_mesh(&self, survey: &Survey) -> Result<Mesh, Error> {
        mesh::default_mesh(survey, self.limits(), &Induced::PROPERTY)
    }

    /// The ground's elevation in metres at each easting and northing: that of the nearest point of the
    /// topography, or else of the nearest station.
    ///
    /// # Errors
    ///
    /// If the stations lack northings or elevations, or are too many.
    pub fn ground(&self, survey: &Survey, places: &[[f64; 2]]) -> Result<Vec<f64>, Error> {
        self.limits().elevations(survey, places, &Induced::PROPERTY)
    }

    pub(super) fn limits(&self) -> Limits<'_> {
        let Stored { range_si: range, step_si: step, max_depth_m: max_depth, .. } = self.0;
        Limits { range, step, max_depth, topography: &self.0.topography_m }
    }
}

impl TryFrom<Stored> for Bounds {
    type Error = Error;

    fn try_from(limits: Stored) -> Result<Self, Error> {
        let [low, high] = limits.range_si;
        let quantity = "susceptibility";
        let beyond = (
            "which is beyond any rock in SI, and looks like 1e-3 SI or 1e-6 cgs",
            "give it, and any step, in SI: divide 1e-3 SI by 1000, and multiply cgs by 4π",
        );
        Error::unless_bounded(None, quantity, [low, high], [-STRONGEST, STRONGEST], beyond)?;
        if high - low < Induced::PROPERTY.negligible {
            let fault = "which leaves nothing to find";
            let help = "give a range, such as 0:0.1";
            return Err(Error::Bounds { layer: None, quantity, low, high, fault, help });
        }
        let bounds = Self(limits);
        bounds.limits().check("the step in SI")?;
        Ok(bounds)
    }
}

impl From<Bounds> for Stored {
    fn from(bounds: Bounds) -> Self {
        bounds.0
    }
}
