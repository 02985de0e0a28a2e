//! The cells whose values are unknown, column by column.

use std::ops::Range;

use geophys_forward::prisms::Mesh;

use super::nearest::Map;

/// A station this many metres under a cell's top is on it, but for rounding.
const ON_A_FACE: f64 = 1e-6;

/// A station more than this many layers under a given topography is in a mine or a borehole, or has
/// another datum. No shaft is cut for it.
const UNDERGROUND: f64 = 3.0;

/// The part of a column of the mesh that lies between the ground and the maximum depth.
#[derive(Clone, Debug)]
pub(super) struct Column {
    /// The mesh's index of the column's top cell, air or not.
    top: usize,
    pub(super) layers: Range<usize>,
    pub(super) unknowns: Range<usize>,
}

impl Column {
    /// The mesh's indices of the unknown cells.
    pub(super) fn cells(&self) -> Range<usize> {
        self.top + self.layers.start..self.top + self.layers.end
    }

    pub(super) fn air(&self) -> Range<usize> {
        self.top..self.top + self.layers.start
    }

    pub(super) fn unknown(&self, layer: usize) -> Option<usize> {
        self.layers.contains(&layer).then(|| self.unknowns.start + layer - self.layers.start)
    }
}

/// Columns lie in rows along the mesh's shorter side, which keeps the band of a matrix narrow.
#[derive(Clone, Debug)]
pub(super) struct Grid {
    pub(super) columns: Vec<Column>,
    /// Columns in a row.
    pub(super) width: usize,
    pub(super) layers: usize,
}

impl Grid {
    /// A cell is air if its centre is above the nearest point of the `ground`, or if it would bury one
    /// of the stations that are to be `uncovered`.
    pub(super) fn new(
        mesh: &Mesh,
        ground: &[[f64; 3]],
        uncovered: &[[f64; 3]],
        max_depth: Option<f64>,
    ) -> Self {
        let [east, north, layers] = mesh.shape();
        let edges = mesh.edges();
        let [x, y, z] = edges.map(|edges| {
            edges.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect::<Vec<_>>()
        });
        let ground_at = elevation_of(ground);

        let mut cleared = vec![0; east * north];
        for station in uncovered {
            let above = edges[2][..layers].partition_point(|&top| top > station[2] + ON_A_FACE);
            let thickness = mesh.widths()[2][above.saturating_sub(1)];
            if ground_at([station[0], station[1]]) - station[2] > UNDERGROUND * thickness {
                continue;
            }
            for j in touched(edges[1], station[1]) {
                for i in touched(edges[0], station[0]) {
                    cleared[i + east * j] = above.max(cleared[i + east * j]);
                }
            }
        }

        let width = east.min(north);
        let mut count = 0;
        let column = |index: usize| {
            let along = index % width;
            let row = index / width;
            let (i, j) = if width == east { (along, row) } else { (row, along) };
            let surface = ground_at([x[i], y[j]]);
            let floor = surface - max_depth.unwrap_or(f64::INFINITY);
            let first = z.partition_point(|&z| z > surface).max(cleared[i + east * j]);
            let ground = first..z.partition_point(|&z| z >= floor).max(first);
            count += ground.len();
            let unknowns = count - ground.len()..count;
            Column { top: layers * (i + east * j), layers: ground, unknowns }
        };
        Self { columns: (0..east * north).map(column).collect(), width, layers }
    }

    /// The mesh's index of each unknown.
    pub(super) fn cells(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().flat_map(Column::cells)
    }

    /// The elevation of the top of the ground's cells at a station; `None` beyond them.
    pub(super) fn surface_at(&self, mesh: &Mesh, station: [f64; 3]) -> Option<f64> {
        let [x, y, z] = mesh.edges();
        let i = touched(x, station[0]).next()?;
        let j = touched(y, station[1]).next()?;
        let is_east_first = self.width == mesh.shape()[0];
        let index = if is_east_first { i + self.width * j } else { j + self.width * i };
        let layers = &self.columns[index].layers;
        (!layers.is_empty()).then(|| z[layers.start])
    }

    pub(super) fn unknowns(&self) -> usize {
        self.columns.last().map_or(0, |column| column.unknowns.end)
    }

    /// Each unknown's volume, in m³.
    pub(super) fn volumes(&self, mesh: &Mesh) -> Vec<f64> {
        let all: Vec<f64> = mesh.cells().map(|(_, size)| size.iter().product()).collect();
        self.columns.iter().flat_map(|column| &all[column.cells()]).copied().collect()
    }

    /// The unknowns of each row that has any.
    pub(super) fn slabs(&self) -> impl Iterator<Item = Range<usize>> {
        let slab = |row: &[Column]| row[0].unknowns.start..row[row.len() - 1].unknowns.end;
        self.columns.chunks(self.width).map(slab).filter(|slab| !slab.is_empty())
    }

    /// The columns before and after this one in its row, and then across the rows.
    pub(super) fn neighbours(&self, column: usize) -> [Option<usize>; 4] {
        let along = column % self.width;
        [
            (along > 0).then(|| column - 1),
            (along + 1 < self.width).then_some(column + 1),
            column.checked_sub(self.width),
            Some(column + self.width).filter(|&next| next < self.columns.len()),
        ]
    }
}

/// The ground's elevation at a place, which is that of the nearest of its `points`.
pub(super) fn elevation_of(points: &[[f64; 3]]) -> impl Fn([f64; 2]) -> f64 + use<> {
    let map = Map::new(points.iter().map(|&[east, north, up]| ([east, north], up)));
    move |place| map.nearest(place, 1, |_| true).first().map_or(f64::NAN, |found| found.1)
}

/// The intervals between ascending `edges` that hold a place: two if it is on an edge.
fn touched(edges: &[f64], place: f64) -> Range<usize> {
    let first = edges.partition_point(|&edge| edge < place).saturating_sub(1);
    first..edges.partition_point(|&edge| edge <= place).min(edges.len() - 1)
}
