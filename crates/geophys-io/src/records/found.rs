//! A file's traces as its format gives them, and the shots that they make up.

use std::collections::HashMap;

use geophys_process::waves::{Component, Record};

/// Two horizontal coordinates and the elevation, in metres.
pub(super) type Place = [f64; 3];

/// What a trace holds.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Kind {
    /// The ground's motion, in a direction that is not stated.
    #[default]
    Seismic,
    Motion(Component),
    /// Along the line, with one sign on both sides of the source.
    InLine,
    /// Along the line or across it.
    Horizontal,
    /// A receiver that is not to be used. It keeps its place in the line.
    Dead,
    /// No receiver of the line, such as a time break or a test signal.
    Auxiliary,
}

impl Kind {
    pub(super) fn is_live(self) -> bool {
        !matches!(self, Self::Dead | Self::Auxiliary)
    }
}

/// One trace and what the file says of it, in seconds and metres.
#[derive(Clone, Default)]
pub(super) struct Trace {
    pub(super) samples: Vec<f32>,
    pub(super) kind: Kind,
    /// The factor to true amplitude. It is negative for a reversed polarity.
    pub(super) gain: Option<f64>,
    pub(super) interval: Option<f64>,
    /// Of the first sample, after the trigger.
    pub(super) start: f64,
    pub(super) receiver: Option<Place>,
    pub(super) source: Option<Place>,
    /// From the source, for a file whose coordinates are not filled in.
    pub(super) offset: Option<f64>,
    /// The file's number for its shot.
    pub(super) shot: i64,
}

/// What a file holds, or one shot of it.
#[derive(Clone, Default)]
pub(super) struct Found {
    pub(super) format: &'static str,
    pub(super) traces: Vec<Trace>,
    /// From the source to the nearest receiver, where the file gives that and no place.
    pub(super) offset: Option<f64>,
    pub(super) warnings: Vec<String>,
}

impl Found {
    pub(super) fn new(format: &'static str) -> Self {
        Self { format, ..Self::default() }
    }

    /// Takes every trace as seismic if none is marked so, since the marks then mean nothing.
    pub(super) fn doubt_marks(&mut self) {
        if !self.traces.is_empty() && !self.traces.iter().any(|trace| trace.kind.is_live()) {
            self.traces.iter_mut().for_each(|trace| trace.kind = Kind::Seismic);
            self.warnings.push("no trace is marked as seismic data; all were used".to_owned());
        }
    }

    /// The index of each trace's shot, in the order that they first appear. Shots differ in their
    /// number or their source. Some writers change one of those with every trace, and it is then
    /// passed over.
    pub(super) fn shot_indices(&self) -> Vec<usize> {
        let sources = self.sources();
        for (by_number, by_source) in [(true, true), (false, true), (true, false)] {
            let mut seen = HashMap::new();
            let index = |(trace, source): (&Trace, &Option<[u64; 2]>)| {
                let next = seen.len();
                let key = (by_number.then_some(trace.shot), source.filter(|_| by_source));
                *seen.entry(key).or_insert(next)
            };
            let indices: Vec<usize> = self.traces.iter().zip(&sources).map(index).collect();
            let mut sizes = vec![0; seen.len()];
            indices.iter().for_each(|&index| sizes[index] += 1);
            let whole: usize = sizes.iter().filter(|&&size| size >= Record::MIN_TRACES).sum();
            if 2 * whole > indices.len() {
                return indices;
            }
        }
        vec![0; self.traces.len()]
    }

    /// Each trace's source on the map. A trace that is not live often has none filled in, and takes
    /// that of a live neighbour with its shot's number.
    fn sources(&self) -> Vec<Option<[u64; 2]>> {
        let bits = |[x, y, _]: Place| [x, y].map(|value| (value + 0.0).to_bits());
        let own = |trace: &Trace| {
            trace.source.filter(|&place| trace.kind.is_live() || place != [0.0; 3]).map(bits)
        };
        let mut sources: Vec<_> = self.traces.iter().map(own).collect();
        let forward = (1..sources.len()).map(|at| (at, at - 1));
        let backward = (1..sources.len()).rev().map(|at| (at - 1, at));
        for (at, neighbour) in forward.chain(backward) {
            if self.traces[at].shot == self.traces[neighbour].shot {
                sources[at] = sources[at].or(sources[neighbour]);
            }
        }
        sources
    }

    /// Parts the file by the `indices` of its traces' shots. Its warnings go with none of them.
    pub(super) fn into_shots(self, indices: &[usize]) -> Vec<Self> {
        let empty = Self { offset: self.offset, ..Self::new(self.format) };
        let mut shots = vec![empty; indices.iter().max().map_or(1, |last| last + 1)];
        for (trace, &index) in self.traces.into_iter().zip(indices) {
            shots[index].traces.push(trace);
        }
        shots
    }
}

/// The metres in a unit of length.
pub(super) fn metres_in(unit: &str) -> Option<f64> {
    Some(match unit.to_lowercase().as_str() {
        "m" | "meter" | "meters" | "metre" | "metres" => 1.0,
        "ft" | "foot" | "feet" => 0.3048,
        "in" | "inch" | "inches" => 0.0254,
        "yd" | "yard" | "yards" => 0.9144,
        "cm" | "centimeter" | "centimeters" | "centimetre" | "centimetres" => 0.01,
        "mm" | "millimeters" | "millimetres" => 0.001,
        "km" | "kilometers" | "kilometres" => 1000.0,
        _ => return None,
    })
}
