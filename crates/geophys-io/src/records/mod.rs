//! Seismic records: SEG-2, SEG-Y, SU, and text with a column for each channel.
//!
//! ```
//! use geophys_io::Bytes;
//! use geophys_io::records::{Acquisition, read_record};
//!
//! let text = format!("# Sampling rate (Hz): 500\n{}", "0.5 -1 2 0 1 3\n".repeat(100));
//! let known = Acquisition::default().with_spacing(2.0);
//! let record = read_record(&Bytes::new("shot.txt", text)?, &known)?.into_value();
//! assert_eq!((record.interval(), record.length()), (0.002, 10.0));
//! # Ok::<(), geophys_io::Error>(())
//! ```

mod acquisition;
mod binary;
mod component;
mod found;
mod layout;
mod line;
mod seg2;
mod segy;
mod su;
pub(crate) mod text;
mod trace_header;

use std::borrow::Borrow;

pub use acquisition::Acquisition;
use found::Found;
use geophys_process::waves::{Component, Picker, Record, Traces};
pub use su::write_su;
pub use text::write_record;

use crate::{Bytes, Error, Loaded};

/// The most samples that are held at once, over all records.
pub const MAX_SAMPLES_TOGETHER: usize = 4 * Record::MAX_SAMPLES;

/// The most traces in a file.
const MAX_TRACES_TOGETHER: usize = Picker::MAX_RECORDS * Record::MAX_TRACES;

/// The remedy for a record that was given in place of a table.
pub(crate) const PICK_IT: &str = "`geophys invert site` fits shots whole, and `geophys process pick` makes a dispersion curve from records";

/// The name of a binary file's seismic format, if it has one.
pub(crate) fn format_of(file: &Bytes) -> Option<&'static str> {
    if seg2::recognise(file).is_some() {
        Some("SEG-2")
    } else if su::recognise(file).is_some() {
        Some("SU")
    } else if is_miniseed(file.content()) {
        Some("miniSEED")
    } else {
        segy::recognise(file).map(|_| "SEG-Y")
    }
}

/// Whether a file is in a binary seismic format.
pub(crate) fn is_binary_record(file: &Bytes) -> bool {
    (is_binary(file) || file.decode().is_err()) && format_of(file).is_some()
}

/// Whether a file looks like a seismic record, and not like a table such as a curve: it is in a
/// binary seismic format, or is text with many rows of many numbers, some of them negative.
pub fn is_record(file: &Bytes) -> bool {
    match file.decode() {
        Ok(source) if file.is_workbook() || !is_binary(file) => text::is_record(&source),
        _ => !file.is_workbook() && format_of(file).is_some(),
    }
}

/// Reads a file of one record, in a format that its content shows. What is `known` overrides the
/// file. The record has the file's name.
///
/// # Errors
///
/// As [`read_records`], or if the file holds several shots.
pub fn read_record(file: &Bytes, known: &Acquisition) -> Result<Loaded<Record>, Error> {
    let found = read_traces(file)?;
    let shots = found.shot_indices().into_iter().max().map_or(1, |last| last + 1);
    let whole = found.into_record(file.name(), known);
    // Shots from one source into different receivers make one record, if the headers show that.
    if shots == 1 || whole.is_ok() && known.spacing.is_none() {
        return whole;
    }
    let cause = format!("the file holds {shots} shots");
    Err(Error::new(file.name(), None, cause, "keep one shot in each file, or read them all"))
}

/// Reads a record for each shot in a file. What is `known` holds for them all. Each has the file's
/// name, and where there are several its number from 1, as in `line.sgy, shot 2`.
///
/// # Errors
///
/// If the file is malformed, cut short, too large, or in another format such as miniSEED; if neither
/// it nor `known` gives the sampling and the receivers' places; or if it lacks what is chosen.
pub fn read_records(file: &Bytes, known: &Acquisition) -> Result<Vec<Loaded<Record>>, Error> {
    let mut found = read_traces(file)?;
    let indices = found.shot_indices();
    if indices.iter().all(|&index| index == 0) {
        return Ok(vec![found.into_record(file.name(), known)?]);
    }
    let mut warnings = std::mem::take(&mut found.warnings);
    let shots = found.into_shots(&indices);
    check_together(file, shots.len(), 0)?;
    if known.places_source() {
        warnings.push(format!("the source's place is given alike to all {} shots", shots.len()));
    }
    let wanted = known.component.unwrap_or(Component::Vertical);
    let is_usable = |shot: &Found| {
        if shot.traces.len() > Traces::MAX_NUMBER {
            // It is refused as it is read.
            return true;
        }
        let chosen = component::choose(&shot.traces, Some(wanted));
        chosen.is_ok_and(|chosen| chosen.indices.len() >= Record::MIN_TRACES)
    };
    let usable: Vec<bool> = shots.iter().map(is_usable).collect();
    let mut records = Vec::new();
    let mut samples = 0;
    for (index, shot) in shots.into_iter().enumerate() {
        let number = index + 1;
        if usable[index] || !usable.contains(&true) {
            let loaded = shot.into_record(&format!("{}, shot {number}", file.name()), known)?;
            samples += samples_in(&loaded.value);
            check_together(file, 0, samples)?;
            records.push(loaded);
        } else {
            warnings.push(format!("shot {number} was left out: it has too few {wanted} traces"));
        }
    }
    records[0].warnings.splice(..0, warnings);
    Ok(records)
}

/// Reads every shot of several files, which are opened one at a time. The reading has a line for
/// each record, and every line and warning starts with its record's name.
///
/// ```no_run
/// # use geophys_io::{Bytes, records::{Acquisition, read_record_files}};
/// let files = ["11.dat", "line.sgy"].iter().map(Bytes::read);
/// let records = read_record_files(files, &Acquisition::default())?.into_value();
/// # Ok::<(), geophys_io::Error>(())
/// ```
///
/// # Errors
///
/// As [`read_records`], if a file cannot be opened, or if there are more than
/// [`Picker::MAX_RECORDS`] records or [`MAX_SAMPLES_TOGETHER`] samples.
pub fn read_record_files<B: Borrow<Bytes>, E: From<Error>>(
    files: impl IntoIterator<Item = Result<B, E>>,
    known: &Acquisition,
) -> Result<Loaded<Vec<Record>>, E> {
    let mut all = Loaded::new(Vec::new(), "");
    let mut readings = Vec::new();
    let mut samples = 0;
    for file in files {
        let file = file?;
        for Loaded { value: record, reading, warnings, .. } in read_records(file.borrow(), known)? {
            let name = record.name().unwrap_or_default();
            readings.push(format!("{name}: {reading}"));
            all.warnings.extend(warnings.iter().map(|warning| format!("{name}: {warning}")));
            samples += samples_in(&record);
            all.value.push(record);
        }
        check_together(file.borrow(), all.value.len(), samples)?;
    }
    Ok(Loaded { reading: readings.join("\n"), ..all })
}

fn samples_in(record: &Record) -> usize {
    record.traces().iter().map(Vec::len).sum()
}

fn check_together(file: &Bytes, records: usize, samples: usize) -> Result<(), Error> {
    let cause = if records > Picker::MAX_RECORDS {
        format!("there are more than {} records", Picker::MAX_RECORDS)
    } else if samples > MAX_SAMPLES_TOGETHER {
        format!("the records hold more than {MAX_SAMPLES_TOGETHER} samples together")
    } else {
        return Ok(());
    };
    Err(Error::new(file.name(), None, cause, "give them in smaller groups"))
}

fn read_traces(file: &Bytes) -> Result<Found, Error> {
    let mut found = if file.is_workbook() {
        text::read(&file.decode()?)?
    } else if !is_binary(file)
        && let Ok(source) = file.decode()
    {
        text::read(&source)?
    } else if let Some(view) = seg2::recognise(file) {
        seg2::read(view)?
    } else {
        read_unmarked(file)?
    };
    found.doubt_marks();
    Ok(found)
}

/// SEG-Y and SU have no mark of their own, so a file that might be either is the one that it reads as.
fn read_unmarked(file: &Bytes) -> Result<Found, Error> {
    let content = file.content();
    let as_su = su::recognise(file).map(su::read);
    if let Some(Ok(found)) = as_su {
        return Ok(found);
    }
    let as_segy = segy::recognise(file).filter(|_| !is_miniseed(content)).map(segy::read);
    as_segy.or(as_su).unwrap_or_else(|| {
        let cause = if is_miniseed(content) {
            "this is miniSEED, which is not read"
        } else if content.trim_ascii().is_empty() {
            "the file is empty"
        } else {
            "this is not SEG-2, SEG-Y, SU or text, or else it is cut short"
        };
        let help =
            "export the record as SEG-2, SEG-Y or SU, or as text with a column for each channel";
        Err(Error::new(file.name(), None, cause, help))
    })
}

/// No text has two zero bytes in each of two characters running, even in UTF-16.
fn is_binary(file: &Bytes) -> bool {
    file.content().windows(4).take(4000).any(|run| run == [0; 4])
}

fn is_miniseed(content: &[u8]) -> bool {
    let sequenced = content.first_chunk::<7>().is_some_and(|[number @ .., quality]| {
        number.iter().all(u8::is_ascii_digit) && b"DRQMV".contains(quality)
    });
    sequenced || content.starts_with(b"MS\x03")
}
