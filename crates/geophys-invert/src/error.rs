/// Why a problem could not be set up or solved. Fields count from 0, and messages from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// One datum holds an impossible value.
    #[error("{quantity} is {value:?}, {fault}")]
    #[non_exhaustive]
    Datum {
        /// The datum's index.
        index: usize,
        /// Which of its values is wrong.
        quantity: &'static str,
        /// The value.
        value: f64,
        /// What is wrong with it.
        fault: &'static str,
        /// What to do about it.
        help: &'static str,
    },
    /// The data as a whole cannot fix a model.
    #[error("{cause}")]
    #[non_exhaustive]
    Data {
        /// Why not.
        cause: String,
        /// What to do about it.
        help: &'static str,
    },
    /// A parameter's bounds are unusable.
    #[error("{}{quantity} runs from {low:?} to {high:?}, {fault}",
        .layer.map(|layer| format!("layer {}: ", layer + 1)).unwrap_or_default())]
    #[non_exhaustive]
    Bounds {
        /// The layer's index, if the bounds are one layer's.
        layer: Option<usize>,
        /// The parameter.
        quantity: &'static str,
        /// Its lower bound.
        low: f64,
        /// Its upper bound.
        high: f64,
        /// What is wrong with them.
        fault: &'static str,
        /// What to do about it.
        help: &'static str,
    },
    /// The prisms or the stations of a basin are unusable.
    #[error(transparent)]
    Basin(#[from] geophys_forward::basin::Error),
    /// A front could not be found, or picked from.
    #[error(transparent)]
    Front(#[from] pareto::Error),
    /// The bounds allow a layered model that cannot exist.
    #[error(transparent)]
    Dispersion(#[from] geophys_forward::dispersion::Error),
    /// The bounds allow a magnetic body that cannot exist.
    #[error(transparent)]
    Magnetic(#[from] geophys_forward::magnetic::Error),
    /// A mesh or a station is out of range.
    #[error(transparent)]
    Prisms(#[from] geophys_forward::prisms::Error),
    /// A sounding's spacing or a layered model cannot exist.
    #[error(transparent)]
    Resistivity(#[from] geophys_forward::resistivity::Error),
    /// A shot's frequencies or offsets are out of range.
    #[error(transparent)]
    Shot(#[from] geophys_forward::shot::Error),
    /// A setting is out of range, or the search failed.
    #[error(transparent)]
    Search(#[from] metaheur::Error),
}

impl Error {
    /// The index of the datum at fault, if the error concerns one.
    pub fn datum(&self) -> Option<usize> {
        match self {
            Self::Datum { index, .. } => Some(*index),
            Self::Resistivity(error) => error.spacing(),
            _ => None,
        }
    }

    /// The index of the layer at fault, if the error concerns one.
    pub fn layer(&self) -> Option<usize> {
        match self {
            Self::Bounds { layer, .. } => *layer,
            Self::Dispersion(error) => error.layer(),
            Self::Resistivity(error) => error.layer(),
            _ => None,
        }
    }

    /// What to do about it.
    pub fn help(&self) -> &'static str {
        match self {
            Self::Datum { help, .. } | Self::Data { help, .. } | Self::Bounds { help, .. } => help,
            Self::Basin(error) => error.help(),
            Self::Dispersion(error) => error.help(),
            Self::Magnetic(error) => error.help(),
            Self::Prisms(error) => error.help(),
            Self::Resistivity(error) => error.help(),
            Self::Shot(error) => error.help(),
            Self::Search(metaheur::Error::NoCost { .. }) => "widen the bounds, or check the data",
            Self::Search(error) => error.help(),
            Self::Front(error) => error.help(),
        }
    }

    /// As [`metaheur::Error::unless_memory_for`].
    pub(crate) fn unless_memory_for(
        work: impl std::fmt::Display,
        values: f64,
        help: &'static str,
    ) -> Result<(), Self> {
        Ok(metaheur::Error::unless_memory_for(work, values, help)?)
    }

    /// Checks that `[low, high]` is in order and lies within `allowed`; `fault` says what that is.
    pub(crate) fn unless_bounded(
        layer: Option<usize>,
        quantity: &'static str,
        [low, high]: [f64; 2],
        allowed: [f64; 2],
        (fault, help): (&'static str, &'static str),
    ) -> Result<(), Self> {
        let (fault, help) = if low > high {
            ("which is upside down", "put the lower bound first")
        } else if low >= allowed[0] && high <= allowed[1] {
            return Ok(());
        } else {
            (fault, help)
        };
        Err(Self::Bounds { layer, quantity, low, high, fault, help })
    }
}
