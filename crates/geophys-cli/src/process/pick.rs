//! `geophys process pick`

use std::path::PathBuf;

use geophys::process::waves::Picker;
use geophys::workflow::{Folder, PickReport, Range};

use crate::failure::{At, Result};
use crate::records::RecordFlags;
use crate::sheet::Sheet;
use crate::{terminal, values};

/// Pick a dispersion curve from seismic records, and print it as CSV
///
/// The records are stacked into one image, and the fundamental mode is followed across it. There is
/// no row at a frequency that they do not resolve, or where the ridge has stepped to another mode.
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
    /// Which modes to print
    #[arg(long, value_enum, default_value = "fundamental")]
    modes: Modes,
    #[command(flatten)]
    sheet: Sheet,
    /// Also write picks.csv, the image with the picks, and the traces into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write the figures as SVG as well as PNG
    #[arg(long, requires = "out")]
    svg: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Modes {
    /// The fundamental alone
    #[value(alias = "0")]
    Fundamental,
    /// Also the other branches, with a column `mode` of 0, ?1, ?2 and so on
    All,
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
        if self.modes == Modes::All {
            picker = picker.with_all_modes();
        }
        if let Some(flag) = self.flags.source_flag().filter(|_| self.passive) {
            terminal::unused(flag, "ambient noise has no source");
        }
        let folder = self.out.as_ref().map(|path| {
            Folder::new(path, "pick").protecting(&self.records).protecting(&self.frequencies)
        });
        if let Some(folder) = &folder {
            folder.check(&PickReport::FILES)?;
        }
        let records = self.flags.read(&self.records, &self.sheet)?;
        let report = PickReport::new(&picker, records)?;
        terminal::warn(report.picking().warnings());
        let write = |folder: Folder| {
            terminal::warn(folder.write(report.files(self.svg)?)?.warnings());
            Ok(())
        };
        let written = folder.map_or(Ok(()), write);
        written.and(terminal::print(&report.table()))
    }
}
