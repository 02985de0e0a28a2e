use serde::{Deserialize, Serialize};

use super::Error;

/// A uniform box whose sides face the compass points.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Sides", into = "Sides")]
pub struct Prism(Sides);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Sides {
    easting_m: [f64; 2],
    northing_m: [f64; 2],
    elevation_m: [f64; 2],
    density_kg_m3: f64,
}

impl Prism {
    /// A prism from `[west, east]`, `[south, north]` and `[bottom, top]` in metres, with a
    /// `density` contrast in kg/m³. One with no volume has no field.
    ///
    /// # Errors
    ///
    /// If a pair is out of order, or a value is out of range.
    pub fn new(
        easting: [f64; 2],
        northing: [f64; 2],
        elevation: [f64; 2],
        density: f64,
    ) -> Result<Self, Error> {
        Error::unless_a_box([easting, northing, elevation])?;
        Error::unless_in_range(None, "density", density)?;
        let (easting_m, northing_m, elevation_m) = (easting, northing, elevation);
        Ok(Self(Sides { easting_m, northing_m, elevation_m, density_kg_m3: density }))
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

    /// The density contrast, in kg/m³.
    pub fn density(&self) -> f64 {
        self.0.density_kg_m3
    }

    /// The density contrast times the volume, in kg.
    pub fn mass(&self) -> f64 {
        let sides = [self.easting(), self.northing(), self.elevation()];
        self.density() * sides.iter().map(|[low, high]| high - low).product::<f64>()
    }
}

impl TryFrom<Sides> for Prism {
    type Error = Error;

    fn try_from(sides: Sides) -> Result<Self, Error> {
        Self::new(sides.easting_m, sides.northing_m, sides.elevation_m, sides.density_kg_m3)
    }
}

impl From<Prism> for Sides {
    fn from(prism: Prism) -> Self {
        prism.0
    }
}
