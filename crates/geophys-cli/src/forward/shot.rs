use std::path::PathBuf;

use geophys::io::records::write_record;
use geophys::process::waves::Record;
use geophys::synth::shots::{self, Errors, Survey};

use crate::failure::{At, Failure, Result};
use crate::sheet::Sheet;
use crate::{terminal, values};

/// The record of a hammer blow on layered ground, with the whole wavefield
///
/// It prints a text record of vertical 4.5 Hz geophones, which `process pick` and `invert site` read.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  geophys forward shot model.csv --offsets 5:51:24 > shot.csv")]
pub struct Arguments {
    /// A table of thickness, vp, vs and density whose last row is the half-space, or a model96 file
    model: PathBuf,
    /// In m from the source, negative on its other side: 5,7,9, or start:stop:count, or a file of numbers
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    offsets: String,
    /// The quality factor of all layers, or of each; inf is elastic
    #[arg(long, value_name = "Q", default_value = "25", value_delimiter = ',')]
    quality: Vec<f64>,
    /// Where the blow's spectrum ends, in Hz
    #[arg(long, value_name = "HZ", default_value_t = 80.0)]
    highest_frequency: f64,
    /// Seconds between samples
    #[arg(long, value_name = "S", default_value_t = 1e-3)]
    interval: f64,
    /// Seconds in the record
    #[arg(long, value_name = "S", default_value_t = 1.5)]
    duration: f64,
    /// Add a real spread's errors, which this seed fixes: gains within 20%, and noise at 0.3% of the peak
    #[arg(long, value_name = "SEED")]
    errors: Option<u64>,
    #[command(flatten)]
    sheet: Sheet,
}

impl From<shots::Error> for Failure {
    fn from(error: shots::Error) -> Self {
        Self::input(&error, error.help())
    }
}

impl Arguments {
    pub fn run(self) -> Result {
        let offsets = values::list("--offsets", &self.offsets)?;
        let samples = (self.duration / self.interval).round() as usize;
        Record::check_size(offsets.len(), samples).at("--offsets and --duration")?;
        let errors = if self.errors.is_some() { Errors::usual() } else { Errors::default() };
        let seed = self.errors.unwrap_or(0);
        let survey = Survey::new(offsets.clone())?
            .with_sampling(self.interval, samples)?
            .with_highest_frequency(self.highest_frequency)?
            .with_qualities(self.quality)
            .with_errors(errors, seed);
        let traces = survey.shot(&self.sheet.earth(&self.model)?, 0.0, seed)?;
        let single = traces.iter().map(|trace| trace.iter().map(|&value| value as f32).collect());
        let record = Record::new(self.interval, offsets, single.collect()).at("--offsets")?;
        terminal::print(&write_record(&record.with_source(0.0)?))
    }
}
