/// Why a front could not be found, measured or picked from. Indices count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting, a space or a starting point is unusable.
    #[error(transparent)]
    Setup(#[from] metaheur::Error),
    /// There are no rows, or they have no values.
    #[error("at least one row with at least one value is needed")]
    Empty,
    /// A row has the wrong length.
    #[error("row {row} has {found} values where {expected} are needed")]
    #[non_exhaustive]
    Width {
        /// The row's index.
        row: usize,
        /// Its length.
        found: usize,
        /// The length needed.
        expected: usize,
    },
    /// A value is NaN or infinite where only a finite one has a meaning.
    #[error("row {row}, column {column} of the {what} is {value:?}, but must be finite")]
    #[non_exhaustive]
    NotFinite {
        /// What the rows are.
        what: &'static str,
        /// The row's index.
        row: usize,
        /// The column's index.
        column: usize,
        /// The value.
        value: f64,
    },
    /// A session was told the wrong number of costs.
    #[error("{found} costs were given where {expected} are needed")]
    #[non_exhaustive]
    CostCount {
        /// How many were given.
        found: usize,
        /// The number of points asked for, times the number of objectives.
        expected: usize,
    },
    /// No point had all of its costs.
    #[error("a cost was NaN at each of the {evaluations} points tried")]
    #[non_exhaustive]
    NoCost {
        /// How many points were tried.
        evaluations: u64,
    },
}

impl Error {
    /// What to do about it.
    pub fn help(&self) -> &'static str {
        match self {
            Self::Setup(error) => error.help(),
            Self::Empty | Self::Width { .. } => "give each row one value for each objective",
            Self::NotFinite { .. } => "leave out the rows that could not be evaluated",
            Self::CostCount { .. } => {
                "give every cost of each point asked for, with NaN for a failure"
            }
            Self::NoCost { .. } => {
                "check the problem, and that the bounds hold points that it can evaluate"
            }
        }
    }

    pub(crate) fn setting(
        name: &'static str,
        value: impl std::fmt::Display,
        allowed: impl std::fmt::Display,
    ) -> Self {
        metaheur::Error::setting(name, value, allowed).into()
    }
}
