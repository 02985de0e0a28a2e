//! A mesh chosen from the stations, the ground and the width of the anomalies.

use geophys_forward::prisms::Mesh;

use super::nearest::Map;
use super::regional::Basis;
use super::{Limits, Property, Regional, refusals};
use crate::vector::{dot, extent, upper_median};
use crate::{Error, Survey};

/// The most cells: so many for each station, within these limits.
const CELLS_PER_STATION: f64 = 100.0;
const CELLS: [f64; 2] = [100_000.0, 1_000_000.0];

/// With a step, the most stations times cells, since the colony holds the whole matrix.
const STEPPED_ENTRIES: f64 = 6e7;

/// The narrowest cells, as a share of the stations' spacing.
const CELL_WIDTH: f64 = 0.6;

/// The spacing is the usual distance to this nearest neighbour, which on a grid is the grid's own.
const NEIGHBOUR: usize = 4;

/// Each layer under the lowest ground, and each cell of the padding, is this many times the last.
const LAYER_GROWTH: f64 = 1.1;
const PADDING_GROWTH: f64 = 1.4;

/// The padding's width, as a share of the mesh's depth.
const PADDING: f64 = 0.5;

/// The mesh is this many of the anomalies' half-widths deep, which is several times the depth of a
/// compact source. That is kept within these shares of the survey's length, and within the crust.
const HALF_WIDTHS: f64 = 4.0;
const DEPTH: [f64; 2] = [1.0 / 3.0, 1.0];
const CRUST: f64 = 50_000.0;

/// Relief is cut into about so many layers, and at most so many.
const RELIEF_LAYERS: [f64; 2] = [8.0, 32.0];

/// A survey that spans fewer metres is taken for one in degrees.
const SMALLEST: f64 = 5.0;

/// So many stations are enough for a median or a correlation.
const SAMPLE: usize = 1_000;

pub(crate) fn default_mesh(
    survey: &Survey,
    limits: Limits<'_>,
    property: &Property,
) -> Result<Mesh, Error> {
    let stations = &refusals::positions(survey, property)?[..];
    let spans = [0, 1].map(|axis| extent(stations.iter().map(|station| station[axis])));
    let length = (spans[0][1] - spans[0][0]).max(spans[1][1] - spans[1][0]);
    if length < SMALLEST {
        let cause = format!(
            "the stations span only {length:.3} m, too little for a {} survey",
            property.field
        );
        let help =
            "give eastings and northings in metres, and project longitudes and latitudes first";
        return Err(Error::Data { cause, help });
    }
    refusals::check_strays("station", stations)?;
    let spacing = spacing(stations).clamp(length / 10_000.0, length / 8.0);
    let depth = limits.max_depth.unwrap_or_else(|| {
        let wanted = HALF_WIDTHS * half_width(survey, stations, length);
        wanted.clamp(DEPTH[0] * length, DEPTH[1] * length).min(CRUST)
    });

    // Topography may reach far beyond the survey, and only the part around it counts.
    let near = |[low, high]: [f64; 2], at: f64| (low - spacing..=high + spacing).contains(&at);
    let mut ground = limits.ground(stations).to_vec();
    ground.retain(|point| near(spans[0], point[0]) && near(spans[1], point[1]));
    let ground = if ground.is_empty() { stations } else { &ground };
    refusals::check_strays("point of the ground", ground)?;
    let [lowest, highest] = extent(ground.iter().map(|point| point[2]));
    let lowest_station = extent(stations.iter().map(|station| station[2]))[0];

    let count = stations.len() as f64;
    let mut most = (CELLS_PER_STATION * count).clamp(CELLS[0], CELLS[1]);
    if limits.step.is_some() {
        most = most.min(STEPPED_ENTRIES / count).max(CELLS[0] / 10.0);
    }
    let mut width = round_up(CELL_WIDTH * spacing);
    loop {
        let down = layers(width, highest - lowest, depth);
        // A sensor is never on the ground, and on a cell's edge its field would have no limit.
        let clearance = if property.is_singular { down[0] / 4.0 } else { 0.0 };
        let top = highest - (clearance - (lowest_station - lowest).max(0.0)).max(0.0);
        let padding = PADDING * depth.min(length);
        let [(west, east), (south, north)] = spans.map(|span| columns(span, width, padding));
        if east.len() as f64 * north.len() as f64 * down.len() as f64 <= most {
            return Ok(Mesh::new([west, south, top], [east, north, down])?);
        }
        width = round_up(1.05 * width);
    }
}

/// The median distance from a station to its near neighbours, leaving out repeats.
fn spacing(stations: &[[f64; 3]]) -> f64 {
    let mut places: Vec<[f64; 2]> = stations.iter().map(|at| [at[0], at[1]]).collect();
    places.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    places.dedup();
    let map = Map::new(places.iter().map(|&place| (place, ())));
    let distance =
        |&place: &[f64; 2]| Some(map.nearest(place, 1 + NEIGHBOUR, |()| true).pop()?.0.sqrt());
    let sample = places.iter().step_by(places.len().div_ceil(SAMPLE));
    upper_median(sample.filter_map(distance)).unwrap_or(0.0)
}

/// The distance at which the autocorrelation of the data, less their plane, falls to a half.
fn half_width(survey: &Survey, stations: &[[f64; 3]], length: f64) -> f64 {
    const BINS: usize = 32;
    let mut values: Vec<f64> = survey.values().collect();
    Basis::new(Regional::Linear, stations, &vec![1.0; values.len()]).remove(&mut values);
    let variance = dot(&values, &values) / values.len() as f64;
    let mut all: Vec<_> = stations.iter().zip(values).collect();
    all.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]).then(a.0[1].total_cmp(&b.0[1])));
    let sample: Vec<_> = all.iter().step_by(all.len().div_ceil(SAMPLE)).collect();

    let bin_width = length / BINS as f64;
    let mut bins = [[0.0; 2]; BINS];
    for (index, (place, value)) in sample.iter().enumerate() {
        for (other_place, other) in &sample[..index] {
            let square = (place[0] - other_place[0]).powi(2) + (place[1] - other_place[1]).powi(2);
            if let Some([pairs, sum]) = bins.get_mut((square.sqrt() / bin_width) as usize) {
                *pairs += 1.0;
                *sum += value * other;
            }
        }
    }
    let first = bins.iter().position(|[pairs, sum]| *sum < 0.5 * variance * pairs);
    (first.unwrap_or(BINS) as f64 + 0.5) * bin_width
}

/// The layers' thicknesses: equal through the `relief`, and then growing down to `depth` below it.
fn layers(width: f64, relief: f64, depth: f64) -> Vec<f64> {
    let wanted = if relief > width / 4.0 { relief / RELIEF_LAYERS[0] } else { f64::INFINITY };
    let thickness = wanted.clamp(width / 4.0, width / 2.0).min(depth / 4.0);
    let thickness = round_up(thickness.max(relief / RELIEF_LAYERS[1]));
    let mut layers = vec![thickness; 1 + (relief / thickness).round() as usize];
    let rest = relief + depth - thickness * layers.len() as f64;
    layers.extend(growing(thickness, LAYER_GROWTH, rest));
    layers
}

/// The first edge and the widths of the cells along one axis: equal ones under the stations and for one
/// cell beyond them, and then the padding.
fn columns([low, high]: [f64; 2], width: f64, padding: f64) -> (f64, Vec<f64>) {
    let core = ((high - low) / width).ceil() + 3.0;
    let outer = growing(width, PADDING_GROWTH, padding);
    let first = (low + high - core * width) / 2.0 - outer.iter().sum::<f64>();
    let mut widths: Vec<f64> = outer.iter().rev().copied().collect();
    widths.extend(std::iter::repeat_n(width, core as usize).chain(outer));
    (first, widths)
}

/// Widths of three figures that grow from that of the cell `before`, until they about fill a `length`.
fn growing(before: f64, growth: f64, length: f64) -> Vec<f64> {
    let mut widths = Vec::new();
    let mut width = before * growth;
    let mut left = length;
    while left > width / 2.0 {
        let per_unit = 10_f64.powf(2.0 - width.log10().floor());
        widths.push((width * per_unit).round() / per_unit);
        left -= width;
        width *= growth;
    }
    widths
}

/// The next length that a person would choose.
fn round_up(length: f64) -> f64 {
    let unit = 10_f64.powf(length.log10().floor() - 1.0);
    let choices = [10.0, 12.5, 15.0, 17.5, 20.0, 25.0, 30.0, 35.0, 40.0, 50.0, 60.0, 70.0, 80.0];
    // Rounding in the stations' places must not tip a length over a choice.
    let is_enough = |choice: &f64| choice * unit >= length * (1.0 - 1e-9);
    unit * choices.into_iter().find(is_enough).unwrap_or(100.0)
}
