//! Records as text: a row for each sample and a column for each channel, under a few remarks.

use geophys_process::waves::{Component, Record};

use super::found::{Found, Kind, Trace, metres_in};
use crate::table::{Table, plain_number};
use crate::{Csv, Error, Options, Source};

const SPACING: &[&str] = &["spacing", "dx", "receiver interval", "geophone interval"];
const OFFSET: &[&str] = &["offset", "x1"];
const INTERVAL: &[&str] = &["sample interval", "sampling interval", "time step", "dt"];
const RATE: &[&str] =
    &["sampling rate", "sample rate", "sampling frequency", "measurement frequency", "fs"];
const DURATION: &[&str] = &["recording time", "record length", "duration"];
const START: &[&str] = &["first sample", "delay"];
const SOURCE: &[&str] = &["source place", "source position", "source location"];
const RECEIVERS: &[&str] = &["receiver places", "receiver positions", "receiver locations"];

/// A column of times that starts later than this many seconds is a clock's, not a trigger's.
const LATEST_START: f64 = 60.0;

/// The characters of a remark that are read, which is room for the places of the longest line.
const LONGEST_REMARK: usize = 30 * Record::MAX_TRACES;

/// A text looks like a record if it has this many rows of samples among its first lines.
const ROWS_OF_A_RECORD: usize = 64;
const LINES_TO_JUDGE: usize = 2000;

fn seconds_in(unit: &str) -> Option<f64> {
    match unit {
        "s" | "sec" | "seconds" => Some(1.0),
        "ms" | "msec" | "milliseconds" => Some(1e-3),
        "us" | "µs" | "μs" | "microseconds" => Some(1e-6),
        _ => None,
    }
}

fn hertz_in(unit: &str) -> Option<f64> {
    [("hz", 1.0), ("sps", 1.0), ("khz", 1e3)].iter().find(|own| own.0 == unit).map(|own| own.1)
}

/// Whether a text has many rows of many numbers, some of them negative.
pub(crate) fn is_record(source: &Source) -> bool {
    let is_sample = |&(_, line): &(usize, &str)| {
        let cells = line.split(|c: char| c.is_whitespace() || c == ',' || c == ';');
        let numbers: Vec<f64> = cells.filter_map(plain_number).collect();
        numbers.len() >= Record::MIN_TRACES && numbers.iter().any(|&number| number < 0.0)
    };
    source.content().take(LINES_TO_JUDGE).filter(is_sample).count() >= ROWS_OF_A_RECORD
}

pub(super) fn read(source: &Source) -> Result<Found, Error> {
    let options = Options::default();
    let table = Table::new(source, &options)?;
    let invalid = |line: Option<usize>, error: geophys_process::waves::Error| {
        source.error(
            line,
            error,
            "give a record, with a row for each sample and a column for each channel",
        )
    };
    Record::check_size(table.columns().saturating_sub(1).max(table.columns().min(6)), 32)
        .map_err(|error| invalid(None, error))?;
    let mut found = Found::new("text");
    let (mut times, mut traces) = (Vec::new(), vec![Vec::new(); table.columns()]);
    table.each_row(|line, row| {
        if line == table.start() && is_even(&row[1..], 1e-9) {
            found.warnings.push(format!("line {line} was taken for the channels' names"));
            return Ok(());
        }
        times.push(row[0]);
        traces.iter_mut().zip(row).for_each(|(trace, &value)| trace.push(value as f32));
        Record::check_size(row.len().min(Record::MAX_TRACES), times.len().max(32))
            .map_err(|error| invalid(Some(line), error))
    })?;

    let remarks = Remarks::above(source, table.start());
    let mut interval = remarks.value(INTERVAL, seconds_in);
    interval = interval.or(remarks.value(RATE, hertz_in).map(f64::recip));
    let mut start = remarks.value(START, seconds_in);
    let heading = table.first_heading().unwrap_or_default().to_lowercase();
    let heading: Vec<_> = heading.split(|c: char| !c.is_alphanumeric()).collect();
    let timed = matches!(heading[0], "time" | "t");
    // Rounding makes printed times a little uneven; a lost row makes a step twice as long.
    if is_even(&times, 0.6) {
        traces.remove(0);
        let step = (times[times.len() - 1] - times[0]) / (times.len() - 1) as f64;
        let unit = heading.iter().find_map(|word| seconds_in(word)).filter(|_| timed);
        // Whole steps with no unit may be milliseconds, or only count the rows.
        let bare = (step < 0.05).then_some(step);
        interval = unit.map(|unit| unit * step).or(interval).or(bare);
        let first = unit.or(bare.map(|_| 1.0)).map(|unit| unit * times[0]);
        start = first.filter(|&first| first != 0.0 && first.abs() < LATEST_START).or(start);
    } else if timed || times.len() > 2 && times.is_sorted_by(|a, b| a < b) {
        let help = "give every sample once, in order of time";
        return Err(source.error(None, "the times in column 1 do not rise evenly", help));
    }
    if let Some((stated, interval)) = remarks.value(DURATION, seconds_in).zip(interval) {
        let held = interval * times.len() as f64;
        if held < 0.9 * stated {
            let cause = format!(
                "the file is cut short: it holds {held:.3} s of the {stated} s that it states"
            );
            return Err(source.error(None, cause, "copy it again, or correct the stated length"));
        }
    }
    let spacing = remarks.value(SPACING, metres_in);
    let even = spacing.map(|spacing| (0..traces.len()).map(|at| spacing * at as f64).collect());
    let places: Option<Vec<f64>> = remarks.lengths(RECEIVERS).or(even);
    if let Some(listed) = places.as_ref().map(Vec::len).filter(|&listed| listed != traces.len()) {
        let cause = format!("{listed} receivers' places are listed for {} channels", traces.len());
        return Err(source.error(None, cause, "list one place for each channel, between spaces"));
    }
    let on_line = |place: f64| [place, 0.0, 0.0];
    let shared = Trace {
        kind: remarks.component().map_or(Kind::Seismic, Kind::Motion),
        interval,
        start: start.unwrap_or(0.0),
        source: remarks.value(SOURCE, metres_in).map(on_line),
        ..Trace::default()
    };
    let trace = |(at, samples): (usize, Vec<f32>)| {
        let receiver = places.as_ref().map(|places| on_line(places[at]));
        Trace { samples, receiver, ..shared.clone() }
    };
    found.traces = traces.into_iter().enumerate().map(trace).collect();
    found.offset = remarks.value(OFFSET, metres_in).map(f64::abs);
    Ok(found)
}

/// Whether values rise by steps that are within a `share` of their mean.
fn is_even(values: &[f64], share: f64) -> bool {
    let [first, _, .., last] = values else { return false };
    let step = (last - first) / (values.len() - 1) as f64;
    step > 0.0 && values.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() <= share * step)
}

/// The statements above the numbers, as words in lower case.
struct Remarks(Vec<Vec<String>>);

impl Remarks {
    fn above(source: &Source, start: usize) -> Self {
        let lines = source.lines().take_while(|&(line, _)| line < start).take(200);
        let words = |statement: &str| {
            let text = statement.chars().take(LONGEST_REMARK).collect::<String>().to_lowercase();
            let words = text.split(|c: char| !c.is_alphanumeric() && !".,-+".contains(c));
            // A comma is a decimal mark only between digits.
            let words = words.map(|word| word.trim_matches(',')).flat_map(|word| {
                let numeric = word.starts_with(|c: char| c.is_ascii_digit());
                word.splitn(if numeric { 1 } else { 3 }, ',')
            });
            words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
        };
        Self(lines.flat_map(|(_, text)| text.split('|').take(50)).map(words).collect())
    }

    /// The lengths that follow one of `keys`, with a unit before or after them.
    fn lengths(&self, keys: &[&str]) -> Option<Vec<f64>> {
        let after = |words: &Vec<String>| {
            let at = words.windows(2).position(|pair| keys.contains(&pair.join(" ").as_str()))?;
            let (units, numbers): (Vec<_>, Vec<_>) =
                words[at + 2..].iter().partition(|word| metres_in(word).is_some());
            let metres = units.first().and_then(|unit| metres_in(unit)).unwrap_or(1.0);
            let numbers: Vec<String> = match numbers[..] {
                [joined] => joined.split(',').map(str::to_owned).collect(),
                _ => numbers.iter().map(|word| word.replace(',', ".")).collect(),
            };
            let length =
                |word: &String| plain_number(word).filter(|v| v.is_finite()).map(|v| v * metres);
            numbers.iter().map(length).collect()
        };
        self.0.iter().find_map(after)
    }

    fn component(&self) -> Option<Component> {
        self.0.iter().find_map(|words| match &words[..] {
            [key, name] if key == "component" => name.parse().ok(),
            _ => None,
        })
    }

    /// The number that follows one of `keys`, times the `factor` of a unit beside it. A value with
    /// any other word between its key and itself, or after it, is not trusted.
    fn value(&self, keys: &[&str], factor: fn(&str) -> Option<f64>) -> Option<f64> {
        let after = |words: &[String], key: &str| {
            let length = key.split(' ').count();
            let at = words.windows(length).position(|run| run.iter().eq(key.split(' ')))?;
            let mut rest =
                words[at + length..].iter().filter(|word| !keys.contains(&word.as_str()));
            let mut word = rest.next()?;
            let before = factor(word);
            if before.is_some() {
                word = rest.next()?;
            }
            let digits = word.trim_end_matches(char::is_alphabetic);
            let value =
                plain_number(&digits.replace(',', ".")).filter(|value| value.is_finite())?;
            let behind = Some(&word[digits.len()..]).filter(|unit| !unit.is_empty());
            let behind = behind.or(rest.next().map(String::as_str));
            Some(value * before.or(behind.map_or(Some(1.0), factor))?)
        };
        self.0.iter().find_map(|words| keys.iter().find_map(|key| after(words, key)))
    }
}

/// A record as the text that [`read_record`](super::read_record) reads, with its traces in order
/// along the line. Its geometry, its start and its component are stated above them.
pub fn write_record(record: &Record) -> String {
    let mut traces: Vec<_> = record.receivers().iter().copied().zip(record.traces()).collect();
    traces.sort_by(|a, b| a.0.total_cmp(&b.0));
    let places: Vec<f64> = traces.iter().map(|trace| trace.0).collect();
    let offset = record.source().map(|x| (places[0] - x).max(x - places[places.len() - 1]));
    let is_regular = is_even(&places, 1e-6);
    let origin = if is_regular { places[0] } else { 0.0 };
    // An offset alone puts the source before the first trace, unless the waves show otherwise.
    let source = record.source().filter(|&source| !is_regular || source > places[0]);
    let remarks = [
        ("Sample interval (s)", Some(record.interval())),
        ("Recording time (s)", Some(record.duration())),
        ("Receiver spacing (m)", is_regular.then(|| record.spacing())),
        ("Source offset (m)", offset.filter(|&offset| offset >= 0.0)),
        ("Source place (m)", source.map(|source| source - origin)),
        ("First sample (s)", Some(record.start()).filter(|&start| start != 0.0)),
    ];
    let remark = |(name, value): (&str, Option<f64>)| Some(format!("# {name}: {}\n", value?));
    let mut text: String = remarks.into_iter().filter_map(remark).collect();
    if !is_regular {
        let listed: Vec<String> = places.iter().map(f64::to_string).collect();
        text += &format!("# Receiver places (m): {}\n", listed.join(" "));
    }
    if let Some(component) = record.component() {
        text += &format!("# Component: {component}\n");
    }
    text.push_str(Csv::new((1..=traces.len()).map(|number| format!("channel_{number}"))).as_str());
    let mut digits = zmij::Buffer::new();
    for sample in 0..traces[0].1.len() {
        for (_, trace) in &traces {
            text.extend([digits.format(trace[sample]), ","]);
        }
        text.pop();
        text.push('\n');
    }
    text
}
