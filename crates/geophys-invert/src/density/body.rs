use geophys_forward::prisms::Model;
use serde::{Deserialize, Serialize};

use crate::mesh::{Region, regions};

/// One separate body of a model: cells with contrasts of one sign, joined by their faces.
/// Where those have two distinct highs on the map, each is a body.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Body {
    easting_m: f64,
    northing_m: f64,
    elevation_m: f64,
    top_m: f64,
    bottom_m: f64,
    volume_m3: f64,
    mass_kg: f64,
    peak_kg_m3: f64,
}

impl Body {
    /// The bodies among the cells whose contrast is at least `threshold` kg/m³ in size, the greatest
    /// mass first.
    pub fn all_in(model: &Model, threshold: f64) -> Vec<Self> {
        let body = |region: Region| Self {
            easting_m: region.centre[0],
            northing_m: region.centre[1],
            elevation_m: region.centre[2],
            top_m: region.top,
            bottom_m: region.bottom,
            volume_m3: region.volume,
            mass_kg: region.amount,
            peak_kg_m3: region.peak,
        };
        regions(model.mesh(), model.densities(), threshold).into_iter().map(body).collect()
    }

    /// The easting, northing and elevation of its centre of anomalous mass, in metres. That of a bent
    /// body may lie outside it.
    pub fn centre(&self) -> [f64; 3] {
        [self.easting_m, self.northing_m, self.elevation_m]
    }

    /// The elevation of its highest face, in metres.
    pub fn top(&self) -> f64 {
        self.top_m
    }

    /// The elevation of its lowest face, in metres. The data say least about this.
    pub fn bottom(&self) -> f64 {
        self.bottom_m
    }

    /// Its contrast of the greatest size, in kg/m³.
    pub fn peak(&self) -> f64 {
        self.peak_kg_m3
    }

    /// Its volume, in m³.
    pub fn volume(&self) -> f64 {
        self.volume_m3
    }

    /// Its excess mass, in kg; negative for a cavity.
    pub fn mass(&self) -> f64 {
        self.mass_kg
    }
}
