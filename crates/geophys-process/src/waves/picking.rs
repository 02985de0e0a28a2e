//! What a picker finds.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::error::{called, within};
use super::{Branch, Error, Image};

/// A phase velocity at one frequency.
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
    /// The slowest ridge has the speed of sound in air. It was picked, unless [`Warning::Sound`] says not.
    AirWave,
    /// The ridge climbs to a faster mode, and has no picks from there on.
    #[non_exhaustive]
    ModeStep {
        /// The ends of what was left out, in Hz.
        band_hz: [f64; 2],
    },
    /// Waves too long to pick are slower than some picks, which may be on a higher mode.
    #[non_exhaustive]
    SlowerLongWaves {
        /// The lowest and the highest of those picks' frequencies, in Hz.
        band_hz: [f64; 2],
    },
    /// A slower ridge was taken for a side lobe of the one picked, and left out.
    #[non_exhaustive]
    SideLobe {
        /// Its ends, in Hz.
        band_hz: [f64; 2],
    },
    /// The air wave would have given picks, and was left out.
    #[non_exhaustive]
    Sound {
        /// Its ends, in Hz.
        band_hz: [f64; 2],
    },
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
                "the slowest ridge stays near 340 m/s, and may be either the ground or the sound of \
                the blow in the air; check the image, and narrow the velocities if the wrong one is picked",
            ),
            Self::ModeStep { band_hz: [low, high] } => write!(
                f,
                "the ridge from {low:.1} to {high:.1} Hz is left out: it has stepped up to a higher \
                mode, as it does where stiff ground lies over softer"
            ),
            Self::SlowerLongWaves { band_hz: [low, high] } => write!(
                f,
                "the picks from {low:.1} to {high:.1} Hz are faster than the longest waves, so the \
                curve may be on a higher mode; check the image"
            ),
            Self::SideLobe { band_hz: [low, high] } => write!(
                f,
                "a weak, slower ridge from {low:.1} to {high:.1} Hz is left out: it lies where the \
                picked one has its side lobe"
            ),
            Self::Sound { band_hz: [low, high] } => write!(
                f,
                "the ridge near 340 m/s from {low:.1} to {high:.1} Hz is left out: it was taken for \
                the air wave"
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
    #[serde(default)]
    pub(super) branches: Vec<Branch>,
}

impl Picking {
    /// The fundamental mode's: one for each frequency that is resolved, in the order asked for.
    pub fn picks(&self) -> &[Pick] {
        &self.picks
    }

    /// The other ridges, in the order of their lowest frequencies.
    pub fn branches(&self) -> &[Branch] {
        &self.branches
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
