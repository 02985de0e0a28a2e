//! `geophys invert`: one inversion, as a summary, as JSON and as files.

use std::time::{Duration, Instant};

use serde_json::{Map, Value, json};

use super::config::keys_of;
use super::{Findings, Input, Job, Method, Search, Task, convergence};
use crate::failure::Result;
use crate::terminal::{self, Bar};

/// The version of `result.json` and `compare.json`.
pub const FORMAT: u64 = 1;

#[derive(clap::Args)]
pub struct Invert;

impl Task for Invert {
    fn run<M: Method>(self, job: Job<M>) -> Result {
        let mut search =
            Search::new(&job.settings, job.method.default_optimizer(), &job.optimizers)?;
        let (mut method, mut input) = (job.method.clone(), Input::new(&job));
        let problem = method.prepare(&mut input)?;
        terminal::warn(&input.warnings);

        let (bar, started) = (Bar::new(), Instant::now());
        search.run = bar.watching(search.run);
        let findings = M::solve(&problem, &mut search);
        bar.clear();
        let (findings, elapsed) = (findings?, started.elapsed());
        let settings = search.record(&job.settings, &method)?;
        let report = Report { problem: M::NAME, input, search, settings, findings };

        job.write(&report.input.files, || report.files(job.output.svg))?;
        let text = if job.output.json {
            report.json()?
        } else {
            report.summary(elapsed) + &job.output.whereabouts()
        };
        let printed = terminal::print(&text);
        terminal::warn(&report.findings.warnings);
        printed
    }
}

struct Report<'a> {
    problem: &'static str,
    input: Input<'a>,
    search: Search,
    settings: Map<String, Value>,
    findings: Findings,
}

impl Report<'_> {
    fn json(&self) -> Result<String> {
        let Findings { trace, rms, keys, warnings, .. } = &self.findings;
        let head = json!({
            "format": FORMAT,
            "version": env!("CARGO_PKG_VERSION"),
            "problem": self.problem,
            "file": self.input.source.name(),
            "reading": self.input.reading,
            "optimizer": self.search.name,
            "seed": self.search.run.seed(),
            "evaluations": trace.evaluations,
            "stop": trace.stop,
            "settings": self.settings,
            "warnings": self.input.warnings.iter().chain(warnings).collect::<Vec<_>>(),
            "cost": trace.cost,
            "rms": rms,
        });
        let mut result = keys_of(&head)?;
        result.extend(keys_of(keys)?);
        Ok(serde_json::to_string_pretty(&result)? + "\n")
    }

    fn summary(&self, elapsed: Duration) -> String {
        let (label, seconds) = (self.search.label(), elapsed.as_secs_f64());
        let search = match self.findings.trace.evaluations {
            0 => format!("{label}, in {seconds:.2} s"),
            count => format!(
                "{label}, seed {}: {count} evaluations in {seconds:.2} s",
                self.search.run.seed()
            ),
        };
        let data = format!("{}: {}", self.input.source.name(), self.input.extent);
        let lines = [("Data", data), ("Read as", self.input.reading.clone())].into_iter();
        let lines = lines.chain(self.findings.setup.clone()).chain([("Search", search)]);
        let head: String = lines.map(|(label, text)| format!("{label:<9}{text}\n")).collect();
        format!("{head}\n{}", self.findings.answer)
    }

    /// `result.json` comes last, so that its presence says that the rest is there.
    fn files(&self, svg: bool) -> Result<Vec<(String, Vec<u8>)>> {
        let Findings { trace, files, figures, .. } = &self.findings;
        let convergence =
            convergence::figure(&self.search.label(), trace).map(|figure| ("convergence", figure));
        let mut files: Vec<_> =
            files.iter().map(|(name, content)| ((*name).to_owned(), content.clone())).collect();
        for (name, figure) in figures.iter().chain(&convergence) {
            files.extend(figure.files(name, self.input.source.name(), svg)?);
        }
        files.push(("result.json".to_owned(), self.json()?.into_bytes()));
        Ok(files)
    }
}
