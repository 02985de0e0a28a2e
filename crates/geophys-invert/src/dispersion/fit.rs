use geophys_forward::dispersion::Earth;
use serde::{Deserialize, Serialize};

use super::{BranchMode, Curve, CurveTerm};
use crate::Warning;

/// A profile, and how well it explains the data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    earth: Earth,
    predicted: Vec<Option<f64>>,
    rms: f64,
    chi: Option<f64>,
    warnings: Vec<Warning>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    branches: Vec<BranchMode>,
}

impl Fit {
    /// With no warnings yet.
    pub(crate) fn new(term: &CurveTerm, earth: Earth) -> Self {
        let predicted = term.predict(&earth);
        let cut_off = earth.half_space().vs();
        let pairs = term.curve.data().iter().zip(&predicted);
        let residuals =
            pairs.map(|(datum, velocity)| datum.velocity() - velocity.unwrap_or(cut_off));
        let rms = crate::vector::rms(residuals.clone());
        let chi = term.weights.chi(residuals);
        let branches = term.branch_modes(&earth);
        Self { earth, predicted, rms, chi, warnings: Vec::new(), branches }
    }

    pub(super) fn with_warnings(self, warnings: Vec<Warning>) -> Self {
        Self { warnings, ..self }
    }

    /// The profile.
    pub fn earth(&self) -> &Earth {
        &self.earth
    }

    /// Its velocity for each datum, in m/s and in the data's order; `None` where it lacks the mode.
    pub fn predicted(&self) -> &[Option<f64>] {
        &self.predicted
    }

    /// The mode that it gives to each branch whose [mode was unknown](super::Datum::with_unknown_mode).
    pub fn branches(&self) -> &[BranchMode] {
        &self.branches
    }

    /// The `curve` that was fitted, with those modes in its points. The data keep their labels.
    pub fn numbered(&self, curve: &Curve) -> Curve {
        let mut numbered = curve.clone();
        for (index, datum) in curve.data().iter().enumerate() {
            if let Some(branch) = self.branches.iter().find(|branch| branch.holds(datum)) {
                numbered.set_mode(index, branch.mode());
            }
        }
        numbered
    }

    /// The plain RMS of observed minus predicted, in m/s. A mode that the profile lacks counts at
    /// its cut-off, the half-space's Vs.
    pub fn rms(&self) -> f64 {
        self.rms
    }

    /// The RMS of the residuals in sigmas, if the data have them. About 1 is a fit to the noise.
    pub fn chi(&self) -> Option<f64> {
        self.chi
    }

    /// Reasons to doubt parts of the profile.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
