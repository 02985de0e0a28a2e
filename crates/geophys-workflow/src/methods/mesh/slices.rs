//! Slices through a model at a depth or an elevation, as a figure and as grids.

use geophys_figure::{Figure, Shading};
use geophys_io::grid::write_surfer;
use geophys_process::potential::Grid;

use super::round::{label, multiple, round_up};
use super::volume::{Volume, column_at, length};

/// So many slices are chosen, and no more than twice as many are drawn.
const SLICES: usize = 6;

/// The chosen slices leave this share of the model's energy above them, and as much below.
const TAIL: f64 = 0.03;

/// A grid's nodes along its longer side, at most.
const MOST_NODES: f64 = 1000.0;

#[derive(Clone, Copy)]
pub enum Level {
    /// Metres below the ground, which the slice follows.
    Depth(f64),
    Elevation(f64),
}

impl Level {
    fn value(self, volume: &Volume<'_>, column: usize) -> Option<f64> {
        match self {
            Self::Depth(depth) => volume.value(column, volume.ground(column) - depth),
            Self::Elevation(elevation) => volume.value(column, elevation),
        }
    }

    fn note(self) -> String {
        match self {
            Self::Depth(depth) => format!(", at {} m below the ground", label(depth)),
            Self::Elevation(elevation) => format!(", at elevation {} m", label(elevation)),
        }
    }

    fn file(self) -> String {
        let (kind, metres) = match self {
            Self::Depth(depth) => ("depth", depth),
            Self::Elevation(elevation) => ("elevation", elevation),
        };
        format!("{kind}-{}m.grd", label(metres).replace('−', "minus-"))
    }
}

/// The levels that were `asked` for, or else a few round depths that span the sources.
pub fn levels(volume: &Volume<'_>, asked: &[Level]) -> Vec<Level> {
    if !asked.is_empty() {
        return asked.to_vec();
    }
    let [shallow, deep] = depths_of_the_sources(volume);
    let step = round_up((deep - shallow) / SLICES as f64);
    let first = (shallow / step).ceil().max(1.0);
    let depths = (0..SLICES).map(|index| multiple(first + index as f64, step));
    let depths = depths.enumerate().take_while(|&(index, depth)| index == 0 || depth < deep);
    depths.map(|(_, depth)| Level::Depth(depth)).collect()
}

/// The depths between which the squared values mostly lie, widened to the greatest bodies' centres.
fn depths_of_the_sources(volume: &Volume<'_>) -> [f64; 2] {
    let faces = volume.mesh.edges()[2];
    let mut cells = Vec::new();
    for (column, [low, high]) in volume.columns() {
        let area = (high[0] - low[0]) * (high[1] - low[1]);
        for (value, ends) in volume.column(column).iter().zip(faces.windows(2)) {
            let depths = [ends[0], ends[1]].map(|face| (volume.ground(column) - face).max(0.0));
            let energy = value.unwrap_or(0.0).powi(2) * area * length(depths);
            cells.extend((energy > 0.0).then_some((depths, energy)));
        }
    }
    cells.sort_by(|(a, _), (b, _)| a[0].total_cmp(&b[0]));
    let total: f64 = cells.iter().map(|(_, energy)| energy).sum();
    let mut above = 0.0;
    let mut range = [f64::INFINITY, 0.0];
    for ([top, bottom], energy) in cells {
        if above + energy > TAIL * total && above < (1.0 - TAIL) * total {
            range = [range[0].min(top), range[1].max(bottom)];
        }
        above += energy;
    }
    for body in volume.bodies.iter().take(3) {
        let depth = volume.depth(body.centre).max(0.0);
        range = [range[0].min(depth), range[1].max(depth)];
    }
    if range[0] < range[1] { range } else { [0.0, faces[0] - faces[faces.len() - 1]] }
}

/// Air is left blank.
pub fn figure(title: &str, volume: &Volume<'_>, levels: &[Level], shading: &Shading) -> Figure {
    let drawn: Vec<_> = levels.iter().step_by(levels.len().div_ceil(2 * SLICES).max(1)).collect();
    let columns = drawn.len().clamp(1, 2);
    let rows = drawn.len().div_ceil(columns) as f64;
    let height = (400.0 * volume.aspect()).clamp(170.0, 520.0) + 62.0;
    let size = [(602.0 * columns as f64).max(700.0), 68.0 + height * rows];
    drawn.into_iter().fold(Figure::new(title, size).in_columns(columns), |figure, level| {
        figure.with(volume.map(&level.note(), shading, |column| level.value(volume, column)))
    })
}

/// Surfer grids of the window, with their names. Where the cells are square and equal, there is a node
/// at the centre of each. A slice that is all air has none.
pub fn grids(volume: &Volume<'_>, levels: &[Level]) -> Vec<(String, Vec<u8>)> {
    let widths = volume.mesh.widths();
    let longest = length(volume.window[0]).max(length(volume.window[1]));
    let finest = widths[0].iter().chain(widths[1]).copied().fold(f64::INFINITY, f64::min);
    let spacing = finest.max(longest / MOST_NODES);
    let [(west, columns), (south, rows)] = [0, 1].map(|axis| {
        let [low, high] = volume.window[axis];
        let narrowest = widths[axis].iter().enumerate().min_by(|a, b| a.1.total_cmp(b.1));
        let anchor =
            volume.mesh.edges()[axis][narrowest.map_or(0, |(cell, _)| cell)] + spacing / 2.0;
        let first = anchor + ((low - anchor) / spacing).ceil() * spacing;
        (first, (((high - first) / spacing) as usize + 1).max(2))
    });
    let place = |node: usize| {
        [west + (node % columns) as f64 * spacing, south + (node / columns) as f64 * spacing]
    };
    let under: Vec<_> =
        (0..columns * rows).map(|node| column_at(volume.mesh, place(node))).collect();
    let grid = |level: &Level| {
        let value = |column: &Option<usize>| level.value(volume, (*column)?);
        let values = under.iter().map(|column| value(column).unwrap_or(f64::NAN)).collect();
        let grid = Grid::new([west, south], [spacing; 2], [columns, rows], values).ok()?;
        Some((level.file(), write_surfer(&grid).into_bytes()))
    };
    levels.iter().filter_map(grid).collect()
}
