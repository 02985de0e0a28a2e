use serde::{Deserialize, Serialize};

use super::MainField;
use crate::prisms::Error;

/// A uniformly magnetised box whose sides face the compass points.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Sides", into = "Sides")]
pub struct MagneticPrism(Sides);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Sides {
    easting_m: [f64; 2],
    northing_m: [f64; 2],
    elevation_m: [f64; 2],
    magnetisation_a_m: [f64; 3],
}

impl MagneticPrism {
    /// A prism from `[west, east]`, `[south, north]` and `[bottom, top]` in metres, with a
    /// `magnetisation` east, north and up in A/m. One with no volume has no field.
    ///
    /// # Errors
    ///
    /// If a pair is out of order, or a value is out of range.
    pub fn new(
        easting: [f64; 2],
        northing: [f64; 2],
        elevation: [f64; 2],
        magnetisation: [f64; 3],
    ) -> Result<Self, Error> {
        Error::unless_a_box([easting, northing, elevation])?;
        for part in magnetisation {
            Error::unless_in_range(None, "magnetisation", part)?;
        }
        Ok(Self(Sides {
            easting_m: easting,
            northing_m: northing,
            elevation_m: elevation,
            magnetisation_a_m: magnetisation,
        }))
    }

    /// A prism of this `susceptibility` in SI, with the magnetisation that `field`
    /// [induces](MainField::induced).
    ///
    /// # Errors
    ///
    /// As [`MagneticPrism::new`].
    pub fn induced(
        easting: [f64; 2],
        northing: [f64; 2],
        elevation: [f64; 2],
        susceptibility: f64,
        field: MainField,
    ) -> Result<Self, Error> {
        Error::unless_in_range(None, "susceptibility", susceptibility)?;
        Self::new(easting, northing, elevation, field.induced(susceptibility))
    }

    /// `[west, east]`, in metres.
    pub fn easting(&self) -> [f64; 2] {
        self.0.easting_m
    }

    /// `[south, north]`, in metres.
    pub fn northing(&self) -> [f64; 2] {
        self.0.northing_m
    }

    /// `[bottom, top]`, in metres.
    pub fn elevation(&self) -> [f64; 2] {
        self.0.elevation_m
    }

    /// East, north and up, in A/m.
    pub fn magnetisation(&self) -> [f64; 3] {
        self.0.magnetisation_a_m
    }
}

impl TryFrom<Sides> for MagneticPrism {
    type Error = Error;

    fn try_from(sides: Sides) -> Result<Self, Error> {
        Self::new(sides.easting_m, sides.northing_m, sides.elevation_m, sides.magnetisation_a_m)
    }
}

impl From<MagneticPrism> for Sides {
    fn from(prism: MagneticPrism) -> Self {
        prism.0
    }
}
