//! SEG-2, which engineering seismographs write.

use super::binary::View;
use super::layout::{Found, Header, metres_in};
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
        let numbers = |key| own.numbers(key).or_else(|| shared.numbers(key));
        let place = |key| numbers(key).map(|place| place.map(|value| value * metres));
        found.headers.push(Header {
            interval: numbers("SAMPLE_INTERVAL").map(|[interval, _]| interval),
            delay: numbers("DELAY").map(|[delay, _]| delay),
            receiver: place("RECEIVER_LOCATION"),
            source: place("SOURCE_LOCATION"),
        });
        found.traces.push(trace);
    }
    let lengths = found.traces.iter().map(Vec::len);
    if let Some(shortest) = lengths.clone().min().filter(|&least| Some(least) != lengths.max()) {
        found.traces.iter_mut().for_each(|trace| trace.truncate(shortest));
        found
            .warnings
            .push(format!("the traces differ in length; {shortest} samples of each were kept"));
    }
    Ok(found)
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
        let next = || {
            let length = view.u16(at).ok().filter(|&length| length >= 2 && at + length <= end)?;
            let bytes = view.slice(at + 2, length - 2).ok()?;
            at += length;
            let bytes = bytes.split(|&byte| byte == 0).next()?;
            Some(String::from_utf8_lossy(&bytes[..bytes.len().min(200)]).into_owned())
        };
        Self(std::iter::from_fn(next).take(1000).collect())
    }

    fn text(&self, key: &str) -> Option<&str> {
        let mut pairs =
            self.0.iter().filter_map(|line| line.trim().split_once(char::is_whitespace));
        pairs.find(|(own, _)| own.eq_ignore_ascii_case(key)).map(|(_, value)| value.trim())
    }

    /// The first two numbers of a value. The second is 0 if there is only one.
    fn numbers(&self, key: &str) -> Option<[f64; 2]> {
        let number = |word: &str| plain_number(&word.replace(',', ".")).filter(|v| v.is_finite());
        let mut words =
            self.text(key)?.split_whitespace().map(|word| word.trim_end_matches([',', ';']));
        Some([number(words.next()?)?, words.next().and_then(number).unwrap_or(0.0)])
    }
}
