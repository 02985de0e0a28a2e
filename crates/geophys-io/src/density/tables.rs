//! Tables of prisms and of places.

use geophys_forward::prisms::Prism;

use crate::cells::{Property, blocks};
use crate::survey::{EASTING, ELEVATION, NORTHING, X};
use crate::table::{Rows, Selection, Table};
use crate::{Csv, Error, Loaded, Options, Source};

/// Reads `west`, `east`, `south`, `north`, `bottom`, `top` and `density`. The bottom and the top are
/// elevations.
///
/// # Errors
///
/// If the table is malformed, misses a value, or has a prism that is inside out.
pub fn read_prisms(source: &Source) -> Result<Loaded<Vec<Prism>>, Error> {
    let table = blocks::read(source, Property::Density)?;
    let prism = |&([easting, northing, elevation], density): &(blocks::Sides, f64)| {
        Prism::new(easting, northing, elevation, density)
            .map_err(|error| source.error(None, &error, error.help()))
    };
    let prisms = table.value.iter().map(prism).collect::<Result<Vec<_>, _>>()?;
    Ok(table.map(|_| prisms))
}

/// The table that [`read_prisms`] reads.
pub fn write_prisms(prisms: impl IntoIterator<Item = Prism>) -> Csv {
    let block =
        |prism: Prism| ([prism.easting(), prism.northing(), prism.elevation()], prism.density());
    blocks::write(prisms.into_iter().map(block), Property::Density)
}

/// Reads the `easting`, `northing` and `elevation` of stations, or of points on the ground, from a
/// table or from UBC observations. Other columns are ignored.
///
/// # Errors
///
/// If the file is malformed, has no complete row, or holds a coordinate beyond ±10¹³ m.
pub fn read_stations(source: &Source, options: &Options) -> Result<Loaded<Vec<[f64; 3]>>, Error> {
    let plain = super::Observations::recognise(source).map(|own| own.table(false)).transpose()?;
    let table = Table::new(plain.as_ref().unwrap_or(source), options)?;
    let selection = Selection::new(
        &table,
        &[X, EASTING, NORTHING, ELEVATION],
        &[&[EASTING], &[NORTHING], &[ELEVATION]],
    )?;
    let easting = if selection.optional(&[EASTING, X])?.is_some_and(|column| column.is(X)) {
        X
    } else {
        EASTING
    };
    let rows = Rows::by_roles(&selection, [easting, NORTHING, ELEVATION], 3)?.complete();
    let remote = rows.values.iter().position(|row| row.iter().any(|value| value.abs() > 1e13));
    if let Some(index) = remote {
        let help = "give metres, and remove rows whose values only mark gaps";
        return Err(source.error(rows.lines[index], "a coordinate is beyond ±1e13 m", help));
    }
    if rows.values.is_empty() {
        let help = "give each an easting, a northing and an elevation";
        return Err(source.error(None, "every row misses a coordinate", help));
    }
    let mut loaded = rows.loaded(rows.values.clone());
    if plain.is_none() && !selection.has_header() && table.columns() > 3 {
        loaded.warnings.push(format!(
            "{} has no header, so it is read as {}",
            source.name(),
            loaded.reading
        ));
    }
    Ok(loaded)
}
