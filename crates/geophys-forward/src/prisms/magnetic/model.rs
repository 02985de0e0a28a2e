use serde::{Deserialize, Serialize};

use super::{MagneticPrism, MainField};
use crate::prisms::{Error, Mesh};

/// A magnetic susceptibility for each cell of a [`Mesh`] that is not air.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct MagneticModel {
    mesh: Mesh,
    #[serde(rename = "susceptibilities_si")]
    susceptibilities: Vec<Option<f64>>,
}

#[derive(Deserialize)]
struct Unchecked {
    mesh: Mesh,
    susceptibilities_si: Vec<Option<f64>>,
}

impl MagneticModel {
    /// A model from `susceptibilities` in SI and in the mesh's order, with `None` for air.
    ///
    /// # Errors
    ///
    /// If there is not one for each cell, or one is out of range.
    pub fn new(mesh: Mesh, susceptibilities: Vec<Option<f64>>) -> Result<Self, Error> {
        let values = susceptibilities.iter().map(|value| value.unwrap_or(0.0));
        Error::unless_one_each(("susceptibility", "cells"), values, mesh.cell_count())?;
        Ok(Self { mesh, susceptibilities })
    }

    /// The mesh.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// Each cell's susceptibility in SI; `None` for air.
    pub fn susceptibilities(&self) -> &[Option<f64>] {
        &self.susceptibilities
    }

    /// Each cell that is not air, in the mesh's order, as `field` magnetises it.
    ///
    /// # Errors
    ///
    /// If a magnetisation is out of range.
    pub fn prisms(&self, field: MainField) -> Result<Vec<MagneticPrism>, Error> {
        let prism = |(cell, &susceptibility): (usize, &Option<f64>)| {
            let [easting, northing, elevation] = self.mesh.sides(cell);
            Some(MagneticPrism::induced(easting, northing, elevation, susceptibility?, field))
        };
        self.susceptibilities.iter().enumerate().filter_map(prism).collect()
    }
}

impl TryFrom<Unchecked> for MagneticModel {
    type Error = Error;

    fn try_from(model: Unchecked) -> Result<Self, Error> {
        Self::new(model.mesh, model.susceptibilities_si)
    }
}

impl AsRef<Self> for MagneticModel {
    fn as_ref(&self) -> &Self {
        self
    }
}
