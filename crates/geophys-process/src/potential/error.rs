use super::{Grid, Section};

/// Why a grid could not be made or used. Fields count from 0, and messages from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number is impossible.
    #[error("{quantity} is {value:?}, but must be from {:?} to {:?}", .range[0], .range[1])]
    #[non_exhaustive]
    OutOfRange {
        /// What the number is.
        quantity: &'static str,
        /// The number.
        value: f64,
        /// The least and the greatest that are accepted.
        range: [f64; 2],
    },
    /// A grid has too few columns or rows for what is asked of it.
    #[error("a grid of {columns} × {rows} nodes is too small")]
    #[non_exhaustive]
    TooFewNodes {
        /// Its columns.
        columns: usize,
        /// Its rows.
        rows: usize,
    },
    /// A grid has more nodes than [`Grid::MAX_NODES`].
    #[error("a grid of {columns} × {rows} nodes is over the limit of {}", Grid::MAX_NODES)]
    #[non_exhaustive]
    TooManyNodes {
        /// Its columns.
        columns: usize,
        /// Its rows.
        rows: usize,
    },
    /// There is not one value for each node.
    #[error("the grid has {expected} nodes and {found} values")]
    #[non_exhaustive]
    Length {
        /// How many were given.
        found: usize,
        /// How many are needed.
        expected: usize,
    },
    /// No node has a value.
    #[error("every node of the grid is blank")]
    AllBlank,
    /// A station's coordinate or value is not finite, or beyond any survey.
    #[error("station {} has the {quantity} {value:?}", .station + 1)]
    #[non_exhaustive]
    Station {
        /// The station's index.
        station: usize,
        /// Which of its values is wrong.
        quantity: &'static str,
        /// The value.
        value: f64,
    },
    /// The stations do not cover an area.
    #[error("the {stations} station(s) lie on one line, and so fix no surface")]
    #[non_exhaustive]
    Collinear {
        /// How many there are.
        stations: usize,
    },
    /// A spacing would make more nodes than [`Grid::MAX_NODES`].
    #[error(
        "the stations span {:.0} × {:.0} m, which at a spacing of {spacing:?} m is over the limit of {} nodes",
        .span[0], .span[1], Grid::MAX_NODES
    )]
    #[non_exhaustive]
    SpacingTooFine {
        /// The spacing, in metres.
        spacing: f64,
        /// The stations' extent east and north, in metres.
        span: [f64; 2],
    },
    /// A spacing is wider than the survey.
    #[error("a spacing of {spacing:?} m is more than the {span:?} m that the stations span")]
    #[non_exhaustive]
    SpacingTooCoarse {
        /// The spacing, in metres.
        spacing: f64,
        /// The stations' extent, in metres.
        span: f64,
    },
    /// The system refuses the memory that the work needs.
    #[error("{nodes} nodes need about {megabytes} MB of memory, which the system refuses")]
    #[non_exhaustive]
    Memory {
        /// How many nodes the work has.
        nodes: usize,
        /// About how much it needs, in MB.
        megabytes: usize,
    },
    /// A profile would have more samples than [`Section::MAX_SAMPLES`].
    #[error(
        "a step of {step:?} m along {length:.1} m makes more than {} samples",
        Section::MAX_SAMPLES
    )]
    #[non_exhaustive]
    TooManySamples {
        /// The step, in metres.
        step: f64,
        /// The profile's length, in metres.
        length: f64,
    },
    /// A profile lies wholly off the grid, or on blanks.
    #[error(
        "the profile meets no data; the grid spans easting {} to {} m and northing {} to {} m",
        .easting[0], .easting[1], .northing[0], .northing[1]
    )]
    #[non_exhaustive]
    OffGrid {
        /// The grid's west and east edges, in metres.
        easting: [f64; 2],
        /// Its south and north edges, in metres.
        northing: [f64; 2],
    },
    /// Euler's window is under 4 cells, or wider than the grid.
    #[error("a window of {window:?} m does not suit this grid, which allows {} to {} m", .range[0], .range[1])]
    #[non_exhaustive]
    Window {
        /// Its width, in metres.
        window: f64,
        /// The narrowest and the widest that are accepted, in metres.
        range: [f64; 2],
    },
}

impl Error {
    /// The index of the station at fault, if the error concerns one.
    pub fn station(&self) -> Option<usize> {
        if let Self::Station { station, .. } = *self { Some(station) } else { None }
    }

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
            Self::Length { .. } => "give one value for each node, with NaN for a blank",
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

pub(super) fn within(
    quantity: &'static str,
    value: f64,
    low: f64,
    high: f64,
) -> Result<f64, Error> {
    if (low..=high).contains(&value) {
        Ok(value)
    } else {
        Err(Error::OutOfRange { quantity, value, range: [low, high] })
    }
}

pub(super) fn length(quantity: &'static str, value: f64) -> Result<f64, Error> {
    within(quantity, value, SHORTEST, FARTHEST)
}

/// Asks for the memory that a job will need, so that a shortage is an error and not an abort.
pub(super) fn afford(nodes: usize, bytes_each: usize) -> Result<(), Error> {
    let (mut trial, bytes) = (Vec::<u8>::new(), nodes.saturating_mul(bytes_each));
    let granted = trial.try_reserve_exact(bytes);
    std::hint::black_box(&trial);
    granted.map_err(|_| Error::Memory { nodes, megabytes: bytes / 1_000_000 })
}
