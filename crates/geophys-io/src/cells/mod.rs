//! One value, or a pair of bounds, for each cell of a mesh, whichever the property.
//!
//! Values are in kg/m³ or SI and in the mesh's order, with `None` for air.
//!
//! ```
//! use geophys_forward::prisms::Mesh;
//! use geophys_io::{Source, cells};
//!
//! let mesh = Mesh::uniform([0.0; 3], [10.0; 3], [2, 1, 1])?;
//! let block = Source::new("a.csv", "west,east,south,north,bottom,top,density\n0,15,0,10,-10,0,400")?;
//! let values = cells::read_values(&block, &mesh, cells::Property::Density)?.into_value();
//! assert_eq!(values, [Some(400.0), Some(200.0)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod blocks;
mod property;
pub(crate) mod ubc;
mod vtk;

use geophys_forward::prisms::Mesh;
pub use property::Property;
pub use ubc::write_ubc;
pub use vtk::write_vtk;

use crate::{Csv, Error, Loaded, Source};

/// Reads a model onto `mesh`: a UBC model that was made on it, or a table of prisms. Of a table, each
/// cell gets the mean over its volume, and prisms that overlap add up.
///
/// # Errors
///
/// If the file is malformed or seems to be in another unit, a UBC model is not of the mesh's size, or
/// no prism reaches into the mesh.
pub fn read_values(
    source: &Source,
    mesh: &Mesh,
    property: Property,
) -> Result<Loaded<Vec<Option<f64>>>, Error> {
    if ubc::recognises(source) {
        return ubc::read_values(source, mesh, property);
    }
    let table = blocks::read(source, property)?;
    let means = blocks::means(source, table.value(), mesh)?;
    Ok(table.map(|_| means.into_iter().map(Some).collect()))
}

/// Reads the lowest and the highest value of each cell: a UBC file with both in each row, or a table
/// of prisms with the columns `min` and `max`. A prism bounds the cells whose centres it holds, and a
/// later one replaces an earlier. Any other cell gets infinite bounds.
///
/// # Errors
///
/// As [`read_values`], or if a pair is upside down.
pub fn read_bounds(
    source: &Source,
    mesh: &Mesh,
    property: Property,
) -> Result<Loaded<Vec<[f64; 2]>>, Error> {
    if ubc::recognises(source) {
        ubc::read_bounds(source, mesh, property)
    } else {
        blocks::read_bounds(source, mesh, property)
    }
}

/// A table of prisms, with a row for each cell that is not air.
pub fn write_table(mesh: &Mesh, values: &[Option<f64>], property: Property) -> Csv {
    let [x, y, z] = mesh.edges();
    let columns =
        y.windows(2).flat_map(|y| x.windows(2).map(move |x| [[x[0], x[1]], [y[0], y[1]]]));
    let cells = columns.flat_map(|[x, y]| z.windows(2).map(move |z| [x, y, [z[1], z[0]]]));
    blocks::write(cells.zip(values).filter_map(|(sides, &value)| Some((sides, value?))), property)
}
