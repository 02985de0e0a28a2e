use geophys_forward::prisms::Mesh;
use serde::{Deserialize, Serialize};

use super::gravity::Gravity;
use crate::mesh::{self, Kernel, Limits};
use crate::{Error, Survey};

/// What densities the cells may have, and which cells have one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Bounds(Stored);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    range_kg_m3: [f64; 2],
    step_kg_m3: Option<f64>,
    max_depth_m: Option<f64>,
    #[serde(default)]
    topography_m: Vec<[f64; 3]>,
}

/// Above any rock in g/cm³, and below any contrast that a survey can see.
const SMALLEST_CONTRAST: f64 = 10.0;

impl Bounds {
    /// The most levels that a step may make.
    pub const MAX_LEVELS: u64 = mesh::MAX_LEVELS;

    /// Density contrasts in the `range` `[low, high]`, in kg/m³.
    ///
    /// # Errors
    ///
    /// If the range is empty, beyond any material, or seems to be in g/cm³.
    pub fn new(range: [f64; 2]) -> Result<Self, Error> {
        let range_kg_m3 = range;
        let topography_m = Vec::new();
        Stored { range_kg_m3, step_kg_m3: None, max_depth_m: None, topography_m }.try_into()
    }

    /// Allows only the levels `low`, `low + step`, … in kg/m³.
    ///
    /// # Errors
    ///
    /// Unless that makes 2 to [`Bounds::MAX_LEVELS`] levels.
    pub fn with_step(self, step: f64) -> Result<Self, Error> {
        Stored { step_kg_m3: Some(step), ..self.0 }.try_into()
    }

    /// Gives no contrast to cells whose centres lie more than `depth` metres below the ground.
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

    /// The lowest and the highest contrast, in kg/m³.
    pub fn range(&self) -> [f64; 2] {
        self.0.range_kg_m3
    }

    /// The step between levels, in kg/m³; `None` if densities are continuous.
    pub fn step(&self) -> Option<f64> {
        self.0.step_kg_m3
    }

    /// The greatest depth of a contrast, in metres below the ground.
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
        mesh::default_mesh(survey, self.limits(), &Gravity::PROPERTY)
    }

    /// The ground's elevation in metres at each easting and northing: that of the nearest point of the
    /// topography, or else of the nearest station.
    ///
    /// # Errors
    ///
    /// If the stations lack northings or elevations, or are too many.
    pub fn ground(&self, survey: &Survey, places: &[[f64; 2]]) -> Result<Vec<f64>, Error> {
        self.limits().elevations(survey, places, &Gravity::PROPERTY)
    }

    pub(super) fn limits(&self) -> Limits<'_> {
        let Stored { range_kg_m3: range, step_kg_m3: step, max_depth_m: max_depth, .. } = self.0;
        Limits { range, step, max_depth, topography: &self.0.topography_m }
    }
}

impl TryFrom<Stored> for Bounds {
    type Error = Error;

    fn try_from(limits: Stored) -> Result<Self, Error> {
        let [low, high] = limits.range_kg_m3;
        let quantity = "density";
        let beyond = ("beyond any material", "give contrasts in kg/m³, within ±25000");
        Error::unless_bounded(None, quantity, [low, high], [-25e3, 25e3], beyond)?;
        let refuse =
            |fault, help| Err(Error::Bounds { layer: None, quantity, low, high, fault, help });
        if high - low < Gravity::PROPERTY.negligible {
            return refuse("which leaves nothing to find", "give a range, such as -500:500");
        }
        if low.abs().max(high.abs()) < SMALLEST_CONTRAST {
            return refuse(
                "which looks like g/cm³",
                "multiply it, and any step, by 1000 for kg/m³",
            );
        }
        let bounds = Self(limits);
        bounds.limits().check("the step in kg/m³")?;
        Ok(bounds)
    }
}

impl From<Bounds> for Stored {
    fn from(bounds: Bounds) -> Self {
        bounds.0
    }
}
