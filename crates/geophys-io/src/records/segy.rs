//! SEG-Y, revisions 0 to 2. Places in its headers count from 0, and so are one less than in the
//! standard.

use super::binary::View;
use super::found::{Found, Trace};
use super::trace_header::{self, Headers, scaled};
use crate::{Bytes, Error};

/// The size of a text header, and of the two headers that start a file.
const TEXT: usize = 3200;
const FILE_HEADERS: usize = 3600;

/// Fields of the file's binary header.
const TRACES_IN_SHOT: usize = 3212;
const INTERVAL: usize = 3216;
const SAMPLES: usize = 3220;
const SAMPLE_TYPE: usize = 3224;
const LENGTH_UNIT: usize = 3254;
const LONG_SAMPLES: usize = 3268;
const LONG_INTERVAL: usize = 3272;
const REVISION: usize = 3500;
const FIXED_LENGTH: usize = 3502;
const EXTRA_TEXTS: usize = 3504;
const EXTRA_TRACE_HEADERS: usize = 3506;
const FIRST_TRACE: usize = 3520;
const TRAILERS: usize = 3528;

/// Fields of a trace's header that SU does not have.
const WEIGHT: usize = 168;
const TRANSDUCTION: usize = 204;
const TRANSDUCTION_UNIT: usize = 210;
const TIME_SCALE: usize = 214;

/// Fields of a trace's first extension, in revision 2.
const LONG_RECEIVER: [usize; 3] = [112, 120, 32];
const LONG_SOURCE: [usize; 3] = [96, 104, 48];
const EXTENSIONS: usize = 156;

/// What ends the extended text headers, in ASCII and in EBCDIC.
const END_TEXT: [&[u8]; 2] = [b"EndText", b"\xC5\x95\x84\xE3\x85\xA7\xA3"];

/// The codes of the two kinds of 32-bit float.
const IBM: usize = 1;
const IEEE: usize = 5;

/// The first hexadecimal digit of an IBM float's fraction is not 0, and the same bits of an IEEE
/// float are 0 once in 16. This share tells them apart, in at least so many samples.
const UNNORMALISED: f64 = 0.02;
const FEWEST_TO_JUDGE: usize = 1000;

/// The byte order in which the file has the code of a sample type.
pub(super) fn recognise(file: &Bytes) -> Option<View<'_>> {
    let has_code = |view: &View<'_>| matches!(view.u16(SAMPLE_TYPE), Ok(1..=16));
    View::both(file).into_iter().find(has_code).filter(|view| view.size() >= FILE_HEADERS)
}

/// Where a trace lies in the file.
struct Extent {
    header: usize,
    first_sample: usize,
    samples: usize,
}

struct Layout<'a> {
    view: View<'a>,
    revision: [u8; 2],
    sample_type: usize,
}

pub(super) fn read(view: View<'_>) -> Result<Found, Error> {
    let revision = match *view.slice(REVISION, 2)? {
        // Some writers store the two bytes as one number.
        [0, major @ 1..=2] => [major, 0],
        [major @ 1..=2, minor] => [major, minor],
        _ => [0, 0],
    };
    let layout = Layout { view, revision, sample_type: view.u16(SAMPLE_TYPE)? };
    let extents = layout.extents()?;
    let metres = if view.u16(LENGTH_UNIT)? == 2 { 0.3048 } else { 1.0 };
    let mut headers = Headers::new(view, metres);
    let mut found = Found::new("SEG-Y");
    for extent in &extents {
        let mut trace = headers.read(extent.header)?;
        layout.refine(&mut trace, extent, metres)?;
        trace.samples = layout.samples(extent)?;
        found.traces.push(trace);
    }
    layout.settle_intervals(&mut found)?;
    found.warnings.extend(layout.doubt_of_floats(&extents)?);
    let (held, stated) = (extents.len(), view.u16(TRACES_IN_SHOT)?);
    if held < stated {
        found.warnings.push(format!("the file may be cut short: it has {held} of {stated} traces"));
    }
    Ok(found)
}

impl Layout<'_> {
    /// The bytes in a sample.
    fn width(&self) -> Result<usize, Error> {
        Ok(match self.sample_type {
            8 | 16 => 1,
            3 | 11 => 2,
            7 | 15 => 3,
            IBM | 2 | IEEE | 10 => 4,
            6 | 9 | 12 => 8,
            code => {
                let cause = format!("the samples are of SEG-Y's type {code}, which is not read");
                let help = "export the record with floating-point samples";
                return Err(Error::new(self.view.file.name(), None, cause, help));
            }
        })
    }

    /// A field that came with revision 2. In earlier files its bytes may hold anything.
    fn since_2<T: Default>(&self, field: Result<T, Error>) -> Result<T, Error> {
        if self.revision[0] >= 2 { field } else { Ok(T::default()) }
    }

    fn first_trace(&self) -> Result<usize, Error> {
        let view = self.view;
        let stated = self.since_2(view.u64(FIRST_TRACE))?;
        if stated >= FILE_HEADERS {
            return Ok(stated);
        }
        let texts = view.i16(EXTRA_TEXTS)?;
        let mut start = FILE_HEADERS + TEXT * texts as usize;
        if self.revision[0] == 0 {
            // The field is unassigned, but some writers use it all the same.
            let is_trace = view.u16(start + trace_header::SAMPLES) == view.u16(SAMPLES);
            let stride = trace_header::SIZE + self.width()? * view.u16(SAMPLES)?;
            let fills = start < view.size() && (view.size() - start).is_multiple_of(stride);
            return Ok(if is_trace || fills { start } else { FILE_HEADERS });
        }
        let mut is_open = texts < 0.0;
        while is_open {
            let text = view.slice(start, TEXT)?;
            is_open = !text.windows(END_TEXT[0].len()).any(|run| END_TEXT.contains(&run));
            start += TEXT;
        }
        Ok(start)
    }

    /// The size of all the headers of the trace at `start`.
    fn headers_size(&self, start: usize) -> Result<usize, Error> {
        let view = self.view;
        // Revision 2.0 gives the field four bytes, and 2.1 only the first two.
        let most = match self.since_2(view.u32(EXTRA_TRACE_HEADERS))? {
            0 => return Ok(trace_header::SIZE),
            count @ ..=0xFFFF if self.revision[1] == 0 => count,
            _ => view.u16(EXTRA_TRACE_HEADERS)?,
        };
        let own = if self.is_extended(start) {
            view.u16(start + trace_header::SIZE + EXTENSIONS)?
        } else {
            0
        };
        Ok(trace_header::SIZE * (1 + if own > 0 { own } else { most }))
    }

    /// Whether the standard's own extension follows the header at `start`.
    fn is_extended(&self, start: usize) -> bool {
        self.view
            .slice(start + 2 * trace_header::SIZE - 8, 8)
            .is_ok_and(|name| name == b"SEG00001" || name == b"\xE2\xC5\xC7\xF0\xF0\xF0\xF0\xF1")
    }

    fn extents(&self) -> Result<Vec<Extent>, Error> {
        let view = self.view;
        let width = self.width()?;
        let mut start = self.first_trace()?;
        view.slice(start, trace_header::SIZE)?;
        let trailers = self.since_2(view.i32(TRAILERS))? as usize;
        let end = view.size().saturating_sub(TEXT * trailers);
        let long = self.since_2(view.u32(LONG_SAMPLES))?;
        let usual = if long > 0 { long } else { view.u16(SAMPLES)? };
        // Some writers leave each trace's own count stale, and some the file's.
        let headers = self.headers_size(start)?;
        let fills = |samples| end.saturating_sub(start).is_multiple_of(headers + width * samples);
        let is_fixed = self.revision[0] >= 1 && view.u16(FIXED_LENGTH)? == 1;
        let first = view.u16(start + trace_header::SAMPLES)?;
        let all_usual = long > 0xFFFF || usual > 0 && fills(usual) && (is_fixed || !fills(first));

        let mut extents = Vec::new();
        let mut total = 0;
        while start < end {
            let own = view.u16(start + trace_header::SAMPLES)?;
            let samples = if all_usual || own == 0 { usual } else { own };
            let first_sample = start + self.headers_size(start)?;
            total += samples;
            view.check_total(extents.len() + 1, total)?;
            view.slice(first_sample, width * samples)?;
            extents.push(Extent { header: start, first_sample, samples });
            start = first_sample + width * samples;
        }
        Ok(extents)
    }

    /// Applies the fields of a trace's headers that SU does not have.
    fn refine(&self, trace: &mut Trace, extent: &Extent, metres: f64) -> Result<(), Error> {
        let (view, start) = (self.view, extent.header);
        let is_integer = ![IBM, IEEE, 6].contains(&self.sample_type);
        let mut gain = if is_integer { (-view.i16(start + WEIGHT)?).exp2() } else { 1.0 };
        if self.revision[0] >= 1 {
            let scale = view.i16(start + TIME_SCALE)?;
            if [10.0, 100.0, 1000.0, 10_000.0].contains(&scale.abs()) {
                trace.start = scaled(trace.start, scale);
            }
            let mantissa = view.i32(start + TRANSDUCTION)?;
            if mantissa != 0.0 && view.u16(start + TRANSDUCTION_UNIT)? <= 9 {
                gain *= mantissa.signum();
            }
        }
        trace.gain = Some(gain);
        let has_lengths = view.u16(start + trace_header::PLACE_UNIT)? <= 1;
        if has_lengths
            && extent.first_sample > start + trace_header::SIZE
            && self.is_extended(start)
        {
            for (place, fields) in
                [(&mut trace.receiver, LONG_RECEIVER), (&mut trace.source, LONG_SOURCE)]
            {
                for (value, field) in place.iter_mut().flatten().zip(fields) {
                    let exact = view.f64(start + trace_header::SIZE + field)?;
                    if exact.is_normal() {
                        *value = exact * metres;
                    }
                }
            }
        }
        Ok(())
    }

    fn settle_intervals(&self, found: &mut Found) -> Result<(), Error> {
        let exact = Some(self.since_2(self.view.f64(LONG_INTERVAL))? / 1e6).filter(|&dt| dt > 0.0);
        let of_file = self.view.u16(INTERVAL)? as f64 / 1e6;
        for trace in &mut found.traces {
            trace.interval = exact.or(trace.interval.filter(|&dt| dt > 0.0)).or(Some(of_file));
        }
        if let Some(own) = found.traces.first().and_then(|trace| trace.interval)
            && exact.is_none()
            && ![0.0, own].contains(&of_file)
        {
            found.warnings.push(format!(
                "the traces' headers put samples {own} s apart, and the file's {of_file} s; the \
                first holds unless --interval is given"
            ));
        }
        Ok(())
    }

    fn samples(&self, extent: &Extent) -> Result<Vec<f32>, Error> {
        fn all<const N: usize>(
            view: View<'_>,
            extent: &Extent,
            value: impl Fn([u8; N]) -> f32,
        ) -> Result<Vec<f32>, Error> {
            Ok(view.words(extent.first_sample, extent.samples)?.map(value).collect())
        }
        let view = self.view;
        match self.sample_type {
            IBM => all(view, extent, |word| ibm(u32::from_le_bytes(word))),
            2 => all(view, extent, |word| i32::from_le_bytes(word) as f32),
            3 => all(view, extent, |word| i16::from_le_bytes(word).into()),
            IEEE => all(view, extent, f32::from_le_bytes),
            6 => all(view, extent, |word| f64::from_le_bytes(word) as f32),
            7 => all(view, extent, |[a, b, c]| (i32::from_le_bytes([0, a, b, c]) >> 8) as f32),
            8 => all(view, extent, |word| i8::from_le_bytes(word).into()),
            9 => all(view, extent, |word| i64::from_le_bytes(word) as f32),
            10 => all(view, extent, |word| u32::from_le_bytes(word) as f32),
            11 => all(view, extent, |word| u16::from_le_bytes(word).into()),
            12 => all(view, extent, |word| u64::from_le_bytes(word) as f32),
            15 => all(view, extent, |[a, b, c]| u32::from_le_bytes([a, b, c, 0]) as f32),
            _ => all(view, extent, |[byte]| byte.into()),
        }
    }

    /// A warning if the floats look like the other kind, as old writers mislabel them.
    fn doubt_of_floats(&self, extents: &[Extent]) -> Result<Option<String>, Error> {
        let (stated, other) = match self.sample_type {
            IBM => ("IBM", "IEEE"),
            IEEE => ("IEEE", "IBM"),
            _ => return Ok(None),
        };
        let mut count = 0;
        let mut unnormalised = 0;
        for extent in extents {
            let words =
                self.view.words(extent.first_sample, extent.samples)?.map(u32::from_le_bytes);
            for word in words.filter(|word| word << 1 != 0) {
                count += 1;
                unnormalised += usize::from(word & 0x00F0_0000 == 0);
            }
        }
        let is_odd = match self.sample_type {
            IBM => unnormalised as f64 > UNNORMALISED * count as f64,
            _ => unnormalised == 0,
        };
        Ok((is_odd && count >= FEWEST_TO_JUDGE).then(|| {
            format!(
                "the samples were read as {stated} floats, as the file states, but look like \
                {other} floats; check the traces"
            )
        }))
    }
}

/// A sign, a power of 16 in excess 64, and a fraction of 24 bits.
fn ibm(word: u32) -> f32 {
    let exponent = 4 * ((word >> 24 & 0x7F) as i32 - 64) - 24;
    let size = f64::from(word & 0x00FF_FFFF) * 2.0_f64.powi(exponent);
    (if word >> 31 == 0 { size } else { -size }) as f32
}
