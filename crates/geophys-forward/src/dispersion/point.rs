use std::{fmt, ops::RangeInclusive};

use serde::{Deserialize, Serialize};

/// The type of surface wave. It displays as `rayleigh` or `love`.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Wave {
    /// Motion in the vertical plane of travel (P–SV). Under water this includes Scholte waves.
    #[default]
    Rayleigh,
    /// Horizontal motion across the direction of travel (SH). Water has no effect on it.
    Love,
}

impl fmt::Display for Wave {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Rayleigh => "rayleigh",
            Self::Love => "love",
        })
    }
}

/// Which velocity is meant. It displays as `phase` or `group`.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// The speed of a crest, ω/k.
    #[default]
    Phase,
    /// The speed of a wave packet, dω/dk.
    Group,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Phase => "phase",
            Self::Group => "group",
        })
    }
}

/// A place on a dispersion curve: a frequency, a wave, a mode and a kind of velocity.
///
/// [`Solver::new`](super::Solver::new) checks it, so that an error can name it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Point {
    #[serde(rename = "frequency_hz")]
    frequency: f64,
    wave: Wave,
    mode: u32,
    kind: Kind,
}

impl Point {
    /// The frequencies accepted, in Hz: from the Earth's free oscillations to ultrasound.
    pub const FREQUENCIES: RangeInclusive<f64> = 1e-6..=1e9;

    /// The phase velocity of the fundamental Rayleigh mode at `frequency` Hz.
    pub fn new(frequency: f64) -> Self {
        Self { frequency, wave: Wave::Rayleigh, mode: 0, kind: Kind::Phase }
    }

    /// The same curve at another frequency, in Hz.
    #[must_use]
    pub fn with_frequency(self, frequency: f64) -> Self {
        Self { frequency, ..self }
    }

    /// Another wave.
    #[must_use]
    pub fn with_wave(self, wave: Wave) -> Self {
        Self { wave, ..self }
    }

    /// Another mode; 0 is the fundamental.
    #[must_use]
    pub fn with_mode(self, mode: u32) -> Self {
        Self { mode, ..self }
    }

    /// Phase or group velocity.
    #[must_use]
    pub fn with_kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    /// Frequency, in Hz.
    pub fn frequency(&self) -> f64 {
        self.frequency
    }

    /// The wave.
    pub fn wave(&self) -> Wave {
        self.wave
    }

    /// The mode; 0 is the fundamental.
    pub fn mode(&self) -> u32 {
        self.mode
    }

    /// Phase or group velocity.
    pub fn kind(&self) -> Kind {
        self.kind
    }
}
