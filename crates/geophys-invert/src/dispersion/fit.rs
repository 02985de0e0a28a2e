use std::fmt;

use geophys_forward::dispersion::Earth;
use serde::{Deserialize, Serialize};

use super::{Problem, doubts};
use crate::Warning;

/// A profile, and how well it explains the data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    earth: Earth,
    predicted: Vec<Option<f64>>,
    rms: f64,
    chi: Option<f64>,
    warnings: Vec<Warning>,
}

impl Fit {
    pub(super) fn new(problem: &Problem, earth: Earth, predicted: Vec<Option<f64>>) -> Self {
        let cut_off = earth.half_space().vs();
        let residuals = (problem.curve.data().iter().zip(&predicted))
            .map(|(datum, velocity)| datum.velocity() - velocity.unwrap_or(cut_off));
        let (rms, chi) = (crate::misfit::rms(residuals.clone()), problem.weights.chi(residuals));
        let fit = Self { earth, predicted, rms, chi, warnings: Vec::new() };
        Self { warnings: doubts::about(problem, &fit), ..fit }
    }

    /// The profile.
    pub fn earth(&self) -> &Earth {
        &self.earth
    }

    /// Its velocity for each datum, in m/s and in the data's order; `None` where it lacks the mode.
    pub fn predicted(&self) -> &[Option<f64>] {
        &self.predicted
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

/// The NEHRP site class that Vs30 alone gives. Soft clay, peat or liquefiable soil can make a site
/// E or F whatever its Vs30. It displays as its letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SiteClass {
    /// Hard rock: above 1500 m/s.
    A,
    /// Rock: above 760 m/s.
    B,
    /// Very dense soil or soft rock: above 360 m/s.
    C,
    /// Stiff soil: from 180 m/s.
    D,
    /// Soft soil: under 180 m/s.
    E,
}

impl SiteClass {
    /// The class of a site whose Vs30 is this many m/s.
    pub fn from_vs30(vs30: f64) -> Self {
        let stiffer = [(1500.0, Self::A), (760.0, Self::B), (360.0, Self::C)];
        let soil = if vs30 >= 180.0 { Self::D } else { Self::E };
        stiffer.into_iter().find(|&(above, _)| vs30 > above).map_or(soil, |(_, class)| class)
    }
}

impl fmt::Display for SiteClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}
