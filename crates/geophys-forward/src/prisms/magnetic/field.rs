use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use super::total_field::MAGNETIC_CONSTANT;
use crate::prisms::Error;
use crate::prisms::error::LIMIT;

/// The main field at a survey. It induces the magnetisation, and the anomaly is measured along it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Elements", into = "Elements")]
pub struct MainField(Elements);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Elements {
    intensity_nt: f64,
    inclination_deg: f64,
    declination_deg: f64,
}

impl MainField {
    /// A field of this `intensity` in nT, with an `inclination` in degrees below the horizontal and a
    /// `declination` in degrees east of the grid's north.
    ///
    /// # Errors
    ///
    /// Unless the intensity is positive, and the angles are within ±90 and ±360.
    pub fn new(intensity: f64, inclination: f64, declination: f64) -> Result<Self, Error> {
        for (quantity, value, is_allowed, allowed) in [
            ("intensity", intensity, intensity > 0.0 && intensity <= LIMIT, "a positive number"),
            ("inclination", inclination, inclination.abs() <= 90.0, "within ±90°"),
            ("declination", declination, declination.abs() <= 360.0, "within ±360°"),
        ] {
            if !is_allowed {
                return Err(Error::Field { quantity, value, allowed });
            }
        }
        Ok(Self(Elements {
            intensity_nt: intensity,
            inclination_deg: inclination,
            declination_deg: declination,
        }))
    }

    /// In nT.
    pub fn intensity(&self) -> f64 {
        self.0.intensity_nt
    }

    /// Degrees below the horizontal: positive in the northern magnetic hemisphere.
    pub fn inclination(&self) -> f64 {
        self.0.inclination_deg
    }

    /// Degrees east of north.
    pub fn declination(&self) -> f64 {
        self.0.declination_deg
    }

    /// The unit vector along the field: east, north and up.
    pub fn direction(&self) -> [f64; 3] {
        let (down, level) = self.inclination().to_radians().sin_cos();
        let (east, north) = self.declination().to_radians().sin_cos();
        [level * east, level * north, -down]
    }

    /// The magnetisation `χ·F/μ₀` that the field induces in rock of this `susceptibility` in SI: east,
    /// north and up, in A/m. It leaves out self-demagnetisation, which matters above about 0.1 SI.
    pub fn induced(&self, susceptibility: f64) -> [f64; 3] {
        let strength = susceptibility * self.intensity() / (4.0 * PI * MAGNETIC_CONSTANT);
        self.direction().map(|part| part * strength)
    }
}

impl TryFrom<Elements> for MainField {
    type Error = Error;

    fn try_from(field: Elements) -> Result<Self, Error> {
        Self::new(field.intensity_nt, field.inclination_deg, field.declination_deg)
    }
}

impl From<MainField> for Elements {
    fn from(field: MainField) -> Self {
        field.0
    }
}
