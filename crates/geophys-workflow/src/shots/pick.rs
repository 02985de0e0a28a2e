//! A site's picks, as a table and figures.

use geophys_figure::Figure;
use geophys_io::Csv;
use geophys_process::waves::{self, BranchKind, Pick, Picker, Picking, Record};

use super::figures;
use crate::error::{Error, Result};

/// The most branches of unknown mode that an inversion takes from one file.
const MOST_LABELS: u32 = 12;

/// What `geophys process pick` finds in the records of one site.
///
/// ```
/// use geophys_process::waves::{Picker, Record};
/// use geophys_workflow::PickReport;
/// # let line = synth::records::Line::new(24, 2.0)?;
/// # let traces = line.shot(synth::dispersion::Case::model_b().earth(), -10.0)?;
/// # let traces = traces.iter().map(|trace| trace.iter().map(|&v| v as f32).collect()).collect();
/// # let shot = Record::new(line.interval(), line.receivers(), traces)?.with_source(-10.0)?;
///
/// let report = PickReport::new(&Picker::active().with_all_modes(), vec![shot])?;
/// assert!(report.table().starts_with("frequency_hz,velocity_m_s,sigma_m_s,mode\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct PickReport {
    picker: Picker,
    records: Vec<Record>,
    picking: Picking,
}

impl PickReport {
    /// Those of [`PickReport::files`] that are always there.
    pub const FILES: [&str; 3] = ["image.png", "traces.png", "picks.csv"];

    /// Picks the `records`.
    ///
    /// # Errors
    ///
    /// As [`Picker::pick`], with the records' names.
    pub fn new(picker: &Picker, records: Vec<Record>) -> Result<Self> {
        let picking = picker.pick(&records).map_err(|error| {
            let is_unnamed = error.record().is_none();
            let error = Error::from(error);
            match names(&records).filter(|_| is_unnamed) {
                Some(names) => error.at(names),
                None => error,
            }
        })?;
        Ok(Self { picker: picker.clone(), records, picking })
    }

    /// The picks, the other branches, the image and the warnings.
    pub fn picking(&self) -> &Picking {
        &self.picking
    }

    /// The fundamental mode as CSV. If the picker takes all modes, the others follow, and a column
    /// `mode` holds 0 for the fundamental, and `?1`, `?2` and so on for each of them, up to 12.
    pub fn table(&self) -> String {
        let all_modes = self.picker.takes_all_modes();
        let header = ["frequency_hz", "velocity_m_s", "sigma_m_s"];
        let mut csv = Csv::new(header.into_iter().chain(all_modes.then_some("mode")));
        let mut add = |label: &str, picks: &[Pick]| {
            for pick in picks {
                csv.number(pick.frequency()).number(pick.velocity()).number(pick.sigma());
                if all_modes {
                    csv.text(label);
                }
                csv.end_row();
            }
        };
        add("0", self.picking.picks());
        if all_modes {
            labelled_modes(&self.picking).for_each(|(label, picks)| add(&label, picks));
        }
        csv.as_str().to_owned()
    }

    /// Each figure, with the stem of its file's name.
    pub fn figures(&self) -> impl Iterator<Item = (&str, Figure)> {
        let image = figures::image(&self.picking, &self.picker);
        let traces = figures::traces(&self.records, self.picker.is_passive());
        [("image", image), ("traces", traces)].into_iter()
    }

    /// The figures as PNG, and as SVG if wanted, and last the table: for [`Folder::write`](crate::Folder::write).
    ///
    /// # Errors
    ///
    /// If a figure cannot be drawn.
    pub fn files(&self, svg: bool) -> Result<Vec<(String, Vec<u8>)>> {
        let caption = names(&self.records).unwrap_or_default();
        let mut files = Vec::new();
        for (name, figure) in self.figures() {
            files.extend(figure.files(name, &caption, svg)?);
        }
        files.push(("picks.csv".to_owned(), self.table().into_bytes()));
        Ok(files)
    }
}

/// The branches of unknown mode, each with its label in a curve's file.
pub(super) fn labelled_modes(picking: &Picking) -> impl Iterator<Item = (String, &[Pick])> {
    let modes = picking.branches().iter().filter(|own| own.kind() == BranchKind::UnknownMode);
    (1..=MOST_LABELS).zip(modes).map(|(number, branch)| (format!("?{number}"), branch.picks()))
}

fn names(records: &[Record]) -> Option<String> {
    let first = records.first()?.name()?;
    Some(match records.len() - 1 {
        0 => first.to_owned(),
        more => format!("{first} and {more} more"),
    })
}

impl From<waves::Error> for Error {
    fn from(error: waves::Error) -> Self {
        let help = match error {
            waves::Error::NoSource { .. } => {
                "give --offset or --source in metres, or --passive for ambient noise"
            }
            waves::Error::NoFundamental { .. } => {
                "stiff ground may lie over softer: give --modes all, or the records to `invert site`"
            }
            _ => error.help(),
        };
        Self::input(&error, help)
    }
}
