//! SEG-2, which engineering seismographs write.

use geophys_process::waves::Component;

use super::binary::View;
use super::found::{Found, Kind, Trace, metres_in};
use crate::error::quoted;
use crate::table::plain_number;
use crate::{Bytes, Error};

pub(super) fn recognise(file: &Bytes) -> Option<View<'_>> {
    View::both(file).into_iter().find(|view| view.u16(0) == Ok(0x3A55))
}

pub(super) fn read(view: View<'_>) -> Result<Found, Error> {
    let count = view.u16(6)?;
    view.check_size(count, 32)?;
    let starts = (0..count).map(|trace| view.u32(32 + 4 * trace)).collect::<Result<Vec<_>, _>>()?;
    let first = starts.iter().copied().min().unwrap_or(0);
    let shared = Strings::read(view, 32 + view.u16(4)?, first);
    let mut found = Found::new("SEG-2");
    let unit = shared.text("UNITS").filter(|unit| !unit.eq_ignore_ascii_case("none"));
    let metres = unit.map_or(Some(1.0), metres_in).unwrap_or_else(|| {
        let unit = quoted(unit.unwrap_or_default());
        found.warnings.push(format!("UNITS is {unit}, which is not known; metres were assumed"));
        1.0
    });
    for (number, &start) in (1..).zip(&starts) {
        let (marker, size) = (view.u16(start)?, view.u16(start + 2)?);
        if marker != 0x4422 || size < 32 {
            return Err(view.error(format!("trace {number} has no header at byte {start}")));
        }
        let (samples, kind) = (view.u32(start + 8)?, view.slice(start + 12, 1)?[0]);
        view.check_size(count, samples)?;
        let (trace, bytes) = samples_of(view, start + size, samples, kind)?.ok_or_else(|| {
            view.error(format!("trace {number} has samples of type {kind}, and SEG-2 has 1 to 5"))
        })?;
        if starts.iter().filter(|other| (start..start + size + bytes).contains(other)).count() > 1 {
            return Err(view.error(format!("trace {number} runs into another")));
        }
        let own = Strings::read(view, start + 32, start + size);
        let text = |key| own.text(key).or_else(|| shared.text(key)).unwrap_or_default();
        let numbers = |key| own.numbers(key).or_else(|| shared.numbers(key));
        let place = |key| numbers(key).map(|place| place.map(|value| value * metres));
        let number = |key| numbers(key).map(|[first, ..]| first);
        let is_reversed = number("POLARITY").is_some_and(|sign| sign < 0.0);
        let descaling = number("DESCALING_FACTOR").filter(|&factor| factor != 0.0).unwrap_or(1.0);
        let stack = number("STACK").unwrap_or(1.0).max(1.0);
        found.traces.push(Trace {
            samples: trace,
            kind: kind_of(text("TRACE_TYPE"), text("RECEIVER")),
            gain: Some(if is_reversed { -descaling / stack } else { descaling / stack }),
            interval: number("SAMPLE_INTERVAL"),
            start: number("DELAY").unwrap_or(0.0) + number("SKEW").unwrap_or(0.0),
            receiver: place("RECEIVER_LOCATION"),
            source: place("SOURCE_LOCATION"),
            offset: None,
            shot: number("SHOT_SEQUENCE_NUMBER").unwrap_or(0.0) as i64,
        });
    }
    Ok(found)
}

fn kind_of(trace_type: &str, receiver: &str) -> Kind {
    let [trace_type, receiver] = [trace_type, receiver].map(str::to_ascii_uppercase);
    if trace_type.starts_with("DEAD") {
        Kind::Dead
    } else if !trace_type.is_empty() && !trace_type.starts_with("SEISMIC") {
        Kind::Auxiliary
    } else if receiver.starts_with("SH_") || receiver.contains("TRANSVERSE") {
        Kind::Motion(Component::Transverse)
    } else if receiver.starts_with("SV_") {
        Kind::InLine
    } else if receiver.contains("RADIAL") {
        Kind::Motion(Component::Radial)
    } else if receiver.contains("HORIZONTAL") {
        Kind::Horizontal
    } else if receiver.contains("VERTICAL") {
        Kind::Motion(Component::Vertical)
    } else {
        Kind::Seismic
    }
}

/// A trace as stored, and its size in bytes; `None` if the `kind` of sample is not known.
fn samples_of(
    view: View<'_>,
    at: usize,
    count: usize,
    kind: u8,
) -> Result<Option<(Vec<f32>, usize)>, Error> {
    Ok(Some(match kind {
        1 => (view.words(at, count)?.map(|w| i16::from_le_bytes(w).into()).collect(), 2 * count),
        2 => (view.words(at, count)?.map(|w| i32::from_le_bytes(w) as f32).collect(), 4 * count),
        3 => {
            // Four exponents of 4 bits in one word, then their four mantissas in one's complement.
            let length = count + count.div_ceil(4);
            let words: Vec<i16> = view.words(at, length)?.map(i16::from_le_bytes).collect();
            let samples = words.chunks(5).flat_map(|group| {
                group[1..].iter().zip([0, 4, 8, 12]).map(|(&mantissa, shift)| {
                    let exponent = (group[0] >> shift) & 15;
                    f32::from(mantissa + i16::from(mantissa < 0)) * f32::from(1_u16 << exponent)
                })
            });
            (samples.collect(), 2 * length)
        }
        4 => (view.words(at, count)?.map(f32::from_le_bytes).collect(), 4 * count),
        5 => (view.words(at, count)?.map(|w| f64::from_le_bytes(w) as f32).collect(), 8 * count),
        _ => return Ok(None),
    }))
}

/// A header's lines of `KEY value`.
struct Strings(Vec<String>);

impl Strings {
    /// Reads up to the first that is broken, since a record can do without any of them.
    fn read(view: View<'_>, mut at: usize, end: usize) -> Self {
        let terminator = match view.slice(8, 3) {
            Ok(&[1 | 2, first, _]) => first,
            _ => 0,
        };
        let next = || {
            let length = view.u16(at).ok().filter(|&length| length >= 2 && at + length <= end)?;
            let bytes = view.slice(at + 2, length - 2).ok()?;
            at += length;
            let bytes = bytes.split(|&byte| byte == 0).next()?;
            // A terminator that could be part of a value is cut only from the end.
            let bytes =
                match terminator.is_ascii_alphanumeric() || b" \t.,-+_".contains(&terminator) {
                    true => bytes.strip_suffix(&[terminator]).unwrap_or(bytes),
                    false => bytes.split(|&byte| byte == terminator).next()?,
                };
            Some(String::from_utf8_lossy(&bytes[..bytes.len().min(200)]).into_owned())
        };
        Self(std::iter::from_fn(next).take(1000).collect())
    }

    fn text(&self, key: &str) -> Option<&str> {
        let mut pairs =
            self.0.iter().filter_map(|line| line.trim().split_once(char::is_whitespace));
        pairs.find(|(own, _)| own.eq_ignore_ascii_case(key)).map(|(_, value)| value.trim())
    }

    /// The first three numbers of a value, with 0 for those after the first that it lacks.
    fn numbers(&self, key: &str) -> Option<[f64; 3]> {
        let number = |word: &str| plain_number(&word.replace(',', ".")).filter(|v| v.is_finite());
        let mut words =
            self.text(key)?.split_whitespace().map(|word| word.trim_end_matches([',', ';']));
        let first = number(words.next()?)?;
        let mut next = || words.next().and_then(number).unwrap_or(0.0);
        Some([first, next(), next()])
    }
}
