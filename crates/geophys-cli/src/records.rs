//! The flags that describe seismic records.

use std::path::PathBuf;

use geophys::io::records::{Acquisition, read_record_files};
use geophys::process::waves::{Component, Record, Traces, Window};

use crate::failure::{Failure, Result};
use crate::sheet::Sheet;
use crate::{terminal, values};

#[derive(clap::Args)]
pub struct RecordFlags {
    /// Metres between receivers [default: from each file]
    #[arg(long, value_name = "M", allow_hyphen_values = true, value_parser = positive)]
    pub spacing: Option<f64>,
    /// Metres from the source to the nearest receiver; each shot's waves show at which end
    /// [default: from each file]
    #[arg(long, value_name = "M", allow_hyphen_values = true, value_parser = distance)]
    pub offset: Option<f64>,
    /// The source's place, in metres from the file's first receiver toward its last: inside the
    /// line, past it, or negative [default: from each file]
    #[arg(long, value_name = "M", allow_hyphen_values = true, conflicts_with = "offset")]
    #[arg(value_parser = values::as_setting::<f64>)]
    pub source: Option<f64>,
    /// Seconds between samples [default: from each file]
    #[arg(long, value_name = "S", allow_hyphen_values = true, value_parser = positive)]
    pub interval: Option<f64>,
    /// Use only the samples within start:end, in seconds after the trigger [default: all]
    #[arg(long, value_name = "RANGE", allow_hyphen_values = true)]
    pub window: Option<Window>,
    /// Use only these traces of each shot, from 1 in the file's order: 1-10,12-24, or 1-72/3 for
    /// every third [default: all]
    #[arg(long, value_name = "LIST")]
    pub traces: Option<Traces>,
    /// Where receivers have several: vertical, radial or transverse [default: vertical]
    #[arg(long, value_name = "NAME")]
    pub component: Option<Component>,
}

fn distance(text: &str) -> Result<f64, &'static str> {
    let value = values::as_setting(text).ok().filter(|&value: &f64| value >= 0.0);
    value.ok_or("give a distance of 0 or more, whichever end the source is at")
}

fn positive(text: &str) -> Result<f64, &'static str> {
    distance(text).ok().filter(|&value| value > 0.0).ok_or("give a number above 0")
}

impl RecordFlags {
    pub fn acquisition(&self) -> Acquisition {
        fn with<T>(
            known: Acquisition,
            value: Option<T>,
            set: fn(Acquisition, T) -> Acquisition,
        ) -> Acquisition {
            value.map_or(known, |value| set(known, value))
        }
        let known = with(Acquisition::default(), self.spacing, Acquisition::with_spacing);
        let known = with(known, self.offset, Acquisition::with_offset);
        let known = with(known, self.source, Acquisition::with_source);
        let known = with(known, self.interval, Acquisition::with_interval);
        let known = with(known, self.window, Acquisition::with_window);
        let known = with(known, self.traces, Acquisition::with_traces);
        with(known, self.component, Acquisition::with_component)
    }

    /// The flag that places the source, if one was given.
    pub fn source_flag(&self) -> Option<&'static str> {
        self.offset.map(|_| "--offset").or(self.source.map(|_| "--source"))
    }

    /// Every shot in the files. The user is told how each was understood.
    pub fn read(&self, paths: &[PathBuf], sheet: &Sheet) -> Result<Vec<Record>> {
        let files = paths.iter().map(|path| Ok::<_, Failure>(sheet.open(&[path])?.remove(0)));
        let loaded = read_record_files(files, &self.acquisition())?;
        terminal::note(loaded.reading());
        Ok(terminal::warned(loaded))
    }
}
