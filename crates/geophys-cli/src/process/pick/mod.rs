//! `geophys process pick`

mod figure;

use std::path::PathBuf;

use geophys::io::Csv;
use geophys::process::waves::{self, Picker};
use geophys::workflow::{Folder, Range};

use crate::failure::{At, Failure, Result};
use crate::records::RecordFlags;
use crate::sheet::Sheet;
use crate::{terminal, values};

/// Pick a dispersion curve from seismic records, and print it as CSV
///
/// The records are stacked into one image, and the fundamental mode is followed across it. There is
/// no row at a frequency that they do not resolve.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  geophys process pick 11.dat 12.dat 13.dat --out site
  geophys process pick noise*.sg2 --passive --spacing 8 | geophys invert dispersion -")]
pub struct Arguments {
    /// Records of one site: SEG-2, SEG-Y, SU, or text with a column for each channel
    #[arg(value_name = "RECORD", required = true)]
    records: Vec<PathBuf>,
    /// The records are of ambient noise (ReMi), not of shots
    #[arg(long)]
    passive: bool,
    #[command(flatten)]
    flags: Box<RecordFlags>,
    /// In Hz: 5,10,20, or start:stop:count[:log], or a file of numbers [default: 30 across the band
    /// that is resolved]
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    frequencies: Option<String>,
    /// Look for the ridge only within low:high, in m/s [default: 30:5000]
    #[arg(long, value_name = "RANGE", allow_hyphen_values = true)]
    velocities: Option<Range>,
    #[command(flatten)]
    sheet: Sheet,
    /// Also write picks.csv, and the image with the picks, into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write the figure as SVG as well as PNG
    #[arg(long, requires = "out")]
    svg: bool,
}

impl From<waves::Error> for Failure {
    fn from(error: waves::Error) -> Self {
        match error {
            waves::Error::NoSource { .. } => Self::input(
                error,
                "give --offset or --source in metres, or --passive for ambient noise",
            ),
            _ => Self::input(&error, error.help()),
        }
    }
}

impl Arguments {
    pub fn run(self) -> Result {
        let mut picker = if self.passive { Picker::passive() } else { Picker::active() };
        if let Some(list) = &self.frequencies {
            let frequencies = values::list("--frequencies", list)?;
            picker = picker.with_frequencies(frequencies).at("--frequencies")?;
        }
        if let Some(range) = self.velocities {
            picker = picker.with_velocities(range.ends()).at("--velocities")?;
        }
        if let Some(flag) = self.flags.source_flag().filter(|_| self.passive) {
            terminal::unused(flag, "ambient noise has no source");
        }
        let folder = self.out.as_ref().map(|path| {
            Folder::new(path, "pick").protecting(&self.records).protecting(&self.frequencies)
        });
        if let Some(folder) = &folder {
            folder.check(&["image.png", "picks.csv"])?;
        }
        let records = self.flags.read(&self.records, &self.sheet)?;
        let first = records[0].name().unwrap_or_default();
        let all = match records.len() - 1 {
            0 => first.to_owned(),
            more => format!("{first} and {more} more"),
        };
        let found = picker.pick(&records).map_err(|error| match error.record() {
            Some(_) => Failure::from(error),
            None => Failure::from(error).at(&all),
        })?;
        terminal::warn(found.warnings());

        let mut csv = Csv::new(["frequency_hz", "velocity_m_s", "sigma_m_s"]);
        for pick in found.picks() {
            csv.number(pick.frequency()).number(pick.velocity()).number(pick.sigma()).end_row();
        }
        let write = |folder: Folder| {
            let mut files = figure::image(&found, self.passive).files("image", &all, self.svg)?;
            files.push(("picks.csv".to_owned(), csv.clone().into()));
            terminal::warn(folder.write(files)?.warnings());
            Ok(())
        };
        let written = folder.map_or(Ok(()), write);
        written.and(terminal::print(csv.as_str()))
    }
}
