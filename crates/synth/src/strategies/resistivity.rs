use std::ops::RangeInclusive;

use geophys_forward::resistivity::{Earth, Layer};
use proptest::prelude::*;

use super::ranges::{RangeError, checked, logarithmic};

/// Random conducting layers, in any order.
#[derive(Clone, Debug, PartialEq)]
pub struct ResistivityEarths {
    layers: RangeInclusive<usize>,
    thickness: RangeInclusive<f64>,
    resistivity: RangeInclusive<f64>,
}

impl Default for ResistivityEarths {
    fn default() -> Self {
        Self { layers: 0..=8, thickness: 0.001..=1000.0, resistivity: 0.1..=10000.0 }
    }
}

impl ResistivityEarths {
    /// How many layers lie above the half-space. By default, 0 to 8.
    #[must_use]
    pub fn with_layers(self, layers: RangeInclusive<usize>) -> Self {
        Self { layers, ..self }
    }

    /// Each layer's thickness, in metres. By default, 0.001 to 1000.
    #[must_use]
    pub fn with_thickness(self, thickness: RangeInclusive<f64>) -> Self {
        Self { thickness, ..self }
    }

    /// Resistivity in Ω·m, over a range no wider than [`Earth::MAX_CONTRAST`]. By default, 0.1 to
    /// 10000.
    #[must_use]
    pub fn with_resistivity(self, resistivity: RangeInclusive<f64>) -> Self {
        Self { resistivity, ..self }
    }

    /// The strategy.
    ///
    /// # Errors
    ///
    /// If a range is empty, or a parameter is beyond what the model allows.
    pub fn strategy(&self) -> Result<impl Strategy<Value = Earth> + use<>, RangeError> {
        let (lowest, _) = checked("resistivity", &self.resistivity, Earth::RESISTIVITIES)?;
        let allowed = lowest..=lowest * Earth::MAX_CONTRAST;
        let resistivity = logarithmic("resistivity", &self.resistivity, allowed)?;
        let layer = (logarithmic("thickness", &self.thickness, 1e-9..=1e8)?, resistivity.clone())
            .prop_map(|(thickness, resistivity)| Layer::new(thickness, resistivity));
        let (fewest, most) = checked("layers", &self.layers, 0..=Earth::MAX_LAYERS - 1)?;
        let layers = prop::collection::vec(layer, fewest..=most);
        Ok((layers, resistivity).prop_filter_map("a valid model", |(layers, base)| {
            Earth::new(layers.into_iter().chain([Layer::half_space(base)])).ok()
        }))
    }
}
