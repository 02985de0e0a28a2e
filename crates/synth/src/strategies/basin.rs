use std::ops::RangeInclusive;

use geophys_forward::basin::Basin;
use proptest::prelude::*;

use super::ranges::{RangeError, chance, checked, linear, logarithmic};

/// Random basins, centred on x = 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Basins {
    prisms: RangeInclusive<usize>,
    width: RangeInclusive<f64>,
    depth: RangeInclusive<f64>,
    ground: RangeInclusive<f64>,
    outcrop: f64,
    topography: f64,
}

impl Default for Basins {
    fn default() -> Self {
        Self {
            prisms: 1..=12,
            width: 1.0..=10000.0,
            depth: 0.1..=10000.0,
            ground: -200.0..=200.0,
            outcrop: 0.15,
            topography: 0.5,
        }
    }
}

impl Basins {
    /// How many prisms there are. By default, 1 to 12.
    #[must_use]
    pub fn with_prisms(self, prisms: RangeInclusive<usize>) -> Self {
        Self { prisms, ..self }
    }

    /// Each prism's width, in metres. By default, 1 to 10000.
    #[must_use]
    pub fn with_width(self, width: RangeInclusive<f64>) -> Self {
        Self { width, ..self }
    }

    /// The depth to basement where it does not crop out, in metres. By default, 0.1 to 10000.
    #[must_use]
    pub fn with_depth(self, depth: RangeInclusive<f64>) -> Self {
        Self { depth, ..self }
    }

    /// The elevation of each prism's top, in metres, where there is topography. By default, −200 to
    /// 200.
    #[must_use]
    pub fn with_ground(self, ground: RangeInclusive<f64>) -> Self {
        Self { ground, ..self }
    }

    /// The probability that a prism has no depth. By default, 0.15.
    #[must_use]
    pub fn with_outcrop(self, outcrop: f64) -> Self {
        Self { outcrop, ..self }
    }

    /// The probability that the ground is not flat at elevation 0. By default, 0.5.
    #[must_use]
    pub fn with_topography(self, topography: f64) -> Self {
        Self { topography, ..self }
    }

    /// The strategy.
    ///
    /// # Errors
    ///
    /// If a range is empty, or a parameter is beyond what the model allows.
    pub fn strategy(&self) -> Result<impl Strategy<Value = Basin> + use<>, RangeError> {
        let limit = Basin::MAX_DISTANCE;
        let (fewest, most) = checked("prisms", &self.prisms, 1..=Basin::MAX_PRISMS)?;
        let depth =
            (chance("outcrop", self.outcrop)?, logarithmic("depth", &self.depth, 1e-9..=limit)?)
                .prop_map(|(outcrop, depth)| if outcrop { 0.0 } else { depth });
        let prism = (
            logarithmic("width", &self.width, 1e-6..=limit / most as f64)?,
            depth,
            linear("ground", &self.ground, -limit..=limit)?,
        );
        let parts =
            (prop::collection::vec(prism, fewest..=most), chance("topography", self.topography)?);
        Ok(parts.prop_filter_map("a valid basin", |(prisms, topography)| {
            let mut edges = vec![-0.5 * prisms.iter().map(|&(width, ..)| width).sum::<f64>()];
            for (width, ..) in &prisms {
                edges.push(edges[edges.len() - 1] + width);
            }
            let ground = prisms.iter().map(|&(.., top)| if topography { top } else { 0.0 });
            Basin::new(edges, prisms.iter().map(|&(_, depth, _)| depth))
                .ok()?
                .with_ground(ground)
                .ok()
        }))
    }
}
