use serde::{Deserialize, Serialize};

use super::Error;
use super::curve;
use super::error::{counted, within};
use super::fk::FkSpectrum;
use super::modes::Modes;
use crate::ordering::extent;

/// How many velocities an image has.
const VELOCITIES: u32 = 200;

/// The image reaches this factor beyond the ridges, in frequency and toward fast waves.
const MARGIN: f64 = 1.3;

/// It spans at least these multiples of the slowest ridge's velocity, which leaves room for a fainter
/// mode below it and for the higher modes above.
const VELOCITY_SPAN: [f64; 2] = [0.4, 3.0];

/// Power against frequency and phase velocity, over all that the line resolves of the site's waves.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Image {
    frequencies_hz: Vec<f64>,
    velocities_m_s: Vec<f64>,
    powers: Vec<Vec<Option<f64>>>,
    wavelengths_m: Option<[f64; 2]>,
}

#[derive(Deserialize)]
struct Stored {
    frequencies_hz: Vec<f64>,
    velocities_m_s: Vec<f64>,
    powers: Vec<Vec<Option<f64>>>,
    #[serde(default)]
    wavelengths_m: Option<[f64; 2]>,
}

impl TryFrom<Stored> for Image {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        let Stored { frequencies_hz, velocities_m_s, powers, wavelengths_m } = stored;
        counted("rows", powers.len(), [frequencies_hz.len(); 2])?;
        for row in &powers {
            counted("powers in a row", row.len(), [velocities_m_s.len(); 2])?;
            row.iter().flatten().try_for_each(|&p| within("a power", p, [0.0, 1.0]).map(drop))?;
        }
        for &value in frequencies_hz.iter().chain(&velocities_m_s) {
            within("a frequency or a velocity", value, [1e-9, 1e9])?;
        }
        for &wavelength in wavelengths_m.iter().flatten() {
            within("a wavelength (m)", wavelength, [1e-9, 1e9])?;
        }
        Ok(Self { frequencies_hz, velocities_m_s, powers, wavelengths_m })
    }
}

impl Image {
    /// The part of a spectrum in which the line resolves waves like those of the `modes`, between the
    /// `velocities` in m/s if any are given.
    pub(super) fn new(fk: &FkSpectrum, modes: &Modes, velocities: Option<[f64; 2]>) -> Self {
        let ridges = modes
            .others
            .iter()
            .map(|other| &other.peaks)
            .chain([&modes.fundamental, &modes.climbed]);
        let picks = ridges.flat_map(|ridge| {
            ridge.iter().filter_map(|peak| curve::pick(fk, ridge, peak.frequency(fk)))
        });
        let picks: Vec<_> = picks.collect();
        let [low, high] = extent(picks.iter().map(|pick| pick.frequency()));
        let [slow, fast] = extent(picks.iter().map(|pick| pick.velocity()));
        let [slowest, fastest] = VELOCITY_SPAN.map(|factor| factor * slow);
        let [shortest, longest] = fk.wavelengths();
        let band = [(low / MARGIN).min(slowest / longest), (high * MARGIN).max(fastest / shortest)];
        Self::within(fk, band, velocities.unwrap_or([slowest, fastest.max(MARGIN * fast)]))
    }

    /// The part within a `band` in Hz and a range of velocities in m/s.
    fn within(fk: &FkSpectrum, band: [f64; 2], [slowest, fastest]: [f64; 2]) -> Self {
        let step = (fastest - slowest) / f64::from(VELOCITIES - 1);
        let velocities: Vec<_> = (0..VELOCITIES).map(|at| slowest + step * f64::from(at)).collect();
        let rows = fk.axes.frequencies.iter().zip(fk.shown.as_ref().unwrap_or(&fk.power));
        let resampled = |(&frequency, row): (&f64, &Vec<f64>)| {
            let peak = row.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
            let power = |velocity: &f64| {
                let column = frequency / velocity / fk.axes.step;
                let near = row.get(column as usize..)?.first_chunk::<2>()?;
                Some(((near[0] + (near[1] - near[0]) * column.fract()) / peak).clamp(0.0, 1.0))
            };
            (frequency, velocities.iter().map(power).collect())
        };
        let (frequencies_hz, powers) =
            rows.filter(|(f, _)| (band[0]..=band[1]).contains(f)).map(resampled).unzip();
        Self {
            frequencies_hz,
            velocities_m_s: velocities,
            powers,
            wavelengths_m: Some(fk.wavelengths()),
        }
    }

    /// Rising by equal ratios, in Hz.
    pub fn frequencies(&self) -> &[f64] {
        &self.frequencies_hz
    }

    /// Rising by equal steps, in m/s.
    pub fn velocities(&self) -> &[f64] {
        &self.velocities_m_s
    }

    /// The shortest and the longest wave that the line resolves, in metres. An image that the first
    /// release stored has none.
    pub fn wavelengths(&self) -> Option<[f64; 2]> {
        self.wavelengths_m
    }

    /// For each frequency, the power at each velocity as a share of that frequency's greatest.
    /// There is none for waves shorter than the spacing, where the image only repeats itself.
    pub fn powers(&self) -> &[Vec<Option<f64>>] {
        &self.powers
    }
}
