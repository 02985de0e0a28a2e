use serde::{Deserialize, Serialize};

use super::{Error, Mesh, Prism};

/// A density contrast for each cell of a [`Mesh`] that is not air.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Model {
    mesh: Mesh,
    #[serde(rename = "densities_kg_m3")]
    densities: Vec<Option<f64>>,
}

#[derive(Deserialize)]
struct Unchecked {
    mesh: Mesh,
    densities_kg_m3: Vec<Option<f64>>,
}

impl Model {
    /// A model from `densities` in kg/m³ and in the mesh's order, with `None` for air.
    ///
    /// # Errors
    ///
    /// If there is not one for each cell, or one is out of range.
    pub fn new(mesh: Mesh, densities: Vec<Option<f64>>) -> Result<Self, Error> {
        let values = densities.iter().map(|density| density.unwrap_or(0.0));
        Error::unless_one_each(("density", "cells"), values, mesh.cell_count())?;
        Ok(Self { mesh, densities })
    }

    /// The mesh.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// Each cell's density contrast in kg/m³; `None` for air.
    pub fn densities(&self) -> &[Option<f64>] {
        &self.densities
    }

    /// Each cell that is not air, in the mesh's order.
    pub fn prisms(&self) -> impl Iterator<Item = Prism> + Clone {
        self.densities.iter().enumerate().filter_map(move |(cell, &density)| {
            let [easting, northing, elevation] = self.mesh.sides(cell);
            Prism::new(easting, northing, elevation, density?).ok()
        })
    }

    /// The sum of density contrast times volume, in kg.
    pub fn excess_mass(&self) -> f64 {
        self.prisms().map(|prism| prism.mass()).sum()
    }
}

impl TryFrom<Unchecked> for Model {
    type Error = Error;

    fn try_from(model: Unchecked) -> Result<Self, Error> {
        Self::new(model.mesh, model.densities_kg_m3)
    }
}

impl AsRef<Self> for Model {
    fn as_ref(&self) -> &Self {
        self
    }
}
