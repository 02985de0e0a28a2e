use geophys_forward::dispersion::{Earth, Kind, Point, Wave};
use serde::{Deserialize, Serialize};

use crate::Error;

/// One measured velocity. [`Curve::new`] checks it, so that an error can name it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Datum {
    #[serde(flatten)]
    point: Point,
    #[serde(rename = "velocity_m_s")]
    velocity: f64,
    #[serde(rename = "sigma_m_s")]
    sigma: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    unknown_branch: Option<u32>,
}

impl Datum {
    /// A `velocity` in m/s, with no uncertainty.
    pub fn new(point: Point, velocity: f64) -> Self {
        Self { point, velocity, sigma: None, unknown_branch: None }
    }

    /// Sets or removes the standard deviation, in m/s.
    #[must_use]
    pub fn with_sigma(self, sigma: impl Into<Option<f64>>) -> Self {
        Self { sigma: sigma.into(), ..self }
    }

    /// Leaves its mode for the inversion to decide, whatever its point's is. The data of one wave
    /// and kind that share a `label` are one branch, and take one mode. Of two branches that share
    /// frequencies, the one with the greater phase velocity takes the higher mode.
    #[must_use]
    pub fn with_unknown_mode(self, label: u32) -> Self {
        Self { unknown_branch: Some(label), ..self }
    }

    /// The label of its branch, if its mode is for the inversion to decide.
    pub fn unknown_branch(&self) -> Option<u32> {
        self.unknown_branch
    }

    /// What the data of one branch share: a label, or else a mode.
    pub(crate) fn branch(&self) -> (Wave, Kind, Option<u32>, u32) {
        let mode = if self.unknown_branch.is_some() { 0 } else { self.point.mode() };
        (self.point.wave(), self.point.kind(), self.unknown_branch, mode)
    }

    pub(super) fn at_mode(self, mode: u32) -> Self {
        Self { point: self.point.with_mode(mode), ..self }
    }

    /// The same kind of datum at another frequency and velocity, with no sigma.
    pub(crate) fn moved(self, frequency: f64, velocity: f64) -> Self {
        Self { point: self.point.with_frequency(frequency), velocity, sigma: None, ..self }
    }

    /// Where it was measured.
    pub fn point(&self) -> Point {
        self.point
    }

    /// The velocity, in m/s.
    pub fn velocity(&self) -> f64 {
        self.velocity
    }

    /// Its standard deviation, in m/s.
    pub fn sigma(&self) -> Option<f64> {
        self.sigma
    }

    /// Velocity over frequency, in metres.
    pub fn wavelength(&self) -> f64 {
        self.velocity / self.point.frequency()
    }

    fn check(&self, index: usize) -> Result<(), Error> {
        let frequency = self.point.frequency();
        let (quantity, value, fault, help) = match self.velocity {
            value if value > 0.0 && value < 2.0 * Earth::MIN_VS => (
                "velocity",
                value,
                "too slow for m/s",
                "if it is in km/s, multiply by 1000, or head its column \"velocity (km/s)\"; if the columns are swapped, head both",
            ),
            value if !(value > 0.0 && value <= 2e4) => {
                ("velocity", value, "which no surface wave has", "give 10 to 20,000 m/s")
            }
            _ if !Point::FREQUENCIES.contains(&frequency) => (
                "frequency",
                frequency,
                "outside 1e-6 to 1e9 Hz",
                "give a positive frequency, in Hz",
            ),
            _ => return Ok(()),
        };
        Err(Error::Datum { index, quantity, value, fault, help })
    }
}

/// The data of one site, in any order and with repeats.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<Datum>", into = "Vec<Datum>")]
pub struct Curve {
    data: Vec<Datum>,
}

impl Curve {
    /// The most data in one curve.
    pub const MAX_DATA: usize = 100_000;

    /// The most branches of [unknown mode](Datum::with_unknown_mode) that an inversion decides.
    pub const MAX_UNKNOWN_BRANCHES: usize = 12;

    /// Checks the data.
    ///
    /// # Errors
    ///
    /// If there are none or too many, a value is impossible or seems to be in km/s, or only some
    /// have a sigma.
    pub fn new(data: impl IntoIterator<Item = Datum>) -> Result<Self, Error> {
        data.into_iter().take(Self::MAX_DATA + 1).collect::<Vec<_>>().try_into()
    }

    /// The data, in the order given.
    pub fn data(&self) -> &[Datum] {
        &self.data
    }

    /// About how deep the data reach, in metres: half the longest wavelength.
    pub fn depth_reached(&self) -> f64 {
        self.span(Datum::wavelength)[1] / 2.0
    }

    /// About the thinnest layer that the data resolve, in metres: a third of the shortest wavelength.
    pub fn thinnest_resolved(&self) -> f64 {
        self.span(Datum::wavelength)[0] / 3.0
    }

    pub(super) fn set_mode(&mut self, index: usize, mode: u32) {
        self.data[index] = self.data[index].at_mode(mode);
    }

    pub(super) fn span(&self, of: impl Fn(&Datum) -> f64) -> [f64; 2] {
        crate::vector::extent(self.data.iter().map(of))
    }
}

impl TryFrom<Vec<Datum>> for Curve {
    type Error = Error;

    fn try_from(data: Vec<Datum>) -> Result<Self, Error> {
        if data.is_empty() {
            let cause = "the curve has no data".to_owned();
            return Err(Error::Data {
                cause,
                help: "give a frequency and a velocity for each pick",
            });
        }
        if data.len() > Self::MAX_DATA {
            let cause = format!("the curve has more than {} data", Self::MAX_DATA);
            return Err(Error::Data { cause, help: "resample it; a few hundred are plenty" });
        }
        data.iter().enumerate().try_for_each(|(index, datum)| datum.check(index))?;
        crate::misfit::check_sigmas(data.iter().map(Datum::sigma))?;
        Ok(Self { data })
    }
}

impl From<Curve> for Vec<Datum> {
    fn from(curve: Curve) -> Self {
        curve.data
    }
}
