use geophys_forward::prisms::MagneticModel;
use serde::{Deserialize, Serialize};

use crate::mesh::{Region, regions};

/// One separate body of a model: cells with susceptibilities of one sign, joined by their faces.
/// Where those have two distinct highs on the map, each is a body.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Body {
    easting_m: f64,
    northing_m: f64,
    elevation_m: f64,
    top_m: f64,
    bottom_m: f64,
    volume_m3: f64,
    susceptibility_si: f64,
    peak_si: f64,
}

impl Body {
    /// The bodies among the cells whose susceptibility is at least `threshold` SI in size, the greatest
    /// magnetic moment first.
    pub fn all_in(model: &MagneticModel, threshold: f64) -> Vec<Self> {
        let body = |region: Region| Self {
            easting_m: region.centre[0],
            northing_m: region.centre[1],
            elevation_m: region.centre[2],
            top_m: region.top,
            bottom_m: region.bottom,
            volume_m3: region.volume,
            susceptibility_si: region.amount / region.volume,
            peak_si: region.peak,
        };
        regions(model.mesh(), model.susceptibilities(), threshold).into_iter().map(body).collect()
    }

    /// The easting, northing and elevation of the centre of its magnetic moment, in metres. That of a bent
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

    /// Its susceptibility of the greatest size, in SI.
    pub fn peak(&self) -> f64 {
        self.peak_si
    }

    /// Its volume, in m³.
    pub fn volume(&self) -> f64 {
        self.volume_m3
    }

    /// Its mean susceptibility, in SI. The data fix this times the volume far better than either.
    pub fn susceptibility(&self) -> f64 {
        self.susceptibility_si
    }
}
