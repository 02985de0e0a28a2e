use serde::{Deserialize, Serialize};

use super::Error;

/// A rectilinear mesh of prisms.
///
/// Cells are numbered as in UBC-GIF files: `down + layers · (east + columns_east · north)`, from
/// the top south-west one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Widths", into = "Widths")]
pub struct Mesh {
    widths: [Vec<f64>; 3],
    edges: [Vec<f64>; 3],
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Widths {
    corner_m: [f64; 3],
    widths_m: [Vec<f64>; 3],
}

impl Mesh {
    /// The most cells in one mesh.
    pub const MAX_CELLS: usize = 50_000_000;

    /// A mesh from the easting, northing and elevation of its top south-west `corner`, and the
    /// `widths` of its cells east, north and down, all in metres.
    ///
    /// # Errors
    ///
    /// If a width is not positive, a value is out of range, or there are no cells or too many.
    pub fn new(corner: [f64; 3], widths: [Vec<f64>; 3]) -> Result<Self, Error> {
        check_shape(widths.each_ref().map(Vec::len))?;
        let mut edges = corner.map(|start| vec![start]);
        let axes = [("easting", 1.0), ("northing", 1.0), ("depth", -1.0)];
        for (((axis, sign), widths), edges) in axes.into_iter().zip(&widths).zip(&mut edges) {
            Error::unless_in_range(None, "the mesh's corner", edges[0])?;
            let mut length = 0.0;
            for (index, &value) in widths.iter().enumerate() {
                length += value;
                let edge = edges[0] + sign * length;
                if value.is_nan() || value <= 0.0 || edge == edges[index] {
                    return Err(Error::Width { axis, index, value });
                }
                Error::unless_in_range(None, "an edge of the mesh", edge)?;
                edges.push(edge);
            }
        }
        Ok(Self { widths, edges })
    }

    /// A mesh of `shape` equal cells east, north and down, each of this `size` in metres.
    ///
    /// # Errors
    ///
    /// As [`Mesh::new`].
    pub fn uniform(corner: [f64; 3], size: [f64; 3], shape: [usize; 3]) -> Result<Self, Error> {
        check_shape(shape)?;
        Self::new(corner, [0, 1, 2].map(|axis| vec![size[axis]; shape[axis]]))
    }

    /// How many cells there are east, north and down.
    pub fn shape(&self) -> [usize; 3] {
        self.widths.each_ref().map(Vec::len)
    }

    /// How many cells there are in all.
    pub fn cell_count(&self) -> usize {
        self.shape().iter().product()
    }

    /// The cells' widths east, north and down, in metres.
    pub fn widths(&self) -> [&[f64]; 3] {
        self.widths.each_ref().map(Vec::as_slice)
    }

    /// The edges' eastings from the west, northings from the south, and elevations from the top, in
    /// metres.
    pub fn edges(&self) -> [&[f64]; 3] {
        self.edges.each_ref().map(Vec::as_slice)
    }

    /// Each cell's centre (easting, northing, elevation) and size, in metres and in the cells' order.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = ([f64; 3], [f64; 3])> + Clone {
        (0..self.cell_count()).map(|cell| {
            let place = self.place(cell);
            let centre = |axis: usize| {
                self.edges[axis][place[axis]].midpoint(self.edges[axis][place[axis] + 1])
            };
            ([0, 1, 2].map(centre), [0, 1, 2].map(|axis| self.widths[axis][place[axis]]))
        })
    }

    /// Whether a point's easting, northing or elevation lies outside the mesh by more than the
    /// mesh's longest side.
    pub fn is_far_from(&self, point: [f64; 3]) -> bool {
        let ends = self.edges().map(|edges| [edges[0], edges[edges.len() - 1]]);
        let size = ends.iter().map(|[a, b]| (a - b).abs()).fold(0.0, f64::max);
        ends.iter().zip(point).any(|(&[a, b], at)| at < a.min(b) - size || at > a.max(b) + size)
    }

    /// A cell's sides east, north and up, each from low to high.
    pub(super) fn sides(&self, cell: usize) -> [[f64; 2]; 3] {
        let [x, y, z] = self.edges();
        let [i, j, k] = self.place(cell);
        [[x[i], x[i + 1]], [y[j], y[j + 1]], [z[k + 1], z[k]]]
    }

    /// A cell's indices east, north and down.
    pub(super) fn place(&self, cell: usize) -> [usize; 3] {
        let [east, _, down] = self.shape();
        [cell / down % east, cell / down / east, cell % down]
    }
}

fn check_shape(shape: [usize; 3]) -> Result<(), Error> {
    let cells = shape.into_iter().fold(1, usize::saturating_mul);
    if (1..=Mesh::MAX_CELLS).contains(&cells) { Ok(()) } else { Err(Error::CellCount { shape }) }
}

impl TryFrom<Widths> for Mesh {
    type Error = Error;

    fn try_from(mesh: Widths) -> Result<Self, Error> {
        Self::new(mesh.corner_m, mesh.widths_m)
    }
}

impl From<Mesh> for Widths {
    fn from(mesh: Mesh) -> Self {
        Self { corner_m: mesh.edges.map(|edges| edges[0]), widths_m: mesh.widths }
    }
}
