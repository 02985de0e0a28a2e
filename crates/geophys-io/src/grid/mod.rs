//! Grids, and the stations that they are made from.
//!
//! ```
//! use geophys_io::{Bytes, grid};
//!
//! let file = Bytes::new("small.grd", "DSAA 3 2 0 20 100 110 1 6 1 2 3 4 5 6")?;
//! let grid = grid::read_grid(&file)?.into_value();
//! assert_eq!(grid.value_at([0.0, 100.0]), Some(1.0));
//! assert!(grid::write_esri(&grid).unwrap().ends_with("4 5 6\n1 2 3\n"));
//! # Ok::<(), geophys_io::Error>(())
//! ```

mod esri;
mod foreign;
mod surfer;
mod surfer_binary;
mod text;
mod unit;

pub use esri::write_esri;
use geophys_process::potential::{self, Grid};
pub use surfer::write_surfer;
pub use unit::{read_sidecar, write_sidecar, write_unit_comment};

use crate::{Bytes, Error, Loaded, Options, Source, SurveyKind, read_survey};

/// Reads a Surfer grid (text, 6 or 7) or an ESRI ASCII grid, whichever the content is.
///
/// # Errors
///
/// If it is neither, is malformed or cut short, or has more than [`Grid::MAX_NODES`] nodes.
pub fn read_grid(file: &Bytes) -> Result<Loaded<Grid>, Error> {
    match file.content().first_chunk() {
        Some(b"DSBB") => return surfer_binary::read_6(file),
        Some(b"DSRB") => return surfer_binary::read_7(file),
        _ => foreign::refuse(file)?,
    }
    let unknown =
        |line, help| Error::new(file.name(), line, "this is not a grid in a known format", help);
    let source = file.decode().map_err(|error| {
        if file.content().contains(&0) { unknown(None, FORMATS) } else { error }
    })?;
    read_text(&source).unwrap_or_else(|| {
        Err(unknown(
            text::words(&source).next().map(|(line, _)| line),
            "give a Surfer or an ESRI ASCII grid; a table of stations must be gridded first",
        ))
    })
}

/// `None` unless the text starts as a grid.
pub(crate) fn read_text(source: &Source) -> Option<Result<Loaded<Grid>, Error>> {
    let loaded = match text::words(source).next()? {
        (_, word) if word.eq_ignore_ascii_case("DSAA") => surfer::read(source),
        (_, word) if esri::is_key(word) => esri::read(source),
        _ => return None,
    };
    Some(loaded.map(|loaded| Loaded { unit: unit::read_unit_comment(source), ..loaded }))
}

/// Any file as text, in which form a result can hold it. A binary Surfer grid becomes a text one.
///
/// # Errors
///
/// As [`Bytes::decode`], or as [`read_grid`] for a binary grid.
pub fn to_text(file: &Bytes) -> Result<Source, Error> {
    if matches!(file.content().first_chunk(), Some(b"DSBB" | b"DSRB")) {
        return Source::new(file.name(), write_surfer(read_grid(file)?.value()));
    }
    file.decode().or_else(|error| foreign::refuse(file).and(Err(error)))
}

const FORMATS: &str = "save it as a Surfer grid (text, 6 or 7) or an ESRI ASCII grid";

/// Reads stations to be gridded: `easting` and `northing` in metres, and `value` in its own unit.
///
/// # Errors
///
/// If the table is malformed, or does not say which column holds what.
pub fn read_points(source: &Source, options: &Options) -> Result<Loaded<Vec<[f64; 3]>>, Error> {
    let first = text::words(source).next();
    if first
        .is_some_and(|(_, word)| ["DSAA", "ncols"].iter().any(|key| word.eq_ignore_ascii_case(key)))
    {
        return Err(source.error(None, "this is a grid already", "give a table of stations"));
    }
    let loaded = read_survey(source, options, SurveyKind::Trend)?;
    let points = loaded.value.stations().iter().map(|s| Some([s.x(), s.northing()?, s.value()]));
    let value = points.collect::<Option<_>>().ok_or_else(|| {
        let help = "give each an easting, a northing and a value; --column northing=NUMBER says which is which";
        source.error(None, format!("the stations have no northing ({})", loaded.reading), help)
    })?;
    Ok(loaded.map(|_| value))
}

/// The nodes that a header claims, if a grid may have so many.
fn count_nodes(file: &str, line: Option<usize>, shape: [usize; 2]) -> Result<usize, Error> {
    Grid::count_nodes(shape).map_err(|error| {
        let help = match error {
            potential::Error::TooManyNodes { .. } => {
                "check that the header is right; if it is, cut the grid or thin it"
            }
            _ => "a grid needs at least 2 columns and 2 rows",
        };
        Error::new(file, line, error, help)
    })
}

/// A grid whose blanks are NaN already, or its refusal.
fn assemble(
    file: &str,
    format: &str,
    frame: Frame,
    values: Vec<f64>,
) -> Result<Loaded<Grid>, Error> {
    let grid = Grid::new(frame.origin, frame.spacing, frame.shape, values).map_err(|error| {
        let help = match error {
            potential::Error::AllBlank => error.help(),
            _ => "check the header, and the number that it gives for a blank",
        };
        Error::new(file, None, error, help)
    })?;
    let [[west, south], [east, north]] = [grid.origin(), grid.far_corner()];
    let degrees =
        grid.spacing()[0] < 0.05 && west.abs().max(east) <= 360.0 && south.abs().max(north) <= 90.0;
    let mut loaded = Loaded::new(grid, format);
    loaded.warnings.extend(degrees.then(|| potential::Warning::LikeDegrees.to_string()));
    let dummy = [-9999.0, -99999.0, -32767.0, -32768.0]
        .into_iter()
        .find(|&dummy| loaded.value.range()[0] == dummy);
    loaded.warnings.extend(dummy.map(|dummy| {
        format!("the lowest value is {dummy}, which often marks a blank; the file does not say so, and it is read as data")
    }));
    Ok(loaded)
}

/// Where a file's nodes are, as [`Grid::new`] takes it.
#[derive(Clone, Copy)]
struct Frame {
    origin: [f64; 2],
    spacing: [f64; 2],
    shape: [usize; 2],
}

impl Frame {
    /// From the first and the last node's coordinate along each axis.
    fn between(shape: [usize; 2], ends: [[f64; 2]; 2]) -> Self {
        let spacing = [0, 1].map(|axis| (ends[axis][1] - ends[axis][0]) / (shape[axis] - 1) as f64);
        Self { origin: ends.map(|[first, _]| first), spacing, shape }
    }
}
