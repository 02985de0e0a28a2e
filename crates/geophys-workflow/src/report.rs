//! One inversion's result, and its renderings: a summary, JSON and files.

use std::ffi::OsStr;
use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use geophys_figure::Figure;
use geophys_invert::{Ensemble, Interval};
use geophys_io::Source;
use metaheur::Stop;
use serde::Serialize;
use serde_json::{Map, Value};

use crate::answer::Answer;
use crate::convergence;
use crate::error::Result;
use crate::findings::Findings;
use crate::folder::{Folder, Written};
use crate::keys::{FORMAT, Keys, document};
use crate::page::{self, Drawing};
use crate::quantity::Quantity;
use crate::text::{Text, labelled};
use crate::uncertainty::{Kind, Spread};
use crate::warning::{Code, Warning};

pub(crate) const RESULT: &str = "result.json";
pub(crate) const PAGE: &str = "report.html";

/// What an inversion found, how well it fits, and how far to trust it.
pub struct Report {
    pub(crate) problem: &'static str,
    pub(crate) sources: Vec<Source>,
    /// Those that were read beside the data, such as bounds.
    pub(crate) other_files: Vec<Source>,
    /// The files that no output may replace.
    pub(crate) protected: Vec<PathBuf>,
    /// How many data there are and what they span, as a phrase.
    pub(crate) extent: String,
    pub(crate) reading: String,
    pub(crate) optimizer: String,
    /// The optimizer, as the summary and the figures name it.
    pub(crate) label: String,
    pub(crate) first_seed: u64,
    pub(crate) settings: Map<String, Value>,
    pub(crate) svg: bool,
    pub(crate) findings: Findings,
    pub(crate) spreads: Vec<Spread>,
    pub(crate) warnings: Vec<Warning>,
    /// By the searches.
    pub(crate) elapsed: Duration,
    pub(crate) interrupted: bool,
}

/// The form of `result.json`.
#[derive(Serialize)]
struct Stored<'a> {
    format: u64,
    version: &'static str,
    problem: &'static str,
    file: &'a str,
    reading: &'a str,
    optimizer: &'a str,
    seed: u64,
    evaluations: u64,
    stop: Stop,
    interrupted: bool,
    settings: &'a Map<String, Value>,
    warnings: Vec<String>,
    warning_codes: Vec<Code>,
    cost: f64,
    rms: f64,
    rms_unit: Option<&'a geophys_io::Unit>,
    #[serde(flatten)]
    own: &'a Keys,
    inputs: Vec<StoredInput<'a>>,
}

#[derive(Serialize)]
struct StoredInput<'a> {
    name: &'a str,
    text: &'a str,
}

impl Report {
    /// The best model.
    pub fn answer(&self) -> &Answer {
        &self.findings.answer
    }

    /// The best model's numbers, with their intervals if it was sampled.
    pub fn quantities(&self) -> impl Iterator<Item = Quantity> {
        self.findings.model.parameters.iter().map(|(name, value)| self.measured(name, *value))
    }

    /// One of [`Report::quantities`], by its name.
    pub fn quantity(&self, name: &str) -> Option<Quantity> {
        Some(self.measured(name, self.findings.model.value(name)?))
    }

    fn measured(&self, name: &str, value: f64) -> Quantity {
        let samples = self.samples().and_then(|samples| samples.column(name));
        Quantity::new(name, value, samples.and_then(Interval::of))
    }

    /// The samples of the posterior or of the bootstrap, from which the intervals come.
    pub fn samples(&self) -> Option<&Ensemble> {
        self.spreads.iter().find(|spread| !spread.is_of_runs()).map(|spread| &spread.ensemble)
    }

    /// Whether the Markov chains converged, if any were run.
    pub fn is_converged(&self) -> Option<bool> {
        self.spreads.iter().find_map(|spread| spread.converged)
    }

    /// The root mean square of the residuals, in the data's unit. A joint inversion's is the curve's.
    pub fn rms(&self) -> f64 {
        self.findings.rms
    }

    /// That of the data and of [`Report::rms`]. A trend's data may name none.
    pub fn rms_unit(&self) -> Option<&geophys_io::Unit> {
        self.findings.unit.as_ref()
    }

    /// The root mean square of the residuals in sigmas, if the data have them.
    pub fn chi(&self) -> Option<f64> {
        self.findings.chi
    }

    /// The models that were evaluated, by every run and by the sampling.
    pub fn evaluations(&self) -> u64 {
        let others: u64 = self.spreads.iter().map(|spread| spread.evaluations).sum();
        self.findings.trace.evaluations + others
    }

    /// Whether it was cancelled, and so holds only the best model so far.
    pub fn is_interrupted(&self) -> bool {
        self.interrupted
    }

    /// Those that change the answer most come first, in the order of [`Code`]'s table.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Each table's file name and content: `model.csv`, `fit.csv`, and the method's others.
    pub fn tables(&self) -> impl Iterator<Item = (&str, &[u8])> {
        let fixed = self.findings.files.iter().map(|(name, content)| (*name, &content[..]));
        let named = self.findings.named_files.iter();
        fixed.chain(named.map(|(name, content)| (name.as_str(), &content[..])))
    }

    /// Each figure, with the stem of its file's name.
    pub fn figures(&self) -> impl Iterator<Item = (&str, Figure)> {
        let own = self.findings.figures.iter().map(|(name, figure)| (*name, figure.clone()));
        let convergence = convergence::figure(&self.label, &self.findings.trace);
        let all = own.chain(convergence.map(|figure| ("convergence", figure)));
        all.map(|(name, figure)| match &self.findings.proviso {
            Some(proviso) => {
                let title = format!("{} ({proviso})", figure.title());
                (name, figure.titled(title))
            }
            None => (name, figure),
        })
    }

    /// The text of `result.json`, which holds all that a repeat of the run needs.
    ///
    /// # Errors
    ///
    /// If a value has no form in JSON.
    pub fn json(&self) -> Result<String> {
        let inputs = self.sources.iter().chain(&self.other_files);
        document(&Stored {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION"),
            problem: self.problem,
            file: self.sources[0].name(),
            reading: &self.reading,
            optimizer: &self.optimizer,
            seed: self.first_seed,
            evaluations: self.evaluations(),
            stop: self.findings.trace.stop,
            interrupted: self.interrupted,
            settings: &self.settings,
            warnings: self.warnings.iter().map(Warning::to_string).collect(),
            warning_codes: self.warnings.iter().map(Warning::code).collect(),
            cost: self.findings.trace.cost,
            rms: self.findings.rms,
            rms_unit: self.rms_unit(),
            own: &self.findings.keys,
            inputs: inputs
                .map(|file| StoredInput { name: file.name(), text: file.text() })
                .collect(),
        })
    }

    /// What was read, searched and found, for people to read. The warnings are not in it.
    pub fn summary(&self) -> String {
        let head: String =
            self.setup(true).iter().map(|(label, line)| labelled(label, line)).collect();
        format!("{head}\n{}", self.text())
    }

    /// The text of `report.html`: the answer, the figures, the fit, the warnings, and the inputs and
    /// settings. It needs no script and no other file.
    ///
    /// # Errors
    ///
    /// If a figure cannot be drawn.
    pub fn html(&self) -> Result<String> {
        let drawings = self.figures().map(|(name, figure)| Drawing { name, figure, png: None });
        page::of_result(self, &drawings.collect::<Vec<_>>())
    }

    /// The names of the data's files, without their folders.
    pub(crate) fn caption(&self) -> String {
        let names = self.sources.iter().filter_map(|data| Path::new(data.name()).file_name());
        match &names.map(OsStr::to_string_lossy).collect::<Vec<_>>()[..] {
            [first, others @ ..] if others.len() > 2 => {
                format!("{first} and {} other files", others.len())
            }
            names => names.join(" and "),
        }
    }

    /// Labelled lines on what was read and searched.
    pub(crate) fn setup(&self, is_timed: bool) -> Vec<(&'static str, String)> {
        let data = format!("{}: {}", self.sources[0].name(), self.extent);
        let mut lines = vec![("Data", data), ("Read as", self.reading.clone())];
        lines.extend_from_slice(&self.findings.setup);
        lines.push(("Search", self.search_line(is_timed)));
        lines
    }

    /// What was found, and how well it fits.
    pub(crate) fn text(&self) -> Text {
        let mut text = self.findings.headline.clone();
        text.append(self.findings.text.clone());
        text
    }

    fn search_line(&self, is_timed: bool) -> String {
        let Self { label, first_seed, .. } = self;
        let seconds = self.elapsed.as_secs_f64();
        let has_runs = self.spreads.iter().any(|spread| spread.kind == Kind::Runs);
        let (mut line, time) = match self.findings.trace.evaluations {
            0 => (label.clone(), format!(", in {seconds:.2} s")),
            count if has_runs => (
                format!("{label}: {count} evaluations in the best run"),
                format!("; {seconds:.2} s for all"),
            ),
            count => (
                format!("{label}, seed {first_seed}: {count} evaluations"),
                format!(" in {seconds:.2} s"),
            ),
        };
        if is_timed {
            line += &time;
        }
        if self.interrupted { line + "; INTERRUPTED" } else { line }
    }

    /// Writes the tables, the figures, `report.html` and `result.json` into a folder, as [`Folder::write`] does.
    /// An interrupted result does not replace an earlier one, but goes into `interrupted` there.
    ///
    /// # Errors
    ///
    /// If a file would replace an input, or the system refuses.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<Written> {
        let folder = Folder::new(folder.as_ref(), "invert").protecting(&self.protected);
        folder.write_result(self.files(true)?, self.interrupted)
    }

    /// `result.json` comes last, so that its presence says that the rest is there.
    pub(crate) fn files(&self, drawn: bool) -> Result<Vec<(String, Vec<u8>)>> {
        let mut files: Vec<_> =
            self.tables().map(|(name, content)| (name.to_owned(), content.to_vec())).collect();
        let figures: Vec<_> = if drawn { self.figures().collect() } else { Vec::new() };
        for (name, figure) in &figures {
            files.extend(figure.files(name, &self.caption(), self.svg)?);
        }
        let drawings = figures.into_iter().map(|(name, figure)| {
            let png = files.iter().find(|(file, _)| *file == format!("{name}.png"));
            Drawing { name, figure, png: png.map(|(_, content)| &content[..]) }
        });
        let page = page::of_result(self, &drawings.collect::<Vec<_>>())?;
        files.push((PAGE.to_owned(), page.into_bytes()));
        files.push((RESULT.to_owned(), self.json()?.into_bytes()));
        Ok(files)
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Report")
            .field("answer", self.answer())
            .field("rms", &self.rms())
            .field("warnings", &self.warnings)
            .finish_non_exhaustive()
    }
}
