use std::ops::RangeInclusive;

use geophys_forward::dispersion::{Earth, Layer};
use proptest::prelude::*;

use super::ranges::{RangeError, chance, checked, logarithmic};

/// Random elastic layers in any order, for surface waves and shots.
#[derive(Clone, Debug, PartialEq)]
pub struct ElasticEarths {
    layers: RangeInclusive<usize>,
    thickness: RangeInclusive<f64>,
    vs: RangeInclusive<f64>,
    vp_over_vs: RangeInclusive<f64>,
    density: RangeInclusive<f64>,
    water: f64,
    slow_half_space: f64,
}

impl Default for ElasticEarths {
    fn default() -> Self {
        Self {
            layers: 0..=8,
            thickness: 0.05..=200.0,
            vs: 50.0..=3000.0,
            vp_over_vs: 1.2..=12.0,
            density: 1000.0..=3000.0,
            water: 0.25,
            slow_half_space: 0.25,
        }
    }
}

impl ElasticEarths {
    /// How many solid layers lie above the half-space. By default, 0 to 8.
    #[must_use]
    pub fn with_layers(self, layers: RangeInclusive<usize>) -> Self {
        Self { layers, ..self }
    }

    /// Each layer's thickness, and the water's, in metres. By default, 0.05 to 200.
    #[must_use]
    pub fn with_thickness(self, thickness: RangeInclusive<f64>) -> Self {
        Self { thickness, ..self }
    }

    /// Shear velocity, in m/s. By default, 50 to 3000.
    #[must_use]
    pub fn with_vs(self, vs: RangeInclusive<f64>) -> Self {
        Self { vs, ..self }
    }

    /// Vp/Vs in each solid. By default, 1.2 to 12.
    #[must_use]
    pub fn with_vp_over_vs(self, vp_over_vs: RangeInclusive<f64>) -> Self {
        Self { vp_over_vs, ..self }
    }

    /// Density of the solids, in kg/m³. By default, 1000 to 3000.
    #[must_use]
    pub fn with_density(self, density: RangeInclusive<f64>) -> Self {
        Self { density, ..self }
    }

    /// The probability that water lies on top. By default, 0.25.
    #[must_use]
    pub fn with_water(self, water: f64) -> Self {
        Self { water, ..self }
    }

    /// The probability that the half-space is the slowest solid. Otherwise it is the fastest. By
    /// default, 0.25.
    #[must_use]
    pub fn with_slow_half_space(self, slow_half_space: f64) -> Self {
        Self { slow_half_space, ..self }
    }

    /// The strategy.
    ///
    /// # Errors
    ///
    /// If a range is empty, or a parameter is beyond what the model allows.
    pub fn strategy(&self) -> Result<impl Strategy<Value = Earth> + use<>, RangeError> {
        let thickness = logarithmic("thickness", &self.thickness, 1e-9..=1e8)?;
        let solid = (
            thickness.clone(),
            logarithmic("vs", &self.vs, Earth::MIN_VS..=1e4)?,
            logarithmic("vp_over_vs", &self.vp_over_vs, 1.155..=100.0)?,
            logarithmic("density", &self.density, 25.0..=1e6)?,
        )
            .prop_map(|(h, vs, ratio, density)| Layer::new(h, vs * ratio, vs, density));
        let (fewest, most) = checked("layers", &self.layers, 0..=Earth::MAX_LAYERS - 2)?;
        let solids = prop::collection::vec(solid, fewest + 1..=most + 1);
        let water = (chance("water", self.water)?, thickness)
            .prop_map(|(present, depth)| present.then(|| Layer::new(depth, 1500.0, 0.0, 1000.0)));
        let slow = chance("slow_half_space", self.slow_half_space)?;
        Ok((water, solids, slow).prop_filter_map("a valid model", |(water, mut solids, slow)| {
            let by_vs = |&a: &usize, &b: &usize| solids[a].vs().total_cmp(&solids[b].vs());
            let indices = 0..solids.len();
            let base = if slow { indices.min_by(by_vs) } else { indices.max_by(by_vs) }?;
            let base = solids.remove(base);
            let half_space = Layer::half_space(base.vp(), base.vs(), base.density());
            Earth::new(water.into_iter().chain(solids).chain([half_space])).ok()
        }))
    }
}
