//! `geophys synth shot` and `geophys synth passive`

use std::path::PathBuf;

use geophys::forward::dispersion::{Earth, Point, Solver};
use geophys::io::Csv;
use geophys::io::dispersion::write_model;
use geophys::io::records::write_record;
use geophys::process::waves::Record;
use geophys::synth::dispersion::Case;
use geophys::synth::{Noise, records};
use geophys::workflow::Folder;

use crate::failure::{Failure, Result};
use crate::sheet::Sheet;
use crate::terminal;

/// The default of `--strength`.
const STRENGTH: f64 = 0.3;

/// How one kind of record is laid out unless flags say otherwise, in metres and seconds.
struct Layout {
    spacing: f64,
    interval: f64,
    duration: f64,
}

const SHOT: Layout = Layout { spacing: 2.0, interval: 1e-3, duration: 2.0 };
const PASSIVE: Layout = Layout { spacing: 5.0, interval: 4e-3, duration: 60.0 };

/// The frequencies of the true curve.
const CURVE_POINTS: u32 = 200;

#[derive(clap::Subcommand)]
pub enum Command {
    /// A hammer blow on a line of receivers, as a record for `process pick`
    #[command(
        after_help = "Example:\n  geophys synth shot --noise peak:1% | geophys process pick -"
    )]
    Shot {
        /// Metres from the source to the nearest receiver
        #[arg(long, value_name = "M", default_value_t = 10.0, allow_hyphen_values = true)]
        offset: f64,
        /// Put the source beyond the last receiver, not the first
        #[arg(long)]
        reversed: bool,
        #[command(flatten)]
        site: Site,
    },
    /// Ambient noise from all directions, as a record for `process pick --passive`
    #[command(after_help = "Example:\n  geophys synth passive | geophys process pick - --passive")]
    Passive(Site),
}

#[derive(clap::Args)]
pub struct Site {
    /// A table of thickness, vp, vs and density [default: that of model-b]
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    #[command(flatten)]
    sheet: Sheet,
    /// Receivers on the line
    #[arg(long, value_name = "N", default_value_t = 24)]
    channels: usize,
    /// Metres between receivers [default: 2 for a shot, 5 for noise]
    #[arg(long, value_name = "M", allow_hyphen_values = true)]
    spacing: Option<f64>,
    /// Seconds between samples [default: 0.001 for a shot, 0.004 for noise]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    interval: Option<f64>,
    /// Seconds in the record [default: 2 for a shot, 60 for noise]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    duration: Option<f64>,
    /// Modes beyond the fundamental
    #[arg(long, value_name = "N", default_value_t = 1)]
    higher_modes: u32,
    /// The first higher mode's amplitude, as a multiple of the fundamental's
    #[arg(long, value_name = "X", default_value_t = STRENGTH, allow_hyphen_values = true)]
    strength: f64,
    /// Added to the samples, of which the largest is 1: peak:2%, or any kind that `synth` takes
    #[arg(long, value_name = "SPEC", default_value = "none", allow_hyphen_values = true)]
    noise: Noise,
    /// Fixes the noise
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// In place of printing, write record.csv, the true model.csv and its curve.csv into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl From<records::Error> for Failure {
    fn from(error: records::Error) -> Self {
        Self::input(&error, error.help())
    }
}

impl Command {
    pub fn run(self) -> Result {
        match self {
            Self::Shot { offset: offset @ ..0.0, .. } => Err(Failure::input(
                format!("--offset is {offset}"),
                "give a distance, and --reversed for the far end",
            )),
            Self::Shot { offset, reversed, site } => {
                if site.seed != 0 && site.noise == Noise::default() {
                    terminal::unused("--seed", "there is no --noise");
                }
                let earth = site.earth()?;
                let line = site.line(SHOT)?;
                let length = line.receivers().last().copied().unwrap_or(0.0);
                let source = if reversed { length + offset } else { -offset };
                let record = site.record(&line, line.shot(&earth, source)?)?;
                site.deliver(&earth, &record.with_source(source)?)
            }
            Self::Passive(site) => {
                let earth = site.earth()?;
                let line = site.line(PASSIVE)?;
                site.deliver(&earth, &site.record(&line, line.ambient(&earth, site.seed))?)
            }
        }
    }
}

impl Site {
    fn earth(&self) -> Result<Earth> {
        let Some(path) = &self.model else {
            self.sheet.open(&[])?;
            return Ok(Case::model_b().earth().clone());
        };
        self.sheet.earth(path)
    }

    /// The line, given the defaults for this kind of record.
    fn line(&self, Layout { spacing, interval, duration }: Layout) -> Result<records::Line> {
        if self.higher_modes == 0 && self.strength != STRENGTH {
            terminal::unused("--strength", "--higher-modes is 0");
        }
        let interval = self.interval.unwrap_or(interval);
        let samples = (self.duration.unwrap_or(duration) / interval).round() as usize;
        Ok(records::Line::new(self.channels, self.spacing.unwrap_or(spacing))?
            .with_sampling(interval, samples)?
            .with_higher_modes(self.higher_modes, self.strength)?)
    }

    fn record(&self, line: &records::Line, traces: Vec<Vec<f64>>) -> Result<Record> {
        let mut samples = traces.concat();
        self.noise.add_to(&mut samples, self.seed);
        let traces =
            samples.chunks(traces[0].len()).map(|own| own.iter().map(|&v| v as f32).collect());
        Ok(Record::new(line.interval(), line.receivers(), traces.collect())?)
    }

    fn deliver(&self, earth: &Earth, record: &Record) -> Result {
        let Some(folder) = &self.out else { return terminal::print(&write_record(record)) };
        // The widest band that the picker uses: from two periods in the record to 80% of Nyquist.
        let low = 2.0 / record.duration();
        let high = 0.4 / record.interval();
        let frequencies = (0..CURVE_POINTS)
            .map(|step| low * (high / low).powf(f64::from(step) / f64::from(CURVE_POINTS - 1)));
        let mut solver = Solver::new(frequencies.clone().map(Point::new))?;
        let mut curve = Csv::new(["frequency_hz", "velocity_m_s"]);
        for (frequency, &velocity) in frequencies.zip(solver.velocities(earth)) {
            curve.number(frequency).number(velocity).end_row();
        }
        let files = vec![
            ("record.csv".to_owned(), write_record(record).into()),
            ("model.csv".to_owned(), write_model(earth).into()),
            ("curve.csv".to_owned(), curve.into()),
        ];
        let written = Folder::new(folder, "synth").protecting(&self.model).write(files)?;
        terminal::warn(written.warnings());
        Ok(())
    }
}
