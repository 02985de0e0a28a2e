use super::Basin;

/// Why a basin, a contrast or a station was refused. Fields count from 0, and messages from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A text is not a law of contrast.
    #[error("\"{text}\" is not a density contrast")]
    #[non_exhaustive]
    Law {
        /// The text.
        text: String,
    },
    /// One of a law's numbers is unusable.
    #[error("{quantity} is {value:?}, {fault}")]
    #[non_exhaustive]
    Contrast {
        /// Which of them.
        quantity: &'static str,
        /// Its value.
        value: f64,
        /// What is wrong with it.
        fault: &'static str,
        /// What to do about it.
        help: &'static str,
    },
    /// There are too few prisms or stations, or too many.
    #[error("the number of {what} must be from 1 to {limit}")]
    #[non_exhaustive]
    Count {
        /// Which of the two.
        what: &'static str,
        /// How many were seen before the refusal.
        count: usize,
        /// The most that are accepted.
        limit: usize,
    },
    /// There is not one value for each prism.
    #[error("{found} {what} were given for {expected} prisms")]
    #[non_exhaustive]
    Length {
        /// What the values are.
        what: &'static str,
        /// How many there are.
        found: usize,
        /// The number of edges, less one.
        expected: usize,
    },
    /// A prism's right edge is not beyond its left one.
    #[error("prism {} runs from {left:?} to {right:?}, which is no width", .prism + 1)]
    #[non_exhaustive]
    Width {
        /// The prism's index.
        prism: usize,
        /// Its left edge, in metres.
        left: f64,
        /// Its right edge, in metres.
        right: f64,
    },
    /// A prism's edge, depth or ground is out of range.
    #[error("prism {}: {quantity} is {value:?}, but must be from {least:e} to {:e}", .prism + 1, Basin::MAX_DISTANCE)]
    #[non_exhaustive]
    Prism {
        /// The prism's index.
        prism: usize,
        /// Which of its values is wrong.
        quantity: &'static str,
        /// The value.
        value: f64,
        /// The least value accepted.
        least: f64,
    },
    /// A station's place is not finite, or beyond [`Basin::MAX_DISTANCE`].
    #[error("station {} is at {value:?} m, but must be within {:e} m of 0", .station + 1, Basin::MAX_DISTANCE)]
    #[non_exhaustive]
    Station {
        /// The station's index.
        station: usize,
        /// Its distance or elevation.
        value: f64,
    },
}

impl Error {
    /// The index of the prism at fault, if the error concerns one.
    pub fn prism(&self) -> Option<usize> {
        match *self {
            Self::Width { prism, .. } | Self::Prism { prism, .. } => Some(prism),
            _ => None,
        }
    }

    /// The index of the station at fault, if the error concerns one.
    pub fn station(&self) -> Option<usize> {
        if let Self::Station { station, .. } = *self { Some(station) } else { None }
    }

    /// What to do about it.
    pub fn help(&self) -> &'static str {
        match self {
            Self::Law { .. } => {
                "write -250, linear:A,B or exponential:A,L[,C], in kg/m³ and metres"
            }
            Self::Contrast { help, .. } => help,
            Self::Count { .. } => "give at least one, and split a longer profile into parts",
            Self::Length { .. } => "give one value for each prism, and one edge more",
            Self::Width { .. } => "list the edges from left to right, each once",
            Self::Prism { .. } => "give lengths in metres, and depths as positive down",
            Self::Station { .. } => "give distances and elevations in metres",
        }
    }
}
