use serde::{Deserialize, Serialize};

use super::Surface;
use crate::Warning;

/// A regional surface, and how it fits.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    pub(super) surface: Surface,
    pub(super) predicted: Vec<f64>,
    pub(super) rms: f64,
    pub(super) chi: Option<f64>,
    pub(super) misfit: f64,
    pub(super) warnings: Vec<Warning>,
}

impl Fit {
    /// The surface.
    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    /// The regional field at each station, in the data's unit. The data less this are the residual
    /// anomaly.
    pub fn predicted(&self) -> &[f64] {
        &self.predicted
    }

    /// The plain RMS of the residual anomaly, in the data's unit.
    pub fn rms(&self) -> f64 {
        self.rms
    }

    /// The RMS of the residual anomaly in sigmas, if the data have them.
    pub fn chi(&self) -> Option<f64> {
        self.chi
    }

    /// The residuals' size in the problem's norm, in sigmas if the stations have them.
    pub fn misfit(&self) -> f64 {
        self.misfit
    }

    /// Reasons to doubt the surface.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
