//! A shot's record, from its traces' headers and from what the user knows.

use std::fmt::Display;

use geophys_process::waves::{self, Record, Traces};

use super::found::{Found, Kind, Place, Trace};
use super::line::{Line, complete_from_offsets};
use super::{Acquisition, component};
use crate::{Error, Loaded};

/// A slope of fewer degrees adds under 0.1% to a distance, and is not mentioned.
const NOTABLE_SLOPE: f64 = 2.5;

/// A shot on its way to a record.
struct Shot<'a> {
    name: &'a str,
    known: &'a Acquisition,
    traces: Vec<Trace>,
    /// The indices of the traces that are kept.
    kept: Vec<usize>,
    /// The indices of the live traces of their component, kept or not.
    live: Vec<usize>,
    warnings: Vec<String>,
}

/// Places along the line, in metres from its first receiver.
struct Geometry {
    /// Of the traces that are kept.
    receivers: Vec<f64>,
    /// Of the whole line.
    ends: [f64; 2],
    source: Option<f64>,
    /// In degrees.
    slope: f64,
}

impl Found {
    pub(super) fn into_record(
        self,
        name: &str,
        known: &Acquisition,
    ) -> Result<Loaded<Record>, Error> {
        let Self { format, traces, offset, warnings } = self;
        let mut shot = Shot { name, known, traces, kept: vec![], live: vec![], warnings };
        let component = shot.choose()?;
        complete_from_offsets(&mut shot.traces, &shot.live);
        let interval = shot.interval()?;
        let geometry = shot.geometry()?;

        let starts: Vec<f64> = shot.kept().map(|trace| trace.start).collect();
        let samples = shot.take_samples(known.source.or(geometry.source), &geometry.receivers);
        let mut record = Record::new(interval, geometry.receivers.clone(), samples)
            .and_then(|record| record.with_starts(&starts))
            .and_then(|record| known.window.into_iter().try_fold(record, Record::with_window))
            .map_err(|error| shot.invalid(&error))?
            .with_name(name);
        if let Some(component) = component {
            record = record.with_component(component);
        }
        let record = shot.place_source(record, &geometry, offset)?;
        let reading = format!("{format}: {}", shot.describe(&record, geometry.slope));
        Ok(Loaded { value: record, reading, warnings: shot.warnings, unit: None })
    }
}

impl Shot<'_> {
    fn refuse(&self, cause: impl Display, help: impl Display) -> Error {
        Error::new(self.name, None, cause, help)
    }

    /// An error of the record, with any trace under the file's number.
    fn invalid(&self, error: &waves::Error) -> Error {
        match *error {
            waves::Error::SamePlace { trace, .. } => self.refuse(
                format!("trace {} is at the same place as an earlier one", self.kept[trace] + 1),
                match self.traces_at_each_place() {
                    1 => "give --spacing in metres if the headers are wrong, or choose --traces",
                    _ => {
                        "if they are components or repeats, choose one set with --traces, as in \
                        1-72/3 or 1-24; if the headers are wrong, give --spacing in metres"
                    }
                },
            ),
            waves::Error::Trace { trace, fault, .. } => self.refuse(
                format!("trace {} {fault}", self.kept[trace] + 1),
                "leave it out with --traces, or export the record again",
            ),
            _ => self.refuse(error, error.help()),
        }
    }

    fn kept(&self) -> impl Iterator<Item = &Trace> + Clone {
        self.kept.iter().map(|&at| &self.traces[at])
    }

    /// Finds the traces to keep, and gives their component.
    fn choose(&mut self) -> Result<Option<waves::Component>, Error> {
        let count = self.traces.len();
        if count > Traces::MAX_NUMBER {
            Record::check_size(count, 32).map_err(|error| self.invalid(&error))?;
        }
        let is_asked = |at: &usize| self.known.traces.is_none_or(|asked| asked.contains(at + 1));
        let chosen = |traces: &[Trace]| component::choose(traces, self.known.component);
        let mut choice = chosen(&self.traces);
        if self.known.traces.is_some()
            && !choice.as_ref().is_ok_and(|own| own.indices.iter().any(is_asked))
        {
            // The list itself chooses a component.
            let kind = |at| if is_asked(&at) { self.traces[at].kind } else { Kind::Auxiliary };
            let header = |at: usize| {
                let Trace { receiver, offset, .. } = self.traces[at];
                Trace { kind: kind(at), receiver, offset, ..Trace::default() }
            };
            choice = chosen(&(0..count).map(header).collect::<Vec<_>>());
        }
        let choice = choice.map_err(|cause| self.refuse(cause, "choose one that it has"))?;
        let kept: Vec<usize> = choice.indices.iter().copied().filter(is_asked).collect();
        for (kind, mark) in [(Kind::Dead, "dead"), (Kind::Auxiliary, "no seismic data")] {
            let marked = (0..count).filter(is_asked).filter(|&at| self.traces[at].kind == kind);
            if let Ok(numbers) = Traces::new(marked.map(|at| at + 1)) {
                self.warnings.push(format!("left out, being marked as {mark}: trace {numbers}"));
            }
        }
        if self.known.traces.is_some() && kept.len() < Record::MIN_TRACES {
            let cause = format!("--traces leaves {} usable traces of its {count}", kept.len());
            return Err(self.refuse(cause, format!("choose {} or more", Record::MIN_TRACES)));
        }
        if self.known.traces.is_some_and(|asked| asked.numbers().any(|number| number > count)) {
            self.warnings.push(format!("--traces goes past the last of its {count} traces"));
        }
        Record::check_size(kept.len(), 32).map_err(|error| self.invalid(&error))?;
        self.kept = kept;
        self.live = choice.indices;
        self.warnings.extend(choice.warnings);
        Ok(choice.component)
    }

    fn interval(&self) -> Result<f64, Error> {
        if let Some(interval) = self.known.interval {
            return Ok(interval);
        }
        let help = "give --interval in seconds";
        agreed(self.kept().map(|trace| trace.interval.filter(|&interval| interval > 0.0)))
            .ok_or_else(|| self.refuse("the traces differ in their sampling", help))?
            .ok_or_else(|| self.refuse("the file does not give the time between samples", help))
    }

    /// How many live traces the headers put at each place, if they give a line's worth of places.
    fn traces_at_each_place(&self) -> usize {
        let mut places: Vec<Option<Place>> = Vec::new();
        for &at in &self.live {
            if !places.contains(&self.traces[at].receiver) {
                places.push(self.traces[at].receiver);
            }
        }
        if places.len() < Record::MIN_TRACES { 1 } else { self.live.len() / places.len() }
    }

    fn geometry(&mut self) -> Result<Geometry, Error> {
        let source = agreed(self.kept().map(|trace| trace.source.map(|[x, y, _]| [x, y])));
        if source.is_none() && !self.known.places_source() {
            let help = "keep one shot in each file, or give --offset if the headers are wrong";
            return Err(self.refuse("the traces name different sources", help));
        }
        let source = source.and(self.kept().find_map(|trace| trace.source));
        let stated = self.stated_geometry(source);
        match (stated, self.known.spacing) {
            (_, Some(spacing)) if !(spacing > 0.0 && spacing.is_finite()) => {
                Err(self.refuse(format!("the spacing is {spacing}"), "give it above 0, in metres"))
            }
            (stated, Some(spacing)) => {
                let (stations, last) = self.stations();
                let length = spacing * last as f64;
                Ok(Geometry {
                    receivers: stations.iter().map(|&station| spacing * station as f64).collect(),
                    ends: [0.0, length],
                    source: stated.and_then(|old| Some(carried(old.source?, old.ends[1], length))),
                    slope: 0.0,
                })
            }
            (Some(stated), None) => Ok(stated),
            (None, None) => Err(self.refuse(
                "the file does not give the receivers' places",
                "give --spacing, and for a shot --offset, in metres",
            )),
        }
    }

    /// The geometry that the headers give.
    fn stated_geometry(&mut self, source: Option<Place>) -> Option<Geometry> {
        let kept: Vec<Place> = self.kept().map(|trace| trace.receiver).collect::<Option<_>>()?;
        let of_kept = Line::through(&kept)?;
        // The other receivers belong to the line, unless their places were never filled in.
        let is_station = |at: &usize| self.traces[*at].kind == Kind::Dead || self.live.contains(at);
        let place = |at: usize| {
            let place = self.traces[at].receiver?;
            let in_line = of_kept.aside([place].iter()).is_none();
            let filled = place != [0.0; 3]
                || of_kept.reaches(&place) && (at == 0 || self.live.contains(&at));
            (self.kept.contains(&at) || in_line && filled).then_some(place)
        };
        let all: Vec<Place> = (0..self.traces.len()).filter(is_station).filter_map(place).collect();
        let line = Line::through(&all)?;
        let source = source.filter(|source| line.is_near(source));

        let uses_receivers = self.known.spacing.is_none();
        let used = kept.iter().filter(|_| uses_receivers);
        if let Some(aside) =
            line.aside(used.chain(source.iter().filter(|_| !self.known.places_source())))
        {
            self.warnings.push(format!(
                "a receiver or the source lies {aside:.1} m off the line, which was taken as straight"
            ));
        }
        if uses_receivers && line.has_faulty_elevations() {
            self.warnings.push("the elevations are too steep to be true, and were not used".into());
        }
        let places = all.iter().map(|place| line.along(place));
        Some(Geometry {
            receivers: kept.iter().map(|place| line.along(place)).collect(),
            ends: [places.clone().fold(0.0, f64::min), places.fold(0.0, f64::max)],
            source: source.map(|place| line.along(&place)),
            slope: line.slope(),
        })
    }

    /// How many spacings each kept trace is from the line's first receiver, and the last receiver too.
    fn stations(&mut self) -> (Vec<usize>, usize) {
        let step_of =
            |indices: &[usize]| indices.windows(2).map(|pair| pair[1] - pair[0]).min().unwrap_or(1);
        let repeats = self.traces_at_each_place();
        let has_others = self.traces.iter().filter(|t| t.kind.is_live()).count() > self.live.len();
        if has_others || repeats > 1 && self.known.traces.is_some() {
            // Components take turns, or else come in blocks.
            let own = if has_others { &self.live } else { &self.kept };
            let station = |at: usize| (at - own[0]) / step_of(own);
            return (
                self.kept.iter().map(|&at| station(at)).collect(),
                station(own[own.len() - 1]),
            );
        }
        if repeats > 1 {
            self.warnings.push(format!(
                "the headers put {repeats} traces at each place; if those are components or \
                repeats, --spacing spreads them out and the velocities are wrong: choose --traces"
            ));
        } else if step_of(&self.kept) > 1 {
            self.warnings.push(format!(
                "--spacing is between neighbours in the file, so the traces that are used lie {} \
                spacings apart",
                step_of(&self.kept)
            ));
        }
        let receivers_before = |at: usize| {
            self.traces[..at].iter().filter(|trace| trace.kind != Kind::Auxiliary).count()
        };
        let stations = self.kept.iter().map(|&at| receivers_before(at)).collect();
        (stations, receivers_before(self.traces.len()) - 1)
    }

    /// The kept traces' samples, of one length and one polarity, and at the scale of the trace with
    /// the greatest gain.
    fn take_samples(&mut self, source: Option<f64>, receivers: &[f64]) -> Vec<Vec<f32>> {
        let lengths = self.kept().map(|trace| trace.samples.len());
        let shortest = lengths.clone().min().unwrap_or(0);
        if lengths.max() != Some(shortest) {
            let warning =
                format!("the traces differ in length; {shortest} samples of each were kept");
            self.warnings.push(warning);
        }
        let gain = |trace: &Trace| trace.gain.filter(|gain| gain.is_normal());
        let greatest = self.kept().filter_map(gain).map(f64::abs).fold(0.0, f64::max);
        let take = |(&at, &place): (&usize, &f64)| {
            let trace = &mut self.traces[at];
            let mut factor = gain(trace).map_or(1.0, |gain| gain / greatest) as f32;
            if trace.kind == Kind::InLine && source.is_some_and(|source| place < source) {
                factor = -factor;
            }
            let mut samples = std::mem::take(&mut trace.samples);
            samples.truncate(shortest);
            samples.iter_mut().for_each(|sample| *sample *= factor);
            samples
        };
        self.kept.iter().zip(receivers).map(take).collect()
    }

    /// Puts the source where the user says, or else the file, and checks that against the arrivals.
    fn place_source(
        &mut self,
        record: Record,
        geometry: &Geometry,
        stated_offset: Option<f64>,
    ) -> Result<Record, Error> {
        if self.known.source.is_some() && self.known.offset.is_some() {
            return Err(self.refuse("--source and --offset both place the source", "give only one"));
        }
        let source = self.known.source.or(geometry.source);
        let offset = self.known.offset.or(stated_offset.filter(|_| source.is_none()));
        let placed = |record: Record| {
            let record = source.into_iter().try_fold(record, Record::with_source)?;
            let Some(offset) = offset else { return Ok(record) };
            // The offset is from the end of the whole line, which may not be kept.
            let record = record.with_offset(offset)?;
            let source = record.source().unwrap_or(0.0);
            let is_before = record.receivers().iter().all(|&place| source <= place);
            let [low, high] = geometry.ends;
            record.with_source(if is_before { low - offset } else { high + offset })
        };
        let record = placed(record).map_err(|error| self.invalid(&error))?;
        let (Some(stated), Some(apparent)) = (record.source(), record.apparent_source()) else {
            return Ok(record);
        };
        let places = record.receivers();
        let inside = places.iter().any(|&x| x < apparent) && places.iter().any(|&x| x > apparent);
        let moves = inside && !self.known.places_source();
        let origin = if inside { "" } else { "the end at " };
        let remedy = match (moves, inside) {
            (true, _) => "it was moved there; give --source if you know its place",
            (false, true) => "check it, and give --source",
            (false, false) => "check it, and give --offset",
        };
        self.warnings.push(format!(
            "the source is given as {stated:.1} m along the line, but the waves spread from \
            {origin}{apparent:.1} m; {remedy}"
        ));
        if moves { record.with_source(apparent).map_err(|e| self.invalid(&e)) } else { Ok(record) }
    }

    fn describe(&self, record: &Record, slope: f64) -> String {
        let rounded = |value: f64| format!("{value:.3e}").parse().unwrap_or(value);
        let component = record.component().map(|own| format!("{own} ")).unwrap_or_default();
        let count = record.receivers().len();
        let mut text = format!("{count} {component}traces {} m apart", rounded(record.spacing()));
        if slope > NOTABLE_SLOPE {
            text += &format!(" along a slope of {slope:.0}°");
        }
        let rate = rounded(record.interval().recip());
        text += &format!(", {} s at {rate} Hz", rounded(record.duration()));
        if record.start().abs() > record.interval() {
            let side = if record.start() < 0.0 { "before" } else { "after" };
            text += &format!(" from {:.3} s {side} the trigger", record.start().abs());
        }
        let distances = record.source().into_iter().flat_map(|source| {
            record.receivers().iter().map(move |place| (place - source).abs()).zip(&self.kept)
        });
        if let Some((distance, at)) = distances.min_by(|a, b| a.0.total_cmp(&b.0)) {
            text += &format!(", source {} m from trace {}", rounded(distance), at + 1);
        }
        text
    }
}

/// The value of all that have one; `None` if they differ.
fn agreed<T: PartialEq>(values: impl Iterator<Item = Option<T>>) -> Option<Option<T>> {
    let mut values = values.flatten();
    let first = values.next();
    values.all(|value| Some(value) == first).then_some(first)
}

/// A source's place on a line of a new length: as far beyond an end, or between the same traces.
fn carried(source: f64, old: f64, new: f64) -> f64 {
    let inside = source.clamp(0.0, old);
    inside * new / old + source - inside
}
