//! Topography, as a grid or as points.

use crate::table::Quantity::Length;
use crate::table::spelt;
use crate::{Error, Loaded, Options, Source, grid};

/// Reads points on the ground: the nodes of a text grid that are not blank, or as
/// [`read_stations`](super::read_stations) does. [`grid::to_text`] makes text of a binary grid.
///
/// # Errors
///
/// If the file is malformed, or a grid says that its values are no lengths.
pub fn read_ground(source: &Source, options: &Options) -> Result<Loaded<Vec<[f64; 3]>>, Error> {
    let Some(loaded) = grid::read_text(source).transpose()? else {
        return super::read_stations(source, options);
    };
    let mut metres = 1.0;
    if let Some(unit) = loaded.unit() {
        let length = spelt(&unit.to_string()).into_iter().find(|own| own.quantity == Length);
        let refusal = || {
            let cause = format!("this grid is in {unit}, and the ground's elevation is a length");
            source.error(None, cause, "give a grid of elevations")
        };
        metres = length.ok_or_else(refusal)?.factor;
    }
    Ok(loaded.map(|grid| {
        let [columns, _] = grid.shape();
        let is_known =
            |&(_, &value): &(usize, &f64)| !value.is_nan() && Some(value) != options.dummy();
        let point = |(node, value): (usize, &f64)| {
            let [easting, northing] = grid.place([node % columns, node / columns]);
            [easting, northing, value * metres]
        };
        grid.values().iter().enumerate().filter(is_known).map(point).collect()
    }))
}
