use super::Solver;

/// Why a model or a request was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A frequency, an offset, a setting or a quality factor is out of its range.
    #[error("{quantity} is {value:?}, but must be from {:?} to {:?}", .range[0], .range[1])]
    #[non_exhaustive]
    OutOfRange {
        /// What it is, with its unit.
        quantity: &'static str,
        /// The value.
        value: f64,
        /// The least and the greatest that are accepted.
        range: [f64; 2],
    },
    /// There is neither one quality factor, nor one for each layer.
    #[error("there are {qualities} quality factors for {layers} layers")]
    #[non_exhaustive]
    QualityCount {
        /// How many were given.
        qualities: usize,
        /// How many layers the model has, with its half-space.
        layers: usize,
    },
    /// The model's top layer is water.
    #[error("the top layer is water, on which a blow cannot be struck")]
    #[non_exhaustive]
    Water,
    /// The integral would take more than [`Solver::MAX_WEIGHTS`].
    #[error(
        "the slowest waves are too short for these offsets: the integral needs more than {} weights",
        Solver::MAX_WEIGHTS
    )]
    #[non_exhaustive]
    TooLarge,
}

impl Error {
    /// What to do about it.
    pub fn help(&self) -> &'static str {
        match self {
            Self::OutOfRange { .. } => "give a number in that range, in metres, seconds or hertz",
            Self::QualityCount { .. } => "give one for all layers, or one for each",
            Self::Water => "leave the water out",
            Self::TooLarge => "ask for fewer or lower frequencies, or for fewer or nearer offsets",
        }
    }
}

pub(super) fn within(quantity: &'static str, value: f64, range: [f64; 2]) -> Result<f64, Error> {
    let is_within = (range[0]..=range[1]).contains(&value);
    is_within.then_some(value).ok_or(Error::OutOfRange { quantity, value, range })
}
