//! Tables of a basin's prisms, its depth bounds and its wells.

use geophys_forward::basin::Basin;
use geophys_invert::basin::Bounds;

use crate::survey::X;
use crate::table::Quantity::Length;
use crate::table::{Role, Rows};
use crate::{Csv, Error, Loaded, Source};

const DEPTH: &Role = &Role::new("depth", &[Length], &["z", "thickness"], &["depth"]);
const PRISM: [&Role; 4] = [
    &Role::new("left", &[Length], &["xleft", "xmin", "x1", "west", "from"], &[]),
    &Role::new("right", &[Length], &["xright", "xmax", "x2", "east", "to"], &[]),
    DEPTH,
    &Role::new("ground", &[Length], &["top", "elevation"], &[]),
];
const RANGE: [&Role; 3] = [
    X,
    &Role::new("depth_min", &[Length], &["mindepth", "zmin", "min", "lower"], &[]),
    &Role::new("depth_max", &[Length], &["maxdepth", "zmax", "max", "upper"], &[]),
];

/// The table that [`read_basin`] reads. It has the ground only if that is not at 0 throughout.
pub fn write_basin(basin: &Basin) -> Csv {
    let relief = basin.ground().iter().any(|&ground| ground != 0.0);
    let mut csv =
        Csv::new(["left_m", "right_m", "depth_m"].into_iter().chain(relief.then_some("ground_m")));
    for ((edges, &depth), &ground) in
        basin.edges().windows(2).zip(basin.depths()).zip(basin.ground())
    {
        csv.number(edges[0]).number(edges[1]).number(depth);
        if relief {
            csv.number(ground);
        }
        csv.end_row();
    }
    csv
}

/// Reads a row for each prism, in any order: `left`, `right`, `depth`, and perhaps the elevation of
/// the `ground`. A gap between two prisms becomes a prism with no fill.
///
/// # Errors
///
/// If the table is malformed, or a prism is impossible or overlaps another.
pub fn read_basin(source: &Source) -> Result<Loaded<Basin>, Error> {
    let rows = Rows::whole(source, &PRISM, 3)?;
    let mut prisms: Vec<_> = rows.values.iter().copied().zip(rows.lines.iter().copied()).collect();
    prisms.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
    let mut edges: Vec<f64> = prisms.iter().take(1).map(|([left, ..], _)| *left).collect();
    let (mut depths, mut ground, mut lines) = (Vec::new(), Vec::new(), Vec::new());
    for ([left, right, depth, top], line) in prisms {
        // Edges worked out from centres and widths seldom meet to the last digit.
        let (gap, slack) = (left - edges[edges.len() - 1], 1e-9 * (right - left).abs());
        if gap < -slack {
            let cause = format!("the prism from {left} to {right} overlaps the one before it");
            return Err(source.error(line, cause, "give each stretch of the profile one depth"));
        }
        for (edge, depth) in
            (gap > slack).then_some((left, 0.0)).into_iter().chain([(right, depth)])
        {
            edges.push(edge);
            depths.push(depth);
            ground.push(if top.is_nan() { 0.0 } else { top });
            lines.push(line);
        }
        if right <= left {
            break;
        }
    }
    let basin =
        Basin::new(edges, depths).and_then(|basin| basin.with_ground(ground)).map_err(|error| {
            source.error(error.prism().map(|prism| lines[prism]), &error, error.help())
        })?;
    Ok(rows.loaded(basin))
}

/// Reads `x`, `depth_min` and `depth_max` into the bounds, as [`Bounds::with_ranges`] takes them.
///
/// # Errors
///
/// If the table is malformed, or the bounds refuse a row.
pub fn read_ranges(source: &Source, bounds: Bounds) -> Result<Loaded<Bounds>, Error> {
    let rows = Rows::whole(source, &RANGE, 3)?;
    let bounds = bounds.with_ranges(rows.values.iter().copied());
    Ok(rows.loaded(bounds.map_err(|error| rows.refusal(source, &error))?))
}

/// Reads `x` and `depth` into the bounds, as [`Bounds::with_wells`] takes them.
///
/// # Errors
///
/// If the table is malformed, or the bounds refuse a row.
pub fn read_wells(source: &Source, bounds: Bounds) -> Result<Loaded<Bounds>, Error> {
    let rows = Rows::whole(source, &[X, DEPTH], 2)?;
    let bounds = bounds.with_wells(rows.values.iter().copied());
    Ok(rows.loaded(bounds.map_err(|error| rows.refusal(source, &error))?))
}
