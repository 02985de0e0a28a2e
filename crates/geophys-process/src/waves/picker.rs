use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::error::{counted, within};
use super::fk::FkSpectrum;
use super::{Error, Image, Picking, Record, Warning, active, curve, passive, ridge};
use crate::ordering::extent;

/// From peat to fresh rock, in m/s.
const VELOCITIES: [f64; 2] = [30.0, 5000.0];

/// How many frequencies are picked when none are asked for.
const PICKS: u32 = 30;

/// A curve within these m/s may be the air wave. Sound has them at about −18 and 50 °C.
const AIR_WAVE: [f64; 2] = [320.0, 360.0];

/// The image reaches this factor beyond each end of the ridge's band.
const IMAGE_MARGIN: f64 = 1.5;

/// Picks the fundamental mode from the records of one site.
///
/// | Setting | Default | Purpose |
/// |---|---|---|
/// | `frequencies` | 30, at equal ratios along the ridge | Where to pick, in Hz. They do not affect which ridge is followed |
/// | `velocities` | 30 to 5000 | Where to look for the ridge, in m/s |
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Picker {
    passive: bool,
    frequencies_hz: Option<Vec<f64>>,
    velocities_m_s: Option<[f64; 2]>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Stored {
    passive: bool,
    frequencies_hz: Option<Vec<f64>>,
    velocities_m_s: Option<[f64; 2]>,
}

impl TryFrom<Stored> for Picker {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        let mut picker = Self { passive: stored.passive, ..Self::active() };
        if let Some(frequencies) = stored.frequencies_hz {
            picker = picker.with_frequencies(frequencies)?;
        }
        if let Some(velocities) = stored.velocities_m_s {
            picker = picker.with_velocities(velocities)?;
        }
        Ok(picker)
    }
}

impl Picker {
    /// The most frequencies that can be asked for.
    pub const MAX_FREQUENCIES: usize = 100_000;
    /// The most records that are stacked.
    pub const MAX_RECORDS: usize = 1000;

    /// For shots (MASW), by the phase-shift transform. Their sources and lines may differ.
    pub fn active() -> Self {
        Self { passive: false, frequencies_hz: None, velocities_m_s: None }
    }

    /// For ambient noise (ReMi), at the slow edge of the slant stack. Some of the noise must travel
    /// along the line; if none does, the picks are too fast.
    pub fn passive() -> Self {
        Self { passive: true, ..Self::active() }
    }

    /// Picks at these frequencies, in Hz and in any order.
    ///
    /// # Errors
    ///
    /// If there are none or too many, or one is not positive.
    pub fn with_frequencies(
        self,
        frequencies: impl IntoIterator<Item = f64>,
    ) -> Result<Self, Error> {
        let checked = frequencies.into_iter().map(|f| within("a frequency (Hz)", f, [1e-6, 1e9]));
        let frequencies = checked.take(Self::MAX_FREQUENCIES + 1).collect::<Result<Vec<_>, _>>()?;
        counted("frequencies", frequencies.len(), [1, Self::MAX_FREQUENCIES])?;
        Ok(Self { frequencies_hz: Some(frequencies), ..self })
    }

    /// Looks for the ridge only between these velocities, in m/s.
    ///
    /// # Errors
    ///
    /// If they are impossible, or the second is not above the first.
    pub fn with_velocities(self, [slowest, fastest]: [f64; 2]) -> Result<Self, Error> {
        within("the least velocity (m/s)", slowest, [5.0, 1e4])?;
        within("the greatest velocity (m/s)", fastest, [slowest + 1.0, 2e4])?;
        Ok(Self { velocities_m_s: Some([slowest, fastest]), ..self })
    }

    /// Stacks the records, and picks.
    ///
    /// # Errors
    ///
    /// If there is no record, one is silent, a shot has no source, no wave stands out from the
    /// noise, or none of the frequencies is resolved.
    pub fn pick(&self, records: &[Record]) -> Result<Picking, Error> {
        let mut warnings = Vec::new();
        let records = self.checked(records, &mut warnings)?;
        let velocities = self.velocities_m_s.unwrap_or(VELOCITIES);
        let transform = if self.passive { passive::transform } else { active::transform };
        let fk = transform(&records, velocities);
        let bandwidth = |peaks: &[ridge::Peak]| {
            curve::bands(&fk, peaks).iter().map(|[low, high]| (high / low).ln()).sum()
        };
        let ridge = ridge::fundamental(&fk, velocities, bandwidth).ok_or(Error::NoRidge)?;
        let bands = curve::bands(&fk, &ridge.peaks);
        if bands.is_empty() {
            return Err(Error::NoRidge);
        }
        let band = extent(bands.iter().flatten().copied());

        let slower = extent(ridge.slower.iter().map(|peak| fk.axes.frequencies[peak.row]));
        // Toward its high end a ridge may pass to a higher mode. So the default picks stop where a
        // slower ridge begins, if that is in the upper half of the band.
        let middle = (band[0] * band[1]).sqrt();
        let may_jump = slower[0] > middle && slower[0] < band[1];
        let trusted = [band[0], if may_jump { slower[0] } else { band[1] }];
        let asked = self.frequencies_hz.clone().unwrap_or_else(|| spread_over(trusted));
        let mut picks = Vec::new();
        let mut missed = Vec::new();
        for frequency in asked {
            let clear = bands.iter().any(|[low, high]| (*low..=*high).contains(&frequency));
            match curve::pick(&fk, &ridge.peaks, frequency).filter(|_| clear) {
                Some(pick) => picks.push(pick),
                None => missed.push(frequency),
            }
        }
        if picks.is_empty() {
            return Err(Error::Unresolved { band });
        }
        warnings.extend(left_out(&fk, band, missed));
        if ridge.overshadowed {
            warnings.push(Warning::StrongerMode);
        }
        if !ridge.slower.is_empty() && picks.iter().any(|pick| pick.frequency() > slower[0]) {
            warnings.push(Warning::SlowerRidge { band_hz: slower });
        }
        let whole = spread_over(band).into_iter().filter_map(|f| curve::pick(&fk, &ridge.peaks, f));
        let [slow, fast] = extent(whole.chain(picks.iter().copied()).map(|pick| pick.velocity()));
        if !self.passive && slow > AIR_WAVE[0] && fast < AIR_WAVE[1] {
            warnings.push(Warning::AirWave);
        }
        // There is room for a slower ridge below the picks, and for the first higher mode above.
        let shown = self.velocities_m_s.unwrap_or([0.5 * slow, (1.3 * fast).max(2.5 * slow)]);
        let image = Image::new(&fk, [band[0] / IMAGE_MARGIN, band[1] * IMAGE_MARGIN], shown);
        Ok(Picking { picks, image, warnings })
    }

    /// The records: shots from their triggers on, with any source that is plainly at the wrong end
    /// moved to the other.
    fn checked<'a>(
        &self,
        records: &'a [Record],
        warnings: &mut Vec<Warning>,
    ) -> Result<Cow<'a, [Record]>, Error> {
        counted("records", records.len(), [1, Self::MAX_RECORDS])?;
        let mut checked = Cow::Borrowed(records);
        for (index, record) in records.iter().enumerate() {
            let name = || record.name().map(str::to_owned);
            let live = record.live().count();
            let all = record.traces().len();
            if live < Record::MIN_TRACES {
                return Err(Error::Silent { record: index, name: name(), live });
            } else if live < all {
                warnings.push(Warning::DeadTraces {
                    record: index,
                    name: name(),
                    count: all - live,
                });
            }
            if self.passive {
                continue;
            }
            let source =
                record.source().ok_or_else(|| Error::NoSource { record: index, name: name() })?;
            if let Cow::Owned(shot) = record.after_trigger() {
                checked.to_mut()[index] = shot;
            }
            let [low, high] = extent(record.receivers().iter().copied());
            let offset = (low - source).max(source - high);
            if offset >= 0.0 && record.arrives_later(|x| (x - source).abs()) == Some(false) {
                checked.to_mut()[index] = checked[index].clone().with_offset(offset)?;
                warnings.push(Warning::WrongEnd { record: index, name: name() });
            }
        }
        Ok(checked)
    }
}

/// Frequencies at equal ratios across a band, to three digits.
fn spread_over([low, high]: [f64; 2]) -> Vec<f64> {
    let rounded = |step: u32| {
        // Just inside the ends, so that rounding does not pass them.
        let (low, high) = (1.005 * low, 0.995 * high);
        let frequency = low * (high / low).powf(f64::from(step) / f64::from(PICKS - 1));
        format!("{frequency:.2e}").parse().unwrap_or(frequency)
    };
    let mut frequencies: Vec<f64> = (0..PICKS).map(rounded).collect();
    frequencies.dedup();
    frequencies
}

/// The warnings for the frequencies that have no pick, outside the ridge's `band` and inside it.
fn left_out(fk: &FkSpectrum, band: [f64; 2], missed: Vec<f64>) -> Vec<Warning> {
    let (inside, outside): (Vec<_>, Vec<_>) =
        missed.into_iter().partition(|frequency| (band[0]..=band[1]).contains(frequency));
    let mut warnings = Vec::new();
    if !outside.is_empty() {
        let wavelengths_m = fk.wavelengths();
        warnings.push(Warning::OutOfBand { count: outside.len(), band_hz: band, wavelengths_m });
    }
    if !inside.is_empty() {
        warnings.push(Warning::Gap { count: inside.len(), band_hz: extent(inside) });
    }
    warnings
}
