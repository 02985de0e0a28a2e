//! A table's modes, which may be unknown.

use std::collections::{BTreeMap, BTreeSet};

use geophys_invert::dispersion::Datum;

use super::mode_number;
use crate::table::{Role, Rows, Selection};
use crate::{Error, Source};

pub(super) const MODE: &Role = &Role { of_word: unknown, ..Role::new("mode", &[], &[], &["mode"]) };

/// Counts the ridges that were picked, which are not surely the modes.
pub(super) const BRANCH: &Role = &Role::new("branch", &[], &["ridge"], &[]);

/// A table's cells are numbers, so an unknown mode is read as this plus its label.
const UNKNOWN: f64 = -1e15;

/// `?` or `unknown`, and then perhaps a label. With none, the label is 0.
fn unknown(cell: &str) -> Option<f64> {
    let cell = cell.to_ascii_lowercase();
    let label = cell.strip_prefix('?').or(cell.strip_prefix("unknown"))?.trim();
    let label: u32 = if label.is_empty() { 0 } else { label.parse().ok()? };
    Some(UNKNOWN + f64::from(label))
}

/// The datum with the mode in a cell, which is NaN if there is no such column.
pub(super) fn with_mode(
    source: &Source,
    line: usize,
    datum: Datum,
    cell: f64,
) -> Result<Datum, Error> {
    if cell.is_nan() {
        return Ok(datum);
    }
    if (0.0..=f64::from(u32::MAX)).contains(&(cell - UNKNOWN)) {
        return Ok(datum.with_unknown_mode((cell - UNKNOWN) as u32));
    }
    let point = datum.point().with_mode(mode_number(source, line, cell)?);
    Ok(Datum::new(point, datum.velocity()).with_sigma(datum.sigma()))
}

/// The number in a column of branches on each of the `lines`, if they all have one.
pub(super) fn branches(selection: &Selection<'_>, lines: &[usize]) -> Option<Vec<u32>> {
    let column = selection.optional(&[BRANCH]).ok()??;
    let rows = Rows::read(selection, [Some(&column)]).ok()?;
    let number = |line: &usize| {
        let [value] = rows.values[rows.lines.binary_search(line).ok()?];
        (f64::from(value as u32) == value).then_some(value as u32)
    };
    lines.iter().map(number).collect()
}

/// Labels data by their `branches`: those whose mode is a bare `?`, or, where the table has no modes,
/// those of a wave and kind that has several branches. Says whether any were labelled.
pub(super) fn label(data: &mut [Datum], branches: &[u32], has_modes: bool) -> bool {
    let family = |datum: &Datum| (datum.point().wave(), datum.point().kind());
    let mut families = BTreeMap::<_, BTreeSet<u32>>::new();
    for (datum, &branch) in data.iter().zip(branches) {
        families.entry(family(datum)).or_default().insert(branch);
    }
    let mut any = false;
    for (datum, &branch) in data.iter_mut().zip(branches) {
        let is_open = match has_modes {
            true => datum.unknown_branch() == Some(0),
            false => families[&family(datum)].len() > 1,
        };
        if is_open {
            *datum = datum.with_unknown_mode(branch);
            any = true;
        }
    }
    any
}
