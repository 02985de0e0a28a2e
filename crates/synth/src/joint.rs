//! Sites with both a dispersion curve and a resistivity sounding.
//!
//! ```
//! let site = synth::joint::Case::valley();
//! assert!(site.dispersion().earth().tops().eq(site.resistivity().earth().tops()));
//! ```

use rand::RngExt;

use crate::{Stream, dispersion, generator, resistivity};

/// Layers that differ in both stiffness and resistivity.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    dispersion: dispersion::Case,
    resistivity: resistivity::Case,
}

impl Case {
    /// 5 m of sand and 7 m of clay on weathered rock: Vs is 180, 280 and 550 m/s, and resistivity
    /// 300, 20 and 600 Ω·m. The sounding alone fixes the clay only as a conductance.
    pub fn valley() -> Self {
        Self::new(&[
            [5.0, 360.0, 180.0, 300.0],
            [7.0, 700.0, 280.0, 20.0],
            [0.0, 1200.0, 550.0, 600.0],
        ])
    }

    /// Three layers, 3 to 9 m thick, that stiffen with depth from 120–250 m/s. Their resistivities
    /// are those of [`resistivity::Case::random`].
    pub fn random(seed: u64) -> Self {
        // The sounding's own stream would tie the velocities to the resistivities.
        let mut random = generator(!seed, Stream::Model);
        let (electric, mut vs) =
            (resistivity::Case::random(seed), random.random_range(120.0..250.0));
        let layers = electric.earth().layers().iter().map(|layer| {
            let thickness = layer.thickness().map_or(0.0, |_| random.random_range(3.0..9.0));
            let values = [thickness, vs * random.random_range(1.7..3.0), vs, layer.resistivity()];
            vs *= random.random_range(1.3..1.8);
            values
        });
        Self::new(&layers.collect::<Vec<_>>())
    }

    /// From thickness, Vp, Vs and resistivity. Density follows Vp as the inversion's law for soil
    /// has it, so that the true model is among those searched.
    fn new(layers: &[[f64; 4]]) -> Self {
        let density = |vp: f64| 1000.0 * (0.23 + (vp / 0.3048).powf(0.25)).ln();
        let elastic = layers.iter().map(|&[h, vp, vs, _]| [h, vp, vs, density(vp)]);
        Self {
            dispersion: dispersion::Case::with_densities(elastic),
            resistivity: resistivity::Case::new(layers.iter().map(|&[h, .., rho]| (h, rho))),
        }
    }

    /// The velocities, and their curve.
    pub fn dispersion(&self) -> &dispersion::Case {
        &self.dispersion
    }

    /// The resistivities, and their sounding.
    pub fn resistivity(&self) -> &resistivity::Case {
        &self.resistivity
    }
}
