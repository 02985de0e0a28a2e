//! What the user knows about records, and chooses from them.

use geophys_process::waves::{Component, Traces, Window};
use serde::{Deserialize, Serialize};

/// What the user knows about a record, and chooses from it. It overrides the file, and is checked as
/// the file is read.
///
/// The geometry is that of the whole line, whichever traces are chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[must_use]
pub struct Acquisition {
    #[serde(rename = "spacing_m")]
    pub(super) spacing: Option<f64>,
    #[serde(rename = "offset_m")]
    pub(super) offset: Option<f64>,
    #[serde(rename = "interval_s")]
    pub(super) interval: Option<f64>,
    #[serde(rename = "source_m", skip_serializing_if = "Option::is_none")]
    pub(super) source: Option<f64>,
    #[serde(rename = "window_s", skip_serializing_if = "Option::is_none")]
    pub(super) window: Option<Window>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) traces: Option<Traces>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) component: Option<Component>,
}

impl Acquisition {
    /// Puts the receivers this many metres apart, in the file's order.
    pub fn with_spacing(self, spacing: f64) -> Self {
        Self { spacing: Some(spacing), ..self }
    }

    /// Puts the source this many metres from the nearest receiver, as
    /// [`Record::with_offset`](geophys_process::waves::Record::with_offset) does.
    pub fn with_offset(self, offset: f64) -> Self {
        Self { offset: Some(offset), ..self }
    }

    /// Sets the time between samples, in seconds.
    pub fn with_interval(self, interval: f64) -> Self {
        Self { interval: Some(interval), ..self }
    }

    /// Puts the source this many metres from the file's first receiver, toward the farthest: within
    /// the line, past it, or before it if negative. It cannot be given with an offset.
    pub fn with_source(self, place: f64) -> Self {
        Self { source: Some(place), ..self }
    }

    /// Keeps only the samples within a window.
    pub fn with_window(self, window: Window) -> Self {
        Self { window: Some(window), ..self }
    }

    /// Keeps only these traces. All of a shot's traces count, in the file's order, whatever they hold.
    pub fn with_traces(self, traces: Traces) -> Self {
        Self { traces: Some(traces), ..self }
    }

    /// Takes this component where a file has several, in place of the vertical.
    pub fn with_component(self, component: Component) -> Self {
        Self { component: Some(component), ..self }
    }

    pub(super) fn places_source(&self) -> bool {
        self.offset.is_some() || self.source.is_some()
    }
}
