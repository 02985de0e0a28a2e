use std::borrow::Cow;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::delay::delayed;
use super::error::{counted, within};
use super::{Component, Error, Traces, Window};
use crate::ordering::{extent, quantile};

/// Places along the line, in metres.
const PLACES: [f64; 2] = [-1e8, 1e8];

/// Times after the trigger, in seconds.
pub(super) const TIMES: [f64; 2] = [-1e6, 1e6];

const MIN_SAMPLES: usize = 32;

/// A shot begins this many seconds before its trigger, since a hammer's switch may close late.
const TRIGGER_LEAD: f64 = 0.03;

/// If more than this share of the traces are loudest before the trigger, its time is not believed.
const EARLY_SHARE: f64 = 0.9;

/// Traces recorded at the same time along a straight line, in any order and any unit.
///
/// Two records are equal whatever their names.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Record {
    interval_s: f64,
    receivers_m: Vec<f64>,
    source_m: Option<f64>,
    traces: Vec<Vec<f32>>,
    start_s: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    component: Option<Component>,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
}

impl PartialEq for Record {
    fn eq(&self, other: &Self) -> bool {
        let Self { interval_s, receivers_m, source_m, traces, start_s, component, name: _ } = self;
        *interval_s == other.interval_s
            && *receivers_m == other.receivers_m
            && *source_m == other.source_m
            && *start_s == other.start_s
            && *component == other.component
            && *traces == other.traces
    }
}

#[derive(Deserialize)]
struct Stored {
    interval_s: f64,
    receivers_m: Vec<f64>,
    source_m: Option<f64>,
    traces: Vec<Vec<f32>>,
    #[serde(default)]
    start_s: f64,
    component: Option<Component>,
    name: Option<String>,
}

impl TryFrom<Stored> for Record {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        let record = Self::new(stored.interval_s, stored.receivers_m, stored.traces)?;
        let record = Self { component: stored.component, name: stored.name, ..record };
        let record = record.with_start(stored.start_s)?;
        match stored.source_m {
            Some(place) => record.with_source(place),
            None => Ok(record),
        }
    }
}

impl Record {
    /// The fewest traces in which a wave can be told from noise.
    pub const MIN_TRACES: usize = 6;
    /// The most traces in a record.
    pub const MAX_TRACES: usize = 1000;
    /// The most samples in a record, over all its traces.
    pub const MAX_SAMPLES: usize = 50_000_000;

    /// Takes the `interval` between samples in seconds, each receiver's place along the line in
    /// metres, and each one's trace.
    ///
    /// # Errors
    ///
    /// As [`Record::check_size`]; or if a number is impossible, the traces differ in length, or two
    /// share a place.
    pub fn new(interval: f64, receivers: Vec<f64>, traces: Vec<Vec<f32>>) -> Result<Self, Error> {
        let samples = traces.first().map_or(0, Vec::len);
        Self::check_size(traces.len(), samples)?;
        counted("receivers", receivers.len(), [traces.len(); 2])?;
        within("the interval between samples (s)", interval, [1e-7, 0.2])?;
        for (trace, (values, &place)) in traces.iter().zip(&receivers).enumerate() {
            within("a receiver's place (m)", place, PLACES)?;
            let fault = if values.len() != samples {
                "is not as long as the first"
            } else if !values.iter().all(|value| value.is_finite()) {
                "has a sample that is not a finite number"
            } else if receivers[..trace].iter().any(|other| (other - place).abs() < 1e-4) {
                return Err(Error::SamePlace { trace, place });
            } else {
                continue;
            };
            return Err(Error::Trace { trace, fault });
        }
        let record = Self {
            interval_s: interval,
            receivers_m: receivers,
            source_m: None,
            traces,
            start_s: 0.0,
            component: None,
            name: None,
        };
        let spacings = record.length() / record.spacing();
        within("the line's length, in usual spacings,", spacings.round(), [1.0, 2000.0])?;
        Ok(record)
    }

    /// Checks a size before anything is allocated for it.
    ///
    /// # Errors
    ///
    /// If there are too few or too many `traces`, or under 32 `samples` in each, or too many.
    pub fn check_size(traces: usize, samples: usize) -> Result<(), Error> {
        counted("traces", traces, [Self::MIN_TRACES, Self::MAX_TRACES])?;
        counted("samples in a trace", samples, [MIN_SAMPLES, Self::MAX_SAMPLES / traces])
    }

    /// Puts the source at this place along the line, in metres: beyond either end, or within it.
    ///
    /// # Errors
    ///
    /// If the place is not finite.
    pub fn with_source(self, place: f64) -> Result<Self, Error> {
        Ok(Self { source_m: Some(within("the source's place (m)", place, PLACES)?), ..self })
    }

    /// Puts the source `offset` metres beyond the end that the waves reach first. If the traces
    /// do not show which that is, it is the end nearer the source so far, or else the first trace.
    ///
    /// # Errors
    ///
    /// If the offset is negative or not finite.
    pub fn with_offset(self, offset: f64) -> Result<Self, Error> {
        within("the source's distance from the nearest receiver (m)", offset, [0.0, 1e6])?;
        let [low, high] = self.ends();
        let near = self.source_m.unwrap_or(self.receivers_m[0]);
        let from_low = self.arrives_later(|place| place).unwrap_or(near - low <= high - near);
        self.with_source(if from_low { low - offset } else { high + offset })
    }

    /// Gives it the name by which errors and warnings speak of it, such as its file's.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Says which motion its receivers recorded.
    #[must_use]
    pub fn with_component(self, component: Component) -> Self {
        Self { component: Some(component), ..self }
    }

    /// Puts the first sample this many seconds after the trigger, or before it if negative.
    ///
    /// # Errors
    ///
    /// If the time is not finite.
    pub fn with_start(self, start: f64) -> Result<Self, Error> {
        Ok(Self { start_s: within("the time of the first sample (s)", start, TIMES)?, ..self })
    }

    /// Gives each trace a start of its own, and interpolates all onto the times of the earliest.
    /// The record grows to hold them all, and a trace holds its mean where it was not recorded.
    ///
    /// # Errors
    ///
    /// If there is not one finite start for each trace, or the record would grow too large.
    pub fn with_starts(mut self, starts: &[f64]) -> Result<Self, Error> {
        counted("starts", starts.len(), [self.traces.len(); 2])?;
        for &start in starts {
            within("the time of a trace's first sample (s)", start, TIMES)?;
        }
        let [first, last] = extent(starts.iter().copied());
        if first < last {
            let growth = ((last - first) / self.interval_s).round() as usize;
            let length = self.traces[0].len().saturating_add(growth);
            Self::check_size(self.traces.len(), length)?;
            for (trace, start) in self.traces.iter_mut().zip(starts) {
                *trace = delayed(trace, (start - first) / self.interval_s, length);
            }
        }
        self.with_start(first)
    }

    /// Keeps the samples within a window, which may reach past the record's ends.
    ///
    /// # Errors
    ///
    /// If it holds under 32 samples.
    pub fn with_window(self, window: Window) -> Result<Self, Error> {
        let sample = |time: f64| ((time - self.start_s) / self.interval_s).round() as usize;
        let [first, end] = window.ends().map(|time| sample(time).min(self.traces[0].len()));
        if end - first < MIN_SAMPLES {
            let recorded = [self.start_s, self.start_s + self.duration()];
            return Err(Error::Window { samples: end - first, recorded });
        }
        Ok(self.cut(first..end))
    }

    /// Keeps the traces with these numbers, which count from 1 in the record's order. Numbers past
    /// its last trace are passed over.
    ///
    /// # Errors
    ///
    /// If too few are left.
    pub fn with_traces(self, chosen: &Traces) -> Result<Self, Error> {
        let numbered = (1..).zip(self.receivers_m.into_iter().zip(self.traces));
        let kept = numbered.filter(|(number, _)| chosen.contains(*number));
        let (receivers, traces) = kept.map(|(_, trace)| trace).unzip();
        let Self { receivers_m, traces, .. } = Self::new(self.interval_s, receivers, traces)?;
        Ok(Self { receivers_m, traces, ..self })
    }

    /// A shot without the noise that was recorded before its trigger, but for the last 30 ms. It is
    /// the whole record if nearly every trace is loudest before then, since the trigger's time is
    /// then wrong.
    pub fn after_trigger(&self) -> Cow<'_, Self> {
        match self.first_of_shot() {
            0 => Cow::Borrowed(self),
            first => Cow::Owned(self.clone().cut(first..self.traces[0].len())),
        }
    }

    /// Its name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The motion that its receivers recorded, if that is known.
    pub fn component(&self) -> Option<Component> {
        self.component
    }

    /// The time of the first sample, in seconds after the trigger.
    pub fn start(&self) -> f64 {
        self.start_s
    }

    /// The time between samples, in seconds.
    pub fn interval(&self) -> f64 {
        self.interval_s
    }

    /// The length of each trace, in seconds.
    pub fn duration(&self) -> f64 {
        self.interval_s * self.traces[0].len() as f64
    }

    /// Each trace's place along the line, in metres.
    pub fn receivers(&self) -> &[f64] {
        &self.receivers_m
    }

    /// The source's place along the line, in metres, if there is one.
    pub fn source(&self) -> Option<f64> {
        self.source_m
    }

    /// The samples of each receiver.
    pub fn traces(&self) -> &[Vec<f32>] {
        &self.traces
    }

    /// The median distance between neighbouring receivers, in metres.
    pub fn spacing(&self) -> f64 {
        let mut places = self.receivers_m.clone();
        places.sort_by(f64::total_cmp);
        quantile(places.windows(2).map(|pair| pair[1] - pair[0]), 0.5)
    }

    /// From one end of the line to the other, in metres.
    pub fn length(&self) -> f64 {
        let [low, high] = self.ends();
        high - low
    }

    pub(super) fn ends(&self) -> [f64; 2] {
        extent(self.receivers_m.iter().copied())
    }

    /// The place and the samples of each trace that is not constant.
    pub(crate) fn live(&self) -> impl Iterator<Item = (f64, &[f32])> + Clone {
        let traces = self.receivers_m.iter().copied().zip(self.traces.iter().map(Vec::as_slice));
        traces.filter(|(_, trace)| trace.iter().any(|&value| value != trace[0]))
    }

    /// The first sample of a shot: see [`Record::after_trigger`].
    pub(super) fn first_of_shot(&self) -> usize {
        let first = ((-self.start_s - TRIGGER_LEAD) / self.interval_s) as usize;
        if first == 0 || first.saturating_add(MIN_SAMPLES) > self.traces[0].len() {
            return 0;
        }
        let is_loudest_early = |(_, trace): &(f64, &[f32])| {
            let sizes = demeaned(trace).map(f64::abs).enumerate();
            sizes.max_by(|a, b| a.1.total_cmp(&b.1)).is_some_and(|(at, _)| at < first)
        };
        let early = self.live().filter(is_loudest_early).count();
        if early as f64 > EARLY_SHARE * self.live().count() as f64 { 0 } else { first }
    }

    fn cut(mut self, samples: Range<usize>) -> Self {
        self.start_s += samples.start as f64 * self.interval_s;
        for trace in &mut self.traces {
            *trace = trace[samples.clone()].to_vec();
        }
        self
    }
}

/// The samples less their mean.
pub(super) fn demeaned(trace: &[f32]) -> impl Iterator<Item = f64> + Clone {
    let values = trace.iter().copied().map(f64::from);
    let mean = values.clone().sum::<f64>() / trace.len() as f64;
    values.map(move |value| value - mean)
}
