//! The best model, in the types of the forward crate.

use geophys_forward::{basin, dispersion, magnetic, prisms, resistivity};
use geophys_invert::trend::Surface;

/// The best model of any method.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Answer {
    /// Elastic layers.
    Dispersion(dispersion::Earth),
    /// A magnetised body.
    Magnetic(magnetic::Body),
    /// A regional field.
    Trend(Surface),
    /// The depths of a basin's prisms.
    Basin(basin::Basin),
    /// Density contrasts on a mesh.
    Density(prisms::Model),
    /// Layers of resistivity.
    Resistivity(resistivity::Earth),
    /// The elastic and the electric properties of the same layers.
    Joint(dispersion::Earth, resistivity::Earth),
    /// Susceptibilities on a mesh.
    Susceptibility(prisms::MagneticModel),
}

impl Answer {
    /// The value of each cell of a mesh; `None` for air.
    pub(crate) fn cells(&self) -> &[Option<f64>] {
        match self {
            Self::Density(model) => model.densities(),
            Self::Susceptibility(model) => model.susceptibilities(),
            _ => &[],
        }
    }
}
