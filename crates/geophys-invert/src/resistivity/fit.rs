use geophys_forward::resistivity::Earth;
use serde::{Deserialize, Serialize};

use super::{Problem, doubts};
use crate::Warning;
use crate::misfit::rms;

/// A layered model, and how well it explains a sounding.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    earth: Earth,
    predicted: Vec<f64>,
    rms: f64,
    log_rms: f64,
    chi: Option<f64>,
    warnings: Vec<Warning>,
}

impl Fit {
    pub(super) fn new(problem: &Problem, point: &[f64], earth: Earth, predicted: Vec<f64>) -> Self {
        let pairs = problem.sounding().data().iter().zip(&predicted);
        let logs = pairs.clone().map(|(datum, predicted)| (datum.apparent() / predicted).ln());
        let mut fit = Self {
            rms: rms(pairs.map(|(datum, predicted)| datum.apparent() - predicted)),
            log_rms: rms(logs.clone()),
            chi: problem.weights.chi(logs),
            earth,
            predicted,
            warnings: Vec::new(),
        };
        fit.warnings = doubts::about(problem, point, &fit);
        fit
    }

    /// The model.
    pub fn earth(&self) -> &Earth {
        &self.earth
    }

    /// Its apparent resistivity for each datum, in Ω·m and in the data's order.
    pub fn predicted(&self) -> &[f64] {
        &self.predicted
    }

    /// The plain RMS of observed minus predicted, in Ω·m.
    pub fn rms(&self) -> f64 {
        self.rms
    }

    /// The RMS of `ln(observed / predicted)`: 0.05 is a misfit of about 5%.
    pub fn log_rms(&self) -> f64 {
        self.log_rms
    }

    /// The RMS of the logarithmic residuals in sigmas, if the data have them.
    pub fn chi(&self) -> Option<f64> {
        self.chi
    }

    /// Reasons to doubt the data, or parts of the model.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
