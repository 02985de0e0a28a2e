use serde::{Deserialize, Serialize};

use super::Error;
use super::error::{FARTHEST, length, within};
use crate::ordering::extent;

/// Values on evenly spaced nodes, in rows from the south, each from the west. NaN is a blank.
///
/// ```
/// # use geophys_process::potential::Grid;
/// let grid = Grid::new([0.0, 100.0], [10.0, 10.0], [3, 2], vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0])?;
/// assert_eq!(grid.far_corner(), [20.0, 110.0]);
/// assert_eq!(grid.value_at([5.0, 105.0]), Some(3.0));
/// # Ok::<(), geophys_process::potential::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Grid {
    origin: [f64; 2],
    spacing: [f64; 2],
    shape: [usize; 2],
    values: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    origin_m: [f64; 2],
    spacing_m: [f64; 2],
    shape: [usize; 2],
    values: Vec<Option<f64>>,
}

/// Above any measurement, and below the numbers that files use for blanks.
pub(super) const LARGEST_VALUE: f64 = 1e29;

impl Grid {
    /// The most nodes in a grid.
    pub const MAX_NODES: usize = 25_000_000;

    /// `origin` is the first value's easting and northing, `spacing` the step to the next column and
    /// the next row, all in metres, and `shape` the numbers of columns and rows. A negative step, as
    /// of a grid stored from the north, is turned round.
    ///
    /// # Errors
    ///
    /// As [`Grid::count_nodes`]; if the values do not match the nodes, are all blank, or pass ±10²⁹;
    /// if a step is 0, or a coordinate is no number.
    pub fn new(
        mut origin: [f64; 2],
        spacing: [f64; 2],
        shape: [usize; 2],
        mut values: Vec<f64>,
    ) -> Result<Self, Error> {
        let nodes = Self::count_nodes(shape)?;
        if values.len() != nodes {
            return Err(Error::Length { found: values.len(), expected: nodes });
        }
        for axis in 0..2 {
            length("the spacing", spacing[axis].abs())?;
            let last = origin[axis] + spacing[axis] * (shape[axis] - 1) as f64;
            for end in [origin[axis], last] {
                within("a corner's coordinate", end, -FARTHEST, FARTHEST)?;
            }
            origin[axis] = origin[axis].min(last);
        }
        if let Some(&value) = values.iter().find(|value| value.abs() > LARGEST_VALUE) {
            within("a node's value", value, -LARGEST_VALUE, LARGEST_VALUE)?;
        }
        if values.iter().all(|value| value.is_nan()) {
            return Err(Error::AllBlank);
        }
        if spacing[1] < 0.0 {
            values.reverse();
        }
        if (spacing[0] < 0.0) != (spacing[1] < 0.0) {
            values.chunks_mut(shape[0]).for_each(<[f64]>::reverse);
        }
        Ok(Self { origin, spacing: spacing.map(f64::abs), shape, values })
    }

    /// The nodes in this many columns and rows: a check to make before allocating them.
    ///
    /// # Errors
    ///
    /// With fewer than 2 either way, or more than [`Grid::MAX_NODES`] in all.
    pub fn count_nodes([columns, rows]: [usize; 2]) -> Result<usize, Error> {
        if columns < 2 || rows < 2 {
            return Err(Error::TooFewNodes { columns, rows });
        }
        let nodes = columns.checked_mul(rows).filter(|&nodes| nodes <= Self::MAX_NODES);
        nodes.ok_or(Error::TooManyNodes { columns, rows })
    }

    /// The south-west node's easting and northing, in metres.
    pub fn origin(&self) -> [f64; 2] {
        self.origin
    }

    /// The north-east node's easting and northing, in metres.
    pub fn far_corner(&self) -> [f64; 2] {
        self.place(self.shape.map(|count| count - 1))
    }

    /// The metres between columns, and between rows.
    pub fn spacing(&self) -> [f64; 2] {
        self.spacing
    }

    /// The numbers of columns and rows.
    pub fn shape(&self) -> [usize; 2] {
        self.shape
    }

    /// Row by row from the south, with NaN for a blank.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The least and the greatest value.
    pub fn range(&self) -> [f64; 2] {
        extent(self.values.iter().copied())
    }

    /// How many nodes are blank.
    pub fn blanks(&self) -> usize {
        self.values.iter().filter(|value| value.is_nan()).count()
    }

    /// The easting and northing of a column and row, in metres.
    pub fn place(&self, node: [usize; 2]) -> [f64; 2] {
        [0, 1].map(|axis| self.origin[axis] + self.spacing[axis] * node[axis] as f64)
    }

    /// The value at an easting and northing: bicubic, or bilinear beside an edge or a blank. `None`
    /// off the grid, or in a cell with a blank corner.
    pub fn value_at(&self, place: [f64; 2]) -> Option<f64> {
        let [x, y] = [0, 1].map(|axis| {
            let at = (place[axis] - self.origin[axis]) / self.spacing[axis];
            // Rounding must not push a place on a node off the grid, or into a blank cell.
            let at = if (at - at.round()).abs() < 1e-6 { at.round() } else { at };
            (0.0..=(self.shape[axis] - 1) as f64).contains(&at).then_some(at)
        });
        let (x, y) = (x?, y?);
        let blend = |weights: fn(f64) -> [f64; 4]| {
            let taps = |at: f64, count: usize| {
                let taps = (at as isize - 1..).zip(weights(at.fract())).filter(|tap| tap.1 != 0.0);
                taps.map(move |(node, weight)| {
                    (usize::try_from(node).ok().filter(|&node| node < count), weight)
                })
            };
            let mut sum = 0.0;
            for (row, north) in taps(y, self.shape[1]) {
                for (column, east) in taps(x, self.shape[0]) {
                    sum += north * east * self.values[row? * self.shape[0] + column?];
                }
            }
            (!sum.is_nan()).then_some(sum)
        };
        blend(cubic).or_else(|| blend(|t| [0.0, 1.0 - t, t, 0.0]))
    }
}

/// Lagrange's weights for the nodes at −1, 0, 1 and 2.
fn cubic(t: f64) -> [f64; 4] {
    let [a, b, c, d] = [t + 1.0, t, t - 1.0, t - 2.0];
    [-b * c * d / 6.0, a * c * d / 2.0, -a * b * d / 2.0, a * b * c / 6.0]
}

/// A blank equals a blank.
impl PartialEq for Grid {
    fn eq(&self, other: &Self) -> bool {
        let same = |(a, b): (&f64, &f64)| a == b || a.is_nan() && b.is_nan();
        (self.origin, self.spacing, self.shape) == (other.origin, other.spacing, other.shape)
            && self.values.iter().zip(&other.values).all(same)
    }
}

impl TryFrom<Stored> for Grid {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        let values = stored.values.into_iter().map(|value| value.unwrap_or(f64::NAN)).collect();
        Self::new(stored.origin_m, stored.spacing_m, stored.shape, values)
    }
}

impl From<Grid> for Stored {
    fn from(grid: Grid) -> Self {
        let values = grid.values.into_iter().map(|v| (!v.is_nan()).then_some(v)).collect();
        Self { origin_m: grid.origin, spacing_m: grid.spacing, shape: grid.shape, values }
    }
}
