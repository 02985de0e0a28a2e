//! Seismic Unix: traces of a 240-byte header and 32-bit samples, with nothing to mark the format.

use geophys_process::waves::Record;

use super::binary::View;
use super::found::Found;
use super::trace_header::{self, Headers, SAMPLES, SIZE as HEADER};
use crate::{Bytes, Error};

/// The byte order in which the second trace's header repeats the first one's count of samples.
pub(super) fn recognise(file: &Bytes) -> Option<View<'_>> {
    let merit = |view: View<'_>| {
        let samples = view.u16(SAMPLES).ok().filter(|&samples| samples > 0)?;
        let stride = HEADER + 4 * samples;
        // The count of samples and the interval, which a run of blanks would repeat too.
        let pair = view.slice(SAMPLES, 4).ok().filter(|pair| pair.iter().any(|&b| b != pair[0]))?;
        (view.slice(stride + SAMPLES, 2).ok()? == &pair[..2]).then_some(())?;
        // A count such as 0x0404 reads alike both ways, but swapped samples have wild sizes.
        let values = view.words(HEADER, samples).ok()?.map(f32::from_le_bytes);
        let wild = values.filter(|&value| value != 0.0 && !(1e-20..1e12).contains(&value.abs()));
        Some((view.size().is_multiple_of(stride), usize::MAX - 1000 * wild.count() / samples))
    };
    let orders = View::both(file).into_iter().filter_map(|view| Some((merit(view)?, view)));
    orders.max_by_key(|&(merit, _)| merit).map(|(_, view)| view)
}

pub(super) fn read(view: View<'_>) -> Result<Found, Error> {
    let samples = view.u16(SAMPLES)?;
    let stride = HEADER + 4 * samples;
    let count = view.size().div_ceil(stride);
    view.slice(0, count * stride)?;
    view.check_total(count, count * samples)?;
    let mut headers = Headers::new(view, 1.0);
    let mut found = Found::new("SU");
    for (number, start) in (1..=count).zip((0..).step_by(stride)) {
        let own = view.u16(start + SAMPLES)?;
        if own != samples {
            let cause = format!("trace {number} has {own} samples, and the first has {samples}");
            return Err(view.error(cause));
        }
        let mut trace = headers.read(start)?;
        trace.samples = view.words(start + HEADER, samples)?.map(f32::from_le_bytes).collect();
        found.traces.push(trace);
    }
    Ok(found)
}

/// A record as little-endian SU, with its places to the millimetre and its start to the millisecond.
/// SU has no mark for an unknown source, so a record without one gets it at 0 m.
///
/// # Errors
///
/// If a trace has more than 65,535 samples, the interval is no whole number of microseconds up to
/// 65,535, or a place or the start is too large for its field.
pub fn write_su(record: &Record) -> Result<Vec<u8>, Error> {
    let unfit = |what: &str| {
        let cause = format!("{what} does not fit SU's header");
        Error::new(record.name().unwrap_or("the record"), None, cause, "write it as text")
    };
    let thousandths = |value: f64| (1e3 * value).round() as i64;
    let millimetres = |place| i32::try_from(thousandths(place)).map_err(|_| unfit("a place"));
    let samples = u16::try_from(record.traces()[0].len()).map_err(|_| unfit("a trace's length"))?;
    let delay = i16::try_from(thousandths(record.start())).map_err(|_| unfit("the start"))?;
    let interval = (1e6 * record.interval()).round() as u16;
    if (1e6 * record.interval() - f64::from(interval)).abs() > 1e-6 {
        return Err(unfit("the interval between samples"));
    }
    let source = record.source().unwrap_or(0.0);
    let mut file = Vec::new();
    for (number, (&place, trace)) in (1_i32..).zip(record.receivers().iter().zip(record.traces())) {
        let mut header = [0; HEADER];
        let mut put = |at: usize, bytes: &[u8]| header[at..][..bytes.len()].copy_from_slice(bytes);
        put(0, &number.to_le_bytes());
        put(trace_header::KIND, &trace_header::code_of(record.component()).to_le_bytes());
        put(trace_header::OFFSET, &((place - source).round() as i32).to_le_bytes());
        put(trace_header::PLACE_SCALE, &(-1000_i16).to_le_bytes());
        put(trace_header::SOURCE, &millimetres(source)?.to_le_bytes());
        put(trace_header::RECEIVER, &millimetres(place)?.to_le_bytes());
        put(trace_header::PLACE_UNIT, &1_u16.to_le_bytes());
        put(trace_header::DELAY, &delay.to_le_bytes());
        put(SAMPLES, &samples.to_le_bytes());
        put(trace_header::INTERVAL, &interval.to_le_bytes());
        file.extend(header);
        file.extend(trace.iter().flat_map(|sample| sample.to_le_bytes()));
    }
    Ok(file)
}
