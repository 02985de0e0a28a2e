//! A trend surface as a table with a row for each term.

use geophys_invert::trend::{Surface, Term};

use crate::table::Quantity::Length;
use crate::table::{Role, Rows};
use crate::{Csv, Error, Loaded, Source};

const ROLES: [&Role; 7] = [
    &Role::new("u_power", &[], &[], &[]),
    &Role::new("v_power", &[], &[], &[]),
    &Role::new("coefficient", &[], &[], &[]),
    &Role::new("origin_easting", &[Length], &[], &[]),
    &Role::new("origin_northing", &[Length], &[], &[]),
    &Role::new("scale_easting", &[Length], &[], &[]),
    &Role::new("scale_northing", &[Length], &[], &[]),
];

/// The table that [`read_surface`] reads.
pub fn write_surface(surface: &Surface) -> Csv {
    let mut csv = Csv::new(
        ROLES.map(|role| role.name.to_owned() + if role.quantities.is_empty() { "" } else { "_m" }),
    );
    for term in surface.terms() {
        let values = term.powers().map(f64::from).into_iter().chain([term.coefficient()]);
        values.chain(surface.origin()).chain(surface.scale()).fold(&mut csv, Csv::number).end_row();
    }
    csv
}

/// Reads each term's powers and coefficient, with the origin and scale repeated on every row.
///
/// # Errors
///
/// If the table is malformed, or its rows disagree on the origin or scale.
pub fn read_surface(source: &Source) -> Result<Loaded<Surface>, Error> {
    let rows = Rows::whole(source, &ROLES, 7)?;
    let first = rows.values.first().copied().unwrap_or_default();
    let terms = rows.values.iter().zip(&rows.lines).map(|(row, &line)| {
        let powers = [row[0] as u8, row[1] as u8];
        if powers.map(f64::from) == row[..2] && row[3..] == first[3..] {
            return Ok(Term::new(powers, row[2]));
        }
        let cause = "a power is no whole number, or the origin or scale is not the first row's";
        Err(source.error(
            line,
            cause,
            "give powers from 0 up, and one origin and scale on every row",
        ))
    });
    let terms = terms.collect::<Result<Vec<_>, _>>()?;
    Surface::new([first[3], first[4]], [first[5], first[6]], terms)
        .map(|surface| rows.loaded(surface))
        .map_err(|error| rows.refusal(source, &error))
}
