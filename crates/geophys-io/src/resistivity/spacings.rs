//! The columns that place the electrodes.

use geophys_forward::resistivity::Spacing;

use crate::table::Quantity::Length;
use crate::table::{Column, Role, Rows, Selection, Table};
use crate::{Error, Loaded, Options, Source};

pub(super) const AB2: &Role = &Role::new("ab2", &[Length], &["halfab", "l2", "oa"], &[]);
pub(super) const MN2: &Role = &Role::new("mn2", &[Length], &["halfmn", "om"], &[]);
pub(super) const AB: &Role = &Role::new("ab", &[Length], &["c1c2"], &[]);
pub(super) const MN: &Role = &Role::new("mn", &[Length], &["p1p2"], &[]);
pub(super) const WENNER: &Role = &Role::new(
    "a",
    &[Length],
    &["ab3", "aspacing", "spacinga", "wennera", "electrodespacing", "wennerspacing"],
    &[],
);
/// Beside an `a`, such a column marks another array, or the positions of single electrodes.
pub(super) const OTHER_ARRAY: &Role = &Role::new("n", &[], &["b"], &[]);

pub(super) const OUTER: &[&Role] = &[AB2, AB, WENNER];
pub(super) const INNER: &[&Role] = &[MN2, MN];

pub(super) struct Geometry {
    pub(super) outer: Column,
    pub(super) inner: Option<Column>,
}

impl Geometry {
    pub(super) fn find(selection: &Selection<'_>, options: &Options) -> Result<Self, Error> {
        let outer = selection.required(OUTER)?;
        if !outer.is(WENNER) {
            // Beside AB, an "a" is MN in the notations of both arrays.
            let inner = selection.optional(INNER)?;
            let inner = if inner.is_some() { inner } else { selection.optional(&[WENNER])? };
            if let Some(name) = selection.unknown().find(|name| name.to_lowercase().contains("mn"))
                && inner.is_none()
            {
                let cause = format!("{name} could be MN or half of it");
                return Err(selection.error(cause, "head it MN or MN/2".to_owned()));
            }
            return Ok(Self { outer, inner });
        }
        let others = [OTHER_ARRAY, MN2, MN].map(|role| selection.optional(&[role]));
        if !options.assigns(WENNER) && others.iter().any(|other| !matches!(other, Ok(None))) {
            return Err(selection.error(
                "the columns beside \"a\" suggest that it is not a Wenner spacing".to_owned(),
                "give AB/2 and MN/2, or vouch for a Wenner array with --column a=NUMBER".to_owned(),
            ));
        }
        Ok(Self { outer, inner: None })
    }

    pub(super) fn spacing(&self, outer: f64, inner: f64) -> Spacing {
        let half = |column: &Column, value: f64| {
            value * column.factor() * if column.is(AB2) || column.is(MN2) { 1.0 } else { 0.5 }
        };
        if self.outer.is(WENNER) {
            return Spacing::wenner(outer * self.outer.factor());
        }
        let mn2 = self.inner.as_ref().map_or(0.0, |column| half(column, inner));
        Spacing::new(half(&self.outer, outer), mn2)
    }

    /// Adds the array that was assumed to how the file was read.
    pub(super) fn noted<T>(&self, mut loaded: Loaded<T>) -> Loaded<T> {
        if self.outer.is(WENNER) {
            loaded.reading.push_str("; a Wenner array");
        } else if self.inner.is_none() {
            let note =
                "there is no column of MN, so the array is taken as an ideal Schlumberger one";
            loaded.warnings.push(note.to_owned());
        }
        loaded
    }
}

/// Reads a table of `ab2` and `mn2`, of the full `ab` and `mn`, or of Wenner's `a`. Without MN, or
/// where it is 0, the array is the ideal Schlumberger one. Other columns are ignored, so a sounding
/// will do.
///
/// # Errors
///
/// If the file is malformed, or a spacing is impossible.
pub fn read_spacings(source: &Source) -> Result<Loaded<Vec<Spacing>>, Error> {
    let options = Options::default();
    let table = Table::new(source, &options)?;
    let roles = &[AB2, MN2, AB, MN, WENNER, OTHER_ARRAY];
    let selection = Selection::new(&table, roles, &[OUTER, INNER])?;
    let geometry = Geometry::find(&selection, &options)
        .map_err(|error| error.with_help("head the columns ab2 and mn2, or a alone".to_owned()))?;
    let rows = Rows::read(&selection, [Some(&geometry.outer), geometry.inner.as_ref()])?.complete();
    if rows.values.is_empty() {
        return Err(source.error(None, "no row has a whole spacing", "give AB/2 and MN/2 in each"));
    }
    let spacings = rows.values.iter().map(|&[outer, inner]| geometry.spacing(outer, inner));
    Spacing::check_all(spacings.clone()).map_err(|error| rows.refusal(source, &error.into()))?;
    Ok(geometry.noted(rows.loaded(spacings.collect())))
}
