//! Surface-wave files: curves, layered models, and bounds for an inversion.

mod bounds;
mod curve_table;
mod gpdc;
mod models;
mod surf96;

pub use bounds::read_bounds;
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
/// marks Dinver's slownesses. A velocity of 0 means no pick.
///
/// # Errors
///
/// If the file is malformed or ambiguous, or holds the curves of several models.
pub fn read_curve(source: &Source, options: &Options) -> Result<Loaded<Curve>, Error> {
    let surf96 = surf96::recognises(source);
    if !surf96 && !gpdc::recognises(source) {
        return curve_table::read(source, options);
    }
    if *options != Options::default().with_sigmas(options.reads_sigmas()) {
        return Err(source.error(
            None,
            "this format fixes its columns and has no dummy",
            "leave out --column and --dummy",
        ));
    }
    if surf96 {
        return surf96::read(source, options);
    }
    let Loaded { value: curves, reading, warnings } = read_gpdc(source)?;
    match <[Curve; 1]>::try_from(curves) {
        Ok([value]) => Ok(Loaded { value, reading, warnings }),
        Err(curves) => {
            let cause = format!("the file holds the curves of {} models", curves.len());
            Err(source.error(None, cause, KEEP_ONE_MODEL))
        }
    }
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
        "give a whole number; 0 is the fundamental",
    ))
}
