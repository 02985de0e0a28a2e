//! An inversion's result as a summary, as JSON and as files.

use std::path::{Path, PathBuf};
use std::time::Duration;

use geophys::io::Csv;
use geophys::metaheur::Outcome;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::convergence;
use crate::failure::{Failure, Result};
use crate::figure::Figure;

/// The version of `result.json`.
pub const FORMAT: u64 = 1;

#[derive(clap::Args, Default, Serialize, Deserialize)]
#[serde(default)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// Write result.json, model.csv, fit.csv and the figures into this folder
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Write the figures as SVG as well as PNG
    #[arg(long)]
    pub svg: bool,
    /// Print result.json in place of the summary
    #[arg(long)]
    pub json: bool,
}

impl Output {
    /// Refuses what would otherwise fail only after the search.
    pub fn check(&self) -> Result {
        match self.out.iter().flat_map(|folder| folder.ancestors()).find(|path| path.is_file()) {
            Some(file) => {
                Err(Failure::input("this is a file, not a folder", "give --out a folder")
                    .at(file.display()))
            }
            None if self.svg && self.out.is_none() => {
                Err(Failure::input("--svg has nowhere to write", "add --out DIR"))
            }
            None => Ok(()),
        }
    }
}

/// What was read.
pub struct Data {
    /// How many data there are and what they span, as a phrase.
    pub extent: String,
    pub reading: String,
    pub warnings: Vec<String>,
    /// The files that were read beside the data.
    pub files: Vec<PathBuf>,
}

/// What a problem has to say of its best model.
pub struct Findings {
    /// The keys of `result.json` from `rms` on.
    pub keys: Value,
    /// Labelled lines that say what was searched.
    pub setup: Vec<(&'static str, String)>,
    /// The model and its fit, for the summary.
    pub answer: String,
    pub warnings: Vec<String>,
    pub model: Csv,
    pub fit: Csv,
    pub figures: Vec<(&'static str, Figure)>,
    /// What the search's cost measures.
    pub cost: String,
}

pub struct Report<'a> {
    pub problem: &'static str,
    pub file: &'a str,
    pub data: &'a Data,
    pub settings: Map<String, Value>,
    pub outcome: Outcome,
    pub findings: Findings,
}

impl Report<'_> {
    pub fn json(&self) -> Result<String> {
        let mut result = super::config::keys_of(&json!({
            "format": FORMAT,
            "version": env!("CARGO_PKG_VERSION"),
            "problem": self.problem,
            "file": self.file,
            "reading": self.data.reading,
            "optimizer": self.settings["optimizer"],
            "seed": self.settings["seed"],
            "evaluations": self.outcome.evaluations(),
            "stop": self.outcome.stop(),
            "settings": self.settings,
            "warnings": self.data.warnings.iter().chain(&self.findings.warnings).collect::<Vec<_>>(),
            "cost": self.outcome.cost(),
        }))?;
        result.extend(super::config::keys_of(&self.findings.keys)?);
        Ok(serde_json::to_string_pretty(&result)? + "\n")
    }

    pub fn summary(&self, elapsed: Duration, folder: Option<&Path>) -> String {
        let (optimizer, seed) = (self.optimizer(), &self.settings["seed"]);
        let (evaluations, seconds) = (self.outcome.evaluations(), elapsed.as_secs_f64());
        let search =
            format!("{optimizer}, seed {seed}: {evaluations} evaluations in {seconds:.2} s");
        let lines = [
            ("Data", format!("{}: {}", self.file, self.data.extent)),
            ("Read as", self.data.reading.clone()),
        ];
        let lines =
            lines.into_iter().chain(self.findings.setup.clone()).chain([("Search", search)]);
        let head: String = lines.map(|(label, text)| format!("{label:<9}{text}\n")).collect();
        let foot = folder
            .map(|folder| format!("\nThe result and its figures are in {}\n", folder.display()));
        format!("{head}\n{}{}", self.findings.answer, foot.unwrap_or_default())
    }

    fn optimizer(&self) -> String {
        let polished = self.settings["no_polish"] == false;
        let name = self.settings["optimizer"].as_str().unwrap_or_default();
        format!("{name}{}", if polished { " with polish" } else { "" })
    }

    /// `result.json` comes last, so that its presence says that the rest is there.
    pub fn files(&self, svg: bool) -> Result<Vec<(String, Vec<u8>)>> {
        let Findings { model, fit, figures, cost, .. } = &self.findings;
        let convergence =
            ("convergence", convergence::figure(&self.optimizer(), cost, &self.outcome));
        let caption = Path::new(self.file).file_name().unwrap_or_default().to_string_lossy();
        let mut files = vec![
            ("model.csv".to_owned(), model.clone().into()),
            ("fit.csv".to_owned(), fit.clone().into()),
        ];
        for (name, figure) in figures.iter().chain([&convergence]) {
            files.extend(figure.files(name, &caption, svg)?);
        }
        files.push(("result.json".to_owned(), self.json()?.into_bytes()));
        Ok(files)
    }
}
