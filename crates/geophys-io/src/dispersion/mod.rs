//! Surface-wave files: curves, layered models, borehole logs, and bounds for an inversion.

mod borehole;
mod bounds;
mod curve_table;
mod foreign;
mod gpdc;
mod model96;
mod models;
mod modes;
mod surf96;

pub use borehole::{Borehole, read_borehole};
pub use bounds::read_bounds;
pub(crate) use bounds::{ROLES as BOUNDS, read_bounds_among};
use geophys_forward::dispersion::Kind;
use geophys_invert::dispersion::{Curve, Datum};
pub use gpdc::read_gpdc;
pub(crate) use models::DENSITY;
pub use models::{read_models, write_model};

use crate::error::quoted;
use crate::table::plain_number;
use crate::{Error, Loaded, Options, Source};

/// Reads one site's curve from a table, Dinver text, SURF96 or gpdc file.
///
/// A table's roles are one of `frequency`, `period` and `wavelength`; `velocity` or `slowness`; and
/// optionally `sigma` (or `lower` and `upper`, taken as one sigma to each side), `mode`, `wave` and
/// `kind`. With no header they come in that order, except that a second column wholly under 0.05
/// marks Dinver's slownesses. A velocity of 0 means no pick. A mode of `?1`, `?2` and so on labels a
/// branch whose [mode is unknown](Datum::with_unknown_mode), as does a `branch` column with several values.
///
/// Velocities are phase velocities unless the file or [`Options::with_kind`] says otherwise.
///
/// # Errors
///
/// If the file is malformed or ambiguous, or holds the curves of several models.
pub fn read_curve(source: &Source, options: &Options) -> Result<Loaded<Curve>, Error> {
    let loaded = read_any_curve(source, options)
        .map_err(|error| foreign::refusal(source).unwrap_or(error))?;
    let mut kinds = loaded.value.data().iter().map(|datum| datum.point().kind());
    match options.kind().and_then(|given| kinds.find(|&kind| kind != given)) {
        Some(own) => Err(source.error(
            None,
            format!("the file itself says that it has {own} velocities"),
            "leave out --group, or correct the file",
        )),
        None => Ok(loaded),
    }
}

fn read_any_curve(source: &Source, options: &Options) -> Result<Loaded<Curve>, Error> {
    let surf96 = surf96::recognises(source);
    if !surf96 && !gpdc::recognises(source) {
        return curve_table::read(source, options);
    }
    if options.needs_table() {
        return Err(source.error(
            None,
            "this format fixes its columns and has no dummy",
            "leave out --column and --dummy",
        ));
    }
    if surf96 {
        return surf96::read(source, options);
    }
    let loaded = gpdc::read(source, options.kind())?;
    if loaded.value.len() != 1 {
        let cause = format!("the file holds the curves of {} models", loaded.value.len());
        return Err(source.error(None, cause, KEEP_ONE_MODEL));
    }
    Ok(loaded.map(|mut curves| curves.remove(0)))
}

/// What the summary says of a format that writes both kinds of velocity alike.
fn assumed(kind: Option<Kind>) -> String {
    match kind {
        Some(kind) => format!("taken as {kind} velocities, as was asked"),
        None => "assumed to be phase velocities (--group says otherwise)".to_owned(),
    }
}

/// The warning for a thickness in a model's last row, if it has one.
fn unused_thickness(last: f64) -> Option<String> {
    (last.is_finite() && last != 0.0).then(|| {
        format!("the last row is the half-space, so its thickness of {last} m is not used")
    })
}

const KEEP_ONE_MODEL: &str = "keep one model's curves in each file";
const NO_PICK: &str = "a velocity of 0 means no pick";

/// Checks data, of which each came from its own line.
fn checked_curve(source: &Source, data: Vec<Datum>, lines: &[usize]) -> Result<Curve, Error> {
    Curve::new(data).map_err(|error| {
        source.error(error.datum().map(|index| lines[index]), &error, error.help())
    })
}

/// The next word of a line as a number.
fn number(
    source: &Source,
    line: usize,
    name: &str,
    word: Option<&str>,
    help: &str,
) -> Result<f64, Error> {
    let word =
        word.ok_or_else(|| source.error(line, format!("the line ends before its {name}"), help))?;
    let cause = || format!("{name} is {}, which is not a number", quoted(word));
    plain_number(word).ok_or_else(|| source.error(line, cause(), help))
}

fn mode_number(source: &Source, line: usize, mode: f64) -> Result<u32, Error> {
    if f64::from(mode as u32) == mode {
        return Ok(mode as u32);
    }
    Err(source.error(
        line,
        format!("mode is {mode:?}"),
        "give a whole number; 0 is the fundamental, and ? is unknown",
    ))
}
