use std::fmt;

use super::{Earth, MAX_POINTS, MAX_SENSITIVITIES, Point};

/// One of the four numbers that describe a layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Property {
    /// Thickness, in metres.
    Thickness,
    /// Compressional velocity, in m/s.
    Vp,
    /// Shear velocity, in m/s.
    Vs,
    /// Density, in kg/m³.
    Density,
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Thickness => "thickness",
            Self::Vp => "vp",
            Self::Vs => "vs",
            Self::Density => "density",
        })
    }
}

/// Why a model or a request was refused. Fields count from 0, and messages from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There are no layers, or more than [`Earth::MAX_LAYERS`].
    #[error("a model needs 1 to {} layers, and this one has {}", Earth::MAX_LAYERS,
        if *.count == 0 { "none" } else { "more" })]
    #[non_exhaustive]
    LayerCount {
        /// How many were seen before the refusal.
        count: usize,
    },
    /// A value is not positive, not finite, or beyond any real material.
    #[error("layer {}: {property} is {value:?}, but must be above 0 and at most {limit:e}", .layer + 1)]
    #[non_exhaustive]
    OutOfRange {
        /// The layer's index.
        layer: usize,
        /// Which of its values is wrong.
        property: Property,
        /// The value.
        value: f64,
        /// The largest value accepted.
        limit: f64,
    },
    /// A value is so small that it must be in km/s or g/cm³.
    #[error("layer {}: {property} is {value}, too {}", .layer + 1,
        if *.property == Property::Density { "light for kg/m³" } else { "slow for m/s" })]
    #[non_exhaustive]
    WrongUnit {
        /// The layer's index.
        layer: usize,
        /// Which of its values is wrong.
        property: Property,
        /// The value.
        value: f64,
    },
    /// Vp is at most 2/√3 times Vs, which makes the bulk modulus negative.
    #[error("layer {}: vp is {vp} and vs is {vs}, but vp must exceed 1.155 × vs in any solid", .layer + 1)]
    #[non_exhaustive]
    VpTooLow {
        /// The layer's index.
        layer: usize,
        /// Its compressional velocity, in m/s.
        vp: f64,
        /// Its shear velocity, in m/s.
        vs: f64,
    },
    /// Water lies under another layer, or is the half-space.
    #[error("layer {}: vs is 0, which means water, and water can only lie on top of solid ground", .layer + 1)]
    #[non_exhaustive]
    MisplacedWater {
        /// The layer's index.
        layer: usize,
    },
    /// A layer above the last has no thickness, or the last has one.
    #[error("layer {}: the last layer, and no other, is the half-space and has no thickness", .layer + 1)]
    #[non_exhaustive]
    MisplacedHalfSpace {
        /// The layer's index.
        layer: usize,
    },
    /// A frequency is outside [`Point::FREQUENCIES`].
    #[error("point {}: the frequency is {value:?} Hz, outside {:e} to {:e}", .point + 1,
        Point::FREQUENCIES.start(), Point::FREQUENCIES.end())]
    #[non_exhaustive]
    Frequency {
        /// The point's index.
        point: usize,
        /// Its frequency, in Hz.
        value: f64,
    },
    /// There are more points than [`Solver::MAX_POINTS`](super::Solver::MAX_POINTS).
    #[error("more than {MAX_POINTS} velocities were asked of one model")]
    #[non_exhaustive]
    TooManyPoints,
    /// The points times the layers are more than
    /// [`SensitivitySolver::MAX_SENSITIVITIES`](super::SensitivitySolver::MAX_SENSITIVITIES).
    #[error("{points} points and {layers} layers make more than {MAX_SENSITIVITIES} sensitivities")]
    #[non_exhaustive]
    TooManySensitivities {
        /// How many points there are.
        points: usize,
        /// How many layers there are.
        layers: usize,
    },
}

impl Error {
    /// The index of the layer at fault, if the error concerns one.
    pub fn layer(&self) -> Option<usize> {
        match *self {
            Self::OutOfRange { layer, .. }
            | Self::WrongUnit { layer, .. }
            | Self::VpTooLow { layer, .. }
            | Self::MisplacedWater { layer }
            | Self::MisplacedHalfSpace { layer } => Some(layer),
            Self::LayerCount { .. }
            | Self::Frequency { .. }
            | Self::TooManyPoints
            | Self::TooManySensitivities { .. } => None,
        }
    }

    /// The index of the point at fault, if the error concerns one.
    pub fn point(&self) -> Option<usize> {
        if let Self::Frequency { point, .. } = *self { Some(point) } else { None }
    }

    /// What to do about it.
    pub fn help(&self) -> &'static str {
        match self {
            Self::LayerCount { .. } => "list the layers from the top down, the half-space last",
            Self::OutOfRange { .. } => "give thickness in m, vp and vs in m/s, density in kg/m³",
            Self::WrongUnit { property: Property::Density, .. } => "multiply g/cm³ by 1000",
            Self::WrongUnit { .. } => "multiply km/s, and any thickness in km, by 1000",
            Self::VpTooLow { .. } => "check that vp and vs are not swapped, and share one unit",
            Self::MisplacedWater { .. } => "give this layer a shear velocity, or make it the first",
            Self::MisplacedHalfSpace { .. } => "leave the last thickness empty or 0, and no other",
            Self::Frequency { .. } => "give positive frequencies, in Hz",
            Self::TooManyPoints | Self::TooManySensitivities { .. } => {
                "ask for fewer frequencies or modes at a time"
            }
        }
    }
}
