use std::ops::RangeInclusive;

use geophys_forward::prisms::{MagneticModel, MagneticPrism, Mesh, Model, Prism};
use proptest::prelude::*;

use super::ranges::{RangeError, chance, checked, linear, logarithmic, signed};

/// The largest side, coordinate or property that may be asked for, which leaves room for their sums.
const LARGEST: f64 = 1e7;

/// Random loose prisms, dense or magnetised.
#[derive(Clone, Debug, PartialEq)]
pub struct Prisms {
    side: RangeInclusive<f64>,
    corner: RangeInclusive<f64>,
    density: RangeInclusive<f64>,
    magnetisation: RangeInclusive<f64>,
    no_volume: f64,
}

impl Default for Prisms {
    fn default() -> Self {
        Self {
            side: 0.01..=1000.0,
            corner: -1000.0..=1000.0,
            density: 1.0..=3000.0,
            magnetisation: 0.001..=100.0,
            no_volume: 0.05,
        }
    }
}

impl Prisms {
    /// Each side's length, in metres. By default, 0.01 to 1000.
    #[must_use]
    pub fn with_side(self, side: RangeInclusive<f64>) -> Self {
        Self { side, ..self }
    }

    /// Each coordinate of the bottom south-west corner, in metres. By default, −1000 to 1000.
    #[must_use]
    pub fn with_corner(self, corner: RangeInclusive<f64>) -> Self {
        Self { corner, ..self }
    }

    /// The size of the density contrast, in kg/m³. By default, 1 to 3000.
    #[must_use]
    pub fn with_density(self, density: RangeInclusive<f64>) -> Self {
        Self { density, ..self }
    }

    /// The size of each component of the magnetisation, in A/m. By default, 0.001 to 100.
    #[must_use]
    pub fn with_magnetisation(self, magnetisation: RangeInclusive<f64>) -> Self {
        Self { magnetisation, ..self }
    }

    /// The probability that one side has no length. By default, 0.05.
    #[must_use]
    pub fn with_no_volume(self, no_volume: f64) -> Self {
        Self { no_volume, ..self }
    }

    /// The strategy for prisms with a density contrast of either sign.
    ///
    /// # Errors
    ///
    /// If a range is empty, or a parameter is beyond what the model allows.
    pub fn strategy(&self) -> Result<impl Strategy<Value = Prism> + use<>, RangeError> {
        let density = signed(logarithmic("density", &self.density, 1e-12..=LARGEST)?);
        Ok((self.sides()?, density).prop_filter_map("a valid prism", |([x, y, z], density)| {
            Prism::new(x, y, z, density).ok()
        }))
    }

    /// The strategy for prisms magnetised in any direction.
    ///
    /// # Errors
    ///
    /// If a range is empty, or a parameter is beyond what the model allows.
    pub fn magnetic_strategy(
        &self,
    ) -> Result<impl Strategy<Value = MagneticPrism> + use<>, RangeError> {
        let part = signed(logarithmic("magnetisation", &self.magnetisation, 1e-12..=LARGEST)?);
        let parts = (self.sides()?, prop::array::uniform3(part));
        Ok(parts.prop_filter_map("a valid prism", |([x, y, z], magnetisation)| {
            MagneticPrism::new(x, y, z, magnetisation).ok()
        }))
    }

    fn sides(&self) -> Result<impl Strategy<Value = [[f64; 2]; 3]> + use<>, RangeError> {
        let side = (
            linear("corner", &self.corner, -LARGEST..=LARGEST)?,
            logarithmic("side", &self.side, 1e-6..=LARGEST)?,
        )
            .prop_map(|(start, length)| [start, start + length]);
        let parts = (prop::array::uniform3(side), chance("no_volume", self.no_volume)?, 0..3_usize);
        Ok(parts.prop_map(|(mut sides, flat, axis)| {
            if flat {
                sides[axis][1] = sides[axis][0];
            }
            sides
        }))
    }
}

/// Random rectilinear meshes whose top is at elevation 0, and models on them.
#[derive(Clone, Debug, PartialEq)]
pub struct Meshes {
    cells: RangeInclusive<usize>,
    width: RangeInclusive<f64>,
    corner: RangeInclusive<f64>,
    density: RangeInclusive<f64>,
    susceptibility: RangeInclusive<f64>,
    air: f64,
}

impl Default for Meshes {
    fn default() -> Self {
        Self {
            cells: 1..=4,
            width: 0.1..=1000.0,
            corner: -1e6..=1e7,
            density: 1.0..=3000.0,
            susceptibility: 1e-6..=1.0,
            air: 0.2,
        }
    }
}

impl Meshes {
    /// How many cells lie along each axis. By default, 1 to 4.
    #[must_use]
    pub fn with_cells(self, cells: RangeInclusive<usize>) -> Self {
        Self { cells, ..self }
    }

    /// Each cell's width, in metres. By default, 0.1 to 1000.
    #[must_use]
    pub fn with_width(self, width: RangeInclusive<f64>) -> Self {
        Self { width, ..self }
    }

    /// The easting and the northing of the mesh's south-west corner, in metres. By default, −1e6 to
    /// 1e7.
    #[must_use]
    pub fn with_corner(self, corner: RangeInclusive<f64>) -> Self {
        Self { corner, ..self }
    }

    /// The size of a cell's density contrast, in kg/m³. By default, 1 to 3000.
    #[must_use]
    pub fn with_density(self, density: RangeInclusive<f64>) -> Self {
        Self { density, ..self }
    }

    /// A cell's susceptibility, in SI. By default, 1e-6 to 1.
    #[must_use]
    pub fn with_susceptibility(self, susceptibility: RangeInclusive<f64>) -> Self {
        Self { susceptibility, ..self }
    }

    /// The probability that a cell is air. By default, 0.2.
    #[must_use]
    pub fn with_air(self, air: f64) -> Self {
        Self { air, ..self }
    }

    /// The strategy for meshes alone.
    ///
    /// # Errors
    ///
    /// If a range is empty, or a parameter is beyond what the model allows.
    pub fn strategy(&self) -> Result<impl Strategy<Value = Mesh> + use<>, RangeError> {
        let (fewest, most) =
            checked("cells", &self.cells, 1..=(Mesh::MAX_CELLS as f64).cbrt() as usize)?;
        let width = logarithmic("width", &self.width, 1e-6..=LARGEST / most as f64)?;
        let parts = (
            prop::array::uniform2(linear("corner", &self.corner, -LARGEST..=LARGEST)?),
            prop::array::uniform3(prop::collection::vec(width, fewest..=most)),
        );
        Ok(parts.prop_filter_map("a valid mesh", |([x, y], widths)| {
            Mesh::new([x, y, 0.0], widths).ok()
        }))
    }

    /// The strategy for models of density contrasts of either sign.
    ///
    /// # Errors
    ///
    /// If a range is empty, or a parameter is beyond what the model allows.
    pub fn density_strategy(&self) -> Result<impl Strategy<Value = Model> + use<>, RangeError> {
        let density = signed(logarithmic("density", &self.density, 1e-12..=LARGEST)?);
        Ok(self
            .filled(density)?
            .prop_filter_map("a valid model", |(mesh, values)| Model::new(mesh, values).ok()))
    }

    /// The strategy for models of susceptibility.
    ///
    /// # Errors
    ///
    /// If a range is empty, or a parameter is beyond what the model allows.
    pub fn magnetic_strategy(
        &self,
    ) -> Result<impl Strategy<Value = MagneticModel> + use<>, RangeError> {
        let susceptibility = logarithmic("susceptibility", &self.susceptibility, 1e-12..=LARGEST)?;
        Ok(self.filled(susceptibility)?.prop_filter_map("a valid model", |(mesh, values)| {
            MagneticModel::new(mesh, values).ok()
        }))
    }

    fn filled(
        &self,
        value: BoxedStrategy<f64>,
    ) -> Result<impl Strategy<Value = (Mesh, Vec<Option<f64>>)> + use<>, RangeError> {
        let cell =
            (chance("air", self.air)?, value).prop_map(|(air, value)| (!air).then_some(value));
        Ok(self.strategy()?.prop_flat_map(move |mesh| {
            let values = prop::collection::vec(cell.clone(), mesh.cell_count());
            (Just(mesh), values)
        }))
    }
}
