//! What a picker finds.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::error::{called, within};
use super::{Error, Image};

/// The fundamental mode's phase velocity at one frequency.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Pick {
    frequency_hz: f64,
    velocity_m_s: f64,
    sigma_m_s: f64,
}

#[derive(Deserialize)]
struct Stored {
    frequency_hz: f64,
    velocity_m_s: f64,
    sigma_m_s: f64,
}

impl TryFrom<Stored> for Pick {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        let positive = |name, value| within(name, value, [1e-9, 1e9]);
        Ok(Self::new(
            positive("a frequency (Hz)", stored.frequency_hz)?,
            positive("a velocity (m/s)", stored.velocity_m_s)?,
            positive("a sigma (m/s)", stored.sigma_m_s)?,
        ))
    }
}

impl Pick {
    pub(super) fn new(frequency_hz: f64, velocity_m_s: f64, sigma_m_s: f64) -> Self {
        Self { frequency_hz, velocity_m_s, sigma_m_s }
    }

    /// The frequency, in Hz.
    pub fn frequency(&self) -> f64 {
        self.frequency_hz
    }

    /// The phase velocity, in m/s.
    pub fn velocity(&self) -> f64 {
        self.velocity_m_s
    }

    /// The velocity's standard deviation, in m/s. Neighbouring picks share much of their error.
    pub fn sigma(&self) -> f64 {
        self.sigma_m_s
    }
}

/// What the user of a curve should know. Fields count from 0, and messages from 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Warning {
    /// Frequencies below or above the ridge have no pick.
    #[non_exhaustive]
    OutOfBand {
        /// How many.
        count: usize,
        /// The ends of the ridge, in Hz.
        band_hz: [f64; 2],
        /// The shortest and the longest wave that the line resolves, in metres.
        wavelengths_m: [f64; 2],
    },
    /// Frequencies at which the ridge breaks off have no pick.
    #[non_exhaustive]
    Gap {
        /// How many.
        count: usize,
        /// The lowest and the highest of them, in Hz.
        band_hz: [f64; 2],
    },
    /// Constant traces were left out.
    #[non_exhaustive]
    DeadTraces {
        /// The record's index.
        record: usize,
        /// The record's name, if it has one.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        name: Option<String>,
        /// How many.
        count: usize,
    },
    /// A shot's waves reach the far receivers first.
    #[non_exhaustive]
    WrongEnd {
        /// The record's index.
        record: usize,
        /// The record's name, if it has one.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        name: Option<String>,
    },
    /// The picks are not on the strongest ridge.
    StrongerMode,
    /// A short ridge is slower than the picks, which may be on a higher mode there.
    #[non_exhaustive]
    SlowerRidge {
        /// Its ends, in Hz.
        band_hz: [f64; 2],
    },
    /// The picks have the speed of sound in air.
    AirWave,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutOfBand { count, band_hz: [low, high], wavelengths_m: [short, long] } => {
                write!(
                    f,
                    "no pick at {count} of the frequencies: the ridge is clear only from {low:.1} to \
                {high:.1} Hz, and the line resolves wavelengths of {short:.1} to {long:.1} m"
                )
            }
            Self::Gap { count, band_hz: [low, high] } => write!(
                f,
                "no pick at {count} of the frequencies, from {low:.1} to {high:.1} Hz: the ridge \
                is lost there in noise or in another mode"
            ),
            Self::DeadTraces { record, name, count } => {
                write!(f, "{}: {count} constant trace(s) were left out", called(name, *record))
            }
            Self::WrongEnd { record, name } => write!(
                f,
                "{}: the waves reach the far receivers first, so the source was moved to \
                the other end of the line",
                called(name, *record)
            ),
            Self::StrongerMode => f.write_str(
                "a faster ridge is stronger than the one picked, and was taken for a higher mode; \
                check the image",
            ),
            Self::SlowerRidge { band_hz: [low, high] } => write!(
                f,
                "a slower ridge shows from {low:.1} to {high:.1} Hz, so the picks there may be on \
                a higher mode; check the image"
            ),
            Self::AirWave => f.write_str(
                "the picks stay near 340 m/s, and may be the sound of the blow in the air; check \
                the image, and narrow the velocities if so",
            ),
        }
    }
}

/// A site's dispersion curve, with the image that it was picked from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Picking {
    pub(super) picks: Vec<Pick>,
    pub(super) image: Image,
    pub(super) warnings: Vec<Warning>,
}

impl Picking {
    /// One for each frequency that is resolved, in the order asked for.
    pub fn picks(&self) -> &[Pick] {
        &self.picks
    }

    /// The stacked image.
    pub fn image(&self) -> &Image {
        &self.image
    }

    /// What was left out, and what deserves a look.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
