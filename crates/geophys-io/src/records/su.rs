//! Seismic Unix: traces of a 240-byte header and 32-bit samples, with nothing to mark the format.

use super::binary::View;
use super::layout::{Found, Header};
use crate::{Bytes, Error};

const HEADER: usize = 240;
const SAMPLES: usize = 114;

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
    view.check_size(count, samples)?;
    let (mut found, mut offsets) = (Found::new("SU"), Vec::new());
    for (number, start) in (1..=count).zip((0..).step_by(stride)) {
        let own = view.u16(start + SAMPLES)?;
        if own != samples {
            let cause = format!("trace {number} has {own} samples, and the first has {samples}");
            return Err(view.error(cause));
        }
        let scale = view.i16(start + 70)?;
        let scaled = |value: f64| if scale < 0.0 { value / -scale } else { value * scale.max(1.0) };
        let place = |at: usize| Ok::<_, Error>([view.i32(start + at)?, view.i32(start + at + 4)?]);
        // Codes 2 to 4 mark angles, which are no places along a line.
        let lengths = !(2..=4).contains(&view.u16(start + 88)?);
        found.headers.push(Header {
            interval: Some(view.u16(start + 116)? as f64 / 1e6),
            delay: Some(view.i16(start + 108)? / 1e3),
            receiver: lengths.then_some(place(80)?.map(scaled)),
            source: lengths.then_some(place(72)?.map(scaled)),
        });
        offsets.push(view.i32(start + 36)?);
        found.traces.push(view.words(start + HEADER, samples)?.map(f32::from_le_bytes).collect());
    }
    if found.headers.iter().all(|header| header.receiver == found.headers[0].receiver) {
        for (header, offset) in found.headers.iter_mut().zip(offsets) {
            (header.receiver, header.source) = (Some([offset, 0.0]), Some([0.0; 2]));
        }
    }
    Ok(found)
}
