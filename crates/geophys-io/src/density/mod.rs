//! Prisms, stations, and density models on meshes: as tables, as UBC-GIF files, and as VTK.
//!
//! Gravity data, in a table or as UBC observations, are read by [`read_survey`](crate::read_survey).

mod ground;
mod observations;
mod tables;
mod ubc;

use geophys_forward::prisms::Model;
pub use ground::read_ground;
pub(crate) use observations::{Field, Observations};
pub use tables::{read_prisms, read_stations, write_prisms};
pub use ubc::{read_mesh, read_model, write_mesh, write_model, write_observations};
pub(crate) use ubc::{tokens, words};

use crate::cells::{self, Property};

/// A model as a rectilinear grid with the cell values `density_kg_m3`. Air is NaN, which only the
/// binary form of the format can hold.
pub fn write_vtk(model: &Model) -> Vec<u8> {
    cells::write_vtk(model.mesh(), model.densities(), Property::Density)
}
