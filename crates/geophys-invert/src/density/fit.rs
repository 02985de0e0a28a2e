use geophys_forward::prisms::Model;
use serde::{Deserialize, Serialize};

use super::{Body, Plane};
use crate::Warning;
use crate::mesh::body_threshold;

/// A density model, and how well it explains the data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    pub(super) model: Model,
    pub(super) predicted: Vec<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) regional: Option<Plane>,
    pub(super) rms: f64,
    pub(super) chi: Option<f64>,
    pub(super) warnings: Vec<Warning>,
}

impl Fit {
    /// The model. Cells below the maximum depth have no contrast.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Its separate bodies, the greatest mass first. Their cells have at least a quarter of the contrast
    /// above which a tenth of the model's mass lies. [`Body::all_in`] takes another threshold.
    pub fn bodies(&self) -> Vec<Body> {
        Body::all_in(&self.model, body_threshold(self.model.mesh(), self.model.densities()))
    }

    /// The regional field that was fitted together with it, if one was.
    pub fn regional(&self) -> Option<&Plane> {
        self.regional.as_ref()
    }

    /// Its gravity plus the regional field at each station, in mGal and in the stations' order.
    pub fn predicted(&self) -> &[f64] {
        &self.predicted
    }

    /// The plain RMS of observed minus predicted, in mGal.
    pub fn rms(&self) -> f64 {
        self.rms
    }

    /// The RMS of the residuals in sigmas, if the data have them. About 1 is a fit to the noise.
    pub fn chi(&self) -> Option<f64> {
        self.chi
    }

    /// Reasons to doubt parts of the model.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
