use super::Grid;

/// Why a grid could not be made or used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what the fields are")]
pub enum Error {
    #[error("{name} is {value:?}, but must be from {low:?} to {high:?}")]
    OutOfRange { name: &'static str, value: f64, low: f64, high: f64 },
    #[error("a grid of {columns} × {rows} nodes is too small")]
    TooFewNodes { columns: usize, rows: usize },
    #[error("a grid of {columns} × {rows} nodes is over the limit of {}", Grid::MAX_NODES)]
    TooManyNodes { columns: usize, rows: usize },
    #[error("the grid has {nodes} nodes and {values} values")]
    ValueCount { nodes: usize, values: usize },
    #[error("every node of the grid is blank")]
    AllBlank,
    /// `index` counts from 0.
    #[error("station {} has the {quantity} {value:?}", .index + 1)]
    Station { index: usize, quantity: &'static str, value: f64 },
    #[error("the {stations} station(s) lie on one line, and so fix no surface")]
    Collinear { stations: usize },
    #[error(
        "the stations span {:.0} × {:.0} m, which at a spacing of {spacing:?} m is over the limit of {} nodes",
        .span[0], .span[1], Grid::MAX_NODES
    )]
    SpacingTooFine { spacing: f64, span: [f64; 2] },
    #[error("a spacing of {spacing:?} m is more than the {span:?} m that the stations span")]
    SpacingTooCoarse { spacing: f64, span: f64 },
    #[error("{nodes} nodes need about {megabytes} MB of memory, which the system refuses")]
    Memory { nodes: usize, megabytes: usize },
    #[error("a step of {step:?} m along {length:.1} m makes more than {most} samples")]
    TooManySamples { step: f64, length: f64, most: usize },
    #[error(
        "the profile meets no data; the grid spans easting {} to {} m and northing {} to {} m",
        .easting[0], .easting[1], .northing[0], .northing[1]
    )]
    OffGrid { easting: [f64; 2], northing: [f64; 2] },
    #[error("a window of {window:?} m does not suit this grid, which allows {low} to {high} m")]
    Window { window: f64, low: f64, high: f64 },
}

impl Error {
    /// What to do about it.
    pub fn help(&self) -> &'static str {
        match self {
            Self::OutOfRange { .. } => {
                "give a number in that range; lengths are metres, and angles degrees"
            }
            Self::TooFewNodes { .. } => {
                "a grid needs 2 nodes each way, and Euler deconvolution 5; grid the data more finely"
            }
            Self::TooManyNodes { .. } | Self::Memory { .. } => {
                "use a wider spacing, or a smaller area"
            }
            Self::ValueCount { .. } => "give one value for each node, with NaN for a blank",
            Self::AllBlank => "check what made the grid, and how far from data it blanks nodes",
            Self::Station { .. } => "correct it, or declare the number that marks a missing value",
            Self::Collinear { .. } => {
                "give stations that cover an area; a single line can be inverted as it is"
            }
            Self::SpacingTooFine { .. } => {
                "give a wider spacing, in metres, or remove any station with stray coordinates"
            }
            Self::SpacingTooCoarse { .. } => {
                "give a finer spacing, and coordinates in metres, not degrees"
            }
            Self::TooManySamples { .. } => "give a longer step, in metres, or nearer ends",
            Self::OffGrid { .. } => {
                "give its ends as easting,northing, over a part that is not blank"
            }
            Self::Window { .. } => "give a width in metres, about twice the depth of the sources",
        }
    }
}

/// The longest length and the farthest coordinate, in metres.
pub(super) const FARTHEST: f64 = 1e10;

/// The shortest length, in metres.
pub(super) const SHORTEST: f64 = 1e-6;

pub(super) fn within(name: &'static str, value: f64, low: f64, high: f64) -> Result<f64, Error> {
    if (low..=high).contains(&value) {
        Ok(value)
    } else {
        Err(Error::OutOfRange { name, value, low, high })
    }
}

pub(super) fn length(name: &'static str, value: f64) -> Result<f64, Error> {
    within(name, value, SHORTEST, FARTHEST)
}

/// Asks for the memory that a job will need, so that a shortage is an error and not an abort.
pub(super) fn afford(nodes: usize, bytes_each: usize) -> Result<(), Error> {
    let (mut trial, bytes) = (Vec::<u8>::new(), nodes.saturating_mul(bytes_each));
    let granted = trial.try_reserve_exact(bytes);
    std::hint::black_box(&trial);
    granted.map_err(|_| Error::Memory { nodes, megabytes: bytes / 1_000_000 })
}
