//! What is refused before any matrix is built.

use geophys_forward::prisms::Mesh;

use super::Property;
use crate::vector::extent;
use crate::{Error, Survey};

/// The most stations, and cells with air included.
pub(crate) const MAX_STATIONS: usize = 200_000;
pub(crate) const MAX_CELLS: usize = 4_000_000;

/// Where the whole matrix is held: the most stations, and stations times unknown cells.
const MAX_ROWS: usize = 5_000;
pub(crate) const MAX_ENTRIES: usize = 250_000_000;

/// A point strays if it lies this many of the survey's lengths beyond the middle 80% of the points on
/// the map. In elevation it may lie one length beyond them, but no more than this many metres.
const MOST_LENGTHS_AWAY: f64 = 10.0;
const MOST_RELIEF: f64 = 4_000.0;

fn refuse<T>(cause: impl Into<String>, help: &'static str) -> Result<T, Error> {
    Err(Error::Data { cause: cause.into(), help })
}

/// Each station's easting, northing and elevation.
pub(crate) fn positions(survey: &Survey, property: &Property) -> Result<Vec<[f64; 3]>, Error> {
    let count = survey.stations().len();
    let limit = MAX_STATIONS;
    if !(3..=limit).contains(&count) {
        let cause =
            format!("a {} model needs 3 to {limit} stations, and there are {count}", property.name);
        let fewer = "thin them out, or take a region at a time";
        return refuse(cause, if count > limit { fewer } else { "give more stations" });
    }
    let places = survey.stations().iter().map(|s| Some([s.x(), s.northing()?, s.elevation()?]));
    places.collect::<Option<_>>().map_or_else(
        || {
            refuse(
                "the stations lack a northing or an elevation",
                "give each all three coordinates",
            )
        },
        Ok,
    )
}

pub(super) fn check_values(survey: &Survey) -> Result<(), Error> {
    if survey.values().all(|value| value.abs() < 1e-30) {
        return refuse("every value is 0", "check which column holds the anomaly");
    }
    Ok(())
}

pub(super) fn check_mesh(mesh: &Mesh, stations: &[[f64; 3]]) -> Result<(), Error> {
    if mesh.cell_count() > MAX_CELLS {
        let cells = mesh.cell_count();
        let limit = MAX_CELLS;
        let cause = format!("the mesh has {cells} cells, and an inversion has memory for {limit}");
        return refuse(cause, "use larger cells");
    }
    let Some(index) = stations.iter().position(|&station| mesh.is_far_from(station)) else {
        return Ok(());
    };
    let spans = mesh.edges().map(|edges| extent(edges.iter().copied()));
    let [x, y, z] = spans.map(|[low, high]| format!("{low:.0}:{high:.0}"));
    let [east, north, up] = stations[index];
    let number = index + 1;
    refuse(
        format!(
            "station {number}, at {east}, {north}, {up}, is far outside the mesh, which spans {x}, {y}, {z}"
        ),
        "give the mesh and the stations in one system, in metres, or leave distant stations out",
    )
}

pub(super) fn check_unknowns(unknowns: usize) -> Result<(), Error> {
    if unknowns == 0 {
        let help = "make the mesh's top the highest ground, and the maximum depth a layer or more";
        return refuse("no cell of the mesh lies between the ground and the maximum depth", help);
    }
    Ok(())
}

/// Refuses a problem whose solver would not fit into memory, even without its operator.
pub(super) fn check_memory(cells: usize, stations: usize) -> Result<(), Error> {
    // In numbers of eight bytes: the variables, the tree and the solver's arrays; and the preconditioner.
    const FOR_EACH_CELL: usize = 48;
    const FOR_EACH_STATION: usize = 256;
    let numbers = FOR_EACH_CELL * cells + FOR_EACH_STATION * stations;
    let work = format_args!("{cells} cells and {stations} stations");
    Error::unless_memory_for(work, numbers as f64, "use larger cells, or fewer stations")
}

/// Refuses a whole matrix that would be too large.
pub(super) fn check_matrix(unknowns: usize, stations: usize) -> Result<(), Error> {
    if stations > MAX_ROWS {
        let cause = format!("a step allows {MAX_ROWS} stations, and there are {stations}");
        return refuse(cause, "leave out the step, thin them out, or take a region at a time");
    }
    if unknowns.saturating_mul(stations) > MAX_ENTRIES {
        let gigabytes = |entries: f64| entries * 8e-9;
        let cause = format!(
            "{unknowns} cells and {stations} stations need {:.1} GB of memory, and the limit is {} GB",
            gigabytes(unknowns as f64 * stations as f64),
            gigabytes(MAX_ENTRIES as f64).round(),
        );
        return refuse(cause, "leave out the step, or use larger cells or fewer stations");
    }
    Ok(())
}

pub(super) fn check_cover(ground: &[[f64; 3]], stations: &[[f64; 3]]) -> Result<(), Error> {
    let span = |points: &[[f64; 3]], axis: usize| extent(points.iter().map(|point| point[axis]));
    let reach = [0, 1].map(|axis| span(stations, axis)).map(|[low, high]| high - low);
    let apart = |axis: usize| {
        let [low, high] = span(ground, axis);
        let [from, to] = span(stations, axis);
        (low - to).max(from - high) > reach[0].max(reach[1])
    };
    if apart(0) || apart(1) {
        return refuse(
            "the topography lies far from the stations",
            "give both in one system of coordinates, in metres",
        );
    }
    Ok(())
}

/// One mistyped coordinate or dummy would stretch a mesh that is made to hold them all.
pub(super) fn check_strays(what: &str, points: &[[f64; 3]]) -> Result<(), Error> {
    let bulk = [0, 1, 2].map(|axis| {
        let mut values: Vec<f64> = points.iter().map(|point| point[axis]).collect();
        values.sort_by(f64::total_cmp);
        [values.len() / 10, values.len() - 1 - values.len() / 10].map(|rank| values[rank])
    });
    let length = (bulk[0][1] - bulk[0][0]).max(bulk[1][1] - bulk[1][0]);
    let slack = [MOST_LENGTHS_AWAY * length, MOST_LENGTHS_AWAY * length, length.min(MOST_RELIEF)];
    let strays = |point: &&[f64; 3]| {
        (0..3).any(|i| (bulk[i][0] - point[i]).max(point[i] - bulk[i][1]) > slack[i])
    };
    match points.iter().find(strays) {
        Some([east, north, up]) if length > 0.0 => refuse(
            format!("the {what} at {east}, {north}, {up} lies far from the others"),
            "correct it, or declare its value a dummy; if it is right, give a mesh",
        ),
        _ => Ok(()),
    }
}
