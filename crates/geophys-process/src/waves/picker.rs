use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::error::{counted, within};
use super::found::Found;
use super::modes::Modes;
use super::{Error, Image, Picking, Record, Warning, active, passive, ridge};
use crate::ordering::extent;

/// From peat to fresh rock, in m/s.
const VELOCITIES: [f64; 2] = [30.0, 5000.0];

/// Picks the fundamental mode from the records of one site.
///
/// | Setting | Default | Purpose |
/// |---|---|---|
/// | `frequencies` | 30, at equal ratios along the ridge | Where to pick, in Hz. They do not affect which ridge is followed |
/// | `velocities` | 30 to 5000 | Where to look for the ridge, in m/s |
/// | `all_modes` | No | Whether other modes are an answer too, where the fundamental has no pick |
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Picker {
    passive: bool,
    frequencies_hz: Option<Vec<f64>>,
    velocities_m_s: Option<[f64; 2]>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    all_modes: bool,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Stored {
    passive: bool,
    frequencies_hz: Option<Vec<f64>>,
    velocities_m_s: Option<[f64; 2]>,
    all_modes: bool,
}

impl TryFrom<Stored> for Picker {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        let mut picker =
            Self { passive: stored.passive, all_modes: stored.all_modes, ..Self::active() };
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
        Self { passive: false, frequencies_hz: None, velocities_m_s: None, all_modes: false }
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

    /// Takes any mode for an answer: it is no error if only the [`Picking::branches`] have picks.
    #[must_use]
    pub fn with_all_modes(self) -> Self {
        Self { all_modes: true, ..self }
    }

    /// Whether [`Picker::with_all_modes`] was set.
    pub fn takes_all_modes(&self) -> bool {
        self.all_modes
    }

    /// Whether it is for ambient noise.
    pub fn is_passive(&self) -> bool {
        self.passive
    }

    /// Stacks the records, and picks.
    ///
    /// # Errors
    ///
    /// If there is no record, one is silent, a shot has no source, no wave stands out from the
    /// noise, no ridge can be the fundamental, or none of the frequencies is resolved.
    pub fn pick(&self, records: &[Record]) -> Result<Picking, Error> {
        let mut warnings = Vec::new();
        let records = self.checked(records, &mut warnings)?;
        let velocities = self.velocities_m_s.unwrap_or(VELOCITIES);
        let transform = if self.passive { passive::transform } else { active::transform };
        let fk = transform(&records, velocities);
        let modes = Modes::new(&fk, ridge::chains(&fk, velocities)).ok_or(Error::NoRidge)?;
        let asked = self.frequencies_hz.as_deref();
        let found = Found::new(&fk, &modes, asked);
        if found.picks.is_empty() && !(self.all_modes && found.has_other_modes()) {
            return Err(found.failure());
        }
        warnings.extend(found.warnings());
        let image = Image::new(&fk, &modes, self.velocities_m_s);
        Ok(Picking { picks: found.picks, image, warnings, branches: found.branches })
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
