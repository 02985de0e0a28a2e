use super::{Earth, SensitivitySolver, Solver};

/// Why a model or a spacing was refused. Fields count from 0, and messages from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There are no layers, or more than [`Earth::MAX_LAYERS`].
    #[error("a model needs 1 to {} layers", Earth::MAX_LAYERS)]
    #[non_exhaustive]
    LayerCount {
        /// How many were seen before the refusal.
        count: usize,
    },
    /// A thickness is not above 0 and at most 10⁸ m.
    #[error("layer {}: thickness is {value:?}, but must be above 0 and at most 1e8 m", .layer + 1)]
    #[non_exhaustive]
    Thickness {
        /// The layer's index.
        layer: usize,
        /// Its thickness, in metres.
        value: f64,
    },
    /// A resistivity is outside [`Earth::RESISTIVITIES`].
    #[error("layer {}: resistivity is {value:?}, outside 1e-8 to 1e12 Ω·m", .layer + 1)]
    #[non_exhaustive]
    Resistivity {
        /// The layer's index.
        layer: usize,
        /// Its resistivity, in Ω·m.
        value: f64,
    },
    /// Two resistivities differ by more than [`Earth::MAX_CONTRAST`].
    #[error("layer {}: {highest:e} Ω·m is more than 1e10 times {lowest:e} Ω·m", .layer + 1)]
    #[non_exhaustive]
    Contrast {
        /// The index of the deeper of the two layers.
        layer: usize,
        /// The lower resistivity, in Ω·m.
        lowest: f64,
        /// The higher.
        highest: f64,
    },
    /// A layer above the last has no thickness, or the last has one.
    #[error("layer {}: only the last layer is the half-space, which has no thickness", .layer + 1)]
    #[non_exhaustive]
    MisplacedHalfSpace {
        /// The layer's index.
        layer: usize,
    },
    /// The electrodes cannot be laid out so.
    #[error("AB/2 is {ab2:?} m and MN/2 is {mn2:?} m, {fault}")]
    #[non_exhaustive]
    Spacing {
        /// The spacing's index.
        spacing: usize,
        /// Half the distance between the current electrodes, in metres.
        ab2: f64,
        /// Half the distance between the potential electrodes, in metres.
        mn2: f64,
        /// What is wrong with them.
        fault: &'static str,
    },
    /// There are more spacings than [`Solver::MAX_SPACINGS`].
    #[error("there are more than {} spacings", Solver::MAX_SPACINGS)]
    #[non_exhaustive]
    TooManySpacings,
    /// The spacings times the layers are more than [`SensitivitySolver::MAX_SENSITIVITIES`].
    #[error(
        "{spacings} spacings and {layers} layers make more than {} sensitivities",
        SensitivitySolver::MAX_SENSITIVITIES
    )]
    #[non_exhaustive]
    TooManySensitivities {
        /// How many spacings there are.
        spacings: usize,
        /// How many layers there are.
        layers: usize,
    },
}

impl Error {
    /// The index of the layer at fault, if the error concerns one.
    pub fn layer(&self) -> Option<usize> {
        match *self {
            Self::Thickness { layer, .. }
            | Self::Resistivity { layer, .. }
            | Self::Contrast { layer, .. }
            | Self::MisplacedHalfSpace { layer } => Some(layer),
            _ => None,
        }
    }

    /// The index of the spacing at fault, if the error concerns one.
    pub fn spacing(&self) -> Option<usize> {
        if let Self::Spacing { spacing, .. } = *self { Some(spacing) } else { None }
    }

    /// What to do about it.
    pub fn help(&self) -> &'static str {
        match self {
            Self::LayerCount { .. } => "give a row for each layer, and one for the half-space",
            Self::Thickness { .. } => "give each layer's own thickness, in metres",
            Self::Resistivity { .. } => "give a positive resistivity in Ω·m, not its logarithm",
            Self::Contrast { .. } => "a contrast of 1e6 already acts as an insulator or a short",
            Self::MisplacedHalfSpace { .. } => {
                "give every layer a thickness, and the last none or 0"
            }
            Self::Spacing { .. } => {
                "give AB/2, then MN/2, in metres; check that they are not swapped"
            }
            Self::TooManySpacings => "thin them out; ten to a decade describe a sounding",
            Self::TooManySensitivities { .. } => "ask for fewer spacings at a time",
        }
    }
}
